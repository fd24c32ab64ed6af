//! What a call that writes a register is given.

use super::File;
use super::call::{Call, is_read};
use super::outline::Member;
use super::row::{Row, labelled, roles};
use super::tokens::{Node, find, items, statements, walk};
use crate::program::Action;
use crate::script::entries::{Entries, byte};
use crate::script::error::{Fault, quote};
use crate::script::name::{Name, Role};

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
        for (nodes, parameter) in arguments.iter().zip(declared) {
            self.constants.check_width(nodes, parameter.bits)?;
        }
        if let Some(first) = Call::all(body).find(|inner| self.is_write(inner)) {
            self.check_device(&first, entries)?;
        }
        self.note_wait(body, entries);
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
                let is_digit = |nodes: &[Node]| matches!(nodes, [only] if only.text.len() == 1);
                let is_device = |nodes: &[Node<'a>]| {
                    self.constants.number(nodes).is_ok_and(|it| entries.is_sensor(it))
                };
                let has_bus = most == 2 && is_digit(arguments[0]) && is_device(arguments[1]);
                let count = arguments[..most]
                    .iter()
                    .take_while(|nodes| self.is_handle(nodes))
                    .count()
                    .max(has_bus.into());
                let handles: Row = arguments.drain(..count).collect();
                self.unnamed_call(call, &arguments, entries)?;
                handles
            }
        };
        if let Some(step) = entries.found.steps.get_mut(first_step)
            && let Action::Write { register, ref mut values } = step.action
        {
            if self.sends_low_byte_first(call) {
                values[0] = values[0].swap_bytes();
            } else if is_byte {
                step.action = Action::WriteByte { register, value: byte(values[0])? };
            }
        }
        let widths = ["byte", "word", "data", "block", "mem", "iic", "swapped", "u", "b"];
        let handles: String = handles.into_iter().flat_map(walk).map(|node| node.text).collect();
        Ok(format!(
            "{} {} {handles}",
            call.object.trim_start_matches("self").trim_start_matches("this"),
            name.without(&widths)
        ))
    }

    /// Refuses a call that passes a register and a value on to another device.
    pub(super) fn check_device(
        &self,
        call: &Call<'_, 'a>,
        entries: &Entries,
    ) -> Result<(), String> {
        match items(call.list)[..] {
            [first, _, _] => match self.constants.number(first) {
                // Lower numbers count the buses.
                Ok(address @ 0x08..=0xFF) => Entries::new(entries.sensor).device(address),
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    /// Warns once of a helper's own wait, unless it is short enough to be for the bus.
    fn note_wait(&self, body: &[Node<'a>], entries: &mut Entries) {
        let is_long = |call: &Call<'_, 'a>| {
            call.is_pause()
                && matches!(self.pause(call), Ok((Action::Delay(time), _)) if time.as_millis() > 0)
        };
        let text = "this wait in the function that writes a register is left out";
        let doubt = Call::all(body).find(is_long).map(|call| Fault::at(call.line, text));
        let doubts = &mut entries.found.doubts;
        doubts.extend(doubt.filter(|doubt| !doubts.contains(doubt)));
    }

    /// SMBus sends a word's low byte first, and the sensor takes the first for the high one. A
    /// helper that works on its value is taken to make up for that.
    pub(super) fn sends_low_byte_first(&self, call: &Call<'_, 'a>) -> bool {
        let is_smbus = |call: &Call| {
            Name::new(call.name).without(&[]).ends_with("writeworddata")
                || call.name == "wiringPiI2CWriteReg16"
        };
        let Some(helper) = self.function(call.name).filter(|it| !it.body.is_empty()) else {
            return is_smbus(call);
        };
        Call::all(&helper.body).filter(is_smbus).any(|inner| {
            matches!(items(inner.list).last(), Some([value])
                if helper.parameters.iter().any(|it| it.name == value.text)
                    && !self.constants.is_changed_in(&helper.body, value.text))
        })
    }

    /// Those of a Python list, or of a string such as `b'\x01\x2C'`.
    pub(super) fn bytes(&self, nodes: &[Node<'a>]) -> Option<Result<Vec<u8>, String>> {
        match nodes {
            [list] if list.text == "[" => {
                Some(items(&list.inner).iter().map(|it| byte(self.constants.number(it)?)).collect())
            }
            [maker, list] if matches!(maker.text, "bytes" | "bytearray") => self.bytes(&list.inner),
            [mark, text] if mark.text == "b" => {
                let digits = text.text.trim_matches(['"', '\'']).strip_prefix("\\x")?.split("\\x");
                let byte = |it: &str| u8::from_str_radix(it, 16).ok().filter(|_| it.len() == 2);
                digits.map(byte).collect::<Option<_>>().map(Ok)
            }
            _ => None,
        }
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
        let is_whole = call.name == "writeto";
        let has_device =
            arguments.len() + usize::from(is_whole) > 2 && entries.is_sensor(number(arguments[0])?);
        let takes_bytes = is_whole || Name::new(call.name).has(&["block", "mem"]);
        let bytes = arguments.last().filter(|_| takes_bytes).and_then(|last| self.bytes(last));
        match (bytes, &arguments[usize::from(has_device)..]) {
            (Some(bytes), [register @ .., _]) if register.len() == usize::from(!is_whole) => {
                if has_device {
                    entries.device(number(arguments[0])?)?;
                }
                let register = register.iter().map(|&nodes| byte(number(nodes)?));
                entries.transfer(line, &[register.collect::<Result<Vec<_>, _>>()?, bytes?].concat())
            }
            (_, [] | [_]) => Err(format!(
                "{} sends a part of a write: give the register and the value in one call",
                quote(call.name)
            )),
            _ => self.unnamed(line, arguments, has_device, entries),
        }
    }
}

/// That of the last argument that is a plain word: in a loop or a helper, where it was written.
fn line_of(call: &Call, arguments: &Row) -> usize {
    let lines = arguments.iter().flat_map(|nodes| nodes.first()).map(|first| first.line);
    lines.rev().find(|line| !(call.line..call.line + 4).contains(line)).unwrap_or(call.line)
}
