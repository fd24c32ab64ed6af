//! Calls: which of them write a register.

use super::File;
use super::constants::Meaning;
use super::outline::Function;
use super::row::{Row, labelled, roles};
use super::tokens::{Node, items, levels, walk};
use crate::script::entries::{Entries, word};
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

    fn full_name(&self) -> Name {
        Name::new(&format!("{} {}", self.object, self.name))
    }

    pub(super) fn is_for_the_sensor(&self) -> bool {
        self.is_named_after_the_sensor() || self.full_name().has_start(&["iic", "sccb"])
    }

    pub(super) fn is_named_after_the_sensor(&self) -> bool {
        self.full_name().has_start(&["mt", "cam", "sensor"])
    }

    /// Whether it works the sensor's supply, clock or pins.
    pub(super) fn is_for_a_pin(&self) -> bool {
        let name = self.full_name();
        name.has(&ELSEWHERE) || name.has(&["power", "pwdn", "rst", "xclk", "mclk", "extclk"])
    }

    /// Whether it could send a table or a row that it is given.
    pub(super) fn may_send(&self) -> bool {
        let name = Name::new(self.name);
        let measures = name.has(&["size", "len", "length", "countof", "begin", "end", "enumerate"])
            && items(self.list).len() == 1;
        let looks = is_read(self.name) || name.has(&["dump", "verify", "check"]);
        self.is_named_write()
            || !(self.list.is_empty()
                || measures
                || looks
                || self.is_elsewhere()
                || self.is_pause())
    }

    pub(super) fn is_elsewhere(&self) -> bool {
        self.full_name().has(&ELSEWHERE) && !self.is_for_the_sensor()
    }

    /// Whether it puts a buffer on the bus, which may be a write.
    pub(super) fn is_transfer(&self) -> bool {
        let name = self.full_name();
        name.has(&["iic", "sccb"]) && name.has(&["transmit", "tx", "transfer", "xfer", "rdwr"])
    }

    pub(super) fn is_named_write(&self) -> bool {
        is_write(self.name) && !self.is_elsewhere()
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
                [before @ .., last] => {
                    before.iter().any(is_fixed)
                        || walk(call.list).any(is_buffer)
                        || self.bytes(last).is_some_and(|bytes| bytes.is_ok_and(|it| it.len() > 2))
                }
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
}
