//! Turns AXI4-Lite transfers into accesses of one clock each.
//!
//! ```text
//! awvalid, wvalid  __/‾‾‾‾‾‾‾\________
//! awready, wready  ______/‾‾‾\________    the register is written
//! bvalid           __________/‾‾‾‾‾\__    until bready
//! ```
//!
//! Every output to the bus comes from a flip-flop, so no input reaches one on the same clock.

use rust_hdl::prelude::*;

use super::ports::LiteSlave;
use crate::LazyBlock;

/// One read and one write can be under way at a time.
#[derive(LazyBlock, Default)]
pub(super) struct LitePort {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) s_axi: LiteSlave,
    /// For one clock: a whole word is written.
    pub(super) writes: Signal<Out, Bit>,
    pub(super) write_offset: Signal<Out, Bits<8>>,
    pub(super) write_word: Signal<Out, Bits<32>>,
    /// With `writes`: the register cannot take it now.
    pub(super) refuses: Signal<In, Bit>,
    pub(super) read_offset: Signal<Out, Bits<8>>,
    pub(super) read_word: Signal<In, Bits<32>>,

    takes_write: DFF<Bit>,
    has_response: DFF<Bit>,
    was_refused: DFF<Bit>,
    has_word: DFF<Bit>,
    word: DFF<Bits<32>>,
}

impl Logic for LitePort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, takes_write, has_response, was_refused, has_word, word);
        self.writes.next = self.takes_write.q.val() & self.s_axi.wstrb.val().all();
        self.write_offset.next = self.s_axi.awaddr.val() & 0xFC;
        self.write_word.next = self.s_axi.wdata.val();
        self.takes_write.d.next = self.s_axi.awvalid.val()
            & self.s_axi.wvalid.val()
            & !self.takes_write.q.val()
            & !self.has_response.q.val();
        if self.takes_write.q.val() {
            self.has_response.d.next = true;
            self.was_refused.d.next = self.refuses.val() | !self.writes.val();
        } else if self.s_axi.bready.val() {
            self.has_response.d.next = false;
        }

        self.read_offset.next = self.s_axi.araddr.val() & 0xFC;
        if self.has_word.q.val() {
            self.has_word.d.next = !self.s_axi.rready.val();
        } else if self.s_axi.arvalid.val() {
            self.has_word.d.next = true;
            self.word.d.next = self.read_word.val();
        }
        if self.reset.val() {
            self.takes_write.d.next = false;
            self.has_response.d.next = false;
            self.was_refused.d.next = false;
            self.has_word.d.next = false;
            self.word.d.next = 0.into();
        }

        self.s_axi.awready.next = self.takes_write.q.val();
        self.s_axi.wready.next = self.takes_write.q.val();
        self.s_axi.bvalid.next = self.has_response.q.val();
        self.s_axi.bresp.next = bit_cast::<2, 1>(self.was_refused.q.val().into()) << 1;
        self.s_axi.arready.next = !self.has_word.q.val();
        self.s_axi.rvalid.next = self.has_word.q.val();
        self.s_axi.rdata.next = self.word.q.val();
        self.s_axi.rresp.next = 0.into();
    }
}
