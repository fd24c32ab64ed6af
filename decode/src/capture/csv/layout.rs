//! Finds the table in a CSV file: its delimiter, its header and its first row of samples.
//!
//! | Tool | What it writes above the samples |
//! |---|---|
//! | Saleae | `Time [s],Channel 0,...`, or `Time[s], Data[Hex]` |
//! | sigrok | `; Channels (8/8): D0, ...` and `; Samplerate: 4 MHz`, then names, `logic,...` or nothing |
//! | Vivado | `Sample in Buffer,Sample in Window,TRIGGER,top/d[7:0]`, then `Radix - UNSIGNED,...` |
//! | ChipScope | The same header with tabs and no radix row |
//! | SignalTap | A `Groups:` section, `Data:`, then `time unit: ns, top|d[7..0], ...` |

use std::collections::BTreeMap;
use std::path::Path;

use super::cells::{Cells, DELIMITERS};
use super::number::{self, Number, Radix};
use super::time;
use crate::capture::text::{self, Lines};
use crate::capture::{CaptureError, Timebase};

const MAX_COLUMNS: usize = 4096;
/// The header is looked for in this many lines, or bytes.
const HEAD_LINES: usize = 2000;
const HEAD_BYTES: usize = 2 << 20;

pub(super) struct Layout {
    pub(super) delimiter: u8,
    /// The line of the first row of samples.
    pub(super) first_line: u64,
    /// Each column's name, empty if it has none, and the radix that the file states for it.
    pub(super) columns: Vec<(String, Option<Radix>)>,
    /// The fewest cells in a whole row.
    pub(super) cells: usize,
    pub(super) time: Option<usize>,
    pub(super) timebase: Timebase,
}

/// A line near the start of the file.
struct Row {
    line: u64,
    cells: Vec<String>,
    is_comment: bool,
}

impl Row {
    fn values(&self) -> Vec<bool> {
        let is_value = |cell: &[u8]| {
            Number::parse(cell).is_some()
                || number::level(cell).is_some()
                || time::parse(cell).is_some()
        };
        let mut values: Vec<_> = self.cells.iter().map(|cell| is_value(cell.as_bytes())).collect();
        while values.pop_if(|is_value| !*is_value).is_some() {}
        values
    }

    fn has_values(&self, wanted: &[bool]) -> bool {
        let values = self.values();
        values.len() >= wanted.len() && wanted.iter().zip(values).all(|(wanted, is)| is || !wanted)
    }

    /// `A,B,C,D` is good hexadecimal and `0,1,2,3` good decimal, but both are names.
    fn could_be_names(&self) -> bool {
        let counts =
            |from| self.cells.iter().zip(from..).all(|(cell, n): (_, u32)| *cell == n.to_string());
        let letters = |cell: &String| cell.starts_with(|c: char| c.is_ascii_alphabetic());
        self.cells.iter().all(letters) || (self.cells.len() > 2 && (counts(0) || counts(1)))
    }

    /// Whether each cell is written as later ones of its column are, as `ff` is above `9d`.
    fn is_like(&self, later: &[Row]) -> bool {
        let has_letter = |cell: &str| cell.contains(|c: char| c.is_ascii_alphabetic());
        self.cells.iter().enumerate().all(|(column, cell)| {
            let mut others = later.iter().filter_map(|row| row.cells.get(column));
            others.any(|other| other.len() == cell.len() && has_letter(other))
        })
    }

    fn radixes(&self) -> Option<Vec<Option<Radix>>> {
        let word = |cell: &String| cell.rsplit(['-', ':']).next()?.parse().ok();
        let radixes: Vec<_> = self.cells.iter().map(word).collect();
        let is_titled = self.cells[0].to_lowercase().starts_with("radix");
        let is_all =
            self.cells.iter().zip(&radixes).all(|(cell, r)| cell.is_empty() || r.is_some());
        (is_titled || is_all).then_some(radixes)
    }

    /// Such as `s,-,-` or `[ns],V,V` below the names.
    fn is_units(&self) -> bool {
        let is_unit = |cell: &String| {
            let word = cell.trim_matches(['[', ']', '(', ')']);
            ["", "-", "V", "bit", "bits"].contains(&word) || time::unit(word).is_some()
        };
        self.cells.iter().all(is_unit)
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

impl Layout {
    pub(super) fn find(path: &Path) -> Result<Self, CaptureError> {
        let head = head(path)?;
        let Some(&(last_line, _)) = head.last() else { return Err(CaptureError::Empty) };
        let no_table = || {
            let problem = "no row of samples up to here: it is cut, or it is not CSV, VCD, FST or .sr \
                           (a raw file's name ends in .656, .bin or .bits)";
            CaptureError::at(last_line, problem)
        };
        let tries = DELIMITERS.into_iter().rev().filter_map(|delimiter| {
            let rows = rows(&head, delimiter);
            let (values, score) = usual_values(&rows)?;
            Some((score, delimiter, values, rows))
        });
        let (_, delimiter, values, rows) =
            tries.max_by_key(|(score, ..)| *score).ok_or_else(no_table)?;

        let wanted = values.iter().filter(|is_value| **is_value).count();
        let is_header = |row: &&Row| {
            row.filled() >= wanted.max(2) - 1 && row.radixes().is_none() && !row.is_units()
        };
        let header_above = |end: usize, comments: bool| {
            let above = rows[..end].iter().rev().filter(|row| row.is_comment == comments);
            above.filter(is_header).find(|row| row.cells.len() >= values.len())
        };
        let is_samples =
            |row: &Row| !row.is_comment && row.has_values(&values) && row.radixes().is_none();
        let mut first = rows.iter().position(is_samples).ok_or_else(no_table)?;
        if header_above(first, false).is_none()
            && rows[first].could_be_names()
            && !rows[first].is_like(&rows[first + 1..])
        {
            first += 1 + rows[first + 1..].iter().position(is_samples).ok_or_else(no_table)?;
        }
        // A garbled first row must not pass for the header, nor be passed over.
        let is_garbled = |row: &Row| {
            !row.is_comment && !row.could_be_names() && {
                row.cells.iter().filter(|cell| number::level(cell.as_bytes()).is_some()).count() * 2
                    >= wanted
            }
        };
        while first > 1 && is_garbled(&rows[first - 1]) && header_above(first - 1, false).is_some()
        {
            first -= 1;
        }

        let preamble = head.iter().take_while(|(line, _)| *line < rows[first].line);
        let preamble: Vec<_> = preamble.map(|(_, bytes)| text::string(bytes)).collect();
        let header = header_above(first, false).map(|row| row.cells.clone());
        let names = sigrok_names(&preamble, header.as_deref(), values.len())
            .or(header)
            .or_else(|| header_above(first, true).map(|row| row.cells.clone()))
            .unwrap_or_else(|| {
                (1..=values.len()).map(|column| format!("column{column}")).collect()
            });
        if names.len() > MAX_COLUMNS {
            let problem = format!("it has more than the limit of {MAX_COLUMNS} columns");
            return Err(CaptureError::at(rows[first].line, problem));
        }
        let radixes = rows[..first].iter().find_map(Row::radixes).unwrap_or_default();
        let radixes = radixes.into_iter().chain(std::iter::repeat(None));

        let sample_rate = sigrok_says(&preamble, "samplerate").and_then(text::hertz);
        let example = rows.iter().rfind(|row| is_samples(row)).unwrap_or(&rows[first]);
        let times = names.iter().zip(&example.cells).enumerate().filter(|_| wanted > 1);
        let mut times = times.filter_map(|(column, (name, cell))| {
            let timebase = time::timebase(name, cell.as_bytes(), sample_rate)?;
            (column == 0 || !timebase.counts_samples).then_some((column, timebase))
        });
        let (time, timebase) = times.next_back().unzip();
        let seconds_per_unit = sample_rate.map(f64::recip);
        // SignalTap calls its samples seconds or nanoseconds. Analysers do sample at 1 MHz.
        let counts = |column: usize| {
            let cells = rows[first..].iter().filter_map(|row| row.cells.get(column));
            let times: Vec<_> = cells.filter_map(|cell| time::parse(cell.as_bytes())).collect();
            sample_rate.is_none() && times.windows(2).all(|pair| pair[1] - pair[0] == 1.0)
        };
        let timebase =
            timebase.filter(|it| it.seconds_per_unit == Some(1e-6) || !time.is_some_and(counts));
        let timebase = timebase.unwrap_or(Timebase { seconds_per_unit, counts_samples: true });

        let columns = names.into_iter().zip(radixes).map(with_radix).collect();
        Ok(Self {
            delimiter,
            first_line: rows[first].line,
            columns,
            cells: values.len(),
            time,
            timebase,
        })
    }
}

/// The first lines that are not blank. Damage after them is reported when it is reached.
fn head(path: &Path) -> Result<Vec<(u64, Vec<u8>)>, CaptureError> {
    let (mut lines, mut head, mut bytes) = (Lines::open(path)?, Vec::new(), 0);
    while head.len() < HEAD_LINES && bytes < HEAD_BYTES {
        match lines.next() {
            Ok(Some((_, line))) if line.trim_ascii().is_empty() => {}
            Ok(Some((number, line))) => {
                bytes += line.len();
                head.push((number, line.to_vec()));
            }
            Err(error) if head.len() < 10 => return Err(error),
            Ok(None) | Err(_) => break,
        }
    }
    Ok(head)
}

fn rows(head: &[(u64, Vec<u8>)], delimiter: u8) -> Vec<Row> {
    let mut cells = Cells::new(delimiter);
    let row = |(line, bytes): &(u64, Vec<u8>)| {
        let comment = cells.comment(bytes);
        cells.split(comment.unwrap_or(bytes));
        let cells: Vec<_> = cells.iter().take(MAX_COLUMNS + 1).map(text::string).collect();
        (!cells.is_empty()).then_some(Row { line: *line, cells, is_comment: comment.is_some() })
    };
    head.iter().filter_map(row).collect()
}

/// The columns that hold values in the most rows, and how many values that makes.
fn usual_values(rows: &[Row]) -> Option<(Vec<bool>, usize)> {
    let mut scores = BTreeMap::<_, usize>::new();
    for values in rows.iter().filter(|row| !row.is_comment).map(Row::values) {
        let count = values.iter().filter(|is_value| **is_value).count();
        *scores.entry(values).or_default() += count;
    }
    scores.into_iter().max_by_key(|(_, score)| *score).filter(|(_, score)| *score > 0)
}

/// What follows the colon of a sigrok comment such as `; Samplerate: 4 MHz`.
fn sigrok_says<'a>(preamble: &'a [String], key: &str) -> Option<&'a str> {
    preamble.iter().find_map(|line| {
        let (name, value) = line.split_once(':')?;
        let name = name.trim_start_matches([';', '#', ' ', '"']).trim_start_matches("META ");
        let value = value.trim_end_matches([',', ';', '"', '\t', ' ']);
        name.to_lowercase().starts_with(key).then_some(value)
    })
}

/// sigrok heads a column with its unit, or not at all, and lists the names in a comment.
fn sigrok_names(
    preamble: &[String],
    header: Option<&[String]>,
    count: usize,
) -> Option<Vec<String>> {
    let channels = sigrok_says(preamble, "channels (")?.split([',', ';', '\t']);
    let mut names: Vec<_> = channels.map(|name| name.trim().to_owned()).collect();
    if header.is_some_and(|header| !header.iter().any(|name| name.eq_ignore_ascii_case("logic"))) {
        return None;
    }
    let starts_with_time = header.map_or(count > names.len(), |header| header[0].ends_with('s'));
    if starts_with_time {
        names.insert(0, "time".to_owned());
    }
    (names.len() >= count - 1).then_some(names)
}

/// Takes a radix out of a name such as `Data[Hex]` or `dout (dec)`.
fn with_radix((name, stated): (String, Option<Radix>)) -> (String, Option<Radix>) {
    let parts = name.strip_suffix([']', ')']).and_then(|name| name.rsplit_once(['[', '(']));
    match parts.and_then(|(name, radix)| Some((name, radix.parse().ok()?))) {
        Some((name, radix)) => (name.trim_end().to_owned(), Some(radix)),
        None => (name, stated),
    }
}
