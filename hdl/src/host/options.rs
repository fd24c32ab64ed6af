//! What a host link is told about its board.

use mt9v_sensors::{Link, Part, PixelFormat};

use super::protocol::{FORMATS, INTERLACED, MAX_PIXELS};
use crate::ParameterError;
use crate::ethernet::protocol::Carriage;

/// What a board tells its host about itself. The codes are in `docs/host-protocol.md`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// The sensor's code.
    pub sensor: u8,
    /// The link's code.
    pub link: u8,
    /// The pixel format's code.
    pub format: u8,
    /// The bits of a pixel that go to the host: 8, 10, 12, 14 or 16.
    pub pixel_bits: u8,
    /// The code of the serial input's kind.
    pub way_in: u8,
    /// The unit of the eye's width.
    pub tap_picoseconds: u8,
    /// A check sum of the bring-up program, by which the host knows whose steps are reported.
    pub program_check: u16,
    /// The board speaks version 2 as well. Its host link then has a `stamp` port.
    pub is_extended: bool,
}

impl Identity {
    /// A camera's own codes. Those of its input and its program are 0.
    pub fn new(part: Part, link: Link, format: PixelFormat, is_interlaced: bool) -> Self {
        let code = FORMATS.iter().position(|&known| known == format).map_or(0, |place| place + 1);
        Self {
            sensor: part.code(),
            link: link.wire().code(),
            format: code as u8 | (INTERLACED * u8::from(is_interlaced)),
            pixel_bits: (link.wire().sides() * format.bits().next_multiple_of(2)) as u8,
            ..Self::default()
        }
    }

    pub(crate) fn carriage(&self) -> Result<Carriage, ParameterError> {
        let code = usize::from(self.format & !INTERLACED);
        ParameterError::check("format", code, 1..=FORMATS.len())?;
        let is_stereo = self.link == Link::Stereo.wire().code();
        Ok(Carriage::new(FORMATS[code - 1], is_stereo, self.format & INTERLACED != 0))
    }

    pub(crate) fn format_word(&self) -> u16 {
        u16::from_le_bytes([self.format, self.pixel_bits])
    }
}

/// The frame buffer that a [`HostLink`](super::HostLink) works with.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct HostLinkOptions {
    /// The 16-bit words that it holds.
    pub buffer_words: u32,
    /// Every frame is padded to a multiple of this many words: a power of two up to 512.
    pub burst_words: u32,
    /// A frame is cut and marked `overflow` after this many pixels, and is stored only while there
    /// is room for as many words. A multiple of 8 bursts.
    pub max_pixels: u32,
}

impl HostLinkOptions {
    /// A buffer that takes single words.
    pub fn new(buffer_words: u32) -> Self {
        Self { buffer_words, burst_words: 1, max_pixels: MAX_PIXELS }
    }

    /// Pixels that make whole bursts, whatever their width.
    pub(super) fn group_pixels(&self) -> u32 {
        8 * self.burst_words
    }

    pub(super) fn check(&self) -> Result<(), ParameterError> {
        if !self.burst_words.is_power_of_two() || self.burst_words > 512 {
            let rule = "a power of two up to 512";
            return Err(ParameterError::new("burst_words", self.burst_words, rule));
        }
        ParameterError::check("max_pixels", self.max_pixels, self.group_pixels()..=MAX_PIXELS)?;
        if !self.max_pixels.is_multiple_of(self.group_pixels()) {
            let rule = format!("a multiple of {}", self.group_pixels());
            return Err(ParameterError::new("max_pixels", self.max_pixels, rule));
        }
        ParameterError::check("buffer_words", self.buffer_words, self.max_pixels..=1 << 27)
    }
}
