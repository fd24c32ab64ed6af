//! CSV: a row for each sample, or for each change with its time.

mod cells;
mod layout;
mod number;
mod survey;
pub(super) mod time;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

pub(super) use cells::Cells;
use layout::Layout;
pub(super) use number::Number;
pub use number::{Radix, UnknownRadix};
use survey::{Known, Survey};

use super::channel::bracketed;
use super::error::quoted;
use super::text::{self, Lines};
use super::{Bus, CaptureError, Channel, Options, Reader, Sample, Sink, Tap, Timebase};

/// A survey asks whether it has seen enough after each run of this many lines.
const SURVEY_LINES: u64 = 8192;

pub(super) struct Table {
    path: PathBuf,
    layout: Layout,
    channels: Vec<Channel>,
    /// The radix and width of each channel that is read as a number.
    buses: Vec<Option<(Radix, u32)>>,
    options: Options,
    bus: Bus,
}

impl Table {
    pub(super) fn open(path: &Path, bus: Bus, options: &Options) -> Result<Self, CaptureError> {
        let layout = Layout::find(path)?;
        let named = layout.columns.iter().enumerate();
        let channels: Vec<_> = named
            .filter(|&(place, (name, _))| !name.is_empty() && Some(place) != layout.time)
            .map(|(place, (name, _))| {
                let width = bracketed(name).map(|(_, lines)| lines.count() as u32);
                Channel { name: name.clone(), width, place }
            })
            .collect();
        let (path, buses) = (path.to_owned(), vec![None; channels.len()]);
        Ok(Self { path, layout, channels, buses, options: options.clone(), bus })
    }

    /// Gives each row of samples to `visit`, with its line number.
    fn rows(
        &self,
        mut visit: impl FnMut(u64, &Cells) -> Result<ControlFlow<()>, String>,
    ) -> Result<(), CaptureError> {
        let Layout { delimiter, first_line, cells: fewest, ref columns, .. } = self.layout;
        let (mut lines, mut cells) = (Lines::open(&self.path)?, Cells::new(delimiter));
        while let Some((line, bytes)) = lines.next()? {
            if line < first_line || cells.comment(bytes).is_some() {
                continue;
            }
            cells.split(bytes);
            let step = match cells.len() {
                0 => continue,
                found if (fewest..=fewest.max(columns.len())).contains(&found) => {
                    visit(line, &cells)
                }
                found => Err(format!(
                    "the row is cut or garbled: {} has {found} cells, and the others have {fewest}",
                    quoted(&text::string(bytes))
                )),
            };
            if step.map_err(|problem| CaptureError::at(line, problem))?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn value(&self, channel: usize, cells: &Cells) -> Result<u64, String> {
        let Channel { name, place, .. } = &self.channels[channel];
        let cell = cells.get(*place);
        let value = match self.buses[channel] {
            Some((radix, width)) => {
                Number::parse(cell).and_then(|number| number.value(radix, width))
            }
            None => number::level(cell),
        };
        value.ok_or_else(|| {
            let wanted = match self.buses[channel] {
                Some((radix, width)) => {
                    format!("a number of {width} bits in base {}", radix as u32)
                }
                None => "0 or 1".to_owned(),
            };
            format!("{} in column {} is not {wanted}", quoted(&text::string(cell)), quoted(name))
        })
    }
}

impl Reader for Table {
    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn timebase(&self) -> Timebase {
        self.layout.timebase
    }

    fn measure(&mut self, channel: usize) -> Result<u32, CaptureError> {
        if let Some((_, width)) = self.buses[channel] {
            return Ok(width);
        }
        let column @ Channel { name, width, place } = &self.channels[channel];
        let radix = self.options.radix.or(self.layout.columns[*place].1);
        let known = Known { radix, width: *width, expects_letters: self.bus == Bus::Bt656 };
        let (mut survey, mut telling, mut next_look) = (Survey::default(), None, SURVEY_LINES);
        let settled = |survey: &Survey| {
            let radix = survey.radix(known)?;
            Some((radix, known.width.or_else(|| survey.settled_width(radix))?))
        };
        // Damage is reported when it is reached in earnest, after the frames before it.
        let _ = self.rows(|line, cells| {
            survey.add(cells.get(*place));
            if telling.is_none() && Survey::is_telling(cells.get(*place)) {
                telling = Some((text::string(cells.get(*place)), line));
            }
            if line >= next_look {
                next_look *= 2;
                if settled(&survey).is_some() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(ControlFlow::Continue(()))
        });

        let radix = match (survey.radix(known), telling) {
            (Some(radix), _) => radix,
            (None, None) => Radix::Hex,
            (None, Some((example, line))) => {
                return Err(CaptureError::AmbiguousRadix { column: name.clone(), example, line });
            }
        };
        let is_one_line = column.bus().0 != name && survey.needed_width(radix) <= 1;
        let unsettled = if is_one_line { 1 } else { self.options.bits.unwrap_or(8) };
        let width = known.width.or_else(|| survey.settled_width(radix)).unwrap_or(unsettled);
        self.buses[channel] = Some((radix, width));
        Ok(width)
    }

    fn read(&self, taps: &[Tap], sink: Sink) -> Result<(), CaptureError> {
        let mut before = None::<f64>;
        self.rows(|_, cells| {
            // SignalTap fills the part of its buffer that it did not use with X.
            let is_unknown = |tap: &Tap| {
                let cell = cells.get(self.channels[tap.channel].place);
                cell.last().is_some_and(|last| last.eq_ignore_ascii_case(&b'x') || *last == b'h')
                    && Number::parse(cell).is_some_and(Number::is_unknown)
            };
            if taps.iter().all(is_unknown) {
                return Ok(ControlFlow::Continue(()));
            }
            let time = match self.layout.time.map(|column| cells.get(column)) {
                Some(cell) => time::parse(cell)
                    .ok_or_else(|| format!("{} is not a time", quoted(&text::string(cell))))?,
                None => before.map_or(0.0, |before| before + 1.0),
            };
            if before.replace(time).is_some_and(|before| time < before) {
                return Err("time runs backwards".to_owned());
            }
            let mut pins = 0;
            for tap in taps {
                pins |= tap.pins(self.value(tap.channel, cells)?);
            }
            Ok(sink(Sample { time, pins }))
        })?;
        before.map(drop).ok_or(CaptureError::Empty)
    }
}
