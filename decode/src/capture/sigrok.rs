//! sigrok's `.sr`: a zip of a `metadata` text and of chunks of little-endian samples.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::{CaptureError, Channel, Reader, Sample, Sink, Tap, Timebase, text};

/// The most that the samples may expand to. An idle bus compresses as well as anything can, so
/// a limit on the ratio would refuse real captures.
const MAX_SAMPLE_BYTES: u64 = 4 << 30;
const MAX_METADATA_BYTES: u64 = 1 << 20;
/// The most bytes in one sample, eight probes to the byte.
const MAX_UNIT: usize = 64;

pub(super) struct Session {
    path: PathBuf,
    channels: Vec<Channel>,
    sample_rate: Option<f64>,
    unit: usize,
    /// The entries that hold samples, in order of time.
    chunks: Vec<String>,
}

fn broken(problem: impl std::fmt::Display) -> CaptureError {
    CaptureError::Container(format!("it is not a whole sigrok session: {problem}"))
}

fn archive(path: &Path) -> Result<ZipArchive<BufReader<File>>, CaptureError> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    ZipArchive::new(BufReader::new(file))
        .map_err(|error| broken(format!("{error}; the file ends at byte {length}")))
}

/// The keys of the metadata. Only the first device counts.
fn metadata(
    zip: &mut ZipArchive<BufReader<File>>,
) -> Result<BTreeMap<String, String>, CaptureError> {
    let entry = zip.by_name("metadata").map_err(|_| broken("it has no readable metadata"))?;
    if entry.size() > MAX_METADATA_BYTES {
        return Err(broken(format!(
            "its metadata is over the limit of {MAX_METADATA_BYTES} bytes"
        )));
    }
    let mut bytes = Vec::new();
    entry.take(MAX_METADATA_BYTES).read_to_end(&mut bytes).map_err(broken)?;
    let text = text::string(&bytes);
    let lines = text.lines().take_while(|line| line.trim() != "[device 2]");
    let pairs = lines.filter_map(|line| line.split_once('='));
    Ok(pairs.map(|(key, value)| (key.trim().to_owned(), value.trim().to_owned())).collect())
}

impl Session {
    pub(super) fn open(path: &Path) -> Result<Self, CaptureError> {
        let mut zip = archive(path)?;
        if zip.index_for_name("metadata").is_none() && zip.index_for_name("header").is_some() {
            let advice = "it is a DSView session: open it in DSView, and export it as CSV";
            return Err(CaptureError::Container(advice.to_owned()));
        }
        let keys = metadata(&mut zip)?;
        let stem = keys.get("capturefile").ok_or_else(|| broken("it has no logic channels"))?;
        let unit = keys.get("unitsize").and_then(|unit| unit.parse().ok());
        let unit = unit.filter(|unit| (1..=MAX_UNIT).contains(unit));
        let unit = unit.ok_or_else(|| broken(format!("its unitsize is not 1 to {MAX_UNIT}")))?;
        let probe = |place: usize| {
            let name = keys.get(&format!("probe{}", place + 1))?.clone();
            Some(Channel { name, width: Some(1), place })
        };

        // Version 1 has one entry; version 2 numbers them from 1.
        let numbered = (1..).map(|number| format!("{stem}-{number}"));
        let is_there = |name: &String| zip.index_for_name(name).is_some();
        let mut chunks: Vec<_> = numbered.take_while(is_there).collect();
        let prefix = format!("{stem}-");
        if zip.file_names().filter(|name| name.starts_with(&prefix)).count() > chunks.len() {
            return Err(broken(format!("{prefix}{} is missing", chunks.len() + 1)));
        }
        chunks.extend(Some(stem.clone()).filter(is_there));
        let mut bytes = 0u64;
        for chunk in &chunks {
            bytes = bytes.saturating_add(zip.by_name(chunk).map_err(broken)?.size());
        }
        if bytes == 0 {
            return Err(CaptureError::Empty);
        } else if bytes > MAX_SAMPLE_BYTES {
            return Err(CaptureError::Container(format!(
                "its samples expand to {bytes} bytes, over the limit of {MAX_SAMPLE_BYTES}"
            )));
        }
        Ok(Self {
            path: path.to_owned(),
            channels: (0..unit * 8).filter_map(probe).collect(),
            sample_rate: keys.get("samplerate").and_then(|rate| text::hertz(rate)),
            unit,
            chunks,
        })
    }
}

impl Reader for Session {
    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn timebase(&self) -> Timebase {
        Timebase { seconds_per_unit: self.sample_rate.map(f64::recip), counts_samples: true }
    }

    fn read(&self, taps: &[Tap], sink: Sink) -> Result<(), CaptureError> {
        let probes: Vec<_> =
            taps.iter().map(|tap| (self.channels[tap.channel].place, tap.pins(1))).collect();
        let pins_of = |unit: &[u8]| -> u32 {
            let high = probes.iter().filter(|(place, _)| unit[place / 8] >> (place % 8) & 1 != 0);
            high.map(|(_, pins)| pins).sum()
        };
        let mut zip = archive(&self.path)?;
        let (mut buffer, mut time, mut last) = (Vec::new(), 0.0, None::<Sample>);
        for chunk in &self.chunks {
            let entry = zip.by_name(chunk).map_err(broken)?;
            let (start, size) = (entry.data_start(), entry.size());
            let damaged = |error| broken(format!("{chunk}, from byte {start}: {error}"));
            // One byte more than it claims brings the checksum's verdict, or shows the claim false.
            let mut entry = entry.take(size + 1);
            loop {
                let filled = entry.by_ref().take(1 << 16).read_to_end(&mut buffer);
                let whole = buffer.len() - buffer.len() % self.unit;
                for run in runs(&buffer[..whole], self.unit) {
                    let sample = Sample { time, pins: pins_of(run) };
                    time += (run.len() / self.unit) as f64;
                    if last.is_none_or(|last| last.pins != sample.pins) {
                        last = Some(sample);
                        if sink(sample).is_break() {
                            return Ok(());
                        }
                    }
                }
                buffer.drain(..whole);
                if filled.map_err(damaged)? == 0 {
                    break;
                }
            }
            if entry.limit() == 0 {
                return Err(damaged(io::Error::other("it expands to more than it claims")));
            }
        }
        if let Some(last) = last.filter(|last| last.time < time - 1.0) {
            let _ = sink(Sample { time: time - 1.0, ..last });
        }
        Ok(())
    }
}

/// Splits samples of `unit` bytes into runs of equal ones.
fn runs(mut samples: &[u8], unit: usize) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let repeated = samples.iter().zip(samples.get(unit..)?).take_while(|(a, b)| a == b).count();
        samples.split_off(..unit + repeated - repeated % unit)
    })
}
