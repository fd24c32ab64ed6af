//! The forms of a pixel on the MT9V138's port (its Tables 10 to 12).

use rust_hdl::prelude::*;

use super::firmware::PortMode;
use crate::LazyBlock;

#[derive(LazyBlock, Default)]
pub(super) struct PixelFormatter {
    pub port: Signal<In, PortMode>,
    /// R0x332E. Bit 0 swaps Cb and Cr, or red and blue, and bit 1 a pixel's bytes. Bit 5 chooses
    /// RGB, and bits 7 and 6 its kind: 565, 555, 444x or x444.
    pub format: Signal<In, Bits<8>>,
    /// The clock, among the four of two pixels.
    pub place: Signal<In, Bits<2>>,
    pub sample: Signal<In, Bits<10>>,
    pub ycbcr: Signal<In, Bits<24>>,
    pub rgb: Signal<In, Bits<16>>,
    pub dout: Signal<Out, Bits<10>>,
    first_colour: Signal<Local, Bits<16>>,
    green: Signal<Local, Bits<16>>,
    last_colour: Signal<Local, Bits<16>>,
    rgb444: Signal<Local, Bits<16>>,
    /// The pixel's two bytes, the first on top.
    word: Signal<Local, Bits<16>>,
}

impl Logic for PixelFormatter {
    #[hdl_gen]
    fn update(&mut self) {
        self.first_colour.next = self.rgb.val() >> 11;
        self.green.next = (self.rgb.val() >> 5) & 63;
        self.last_colour.next = self.rgb.val() & 31;
        if self.format.val().get_bit(0) {
            self.first_colour.next = self.rgb.val() & 31;
            self.last_colour.next = self.rgb.val() >> 11;
        }
        self.rgb444.next = ((self.first_colour.val() >> 1) << 8)
            | ((self.green.val() >> 2) << 4)
            | (self.last_colour.val() >> 1);
        if self.format.val().get_bit(5) {
            match self.format.val().get_bits::<2>(6).index() {
                0 => {
                    self.word.next = (self.first_colour.val() << 11)
                        | (self.green.val() << 5)
                        | self.last_colour.val();
                }
                1 => {
                    self.word.next = (self.first_colour.val() << 10)
                        | ((self.green.val() >> 1) << 5)
                        | self.last_colour.val();
                }
                2 => self.word.next = self.rgb444.val() << 4,
                _ => self.word.next = self.rgb444.val(),
            }
        } else if self.place.val().get_bit(1) == self.format.val().get_bit(0) {
            self.word.next = self.ycbcr.val().get_bits::<16>(0);
        } else {
            self.word.next = (bit_cast::<16, 8>(self.ycbcr.val().get_bits::<8>(16)) << 8)
                | bit_cast::<16, 8>(self.ycbcr.val().get_bits::<8>(0));
        }

        if self.port.val() == PortMode::Bayer10 {
            self.dout.next = self.sample.val();
        } else if self.port.val() == PortMode::Bayer8Plus2 {
            self.dout.next = self.sample.val() & 0x3FC;
            if self.place.val().get_bit(0) {
                self.dout.next = (self.sample.val() & 3) << 2;
            }
        } else if self.place.val().get_bit(0) == self.format.val().get_bit(1) {
            self.dout.next = bit_cast::<10, 8>(self.word.val().get_bits::<8>(8)) << 2;
        } else {
            self.dout.next = bit_cast::<10, 8>(self.word.val().get_bits::<8>(0)) << 2;
        }
    }
}
