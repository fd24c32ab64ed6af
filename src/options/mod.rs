//! A command's options: those that were typed, and those from a set-up file.
//!
//! A file's keys become flags, which clap then reads with the typed ones. So every long flag of
//! every command is a key, with the same values and checks, and no code names one.

mod file;
mod line;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{ArgMatches, Args as _, Command, FromArgMatches};

use file::SetupFile;
pub(crate) use file::print;
pub(crate) use line::{Given, Line};

#[derive(clap::Args)]
#[command(next_help_heading = "Set-up file")]
struct FileArgs {
    /// Take options from a TOML file whose keys are the long flags; a flag overrides the file
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Ignore this key of the file, such as a switch that it turns on
    #[arg(long, value_name = "KEY", requires = "config")]
    unset: Vec<String>,
    /// Print the options as such a file, and do nothing else
    #[arg(long)]
    print_config: bool,
}

/// What the user asks for.
pub(crate) enum Request {
    /// The text of `--help` or `--version`.
    Help(clap::Error),
    PrintConfig(Line),
    Run(ArgMatches, Line),
}

/// Gives each subcommand the flags for set-up files.
pub(crate) fn with_file_flags(program: Command) -> Command {
    let flags = FileArgs::augment_args(Command::new(""));
    program.mut_subcommands(|command| command.args(flags.get_arguments()))
}

/// Reads the command line `words`, and the file that it names.
pub(crate) fn read(program: Command, mut words: Vec<OsString>) -> anyhow::Result<Request> {
    let parser = with_file_flags(program.clone());
    // The file may hold a required option, so the first reading must forgive.
    let forgiving = |words: &[OsString]| {
        parser.clone().ignore_errors(true).try_get_matches_from(words).unwrap_or_default()
    };
    let (mut from_file, mut prints) = (Line::default(), false);
    if let Some((command, matches)) = chosen(&program, &forgiving(&words))
        && let Ok(FileArgs { config, unset, print_config }) = FileArgs::from_arg_matches(matches)
    {
        prints = print_config;
        if let Some(path) = config {
            let typed = Line::of(command, matches);
            from_file = SetupFile::read(&path)?.options(&program, command, &typed, &unset)?;
            words.splice(2..2, from_file.words());
        }
    }
    let matches = match parser.clone().try_get_matches_from(&words) {
        Err(help) if !help.use_stderr() => return Ok(Request::Help(help)),
        // A set-up need not say which file to decode, or which core to export.
        Err(error) if prints && error.kind() == ErrorKind::MissingRequiredArgument => {
            forgiving(&words)
        }
        matches => matches?,
    };
    let line = chosen(&program, &matches).map(|(command, matches)| Line::of(command, matches));
    let mut line = line.unwrap_or_default();
    line.0.iter_mut().for_each(|given| given.is_typed = !from_file.has(&given.option));
    Ok(if prints { Request::PrintConfig(line) } else { Request::Run(matches, line) })
}

fn chosen<'a>(
    program: &'a Command,
    matches: &'a ArgMatches,
) -> Option<(&'a Command, &'a ArgMatches)> {
    let (name, matches) = matches.subcommand()?;
    Some((program.find_subcommand(name)?, matches))
}
