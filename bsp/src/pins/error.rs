//! What can be wrong with a pin file.

use std::io;

/// A real pin file has under 2 KiB.
pub(super) const MAX_BYTES: u64 = 256 * 1024;

/// What is wrong with a pin file or the wiring that it gives.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is explained by its place in the message")]
pub enum PinError {
    /// The file could not be read.
    #[error(transparent)]
    Read(#[from] io::Error),
    /// It is far larger than any pin file.
    #[error("it is larger than {} KiB, the limit for a pin file", MAX_BYTES / 1024)]
    TooLarge,
    /// It has no rows.
    #[error("it names no signal; a row looks like `scl,B15`")]
    Empty,
    /// It is of a later format.
    #[error("line {line}: format {format:?} is not known; this program reads format 1")]
    Format { line: usize, format: String },
    /// A row names no signal of ours.
    #[error("line {line}: unknown signal {signal:?}; there are {}", super::signals::SUMMARY)]
    UnknownSignal { line: usize, signal: String },
    /// A row has no ball.
    #[error("line {line}: {signal} has no ball; write `none` to leave it unconnected")]
    NoBall { line: usize, signal: String },
    /// A signal has two rows.
    #[error("line {line}: {signal} is given twice, first on line {first}")]
    DoubledSignal { line: usize, first: usize, signal: String },
    /// A row names a ball that the board does not offer.
    #[error("line {line}: unknown ball {ball:?} for {signal}; the board's connectors have {known}")]
    UnknownBall { line: usize, signal: String, ball: String, known: String },
    /// Two signals are on one ball. Each is given with its line, or as a default.
    #[error("ball {ball} is used twice: for {first} and for {second}")]
    DoubledBall { ball: String, first: String, second: String },
    /// A signal that the link needs is `none`.
    #[error("{signal} needs a ball on this link")]
    Needed { signal: String },
    /// The serial pair, or its clock, is on two balls that are no differential input.
    #[error(
        "the two wires of a pair are on {p} and {n}, which are no differential pair; take {known}"
    )]
    NotAPair { p: String, n: String, known: String },
}
