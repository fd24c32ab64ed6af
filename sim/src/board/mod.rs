//! Simulated boards: a board's own top level with a sensor model, behind the host's `Transport`.
//!
//! ```text
//! sensor model ─ Bench ─ top level ─ the board's models of its other chips ─ Session
//! ```

mod bench;
mod ulx3s;

pub use bench::{Bench, simulate, simulate_with};
pub use mt9v_bsp::boards::{Sdram, SdramFault};
pub use ulx3s::{SimulatedUlx3s, SimulationError};
