//! What all the sensors share: the reset pin, the bus and the tape.

use super::array::Array;
use super::i2c::Slave;
use super::model::{Model, Progress, TrueExposure};
use super::pins::{Inputs, Outputs};
use super::port::{Port, RegisterSpace};
use super::tape::Tape;

/// What makes one sensor differ from another.
pub(super) trait Core: RegisterSpace + Send {
    /// RESET_BAR is low: go back to the power-up state.
    fn reset(&mut self);
    /// An input has changed, at step `now`.
    fn sense(&mut self, before: Inputs, inputs: Inputs, now: u64);
    /// Whether a register write has just abandoned the frame. Asking clears it.
    fn take_restart(&mut self) -> bool;
    /// Lays down at least one step, and at most about a row.
    fn lay(&mut self, tape: &mut Tape, array: &mut Array);
    /// LED_OUT in step `now`. A trigger can raise it in the middle of what is laid down.
    fn led_out(&self, _now: u64) -> bool {
        false
    }
}

/// One sensor.
pub(super) struct Chip<C> {
    port: Port<C>,
    slave: Slave,
    tape: Tape,
    array: Array,
    inputs: Inputs,
    pixclk: bool,
    serial_bits: u8,
    clock_hz: u32,
}

impl<C: Core> Chip<C> {
    pub(super) fn new(core: C, array: Array, serial_bits: u8, clock_hz: u32) -> Self {
        Self {
            port: Port::new(core),
            slave: Slave::default(),
            tape: Tape::default(),
            array,
            inputs: Inputs::default(),
            pixclk: false,
            serial_bits,
            clock_hz,
        }
    }

    #[inline]
    pub(super) fn core(&mut self) -> &mut C {
        &mut self.port.space
    }

    #[cold]
    fn sense(&mut self, inputs: Inputs) {
        let before = std::mem::replace(&mut self.inputs, inputs);
        if before.reset_bar && !inputs.reset_bar {
            self.port.space.reset();
            self.slave = Slave::default();
            self.abandon_frame();
        }
        self.port.space.sense(before, inputs, self.tape.now());
        if inputs.reset_bar {
            self.slave.follow(inputs.scl, inputs.sda, &mut self.port);
        }
        if self.port.space.take_restart() {
            self.abandon_frame();
        }
    }

    fn abandon_frame(&mut self) {
        self.tape.cut();
        self.array.end_readout();
    }

    #[cold]
    fn refill(&mut self) -> Outputs {
        self.tape.cut();
        if self.inputs.reset_bar {
            self.port.space.lay(&mut self.tape, &mut self.array);
        } else {
            self.tape.lay_steps(std::iter::once(Outputs::OFF));
        }
        self.tape.play().unwrap_or(Outputs::OFF)
    }
}

impl<C: Core> Model for Chip<C> {
    #[inline]
    fn step(&mut self, inputs: Inputs) -> Outputs {
        if inputs != self.inputs {
            self.sense(inputs);
        }
        let now = self.tape.now();
        let mut outputs = self.tape.play().unwrap_or_else(|| self.refill());
        outputs.led_out = self.port.space.led_out(now);
        outputs.sda = self.slave.released();
        outputs.serial_bits = self.serial_bits;
        outputs.find_edges(self.pixclk);
        self.pixclk = outputs.pixclk[1];
        outputs
    }

    fn clock_hz(&self) -> u32 {
        self.clock_hz
    }

    fn rewind(&mut self) {
        self.array.rewind();
    }

    fn progress(&self) -> Progress {
        self.array.progress()
    }

    fn exposure(&self) -> Option<TrueExposure> {
        self.array.exposure()
    }
}
