//! Shell scripts of `i2cset` and `i2ctransfer`.

use std::collections::HashMap;
use std::time::Duration;

use super::Dialect;
use super::constants::Constants;
use crate::script::entries::{Entries, byte, wait, word};
use crate::script::error::{Fault, Parsed, quote};
use crate::script::name::{Name, Role};
use crate::script::{Found, ReadOptions};
use crate::{Part, script::number::Number};

/// The longest line, with its variables expanded.
const MAX_LINE: usize = 4096;

pub(super) fn has_command(text: &str) -> bool {
    text.contains("i2cset") || text.contains("i2ctransfer")
}

struct Shell<'a> {
    constants: Constants<'a>,
    entries: Entries,
    variables: HashMap<String, String>,
    /// The conditions, loops and functions that are open.
    depth: usize,
    bus: Option<String>,
}

pub(super) fn read(text: &str, sensor: Part, options: &ReadOptions) -> Parsed<Found> {
    let (constants, entries) =
        (Constants::new(Dialect::Shell, options.radix), Entries::new(sensor));
    let mut shell = Shell { constants, entries, variables: HashMap::new(), depth: 0, bus: None };
    let (mut whole, mut first) = (String::new(), None);
    for (line, text) in (1..).zip(text.lines().chain([""])) {
        whole += text.strip_suffix('\\').unwrap_or(text);
        first = first.or(Some(line));
        let Some(line) = first.take_if(|_| !text.ends_with('\\')) else { continue };
        let code = format!(" {}", std::mem::take(&mut whole).replace('\t', " "));
        let code = code.split(" #").next().unwrap_or_default().replace("&&", ";");
        for command in code.replace("||", "; or ").split(';') {
            match shell.command(line, command) {
                Ok(false) => {}
                Ok(true) => return Ok(shell.entries.found),
                Err(cause) => return Err(Fault::at(line, cause)),
            }
            shell.entries.found.doubts.extend(shell.constants.doubt.take());
        }
    }
    Ok(shell.entries.found)
}

impl Shell<'_> {
    /// Gives whether the script ends here.
    fn command(&mut self, line: usize, text: &str) -> Result<bool, String> {
        let text = self.expand(text)?;
        let words = text.split_whitespace().take_while(|word| !word.contains('>') && *word != "|");
        let words: Vec<_> =
            words.skip_while(|word| ["sudo", "export", "readonly", "$"].contains(word)).collect();
        let [first, arguments @ ..] = &words[..] else { return Ok(false) };
        let opens = words.iter().filter(|word| {
            ["if", "for", "while", "until", "case"].contains(word)
                && !["echo", "printf"].contains(first)
                || **word == "{"
                || word.ends_with("){")
        });
        self.depth += opens.count();
        let is_sure = self.depth == 0 && *first != "or";
        let hex_numbers =
            arguments.iter().filter(|it| Number::new(it).is_some_and(Number::shows_hex));
        match (first.rsplit('/').next().unwrap_or_default(), arguments) {
            ("fi" | "done" | "esac" | "}", [] | ["<", ..]) => {
                self.depth = self.depth.saturating_sub(1)
            }
            ("echo" | "printf" | "i2cget" | "i2cdump" | "i2cdetect", _) => {}
            ("i2cset", _) if is_sure => self.set(line, arguments)?,
            ("i2ctransfer", _) if is_sure => self.transfer(line, arguments)?,
            ("exit", _) => return Ok(is_sure),
            (command @ ("sleep" | "usleep"), [time]) if is_sure => {
                let unit = Name::new(command).unit().unwrap_or(Duration::from_secs(1));
                let count = time.trim_end_matches('s').parse();
                let count = count.map_err(|_| format!("{} is not a time", quote(time)))?;
                self.entries.push(line, wait(count, unit)?)?;
            }
            _ if first.contains('=')
                && !text.contains(['(', '`'])
                && hex_numbers.clone().count() < 2 =>
            {
                let whole = words.join(" ");
                let (name, value) = whole.split_once('=').unwrap_or_default();
                self.variables
                    .insert(name.to_owned(), if is_sure { value } else { "$?" }.to_owned());
            }
            _ if text.contains("i2cget")
                || ["command", "which"].iter().any(|it| words.contains(it)) => {}
            _ if has_command(&text) || hex_numbers.count() > 1 => {
                return Err(
                    "only a plain i2cset or i2ctransfer is followed, outside any condition, \
                            loop or function: write each one out"
                        .to_owned(),
                );
            }
            _ => drop(first.split_once('=').map(|(name, _)| self.variables.remove(name))),
        }
        Ok(false)
    }

    /// Without quotes, and with the values of the variables that have one.
    fn expand(&self, text: &str) -> Result<String, String> {
        let text = text.replace(['"', '\''], "");
        let mut parts = text.split('$');
        let mut done = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let end = part.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(part.len());
            let braced = part.strip_prefix('{').and_then(|part| part.split_once('}'));
            let (name, rest) = braced.unwrap_or(part.split_at(end));
            done +=
                &self.variables.get(name).map_or(format!("${part}"), |it| format!("{it}{rest}"));
            if done.len() > MAX_LINE {
                return Err(format!("the line passes the limit of {MAX_LINE} bytes"));
            }
        }
        Ok(done)
    }

    fn number(&self, line: usize, text: &str) -> Result<i64, String> {
        if text.contains('$') {
            return Err(format!("{} has no one value: write the number in its place", quote(text)));
        }
        Ok(self.constants.literal(line, text)?.number)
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

    fn set(&mut self, line: usize, words: &[&str]) -> Result<(), String> {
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

    fn transfer(&mut self, line: usize, words: &[&str]) -> Result<(), String> {
        let (_, words) = self.options(words)?;
        let messages: Vec<_> = words.chunk_by(|_, next| !next.starts_with(['w', 'r'])).collect();
        for (at, message) in messages.iter().enumerate() {
            let (head, device) = message[0].split_once('@').unzip();
            let head = head.unwrap_or(message[0]);
            if at == 0 || device.is_some() {
                self.entries.device(self.number(line, device.unwrap_or_default())?)?;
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
