//! Finds the wires of a bus among a capture's channels.

use std::collections::{BTreeMap, BTreeSet};

use super::channel::{Channel, bracketed, ends_in, spanned};
use super::map::Source;
use super::{Bus, CaptureError, Map, Options, Reader, Role, usual};
use crate::clocking::until;

/// The most lines that a channel can have; a reader gives its value as a `u64`.
const MAX_WIDTH: u32 = 64;
/// The most serial bits in a sample: all its data pins.
const MAX_CHUNK: u32 = 16;
/// Two names are of one net if they agree for this many changes, or to the file's end.
const AGREEMENTS: u32 = 100_000;

/// The way from one channel's value to a sample's pins.
#[derive(Clone, Debug)]
pub(super) struct Tap {
    pub(super) channel: usize,
    /// The bit of the value, and the pin that it goes to.
    lines: Vec<(u32, u32)>,
    /// It is high when nothing drives it. On other wires, `z` reads as 0, as `x` does.
    pub(super) is_pulled_up: bool,
}

impl Tap {
    pub(super) fn pins(&self, value: u64) -> u32 {
        self.lines.iter().map(|&(bit, pin)| ((value >> bit & 1) as u32) << pin).sum()
    }
}

/// One bit of one channel.
#[derive(Clone, Copy, PartialEq)]
struct Line {
    channel: usize,
    bit: u32,
}

#[derive(Default)]
pub(super) struct Wiring {
    pub(super) taps: Vec<Tap>,
    /// Pins to invert after the taps.
    pub(super) inverted: u32,
    pub(super) bits: u32,
    /// The serial bits in one sample; 1 on other links.
    pub(super) chunk: u32,
    pub(super) map: Map,
}

impl Wiring {
    pub(super) fn find(
        reader: &mut dyn Reader,
        bus: Bus,
        options: &Options,
    ) -> Result<Self, CaptureError> {
        let roles: &[Role] = match bus {
            Bus::Parallel => &[Role::Clock, Role::FrameValid, Role::LineValid, Role::Data],
            Bus::Bt656 => &[Role::Clock, Role::Data],
            Bus::Serial => &[Role::Clock, Role::Valid, Role::Data],
            Bus::I2c => &[Role::Scl, Role::Sda],
        };
        let channels = reader.channels().to_vec();
        let mut search =
            Search { reader, channels, bus, wiring: Self { chunk: 1, ..Self::default() } };
        // The data bus comes last, and so is made of the channels that no other wire has taken.
        let mut roles = roles.to_vec();
        roles.sort_by_key(|role| (*role == Role::Data, !options.map.0.contains_key(role)));
        for role in roles {
            let source = match options.map.0.get(&role) {
                Some(source) => Some(source.clone()),
                None => search.usual(role)?,
            };
            match source {
                Some(source) if !source.is_none() => search.connect(role, source, options.bits)?,
                _ if matches!(role, Role::Clock | Role::Valid) => {}
                Some(_) if role == Role::FrameValid => search.wiring.inverted |= role.mask(),
                _ => return Err(CaptureError::Unmapped { role, channels: search.names() }),
            }
        }
        Ok(search.wiring)
    }
}

struct Search<'a> {
    reader: &'a mut dyn Reader,
    channels: Vec<Channel>,
    bus: Bus,
    wiring: Wiring,
}

impl Search<'_> {
    fn names(&self) -> Vec<String> {
        self.channels.iter().map(|channel| channel.name.clone()).collect()
    }

    fn is_free(&self, channel: usize) -> bool {
        self.wiring.taps.iter().all(|tap| tap.channel != channel)
    }

    fn usual(&mut self, role: Role) -> Result<Option<Source>, CaptureError> {
        let free = (0..self.channels.len()).filter(|&channel| self.is_free(channel));
        let free: Vec<_> = free.map(|channel| &self.channels[channel]).collect();
        let names = usual::candidates(role, self.bus, &free);
        let mut names: Vec<_> = names.into_iter().map(str::to_owned).collect();
        if let ([], [only], Role::Data) = (&names[..], &free[..], role) {
            names.push(only.name.clone());
        }
        let name = if names.len() > 1 { Some(self.one_net(role, names)?) } else { names.pop() };
        if let Some(name) = name.as_ref().filter(|_| self.is_bus(role)) {
            self.check_whole(name)?;
        }
        Ok(name.map(|name| Source { name, inverted: false }))
    }

    /// Refuses a narrow bus beside a channel that could be the rest of it.
    fn check_whole(&mut self, name: &str) -> Result<(), CaptureError> {
        let lines = self.lines(Role::Data, name, true).unwrap_or_default();
        let is_spare =
            |&at: &usize| self.is_free(at) && lines.iter().all(|line| line.channel != at);
        let spare = (0..self.channels.len()).filter(is_spare).map(|at| &self.channels[at]);
        let spare: Vec<_> = spare.filter(|channel| channel.bus().0 != name).collect();
        let fills = |width: u32| width > 1 && matches!(width as usize + lines.len(), 8 | 10);
        let filling = spare.iter().filter(|it| it.width.is_some_and(fills)).map(|it| it.bus().0);
        match usual::candidates(Role::Data, self.bus, &spare).into_iter().chain(filling).next() {
            Some(other) if (2..8).contains(&lines.len()) => Err(CaptureError::Wiring(format!(
                "data={name} has {} lines, and {other} may have more: choose with --map, top lines \
                 first, as in data={other}+{name}",
                lines.len()
            ))),
            _ => Ok(()),
        }
    }

    fn is_bus(&self, role: Role) -> bool {
        role == Role::Data && self.bus != Bus::Serial
    }

    /// The shortest of `names`, if they all carry the same. A simulator may dump a net once for
    /// each module that it passes through.
    fn one_net(&mut self, role: Role, names: Vec<String>) -> Result<String, CaptureError> {
        let shortest = names.iter().min_by_key(|name| name.len()).cloned().unwrap_or_default();
        let mut others = names.iter().filter(|name| **name != shortest).peekable();
        if others.peek().is_some()
            && others.all(|other| self.agree(role, [&shortest, other]).unwrap_or(false))
        {
            return Ok(shortest);
        }
        Err(CaptureError::AmbiguousName { role, channels: names })
    }

    fn agree(&mut self, role: Role, names: [&str; 2]) -> Result<bool, CaptureError> {
        let [one, other] = names.map(|name| self.lines(role, name, self.is_bus(role)));
        let (one, other, mut taps) = (one?, other?, Vec::new());
        if one.len() != other.len() || one.len() > 16 {
            return Ok(false);
        }
        for (pin, line) in (0..).zip(one).chain((16..).zip(other)) {
            self.tap(&mut taps, line, pin);
        }
        let (mut before, mut changes) = (0, 0);
        // Damage is reported when it is reached in earnest.
        let _ = self.reader.read(&taps, &mut |sample| {
            changes += u32::from(std::mem::replace(&mut before, sample.pins) != sample.pins);
            until(before >> 16 != before & 0xFFFF || changes == AGREEMENTS)
        });
        Ok(before >> 16 == before & 0xFFFF)
    }

    fn tap(&self, taps: &mut Vec<Tap>, Line { channel, bit }: Line, pin: u32) {
        match taps.iter_mut().find(|tap| tap.channel == channel) {
            Some(tap) => tap.lines.push((bit, pin)),
            None => taps.push(Tap {
                channel,
                lines: vec![(bit, pin)],
                is_pulled_up: self.bus == Bus::I2c,
            }),
        }
    }

    fn connect(
        &mut self,
        role: Role,
        source: Source,
        bits: Option<u32>,
    ) -> Result<(), CaptureError> {
        let is_bus = self.is_bus(role);
        let mut lines = match self.lines(role, &source.name, is_bus) {
            Err(CaptureError::AmbiguousName { channels, .. }) => {
                let name = self.one_net(role, channels)?;
                self.lines(role, &name, is_bus)?
            }
            lines => lines?,
        };
        let (name, found) = (&source.name, lines.len() as u32);
        let width = if is_bus { bits.unwrap_or(if found > 8 { 10 } else { 8 }) } else { found };
        let problem = match found {
            0 => Some("so it carries nothing".to_owned()),
            2.. if role != Role::Data => {
                Some(format!("but {role} is one wire: choose it, as in --map {role}={name}[0]"))
            }
            _ if !is_bus => (found > MAX_CHUNK)
                .then(|| format!("but a sample can hold at most {MAX_CHUNK} serial bits")),
            16 | 32 | 64 if self.bus == Bus::Bt656 => Some(format!(
                "which is too many: if a word holds several bytes of video, save that column \
                 alone, in hexadecimal; if one, choose its lines, as in --map data={name}[7:0]"
            )),
            11.. => Some(format!("which is too many: choose them, as in --map data={name}[9:0]")),
            ..=1 if is_bus => Some("but this link has a bus of 8 or 10".to_owned()),
            ..=8 if width > 8 => Some(format!("which is too few for --bits {width}")),
            _ => None,
        };
        if let Some(problem) = problem {
            let plural = if found == 1 { "" } else { "s" };
            let message = format!("{role}={name} has {found} line{plural}, {problem}");
            return Err(CaptureError::Wiring(message));
        }

        // Buses of different widths meet at their top bits.
        lines.drain(..found.saturating_sub(width) as usize);
        let mut taps = std::mem::take(&mut self.wiring.taps);
        for (pin, line) in (role.pin() + width - lines.len() as u32..).zip(lines) {
            self.tap(&mut taps, line, pin);
            self.wiring.inverted |= u32::from(source.inverted) << pin;
        }
        self.wiring.taps = taps;
        if role == Role::Data {
            (self.wiring.bits, self.wiring.chunk) = if is_bus { (width, 1) } else { (1, width) };
        }
        self.wiring.map.0.insert(role, source);
        Ok(())
    }

    /// The lines that `name` stands for, lowest first.
    fn lines(&mut self, role: Role, name: &str, is_bus: bool) -> Result<Vec<Line>, CaptureError> {
        if let Some(channel) = self.named(role, name)? {
            let plain = !is_bus && self.channels[channel].width.unwrap_or(1) == 1;
            return if plain { Ok(vec![Line { channel, bit: 0 }]) } else { self.whole(channel) };
        }
        if name.contains('+') {
            let parts = name.rsplit('+').map(|part| self.lines(role, part.trim(), false));
            return Ok(parts.collect::<Result<Vec<_>, _>>()?.concat());
        }
        let (bus, range) = bracketed(name).or(spanned(name)).unzip();
        let members = self.members(role, bus.unwrap_or(name))?;
        let (Some(&low), Some(&high)) = (members.keys().min(), members.keys().max()) else {
            let (name, channels) = (name.to_owned(), self.names());
            return Err(CaptureError::UnknownChannel { name, channels });
        };
        let missing = |line| {
            let bus = bus.unwrap_or(name);
            CaptureError::Wiring(format!(
                "the bus {bus:?} has no line {line}: choose its lines with --map, as in \
                 {role}={bus}[7:0] or, top line first, {role}=A+B+C"
            ))
        };
        let lines = range.unwrap_or(low..=high);
        lines.map(|line| members.get(&line).copied().ok_or_else(|| missing(line))).collect()
    }

    /// The channel of that very name, or else the one whose hierarchy ends in it.
    fn named(&self, role: Role, name: &str) -> Result<Option<usize>, CaptureError> {
        let tests: [fn(&str, &str) -> bool; 3] =
            [|a, b| a == b, str::eq_ignore_ascii_case, ends_in];
        for test in tests {
            let all = self.channels.iter().enumerate();
            let found: Vec<_> = all.filter(|(_, channel)| test(&channel.name, name)).collect();
            let Some(&(index, first)) = found.first() else { continue };
            if found.iter().any(|(_, channel)| channel.place != first.place) {
                return Err(ambiguous(role, found.iter().map(|(_, channel)| &*channel.name)));
            }
            return Ok(Some(index));
        }
        Ok(None)
    }

    fn whole(&mut self, channel: usize) -> Result<Vec<Line>, CaptureError> {
        let width = self.reader.measure(channel)?;
        Ok((0..width.min(MAX_WIDTH)).map(|bit| Line { channel, bit }).collect())
    }

    /// The lines of the bus `name`, by number, less the single channels that other wires took.
    fn members(&mut self, role: Role, name: &str) -> Result<BTreeMap<u32, Line>, CaptureError> {
        let all = self.channels.iter().cloned().enumerate();
        let mut parts: Vec<_> = all.filter(|(_, part)| ends_in(part.bus().0, name)).collect();
        if parts.iter().any(|(_, part)| part.bus().0.eq_ignore_ascii_case(name)) {
            parts.retain(|(_, part)| part.bus().0.eq_ignore_ascii_case(name));
        }
        // Single lines come first: where a tool writes a bus both ways, they need no radix.
        parts.sort_by_key(|(_, part)| part.width);
        let mut members = BTreeMap::<u32, Line>::new();
        for (channel, part) in &parts {
            let (bus, low) = part.bus();
            if let Some(line) = members.get(&low) {
                let other = &self.channels[line.channel];
                if other.place != part.place && other.bus().0 != bus {
                    let buses: BTreeSet<_> = parts.iter().map(|(_, part)| part.bus().0).collect();
                    return Err(ambiguous(role, buses.into_iter()));
                }
            } else if part.width.is_some_and(|width| width > 1) || part.name == bus {
                members.extend((low..).zip(self.whole(*channel)?));
            } else if self.is_free(*channel) {
                members.insert(low, Line { channel: *channel, bit: 0 });
            }
        }
        // Vivado calls the second probe of a bus `dout_1[7:4]`.
        let stem = parts.first().map_or(name, |(_, part)| part.bus().0);
        let mut pieces: Vec<_> = (self.channels.iter().enumerate())
            .filter_map(|(channel, piece)| {
                let (bus, lines) = bracketed(&piece.name)?;
                bus.strip_prefix(stem)?.starts_with('_').then_some((lines, channel))
            })
            .collect();
        while let Some(at) = pieces.iter().position(|(lines, _)| {
            let ends = members.first_key_value().zip(members.last_key_value());
            ends.is_some_and(|((low, _), (high, _))| {
                lines.end() + 1 == *low || high + 1 == *lines.start()
            })
        }) {
            let (lines, channel) = pieces.remove(at);
            members.extend(lines.zip(self.whole(channel)?));
        }
        Ok(members)
    }
}

fn ambiguous<'a>(role: Role, names: impl Iterator<Item = &'a str>) -> CaptureError {
    CaptureError::AmbiguousName { role, channels: names.map(str::to_owned).collect() }
}
