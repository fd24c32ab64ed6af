//! Reads a row as RFC 4175's groups of two pixels, Cb Y Cr Y, and reads the notes beside it.
//!
//! ```text
//! 8 bits    Cb        Y0          Cr            Y1
//! 10 bits   1000 0000 00 Y0[9:4]  Y0[3:0] 1000  000000 Y1[9:8]  Y1[7:0]     Cb = Cr = 512
//! ```

use mt9v_sensors::PixelFormat;
use rust_hdl::prelude::*;

use super::signals::{CueIn, Source};
use crate::ethernet::protocol::Carriage;
use crate::{LazyBlock, with_defaults};

/// The byte to make of a word.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Pick {
    Low,
    High,
    Neutral,
    TopSix,
    LowFour,
    TopTwo,
}

#[derive(LazyBlock)]
pub(super) struct Samples {
    pub(super) clock: Signal<In, Clock>,
    /// A byte's time has passed.
    pub(super) step: Signal<In, Bit>,
    pub(super) cue: CueIn,
    pub(super) is_rest: Signal<In, Bit>,
    pub(super) is_slave: Signal<In, Bit>,
    /// To the rows' RAM, and its word three clocks later.
    pub(super) address: Signal<Out, Bits<10>>,
    pub(super) reads_answer: Signal<Out, Bit>,
    pub(super) word: Signal<In, Bits<16>>,
    /// The sample's or note's byte, three clocks after the cue.
    pub(super) data: Signal<Out, Bits<8>>,
    has_ten_bits: Constant<Bit>,
    has_chroma: Constant<Bit>,
    luma_is_high: Constant<Bit>,
    /// The first pixel of a pair has Cr, and the second Cb.
    has_cr_first: Constant<Bit>,
    pair: DFF<Bits<8>>,
    /// The byte of the pair's group.
    turn: DFF<Bits<3>>,
    pick_1: DFF<Pick>,
    pick_2: DFF<Pick>,
    pick_3: DFF<Pick>,
    is_sample: Signal<Local, Bit>,
    /// The byte is made of the pair's second pixel.
    is_second: Signal<Local, Bit>,
    ends_group: Signal<Local, Bit>,
}

impl Samples {
    pub(super) fn new(carriage: &Carriage) -> Self {
        let format = carriage.format;
        let has_chroma = format.bits() > 10;
        let luma_is_low = matches!(format, PixelFormat::Yuyv | PixelFormat::Yvyu);
        with_defaults!(Samples {
            has_ten_bits: Constant::new(carriage.depth() == 10),
            has_chroma: Constant::new(has_chroma),
            luma_is_high: Constant::new(has_chroma && !luma_is_low),
            has_cr_first: Constant::new(format == PixelFormat::Yvyu),
        })
    }
}

impl Logic for Samples {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pair, turn, pick_1, pick_2, pick_3);
        self.is_sample.next = self.cue.source.val() == Source::Sample;

        self.is_second.next = self.turn.q.val().get_bit(1);
        self.ends_group.next = self.turn.q.val() == 3;
        if self.has_ten_bits.val() {
            self.is_second.next = (self.turn.q.val() == 3) | self.turn.q.val().get_bit(2);
            self.ends_group.next = self.turn.q.val().get_bit(2);
            match self.turn.q.val().index() {
                0 => self.pick_1.d.next = Pick::Neutral,
                1 => self.pick_1.d.next = Pick::TopSix,
                2 => self.pick_1.d.next = Pick::LowFour,
                3 => self.pick_1.d.next = Pick::TopTwo,
                _ => self.pick_1.d.next = Pick::Low,
            }
        } else if self.turn.q.val().get_bit(0) {
            self.pick_1.d.next = Pick::Low;
            if self.luma_is_high.val() | self.is_slave.val() {
                self.pick_1.d.next = Pick::High;
            }
        } else {
            self.is_second.next = self.turn.q.val().get_bit(1) ^ self.has_cr_first.val();
            self.pick_1.d.next = Pick::Neutral;
            if self.luma_is_high.val() {
                self.pick_1.d.next = Pick::Low;
            } else if self.has_chroma.val() {
                self.pick_1.d.next = Pick::High;
            }
        }

        if self.step.val() & self.ends_group.val() {
            self.turn.d.next = 0.into();
            self.pair.d.next = self.pair.q.val() + 1;
        } else if self.step.val() {
            self.turn.d.next = self.turn.q.val() + 1;
        }
        self.address.next = (bit_cast::<10, 8>(self.pair.q.val()) << 1)
            .replace_bit(9, self.is_rest.val())
            .replace_bit(0, self.is_second.val());
        self.reads_answer.next = false;
        if !self.is_sample.val() {
            self.turn.d.next = 0.into();
            self.pair.d.next = 0.into();
            // The notes are a row's last 128 words, and an answer's the second half of those.
            self.address.next = bit_cast::<10, 7>(self.cue.index.val().get_bits::<7>(1)) | 0x380;
            self.reads_answer.next = self.cue.index.val().get_bit(7);
            self.pick_1.d.next = Pick::Low;
            if self.cue.index.val().get_bit(0) {
                self.pick_1.d.next = Pick::High;
            }
        }

        self.pick_2.d.next = self.pick_1.q.val();
        self.pick_3.d.next = self.pick_2.q.val();
        match self.pick_3.q.val() {
            Pick::Low => self.data.next = self.word.val().get_bits::<8>(0),
            Pick::High => self.data.next = self.word.val().get_bits::<8>(8),
            Pick::TopSix => self.data.next = bit_cast::<8, 6>(self.word.val().get_bits::<6>(4)),
            Pick::LowFour => self.data.next = (self.word.val().get_bits::<8>(0) << 4) | 8,
            Pick::TopTwo => self.data.next = bit_cast::<8, 2>(self.word.val().get_bits::<2>(8)),
            _ => self.data.next = 0x80.into(),
        }
    }
}
