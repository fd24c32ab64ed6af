//! Turns an analyser's samples into what a receiver sees: one word of pins a clock.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::recovery::{self, BitClock};
use crate::capture::{Bus, Capture, CaptureError, Role, Sample};

/// A clock that is quiet for this many periods has stopped.
const STOPPED_PERIODS: f64 = 256.0;
/// With no clock, a level that lasts longer is cut to this many clocks: more than any row.
const LONGEST_HOLD: f64 = 8192.0;
/// The edges or changes that are enough to judge a capture by.
const HEAD: usize = 20_000;

/// Where in a clock's period the pins are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Strobe {
    pub(super) falling: bool,
    /// Analyser samples after the first one that shows the edge.
    pub(super) phase: i32,
}

/// The pins at one clock.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) pins: Sample,
    /// Before this word the clock stopped, where it should have run.
    pub(super) after_stall: bool,
}

/// How a pass over the capture ended.
#[derive(Default)]
pub(super) struct Ending {
    /// The clock stopped before the capture did.
    pub(super) clock_stopped: bool,
    /// It stopped where it should have run.
    pub(super) stalled: bool,
    pub(super) error: Option<CaptureError>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// The capture holds the clock.
    Captured,
    /// The capture was taken on the clock.
    Implied,
    /// A serial wire, sampled freely.
    Recovered,
}

/// A capture and its clock. Times are in the capture's unit.
pub(super) struct Clocking {
    pub(super) capture: Capture,
    pub(super) kind: Kind,
    /// The time between the analyser's samples.
    pub(super) tick: f64,
    /// The clock's period; `None` if it has no two edges.
    pub(super) period: Option<f64>,
    bus: Bus,
}

pub(super) fn until(done: bool) -> ControlFlow<()> {
    if done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

impl Clocking {
    pub(super) fn find(capture: Capture, bus: Bus) -> Self {
        let tick = capture.tick();
        let (kind, period) = if capture.map().0.contains_key(&Role::Clock) {
            let rises =
                |before: Sample, now: Sample| !before.is(Role::Clock) && now.is(Role::Clock);
            (Kind::Captured, usual(intervals(&capture, rises)))
        } else if bus == Bus::Serial && !capture.is_clocked() && capture.chunk().is_none() {
            let runs = intervals(&capture, |before, now| before.pins != now.pins);
            match recovery::bit_time(&runs, tick) {
                Some(bit_time) => (Kind::Recovered, Some(bit_time)),
                None => (Kind::Implied, Some(tick)),
            }
        } else {
            (Kind::Implied, Some(tick))
        };
        Self { capture, kind, tick, period, bus }
    }

    /// Whether a bus with no known clock was plainly sampled faster than it changes, while the
    /// file has a spare channel that could be the clock. Each sample would pass for a pixel.
    pub(super) fn has_unnamed_clock(&self) -> bool {
        let is_candidate = self.kind == Kind::Implied && self.bus != Bus::Serial;
        is_candidate && self.capture.has_spare_channels() && {
            let holds = intervals(&self.capture, |before, now| before.pins != now.pins);
            // Lines that change a sample apart make a few short holds in any capture.
            let short = holds.iter().filter(|&&hold| hold < 1.5 * self.tick).count();
            let brief = holds.iter().filter(|&&hold| hold < 64.0 * self.tick).count();
            brief >= 32 && short * 3 < brief
        }
    }

    /// The analyser's samples in one period of the clock.
    pub(super) fn samples_per_clock(&self) -> Option<f64> {
        self.period.map(|period| period / self.tick)
    }

    /// The time of one word. It is not known where some clocks bring none.
    pub(super) fn word_time(&self) -> Option<f64> {
        let period = self.period.filter(|_| !self.capture.map().0.contains_key(&Role::Valid))?;
        Some(period / f64::from(self.capture.chunk().unwrap_or(1)))
    }

    /// Gives `sink` a word for each clock, or for each bit of a serial link, until it breaks.
    pub(super) fn words(
        &self,
        strobe: Strobe,
        mut sink: impl FnMut(Word) -> ControlFlow<()>,
    ) -> Ending {
        let Some(chunk) = self.capture.chunk() else { return self.clocks(strobe, sink) };
        let has_valid = self.capture.map().0.contains_key(&Role::Valid);
        self.clocks(strobe, |Word { pins: sample, after_stall }| {
            let count = if has_valid && !sample.is(Role::Valid) { 0 } else { chunk };
            (0..count).try_for_each(|bit| {
                let pins = Sample { pins: sample.pins >> bit & 1, ..sample };
                sink(Word { pins, after_stall: after_stall && bit == 0 })
            })
        })
    }

    fn clocks(&self, strobe: Strobe, mut sink: impl FnMut(Word) -> ControlFlow<()>) -> Ending {
        if self.kind == Kind::Captured {
            return self.on_edges(strobe, &mut sink);
        }
        let mut bit_clock = BitClock::new(self.period.unwrap_or(self.tick));
        let mut give = |pins: Sample, until: f64| {
            let clocks = match self.kind {
                Kind::Recovered => bit_clock.bits_until(pins.time, until),
                _ => ((until - pins.time) / self.tick).round().max(1.0),
            };
            let word = Word { pins, after_stall: false };
            (0..clocks.min(LONGEST_HOLD) as u32).try_for_each(|_| sink(word))
        };
        let (mut held, mut end, mut flow) = (None::<Sample>, 0.0, ControlFlow::Continue(()));
        let result = self.capture.read(|sample| {
            end = sample.time;
            let is_news =
                self.kind == Kind::Implied || held.is_none_or(|held| held.pins != sample.pins);
            if is_news && let Some(held) = held.replace(sample) {
                flow = give(held, sample.time);
            }
            flow
        });
        if let Some(held) = held.filter(|_| flow.is_continue()) {
            let _ = give(held, end + self.tick);
        }
        Ending { error: result.err(), ..Ending::default() }
    }

    fn on_edges(&self, strobe: Strobe, sink: &mut impl FnMut(Word) -> ControlFlow<()>) -> Ending {
        // A quarter of a tick keeps a rounded time on the right side of its sample.
        let offset =
            if strobe.phase == 0 { 0.0 } else { (f64::from(strobe.phase) + 0.25) * self.tick };
        let mut watch = StallWatch::new(self);
        let (mut recent, mut due) = (VecDeque::<Sample>::new(), VecDeque::new());
        let mut flow = ControlFlow::Continue(());
        let result = self.capture.read(|now| {
            let is_active = |sample: &Sample| sample.is(Role::Clock) != strobe.falling;
            let is_edge = is_active(&now) && recent.back().is_some_and(|before| !is_active(before));
            let after_stall = watch.sees(now, is_edge);
            if is_edge {
                due.push_back((now.time + offset, after_stall));
            }
            recent.push_back(now);
            while flow.is_continue()
                && let Some(&(time, after_stall)) = due.front()
                && time <= now.time
            {
                let pins = *recent.iter().rfind(|sample| sample.time <= time).unwrap_or(&recent[0]);
                flow = sink(Word { pins, after_stall });
                due.pop_front();
            }
            // The count is bounded too, since a file's time may stand still.
            if recent.len() > strobe.phase.unsigned_abs() as usize + 1 {
                recent.pop_front();
            }
            if due.len() > HEAD {
                due.pop_front();
            }
            flow
        });
        Ending {
            clock_stopped: watch.is_stopped(),
            stalled: watch.is_stalled(),
            error: result.err(),
        }
    }
}

/// Tells a clock that failed from one that a sensor gates off between rows.
struct StallWatch {
    limit: f64,
    has_line_valid: bool,
    edge: Option<Sample>,
    now: Sample,
    /// Changes of the other pins since the last edge.
    changes: u32,
}

impl StallWatch {
    fn new(clocking: &Clocking) -> Self {
        let limit = clocking.period.map_or(f64::INFINITY, |period| period * STOPPED_PERIODS);
        let has_line_valid = clocking.bus == Bus::Parallel;
        Self { limit, has_line_valid, edge: None, now: Sample::default(), changes: 0 }
    }

    /// Whether this sample is the edge that ends a stall.
    fn sees(&mut self, now: Sample, is_edge: bool) -> bool {
        let changed = (self.now.pins ^ now.pins) & !Role::Clock.mask() != 0;
        self.changes = self.changes.saturating_add(changed.into());
        let in_row = self.now.is(Role::LineValid);
        self.now = now;
        let stalled = is_edge && self.is_stalled_in(in_row);
        if is_edge {
            (self.edge, self.changes) = (Some(now), 0);
        }
        stalled
    }

    fn is_stopped(&self) -> bool {
        self.edge.is_some_and(|edge| self.now.time - edge.time > self.limit)
    }

    fn is_stalled(&self) -> bool {
        self.is_stalled_in(self.now.is(Role::LineValid))
    }

    fn is_stalled_in(&self, in_row: bool) -> bool {
        let frozen_in_row =
            in_row && self.changes <= 2 && self.edge.is_some_and(|e| e.is(Role::LineValid));
        self.is_stopped() && (self.changes >= 8 || frozen_in_row || !self.has_line_valid)
    }
}

/// The times between the first events of a capture. Damage is reported by the pass that decodes.
fn intervals(capture: &Capture, is_event: impl Fn(Sample, Sample) -> bool) -> Vec<f64> {
    let (mut intervals, mut before, mut last) = (Vec::new(), None, None);
    let _ = capture.read(|now| {
        if before.replace(now).is_some_and(|before| is_event(before, now)) {
            intervals.extend(last.replace(now.time).map(|last| now.time - last));
        }
        until(intervals.len() >= HEAD)
    });
    intervals
}

/// The mean of the periods near the median: finer than one sample, and blind to gaps.
fn usual(mut periods: Vec<f64>) -> Option<f64> {
    periods.sort_by(f64::total_cmp);
    let median = *periods.get(periods.len() / 2).filter(|&&median| median > 0.0)?;
    periods.retain(|period| (0.6..1.6).contains(&(period / median)));
    Some(periods.iter().sum::<f64>() / periods.len() as f64)
}
