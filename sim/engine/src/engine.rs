//! The choice of engine, and why one may fail to start.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::verilator::{Toolchain, cache_is_writable};

/// What runs a design.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Verilator when it and a C++ compiler are there and its builds can be kept, else Rust.
    #[default]
    Auto,
    /// The rust-hdl design, in this process.
    Rust,
    /// The exported Verilog, compiled by Verilator.
    Verilator,
}

impl Engine {
    /// Every value.
    pub const ALL: &[Self] = &[Self::Auto, Self::Rust, Self::Verilator];

    /// The word for it on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Rust => "rust",
            Self::Verilator => "verilator",
        }
    }

    /// What `Auto` means on this machine; any other engine is itself.
    pub fn resolve(self) -> Self {
        match self {
            Self::Auto if Toolchain::find().is_ok() && cache_is_writable() => Self::Verilator,
            Self::Auto => Self::Rust,
            chosen => chosen,
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = EngineError;

    fn from_str(word: &str) -> Result<Self, EngineError> {
        let found = Self::ALL.iter().find(|engine| engine.name().eq_ignore_ascii_case(word));
        found.copied().ok_or_else(|| EngineError::UnknownEngine(word.to_owned()))
    }
}

/// Why a design could not be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EngineError {
    /// The word names no engine.
    #[error("unknown engine {0:?}; there are auto, rust, verilator")]
    UnknownEngine(String),
    /// The design has no port of that name.
    #[error("{design} has no port {port:?}; it has {known}")]
    UnknownPort {
        /// The design's name.
        design: String,
        /// The name that was asked for.
        port: String,
        /// The ports that there are.
        known: String,
    },
    /// The design has no Verilog.
    #[error(transparent)]
    Verilog(#[from] mt9v_hdl::VerilogError),
    /// The design has a combinational loop.
    #[error("{0} never settles: it has a combinational loop")]
    Oscillates(String),
    /// Verilator or the C++ compiler is not installed.
    #[error(
        "the verilator engine needs {0}, which was not found; `mt9v doctor` says how to get it, and the rust engine needs nothing"
    )]
    Missing(&'static str),
    /// Verilator or the C++ compiler failed.
    #[error("{tool} failed, so try the rust engine. It said:\n{output}")]
    Failed {
        /// The program.
        tool: String,
        /// The start of what it printed.
        output: String,
    },
    /// The cache of builds cannot be used.
    #[error("cannot use {} for Verilator's builds; MT9V_CACHE names another folder", path.display())]
    Cache {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
    /// A finished build cannot be loaded.
    #[error("cannot load Verilator's build")]
    Load(#[source] Box<dyn std::error::Error + Send + Sync>),
}
