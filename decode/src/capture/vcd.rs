//! Value change dumps, from simulators and from analysers.
//!
//! A dump is words between white space. Tools differ in all but `$scope`, `$var` and the changes,
//! so nothing else is looked into. `wellen`, which reads FST here, is no help: it refuses Migen's
//! dumps, panics at a garbled value, and skips the samples where time runs backwards.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::changes::Changes;
use super::error::quoted;
use super::{CaptureError, Channel, Reader, Sink, Tap, Timebase, text};

/// The longest comment or value, in bytes.
const MAX_COMMAND: usize = 1 << 20;
/// The most bytes in the full names of all variables.
const MAX_NAMES: usize = 16 << 20;
/// sigrok-cli may put a line with its sample rate before the first command.
const BANNER: &[u8] = b"META ";

fn head(path: &Path) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    text::open(path)?.take(256).read_to_end(&mut head)?;
    Ok(head)
}

/// Whether the file opens with a VCD command.
pub(super) fn looks_like(path: &Path) -> io::Result<bool> {
    let head = head(path)?;
    let mut lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let first =
        lines.find(|line| !line.is_empty() && !line.starts_with(BANNER)).unwrap_or_default();
    let commands = ["$date", "$version", "$timescale", "$scope", "$comment", "$var"];
    Ok(commands.iter().any(|command| first.starts_with(command.as_bytes())))
}

struct Words {
    input: Box<dyn BufRead>,
    word: Vec<u8>,
    /// That of the word.
    line: u64,
    /// The last byte of white space.
    space: u8,
}

impl Words {
    fn open(path: &Path) -> io::Result<Self> {
        let mut input = Box::new(text::open(path)?);
        let has_banner = head(path)?.starts_with(BANNER);
        if has_banner {
            input.skip_until(b'\n')?;
        }
        Ok(Self { input, word: Vec::new(), line: 1 + u64::from(has_banner), space: 0 })
    }

    fn error(&self, problem: impl ToString) -> CaptureError {
        CaptureError::at(self.line, problem)
    }

    fn check_length(&self, length: usize) -> Result<(), CaptureError> {
        match length > MAX_COMMAND {
            true => Err(self.error(format!("a command is over the limit of {MAX_COMMAND} bytes"))),
            false => Ok(()),
        }
    }

    /// Moves to the next word, if there is one.
    fn next(&mut self) -> Result<bool, CaptureError> {
        self.word.clear();
        loop {
            let (buffer, mut used) = (self.input.fill_buf()?, 0);
            for &byte in buffer {
                if byte > b' ' {
                    self.word.push(byte);
                    self.space = 0;
                } else if self.word.is_empty() {
                    self.line += u64::from(byte == b'\r' || (byte == b'\n' && self.space != b'\r'));
                    self.space = byte;
                } else {
                    break;
                }
                used += 1;
            }
            let is_whole = used < buffer.len() || buffer.is_empty();
            self.input.consume(used);
            self.check_length(self.word.len())?;
            if is_whole {
                return Ok(!self.word.is_empty());
            }
        }
    }

    fn expect_next(&mut self) -> Result<(), CaptureError> {
        self.next()?.then_some(()).ok_or_else(|| self.error("the file is cut here"))
    }

    /// The words from here to `$end`.
    fn rest_of_command(&mut self) -> Result<Vec<String>, CaptureError> {
        let (mut words, mut length) = (Vec::new(), 0);
        loop {
            self.expect_next()?;
            length += self.word.len() + 1;
            self.check_length(length)?;
            let last = self.word.strip_suffix(b"$end");
            words.push(String::from_utf8_lossy(last.unwrap_or(&self.word)).into_owned());
            if last.is_some() {
                words.retain(|word| !word.is_empty());
                return Ok(words);
            }
        }
    }
}

pub(super) struct Dump {
    path: PathBuf,
    channels: Vec<Channel>,
    codes: Vec<String>,
    seconds_per_unit: Option<f64>,
}

impl Dump {
    pub(super) fn open(path: &Path) -> Result<Self, CaptureError> {
        let (channels, codes) = (Vec::new(), Vec::new());
        let mut dump = Self { path: path.to_owned(), channels, codes, seconds_per_unit: None };
        let mut words = Words::open(path)?;
        let (mut scopes, mut places, mut name_bytes) = (Vec::<String>::new(), HashMap::new(), 0);
        while name_bytes <= MAX_NAMES {
            if !words.next()? {
                return Err(words.error("the file ends before $enddefinitions"));
            }
            let command = match &words.word[..] {
                // Migen writes no `$enddefinitions`.
                b"$enddefinitions" | b"$dumpvars" | [b'#', ..] => {
                    return Ok(dump.without_false_time());
                }
                b"$end" => continue,
                command @ [b'$', ..] => command.to_vec(),
                other => return Err(words.error(not_vcd(other))),
            };
            match (&command[..], &words.rest_of_command()?[..]) {
                (b"$timescale", scale) => dump.seconds_per_unit = seconds(&scale.concat()),
                (b"$scope", kind_and_name) => {
                    let name =
                        kind_and_name.get(1).map_or(String::new(), |name| format!("{name}."));
                    name_bytes += name.len() + size_of::<String>();
                    scopes.push(name);
                }
                (b"$upscope", _) => drop(scopes.pop()),
                (b"$var", [kind, ..]) if kind.contains("real") || kind == "string" => {}
                (b"$var", [_, width, code, name @ ..]) => {
                    let name = scopes.concat() + &name.concat();
                    name_bytes += name.len() + code.len() + size_of::<Channel>();
                    let place = *places.entry(code.clone()).or_insert(dump.codes.len());
                    let width =
                        width.parse().map_err(|_| words.error(not_vcd(width.as_bytes())))?;
                    dump.channels.push(Channel { name, width: Some(width), place });
                    dump.codes.push(code.clone());
                }
                _ => {}
            }
        }
        Err(words.error(format!("the variables' names are over the limit of {MAX_NAMES} bytes")))
    }

    /// Vivado's analyser calls its samples picoseconds.
    fn without_false_time(mut self) -> Self {
        let is_vivado = self.channels.iter().any(|channel| channel.name.ends_with("._TRIGGER"));
        self.seconds_per_unit.take_if(|_| is_vivado);
        self
    }

    /// The header is passed over as commands are.
    fn changes(
        &self,
        taps: &[Tap],
        changes: &mut Changes,
    ) -> Result<ControlFlow<()>, CaptureError> {
        let (mut words, mut value) = (Words::open(&self.path)?, Vec::new());
        while words.next()? {
            value.clear();
            let code = match &words.word[..] {
                [b'#', digits @ ..] => {
                    let time = str::from_utf8(digits).ok().and_then(|it| it.parse::<f64>().ok());
                    match time.filter(|time| time.is_finite()) {
                        None => return Err(words.error(not_vcd(&words.word))),
                        Some(time) if time < changes.time() => {
                            return Err(words.error("time runs backwards"));
                        }
                        Some(time) if changes.advance(time).is_break() => {
                            return Ok(ControlFlow::Break(()));
                        }
                        Some(_) => continue,
                    }
                }
                b"$end" | b"$enddefinitions" | [b'$', b'd', b'u', b'm', b'p', ..] => continue,
                [b'$', ..] => {
                    words.rest_of_command()?;
                    continue;
                }
                [b'b' | b'B' | b'r' | b'R' | b's' | b'S', digits @ ..] => {
                    value.extend_from_slice(digits.strip_prefix(b"0b").unwrap_or(digits));
                    words.expect_next()?;
                    &words.word[..]
                }
                [level, code @ ..] if b"01xzhluw-".contains(&level.to_ascii_lowercase()) => {
                    value.push(*level);
                    let has_code = !code.is_empty();
                    if !has_code {
                        words.expect_next()?;
                    }
                    &words.word[usize::from(has_code)..]
                }
                other => return Err(words.error(not_vcd(other))),
            };
            for tap in taps.iter().filter(|tap| self.codes[tap.channel].as_bytes() == code) {
                changes
                    .set(tap, value.iter().copied())
                    .ok_or_else(|| words.error(not_vcd(&value)))?;
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

fn not_vcd(word: &[u8]) -> String {
    format!("this is not VCD: {}", quoted(&String::from_utf8_lossy(word)))
}

/// In a scale such as `10ns`.
fn seconds(scale: &str) -> Option<f64> {
    let (count, unit) = scale.split_at(scale.find(char::is_alphabetic)?);
    let power =
        ["s", "ms", "us", "ns", "ps", "fs"].iter().position(|it| it.eq_ignore_ascii_case(unit))?;
    Some(count.parse::<f64>().ok().filter(|&count| count > 0.0)? / 1e3f64.powi(power as i32))
}

impl Reader for Dump {
    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn timebase(&self) -> Timebase {
        Timebase { seconds_per_unit: self.seconds_per_unit, counts_samples: false }
    }

    fn read(&self, taps: &[Tap], sink: Sink) -> Result<(), CaptureError> {
        let mut changes = Changes::new(sink);
        match self.changes(taps, &mut changes) {
            Ok(ControlFlow::Break(())) => Ok(()),
            ending => changes.finish(ending.map(drop)),
        }
    }
}
