//! The Internet checksum's sum, a byte at a time.
//!
//! The sum's two bytes take turns at one adder. So the carry of each goes into the other, which is
//! what one's complement addition asks for. Three zeros after the last byte bring every carry home.

use rust_hdl::prelude::*;

use crate::LazyBlock;

#[derive(LazyBlock, Default)]
pub(super) struct Sum {
    pub(super) clock: Signal<In, Clock>,
    pub(super) clear: Signal<In, Bit>,
    pub(super) enable: Signal<In, Bit>,
    pub(super) data: Signal<In, Bits<8>>,
    /// The byte of the sum to which `data` will be added.
    pub(super) part: Signal<Out, Bits<8>>,
    /// A clock late: the sum is all ones, as it is over data with a right checksum.
    pub(super) is_whole: Signal<Out, Bit>,
    resting: DFF<Bits<8>>,
    /// The adder's last result, with its carry on top.
    added: DFF<Bits<9>>,
    all_ones: DFF<Bit>,
    /// The carry goes in below the lowest bit, so that there is one chain of carries.
    total: Signal<Local, Bits<10>>,
}

impl Logic for Sum {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, resting, added, all_ones);
        self.total.next = (bit_cast::<10, 8>(self.resting.q.val()) << 1).replace_bit(0, true)
            + (bit_cast::<10, 8>(self.data.val()) << 1)
                .replace_bit(0, self.added.q.val().get_bit(8));
        if self.enable.val() {
            self.resting.d.next = self.added.q.val().get_bits::<8>(0);
            self.added.d.next = self.total.val().get_bits::<9>(1);
        }
        if self.clear.val() {
            self.resting.d.next = 0.into();
            self.added.d.next = 0.into();
        }
        self.all_ones.d.next = self.resting.q.val().all() & (self.added.q.val() == 0xFF);
        self.part.next = self.resting.q.val();
        self.is_whole.next = self.all_ones.q.val();
    }
}
