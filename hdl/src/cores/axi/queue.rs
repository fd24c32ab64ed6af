//! A FIFO on one clock, whose oldest entry waits at its output.
//!
//! ```text
//! push      _/‾\___________
//! has_head  _______/‾‾‾‾\__    two clocks later
//! pop       __________/‾\__
//! ```

use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::fixed::Setting;
use crate::time::table::Table;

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

    store: Table<T>,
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
            store: Table::new(depth),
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
        self.store.write_enable.next = self.push.val() & self.has_room.val();
        self.store.write_address.next = self.written.q.val();
        self.store.write_data.next = self.entry.val();
        if self.store.write_enable.val() {
            self.written.d.next = (self.written.q.val() + 1) & self.pointer_bits.val();
        }

        self.store.read_enable.next = (self.written.q.val() != self.fetched.q.val())
            & (self.pop.val() | !self.is_shown.q.val());
        self.store.read_address.next = self.fetched.q.val();
        self.is_shown.d.next =
            self.store.read_enable.val() | (self.is_shown.q.val() & !self.pop.val());
        if self.store.read_enable.val() {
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
