//! Asks for frames at a period that may change while it runs, and at each pulse from outside.
//!
//! ```text
//! enable   __/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
//! outside  ____________________/‾‾‾‾‾‾‾‾‾‾\__
//! trigger  ___/‾\_________/‾\____/‾\__/‾\____
//!             |  period   |
//! ```

use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::crossing::Synchronizer;

#[derive(LazyBlock, Default)]
pub(super) struct Pacer {
    pub(super) clock: Signal<In, Clock>,
    /// The camera can take a trigger.
    pub(super) enable: Signal<In, Bit>,
    /// High for one clock in each microsecond.
    pub(super) tick: Signal<In, Bit>,
    /// In microseconds; with 0, only `outside` asks.
    pub(super) period: Signal<In, Bits<32>>,
    /// From any clock.
    pub(super) outside: Signal<In, Bit>,
    /// High for two clocks or more, as the camera needs it.
    pub(super) trigger: Signal<Out, Bit>,
    outside_sync: Synchronizer<1>,
    outside_before: DFF<Bits<2>>,
    elapsed: DFF<Bits<32>>,
    is_due: DFF<Bit>,
    in_pulse: DFF<Bit>,
    is_high: DFF<Bit>,
}

impl Logic for Pacer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, outside_before, elapsed, is_due, in_pulse, is_high);
        clock!(self, clock, outside_sync);
        self.is_due.d.next = self.elapsed.q.val() >= self.period.val();
        if self.tick.val() {
            self.in_pulse.d.next = self.is_due.q.val();
            self.elapsed.d.next = self.elapsed.q.val() + 1;
            if self.is_due.q.val() {
                self.elapsed.d.next = 1.into();
            }
        }
        // The first period's pulse comes at its start.
        if !self.enable.val() | !self.period.val().any() {
            self.in_pulse.d.next = false;
            self.elapsed.d.next = !bits::<32>(0);
        }

        // Only the edge counts, so that a pin which stays high does not hide the timer's pulses.
        self.outside_sync.sig_in.next = self.outside.val().into();
        self.outside_before.d.next = (self.outside_before.q.val() << 1)
            .replace_bit(0, self.outside_sync.sig_out.val().any());
        self.is_high.d.next = self.in_pulse.q.val()
            | (self.outside_sync.sig_out.val().any() & !self.outside_before.q.val().get_bit(1));
        self.trigger.next = self.is_high.q.val();
    }
}
