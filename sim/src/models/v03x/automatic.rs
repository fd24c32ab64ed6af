//! Automatic exposure and gain ("Automatic Gain Control and Automatic Exposure Control").
//!
//! The datasheets give the registers, and not the arithmetic. Here a frame's bin is the weighted
//! mean of its pixels, in 64ths of white. The exposure times the gain is then scaled by the desired
//! bin over that bin, and the gain rises only when the exposure is at its limit.

use super::config::{Axis, Config};
use crate::Image;
use crate::image::WHITE;
use crate::models::registers::Registers;

const UNITY: u32 = 16;

const DESIRED_BIN: u16 = 0xA5;
const PIXEL_COUNT: u16 = 0xB0;
const GAIN_OUTPUT: u16 = 0xBA;
const ROWS_OUTPUT: u16 = 0xBB;
const CURRENT_BIN: u16 = 0xBC;
const FIRST_TILE: u16 = 0x80;
/// The first of the six edges of the tiles' columns, and of their rows.
const TILE_EDGES: [u16; 2] = [0x99, 0x9F];

/// How a frame was exposed.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) rows: u32,
    /// In sixteenths.
    pub(super) gain: u32,
    /// Against its image.
    pub(super) brightness: f64,
}

pub(super) struct Automatic {
    is_v034: bool,
    pub(super) rows: u32,
    /// In sixteenths.
    pub(super) gain: u32,
    /// The frame that is being read out, and its bin with a fraction.
    measured: Option<(Reading, f64)>,
    /// Frames since the exposure and the gain were last updated.
    skipped: [u32; 2],
}

impl Automatic {
    /// As R0xBA and R0xBB power up.
    pub(super) fn new(is_v034: bool) -> Self {
        Self { is_v034, rows: 200, gain: UNITY, measured: None, skipped: [0; 2] }
    }

    /// The frame that was measured has been abandoned.
    pub(super) fn forget(&mut self) {
        self.measured = None;
    }

    /// Applies the limits, and shows the result in the status registers.
    pub(super) fn keep_within(&mut self, longest: u32, registers: &mut Registers) {
        let shortest = if self.is_v034 { registers.field(0xAC, 14, 0) } else { 1 };
        let most_gain = registers.field(if self.is_v034 { 0xAB } else { 0x36 }, 6, 0);
        self.rows = self.rows.max(shortest).min(longest).clamp(1, 0x7FFF);
        self.gain = self.gain.min(most_gain).max(UNITY);
        registers.set(ROWS_OUTPUT, self.rows as u16);
        registers.set(GAIN_OUTPUT, self.gain as u16);
    }

    /// Takes about as many of the window's pixels as R0xB0 says, each with its tile's weight.
    pub(super) fn measure(
        &mut self,
        reading: Reading,
        scene: &Image,
        config: &Config,
        registers: &Registers,
    ) {
        let area = config.columns.all_sources().count() * config.rows.all_sources().count();
        let stride = (area / usize::from(registers.get(PIXEL_COUNT).max(1))).isqrt().max(1);
        // The tiles' edges count the lines that are put out.
        let tiled = |axis: Axis, first: u16| -> Vec<_> {
            let edge = |tile| u32::from(registers.get(first + tile)) * axis.bin;
            let tile = |line| (0..5).find(|&tile| (edge(tile)..edge(tile + 1)).contains(&line));
            let lines = axis.all_sources().zip(0..).step_by(stride);
            lines.filter_map(|(source, line)| Some((source, tile(line)?))).collect()
        };
        let columns = tiled(config.columns, TILE_EDGES[0]);
        let (mut sum, mut weights) = (0.0, 0.0);
        for (y, tile_row) in tiled(config.rows, TILE_EDGES[1]) {
            let weight =
                |column| f64::from(registers.field(FIRST_TILE + 5 * tile_row + column, 7, 4));
            let row_weights = [0, 1, 2, 3, 4].map(weight);
            for &(x, tile_column) in &columns {
                let weight = row_weights[usize::from(tile_column)];
                sum +=
                    weight * (f64::from(scene.grey(x, y)) * reading.brightness).min(WHITE.into());
                weights += weight;
            }
        }
        self.measured = (weights > 0.0).then(|| (reading, sum / weights / 16.0));
    }

    /// Frame start: acts on the frame before. A new gain is this frame's, and a new exposure the
    /// next one's. Of the two, those that are not automatic are given.
    pub(super) fn adapt(
        &mut self,
        fixed_rows: Option<u32>,
        fixed_gain: Option<u32>,
        longest: u32,
        registers: &mut Registers,
    ) {
        let Some((reading, bin)) = self.measured.take() else { return };
        registers.set(CURRENT_BIN, bin as u16);
        let desired = registers.get(DESIRED_BIN).min(63);
        let error =
            if bin as u16 == desired { 1.0 } else { (f64::from(desired) + 0.5) / bin.max(0.5) };
        let wanted = f64::from(reading.rows * reading.gain) * error;

        let gain_filter = if self.is_v034 { 0xAA } else { 0xAB };
        let [rows_are_due, gain_is_due] = [(0, 0xA6), (1, 0xA9)].map(|(which, skip)| {
            let is_due = self.skipped[which] >= registers.field(skip, 3, 0);
            self.skipped[which] = if is_due { 0 } else { self.skipped[which] + 1 };
            is_due
        });
        if fixed_rows.is_none() && rows_are_due {
            let rows = wanted / f64::from(fixed_gain.unwrap_or(UNITY).max(1));
            self.rows = filtered(self.rows, rows, registers.field(0xA8, 1, 0));
        }
        if fixed_gain.is_none() && gain_is_due {
            let gain = wanted / f64::from(fixed_rows.unwrap_or(longest).max(1));
            self.gain = filtered(self.gain, gain, registers.field(gain_filter, 1, 0));
        }
        self.keep_within(longest, registers);
    }
}

/// The low-pass filters: a step of more than a quarter is taken whole, and of a smaller one only a
/// half or a quarter.
fn filtered(current: u32, wanted: f64, filter: u32) -> u32 {
    let wanted = wanted.round() as u32;
    let step = wanted.abs_diff(current);
    let step = if step > current / 4 { step } else { step.div_ceil(1 << filter) };
    if wanted > current { current + step } else { current - step }
}
