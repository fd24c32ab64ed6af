//! Talking to the user. A closed pipe, as under `| head`, is no reason to stop or to panic. Any
//! other failure to write to standard output ends the command with an error, once its work is done.

use std::fmt;
use std::io::{self, ErrorKind, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// `println!` that never panics.
macro_rules! say {
    ($($argument:tt)*) => {
        $crate::terminal::say(format_args!($($argument)*))
    };
}

/// `eprintln!` that never panics: for errors, warnings and notes.
macro_rules! note {
    ($($argument:tt)*) => {{
        use std::io::Write as _;
        let _ = writeln!(std::io::stderr(), $($argument)*);
    }};
}

static CARRIES_FRAMES: AtomicBool = AtomicBool::new(false);
static FAILURE: OnceLock<io::Error> = OnceLock::new();

pub(crate) fn say(line: fmt::Arguments) {
    if CARRIES_FRAMES.load(Ordering::Relaxed) {
        note!("{line}");
    } else {
        remember(writeln!(io::stdout(), "{line}"));
    }
}

/// From here on, `say!` writes to standard error.
pub(crate) fn keep_stdout_for_frames() {
    CARRIES_FRAMES.store(true, Ordering::Relaxed);
}

/// Takes the result of a write to standard output, for [`finish`].
pub(crate) fn remember(written: io::Result<()>) {
    if let Some(error) = written.err().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
        let _ = FAILURE.set(error);
    }
}

/// Fails if anything that was said has been lost.
pub(crate) fn finish() -> anyhow::Result<()> {
    remember(io::stdout().flush());
    FAILURE.get().map_or(Ok(()), |error| anyhow::bail!("cannot write to standard output: {error}"))
}
