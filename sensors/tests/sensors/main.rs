//! Registers, timing, settings, bring-up and scripts, against the datasheets' own figures.

mod bring_up;
mod changes;
mod controls;
mod forms;
mod meanings;
mod parts;
mod properties;
mod refusals;
mod registers;
mod settings;
mod slips;
mod sources;
mod timing;
mod warnings;

use mt9v_sensors::program::{Action, Program};
use mt9v_sensors::script::{ReadOptions, Script, ScriptError};
use mt9v_sensors::{Link, Sensor, Settings, Setup, SetupError};

fn parse(sensor: Sensor, text: &str) -> Result<Script, ScriptError> {
    Script::parse("test", text, sensor, &ReadOptions::default())
}

fn with_script(sensor: Sensor, link: Link, text: &str) -> Setup {
    Setup::new(sensor, link, &Settings::default(), Some(&parse(sensor, text).unwrap())).unwrap()
}

fn with_settings(
    sensor: Sensor,
    link: Link,
    change: impl FnOnce(&mut Settings),
) -> Result<Setup, SetupError> {
    let mut settings = Settings::default();
    change(&mut settings);
    Setup::new(sensor, link, &settings, None)
}

fn pairs() -> impl Iterator<Item = (Sensor, Link)> {
    Sensor::ALL.iter().flat_map(|&sensor| sensor.links().iter().map(move |&link| (sensor, link)))
}

/// Each step as it prints.
fn listing(program: &Program) -> Vec<String> {
    program.steps().iter().map(|step| step.action().to_string()).collect()
}

/// The last value that the program writes to `register`.
fn written(setup: &Setup, register: u16) -> Option<u16> {
    setup.program().steps().iter().rev().find_map(|step| match step.action() {
        Action::Write { register: at, values } if *at == register => Some(values[0]),
        _ => None,
    })
}
