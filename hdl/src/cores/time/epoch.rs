//! Counts the wraps of the camera's 32 bits of microseconds, which makes 64.

use rust_hdl::prelude::*;

use crate::LazyBlock;

#[derive(LazyBlock, Default)]
pub(super) struct Epoch {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) microseconds: Signal<In, Bits<32>>,
    /// A value that `microseconds` has had in the last 35 minutes.
    pub(super) timestamp: Signal<In, Bits<32>>,
    /// The wraps before `timestamp`.
    pub(super) epoch: Signal<Out, Bits<32>>,
    pub(super) uptime: Signal<Out, Bits<64>>,
    /// High for one clock in each microsecond.
    pub(super) tick: Signal<Out, Bit>,
    low: DFF<Bits<32>>,
    wraps: DFF<Bits<32>>,
    has_wrapped_since: Signal<Local, Bit>,
}

impl Logic for Epoch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low, wraps);
        self.low.d.next = self.microseconds.val();
        if self.low.q.val().get_bit(31) & !self.microseconds.val().get_bit(31) {
            self.wraps.d.next = self.wraps.q.val() + 1;
        }
        if self.reset.val() {
            self.low.d.next = 0.into();
            self.wraps.d.next = 0.into();
        }

        self.tick.next = self.low.q.val().get_bit(0) != self.microseconds.val().get_bit(0);
        self.uptime.next =
            (bit_cast::<64, 32>(self.wraps.q.val()) << 32) | bit_cast::<64, 32>(self.low.q.val());
        self.has_wrapped_since.next =
            self.timestamp.val().get_bit(31) & !self.low.q.val().get_bit(31);
        self.epoch.next =
            self.wraps.q.val() - bit_cast::<32, 1>(self.has_wrapped_since.val().into());
    }
}
