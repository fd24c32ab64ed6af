//! What every board can do.

use std::path::Path;

use mt9v_sensors::Setup;

use super::error::BoardError;
use super::options::{BoardOptions, Choices};
use super::simulation::{Harness, TopLevel};
use crate::host::Transport;
use crate::pins::Wiring;
use crate::tools::Installed;

/// A kind of board. It ignores the [`Choices`] that mean nothing to it.
pub trait Board: Sync {
    /// The word for it on the command line.
    fn name(&self) -> &'static str;

    /// Its maker, its FPGA and its way to the host, in a few words.
    fn summary(&self) -> &'static str;

    /// Its `connector.csv` and `camera.csv`, as [`BoardOptions::wire`] takes them.
    fn pins(&self) -> [&'static str; 2];

    /// Whether it can send its video elsewhere, to [`Choices::video_to`].
    fn streams(&self) -> bool {
        false
    }

    /// What the user must know to reach a board that is built so: a word, and a line about it.
    fn facts(&self, _: &Choices) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// What to tell the user of choices that are taken, but are unwise.
    fn warnings(&self, _: &Choices) -> Vec<String> {
        Vec::new()
    }

    /// A camera for `setup`. This runs no tool and writes no file.
    fn project(
        &self,
        setup: &Setup,
        options: &BoardOptions,
        choices: &Choices,
    ) -> Result<Box<dyn Project>, BoardError>;

    /// The tools that a build will run, and with `will_load` those of [`load`](Self::load). It
    /// fails if one is missing without which the build should not begin.
    fn tools(&self, will_load: bool) -> Result<Vec<Installed>, BoardError>;

    /// Loads a bitstream into the only such board that is plugged in.
    fn load(&self, bitstream: &Path) -> Result<(), BoardError>;

    /// Connects to a real board, after loading the bitstream that `choices` names, if any.
    fn open(&self, choices: &Choices) -> Result<Box<dyn Transport>, BoardError>;

    /// The top level of [`project`](Self::project), with models for its primitives.
    fn top_level(
        &self,
        setup: &Setup,
        options: &BoardOptions,
        choices: &Choices,
    ) -> Result<TopLevel, BoardError>;

    /// Puts models of the board's other chips around that top level, and connects to it.
    fn simulate(
        &self,
        harness: Box<dyn Harness>,
        choices: &Choices,
    ) -> Result<Box<dyn Transport + Send>, BoardError>;
}

/// A camera on a board, as files for the tools.
pub trait Project {
    /// The name and text of each file, the top module's first.
    fn files(&self) -> Vec<(String, &str)>;

    /// Where the sensor's pins go.
    fn wiring(&self) -> &Wiring;

    /// What is beyond the FPGA's ratings, and yet may work.
    fn warning(&self) -> Option<String> {
        None
    }

    /// What the tools are told besides the files, such as the device.
    fn tool_settings(&self) -> String {
        String::new()
    }

    /// The name for the bitstream's file.
    fn bitstream(&self) -> String;

    /// The name of every [`Event::Record`] that a build can give.
    fn records(&self) -> Vec<String>;

    /// Runs the tools in a scratch folder, so that they can overwrite nothing of the user's.
    fn build(&self, tell: &mut dyn FnMut(Event)) -> Result<Built, BoardError>;
}

/// What a build tells on its way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// This tool starts.
    Running(&'static str),
    /// A line of the summary: a word such as `area`, and the figures.
    Figure(&'static str, String),
    /// A log or a report to keep, also if the build fails: its name and its bytes.
    Record(String, Vec<u8>),
}

/// How a build ended, when it could run at all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Built {
    /// With this bitstream.
    Bitstream(Vec<u8>),
    /// With none, for this reason, such as failed timing.
    Fault(String),
    /// With none, since a vendor's tools are not installed. The text says what is left to do.
    LeftToDo(String),
}
