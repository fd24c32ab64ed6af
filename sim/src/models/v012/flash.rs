//! The FLASH pin (R0x23, and "Flash Strobe"), timed to whole rows from the text alone.

use super::config::{Config, LEAD_ROWS};
use crate::models::registers::Registers;

pub(super) const FLASH_CONTROL: u16 = 0x23;
/// The LED's bit and the xenon flash's in R0x23, and in R0xC8, where they are the same bits.
pub(super) const ENABLES: [(u32, u32); 2] = [(8, 2), (13, 7)];

#[derive(Default)]
pub(super) struct Flash {
    /// Frame starts since it was enabled.
    frames: u32,
    /// Pixel periods that are left of a xenon pulse.
    pulse: u32,
}

impl Flash {
    pub(super) fn start_frame(&mut self, registers: &Registers) {
        let is_on = ENABLES.iter().any(|&(bit, _)| registers.bit(FLASH_CONTROL, bit));
        self.frames = if is_on { self.frames.saturating_add(1) } else { 0 };
    }

    /// For how many of its `periods` the pin is high in this row of the frame, from the row's start.
    pub(super) fn high_for(
        &mut self,
        row: u32,
        periods: u32,
        config: &Config,
        registers: &Registers,
    ) -> u32 {
        let bit = |bit| registers.bit(FLASH_CONTROL, bit);
        // Whether the frame that is read out after so many more frame starts is lit.
        let first = 2 + registers.field(FLASH_CONTROL, 12, 11);
        let is_lit = |later: u32| {
            self.frames > 0
                && (self.frames + later == first || (self.frames + later > first && bit(9)))
        };
        // Rows since the first row of this frame, and of the next, was reset.
        let (height, rows) = (config.geometry.rows.lines(), config.frame_rows());
        let since_reset =
            |later: u32| (row + config.shutter_rows).checked_sub(LEAD_ROWS + later * rows);
        let lit = [0, 1].into_iter().filter(|&later| is_lit(later)).filter_map(since_reset);
        let (readout_end, mut led) = (height + config.shutter_rows, false);
        for since in lit.collect::<Vec<_>>() {
            led |= bit(8) && since < readout_end;
            if bit(13) && since == if bit(10) { height } else { readout_end } {
                self.pulse = 1024 * registers.field(FLASH_CONTROL, 7, 0);
            }
        }
        let pulse = self.pulse.min(periods);
        self.pulse -= pulse;
        if led { periods } else { pulse }
    }
}
