//! The registers and bits that the bring-up uses.

pub(super) const CHIP_CONTROL: u16 = 0x07;
pub(super) const SCAN_MODE: u16 = 0x0007;
pub(super) const MASTER_MODE: u16 = 1 << 3;
pub(super) const SNAPSHOT_MODE: u16 = 1 << 4;
pub(super) const STEREOSCOPY: u16 = 1 << 5;
pub(super) const STEREO_SLAVE: u16 = 1 << 6;
pub(super) const PARALLEL_ENABLE: u16 = 1 << 7;
pub(super) const SIMULTANEOUS: u16 = 1 << 8;
pub(super) const DEFECT_CORRECTION: u16 = 1 << 9;
pub(super) const CONTEXT_B: u16 = 1 << 15;

pub(super) const RESET: u16 = 0x0C;

// In either context's read mode.
pub(super) const ROW_BIN: u16 = 0x0003;
pub(super) const COLUMN_BIN: u16 = 0x000C;
pub(super) const ROW_FLIP: u16 = 1 << 4;
pub(super) const COLUMN_FLIP: u16 = 1 << 5;
pub(super) const DARK_ROWS: u16 = 1 << 6;
pub(super) const DARK_COLUMNS: u16 = 1 << 7;

// In the polarity register.
pub(super) const INVERT_LINE_VALID: u16 = 1 << 0;
pub(super) const INVERT_FRAME_VALID: u16 = 1 << 1;
pub(super) const XOR_LINE_VALID: u16 = 1 << 2;
pub(super) const CONTINUOUS_LINE_VALID: u16 = 1 << 3;
pub(super) const INVERT_PIXEL_CLOCK: u16 = 1 << 4;

pub(super) const PIXEL_MODE: u16 = 0x0F;
pub(super) const ADC_MODE: u16 = 0x1C;
pub(super) const LINEAR: u16 = 2;
/// A reserved register, of which snapshot mode needs two bits.
pub(super) const SNAPSHOT_BITS: u16 = 0x20;
pub(super) const ROW_NOISE: u16 = 0x70;
pub(super) const TEST_PATTERN: u16 = 0x7F;
pub(super) const TEST_ENABLE: u16 = 1 << 13;
/// The first of the 25 tiles, and of their six edges each way.
pub(super) const TILES: u16 = 0x80;
pub(super) const TILE_COLUMNS: u16 = 0x99;
pub(super) const TILE_ROWS: u16 = 0x9F;
pub(super) const TILE_WEIGHT: u16 = 0x00F0;
pub(super) const SHORTEST_AUTO_EXPOSURE: u16 = 0xAC;
pub(super) const AUTOMATIC: u16 = 0xAF;
pub(super) const PIXEL_COUNT: u16 = 0xB0;
pub(super) const FIELD_BLANKING: u16 = 0xBF;
pub(super) const MONITOR_FRAMES: u16 = 0xC0;
/// The bits of the vertical blanking that count in interlaced readout.
pub(super) const INTERLACED_BLANKING: u16 = 0x01FF;

// In either context's knee control.
pub(super) const T2_RATIO: u16 = 0x000F;
pub(super) const T3_RATIO: u16 = 0x00F0;
pub(super) const AUTOMATIC_KNEES: u16 = 1 << 8;

pub(super) const LVDS_MASTER: u16 = 0xB1;
pub(super) const PLL_BYPASS: u16 = 1 << 0;
pub(super) const LVDS_POWER_DOWN: u16 = 1 << 1;
pub(super) const LVDS_TEST_MODES: u16 = 0x000C;
pub(super) const LVDS_CLOCK: u16 = 0xB2;
pub(super) const LVDS_DATA: u16 = 0xB3;
/// Of the receiver in `LVDS_CLOCK`, and of the driver in `LVDS_DATA`.
pub(super) const PAD_POWER_DOWN: u16 = 1 << 4;
pub(super) const LVDS_LATENCY: u16 = 0xB4;
pub(super) const LVDS_SYNC: u16 = 0xB5;
pub(super) const LVDS_PAYLOAD: u16 = 0xB6;
pub(super) const STEREO_ERROR_CONTROL: u16 = 0xB7;
pub(super) const STEREO_ERROR: u16 = 0xB8;

pub(super) const LOCK: u16 = 0xFE;
pub(super) const UNLOCKED: u16 = 0xBEEF;
pub(super) const ALL_LOCKED: u16 = 0xDEAD;
pub(super) const READ_MODE_LOCKED: u16 = 0xDEAF;

pub(super) const DEFAULT_EXPOSURE: u32 = 480;
pub(super) const LONGEST_EXPOSURE: u32 = 32765;

/// The column and row at which the default window starts.
pub(super) const CORNER: (u32, u32) = (1, 4);

/// The registers of one context (MT9V034 Table 7).
pub(super) struct Bank {
    pub(super) column_start: u16,
    pub(super) row_start: u16,
    pub(super) height: u16,
    pub(super) width: u16,
    pub(super) horizontal_blanking: u16,
    pub(super) vertical_blanking: u16,
    pub(super) read_mode: u16,
    pub(super) first_knee: u16,
    pub(super) knee_control: u16,
    pub(super) shutter: u16,
    pub(super) fine_shutter: u16,
    pub(super) gain: u16,
    /// The first of the four voltages of high dynamic range.
    pub(super) first_step: u16,
    /// Where its bits lie in the registers that both contexts share.
    pub(super) shift: u32,
}

impl Bank {
    pub(super) const A: Self = Self::new(0x01, [0x0D, 0x08, 0xD5, 0x35, 0x31], 0);
    pub(super) const B: Self = Self::new(0xC9, [0x0E, 0xCF, 0xD8, 0x36, 0x39], 8);

    const fn new(
        first: u16,
        [read_mode, first_knee, fine_shutter, gain, first_step]: [u16; 5],
        shift: u32,
    ) -> Self {
        Self {
            column_start: first,
            row_start: first + 1,
            height: first + 2,
            width: first + 3,
            horizontal_blanking: first + 4,
            vertical_blanking: first + 5,
            read_mode,
            first_knee,
            knee_control: first_knee + 2,
            shutter: first_knee + 3,
            fine_shutter,
            gain,
            first_step,
            shift,
        }
    }

    pub(super) const fn auto_exposure(&self) -> u16 {
        1 << self.shift
    }

    pub(super) const fn auto_gain(&self) -> u16 {
        2 << self.shift
    }
}
