//! `--map`: which channel each wire is on.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

/// A wire, or the data bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Role {
    /// `clk`: the pixel clock, or a serial link's bit clock.
    Clock,
    /// `fv`: FRAME_VALID.
    FrameValid,
    /// `lv`: LINE_VALID.
    LineValid,
    /// `data`: the bus, or the serial wire.
    Data,
    /// `scl`
    Scl,
    /// `sda`
    Sda,
    /// `valid`: high in the samples that hold serial bits.
    Valid,
}

/// Each role's words in a map, the one that is printed first.
const WORDS: [(Role, &[&str]); 7] = [
    (Role::Clock, &["clk", "clock", "pixclk"]),
    (Role::FrameValid, &["fv", "frame_valid"]),
    (Role::LineValid, &["lv", "line_valid"]),
    (Role::Data, &["data", "dout", "serial"]),
    (Role::Scl, &["scl"]),
    (Role::Sda, &["sda"]),
    (Role::Valid, &["valid", "serial_valid"]),
];

impl Role {
    /// Its place in a sample's pins. The data bus has the sixteen bits from 0.
    pub(crate) const fn pin(self) -> u32 {
        if matches!(self, Self::Data) { 0 } else { 16 + self as u32 }
    }

    /// The pins that it takes.
    pub(crate) const fn mask(self) -> u32 {
        if matches!(self, Self::Data) { 0xFFFF } else { 1 << self.pin() }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(WORDS[*self as usize].1[0])
    }
}

/// A map that cannot be parsed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MapError {
    /// A part with no `=`, or nothing after it.
    #[error("{0:?} is not WIRE=CHANNEL, as in clk=A,fv=!B,lv=C,data=D")]
    Syntax(String),
    /// A wire that no link has.
    #[error("unknown wire {0:?}; there are clk, fv, lv, data, valid, scl, sda")]
    UnknownWire(String),
    /// A wire given twice.
    #[error("{0} is mapped twice")]
    Doubled(Role),
}

/// The channel that one wire is on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) inverted: bool,
}

impl Source {
    /// The capture does not have this wire, whatever its channels are called.
    pub(super) fn is_none(&self) -> bool {
        self.name.eq_ignore_ascii_case("none")
    }
}

/// Names the channel of each wire; `!` inverts it.
///
/// ```
/// let map: mt9v_decode::capture::Map = "FV = !CAM_VS, clk=CAM_PCLK".parse()?;
/// assert_eq!(map.to_string(), "clk=CAM_PCLK,fv=!CAM_VS");
/// # Ok::<(), mt9v_decode::capture::MapError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Map(pub(crate) BTreeMap<Role, Source>);

impl FromStr for Map {
    type Err = MapError;

    fn from_str(text: &str) -> Result<Self, MapError> {
        let mut map = Self::default();
        for part in text.split(',').map(str::trim).filter(|part| !part.is_empty()) {
            let (word, name) = part.split_once('=').unwrap_or((part, ""));
            let (word, name) = (word.trim(), name.trim());
            let inverted = name.starts_with('!');
            let name = name.strip_prefix('!').unwrap_or(name).trim().to_owned();
            if name.is_empty() {
                return Err(MapError::Syntax(part.to_owned()));
            }
            let known = WORDS.iter().find(|(_, words)| words.contains(&&*word.to_lowercase()));
            let &(role, _) = known.ok_or_else(|| MapError::UnknownWire(word.to_owned()))?;
            if map.0.insert(role, Source { name, inverted }).is_some() {
                return Err(MapError::Doubled(role));
            }
        }
        Ok(map)
    }
}

impl fmt::Display for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (role, source)) in self.0.iter().enumerate() {
            let comma = if index == 0 { "" } else { "," };
            let bang = if source.inverted { "!" } else { "" };
            write!(f, "{comma}{role}={bang}{}", source.name.replace(char::is_control, "?"))?;
        }
        Ok(())
    }
}
