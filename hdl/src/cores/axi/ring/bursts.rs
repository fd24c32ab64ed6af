//! Writes a frame's blocks to the bus, a burst for each.
//!
//! ```text
//! awvalid  __/‾‾‾\_____________/‾\____
//! wvalid   __/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\_/‾‾‾‾‾‾    neither channel waits for the other
//! wlast    ________________/‾\________
//! bvalid   ______________________/‾\__    the next burst does not wait for it
//! ```
//!
//! A burst starts only when all its words are at hand, so it never holds the bus idle. It is 64
//! bytes long and begins at a multiple of 64, so it cannot cross a boundary of 4 KiB.

use rust_hdl::prelude::*;

use super::{ADDRESS_BITS, BLOCK_BITS};
use crate::LazyBlock;
use crate::axi::ports::WriteMaster;

/// Up to 15 bursts can await their responses.
#[derive(LazyBlock, Default)]
pub(super) struct Bursts {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// The buffer's address, in blocks.
    pub(super) base: Signal<In, Bits<ADDRESS_BITS>>,
    /// The frame's blocks that have gone into the queue of words.
    pub(super) blocks: Signal<In, Bits<BLOCK_BITS>>,
    /// With `is_drained`: the next block is a frame's first.
    pub(super) rewind: Signal<In, Bit>,
    pub(super) word: Signal<In, Bits<32>>,
    pub(super) pop: Signal<Out, Bit>,
    pub(super) m_axi: WriteMaster,
    /// Every block has been written and answered.
    pub(super) is_drained: Signal<Out, Bit>,
    /// For one clock: a response is an error.
    pub(super) fails: Signal<Out, Bit>,
    /// One of this frame's was.
    pub(super) has_failed: Signal<Out, Bit>,

    /// The frame's bursts that have begun.
    begun: DFF<Bits<BLOCK_BITS>>,
    address: DFF<Bits<ADDRESS_BITS>>,
    offers_address: DFF<Bit>,
    offers_data: DFF<Bit>,
    beat: DFF<Bits<4>>,
    unanswered: DFF<Bits<4>>,
    saw_error: DFF<Bit>,
    has_block: Signal<Local, Bit>,
    starts: Signal<Local, Bit>,
}

impl Logic for Bursts {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, begun, address, offers_address, offers_data, beat, unanswered);
        dff_setup!(self, clock, saw_error);
        self.has_block.next = self.begun.q.val() != self.blocks.val();
        self.starts.next = self.has_block.val()
            & !self.offers_address.q.val()
            & !self.offers_data.q.val()
            & !self.unanswered.q.val().all();
        self.pop.next = self.offers_data.q.val() & self.m_axi.wready.val();
        if self.m_axi.awready.val() {
            self.offers_address.d.next = false;
        }
        if self.pop.val() {
            self.beat.d.next = self.beat.q.val() + 1;
            self.offers_data.d.next = !self.beat.q.val().all();
        }
        if self.starts.val() {
            self.address.d.next =
                self.base.val() + bit_cast::<ADDRESS_BITS, BLOCK_BITS>(self.begun.q.val());
            self.begun.d.next = self.begun.q.val() + 1;
            self.offers_address.d.next = true;
            self.offers_data.d.next = true;
        }

        if self.starts.val() & !self.m_axi.bvalid.val() {
            self.unanswered.d.next = self.unanswered.q.val() + 1;
        } else if self.m_axi.bvalid.val() & !self.starts.val() {
            self.unanswered.d.next = self.unanswered.q.val() - 1;
        }
        self.is_drained.next = !self.has_block.val() & !self.unanswered.q.val().any();
        self.fails.next = self.m_axi.bvalid.val() & self.m_axi.bresp.val().get_bit(1);
        self.saw_error.d.next = self.saw_error.q.val() | self.fails.val();
        self.has_failed.next = self.saw_error.q.val();
        if self.rewind.val() | self.reset.val() {
            self.begun.d.next = 0.into();
            self.saw_error.d.next = false;
        }
        if self.reset.val() {
            self.address.d.next = 0.into();
            self.offers_address.d.next = false;
            self.offers_data.d.next = false;
            self.beat.d.next = 0.into();
            self.unanswered.d.next = 0.into();
        }

        self.m_axi.awid.next = false;
        self.m_axi.awaddr.next = bit_cast::<32, ADDRESS_BITS>(self.address.q.val()) << 6;
        self.m_axi.awlen.next = 15.into();
        self.m_axi.awsize.next = 2.into();
        self.m_axi.awburst.next = 1.into();
        self.m_axi.awlock.next = false;
        self.m_axi.awcache.next = 2.into();
        self.m_axi.awprot.next = 0.into();
        self.m_axi.awvalid.next = self.offers_address.q.val();
        self.m_axi.wdata.next = self.word.val();
        self.m_axi.wstrb.next = 15.into();
        self.m_axi.wlast.next = self.beat.q.val().all();
        self.m_axi.wvalid.next = self.offers_data.q.val();
        self.m_axi.bready.next = true;
    }
}
