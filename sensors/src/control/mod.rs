//! Every setting by name: the command's flags, and the changes to a running sensor.
//!
//! A [`Control`] is described once, as data. That gives its field in [`Settings`], its flag and
//! help, its limits on each sensor, and its register writes.
//!
//! ```
//! use mt9v_sensors::{Link, Sensor, Settings, Setup};
//!
//! let mut settings = Settings::default();
//! settings.context.fps = Some(20.0);
//! settings.tuning.auto_gain_max = Some(2.0);
//! settings.set("auto-exposure-max", "5ms")?;
//! let setup = Setup::new(Sensor::Mt9v034, Link::Lvds10, &settings, None)?;
//! assert!((setup.output().timing.frame_rate() - 20.0).abs() < 0.001);
//!
//! let change = setup.change(&["gain=2".parse()?])?;
//! assert!(change.program().to_string().contains("write 0x35 0x0020"));
//! # Ok::<(), mt9v_sensors::SetupError>(())
//! ```

mod basic;
mod change;
mod home;
mod tuning;
mod value;

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

pub use change::{Bus, Change};
pub(crate) use home::{check, write_all};
pub use tuning::{Border, Firmware, Flash, Tone, Tuning};
pub(crate) use value::integer;

use self::home::Home;
use self::value::Parsed;
use crate::{Context, Settings, SetupError};

/// One setting of a sensor.
#[derive(Clone)]
#[non_exhaustive]
pub struct Control {
    /// The flag without its dashes.
    pub name: String,
    /// Other names for it.
    pub aliases: &'static [&'static str],
    /// The heading that it stands under.
    pub group: &'static str,
    /// What it does, in a sentence.
    pub help: String,
    /// What follows its flag.
    pub form: Form,
    /// Its values, if they are words.
    pub words: Vec<&'static str>,
    /// Whether it can change while the sensor runs.
    pub is_live: bool,
    access: Access,
    /// It is context B's copy of a control.
    is_b: bool,
    /// Where each sensor keeps it. A family writes the controls that have none.
    homes: Vec<Home>,
}

/// What follows a control's flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Nothing: the flag stands for the value `on`.
    Switch,
    /// A value of this form, such as `WxH`.
    Value(&'static str),
    /// Such a value, and the flag may be given again.
    Repeated(&'static str),
    /// The path of a file.
    File,
    /// It has no flag, as it only acts on a running sensor.
    Running(&'static str),
}

/// Sets a control from text, and gives its numbers if it is set.
#[derive(Clone, Copy)]
enum Access {
    Settings(fn(&mut Settings, &str) -> Parsed<()>, fn(&Settings) -> Option<Vec<f64>>),
    Context(fn(&mut Context, &str) -> Parsed<()>, fn(&Context) -> Option<Vec<f64>>),
}

impl Control {
    /// Every control. Those of context B come last, as B starts as a copy of A.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Control>> = LazyLock::new(|| {
            let tables = [basic::controls, Tuning::controls, Tone::controls, Firmware::controls];
            let mut all: Vec<_> = tables.iter().flat_map(|table| table()).collect();
            all.extend(all.iter().filter_map(Control::for_context_b).collect::<Vec<_>>());
            all
        });
        &ALL
    }

    /// The control with this name or alias.
    pub fn named(name: &str) -> Result<&'static Self, SetupError> {
        let key = name.trim().trim_start_matches('-').replace('_', "-").to_ascii_lowercase();
        let is_it = |control: &&Self| control.name == key || control.aliases.contains(&&*key);
        Self::all().iter().find(is_it).ok_or_else(|| SetupError::Control {
            name: format!("{name:?}"),
            cause: "there is no such setting; the names are those of the flags".to_owned(),
        })
    }

    fn new(name: &str, form: Form, help: &str, access: Access) -> Self {
        Self {
            name: name.replace('_', "-"),
            aliases: &[],
            group: basic::GROUP,
            help: help.trim().trim_end_matches('.').to_owned(),
            form,
            words: Vec::new(),
            is_live: false,
            access,
            is_b: false,
            homes: Vec::new(),
        }
    }

    fn for_context_b(&self) -> Option<Self> {
        let Access::Context(..) = self.access else { return None };
        let (name, aliases): (_, &[_]) = match self.name.as_str() {
            "window" => ("context-b".to_owned(), &["window-b"]),
            name => (format!("{name}-b"), &[]),
        };
        // B must be able to turn off what A has on.
        let (form, words) = match self.form {
            Form::Switch => (Form::Value("STATE"), vec!["on", "off"]),
            form => (form, self.words.clone()),
        };
        let help = format!("Context B's --{}", self.name);
        let group = "Context B (by default as context A)";
        Some(Self { name, aliases, group, help, form, words, is_b: true, ..self.clone() })
    }

    /// Sets it in `settings`. A control of a context acts on B if it is B's own, or with `in_b`.
    fn set(&self, settings: &mut Settings, text: &str, in_b: bool) -> Result<(), SetupError> {
        let text = text.trim();
        let result = match self.access {
            Access::Settings(set, _) => set(settings, text),
            Access::Context(set, _) => set(settings.context_mut(self.is_b || in_b), text),
        };
        result.map_err(|cause| SetupError::Control { name: self.name.clone(), cause })
    }

    /// Its value as numbers, if it is set. There are none for one that a family writes.
    fn numbers(&self, settings: &Settings, b: bool) -> Option<Vec<f64>> {
        match self.access {
            Access::Settings(_, get) => get(settings),
            Access::Context(_, get) => get(settings.contexts().get(usize::from(b))?),
        }
    }
}

impl Settings {
    /// Sets a [`Control`] by name, from text as its flag takes it. `default` or `auto` unsets one.
    ///
    /// The first control of context B that is set makes B a copy of A, so set A's first.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), SetupError> {
        match Control::named(name)? {
            Control { name, form: Form::Running(_), .. } => Err(SetupError::Control {
                name: name.clone(),
                cause: "it acts only on a running sensor".to_owned(),
            }),
            control => control.set(self, value, false),
        }
    }
}

/// A new value for a control of a running sensor, written `exposure=5ms`.
#[derive(Clone)]
pub struct Setting {
    control: &'static Control,
    value: String,
}

impl Setting {
    /// Checks the name, and the form of the value. Its limits depend on the sensor.
    pub fn new(name: &str, value: &str) -> Result<Self, SetupError> {
        let control = Control::named(name)?;
        if !control.is_live {
            let cause = "it cannot change while the sensor runs; give it as a flag".to_owned();
            return Err(SetupError::Control { name: control.name.clone(), cause });
        }
        control.set(&mut Settings::default(), value, false)?;
        Ok(Self { control, value: value.trim().to_owned() })
    }
}

impl FromStr for Setting {
    type Err = SetupError;

    /// A switch with no value is turned on.
    fn from_str(text: &str) -> Result<Self, SetupError> {
        let (name, value) = text.split_once('=').unwrap_or((text, "on"));
        Self::new(name, value)
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.control.name, self.value)
    }
}

impl fmt::Debug for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
