//! The line that names a table's columns.

use super::split::{cells, words};
use crate::script::name::{NOTATIONS, Name, Role};
use crate::script::number::{Number, Radix};

/// Headings that need no second thought, but for `reg` in them. The surest come first.
const EXACT: [&str; 12] = [
    "address", "addr", "adr", "regaddr", "offset", "", "value", "val", "data", "setting",
    "content", "contents",
];

pub(super) struct Column {
    pub(super) place: usize,
    pub(super) heading: String,
    pub(super) role: Role,
    /// The base that its heading names.
    pub(super) radix: Option<Radix>,
}

pub(super) struct Header {
    separator: char,
    /// All that have a role. Of two with the same, the surer comes first.
    pub(super) columns: Vec<Column>,
    /// Those whose headings give them none.
    pub(super) others: Vec<Column>,
    count: usize,
    /// There are just an address and a value, in this order, so a row may part them in any way.
    pub(super) is_plain: bool,
    /// A column names fields, and none says which bits they have.
    pub(super) has_unplaced_fields: bool,
}

impl Column {
    /// Its cell in a row, without a remark.
    pub(super) fn of<'a>(&self, row: &[&'a str]) -> &'a str {
        row.get(self.place).and_then(|cell| cell.split(" #").next()).unwrap_or_default()
    }

    /// The heading's place among the exact ones.
    pub(super) fn rank(&self) -> Option<usize> {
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
        let others = columns.extract_if(.., |column| column.role == Role::Other).collect();
        let half = |lines: &str| {
            columns.iter().position(|it| it.role == Role::Value && it.heading.contains(lines))
        };
        if let (Some(high), Some(low)) = (half("15:8"), half("7:0")) {
            (columns[high].role, columns[low].role) = (Role::High, Role::Low);
        }
        columns.sort_by_key(|column| column.rank().unwrap_or(usize::MAX));
        let has_unplaced_fields = headings.iter().any(|it| it.eq_ignore_ascii_case("field"))
            && !columns.iter().any(|column| matches!(column.role, Role::Bits | Role::Mask));
        let separator = separator.unwrap_or(' ');
        let header = Self {
            separator,
            columns,
            others,
            count: headings.len(),
            is_plain,
            has_unplaced_fields,
        };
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
        column.of(&self.cells(line))
    }

    /// Whether a number has spilt over the last column, as `1,000` does.
    pub(super) fn overflows(&self, line: &str) -> bool {
        let is_last = |column: &Column| column.place + 1 == self.count;
        self.columns.iter().any(is_last)
            && self.cells(line).get(self.count).is_some_and(|cell| super::is_number(cell))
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
