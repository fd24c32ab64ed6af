//! What a loop's count is made of: variables, pointers into tables, and the sizes of tables.

use std::collections::HashMap;

use super::Run;
use crate::script::source::constants::Meaning;
use crate::script::source::expression::MAX_LENGTH;
use crate::script::source::outline::Table;
use crate::script::source::table::rows;
use crate::script::source::tokens::{Node, find, items, levels, statements};
use crate::script::source::type_bits;

/// What a variable holds at this point of a function.
#[derive(Clone, Copy, Default)]
pub(super) struct Variable<'f, 'a> {
    /// The table that it points into.
    pub(super) table: Option<&'f Table<'a>>,
    /// Its value, or its place in the table.
    pub(super) number: Option<i64>,
}

pub(super) type Variables<'f, 'a> = HashMap<&'a str, Variable<'f, 'a>>;

impl<'f, 'a> Run<'f, 'a> {
    fn table_named(&self, name: &str, now: &Variables<'f, 'a>) -> Option<&'f Table<'a>> {
        self.file.table_named(name).or_else(|| now.get(name)?.table)
    }

    /// What a variable holds once it is given `value`.
    pub(super) fn variable(&self, value: &[Node<'a>]) -> Variable<'f, 'a> {
        let is_size = find(value, &["sizeof", "size", "?", "if"]).is_some();
        let is_member = find(value, &["["]).is_some() && find(value, &["&"]).is_none();
        let table = value.iter().find_map(|node| self.table_named(node.text, &self.variables));
        let table = table.filter(|_| !is_size && !is_member);
        Variable { table, number: self.count(value, &self.variables) }
    }

    /// Forgets what `nodes` change, and learns what they assign if they surely run.
    pub(super) fn note(&mut self, nodes: &[Node<'a>], is_sure: bool) {
        let assigned = items(nodes).into_iter().filter(|_| is_sure).filter_map(|item| {
            let (left, value) = item.split_at(find(item, &["="])?);
            let name = left.last().filter(|_| find(left, &[".", "->"]).is_none())?;
            Some((name.text, self.variable(&value[1..])))
        });
        let assigned: Vec<_> = assigned.collect();
        for nodes in levels(nodes) {
            for (at, node) in nodes.iter().enumerate() {
                let is_stepped = at > 0 && matches!(nodes[at - 1].text, "++" | "--");
                if is_stepped || self.file.constants.is_changed(&nodes[at + 1..]) {
                    self.variables.remove(node.text);
                }
            }
        }
        self.variables.extend(assigned);
    }

    /// A number in which a table stands for its first place. A structure's size is not known, so
    /// it must cancel out.
    pub(super) fn count(&self, nodes: &[Node<'a>], now: &Variables<'f, 'a>) -> Option<i64> {
        let [one, other] = [1 << 10, 1 << 11].map(|size| {
            let mut text = String::new();
            self.spell(nodes, now, size, &mut text, &mut { MAX_LENGTH })?;
            crate::script::source::sum(&text)
        });
        one.filter(|_| one == other)
    }

    /// Writes an expression out with numbers for its names, in at most `budget` tokens.
    fn spell(
        &self,
        mut nodes: &[Node<'a>],
        now: &Variables<'f, 'a>,
        structure: usize,
        text: &mut String,
        budget: &mut usize,
    ) -> Option<()> {
        let table = |node: &Node| self.table_named(node.text, now);
        let length =
            |table: &Table| rows(&table.rows).map_or(items(&table.rows).len(), |it| it.len());
        let element = |table: &Table| {
            let members = rows(&table.rows).and_then(|rows| rows.first().map(Vec::len));
            type_bits(&table.kind)
                .map_or(structure, |bits| bits as usize / 8 * members.unwrap_or(1))
        };
        let size = |of: &[Node]| match (of, of.iter().find_map(table)) {
            ([_], Some(table)) => length(table) * element(table),
            (_, Some(table)) => element(table),
            _ => type_bits(of).map_or(structure, |bits| bits as usize / 8),
        };
        let measure = |name: &Node, table| match name.text {
            "begin" | "cbegin" | "data" => 0,
            _ => length(table),
        };
        while let [first, rest @ ..] = nodes {
            *budget = budget.checked_sub(1)?;
            let meaning = self.file.constants.names.get(first.text);
            let mut group = |nodes: &[Node<'a>]| {
                text.push('(');
                self.spell(nodes, now, structure, text, budget).map(|()| ")".to_owned())
            };
            let (word, taken) = match (first.text, rest) {
                ("++" | "--", _) => (String::new(), 0),
                ("self" | "std", [_, ..]) => (String::new(), 1),
                ("sizeof", [of, ..]) if of.text == "(" => (size(&of.inner).to_string(), 1),
                ("sizeof", _) => {
                    let end = find(rest, &["/", "-"]).unwrap_or(rest.len());
                    (size(&rest[..end]).to_string(), end)
                }
                ("&", [name, index, ..]) if table(name).is_some() && index.text == "[" => {
                    let plus = Node::new(first.line, "+", &[]);
                    (group(&[name.clone(), plus, Node::new(first.line, "(", &index.inner)])?, 2)
                }
                ("(", _) if first.inner.last().is_some_and(|it| it.text == "*") => {
                    (String::new(), 0)
                }
                ("(", _) => (group(&first.inner)?, 0),
                (_, [Node { text: ".", .. }, name, Node { text: "(", .. }, ..]) => {
                    (measure(name, table(first)?).to_string(), 3)
                }
                // As `ARRAY_SIZE(table)` or `len(self.table)`.
                (_, [list @ Node { text: "(", .. }, ..])
                    if first.is_name() && list.inner.last().and_then(table).is_some() =>
                {
                    (measure(first, list.inner.last().and_then(table)?).to_string(), 1)
                }
                (name, _) if now.contains_key(name) => (format!("({})", now[name].number?), 0),
                _ if table(first).is_some() => ("0".to_owned(), 0),
                _ if first.is_group() => return None,
                (name, _) => match meaning {
                    Some(Meaning::Text(body)) => (group(body)?, 0),
                    _ => {
                        let number = self.file.constants.number(&nodes[..1]);
                        (number.map_or(name.to_owned(), |it| format!("({it})")), 0)
                    }
                },
            };
            text.extend([&word, " "]);
            nodes = &rest[taken..];
        }
        Some(())
    }
}

/// By how much one pass of a loop changes each counter. A change under a condition counts only if
/// there is no other.
pub(super) fn steps<'a>(
    head: &[&[Node<'a>]],
    body: &[Node<'a>],
    number: impl Fn(&[Node<'a>]) -> Option<i64>,
) -> Option<Vec<(&'a str, i64)>> {
    let change = |nodes: &[Node<'a>]| {
        let amount = |rest: &[Node<'a>], sign: &Node| {
            let end = find(rest, &[",", ";"]).unwrap_or(rest.len());
            let amount = if matches!(sign.text, "++" | "--") { 1 } else { number(&rest[..end])? };
            amount.checked_mul(if sign.text.starts_with('-') { -1 } else { 1 })
        };
        let (name, sign, rest) = match nodes {
            [sign @ Node { text: "++" | "--", .. }, name, ..] => (name, sign, &[][..]),
            [name, sign @ Node { text: "++" | "--" | "+=" | "-=", .. }, rest @ ..] => {
                (name, sign, rest)
            }
            [
                name,
                Node { text: "=", .. },
                same,
                sign @ Node { text: "+" | "-", .. },
                rest @ ..,
            ] if name.text == same.text => (name, sign, rest),
            _ => return None,
        };
        Some((name.text, amount(rest, sign).filter(|_| name.is_name())?))
    };
    let changes = |nodes: &[Node<'a>]| -> Vec<_> {
        let tails = levels(nodes).flat_map(|nodes| (0..nodes.len()).map(move |at| &nodes[at..]));
        tails.filter_map(change).collect()
    };
    let inner = body.first().filter(|it| it.is_block()).map_or(body, |block| &*block.inner);
    let is_sure =
        |nodes: &&[Node]| find(nodes, &["if", "else", "switch", "for", "while"]) != Some(0);
    let mut sums = HashMap::<_, i64>::new();
    let sure = head.iter().copied().chain(statements(inner).filter(is_sure));
    for (name, step) in sure.flat_map(changes) {
        let sum = sums.entry(name).or_default();
        *sum = sum.checked_add(step)?;
    }
    for (name, step) in changes(body) {
        sums.entry(name).or_insert(step);
    }
    Some(sums.into_iter().collect())
}
