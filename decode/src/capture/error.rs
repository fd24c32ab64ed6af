//! Why a capture cannot be read.

use super::Role;

/// Why a capture cannot be read, or not to its end. Where an option of `mt9v decode` settles the
/// matter, the message names it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CaptureError {
    /// The file cannot be opened or read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A folder, a pipe or a device.
    #[error("it is not a regular file")]
    NotAFile,
    /// No bytes, or no samples.
    #[error("it is empty: it holds no samples")]
    Empty,
    /// A text file is cut, garbled or past a limit.
    #[error("line {line}: {problem}")]
    Line {
        /// Counted from 1.
        line: u64,
        /// What is wrong there.
        problem: String,
    },
    /// A binary file is cut, garbled or past a limit.
    #[error("{0}")]
    Container(String),
    /// A name that no channel has.
    #[error("there is no channel {name:?}; there are {}", list(channels))]
    UnknownChannel {
        /// What was asked for.
        name: String,
        /// What there is.
        channels: Vec<String>,
    },
    /// A wire that is not mapped, and has none of its usual names.
    #[error(
        "no channel has a usual name for {role}: add --map {role}=NAME; there are {}",
        list(channels)
    )]
    Unmapped {
        /// The wire.
        role: Role,
        /// What there is.
        channels: Vec<String>,
    },
    /// Several channels could be one wire.
    #[error(
        "{role} is ambiguous, as it could be any of {}: choose with --map {role}=NAME{}",
        list(channels),
        if *role == Role::Data { ", or join a bus's pieces, the top one first, as data=A+B" } else { "" }
    )]
    AmbiguousName {
        /// The wire.
        role: Role,
        /// Those that fit.
        channels: Vec<String>,
    },
    /// A column of numbers that read well in more than one radix.
    #[error(
        "the radix of column {column:?} is ambiguous: {example:?} on line {line} could be read in \
         more than one; choose with --radix hex, --radix dec or --radix bin"
    )]
    AmbiguousRadix {
        /// Its name.
        column: String,
        /// One of its values.
        example: String,
        /// Where that is.
        line: u64,
    },
    /// The channels do not make up the bus that was asked for.
    #[error("{0}")]
    Wiring(String),
}

impl CaptureError {
    pub(super) fn at(line: u64, problem: impl ToString) -> Self {
        Self::Line { line, problem: problem.to_string() }
    }
}

/// A piece of the file, short and harmless enough for a message.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

fn list(names: &[String]) -> String {
    const MOST: usize = 64;
    let shown: Vec<_> = names.iter().take(MOST).map(|name| quoted(name)).collect();
    match names.len() {
        0 => "none".to_owned(),
        1..=MOST => shown.join(", "),
        all => format!("{} and {} more", shown.join(", "), all - MOST),
    }
}
