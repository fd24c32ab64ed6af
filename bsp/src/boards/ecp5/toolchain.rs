//! Runs yosys, nextpnr-ecp5 and ecppack.
//!
//! A YoWASP tool sees only its working folder, so every file is named relative to that.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::device::Device;
use super::project::Project;
use super::report::Report;
use crate::tools::{self, Installed, ToolError};

pub(super) const FIRST_SEED: u16 = 1;
/// Seeds that are tried, one after the other, before timing counts as failed.
const PLACEMENTS: u32 = 3;

/// A tool of the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// yosys.
    Synthesis,
    /// nextpnr-ecp5.
    PlaceAndRoute,
    /// ecppack.
    Packing,
}

impl Stage {
    /// In their order.
    pub const ALL: [Self; 3] = [Self::Synthesis, Self::PlaceAndRoute, Self::Packing];

    /// The tool's name.
    pub fn tool(self) -> &'static str {
        ["yosys", "nextpnr-ecp5", "ecppack"][self as usize]
    }

    /// The file, in the working folder, that takes all that the tool prints.
    pub fn log(self) -> String {
        format!("{}.log", self.tool())
    }
}

/// The three tools of a build, and what to build for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Toolchain {
    /// The FPGA.
    pub device: Device,
    /// Seeds nextpnr's placer.
    pub seed: u16,
    pub(super) programs: Vec<Installed>,
}

impl Toolchain {
    /// Finds each tool on the PATH, under its own name or as its YoWASP build.
    pub fn find() -> Result<Self, ToolError> {
        let (mut programs, mut missing) = (Vec::new(), Vec::new());
        for tool in Stage::ALL.map(Stage::tool) {
            match tools::find(tool) {
                Some(program) => programs.push(program),
                None => missing.push(tool),
            }
        }
        let found = Self { device: Device::default(), seed: FIRST_SEED, programs };
        if missing.is_empty() { Ok(found) } else { Err(ToolError::Missing(missing)) }
    }

    /// Builds in `folder`, which should be empty, and calls `begins` before each tool. The
    /// bitstream is `None` if timing fails with this seed and the next two.
    pub fn build(
        &self,
        project: &Project,
        folder: &Path,
        mut begins: impl FnMut(Stage),
    ) -> Result<(Report, Option<Vec<u8>>), ToolError> {
        let Self { device, seed, .. } = self;
        let name = project.name;
        let io = |stage: Stage| move |source| ToolError::Io { tool: stage.tool(), source };
        let mut run = |stage: Stage, arguments: &[&str]| {
            begins(stage);
            let program = &self.programs[stage as usize];
            let mut command = Command::new(&program.path);
            program.run(command.args(arguments).current_dir(folder), &folder.join(stage.log()))
        };

        for (file, text) in project.files() {
            fs::write(folder.join(file), text).map_err(io(Stage::Synthesis))?;
        }
        let script =
            format!("read_verilog {name}.v; synth_ecp5 -abc9 -top {name} -json {name}.json");
        run(Stage::Synthesis, &["-p", &script])?;

        // `--freq` is for the clocks that have no other constraint.
        let others = project.divided_hz.map(|hz| format!(" --freq {}", f64::from(hz) / 1e6));
        let (others, mut tries) = (others.unwrap_or_default(), 0);
        let report = loop {
            let arguments = format!(
                "--{}k --package CABGA381 --speed 6 --seed {} --json {name}.json --lpf {name}.lpf \
                 --textcfg {name}.config --report timing.json --timing-allow-fail{others}",
                device.size(),
                u32::from(*seed) + tries,
            );
            run(Stage::PlaceAndRoute, &arguments.split(' ').collect::<Vec<_>>())?;
            let json = fs::read(folder.join("timing.json")).map_err(io(Stage::PlaceAndRoute))?;
            let tool = Stage::PlaceAndRoute.tool();
            let report = Report::parse(&json, &project.clocks_hz)
                .map_err(|message| ToolError::Failed { tool, message })?;
            tries += 1;
            if report.meets_timing() {
                break report;
            } else if tries == PLACEMENTS {
                return Ok((report, None));
            }
        };

        let bitstream = format!("{name}.bit");
        run(Stage::Packing, &["--compress", &format!("{name}.config"), &bitstream])?;
        Ok((report, Some(fs::read(folder.join(bitstream)).map_err(io(Stage::Packing))?)))
    }
}
