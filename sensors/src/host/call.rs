//! Host commands and variables as people write them.

use std::str::FromStr;

use super::{Command, DOORBELL, NAMES, wait_until_idle};
use crate::control::integer;
use crate::program::{Action, Step};

/// Second-hand.
const PATCH_STATUS: Command = Command(0x8701);
const APPLY_PATCH: Command = Command(0x8702);
/// These bits are clear in the results success and EALREADY alone.
const UNLESS_DONE_ALREADY: u16 = !16;

/// The commands whose only parameter is known to be a byte.
const OF_ONE_BYTE: [Command; 5] = [
    Command::SET_STATE,
    Command::SET_ENCODING_MODE,
    Command::ENABLE_HORIZONTAL_FLIP,
    Command::SET_FLICKER_FREQUENCY,
    Command::SET_PARALLEL_MODE,
];

/// A host command with its parameters, written `set-flicker-frequency,50` or `0x8200,0x0100`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    command: Command,
    parameters: Vec<u16>,
}

impl Call {
    /// `parameters` are the words of the pool. A word's first byte is its high one.
    pub fn new(command: Command, parameters: &[u16]) -> Self {
        Self { command, parameters: parameters.to_vec() }
    }

    /// `name` is a name in any spelling, or a code. A lone byte may be given as it is.
    pub(crate) fn named(name: &str, parameters: &[u16]) -> Result<Self, String> {
        let key = |name: &str| name.replace([' ', '-', '_'], "").to_ascii_lowercase();
        let all = || NAMES.iter().flat_map(|&(first, names)| (first..).zip(names));
        let code = all().find(|(_, known)| key(known) == key(name)).map(|(code, _)| code);
        let code = code.or(integer(name).ok().filter(|code: &u16| code & DOORBELL != 0));
        let command = code.map(Command).ok_or_else(|| {
            let known: Vec<_> =
                all().map(|(_, name)| name.replace(' ', "-").to_lowercase()).collect();
            format!(
                "{name:?} is no host command; give a code from 0x8000 up, or {}",
                known.join(", ")
            )
        })?;
        match (OF_ONE_BYTE.contains(&command), parameters) {
            (true, &[byte @ ..=0xFF]) => Ok(Self::new(command, &[byte << 8])),
            (true, []) => Err(format!("{} takes a parameter", command.title())),
            _ => Ok(Self::new(command, parameters)),
        }
    }

    /// The whole exchange, which fails unless the result is success. A patch is also waited for.
    pub(crate) fn steps(&self) -> Vec<Step> {
        let mut steps = vec![wait_until_idle()];
        if self.command == APPLY_PATCH {
            steps.extend(APPLY_PATCH.tries(&self.parameters, UNLESS_DONE_ALREADY));
            steps.extend(PATCH_STATUS.tries(&[], u16::MAX));
        } else {
            steps.extend(self.command.tries(&self.parameters, u16::MAX));
        }
        steps
    }
}

impl FromStr for Call {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut parts = text.split(',');
        let name = parts.next().unwrap_or_default().trim();
        Self::named(name, &parts.map(integer).collect::<Result<Vec<u16>, _>>()?)
    }
}

/// A write to a variable of the firmware, written `18,0x34=0x0100`, or `18,0x34=1,byte`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    address: u16,
    value: u16,
    is_byte: bool,
}

impl Variable {
    /// `None` unless the page is below 32, and the offset is even and below 1,024.
    pub fn word(page: u16, offset: u16, value: u16) -> Option<Self> {
        let address = super::variable(page, offset).filter(|address| address % 2 == 0)?;
        Some(Self { address, value, is_byte: false })
    }

    /// `None` unless the page is below 32, and the offset below 1,024.
    pub fn byte(page: u16, offset: u16, value: u8) -> Option<Self> {
        Some(Self { address: super::variable(page, offset)?, value: value.into(), is_byte: true })
    }

    pub(crate) fn action(self) -> Action {
        match self.is_byte {
            true => Action::WriteByte { register: self.address, value: self.value as u8 },
            false => Action::Write { register: self.address, values: vec![self.value] },
        }
    }
}

impl FromStr for Variable {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let variable = match text.split([',', '=']).map(str::trim).collect::<Vec<_>>()[..] {
            [page, offset, value] => Self::word(integer(page)?, integer(offset)?, integer(value)?),
            [page, offset, value, "byte"] => {
                Self::byte(integer(page)?, integer(offset)?, integer(value)?)
            }
            _ => return Err("give PAGE,OFFSET=VALUE, and after a byte `,byte`".to_owned()),
        };
        variable.ok_or_else(|| {
            "a page is below 32, and an offset below 1024 and even for a word".to_owned()
        })
    }
}
