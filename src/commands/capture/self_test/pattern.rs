//! The sensor model's pattern as a camera delivers it, by the formula in
//! `docs/cores/sensor-model.md`.

use mt9v_hdl::video::Frame;
use mt9v_sensors::{Output, PixelFormat, Wire};
use serde::Serialize;

/// The pixels by which a damaged frame's number is guessed.
const SAMPLES: usize = 4096;

/// A pixel of a frame, and what the pattern has there.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Pixel {
    pub(super) column: usize,
    pub(super) row: usize,
    pub(super) expected: u16,
    pub(super) received: u16,
}

impl Pixel {
    pub(super) fn wrong_bits(&self) -> u16 {
        self.expected ^ self.received
    }
}

/// All of a set-up that acts on the pattern.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pattern {
    format: PixelFormat,
    wire: Wire,
    corner: (i32, i32),
    flip_columns: bool,
    flip_rows: bool,
}

impl Pattern {
    pub(super) fn new(output: &Output, wire: Wire) -> Self {
        let Output { format, corner, flip_columns, flip_rows, .. } = *output;
        Self { format, wire, corner, flip_columns, flip_rows }
    }

    pub(super) fn mirrored(self) -> Self {
        Self { flip_columns: !self.flip_columns, ..self }
    }

    /// Whether `frame` is one of the pattern's 256 frames, in every pixel.
    pub(super) fn has(&self, frame: &Frame) -> bool {
        (0..=u8::MAX).any(|f| self.beside(frame, f, 1).all(|pixel| pixel.wrong_bits() == 0))
    }

    /// The pixels in which `frame` differs from the nearest of those frames.
    pub(super) fn differences(&self, frame: &Frame) -> Vec<Pixel> {
        let step = (frame.pixels.len() / SAMPLES) | 1;
        let distance = |&f: &u8| -> u32 {
            self.beside(frame, f, step).map(|pixel| pixel.wrong_bits().count_ones()).sum()
        };
        let nearest = (0..=u8::MAX).min_by_key(distance).unwrap_or_default();
        self.beside(frame, nearest, 1).filter(|pixel| pixel.wrong_bits() != 0).collect()
    }

    /// Every `step`th pixel of `frame`, beside that of the pattern's frame `f`.
    fn beside(&self, frame: &Frame, f: u8, step: usize) -> impl Iterator<Item = Pixel> {
        frame.pixels.iter().enumerate().step_by(step).map(move |(place, &received)| {
            let (column, row) = (place % frame.width, place / frame.width);
            let expected = self.word(self.origin(frame, column, row), f, column % 2 == 1);
            Pixel { column, row, expected, received }
        })
    }

    /// The `x` and `y` that a place in the frame shows, modulo 256.
    fn origin(&self, frame: &Frame, column: usize, row: usize) -> (u8, u8) {
        // A flip moves raw samples on by one, so that they keep their order of colours.
        let is_raw = self.format.bits() <= 10;
        let x =
            if self.flip_columns { frame.width - column - usize::from(!is_raw) } else { column };
        let y = match (self.wire.has_timing_codes(), self.flip_rows) {
            (true, _) => 2 * row + usize::from(frame.field),
            (_, true) => frame.height - row,
            _ => row,
        };
        ((self.corner.0 + x as i32) as u8, (self.corner.1 + y as i32) as u8)
    }

    fn word(&self, (x, y): (u8, u8), f: u8, is_odd: bool) -> u16 {
        let [x, y, f] = [x, y, f].map(u16::from);
        let shade = |side: u16| ((x + f + 16 * side) ^ y) % 256;
        let least = if self.wire.has_reserved_words() { 4 } else { 0 };
        let luma = shade(0).clamp(16, 235);
        let chroma = |is_red| 64 + if is_red { y % 128 } else { x / 2 };
        let rgb = |red: u16, green: u16, blue: u16| {
            (shade(0) >> (8 - red) << green | y >> (8 - green)) << blue | x >> (8 - blue)
        };
        match self.format {
            _ if self.wire.is_stereo() => shade(1).max(least) << 8 | shade(0).max(least),
            PixelFormat::Gray8 | PixelFormat::Bayer8(_) => shade(0).max(least),
            PixelFormat::Gray10 | PixelFormat::Bayer10(_) => {
                (4 * shade(0) + (x + y) % 4).max(least)
            }
            PixelFormat::Uyvy => luma << 8 | chroma(is_odd),
            PixelFormat::Yuyv => chroma(is_odd) << 8 | luma,
            PixelFormat::Yvyu => chroma(!is_odd) << 8 | luma,
            PixelFormat::Rgb565 => rgb(5, 6, 5),
            PixelFormat::Rgb555 => rgb(5, 5, 5),
            PixelFormat::Rgb444 => rgb(4, 4, 4),
        }
    }
}
