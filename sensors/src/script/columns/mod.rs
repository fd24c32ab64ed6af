//! Two-column text and CSV: an address and a value a line, and perhaps more.

mod header;
mod radix;
mod rivals;
mod row;
mod split;

use self::header::Header;
use self::row::{Row, is_delay, is_write};
use self::split::words;
use super::comments::is_semicolon_line;
use super::error::{Fault, Parsed};
use super::name::Role;
use super::number::Number;
use super::{Found, ReadOptions, Script, too_many_steps};
use crate::Part;

/// A header is looked for among this many of the first lines.
const MAX_TITLE_LINES: usize = 100;
/// The longest header, in bytes.
const MAX_HEADER: usize = 2000;

pub(super) fn read(code: &str, sensor: Part, options: &ReadOptions) -> Parsed<Found> {
    let lines = (1..).zip(code.lines()).filter(|(_, text)| has_content(text));
    let (header_line, mut header) = find_header(lines.clone()).unzip();
    let is_row = |text: &str| header.as_ref().is_some_and(|header| header.takes_as_row(text));
    let lines: Vec<_> =
        lines.filter(|(_, text)| !is_semicolon_line(text) || is_row(text)).collect();
    let is_above =
        |&&(line, text): &&_| header_line.map_or_else(|| is_title(text), |at| line <= at);
    let (titles, lines) = lines.split_at(lines.iter().take_while(is_above).count());
    if let Some(&(line, _)) = lines.get(Script::MAX_STEPS) {
        return Err(too_many_steps(line));
    }
    if let Some(&(line, _)) = titles.iter().find(|(_, text)| header.is_none() && is_named_row(text))
    {
        let cause = "this may be a write: give its register as a number, or put # before a title";
        return Err(Fault::at(line, cause));
    }
    let mut unused = Vec::new();
    if let Some((line, header)) = header_line.zip(header.as_mut()) {
        let rows: Vec<_> = lines.iter().map(|&(_, text)| text).collect();
        let doubts = header.settle(&rows, sensor).map_err(|cause| Fault::at(line, cause))?;
        unused.extend(doubts.into_iter().map(|doubt| Fault::at(line, doubt)));
    }

    let (header, mut rows) = (header.as_ref(), Vec::new());
    for &(line, text) in lines {
        match Row::new(text, header) {
            Ok(row) => rows.push((line, row)),
            // Joined files and printed pages repeat their header.
            Err(_) if numbers_in(text) == 0 && header.is_some_and(|it| it.is_repeated_in(text)) => {
            }
            Err(cause) => return Err(Fault::at(line, cause)),
        }
    }
    let radix = |role| options.radix.or_else(|| header?.column(role)?.radix);
    let named = [radix(Role::Register), radix(Role::Value).or(radix(Role::High))];
    let mut found = radix::settle(&rows, named, sensor)?;
    if found.steps.is_empty() {
        return Err(Fault::whole(
            "it sets no register: it is no ArduCAM or DevWare file, source code or two-column list",
        ));
    }
    found.doubts.append(&mut unused);
    let doubtful =
        titles.iter().filter(|(_, text)| header.is_none() && words(text).take(2).any(is_number));
    let doubt = "this line has a number, and is taken for a title; if it is one, put # before it";
    found.doubts.extend(doubtful.map(|&(line, _)| Fault::at(line, doubt)));
    let has_fields = header.is_some_and(|header| header.has_unplaced_fields);
    let doubt = "the rows name fields, but each value goes to a whole register; a column of bits \
                 would place it";
    found.doubts.extend(header_line.filter(|_| has_fields).map(|line| Fault::at(line, doubt)));
    Ok(found)
}

/// The last line above the rows that names the columns.
fn find_header<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Option<(usize, Header)> {
    let mut found = None;
    for (line, text) in lines.take(MAX_TITLE_LINES) {
        let is_short = text.len() <= MAX_HEADER;
        let header =
            (is_short && !text.contains("0x") && numbers_in(text) < 2).then(|| Header::new(text));
        let is_row = match &found {
            Some((_, header)) => Row::new(text, Some(header)).is_ok(),
            None => !is_title(text) && numbers_in(text) >= 2,
        };
        match header.flatten() {
            Some(header) => found = Some((line, header)),
            None if is_row && (found.is_some() || !is_semicolon_line(text)) => break,
            None => {}
        }
    }
    found
}

fn numbers_in(line: &str) -> usize {
    // As in a heading such as `Value (16 bit)`.
    let sizes = line.to_lowercase().matches(" bit").count();
    words(line).filter(|word| is_number(word)).count().saturating_sub(sizes)
}

/// A word such as `face` is not, although it could be hexadecimal.
fn is_number(word: &str) -> bool {
    word.contains(|c: char| c.is_ascii_digit()) && Number::new(word).is_some()
}

/// Not empty cells, a `#` remark, a ruled line, or a spreadsheet's `sep=;`.
fn has_content(line: &str) -> bool {
    let line = line.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
    let is_remark = line.starts_with('#') && !starts_with_a_cell(line);
    line.contains(char::is_alphanumeric) && !is_remark && !line.starts_with("sep=")
}

/// Whether the `#` that begins a line is a spreadsheet's error, or heads the rows' numbers.
fn starts_with_a_cell(line: &str) -> bool {
    let Some((cell, rest)) = line.split_once([',', ';', '\t', ' ', '"']) else { return false };
    let is_shouted = !cell.contains(char::is_lowercase) || cell.len() <= 8;
    let is_error = (is_shouted && cell.ends_with(['!', '?']) && cell.len() > 2)
        || ["#N/A", "#NV", "#N/D"].contains(&cell.to_uppercase().as_str());
    let is_parted = line[cell.len()..].starts_with([',', ';']);
    let is_hashes = cell.bytes().all(|byte| byte == b'#') && is_parted;
    is_hashes || (is_error && (is_parted || rest.starts_with('#') || words(rest).any(is_number)))
}

/// Whether a line has a name where a row has its register, as `ROWS,300` does.
fn is_named_row(line: &str) -> bool {
    match words(line).take(3).collect::<Vec<_>>()[..] {
        [_, value] => is_number(value),
        [_, value, _] => {
            is_number(value)
                && line.split(value).next().is_some_and(|it| it.contains([',', ';', '\t', '=']))
        }
        _ => false,
    }
}

/// Whether a line above the first row is no row, not even a mistyped one.
fn is_title(line: &str) -> bool {
    let is_prefixed =
        |word: &str| word.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("0x"));
    let has_digit = |word: &str| word.contains(|c: char| c.is_ascii_digit());
    // One slip away from a number.
    let is_mistyped = |word: &str| {
        let without = |(at, c): (usize, char)| [&word[..at], &word[at + c.len_utf8()..]].concat();
        word.len() <= 8
            && (is_number(&word.replace(['O', 'o'], "0"))
                || word.char_indices().map(without).any(|rest| is_number(&rest)))
    };
    let is_row = match words(line).take(3).collect::<Vec<_>>()[..] {
        _ if line.trim_start_matches([' ', '"']).starts_with('#') => true,
        [first, ..] if is_prefixed(first) => true,
        // LibreOffice's error cell, or an empty one.
        ["Err", code, ..] => is_number(code),
        [only] => is_number(only) && line.starts_with([',', '\t']),
        [first, second, ..] if is_delay(first) || is_write(first) => has_digit(second),
        [first, second, ..] if Number::new(first).is_some() && Number::new(second).is_some() => {
            true
        }
        [first, second, ..] if is_mistyped(first) && is_number(second) => true,
        [first, second, _] => {
            (is_number(first) && has_digit(second)) || is_prefixed(second) && numbers_in(line) > 1
        }
        [first, second] => is_number(first) || is_prefixed(second),
        _ => false,
    };
    !is_row
}
