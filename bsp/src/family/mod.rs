//! FPGA families. Each has a file with its limits, its primitives' Verilog and their models, and a
//! folder with what its exports need: constraints, and behavioural Verilog for its cells.
//!
//! ```
//! use mt9v_bsp::family;
//!
//! assert_eq!(family::named("xc6s")?.chunk(), 8);
//! # Ok::<(), mt9v_hdl::ParameterError>(())
//! ```

mod delay_line;
mod description;
mod ecp5;
mod gowin;
mod ice40;
mod pll;
mod primitive;
mod serdes;
mod series7;
mod spartan6;

pub use description::Family;
pub(crate) use description::{Delay, SerialInput, ShiftClockInput, Template};
pub use ecp5::ECP5;
pub use gowin::GOWIN;
pub use ice40::ICE40;
pub(crate) use pll::Dividers;
pub use primitive::{Primitive, Primitives};
pub(crate) use serdes::{AnySerdes, SerdesOptions};
pub use series7::SERIES7;
pub use spartan6::SPARTAN6;

use mt9v_hdl::ParameterError;

/// Every family.
pub static FAMILIES: &[&Family] = &[&ECP5, &SPARTAN6, &SERIES7, &GOWIN, &ICE40];

/// What every family's behavioural Verilog is built of, and what Xilinx's families share.
pub(crate) const COMMON_CELLS: &str = include_str!("common_cells.v");
const XILINX_CELLS: &str = include_str!("xilinx_cells.v");

/// The family of this [name](Family::name), in any letter case.
pub fn named(name: &str) -> Result<&'static Family, ParameterError> {
    let found = FAMILIES.iter().find(|family| family.name.eq_ignore_ascii_case(name));
    found.copied().ok_or_else(|| {
        let names: Vec<_> = FAMILIES.iter().map(|family| family.name).collect();
        ParameterError::new("the family", name, format!("one of {}", names.join(", ")))
    })
}
