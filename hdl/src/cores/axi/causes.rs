//! Remembers the causes of an interrupt that last only a clock, and raises it.

use rust_hdl::prelude::*;

use crate::LazyBlock;

/// A cause that comes on the clock on which software clears it stays.
#[derive(LazyBlock, Default)]
pub(super) struct Causes {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// From bit 0: `frame_ready`, `frame_lost`, `bus_error` and `event_ready`.
    pub(super) enabled: Signal<In, Bits<4>>,
    pub(super) frame_ready: Signal<In, Bit>,
    pub(super) event_ready: Signal<In, Bit>,
    pub(super) loses: Signal<In, Bit>,
    pub(super) clear_frame_lost: Signal<In, Bit>,
    pub(super) frame_lost: Signal<Out, Bit>,
    pub(super) fails: Signal<In, Bit>,
    pub(super) clear_bus_error: Signal<In, Bit>,
    pub(super) bus_error: Signal<Out, Bit>,
    pub(super) irq: Signal<Out, Bit>,

    has_lost: DFF<Bit>,
    has_failed: DFF<Bit>,
    interrupts: DFF<Bit>,
}

impl Logic for Causes {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_lost, has_failed, interrupts);
        self.has_lost.d.next =
            self.loses.val() | (self.has_lost.q.val() & !self.clear_frame_lost.val());
        self.has_failed.d.next =
            self.fails.val() | (self.has_failed.q.val() & !self.clear_bus_error.val());
        self.interrupts.d.next = (self.enabled.val().get_bit(0) & self.frame_ready.val())
            | (self.enabled.val().get_bit(1) & self.has_lost.q.val())
            | (self.enabled.val().get_bit(2) & self.has_failed.q.val())
            | (self.enabled.val().get_bit(3) & self.event_ready.val());
        if self.reset.val() {
            self.has_lost.d.next = false;
            self.has_failed.d.next = false;
            self.interrupts.d.next = false;
        }
        self.frame_lost.next = self.has_lost.q.val();
        self.bus_error.next = self.has_failed.q.val();
        self.irq.next = self.interrupts.q.val();
    }
}
