//! What an MT9V022, V032 or V034 sends, from its registers.

use super::map::*;
use super::member::V03x;
use crate::family::State;
use crate::{Bayer, Factor, LineValid, Link, Output, PixelFormat, Scan, Signals, Size};
use crate::{Timing, Trigger, Window};

/// What it sends in context A, or with `b` in context B.
pub(super) fn of_context(state: &State, link: Link, master_hz: u32, b: bool) -> Output {
    let (bank, other) = if b { (Bank::B, Bank::A) } else { (Bank::A, Bank::B) };
    let frame = Readout::new(state, &bank);
    let serial = link.wire().is_serial();
    let (size, second_field) = frame.sizes();
    let (column, row) = frame.start;
    Output {
        size,
        second_field,
        other_context: super::has_two_contexts(state)
            .then(|| Readout::new(state, &other).sizes().0),
        format: match (frame.mosaic(), link.wire().pixel_bits() == 8) {
            (None, true) => PixelFormat::Gray8,
            (None, false) => PixelFormat::Gray10,
            (Some(order), true) => PixelFormat::Bayer8(order),
            (Some(order), false) => PixelFormat::Bayer10(order),
        },
        bus_format: None,
        signals: if serial { Signals::default() } else { frame.signals() },
        window: Window {
            x: column.saturating_sub(CORNER.0),
            y: row.saturating_sub(CORNER.1),
            size: frame.window,
        },
        corner: (column as i32 - CORNER.0 as i32, row as i32 - CORNER.1 as i32),
        flip_rows: frame.is_set(ROW_FLIP),
        flip_columns: frame.is_set(COLUMN_FLIP),
        row_binning: frame.row_binning,
        column_binning: frame.column_binning,
        zoom: Factor::One,
        repeat: if serial { frame.column_binning } else { Factor::One },
        scan: frame.scan,
        standard: None,
        trigger: trigger(state),
        test_pattern: state.is_set(TEST_PATTERN, TEST_ENABLE),
        timing: frame.timing(master_hz, serial),
    }
}

pub(super) fn trigger(state: &State) -> Trigger {
    let is_set = |mask| state.is_set(CHIP_CONTROL, mask);
    match (is_set(MASTER_MODE), is_set(SNAPSHOT_MODE), is_set(SIMULTANEOUS)) {
        (false, ..) => Trigger::Slave,
        (true, true, _) => Trigger::Snapshot,
        (true, false, false) => Trigger::Sequential,
        (true, false, true) => Trigger::Master,
    }
}

/// Where the first knee of high dynamic range lies.
#[derive(Clone, Copy)]
pub(super) enum Knees {
    /// The second and the third part of the exposure are the whole, halved so many times.
    Ratios(u32, u32),
    /// After so many rows.
    After(u32),
}

impl Knees {
    pub(super) fn of(state: &State, bank: &Bank) -> Self {
        // Until it has knees of its own, context B is due to get A's.
        let own =
            |of: fn(&Bank) -> u16| of(if state.was_written(of(bank)) { bank } else { &Bank::A });
        let control = own(|bank| bank.knee_control);
        match state.is_set(control, AUTOMATIC_KNEES) {
            true => Self::Ratios(state.field(control, T2_RATIO), state.field(control, T3_RATIO)),
            false => Self::After(state.field(own(|bank| bank.first_knee), 0x7FFF)),
        }
    }

    /// The vertical blanking that an MT9V034 needs for a valid picture. Second-hand: the exposure
    /// after the first knee must fit into it, with seven rows to spare.
    pub(super) fn least_blanking(self, exposure: u32) -> u32 {
        7 + match self {
            Self::Ratios(second, third) => (exposure >> second) + (exposure >> third),
            Self::After(rows) => exposure.saturating_sub(rows),
        }
    }
}

/// How one context reads the array.
pub(super) struct Readout<'a> {
    state: &'a State,
    bank: &'a Bank,
    member: &'static V03x,
    pub(super) start: (u32, u32),
    pub(super) window: Size,
    row_binning: Factor,
    pub(super) column_binning: Factor,
    pub(super) scan: Scan,
}

impl<'a> Readout<'a> {
    pub(super) fn new(state: &'a State, bank: &'a Bank) -> Self {
        let binning = |mask| Factor::ALL[state.field(bank.read_mode, mask).min(2) as usize];
        Self {
            state,
            bank,
            member: V03x::of(state.sensor),
            start: (state.field(bank.column_start, 0x3FF), state.field(bank.row_start, 0x1FF)),
            window: Size::new(state.field(bank.width, 0x3FF), state.field(bank.height, 0x1FF)),
            row_binning: binning(ROW_BIN),
            column_binning: binning(COLUMN_BIN),
            scan: match state.field(CHIP_CONTROL, SCAN_MODE) {
                2 => Scan::Interlaced,
                3 => Scan::SingleField,
                _ => Scan::Progressive,
            },
        }
    }

    /// The context that the sensor is in.
    pub(super) fn current(state: &'a State) -> Self {
        Self::new(state, if super::is_in_context_b(state) { &Bank::B } else { &Bank::A })
    }

    pub(super) fn shifts_pixel_clock(&self) -> bool {
        self.member.binning_shifts_pixel_clock && self.column_binning != Factor::One
    }

    fn signals(&self) -> Signals {
        let is_set = |mask| self.state.is_set(self.member.polarity, mask);
        Signals {
            invert_frame_valid: is_set(INVERT_FRAME_VALID),
            invert_line_valid: is_set(INVERT_LINE_VALID),
            invert_pixel_clock: is_set(INVERT_PIXEL_CLOCK) != self.shifts_pixel_clock(),
            line_valid: LineValid::from_bits(is_set(CONTINUOUS_LINE_VALID), is_set(XOR_LINE_VALID)),
        }
    }

    fn is_set(&self, mask: u16) -> bool {
        self.state.is_set(self.bank.read_mode, mask)
    }

    /// The dark columns and rows that come before the picture. Only context A can show them.
    fn dark(&self) -> (u32, u32) {
        let shown = |mask, count| if self.bank.shift == 0 && self.is_set(mask) { count } else { 0 };
        (shown(DARK_COLUMNS, self.member.dark_columns), shown(DARK_ROWS, self.member.dark_rows))
    }

    pub(super) fn rows(&self) -> u32 {
        let rows = self.window.height / self.row_binning.get();
        if self.scan == Scan::SingleField { rows / 2 } else { rows }
    }

    pub(super) fn sizes(&self) -> (Size, Option<Size>) {
        let (dark_columns, dark_rows) = self.dark();
        let width = self.window.width / self.column_binning.get() + dark_columns;
        let of = |rows| Size::new(width, rows + dark_rows);
        match self.scan {
            Scan::Interlaced => (of(self.rows().div_ceil(2)), Some(of(self.rows() / 2))),
            _ => (of(self.rows()), None),
        }
    }

    /// Binning mixes the colours, and a field has only two of them: both count as grey.
    fn mosaic(&self) -> Option<Bayer> {
        let whole = (self.row_binning, self.column_binning) == (Factor::One, Factor::One);
        let colour = self.state.is_set(PIXEL_MODE, self.member.colour);
        // A flipped readout begins at start + size (MT9V032 Table 8).
        let column = self.start.0 + if self.is_set(COLUMN_FLIP) { self.window.width } else { 0 };
        let row = self.start.1 + if self.is_set(ROW_FLIP) { self.window.height } else { 0 };
        // Second-hand: the default corner is blue.
        let order = Bayer::Bggr.shifted(column + CORNER.0, row + CORNER.1 + self.dark().1);
        (colour && whole && self.scan == Scan::Progressive).then_some(order)
    }

    pub(super) fn is_automatic(&self) -> bool {
        self.state.is_set(AUTOMATIC, self.bank.auto_exposure())
            && trigger(self.state) != Trigger::Slave
    }

    /// The fixed exposure, or the longest automatic one.
    pub(super) fn exposure_rows(&self) -> u32 {
        let automatic = self.is_automatic();
        let register =
            if automatic { self.member.longest_auto_exposure } else { self.bank.shutter };
        self.state.field(register, 0x7FFF)
    }

    pub(super) fn vertical_blanking(&self) -> u32 {
        let rows = |mask| self.state.field(self.bank.vertical_blanking, mask);
        match self.scan {
            Scan::Progressive => rows(0x7FFF),
            Scan::SingleField => rows(INTERLACED_BLANKING),
            Scan::Interlaced => {
                rows(INTERLACED_BLANKING).max(self.state.field(FIELD_BLANKING, 0xFF) + 4)
            }
        }
    }

    /// The vertical blanking that the knees need, if there is less.
    pub(super) fn blanking_needed(&self) -> Option<u32> {
        let (knees, mode) = (Knees::of(self.state, self.bank), trigger(self.state));
        let least = |exposure| knees.least_blanking(exposure);
        let (exposure, blanking) = (self.exposure_rows(), self.vertical_blanking());
        let stretches = mode == Trigger::Master && !self.is_automatic();
        let stretched = if stretches { (exposure + 2).saturating_sub(self.rows()) } else { 0 };
        if !self.member.blanking_holds_knees
            || mode == Trigger::Slave
            || blanking.max(stretched) >= least(exposure)
        {
            return None;
        }
        // An exposure that was chosen to fill the frame grows with the blanking.
        let grows = exposure + 2 == self.rows() + blanking && exposure < DEFAULT_EXPOSURE;
        let exposure_with = |rows: u32| match grows {
            true => (exposure + rows - blanking).min(DEFAULT_EXPOSURE),
            false => exposure,
        };
        (blanking..).find(|&rows| rows >= least(exposure_with(rows)))
    }

    /// Tables 4 and 5.
    pub(super) fn timing(&self, master_hz: u32, serial: bool) -> Timing {
        let Self { state, bank, .. } = *self;
        let horizontal_blanking = state.field(bank.horizontal_blanking, 0x3FF);
        let (vertical_blanking, exposure_rows) = (self.vertical_blanking(), self.exposure_rows());
        let row_clocks = (self.window.width + horizontal_blanking).max(self.member.shortest_row);
        let fine = if self.member.has_fine_shutter { state.get(bank.fine_shutter) } else { 0 };
        let overhead = self.member.exposure_overhead(row_clocks);

        let clocks = |rows: u32| u64::from(rows) * u64::from(row_clocks);
        let readout = clocks(self.rows() + vertical_blanking);
        let frame = match trigger(state) {
            // What automatic exposure will choose depends on the light.
            Trigger::Master if self.is_automatic() => readout,
            Trigger::Master => readout.max(clocks(exposure_rows + 2) + u64::from(fine)),
            Trigger::Slave => readout + clocks(exposure_rows) + u64::from(fine),
            _ => readout + clocks(exposure_rows) + u64::from(fine) + u64::from(overhead),
        };
        Timing {
            master_hz,
            pixel_hz: if serial { master_hz } else { master_hz / self.column_binning.get() },
            row_clocks,
            frame_clocks: frame + 4,
            horizontal_blanking,
            vertical_blanking,
            field_blanking: match self.scan {
                Scan::Interlaced => state.field(FIELD_BLANKING, 0xFF),
                _ => 0,
            },
            exposure_rows,
            trigger_period: None,
        }
    }
}
