//! The options that set the sensor up: a flag for each of its controls.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, Error};
use mt9v_sensors::control::{Control, Form};
use mt9v_sensors::{Settings, SetupError, Window};

/// The controls that were given, in the order of their list, each with its value.
#[derive(Clone, Debug)]
pub(crate) struct SettingsArgs(Vec<(&'static str, String)>);

impl SettingsArgs {
    /// Unless the user chose a window, it is `image_window`.
    pub(crate) fn settings(&self, image_window: Option<Window>) -> Result<Settings, SetupError> {
        let mut settings = Settings::default();
        settings.context.window = image_window;
        settings.window_fits_image =
            image_window.is_some() && self.0.iter().all(|&(name, _)| name != "window");
        self.0.iter().try_for_each(|(name, value)| settings.set(name, value))?;
        Ok(settings)
    }
}

fn flags() -> impl Iterator<Item = &'static Control> {
    Control::all().iter().filter(|control| !matches!(control.form, Form::Running(_)))
}

fn flag(control: &'static Control) -> Arg {
    let (name, limits) = (control.name.as_str(), control.limits());
    let help = if limits.is_empty() {
        control.help.clone()
    } else {
        format!("{} [{limits}]", control.help)
    };
    // The heading is on each option: one for the group would also take the caller's later ones.
    let flag = Arg::new(name).long(name).help(help).help_heading(control.group);
    // `-h` keeps to the basic settings.
    let is_basic = control.group == Control::all()[0].group;
    let flag = flag.visible_aliases(control.aliases).hide_short_help(!is_basic);
    let valued = |form| flag.clone().value_name(form).value_parser(Checked(control));
    match control.form {
        // Only an offset can be negative, and a list of them is no number to clap.
        Form::Value(form) => valued(form).allow_hyphen_values(limits.contains(" -")),
        Form::Repeated(form) => {
            let comma = (!control.words.is_empty()).then_some(',');
            valued(form).action(ArgAction::Append).value_delimiter(comma)
        }
        Form::File => flag.value_name("FILE").value_parser(clap::value_parser!(PathBuf)),
        _ => flag.action(ArgAction::SetTrue),
    }
}

impl clap::Args for SettingsArgs {
    fn augment_args(command: Command) -> Command {
        command.args(flags().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for SettingsArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut given = Vec::new();
        for control in flags() {
            let name = control.name.as_str();
            if control.form != Form::Switch {
                let values = matches.get_raw(name).into_iter().flatten();
                given.extend(values.map(|value| (name, value.to_string_lossy().into_owned())));
            } else if matches.get_flag(name) {
                given.push((name, "on".to_owned()));
            }
        }
        Ok(Self(given))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

/// Has clap refuse a value of the wrong form, and list the words.
#[derive(Clone)]
struct Checked(&'static Control);

impl TypedValueParser for Checked {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        flag: Option<&Arg>,
        value: &OsStr,
    ) -> Result<String, Error> {
        let name = self.0.name.as_str();
        let check = move |text: &str| match Settings::default().set(name, text) {
            Ok(()) => Ok(text.to_owned()),
            Err(SetupError::Control { cause, .. }) => Err(cause),
            Err(other) => Err(other.to_string()),
        };
        check.parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let words = self.0.words.iter().copied().map(PossibleValue::new);
        (!self.0.words.is_empty()).then(|| Box::new(words) as _)
    }
}
