//! A step in words, by register and field name.

use super::ScriptStep;
use crate::host::{self, Command};
use crate::part::Feature;
use crate::program::{Action, Bits};
use crate::registers::{Field, Mark};
use crate::{Part, Sensor};

impl ScriptStep {
    /// One line, such as `R0x0D Read Mode = 0x0320: Column Flip = 1`.
    ///
    /// A write lists the fields that it moves from their defaults; other steps, those they touch.
    pub fn explain(&self, sensor: Sensor) -> String {
        self.explain_for(sensor.into())
    }

    /// As [`explain`](Self::explain), for any [`Part`].
    pub fn explain_for(&self, sensor: Part) -> String {
        let masked = |verb, bits: Bits| {
            let Bits { register, mask, value } = bits;
            let label = sensor.register_label(register);
            format!("{verb} {label} & {mask:#06X} = {value:#06X}{}", fields(sensor, bits))
        };
        let text = match self.action {
            Action::Write { register, ref values } if values.len() == 1 => {
                let (label, value) = (sensor.register_label(register), values[0]);
                let fields = fields(sensor, Bits { register, mask: u16::MAX, value });
                format!("{label} = {value:#06X}{fields}")
            }
            Action::WriteByte { register, value } => {
                format!("{} = {value:#04X}, one byte", sensor.register_label(register))
            }
            Action::Modify(bits) => masked("set", bits),
            Action::Expect(bits) => masked("expect", bits),
            Action::Poll(bits, limit) => masked(&format!("wait up to {limit:?} for"), bits),
            Action::Delay(time) => format!("wait {time:?}"),
            ref other => other.to_string(),
        };
        match self.page {
            Some(page @ 1..) => format!("in page {page}: {}", self.action),
            _ => text,
        }
    }
}

fn fields(sensor: Part, bits: Bits) -> String {
    let Some(register) = sensor.register(bits.register) else { return String::new() };
    let is_command = sensor.has(Feature::Firmware) && bits.register == host::COMMAND;
    if let Some(name) = Command(bits.value).name().filter(|_| is_command) {
        return format!(": {name}");
    }
    let is_news = |field: &&Field| match bits.mask {
        u16::MAX if register.fields.len() > 1 => {
            field.of(bits.value) != field.of(register.default.unwrap_or(0))
        }
        mask => mask & field.mask != 0,
    };
    let describe = |field: &Field| {
        let value = field.of(bits.value);
        let text = field.meaning(value).map_or(value.to_string(), str::to_owned);
        match field.name {
            "" if field.mask & !bits.mask != 0 => "part of its value".to_owned(),
            "" if field.mask != u16::MAX && bits.value > field.mask => bits.value.to_string(),
            "" => text,
            name if field.mask & !bits.mask != 0 => format!("part of {name}"),
            name => format!("{name} = {text}"),
        }
    };
    let parts: Vec<_> = register.fields.iter().filter(is_news).map(describe).collect();
    let mark = if register.mark == Mark::Unconfirmed { " (unconfirmed)" } else { "" };
    if parts.is_empty() { mark.to_owned() } else { format!(": {}{mark}", parts.join(", ")) }
}
