//! Why a front end cannot be made.

use mt9v_hdl::ParameterError;

use super::options::WayIn;
use crate::family::{Dividers, Family};

/// A front end that a family cannot have.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FrontEndError {
    /// The SERDES would have to sample faster than it can.
    #[error(
        "the link runs at {:.0} Mb/s, but the {family}'s {way_in} input ends at {:.0} Mb/s; \
         use another input, or a slower master clock",
        bit_rate / 1e6, limit / 1e6
    )]
    TooFast {
        /// The FPGA family.
        family: &'static str,
        /// The input that was asked for.
        way_in: WayIn,
        /// The link's bits a second.
        bit_rate: f64,
        /// The most that this input takes.
        limit: f64,
    },
    /// The family has no SERDES.
    #[error("the {family} cannot take a serial pair; use --input deserializer, or --link parallel")]
    NoSerialInput {
        /// The FPGA family.
        family: &'static str,
    },
    /// No setting of the PLL comes near enough.
    #[error(
        "the {family}'s PLL cannot make the clocks for {:.4} MHz from {} MHz{}. Change --sensor-mhz, or the reference",
        wanted_hz / 1e6, f64::from(*reference_hz) / 1e6,
        nearest_hz.map(|hz| format!("; the nearest is {:.4} MHz", hz / 1e6)).unwrap_or_default()
    )]
    NoClock {
        /// The FPGA family.
        family: &'static str,
        /// The PLL's input.
        reference_hz: u32,
        /// The clock that was asked for.
        wanted_hz: f64,
        /// The nearest that it can make.
        nearest_hz: Option<f64>,
    },
    /// A self-test was asked for with a setting that the sensor model does not follow.
    #[error("the self-test's sensor cannot be used with {feature}; leave that setting out")]
    NotInTheModel {
        /// What the setting asks for.
        feature: &'static str,
    },
    /// A core refused a parameter.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
}

impl FrontEndError {
    pub(super) fn no_clock(
        family: &Family,
        reference_hz: u32,
        wanted_hz: f64,
        nearest_hz: Option<f64>,
    ) -> Self {
        Self::NoClock { family: family.title, reference_hz, wanted_hz, nearest_hz }
    }
}

/// The `nearest` setting, if it is no more than `tolerance_hz` from `wanted_hz`.
pub(super) fn within(
    tolerance_hz: f64,
    family: &Family,
    reference_hz: u32,
    wanted_hz: f64,
    nearest: Option<(f64, Dividers)>,
) -> Result<Dividers, FrontEndError> {
    match nearest {
        Some((hz, dividers)) if (hz - wanted_hz).abs() <= tolerance_hz => Ok(dividers),
        _ => Err(FrontEndError::no_clock(family, reference_hz, wanted_hz, nearest.map(|it| it.0))),
    }
}
