//! A table of times, in the form that synthesis turns into block RAM on every family.

use rust_hdl::prelude::*;

use crate::PlainBlock;

/// A write port and a registered read port on one clock. What was read stays until the next read.
#[derive(PlainBlock, Default)]
pub(super) struct Table {
    pub clock: Signal<In, Clock>,
    /// Clears `read_data`, and nothing else.
    pub reset: Signal<In, Bit>,
    pub write_enable: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<16>>,
    pub write_data: Signal<In, Bits<32>>,
    pub read_enable: Signal<In, Bit>,
    pub read_address: Signal<In, Bits<16>>,
    pub read_data: Signal<Out, Bits<32>>,
    _times: Vec<Bits<32>>,
}

impl Table {
    /// `depth` is a power of two; addresses wrap at it.
    pub(super) fn new(depth: usize) -> Self {
        Self { _times: vec![0.into(); depth], ..Self::default() }
    }
}

impl Logic for Table {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let last = self._times.len() - 1;
        if self.reset.val() {
            self.read_data.next = 0.into();
        } else if self.read_enable.val() {
            self.read_data.next = self._times[self.read_address.val().index() & last];
        }
        if self.write_enable.val() {
            self._times[self.write_address.val().index() & last] = self.write_data.val();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (last, top) = (self._times.len() - 1, self._times.len().ilog2() - 1);
        Verilog::Custom(format!(
            "\
// Nothing uses a time that is read on the clock on which it is written.
(* ram_style = \"block\", no_rw_check *)
reg [31:0] times [0:{last}];
input [{top}:0] write_address, read_address;

always @(posedge clock)
    if (write_enable) times[write_address] <= write_data;

always @(posedge clock)
    if (reset) read_data <= 32'd0;
    else if (read_enable) read_data <= times[read_address];"
        ))
    }
}
