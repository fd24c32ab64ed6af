//! Follows a program's steps, to know what the sensor's registers will hold.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;
use std::time::Duration;

use crate::Part;
use crate::host::{self, Command};
use crate::program::{Action, Bits, Device, Pin};
use crate::registers::Access;

/// The sensor whose pixels the camera takes; in stereo, the master.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(crate) sensor: Part,
    /// The registers that were written since the last reset.
    written: BTreeMap<u16, u16>,
    /// The first parameter of each host command that was given.
    pub(super) commands: HashMap<Command, u16>,
    /// The address that its pins give it.
    strapped: u8,
    /// The address that the steps talk to.
    addressed: u8,
    /// A register whose high byte has come, and that byte.
    half: Option<(u16, u8)>,
    /// Registers that stand for others, and the first of those.
    pub(super) alias: Option<(RangeInclusive<u16>, u16)>,
    /// The delays since RESET_BAR rose.
    waited: Duration,
}

impl State {
    pub(crate) fn new(sensor: Part, address: u8) -> Self {
        let (written, commands, half, alias, waited) = Default::default();
        Self {
            sensor,
            written,
            commands,
            strapped: address,
            addressed: address,
            half,
            alias,
            waited,
        }
    }

    pub(crate) fn get(&self, register: u16) -> u16 {
        let default = || self.sensor.register(register)?.default;
        self.written.get(&register).copied().or_else(default).unwrap_or(0)
    }

    /// The bits of `mask`, shifted down.
    pub(crate) fn field(&self, register: u16, mask: u16) -> u32 {
        u32::from(self.get(register) & mask) >> mask.trailing_zeros()
    }

    /// The bits of `mask`, where they are.
    pub(crate) fn bits(&self, register: u16, mask: u16) -> Bits {
        Bits { register, mask, value: self.get(register) & mask }
    }

    pub(crate) fn is_set(&self, register: u16, mask: u16) -> bool {
        self.get(register) & mask != 0
    }

    pub(crate) fn was_written(&self, register: u16) -> bool {
        self.written.contains_key(&register)
    }

    /// The registers that hold other values in `other`, or that only one of the two has written.
    pub(crate) fn differences(&self, other: &Self) -> Vec<u16> {
        let all = self.written.keys().chain(other.written.keys()).copied();
        all.filter(|register| self.written.get(register) != other.written.get(register)).collect()
    }

    /// The registers that a reset has taken from their `earlier` values, and nothing has written.
    pub(crate) fn lost_since(&self, earlier: &Self) -> Vec<u16> {
        let is_lost = |&register: &u16| match register {
            host::COMMAND if !earlier.commands.is_empty() => {
                earlier.commands.keys().any(|command| !self.commands.contains_key(command))
            }
            _ => !self.was_written(register) && self.get(register) != earlier.get(register),
        };
        earlier.written.keys().copied().filter(is_lost).collect()
    }

    pub(crate) fn waited_since_reset(&self) -> Duration {
        self.waited
    }

    /// The byte that `command` was last given.
    pub(crate) fn parameter_of(&self, command: Command) -> Option<u8> {
        self.commands.get(&command).map(|word| word.to_be_bytes()[0])
    }

    /// Where the sensor answers now.
    pub(crate) fn device(&self) -> Device {
        let address = self.sensor.0.family.moved_address(self).unwrap_or(self.strapped);
        let is_wide = self.sensor.register_address_bytes() == 2;
        if is_wide { Device::wide(address) } else { Device::narrow(address) }
    }

    pub(crate) fn is_addressed(&self) -> bool {
        self.addressed == self.device().address
    }

    /// Why the sensor ignores `write`, if it does.
    pub(crate) fn ignores(&self, write: Bits) -> Option<String> {
        let paging = self.sensor.page_register().filter(|&register| register != write.register);
        match paging.map(|register| self.get(register) & 7) {
            Some(page @ 1..) => {
                Some(format!("page {page} is unknown: all registers are in page 0"))
            }
            _ => self.sensor.0.family.ignores(self, write),
        }
    }

    /// The writes of `action`, a register at a time, to the registers that they reach in the end.
    pub(crate) fn writes_of(&self, action: &Action) -> Vec<Bits> {
        let reached = |bits: Bits| match &self.alias {
            Some((stand_ins, first)) if stand_ins.contains(&bits.register) => {
                Bits { register: first.wrapping_add(bits.register - stand_ins.start()), ..bits }
            }
            _ => bits,
        };
        self.bus_writes_of(action).into_iter().map(reached).collect()
    }

    fn bus_writes_of(&self, action: &Action) -> Vec<Bits> {
        let whole = |register, value| Bits { register, mask: u16::MAX, value };
        let stride = u16::from(self.sensor.register_address_bytes());
        match *action {
            Action::Write { register, ref values } => {
                let nth = |(n, &value): (u16, _)| {
                    whole(register.wrapping_add(n.wrapping_mul(stride)), value)
                };
                (0..=u16::MAX).zip(values).map(nth).collect()
            }
            Action::Verify(bits) | Action::Sweep { field: bits, .. } => {
                vec![whole(bits.register, bits.value)]
            }
            Action::Modify(bits) => vec![bits],
            Action::WriteByte { register, value } => {
                match (self.sensor.bytewise_register(), self.half) {
                    (None, _) => {
                        let shift = if register & 1 == 0 { 8 } else { 0 };
                        let (mask, value) = (0xFF << shift, u16::from(value) << shift);
                        vec![Bits { register: register & !1, mask, value }]
                    }
                    (Some(via), Some((first, high))) if via == register => {
                        vec![whole(first, u16::from_be_bytes([high, value]))]
                    }
                    _ => Vec::new(),
                }
            }
            _ => Vec::new(),
        }
    }

    pub(crate) fn apply(&mut self, action: &Action) {
        match *action {
            Action::Device(device) => self.addressed = device.address,
            Action::Drive(pin, high) => self.drive(pin, high),
            Action::Delay(time) => self.waited = self.waited.saturating_add(time),
            _ if !self.is_addressed() => {}
            _ => {
                self.writes_of(action).into_iter().for_each(|bits| self.write(bits));
                if let Action::WriteByte { register, value } = *action {
                    self.half = Some((register, value));
                }
            }
        }
    }

    fn drive(&mut self, pin: Pin, high: bool) {
        let addresses = self.sensor.addresses();
        let strap = match pin {
            Pin::ResetN if !high => return self.reset(),
            Pin::ResetN => return self.waited = Duration::ZERO,
            Pin::Adr0 if self.sensor.0.address_pins >= 1 => 1,
            Pin::Adr1 if self.sensor.0.address_pins >= 2 => 2,
            _ => return,
        };
        let straps = addresses.iter().position(|&address| address == self.strapped).unwrap_or(0);
        self.strapped = addresses[if high { straps | strap } else { straps & !strap }];
    }

    pub(super) fn reset(&mut self) {
        self.written.clear();
        self.commands.clear();
        self.alias = None;
    }

    /// The sensor's own change to a register.
    pub(super) fn set(&mut self, register: u16, value: u16) {
        self.written.insert(register, value);
    }

    fn write(&mut self, bits @ Bits { register, mask, value }: Bits) {
        if self.ignores(bits).is_some() {
            return;
        }
        let known = self.sensor.register(register);
        let stays =
            known.map_or(0, |r| r.mask_of(Access::ReadOnly) | r.mask_of(Access::SelfClearing));
        let mask = mask & !stays;
        self.set(register, self.get(register) & !mask | value & mask);
        self.sensor.0.family.on_write(self, bits);
    }
}
