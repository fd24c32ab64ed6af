//! A board's [wire recorder](mt9v_hdl::recorder), and the eye that it measures.

use std::time::Duration;

use mt9v_hdl::host::protocol::Operation;
use mt9v_hdl::host::protocol::board::*;
use mt9v_hdl::recorder::WORD_BITS;

use super::board::joined;
use super::{HostError, Session};

/// The bits of `RECORDER_CONTROL`.
const ARM: u16 = 1 << 0;
const AT_ONCE: u16 = 1 << 1;
const ON_FAULT: u16 = 1 << 2;
/// In `RECORDER_TAP`.
const HOLD: u16 = 1 << 8;
/// The words in which `RECORDER_AFTER` counts.
const AFTER_UNIT: u32 = 16;

/// Longer than the delay line takes to any tap.
const WALK: Duration = Duration::from_micros(300);
/// Longer than the slowest link takes to fill the recorder.
const FILL: Duration = Duration::from_millis(10);
/// Three short packets, or two of stereo.
const PERIOD_BITS: usize = 36;
/// The words that a tap is judged by, and those before them in which it takes effect.
const TAP_WORDS: usize = 30;
const SETTLING_WORDS: usize = 18;

/// What ends a recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecorderTrigger {
    /// The request itself.
    Now,
    /// The wires wake after they have only repeated themselves for this many words.
    FrameStart(u16),
    /// The camera marks a frame, or loses its lock.
    Fault,
}

/// What a recorder has seen since it was armed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecorderState {
    /// Its trigger has come.
    pub triggered: bool,
    /// So have the words after that.
    pub done: bool,
    /// The words that it holds.
    pub length: u16,
    /// The most that it can hold.
    pub depth: u16,
    /// The taps in a turn of the delay line, or 0 if the input is not trained.
    pub taps: u8,
    /// The words that have come.
    pub words: u32,
    /// Those that did not repeat what came before.
    pub changes: u32,
    /// The board's time, which wraps.
    pub microseconds: u32,
    /// The lines of a bus that have changed: DOUT, then LINE_VALID and FRAME_VALID.
    pub moved: u16,
}

/// How well a serial link is sampled at each tap of its delay line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Eye {
    /// For each tap: in how many of [`TRIES`](Self::TRIES) packets the edge between the stop bit and
    /// the start bit was missed.
    pub misses: Vec<u8>,
}

impl Eye {
    /// The packets that are looked at.
    pub const TRIES: u8 = (TAP_WORDS * WORD_BITS / PERIOD_BITS - 1) as u8;

    /// The middle of the longest run of taps with no miss, and its length. The line wraps round.
    pub fn opening(&self) -> Option<(u8, usize)> {
        let taps = self.misses.len();
        let run = |first| (first..first + taps).take_while(|n| self.misses[n % taps] == 0).count();
        let (first, width) = (0..taps).rev().map(|it| (it, run(it))).max_by_key(|run| run.1)?;
        (width > 0).then(|| (((first + width / 2) % taps) as u8, width))
    }
}

/// The misses at the place that has the fewest. It takes an edge of either direction, and packets of
/// either length, so a link need not be the expected one.
fn misses(words: &[u64]) -> u8 {
    let bit = |n: usize| words[n / WORD_BITS] >> (n % WORD_BITS) & 1;
    let at = |place| {
        let edges = (0..usize::from(Eye::TRIES)).map(|period| period * PERIOD_BITS + place);
        edges.filter(|&n| bit(n) == bit(n + 1)).count() as u8
    };
    (0..PERIOD_BITS).map(at).min().unwrap_or(0)
}

impl Session {
    /// Starts a new recording, which ends some `after` words after its trigger.
    pub fn arm_recorder(&mut self, trigger: RecorderTrigger, after: u32) -> Result<(), HostError> {
        self.need_recorder()?;
        let (control, pause) = match trigger {
            RecorderTrigger::Now => (AT_ONCE, 0),
            RecorderTrigger::FrameStart(pause) => (0, pause),
            RecorderTrigger::Fault => (ON_FAULT, 0),
        };
        let after = after.div_ceil(AFTER_UNIT).try_into().unwrap_or(u16::MAX);
        self.write_board(RECORDER_AFTER, after)?;
        self.write_board(RECORDER_PAUSE, pause)?;
        self.write_board(RECORDER_CONTROL, ARM | control)
    }

    /// Waits until the recorder's state is `enough`, but for no longer than `limit`.
    pub fn await_recorder(
        &mut self,
        limit: Duration,
        enough: impl Fn(&RecorderState) -> bool,
    ) -> Result<RecorderState, HostError> {
        self.need_recorder()?;
        let began = self.channel.elapsed();
        loop {
            let is_late = self.channel.elapsed() - began >= limit;
            let words = self.read_board(RECORDER, 11)?;
            let pair = |first: usize| joined(&words[first..][..2]) as u32;
            let state = RecorderState {
                triggered: words[0] & 1 != 0,
                done: words[0] & 2 != 0,
                length: words[1],
                depth: words[2],
                taps: words[3] as u8,
                words: pair(4),
                changes: pair(6),
                microseconds: pair(8),
                moved: words[10],
            };
            if is_late || enough(&state) {
                return Ok(state);
            }
        }
    }

    /// Gives the recording's words, oldest first. One that is still running is ended here.
    pub fn fetch_recording(&mut self) -> Result<Vec<u64>, HostError> {
        let mut state = self.await_recorder(Duration::ZERO, |_| true)?;
        if !state.done {
            self.write_board(RECORDER_AFTER, 0)?;
            self.write_board(RECORDER_CONTROL, AT_ONCE)?;
            state = self.await_recorder(FILL, |state| state.done)?;
        }
        self.recorded(0, state.length.into())
    }

    /// Holds a trained input's delay at `tap`, where no frame may come through; or with `None` lets
    /// the trainer start afresh.
    pub fn hold_tap(&mut self, tap: Option<u8>) -> Result<(), HostError> {
        self.need_recorder()?;
        self.write_board(RECORDER_TAP, tap.map_or(0, |tap| HOLD | u16::from(tap)))?;
        let began = self.channel.elapsed();
        while tap.is_some() && self.channel.elapsed() - began < WALK {
            self.ask(Operation::Status, [0, 0])?;
        }
        Ok(())
    }

    /// Records a little at each tap, and leaves the last one [held](Self::hold_tap). `None` if the
    /// input is not trained, or its clock does not run.
    pub fn scan_eye(&mut self) -> Result<Option<Eye>, HostError> {
        self.arm_recorder(RecorderTrigger::Now, (SETTLING_WORDS + TAP_WORDS) as u32)?;
        let taps = self.await_recorder(Duration::ZERO, |_| true)?.taps;
        if taps == 0 {
            return Ok(None);
        }
        self.hold_tap(Some(0))?;
        let mut eye = Eye { misses: Vec::new() };
        for tap in 0..taps {
            self.write_board(RECORDER_TAP, HOLD | u16::from(tap))?;
            self.write_board(RECORDER_CONTROL, ARM | AT_ONCE)?;
            if !self.await_recorder(FILL, |state| state.done)?.done {
                return Ok(None);
            }
            eye.misses.push(misses(&self.recorded(SETTLING_WORDS as u16, TAP_WORDS)?));
        }
        Ok(Some(eye))
    }

    /// A word takes four registers, of which the last is 0.
    fn recorded(&mut self, first: u16, count: usize) -> Result<Vec<u64>, HostError> {
        Ok(self.read_board(RECORDING + 4 * first, 4 * count)?.chunks(4).map(joined).collect())
    }

    fn need_recorder(&mut self) -> Result<(), HostError> {
        match self.has(HAS_RECORDER)? {
            true => Ok(()),
            false if self.status().is_extended => Err(HostError::Lacks("wire recorder")),
            false => Err(HostError::TooOld("a recording of its wires")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_opening_may_lie_across_the_end_of_the_line() {
        let opening = |misses: &[u8]| Eye { misses: misses.to_vec() }.opening();
        assert_eq!(opening(&[0, 0, 0, 0, 7, 0, 9, 0]), Some((1, 5)));
        assert_eq!(opening(&[0; 8]), Some((4, 8)));
        assert_eq!(opening(&[3, 39]), None);
    }
}
