//! What a user may ask of a sensor.

use std::time::Duration;

use crate::control::{Firmware, Tone, Tuning};
use crate::named::named;
use crate::{BusFormat, Standard, Window};

/// Typed settings. The default leaves the sensor as it powers up, with the link turned on.
///
/// [`Setup::new`](crate::Setup::new) refuses a setting that the sensor does not have, or that is
/// past its limits. [`set`](Self::set) reaches every field by the name of its flag.
///
/// ```
/// use mt9v_sensors::{Settings, Size};
///
/// let mut settings = Settings::default();
/// settings.context.window = Some(Size::new(640, 400).into());
/// settings.context.flip_columns = true;
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Window, read mode, exposure and gain. With two contexts, those of A.
    pub context: Context,
    /// Context B of the MT9V034 or MT9V012.
    pub context_b: Option<Context>,
    /// Start in context B.
    pub start_in_context_b: bool,
    /// Digital zoom of the MT9V012.
    pub zoom: Factor,
    /// Progressive or interlaced readout of the MT9V022, V032 and V034.
    pub scan: Scan,
    /// What starts a frame of the MT9V022, V032 and V034.
    pub trigger: Trigger,
    /// The MT9V022, V032 or V034 is the colour part.
    pub colour: bool,
    /// A pattern in place of the picture.
    pub test_pattern: Option<TestPattern>,
    /// The form of the parallel bus's control signals.
    pub signals: Signals,
    /// The MT9V138's television standard; NTSC if `None`.
    pub standard: Option<Standard>,
    /// The MT9V138's format on the parallel link; Cb Y Cr Y if `None`.
    pub bus_format: Option<BusFormat>,
    /// The I2C address in its write form, such as `0x90`; the sensor's first if `None`.
    pub address: Option<u8>,
    /// Two MT9V012 share the bus, and the standby pin goes to the second alone.
    pub shared_bus: bool,
    /// Go on whatever the chip version reads.
    pub any_version: bool,
    /// The master clock; the datasheet's if `None`.
    pub master_hz: Option<u32>,
    /// The MT9V034 replaces the bad pixels that its factory found, as it does at power-up.
    pub defect_correction: bool,
    /// The delays of a stereo pair, if they are known; otherwise the program searches for them.
    pub stereo_delays: Option<StereoDelays>,
    /// The MT9V022, V032 or V034 sends the bit clock of its serial link on SHFT_CLKOUT.
    pub shift_clock: bool,
    /// Automatic exposure and gain, black level, monitor mode, colour gains, border and flash.
    pub tuning: Tuning,
    /// The MT9V138's patch, flicker, variables and host commands.
    pub firmware: Firmware,
    /// The window was only chosen to fit a simulated image, so a real chip need not take it.
    pub window_fits_image: bool,
}

impl Settings {
    /// Context A, and context B if it is in use.
    pub(crate) fn contexts(&self) -> Vec<&Context> {
        let has_b = self.context_b.is_some() || self.start_in_context_b;
        [&self.context].into_iter().chain(has_b.then(|| self.context_or_a(true))).collect()
    }

    /// Context A, or with `b` context B if that has settings of its own.
    pub(crate) fn context_or_a(&self, b: bool) -> &Context {
        self.context_b.as_ref().filter(|_| b).unwrap_or(&self.context)
    }

    /// Context A, or with `b` context B, which starts as a copy of A.
    pub(crate) fn context_mut(&mut self, b: bool) -> &mut Context {
        if b {
            self.context_b.get_or_insert_with(|| self.context.clone())
        } else {
            &mut self.context
        }
    }
}

/// What brings a stereo slave's stream into step at the master. The default is no delay at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StereoDelays {
    /// The shift clock's delay in R0xB2, from 0 to 7.
    pub clock: u32,
    /// The data's delay in R0xB3, from 0 to 7.
    pub data: u32,
    /// The stream's latency in R0xB4, from 0 to 3.
    pub latency: u32,
}

/// The settings of which an MT9V034 holds two sets.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Context {
    /// The whole array if `None`.
    pub window: Option<Window>,
    /// Blank columns a row. If `None`, the default, or as many as a narrow window needs.
    pub horizontal_blanking: Option<u32>,
    /// Blank rows a frame. If `None`, the default, or as many as a long exposure needs.
    pub vertical_blanking: Option<u32>,
    /// Rows that become one: by binning, or on the MT9V012 by skipping.
    pub row_binning: Factor,
    /// Columns that become one.
    pub column_binning: Factor,
    /// Upside down.
    pub flip_rows: bool,
    /// Mirrored.
    pub flip_columns: bool,
    /// If `None`, automatic where the sensor can, and never so long that it slows the frames.
    pub exposure: Option<Exposure>,
    /// Analog gain as a factor. If `None`, automatic where the sensor can.
    pub gain: Option<f64>,
    /// High dynamic range.
    pub hdr: bool,
    /// Frames a second. It chooses the blankings that are `None`, or the trigger's rate.
    pub fps: Option<f64>,
    /// The MT9V034 makes an exposure time exact to a master clock.
    pub fine_shutter: bool,
    /// Knees, companding, digital gain and row noise correction.
    pub tone: Tone,
}

/// A fixed exposure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exposure {
    /// In row times.
    Rows(u32),
    /// Rounded to whole row times, unless the fine shutter is in use.
    Time(Duration),
}

named! {
    /// A factor of binning, skipping or zoom.
    #[derive(Default)]
    Factor, "factor" {
        /// None.
        #[default]
        One = "1",
        /// By two.
        Two = "2",
        /// By four.
        Four = "4",
    }
}

impl Factor {
    /// 1, 2 or 4.
    pub const fn get(self) -> u32 {
        1 << self as u32
    }
}

named! {
    /// The order in which rows are read.
    #[derive(Default)]
    Scan, "scan mode" {
        /// All rows in turn.
        #[default]
        Progressive = "progressive",
        /// Two fields of every other row.
        Interlaced = "interlaced",
        /// One field of every other row.
        SingleField = "single-field",
    }
}

named! {
    /// What starts a frame.
    #[derive(Default)]
    Trigger, "trigger mode" {
        /// The sensor runs freely, and exposes a frame while it reads out the one before.
        #[default]
        Master = "master",
        /// The sensor runs freely, and exposes and reads out in turn.
        Sequential = "sequential",
        /// A pulse on EXPOSURE.
        Snapshot = "snapshot",
        /// EXPOSURE, STFRM_OUT and a pulse on STLN_OUT for each row.
        Slave = "slave",
    }
}

impl Trigger {
    /// Whether frames come only when pins ask for them.
    pub const fn is_external(self) -> bool {
        matches!(self, Self::Snapshot | Self::Slave)
    }
}

/// A picture that the sensor makes up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TestPattern {
    /// Vertical shades of grey.
    Vertical,
    /// Horizontal shades of grey.
    Horizontal,
    /// A diagonal shade of grey.
    Diagonal,
    /// One 10-bit value.
    Flat(u32),
    /// The MT9V138's EIA or EBU colour bars, on BT.656.
    ColourBars,
}

named! {
    /// What LINE_VALID does during vertical blanking.
    #[derive(Default)]
    LineValid, "LINE_VALID form" {
        /// It rests.
        #[default]
        Normal = "normal",
        /// It goes on pulsing.
        Continuous = "continuous",
        /// It is the continuous form XOR FRAME_VALID.
        Xor = "xor",
    }
}

impl LineValid {
    /// With both bits set, the continuous form wins.
    pub(crate) const fn from_bits(continuous: bool, xor: bool) -> Self {
        match (continuous, xor) {
            (true, _) => Self::Continuous,
            (false, true) => Self::Xor,
            (false, false) => Self::Normal,
        }
    }
}

/// The form of the parallel bus's control signals. The default is the sensor's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Signals {
    /// FRAME_VALID is low during a frame.
    pub invert_frame_valid: bool,
    /// LINE_VALID is inverted, after `line_valid` has shaped it.
    pub invert_line_valid: bool,
    /// The other pins are steady at the falling PIXCLK, so sample there.
    pub invert_pixel_clock: bool,
    /// What LINE_VALID does during vertical blanking.
    pub line_valid: LineValid,
}
