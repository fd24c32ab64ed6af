//! What differs between the members of the family.

use std::any::Any;

use crate::{Factor, Part};

/// One member's register map and limits. Its description holds this.
pub(crate) struct V03x {
    /// Registers.
    pub(crate) polarity: u16,
    pub(crate) longest_auto_exposure: u16,
    pub(crate) monitor_mode: u16,
    /// Bits of R0x0F.
    pub(crate) hdr: u16,
    pub(crate) colour: u16,
    /// Bits of R0x70.
    pub(crate) noise_correction: u16,
    /// Reserved registers, and the values that the datasheet asks for.
    pub(crate) recommended: &'static [(u16, u16)],
    /// In master clocks: the note under Table 5.
    pub(crate) shortest_row: u32,
    /// The least horizontal blanking, with column binning of 1, 2 and 4.
    pub(crate) least_blanking: [u32; 3],
    pub(crate) most_vertical_blanking: u32,
    pub(crate) dark_columns: u32,
    pub(crate) dark_rows: u32,
    /// A register adds clocks to the exposure's rows; otherwise a fixed overhead does.
    pub(crate) has_fine_shutter: bool,
    /// With column binning by 4, the tiles' edges count half pixels.
    pub(crate) doubles_binned_tiles: bool,
    /// The exposure after the first knee must fit into the vertical blanking.
    pub(crate) blanking_holds_knees: bool,
    /// With column binning, the other pins are steady at PIXCLK's other edge.
    pub(crate) binning_shifts_pixel_clock: bool,
    /// R0xB3\[4\] turns the serial pair off.
    pub(crate) can_stop_lvds_driver: bool,
}

impl V03x {
    pub(super) fn of(part: Part) -> &'static Self {
        let family: &dyn Any = part.0.family;
        family.downcast_ref().expect("a family is only asked about its own members")
    }

    /// The clocks by which an exposure outlasts its rows (MT9V032, "Total Integration").
    pub(super) fn exposure_overhead(&self, row_clocks: u32) -> u32 {
        if self.has_fine_shutter { 0 } else { row_clocks - 255 }
    }

    /// The least horizontal blanking for a window of this width.
    pub(super) fn least_blanking(&self, width: u32, column_binning: Factor) -> u32 {
        self.least_blanking[column_binning as usize].max(self.shortest_row.saturating_sub(width))
    }
}
