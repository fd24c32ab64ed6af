//! A FIFO on one clock, whose oldest entry waits at its output.
//!
//! ```text
//! push      _/‾\___________
//! has_head  _______/‾‾‾‾\__    two clocks later
//! pop       __________/‾\__
//! ```

use rust_hdl::prelude::*;

use crate::fixed::Setting;
use crate::{LazyBlock, PlainBlock};

/// Enough for 32,768 entries and a count of laps.
const POINTER_BITS: usize = 16;

/// It holds one entry more than its depth, since the head has left the memory.
#[derive(LazyBlock, Default)]
pub(super) struct Queue<T: Synth> {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// Adds `entry`, if there is room.
    pub(super) push: Signal<In, Bit>,
    pub(super) entry: Signal<In, T>,
    pub(super) has_room: Signal<Out, Bit>,
    /// Removes the head, if there is one.
    pub(super) pop: Signal<In, Bit>,
    pub(super) head: Signal<Out, T>,
    pub(super) has_head: Signal<Out, Bit>,

    store: Store<T>,
    written: DFF<Bits<POINTER_BITS>>,
    fetched: DFF<Bits<POINTER_BITS>>,
    is_shown: DFF<Bit>,
    /// The pointers differ in this bit alone when the memory is full.
    lap: Setting<Bits<POINTER_BITS>>,
    pointer_bits: Setting<Bits<POINTER_BITS>>,
}

impl<T: Synth> Queue<T> {
    /// `depth` is a power of two, up to 32,768.
    pub(super) fn new(depth: usize) -> Self {
        Self {
            store: Store { _entries: vec![T::default(); depth], ..Store::default() },
            lap: Setting::new(depth.to_bits()),
            pointer_bits: Setting::new((2 * depth - 1).to_bits()),
            ..Self::default()
        }
    }
}

impl<T: Synth> Logic for Queue<T> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written, fetched, is_shown);
        clock!(self, clock, store);
        self.store.reset.next = self.reset.val();
        self.has_room.next = (self.written.q.val() ^ self.fetched.q.val()) != self.lap.val();
        self.store.writes.next = self.push.val() & self.has_room.val();
        self.store.write_address.next = self.written.q.val();
        self.store.write_data.next = self.entry.val();
        if self.store.writes.val() {
            self.written.d.next = (self.written.q.val() + 1) & self.pointer_bits.val();
        }

        self.store.reads.next = (self.written.q.val() != self.fetched.q.val())
            & (self.pop.val() | !self.is_shown.q.val());
        self.store.read_address.next = self.fetched.q.val();
        self.is_shown.d.next = self.store.reads.val() | (self.is_shown.q.val() & !self.pop.val());
        if self.store.reads.val() {
            self.fetched.d.next = (self.fetched.q.val() + 1) & self.pointer_bits.val();
        }
        if self.reset.val() {
            self.written.d.next = 0.into();
            self.fetched.d.next = 0.into();
            self.is_shown.d.next = false;
        }
        self.head.next = self.store.read_data.val();
        self.has_head.next = self.is_shown.q.val();
    }
}

/// A queue's memory, with a registered read port. Synthesis may choose LUTs or block RAM for it.
#[derive(PlainBlock, Default)]
struct Store<T: Synth> {
    pub clock: Signal<In, Clock>,
    /// Clears `read_data`, so that a simulator never shows an unknown value there.
    pub reset: Signal<In, Bit>,
    pub writes: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<POINTER_BITS>>,
    pub write_data: Signal<In, T>,
    pub reads: Signal<In, Bit>,
    pub read_address: Signal<In, Bits<POINTER_BITS>>,
    pub read_data: Signal<Out, T>,
    _entries: Vec<T>,
}

impl<T: Synth> Logic for Store<T> {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let last = self._entries.len() - 1;
        if self.reset.val() {
            self.read_data.next = T::default();
        } else if self.reads.val() {
            self.read_data.next = self._entries[self.read_address.val().index() & last];
        }
        if self.writes.val() {
            self._entries[self.write_address.val().index() & last] = self.write_data.val();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (last, top) = (self._entries.len() - 1, self._entries.len().ilog2() - 1);
        Verilog::Custom(format!(
            "\
// An entry is never read on the clock that writes it.
(* no_rw_check *)
reg [$bits(write_data)-1:0] entries [0:{last}];
input [{top}:0] write_address, read_address;

always @(posedge clock) begin
    if (writes) entries[write_address] <= write_data;
    if (reset) read_data <= $bits(read_data)'d0;
    else if (reads) read_data <= entries[read_address];
end"
        ))
    }
}
