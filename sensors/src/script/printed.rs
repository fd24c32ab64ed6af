//! A printed [`Program`] as a script.

use super::error::{Fault, Parsed};
use super::{Found, ScriptStep};
use crate::Part;
use crate::part::Feature;
use crate::program::{Action, Pin, Program, ProgramError, TextError};

/// The lines that hold more than a comment, with their numbers.
fn code_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let code = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
    (1..).zip(code).filter(|(_, code)| !code.is_empty())
}

/// The line of the header, which may stand below a title.
fn header_line(text: &str) -> Option<usize> {
    let is_header =
        |code: &str| code.get(..12).is_some_and(|word| word.eq_ignore_ascii_case("mt9v-program"));
    code_lines(text).take(20).find(|(_, code)| is_header(code)).map(|(line, _)| line)
}

pub(super) fn is_program(text: &str) -> bool {
    header_line(text).is_some()
}

pub(super) fn read(text: &str, sensor: Part) -> Parsed<Found> {
    let has_line_end = text.ends_with('\n');
    let title = header_line(text).unwrap_or(1) - 1;
    let lines = text.lines().enumerate().map(|(at, line)| if at < title { "" } else { line });
    let text = lines.collect::<Vec<_>>().join("\n");
    let mut step_lines = code_lines(&text).skip(1).map(|(line, _)| line);
    let program = text.parse::<Program>().map_err(|error| match error {
        TextError::Line { line, cause } => {
            Fault::at(line, cause.chars().take(200).collect::<String>())
        }
        TextError::Program(ProgramError::Step { number, rule, .. }) => {
            Fault { line: step_lines.nth(number - 1), ..Fault::whole(rule) }
        }
        other => Fault::whole(other.to_string()),
    })?;
    let mut found = Found { has_its_widths: true, ..Found::default() };
    for (step, line) in program.steps().iter().zip(&mut step_lines) {
        let note = step.note().to_owned();
        found.push(ScriptStep { note, ..ScriptStep::new(line, step.action().clone()) })?;
    }
    let (line, last) = code_lines(&text).last().unwrap_or_default();
    if is_cut(&found.steps, last, has_line_end || text.lines().count() > line, sensor) {
        let cause =
            "the program is cut short; if it is meant to end here, remove this step's number";
        return Err(Fault::at(line, cause));
    }
    Ok(found)
}

/// The place of the read of the chip version, with which every bring-up closes.
fn closing_read(steps: &[ScriptStep]) -> Option<usize> {
    let first_write = steps.iter().position(|step| matches!(step.action, Action::Write { .. }))?;
    let read = steps.iter().rposition(|step| step.action == Action::Read { register: 0 });
    read.filter(|&read| read > first_write)
}

pub(super) fn is_bring_up(steps: &[ScriptStep]) -> bool {
    let mut opening = steps.iter().take_while(|step| step.register().is_none());
    opening.any(|step| step.action == Action::Drive(Pin::ResetN, false))
        && closing_read(steps).is_some()
}

/// `last` is the code of the last line. Only a line as it was printed, with its number, can tell.
fn is_cut(steps: &[ScriptStep], last: &str, has_line_end: bool, sensor: Part) -> bool {
    let (Some(first), Some(step)) = (steps.first(), steps.last()) else { return true };
    let Some(("", code)) =
        last.split_once(' ').map(|(number, code)| (number.trim_matches(char::is_numeric), code))
    else {
        return false;
    };
    let printed = step.action.to_string();
    let word = |text: &str| text.rsplit(' ').next().unwrap_or_default().to_lowercase();
    let lacks_digits = word(code).starts_with('0') && word(code).len() < word(&printed).len();
    // A single sensor with no firmware then gets one more write, which starts a frame.
    let devices = steps.iter().filter(|step| matches!(step.action, Action::Device(_))).count();
    let may_end_in_read = devices > 1 || sensor.has(Feature::Firmware);
    let lacks_end = closing_read(steps).is_none_or(|at| at + 1 == steps.len() && !may_end_in_read);
    (lacks_digits && !has_line_end && step.note.is_empty())
        || (lacks_end && first.note.eq_ignore_ascii_case(sensor.name()))
}
