//! Warns of each typed option that changes nothing.
//!
//! No list says which option serves which core, link or board. The command makes its product again
//! without the option, and with other values for it. If the product is always the same, the option
//! is idle. The other values tell an idle option from one that merely repeats its default.
//!
//! A set-up file serves several commands, so its keys are never called idle.

use std::cell::OnceCell;
use std::path::Path;

use crate::options::{Given, Line};
use crate::values;

/// These describe the user's hardware and files, so they are right even where they are not needed.
const FACTS: [&str; 4] = ["sensor", "link", "section", "radix"];

/// A command that makes something from its options.
pub(crate) trait Maker: clap::Args {
    /// Adds the options that act through the product alone. The others are never called idle.
    fn shaping_options(command: clap::Command) -> clap::Command;

    /// What the command would make, as text to compare. It writes and prints nothing.
    fn product(&self) -> anyhow::Result<String>;

    /// A part of the product that is quick to make. An option that changes it needs no more trial.
    fn outline(&self) -> anyhow::Result<String> {
        Ok(String::new())
    }
}

/// Prints the warnings for the command `M`, which was started with `line`.
pub(crate) fn warn<M: Maker>(line: &Line) {
    if reads_a_pipe(line) {
        return;
    }
    let command = M::augment_args(clap::Command::new("").no_binary_name(true));
    let parse = |line: &Line| {
        M::from_arg_matches(&command.clone().try_get_matches_from(line.words()).ok()?).ok()
    };
    let Some(real) = parse(line) else { return };
    let (outline, product) = (OnceCell::new(), OnceCell::new());
    // `None` if either cannot be made. If that is the real one, the command itself will say why.
    let makes_the_same = |line: Line| {
        let other = parse(&line)?;
        Some(
            *outline.get_or_init(|| real.outline().ok()).as_ref()? == other.outline().ok()?
                && *product.get_or_init(|| real.product().ok()).as_ref()?
                    == other.product().ok()?,
        )
    };

    let shaping = M::shaping_options(clap::Command::new(""));
    for (place, given) in line.0.iter().enumerate() {
        let id = given.option.get_id();
        let is_shaping = shaping.get_arguments().any(|option| option.get_id() == id);
        if !given.is_typed || !is_shaping || FACTS.contains(&id.as_str()) {
            continue;
        }
        let with = |value: Option<&String>| {
            let mut line = line.clone();
            match value {
                Some(value) => line.0[place].values = vec![value.into()],
                None => drop(line.0.remove(place)),
            }
            makes_the_same(line)
        };
        if with(None) != Some(true) {
            continue;
        }
        let others = other_values(given);
        let mut trials = others.iter().filter_map(|value| with(Some(value))).peekable();
        // With no other value to try, the given one may be the default.
        if (!has_a_choice(given) || trials.peek().is_some()) && trials.all(|is_same| is_same) {
            note!("warning: --{} changes nothing here", given.key());
        }
    }
}

/// A pipe can be read only once, so the trials would take the command's own input.
fn reads_a_pipe(line: &Line) -> bool {
    let paths = line.0.iter().filter(|given| given.names_a_file()).flat_map(|given| &given.values);
    paths.map(Path::new).any(|path| path.exists() && !path.is_file() && !path.is_dir())
}

fn has_a_choice(given: &Given) -> bool {
    !given.is_switch() && !given.names_a_file()
}

/// The option's other words; or, if it takes a number, some larger and smaller ones.
fn other_values(given: &Given) -> Vec<String> {
    if !has_a_choice(given) {
        return Vec::new();
    }
    let value = given.values.first().map(|value| value.to_string_lossy()).unwrap_or_default();
    let words = given.option.get_possible_values();
    let mut others: Vec<_> = words.iter().map(|word| word.get_name().to_owned()).collect();
    let digits = value.bytes().take_while(u8::is_ascii_digit).count();
    let (number, unit) = value.split_at(if value.starts_with("0x") { value.len() } else { digits });
    if let Some(number) = values::integer(number).filter(|_| others.is_empty()) {
        let number = i64::from(number);
        let numbers = [2 * number, number / 2, number + 8, number - 8];
        others.extend(numbers.map(|number| format!("{number}{unit}")));
    }
    others.retain(|other| !other.eq_ignore_ascii_case(&value));
    others
}
