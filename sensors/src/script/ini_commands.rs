//! The commands of ArduCAM `.cfg` and DevWare `.ini` files. DevWare's are second-hand.

use std::time::Duration;

use super::error::{Fault, Parsed, quote};
use super::number::{self, Number, Radix};
use super::{Found, ReadOptions, Script, ScriptStep, widths};
use crate::part::Feature;
use crate::program::{Action, Bits, Step};
use crate::{Part, host};

const FOR_THE_SENSOR: [&str; 8] =
    ["REG", "REG_BURST", "BITFIELD", "BITSET", "BITCLR", "POLL_REG", "LOAD", "DELAY"];
const FOR_THE_VIEWER: [&str; 7] = ["STATE", "IMAGE", "ICON", "TOOLTIP", "MENUITEM", "LOG", "XMCLK"];
const FOR_THE_FIRMWARE: [&str; 4] = ["VAR", "VAR8", "POLL_VAR", "POLL_VAR8"];
/// This project's own: a host command by name.
const HOST_COMMAND: &str = "COMMAND";
/// These need the vendor's own database of names.
const BY_NAME: [&str; 2] = ["FIELD_WR", "POLL_FIELD"];

/// `KEYWORD = arguments`.
#[derive(Clone, Copy)]
pub(super) struct Command<'a> {
    pub(super) keyword: &'a str,
    rest: &'a str,
}

impl<'a> Command<'a> {
    pub(super) fn split(line: &'a str) -> Option<Self> {
        let (keyword, rest) = line.split_once('=')?;
        let quoted = rest.trim().strip_prefix('"').and_then(|rest| rest.rsplit_once('"'));
        let rest =
            quoted.map(|(inner, _)| inner).filter(|inner| !inner.contains('"')).unwrap_or(rest);
        let keyword = keyword.trim();
        let is_word = keyword.starts_with(|c: char| c.is_ascii_alphabetic())
            && keyword.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        (is_word && Number::new(keyword).is_none_or(|number| !number.shows_its_base()))
            .then_some(Self { keyword, rest })
    }

    fn is_among(self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    fn is_for_the_chip(self) -> bool {
        self.is_among(&FOR_THE_SENSOR)
            || self.is_among(&FOR_THE_FIRMWARE)
            || self.is_among(&BY_NAME)
            || self.is_among(&[HOST_COMMAND])
    }

    pub(super) fn is_for_the_viewer(self) -> bool {
        self.is_among(&FOR_THE_VIEWER)
    }

    /// Whether it is surely a command, and not a title that happens to hold `=`.
    pub(super) fn is_known(self, has_headers: bool) -> bool {
        let has_numbers = self.arguments().iter().all(|argument| Number::new(argument).is_some());
        self.is_for_the_chip() || (has_numbers && !has_headers)
    }

    /// Two-column text may have delays too.
    pub(super) fn marks_an_ini_file(self) -> bool {
        self.is_for_the_chip() && !self.is_among(&["DELAY"])
    }

    /// The preset that a `LOAD` names.
    pub(super) fn loads(self) -> Option<&'a str> {
        self.is_among(&["LOAD"]).then(|| self.rest.split(';').next().unwrap_or_default().trim())
    }

    /// What follows `=`, without a remark.
    pub(super) fn text(self) -> &'a str {
        self.rest.split([';', '#']).next().unwrap_or_default().trim()
    }

    /// A semicolon begins a remark, unless it is what parts the arguments.
    fn arguments(self) -> Vec<&'a str> {
        let first = self.text();
        if self.is_among(&["DELAY"]) {
            return vec![first];
        }
        let parts: Vec<_> = if first.contains(',') {
            first.split(',').collect()
        } else if first.contains(char::is_whitespace) {
            first.split_whitespace().collect()
        } else {
            let is_argument =
                |part: &&str| Number::new(part).is_some() || part.contains(['=', '<', '>']);
            let more = self.rest.split('#').next().unwrap_or_default().split(';').skip(1);
            [first].into_iter().chain(more.take_while(is_argument)).collect()
        };
        let count =
            parts.iter().rposition(|part| !part.trim().is_empty()).map_or(1, |last| last + 1);
        parts.into_iter().take(count).map(str::trim).collect()
    }
}

/// Adds the steps of any command but `LOAD`.
pub(super) fn run(
    command: Command,
    line: usize,
    sensor: Part,
    options: &ReadOptions,
    found: &mut Found,
) -> Parsed<()> {
    if command.is_for_the_viewer() {
        return Ok(());
    }
    let reader = Arguments { command, all: command.arguments(), radix: options.radix };
    if command.is_among(&[HOST_COMMAND]) {
        let call = reader.call(sensor).map_err(|cause| Fault::at(line, cause))?;
        let noted = |step: &Step| ScriptStep {
            note: step.note().to_owned(),
            ..ScriptStep::new(line, step.action().clone())
        };
        return call.steps().iter().try_for_each(|step| found.push(noted(step)));
    }
    let (page, actions) = reader.actions(sensor).map_err(|cause| Fault::at(line, cause))?;
    let step = |action| ScriptStep { page, ..ScriptStep::new(line, action) };
    actions.into_iter().try_for_each(|action| found.push(step(action)))
}

struct Arguments<'a> {
    command: Command<'a>,
    all: Vec<&'a str>,
    radix: Option<Radix>,
}

impl Arguments<'_> {
    fn actions(&self, sensor: Part) -> Result<(Option<u16>, Vec<Action>), String> {
        let write = |register, value| Action::Write { register, values: vec![value] };
        let keyword = self.command.keyword.to_ascii_uppercase();
        let (page, action) = match keyword.as_str() {
            "REG" => {
                let (page, [register, value]) = self.paged(&self.all, "address, value")?;
                // DevWare's logs give a byte variable two digits, and a word four (second-hand).
                let digits = self.all.last().and_then(|value| Number::new(value));
                if widths::is_variable(sensor, register)
                    && digits.is_some_and(Number::is_two_hex_digits)
                {
                    (page, Action::WriteByte { register, value: value as u8 })
                } else {
                    (page, write(register, value))
                }
            }
            "BITFIELD" => {
                let (page, [register, mask, value]) =
                    self.paged(&self.all, "address, mask, value")?;
                (page, Action::Modify(Bits { register, mask, value: in_position(mask, value)? }))
            }
            "BITSET" | "BITCLR" => {
                let (page, [register, mask]) = self.paged(&self.all, "address, mask")?;
                let value = if keyword == "BITSET" { mask } else { 0 };
                (page, Action::Modify(Bits { register, mask, value }))
            }
            "DELAY" => (None, Action::Delay(number::milliseconds(self.all[0])?)),
            "POLL_REG" => {
                let (page, bits, limit) = self.poll()?;
                (page, Action::Poll(bits, limit))
            }
            _ if self.command.is_among(&FOR_THE_FIRMWARE) => {
                (None, self.variable(&keyword, sensor)?)
            }
            "REG_BURST" => {
                let numbers = self.numbers(&self.all)?;
                let Some((&first, values @ [_, ..])) = numbers.split_first() else {
                    return Err("REG_BURST takes address, value, value, ...".to_owned());
                };
                let registers = (first..=u16::MAX).step_by(sensor.register_address_bytes().into());
                let writes: Vec<_> =
                    registers.zip(values).map(|(at, &value)| write(at, value)).collect();
                let fits = writes.len() == values.len();
                return fits
                    .then_some((None, writes))
                    .ok_or("it runs past the last register".into());
            }
            _ => return Err(self.unknown()),
        };
        Ok((page, vec![action]))
    }

    /// A name may hold spaces, so only commas part these arguments.
    fn call(&self, sensor: Part) -> Result<host::Call, String> {
        if !sensor.has(Feature::Firmware) {
            return Err(format!("{HOST_COMMAND} is for host commands, and the {sensor} has none"));
        }
        let parts: Vec<_> = self.command.text().split(',').map(str::trim).collect();
        host::Call::named(parts[0], &self.numbers(&parts[1..])?)
    }

    /// A write or a poll of a firmware variable, of a word or, with `8`, of a byte.
    fn variable(&self, keyword: &str, sensor: Part) -> Result<Action, String> {
        if !sensor.has(Feature::Firmware) {
            return Err(format!("{keyword} is for firmware variables, and the {sensor} has none"));
        }
        let address = |page: Option<u16>, offset| {
            page.and_then(|page| host::variable(page, offset))
                .ok_or(format!("{keyword} begins with a page below 32 and an offset below 1024"))
        };
        let byte = |value| u8::try_from(value).map_err(|_| format!("{value:#X} is no byte"));
        let is_byte = keyword.ends_with('8');
        if keyword.starts_with("POLL") {
            let (page, Bits { register, mut mask, mut value }, limit) = self.poll()?;
            let mut register = address(page, register)?;
            if is_byte {
                // The byte at an even address is the high one of its word.
                let shift = if register & 1 == 0 { 8 } else { 0 };
                (mask, value) = (u16::from(byte(mask)?) << shift, value << shift);
                register &= !1;
            }
            return Ok(Action::Poll(Bits { register, mask, value }, limit));
        }
        let [page, offset, value] = self.numbers(&self.all)?[..] else {
            return Err(format!("{keyword} takes page, offset, value"));
        };
        let register = address(Some(page), offset)?;
        Ok(match is_byte {
            true => Action::WriteByte { register, value: byte(value)? },
            false => Action::Write { register, values: vec![value] },
        })
    }

    fn unknown(&self) -> String {
        let keyword = quote(self.command.keyword);
        if self.command.is_among(&BY_NAME) {
            return format!("{keyword} needs the vendor's register database; write it with REG");
        }
        let known = FOR_THE_SENSOR.join(", ");
        format!("unknown command {keyword}, which may be meant for the sensor; there are {known}")
    }

    fn numbers(&self, texts: &[&str]) -> Result<Vec<u16>, String> {
        texts.iter().map(|text| number::word(text, self.radix)).collect()
    }

    /// `N` numbers, perhaps after a page.
    fn paged<const N: usize>(
        &self,
        texts: &[&str],
        form: &str,
    ) -> Result<(Option<u16>, [u16; N]), String> {
        match self.numbers(texts)?.split_last_chunk() {
            Some((page @ ([] | [_]), numbers)) => Ok((page.first().copied(), *numbers)),
            _ => Err(format!("{} takes [page,] {form}", self.command.keyword.to_ascii_uppercase())),
        }
    }

    fn poll(&self) -> Result<(Option<u16>, Bits, Duration), String> {
        const FORM: &str = "address, mask, condition, DELAY=ms, TIMEOUT=tries";
        let at = self.all.iter().position(|argument| argument.starts_with(['=', '!', '<', '>']));
        let at =
            at.ok_or(format!("POLL_REG takes [page,] {FORM}, with a condition such as ==1"))?;
        let (page, [register, mask]) = self.paged(&self.all[..at], FORM)?;
        let value = self.end_of_poll(mask, self.all[at])?;

        let (mut delay, mut tries) = (Duration::from_millis(10), 100);
        for option in &self.all[at + 1..] {
            match Command::split(option) {
                Some(option) if option.is_among(&["DELAY"]) => {
                    delay = number::milliseconds(option.rest)?
                }
                Some(option) if option.is_among(&["TIMEOUT"]) => {
                    tries = number::word(option.rest, Some(Radix::Decimal))?;
                }
                _ => {
                    return Err(format!("{} is neither DELAY=ms nor TIMEOUT=tries", quote(option)));
                }
            }
        }
        let limit = delay.max(Duration::from_millis(1)).saturating_mul(tries.max(1).into());
        Ok((page, Bits { register, mask, value }, limit.min(Script::MAX_DELAY)))
    }

    /// DevWare polls while the condition holds; the sequencer waits for the one value that ends it.
    fn end_of_poll(&self, mask: u16, condition: &str) -> Result<u16, String> {
        let operand = condition.trim_start_matches(['=', '!', '<', '>']);
        let operator = &condition[..condition.len() - operand.len()];
        let operand = number::word(operand, self.radix)?;
        // An operand that does not fit the field can only be in register position already.
        let value = in_position(mask, operand).or_else(|error| {
            if mask != 0 && operand & !mask == 0 { Ok(operand) } else { Err(error) }
        })?;
        let lowest = mask & mask.wrapping_neg();
        match operator {
            "!=" => Ok(value),
            "==" | "=" if mask == lowest => Ok(value ^ mask),
            ">" if value == 0 => Ok(0),
            ">=" if value == lowest => Ok(0),
            "<" if value == mask => Ok(mask),
            "<=" if value == mask - lowest => Ok(mask),
            _ => Err(format!(
                "the sequencer polls until a field has one value, and no single value ends {}",
                quote(condition)
            )),
        }
    }
}

/// Moves a value that counts from the mask's lowest bit into register position.
fn in_position(mask: u16, value: u16) -> Result<u16, String> {
    if mask == 0 {
        return Err("the mask has no bits".to_owned());
    }
    let shifted = u16::try_from(u32::from(value) << mask.trailing_zeros()).ok();
    shifted.filter(|shifted| shifted & !mask == 0).ok_or_else(|| {
        format!(
            "{value:#X} is too wide for the mask {mask:#06X}; it counts from the mask's lowest bit"
        )
    })
}
