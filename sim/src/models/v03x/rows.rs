//! One row on the pins (MT9V034 Figure 8 and Table 4).
//!
//! ```text
//! FRAME_VALID ____/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\____
//! LINE_VALID  _________/‾‾‾‾‾‾‾‾\_________/‾‾‾‾‾‾‾‾\__________
//!                 | P1 |   A    | P2 | P1 |   A    | P2  |
//! LVDS           0    1  pixels  2       1  pixels  2     3
//! ```

use super::config::Config;
use super::serializer::Word;
use crate::models::array::Array;
use crate::models::pins::Outputs;
use crate::models::pins::line_valid;
use crate::models::tape::Tape;

/// P2, in master clocks.
pub(super) const FRAME_END_BLANKING: u32 = 23;

/// Two binned rows that differ by this much give the darker one, not their mean.
const ROW_BIN_THRESHOLD: u16 = 200;

/// What fills a row time.
#[derive(Clone, Copy)]
pub(super) enum Row {
    /// `opens` is set on the last one before a frame.
    Blank {
        opens: bool,
    },
    Dark,
    Active(u32),
}

impl Config {
    /// The pins during one pixel period.
    #[inline]
    pub(super) fn pins(&self, in_frame: bool, in_row: bool, word: Word) -> Outputs {
        let signals = self.signals;
        Outputs {
            frame_valid: in_frame != signals.invert_frame_valid,
            line_valid: line_valid(signals.line_valid, in_frame, in_row)
                != signals.invert_line_valid,
            dout: match word {
                Word::Pixel(pixel) if self.dout_enabled => pixel,
                _ => 0,
            },
            serial: self.serializer.wire(word, in_frame, in_row && in_frame),
            shift_clock: self.serializer.sends_clock(),
            in_picture: in_row && in_frame,
            ..Outputs::OFF
        }
    }

    /// Lays down a row that lasts `periods` pixel periods.
    pub(super) fn lay_row(&self, row: Row, periods: u32, tape: &mut Tape, array: &Array) {
        let dark = self.columns.dark;
        let width = dark + self.columns.lines();
        let lead = (self.horizontal_blanking - FRAME_END_BLANKING) / self.columns.bin;
        let lead = lead.saturating_sub(dark).max(1);
        let tail = periods.saturating_sub(lead + width).max(3);

        if let Row::Blank { opens } = row {
            let outside = |word| self.pins(false, false, word);
            let ending = [Word::Guard, Word::FrameStart, Word::Guard];
            tape.hold(outside(Word::Blank), lead);
            tape.hold(self.pins(false, true, Word::Blank), width);
            tape.hold(outside(Word::Blank), tail - 3);
            tape.lay(
                ending.into_iter().map(|word| outside(if opens { word } else { Word::Blank })),
            );
            return;
        }
        let between = |word| self.pins(true, false, word);
        let pixel = |value| self.pins(true, true, Word::Pixel(value));
        tape.hold(between(Word::Blank), lead - 1);
        tape.hold(between(Word::RowStart), 1);
        if let Row::Active(index) = row
            && !(self.spoilt && index % 2 == 0)
        {
            tape.hold(pixel(0), dark);
            let mut pixels = self.pixels(index, array);
            if array.shows_light() {
                (0..).zip(&mut pixels).for_each(|(x, it)| *it = self.tone.apply(*it, x, index));
            }
            tape.lay(pixels.into_iter().map(pixel));
        } else {
            tape.hold(pixel(0), width);
        }
        tape.hold(between(Word::RowEnd), 1);
        tape.hold(between(Word::Blank), tail - 1);
    }

    /// An output row. Rows are binned in pairs before the ADCs, and columns after them.
    fn pixels(&self, index: u32, array: &Array) -> Vec<u16> {
        let read = |y: i32| -> Vec<u16> {
            let sample = |x| self.test_sample(x, y).unwrap_or_else(|| array.sample(x, y));
            self.columns.all_sources().map(sample).collect()
        };
        let mut rows: Vec<_> = self.rows.sources(index).map(read).collect();
        while rows.len() > 1 {
            rows = rows.chunks(2).map(|pair| bin_rows(&pair[0], &pair[1])).collect();
        }
        let row = rows.swap_remove(0);
        match self.columns.bin as usize {
            1 => row,
            bin => row.chunks_exact(bin).map(|run| run.iter().sum::<u16>() / bin as u16).collect(),
        }
    }
}

fn bin_rows(upper: &[u16], lower: &[u16]) -> Vec<u16> {
    let bin = |(&a, &b): (&u16, &u16)| {
        if a.abs_diff(b) < ROW_BIN_THRESHOLD { (a + b) / 2 } else { a.min(b) }
    };
    upper.iter().zip(lower).map(bin).collect()
}
