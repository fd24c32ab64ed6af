//! Frames on a timetable, as a camera gives them.

use std::collections::VecDeque;

/// A frame's pixels, row by row, and its status.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shot {
    pub(crate) rows: Vec<Vec<u16>>,
    pub(crate) field: u16,
    pub(crate) faults: u16,
}

impl Shot {
    pub(crate) fn random(seed: u64, width: usize, height: usize, bits: u32) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut row = || (0..width).map(|_| random.u16(..) >> (16 - bits)).collect();
        Self { rows: (0..height).map(|_| row()).collect(), ..Self::default() }
    }
}

pub(crate) enum Beat {
    Pixel { data: u16, is_first: bool, is_last: bool },
    Status { width: usize, height: usize, field: u16, faults: u16 },
}

/// The fastest sensor's pixel clock, in nanoseconds.
pub(crate) const PIXEL_NS: u64 = 37;

#[derive(Default)]
pub(crate) struct Camera {
    /// Each with the nanosecond at which it comes.
    pub(crate) beats: VecDeque<(u64, Beat)>,
    /// When each row's last pixel comes.
    pub(crate) row_ends: Vec<u64>,
    /// When the next frame may start.
    pub(crate) free_at: u64,
    pub(crate) frames: u16,
}

impl Camera {
    /// Adds a frame with `blanking` pixel clocks after each row.
    pub(crate) fn show(&mut self, now: u64, shot: &Shot, blanking: u64) {
        let mut time = self.free_at.max(now);
        for (y, row) in shot.rows.iter().enumerate() {
            time += blanking * PIXEL_NS;
            for (x, &data) in row.iter().enumerate() {
                time += PIXEL_NS;
                let (is_first, is_last) = (x + y == 0, x + 1 == row.len());
                self.beats.push_back((time, Beat::Pixel { data, is_first, is_last }));
            }
            self.row_ends.push(time);
        }
        let (width, height) = (shot.rows.first().map_or(0, Vec::len), shot.rows.len());
        self.free_at = time + 23 * PIXEL_NS;
        let Shot { field, faults, .. } = *shot;
        self.beats.push_back((self.free_at, Beat::Status { width, height, field, faults }));
    }
}
