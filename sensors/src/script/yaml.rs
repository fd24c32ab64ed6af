//! ArduCAM's `.yml` files: the lists of their `.json`, an entry a line.

use std::collections::HashSet;

use serde_json::Value;

use super::error::{Fault, Parsed, quote};
use super::{Found, ReadOptions, json, lint, sections};
use crate::Part;

/// The key and the value of a line such as `TYPE: "MT9V034"`.
fn pair(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(':')?;
    let is_word = key.trim().chars().all(|c| c.is_alphanumeric() || c == '_');
    is_word.then_some((key.trim(), value.trim().trim_matches(['"', '\''])))
}

pub(super) fn is_yaml(text: &str) -> bool {
    let mut keys = text.lines().filter_map(pair).map(|(key, _)| sections::key(key));
    keys.any(|key| key.starts_with(json::ARDUCAM_REGISTERS))
}

pub(super) fn read(text: &str, sensor: Part, options: &ReadOptions) -> Parsed<Found> {
    let (mut names, mut lines, mut doubts) = (Vec::new(), Vec::new(), Vec::new());
    let mut seen = HashSet::new();
    for (line, text) in (1..).zip(text.lines()) {
        let code = text.split('#').next().unwrap_or_default().trim();
        match pair(code) {
            _ if ["", "---", "...", "```"].contains(&code) => {}
            Some((name, rest)) if name.to_lowercase().contains("_parameter") => {
                if !seen.insert(name) {
                    return Err(Fault::at(
                        line,
                        format!("{} is here twice: keep one", quote(name)),
                    ));
                }
                names.push(name);
                lines.extend((!["", "[]"].contains(&rest)).then_some((name, line, rest)));
            }
            _ if names.is_empty() && code.starts_with('-') && code.contains('[') => {
                return Err(Fault::at(line, "this entry stands in no list"));
            }
            _ => lines.extend(names.last().map(|&name| (name, line, code))),
        }
    }
    let known = ["register parameter", "camera parameter", "board parameter"];
    for &(name, line, code) in &lines {
        let key = sections::key(name);
        if !known.iter().any(|known| key.starts_with(known)) {
            return Err(Fault::at(
                line,
                format!("this stands in an unknown list, {}", quote(name)),
            ));
        } else if key == known[1] {
            let not_a_setting = || Fault::at(line, format!("{} is not a setting", quote(code)));
            let (keyword, value) = pair(code).ok_or_else(not_a_setting)?;
            doubts.extend(
                lint::camera_parameter(sensor, keyword, value).map(|it| Fault::at(line, it)),
            );
        }
    }

    let mut found = Found { doubts, ..Found::default() };
    for name in json::arducam_lists(&names, options)? {
        for &(_, line, code) in lines.iter().filter(|entry| entry.0.eq_ignore_ascii_case(name)) {
            let step = json::arducam_step(line, &entry(code), options.radix);
            found.push(step.map_err(|cause| Fault::at(line, cause))?)?;
        }
        found.section = Some(name.to_owned());
    }
    Ok(found)
}

/// `- ["0x0003", 480]` as JSON has it.
fn entry(code: &str) -> Value {
    let inner = || code.strip_prefix('-')?.trim().strip_prefix('[')?.strip_suffix(']');
    let member = |text: &str| {
        serde_json::from_str::<Value>(text)
            .unwrap_or_else(|_| text.trim().trim_matches('\'').into())
    };
    inner().map_or(Value::Null, |inner| inner.split(',').map(member).collect())
}
