//! Set-up files, as docs/set-up-files.md describes them.

use std::ffi::OsString;
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use clap::error::ErrorKind;
use clap::{Arg, Command};
use toml::de::{DeTable, DeValue};

use super::{Given, Line};

const FORMAT: &str = "1";
const MOST_BYTES: u64 = 1 << 20;

pub(super) struct SetupFile {
    path: PathBuf,
    text: String,
}

/// A key with its value, and where it stands in the text.
struct Setting {
    given: Given,
    place: Range<usize>,
}

impl SetupFile {
    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
            .with_context(|| format!("cannot read the set-up file {}", path.display()))?;
        ensure!(bytes.len() as u64 <= MOST_BYTES, "{} is over the limit of 1 MiB", path.display());
        Ok(Self { path: path.to_owned(), text: mt9v_sensors::text::decode(&bytes) })
    }

    /// What the file adds to the options that were `typed` for `command`.
    pub(super) fn options(
        &self,
        program: &Command,
        command: &Command,
        typed: &Line,
        unset: &[String],
    ) -> anyhow::Result<Line> {
        let mut top = DeTable::parse(&self.text)
            .map_err(|error| self.error(error.span().unwrap_or_default(), error.message()))?
            .into_inner();
        self.take_format(&mut top)?;
        let all: Vec<_> = program.get_subcommands().collect();
        let mut layers = Vec::new();
        for &owner in &all {
            let name = owner.get_name();
            // `script` is both a command and an option.
            if let Some(table) = top.get(name).and_then(|it| it.get_ref().as_table()).cloned() {
                top.remove(name);
                self.check_keys(&table, &[owner])?;
                layers.extend((name == command.get_name()).then_some(table));
            }
        }
        self.check_keys(&top, &all)?;
        layers.push(top);

        // Each layer gives way to those before it: the flags, the command's table, the top.
        let mut taken = typed.0.clone();
        for key in unset {
            let option = find(command, key).with_context(|| unknown(key, &[command]))?;
            taken.push(Given { option: option.clone(), values: Vec::new(), is_typed: true });
        }
        let from_file = taken.len();
        for table in &layers {
            let mut settings = self.settings(table, command)?;
            settings.retain(|new| !taken.iter().any(|old| clash(command, old, &new.given)));
            taken.extend(settings.into_iter().map(|setting| setting.given));
        }
        taken.drain(..from_file);
        taken.retain(|given| !given.values.is_empty());
        Ok(Line(taken))
    }

    fn take_format(&self, top: &mut DeTable) -> anyhow::Result<()> {
        let Some(format) = top.remove("format") else {
            anyhow::bail!("{} needs the line `format = {FORMAT}` at its top", self.path.display());
        };
        if format.get_ref().as_integer().is_some_and(|number| number.as_str() == FORMAT) {
            return Ok(());
        }
        Err(self.error(format.span(), format!("this mt9v reads only `format = {FORMAT}`")))
    }

    /// Refuses the first key that none of `commands` has.
    fn check_keys(&self, table: &DeTable, commands: &[&Command]) -> anyhow::Result<()> {
        for (key, value) in in_order(table) {
            let name: &str = key.get_ref();
            if value.get_ref().is_table() {
                let why = format!("[{name}] is no command; only a command can have a table");
                return Err(self.error(key.span(), why));
            }
            if !commands.iter().any(|command| find(command, name).is_some()) {
                return Err(self.error(key.span(), unknown(name, commands)));
            }
        }
        Ok(())
    }

    /// The table's keys that `command` has. A switch that is off has no values.
    fn settings(&self, table: &DeTable, command: &Command) -> anyhow::Result<Vec<Setting>> {
        let mut settings = Vec::<Setting>::new();
        for (key, value) in in_order(table) {
            let Some(option) = find(command, key.get_ref()) else { continue };
            let mut given = Given { option: option.clone(), values: Vec::new(), is_typed: false };
            let items = match value.get_ref().as_array() {
                Some(items) if given.is_list() => items.iter().collect(),
                _ => vec![value],
            };
            for item in items {
                let word = self.word(item.get_ref(), &given, command);
                given.values.extend(word.map_err(|why| self.error(item.span(), why))?);
            }
            if let Some(other) = settings.iter().find(|other| clash(command, &other.given, &given))
            {
                let (name, line) = (key.get_ref(), self.line_of(&other.place));
                let why = format!("`{name}` cannot go with `{}` of line {line}", other.given.key());
                return Err(self.error(key.span(), why));
            }
            settings.push(Setting { given, place: key.span() });
        }
        Ok(settings)
    }

    /// One value, as it would be typed.
    fn word(
        &self,
        value: &DeValue,
        given: &Given,
        command: &Command,
    ) -> Result<Option<OsString>, String> {
        let key = given.key();
        let word = match (value, given.is_switch()) {
            (DeValue::Boolean(on), true) => return Ok(on.then(|| "true".into())),
            (_, true) => return Err(format!("`{key}` is true or false, without quotes")),
            (DeValue::String(text), _) => text.to_string(),
            (DeValue::Boolean(on), _) => on.to_string(),
            (DeValue::Float(number), _) => number.to_string(),
            (DeValue::Integer(number), _) => i128::from_str_radix(number.as_str(), number.radix())
                .map_or_else(|_| number.to_string(), |number| number.to_string()),
            _ => return Err(format!("`{key}` takes a number, or text in quotes")),
        };
        // clap judges the value now, while its line is known.
        let alone = command.clone().try_get_matches_from(["", &format!("--{key}={word}")]);
        if let Err(error) = alone
            && matches!(error.kind(), ErrorKind::InvalidValue | ErrorKind::ValueValidation)
        {
            let text = error.to_string();
            let cause = text.split("\n\nFor more").next().unwrap_or_default();
            return Err(cause.trim_start_matches("error: ").to_owned());
        }
        // A pipe lies in no folder.
        let folder = self.path.parent().filter(|_| given.names_a_file() && self.path.is_file());
        Ok(Some(folder.map_or_else(|| word.clone().into(), |folder| folder.join(&word).into())))
    }

    fn line_of(&self, place: &Range<usize>) -> usize {
        1 + self.text.bytes().take(place.start).filter(|&byte| byte == b'\n').count()
    }

    fn error(&self, place: Range<usize>, why: impl Display) -> anyhow::Error {
        anyhow!("{}, line {}: {why}", self.path.display(), self.line_of(&place))
    }
}

fn in_order<'a, 'text>(
    table: &'a DeTable<'text>,
) -> impl Iterator<Item = <&'a DeTable<'text> as IntoIterator>::Item> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries.into_iter()
}

fn find<'a>(command: &'a Command, key: &str) -> Option<&'a Arg> {
    command.get_arguments().find(|option| {
        option.get_long() == Some(key)
            || option.get_all_aliases().is_some_and(|it| it.contains(&key))
    })
}

/// They are one option, or both are on and may not be given together.
fn clash(command: &Command, a: &Given, b: &Given) -> bool {
    let is = |a: &Arg, b: &Given| a.get_id() == b.option.get_id();
    let forbids =
        |a: &Given, b| command.get_arg_conflicts_with(&a.option).iter().any(|it| is(it, b));
    let are_on = !a.values.is_empty() && !b.values.is_empty();
    is(&a.option, b) || (are_on && (forbids(a, b) || forbids(b, a)))
}

fn unknown(key: &str, commands: &[&Command]) -> String {
    let names = commands.iter().flat_map(|command| command.get_arguments()).flat_map(Arg::get_long);
    let lower = key.to_lowercase();
    let likeness = |name: &&str| {
        let edits = strsim::normalized_damerau_levenshtein(&lower, name);
        (1e6 * (edits + strsim::jaro_winkler(&lower, name))) as u32
    };
    let nearest = names.max_by_key(likeness).map(|name| format!("; the nearest is `{name}`"));
    format!("unknown key `{key}`{}", nearest.unwrap_or_default())
}

/// The flags of `line` as a set-up file. Paths are absolute, as nobody knows where it will be saved.
pub(crate) fn print(line: &Line) -> anyhow::Result<String> {
    let mut text = format!("format = {FORMAT}");
    for given in line.0.iter().filter(|given| !given.option.is_positional()) {
        let value = |word: &OsString| {
            let word =
                if given.names_a_file() { std::path::absolute(word)?.into() } else { word.clone() };
            let word = word.to_str().with_context(|| format!("{word:?} is not UTF-8 text"))?;
            let number = word.parse().map(toml::Value::Integer).ok();
            let number = number.or(word.parse().map(toml::Value::Float).ok());
            anyhow::Ok(number.filter(|it| it.to_string() == word).unwrap_or(word.into()))
        };
        let mut values = given.values.iter().map(value).collect::<Result<Vec<_>, _>>()?;
        let value = match values.pop() {
            _ if given.is_switch() => true.into(),
            Some(only) if !given.is_list() => only,
            last => toml::Value::Array(values.into_iter().chain(last).collect()),
        };
        text += &format!("\n{} = {value}", given.key());
    }
    Ok(text)
}
