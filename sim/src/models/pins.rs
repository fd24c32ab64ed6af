//! A sensor's pins during one step.

use mt9v_sensors::LineValid;

/// What the host does with the sensor's inputs. A sensor ignores a pin that it does not have.
///
/// The default is an idle bus, reset released, and every other pin low.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inputs {
    /// The two-wire clock; `true` is released.
    pub scl: bool,
    /// The host's side of the two-wire data line; `true` is released.
    pub sda: bool,
    /// Hard reset, active low.
    pub reset_bar: bool,
    /// Power saving.
    pub standby: bool,
    /// Selects the second bus address: S_CTRL_ADR0, or the MT9V138's SADDR.
    pub s_ctrl_adr: bool,
    /// Starts the exposure in snapshot and slave mode.
    pub exposure: bool,
    /// Ends the exposure and arms the readout in slave mode.
    pub stfrm_out: bool,
    /// Reads out a row in slave mode.
    pub stln_out: bool,
}

impl Default for Inputs {
    fn default() -> Self {
        Self {
            scl: true,
            sda: true,
            reset_bar: true,
            standby: false,
            s_ctrl_adr: false,
            exposure: false,
            stfrm_out: false,
            stln_out: false,
        }
    }
}

/// What the sensor drives. A pin that is switched off reads low.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outputs {
    /// The sensor's side of the two-wire data line; `true` is released.
    pub sda: bool,
    /// PIXCLK in the first and in the second half of the step.
    pub pixclk: [bool; 2],
    /// PIXCLK rose in this step.
    pub pixclk_rose: bool,
    /// PIXCLK fell in this step.
    pub pixclk_fell: bool,
    /// FRAME_VALID.
    pub frame_valid: bool,
    /// LINE_VALID.
    pub line_valid: bool,
    /// DOUT\[9:0\]; 8-bit data is on the top eight.
    pub dout: u16,
    /// The serial pair during this step, first bit in bit 0.
    pub serial: u32,
    /// How many bits `serial` holds. The link fixes it: 12, 18 for stereo, 6 on the MT9V012, and 0
    /// on the MT9V138.
    pub serial_bits: u8,
    /// SHFT_CLKOUT runs, with a period for each of those bits.
    pub shift_clock: bool,
    /// LED_OUT of an MT9V022, V032 or V034; in stereo, the master's.
    pub led_out: bool,
    /// The MT9V012's FLASH.
    pub flash: bool,
    /// No pin: a pixel of the picture is going out. Faults are aimed by it.
    pub(crate) in_picture: bool,
}

impl Outputs {
    /// Every driver off.
    pub(crate) const OFF: Self = Self {
        sda: true,
        pixclk: [false; 2],
        pixclk_rose: false,
        pixclk_fell: false,
        frame_valid: false,
        line_valid: false,
        dout: 0,
        serial: 0,
        serial_bits: 0,
        shift_clock: false,
        led_out: false,
        flash: false,
        in_picture: false,
    };

    /// Derives the edges from the levels, given PIXCLK at the end of the step before.
    #[inline]
    pub(crate) fn find_edges(&mut self, before: bool) {
        let [first, second] = self.pixclk;
        self.pixclk_rose = (!before & first) | (!first & second);
        self.pixclk_fell = (before & !first) | (first & !second);
    }
}

/// A serial packet: a start bit 1, the payload lowest bit first, and a stop bit 0.
pub(crate) const fn packet(payload: u16) -> u32 {
    (payload as u32) << 1 | 1
}

/// The `sent` bits of one step, as a receiver sees them that takes `taken` bits in that time.
pub(crate) fn resample(bits: u32, sent: u8, taken: u8) -> u32 {
    let (sent, taken) = (u32::from(sent), u32::from(taken));
    (0..taken).map(|bit| (bits >> ((2 * bit + 1) * sent / (2 * taken)) & 1) << bit).sum()
}

/// The form that a register's two LINE_VALID bits choose. The continuous form wins.
pub(super) fn line_valid_form(continuous: bool, xor: bool) -> LineValid {
    match (continuous, xor) {
        (true, _) => LineValid::Continuous,
        (false, true) => LineValid::Xor,
        (false, false) => LineValid::Normal,
    }
}

/// LINE_VALID, where `in_row` is its continuous form.
#[inline]
pub(super) fn line_valid(form: LineValid, in_frame: bool, in_row: bool) -> bool {
    match form {
        LineValid::Normal => in_row && in_frame,
        LineValid::Continuous => in_row,
        LineValid::Xor => in_row != in_frame,
    }
}
