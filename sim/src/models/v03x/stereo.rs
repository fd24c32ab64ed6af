//! Two sensors in lockstep, whose master merges both streams (MT9V032 Appendix A).

use std::time::Duration;

use super::{STEREO_ERROR_CONTROL, STEREO_ERROR_FLAG, V03x};
use crate::models::chip::Chip;
use crate::models::model::{Model, Progress, TrueExposure};
use crate::models::pins::{Inputs, Outputs, packet};
use crate::models::wiring::Skew;

const COMBO: u16 = 0xB9;

pub(super) struct Stereo {
    master: Chip<V03x>,
    slave: Chip<V03x>,
    skew: Skew,
    /// The steps that the slave's PLL takes to lock, and those that it has run for.
    lock_steps: u64,
    pll_steps: u64,
    /// No frame has begun since the last rewind.
    awaits_frame: bool,
    /// The bytes of the last eight steps, the latest lowest.
    master_bytes: u64,
    slave_bytes: u64,
}

impl Stereo {
    pub(super) fn new(master: Chip<V03x>, slave: Chip<V03x>, skew: Skew, lock: Duration) -> Self {
        let lock_steps = (lock.as_secs_f64() * f64::from(slave.clock_hz())) as u64;
        Self {
            master,
            slave,
            skew,
            lock_steps,
            pll_steps: 0,
            awaits_frame: false,
            master_bytes: 0,
            slave_bytes: 0,
        }
    }

    /// The merged packet, from the one that each sensor would send alone.
    #[inline]
    fn merge(&mut self, own: u32, received: u32) -> u32 {
        let (master, slave) = (*self.master.core().serializer(), *self.slave.core().serializer());
        self.pll_steps = if slave.is_on() && !slave.pll_bypassed { self.pll_steps + 1 } else { 0 };
        if master.pll_bypassed && !(slave.paired && self.pll_steps > self.lock_steps) {
            // With no shift clock nothing goes out, and nothing of the slave's comes in.
            if master.stereo && own != 0 && own >> 1 < 4 {
                self.check_reserved_word(u16::from_le_bytes([(own >> 1) as u8, 0xFF]));
            }
            return 0;
        }
        if !(master.stereo && master.sends_video()) || own == 0 {
            return own;
        }
        // The master can take the slave's bits only on the slave's own shift clock. With the wrong
        // delay it samples each one bit time early.
        let byte = if !(master.pll_bypassed && master.paired && slave.stereo_slave) {
            0
        } else if master.delay == self.skew.delay {
            (received >> 1) as u8
        } else {
            received as u8
        };
        let own = delay(&mut self.master_bytes, (own >> 1) as u8, master.latency);
        let payload =
            u16::from_le_bytes([own, delay(&mut self.slave_bytes, byte, self.skew.latency)]);
        if own < 4 {
            self.check_reserved_word(payload);
        }
        packet(payload)
    }

    #[cold]
    fn check_reserved_word(&mut self, payload: u16) {
        let registers = &mut self.master.core().registers;
        let [detect, sticky, clear] = [0, 1, 2].map(|bit| registers.bit(STEREO_ERROR_CONTROL, bit));
        let [master, slave] = payload.to_le_bytes();
        if detect && !clear && master != slave {
            registers.set(STEREO_ERROR_FLAG, 1);
            registers.set(COMBO, payload);
        } else if !sticky {
            registers.set(STEREO_ERROR_FLAG, 0);
        }
    }
}

/// Shifts `byte` into `history`, and gives the one from `steps` ago (at most seven).
fn delay(history: &mut u64, byte: u8, steps: u8) -> u8 {
    *history = *history << 8 | u64::from(byte);
    (*history >> (8 * steps.min(7))) as u8
}

impl Model for Stereo {
    /// The master's address pin is tied low, so a low `s_ctrl_adr` makes a write a broadcast.
    fn step(&mut self, inputs: Inputs) -> Outputs {
        let master = self.master.step(Inputs { s_ctrl_adr: false, ..inputs });
        let slave = self.slave.step(inputs);
        let serial = self.merge(master.serial, slave.serial);
        // A pair's bring-up ends during a frame. That one does not count, so no fault is aimed at it.
        self.awaits_frame = self.awaits_frame && self.master.progress().begun == 0;
        let in_picture = master.in_picture && !self.awaits_frame;
        Outputs { sda: master.sda && slave.sda, serial, in_picture, ..master }
    }

    fn clock_hz(&self) -> u32 {
        self.master.clock_hz()
    }

    fn rewind(&mut self) {
        self.master.rewind();
        self.slave.rewind();
        self.awaits_frame = true;
    }

    fn progress(&self) -> Progress {
        self.master.progress()
    }

    fn exposure(&self) -> Option<TrueExposure> {
        self.master.exposure()
    }
}
