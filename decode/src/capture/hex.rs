//! BT.656 as hexadecimal words of several bytes, as a test bench or a dump tool prints it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::error::quoted;
use super::text::{self, Lines};
use super::{CaptureError, Channel, Reader, Sample, Sink, Tap, Timebase};

/// The timing codes are looked for in this many bytes: several lines of video.
const HEAD: usize = 16 << 10;
/// A timing code's last byte, for each F, V and H (ITU-R BT.656, Table 3).
const CODES: [u8; 8] = [0x80, 0x9D, 0xAB, 0xB6, 0xC7, 0xDA, 0xEC, 0xF1];

pub(super) struct Listing {
    path: PathBuf,
    first_line: u64,
    /// In each word.
    digits: usize,
    /// Each line begins with its place, as `hexdump` and `od` print it.
    has_addresses: bool,
    low_byte_first: bool,
    channels: [Channel; 1],
}

/// The words of a line, without a remark, and without `xxd`'s address and letters.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let code = line.split(['#', '/', '|']).next().unwrap_or_default();
    let code = code
        .split_once(':')
        .map_or(code, |(_, rest)| rest.trim().split("  ").next().unwrap_or(rest));
    let words = code.split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty());
    words.map(|word| word.trim_start_matches("0x").trim_start_matches("0X"))
}

impl Listing {
    /// `None` unless one order of the bytes shows timing codes.
    pub(super) fn open(path: &Path) -> Result<Option<Self>, CaptureError> {
        let mut lines = Lines::open(path)?;
        let (first_line, digits, has_addresses) = loop {
            let Some((number @ ..100, line)) = lines.next()? else { return Ok(None) };
            let line = text::string(line);
            let words: Vec<_> = words(&line).collect();
            let is_hex = |word: &&str| word.bytes().all(|digit| digit.is_ascii_hexdigit());
            let has_addresses = words.len() > 2 && words[0].len() > words[1].len();
            match words[usize::from(has_addresses)..] {
                [first, ..] if words.iter().all(is_hex) && first.len() % 2 == 0 => {
                    // A byte a line is CSV.
                    if first.len() * words.len() <= 2 || first.len() > 16 {
                        return Ok(None);
                    }
                    break (number, first.len(), has_addresses);
                }
                _ => {}
            }
        };
        let mut orders = [false, true].into_iter().map(|low_byte_first| {
            let channels = [Channel { name: "data".to_owned(), width: Some(8), place: 0 }];
            Self {
                path: path.to_owned(),
                first_line,
                digits,
                has_addresses,
                low_byte_first,
                channels,
            }
        });
        Ok(orders.find(Self::has_codes))
    }

    fn has_codes(&self) -> bool {
        let mut head = Vec::new();
        // Damage is reported when it is reached in earnest.
        let _ = self.bytes(&mut |byte| {
            head.push(byte);
            crate::clocking::until(head.len() == HEAD)
        });
        let starts = head.windows(4).filter(|four| four[..3] == [0xFF, 0, 0]);
        let (codes, others): (Vec<_>, Vec<_>) = starts.partition(|four| CODES.contains(&four[3]));
        codes.len() >= 2 && codes.len() > others.len()
    }

    fn bytes(&self, sink: &mut dyn FnMut(u8) -> ControlFlow<()>) -> Result<(), CaptureError> {
        let mut lines = Lines::open(&self.path)?;
        while let Some((number, line)) = lines.next()? {
            let line = String::from_utf8_lossy(if number < self.first_line { &[] } else { line });
            if line.trim() == "*" {
                return Err(CaptureError::at(
                    number,
                    "repeated lines are left out here: dump it with -v".to_owned(),
                ));
            }
            for word in words(&line).skip(self.has_addresses.into()) {
                let value =
                    u64::from_str_radix(word, 16).ok().filter(|_| word.len() == self.digits);
                let value = value.ok_or_else(|| {
                    let problem =
                        format!("{} is not {} hexadecimal digits", quoted(word), self.digits);
                    CaptureError::at(number, problem)
                })?;
                let bytes = &mut value.to_le_bytes()[..self.digits / 2];
                if !self.low_byte_first {
                    bytes.reverse();
                }
                if bytes.iter().try_for_each(|&byte| sink(byte)).is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

impl Reader for Listing {
    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn timebase(&self) -> Timebase {
        Timebase { seconds_per_unit: None, counts_samples: true }
    }

    fn is_clocked(&self) -> bool {
        true
    }

    fn read(&self, taps: &[Tap], sink: Sink) -> Result<(), CaptureError> {
        let mut time = -1.0;
        self.bytes(&mut |byte| {
            time += 1.0;
            sink(Sample { time, pins: taps.iter().map(|tap| tap.pins(byte.into())).sum() })
        })
    }
}
