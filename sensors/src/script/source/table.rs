//! Tables of registers: rows in brackets, dictionaries, and flat arrays.

use super::marks::Mark;
use super::outline::{Function, Member, Table, lines};
use super::row::{Row, labelled};
use super::tokens::{Node, find, items, levels, walk};
use super::{File, type_bits};
use crate::program::Action;
use crate::script::entries::{Entries, wait};
use crate::script::error::{Fault, Parsed, quote};
use crate::script::name::Name;

/// An array with such a name holds something else, unless its name speaks of registers too.
const OTHER_DATA: [&str; 14] = [
    "size",
    "resolution",
    "gamma",
    "pin",
    "matrix",
    "font",
    "buf",
    "point",
    "coef",
    "curve",
    "palette",
    "format",
    "fmt",
    "coord",
];

/// How many rows a loop must take.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) rows: usize,
    /// Those before the end mark.
    pub(super) sent: usize,
    /// The array's elements in a row: 1, unless it is flat.
    pub(super) stride: usize,
}

/// The rows of a list. `None` if it is flat.
pub(super) fn rows<'n, 'a>(list: &'n [Node<'a>]) -> Option<Vec<Row<'n, 'a>>> {
    let members = |item: &'n [Node<'a>]| match (item, find(item, &[":", "?"])) {
        (_, Some(at)) if item[at].text == ":" => Some(vec![&item[..at], &item[at + 1..]]),
        ([row], _) if row.text != "(" && row.is_group() => Some(items(&row.inner)),
        ([row], _) if find(&row.inner, &[","]).is_some() => Some(items(&row.inner)),
        ([index, equals, row], _) if (index.text, equals.text) == ("[", "=") => {
            Some(if row.text == "{" { items(&row.inner) } else { vec![&index.inner, &item[2..]] })
        }
        _ => None,
    };
    let all = items(list);
    // `std::array` takes one more pair of braces, and pasted rows may bring theirs along.
    if let [[only]] = all[..]
        && only.inner.first().is_some_and(|first| first.text == only.text)
    {
        return rows(&only.inner);
    }
    all.iter()
        .any(|item| members(item).is_some())
        .then(|| all.into_iter().map(|item| members(item).unwrap_or_else(|| vec![item])).collect())
}

impl<'a> File<'a> {
    /// Whether it is meant as a table of registers, even if one with a mistake.
    pub(super) fn is_register_table(&self, table: &Table<'a>) -> bool {
        let Ok(rows) = self.rows_of(table) else {
            // Rows that a macro makes, as in `REG(0x03, 480)`.
            return matches!(&table.rows[..], [_, list, ..] if list.inner.first().is_some_and(Node::is_hex) && items(&list.inner).len() == 2);
        };
        let first = rows.iter().find(|row| row.len() > 1).map_or(&[][..], |row| labelled(row[0]).1);
        let is_pair = rows.iter().any(|row| row.len() == 2) && !first.iter().any(Node::is_string);
        let reads = || self.table(table, &mut Entries::new(self.sensor)).is_ok();
        is_pair || first.iter().any(Node::is_hex) || (!rows.is_empty() && reads())
    }

    /// The rows, unless it holds some other data.
    fn rows_of<'n>(&self, table: &'n Table<'a>) -> Parsed<Vec<Row<'n, 'a>>> {
        let refusal = |why| {
            Fault::at(table.line, format!("{} is no table of registers: {why}", quote(table.name)))
        };
        let name = Name::new(table.name);
        let is_named = name.has_start(&["reg", "init", "setup", "conf", "cfg", "setting"]);
        let nested = rows(&table.rows);
        let is_flat = nested.is_none();
        let rows = nested
            .or_else(|| self.flat_rows(table))
            .ok_or_else(|| refusal("write each address and value in braces, as in {0x03, 480}"))?;

        let addresses = || rows.iter().flat_map(|row| row.first());
        let is_decimal =
            |nodes: &&[Node]| matches!(nodes, [only] if only.text.parse::<u64>().is_ok());
        let strangers = |members: &mut dyn Iterator<Item = &&[Node<'a>]>| {
            let numbers = members.filter_map(|nodes| self.constants.number(nodes).ok());
            numbers.filter(|&address| !self.is_described(address)).count()
        };
        // The code that uses a table may take the value first.
        let is_used = |it: &Function| walk(&it.body).any(|node| node.text == table.name);
        let is_strange = 2 * strangers(&mut addresses()) > rows.len()
            && (2 * strangers(&mut rows.iter().flat_map(|row| row.last())) > rows.len()
                || !self.outline.functions.iter().any(is_used));
        let is_bare = addresses().all(is_decimal) && self.members_of(table).is_none();
        let is_other = name.has_start(&OTHER_DATA) && (is_flat || is_bare);
        let is_unlikely = (is_flat || is_bare) && is_strange && !table.name.is_empty();
        match (is_other || is_unlikely) && (is_flat || !is_named) {
            true => Err(refusal("neither its name nor its addresses are like one's")),
            false => Ok(rows),
        }
    }

    /// A flat array has a row a line, or else pairs; but bytes in one line are a buffer, and rising
    /// numbers a curve.
    fn flat_rows<'n>(&self, table: &'n Table<'a>) -> Option<Vec<Row<'n, 'a>>> {
        let all = items(&table.rows);
        let line = |item: &[Node]| item.first().map(|first| first.line);
        let by_line: Vec<_> = all.chunk_by(|a, b| line(a) == line(b)).map(<[_]>::to_vec).collect();
        let numbers: Vec<_> = all.iter().map(|item| self.constants.number(item).ok()).collect();
        let is_halves = numbers.get(2) == Some(&self.sensor.bytewise_register().map(i64::from));
        let is_known = |at: usize| numbers[at].is_some() || all[at].iter().all(Node::is_name);
        if all.len() < 2 || !is_known(0) || numbers.iter().all(Option::is_none) {
            None
        } else if by_line.len() > 1 && matches!(by_line[0].len(), 2 | 3) {
            Some(by_line)
        } else {
            let is_curve = all.len() > 2 && numbers.is_sorted() && numbers[0].is_some();
            let is_marked = all[0].iter().any(|node| node.is_hex() || node.is_name());
            let is_wide = numbers.iter().flatten().any(|&number| number > 0xFF);
            let has_words = is_wide || (is_marked && type_bits(&table.kind) == Some(16));
            (!is_curve && (is_halves || has_words))
                .then(|| all.chunks(2).map(<[_]>::to_vec).collect())
        }
    }

    fn is_described(&self, address: i64) -> bool {
        let register = u16::try_from(address).ok().and_then(|at| self.sensor.register(at));
        let is_wide = self.sensor.register_address_bytes() == 2 && address > 0xFF;
        is_wide || register.is_some_and(|it| !it.fields.is_empty() && !it.is_read_only())
    }

    fn members_of(&self, table: &Table<'a>) -> Option<&[Member<'a>]> {
        let names = table.kind.iter().map(|node| node.text).chain([table.name]);
        names.filter_map(|name| self.outline.structures.get(name)).next().map(Vec::as_slice)
    }

    /// Whether the code passes a row's second member before its first.
    pub(super) fn is_used_backwards(&self, table: &Table<'a>) -> bool {
        let index = |item: &[Node<'a>]| match item {
            [name, _, last] if name.text == table.name => self.constants.number(&last.inner).ok(),
            _ => None,
        };
        let mut lists = self.outline.functions.iter().flat_map(|it| levels(&it.body)).map(items);
        lists.any(|list| list.into_iter().filter_map(index).eq([1, 0]))
    }

    pub(super) fn table(&self, table: &Table<'a>, entries: &mut Entries) -> Parsed<Shape> {
        self.check_conditions(lines(&table.rows), None)?;
        let is_flat = rows(&table.rows).is_none();
        let mut rows = self.rows_of(table)?;
        let (all, stride) = (rows.len(), rows.first().filter(|_| is_flat).map_or(1, Vec::len));
        let is_backwards = self.is_used_backwards(table);
        if is_backwards {
            rows.iter_mut().for_each(|row| row.reverse());
        }
        let first = |row: &Row<'_, 'a>| self.constants.number(labelled(row.first()?).1).ok();
        let mark = |row: &Row<'_, 'a>| match first(row)? {
            0xFFFF => self.marks.of(0xFFFF).or(Some(Mark::Unknown)),
            address => self.marks.of(address),
        };
        rows.pop_if(|last| self.is_end_mark(last) || mark(last) == Some(Mark::End));
        let mut firsts = rows.iter().filter(|row| row.len() > 2).map(first);
        let device = firsts.next().flatten().filter(|&address| entries.is_sensor(address));
        let has_device = device.is_some() && firsts.all(|first| first == device);
        let (mut line, first_step) = (table.line, entries.found.steps.len());
        for row in &rows {
            line = row.iter().copied().flatten().next().map_or(line, |first| first.line);
            self.constants.doubt.take();
            let is_named_wait =
                row.iter().take(1).any(|it| walk(it).any(|it| Name::new(it.text).is_pause()));
            for (at, member) in row.iter().enumerate() {
                let (label, value) = labelled(member);
                let bits =
                    self.bits_of(table, label, if is_backwards { row.len() - 1 - at } else { at });
                self.constants.check_width(value, bits).map_err(|cause| Fault::at(line, cause))?;
            }
            let done = match (mark(row), &row[..]) {
                (Some(Mark::Wait(unit)), &[_, count]) => (self.constants.number(labelled(count).1))
                    .and_then(|count| entries.push(line, wait(count as f64, unit)?)),
                (Some(_), _) if !is_named_wait => {
                    Err("this address is a mark to the code that sends \
                    the table: for a wait, write DELAY_MS in its place"
                        .to_owned())
                }
                _ => self.row(line, row, self.members_of(table), has_device, entries),
            };
            done.map_err(|cause| Fault::at(line, cause))?;
            entries.found.doubts.extend(self.constants.doubt.take());
        }
        for step in &mut entries.found.steps[first_step..] {
            if let (Action::Write { values, .. }, true) = (&mut step.action, self.marks.swaps_bytes)
            {
                values[0] = values[0].swap_bytes();
            }
        }
        Ok(Shape { rows: all, sent: rows.len(), stride })
    }

    /// The size that the table's type gives a row's member, which has a label or else a place.
    fn bits_of(&self, table: &Table<'a>, label: Option<&str>, at: usize) -> Option<u32> {
        let types = table.kind.iter().filter_map(|it| type_bits(std::slice::from_ref(it)));
        match (self.members_of(table), label, &types.collect::<Vec<_>>()[..]) {
            (Some(members), Some(label), _) => members.iter().find(|it| it.name == label)?.bits,
            (Some(members), None, _) => members.get(at)?.bits,
            // As in `std::pair<uint8_t, uint16_t>`.
            (None, _, both @ [_, _]) => both.get(at).copied(),
            (None, _, &[bits]) => {
                find(&table.kind, &["pair", "map", "tuple"]).is_none().then_some(bits)
            }
            _ => None,
        }
    }

    /// Drivers end a table with a row that they never send.
    fn is_end_mark(&self, row: &Row<'_, 'a>) -> bool {
        let values = row.iter().map(|member| labelled(member).1);
        let numbers: Vec<_> = values.clone().map(|it| self.constants.number(it).ok()).collect();
        let is_filler = |number: &Option<i64>| matches!(number, Some(0 | 0xFF | 0xFFFF | -1));
        let is_named = |name: &Node| Name::new(name.text).has(&["end", "term", "eof", "null"]);
        match (&numbers[..], values.flatten().next()) {
            ([Some(0), rest @ ..], _) => rest.iter().all(|number| *number == Some(0)),
            ([Some(_), ..] | [], _) => numbers.iter().all(is_filler),
            (_, first) => first.is_some_and(is_named),
        }
    }
}
