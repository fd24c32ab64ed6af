//! A pulse for a light, from an exposure's start to its end.
//!
//! ```text
//! starts  _/‾\_____________/‾\__________________
//! ends    __________/‾\____________________/‾\__
//! strobe  ___/‾‾‾‾‾‾‾‾\______/‾‾‾‾‾‾‾‾‾‾\_______    never longer than `limit`
//! ```
//!
//! The limit also keeps an overdriven light from staying on when the sensor stops.

use rust_hdl::prelude::*;

use crate::LazyBlock;

#[derive(LazyBlock, Default)]
pub(super) struct Strobe {
    pub(super) clock: Signal<In, Clock>,
    /// High for one clock in each microsecond.
    pub(super) tick: Signal<In, Bit>,
    /// In microseconds.
    pub(super) limit: Signal<In, Bits<16>>,
    pub(super) starts: Signal<In, Bit>,
    pub(super) ends: Signal<In, Bit>,
    pub(super) strobe: Signal<Out, Bit>,
    left: DFF<Bits<16>>,
    is_on: DFF<Bit>,
}

impl Logic for Strobe {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, left, is_on);
        if self.ends.val() {
            self.left.d.next = 0.into();
        } else if self.left.q.val().any() {
            if self.tick.val() {
                self.left.d.next = self.left.q.val() - 1;
            }
        } else if self.starts.val() {
            self.left.d.next = self.limit.val();
        }
        self.is_on.d.next = self.left.q.val().any();
        self.strobe.next = self.is_on.q.val();
    }
}
