//! The boards. Each is one folder, with its pins, constraints, top level and simulation.
//!
//! ```
//! use mt9v_bsp::BoardOptions;
//! use mt9v_bsp::boards::{BOARDS, Choices};
//! use mt9v_sensors::{Link, Sensor, Settings, Setup};
//!
//! let setup = Setup::new(Sensor::Mt9v034, Link::Lvds10, &Settings::default(), None)?;
//! for board in BOARDS {
//!     let project = board.project(&setup, &BoardOptions::default(), &Choices::default())?;
//!     assert!(project.wiring().ball("serial_p").is_some());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod colorlight;
pub mod ecp5;
pub mod ulx3s;

mod error;
mod interface;
mod options;
mod sdram;
mod simulation;

pub use error::BoardError;
pub use interface::{Board, Built, Event, Project};
pub use options::{BoardOptions, BoardTiming, Choices};
pub use sdram::{Sdram, SdramFault};
pub use simulation::{Harness, TopLevel};

/// The boards of this crate. The XEM6010 has a crate of its own, `mt9v-xem6010`.
pub static BOARDS: &[&dyn Board] = &[ulx3s::BOARD, colorlight::I5, colorlight::I9];
