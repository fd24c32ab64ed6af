//! Frames and register access for a host computer: the gateware's side of the host protocol.
//!
//! A [`HostLink`] goes behind a camera. It needs a frame buffer, such as an [`SdramFifo`], and a
//! transport, such as a [`SerialLink`]. Version 2 adds a [`BoardLink`] and [`BoardRegisters`].

mod board_link;
mod board_registers;
mod control;
mod crc;
mod header;
mod interfaces;
mod link;
mod notes;
mod options;
mod packer;
mod recorder;
mod sdram;
mod sender;
mod serial;
mod uart;
mod words;

pub mod protocol;

pub use board_link::BoardLink;
pub use board_registers::{BoardDefaults, BoardRegisters};
pub(crate) use control::Control;
pub(crate) use crc::Crc32;
pub use interfaces::{BoardBus, BoardPort, CameraControl, CommandIn, CommandOut};
pub use link::HostLink;
pub use options::{HostLinkOptions, Identity};
pub use sdram::{SdramFifo, SdramPins};
pub use serial::SerialLink;
pub use words::{WordFifo, WordIn, WordOut};

/// Bits of a count of one frame's pixels or words.
const LENGTH_BITS: usize = 20;
