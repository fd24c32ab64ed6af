//! Where a sensor keeps a control, and how a value becomes register fields.

use std::ops::RangeInclusive;

use super::{Access, Control};
use crate::family::Plan;
use crate::program::Bits;
use crate::{Link, Part, Sensor, Settings, SetupError};

type Writer = fn(&mut Plan, Link, &Settings) -> Result<(), SetupError>;
/// The codes that a field may hold, and what each means.
type Scale = (RangeInclusive<i32>, fn(f64) -> f64);

#[derive(Clone)]
pub(super) struct Home {
    /// These, and the parts that are most like them.
    sensors: &'static [Sensor],
    /// A register and a mask for each number of the value. A single number fills them all.
    fields: Vec<(u16, u16)>,
    scale: Option<Scale>,
    is_ascending: bool,
    /// Bits that make the fields count.
    also: Option<Bits>,
    /// Context B's copy lies so many registers and bits further on.
    b: Option<(u16, u32)>,
    writer: Option<Writer>,
}

/// With no more said, the sensors' family writes it as a part of the frame's set-up.
pub(super) fn on(sensors: &'static [Sensor]) -> Home {
    let (fields, scale, is_ascending, also, b, writer) = Default::default();
    Home { sensors, fields, scale, is_ascending, also, b, writer }
}

impl Home {
    /// Adds the field `mask` of each of `registers`.
    pub(super) fn at(mut self, registers: impl IntoIterator<Item = u16>, mask: u16) -> Self {
        self.fields.extend(registers.into_iter().map(|register| (register, mask)));
        self
    }

    /// `value` rises with the code.
    pub(super) fn scale(self, codes: RangeInclusive<i32>, value: fn(f64) -> f64) -> Self {
        Self { scale: Some((codes, value)), ..self }
    }

    pub(super) fn counts(self, codes: RangeInclusive<i32>) -> Self {
        self.scale(codes, |code| code)
    }

    pub(super) fn ascending(self) -> Self {
        Self { is_ascending: true, ..self }
    }

    pub(super) fn also(self, register: u16, mask: u16, value: u16) -> Self {
        Self { also: Some(Bits { register, mask, value }), ..self }
    }

    pub(super) fn in_b(self, registers: u16, bits: u32) -> Self {
        Self { b: Some((registers, bits)), ..self }
    }

    pub(super) fn by(self, writer: Writer) -> Self {
        Self { writer: Some(writer), ..self }
    }

    fn range(&self) -> Option<(f64, f64)> {
        let (codes, value) = self.scale.as_ref()?;
        Some((value((*codes.start()).into()), value((*codes.end()).into())))
    }

    /// The fields with the nearest codes, in two's complement.
    fn encode(&self, name: &'static str, numbers: &[f64]) -> Result<Vec<Bits>, SetupError> {
        let Some(((codes, meaning), (min, max))) = self.scale.as_ref().zip(self.range()) else {
            return Ok(Vec::new());
        };
        let refuse = |cause: String| Err(SetupError::Control { name: name.to_owned(), cause });
        if ![1, self.fields.len()].contains(&numbers.len()) {
            let more =
                if self.fields.len() > 1 { &format!(", or {}", self.fields.len()) } else { "" };
            return refuse(format!("give one value{more}, not {}", numbers.len()));
        }
        if self.is_ascending && !numbers.is_sorted() {
            return refuse("give the values in rising order".to_owned());
        }
        let encode = |(&(register, mask), &number): (&(u16, u16), &f64)| {
            crate::family::within_real(name, number, min, max)?;
            let miss = |code: &i32| (meaning((*code).into()) - number).abs();
            let code = codes.clone().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(0);
            Ok(Bits { register, mask, value: (code as u16) << mask.trailing_zeros() & mask })
        };
        self.fields.iter().zip(numbers.iter().cycle()).map(encode).collect()
    }

    /// Its bits as context A has them at power-up.
    fn defaults(&self, part: Part) -> Vec<Bits> {
        let also = self.also.map(|bits| (bits.register, bits.mask));
        let default = |(register, mask): (u16, u16)| {
            Some(Bits { register, mask, value: part.register(register)?.default? & mask })
        };
        self.fields.iter().copied().chain(also).filter_map(default).collect()
    }
}

impl Control {
    /// The sensors that have it, each with its limits. Empty for the basic settings, whose limits
    /// depend on each other.
    pub fn limits(&self) -> String {
        let range = |home: &Home| home.range().filter(|_| self.words.is_empty());
        let describe = |homes: &[Home]| {
            let names: Vec<_> =
                homes.iter().flat_map(|it| it.sensors).map(|it| it.name()).collect();
            let limits = range(&homes[0]).map(|(min, max)| format!(": {min} to {max}"));
            names.join(", ") + &limits.unwrap_or_default()
        };
        let is_listed = !self.is_b && self.group != super::basic::GROUP;
        let alike =
            self.homes.chunk_by(|one, next| range(one) == range(next)).filter(|_| is_listed);
        alike.map(describe).collect::<Vec<_>>().join("; ")
    }

    fn home(&self, part: Part) -> Option<&Home> {
        self.homes.iter().find(|home| home.sensors.contains(&part.nearest()))
    }

    /// Refuses it if it lives in other sensors alone.
    pub(super) fn check(&'static self, part: Part, link: Link) -> Result<(), SetupError> {
        let is_there = self.homes.is_empty() || self.home(part).is_some();
        if is_there { Ok(()) } else { Err(SetupError::unsupported(part, link, &self.name)) }
    }

    /// Writes its value in `settings`, or else its default. With `b`, that of context B.
    pub(super) fn write(
        &'static self,
        plan: &mut Plan,
        link: Link,
        settings: &Settings,
        b: bool,
    ) -> Result<(), SetupError> {
        let part = plan.state.sensor;
        let Some(home) = self.home(part) else { return Ok(()) };
        if let Some(writer) = home.writer {
            return writer(plan, link, settings);
        }
        let mut fields = match self.numbers(settings, b) {
            Some(numbers) => {
                [home.encode(&self.name, &numbers)?, Vec::from_iter(home.also)].concat()
            }
            None => home.defaults(part),
        };
        if let (true, Access::Context(..), Some((registers, bits))) = (b, self.access, home.b) {
            for Bits { register, mask, value } in &mut fields {
                (*register, *mask, *value) = (*register + registers, *mask << bits, *value << bits);
            }
        }
        plan.assign(&fields);
        Ok(())
    }
}

/// The controls with homes that `settings` uses.
fn in_use(settings: &Settings) -> impl Iterator<Item = &'static Control> {
    Control::all().iter().filter(|control| control.numbers(settings, control.is_b).is_some())
}

pub(crate) fn check(part: Part, link: Link, settings: &Settings) -> Result<(), SetupError> {
    in_use(settings).try_for_each(|control| control.check(part, link))
}

pub(crate) fn write_all(
    plan: &mut Plan,
    link: Link,
    settings: &Settings,
) -> Result<(), SetupError> {
    in_use(settings).try_for_each(|control| control.write(plan, link, settings, control.is_b))
}
