//! Prints a rust-hdl design as Verilog-2005.
//!
//! rust-hdl's own printer knows no widths, so its Verilog widens sums that Rust wraps, and fails
//! any lint. This one reads the same syntax tree, and keeps to what the Rust code does:
//!
//! | Step | File |
//! |---|---|
//! | Copy the hierarchy and its comments out of the design | `tree`, `notes` |
//! | Give each expression its exact width, and fold constants | `expr`, `operand` |
//! | Turn each kernel into wires and registers | `module`, `kernel`, `netlist`, `statement` |
//! | Drop the bits that these parameters do not need | `widths` |
//! | Write a module for each kind of block | `file`, `generated`, `handwritten`, `body` |
//! | Put a front end and a core under one top | `joined` |
//! | Spell it and lay it out | `text`, `names`, `comment`, `layout` |

mod body;
mod comment;
mod expr;
mod file;
mod generated;
mod handwritten;
mod joined;
mod kernel;
mod layout;
mod module;
mod names;
mod netlist;
mod notes;
mod operand;
mod statement;
mod text;
mod tree;
mod widths;

pub use joined::Pad;
pub use notes::Notes;

pub(crate) use file::{Printed, print};
pub(crate) use joined::Joined;
pub(crate) use tree::Shape;

/// The longest line.
const COLUMNS: usize = 120;

/// A design that has no faithful Verilog.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot write Verilog for {module}: {reason}")]
pub struct VerilogError {
    module: String,
    reason: String,
}

/// A step's result; the error is the reason, and `module` adds the module's name.
type Step<T> = Result<T, String>;
