//! Sits between a model and the gateware, and makes one fault happen at a chosen time.

use fastrand::Rng;
use mt9v_sensors::{Setup, Wire};

use super::parallel::Bus;
use super::{Fault, Wires, serial};
use crate::models::{Inputs, Outputs};

/// The slave's byte in a stereo packet, after the start bit and the master's.
const SLAVE_BITS: u32 = 0xFF << 9;

/// When a fault begins: after so many rows of picture have begun, and then so many steps.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Aim {
    pub(crate) rows: u64,
    pub(crate) steps: u64,
}

pub(crate) struct Injector {
    fault: Fault,
    wire: Wire,
    aim: Aim,
    steps_left: u64,
    struck: bool,
    was_in_picture: bool,
    /// Drawn once: which line or bit is hit.
    choice: u32,
    /// The stereo slave's part of the packet before.
    slave_bits: u32,
    bus: Bus,
}

impl Injector {
    /// A fault of `steps` steps. One that happens once ends sooner.
    pub(crate) fn new(fault: Fault, setup: &Setup, aim: Aim, steps: u64, rng: &mut Rng) -> Self {
        Self {
            fault,
            wire: setup.wire(),
            aim,
            steps_left: steps,
            struck: false,
            was_in_picture: false,
            choice: rng.u32(..),
            slave_bits: 0,
            bus: Bus::new(setup, rng.fork()),
        }
    }

    /// Whether nothing of the sensor's video reaches the gateware now.
    #[cfg(test)]
    pub(crate) fn hides_the_wire(&self) -> bool {
        self.is_active() && matches!(self.fault, Fault::Dropout | Fault::StoppedClock)
    }

    /// Takes over from wires that carried `last` in the step before.
    pub(crate) fn resume_from(&mut self, last: Wires) {
        self.was_in_picture = last.pins.in_picture;
        self.bus.last = last;
    }

    pub(crate) fn stop(&mut self) {
        self.steps_left = 0;
    }

    pub(crate) fn is_over(&self) -> bool {
        self.steps_left == 0
    }

    fn is_active(&self) -> bool {
        self.struck && !self.is_over()
    }

    /// What the sensor gets.
    pub(crate) fn inputs(&self, inputs: Inputs) -> Inputs {
        if self.is_active() && self.fault == Fault::NoTrigger {
            return Inputs { exposure: false, stfrm_out: false, stln_out: false, ..inputs };
        }
        let resets = self.is_active() && self.fault == Fault::SensorReset;
        Inputs { reset_bar: inputs.reset_bar && !resets, ..inputs }
    }

    /// What the gateware gets.
    pub(crate) fn wires(&mut self, pins: Outputs) -> Wires {
        let mut wires = Wires::sound(pins);
        if self.is_due(pins.in_picture) {
            self.struck = true;
            let spent = self.disturb(&mut wires);
            self.steps_left = if spent { 0 } else { self.steps_left - 1 };
        }
        self.bus.follow(&pins, &mut wires);
        wires
    }

    fn is_due(&mut self, in_picture: bool) -> bool {
        let row_begins = in_picture && !std::mem::replace(&mut self.was_in_picture, true);
        self.was_in_picture = in_picture;
        self.aim.rows = self.aim.rows.saturating_sub(row_begins.into());
        if self.aim.rows == 0 && self.aim.steps > 0 {
            self.aim.steps -= 1;
            return false;
        }
        self.aim.rows == 0 && !self.is_over()
    }

    /// Says whether the fault is spent.
    fn disturb(&mut self, wires: &mut Wires) -> bool {
        match self.fault {
            Fault::Nack => wires.pins.sda = true,
            Fault::StuckSda => wires.pins.sda = false,
            Fault::CameraReset => wires.camera_reset = true,
            Fault::Stall => wires.stalled = true,
            Fault::SensorReset | Fault::NoTrigger => {}
            Fault::OutOfLockstep => {
                let late = std::mem::replace(&mut self.slave_bits, wires.pins.serial & SLAVE_BITS);
                wires.pins.serial = wires.pins.serial & !SLAVE_BITS | late;
            }
            fault if self.wire.is_serial() => {
                return serial::disturb(fault, self.wire, self.choice, &mut wires.pins);
            }
            fault => return self.bus.disturb(fault, self.choice, wires),
        }
        false
    }
}
