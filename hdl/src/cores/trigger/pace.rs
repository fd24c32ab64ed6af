//! How often a trigger starts a frame.

use std::time::Duration;

use super::TriggerOptions;
use crate::ParameterError;

/// What starts frames in snapshot and slave mode, besides a pulse on `trigger_in`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pace {
    /// The set-up's frame rate, or else the end of the frame before.
    #[default]
    Fastest,
    /// A timer with this period, or with a frame's time if that is longer.
    Every(Duration),
    /// Nothing.
    Outside,
}

impl Pace {
    /// `trigger` with this pace's period.
    pub(crate) fn apply(self, trigger: TriggerOptions) -> Result<TriggerOptions, ParameterError> {
        let period = match self {
            Self::Fastest => trigger.period.max(Some(trigger.shortest_period()?)),
            Self::Every(period) => Some(period.max(trigger.shortest_period()?)),
            Self::Outside => None,
        };
        Ok(TriggerOptions { period, ..trigger })
    }
}
