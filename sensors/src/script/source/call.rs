//! Calls: which of them write a register or wait, and with what.

use std::time::Duration;

use super::constants::Meaning;
use super::outline::{Function, Member};
use super::table::{Row, labelled, roles};
use super::tokens::{Node, find, items, levels, statements, walk};
use super::{Dialect, File};
use crate::program::Action;
use crate::script::entries::{Entries, byte, wait, word};
use crate::script::error::quote;
use crate::script::name::{Name, Role};

/// A function or an object with one of these words in its name has to do with other hardware.
const ELSEWHERE: [&str; 30] = [
    "gpio", "pin", "digital", "analog", "serial", "uart", "usart", "spi", "pwm", "dma", "dcmi",
    "lcd", "tft", "oled", "led", "eeprom", "flash", "fpga", "timer", "tim", "irq", "nvic", "rcc",
    "print", "printf", "log", "memset", "ioctl", "stdout", "range",
];

pub(super) struct Call<'n, 'a> {
    pub(super) line: usize,
    pub(super) name: &'a str,
    /// What stands before the dot.
    pub(super) object: &'a str,
    pub(super) list: &'n [Node<'a>],
}

impl<'n, 'a> Call<'n, 'a> {
    /// The call whose name is `nodes[at]`. A macro may be called by its name alone.
    pub(super) fn at(nodes: &'n [Node<'a>], at: usize) -> Option<Self> {
        let text = |at: Option<usize>| nodes.get(at?).map(|node| node.text);
        let (name, before) = (&nodes[at], text(at.checked_sub(1)));
        let list = match (before, text(Some(at + 1))) {
            _ if !name.is_name() || super::run::CONTROL.contains(&name.text) => return None,
            (_, Some("(")) => &nodes[at + 1].inner[..],
            (None | Some(";"), None | Some(";")) => &[],
            _ => return None,
        };
        let object = text(at.checked_sub(2)).filter(|_| matches!(before, Some("." | "->")));
        Some(Self { line: name.line, name: name.text, object: object.unwrap_or_default(), list })
    }

    /// All calls in `nodes`, however deep.
    pub(super) fn all(nodes: &'n [Node<'a>]) -> impl Iterator<Item = Self> {
        levels(nodes).flat_map(|nodes| (0..nodes.len()).filter_map(|at| Self::at(nodes, at)))
    }

    pub(super) fn is_elsewhere(&self) -> bool {
        let name = Name::new(&format!("{} {}", self.object, self.name));
        name.has(&ELSEWHERE) && !name.has_start(&["iic", "sccb", "mt", "cam", "sensor"])
    }

    pub(super) fn is_named_write(&self) -> bool {
        is_write(self.name) && !self.is_elsewhere()
    }

    pub(super) fn is_pause(&self) -> bool {
        Name::new(self.name).is_pause() && !self.list.is_empty()
    }
}

fn is_write(name: &str) -> bool {
    let name = Name::new(name);
    let is_register = name.has_start(&["reg"]) || name.has(&["iic", "sccb"]);
    name.has_part(&["write", "wrreg", "setreg"])
        || name.has(&["wr", "w", "poke"])
        || (is_register && name.has(&["set", "put", "send", "update", "modify", "clear"]))
}

pub(super) fn is_read(name: &str) -> bool {
    Name::new(name).has_start(&["read", "rd", "get"])
}

/// Whether a function's body sets or clears bits in something that it has read.
fn changes_what_it_reads(body: &[Node]) -> bool {
    let reads = |nodes: &[Node]| Call::all(nodes).any(|call| is_read(call.name));
    let target =
        |nodes: &'_ [Node<'_>]| Some(nodes[..find(nodes, &["="])?].last()?.text.to_owned());
    let read: Vec<_> = statements(body).filter(|it| reads(it)).filter_map(target).collect();
    statements(body).any(|nodes| {
        walk(nodes).any(|node| matches!(node.text, "|" | "|=" | "~"))
            && (reads(nodes) || walk(nodes).any(|node| read.iter().any(|name| name == node.text)))
    })
}

impl<'a> File<'a> {
    /// Whether a call has the look of a write to one certain register.
    pub(super) fn is_write_site(&self, call: &Call<'_, 'a>) -> bool {
        let arguments: Row = items(call.list).into_iter().map(|item| labelled(item).1).collect();
        let is_fixed = |nodes: &&[Node<'a>]| match nodes {
            [only] if only.is_name() && !only.text.contains(char::is_lowercase) => {
                Name::new(only.text).role() != Role::Device && !only.text.contains("ADDR")
            }
            _ => self.constants.number(nodes).is_ok_and(|number| !self.is_address(number, nodes)),
        };
        let is_buffer = |node: &Node| {
            let mut arrays = self.outline.tables.iter().filter(|table| table.name == node.text);
            arrays.any(|table| table.rows.first().is_some_and(Node::is_hex))
                && !self.tables.contains_key(node.text)
        };
        if call.is_named_write() && !walk(call.list).any(|it| self.tables.contains_key(it.text)) {
            return match &arguments[..] {
                [only] => only.first().is_some_and(Node::is_hex),
                [before @ .., _] => before.iter().any(is_fixed) || walk(call.list).any(is_buffer),
                [] => false,
            };
        }
        let is_register =
            |number| word(number).is_ok_and(|at| at > 0xFF || self.sensor.register(at).is_some());
        let is_marked = |node: &Node| node.is_hex() || Name::new(node.text).has(&["reg"]);
        self.has_two_numbers(call)
            && arguments[arguments.len() - 2].iter().all(is_marked)
            && self.constants.number(arguments[arguments.len() - 2]).is_ok_and(is_register)
    }

    /// Whether it is the device's address that a helper passes on, under a name.
    fn is_address(&self, number: i64, nodes: &[Node]) -> bool {
        let is_named = |node: &Node| Name::new(node.text).has_part(&["addr", "dev", "slave"]);
        Entries::new(self.sensor).is_sensor(number) && nodes.iter().any(is_named)
    }

    /// Whether a call that could reach the sensor ends in two constants.
    pub(super) fn has_two_numbers(&self, call: &Call<'_, 'a>) -> bool {
        let is_macro = matches!(self.constants.names.get(call.name), Some(Meaning::Macro(..)));
        let is_value = is_macro && self.function(call.name).is_none();
        let last = items(call.list).into_iter().rev().take(2);
        last.filter(|nodes| self.constants.number(nodes).is_ok()).count() == 2
            && !(is_value || call.is_elsewhere() || call.is_pause() || is_read(call.name))
    }

    /// Whether all that a function does is to write the register that it is given.
    pub(super) fn is_writer(&self, function: &Function<'a>) -> bool {
        let has_roles = roles(&function.parameters).is_some();
        let calls = || Call::all(&function.body);
        match is_write(function.name) {
            true if has_roles => true,
            _ if is_read(function.name) || calls().any(|call| self.is_write_site(&call)) => false,
            true => function.parameters.len() > 1,
            false => has_roles && calls().any(|call| call.is_named_write()),
        }
    }

    /// Adds the write, and gives what must be the same in every call that goes to one chip.
    pub(super) fn write_call(
        &self,
        call: &Call<'_, 'a>,
        entries: &mut Entries,
    ) -> Result<String, String> {
        let (name, function) = (Name::new(call.name), self.function(call.name));
        let body = function.map_or(&[][..], |function| &function.body);
        let reads_first = changes_what_it_reads(body);
        let (arguments, declared) =
            (items(call.list), function.map_or(&[][..], |it| &it.parameters));
        let member = |(at, nodes): (usize, &&[Node<'a>])| {
            labelled(nodes).0.map(|name| Member { name, bits: None }).or(declared.get(at).copied())
        };
        let members: Option<Vec<_>> = arguments.iter().enumerate().map(member).collect();
        let roles = members.as_deref().and_then(roles);
        let changes = ["bit", "bits", "mask", "field", "modify", "update", "clear", "rmw"];
        let has_mask = roles.as_ref().is_some_and(|roles| roles.contains(&Role::Mask));
        if !has_mask && (reads_first || name.has(&changes)) {
            return Err(format!(
                "{} changes some bits only: write the whole value",
                quote(call.name)
            ));
        } else if roles.is_none() && arguments.iter().any(|it| labelled(it).0.is_some()) {
            return Err("give the register and the value by their places, or both by name".into());
        }

        let mut arguments: Row = arguments.into_iter().map(|item| labelled(item).1).collect();
        let first_step = entries.found.steps.len();
        let mut is_byte = name.has(&["byte", "8"]) && !name.has(&["16", "2", "word", "two"]);
        let handles = match roles.zip(members) {
            Some((roles, members)) => {
                let value = roles.iter().position(|&role| role == Role::Value);
                is_byte = value.and_then(|at| members[at].bits).map_or(is_byte, |bits| bits == 8);
                let is_handle = |&(role, nodes): &(Role, &[Node<'a>])| match role {
                    Role::Device => self.constants.number(nodes).is_err(),
                    role => role == Role::Other,
                };
                let (handles, own): (Vec<_>, Vec<_>) =
                    roles.into_iter().zip(arguments).partition(is_handle);
                self.write(line_of(call, &own.iter().map(|it| it.1).collect()), &own, entries)?;
                handles.into_iter().map(|(_, nodes)| nodes).collect()
            }
            None => {
                let most = arguments.len().saturating_sub(2);
                let count =
                    arguments[..most].iter().take_while(|nodes| self.is_handle(nodes)).count();
                let handles: Row = arguments.drain(..count).collect();
                self.unnamed_call(call, &arguments, entries)?;
                handles
            }
        };
        // SMBus sends a word's low byte first, and the sensor takes the first for the high one.
        let is_swapped = body.is_empty()
            && (name.without(&[]).ends_with("writeworddata")
                || call.name == "wiringPiI2CWriteReg16");
        if let Some(step) = entries.found.steps.get_mut(first_step)
            && let Action::Write { register, ref mut values } = step.action
        {
            if is_swapped {
                values[0] = values[0].swap_bytes();
            } else if is_byte {
                step.action = Action::WriteByte { register, value: byte(values[0])? };
            }
        }
        let widths = ["byte", "word", "data", "block", "iic", "swapped", "u", "b"];
        let handles: String = handles.into_iter().flat_map(walk).map(|node| node.text).collect();
        Ok(format!(
            "{} {} {handles}",
            call.object.trim_start_matches("self").trim_start_matches("this"),
            name.without(&widths)
        ))
    }

    /// Whether an argument in front names the bus or the device, and is no number for the sensor.
    fn is_handle(&self, nodes: &[Node<'a>]) -> bool {
        let is_object = |node: &Node| {
            let name = Name::new(node.text);
            node.text.starts_with(char::is_lowercase)
                || (name.has_part(&["addr", "dev", "slave", "iic", "bus", "port"])
                    && !name.has(&["reg"]))
        };
        self.constants.number(nodes).is_err() && walk(nodes).any(is_object)
    }

    fn unnamed_call(
        &self,
        call: &Call<'_, 'a>,
        arguments: &Row<'_, 'a>,
        entries: &mut Entries,
    ) -> Result<(), String> {
        let line = line_of(call, arguments);
        let number = |nodes| self.constants.number(nodes);
        let has_device = arguments.len() > 2 && entries.is_sensor(number(arguments[0])?);
        let list = arguments.last().and_then(|last| walk(last).find(|node| node.text == "["));
        match (list, &arguments[usize::from(has_device)..]) {
            (Some(list), &[register, _]) if Name::new(call.name).has(&["block", "mem"]) => {
                if has_device {
                    entries.device(number(arguments[0])?)?;
                }
                let bytes =
                    [register].into_iter().chain(items(&list.inner)).map(|it| byte(number(it)?));
                entries.transfer(line, &bytes.collect::<Result<Vec<_>, _>>()?)
            }
            (_, [] | [_]) => Err(format!(
                "{} sends a part of a write: give the register and the value in one call",
                quote(call.name)
            )),
            _ => self.unnamed(line, arguments, has_device, entries),
        }
    }

    /// The wait, and a doubt about its unit.
    pub(super) fn pause(
        &self,
        call: &Call<'_, 'a>,
    ) -> Result<(Action, Option<&'static str>), String> {
        let (millisecond, arguments) = (Duration::from_millis(1), items(call.list));
        let function = self.function(call.name);
        let parameter = function.and_then(|it| Name::new(it.parameters.first()?.name).unit());
        let (unit, doubt) = match (Name::new(call.name).unit().or(parameter), call.name, function) {
            (Some(unit), ..) => (unit, None),
            (_, "HAL_Delay" | "osDelay", None) => (millisecond, None),
            (_, "sleep", None) => (Duration::from_secs(1), None),
            (_, "delay", None) if self.constants.dialect == Dialect::Python => (millisecond, None),
            (_, "delay", None) => {
                (millisecond, Some("delay is taken as Arduino's, in milliseconds"))
            }
            _ => {
                let name = quote(call.name);
                return Err(format!(
                    "the unit of {name} cannot be told: call it delay_ms or delay_us"
                ));
            }
        };
        let count = match arguments[..] {
            [count] => count,
            [least, _] if call.name == "usleep_range" => least,
            _ => return Err(format!("{} must take one time", quote(call.name))),
        };
        let fraction = match (count, count.first().and_then(|it| self.constants.names.get(it.text)))
        {
            ([_], Some(Meaning::Text(text))) => text.as_slice(),
            _ => count,
        };
        let count = match fraction {
            [only] if only.text.contains(['.', '-']) => only.text.parse().ok(),
            _ => None,
        }
        .map_or_else(|| self.constants.number(count).map(|count| count as f64), Ok)?;
        Ok((wait(count, unit)?, doubt))
    }
}

/// That of the last argument that is a plain word: in a loop or a helper, where it was written.
fn line_of(call: &Call, arguments: &Row) -> usize {
    let lines = arguments.iter().flat_map(|nodes| nodes.first()).map(|first| first.line);
    lines.rev().find(|line| !(call.line..call.line + 4).contains(line)).unwrap_or(call.line)
}
