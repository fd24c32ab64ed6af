//! An ECP5 project with its device and seed, behind the boards' interface.

use std::fs;

use super::device::Device;
use super::loader::Loader;
use super::project::Project;
use super::report::Report;
use super::toolchain::{FIRST_SEED, Stage, Toolchain};
use crate::boards::error::BoardError;
use crate::boards::interface::{self, Built, Event};
use crate::boards::options::Choices;
use crate::pins::Wiring;
use crate::tools::{Installed, ToolError};

const SUMMARY: &str = "build.json";

/// [`Board::tools`](interface::Board::tools) for any ECP5 board.
pub(crate) fn tools(will_load: bool) -> Result<Vec<Installed>, BoardError> {
    let mut programs = Toolchain::find()?.programs;
    programs.extend(will_load.then(Loader::find).transpose()?.map(|loader| loader.0));
    Ok(programs)
}

pub(crate) struct Job {
    project: Project,
    device: Device,
    seed: u16,
}

impl Job {
    /// `device` is the board's usual one.
    pub(crate) fn new(
        project: Project,
        device: Device,
        choices: &Choices,
    ) -> Result<Self, BoardError> {
        let device = choices.device.as_deref().map_or(Ok(device), str::parse)?;
        Ok(Self { project, device, seed: choices.seed.unwrap_or(FIRST_SEED) })
    }
}

impl interface::Project for Job {
    fn files(&self) -> Vec<(String, &str)> {
        self.project.files().into()
    }

    fn wiring(&self) -> &Wiring {
        self.project.wiring()
    }

    fn warning(&self) -> Option<String> {
        self.project.warning.clone()
    }

    fn tool_settings(&self) -> String {
        format!("{}, seed {}", self.device, self.seed)
    }

    fn bitstream(&self) -> String {
        format!("{}.bit", self.project.name)
    }

    fn records(&self) -> Vec<String> {
        [&Stage::ALL.map(Stage::log)[..], &[SUMMARY.into()]].concat()
    }

    fn build(&self, tell: &mut dyn FnMut(Event)) -> Result<Built, BoardError> {
        let toolchain = Toolchain { device: self.device, seed: self.seed, ..Toolchain::find()? };
        let device = self.device.to_string();
        tell(Event::Figure("device", device.clone()));
        let tool = Stage::Synthesis.tool();
        let scratch = tempfile::tempdir().map_err(|source| ToolError::Io { tool, source })?;
        let built = toolchain
            .build(&self.project, scratch.path(), |stage| tell(Event::Running(stage.tool())));
        for name in Stage::ALL.map(Stage::log) {
            if let Ok(log) = fs::read(scratch.path().join(&name)) {
                tell(Event::Record(name, log));
            }
        }

        let (report, bitstream) = built?;
        tell_figures(&report, tell);
        let summary = serde_json::json!({ "format": 1, "device": device, "result": report });
        tell(Event::Record(SUMMARY.into(), format!("{summary:#}\n").into()));
        let fault =
            || Built::Fault("timing fails with three seeds, so there is no bitstream".into());
        Ok(bitstream.map_or_else(fault, Built::Bitstream))
    }
}

fn tell_figures(report: &Report, tell: &mut dyn FnMut(Event)) {
    let cells =
        [(report.luts, "LUT4"), (report.flip_flops, "FF"), (report.block_rams, "block RAM")];
    let cells = cells.map(|(usage, kind)| format!("{} of {} {kind}", usage.used, usage.available));
    tell(Event::Figure("area", cells.join(", ")));
    for clock in &report.clocks {
        let timing = format!(
            "{} clock {:.2} MHz: slack {:+.2} ns, up to {:.1} MHz",
            clock.name, clock.required_mhz, clock.slack_ns, clock.achieved_mhz
        );
        tell(Event::Figure("timing", timing));
    }
}
