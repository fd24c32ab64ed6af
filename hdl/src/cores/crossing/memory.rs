//! A memory with two ports, in the form that synthesis turns into block RAM on every family.

use rust_hdl::prelude::*;

use super::pointer::POINTER_BITS;
use crate::PlainBlock;

/// A write port and a registered read port, each with its own clock.
///
/// rust-hdl's `RAM` has no read enable, which lets `read_data` be the FIFO's output register.
#[derive(PlainBlock, Default)]
pub(crate) struct Memory<T: Synth> {
    pub write_clock: Signal<In, Clock>,
    pub write_enable: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<POINTER_BITS>>,
    pub write_data: Signal<In, T>,
    pub read_clock: Signal<In, Clock>,
    pub read_enable: Signal<In, Bit>,
    pub read_address: Signal<In, Bits<POINTER_BITS>>,
    pub read_data: Signal<Out, T>,
    _words: Vec<T>,
}

impl<T: Synth> Memory<T> {
    /// `depth` is a power of two; addresses wrap at it.
    pub(crate) fn new(depth: usize) -> Self {
        Self { _words: vec![T::default(); depth], ..Self::default() }
    }
}

impl<T: Synth> Logic for Memory<T> {
    fn update(&mut self) {
        let last = self._words.len() - 1;
        if self.read_clock.pos_edge() && self.read_enable.val() {
            self.read_data.next = self._words[self.read_address.val().index() & last];
        }
        if self.write_clock.pos_edge() && self.write_enable.val() {
            self._words[self.write_address.val().index() & last] = self.write_data.val();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (last, bits) = (self._words.len() - 1, self._words.len().ilog2());
        let top = bits - 1;
        Verilog::Custom(format!(
            "\
// Block RAM at any depth: a RAM of LUTs would have a timed path from one clock to the other.
// No word is used that was read while it was written, so no logic need settle that case.
(* ram_style = \"block\", no_rw_check *)
reg [$bits(write_data)-1:0] words [0:{last}];
input [{top}:0] write_address, read_address;

always @(posedge write_clock)
    if (write_enable) words[write_address] <= write_data;

always @(posedge read_clock)
    if (read_enable) read_data <= words[read_address];"
        ))
    }
}
