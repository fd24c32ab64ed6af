//! The exported Verilog, compiled by Verilator into a library and loaded into this process.

mod build;
mod cache;
mod model;
mod toolchain;

pub use cache::cache_folder;
pub(crate) use cache::cache_is_writable;
pub(crate) use model::Model;
pub(crate) use toolchain::Toolchain;
