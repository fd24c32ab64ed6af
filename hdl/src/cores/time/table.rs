//! A table, in the form that synthesis turns into block RAM on every family.

use rust_hdl::prelude::*;

use crate::PlainBlock;

/// A write port and a registered read port on one clock. What was read stays until the next read.
#[derive(PlainBlock, Default)]
pub(crate) struct Table<T: Synth = Bits<32>> {
    pub clock: Signal<In, Clock>,
    /// Clears `read_data`, and nothing else.
    pub reset: Signal<In, Bit>,
    pub write_enable: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<16>>,
    pub write_data: Signal<In, T>,
    pub read_enable: Signal<In, Bit>,
    pub read_address: Signal<In, Bits<16>>,
    pub read_data: Signal<Out, T>,
    _entries: Vec<T>,
}

impl<T: Synth> Table<T> {
    /// `depth` is a power of two; addresses wrap at it.
    pub(crate) fn new(depth: usize) -> Self {
        Self { _entries: vec![T::default(); depth], ..Self::default() }
    }
}

impl<T: Synth> Logic for Table<T> {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let last = self._entries.len() - 1;
        if self.reset.val() {
            self.read_data.next = T::default();
        } else if self.read_enable.val() {
            self.read_data.next = self._entries[self.read_address.val().index() & last];
        }
        if self.write_enable.val() {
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
// Nothing uses an entry that is read on the clock on which it is written.
(* ram_style = \"block\", no_rw_check *)
reg [$bits(write_data)-1:0] entries [0:{last}];
input [{top}:0] write_address, read_address;

always @(posedge clock)
    if (write_enable) entries[write_address] <= write_data;

always @(posedge clock)
    if (reset) read_data <= $bits(read_data)'d0;
    else if (read_enable) read_data <= entries[read_address];"
        ))
    }
}
