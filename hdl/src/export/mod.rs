//! A core as files for a Verilog project.
//!
//! | File | Holds |
//! |---|---|
//! | `.v` | The core, with all that it needs |
//! | `.md` | Its frames, clocks, ports, fault bits and error codes |
//! | `.veo` | An instantiation to copy |
//! | `.ucf`, `.xdc`, `.sdc` | The constraints of its clock crossings |
//! | `.core` | A FuseSoC description |
//! | `.hex`, `.mem` | The sequencer's program, for `$readmemh`: with comments, and without |
//! | `.rdl`, `.h`, `.c`, `.py` | Of `camera-axi`: its registers, its driver and a LiteX wrapper |
//! | `.tb.sv`, `.mem`, `.slave.mem` | Of `sensor-model`: its test bench and its images |
//!
//! ```
//! use mt9v_hdl::export::{Core, Export, ExportOptions};
//! use mt9v_sensors::{Link, Sensor, Settings, Setup};
//!
//! let setup = Setup::new(Sensor::Mt9v034, Link::Lvds8, &Settings::default(), None)?;
//! let export = Export::new(Core::LvdsRx, &setup, &ExportOptions::default())?;
//! let files = export.files("my build script")?;
//! assert_eq!(files[0].0, "mt9v_lvds_rx.v");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod catalog;
mod picture;
mod recipe;
mod sheets;
mod tables;

pub use catalog::Core;
pub use recipe::ExportOptions;
pub(crate) use recipe::{Made, Order, Product, megahertz, with_constant};

use mt9v_sensors::Setup;

use crate::video::Faults;
use crate::{ParameterError, VerilogError};

const CONSTRAINTS: [(&str, &str); 3] = [
    ("ucf", include_str!("../../constraints/crossing.ucf")),
    ("xdc", include_str!("../../constraints/crossing.xdc")),
    ("sdc", include_str!("../../constraints/crossing.sdc")),
];

const FIFO_UCF: &str = include_str!("../../constraints/fifo.ucf");

const NO_CROSSING: &str = "# {module} has one clock, and so no crossing.\n";

/// One core with its parameters set.
pub struct Export {
    core: Core,
    product: Product,
}

impl Export {
    /// A core that has no part in `setup`'s link comes with its own defaults.
    pub fn new(core: Core, setup: &Setup, options: &ExportOptions) -> Result<Self, ParameterError> {
        let default_name = format!("mt9v_{}", core.name().replace('-', "_"));
        let name = options.name.as_ref().unwrap_or(&default_name);
        Ok(Self { core, product: core.make(&Order { name, setup, options })? })
    }

    /// What cannot work as it was asked for, each with the figure that would.
    pub fn warnings(&self) -> &[String] {
        &self.product.warnings
    }

    /// Each file's name and text, the Verilog first. `command` goes into their headers.
    pub fn files(&self, command: &str) -> Result<Vec<(String, String)>, VerilogError> {
        let Product { design, rom, .. } = &self.product;
        let (module, ports) = (design.name(), design.ports());
        let printed = design.print()?;
        printed.check_name(module)?;
        let faults = Faults::from_bits(printed.ones("status_faults") as u16);
        let verilog = printed.text;
        let about = sheets::About::new(module, self.core, command);
        let has_crossings = verilog.contains(" metastable;");

        let mut files = vec![
            ("v", about.header("//") + &verilog),
            ("md", about.title() + &tables::sections(&self.product, faults)),
            ("veo", about.header("//") + &about.instantiation(ports)),
            ("core", about.fusesoc()),
        ];
        files.extend(CONSTRAINTS.map(|(kind, template)| {
            let text = if has_crossings { template } else { NO_CROSSING };
            let fifo = if kind == "ucf" && verilog.contains("ram_style") { FIFO_UCF } else { "" };
            (kind, about.header("#") + &text.replace("{module}", module) + fifo)
        }));
        let others = self.product.files.iter();
        files.extend(others.map(|(kind, comment, text)| (*kind, about.header(comment) + text)));
        files.extend(rom.iter().flat_map(|rom| [("hex", rom.to_hex()), ("mem", rom.to_mem())]));
        files.extend(self.product.memories.iter().cloned());
        Ok(files.into_iter().map(|(kind, text)| (format!("{module}.{kind}"), text)).collect())
    }
}
