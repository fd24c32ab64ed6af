//! Splits a line into cells.

use std::ops::Range;

/// The delimiters that are tried. Where two fit equally the earlier wins, since a file with
/// semicolons may have decimal commas, and any file may have spaces.
pub(super) const DELIMITERS: [u8; 5] = *b";\t,| ";

/// The cells of one line at a time, without their padding and quotes.
pub(crate) struct Cells {
    delimiter: u8,
    parser: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    cells: Vec<Range<usize>>,
}

impl Cells {
    pub(crate) fn new(delimiter: u8) -> Self {
        let parser = csv_core::ReaderBuilder::new().delimiter(delimiter).build();
        Self { delimiter, parser, bytes: Vec::new(), ends: Vec::new(), cells: Vec::new() }
    }

    /// The text of a comment line, after its mark.
    pub(crate) fn comment<'a>(&self, line: &'a [u8]) -> Option<&'a [u8]> {
        match line.trim_ascii_start() {
            text if is_error_cell(text) => None,
            [b'`', b'`', b'`', ..] => Some(&[]),
            [b';', next, ..] if self.delimiter == b';' && *next != b' ' => None,
            [b'#' | b';' | b'%', text @ ..] | [b'/', b'/', text @ ..] => Some(text),
            [b'"', b'#' | b';', text @ ..] => Some(text),
            _ => None,
        }
    }

    /// Splits `line`. Empty cells at its end do not count.
    pub(crate) fn split(&mut self, line: &[u8]) {
        self.bytes.resize(line.len() + 1, 0);
        self.ends.resize(line.len() + 2, 0);
        self.parser.reset();
        let (_, _, written, ended) = self.parser.read_record(line, &mut self.bytes, &mut self.ends);
        // No more input ends the record, even inside an open quote.
        let (bytes, ends) = (&mut self.bytes[written..], &mut self.ends[ended..]);
        let (.., last) = self.parser.read_record(&[], bytes, ends);

        self.cells.clear();
        let mut start = 0;
        for &end in &self.ends[..ended + last] {
            let mut cell = std::mem::replace(&mut start, end)..end;
            // `="0A"` and `'0A` are how people keep a spreadsheet from changing a number.
            let is_padding = |index: usize| b" \t\"'=\0\x1A".contains(&self.bytes[index]);
            while !cell.is_empty() && is_padding(cell.start) {
                cell.start += 1;
            }
            while !cell.is_empty() && is_padding(cell.end - 1) {
                cell.end -= 1;
            }
            if !cell.is_empty() || self.delimiter != b' ' {
                self.cells.push(cell);
            }
        }
        while self.cells.pop_if(|cell| cell.start == cell.end).is_some() {}
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell; past the last, an empty one.
    pub(crate) fn get(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], |cell| &self.bytes[cell.clone()])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|column| self.get(column))
    }
}

/// Whether a line begins with a spreadsheet's `#DIV/0!`, `#NAME?` or `#N/A`, and so is no comment.
fn is_error_cell(line: &[u8]) -> bool {
    let [b'#', rest @ ..] = line.strip_prefix(b"\"").unwrap_or(line) else { return false };
    let Some(end) = rest.iter().position(|byte| b",;\t\"".contains(byte)) else { return false };
    let cell = &rest[..end];
    cell == b"N/A"
        || (matches!(cell, [_, .., b'!' | b'?'])
            && !cell.iter().any(|it| it.is_ascii_lowercase() || *it == b' '))
}
