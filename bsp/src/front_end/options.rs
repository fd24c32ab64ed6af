//! The choices that a front end leaves to its user.

use std::fmt;

use mt9v_hdl::ParameterError;

/// How the bits of a serial link get into the FPGA.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WayIn {
    /// The FPGA clocks the sensor, and delays the pair to the centre of its eye.
    #[default]
    Trained,
    /// The sensor has its own oscillator, and the FPGA takes four samples a bit.
    Oversampled,
    /// A deserializer chip hands over payloads and a clock.
    Deserializer,
}

impl WayIn {
    /// Every way.
    pub const ALL: &[Self] = &[Self::Trained, Self::Oversampled, Self::Deserializer];

    /// The word for it on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Trained => "trained",
            Self::Oversampled => "oversampled",
            Self::Deserializer => "deserializer",
        }
    }
}

impl fmt::Display for WayIn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for WayIn {
    type Err = ParameterError;

    fn from_str(word: &str) -> Result<Self, ParameterError> {
        let found = Self::ALL.iter().find(|way| way.name().eq_ignore_ascii_case(word));
        found.copied().ok_or_else(|| {
            ParameterError::new("the input", word, "trained, oversampled or deserializer")
        })
    }
}

/// An edge of a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// From low to high.
    Rising,
    /// From high to low.
    Falling,
}

impl std::str::FromStr for Edge {
    type Err = ParameterError;

    fn from_str(word: &str) -> Result<Self, ParameterError> {
        match &*word.to_ascii_lowercase() {
            "rising" => Ok(Self::Rising),
            "falling" => Ok(Self::Falling),
            _ => Err(ParameterError::new("the edge", word, "rising or falling")),
        }
    }
}

/// The choices that a front end leaves to its user.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrontEndOptions {
    /// How the bits of a serial link come in.
    pub way_in: WayIn,
    /// The pair's wires are crossed, or a deserializer's payload arrives inverted.
    pub swap_polarity: bool,
    /// The edge of PIXCLK on which a parallel bus is taken, in place of the one that suits the
    /// sensor's settings.
    pub sample_edge: Option<Edge>,
    /// A [trained](WayIn::Trained) input is clocked by the sensor's SHFT_CLKOUT, so the sensor may
    /// have its own oscillator. Its settings must have `shift_clock`.
    pub forwarded: bool,
    /// The sensor model runs inside the FPGA, in place of the connector, and the other choices do
    /// not count. The front end only makes its clock, on `link_clock`; the model is in the
    /// [`HostedCamera`](crate::HostedCamera) that is made for this plan.
    pub self_test: bool,
    /// A board's camera has a wire recorder, and a trained input a [probe](super::WireProbe) for it.
    pub recorder: bool,
}
