//! The blanking and the exposure of one context, and so its frame rate (Tables 4 and 5).

use std::ops::RangeInclusive;

use super::map::*;
use super::member::V03x;
use super::output::Knees;
use crate::family::limits::{self, within_real};
use crate::{Context, Exposure, SetupError, Trigger};

pub(super) const USUAL_VERTICAL_BLANKING: u32 = 45;

/// With no whole row, a shorter exposure needs another R0x20 than the recommended (MT9V034 Table 8).
const SHORTEST_FINE_SHUTTER: f64 = 456.0;
/// What the trigger's timer holds at any clock.
const LONGEST_TRIGGER_SECONDS: f64 = 10.0;

/// What the times of a frame depend on.
pub(super) struct Pace<'a> {
    pub(super) member: &'static V03x,
    pub(super) context: &'a Context,
    pub(super) master_hz: u32,
    pub(super) trigger: Trigger,
    pub(super) width: u32,
    /// The rows that are read.
    pub(super) rows: u32,
    /// What the vertical blanking may be.
    pub(super) blank_rows: RangeInclusive<u32>,
    pub(super) knees: Knees,
    /// The user's limit to automatic exposure, and the most rows that its register holds.
    pub(super) limit: (Option<Exposure>, u32),
}

#[derive(Clone, Copy)]
pub(super) struct Times {
    pub(super) blank_columns: u32,
    pub(super) blank_rows: u32,
    /// The fixed exposure in rows and clocks.
    pub(super) shutter: Option<(u32, u32)>,
    /// The longest exposure that the limit allows and that does not slow the frames.
    pub(super) longest: u32,
}

impl Pace<'_> {
    /// An exposure in whole rows, of which there may be `most`.
    pub(super) fn rows_of(
        &self,
        exposure: Exposure,
        row: u32,
        most: u32,
    ) -> Result<u32, SetupError> {
        let seconds = |clocks| f64::from(clocks) / f64::from(self.master_hz);
        let times = (seconds(row), seconds(self.member.exposure_overhead(row)));
        limits::exposure(exposure, times, most).map(u32::from)
    }

    /// An exposure in rows, and with the fine shutter in clocks beyond them.
    pub(super) fn shutter(&self, exposure: Exposure, row: u32) -> Result<(u32, u32), SetupError> {
        let (Exposure::Time(time), true) = (exposure, self.context.fine_shutter) else {
            return Ok((self.rows_of(exposure, row, LONGEST_EXPOSURE)?, 0));
        };
        let mhz = f64::from(self.master_hz) / 1e6;
        let (least, most) = (SHORTEST_FINE_SHUTTER / mhz, f64::from(LONGEST_EXPOSURE * row) / mhz);
        let asked = time.as_secs_f64() * 1e6;
        let time = within_real("exposure in microseconds", asked, least.ceil(), most.floor())?;
        let clocks = (time * mhz).round() as u32;
        Ok((clocks / row, clocks % row))
    }

    pub(super) fn limit(&self, row: u32) -> Result<u32, SetupError> {
        let (Some(limit), most) = self.limit else { return Ok(DEFAULT_EXPOSURE) };
        self.rows_of(limit, row, most).map_err(|error| error.about("auto-exposure-max"))
    }

    /// The times with this blanking.
    pub(super) fn with(&self, blank_columns: u32, blank_rows: u32) -> Result<Times, SetupError> {
        let row = self.width + blank_columns;
        Ok(Times {
            blank_columns,
            blank_rows,
            shutter: self
                .context
                .exposure
                .map(|exposure| self.shutter(exposure, row))
                .transpose()?,
            longest: (self.rows + blank_rows - 2).min(self.limit(row)?),
        })
    }

    /// The times whose frame is nearest to `wanted` clocks, and that frame's clocks.
    pub(super) fn fit(&self, blank_columns: u32, wanted: f64) -> Result<(Times, f64), SetupError> {
        let (fewest, most) = (*self.blank_rows.start(), *self.blank_rows.end());
        let (row, shutter) =
            (self.width + blank_columns, self.with(blank_columns, fewest)?.shutter);
        let (limit, fine) = (self.limit(row)?, shutter.map_or(0, |(_, clocks)| clocks));
        let knees = match self.context.tone.hdr_knees {
            Some([first, _]) => Knees::After(self.shutter(first, row)?.0),
            None => self.knees,
        };
        let holds_knees = self.member.blanking_holds_knees && self.trigger != Trigger::Slave;
        let least = |exposure| match holds_knees {
            true => knees.least_blanking(exposure).clamp(fewest, most),
            false => fewest,
        };
        // A trigger needs some time to spare, and slave mode's gives longer rows and more of them.
        let (more_rows, row_clocks, more_clocks) = match self.trigger {
            Trigger::Master => (0, row, 4),
            Trigger::Sequential => (0, row, 4 + fine + self.member.exposure_overhead(row)),
            Trigger::Snapshot => (1, row, 4 + fine + self.member.exposure_overhead(row)),
            Trigger::Slave => (3, row + 3, 4 + fine),
        };
        let clocks = |rows: u32| {
            f64::from(rows + more_rows) * f64::from(row_clocks) + f64::from(more_clocks)
        };
        let spare = (wanted - clocks(self.rows)) / f64::from(row_clocks);
        let spare = if self.trigger.is_external() { spare.floor() } else { spare.round() } as u32;

        if self.trigger == Trigger::Master {
            // The exposure overlaps the readout, and ends two rows before the next.
            let exposure =
                |blank: u32| shutter.map_or((self.rows + blank - 2).min(limit), |(rows, _)| rows);
            let holds = |&blank: &u32| {
                let rows = exposure(blank);
                blank >= least(rows) && self.rows + blank >= rows + 2 + u32::from(fine > 0)
            };
            let for_exposure = shutter.map_or(0, |(rows, _)| rows.saturating_sub(self.rows));
            let blank =
                (spare.max(for_exposure).clamp(fewest, most)..=most).find(holds).unwrap_or(most);
            let time = clocks(self.rows + blank).max(clocks(exposure(blank) + 2) + f64::from(fine));
            return Ok((self.with(blank_columns, blank)?, time));
        }
        let fits = |&rows: &u32| rows + least(rows) <= spare;
        let longest = (1..=limit.min(spare)).rev().find(fits).unwrap_or(1);
        let exposure = shutter.map_or(longest, |(rows, _)| rows);
        let most =
            if self.trigger.is_external() { most.min(USUAL_VERTICAL_BLANKING) } else { most };
        let blank_rows = spare.saturating_sub(exposure).min(most).max(least(exposure));
        let mut time = clocks(self.rows + blank_rows + exposure);
        if self.trigger.is_external() {
            time = time.max(wanted.min(LONGEST_TRIGGER_SECONDS * f64::from(self.master_hz)));
        }
        Ok((Times { blank_columns, blank_rows, shutter, longest }, time))
    }
}
