//! What a user gives the firmware: a patch, the flicker frequency, variables and host commands.

use super::{command, command_in};
use crate::family::Plan;
use crate::host::{Call, Command};
use crate::program::Action;
use crate::script::{Form, Script};
use crate::{Link, Settings, SetupError};

/// Runs a script in which a write to the command register is a whole, checked command.
pub(super) fn patch(plan: &mut Plan, script: &Script) {
    plan.warnings.extend(script.doubts());
    for step in script.steps() {
        // A printed program, and a command that is given by name, check their own results.
        let is_bare = script.form() != Form::Program && step.note.is_empty();
        let given = plan.state.writes_of(&step.action).into_iter().find_map(command_in);
        let mut add = |action: &Action, note: &str| {
            plan.push(action.clone(), &format!("patch line {} {note}", step.line));
        };
        match given.filter(|_| is_bare) {
            Some(command) => {
                Call::new(command, &[]).steps().iter().for_each(|it| add(it.action(), it.note()));
            }
            None => add(&step.action, &step.note),
        }
    }
}

pub(crate) fn flicker(plan: &mut Plan, _: Link, settings: &Settings) -> Result<(), SetupError> {
    let Some(hertz @ (50 | 60)) = settings.firmware.flicker else {
        return Err(SetupError::Control { name: "flicker".into(), cause: "give 50 or 60".into() });
    };
    command(plan, Command::SET_FLICKER_FREQUENCY, hertz as u8, u16::MAX);
    Ok(())
}

pub(crate) fn variables(plan: &mut Plan, _: Link, settings: &Settings) -> Result<(), SetupError> {
    settings.firmware.variable.iter().for_each(|it| plan.push(it.action(), "a variable"));
    Ok(())
}

pub(crate) fn commands(plan: &mut Plan, _: Link, settings: &Settings) -> Result<(), SetupError> {
    settings.firmware.command.iter().flat_map(Call::steps).for_each(|step| plan.add(step));
    Ok(())
}
