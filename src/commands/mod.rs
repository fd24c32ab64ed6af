//! The subcommands, a module each.

mod build;
mod capture;
mod completions;
mod decode;
mod doctor;
mod export;
mod script;
mod sim;
mod stream;

use crate::idle;
use crate::options::Line;

/// How a command ended, when it could run at all.
pub(crate) enum Outcome {
    /// Exit status 0.
    Done,
    /// It found a fault, or no frame: exit status 1.
    Fault,
}

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Sim(sim::Args),
    Script(script::Args),
    Export(export::Args),
    Build(build::Args),
    Capture(Box<capture::Args>),
    Stream(Box<stream::Args>),
    Doctor(doctor::Args),
    Decode(decode::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn warn_of_idle_options(&self, options: &Line) {
        match self {
            Self::Sim(_) => idle::warn::<sim::Args>(options),
            Self::Export(_) => idle::warn::<export::Args>(options),
            Self::Build(_) => idle::warn::<build::Args>(options),
            Self::Capture(_) => idle::warn::<capture::Args>(options),
            Self::Stream(_) => idle::warn::<stream::Args>(options),
            Self::Decode(_) => idle::warn::<decode::Args>(options),
            Self::Script(_) => idle::warn::<script::Args>(options),
            Self::Doctor(_) | Self::Completions(_) => {}
        }
    }

    pub(crate) fn run(self, options: &Line) -> anyhow::Result<Outcome> {
        match self {
            Self::Sim(args) => args.run(),
            Self::Script(args) => args.run(),
            Self::Export(args) => args.run(options),
            Self::Build(args) => args.run(),
            Self::Capture(args) => args.run(),
            Self::Stream(args) => args.run(),
            Self::Doctor(args) => args.run(),
            Self::Decode(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}
