//! The MT9V138's host commands (its Tables 16 to 21).
//!
//! A command is written to R0x0040 with bit 15, the doorbell, set. It stays there for 8,192 clocks,
//! which outlasts a poll, and then gives way to its result: 0, or 12 for a wrong parameter, or 15
//! for a command that is not known. The one parameter is the byte at 0xFC00.

use rust_hdl::prelude::*;

use crate::sensor_model::bus::Writes;
use crate::{LazyBlock, with_defaults};

/// What the parallel port carries.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum PortMode {
    Off,
    Bt656,
    Processed,
    Bayer10,
    Bayer8Plus2,
}

#[derive(LazyBlock)]
pub(super) struct Firmware {
    pub clock: Signal<In, Clock>,
    pub writes: Writes,
    /// A register as it was written, and as the firmware has left it.
    pub stored: Signal<In, Bits<16>>,
    pub shown: Signal<Out, Bits<16>>,
    pub port: Signal<Out, PortMode>,
    pub is_pal: Signal<Out, Bit>,
    pub is_mirrored: Signal<Out, Bit>,
    /// The video stops: in suspend and standby, and for one clock when its set-up changes.
    pub stops: Signal<Out, Bit>,
    command: DFF<Bits<16>>,
    argument: DFF<Bits<8>>,
    elapsed: DFF<Bits<13>>,
    /// 0x23 is unconfigured, 0x31 streaming, 0x41 suspended and 0x51 standby.
    state: DFF<Bits<8>>,
    mode: DFF<PortMode>,
    pal: DFF<Bit>,
    mirrored: DFF<Bit>,
    is_new: DFF<Bit>,
    new_state: Signal<Local, Bits<8>>,
    new_mode: Signal<Local, PortMode>,
    new_pal: Signal<Local, Bit>,
    new_mirrored: Signal<Local, Bit>,
    result: Signal<Local, Bits<16>>,
    /// The pin DOUT_LSB0.
    starts_in_pal: Constant<Bit>,
}

impl Firmware {
    pub(super) fn new(starts_in_pal: bool) -> Self {
        with_defaults!(Firmware { starts_in_pal: Constant::new(starts_in_pal) })
    }
}

impl Logic for Firmware {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, command, argument, elapsed, state, mode, pal, mirrored);
        dff_setup!(self, clock, is_new);
        self.new_state.next = self.state.q.val();
        self.new_mode.next = self.mode.q.val();
        self.new_pal.next = self.pal.q.val();
        self.new_mirrored.next = self.mirrored.q.val();
        self.result.next = 0.into();
        match self.command.q.val().index() {
            // Set State.
            0x8100 => match self.argument.q.val().index() {
                0x28 => self.new_state.next = 0x31.into(),
                0x30 => self.new_state.next = 0x31.into(),
                0x34 => self.new_state.next = 0x31.into(),
                0x54 => self.new_state.next = 0x31.into(),
                0x40 => self.new_state.next = 0x41.into(),
                0x50 => self.new_state.next = 0x51.into(),
                _ => self.result.next = 12.into(),
            },
            // Set Encoding Mode.
            0x8603 => match self.argument.q.val().index() {
                0 => self.new_pal.next = false,
                1 => self.new_pal.next = true,
                _ => self.result.next = 12.into(),
            },
            // Enable Horizontal Flip.
            0x8604 => match self.argument.q.val().index() {
                0 => self.new_mirrored.next = false,
                1 => self.new_mirrored.next = true,
                _ => self.result.next = 12.into(),
            },
            // Set Parallel Mode.
            0x8801 => match self.argument.q.val().index() {
                0x00 => self.new_mode.next = PortMode::Off,
                0x10 => self.new_mode.next = PortMode::Bt656,
                0x20 => self.new_mode.next = PortMode::Bt656,
                0x30 => self.new_mode.next = PortMode::Processed,
                0x60 => self.new_mode.next = PortMode::Bayer10,
                0x70 => self.new_mode.next = PortMode::Bayer8Plus2,
                _ => self.result.next = 12.into(),
            },
            // The firmware's other commands change nothing that the model shows.
            _ => {
                if (self.command.q.val() < 0x8100) | (self.command.q.val() > 0x8801) {
                    self.result.next = 15.into();
                }
            }
        }

        self.elapsed.d.next = self.elapsed.q.val() + 1;
        self.is_new.d.next = false;
        if self.command.q.val().get_bit(15) & self.elapsed.q.val().all() {
            self.command.d.next = self.result.val();
            self.state.d.next = self.new_state.val();
            self.mode.d.next = self.new_mode.val();
            self.pal.d.next = self.new_pal.val();
            self.mirrored.d.next = self.new_mirrored.val();
            self.is_new.d.next = (self.new_state.val() != self.state.q.val())
                | (self.new_mode.val() != self.mode.q.val())
                | (self.new_pal.val() != self.pal.q.val())
                | (self.new_mirrored.val() != self.mirrored.q.val());
            // Get State.
            if self.command.q.val() == 0x8101 {
                self.argument.d.next = self.state.q.val();
            }
        }
        self.shown.next = self.stored.val();
        if self.writes.register.val() == 0x0040 {
            self.shown.next = self.command.q.val();
            if self.writes.valid.val() {
                self.command.d.next = self.writes.value.val();
                self.elapsed.d.next = 0.into();
            }
        } else if self.writes.register.val() == 0xFC00 {
            self.shown.next =
                (bit_cast::<16, 8>(self.argument.q.val()) << 8) | (self.stored.val() & 0xFF);
            if self.writes.valid.val() {
                self.argument.d.next = self.writes.value.val().get_bits::<8>(8);
            }
        }
        if self.writes.restores.val() {
            self.command.d.next = 0.into();
            self.argument.d.next = 0.into();
            self.state.d.next = 0x23.into();
            self.mode.d.next = PortMode::Off;
            self.pal.d.next = self.starts_in_pal.val();
            self.mirrored.d.next = false;
        }

        self.port.next = self.mode.q.val();
        self.is_pal.next = self.pal.q.val();
        self.is_mirrored.next = self.mirrored.q.val();
        self.stops.next = self.is_new.q.val() | (self.state.q.val() > 0x31);
    }
}
