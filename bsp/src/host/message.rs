//! The two blocks of 16 words that a board sends: its status, and a frame's header.

use mt9v_hdl::host::protocol::{BLOCK_WORDS, MAGIC, MAX_PIXELS, NOTED_FRAME, STATUS, VERSION};
use mt9v_hdl::video::{self, Faults, Frame};

use super::{Gateware, HostError};

pub(super) type Block = [u16; BLOCK_WORDS];

pub(super) fn words_of(bytes: &[u8]) -> Vec<u16> {
    bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect()
}

/// A board's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// What its bitstream was built for.
    pub gateware: Gateware,
    /// The bring-up is running.
    pub busy: bool,
    /// The bring-up ended well.
    pub done: bool,
    /// The sequencer's error code; 0 for none.
    pub error: u8,
    /// The step at which the bring-up ended.
    pub step: u16,
    /// What the bring-up read last: after a good one, the chip version.
    pub last_read: u16,
    /// The receiver is locked to the link.
    pub locked: bool,
    /// The width of the trained eye, in taps; else 0.
    pub eye: u8,
    /// The board speaks version 2 of the protocol too, and so has registers of its own.
    pub is_extended: bool,
    pub(super) tag: u8,
    pub(super) started: bool,
    pub(super) requesting: bool,
    pub(super) request_error: u8,
    pub(super) request_value: u16,
    pub(super) stored: u16,
    pub(super) sent: u16,
}

impl Status {
    /// `None` if the words are no status at all.
    pub(super) fn parse(words: &Block) -> Result<Option<Self>, HostError> {
        let [version, _] = words[2].to_le_bytes();
        if words[..2] == MAGIC && version != VERSION {
            return Err(HostError::Version(version));
        }
        if words[..2] != MAGIC || words[2] != STATUS {
            return Ok(None);
        }
        let flag = |bit: u32| words[7] >> bit & 1 != 0;
        Ok(Some(Self {
            gateware: Gateware::from_words([words[3], words[4], words[5], words[6]])?,
            started: flag(0),
            busy: flag(1),
            done: flag(2),
            locked: flag(3),
            requesting: flag(4),
            is_extended: flag(5),
            tag: (words[7] >> 8) as u8,
            error: (words[8] >> 12) as u8,
            step: words[8] & 0x0FFF,
            last_read: words[9],
            eye: words[10] as u8,
            request_error: words[11] as u8,
            request_value: words[12],
            stored: words[13],
            sent: words[14],
        }))
    }
}

/// A frame's header.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    status: video::Status,
    pixel_bits: usize,
    pixels: usize,
    /// The words of notes that open the payload.
    pub(super) notes: usize,
    pub(super) payload_bytes: usize,
    pub(super) sequence: u16,
    pub(super) dropped: u16,
}

impl Header {
    /// `None` for sizes that no board sends.
    pub(super) fn parse(words: &Block) -> Option<Self> {
        let long = |at: usize| u32::from(words[at]) | u32::from(words[at + 1]) << 16;
        let (width, height, field) = (words[4], words[5] & 0x7FFF, (words[5] >> 15) as u8);
        let faults = Faults::from_bits(words[6]);
        let pixel_bits = u32::from(words[3] >> 8);
        let notes = if words[2] == NOTED_FRAME { words[13] >> 8 } else { 0 };
        let (pixels, length) = (long(12) - (u32::from(notes) << 24), long(14));
        let is_sane = (8..=16).contains(&pixel_bits)
            && pixels.max(length) <= MAX_PIXELS
            && pixels * pixel_bits <= length * 16;
        is_sane.then(|| Self {
            status: video::Status::new(width.into(), height.into(), field, faults)
                .stamped(words[7], long(8)),
            pixel_bits: pixel_bits as usize,
            pixels: pixels as usize,
            notes: notes.into(),
            payload_bytes: (usize::from(notes) + length as usize) * 2,
            sequence: words[10],
            dropped: words[11],
        })
    }

    /// The frame that `payload` holds. A payload does not mark its rows, so a damaged frame is cut
    /// into as many rows of the first row's width as it has pixels for.
    pub(super) fn frame(&self, payload: &[u8]) -> Frame {
        let (notes, payload) = payload.split_at(2 * self.notes);
        let byte = |at: usize| payload.get(at).map_or(0, |&byte| u32::from(byte));
        let pixel = |index: usize| {
            let (at, shift) = (index * self.pixel_bits / 8, index * self.pixel_bits % 8);
            let bits = byte(at) | byte(at + 1) << 8 | byte(at + 2) << 16;
            (bits >> shift & ((1 << self.pixel_bits) - 1)) as u16
        };
        // A later board may send more notes than these.
        let stamp = words_of(notes).first_chunk().copied();
        let mut status = stamp.map_or(self.status, |stamp| self.status.timed(stamp));
        if !status.faults.is_empty() {
            status.height = status.height.min(self.pixels.checked_div(status.width).unwrap_or(0));
        }
        Frame::new(status, (0..self.pixels).map(pixel).collect())
    }
}
