//! Reads what logic analysers and simulators save, as a stream of pin levels.
//!
//! ```no_run
//! use std::ops::ControlFlow;
//! use mt9v_decode::capture::{Bus, Capture, Options, Role};
//!
//! let mut options = Options::default();
//! options.map = "scl=D0,sda=D1".parse()?;
//! let capture = Capture::open("bring-up.sr".as_ref(), Bus::I2c, &options)?;
//! capture.read(|sample| {
//!     println!("{} {} {}", sample.time, sample.is(Role::Scl), sample.is(Role::Sda));
//!     ControlFlow::Continue(())
//! })?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bytes;
mod changes;
mod channel;
mod csv;
mod error;
mod fst;
mod hex;
mod map;
mod sigrok;
mod text;
mod traffic;
mod usual;
mod vcd;
mod wiring;

use std::fs::{self, File};
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use channel::Channel;
pub use csv::{Radix, UnknownRadix};
pub use error::CaptureError;
pub use fst::is_fst;
pub use map::{Map, MapError, Role};
pub use text::hertz;
use wiring::{Tap, Wiring};

/// The wires to look for in a capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bus {
    /// FRAME_VALID, LINE_VALID, data, and a clock if there is one.
    Parallel,
    /// Data, and a clock if there is one.
    Bt656,
    /// One data wire, and a bit clock if there is one.
    Serial,
    /// SCL and SDA.
    I2c,
}

/// What a capture does not say for itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The channels that do not have their usual names.
    pub map: Map,
    /// 8 or 10 data bits. By default, as many as the bus has.
    pub bits: Option<u32>,
    /// The radix of CSV numbers that have no prefix.
    pub radix: Option<Radix>,
    /// Samples a second.
    pub sample_rate: Option<f64>,
}

/// The levels of the wires, from one moment until the next sample.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    /// In the capture's own unit; see [`Capture::seconds_per_unit`].
    pub time: f64,
    /// The data bus from bit 0, and each other wire at its [`Role::pin`].
    pub(crate) pins: u32,
}

impl Sample {
    /// Whether a wire is high; for [`Role::Data`], the lowest line.
    pub fn is(self, role: Role) -> bool {
        self.pins >> role.pin() & 1 != 0
    }

    /// The data bus.
    pub fn data(self) -> u16 {
        self.pins as u16
    }
}

type Sink<'a> = &'a mut dyn FnMut(Sample) -> ControlFlow<()>;

/// How a file counts time.
#[derive(Clone, Copy, Default)]
struct Timebase {
    seconds_per_unit: Option<f64>,
    /// The time counts the analyser's samples.
    counts_samples: bool,
}

/// One kind of file.
trait Reader {
    fn channels(&self) -> &[Channel];

    fn timebase(&self) -> Timebase;

    /// The format itself says that there is one sample a clock.
    fn is_clocked(&self) -> bool {
        false
    }

    /// Gets ready to read a channel as a number, and gives its width.
    fn measure(&mut self, channel: usize) -> Result<u32, CaptureError> {
        Ok(self.channels()[channel].width.unwrap_or(1))
    }

    /// Reads from the start. Samples that change nothing may be left out, but not the last.
    fn read(&self, taps: &[Tap], sink: Sink) -> Result<(), CaptureError>;
}

fn open_text(path: &Path, bus: Bus, options: &Options) -> Result<Box<dyn Reader>, CaptureError> {
    let is_unmapped = options.map.0.is_empty();
    if bus == Bus::I2c
        && let Some(traffic) = traffic::Traffic::open(path, options)?
    {
        Ok(Box::new(traffic))
    } else if bus == Bus::Bt656
        && is_unmapped
        && let Some(listing) = hex::Listing::open(path)?
    {
        Ok(Box::new(listing))
    } else {
        Ok(Box::new(csv::Table::open(path, bus, options)?))
    }
}

/// A capture file whose wires have been found. It can be read any number of times.
pub struct Capture {
    reader: Box<dyn Reader>,
    wiring: Wiring,
    timebase: Timebase,
}

impl Capture {
    /// Reads the file's header and finds the wires of `bus`. The raw formats are known by their
    /// extension, and the others by their content.
    pub fn open(path: &Path, bus: Bus, options: &Options) -> Result<Self, CaptureError> {
        let found = fs::metadata(path)?;
        if !found.is_file() {
            return Err(CaptureError::NotAFile);
        } else if found.len() == 0 {
            return Err(CaptureError::Empty);
        }
        let mut magic = Vec::new();
        File::open(path)?.take(16).read_to_end(&mut magic)?;
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut reader: Box<dyn Reader> = match extension.as_str() {
            "656" | "bin" | "bits" => Box::new(bytes::Bytes::open(path, extension == "bits", bus)?),
            _ if extension == "sr" || magic.starts_with(b"PK\x03\x04") => {
                Box::new(sigrok::Session::open(path)?)
            }
            _ if is_fst(path) => Box::new(fst::Trace::open(path)?),
            _ if extension == "vcd" || vcd::looks_like(path)? => Box::new(vcd::Dump::open(path)?),
            _ => open_text(path, bus, options)?,
        };
        let wiring = Wiring::find(reader.as_mut(), bus, options)?;
        let mut capture = Self { timebase: reader.timebase(), reader, wiring };
        if let Some(rate) = options.sample_rate {
            capture.timebase.seconds_per_unit = Some(1.0 / (rate * capture.tick()));
        } else if !capture.has_true_time(bus) {
            capture.timebase.seconds_per_unit = None;
        }
        Ok(capture)
    }

    /// Gives each sample to `sink`, until that breaks. Memory does not grow with the file. On an
    /// error, every sample before the damage has been given.
    pub fn read(
        &self,
        mut sink: impl FnMut(Sample) -> ControlFlow<()>,
    ) -> Result<(), CaptureError> {
        let inverted = self.wiring.inverted;
        let mut invert = |sample: Sample| sink(Sample { pins: sample.pins ^ inverted, ..sample });
        self.reader.read(&self.wiring.taps, &mut invert)
    }

    /// The unit of [`Sample::time`], if the capture or the options give it.
    pub fn seconds_per_unit(&self) -> Option<f64> {
        self.timebase.seconds_per_unit
    }

    /// The bits of [`Sample::data`].
    pub fn bits(&self) -> u32 {
        self.wiring.bits
    }

    /// The channel that each wire was found on.
    pub fn map(&self) -> &Map {
        &self.wiring.map
    }

    /// Whether the format itself says that there is one sample a clock.
    pub(crate) fn is_clocked(&self) -> bool {
        self.reader.is_clocked()
    }

    /// The serial bits in each sample's data, if that is more than the wire's level.
    pub(crate) fn chunk(&self) -> Option<u32> {
        let Wiring { chunk, map, .. } = &self.wiring;
        (*chunk > 1 || map.0.contains_key(&Role::Valid)).then_some(*chunk)
    }

    pub(crate) fn channel_names(&self) -> Vec<String> {
        self.reader.channels().iter().map(|channel| channel.name.clone()).collect()
    }

    /// Whether the file has a channel that no wire was found on.
    pub(crate) fn has_spare_channels(&self) -> bool {
        self.wiring.taps.len() < self.reader.channels().len()
    }

    /// Whether the wires could move at the pace that the file gives them. If not, its times are
    /// sample numbers, or a simulator's that was given no scale.
    fn has_true_time(&self, bus: Bus) -> bool {
        let Timebase { seconds_per_unit: Some(unit), counts_samples: false } = self.timebase else {
            return true;
        };
        let mut steps = self.steps(2000);
        steps.sort_by(f64::total_cmp);
        let quickest = if bus == Bus::I2c { 2e-9 } else { 1e-10 };
        steps.is_empty() || (steps[0] * unit < 0.5 && steps[steps.len() * 9 / 10] * unit > quickest)
    }

    /// The first times between samples.
    fn steps(&self, most: usize) -> Vec<f64> {
        let (mut steps, mut before) = (Vec::new(), None);
        // Damage is reported when the capture is read in earnest.
        let _ = self.read(|Sample { time, .. }| {
            steps.extend(before.replace(time).map(|then| time - then).filter(|&step| step > 0.0));
            crate::clocking::until(steps.len() >= most)
        });
        steps
    }

    /// The time between the analyser's samples. A list of changes does not state it, so it is
    /// the shortest step near the start, refined over the steps that are a few times as long.
    pub(crate) fn tick(&self) -> f64 {
        if self.timebase.counts_samples {
            return 1.0;
        }
        let mut steps = self.steps(50_000);
        let Some(shortest) = steps.iter().copied().reduce(f64::min) else { return 1.0 };
        steps.retain(|step| step / shortest < 4.5);
        let ticks: f64 = steps.iter().map(|step| (step / shortest).round()).sum();
        steps.iter().sum::<f64>() / ticks
    }
}
