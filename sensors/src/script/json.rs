//! ArduCAM's older `.json` files, and the output of `mt9v script --json`.

use std::time::Duration;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::error::{Fault, Parsed, quote};
use super::number::{self, Number, Radix};
use super::{Found, ReadOptions, ScriptStep, lint, sections};
use crate::Part;
use crate::program::{Action, Bits};

pub(super) const ARDUCAM_REGISTERS: &str = "register parameter";
const OWN_STEPS: &str = "steps";

pub(super) fn is_json(code: &str) -> bool {
    let after_brace = code.trim_start().strip_prefix('{');
    after_brace.is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
}

pub(super) fn read(code: &str, sensor: Part, options: &ReadOptions) -> Parsed<Found> {
    let file: Map<String, Value> =
        serde_json::from_str(&without_trailing_commas(code)).map_err(|error| {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            Fault::at(error.line(), format!("broken JSON: {cause}"))
        })?;
    let member = |wanted: &str| file.iter().find(|(name, _)| sections::key(name) == wanted);
    let mut found = Found::default();
    if let (Some((name, steps)), Some((_, format))) = (member(OWN_STEPS), member("format")) {
        if format.as_u64() != Some(1) {
            return Err(Fault::whole("only format 1 of a list of steps is known"));
        }
        found.has_its_widths = true;
        return add_list(&mut found, code, name, steps, own_step).map(|()| found);
    }

    let names: Vec<_> = file.keys().map(String::as_str).collect();
    for name in arducam_lists(&names, options)? {
        let step = |line, entry: &Value| arducam_step(line, entry, options.radix);
        add_list(&mut found, code, name, &file[name], step)?;
        found.section = Some(name.to_owned());
    }
    let camera = member("camera parameter").and_then(|(_, camera)| camera.as_object());
    for (keyword, value) in camera.into_iter().flatten() {
        let doubt = lint::camera_parameter(sensor, keyword, &plain(value));
        found.doubts.extend(doubt.map(Fault::whole));
    }
    Ok(found)
}

/// The list for every USB mode, and after it the wanted mode's own.
pub(super) fn arducam_lists<'a>(names: &[&'a str], options: &ReadOptions) -> Parsed<Vec<&'a str>> {
    let wanted = options.section.as_deref().unwrap_or("register_parameter");
    let find = |key: &str| names.iter().copied().find(|name| sections::key(name) == key);
    let key = sections::key(wanted);
    let own = find(&key).ok_or_else(|| sections::missing(wanted, names))?;
    let is_for_one_mode = key.starts_with(&format!("{ARDUCAM_REGISTERS} "));
    Ok(find(ARDUCAM_REGISTERS).filter(|_| is_for_one_mode).into_iter().chain([own]).collect())
}

/// Whoever deletes a list's last entry by hand leaves a comma, which JSON forbids.
fn without_trailing_commas(code: &str) -> String {
    let is_trailing = |at: usize| code[at + 1..].trim_start().starts_with([']', '}']);
    code.char_indices().map(|(at, c)| if c == ',' && is_trailing(at) { ' ' } else { c }).collect()
}

fn add_list(
    found: &mut Found,
    code: &str,
    name: &str,
    list: &Value,
    step: impl Fn(usize, &Value) -> Result<ScriptStep, String>,
) -> Parsed<()> {
    let not_a_list = || Fault::whole(format!("{} is not a list of registers", quote(name)));
    let mut lines = entry_lines(code, name).into_iter();
    for entry in list.as_array().ok_or_else(not_a_list)? {
        let line = lines.next().unwrap_or(1);
        found.push(step(line, entry).map_err(|cause| Fault::at(line, cause))?)?;
    }
    Ok(())
}

/// The line on which each entry of the top-level list `name` begins. The parser keeps no places.
fn entry_lines(code: &str, name: &str) -> Vec<usize> {
    let (mut lines, mut line, mut depth) = (Vec::new(), 1, 0);
    let (mut string_start, mut escaped, mut key, mut awaited) = (None, false, "", false);
    for (at, byte) in code.bytes().enumerate() {
        if let Some(start) = string_start {
            if byte == b'"' && !escaped {
                key = if depth == 1 { &code[start..at] } else { key };
                string_start = None;
            }
            escaped = byte == b'\\' && !escaped;
            continue;
        }
        if awaited && !byte.is_ascii_whitespace() {
            lines.push(line);
            awaited = false;
        }
        match byte {
            b'\n' => line += 1,
            b'"' => string_start = Some(at + 1),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth -= 1,
            _ => {}
        }
        awaited |= depth == 2 && key == name && matches!(byte, b'[' | b',');
    }
    lines
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

pub(super) fn arducam_step(
    line: usize,
    entry: &Value,
    radix: Option<Radix>,
) -> Result<ScriptStep, String> {
    let word = |value: &Value| {
        let text = plain(value);
        let number = Number::parse(&text)?;
        match radix {
            _ if value.is_number() => number.word(Radix::Decimal),
            // The vendor's own strings are hexadecimal, but people type decimal ones.
            None if number.has_two_values() => Err(number.ambiguity()),
            _ => number.word(radix.unwrap_or(Radix::Hex)),
        }
    };
    match entry.as_array().map(Vec::as_slice) {
        Some([keyword, time]) if plain(keyword).trim().eq_ignore_ascii_case("delay") => {
            Ok(ScriptStep::new(line, Action::Delay(number::milliseconds(&plain(time))?)))
        }
        Some([register, value]) => Ok(ScriptStep::write(line, word(register)?, word(value)?)),
        _ => Err("an entry must be [address, value] or [\"DELAY\", milliseconds]".to_owned()),
    }
}

#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "kebab-case")]
enum OwnStep {
    Write { page: Option<u16>, register: u16, value: u16 },
    Modify { page: Option<u16>, register: u16, mask: u16, value: u16 },
    Poll { page: Option<u16>, register: u16, mask: u16, value: u16 },
    Delay { microseconds: u64 },
    WriteByte { page: Option<u16>, register: u16, value: u8 },
}

fn own_step(line: usize, entry: &Value) -> Result<ScriptStep, String> {
    /// The list does not keep a poll's time limit.
    const POLL_LIMIT: Duration = Duration::from_secs(1);
    let bits = |register, mask: u16, value: u16| match value & !mask {
        0 => Ok(Bits { register, mask, value }),
        _ => Err("the value has bits outside the mask"),
    };
    let (page, action) = match OwnStep::deserialize(entry).map_err(|e| quote(&e.to_string()))? {
        OwnStep::Write { page, register, value } => {
            (page, Action::Write { register, values: vec![value] })
        }
        OwnStep::Modify { page, register, mask, value } => {
            (page, Action::Modify(bits(register, mask, value)?))
        }
        OwnStep::Poll { page, register, mask, value } => {
            (page, Action::Poll(bits(register, mask, value)?, POLL_LIMIT))
        }
        OwnStep::WriteByte { page, register, value } => {
            (page, Action::WriteByte { register, value })
        }
        OwnStep::Delay { microseconds } => {
            (None, Action::Delay(Duration::from_micros(microseconds)))
        }
    };
    Ok(ScriptStep { page, ..ScriptStep::new(line, action) })
}
