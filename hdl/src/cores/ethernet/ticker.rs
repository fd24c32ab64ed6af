//! The time in RTP's ticks, 90,000 a second.

use std::time::Duration;

use rust_hdl::prelude::*;

use super::protocol::RTP_HZ;
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct Ticker {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) ticks: Signal<Out, Bits<32>>,
    /// A flip-flop that changes eight times in a lease.
    pub(super) pendulum: Signal<Out, Bit>,
    /// The share of a tick that passes in a clock.
    pace: Constant<Bits<32>>,
    pendulum_bit: Constant<Bits<32>>,
    fraction: DFF<Bits<32>>,
    was_late: DFF<Bit>,
    count: DFF<Bits<32>>,
    swing: DFF<Bit>,
}

impl Ticker {
    /// The lease is rounded down, to eight times a power of two of ticks.
    pub(super) fn new(clock_hz: u32, lease: Duration) -> Self {
        let pace = (2f64.powi(32) * f64::from(RTP_HZ) / f64::from(clock_hz)).round() as u64;
        let swing_ticks = (lease.as_secs_f64() * f64::from(RTP_HZ) / 8.0) as u64;
        with_defaults!(Ticker {
            pace: Constant::new(pace.into()),
            pendulum_bit: Constant::new((1 << swing_ticks.ilog2()).into()),
        })
    }
}

impl Logic for Ticker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fraction, was_late, count, swing);
        self.fraction.d.next = self.fraction.q.val() + self.pace.val();
        self.was_late.d.next = self.fraction.q.val().get_bit(31);
        if self.was_late.q.val() & !self.fraction.q.val().get_bit(31) {
            self.count.d.next = self.count.q.val() + 1;
        }
        self.swing.d.next = (self.count.q.val() & self.pendulum_bit.val()).any();
        if self.reset.val() {
            self.fraction.d.next = 0.into();
            self.was_late.d.next = false;
            // FFmpeg takes a first frame with the timestamp 0 for the rest of an earlier one.
            self.count.d.next = 1.into();
        }
        self.ticks.next = self.count.q.val();
        self.pendulum.next = self.swing.q.val();
    }
}
