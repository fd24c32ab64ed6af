//! A core as files for a Verilog project.
//!
//! | File | Holds |
//! |---|---|
//! | `.v` | The core, with all that it needs |
//! | `.md` | Its frames, clocks, ports, fault bits and error codes |
//! | `.veo` | An instantiation to copy |
//! | `.ucf`, `.xdc`, `.sdc` | The constraints of its clock crossings. Behind a front end, a family's own take their place |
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
mod constraints;
#[doc(hidden)]
pub mod front;
mod picture;
mod recipe;
mod sheets;
mod tables;

pub use catalog::Core;
pub use recipe::ExportOptions;
pub(crate) use recipe::{Made, Order, Product, megahertz, with_constant};

use mt9v_sensors::Setup;

use self::front::Front;
use crate::verilog::{Joined, Printed};
use crate::video::Faults;
use crate::{Design, ParameterError, Port, VerilogError};

/// The front end as an export of its own: its name, and what it is.
pub const FRONT_END: (&str, &str) =
    ("front-end", "the pads, clocks and SERDES of an FPGA family, with no core");

const ALONE: &str = "A front end, from the pins of the FPGA to the link side of a camera.";
const JOINED: &str = "A core behind a front end, which has the pads and clocks of its FPGA family.";

/// One core with its parameters set.
pub struct Export {
    /// Its word on the command line, and what it is.
    title: (&'static str, &'static str),
    product: Product,
    /// With its design, unless that is the product's.
    front: Option<(Front, Option<Design>)>,
}

impl Export {
    /// A core that has no part in `setup`'s link comes with its own defaults.
    pub fn new(core: Core, setup: &Setup, options: &ExportOptions) -> Result<Self, ParameterError> {
        let default_name = format!("mt9v_{}", core.name().replace('-', "_"));
        let name = options.name.as_ref().unwrap_or(&default_name);
        let product = core.make(&Order { name, setup, options })?;
        Ok(Self { title: (core.name(), core.summary()), product, front: None })
    }

    /// Whether it is a whole camera, before which a front end can stand.
    pub fn has_link_side(&self) -> bool {
        ["link_clock", "link_locked"]
            .iter()
            .all(|name| self.ports().iter().any(|it| it.name == *name))
    }

    /// The name of its top module.
    #[doc(hidden)]
    pub fn module(&self) -> &str {
        self.product.design.name()
    }

    /// The core's own ports.
    #[doc(hidden)]
    pub fn ports(&self) -> &[Port] {
        self.product.design.ports()
    }

    /// The core with the front end `design` before it.
    #[doc(hidden)]
    pub fn behind(self, design: Design, front: Front) -> Self {
        Self { product: self.product.behind(&front), front: Some((front, Some(design))), ..self }
    }

    /// The front end `design` with no core.
    #[doc(hidden)]
    pub fn of_front(design: Design, front: Front) -> Self {
        let product = Product::new(design).clock("`clock`", "Any rate").behind(&front);
        Self { title: FRONT_END, product, front: Some((front, None)) }
    }

    /// What cannot work as it was asked for, each with the figure that would.
    pub fn warnings(&self) -> &[String] {
        &self.product.warnings
    }

    /// Each file's name and text, the Verilog first. `command` goes into their headers.
    pub fn files(&self, command: &str) -> Result<Vec<(String, String)>, VerilogError> {
        let Product { design, rom, .. } = &self.product;
        let (module, front) = (design.name(), self.front.as_ref().map(|(front, _)| front));
        let (printed, ports) = self.print()?;
        printed.check_name(module)?;
        let faults = Faults::from_bits(printed.ones("status_faults") as u16);
        let verilog = printed.text;
        let about = sheets::About::new(module, self.title, command);
        let beside = constraints::files(&about, &verilog, front.map(|front| &front.files[..]));
        let memories: Vec<_> = self.product.memories.iter().map(|(kind, _)| *kind).collect();

        let mut files = vec![
            ("v", about.header("//") + &verilog),
            ("md", about.title() + &tables::sections(&self.product, front, &ports, faults)),
            ("veo", about.header("//") + &about.instantiation(&ports)),
            ("core", about.fusesoc(&beside, &memories)),
        ];
        let others = self.product.files.iter();
        files.extend(others.map(|(kind, comment, text)| (*kind, about.header(comment) + text)));
        files.extend(rom.iter().flat_map(|rom| [("hex", rom.to_hex()), ("mem", rom.to_mem())]));
        files.extend(self.product.memories.iter().cloned());
        let files = files.into_iter().map(|(kind, text)| (format!("{module}.{kind}"), text));
        Ok(files.chain(beside.into_iter().map(|file| (file.name, file.text))).collect())
    }

    /// The Verilog, and its top module's ports.
    fn print(&self) -> Result<(Printed, Vec<Port>), VerilogError> {
        let design = &self.product.design;
        let (joined, contract) = match &self.front {
            None => return Ok((design.print()?, design.ports().to_vec())),
            Some((front, None)) => (Joined::new(design, &front.pads, None), ALONE),
            Some((front, Some(before))) => (Joined::new(before, &front.pads, Some(design)), JOINED),
        };
        Ok((joined.print(design.name(), contract)?, joined.ports))
    }
}
