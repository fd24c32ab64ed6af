//! The host's side of a video stream: pixels and a status go in, a [`Frame`] comes out.

use super::{Exposure, ExposureSource, Faults, Gain, SIZE_BITS};

/// The most pixels that a row keeps, and the most rows that a frame keeps.
const MAX_SIDE: usize = (1 << SIZE_BITS) - 1;

/// What the status ports held when `status_valid` was high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// Pixels in the first row.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// The field of interlaced video, 0 or 1; else 0.
    pub field: u8,
    /// What the gateware found wrong.
    pub faults: Faults,
    /// The camera's frame counter, where there is one.
    pub count: Option<u16>,
    /// The camera's timestamp in microseconds, where there is one.
    pub timestamp: Option<u32>,
    /// `timestamp` with the bits above it, so that it never wraps.
    pub time: Option<u64>,
    /// When the frame was exposed, where that is known. Two fields share one exposure.
    pub exposure: Option<Exposure>,
    /// The sensor's gain, where that is known; in stereo, the master's.
    pub gain: Option<Gain>,
}

impl Status {
    /// The status that every receiver gives: no counter and no timestamp.
    pub fn new(width: usize, height: usize, field: u8, faults: Faults) -> Self {
        Self { width, height, field, faults, ..Self::default() }
    }

    /// The same status with the counter and timestamp that a camera adds.
    pub fn stamped(self, count: u16, timestamp: u32) -> Self {
        Self {
            count: Some(count),
            timestamp: Some(timestamp),
            time: Some(timestamp.into()),
            ..self
        }
    }

    /// A [`stamped`](Self::stamped) status with what a [`StampOut`](crate::time::StampOut) adds:
    /// its ports in their order, those of 32 bits with the low word first.
    pub fn timed(self, words: [u16; 8]) -> Self {
        let long = |at: usize| u32::from(words[at]) | u32::from(words[at + 1]) << 16;
        let (timestamp, start) = (self.timestamp.unwrap_or(0), long(2));
        let time = u64::from(long(0)) << 32 | u64::from(timestamp);
        let exposure = ExposureSource::from_code(words[7]).and_then(|source| {
            let began = time.checked_sub(timestamp.wrapping_sub(start).into())?;
            Some(Exposure::new(began, long(4).wrapping_sub(start), source))
        });
        Self { time: Some(time), exposure, gain: Gain::from_256ths(words[6]), ..self }
    }
}

/// One frame, or one field of interlaced video. It is a full rectangle even when damaged, and
/// may then be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// Pixels in a row.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// The field of interlaced video, 0 or 1; else 0.
    pub field: u8,
    /// What is wrong with it.
    pub faults: Faults,
    /// `tdata` of each pixel, row after row.
    pub pixels: Vec<u16>,
    /// The camera's frame counter, where there is one.
    pub count: Option<u16>,
    /// The camera's timestamp in microseconds, where there is one.
    pub timestamp: Option<u32>,
    /// `timestamp` with the bits above it, so that it never wraps.
    pub time: Option<u64>,
    /// When the frame was exposed, where that is known. Two fields share one exposure.
    pub exposure: Option<Exposure>,
    /// The sensor's gain, where that is known; in stereo, the master's.
    pub gain: Option<Gain>,
}

impl Frame {
    /// A frame of the size that `status` gives. Too few pixels are made up with zeros and too
    /// many are dropped; either marks a frame that was clean as `wrong_size`.
    pub fn new(status: Status, mut pixels: Vec<u16>) -> Self {
        let Status { width, height, field, mut faults, count, timestamp, .. } = status;
        let Status { time, exposure, gain, .. } = status;
        let (width, height) = (width.min(MAX_SIDE), height.min(MAX_SIDE));
        if faults.is_empty() && pixels.len() != width * height {
            faults = Faults::WRONG_SIZE;
        }
        pixels.resize(width * height, 0);
        Self { width, height, field, faults, pixels, count, timestamp, time, exposure, gain }
    }

    /// Whether the frame is whole and clean.
    pub fn is_ok(&self) -> bool {
        self.faults.is_empty()
    }

    /// Whether it has a fault other than `partial`.
    pub fn is_damaged(&self) -> bool {
        !self.faults.without(Faults::PARTIAL).is_empty()
    }

    /// The rows, top first.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u16]> {
        self.pixels.chunks_exact(self.width.max(1))
    }
}

/// Gathers a video stream into frames.
///
/// The cut last row of a partial frame is dropped. Other rows of an odd length are cut or
/// filled with zeros to the commonest length. Nothing is kept past 4,095 pixels a row or 4,095
/// rows, so a stream that never closes its frame cannot take more than 32 MiB.
///
/// ```
/// use mt9v_hdl::video::{Assembler, Faults, Status};
///
/// let mut assembler = Assembler::default();
/// for (index, tdata) in [10, 11, 12, 13].into_iter().enumerate() {
///     assembler.push(tdata, index == 0, index % 2 == 1);
/// }
/// let frame = assembler.close(Status::new(2, 2, 0, Faults::NONE));
/// assert!(frame.is_ok());
/// assert_eq!(frame.rows().collect::<Vec<_>>(), [[10, 11], [12, 13]]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Assembler {
    pixels: Vec<u16>,
    /// The length of each row that has had its `tlast`.
    rows: Vec<usize>,
    /// Pixels since the last `tlast`.
    open_row: usize,
    saw_start: bool,
    /// Breaches of the stream's own rules.
    faults: Faults,
}

impl Assembler {
    /// Takes the pixel of a clock on which `tvalid` is high.
    #[inline]
    pub fn push(&mut self, tdata: u16, tuser: bool, tlast: bool) {
        if tuser && self.pixels.is_empty() {
            self.saw_start = true;
        } else if tuser {
            self.faults = self.faults | Faults::FRAMING;
        }
        if self.open_row < MAX_SIDE && self.rows.len() < MAX_SIDE {
            self.pixels.push(tdata);
            self.open_row += 1;
        } else {
            self.faults = self.faults | Faults::WRONG_SIZE;
        }
        if tlast {
            self.end_row();
        }
    }

    /// Whole rows of the open frame so far.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// Ends a stream that will bring no further status: the open frame's whole rows, if any.
    pub fn finish(&mut self) -> Option<Frame> {
        self.pixels.truncate(self.pixels.len() - std::mem::take(&mut self.open_row));
        let width = self.rows.last().copied().unwrap_or(0);
        let frame = self.close(Status::new(width, 0, 0, Faults::PARTIAL));
        (frame.height > 0).then_some(frame)
    }

    /// Takes the status of a clock on which `status_valid` is high, and gives its frame.
    pub fn close(&mut self, status: Status) -> Frame {
        self.end_row();
        let next = Self { pixels: Vec::with_capacity(self.pixels.len()), ..Self::default() };
        let Self { mut pixels, mut rows, saw_start, faults, .. } = std::mem::replace(self, next);
        let mut faults = faults | status.faults;

        // A receiver ends a row that `abort` cuts with `tlast`, but does not measure it.
        if faults.contains(Faults::PARTIAL)
            && let Some(cut) = rows.pop_if(|last| *last != status.width)
        {
            pixels.truncate(pixels.len() - cut);
        }
        let (width, height) = (commonest(&rows), rows.len());
        if rows.iter().any(|&length| length != width) {
            faults = faults | Faults::UNEVEN_ROWS;
            pixels = squared(&pixels, &rows, width);
        }
        if faults.is_empty() && !saw_start {
            faults = Faults::PARTIAL;
        } else if faults.is_empty() && (width, height) != (status.width, status.height) {
            faults = Faults::WRONG_SIZE;
        }
        Frame::new(Status { width, height, faults, ..status }, pixels)
    }

    fn end_row(&mut self) {
        if self.open_row > 0 {
            self.rows.push(std::mem::take(&mut self.open_row));
        }
    }
}

/// The commonest of `lengths`; among equals, the longest.
fn commonest(lengths: &[usize]) -> usize {
    let mut sorted = lengths.to_vec();
    sorted.sort_unstable();
    sorted.chunk_by(PartialEq::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0])
}

/// Rows of the given `lengths`, each cut or filled to `width`.
fn squared(mut pixels: &[u16], lengths: &[usize], width: usize) -> Vec<u16> {
    let mut rectangle = vec![0; width * lengths.len()];
    for (row, &length) in rectangle.chunks_exact_mut(width).zip(lengths) {
        let kept = length.min(width);
        row[..kept].copy_from_slice(&pixels[..kept]);
        pixels = &pixels[length..];
    }
    rectangle
}
