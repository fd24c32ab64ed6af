//! Calls that wait, and for how long.

use std::time::Duration;

use super::call::Call;
use super::constants::Meaning;
use super::tokens::{Node, items};
use super::{Dialect, File};
use crate::program::Action;
use crate::script::entries::wait;
use crate::script::error::quote;
use crate::script::name::Name;

const MILLISECOND: Duration = Duration::from_millis(1);
/// A wait for one of these is for no certain time.
const EVENTS: [&str; 8] = ["idle", "ready", "busy", "done", "complet", "flag", "ack", "key"];

/// The time at the end of a word such as `10ms` or `delay_100us`.
fn time_in(word: &str) -> Option<Duration> {
    let stem = word.trim_end_matches(char::is_alphabetic);
    let count = stem.rsplit(|c: char| !c.is_ascii_digit() && c != '.').next()?.parse().ok()?;
    let unit = Some(Name::new(&word[stem.len()..])).filter(|name| !name.is_pause())?.unit()?;
    unit.checked_mul(count)
}

impl Call<'_, '_> {
    pub(super) fn is_pause(&self) -> bool {
        let name = Name::new(self.name);
        name.is_pause()
            && (name.unit().is_some() || !name.has_start(&EVENTS))
            && (!self.list.is_empty() || time_in(self.name).is_some())
    }
}

impl<'a> File<'a> {
    /// The wait, and a doubt about its unit.
    pub(super) fn pause(
        &self,
        call: &Call<'_, 'a>,
    ) -> Result<(Action, Option<&'static str>), String> {
        let (count, unit) = self.count_and_unit(call)?;
        let is_arduino = call.name == "delay"
            && self.constants.dialect != Dialect::Python
            && self.function(call.name).is_none();
        let doubt = is_arduino.then_some("delay is taken as Arduino's, in milliseconds");
        Ok((wait(self.fraction(count)?, unit)?, doubt))
    }

    /// What is counted, and in which unit. An empty count is one.
    pub(super) fn count_and_unit<'n>(
        &self,
        call: &Call<'n, 'a>,
    ) -> Result<(&'n [Node<'a>], Duration), String> {
        let name = quote(call.name);
        let count = match items(call.list)[..] {
            [] => &[][..],
            [count] => count,
            [least, _] if call.name == "usleep_range" => least,
            _ => return Err(format!("{name} must take one time")),
        };
        let unit_of = |node: &Node| Name::new(node.text).unit();
        let stated = match count {
            [only] if !only.is_name() => time_in(only.text).map(|time| (&[][..], time)),
            // As in `pdMS_TO_TICKS(10)` and `std::chrono::milliseconds(10)`.
            [scope @ .., maker, list] if list.text == "(" => unit_of(maker)
                .filter(|_| scope.iter().all(|it| it.is_name() || it.text == "::"))
                .map(|unit| (&*list.inner, unit)),
            [count @ .., by, tick] if by.text == "/" && tick.text.starts_with("portTICK") => {
                Some((count, MILLISECOND))
            }
            _ => None,
        };
        let function = self.function(call.name);
        let usual = match (call.name, function) {
            (_, Some(function)) => {
                function.parameters.first().and_then(|it| Name::new(it.name).unit())
            }
            ("HAL_Delay" | "osDelay" | "Sleep" | "delay", None) => Some(MILLISECOND),
            ("sleep", None) => Some(Duration::from_secs(1)),
            _ => None,
        };
        let named = time_in(call.name).or(Name::new(call.name).unit()).or(usual);
        (named.map(|unit| (count, unit)).or(stated))
            .ok_or(format!("the unit of {name} cannot be told: call it delay_ms or delay_us"))
    }

    /// A count that need not be whole, as in `0.5`, or `10 / 1000` in Python.
    fn fraction(&self, count: &[Node<'a>]) -> Result<f64, String> {
        let plain = |nodes: &[Node<'a>]| {
            let text = match (nodes, nodes.first().and_then(|it| self.constants.names.get(it.text)))
            {
                ([_], Some(Meaning::Text(text))) => text.as_slice(),
                _ => nodes,
            };
            let fraction = match text {
                [only] if only.text.contains(['.', '-']) => only.text.parse::<f64>().ok(),
                _ => None,
            };
            fraction.map_or_else(|| self.constants.number(nodes).map(|count| count as f64), Ok)
        };
        match count {
            [] => Ok(1.0),
            [_, by, _] if by.text == "/" && self.constants.dialect == Dialect::Python => {
                Ok(plain(&count[..1])? / plain(&count[2..])?)
            }
            _ => plain(count),
        }
    }
}
