//! Says whether another clock runs, without needing it to.

use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::crossing::Synchronizer;

/// The watched clock drives a heartbeat that changes every 16 of its cycles.
#[derive(LazyBlock, Default)]
pub(super) struct Watchdog {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// High for one clock in each microsecond.
    pub(super) microsecond: Signal<In, Bit>,
    pub(super) watched_clock: Signal<In, Clock>,
    pub(super) watched_reset: Signal<In, Bit>,
    /// The heartbeat has changed in the last 64 µs.
    pub(super) running: Signal<Out, Bit>,
    cycles: DFF<Bits<5>>,
    heartbeat: Synchronizer<1>,
    last_beat: DFF<Bits<1>>,
    /// Counts down from 127, so its top bit falls after 64 µs.
    patience: DFF<Bits<7>>,
}

impl Logic for Watchdog {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, watched_clock, cycles);
        self.cycles.d.next = self.cycles.q.val() + 1;
        if self.watched_reset.val() {
            self.cycles.d.next = 0.into();
        }

        dff_setup!(self, clock, last_beat, patience);
        clock!(self, clock, heartbeat);
        self.heartbeat.sig_in.next = self.cycles.q.val().get_bits::<1>(4);
        self.last_beat.d.next = self.heartbeat.sig_out.val();
        self.running.next = self.patience.q.val().get_bit(6);
        if self.reset.val() {
            self.patience.d.next = 0.into();
        } else if self.heartbeat.sig_out.val() != self.last_beat.q.val() {
            self.patience.d.next = 127.into();
        } else if self.microsecond.val() & self.running.val() {
            self.patience.d.next = self.patience.q.val() - 1;
        }
    }
}
