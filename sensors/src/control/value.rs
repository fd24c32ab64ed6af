//! The values of controls, as people write them.

use std::path::Path;
use std::time::Duration;

use crate::host::{Call, Variable};
use crate::script::{ReadOptions, Script};
use crate::{Exposure, Sensor, StereoDelays, TestPattern, Window};

/// The error says what to give.
pub(crate) type Parsed<T> = Result<T, String>;

pub(super) trait Value: Sized {
    fn parse(text: &str) -> Parsed<Self>;

    /// Its values, if they are words.
    fn words() -> Vec<&'static str> {
        Vec::new()
    }

    /// What it puts into register fields. None if it takes a family's code to work that out.
    fn numbers(&self) -> Vec<f64> {
        Vec::new()
    }
}

/// A field that holds a control.
pub(super) trait Slot {
    type Value: Value;

    fn put(&mut self, text: &str) -> Parsed<()>;

    fn numbers(&self) -> Option<Vec<f64>>;
}

impl<T: Value> Slot for Option<T> {
    type Value = T;

    fn put(&mut self, text: &str) -> Parsed<()> {
        let is_unset = ["default", "auto"].iter().any(|word| word.eq_ignore_ascii_case(text));
        *self = if is_unset { None } else { Some(T::parse(text)?) };
        Ok(())
    }

    fn numbers(&self) -> Option<Vec<f64>> {
        self.as_ref().map(T::numbers)
    }
}

/// Each use of its flag adds one.
impl<T: Value> Slot for Vec<T> {
    type Value = T;

    fn put(&mut self, text: &str) -> Parsed<()> {
        T::parse(text).map(|value| self.push(value))
    }

    fn numbers(&self) -> Option<Vec<f64>> {
        (!self.is_empty()).then(Vec::new)
    }
}

/// Decimal, or hexadecimal after `0x`.
pub(crate) fn integer<T: TryFrom<u32>>(text: &str) -> Parsed<T> {
    let number = match text.trim().to_ascii_lowercase().strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => text.trim().parse(),
    };
    let number = number.ok().and_then(|number| number.try_into().ok());
    number.ok_or_else(|| format!("{text:?} is no whole number of {} bits", 8 * size_of::<T>()))
}

impl Value for u32 {
    fn parse(text: &str) -> Parsed<Self> {
        integer(text)
    }

    fn numbers(&self) -> Vec<f64> {
        vec![(*self).into()]
    }
}

impl Value for f64 {
    fn parse(text: &str) -> Parsed<Self> {
        text.parse().map_err(|_| format!("{text:?} is no number"))
    }

    fn numbers(&self) -> Vec<f64> {
        vec![*self]
    }
}

impl Value for bool {
    fn parse(text: &str) -> Parsed<Self> {
        match text.to_ascii_lowercase().as_str() {
            "on" | "true" | "1" => Ok(true),
            "off" | "false" | "0" => Ok(false),
            _ => Err("give on or off".to_owned()),
        }
    }

    fn words() -> Vec<&'static str> {
        vec!["on", "off"]
    }

    fn numbers(&self) -> Vec<f64> {
        vec![u8::from(*self).into()]
    }
}

impl<T: Value> Value for Vec<T> {
    fn parse(text: &str) -> Parsed<Self> {
        text.split(',').map(|part| T::parse(part.trim())).collect()
    }

    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl<T: Value, const N: usize> Value for [T; N] {
    fn parse(text: &str) -> Parsed<Self> {
        Vec::<T>::parse(text)?.try_into().map_err(|_| format!("give {N} values, with commas"))
    }

    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl Value for Duration {
    fn parse(text: &str) -> Parsed<Self> {
        let time = |(unit, seconds): (&str, f64)| {
            let count: f64 = text.strip_suffix(unit)?.trim().parse().ok()?;
            Self::try_from_secs_f64(count * seconds).ok()
        };
        let units = [("us", 1e-6), ("µs", 1e-6), ("ms", 1e-3), ("s", 1.0)];
        units.into_iter().find_map(time).ok_or_else(|| "give a time such as 5ms or 800us".into())
    }
}

impl Value for Exposure {
    fn parse(text: &str) -> Parsed<Self> {
        let exposure = integer(text).map(Self::Rows);
        let exposure = exposure.or_else(|_| Duration::parse(text).map(Self::Time));
        exposure.map_err(|_| "give a number of rows, or a time such as 5ms or 800us".to_owned())
    }
}

impl Value for TestPattern {
    fn parse(text: &str) -> Parsed<Self> {
        Ok(match text.to_ascii_lowercase().as_str() {
            "vertical" => Self::Vertical,
            "horizontal" => Self::Horizontal,
            "diagonal" => Self::Diagonal,
            "bars" | "colour-bars" | "color-bars" => Self::ColourBars,
            value => Self::Flat(
                integer(value)
                    .map_err(|_| "give vertical, horizontal, diagonal, bars, or a value")?,
            ),
        })
    }
}

impl Value for StereoDelays {
    fn parse(text: &str) -> Parsed<Self> {
        let [clock, data, latency] =
            Value::parse(text).map_err(|_| "give three numbers, such as 0,0,0")?;
        Ok(Self { clock, data, latency })
    }
}

/// A patch, by the path of its file.
impl Value for Script {
    fn parse(path: &str) -> Parsed<Self> {
        let script = Self::read(Path::new(path), Sensor::Mt9v138, &ReadOptions::default());
        script.map_err(|error| error.to_string())
    }
}

/// For types that parse themselves.
macro_rules! from_str {
    ($($type:ty $(: $all:ident)?),+) => {$(
        impl Value for $type {
            fn parse(text: &str) -> Parsed<Self> {
                text.parse::<Self>().map_err(|error| error.to_string())
            }

            $(fn words() -> Vec<&'static str> {
                Self::$all.iter().map(|value| value.name()).collect()
            })?
        }
    )+};
}

from_str!(Window, Call, Variable);
from_str!(crate::Factor: ALL, crate::Scan: ALL, crate::Trigger: ALL, crate::LineValid: ALL);
from_str!(crate::Standard: ALL, crate::BusFormat: ALL);
