//! What the signal path does to a sample, where the light shows in the pixels.
//!
//! An image is what the sensor gives with its default black level, so only a change of that shows.

use super::config::Axis;
use crate::models::registers::Registers;

const WHITE: i32 = 1023;
const DEFAULT_ROW_NOISE_LEVEL: i32 = 42;
/// How many 12-bit codes become one, and for how many of them (unconfirmed: it is a lost figure).
const COMPANDING: [(i32, i32); 4] = [(1, 256), (2, 256), (4, 1536), (8, 2048)];

#[derive(Clone, Copy)]
pub(super) struct Tone {
    offset: i32,
    compands: bool,
    /// Each tile's gain in quarters, and the six edges of their columns and of their rows.
    gains: [i32; 25],
    edges: [[u32; 6]; 2],
}

impl Tone {
    /// `shift` is 8 in context B.
    pub(super) fn read(registers: &Registers, is_v034: bool, shift: u32, columns: Axis) -> Self {
        // At a gain of 1, a step of R0x48 is half a step of a sample. Row noise correction takes
        // the dark pixels' level out again, and adds its own.
        let by_hand = registers.bit(0x47, 0).then(|| i32::from(registers.get(0x48) as i8) / 2);
        let (corrects, level) = if is_v034 { (shift, 0x71) } else { (5, 0x72) };
        let offset = match registers.bit(0x70, corrects) {
            true => registers.field(level, 9, 0) as i32 - DEFAULT_ROW_NOISE_LEVEL,
            false => by_hand.unwrap_or(0),
        };
        let halves = if is_v034 && columns.bin == 4 { 2 } else { 1 };
        let edges = |first: u16, parts: u32| {
            std::array::from_fn(|edge| registers.field(first + edge as u16, 9, 0) / parts)
        };
        Self {
            offset,
            compands: registers.bit(0x1C, shift),
            gains: std::array::from_fn(|tile| {
                registers.field(0x80 + tile as u16, shift + 3, shift) as i32
            }),
            edges: [edges(0x99, halves), edges(0x9F, 1)],
        }
    }

    /// The pixel that is put out at this place.
    pub(super) fn apply(&self, sample: u16, column: u32, row: u32) -> u16 {
        let mut value = i32::from(sample);
        if self.compands {
            let mut left = 4 * value;
            let part = |(step, codes): (i32, i32)| {
                let taken = left.min(codes);
                left -= taken;
                taken / step
            };
            value = COMPANDING.map(part).iter().sum();
        }
        let tile =
            |edges: [u32; 6], line| edges.windows(2).position(|it| (it[0]..it[1]).contains(&line));
        let tile = tile(self.edges[0], column).zip(tile(self.edges[1], row));
        let gain = tile.map_or(4, |(x, y)| self.gains[5 * y + x]);
        ((value + self.offset) * gain / 4).clamp(0, WHITE) as u16
    }
}
