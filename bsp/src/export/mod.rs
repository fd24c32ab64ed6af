//! Exports that begin at the FPGA's pins: a core with a family's front end inside it.
//!
//! ```
//! use mt9v_bsp::export::Target;
//! use mt9v_bsp::family::ECP5;
//! use mt9v_hdl::export::{Core, ExportOptions};
//! use mt9v_sensors::{Link, Sensor, Settings, Setup};
//!
//! let setup = Setup::new(Sensor::Mt9v034, Link::Lvds10, &Settings::default(), None)?;
//! let export = Target::new(&ECP5, 25_000_000).core(Core::Camera, &setup, &ExportOptions::default())?;
//! assert!(export.files("my build script")?[0].1.contains("EHXPLLL"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod constraints;
mod pins;

use mt9v_hdl::export::front::{Front, SideFile, megahertz};
use mt9v_hdl::export::{Core, Export, ExportOptions};
use mt9v_hdl::{Design, ParameterError, Port};
use mt9v_sensors::Setup;

use crate::family::{COMMON_CELLS, Family};
use crate::front_end::{FrontEnd, FrontEndError, FrontEndOptions, Plan, Primitives, WayIn};
use pins::Pin;

/// The FPGA that an export is for, and how the sensor is wired to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Target {
    /// The FPGA's family.
    pub family: &'static Family,
    /// The clock that its PLL is given.
    pub reference_hz: u32,
    /// How the pixels get in.
    pub front_end: FrontEndOptions,
}

impl Target {
    /// With the default way in.
    pub fn new(family: &'static Family, reference_hz: u32) -> Self {
        Self { family, reference_hz, front_end: FrontEndOptions::default() }
    }

    /// The way in and the clocks that the front end will have.
    pub fn plan(&self, setup: &Setup) -> Result<Plan, FrontEndError> {
        self.check_reference()?;
        Plan::new(self.family, self.reference_hz, setup, &self.front_end)
    }

    /// The master clock to set the sensor up for instead, if `setup` leaves the choice open and the
    /// PLL cannot come near the usual one.
    pub fn other_master_hz(&self, setup: &Setup) -> Option<u32> {
        let is_open =
            setup.settings().master_hz.is_none() && self.front_end.way_in != WayIn::Oversampled;
        match self.plan(setup) {
            Err(FrontEndError::NoClock { nearest_hz: Some(hz), .. }) if is_open => {
                Some(hz.round() as u32).filter(|&hz| hz >= setup.part().slowest_hz())
            }
            _ => None,
        }
    }

    /// `core` behind the front end if it [has a link side](Export::has_link_side), and else as it is.
    pub fn core(
        &self,
        core: Core,
        setup: &Setup,
        options: &ExportOptions,
    ) -> Result<Export, FrontEndError> {
        let plain = Export::new(core, setup, options)?;
        if !plain.has_link_side() {
            return Ok(plain);
        }
        let mut options = options.clone();
        options.time.master_hz = Some(self.plan(setup)?.master_hz);
        options.chunk = self.family.chunk();
        options.camera.deserialized = self.front_end.way_in == WayIn::Deserializer;
        let export = Export::new(core, setup, &options)?;
        let (design, front) = self.front(export.module(), export.ports(), setup, &options)?;
        Ok(export.behind(design, front))
    }

    /// The front end with no core. Its outputs have the names of a camera's link side.
    pub fn front_end(
        &self,
        setup: &Setup,
        options: &ExportOptions,
    ) -> Result<Export, FrontEndError> {
        let module = options.name.as_deref().unwrap_or("mt9v_front_end");
        let (design, front) = self.front(module, &[], setup, options)?;
        Ok(Export::of_front(design, front))
    }

    fn front(
        &self,
        module: &str,
        core_ports: &[Port],
        setup: &Setup,
        options: &ExportOptions,
    ) -> Result<(Design, Front), FrontEndError> {
        self.check_reference()?;
        let (design, plan) = match self.family.chunk() {
            4 => self.design::<4>(module, setup)?,
            _ => self.design::<8>(module, setup)?,
        };
        let pins = Pin::all(setup, &plan, self.reference_hz, core_ports);
        let pads: Vec<_> = pins.iter().filter_map(Pin::pad).collect();
        let is_deserialized = plan.way_in == Some(WayIn::Deserializer);
        let design = design.without(|port| match port {
            _ if core_ports.iter().any(|taken| taken.name == port) => false,
            "frame_valid" | "line_valid" => !setup.wire().has_sync_lines(),
            "dout" => plan.way_in.is_some(),
            "serial_data" | "serial_valid" => plan.bit_rate().is_none(),
            "payload" | "payload_valid" | "payload_locked" => !is_deserialized,
            "eye_trained" | "eye_width" | "link_locked" => plan.way_in != Some(WayIn::Trained),
            _ => port.starts_with("pads_") && pads.iter().all(|pad| pad.port != port),
        });

        let clock_hz = options.camera.sequencer.bus.clock_hz;
        let mut files = constraints::files(module, &plan, clock_hz, &pins);
        files.push(self.cells());
        let front = Front {
            pads,
            facts: self.facts(&plan),
            clocks: clocks(&plan, &pins),
            pins: pins.iter().map(Pin::row).collect(),
            files,
            warnings: plan.warning().into_iter().collect(),
        };
        Ok((design, front))
    }

    fn check_reference(&self) -> Result<(), ParameterError> {
        let (family, legal) = (self.family, &self.family.pll_limits.reference_hz);
        if legal.contains(&self.reference_hz.into()) {
            return Ok(());
        }
        let [least, most] = [legal.start(), legal.end()].map(|&hz| megahertz(hz));
        let rule = format!("from {least} to {most} for the {family}'s PLL");
        Err(ParameterError::new("the reference", megahertz(self.reference_hz), rule))
    }

    fn design<const CHUNK: usize>(
        &self,
        module: &str,
        setup: &Setup,
    ) -> Result<(Design, Plan), FrontEndError> {
        let Self { family, reference_hz, front_end } = self;
        let front =
            FrontEnd::<CHUNK>::new(family, *reference_hz, setup, front_end, Primitives::Vendor)?;
        let plan = *front.plan();
        Ok((Design::new(module, front), plan))
    }

    fn facts(&self, plan: &Plan) -> Vec<(&'static str, String)> {
        let rate = plan.bit_rate().map(|rate| format!(" at {:.1} Mbit/s", rate / 1e6));
        let input = match plan.way_in {
            None if plan.invert_pixel_clock => "The bus, on the falling edge of `pixclk`".into(),
            None => "The bus, on the rising edge of `pixclk`".into(),
            Some(_) if plan.is_forwarded => "`forwarded`".into(),
            Some(way_in) => format!("`{way_in}`"),
        };
        let mut facts = vec![
            ("FPGA family", self.family.to_string()),
            ("Input", input + &rate.unwrap_or_default()),
            ("To simulate it", format!("Compile `{}` before it", self.cells().name)),
        ];
        let tap = plan.tap_picoseconds;
        facts.extend((tap > 0).then(|| ("A tap of `eye_width`", format!("About {tap} ps"))));
        facts
    }

    /// The same file for every export of the family, so that they can share it.
    fn cells(&self) -> SideFile {
        let Family { name, title, cells, .. } = self.family;
        let text = include_str!("cells.template")
            .replace("{family}", title)
            .replace("{cells}", &[*cells, &[COMMON_CELLS]].concat().join("\n"));
        let tools = &["icarus", "verilator"];
        let name = format!("mt9v_{name}_cells.v");
        SideFile { name, text, file_type: "verilogSource-2005", tools }
    }
}

fn clocks(plan: &Plan, pins: &[Pin]) -> Vec<(&'static str, String)> {
    let clocks = pins.iter().filter_map(|pin| Some((pin.name, pin.clock_hz()?)));
    let link = ("link_clock", plan.link_clock_hz.into());
    clocks.chain([link]).map(|(name, hz)| (name, megahertz(hz))).collect()
}
