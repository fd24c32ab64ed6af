//! `mt9v completions`

use std::io::Write;

use clap::CommandFactory;

use super::Outcome;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(mt9v completions bash)")]
pub(crate) struct Args {
    /// The shell that will read it
    shell: clap_complete::Shell,
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<Outcome> {
        // `generate` panics when it cannot write, so it writes to memory.
        let mut script = Vec::new();
        let mut program = crate::options::with_file_flags(crate::Cli::command());
        clap_complete::generate(self.shell, &mut program, "mt9v", &mut script);
        crate::terminal::remember(std::io::stdout().write_all(&script));
        Ok(Outcome::Done)
    }
}
