//! What the registers of an MT9V022, V032 or V034 ask for.
//!
//! The readout works from a copy made at frame start, which is what shadowing means.

use mt9v_sensors::{Part, Scan, Sensor, Signals, Trigger};

use super::serializer::Serializer;
use super::tone::Tone;
use crate::models::registers::Registers;

/// The default window's corner, where the image lies.
const CORNER: (i32, i32) = (1, 4);

/// The rows from frame start to FRAME_VALID, which are the least vertical blanking.
pub(super) const LEAD_ROWS: u32 = 4;

/// What a reset does not change.
#[derive(Clone, Copy)]
pub(super) struct Build {
    pub(super) sensor: Part,
    /// The bus address while S_CTRL_ADR0 is low.
    pub(super) address: u8,
    /// The serial bits a step that the far end takes.
    pub(super) wire_bits: u8,
    /// Too short a vertical blanking spoils the picture.
    pub(super) dark_rows: bool,
    /// LED_OUT is wired.
    pub(super) has_led: bool,
}

/// One direction of the window.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    start: i32,
    size: u32,
    flipped: bool,
    pub(super) bin: u32,
    /// Optically black lines that are shown before the window.
    pub(super) dark: u32,
}

impl Axis {
    /// Lines after binning, less the dark ones.
    pub(super) fn lines(self) -> u32 {
        self.size / self.bin
    }

    /// The lines of the image that are binned into output line `index`.
    pub(super) fn sources(self, index: u32) -> impl Iterator<Item = i32> {
        (index * self.bin..(index + 1) * self.bin).map(move |offset| self.source(offset))
    }

    /// The window's lines in the order of readout.
    pub(super) fn all_sources(self) -> impl Iterator<Item = i32> {
        (0..self.size).map(move |offset| self.source(offset))
    }

    /// A flip reads from start + size down to start + 1 (MT9V032 Table 8, R0x0D).
    #[inline]
    fn source(self, offset: u32) -> i32 {
        self.start + (if self.flipped { self.size - offset } else { offset }) as i32
    }
}

/// The MT9V034's context A, which is all that the others have, and its context B (Table 7).
struct Context {
    /// Column start, row start, height, width, horizontal and vertical blanking follow from here.
    geometry: u16,
    read_mode: u16,
    /// The first knee; the second, their control and the whole exposure follow.
    knees: u16,
    fine_shutter: u16,
    aec_bit: u32,
}

const A: Context =
    Context { geometry: 0x01, read_mode: 0x0D, knees: 0x08, fine_shutter: 0xD5, aec_bit: 0 };
const B: Context =
    Context { geometry: 0xC9, read_mode: 0x0E, knees: 0xCF, fine_shutter: 0xD8, aec_bit: 8 };

impl Context {
    /// The blank rows that a valid picture needs: the exposure after the first knee, and seven.
    fn least_blanking(&self, registers: &Registers, exposure: u32) -> u32 {
        let control = self.knees + 2;
        let [t2, t3] = [0, 4].map(|low| exposure >> registers.field(control, low + 3, low));
        let by_hand = exposure.saturating_sub(registers.field(self.knees, 14, 0));
        7 + if registers.bit(control, 8) { t2 + t3 } else { by_hand }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Config {
    pub(super) columns: Axis,
    pub(super) rows: Axis,
    /// Master clocks; longer than programmed where the row would be too short for the ADCs.
    pub(super) horizontal_blanking: u32,
    pub(super) vertical_blanking: u32,
    pub(super) field_blanking: u32,
    /// The fixed exposure, or the longest automatic one.
    pub(super) exposure_rows: u32,
    pub(super) exposure_clocks: u32,
    pub(super) automatic_exposure: bool,
    pub(super) scan: Scan,
    pub(super) trigger: Trigger,
    pub(super) signals: Signals,
    /// PIXCLK comes half a period later than the sheet says.
    pub(super) late_pixel_clock: bool,
    /// Every other row comes out black.
    pub(super) spoilt: bool,
    pub(super) dout_enabled: bool,
    pub(super) test_pattern: u16,
    pub(super) tone: Tone,
    pub(super) serializer: Serializer,
}

impl Config {
    pub(super) fn read(build: Build, registers: &Registers) -> Self {
        let (sensor, wire_bits) = (build.sensor.nearest(), build.wire_bits);
        let v034 = sensor == Sensor::Mt9v034;
        let context = if v034 && registers.bit(0x07, 15) { B } else { A };
        let geometry = |index, top| registers.field(context.geometry + index, top, 0);
        let bin = |low| [1, 2, 4, 1][registers.field(context.read_mode, low + 1, low) as usize];
        let shows = |bit| context.read_mode == A.read_mode && registers.bit(A.read_mode, bit);
        let dark = |bit, lines| if shows(bit) { lines } else { 0 };
        let columns = Axis {
            start: geometry(0, 9) as i32 - CORNER.0,
            size: geometry(3, 9),
            flipped: registers.bit(context.read_mode, 5),
            bin: bin(2),
            dark: dark(7, if v034 { 36 } else { 18 }),
        };
        let rows = Axis {
            start: geometry(1, 8) as i32 - CORNER.1,
            size: geometry(2, 8),
            flipped: registers.bit(context.read_mode, 4),
            bin: bin(0),
            dark: dark(6, if v034 { 3 } else { 4 }),
        };
        // The notes under Table 5 of each sheet.
        let (least_row, least_blanking) =
            if v034 { (704u32, 51 + 10 * columns.bin) } else { (660, 43) };
        let least_blanking = least_row.saturating_sub(columns.size).max(least_blanking);

        let horizontal_blanking = geometry(4, 9).max(least_blanking);
        let scan = match registers.field(0x07, 2, 0) {
            2 => Scan::Interlaced,
            3 => Scan::SingleField,
            _ => Scan::Progressive,
        };
        let trigger = match (registers.bit(0x07, 3), registers.bit(0x07, 4), registers.bit(0x07, 8))
        {
            (false, ..) => Trigger::Slave,
            (true, true, _) => Trigger::Snapshot,
            (true, false, true) => Trigger::Master,
            (true, false, false) => Trigger::Sequential,
        };
        let blanking_top_bit = if scan == Scan::Progressive { 14 } else { 8 };
        let vertical_blanking = geometry(5, blanking_top_bit).max(LEAD_ROWS);

        let automatic = registers.bit(0xAF, context.aec_bit);
        let limit = registers.field(if v034 { 0xAD } else { 0xBD }, 14, 0);
        let exposure_rows = match automatic {
            true => limit,
            false => registers.field(context.knees + 3, 14, 0),
        };
        // "Total Integration". Table 5's two rows have the overhead in them already.
        let exposure_clocks = match (v034, trigger) {
            (true, _) => registers.field(context.fine_shutter, 10, 0),
            (false, Trigger::Master) => 0,
            (false, _) => columns.size + horizontal_blanking - 255,
        };
        let stretches = trigger == Trigger::Master && !automatic;
        let stretch = if stretches { (exposure_rows + 2).saturating_sub(rows.lines()) } else { 0 };
        let is_short =
            vertical_blanking.max(stretch) < context.least_blanking(registers, exposure_rows);
        Self {
            columns,
            rows,
            horizontal_blanking,
            vertical_blanking,
            field_blanking: registers.field(0xBF, 7, 0).max(1),
            exposure_rows,
            exposure_clocks,
            automatic_exposure: automatic,
            scan,
            trigger,
            // Both second-hand, from drivers that run on the chip.
            late_pixel_clock: v034 && columns.bin > 1,
            spoilt: build.dark_rows && v034 && trigger != Trigger::Slave && is_short,
            signals: signals(registers, if v034 { 0x72 } else { 0x74 }),
            dout_enabled: registers.bit(0x07, 7),
            test_pattern: registers.get(0x7F),
            tone: Tone::read(registers, v034, context.aec_bit, columns),
            serializer: Serializer::read(sensor, registers, wire_bits),
        }
    }

    pub(super) fn row_clocks(&self) -> u32 {
        self.columns.size + self.horizontal_blanking
    }

    /// The rows from one frame start to the next, unless the exposure adds to them.
    pub(super) fn frame_rows(&self) -> u32 {
        self.rows.lines() / if self.scan == Scan::SingleField { 2 } else { 1 }
            + self.vertical_blanking
    }

    /// What the test generator puts in place of a pixel, if it is on (R0x7F). The sheets do not
    /// give the shades' values: here they rise by one a line.
    #[inline]
    pub(super) fn test_sample(&self, x: i32, y: i32) -> Option<u16> {
        let set = |bit: u32| self.test_pattern >> bit & 1 != 0;
        let value = match self.test_pattern >> 11 & 3 {
            _ if !set(13) => return None,
            _ if set(10) && set(14) && (x + CORNER.0) % 2 == 0 => !self.test_pattern,
            _ if set(10) => self.test_pattern,
            1 => x as u16,
            2 => y as u16,
            3 => (x + y) as u16,
            _ => return None,
        };
        Some(value & 0x3FF)
    }
}

fn signals(registers: &Registers, register: u16) -> Signals {
    let bit = |bit| registers.bit(register, bit);
    Signals {
        invert_line_valid: bit(0),
        invert_frame_valid: bit(1),
        line_valid: crate::models::pins::line_valid_form(bit(3), bit(2)),
        invert_pixel_clock: bit(4),
    }
}
