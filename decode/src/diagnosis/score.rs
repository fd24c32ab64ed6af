//! How well one reading of a capture went.

use std::fmt;

use mt9v_hdl::video::{Faults, Frame};

#[derive(Clone, Default)]
pub(crate) struct Score {
    /// Clean frames of two rows or more. A wrong reading makes lone rows by chance.
    pub(super) whole: u64,
    /// Those, and the frames of two rows or more that are only partial.
    sound: u64,
    pub(super) damaged: u64,
    pub(super) sound_pixels: u64,
    damaged_pixels: u64,
    lone_pixels: u64,
    /// Sound pixels that differ from the one before. Blanking, taken for a picture, has none.
    pub(super) detail: u64,
    /// The width and height of the last sound frame.
    pub(super) size: (usize, usize),
    faults: Faults,
}

impl Score {
    pub(crate) fn add(&mut self, frame: &Frame) {
        let pixels = frame.pixels.len() as u64;
        self.faults = self.faults | frame.faults;
        if frame.is_damaged() {
            self.damaged += 1;
            self.damaged_pixels += pixels;
        } else if frame.height < 2 {
            self.lone_pixels += pixels;
        } else {
            self.whole += u64::from(frame.is_ok());
            self.sound += 1;
            self.sound_pixels += pixels;
            self.detail += frame.pixels.windows(2).filter(|pair| pair[0] != pair[1]).count() as u64;
            self.size = (frame.width, frame.height);
        }
    }

    pub(super) fn pixels(&self) -> u64 {
        self.sound_pixels + self.damaged_pixels + self.lone_pixels
    }

    /// Whether it is mostly a picture, so that what damage there is has a passing cause.
    pub(super) fn is_healthy(&self) -> bool {
        2 * self.sound_pixels > self.pixels()
            && self.damaged <= self.sound
            && self.shows_something()
    }

    /// Whether it is good enough to prove a reading right. One damaged frame is allowed: a
    /// capture may hold the frame that the bring-up's reset cuts.
    pub(super) fn is_convincing(&self) -> bool {
        let is_mostly_sound = 5 * self.sound_pixels > 4 * self.pixels() || self.whole >= 2;
        is_mostly_sound && self.damaged <= self.whole.min(1) && self.shows_something()
    }

    /// Whether more of the capture would not change [`Self::is_convincing`].
    pub(super) fn is_decided(&self) -> bool {
        self.damaged >= 3 || self.whole >= 2
    }

    /// Whether the master's frames are sound, and only the slave disagrees.
    pub(super) fn is_out_of_lockstep(&self) -> bool {
        self.faults.without(Faults::PARTIAL) == Faults::STEREO_MISMATCH
    }

    fn shows_something(&self) -> bool {
        self.whole > 0 || self.detail > 0
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the receiver gave {} pixels", self.pixels())?;
        if self.damaged > 0 {
            let names: Vec<_> = self.faults.without(Faults::PARTIAL).names().collect();
            write!(f, " and {} damaged frames ({})", self.damaged, names.join(", "))?;
        }
        Ok(())
    }
}
