//! The line that names a table's columns.

use super::split::{cells, words};
use crate::script::error::quote;
use crate::script::name::{NOTATIONS, Name, Role};
use crate::script::number::{Number, Radix};

/// Headings that need no second thought, but for `reg` in them. The surest come first.
const EXACT: [&str; 12] = [
    "address", "addr", "adr", "regaddr", "offset", "", "value", "val", "data", "setting",
    "content", "contents",
];

pub(super) struct Column {
    place: usize,
    pub(super) heading: String,
    pub(super) role: Role,
    /// The base that its heading names.
    pub(super) radix: Option<Radix>,
}

pub(super) struct Header {
    separator: char,
    /// All that have a role. Of two with the same, the surer comes first.
    pub(super) columns: Vec<Column>,
    count: usize,
    /// There are just an address and a value, in this order, so a row may part them in any way.
    pub(super) is_plain: bool,
    /// A column names fields, and none says which bits they have.
    pub(super) has_unplaced_fields: bool,
}

impl Column {
    /// The heading's place among the exact ones.
    fn rank(&self) -> Option<usize> {
        let key =
            Name::new(&self.heading).without(&[&["reg", "register"][..], &NOTATIONS].concat());
        EXACT.iter().position(|exact| *exact == key)
    }
}

impl Header {
    pub(super) fn new(line: &str) -> Option<Self> {
        let separator = ['\t', ';', ',', '|'].into_iter().find(|&c| line.contains(c));
        let headings: Vec<_> = match separator {
            Some(separator) => cells(line, |c| c == separator).collect(),
            None => line.split_whitespace().filter(|word| !word.starts_with('(')).collect(),
        };
        let column = |(place, heading): (usize, &&str)| {
            let radix = radix(if separator.is_some() { heading } else { line });
            Column { place, heading: heading.to_string(), role: Name::new(heading).role(), radix }
        };
        let filled = headings.iter().enumerate().filter(|(_, heading)| !heading.is_empty());
        let mut columns: Vec<_> = filled.map(column).collect();
        if let [first, second] = &mut columns[..] {
            match (first.role, second.role) {
                (Role::Device, Role::Value) => first.role = Role::Register,
                (Role::Other, Role::Register)
                    if separator.is_some() && matches!(second.rank(), Some(0..3)) =>
                {
                    first.role = Role::Value;
                }
                _ => {}
            }
        }
        let is_plain = columns.iter().map(|it| it.role).eq([Role::Register, Role::Value]);
        // Among spaces, a title can hold such words too.
        if separator.is_none() && columns.iter().any(|column| column.role == Role::Other) {
            columns.truncate(2);
        }
        columns.retain(|column| column.role != Role::Other);
        columns.sort_by_key(|column| column.rank().unwrap_or(usize::MAX));
        let has_unplaced_fields = headings.iter().any(|it| it.eq_ignore_ascii_case("field"))
            && !columns.iter().any(|column| matches!(column.role, Role::Bits | Role::Mask));
        let separator = separator.unwrap_or(' ');
        let header =
            Self { separator, columns, count: headings.len(), is_plain, has_unplaced_fields };
        header.column(Role::Register)?;
        header.column(Role::Value).or(header.column(Role::High))?;
        Some(header)
    }

    pub(super) fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == role)
    }

    /// Whether `line` is a header with the same columns.
    pub(super) fn is_repeated_in(&self, line: &str) -> bool {
        Self::new(line).is_some_and(|other| {
            self.columns
                .iter()
                .all(|own| other.column(own.role).map(|it| it.place) == Some(own.place))
        })
    }

    pub(super) fn cells<'a>(&self, line: &'a str) -> Vec<&'a str> {
        match self.separator {
            ' ' => words(line).collect(),
            separator => cells(line, |c| c == separator).collect(),
        }
    }

    pub(super) fn cell<'a>(&self, line: &'a str, column: &Column) -> &'a str {
        let cell = self.cells(line).get(column.place).copied().unwrap_or_default();
        cell.split(" #").next().unwrap_or(cell)
    }

    /// Whether a number has spilt over the last column, as `1,000` does.
    pub(super) fn overflows(&self, line: &str) -> bool {
        let is_last = |column: &Column| column.place + 1 == self.count;
        self.columns.iter().any(is_last)
            && self.cells(line).get(self.count).is_some_and(|cell| super::is_number(cell))
    }

    /// Leaves one column for each role. A rival gives way if it holds no number, or the same
    /// numbers, or if only the other's heading is exact.
    pub(super) fn settle(&mut self, rows: &[&str]) -> Result<(), String> {
        if self.column(Role::Traffic).is_some() {
            return Err("this is an analyser's table of bytes: `mt9v decode --link i2c` makes a \
                        script of it"
                .to_owned());
        }
        let mut losers = Vec::new();
        for role in [Role::Register, Role::Value] {
            let all: Vec<_> = self.columns.iter().filter(|column| column.role == role).collect();
            let has_numbers =
                |column: &&Column| rows.iter().any(|row| super::is_number(self.cell(row, column)));
            let rivals: Vec<_> = all.iter().copied().filter(has_numbers).collect();
            let Some(&winner) = rivals.first().or(all.first()) else { continue };
            let agrees = |rival: &Column| {
                let readings = |row, column| {
                    let number = Number::new(self.cell(row, column));
                    [Radix::Hex, Radix::Decimal].map(|radix| number?.wide(radix).ok())
                };
                rows.iter().all(|row| {
                    let own = readings(row, winner);
                    readings(row, rival).iter().any(|it| it.is_some() && own.contains(it))
                        || readings(row, rival) == [None; 2]
                })
            };
            let yields = |rival: &Column| winner.rank().is_some() && rival.rank().is_none();
            if let Some(rival) = rivals.iter().skip(1).find(|it| !yields(it) && !agrees(it)) {
                let [one, other] = [winner, rival].map(|column| quote(&column.heading));
                let role = if role == Role::Value { "value" } else { "register" };
                return Err(format!("both {one} and {other} could be the {role}: remove one"));
            }
            losers.extend(all.iter().map(|it| it.place).filter(|&place| place != winner.place));
        }
        self.columns.retain(|column| !losers.contains(&column.place));
        Ok(())
    }

    /// Whether a line that begins with `;` is a row whose first cell is empty, and no comment.
    pub(super) fn takes_as_row(&self, line: &str) -> bool {
        let has_number = |column| Number::new(self.cell(line, column)).is_some();
        let needs_first = self.columns.iter().any(|column| column.place == 0);
        // A row that is commented out has one cell more.
        self.separator == ';'
            && self.columns.iter().any(has_number)
            && (!needs_first || self.cells(line).len() == self.count)
    }
}

fn radix(heading: &str) -> Option<Radix> {
    let name = Name::new(heading);
    match (name.has(&["hex", "hexadecimal"]), name.has(&["dec", "decimal"])) {
        (true, false) => Some(Radix::Hex),
        (false, true) => Some(Radix::Decimal),
        _ => None,
    }
}
