//! What the MT9V012's registers ask for (its Table 6), copied at frame start.

use mt9v_sensors::LineValid;

use crate::models::pins;
use crate::models::registers::Registers;
use crate::models::tape::PixelClock;

/// Where the image lies: the sheet's VGA window starts at column 38, row 18.
const CORNER: (i32, i32) = (38, 18);
/// The rows from frame start to FRAME_VALID.
pub(super) const LEAD_ROWS: u32 = 6;
const BORDER: u32 = 4;
/// With the default dark columns and sampling time.
const LEAST_HORIZONTAL_BLANKING: u32 = 132;

/// One direction of the window.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Axis {
    start: i32,
    size: u32,
    mirrored: bool,
    skip: u32,
    /// Lines shown on each side of the window.
    border: u32,
}

impl Axis {
    pub(super) fn lines(self) -> u32 {
        self.size / self.skip + 2 * self.border
    }

    /// Skipping reads two lines and passes over the next, which keeps the Bayer order. A mirror
    /// reads from start + size down.
    fn source(self, index: u32) -> i32 {
        let index = index as i32 - self.border as i32;
        let offset = (index & !1) * self.skip as i32 + (index & 1);
        self.start + if self.mirrored { self.size as i32 - offset } else { offset }
    }
}

/// The settings whose change spoils a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Geometry {
    pub(super) columns: Axis,
    pub(super) rows: Axis,
    pub(super) horizontal_blanking: u32,
    zoom: u32,
    /// Master clocks a pixel.
    pixel_steps: u32,
}

impl Geometry {
    /// The place in the image of an output pixel. Zoom holds each pixel, and adds black rows.
    pub(super) fn source(&self, column: u32, row: u32) -> Option<(i32, i32)> {
        let place = (self.columns.source(column / self.zoom), self.rows.source(row / self.zoom));
        row.is_multiple_of(self.zoom).then_some(place)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Config {
    pub(super) geometry: Geometry,
    vertical_blanking: u32,
    pub(super) shutter_rows: u32,
    pub(super) extra_delay: u32,
    shutter_delay: u32,
    /// Of the first green, as a factor.
    pub(super) green_gain: f64,
    /// For each place in the Bayer cell: its gain against the first green's and against its own at
    /// power-up, and how far its black level is from the default.
    tints: [(f64, f64); 4],
}

impl Config {
    pub(super) fn read(registers: &Registers) -> Self {
        let by_context = |select, a, b| if registers.bit(0xC8, select) { b } else { a };
        let mode = |bit| registers.bit(0x20, bit);
        let (border, hidden_border) = match (mode(8), mode(9)) {
            (false, _) => (0, 0),
            (true, false) => (0, 2 * BORDER),
            (true, true) => (BORDER, 0),
        };
        // Each row bit of the read mode is followed by its column bit.
        let axis = |start: i32, size, column: u32| Axis {
            start,
            size,
            mirrored: mode(column),
            skip: match (mode(4 + column), registers.bit(by_context(3, 0x21, 0x20), 2 + column)) {
                (true, _) => 4,
                (false, true) => 2,
                (false, false) => 1,
            },
            border,
        };
        let field = |register, top| registers.field(register, top, 0);
        let horizontal_blanking = field(by_context(0, 0x07, 0x05), 10);
        let vertical_blanking = field(by_context(1, 0x08, 0x06), 14);
        let gain = |register| {
            f64::from(field(register, 6) << registers.field(register, 11, 7).count_ones()) / 32.0
        };
        // Row noise correction takes the dark pixels' level out again, and adds its own.
        let offset = |register| match (registers.bit(0x30, 10), registers.bit(0x60, 0)) {
            (true, _) => f64::from(field(0x30, 9)) - 42.0,
            (false, true) => f64::from((registers.get(register) << 7) as i16 >> 7),
            (false, false) => 0.0,
        };
        let tint = |(colour, usual): (u16, f64)| {
            (gain(0x2B + colour) / gain(0x2B) / usual, offset(0x61 + colour))
        };
        Self {
            tints: [(0, 1.0), (2, 1.0), (1, 2.0), (3, 1.0)].map(tint),
            geometry: Geometry {
                columns: axis(field(0x02, 9) as i32 - CORNER.0, field(0x04, 9), 1),
                rows: axis(field(0x01, 8) as i32 - CORNER.1, field(0x03, 8), 0),
                horizontal_blanking: horizontal_blanking.max(LEAST_HORIZONTAL_BLANKING)
                    + hidden_border,
                zoom: [1, 2, 4, 2][registers.field(0x20, 7, 6) as usize],
                pixel_steps: 2 * field(0x0A, 2).max(1),
            },
            vertical_blanking: vertical_blanking.max(LEAD_ROWS + 1) + hidden_border,
            shutter_rows: field(0x09, 15),
            extra_delay: field(0x0B, 13),
            shutter_delay: field(0x0C, 10),
            green_gain: gain(0x2B),
        }
    }

    /// A sample with its colour's gain and black level.
    pub(super) fn tint(&self, sample: u16, x: i32, y: i32) -> u16 {
        let (gain, offset) = self.tints[(2 * (y & 1) + (x & 1)) as usize];
        (f64::from(sample) * gain + offset).min(1023.0) as u16
    }

    pub(super) fn row_steps(&self) -> u32 {
        let Geometry { columns, horizontal_blanking, pixel_steps, .. } = self.geometry;
        (columns.lines() + horizontal_blanking) * pixel_steps
    }

    /// "Integration Time".
    pub(super) fn integration_steps(&self) -> u64 {
        let lost = 182 + self.shutter_delay * self.geometry.pixel_steps / 2;
        (u64::from(self.shutter_rows) * u64::from(self.row_steps())).saturating_sub(lost.into())
    }

    /// A long integration stretches the frame (Table 4).
    pub(super) fn frame_rows(&self) -> u32 {
        (self.geometry.rows.lines() + self.vertical_blanking).max(self.shutter_rows)
    }

    /// The clock's delay and polarity do not wait for a frame start.
    pub(super) fn pixel_clock(&self, registers: &Registers, driven: bool) -> PixelClock {
        let (delay, inverted) = (registers.field(0x0A, 7, 4), registers.bit(0x0A, 8));
        PixelClock { steps: self.geometry.pixel_steps, delay, inverted, driven }
    }
}

pub(super) fn line_valid_form(registers: &Registers) -> LineValid {
    pins::line_valid_form(registers.bit(0x20, 14), registers.bit(0x20, 15))
}
