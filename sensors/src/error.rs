//! Why a set-up is refused.

use crate::program::ProgramError;
use crate::script::ScriptError;
use crate::{Link, NoSuchLink, Part, Sensor};

/// Why a sensor cannot be set up as asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The sensor has no such link.
    #[error(transparent)]
    Link(#[from] NoSuchLink),
    /// The sensor, or the link, has no such setting.
    #[error("{}", no_setting((*sensor).into(), *link, setting))]
    Unsupported {
        /// The sensor.
        sensor: Sensor,
        /// Its link.
        link: Link,
        /// What it lacks.
        setting: &'static str,
    },
    /// A value is past a limit, given the other settings.
    #[error("{setting} {value} is outside {min} to {max}; the nearest legal value is {nearest}")]
    OutOfRange {
        /// The setting.
        setting: &'static str,
        /// What was asked for.
        value: f64,
        /// The least legal value.
        min: f64,
        /// The greatest legal value.
        max: f64,
        /// Whichever of the two is nearer.
        nearest: f64,
    },
    /// A value is odd, and must be even.
    #[error("{setting} {value} must be even; the nearest legal value is {}", value - 1)]
    Odd {
        /// The setting.
        setting: &'static str,
        /// What was asked for.
        value: u32,
    },
    /// The sensor cannot have this I2C address.
    #[error("{}", no_address((*sensor).into(), *address))]
    Address {
        /// The sensor.
        sensor: Sensor,
        /// What was asked for.
        address: u8,
    },
    /// What `Unsupported` or `Address` would say, of a [`Part`] that is no [`Sensor`].
    #[error("{0}")]
    OfPart(String),
    /// A [`Control`](crate::control::Control) has no such name, or cannot take this value.
    #[error("{name}: {cause}")]
    #[non_exhaustive]
    Control {
        /// The control.
        name: String,
        /// What is wrong.
        cause: String,
    },
    /// Two settings exclude each other.
    #[error("{0}")]
    Conflict(&'static str),
    /// The script was read for another sensor, and does not fit this one.
    #[error(transparent)]
    Script(#[from] ScriptError),
    /// The sequencer could not run the program.
    #[error(transparent)]
    Program(#[from] ProgramError),
}

impl SetupError {
    /// Says which control has the value that this is about.
    pub(crate) fn about(self, name: &str) -> Self {
        Self::Control { name: name.to_owned(), cause: self.to_string() }
    }

    pub(crate) fn unsupported(part: Part, link: Link, setting: &'static str) -> Self {
        match part.nearest() {
            sensor if part == sensor.into() => Self::Unsupported { sensor, link, setting },
            _ => Self::OfPart(no_setting(part, link, setting)),
        }
    }

    pub(crate) fn address(part: Part, address: u8) -> Self {
        match part.nearest() {
            sensor if part == sensor.into() => Self::Address { sensor, address },
            _ => Self::OfPart(no_address(part, address)),
        }
    }
}

fn no_setting(part: Part, link: Link, setting: &str) -> String {
    format!("the {part} on the {link} link has no {setting}")
}

fn no_address(part: Part, address: u8) -> String {
    let own: Vec<_> = part.addresses().iter().map(|own| format!("{own:#04X}")).collect();
    let own = own.join(", ");
    format!("the {part} cannot have the address {address:#04X}; in write form it has {own}")
}
