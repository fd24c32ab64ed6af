//! The 16 words that go before a frame's pixels.

use rust_hdl::prelude::*;

use super::protocol::{FRAME, MAGIC, NOTED_FRAME};
use super::{Identity, LENGTH_BITS};
use crate::video::{FAULT_BITS, Faults, StatusIn};
use crate::{LazyBlock, with_defaults};

/// A frame's status, and what the camera adds to it, held until the header is written.
#[derive(LazyBlock)]
pub(super) struct Header {
    pub(super) clock: Signal<In, Clock>,
    pub(super) status: StatusIn,
    pub(super) frame_count: Signal<In, Bits<16>>,
    pub(super) frame_timestamp: Signal<In, Bits<32>>,
    /// Adds `overflow` to the faults.
    pub(super) cut_short: Signal<In, Bit>,
    pub(super) sequence: Signal<In, Bits<16>>,
    pub(super) dropped: Signal<In, Bits<16>>,
    pub(super) pixels: Signal<In, Bits<LENGTH_BITS>>,
    pub(super) length: Signal<In, Bits<LENGTH_BITS>>,
    /// The words of notes that follow the header: version 1 has none.
    pub(super) notes: Signal<In, Bits<4>>,
    pub(super) index: Signal<In, Bits<4>>,
    pub(super) word: Signal<Out, Bits<16>>,
    opening: [Constant<Bits<16>>; 4],
    noted_frame: Constant<Bits<16>>,
    overflow: Constant<Bits<FAULT_BITS>>,
    width: DFF<Bits<16>>,
    height: DFF<Bits<16>>,
    faults: DFF<Bits<FAULT_BITS>>,
    count: DFF<Bits<16>>,
    timestamp: DFF<Bits<32>>,
}

impl Header {
    pub(super) fn new(identity: &Identity) -> Self {
        let opening = [MAGIC[0], MAGIC[1], FRAME, identity.format_word()];
        with_defaults!(Header {
            opening: opening.map(|word| Constant::new(word.to_bits())),
            noted_frame: Constant::new(NOTED_FRAME.to_bits()),
            overflow: Faults::OVERFLOW.constant(),
        })
    }
}

impl Logic for Header {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, width, height, faults, count, timestamp);
        if self.status.valid.val() {
            self.width.d.next = bit_cast::<16, 12>(self.status.width.val());
            self.height.d.next = bit_cast::<16, 12>(self.status.height.val())
                .replace_bit(15, self.status.field.val());
            self.faults.d.next = self.status.faults.val();
            self.count.d.next = self.frame_count.val();
            self.timestamp.d.next = self.frame_timestamp.val();
        } else if self.cut_short.val() {
            self.faults.d.next = self.faults.q.val() | self.overflow.val();
        }

        match self.index.val().index() {
            0 => self.word.next = self.opening[0].val(),
            1 => self.word.next = self.opening[1].val(),
            2 => {
                self.word.next = self.opening[2].val();
                if self.notes.val().any() {
                    self.word.next = self.noted_frame.val();
                }
            }
            3 => self.word.next = self.opening[3].val(),
            4 => self.word.next = self.width.q.val(),
            5 => self.word.next = self.height.q.val(),
            6 => self.word.next = self.faults.q.val(),
            7 => self.word.next = self.count.q.val(),
            8 => self.word.next = self.timestamp.q.val().get_bits::<16>(0),
            9 => self.word.next = self.timestamp.q.val().get_bits::<16>(16),
            10 => self.word.next = self.sequence.val(),
            11 => self.word.next = self.dropped.val(),
            12 => self.word.next = self.pixels.val().get_bits::<16>(0),
            13 => {
                self.word.next = (bit_cast::<16, 4>(self.notes.val()) << 8)
                    | bit_cast::<16, LENGTH_BITS>(self.pixels.val() >> 16)
            }
            14 => self.word.next = self.length.val().get_bits::<16>(0),
            _ => self.word.next = bit_cast::<16, LENGTH_BITS>(self.length.val() >> 16),
        }
    }
}
