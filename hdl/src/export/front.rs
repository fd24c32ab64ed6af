//! What `mt9v-bsp`, which knows the FPGA families, puts before a core.

pub use super::recipe::megahertz;
pub use crate::verilog::Pad;

/// What goes with a front end in an export.
pub struct Front {
    /// Those of its ports that are pins.
    pub pads: Vec<Pad>,
    /// A property and its value.
    pub facts: Vec<(&'static str, String)>,
    /// A clock's port and its rate.
    pub clocks: Vec<(&'static str, String)>,
    /// Each pin to place: its port, what it meets, and where it may lie.
    pub pins: Vec<[&'static str; 3]>,
    /// They take the place of the usual constraints, which they get where they say `{crossings}`.
    pub files: Vec<SideFile>,
    /// What is unwise about it.
    pub warnings: Vec<String>,
}

/// A file beside a module's Verilog, which its FuseSoC description lists.
#[derive(Clone)]
pub struct SideFile {
    /// With its extension.
    pub name: String,
    /// Constraints get the export's header.
    pub text: String,
    /// As FuseSoC names it.
    pub file_type: &'static str,
    /// The tools that FuseSoC gives it to.
    pub tools: &'static [&'static str],
}

impl SideFile {
    /// It is for simulation, and belongs to no one module.
    pub(super) fn is_verilog(&self) -> bool {
        self.name.ends_with(".v")
    }
}
