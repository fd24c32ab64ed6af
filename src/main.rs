//! The `mt9v` command.

#[macro_use]
mod terminal;

mod boards;
mod changes;
mod commands;
mod idle;
mod images;
mod input;
mod options;
mod output;
mod settings;
mod setup;
mod surroundings;
mod values;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use commands::Outcome;
use options::Request;

/// Gets pictures out of an MT9V012, V022, V032, V034 or V138 and into an FPGA.
#[derive(Parser)]
#[command(version, after_help = "Example:\n  mt9v sim --sensor mt9v034 --link lvds10")]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match run().and_then(|outcome| terminal::finish().map(|()| outcome)) {
        Ok(Outcome::Done) => return ExitCode::SUCCESS,
        Ok(Outcome::Fault) => return ExitCode::from(1),
        Err(error) => match error.downcast_ref::<clap::Error>() {
            Some(usage) => drop(usage.print()),
            None if error.is::<output::Stopped>() => note!("{error}"),
            None => note!("error: {error:#}"),
        },
    }
    ExitCode::from(2)
}

fn run() -> anyhow::Result<Outcome> {
    match options::read(Cli::command(), std::env::args_os().collect())? {
        Request::Help(text) => terminal::remember(text.print()),
        Request::PrintConfig(line) => say!("{}", options::print(&line)?),
        Request::Run(matches, line) => {
            let command = Cli::from_arg_matches(&matches)?.command;
            command.warn_of_idle_options(&line);
            return command.run(&line);
        }
    }
    Ok(Outcome::Done)
}
