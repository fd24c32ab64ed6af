//! A trigger's times, and what they come to in clocks.

use std::time::Duration;

use mt9v_sensors::{Output, Trigger};

use crate::ParameterError;

/// No datasheet gives a pulse's width. Working programs give far more than a few master clocks.
const PULSE: Duration = Duration::from_micros(4);

/// Four periods of the slowest master clock, 13 MHz.
const SHORTEST_PULSE: Duration = Duration::from_nanos(307);

/// The pulses on STLN_OUT beyond a frame's rows. One working program gives these, and others none.
const SPARE_ROWS: u32 = 2;

/// Which pins make a frame, and how long each part of it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TriggerMode {
    /// EXPOSURE starts the exposure, and the sensor times the rest.
    Snapshot {
        /// Exposure and readout: the sensor takes no other trigger for this long.
        frame: Duration,
    },
    /// EXPOSURE starts the exposure, STFRM_OUT ends it, and each STLN_OUT reads a row.
    Slave {
        /// From EXPOSURE to STFRM_OUT.
        exposure: Duration,
        /// From STFRM_OUT to the first STLN_OUT, and from each to the next.
        row: Duration,
        /// The pulses on STLN_OUT: at least the window's rows and those of vertical blanking.
        rows: u32,
    },
}

/// The parameters of a [`TriggerGenerator`](super::TriggerGenerator). Times round up to clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TriggerOptions {
    /// The frequency of `clock`.
    pub clock_hz: u32,
    /// The pins and their times.
    pub mode: TriggerMode,
    /// From one frame's start to the next. With `None`, only the `trigger` input starts a frame.
    pub period: Option<Duration>,
    /// How long each pulse is high.
    pub pulse: Duration,
}

impl TriggerOptions {
    /// No period, and pulses of 4 µs, or of an eighth of the mode's shortest time if that is less.
    pub fn new(clock_hz: u32, mode: TriggerMode) -> Self {
        let shortest = match mode {
            TriggerMode::Snapshot { frame } => frame,
            TriggerMode::Slave { exposure, row, .. } => exposure.min(row),
        };
        Self { clock_hz, mode, period: None, pulse: (shortest / 8).clamp(SHORTEST_PULSE, PULSE) }
    }

    /// The times that a sensor so set up needs, with the period of its frame rate if it has one;
    /// `None` if it times itself.
    pub fn for_output(clock_hz: u32, output: &Output) -> Option<Self> {
        let timing = &output.timing;
        // The sensor samples the pins, so it may see two pulses a clock closer than they are.
        let margin = Duration::from_secs(2) / timing.master_hz;
        let mode = match output.trigger {
            Trigger::Snapshot => TriggerMode::Snapshot { frame: timing.frame_time() + margin },
            Trigger::Slave => {
                let sizes = [Some(output.size), output.other_context].into_iter().flatten();
                let rows = sizes.map(|size| size.height).max()?;
                let second_field = output.second_field.map_or(0, |field| field.height);
                TriggerMode::Slave {
                    exposure: timing.row_time() * timing.exposure_rows.max(1),
                    row: timing.row_time() + margin,
                    rows: rows + second_field + timing.vertical_blanking + SPARE_ROWS,
                }
            }
            _ => return None,
        };
        Some(Self { period: timing.trigger_period, ..Self::new(clock_hz, mode) })
    }

    /// The shortest period that these options allow: the time for which a frame keeps it busy.
    pub fn shortest_period(&self) -> Result<Duration, ParameterError> {
        Ok(self.time_of(Self { period: None, ..*self }.counts()?.frame()))
    }

    /// Rounds down, so that the time comes to the same clocks again.
    fn time_of(&self, clocks: u64) -> Duration {
        let nanoseconds = u128::from(clocks) * 1_000_000_000 / u128::from(self.clock_hz);
        Duration::from_nanos(nanoseconds as u64)
    }

    /// `time` in clocks, if that is at least `least` and fits a counter.
    fn clocks(
        &self,
        name: &'static str,
        time: Duration,
        least: u64,
    ) -> Result<u32, ParameterError> {
        let clocks = (time.as_nanos() * u128::from(self.clock_hz)).div_ceil(1_000_000_000);
        u32::try_from(clocks).ok().filter(|&clocks| u64::from(clocks) >= least).ok_or_else(|| {
            let (shortest, longest) = (self.time_of(least), self.time_of(u32::MAX.into()));
            ParameterError::new(
                name,
                format!("{time:?}"),
                format!("from {shortest:?} to {longest:?}"),
            )
        })
    }

    pub(super) fn counts(&self) -> Result<Counts, ParameterError> {
        ParameterError::check("clock_hz", self.clock_hz, 1_000_000..=400_000_000)?;
        let pulse = self.clocks("pulse", self.pulse, 1)?;
        // A pin rests for as long as it was high.
        let step = 2 * u64::from(pulse);
        let (exposure, row, rows) = match self.mode {
            TriggerMode::Snapshot { frame } => (self.clocks("frame", frame, step)?, 1, 0),
            TriggerMode::Slave { exposure, row, rows } => {
                ParameterError::check("rows", rows, 1..=u16::MAX.into())?;
                (self.clocks("exposure", exposure, step)?, self.clocks("row", row, step)?, rows)
            }
        };
        let counts = Counts { pulse, exposure, row, rows, period: None };
        let period = self.period.map(|period| self.clocks("period", period, counts.frame()));
        Ok(Counts { period: period.transpose()?, ..counts })
    }
}

/// The options in clocks. A snapshot is an exposure with no rows.
pub(super) struct Counts {
    pub(super) pulse: u32,
    pub(super) exposure: u32,
    pub(super) row: u32,
    pub(super) rows: u32,
    pub(super) period: Option<u32>,
}

impl Counts {
    fn frame(&self) -> u64 {
        let steps = if self.rows == 0 { 0 } else { u64::from(self.rows) + 1 };
        u64::from(self.exposure) + steps * u64::from(self.row)
    }
}
