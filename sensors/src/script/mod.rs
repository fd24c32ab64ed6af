//! Reads the register scripts that people already have, and judges them.
//!
//! ```
//! use mt9v_sensors::script::{ReadOptions, Script};
//! use mt9v_sensors::{Link, Sensor, Settings, Setup, Size};
//!
//! let text = "[VGA]\nREG = 0x04, 640\nREG = 0x74, 0x0010  // invert PIXCLK";
//! let script = Script::parse("vga.ini", text, Sensor::Mt9v034, &ReadOptions::default())?;
//! let setup = Setup::new(Sensor::Mt9v034, Link::Parallel, &Settings::default(), Some(&script))?;
//!
//! assert_eq!(setup.output().size, Size::new(640, 480));
//! // That register is the MT9V032's.
//! assert_eq!(setup.warnings()[0].line, Some(3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod columns;
mod comments;
mod entries;
mod error;
mod explain;
mod ini;
mod ini_commands;
mod json;
mod lint;
mod name;
mod number;
mod printed;
mod review;
mod sections;
mod source;
mod widths;
mod yaml;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::Duration;

pub use error::{ScriptError, Warning};
pub use number::Radix;
pub(crate) use review::Review;

use self::comments::Semicolons;
use self::error::{Fault, Parsed};
use self::source::Dialect;
use crate::named::named;
use crate::program::{Action, Program};
use crate::{Part, Sensor, text};

named! {
    /// A kind of script file.
    #[non_exhaustive]
    Form, "script form" {
        /// `REG = address, value` under `[register parameter]`.
        ArducamCfg = "ArduCAM .cfg",
        /// ArduCAM's `"register_parameter"` list, or the output of `mt9v script --json`.
        Json = "JSON",
        /// `REG=`, `BITFIELD=` and so on, in named presets.
        DevWare = "DevWare .ini",
        /// `{address, value},`.
        CTable = "C table",
        /// An address and a value a line.
        Columns = "two-column text",
        /// A printed [`Program`].
        Program = "printed program",
        /// ArduCAM's `register_parameter:` list.
        Yaml = "ArduCAM .yml",
        /// Calls in C or C++, and all Python, Verilog and shell scripts.
        Source = "source code",
    }
}

/// What a file alone cannot settle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The preset, section, table or function to run.
    pub section: Option<String>,
    /// The base of numbers that do not show their own.
    pub radix: Option<Radix>,
}

/// One step, and where it stands in the file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScriptStep {
    /// Counted from 1.
    pub line: usize,
    /// The register page, if the line names one.
    pub page: Option<u16>,
    /// What it does.
    pub action: Action,
    /// Only a printed program, and a host command that is given by name, have notes.
    pub(crate) note: String,
}

impl ScriptStep {
    fn new(line: usize, action: Action) -> Self {
        Self { line, page: None, action, note: String::new() }
    }

    fn write(line: usize, register: u16, value: u16) -> Self {
        Self::new(line, Action::Write { register, values: vec![value] })
    }

    /// The register that it reads or writes.
    pub fn register(&self) -> Option<u16> {
        use Action::*;
        match self.action {
            Write { register, .. } | WriteByte { register, .. } => Some(register),
            Read { register } | ExpectBurst { register, .. } => Some(register),
            Verify(bits) | Expect(bits) | Modify(bits) | Until(bits) => Some(bits.register),
            Poll(bits, _) | Sweep { field: bits, .. } => Some(bits.register),
            Device(_) | Delay(_) | Drive(..) | Test(..) | Repeat { .. } => None,
        }
    }
}

/// What a reader finds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Found {
    section: Option<String>,
    steps: Vec<ScriptStep>,
    /// Warnings about the file itself.
    doubts: Vec<Fault>,
    /// The project wrote the file, so each write is as wide as it says.
    has_its_widths: bool,
}

impl Found {
    fn push(&mut self, step: ScriptStep) -> Parsed<()> {
        if self.steps.len() == Script::MAX_STEPS {
            return Err(too_many_steps(step.line));
        }
        self.steps.push(step);
        Ok(())
    }
}

fn too_many_steps(line: usize) -> Fault {
    Fault::at(line, format!("the script passes the limit of {} steps", Script::MAX_STEPS))
}

/// The steps of one script file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Script {
    name: String,
    form: Form,
    found: Found,
}

impl Script {
    /// The largest file.
    pub const MAX_BYTES: u64 = 8 << 20;
    /// The most steps, once every `LOAD` is expanded. The rest of the sequencer's are for bring-up.
    pub const MAX_STEPS: usize = 4000;
    /// The longest that all delays may take together.
    pub const MAX_DELAY: Duration = Program::MAX_TIME;

    /// Reads a file in any of the forms, in any of [`text::decode`]'s encodings.
    pub fn read(path: &Path, sensor: Sensor, options: &ReadOptions) -> Result<Self, ScriptError> {
        Self::read_for(path, sensor.into(), options)
    }

    /// As [`read`](Self::read), for any [`Part`].
    pub fn read_for(path: &Path, sensor: Part, options: &ReadOptions) -> Result<Self, ScriptError> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        let read =
            File::open(path).and_then(|f| f.take(Self::MAX_BYTES + 1).read_to_end(&mut bytes));
        match read {
            Err(error) => Err(Fault::whole(format!("cannot be read: {error}")).in_file(&name)),
            Ok(length) if length as u64 > Self::MAX_BYTES => {
                let cause = format!("it passes the limit of {} MiB", Self::MAX_BYTES >> 20);
                Err(Fault::whole(cause).in_file(&name))
            }
            Ok(_) => Self::parse_for(&name, &text::decode(&bytes), sensor, options),
        }
    }

    /// Reads `text`, and tells its form by its content. Messages call it `name`.
    pub fn parse(
        name: &str,
        text: &str,
        sensor: Sensor,
        options: &ReadOptions,
    ) -> Result<Self, ScriptError> {
        Self::parse_for(name, text, sensor.into(), options)
    }

    /// As [`parse`](Self::parse), for any [`Part`].
    pub fn parse_for(
        name: &str,
        text: &str,
        sensor: Part,
        options: &ReadOptions,
    ) -> Result<Self, ScriptError> {
        let (form, found) = read_any(text, sensor, options).map_err(|fault| fault.in_file(name))?;
        let script = Self { name: name.to_owned(), form, found };
        script.check_fit(sensor)?;
        Ok(script)
    }

    /// A script of one write, with no name.
    pub(crate) fn of_write(register: u16, value: u16) -> Self {
        let steps = vec![ScriptStep::write(1, register, value)];
        Self {
            name: String::new(),
            form: Form::Columns,
            found: Found { steps, ..Found::default() },
        }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The kind of file that it was.
    pub fn form(&self) -> Form {
        self.form
    }

    /// The section that was read, if the file has named ones.
    pub fn section(&self) -> Option<&str> {
        self.found.section.as_deref()
    }

    /// The file's own steps.
    pub fn steps(&self) -> &[ScriptStep] {
        &self.found.steps
    }

    /// The reader's warnings about the file itself.
    pub(crate) fn doubts(&self) -> impl Iterator<Item = String> {
        self.found.doubts.iter().map(|doubt| doubt.clone().into_warning(&self.name).to_string())
    }

    /// Whether it is a printed program with the whole bring-up in it.
    pub(crate) fn is_bring_up(&self) -> bool {
        self.form == Form::Program && printed::is_bring_up(self.steps())
    }

    /// Refuses what could never be sent to `sensor`.
    pub(crate) fn check_fit(&self, sensor: Part) -> Result<(), ScriptError> {
        let narrow = sensor.register_address_bytes() == 1 && self.form != Form::Program;
        let pages = if sensor.page_register().is_some() { 8 } else { 1 };
        let seconds = Self::MAX_DELAY.as_secs();
        let mut delays = Duration::ZERO;
        for step in self.steps() {
            if let Action::Delay(time) = step.action {
                delays = delays.saturating_add(time);
            }
            let cause = match (step.register(), step.page) {
                (Some(register @ 0x100..), _) if narrow => format!(
                    "the address {register:#X} is too wide: the {sensor}'s addresses have 8 bits"
                ),
                (_, Some(page)) if page >= pages => format!("the {sensor} has no page {page}"),
                _ if delays > Self::MAX_DELAY => {
                    format!("the delays pass the limit of {seconds} s")
                }
                _ => continue,
            };
            return Err(Fault::at(step.line, cause).in_file(&self.name));
        }
        Ok(())
    }
}

fn read_any(text: &str, sensor: Part, options: &ReadOptions) -> Parsed<(Form, Found)> {
    if let Some(at) = text.find('\0') {
        return Err(Fault::at(comments::line_of(text, at), "this is not a text file"));
    }
    let (form, mut found) = read_form(text, sensor, options)?;
    if !found.has_its_widths {
        widths::join_halves(&mut found, sensor)?;
    }
    if form == Form::Source && found.steps.iter().all(|step| step.register().is_none()) {
        return Err(Fault::whole("it sets no register"));
    }
    match (&options.section, &found.section) {
        (Some(wanted), None) => Err(sections::missing(wanted, &[])),
        _ => Ok((form, found)),
    }
}

fn read_form(text: &str, sensor: Part, options: &ReadOptions) -> Parsed<(Form, Found)> {
    if printed::is_program(text) {
        return Ok((Form::Program, printed::read(text, sensor)?));
    }
    // A shell script may have `/*` in a path.
    let code = comments::strip(text, Semicolons::Remove);
    let plain = code.as_deref().unwrap_or(text);
    // DevWare's presets may hold Python.
    let is_preset = |line: &str| {
        let name = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        name.is_some_and(|(name, rest)| {
            !rest.starts_with(',') && (!name.contains(',') || name.starts_with(char::is_alphabetic))
        })
    };
    let has_presets = plain.lines().any(is_preset);
    if json::is_json(plain) {
        Ok((Form::Json, json::read(&code?, sensor, options)?))
    } else if yaml::is_yaml(plain) {
        Ok((Form::Yaml, yaml::read(&code?, sensor, options)?))
    } else if let Some(dialect) =
        Dialect::of(plain).filter(|_| !(has_presets && ini::is_ini(plain)))
    {
        source::read(text, dialect, sensor, options)
    } else if ini::is_ini(plain) {
        ini::read(&code?, sensor, options)
    } else {
        let code = comments::strip(text, Semicolons::Keep)?;
        Ok((Form::Columns, columns::read(&code, sensor, options)?))
    }
}
