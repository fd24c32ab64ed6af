//! What the ECP5 boards share: the open tools that build for them, and openFPGALoader.

mod clocking;
mod device;
mod job;
mod loader;
mod project;
mod report;
mod toolchain;

pub(super) use clocking::Clocking;
pub use device::Device;
pub(super) use job::{Job, tools};
pub use loader::Loader;
pub use project::Project;
pub use report::{ClockTiming, Report, Usage};
pub use toolchain::{Stage, Toolchain};
