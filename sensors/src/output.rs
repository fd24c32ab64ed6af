//! What a sensor sends once it is set up.

use std::time::Duration;

use crate::{BusFormat, Factor, PixelFormat, Scan, Signals, Size, Standard, Trigger, Window};

/// What the wires carry once the program, script and all, has run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// A frame as the camera delivers it, in whole pixels; of interlaced video, field 0.
    pub size: Size,
    /// Field 1 of interlaced video.
    pub second_field: Option<Size>,
    /// A frame of the other context, if both were set up.
    pub other_context: Option<Size>,
    /// The delivered pixels; in stereo, those of each side.
    pub format: PixelFormat,
    /// The bytes on the MT9V138's port; `None` for the other sensors.
    pub bus_format: Option<BusFormat>,
    /// Polarities, the edge of PIXCLK to sample on, and the form of LINE_VALID.
    pub signals: Signals,
    /// The part of the array that is read. A start before the default corner counts as 0.
    pub window: Window,
    /// The column and row of that start, from the default corner and with their signs.
    pub corner: (i32, i32),
    /// Upside down.
    pub flip_rows: bool,
    /// Mirrored.
    pub flip_columns: bool,
    /// Rows binned or skipped into one.
    pub row_binning: Factor,
    /// Columns binned or skipped into one.
    pub column_binning: Factor,
    /// The MT9V012's zoom. Its repeated pixels and blank rows are part of `size`.
    pub zoom: Factor,
    /// The packets that an LVDS link spends on each pixel.
    pub repeat: Factor,
    /// Progressive or interlaced.
    pub scan: Scan,
    /// The television standard of an MT9V138.
    pub standard: Option<Standard>,
    /// What starts a frame.
    pub trigger: Trigger,
    /// Whether a test pattern replaces the picture.
    pub test_pattern: bool,
    /// Clocks and times.
    pub timing: Timing,
}

impl Output {
    fn sizes(&self) -> impl Iterator<Item = Size> {
        [self.second_field, self.other_context].into_iter().flatten()
    }

    /// The width of every frame and field, if they all have the same.
    pub fn fixed_width(&self) -> Option<u32> {
        self.sizes().all(|size| size.width == self.size.width).then_some(self.size.width)
    }

    /// The height of every frame and field, if they all have the same.
    pub fn fixed_height(&self) -> Option<u32> {
        self.sizes().all(|size| size.height == self.size.height).then_some(self.size.height)
    }
}

/// A sensor's clocks, and its row and frame in periods of the master clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// The master clock. In the MT9V012's serial mode CLKIN is six times this.
    pub master_hz: u32,
    /// PIXCLK, or the packet rate of a serial link.
    pub pixel_hz: u32,
    /// A row with its blanking.
    pub row_clocks: u32,
    /// A frame with its blanking, or both fields. With a trigger, the shortest period.
    pub frame_clocks: u64,
    /// Blank columns a row, as programmed: master clocks on the MT9V022, V032 and V034, and
    /// pixel clocks on the others.
    pub horizontal_blanking: u32,
    /// Blank rows a frame, as the sensor takes its register. A long exposure adds to them.
    pub vertical_blanking: u32,
    /// Those of them that lie between field 0 and field 1 of an MT9V022, V032 or V034; else 0.
    pub field_blanking: u32,
    /// The exposure in rows, or the longest that automatic exposure may choose. 0 if unknown.
    pub exposure_rows: u32,
    /// In snapshot and slave mode, the time between two triggers, if a frame rate was chosen.
    pub trigger_period: Option<Duration>,
}

impl Timing {
    /// The time of a row with its blanking.
    pub fn row_time(&self) -> Duration {
        self.time_of(self.row_clocks.into())
    }

    /// The time of a frame with its blanking.
    pub fn frame_time(&self) -> Duration {
        self.time_of(self.frame_clocks)
    }

    /// The time from one frame to the next: the trigger's period, or else the frame's time.
    pub fn period(&self) -> Duration {
        self.trigger_period.unwrap_or(self.frame_time())
    }

    /// Frames a second.
    pub fn frame_rate(&self) -> f64 {
        let free_running = f64::from(self.master_hz) / self.frame_clocks as f64;
        self.trigger_period.map_or(free_running, |period| 1.0 / period.as_secs_f64())
    }

    fn time_of(&self, clocks: u64) -> Duration {
        Duration::from_secs_f64(clocks as f64 / f64::from(self.master_hz))
    }
}
