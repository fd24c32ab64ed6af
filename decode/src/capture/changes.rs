//! Joins a waveform's changes, which come a signal at a time, into samples.

use std::ops::ControlFlow;

use super::{CaptureError, Sample, Sink, Tap};

pub(super) struct Changes<'s> {
    sink: Sink<'s>,
    now: Sample,
    /// The pins of the last sample that was given.
    given: Option<u32>,
    has_values: bool,
}

impl<'s> Changes<'s> {
    pub(super) fn new(sink: Sink<'s>) -> Self {
        Self { sink, now: Sample::default(), given: None, has_values: false }
    }

    pub(super) fn time(&self) -> f64 {
        self.now.time
    }

    /// Moves on to `time`.
    pub(super) fn advance(&mut self, time: f64) -> ControlFlow<()> {
        let Sample { time: then, pins } = self.now;
        if time > then && self.has_values && self.given.replace(pins) != Some(pins) {
            (self.sink)(self.now)?;
        }
        self.now.time = time;
        ControlFlow::Continue(())
    }

    /// Takes a value in VHDL's nine levels, top bit first. `None` if a digit is none of them.
    pub(super) fn set(&mut self, tap: &Tap, digits: impl IntoIterator<Item = u8>) -> Option<()> {
        let (mut high, mut floating) = (0u64, 0u64);
        for digit in digits {
            let (is_high, floats) = match digit.to_ascii_lowercase() {
                b'1' | b'h' => (1, 0),
                b'z' => (0, 1),
                b'0' | b'l' | b'x' | b'u' | b'w' | b'-' => (0, 0),
                _ => return None,
            };
            (high, floating) = (high << 1 | is_high, floating << 1 | floats);
        }
        let value = if tap.is_pulled_up { high | floating } else { high };
        self.now.pins = self.now.pins & !tap.pins(u64::MAX) | tap.pins(value);
        self.has_values = true;
        Some(())
    }

    /// Gives the last sample, and then how the file ended.
    pub(super) fn finish(self, ending: Result<(), CaptureError>) -> Result<(), CaptureError> {
        if !self.has_values {
            return ending.and(Err(CaptureError::Empty));
        }
        let _ = (self.sink)(self.now);
        ending
    }
}
