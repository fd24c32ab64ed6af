//! The one stream that every receiver gives, and the status of each of its frames.

mod exposure;
mod faults;
mod frame;
mod framer;
mod glitch_guard;
mod meter;
mod size_check;
mod stream;

pub use exposure::{Exposure, ExposureSource, Gain};
pub use faults::Faults;
pub use frame::{Assembler, Frame, Status};
pub use framer::Framer;
pub(crate) use glitch_guard::GlitchGuard;
pub use size_check::{ExpectedSize, SizeCheck};
pub use stream::{FAULT_BITS, SIZE_BITS, StatusIn, StatusOut, VideoIn, VideoOut};

/// Refuses a pixel bus that no sensor has.
pub(crate) fn check_bus_width(bits: usize) -> Result<(), crate::ParameterError> {
    match bits {
        8 | 10 => Ok(()),
        _ => Err(crate::ParameterError::new("W", bits, "8 or 10")),
    }
}
