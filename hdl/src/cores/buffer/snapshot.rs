//! Reads the time from the other clock, and holds it.
//!
//! ```text
//! hold    ______/‾‾‾‾‾‾‾‾‾‾‾
//! time    A  A  ?  B  B  B      a sample that meets a change of many bits may be neither value,
//! is_held ____________/‾‾‾‾‾    so only one that equals the sample before it is held
//! ```
//!
//! The comparison leaves out the two lowest bits, which change one at a time. The others stay for
//! 4 µs, so two samples in a row never both meet their change, even at 1 MHz.

use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::crossing::Synchronizer;

#[derive(LazyBlock, Default)]
pub(super) struct Snapshot {
    pub(super) clock: Signal<In, Clock>,
    /// The timebase's coded count.
    pub(super) now: Signal<In, Bits<32>>,
    /// It falls for two clocks or more, as a trailer goes between two stamps.
    pub(super) hold: Signal<In, Bit>,
    /// From the second clock of `hold` on, it is a true time, and its upper 30 bits stay.
    pub(super) time: Signal<Out, Bits<32>>,
    synchronizer: Synchronizer<32>,
    sample: DFF<Bits<32>>,
    is_repeated: DFF<Bit>,
    is_held: Signal<Local, Bit>,
}

impl Logic for Snapshot {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sample, is_repeated);
        clock!(self, clock, synchronizer);
        self.synchronizer.sig_in.next = self.now.val();
        self.is_held.next = self.hold.val() & self.is_repeated.q.val();
        if !self.is_held.val() {
            self.sample.d.next = self.synchronizer.sig_out.val();
        }
        self.is_repeated.d.next = self.is_held.val()
            | ((self.synchronizer.sig_out.val() >> 2) == (self.sample.q.val() >> 2));
        self.time.next = self.sample.q.val();
    }
}
