//! The MT9V138's host commands (its Tables 16 to 21).

use mt9v_sensors::Standard;

use crate::models::registers::Registers;

pub(super) const COMMAND: u16 = 0x0040;
const PARAMETERS: u16 = 0xFC00;

// Results and states are second-hand.
const SUCCESS: u16 = 0;
pub(super) const EAGAIN: u16 = 6;
const EACCES: u16 = 8;
const EBUSY: u16 = 9;
const EINVAL: u16 = 12;
const ENOSYS: u16 = 15;
const UNCONFIGURED: u8 = 0x23;
const STREAMING: u8 = 0x31;
const SUSPENDED: u8 = 0x41;
const STANDBY: u8 = 0x51;

/// What the parallel port carries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Port {
    Bt656,
    ColourBars,
    Processed,
    Bayer10,
    Bayer8Plus2,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Firmware {
    state: u8,
    port: Option<Port>,
    pub(super) standard: Standard,
    pub(super) mirrored: bool,
    /// A patch is still being applied when its status is first asked for.
    is_patching: bool,
}

impl Firmware {
    /// It boots with the parallel port off.
    pub(super) fn new(standard: Standard, waits_for_host: bool) -> Self {
        let state = if waits_for_host { UNCONFIGURED } else { STREAMING };
        Self { state, port: None, standard, mirrored: false, is_patching: false }
    }

    pub(super) fn port(&self) -> Option<Port> {
        self.port.filter(|_| self.state == STREAMING)
    }

    /// Runs the command in the command register, and leaves its result there.
    pub(super) fn execute(&mut self, registers: &mut Registers) {
        let [parameter, _] = registers.get(PARAMETERS).to_be_bytes();
        let mut result = SUCCESS;
        match (registers.get(COMMAND), parameter) {
            (0x8100, 0x28 | 0x30 | 0x34 | 0x54) => self.state = STREAMING,
            (0x8100, 0x40) => self.state = SUSPENDED,
            (0x8100, 0x50) => self.state = STANDBY,
            (0x8101, _) => registers.set(PARAMETERS, u16::from(self.state) << 8),
            (0x8603, _) if self.state != UNCONFIGURED => result = EACCES,
            (0x8603, 0) => self.standard = Standard::Ntsc,
            (0x8603, 1) => self.standard = Standard::Pal,
            (0x8604, 0 | 1) => self.mirrored = parameter == 1,
            (0x8801, 0x00) => self.port = None,
            (0x8801, 0x10 | 0x20) => self.port = Some(Port::Bt656),
            (0x8801, 0x30) => self.port = Some(Port::Processed),
            (0x8801, 0x50) => self.port = Some(Port::ColourBars),
            (0x8801, 0x60) => self.port = Some(Port::Bayer10),
            (0x8801, 0x70) => self.port = Some(Port::Bayer8Plus2),
            (0x8702, _) => self.is_patching = true,
            (0x8701, _) if std::mem::take(&mut self.is_patching) => result = EBUSY,
            (0x8100 | 0x8603 | 0x8604 | 0x8801, _) => result = EINVAL,
            // Overlay, GPIO, flash, flicker, refresh and DAC: nothing that the model shows.
            (0x8200..=0x820C | 0x820E | 0x8400..=0x8404 | 0x8500..=0x8509, _) => {}
            (0x8605 | 0x8606 | 0x8701 | 0x8800, _) => {}
            _ => result = ENOSYS,
        }
        registers.set(COMMAND, result);
    }
}
