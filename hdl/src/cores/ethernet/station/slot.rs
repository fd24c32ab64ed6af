//! Holds one incoming frame until it has been answered.

use rust_hdl::prelude::*;

use super::signals::BytesIn;
use crate::crossing::Memory;
use crate::{LazyBlock, with_defaults};

/// What a frame is shows only at its end. So a free slot copies every frame, and keeps the copy if
/// it is told to.
#[derive(LazyBlock)]
pub(super) struct Slot {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) bytes: BytesIn,
    /// The frame that has just ended is of this slot's kind.
    pub(super) keep: Signal<In, Bit>,
    /// The reply has been sent.
    pub(super) free: Signal<In, Bit>,
    /// The frame under way is being copied from its start.
    pub(super) is_copying: Signal<Out, Bit>,
    pub(super) is_full: Signal<Out, Bit>,
    pub(super) offset: Signal<In, Bits<11>>,
    /// The byte at `offset`, two clocks later.
    pub(super) data: Signal<Out, Bits<8>>,
    memory: Memory<Bits<8>>,
    holds_all: Constant<Bit>,
    in_frame: DFF<Bit>,
    copying: DFF<Bit>,
    full: DFF<Bit>,
    fetched: DFF<Bits<8>>,
}

impl Slot {
    /// It holds the longest frame, or else a frame's first 64 bytes.
    pub(super) fn new(holds_all: bool) -> Self {
        with_defaults!(Slot {
            memory: Memory::new(if holds_all { 2048 } else { 64 }),
            holds_all: Constant::new(holds_all),
        })
    }
}

impl Logic for Slot {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_frame, copying, full, fetched);
        self.in_frame.d.next =
            (self.in_frame.q.val() | self.bytes.valid.val()) & !self.bytes.ends.val();
        if !self.in_frame.q.val() {
            self.copying.d.next = !self.full.q.val();
        }
        if self.keep.val() & self.copying.q.val() {
            self.copying.d.next = false;
            self.full.d.next = true;
        }
        if self.free.val() | self.reset.val() {
            self.full.d.next = false;
        }
        self.is_copying.next = self.copying.q.val();
        self.is_full.next = self.full.q.val();

        self.memory.write_clock.next = self.clock.val();
        self.memory.write_enable.next = self.bytes.valid.val()
            & self.copying.q.val()
            & (self.holds_all.val() | !self.bytes.is_past_head.val());
        self.memory.write_address.next = bit_cast::<17, 11>(self.bytes.offset.val());
        self.memory.write_data.next = self.bytes.data.val();
        self.memory.read_clock.next = self.clock.val();
        self.memory.read_enable.next = self.full.q.val();
        self.memory.read_address.next = bit_cast::<17, 11>(self.offset.val());
        self.fetched.d.next = self.memory.read_data.val();
        self.data.next = self.fetched.q.val();
    }
}
