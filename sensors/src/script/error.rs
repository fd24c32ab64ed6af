//! Errors and warnings, with their place in the file.

use std::fmt;

/// A script that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}: {cause}", Place(file, *line))]
#[non_exhaustive]
pub struct ScriptError {
    /// The file's name.
    pub file: String,
    /// Counted from 1; `None` if no one line is to blame.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

/// Something in a script or in the settings that runs, but probably not as meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The script's name; empty if no script is to blame.
    pub file: String,
    /// Counted from 1; `None` if no one line is to blame.
    pub line: Option<usize>,
    /// What looks wrong.
    pub text: String,
}

impl Warning {
    pub(crate) fn without_file(text: String) -> Self {
        Self { file: String::new(), line: None, text }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file.as_str(), self.line) {
            ("", None) => f.write_str(&self.text),
            (file, line) => write!(f, "{}: {}", Place(file, line), self.text),
        }
    }
}

struct Place<'a>(&'a str, Option<usize>);

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)?;
        self.1.map_or(Ok(()), |line| write!(f, ", line {line}"))
    }
}

/// An error or a warning, before the file's name is added.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fault {
    pub(super) line: Option<usize>,
    pub(super) cause: String,
    /// The reader could not follow the code, which may be sound.
    pub(super) is_unsure: bool,
}

pub(super) type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub(super) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::whole(cause) }
    }

    pub(super) fn whole(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into(), is_unsure: false }
    }

    pub(super) fn in_file(self, file: &str) -> ScriptError {
        ScriptError { file: file.to_owned(), line: self.line, cause: self.cause }
    }

    pub(super) fn into_warning(self, file: &str) -> Warning {
        Warning { file: file.to_owned(), line: self.line, text: self.cause }
    }
}

/// A piece of the file for a message: short, and with nothing that a terminal would obey.
pub(super) fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut characters = text.trim().chars();
    let start: String = characters.by_ref().take(LONGEST).collect();
    format!("{start:?}{}", if characters.next().is_some() { "..." } else { "" })
}
