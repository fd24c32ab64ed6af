//! A command line, taken apart so that it can be changed and written again.

use std::ffi::{OsStr, OsString};

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};

/// An option or a positional argument, with the values that the user gave it.
#[derive(Clone)]
pub(crate) struct Given {
    pub(crate) option: Arg,
    pub(crate) values: Vec<OsString>,
    /// It is not from a set-up file.
    pub(crate) is_typed: bool,
}

impl Given {
    /// The long flag without its dashes.
    pub(crate) fn key(&self) -> &str {
        self.option.get_long().unwrap_or_default()
    }

    pub(crate) fn is_switch(&self) -> bool {
        !self.option.get_action().takes_values()
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.option.get_action(), ArgAction::Append)
    }

    pub(crate) fn names_a_file(&self) -> bool {
        use ValueHint::{AnyPath, DirPath, FilePath};
        matches!(self.option.get_value_hint(), AnyPath | DirPath | FilePath)
    }

    /// As a user would type it.
    pub(super) fn words(&self) -> Vec<OsString> {
        let flag = OsString::from(format!("--{}", self.key()));
        let with_flag = |value: &OsString| {
            if value.as_encoded_bytes().starts_with(b"-") || self.option.is_require_equals_set() {
                vec![[flag.as_os_str(), value].join(OsStr::new("="))]
            } else {
                vec![flag.clone(), value.clone()]
            }
        };
        if self.option.is_positional() {
            self.values.clone()
        } else if self.is_switch() {
            vec![flag]
        } else {
            self.values.iter().flat_map(with_flag).collect()
        }
    }
}

/// A subcommand's options, in the order of its `--help`.
#[derive(Clone, Default)]
pub(crate) struct Line(pub(crate) Vec<Given>);

impl Line {
    pub(super) fn of(command: &Command, matches: &ArgMatches) -> Self {
        let given = |option: &Arg| {
            let id = option.get_id().as_str();
            let values = matches.get_raw(id)?.map(OsStr::to_owned).collect();
            (matches.value_source(id)? == ValueSource::CommandLine).then(|| Given {
                option: option.clone(),
                values,
                is_typed: true,
            })
        };
        Self(command.get_arguments().filter_map(given).collect())
    }

    pub(super) fn has(&self, option: &Arg) -> bool {
        self.0.iter().any(|given| given.option.get_id() == option.get_id())
    }

    /// The flags, and then any positional arguments after `--`.
    pub(crate) fn words(&self) -> Vec<OsString> {
        let (positional, flags): (Vec<_>, Vec<_>) =
            self.0.iter().partition(|given| given.option.is_positional());
        let mut words: Vec<_> = flags.into_iter().flat_map(Given::words).collect();
        words.extend((!positional.is_empty()).then(|| "--".into()));
        words.extend(positional.into_iter().flat_map(Given::words));
        words
    }

    /// `start`, then every flag but those in `except`, as text for a POSIX shell.
    pub(crate) fn for_a_shell(&self, start: &str, except: &[&str]) -> String {
        let is_kept =
            |given: &&Given| !given.option.is_positional() && !except.contains(&given.key());
        let words = self.0.iter().filter(is_kept).flat_map(Given::words);
        // Only a NUL cannot be quoted, and no option that works has one.
        words.fold(start.to_owned(), |text, word| {
            text + " " + &shlex::try_quote(&word.to_string_lossy()).unwrap_or_default()
        })
    }
}
