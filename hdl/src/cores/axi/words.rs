//! Packs pixels into words of 32 bits, the first in the low bits. A row's end is no boundary.
//!
//! ```text
//! pixel       a   b   c   d   e
//! frame_ends  _______________________/‾\_
//! word                ba      dc      de     the rest of a frame's last word is stale
//! ```

use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::fixed::Setting;

/// A pixel takes one byte or two.
#[derive(LazyBlock, Default)]
pub(super) struct WordPacker {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) pixel: Signal<In, Bits<16>>,
    pub(super) pixel_valid: Signal<In, Bit>,
    /// For one clock, after a frame's last pixel. Its last word comes with this at the latest.
    pub(super) frame_ends: Signal<In, Bit>,
    pub(super) word: Signal<Out, Bits<32>>,
    pub(super) word_valid: Signal<Out, Bit>,

    byte_0: DFF<Bits<8>>,
    byte_1: DFF<Bits<8>>,
    byte_2: DFF<Bits<8>>,
    byte_3: DFF<Bits<8>>,
    /// The byte of the word at which the next pixel begins.
    lane: DFF<Bits<2>>,
    is_whole: DFF<Bit>,
    odd_byte: Signal<Local, Bits<8>>,
    next_lane: Signal<Local, Bits<2>>,
    has_two_bytes: Setting<Bit>,
}

impl WordPacker {
    pub(super) fn new(pixel_bytes: u32) -> Self {
        Self { has_two_bytes: Setting::new(pixel_bytes == 2), ..Self::default() }
    }
}

impl Logic for WordPacker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, byte_0, byte_1, byte_2, byte_3, lane, is_whole);
        self.next_lane.next = self.lane.q.val() + 1;
        self.odd_byte.next = self.pixel.val().get_bits::<8>(0);
        if self.has_two_bytes.val() {
            self.next_lane.next = self.lane.q.val() + 2;
            self.odd_byte.next = self.pixel.val().get_bits::<8>(8);
        }
        self.is_whole.d.next = self.pixel_valid.val() & !self.next_lane.val().any();
        if self.pixel_valid.val() {
            self.lane.d.next = self.next_lane.val();
            // A pixel of one byte goes to the odd byte too, until the next takes its place.
            if self.lane.q.val().get_bit(1) {
                self.byte_3.d.next = self.odd_byte.val();
            } else {
                self.byte_1.d.next = self.odd_byte.val();
            }
            if self.lane.q.val() == 0 {
                self.byte_0.d.next = self.pixel.val().get_bits::<8>(0);
            }
            if self.lane.q.val() == 2 {
                self.byte_2.d.next = self.pixel.val().get_bits::<8>(0);
            }
        }
        if self.frame_ends.val() | self.reset.val() {
            self.lane.d.next = 0.into();
        }
        if self.reset.val() {
            self.byte_0.d.next = 0.into();
            self.byte_1.d.next = 0.into();
            self.byte_2.d.next = 0.into();
            self.byte_3.d.next = 0.into();
            self.is_whole.d.next = false;
        }

        self.word_valid.next =
            self.is_whole.q.val() | (self.frame_ends.val() & self.lane.q.val().any());
        self.word.next = bit_cast::<32, 8>(self.byte_0.q.val())
            | (bit_cast::<32, 8>(self.byte_1.q.val()) << 8)
            | (bit_cast::<32, 8>(self.byte_2.q.val()) << 16)
            | (bit_cast::<32, 8>(self.byte_3.q.val()) << 24);
    }
}
