//! The arguments of `i2cset` and `i2ctransfer`.

use crate::Part;
use crate::script::ReadOptions;
use crate::script::entries::{Entries, byte, word};
use crate::script::error::quote;
use crate::script::name::Role;
use crate::script::source::Dialect;
use crate::script::source::constants::Constants;

pub(super) struct Tools {
    constants: Constants<'static>,
    pub(super) entries: Entries,
    bus: Option<String>,
}

impl Tools {
    pub(super) fn new(sensor: Part, options: &ReadOptions) -> Self {
        let constants = Constants::new(Dialect::Shell, options.radix);
        Self { constants, entries: Entries::new(sensor), bus: None }
    }

    fn number(&mut self, line: usize, text: &str) -> Result<i64, String> {
        if text.contains('$') {
            return Err(format!("{} has no one value: write the number in its place", quote(text)));
        }
        let value = self.constants.literal(line, text)?;
        self.entries.found.doubts.extend(self.constants.doubt.take());
        Ok(value.number)
    }

    /// Takes the options and the bus, and gives the mask and the other arguments.
    fn options<'w>(
        &mut self,
        mut words: &'w [&'w str],
    ) -> Result<(Option<&'w str>, &'w [&'w str]), String> {
        let mut mask = None;
        loop {
            words = match *words {
                ["-m", given, ref rest @ ..] => {
                    mask = Some(given);
                    rest
                }
                [flags, ref rest @ ..]
                    if flags.len() > 1
                        && flags
                            .strip_prefix('-')
                            .is_some_and(|it| it.chars().all(|c| "yfrav".contains(c))) =>
                {
                    rest
                }
                [bus, ref rest @ ..] if self.bus.get_or_insert(bus.to_owned()) == bus => {
                    return Ok((mask, rest));
                }
                _ => return Err("every command must name the same bus".to_owned()),
            }
        }
    }

    pub(super) fn set(&mut self, line: usize, words: &[&str]) -> Result<(), String> {
        let (mask, words) = self.options(words)?;
        let (mode, words) = match words {
            [words @ .., mode @ ("b" | "w" | "i")] => (*mode, words),
            _ => ("b", words),
        };
        let numbers = words.iter().map(|word| self.number(line, word));
        let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
        let mask = mask.map(|mask| word(self.number(line, mask)?)).transpose()?;
        let is_narrow = self.entries.sensor.register_address_bytes() == 1;
        // A word goes low byte first, and the sensor takes the first for the high one.
        let bytes = match (mode, &numbers[..], mask) {
            ("w", &[device, register, value], Some(mask)) if is_narrow => {
                let [mask, value] = [mask, word(value)? & mask].map(|it| it.swap_bytes().into());
                let members = [
                    (Role::Device, device),
                    (Role::Register, register),
                    (Role::Mask, mask),
                    (Role::Value, value),
                ];
                return self.entries.add(line, &members);
            }
            ("w", &[_, register, value], None) => {
                [&[byte(register)?][..], &word(value)?.to_le_bytes()].concat()
            }
            ("b", [_, bytes @ ..], None) if bytes.len() == 2 => {
                bytes.iter().map(|&it| byte(it)).collect::<Result<_, _>>()?
            }
            ("i", [_, bytes @ ..], None) => {
                bytes.iter().map(|&it| byte(it)).collect::<Result<_, _>>()?
            }
            _ => return Err("i2cset takes bus, device, register, value, and b, w or i".to_owned()),
        };
        self.entries.device(numbers[0])?;
        self.entries.transfer(line, &bytes)
    }

    pub(super) fn transfer(&mut self, line: usize, words: &[&str]) -> Result<(), String> {
        let (_, words) = self.options(words)?;
        let messages: Vec<_> = words.chunk_by(|_, next| !next.starts_with(['w', 'r'])).collect();
        for (at, message) in messages.iter().enumerate() {
            let (head, device) = message[0].split_once('@').unzip();
            let head = head.unwrap_or(message[0]);
            if at == 0 || device.is_some() {
                let device = self.number(line, device.unwrap_or_default())?;
                self.entries.device(device)?;
            }
            let bytes = message[1..].iter().map(|word| byte(self.number(line, word)?));
            let bytes = bytes.collect::<Result<Vec<_>, _>>()?;
            let is_address =
                bytes.len() == usize::from(self.entries.sensor.register_address_bytes());
            match head.strip_prefix('w').map(str::parse::<usize>) {
                None if head.starts_with('r') && bytes.is_empty() => {}
                Some(Ok(count))
                    if count == bytes.len() && is_address && at + 1 < messages.len() => {}
                Some(Ok(count)) if count == bytes.len() => self.entries.transfer(line, &bytes)?,
                _ => return Err(format!("{} is not followed by as many bytes", quote(head))),
            }
        }
        Ok(())
    }
}
