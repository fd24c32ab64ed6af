//! The time column.

use crate::capture::Timebase;

const UNITS: [(&[&str], f64); 5] = [
    (&["s", "sec", "seconds"], 1.0),
    (&["ms", "milliseconds"], 1e-3),
    (&["us", "µs", "μs", "microseconds"], 1e-6),
    (&["ns", "nanoseconds"], 1e-9),
    (&["ps", "picoseconds"], 1e-12),
];

/// The seconds in a unit of time.
pub(crate) fn unit(word: &str) -> Option<f64> {
    UNITS.iter().find(|(names, _)| names.contains(&word)).map(|&(_, seconds)| seconds)
}

/// How a column counts, if its name makes it one of time. `example` is its last value near the
/// start of the file, and `sample_rate` is what sigrok's header says.
pub(super) fn timebase(name: &str, example: &[u8], sample_rate: Option<f64>) -> Option<Timebase> {
    let name = name.to_lowercase();
    let words: Vec<_> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
    let unit = words.last().and_then(|last| unit(last));
    match words[..] {
        ["sample" | "samples" | "ticks"] => {
            let seconds_per_unit = sample_rate.map(f64::recip);
            return Some(Timebase { seconds_per_unit, counts_samples: true });
        }
        ["time" | "timestamp" | "t"] => {}
        ["time" | "timestamp" | "t", ..] if unit.is_some() => {}
        [word] if word.ends_with("seconds") => {}
        _ => return None,
    }
    let has_fraction = example.iter().any(|byte| b".,".contains(byte));
    let seconds_per_unit = match sample_rate {
        _ if str::from_utf8(example).ok().and_then(with_unit).is_some() => Some(1.0),
        Some(rate) if !has_fraction => Some(sigrok_unit(rate)),
        _ => unit.or(has_fraction.then_some(1.0)),
    };
    Some(Timebase { seconds_per_unit, counts_samples: false })
}

/// sigrok counts in the largest of s, ms, µs and so on that a sample fills, and rounds a sample
/// down to whole ones: at 24 MHz a sample is 41 of its "nanoseconds".
fn sigrok_unit(rate: f64) -> f64 {
    let per_second = (0..6).map(|power| 1e3_f64.powi(power)).find(|&per_second| per_second >= rate);
    1.0 / (rate * (per_second.unwrap_or(rate) / rate).floor())
}

/// A time with a decimal point or comma. One with its own unit is in seconds, and an ISO 8601
/// timestamp in seconds since midnight.
pub(crate) fn parse(cell: &[u8]) -> Option<f64> {
    let text = str::from_utf8(cell).ok()?;
    let time = decimal(text).or_else(|| with_unit(text)).or_else(|| of_day(text));
    time.filter(|time| time.abs() < 1e30)
}

fn decimal(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| text.replace(',', ".").parse().ok())
}

fn with_unit(text: &str) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    Some(decimal(number.trim_end())? * unit(&text[number.len()..])?)
}

fn of_day(timestamp: &str) -> Option<f64> {
    let (_, clock) = timestamp.split_once('T')?;
    let mut parts = clock.split(['+', '-', 'Z']).next()?.split(':').map(str::parse::<f64>);
    let mut next = || parts.next()?.ok();
    Some(next()? * 3600.0 + next()? * 60.0 + next()?)
}
