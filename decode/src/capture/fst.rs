//! GTKWave's FST, which Verilator, Icarus, GHDL and NVC write.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};

use wellen::stream::{self, Filter, StreamError, StreamingWaveform};
use wellen::{LoadOptions, SignalRef, SignalValueRef};

use super::changes::Changes;
use super::{CaptureError, Channel, Reader, Sink, Tap, Timebase};

/// Whether a file is read as FST. Damage in one can make the reader panic, which is an error unless
/// panics abort, or ask for so much memory that the process aborts.
pub fn is_fst(path: &Path) -> bool {
    let mut head = [0; 9];
    let is_read =
        path.is_file() && File::open(path).and_then(|mut it| it.read_exact(&mut head)).is_ok();
    // It begins with a header block of 329 bytes, or is wrapped whole in a block of kind 254.
    (is_read && (head == *b"\0\0\0\0\0\0\0\x01\x49" || head.starts_with(b"\xFE\0\0\0")))
        || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fst"))
}

pub(super) struct Trace {
    path: PathBuf,
    channels: Vec<Channel>,
    signals: Vec<SignalRef>,
    seconds_per_unit: Option<f64>,
}

fn broken(error: impl Display) -> CaptureError {
    CaptureError::Container(format!("it is not a whole FST file: {error}").replace('\n', " "))
}

const GARBLED: &str = "its blocks contradict each other";

fn waveform(path: &Path) -> Result<StreamingWaveform<BufReader<File>>, CaptureError> {
    let options = LoadOptions { multi_thread: false, remove_scopes_with_empty_name: true };
    stream::read(BufReader::new(File::open(path)?), &options).map_err(broken)
}

impl Trace {
    pub(super) fn open(path: &Path) -> Result<Self, CaptureError> {
        catch_unwind(|| Self::read_header(path)).unwrap_or_else(|_| Err(broken(GARBLED)))
    }

    fn read_header(path: &Path) -> Result<Self, CaptureError> {
        let waveform = waveform(path)?;
        let all = waveform.hierarchy();
        let wires = all.all_vars().map(|var| &all[var]).filter(|var| var.length(all) > Some(0));
        let (channels, signals) = wires
            .map(|var| {
                let lines = var.index().map(|lines| match lines.width() {
                    1 => format!("[{}]", lines.lsb()),
                    _ => format!("[{}:{}]", lines.msb(), lines.lsb()),
                });
                let name = var.full_name(all) + &lines.unwrap_or_default();
                let signal = var.signal_ref();
                let place = 2 * signal.index() + usize::from(all.is_derived_signal(signal));
                (Channel { name, width: var.length(all), place }, signal)
            })
            .unzip();
        let seconds_per_unit = all.timescale().and_then(|scale| {
            Some(f64::from(scale.factor) * 10f64.powi(scale.unit.to_exponent()?.into()))
        });
        Ok(Self { path: path.to_owned(), channels, signals, seconds_per_unit })
    }

    fn stream(&self, taps: &[Tap], sink: Sink) -> Result<(), CaptureError> {
        let signals: Vec<_> = taps.iter().map(|tap| self.signals[tap.channel]).collect();
        let mut changes = Changes::new(sink);
        let filter = Filter::include_signals(&signals);
        let ending = waveform(&self.path)?.stream_changes(filter, |time, signal, value| {
            if changes.advance(time as f64).is_break() {
                return Err(());
            }
            let SignalValueRef::BitVec(bits) = value else { return Ok(()) };
            for (tap, _) in taps.iter().zip(&signals).filter(|(_, tapped)| **tapped == signal) {
                changes.set(tap, bits.iter_msb_to_lsb().map(|bit| bit.as_ascii() as u8));
            }
            Ok(())
        });
        match ending {
            Ok(()) => changes.finish(Ok(())),
            Err(StreamError::Wellen(error)) => changes.finish(Err(broken(error))),
            Err(StreamError::Callback(())) => Ok(()),
        }
    }
}

impl Reader for Trace {
    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn timebase(&self) -> Timebase {
        Timebase { seconds_per_unit: self.seconds_per_unit, counts_samples: false }
    }

    fn read(&self, taps: &[Tap], sink: Sink) -> Result<(), CaptureError> {
        let mut is_in_sink = false;
        let mut watched = |sample| {
            is_in_sink = true;
            let flow = sink(sample);
            is_in_sink = false;
            flow
        };
        match catch_unwind(AssertUnwindSafe(|| self.stream(taps, &mut watched))) {
            Ok(ending) => ending,
            Err(panic) if is_in_sink => resume_unwind(panic),
            Err(_) => Err(broken(GARBLED)),
        }
    }
}
