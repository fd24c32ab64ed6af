//! Accounts for the columns whose headings do not settle what they are for.

use super::header::{Column, Header};
use super::is_number;
use super::row::{READS, WRITES, bits};
use crate::Part;
use crate::script::entries::Entries;
use crate::script::error::quote;
use crate::script::name::{Name, Role};
use crate::script::number::{Number, Radix};

/// A heading with one of these tells of what a register holds before the script.
const BEFORE: [&str; 8] = ["reset", "por", "default", "current", "old", "read", "power", "prev"];
const REMARKS: [&str; 6] = ["name", "descr", "comment", "note", "min", "max"];
const COUNTS: [&str; 11] =
    ["", "no", "nr", "id", "index", "step", "line", "row", "seq", "order", "time"];

impl Header {
    /// Leaves one column for each role, and gives a doubt for each other that may matter.
    pub(super) fn settle(&mut self, rows: &[&str], sensor: Part) -> Result<Vec<String>, String> {
        if self.column(Role::Traffic).is_some() {
            return Err("this is an analyser's table of bytes: `mt9v decode --link i2c` makes a \
                        script of it"
                .to_owned());
        }
        let table: Vec<_> = rows.iter().map(|row| self.cells(row)).collect();
        let cells =
            |column: &Column| -> Vec<&str> { table.iter().map(|row| column.of(row)).collect() };
        let has_numbers = |column: &Column| cells(column).into_iter().any(is_number);
        let agree = |one: &Column, other: &Column| is_repeat(&cells(one), &cells(other));
        let has_word =
            |column: &Column, words: &[&str]| Name::new(&column.heading).has_start(words);
        let both = |one: &Column, other: &Column, role: &str| {
            let [one, other] = [one, other].map(|column| quote(&column.heading));
            format!("both {one} and {other} could be the {role}: remove one")
        };

        let register = self.column(Role::Register).map_or(0, |column| column.place);
        let mut unused = Vec::new();
        for column in std::mem::take(&mut self.others) {
            match role_of(&cells(&column), column.place < register, sensor) {
                _ if has_word(&column, &REMARKS) => {}
                Some(role) => self.columns.push(Column { role, ..column }),
                None => unused.push(column),
            }
        }
        // A rival gives way if it holds no number, or the same numbers, or if only the other's
        // heading is exact.
        for (role, word) in [(Role::Register, "register"), (Role::Value, "value")] {
            let mut all: Vec<_> = self.columns.extract_if(.., |it| it.role == role).collect();
            // Reset values do not stand in for an empty column.
            all.sort_by_key(|it| {
                !has_numbers(it) || (role == Role::Value && has_word(it, &BEFORE))
            });
            let mut all = all.into_iter();
            let Some(winner) = all.next() else { continue };
            for rival in all {
                let yields = winner.rank().is_some() && rival.rank().is_none();
                if !yields && has_numbers(&rival) && !agree(&winner, &rival) {
                    return Err(both(&winner, &rival, word));
                }
                unused.push(rival);
            }
            self.columns.push(winner);
        }

        unused.retain(|column| {
            (has_numbers(column) || (is_switch(&cells(column)) && !has_word(column, &["shadow"])))
                && !has_word(column, &BEFORE)
                && !has_word(column, &REMARKS)
                && !counts_rows(&column.heading, &cells(column))
                && !(has_numbers(column) && self.columns.iter().any(|used| agree(used, column)))
        });
        match (self.column(Role::Value), unused.first()) {
            (Some(value), Some(other)) if has_word(value, &BEFORE) => {
                Err(both(value, other, "value"))
            }
            (Some(value), None) if has_word(value, &BEFORE) => {
                let heading = quote(&value.heading);
                Ok(vec![format!(
                    "no other column has values, so those under {heading} are written"
                )])
            }
            _ => Ok((unused.iter().map(|column| quote(&column.heading)))
                .map(|heading| format!("the cells under {heading} are not used"))
                .collect()),
        }
    }
}

/// The role that a column's cells show, whatever its heading.
fn role_of(cells: &[&str], is_in_front: bool, sensor: Part) -> Option<Role> {
    let keys = || cells.iter().map(|cell| cell.to_lowercase());
    let is_read = |key: String| READS.contains(&key.as_str());
    let is_range = |cell: &&str| cell.contains(['[', ':']) && bits(cell).is_some();
    let first = Number::new(cells.first()?).filter(|number| number.shows_hex());
    let address = first.and_then(|number| number.word(Radix::Hex).ok());
    if keys().any(is_read) && keys().all(|key| WRITES.contains(&key.as_str()) || is_read(key)) {
        Some(Role::Access)
    } else if cells.iter().any(is_range)
        && cells.iter().all(|it| it.is_empty() || bits(it).is_some())
    {
        Some(Role::Bits)
    } else {
        let is_device = address.is_some_and(|it| Entries::new(sensor).is_sensor(it.into()));
        (is_in_front && is_device).then_some(Role::Device)
    }
}

/// Whether the cells say yes and no, as those that turn rows on and off do.
fn is_switch(cells: &[&str]) -> bool {
    let count =
        |words: &[&str]| cells.iter().filter(|it| words.contains(&&*it.to_lowercase())).count();
    let (on, off) = (count(&["y", "yes", "true", "on"]), count(&["n", "no", "false", "off"]));
    on > 0 && off > 0 && on + off == cells.len()
}

/// Whether each number in `other` is that in `own`, in some base.
fn is_repeat(own: &[&str], other: &[&str]) -> bool {
    let readings =
        |cell: &str| [Radix::Hex, Radix::Decimal].map(|it| Number::new(cell)?.wide(it).ok());
    own.iter().zip(other).all(|(own, other)| {
        let (own, other) = (readings(own), readings(other));
        other == [None; 2] || other.iter().any(|it| it.is_some() && own.contains(it))
    })
}

/// Under a heading that says so, the count may have gaps.
fn counts_rows(heading: &str, cells: &[&str]) -> bool {
    let name = Name::new(heading).without(&[]);
    let numbers: Vec<_> = cells.iter().map(|cell| cell.parse::<usize>().ok()).collect();
    let is_named = COUNTS.contains(&name.as_str());
    (is_named && numbers.iter().flatten().is_sorted() && numbers.iter().any(Option::is_some))
        || (0..2).any(|first| (first..).zip(&numbers).all(|(count, it)| *it == Some(count)))
}
