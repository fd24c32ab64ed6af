//! What can be wrong with a frame: the bits of the status's fault word, and their names.

use std::ops::BitOr;

use rust_hdl::prelude::*;

use super::FAULT_BITS;

/// A set of faults, as `status_faults` carries it. The bits and names are fixed.
///
/// ```
/// use mt9v_hdl::video::Faults;
///
/// let faults = Faults::from_bits(0b1_0010);
/// assert!(faults.contains(Faults::LOST_LOCK));
/// assert_eq!(faults.names().collect::<Vec<_>>(), ["uneven_rows", "lost_lock"]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Faults(u16);

const NAMES: [&str; 11] = [
    "partial",
    "uneven_rows",
    "wrong_size",
    "stray_row",
    "lost_lock",
    "framing",
    "stereo_mismatch",
    "overflow",
    "stalled",
    "reconfigured",
    "wrong_pixels",
];

impl Faults {
    /// A clean frame.
    pub const NONE: Self = Self(0);
    /// The frame's start or end was not seen.
    pub const PARTIAL: Self = Self(1 << 0);
    /// Its rows differ in length.
    pub const UNEVEN_ROWS: Self = Self(1 << 1);
    /// It is not of the expected size, or too large to measure.
    pub const WRONG_SIZE: Self = Self(1 << 2);
    /// A row came outside a frame.
    pub const STRAY_ROW: Self = Self(1 << 3);
    /// The serial link lost its packet boundary.
    pub const LOST_LOCK: Self = Self(1 << 4);
    /// A reserved word or timing code was missing, broken or out of order.
    pub const FRAMING: Self = Self(1 << 5);
    /// The two halves of a stereo packet disagreed on a reserved word.
    pub const STEREO_MISMATCH: Self = Self(1 << 6);
    /// Pixels were dropped because the FIFO was full.
    pub const OVERFLOW: Self = Self(1 << 7);
    /// The pixel clock stopped inside the frame.
    pub const STALLED: Self = Self(1 << 8);
    /// A register write may have made the sensor send what the receiver does not expect. A camera
    /// sets it around a [change](crate::camera::change) of size, and a host after other writes.
    pub const RECONFIGURED: Self = Self(1 << 9);
    /// A self-test's frame differs from its pattern. Only a host sets it.
    pub const WRONG_PIXELS: Self = Self(1 << 10);

    /// The set that a fault word stands for.
    pub const fn from_bits(bits: u16) -> Self {
        Self(bits)
    }

    /// The fault word.
    pub const fn bits(self) -> u16 {
        self.0
    }

    /// Whether the frame is clean.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether all of `other` is in the set.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// The set less `other`.
    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The short name of each fault, lowest bit first. A spare bit is `unknown`.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let set = (0..FAULT_BITS).filter(move |bit| self.0 >> bit & 1 != 0);
        set.map(|bit| NAMES.get(bit).copied().unwrap_or("unknown"))
    }

    /// The fault word as a constant for a kernel.
    pub fn constant(self) -> Constant<Bits<FAULT_BITS>> {
        Constant::new(self.0.to_bits())
    }
}

impl BitOr for Faults {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
