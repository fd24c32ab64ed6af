//! A board's trigger, strobe and events during a capture.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use mt9v_bsp::host::{Edges, Session};
use mt9v_hdl::camera::Pace;
use mt9v_hdl::host::protocol::board::{HAS_EVENTS, HAS_TRIGGER};

use crate::boards::TimingArgs;

/// A real trigger comes when it will. Ctrl-C and `--time-limit` end the wait.
pub(super) const FOR_EVER: Duration = Duration::from_secs(u32::MAX as u64);

pub(super) fn edges_parser() -> impl TypedValueParser<Value = Edges> {
    PossibleValuesParser::new(["rising", "falling", "both"]).map(|word| {
        match word.to_ascii_lowercase().as_str() {
            "rising" => Edges::Rising,
            "falling" => Edges::Falling,
            _ => Edges::Both,
        }
    })
}

/// What the command line asks of a board that is already running.
#[derive(Default)]
pub(super) struct Timing {
    /// A simulated board is built with these, and so has none here.
    pub(super) changes: TimingArgs,
    pub(super) edges: Option<Edges>,
    /// The longest that a trigger from outside may take to come.
    pub(super) outside_wait: Duration,
}

impl Timing {
    /// Whether the board is left with settings that it was not built with.
    pub(super) fn changes_board(&self) -> bool {
        self.changes != TimingArgs::default()
    }

    /// Sets the board up. Gives the time for which its sensor may wait for a trigger.
    pub(super) fn apply(&self, session: &mut Session) -> anyhow::Result<Duration> {
        set(self.changes, session)?;
        if self.edges.is_some() || session.has(HAS_EVENTS)? {
            session.watch_events(self.edges.unwrap_or_default())?;
        }
        Ok(trigger_period(session)?.map_or(Duration::ZERO, |it| it.unwrap_or(self.outside_wait)))
    }
}

/// Sets a running board's strobe and trigger rate.
pub(crate) fn set(changes: TimingArgs, session: &mut Session) -> anyhow::Result<()> {
    if let Some(limit) = changes.strobe {
        session.set_strobe(limit)?;
    }
    if let Some(pace) = changes.trigger_rate {
        let asked = if let Pace::Every(period) = pace { Some(period) } else { None };
        let slower = |&(set, asked): &(Duration, Duration)| set > asked + Duration::from_micros(1);
        if let Some((set, _)) = session.set_trigger_period(asked)?.zip(asked).filter(slower) {
            let rate = set.as_secs_f64().recip();
            note!("warning: the sensor gives no more than {rate:.2} frames a second");
        }
    }
    Ok(())
}

/// `None` if the sensor runs freely, and `Some(None)` if it is triggered from outside.
pub(crate) fn trigger_period(session: &mut Session) -> anyhow::Result<Option<Option<Duration>>> {
    Ok(session.has(HAS_TRIGGER)?.then(|| session.trigger_period()).transpose()?)
}
