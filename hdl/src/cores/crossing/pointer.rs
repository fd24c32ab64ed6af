//! One side's place in the FIFO: in binary for the memory, and in Gray code for the other side.

use rust_hdl::prelude::*;

use crate::{LazyBlock, with_defaults};

/// Bits of the widest pointer. A shallower FIFO holds the bits above its own at 0, and its Verilog
/// does not have them.
pub(super) const POINTER_BITS: usize = 17;

/// Counts words, modulo twice the depth.
#[derive(LazyBlock)]
pub(super) struct Pointer {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub step: Signal<In, Bit>,
    /// Where the next word is; the top bit counts laps.
    pub address: Signal<Out, Bits<POINTER_BITS>>,
    /// Straight from flip-flops; a step changes one bit.
    pub gray: Signal<Out, Bits<POINTER_BITS>>,
    /// What `gray` will be after a step.
    pub next_gray: Signal<Out, Bits<POINTER_BITS>>,
    /// The place in binary.
    count: DFF<Bits<POINTER_BITS>>,
    /// The place in Gray code.
    code: DFF<Bits<POINTER_BITS>>,
    /// All ones during a step.
    moves: Signal<Local, Bits<POINTER_BITS>>,
    used_bits: Constant<Bits<POINTER_BITS>>,
    top_bit: Constant<Bits<POINTER_BITS>>,
}

impl Pointer {
    pub(super) fn new(depth: usize) -> Self {
        with_defaults!(Pointer {
            used_bits: Constant::new((2 * depth - 1).to_bits()),
            top_bit: Constant::new(depth.to_bits()),
        })
    }
}

impl Logic for Pointer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, code);
        // `code` names the last word passed, `count` - 1, so that the next code needs no adder.
        // The Gray code of -1 is the top bit alone: with that bit inverted, both start at 0.
        self.next_gray.next = self.count.q.val() ^ (self.count.q.val() >> 1) ^ self.top_bit.val();
        // `step` comes late in the clock, so it is a mask: a clock enable or a carry is slower.
        self.moves.next = 0.into();
        if self.step.val() {
            self.moves.next = self.used_bits.val();
        }
        self.code.d.next = ((self.code.q.val() & !self.moves.val())
            | (self.next_gray.val() & self.moves.val()))
            & self.used_bits.val();
        self.count.d.next = ((self.count.q.val() & !self.moves.val())
            | ((self.count.q.val() + 1) & self.moves.val()))
            & self.used_bits.val();
        if self.clear.val() {
            self.count.d.next = 0.into();
            self.code.d.next = 0.into();
        }
        self.address.next = self.count.q.val();
        self.gray.next = self.code.q.val();
    }
}
