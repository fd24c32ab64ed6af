//! Sensor models, faults and benches.

mod faults;
mod image;
mod pulses;
mod steps;

pub mod bench;
pub mod board;
pub mod models;

// Their released paths.
pub use mt9v_decode::{self as decode, capture, picture};

pub use self::faults::{Fault, UnknownFault};
pub use self::image::{Image, ImageError};
pub use self::pulses::Pulses;
