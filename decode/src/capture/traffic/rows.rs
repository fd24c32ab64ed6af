//! The rows of a decoded I2C bus.
//!
//! | Tool | Rows |
//! |---|---|
//! | Saleae Logic 1, Kingst | Under `Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK` |
//! | Oscilloscopes | A transfer a row, under `Time,Address,R/W,Data` |
//! | Saleae Logic 2 | Under `name,type,start_time,duration,ack,address,read,data` |
//! | Saleae's list of results | `Setup Write to [0x90] + ACK`, then `0x04 + ACK` |
//! | sigrok, DSView | `Address write: 48`, `ACK`, `Data write: 04`, `Stop` |

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::capture::csv::{Cells, Number, time};
use crate::capture::error::quoted;
use crate::capture::text::{self, Lines};
use crate::capture::{CaptureError, Radix};

/// The header, or the first address, is looked for in this many lines.
const HEAD_LINES: u64 = 100;
/// What begins a transfer in words, and whether that is a read.
const OPENINGS: [(&str, bool); 4] = [
    ("address write:", false),
    ("address read:", true),
    ("setup write to", false),
    ("setup read to", true),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    Address {
        value: u8,
        is_read: bool,
    },
    Data(u8),
    /// Whether the byte before was acknowledged.
    Answer(bool),
    Stop,
}

pub(super) struct Rows {
    path: PathBuf,
    delimiter: u8,
    /// In lower case; empty if there is no header.
    headings: Vec<String>,
    header_line: u64,
    is_in_words: bool,
    /// Some exports give every packet the same number.
    counts_packets: bool,
    radix: Option<Radix>,
    pub(super) seconds_per_unit: Option<f64>,
}

/// The transfer that a table with a row a byte is in.
#[derive(Default)]
struct Packet {
    /// Its number, address and direction.
    key: Option<[String; 3]>,
    time: f64,
    byte_time: Option<f64>,
}

fn lower_cells(cells: &mut Cells, line: &[u8]) -> Vec<String> {
    cells.split(line);
    cells.iter().map(|cell| text::string(cell).trim().to_lowercase()).collect()
}

/// Whether a column has two different values in the rest of the file.
fn varies(lines: &mut Lines, delimiter: u8, place: usize) -> bool {
    let (mut cells, mut first) = (Cells::new(delimiter), None);
    while let Ok(Some((_, line))) = lines.next() {
        cells.split(line);
        let cell = cells.get(place);
        if !cell.is_empty() && first.get_or_insert_with(|| cell.to_vec()) != cell {
            return true;
        }
    }
    false
}

impl Rows {
    pub(super) fn open(path: &Path, radix: Option<Radix>) -> Result<Option<Self>, CaptureError> {
        let (mut lines, mut header) = (Lines::open(path)?, (b',', Vec::new(), 0));
        while let Some((number @ ..HEAD_LINES, line)) = lines.next()? {
            let delimiter = b";\t|,".iter().copied().find(|it| line.contains(it)).unwrap_or(b',');
            let cells = lower_cells(&mut Cells::new(delimiter), line);
            let has = |start: &str| cells.iter().any(|cell| cell.starts_with(start));
            let has_direction = (has("r/w") || has("read/write")) && !has("scl");
            let is_table =
                has("addr") && has("data") && (has("packet") || has("type") || has_direction);
            let is_in_words =
                cells.iter().any(|cell| OPENINGS.iter().any(|it| cell.contains(it.0)));
            if is_table || (has("time") && cells.len() > 1) {
                header = (delimiter, cells, number);
            }
            if is_table || is_in_words {
                let (path, (delimiter, headings, header_line)) = (path.to_owned(), header);
                let time = headings.iter().find(|heading| heading.contains("time"));
                let seconds_per_unit = time.map(|heading| {
                    heading.split(|c: char| !c.is_alphabetic()).find_map(time::unit).unwrap_or(1.0)
                });
                let place = headings.iter().position(|heading| heading.starts_with("packet"));
                let counts_packets =
                    place.is_some_and(|place| varies(&mut lines, delimiter, place));
                return Ok(Some(Self {
                    path,
                    delimiter,
                    headings,
                    header_line,
                    is_in_words,
                    counts_packets,
                    radix,
                    seconds_per_unit,
                }));
            }
        }
        Ok(None)
    }

    /// Gives each event to `sink` with its time, until that breaks.
    pub(super) fn events(
        &self,
        sink: &mut dyn FnMut(f64, Event) -> ControlFlow<()>,
    ) -> Result<(), CaptureError> {
        let (mut lines, mut cells) = (Lines::open(&self.path)?, Cells::new(self.delimiter));
        let (mut packet, mut now) = (Packet::default(), 0.0);
        while let Some((number, line)) = lines.next()? {
            let row = lower_cells(&mut cells, line);
            let is_units = number == self.header_line + 1
                && !self.is_in_words
                && !line.iter().any(u8::is_ascii_digit);
            if number <= self.header_line
                || row.is_empty()
                || row == self.headings
                || is_units
                || cells.comment(line).is_some()
            {
                continue;
            }
            let cell = |starts: &[&str]| {
                let is_wanted = |heading: &String| starts.iter().any(|it| heading.starts_with(it));
                let place = self.headings.iter().position(is_wanted)?;
                Some(row.get(place).map_or("", String::as_str))
            };
            let mut events = || {
                if let Some(cell) = cell(&["time", "start_time", "start time"]) {
                    now = time::parse(cell.as_bytes())
                        .ok_or(format!("{} is not a time", quoted(cell)))?;
                }
                match cell(&["type"]) {
                    _ if self.is_in_words => row
                        .iter()
                        .try_fold(Vec::new(), |all, cell| Ok([all, self.words(cell)?].concat())),
                    Some(kind) => self.typed(kind, &cell),
                    None => self.packet(&mut packet, now, &cell),
                }
            };
            let events = events().map_err(|problem: String| CaptureError::at(number, problem))?;
            if events.into_iter().try_for_each(|event| sink(now, event)).is_break() {
                return Ok(());
            }
        }
        if packet.key.is_some() {
            let _ = sink(now, Event::Stop);
        }
        Ok(())
    }

    /// `0x48`, or `'H' (0x48)`.
    fn byte(&self, cell: &str, usual: Option<Radix>) -> Result<u8, String> {
        let digits = cell.rsplit('(').next().unwrap_or(cell).trim_matches([' ', '[', ']', ')']);
        let value = Number::parse(digits.as_bytes())
            .filter(|number| !number.negative && number.digits.iter().all(u8::is_ascii_hexdigit))
            .and_then(|number| number.value(number.radix.or(self.radix).or(usual)?, 8));
        value.map(|value| value as u8).ok_or(format!(
            "{} is not a byte in a known radix: export in hexadecimal, or give --radix",
            quoted(cell)
        ))
    }

    fn words(&self, cell: &str) -> Result<Vec<Event>, String> {
        let (text, answer) =
            cell.rsplit_once(" + ").map_or((cell, None), |(text, it)| (text, Some(it)));
        let usual = answer.is_none().then_some(Radix::Hex);
        let after =
            |opening: &str| text.split_once(opening).map(|(_, rest)| self.byte(rest, usual));
        let address =
            OPENINGS.iter().find_map(|&(opening, is_read)| Some((after(opening)?, is_read)));
        let data = after("data write:").or_else(|| after("data read:"));
        let event = match (address, data, text.rsplit([' ', ':']).next()) {
            (Some((value, is_read)), ..) => Event::Address { value: value?, is_read },
            (_, Some(value), _) => Event::Data(value?),
            _ if answer.is_some() => Event::Data(self.byte(text, None)?),
            (.., Some(word @ ("ack" | "nack"))) => Event::Answer(word == "ack"),
            (.., Some("stop")) => Event::Stop,
            _ if text.contains("data w") || text.contains("0x") => {
                return Err(format!("{} is cut or garbled", quoted(cell)));
            }
            _ => return Ok(Vec::new()),
        };
        Ok([event].into_iter().chain(answer.map(|it| Event::Answer(it == "ack"))).collect())
    }

    fn typed<'r>(
        &self,
        kind: &str,
        cell: &impl Fn(&[&str]) -> Option<&'r str>,
    ) -> Result<Vec<Event>, String> {
        let byte = |name| self.byte(cell(&[name]).unwrap_or_default(), None);
        let event = match kind {
            "start" => return Ok(Vec::new()),
            "stop" => return Ok(vec![Event::Stop]),
            "address" => Event::Address { value: byte("address")?, is_read: is_read(cell)? },
            "data" => Event::Data(byte("data")?),
            _ => {
                return Err(format!("a row of type {} is no I2C: export that alone", quoted(kind)));
            }
        };
        Ok(vec![event, answer(cell)?])
    }

    fn packet<'r>(
        &self,
        packet: &mut Packet,
        time: f64,
        cell: &impl Fn(&[&str]) -> Option<&'r str>,
    ) -> Result<Vec<Event>, String> {
        let key = [&["packet"][..], &["addr"], &["read", "r/w"]]
            .map(|names| cell(names).unwrap_or_default().to_owned());
        let data = cell(&["data"]).unwrap_or_default();
        let gap = time - std::mem::replace(&mut packet.time, time);
        let mut events = Vec::new();
        if packet.key.as_ref() != Some(&key) {
            let before = packet.key.replace(key.clone());
            packet.byte_time = None;
            events.extend(before.map(|_| Event::Stop));
            events
                .push(Event::Address { value: self.byte(&key[1], None)?, is_read: is_read(cell)? });
        } else if gap > 1.8 * *packet.byte_time.get_or_insert(gap)
            && (key[0].is_empty() || !self.counts_packets)
        {
            return Err(
                "a new transfer may begin here, but no packet's number says so: export the \
                        data table, or the pins"
                    .to_owned(),
            );
        }
        let bytes: Vec<_> =
            if data.contains('(') { vec![data] } else { data.split_whitespace().collect() };
        for byte in &bytes {
            events.push(Event::Data(self.byte(byte, None)?));
        }
        events.push(answer(cell)?);
        // A row with no data is an address that nothing answered. With several bytes and no
        // number, it is a whole transfer.
        let is_whole = bytes.is_empty() || (bytes.len() > 1 && key[0].is_empty());
        events.extend(packet.key.take_if(|_| is_whole).map(|_| Event::Stop));
        Ok(events)
    }
}

fn is_read<'r>(cell: &impl Fn(&[&str]) -> Option<&'r str>) -> Result<bool, String> {
    match cell(&["read", "r/w"]).unwrap_or_default() {
        "read" | "r" | "true" => Ok(true),
        "write" | "w" | "false" => Ok(false),
        other => Err(format!("{} is neither a read nor a write", quoted(other))),
    }
}

fn answer<'r>(cell: &impl Fn(&[&str]) -> Option<&'r str>) -> Result<Event, String> {
    match cell(&["ack"]) {
        None | Some("ack" | "true") => Ok(Event::Answer(true)),
        Some("nak" | "nack" | "false" | "missing ack/nak") => Ok(Event::Answer(false)),
        Some(other) => Err(format!("{} is neither ACK nor NAK", quoted(other))),
    }
}
