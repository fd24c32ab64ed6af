//! A bring-up being written: its steps so far, and what they leave in the registers.

use std::collections::{BTreeMap, HashSet};
use std::time::Duration;

use super::State;
use crate::Part;
use crate::part::Feature;
use crate::program::{Action, Bits, Pin, Program, ProgramError, Step};
use crate::registers::Access;

pub(crate) struct Plan {
    steps: Vec<Step>,
    pub(crate) state: State,
    /// The registers that the script writes. What it chose is not overruled.
    pub(crate) scripted: HashSet<u16>,
    /// What is unwise in the settings, or was chosen for the user.
    pub(crate) warnings: Vec<String>,
    /// It is no bring-up, but a change to a sensor that has had one.
    pub(crate) is_running: bool,
}

impl Plan {
    pub(crate) fn new(sensor: Part, address: u8) -> Self {
        Self { is_running: false, ..Self::resume(&State::new(sensor, address)) }
    }

    pub(crate) fn resume(state: &State) -> Self {
        let (state, (steps, scripted, warnings)) = (state.clone(), Default::default());
        let (device, name) = (Action::Device(state.device()), state.sensor.name());
        let mut plan = Self { steps, state, scripted, warnings, is_running: true };
        plan.push(device, name);
        plan
    }

    /// Forgets all, for steps that choose the device and reset it themselves.
    pub(crate) fn start_over(&mut self) {
        let sensor = self.state.sensor;
        *self = Self { steps: Vec::new(), ..Self::new(sensor, sensor.addresses()[0]) };
    }

    pub(crate) fn push(&mut self, action: Action, note: &str) {
        self.add(Step::new(action, note));
    }

    pub(crate) fn add(&mut self, step: Step) {
        self.state.apply(step.action());
        self.steps.push(step);
    }

    pub(crate) fn name_of(&self, register: u16) -> &'static str {
        self.state.sensor.register(register).map_or("", |register| &register.name)
    }

    pub(crate) fn write(&mut self, register: u16, value: u16) {
        self.push(Action::Write { register, values: vec![value] }, self.name_of(register));
    }

    /// Writes the register only if that changes it. Its value is known, so no read is needed.
    pub(crate) fn set(&mut self, register: u16, mask: u16, value: u16) {
        let old = self.state.get(register);
        if old & mask != value {
            self.write(register, old & !mask | value);
        }
    }

    pub(crate) fn set_flag(&mut self, register: u16, mask: u16, on: bool) {
        self.set(register, mask, if on { mask } else { 0 });
    }

    /// Writes these fields whatever they held, in bursts. In a running sensor the rest of a register
    /// may not be known, so it is read.
    pub(crate) fn assign(&mut self, fields: &[Bits]) {
        let mut merged = BTreeMap::<u16, (u16, u16)>::new();
        for &Bits { register, mask, value } in fields {
            let (masks, values) = merged.entry(register).or_default();
            (*masks, *values) = (*masks | mask, *values & !mask | value);
        }
        let mut whole = Vec::new();
        for (register, (mask, value)) in merged {
            let unused = self.state.sensor.register(register).map_or(0, |it| it.reserved_mask());
            if self.is_running && mask | unused != u16::MAX {
                self.push(Action::Modify(Bits { register, mask, value }), self.name_of(register));
            } else {
                whole.push((register, self.state.get(register) & !mask | value));
            }
        }
        self.write_in_bursts(&whole, "");
    }

    fn write_in_bursts(&mut self, writes: &[(u16, u16)], remark: &str) {
        for run in writes.chunk_by(|(register, _), (next, _)| register + 1 == *next) {
            let (register, values) = (run[0].0, run.iter().map(|&(_, value)| value).collect());
            let more = if run.len() > 1 { " onwards" } else { "" };
            let note = format!("{}{more}{remark}", self.name_of(register));
            self.push(Action::Write { register, values }, &note);
        }
    }

    /// The registers that the steps write.
    pub(crate) fn written_in_order(&self) -> impl Iterator<Item = u16> {
        let writes = self.steps.iter().flat_map(|step| self.state.writes_of(step.action()));
        writes.map(|write| write.register)
    }

    /// Writes their defaults to those of `registers` that no step has written, in bursts. Where
    /// RESET_BAR is not wired, they would keep the values of an earlier set-up.
    pub(crate) fn restore(&mut self, registers: impl IntoIterator<Item = u16>) {
        let mut stale: Vec<_> =
            registers.into_iter().filter(|&register| !self.state.was_written(register)).collect();
        stale.sort_unstable();
        let writes: Vec<_> =
            stale.iter().map(|&register| (register, self.state.get(register))).collect();
        self.write_in_bursts(&writes, ", as after a reset");
    }

    /// Talks to the sensor again, wherever it answers now.
    pub(crate) fn follow_sensor(&mut self) {
        let talking_to = self.steps.iter().rev().find_map(|step| match step.action() {
            Action::Device(device) => Some(*device),
            _ => None,
        });
        if talking_to != Some(self.state.device()) {
            self.push(Action::Device(self.state.device()), "");
        }
    }

    /// Pulses RESET_BAR, with the address pins set, and waits until the sensor can answer.
    pub(crate) fn hard_reset(&mut self, master_hz: u32, start_up: Duration) {
        // The sensors ask for 750 ns and ten master clocks, and for ten more before the bus is used.
        let pulse = Duration::from_micros(10_000_000_u64.div_ceil(master_hz.into()).max(8));
        let (sensor, address) = (self.state.sensor, self.state.device().address);
        let straps = sensor.addresses().iter().position(|&a| a == address).unwrap_or(0);
        for (bit, pin) in [(1, Pin::Adr0), (2, Pin::Adr1)] {
            if straps & bit != 0 {
                self.push(Action::Drive(pin, true), "");
            }
        }
        self.push(Action::Drive(Pin::ResetN, false), "");
        self.push(Action::Delay(pulse), "");
        self.push(Action::Drive(Pin::ResetN, true), "");
        self.push(Action::Delay(start_up.max(pulse)), "");
    }

    /// Reads the chip version, which then stays on the sequencer's `value` output.
    pub(crate) fn check_version(&mut self, any_version: bool, which: &str) {
        if any_version {
            return self.push(Action::Read { register: 0 }, "Chip Version");
        }
        let sensor = self.state.sensor;
        let versions = sensor.chip_versions();
        let mask = versions.iter().fold(u16::MAX, |mask, version| mask & !(version ^ versions[0]));
        let version = Bits { register: 0, mask, value: versions[0] & mask };
        let doubt = match sensor.has(Feature::Firmware) {
            true => "; its version is second-hand, and --any-version skips this check",
            false => "",
        };
        let note = format!("Chip Version: {which} must be an {sensor}{doubt}");
        self.push(Action::Expect(version), &note);
    }

    /// Checks that those of `registers` that left their defaults hold their values. Only fields that
    /// read back count, and only legal values: the datasheets do not say what becomes of others.
    pub(crate) fn read_back(&mut self, registers: &[u16]) {
        let sensor = self.state.sensor;
        for register in registers.iter().filter_map(|&address| sensor.register(address)) {
            let value = self.state.get(register.address);
            let legal = register.fields.iter().all(|field| field.allows(field.of(value)));
            if register.default != Some(value) && legal {
                let mask = register.mask_of(Access::ReadWrite);
                let bits = Bits { register: register.address, mask, value: value & mask };
                let cause = "noise on the bus, a slow master clock or a reset can lose a write";
                self.push(Action::Expect(bits), &format!("{}: {cause}", register.name));
            }
        }
    }

    pub(crate) fn finish(self) -> Result<Program, ProgramError> {
        Program::new(self.steps)
    }
}
