//! Verilog's tables: the arms of a `case`, or the words of a memory.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::constants::Constants;
use super::tokens::{Node, find, items, levels};
use crate::Part;
use crate::script::entries::Entries;
use crate::script::error::{Fault, Parsed, quote};
use crate::script::name::{Name, Role};
use crate::script::{Found, sections};

const NO_TARGET: &str = "this word is assigned to nothing";

struct Assignment<'n, 'a> {
    line: usize,
    target: &'a str,
    /// The arm's label, or the word's address.
    index: Option<&'n [Node<'a>]>,
    value: &'n [Node<'a>],
    is_conditional: bool,
    /// The count of the `case`s before its own, and the place of its arm's label in the text.
    arm: Option<(usize, usize)>,
}

fn assignments<'n, 'a>(nodes: &'n [Node<'a>]) -> Parsed<Vec<Assignment<'n, 'a>>> {
    let (mut all, mut arm, mut cases, mut is_guarded) = (Vec::new(), None, 0, false);
    for statement in nodes.split(|node| node.text == ";") {
        let at = find(statement, &["=", "<="]).unwrap_or(statement.len());
        let (mut left, value) = (&statement[..at], statement.get(at + 1..).unwrap_or_default());
        let value = match value {
            [mark, _, after_delay @ ..] if mark.text == "#" => after_delay,
            _ => value,
        };
        let is_word = |node: &&Node| match node.text {
            "{" => node.inner.iter().any(|part| part.text.contains("'h")),
            text => text.starts_with("24'h") || text.starts_with("32'h"),
        };
        let after_label = left.rsplit(|node| node.text == ":").next().unwrap_or_default();
        if let Some(word) = after_label.iter().find(is_word) {
            return Err(Fault::at(word.line, NO_TARGET));
        }
        if find(left, &["end", "endcase"]).is_some() {
            arm = None;
        }
        cases += usize::from(find(left, &["endcase"]).is_some());
        let mut label = arm;
        if let Some(colon) = left.iter().rposition(|node| node.text == ":") {
            let after = |at: usize| match left[at].text {
                "case" | "casez" | "casex" => Some(at + 2),
                "begin" | "end" | "endcase" => Some(at + 1),
                _ => None,
            };
            // With nothing before the colon, it gives a block its name.
            let named = left.get((0..colon).rev().find_map(after).unwrap_or(0)..colon);
            label = named.filter(|label| !label.is_empty());
            (left, is_guarded) = (&left[colon..], false);
            arm = label.filter(|_| find(left, &["begin"]).is_some());
        }
        is_guarded = label.is_some() && (is_guarded || find(left, &["if", "else"]).is_some());
        let (target, index) = match left {
            [.., name, index] if index.text == "[" && find(&index.inner, &[":"]).is_none() => {
                (name, Some(&*index.inner))
            }
            [.., name, index] if index.text == "[" => (name, label),
            [.., name] => (name, label),
            [] if value.is_empty() => continue,
            [] => return Err(Fault::at(value[0].line, NO_TARGET)),
        };
        let is_default = label.is_some_and(|label| find(label, &["default"]).is_some());
        if !is_default && !value.is_empty() && find(left, &["parameter", "localparam"]).is_none() {
            let is_alone = left
                .iter()
                .rev()
                .take(4)
                .take_while(|it| it.text != "begin")
                .any(|it| it.text == "if");
            let is_conditional = if label.is_some() { is_guarded } else { is_alone };
            let (line, target) = (target.line, target.inner.first().unwrap_or(target).text);
            let arm = label.map(|label| (cases, label.as_ptr().addr()));
            all.push(Assignment { line, target, index, value, is_conditional, arm });
        }
    }
    Ok(all)
}

pub(super) fn read<'a>(
    nodes: &[Node<'a>],
    constants: &Constants<'a>,
    unknown: &[Range<usize>],
    sensor: Part,
    wanted: Option<&str>,
) -> Parsed<Found> {
    let all = assignments(nodes)?;
    let name = choose(&all, constants, wanted)?;
    let mut words = Vec::new();
    for (at, word) in all.iter().enumerate().filter(|(_, word)| word.target == name) {
        let at_line = |cause| Fault::at(word.line, cause);
        let is_idle = constants.number(word.value) == Ok(0);
        match word.index.filter(|_| !word.is_conditional).map(|index| constants.number(index)) {
            Some(Ok(index)) => words.push((index, at)),
            _ if is_idle => {}
            Some(Err(cause)) => return Err(at_line(cause)),
            None => return Err(at_line("this word has no fixed place in the table".to_owned())),
        }
    }
    let partners: Vec<_> = words.iter().filter_map(|&(_, at)| partner(&all, &all[at])).collect();
    let is_alone = |word: &&Assignment| {
        partners.first().is_some_and(|first| first.target == word.target)
            && word.index.is_some()
            && constants.number(word.value) != Ok(0)
            && partners.binary_search_by_key(&word.line, |it| it.line).is_err()
    };
    if let Some(word) = all.iter().find(is_alone) {
        return Err(Fault::at(word.line, "this value has no register beside it"));
    }
    check_arms(&all, name, constants)?;
    check_widths(nodes, words.iter().map(|&(_, at)| &all[at]).chain(partners), constants)?;
    words.sort_unstable();
    let first = words.iter().map(|&(_, at)| all[at].line).min().unwrap_or(0);
    let last = words.iter().map(|&(_, at)| all[at].line).max().unwrap_or(0);
    let is_inside = |line: &usize| (first..last).contains(line);
    super::check_conditions(unknown, |range| is_inside(&range.start) || is_inside(&range.end))?;
    if let Some([(index, _), (_, at)]) = words.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Fault::at(all[*at].line, format!("the table has two words at {index}")));
    }
    words.pop_if(|&mut (_, at)| {
        let is_blank = |bits: u32, number: i64| number == 0 || number.count_ones() == bits;
        constants.value(all[at].value).is_ok_and(|it| is_blank(it.bits.unwrap_or(0), it.number))
    });

    let mut entries = Entries::new(sensor);
    for (_, at) in words {
        add(&all, &all[at], constants, &mut entries)
            .map_err(|cause| Fault::at(all[at].line, cause))?;
    }
    Ok(Found { section: Some(name.to_owned()), ..entries.found })
}

/// Refuses arms that are not alike: the table is one `case`, in which an arm without a word only
/// sets a flag, and no signal beside the word changes its meaning from arm to arm.
fn check_arms<'a>(all: &[Assignment<'_, 'a>], name: &str, constants: &Constants<'a>) -> Parsed<()> {
    let words = all.iter().filter(|it| it.target == name && constants.number(it.value) != Ok(0));
    let Some((case, _)) = words.clone().find_map(|it| it.arm) else { return Ok(()) };
    let arms: HashSet<_> =
        all.iter().filter(|it| it.target == name).filter_map(|it| it.arm).collect();
    if let Some(word) = words.into_iter().find(|it| it.arm.is_some_and(|arm| arm.0 != case)) {
        return Err(Fault::at(word.line, "this word is in a second case: keep one"));
    }
    let mut firsts = HashMap::new();
    for word in all.iter().filter(|it| it.arm.is_some_and(|arm| arm.0 == case)) {
        use Role::*;
        let (other, number) = (quote(word.target), constants.number(word.value).ok());
        let cause = if !word.arm.is_some_and(|arm| arms.contains(&arm)) {
            let cause = format!(
                "this arm assigns {other}, and the others {}: mend it, or remove it",
                quote(name)
            );
            (!matches!(number, Some(0 | 1))).then_some(cause)
        } else {
            let matters =
                matches!(Name::new(word.target).role(), Access | Device | Page | Mask | Delay(_));
            let differs =
                word.target != name && *firsts.entry(word.target).or_insert(number) != number;
            (matters && differs).then(|| {
                format!("{other} may change what this word does: keep only the plain writes")
            })
        };
        cause.map_or(Ok(()), |cause| Err(Fault::at(word.line, cause)))?;
    }
    Ok(())
}

/// Refuses a word that its signal is too narrow for.
fn check_widths<'w, 'a: 'w>(
    nodes: &[Node<'a>],
    mut words: impl Iterator<Item = &'w Assignment<'w, 'a>>,
    constants: &Constants<'a>,
) -> Parsed<()> {
    let declared = levels(nodes).flat_map(|nodes| nodes.windows(3)).filter_map(|three| {
        let is_type = ["reg", "wire", "logic", "output"].contains(&three[0].text);
        Some((three[2].text, is_type.then(|| super::range_bits(&three[1], constants))??))
    });
    let declared: HashMap<_, _> = declared.collect();
    words.try_for_each(|word| {
        let fit = constants.check_width(word.value, declared.get(word.target).copied());
        fit.map_err(|cause| Fault::at(word.line, cause))
    })
}

/// The other assignment of an arm that gives the register and the value a signal each.
fn partner<'w, 'n, 'a>(
    all: &'w [Assignment<'n, 'a>],
    word: &Assignment,
) -> Option<&'w Assignment<'n, 'a>> {
    let role = |word: &Assignment| Name::new(word.target).role();
    let arm = word.index.filter(|_| role(word) == Role::Register)?;
    let near = all.partition_point(|other| other.line + 8 < word.line);
    let is_in_arm = |other: &&Assignment| {
        other.index.is_some_and(|it| it.as_ptr().addr() == arm.as_ptr().addr())
    };
    all[near..].iter().take(200).filter(is_in_arm).find(|other| role(other) == Role::Value)
}

/// The signal that is given the widest constants.
fn choose<'a>(
    all: &[Assignment<'_, 'a>],
    constants: &Constants<'a>,
    wanted: Option<&str>,
) -> Parsed<&'a str> {
    let bits = |word: &Assignment<'_, 'a>| match (word.value, constants.value(word.value)) {
        _ if partner(all, word).is_some() => 24,
        (_, Ok(value)) if value.number != 0 => value.bits.unwrap_or(0),
        ([list], Err(_))
            if list.text == "{" && list.inner.first().is_some_and(|it| it.text.contains("'h")) =>
        {
            16
        }
        _ => 0,
    };
    let at_least = |least| {
        let words = all.iter().filter(|word| word.index.is_some() && bits(word) >= least);
        let mut names: Vec<_> = words.map(|word| word.target).collect();
        names.sort_unstable();
        names.dedup();
        names
    };
    let names =
        Some(at_least(24)).filter(|names| !names.is_empty()).unwrap_or_else(|| at_least(16));
    match (wanted, &names[..]) {
        (Some(wanted), _) => (names.iter().copied())
            .find(|name| sections::key(name) == sections::key(wanted))
            .ok_or_else(|| sections::missing(wanted, &names)),
        (None, [only]) => Ok(only),
        (None, []) => Err(Fault::whole(
            "it sets no register: no case or memory has words such as {8'h03, 16'd480}",
        )),
        (None, _) => Err(sections::undecided(&names)),
    }
}

fn add<'a>(
    all: &[Assignment<'_, 'a>],
    word: &Assignment<'_, 'a>,
    constants: &Constants<'a>,
    entries: &mut Entries,
) -> Result<(), String> {
    let parts = match (word.value, partner(all, word)) {
        (_, Some(value)) => vec![word.value, value.value],
        ([list], None) if list.text == "{" => items(&list.inner),
        _ => Vec::new(),
    };
    let stride = u32::from(entries.sensor.register_address_bytes());
    if let [register, value] = parts[..] {
        let (register, value) = (constants.value(register)?, constants.value(value)?);
        let width = match (register.bits, value.bits) {
            (Some(16), Some(8)) if stride == 1 => {
                return Err("the register's 8 bits must come first, and then the value".to_owned());
            }
            (_, bits) => bits.unwrap_or(16),
        };
        let members = [
            (Role::Register, register.number),
            (Role::Value, value.number),
            (Role::Width, width.into()),
        ];
        return entries.add(word.line, &members);
    }
    let value = constants.value(word.value)?;
    let count = value.bits.filter(|bits| bits % 8 == 0).map_or(0, |bits| bits / 8);
    if !(stride + 1..=stride + 3).contains(&count) {
        return Err(format!(
            "a word of {} must have the size of a register and a value",
            quote(word.target)
        ));
    }
    let bytes = &value.number.to_be_bytes()[8 - count as usize..];
    let has_device = count == stride + 3;
    if has_device {
        entries.device(bytes[0].into())?;
    }
    entries.transfer(word.line, &bytes[usize::from(has_device)..])
}
