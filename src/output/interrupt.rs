//! Ctrl-C: the first asks the command to stop and keep what it has, the second ends it at once.
//! SIGTERM and SIGHUP count as Ctrl-C.

use std::fmt;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

static FIRST: OnceLock<Instant> = OnceLock::new();

/// What a shell reports for a process that SIGINT ended.
const KILLED: i32 = 130;

/// A signal this soon after the first is the same one: `timeout`, for one, sends each twice.
const ECHO: Duration = Duration::from_millis(500);

pub(crate) fn watch() {
    // SAFETY: ignoring a signal runs no code of ours in a handler.
    #[cfg(unix)]
    let ignore = |signal| unsafe { libc::signal(signal, libc::SIG_IGN) } == libc::SIG_IGN;
    #[cfg(unix)]
    let is_under_nohup = ignore(libc::SIGHUP);
    // Without a handler Ctrl-C ends the process, and the files written so far are still whole.
    let _ = ctrlc::set_handler(|| {
        if FIRST.get_or_init(Instant::now).elapsed() > ECHO {
            std::process::exit(KILLED);
        }
    });
    #[cfg(unix)]
    {
        // A limit on a file's size then fails the write, as a full disk does.
        ignore(libc::SIGXFSZ);
        if is_under_nohup {
            ignore(libc::SIGHUP);
        }
    }
}

/// Whether the user pressed Ctrl-C. A command that has a frame writer asks often.
pub(crate) fn interrupted() -> bool {
    FIRST.get().is_some()
}

/// The user stopped the command before it had anything to keep.
#[derive(Debug)]
pub(crate) struct Stopped;

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("stopped")
    }
}

impl std::error::Error for Stopped {}

/// For a step that may compile a design. Ctrl-C ends the compiler too, whose failure is no news.
pub(crate) fn unless_stopped<T>(result: Result<T, impl Into<anyhow::Error>>) -> anyhow::Result<T> {
    if interrupted() { Err(Stopped.into()) } else { result.map_err(Into::into) }
}
