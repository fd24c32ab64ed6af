//! What the datasheets of the MT9V012, V022, V032, V034 and V138 say, as typed data.
//!
//! Start at [`Setup`]: it turns a sensor, a link, [`Settings`] and a [`script`] into a [`program`]
//! for the I2C sequencer, and into the [`Output`] that the wires will then carry. A [`Part`] has
//! the facts of a sensor, and a [`Wire`] those of a link.

pub mod control;
mod error;
mod explain;
mod family;
mod format;
mod geometry;
pub mod host;
mod inspection;
mod link;
mod named;
mod output;
mod part;
mod parts;
pub mod program;
pub mod registers;
pub mod script;
mod sensor;
mod settings;
mod setup;
mod shutter;
pub mod text;

pub use error::SetupError;
pub use explain::explain_value;
pub use format::{Bayer, BusFormat, PixelFormat, Standard};
pub use geometry::{GeometryError, Size, Window};
pub use inspection::Outage;
pub use link::{Link, Receiver, Wire};
pub use named::UnknownName;
pub use output::{Output, Timing};
pub use part::{BusTiming, NoSuchLink, Part};
pub use sensor::Sensor;
pub use settings::{
    Context, Exposure, Factor, LineValid, Scan, Settings, Signals, StereoDelays, TestPattern,
    Trigger,
};
pub use setup::Setup;
pub use shutter::{GainForm, GainLatency, Shutter};
