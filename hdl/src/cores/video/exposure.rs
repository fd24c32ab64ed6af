//! When a frame was exposed, and with what gain.

/// The time for which a frame gathered light, on the clock of [`Frame::time`](super::Frame::time).
/// With a rolling shutter, it is that of the first row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exposure {
    /// When it began, in microseconds.
    pub start: u64,
    /// How long it lasted, in microseconds.
    pub length: u32,
    /// How the gateware found it.
    pub source: ExposureSource,
}

impl Exposure {
    /// An exposure of `length` microseconds from `start` on.
    pub const fn new(start: u64, length: u32, source: ExposureSource) -> Self {
        Self { start, length, source }
    }

    /// Its middle, in nanoseconds.
    pub const fn middle_ns(&self) -> u64 {
        self.start.saturating_mul(1000).saturating_add(500 * self.length as u64)
    }
}

/// How an exposure was found. The numbers are those of the port `stamp_source`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExposureSource {
    /// Both ends were seen on LED_OUT.
    Measured = 1,
    /// It began with the camera's own trigger pulse.
    Trigger = 2,
    /// It was worked out from the sensor's registers and the first pixel's time.
    Registers = 3,
}

impl ExposureSource {
    /// The word for it in a report.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Measured => "led_out",
            Self::Trigger => "trigger",
            Self::Registers => "registers",
        }
    }

    pub(super) fn from_code(code: u16) -> Option<Self> {
        [Self::Measured, Self::Trigger, Self::Registers].into_iter().find(|it| *it as u16 == code)
    }
}

/// The gain of a whole frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gain(u16);

impl Gain {
    /// A gain of so many 256ths. The gateware gives 0 for one that it does not know.
    pub const fn from_256ths(parts: u16) -> Option<Self> {
        if parts == 0 { None } else { Some(Self(parts)) }
    }

    /// The gain as a factor.
    pub fn factor(self) -> f64 {
        f64::from(self.0) / 256.0
    }
}
