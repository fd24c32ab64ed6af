//! What passes from the camera's clock to the PHY's: words, each with its place in the rows' RAM.
//!
//! ```text
//! 0 .. 895      a row's pixels
//! 896 .. 898    the RTP timestamp, high word first, and the row's field and number
//! 899 .. 914    with a frame's last row: the words of the header extension
//! 960 .. 1009   an answer's words
//! ```
//!
//! The words from 896 on are the notes.

use rust_hdl::prelude::*;

use crate::PortValue;

/// The notes of every row, and those of a frame's last.
pub(super) const ROW_NOTES: u8 = 3;
pub(super) const FRAME_NOTES: u8 = 19;
/// The first note of an answer.
pub(super) const ANSWER_NOTES: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum Tag {
    /// A pixel or a note of the row.
    Row,
    /// No word: the row is whole, and the place is that of its last pixel.
    EndRow,
    /// Likewise, for a frame's last row.
    EndFrame,
    Answer,
    /// An answer's last word.
    EndAnswer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Entry {
    pub(super) data: Bits<16>,
    pub(super) place: Bits<10>,
    pub(super) tag: Tag,
}

impl PortValue for Entry {
    fn from_raw(raw: u64) -> Self {
        let tags = [Tag::Row, Tag::EndRow, Tag::EndFrame, Tag::Answer, Tag::EndAnswer];
        let tag = tags[(raw >> 26) as usize % tags.len()];
        Self { data: Bits::from_raw(raw), place: Bits::from_raw(raw >> 16), tag }
    }

    fn to_raw(self) -> u64 {
        self.data.to_raw() | self.place.to_raw() << 16 | (self.tag as u64) << 26
    }
}
