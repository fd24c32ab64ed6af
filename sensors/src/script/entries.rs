//! Turns a table's rows, a call's arguments or a transfer's bytes into steps.

use std::time::Duration;

use super::name::Role;
use super::{Found, ScriptStep};
use crate::Part;
use crate::program::{Action, Bits};

/// The steps so far. Errors are the cause alone.
pub(super) struct Entries {
    pub(super) sensor: Part,
    pub(super) found: Found,
    device: Option<i64>,
}

impl Entries {
    pub(super) fn new(sensor: Part) -> Self {
        Self { sensor, found: Found::default(), device: None }
    }

    pub(super) fn push(&mut self, line: usize, action: Action) -> Result<(), String> {
        self.found.push(ScriptStep::new(line, action)).map_err(|fault| fault.cause)
    }

    /// Whether the sensor can have this address, in write form or as 7 bits.
    pub(super) fn is_sensor(&self, address: i64) -> bool {
        self.sensor.addresses().iter().any(|&own| [own, own >> 1].map(i64::from).contains(&address))
    }

    /// Refuses a write to another chip.
    pub(super) fn device(&mut self, address: i64) -> Result<(), String> {
        match self.device.replace(address) {
            _ if !self.is_sensor(address) => Err(format!(
                "this is for the device {address:#04X}, which is no address of the {}; remove it",
                self.sensor
            )),
            Some(first) if first != address => Err(format!(
                "this is for the device {address:#04X}, and what came before for {first:#04X}; \
                 keep the writes of one"
            )),
            _ => Ok(()),
        }
    }

    /// One write, and perhaps a wait after it.
    pub(super) fn add(&mut self, line: usize, members: &[(Role, i64)]) -> Result<(), String> {
        let mut all = |role| {
            let mut found = members.iter().filter(|member| member.0 == role);
            match (found.next(), found.next()) {
                (_, Some(_)) => Err(format!("two numbers could be the {role:?}").to_lowercase()),
                (only, None) => only.map(|&(_, number)| word(number)).transpose(),
            }
        };
        let [register, value, high, low, mask, bits, page, width] = {
            use Role::*;
            [Register, Value, High, Low, Mask, Bits, Page, Width].map(&mut all)
        };
        let register = register?.ok_or("which number is the register cannot be told")?;
        let value = match (value?, high?, low?) {
            (Some(value), None, None) => value,
            (None, Some(high), Some(low)) => u16::from_be_bytes([byte(high)?, byte(low)?]),
            _ => return Err("it needs one value, or a high and a low byte".to_owned()),
        };
        let action = match (mask?, bits?, width?) {
            (None | Some(u16::MAX), None | Some(u16::MAX), None | Some(2 | 16)) => {
                Action::Write { register, values: vec![value] }
            }
            (None, None, Some(1 | 8)) => Action::WriteByte { register, value: byte(value)? },
            (Some(mask), None, None | Some(2 | 16)) => masked(register, mask, value.into())?,
            (None, Some(mask), None | Some(2 | 16)) => {
                masked(register, mask, u32::from(value) << mask.trailing_zeros())?
            }
            _ => return Err("its mask or width is not that of a word or a byte".to_owned()),
        };
        let step = ScriptStep { page: page?, ..ScriptStep::new(line, action) };
        self.found.push(step).map_err(|fault| fault.cause)?;
        members.iter().try_for_each(|&member| match member {
            (Role::Device, address) => self.device(address),
            (Role::Delay(_), 0) => Ok(()),
            (Role::Delay(Some(unit)), count) => self.push(line, wait(count as f64, unit)?),
            (Role::Delay(None), _) => {
                Err("the delay has no unit; put ms or us in its name".to_owned())
            }
            _ => Ok(()),
        })
    }

    /// What follows the device's address on the bus: a register, and its data.
    pub(super) fn transfer(&mut self, line: usize, bytes: &[u8]) -> Result<(), String> {
        let stride = self.sensor.register_address_bytes();
        let Some((address, data @ [_, ..])) = bytes.split_at_checked(stride.into()) else {
            return Err("it has a register, but no value".to_owned());
        };
        let first = address.iter().fold(0, |sum, &byte| sum << 8 | i64::from(byte));
        for (register, chunk) in (first..).step_by(stride.into()).zip(data.chunks(2)) {
            let register = word(register)?;
            let action = match *chunk {
                [high, low] => {
                    Action::Write { register, values: vec![u16::from_be_bytes([high, low])] }
                }
                _ => Action::WriteByte { register, value: chunk[0] },
            };
            self.push(line, action)?;
        }
        Ok(())
    }
}

pub(super) fn wait(count: f64, unit: Duration) -> Result<Action, String> {
    let nanoseconds = (count * unit.as_nanos() as f64).round();
    let time = (nanoseconds >= 0.0).then(|| Duration::from_nanos(nanoseconds as u64));
    time.map(Action::Delay).ok_or(format!("{count} is not a time"))
}

pub(super) fn word(number: i64) -> Result<u16, String> {
    u16::try_from(number).map_err(|_| format!("{number:#X} is too wide for 16 bits"))
}

pub(super) fn byte(number: impl Into<i64>) -> Result<u8, String> {
    let number = number.into();
    u8::try_from(number).map_err(|_| format!("{number:#X} is too wide for a byte"))
}

fn masked(register: u16, mask: u16, value: u32) -> Result<Action, String> {
    match u16::try_from(value) {
        Ok(value) if mask != 0 && value & !mask == 0 => {
            Ok(Action::Modify(Bits { register, mask, value }))
        }
        _ => Err(format!("{value:#06X} does not lie inside the mask {mask:#06X}")),
    }
}
