//! How a capture ends: by itself, by a stop or by an error, it keeps what it has, and sums that up.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use mt9v_bsp::host::{HostError, Losses, Session, Transport};

use super::doctor::Ending;
use super::run::Run;
use super::timing::FOR_EVER;
use crate::boards::warn;
use crate::commands::Outcome;
use crate::output::{SizeCount, abridged, interrupted};

impl Run<'_> {
    /// Lets `capture` use the board until Ctrl-C or the `time_limit`. However that ends, the board is
    /// then examined and tidied.
    pub(super) fn over(
        &mut self,
        transport: Box<dyn Transport>,
        time_limit: Duration,
        capture: impl FnOnce(&mut Self, &mut Session) -> anyhow::Result<bool>,
    ) -> anyhow::Result<bool> {
        warn(transport.warning());
        let (began, may_stop) = (Instant::now(), Rc::new(Cell::new(true)));
        let should_stop = {
            let may_stop = may_stop.clone();
            move || may_stop.get() && (interrupted() || began.elapsed() > time_limit)
        };
        let mut session = Session::open(transport, should_stop)?;
        let result = capture(self, &mut session);
        self.progress.finish_and_clear();
        self.losses = session.losses();

        let ending = match &result {
            Ok(_) => Ending::Whole,
            Err(error) if is_interruption(error) => {
                // The board still has the last frames' events, and what the doctor may ask for.
                may_stop.set(false);
                warn(session.poll_events().err().map(|error| error.to_string()));
                if self.frame_limit >= FOR_EVER { Ending::GivenUp } else { Ending::Stopped }
            }
            Err(_) => Ending::Failed,
        };
        let examined = self.doctor.examine(&mut session, &mut self.writer, ending);
        let tidied = examined.and(self.keep_events(&mut session)).and(self.tidy(&mut session));
        first_error(result, tidied)
    }

    /// Gives the verdict on a capture that came to `result`, and writes what is left to write.
    pub(super) fn finish(mut self, result: anyhow::Result<bool>) -> anyhow::Result<Outcome> {
        self.progress.finish_and_clear();
        let mut result = match result {
            Err(error) if is_interruption(&error) => {
                let why = if interrupted() { "interrupted" } else { "the time limit has passed" };
                note!("{why}");
                Ok(true)
            }
            result => result,
        };
        let mut remarks = Vec::new();
        if let Some(test) = &mut self.self_test {
            result = result.and_then(|it| test.conclude(it, self.losses, &mut self.writer));
            remarks.push(("self-test", serde_json::to_string(test)?));
        }
        remarks.extend(result.as_ref().err().map(|error| ("error", format!("{error:#}"))));
        let saved = self.doctor.save(&self.writer, remarks);

        // An error before the first frame leaves an earlier run's frames as they are.
        let has_news = result.is_ok() || self.writer.tally().all > 0;
        let outcome = if has_news { self.summarize() } else { Ok(Outcome::Fault) };
        self.doctor.print();
        match (first_error(result, saved), outcome) {
            (Ok(true), outcome) if self.losses.in_transit == 0 => outcome,
            (result, outcome) => first_error(result, outcome.map(drop)).map(|_| Outcome::Fault),
        }
    }

    fn summarize(&mut self) -> anyhow::Result<Outcome> {
        let Self { writer, doctor, losses: Losses { dropped, in_transit, .. }, .. } = self;
        doctor.report(writer)?;
        writer.set("lost", serde_json::json!({ "dropped": dropped, "in_transit": in_transit }))?;
        let outcome = writer.finish()?;

        let tally = writer.tally();
        match tally.kinds.first() {
            Some((first, _)) => {
                let unit = if first.field.is_some() { "fields" } else { "frames" };
                let sizes = tally.sizes();
                let line =
                    |it: &SizeCount| format!("{} of {}, {} clean", it.all, it.size, it.clean);
                say!("{unit:<10} {}", abridged(sizes.iter().map(line), "; "));
                say!("lost       {dropped} dropped by the board, {in_transit} on the way");
            }
            None => say!("frames     none"),
        }
        if let Some(first) = tally.marked().next() {
            say!("fault      first in frame {}: {}", first.index, first.errors.join(", "));
        }
        for (label, text) in writer.closing_lines("picture") {
            say!("{label:10} {text}");
        }
        Ok(outcome)
    }
}

fn is_interruption(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(HostError::Interrupted))
}

/// After an error, a `later` one that says something new is a warning.
fn first_error<T>(result: anyhow::Result<T>, later: anyhow::Result<()>) -> anyhow::Result<T> {
    match (result, later) {
        (Err(error), Err(later)) => {
            warn((later.to_string() != error.to_string()).then(|| format!("{later:#}")));
            Err(error)
        }
        (result, later) => later.and(result),
    }
}
