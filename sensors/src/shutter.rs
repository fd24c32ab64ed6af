//! How a sensor's exposure and gain follow from its registers.

use crate::program::Bits;

/// The registers that time a frame, with the values that the bring-up leaves in them. Where a
/// sensor has no such register, the mask is 0.
///
/// All times are in ticks of [`divider`](Self::divider) master clocks:
///
/// ```text
/// row      = max((width >> skip) + blanking + border, shortest_row)
/// exposure = (rows + extra_rows) * row + fine - overhead
/// lead     = lead_rows * row - width - early       from the exposure's end to the first pixel
/// ```
///
/// With no `lead_rows`, the width is no part of the lead. The formulas hold in the context that
/// the sensor starts in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shutter {
    /// Bit 0 turns LED_OUT off, and bit 1 inverts it.
    pub led_control: Bits,
    /// Set in context B.
    pub context: Bits,
    /// The gain in context A and in B, while it is not automatic.
    pub gain: [Bits; 2],
    /// A register that sets context A's gain too.
    pub common_gain: u16,
    /// How a gain's register is read.
    pub gain_form: GainForm,
    /// The frame that first has a gain which was written.
    pub gain_latency: GainLatency,
    /// Set while the gain is automatic, in context A and in B.
    pub automatic_gain: [Bits; 2],
    /// Set while the exposure is automatic.
    pub automatic_exposure: Bits,
    /// The register that holds the automatic gain of the frame being read out.
    pub gain_output: u16,
    /// The register that holds the automatic `rows` of the frame being exposed.
    pub rows_output: u16,
    /// The exposure's rows, while it is not automatic.
    pub rows: Bits,
    /// The exposure's ticks beyond its rows.
    pub fine: Bits,
    /// The window's columns.
    pub width: Bits,
    /// The horizontal blanking.
    pub blanking: Bits,
    /// The register that restarts a frame.
    pub restart: u16,
    /// Registers of which the formulas know only the first value.
    pub fixed: Vec<u16>,
    /// Master clocks in a tick.
    pub divider: u32,
    /// Skipping halves the width so many times.
    pub skip: u32,
    /// Columns that are read beside the window.
    pub border: u32,
    /// No row is shorter.
    pub shortest_row: u32,
    /// Rows by which the exposure outlasts its register.
    pub extra_rows: u32,
    /// Ticks by which it falls short of its rows.
    pub overhead: u32,
    /// Rows from the exposure's end to the end of the first row.
    pub lead_rows: u32,
    /// Ticks by which the lead falls short of that.
    pub early: i32,
}

impl Shutter {
    /// A register that the sensor does not have.
    pub(crate) const ABSENT: Bits = Bits { register: 0, mask: 0, value: 0 };
}

/// How a gain's register is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GainForm {
    /// Sixteenths; from 32 on, the lowest bit counts for nothing.
    Sixteenths,
    /// Thirty-seconds in the low seven bits; each bit above them doubles that.
    Doublers,
}

/// The frame that first has a gain which was written during frame n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GainLatency {
    /// Frame n + 1.
    Next,
    /// Frame n + 2, as for the exposure.
    AfterNext,
    /// Frame n + 2 if the exposure was changed too, and else n + 1.
    WithExposure,
}
