//! Two rows in RAM: one is written while the other is sent.
//!
//! A block RAM's output takes three quarters of a clock, so the register after it must lie right
//! beside it. Each such register here feeds only a second one, which leaves a placer no reason to move
//! it towards the logic.

use rust_hdl::prelude::*;

use crate::crossing::Memory;
use crate::ethernet::entry::{Entry, Tag};
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct Rows {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) entry: Signal<In, Entry>,
    pub(super) entry_valid: Signal<In, Bit>,
    pub(super) entry_ready: Signal<Out, Bit>,
    /// A whole row waits. Nothing is written until it is taken, which says that the other is sent.
    pub(super) has_row: Signal<Out, Bit>,
    pub(super) takes_row: Signal<In, Bit>,
    /// With `has_row`: the number of its last pair of pixels, and whether it ends a frame.
    pub(super) last_pair: Signal<Out, Bits<9>>,
    pub(super) ends_frame: Signal<Out, Bit>,
    /// An answer's words are all here.
    pub(super) has_answer: Signal<Out, Bit>,
    pub(super) sent_answer: Signal<In, Bit>,
    /// A word of the row that was taken last, or with `reads_answer` of the answer.
    pub(super) address: Signal<In, Bits<10>>,
    pub(super) reads_answer: Signal<In, Bit>,
    /// That word, three clocks later.
    pub(super) word: Signal<Out, Bits<16>>,
    memory: Memory<Bits<16>>,
    /// The FIFO's output, in flip-flops.
    arrived: DFF<Entry>,
    has_arrived: DFF<Bit>,
    held: DFF<Entry>,
    is_held: DFF<Bit>,
    write_bank: DFF<Bit>,
    read_bank: DFF<Bit>,
    is_waiting: DFF<Bit>,
    pair: DFF<Bits<9>>,
    is_last: DFF<Bit>,
    is_answered: DFF<Bit>,
    fetched: DFF<Bits<16>>,
    carried: DFF<Bits<16>>,
    tag: Signal<Local, Tag>,
    acts: Signal<Local, Bit>,
}

impl Default for Rows {
    fn default() -> Self {
        with_defaults!(Rows { memory: Memory::new(2048) })
    }
}

impl Logic for Rows {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, is_held, write_bank, read_bank, is_waiting, pair, is_last);
        dff_setup!(self, clock, arrived, has_arrived, is_answered, fetched, carried);
        self.tag.next = self.held.q.val().tag;
        self.acts.next = self.is_held.q.val() & !self.is_waiting.q.val();
        self.entry_ready.next = !self.is_waiting.q.val();
        if !self.is_waiting.q.val() {
            self.arrived.d.next = self.entry.val();
            self.has_arrived.d.next = self.entry_valid.val();
            self.held.d.next = self.arrived.q.val();
            self.is_held.d.next = self.has_arrived.q.val();
            self.pair.d.next = self.held.q.val().place.get_bits::<9>(1);
            self.is_last.d.next = self.tag.val() == Tag::EndFrame;
        }

        if self.acts.val() & ((self.tag.val() == Tag::EndRow) | (self.tag.val() == Tag::EndFrame)) {
            self.is_waiting.d.next = true;
        }
        if self.takes_row.val() {
            self.is_waiting.d.next = false;
            self.read_bank.d.next = self.write_bank.q.val();
            self.write_bank.d.next = !self.write_bank.q.val();
        }
        if self.acts.val() & (self.tag.val() == Tag::EndAnswer) {
            self.is_answered.d.next = true;
        }
        if self.sent_answer.val() | self.reset.val() {
            self.is_answered.d.next = false;
        }
        if self.reset.val() {
            self.has_arrived.d.next = false;
            self.is_held.d.next = false;
            self.is_waiting.d.next = false;
            self.write_bank.d.next = false;
        }

        // An answer's words lie in bank 0, above any row's.
        self.memory.write_clock.next = self.clock.val();
        self.memory.write_enable.next =
            self.acts.val() & (self.tag.val() != Tag::EndRow) & (self.tag.val() != Tag::EndFrame);
        self.memory.write_address.next = bit_cast::<17, 10>(self.held.q.val().place)
            .replace_bit(10, self.write_bank.q.val() & (self.tag.val() == Tag::Row));
        self.memory.write_data.next = self.held.q.val().data;
        self.memory.read_clock.next = self.clock.val();
        self.memory.read_enable.next = !self.reset.val();
        self.memory.read_address.next = bit_cast::<17, 10>(self.address.val())
            .replace_bit(10, self.read_bank.q.val() & !self.reads_answer.val());
        self.fetched.d.next = self.memory.read_data.val();
        self.carried.d.next = self.fetched.q.val();

        self.word.next = self.carried.q.val();
        self.has_row.next = self.is_waiting.q.val();
        self.last_pair.next = self.pair.q.val();
        self.ends_frame.next = self.is_last.q.val();
        self.has_answer.next = self.is_answered.q.val();
    }
}
