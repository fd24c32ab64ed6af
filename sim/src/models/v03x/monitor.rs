//! Monitor mode: a few frames, then five minutes of sleep, again and again.

use mt9v_sensors::Sensor;

use super::config::Build;
use crate::models::registers::Registers;

/// Five minutes of the nominal master clock, which the sensor's timer counts.
const SLEEP_CLOCKS: u64 = 8_000_000_000;

#[derive(Default)]
pub(super) struct Monitor {
    /// Frames since it woke.
    sent: u32,
    wakes_at: Option<u64>,
}

impl Monitor {
    fn is_on(build: Build, registers: &Registers) -> bool {
        registers.bit(if build.sensor.nearest() == Sensor::Mt9v034 { 0xD9 } else { 0x0E }, 0)
    }

    pub(super) fn count_frame(&mut self, build: Build, registers: &Registers) {
        self.sent = if Self::is_on(build, registers) { self.sent + 1 } else { 0 };
    }

    pub(super) fn is_asleep(&self) -> bool {
        self.wakes_at.is_some()
    }

    /// Between two frames: whether the sensor sleeps. It still answers on the bus.
    pub(super) fn sleeps(&mut self, now: u64, build: Build, registers: &Registers) -> bool {
        Self::is_on(build, registers)
            && self.sent >= registers.field(0xC0, 7, 0)
            && now < *self.wakes_at.get_or_insert(now + SLEEP_CLOCKS)
    }
}
