//! Settles the base of a table's bare numbers, or says that it cannot.

use super::Row;
use crate::Part;
use crate::program::{Action, Bits};
use crate::script::entries::Entries;
use crate::script::error::{Fault, Parsed};
use crate::script::name::Role;
use crate::script::number::{Number, Radix};
use crate::script::{Found, ScriptStep, lint, widths};

/// The table's steps. `given` is what an option or the header says of each column.
pub(super) fn settle(
    rows: &[(usize, Row)],
    given: [Option<Radix>; 2],
    sensor: Part,
) -> Parsed<Found> {
    let column = |at: usize| {
        let numbers = rows.iter().flat_map(|(line, row)| row.numbers.iter().map(|it| (*line, it)));
        numbers.filter(move |(_, it)| side(it.0) == Some(at)).map(|(line, it)| (line, it.1))
    };
    let any = |at: usize, test: fn(Number) -> bool| column(at).any(|(_, number)| test(number));
    let anywhere = |test| any(0, test) || any(1, test);
    let has_letters = anywhere(|number| number.has_letters());

    let (mut likely, mut other, mut doubt) = ([Radix::Hex; 2], [Radix::Hex; 2], None);
    for at in 0..2 {
        let open = column(at).find(|(_, number)| number.has_two_values());
        let is_padded = any(at, |number| number.is_padded());
        (likely[at], other[at]) = match (given[at], open) {
            (Some(radix), _) => (radix, radix),
            (None, None) => continue,
            _ if any(at, |number| number.has_letters()) || (has_letters && is_padded) => continue,
            (None, Some((line, number))) if is_padded => {
                return Err(Fault::at(line, number.ambiguity()));
            }
            _ if has_letters => (Radix::Hex, Radix::Decimal),
            // Whoever marks hexadecimal numbers means the bare ones as decimal.
            _ if anywhere(|number| number.shows_hex()) => (Radix::Decimal, Radix::Decimal),
            _ => (Radix::Decimal, Radix::Hex),
        };
        doubt = doubt.or(open.filter(|_| likely[at] != other[at]).map(|open| (open, likely[at])));
    }

    let mut found = steps(rows, likely, sensor)?;
    // The doubt is idle if the other reading makes less sense on this sensor.
    let rival = steps(rows, other, sensor)
        .is_ok_and(|other| faults(&other.steps, sensor) <= faults(&found.steps, sensor));
    found.doubts.extend(doubt.filter(|_| rival).map(|((line, number), radix)| {
        Fault::at(line, format!("{}; it is read as {radix}", number.ambiguity()))
    }));
    Ok(found)
}

/// Whether a number has the base of the addresses, or that of the values.
fn side(role: Role) -> Option<usize> {
    (role != Role::Device).then_some(usize::from(role != Role::Register))
}

fn steps(rows: &[(usize, Row)], radixes: [Radix; 2], sensor: Part) -> Parsed<Found> {
    let mut entries = Entries::new(sensor);
    for (line, row) in rows {
        add(*line, row, radixes, &mut entries).map_err(|cause| Fault::at(*line, cause))?;
    }
    Ok(entries.found)
}

fn add(line: usize, row: &Row, radixes: [Radix; 2], entries: &mut Entries) -> Result<(), String> {
    let mut members = row.settled.clone();
    for &(role, number) in &row.numbers {
        let is_hex_address =
            || number.word(Radix::Hex).is_ok_and(|it| entries.is_sensor(it.into()));
        let radix = match side(role) {
            Some(side) => radixes[side],
            None if is_hex_address() => Radix::Hex,
            None => Radix::Decimal,
        };
        members.push((role, number.word(radix)?.into()));
    }
    if !members.is_empty() {
        entries.add(line, &members)?;
    }
    if let [(Role::Register, register), (Role::Value, value)] = row.numbers[..]
        && value.is_two_hex_digits()
        && row.settled.is_empty()
    {
        entries.found.doubts.extend(widths::doubt(
            entries.sensor,
            line,
            register.word(radixes[0])?,
        ));
    }
    row.wait.clone().map_or(Ok(()), |wait| entries.push(line, wait))
}

fn faults(steps: &[ScriptStep], sensor: Part) -> usize {
    let is_faulty = |step: &&ScriptStep| match step.action {
        Action::Write { register, ref values } => {
            lint::fault(sensor, Bits { register, mask: u16::MAX, value: values[0] }).is_some()
        }
        _ => false,
    };
    steps.iter().filter(is_faulty).count()
}
