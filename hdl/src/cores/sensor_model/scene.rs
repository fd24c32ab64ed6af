//! What the pixel array sees: one image a frame in turn, or the pattern.
//!
//! `x` and `y` count from the default window's corner, and wrap below 0. The array is black outside
//! an image. In frame `f` after a restart, the pattern is this, with `side` 1 in a stereo slave:
//!
//! ```text
//! shade  = ((x + f + 16 side) xor y) mod 256
//! sample = 4 shade + (x + y) mod 4
//! Y = shade, held to 16..235     Cb = 64 + (x / 2) mod 128     Cr = 64 + y mod 128
//! red = shade                    green = y mod 256             blue = x mod 256
//! ```

use rust_hdl::prelude::*;

use super::image::Film;
use super::memory::ImageMemory;
use crate::{LazyBlock, with_defaults};

/// Gives the pixel at `x` and `y` one clock after `reads`.
#[derive(LazyBlock)]
pub(super) struct Scene {
    pub clock: Signal<In, Clock>,
    /// Back to the first frame.
    pub rewind: Signal<In, Bit>,
    /// On to the next frame.
    pub turns: Signal<In, Bit>,
    pub reads: Signal<In, Bit>,
    pub x: Signal<In, Bits<12>>,
    pub y: Signal<In, Bits<12>>,
    /// What the ADC gives.
    pub sample: Signal<Out, Bits<10>>,
    /// From a sensor that makes colour video: Cr, Cb and, in the low byte, Y.
    pub ycbcr: Signal<Out, Bits<24>>,
    /// Likewise: red in the top 5 bits, 6 of green, and 5 of blue.
    pub rgb: Signal<Out, Bits<16>>,

    /// The pattern's frame number.
    frame: DFF<Bits<8>>,
    shade: DFF<Bits<8>>,
    last_x: DFF<Bits<8>>,
    last_y: DFF<Bits<8>>,
    low_bits: Signal<Local, Bits<2>>,
    luma: Signal<Local, Bits<8>>,
    blue_difference: Signal<Local, Bits<8>>,
    red_difference: Signal<Local, Bits<8>>,
    shift: Constant<Bits<8>>,
    in_colour: Constant<Bit>,
    /// There is one unless the pattern is shown.
    memory: Vec<ImageMemory>,
}

impl Scene {
    /// `side` is 1 for a stereo slave.
    pub(super) fn new(film: Option<&Film>, side: u32, in_colour: bool) -> Self {
        with_defaults!(Scene {
            shift: Constant::new((16 * side).to_bits()),
            in_colour: Constant::new(in_colour),
            memory: Vec::from_iter(film.map(ImageMemory::new)),
        })
    }
}

impl Logic for Scene {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, frame, shade, last_x, last_y);
        if self.rewind.val() {
            self.frame.d.next = 0.into();
        } else if self.turns.val() {
            self.frame.d.next = self.frame.q.val() + 1;
        }
        if self.reads.val() {
            self.last_x.d.next = self.x.val().get_bits::<8>(0);
            self.last_y.d.next = self.y.val().get_bits::<8>(0);
            self.shade.d.next =
                (self.x.val().get_bits::<8>(0) + self.frame.q.val() + self.shift.val())
                    ^ self.y.val().get_bits::<8>(0);
        }
        self.low_bits.next =
            self.last_x.q.val().get_bits::<2>(0) + self.last_y.q.val().get_bits::<2>(0);
        self.sample.next =
            (bit_cast::<10, 8>(self.shade.q.val()) << 2) | bit_cast::<10, 2>(self.low_bits.val());

        self.ycbcr.next = 0.into();
        self.rgb.next = 0.into();
        if self.in_colour.val() {
            self.luma.next = self.shade.q.val();
            if self.shade.q.val() < 16 {
                self.luma.next = 16.into();
            } else if self.shade.q.val() > 235 {
                self.luma.next = 235.into();
            }
            self.blue_difference.next = (self.last_x.q.val() >> 1) + 64;
            self.red_difference.next = (self.last_y.q.val() & 127) + 64;
            self.ycbcr.next = (bit_cast::<24, 8>(self.red_difference.val()) << 16)
                | (bit_cast::<24, 8>(self.blue_difference.val()) << 8)
                | bit_cast::<24, 8>(self.luma.val());
            self.rgb.next = (bit_cast::<16, 5>(self.shade.q.val().get_bits::<5>(3)) << 11)
                | (bit_cast::<16, 6>(self.last_y.q.val().get_bits::<6>(2)) << 5)
                | bit_cast::<16, 5>(self.last_x.q.val().get_bits::<5>(3));
        }

        for i in 0..self.memory.len() {
            self.memory[i].clock.next = self.clock.val();
            self.memory[i].rewind.next = self.rewind.val();
            self.memory[i].turns.next = self.turns.val();
            self.memory[i].reads.next = self.reads.val();
            self.memory[i].x.next = self.x.val();
            self.memory[i].y.next = self.y.val();
            self.sample.next = self.memory[i].sample.val();
            self.ycbcr.next = self.memory[i].ycbcr.val();
            self.rgb.next = self.memory[i].rgb.val();
        }
    }
}
