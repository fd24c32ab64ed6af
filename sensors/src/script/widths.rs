//! Writes of one byte: the halves of a register, and the MT9V138's byte variables.

use super::error::{Fault, Parsed};
use super::{Found, ScriptStep};
use crate::Part;
use crate::host::PARAMETERS;
use crate::part::Feature;
use crate::program::Action;

/// Whether `register` is a firmware variable, which may be a byte. Parameters are words.
pub(super) fn is_variable(sensor: Part, register: u16) -> bool {
    sensor.has(Feature::Firmware) && (0x8000..PARAMETERS).contains(&register)
}

/// For two hexadecimal digits, in a form where they need not mean a byte.
pub(super) fn doubt(sensor: Part, line: usize, register: u16) -> Option<Fault> {
    let text = "the value has two digits, and is written as a word: give it four, or, if the \
                variable is a byte, state a width of 8";
    is_variable(sensor, register).then(|| Fault::at(line, text))
}

/// The register and the value of a write that could be of one byte.
fn as_byte(step: &ScriptStep) -> Option<(u16, u8)> {
    match step.action {
        Action::Write { register, ref values } => Some((register, values[0].try_into().ok()?)),
        Action::WriteByte { register, value } => Some((register, value)),
        _ => None,
    }
}

/// Joins each high byte with the low one that follows it through the byte-wise register. Small
/// values are taken for bytes only if the script has no other kind of write.
pub(super) fn join_halves(found: &mut Found, sensor: Part) -> Parsed<()> {
    let Some(via) = sensor.bytewise_register() else { return Ok(()) };
    let is_word = |step: &&ScriptStep| matches!(step.action, Action::Write { .. });
    let words = || found.steps.iter().filter(is_word).map(as_byte);
    let all_are_halves =
        words().all(|byte| byte.is_some()) && words().flatten().any(|(at, _)| at == via);
    let lone = |line| {
        let cause = format!(
            "this is half a register: the high byte goes to the register, and then the low byte \
             to R{via:#04X}"
        );
        Fault::at(line, cause)
    };

    let mut steps = Vec::<ScriptStep>::new();
    let mut open = None::<(usize, u16, u8)>;
    for step in std::mem::take(&mut found.steps) {
        let half = as_byte(&step).filter(|_| all_are_halves || !is_word(&&step));
        match (open, half) {
            (Some((at, register, high)), Some((to, low))) if to == via => {
                let values = vec![u16::from_be_bytes([high, low])];
                (steps[at].action, open) = (Action::Write { register, values }, None);
                continue;
            }
            _ if step.register().is_none() => {}
            (Some((at, ..)), _) => return Err(lone(steps[at].line)),
            (None, Some((to, _))) if to == via => return Err(lone(step.line)),
            (None, Some((register, high))) => open = Some((steps.len(), register, high)),
            (None, None) => {
                let after_byte = steps.last().and_then(as_byte).is_some();
                let cause = "this may be the low half of the register before it, among writes of \
                             whole ones; write that register whole";
                match as_byte(&step).filter(|&(to, _)| to == via && after_byte) {
                    // A dump of all registers has this.
                    Some((_, 0)) => found.doubts.push(Fault::at(step.line, cause)),
                    Some(_) => return Err(Fault::at(step.line, cause)),
                    None => {}
                }
            }
        }
        steps.push(step);
    }
    if let Some((at, ..)) = open {
        return Err(lone(steps[at].line));
    }
    found.steps = steps;
    Ok(())
}
