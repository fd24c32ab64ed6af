//! What passes through the video FIFO.

use rust_hdl::prelude::*;

use crate::PortValue;

/// What an entry's data is. A frame is its pixels, with `Count`, `TimeLow` and `TimeHigh` in the
/// first gaps between them, and then a `Trailer`.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum Tag {
    Pixel,
    FirstPixel,
    LastPixel,
    /// A frame's first pixel that is also its row's last.
    OnlyPixel,
    Count,
    /// The halves of the time, as the timebase codes it.
    TimeLow,
    TimeHigh,
    /// The faults, with the field in the top bit.
    Trailer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Entry {
    pub(super) data: Bits<16>,
    pub(super) tag: Tag,
}

impl PortValue for Entry {
    fn from_raw(raw: u64) -> Self {
        use Tag::{Count, FirstPixel, LastPixel, OnlyPixel, Pixel, TimeHigh, TimeLow, Trailer};
        let tags = [Pixel, FirstPixel, LastPixel, OnlyPixel, Count, TimeLow, TimeHigh, Trailer];
        Self { data: Bits::from_raw(raw), tag: tags[(raw >> 16) as usize % tags.len()] }
    }

    fn to_raw(self) -> u64 {
        self.data.to_raw() | (self.tag as u64) << 16
    }
}
