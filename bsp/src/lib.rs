//! Boards: top levels, toolchain drivers and the host's side of the link.

mod hosted;

pub mod boards;
pub mod export;
pub mod family;
pub mod front_end;
pub mod host;
pub mod pins;
pub mod tools;

pub use boards::{BoardError, BoardOptions, ulx3s};
pub use hosted::{HostedCamera, SensorWires, TimeWires};
