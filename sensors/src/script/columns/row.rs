//! One line of a table.

use super::header::Header;
use super::is_number;
use super::split::words;
use crate::program::Action;
use crate::script::entries::wait;
use crate::script::error::quote;
use crate::script::name::{Name, PAUSES, Role};
use crate::script::number::{Number, Radix};

pub(super) const READS: [&str; 6] = ["r", "rd", "read", "ro", "readonly", "get"];
pub(super) const WRITES: [&str; 9] =
    ["", "w", "wr", "write", "wo", "rw", "readwrite", "writeonly", "reg"];

#[derive(Default)]
pub(super) struct Row<'a> {
    /// Those whose base is yet to be settled. A read has none.
    pub(super) numbers: Vec<(Role, Number<'a>)>,
    pub(super) settled: Vec<(Role, i64)>,
    /// It comes after the write, if there is one.
    pub(super) wait: Option<Action>,
}

impl<'a> Row<'a> {
    pub(super) fn new(line: &'a str, header: Option<&Header>) -> Result<Self, String> {
        let all: Vec<_> = words(line).collect();
        if let [label, first, ..] = all[..]
            && ["total", "totals", "sum"].iter().any(|sum| sum.eq_ignore_ascii_case(label))
            && is_number(first)
        {
            return Err("a row of totals is no register; remove it".to_owned());
        }
        match header.filter(|header| !header.is_plain) {
            Some(header) => Self::of_cells(line, header),
            None => Self::of_words(line),
        }
    }

    /// The first two words. What follows is a remark, unless it could change their meaning.
    fn of_words(line: &'a str) -> Result<Self, String> {
        let before_remark = line.split(';').next().filter(|code| words(code).count() >= 2);
        let all = words(before_remark.unwrap_or(line)).skip_while(|word| is_write(word));
        let all: Vec<_> = all.filter(|word| !["->", ">", "<-", "→"].contains(word)).collect();
        let changes_meaning = |word: &str| {
            ["mask", "page", "+", "*", "<<", ">>", "&"]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(word))
        };
        match all[..] {
            [] | [_] => Err(format!("{} is not an address and a value", quote(line))),
            _ if ["|=", "^=", "+=", "-="]
                .iter()
                .any(|it| line.split('#').next().is_some_and(|code| code.contains(it))) =>
            {
                Err("this changes what the register holds: write the whole value".to_owned())
            }
            [_, _, "-" | "/" | "^", number] if is_number(number) => {
                Err("a sum is not worked out here: write its value".to_owned())
            }
            [_, _, third, ..] if is_number(third) => {
                Err("three numbers: name the columns in a header, such as address,value".to_owned())
            }
            [mark, unit, count]
                if is_delay(mark) && Name::new(unit).unit().is_some() && !is_number(unit) =>
            {
                Self::delay(mark, count, &[unit])
            }
            [mark, count, ref rest @ ..] if is_delay(mark) => {
                Self::delay(mark, count, &rest[..rest.len().min(1)])
            }
            [_, _, word, number, ..] if changes_meaning(word) && is_number(number) => {
                Err(format!("{} is not followed here: give it a column in a header", quote(word)))
            }
            [_, _, word] if READS[..3].contains(&word.to_lowercase().as_str()) => {
                Err("this may be a read: remove it, or head its column R/W".to_owned())
            }
            [address, value, ..] => {
                let numbers = vec![
                    (Role::Register, Number::parse(address)?),
                    (Role::Value, Number::parse(value)?),
                ];
                Ok(Self { numbers, ..Self::default() })
            }
        }
    }

    fn of_cells(line: &'a str, header: &Header) -> Result<Self, String> {
        let of = |role| header.column(role).map_or("", |column| header.cell(line, column));
        if header.overflows(line) {
            return Err("the row has more numbers than the header has columns".to_owned());
        }
        if let Some(mark) =
            [Role::Register, Role::Access, Role::Kind].map(of).into_iter().find(|it| is_delay(it))
        {
            let is_unit = |cell: &&str| cell.chars().all(char::is_alphabetic);
            let units: Vec<_> = header.cells(line).into_iter().filter(is_unit).collect();
            let own = header
                .columns
                .iter()
                .find(|it| matches!(it.role, Role::Delay(_)) && !header.cell(line, it).is_empty());
            return match own {
                Some(own) if of(Role::Value).is_empty() => {
                    Self::delay(&own.heading, header.cell(line, own), &units)
                }
                _ => Self::delay(mark, of(Role::Value), &units),
            };
        }
        let key = |cell| Name::new(cell).without(&[]);
        let is_read = |role| READS.contains(&key(of(role)).as_str());
        let mut row = Self::default();
        if is_read(Role::Access) || is_read(Role::Kind) {
            return Ok(row);
        }
        for column in &header.columns {
            let (cell, role) = (header.cell(line, column), column.role);
            let word = cell.to_lowercase();
            let refusal =
                || format!("{} under {} is not followed", quote(cell), quote(&column.heading));
            match role {
                Role::Register | Role::Value | Role::High | Role::Low => {
                    row.numbers.push((role, Number::parse(cell)?));
                }
                Role::Access if WRITES.contains(&key(cell).as_str()) && !is_number(cell) => {}
                Role::Kind
                    if !Name::new(cell).has_start(&[
                        "poll", "verify", "check", "expect", "rmw", "modify", "bit", "byte",
                        "clear",
                    ]) => {}
                Role::Enable if ["1", "y", "yes", "x", "true", "on"].contains(&word.as_str()) => {}
                Role::Enable if ["0", "n", "no", "false", "off"].contains(&word.as_str()) => {
                    return Ok(Self::default());
                }
                Role::Enable | Role::Access | Role::Kind => return Err(refusal()),
                _ if ["", "-"].contains(&cell) => {}
                Role::Mask => row.numbers.push((role, Number::parse(cell)?)),
                Role::Bits => row.settled.push((role, bits(cell).ok_or_else(refusal)?)),
                Role::Device if Number::new(cell).is_some() => {
                    row.numbers.push((role, Number::parse(cell)?))
                }
                Role::Device if key(cell).starts_with("mtv") => {}
                Role::Page | Role::Width => {
                    let number =
                        Number::parse(cell.trim_end_matches(|c: char| !c.is_ascii_digit()))?;
                    row.settled.push((role, number.word(Radix::Decimal)?.into()));
                }
                Role::Delay(_) | Role::Unusable
                    if ["0", "no", "false"].contains(&word.as_str()) => {}
                Role::Delay(unit) if unit.or(Name::new(cell).unit()).is_none() => {
                    return Err("the delay has no unit: put (ms) or (us) in its heading".to_owned());
                }
                Role::Delay(_) => row.wait = Self::delay(&column.heading, cell, &[])?.wait,
                _ => return Err(refusal()),
            }
        }
        Ok(row)
    }

    /// The unit may stand after the count, among `others`, or in the mark.
    fn delay(mark: &str, count: &str, others: &[&str]) -> Result<Self, String> {
        let digits = match Number::new(count) {
            Some(_) => count,
            None => count.trim_end_matches(char::is_alphabetic),
        };
        let suffix = &count[digits.len()..];
        let unit = Name::new(&format!("{suffix} {} {mark}", others.join(" "))).unit_of_row()?;
        let number = match Number::new(digits) {
            Some(number) => Some(number.wide(Radix::Decimal)? as f64),
            None => digits.trim().parse().ok(),
        };
        let number = number.filter(|_| suffix.is_empty() || Name::new(suffix).unit().is_some());
        let number = number.ok_or_else(|| format!("{} is not a time", quote(count)))?;
        Ok(Self { wait: Some(wait(number, unit)?), ..Self::default() })
    }
}

/// The word with which a row such as `W 0x03 480` begins.
pub(super) fn is_write(word: &str) -> bool {
    ["w", "wr", "write"].iter().any(|it| it.eq_ignore_ascii_case(word))
}

/// `delay`, or with its unit as in `WAIT_US`.
pub(super) fn is_delay(word: &str) -> bool {
    let name = Name::new(word);
    let rest = name.without(&PAUSES);
    name.is_pause() && (rest.is_empty() || (name.unit().is_some() && rest.len() <= 12))
}

/// The mask for `5`, `[5:4]` or `7..0`. Sixteen bits are the whole register; eight could be either.
pub(super) fn bits(cell: &str) -> Option<i64> {
    let ends = cell.trim_matches(['[', ']']).split([':', '.', '-']).filter(|end| !end.is_empty());
    let ends: Vec<u32> = ends.map(|end| end.trim().parse().ok()).collect::<Option<_>>()?;
    let (low, high) = match ends[..] {
        [16] => (0, 15),
        [bit] if cell != "8" => (bit, bit),
        [one, other] => (one.min(other), one.max(other)),
        _ => return None,
    };
    (high < 16).then(|| (2 << high) - (1 << low))
}
