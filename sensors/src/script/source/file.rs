//! Which functions and tables have to do with the sensor, and which of them is the script.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::call::{Call, is_read};
use super::constants::Constants;
use super::marks::Marks;
use super::outline::{Function, Outline, Table};
use super::run::Run;
use super::tokens::{Node, find, levels, statements, walk};
use crate::Part;
use crate::script::entries::Entries;
use crate::script::error::{Fault, Parsed, quote};
use crate::script::{Form, Found, sections};

const MAX_DECLARATIONS: usize = 2000;

pub(super) struct File<'a> {
    pub(super) sensor: Part,
    pub(super) constants: Constants<'a>,
    pub(super) outline: Outline<'a>,
    /// The lines under a preprocessor's conditions that cannot be known.
    pub(super) unknown: Vec<Range<usize>>,
    /// The place of each table of registers in the outline.
    pub(super) tables: HashMap<&'a str, usize>,
    /// The functions that come to a write of their own, or to a table.
    pub(super) reaching: HashSet<&'a str>,
    pub(super) marks: Marks,
}

impl<'a> File<'a> {
    pub(super) fn read(mut self, wanted: Option<&str>) -> Parsed<(Form, Found)> {
        if self.outline.functions.len() + self.outline.tables.len() > MAX_DECLARATIONS {
            let cause =
                format!("the file passes the limit of {MAX_DECLARATIONS} functions and tables");
            return Err(Fault::whole(cause));
        }
        let tables = self.outline.tables.iter().enumerate();
        let tables = tables.filter(|(_, table)| self.is_register_table(table));
        self.tables = tables.map(|(index, table)| (table.name, index)).collect();
        self.marks = self.find_marks();
        let loads = |body: &[Node<'a>]| {
            let sends = |call: Call<'_, 'a>| {
                self.is_write(&call) || (call.may_send() && !self.tables_in(call.list).is_empty())
            };
            !self.tables_in(body).is_empty() && Call::all(body).any(sends)
        };
        let writing = self.callers(|body| self.first_write(body).is_some() || loads(body));
        self.reaching = self.callers(|body| !self.tables_in(body).is_empty());
        self.reaching.extend(&writing);

        let (form, mut found) = self.run(&writing, wanted).or_else(|fault| {
            let is_open = fault.is_unsure && wanted.is_none();
            let Some(table) = self.lone_table().filter(|_| is_open) else { return Err(fault) };
            let (form, mut found) = self.run(&writing, Some(table.name))?;
            let text = "how the code sends its table cannot be followed, so the table is sent \
                        once and whole, without the delays around it";
            found.doubts.push(Fault::at(fault.line.unwrap_or(table.line), text));
            Ok((form, found))
        })?;
        found.doubts.append(&mut self.marks.doubts);
        Ok((form, found))
    }

    /// The table of a C file that has no other, and no write outside it.
    fn lone_table(&self) -> Option<&Table<'a>> {
        let is_alone = self.constants.dialect == super::Dialect::C
            && self.tables.len() == 1
            && self.outline.functions.iter().all(|it| self.first_write(&it.body).is_none());
        self.table_named(self.tables.keys().next()?).filter(|_| is_alone)
    }

    /// Gives the steps of the chosen function or table.
    fn run(&self, writing: &HashSet<&'a str>, wanted: Option<&str>) -> Parsed<(Form, Found)> {
        let name = self.choose(writing, wanted)?;
        self.check_single(name)?;
        let mut entries = Entries::new(self.sensor);
        let function = self.function(name).filter(|_| wanted.is_some() || writing.contains(name));
        let table = self.outline.tables.iter().find(|table| table.name == name);
        let mut form = Form::Source;
        match (function, table) {
            (Some(function), _) => Run::new(self, &mut entries).function(function, &Vec::new())?,
            (None, Some(table)) => {
                self.table(table, &mut entries)?;
                form =
                    if self.constants.dialect == super::Dialect::C { Form::CTable } else { form };
            }
            (None, None) => {}
        }
        let section = (!name.is_empty()).then(|| name.to_owned());
        Ok((form, Found { section, ..entries.found }))
    }

    /// The wanted function or table, or else the only one that no other uses.
    fn choose(&self, writing: &HashSet<&'a str>, wanted: Option<&str>) -> Parsed<&'a str> {
        let Outline { functions, tables, .. } = &self.outline;
        let functions = |names: &'_ HashSet<&'a str>| -> Vec<&Function<'a>> {
            functions.iter().filter(|it| names.contains(it.name) && !it.body.is_empty()).collect()
        };
        let listed =
            tables.iter().map(|table| table.name).filter(|it| self.tables.contains_key(it));
        let mut names: Vec<_> = listed.clone().collect();
        names.extend(functions(&self.reaching).iter().map(|it| it.name));
        names.retain(|name| !name.is_empty());
        if let Some(wanted) = wanted {
            let mut all = names.iter().copied().chain(tables.iter().map(|table| table.name));
            let exact = all.clone().find(|name| *name == wanted);
            let named =
                exact.or_else(|| all.find(|name| sections::key(name) == sections::key(wanted)));
            return named.ok_or_else(|| sections::missing(wanted, &names));
        }

        let (mut used, mut waiting) = (HashSet::new(), functions(writing));
        while let Some(function) = waiting.pop() {
            used.extend(self.tables_in(&function.body).iter().map(|table| table.name));
            let called = Call::all(&function.body).filter(|call| self.reaching.contains(call.name));
            let new = called.filter(|call| call.name != function.name && used.insert(call.name));
            waiting.extend(new.filter_map(|call| self.function(call.name)));
        }
        let mut roots: Vec<_> = listed.map(|name| (name, None)).collect();
        roots.extend(functions(writing).iter().map(|it| (it.name, self.first_write(&it.body))));
        roots.retain(|(name, _)| !used.contains(name));
        match (&roots[..], tables.first()) {
            ([(only, _)], _) => Ok(only),
            // It says itself why it is none.
            ([], Some(table))
                if writing.is_empty()
                    && self.table(table, &mut Entries::new(self.sensor)).is_err() =>
            {
                Ok(table.name)
            }
            ([], _) => Err(Fault::whole(
                "it sets no register: it has no table of registers, and no call that writes a \
                 constant one",
            )),
            _ => {
                let mut fault = Fault { is_unsure: true, ..sections::undecided(&names) };
                fault.line = roots.iter().rev().find_map(|&(_, line)| line);
                if fault.line.is_some() {
                    fault
                        .cause
                        .insert_str(0, "this write stands apart from others, in no known order: ");
                }
                Err(fault)
            }
        }
    }

    /// The functions whose bodies pass `test`, and all that call them.
    fn callers(&self, test: impl Fn(&[Node<'a>]) -> bool) -> HashSet<&'a str> {
        let (mut callers, mut waiting) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for function in &self.outline.functions {
            // One that is given a register is a helper, whatever it sends to reach that.
            let is_reader = is_read(function.name) && !function.parameters.is_empty();
            if !is_reader && !self.is_writer(function) {
                waiting.extend(test(&function.body).then_some(function.name));
                for call in Call::all(&function.body) {
                    callers.entry(call.name).or_default().push(function.name);
                }
            }
        }
        let mut found = HashSet::new();
        while let Some(name) = waiting.pop() {
            found.insert(name);
            waiting.extend(callers.remove(name).unwrap_or_default());
        }
        found
    }

    /// The line of the first thing in `body` that looks like a write.
    fn first_write(&self, body: &[Node<'a>]) -> Option<usize> {
        let calls = Call::all(body).filter(|call| {
            let has_command = || walk(call.list).any(|it| super::shell::has_command(it.text));
            self.is_write_site(call)
                || (self.has_two_numbers(call) && self.is_write(call))
                || has_command()
        });
        let blocks = walk(body).filter(|node| node.is_block()).map(|block| &*block.inner);
        let others = [body].into_iter().chain(blocks).flat_map(statements).filter_map(|nodes| {
            let is_loop = matches!(nodes, [_, head, body] if self.unrolled(&head.inner).is_some()
                && Call::all(&body.inner).any(|call| self.is_write(&call)));
            is_loop.then(|| nodes[0].line).or_else(|| self.stray_write(nodes))
        });
        calls.map(|call| call.line).chain(others).min()
    }

    /// The line of a statement that is no call, but changes a table or looks like a write.
    pub(super) fn stray_write(&self, nodes: &[Node<'a>]) -> Option<usize> {
        let changes = [
            "append",
            "extend",
            "insert",
            "update",
            "pop",
            "remove",
            "push_back",
            "reverse",
            "sort",
            "clear",
            "erase",
        ];
        let changes_table = |at: usize| {
            let (table, rest) = (self.tables.get(nodes[at].text), &nodes[at + 1..]);
            table.is_some_and(|&index| self.outline.tables[index].line != nodes[at].line)
                && (self.constants.is_changed(rest)
                    || nodes[0].text == "del"
                    || find(rest, &changes) == Some(1))
        };
        if let Some(at) = (0..nodes.len()).find(|&at| changes_table(at)) {
            return Some(nodes[at].line);
        }
        let is_declaration = nodes.len() > 1 && nodes[0].is_name() && nodes[1].is_name();
        let has_call = (0..nodes.len()).any(|at| Call::at(nodes, at).is_some());
        let is_code = has_call
            || find(nodes, &super::run::CONTROL).is_some()
            || find(nodes, &["case", "enum"]).is_some();
        let suspect = match find(nodes, &["=", "|=", "&=", "^=", "+=", "-="]) {
            _ if is_code => None,
            // As in `registers[0x03] = 480`.
            Some(at) => nodes[..at]
                .last()
                .filter(|it| it.text == "[" && !is_declaration)
                .map(|it| &*it.inner),
            None if nodes.iter().any(Node::is_block) => None,
            None => {
                levels(nodes).find(|it| find(it, &[","]).is_some() && it.iter().any(Node::is_hex))
            }
        };
        suspect?.iter().find(|node| node.is_hex()).map(|node| node.line)
    }

    /// The names and the list of a loop's head such as `register, value in table`.
    pub(super) fn unrolled<'n>(
        &'n self,
        head: &'n [Node<'a>],
    ) -> Option<(Vec<&'a str>, &'n [Node<'a>])> {
        let at = find(head, &["in"])?;
        let names: Vec<_> = walk(&head[..at]).filter(|it| it.is_name()).map(|it| it.text).collect();
        let words = head[at + 1..].iter().filter(|it| !["self", ".", "items"].contains(&it.text));
        let list = match words
            .filter(|it| it.text != "(" || !it.inner.is_empty())
            .collect::<Vec<_>>()[..]
        {
            [list] if list.is_group() => &list.inner[..],
            [name] if self.check_single(name.text).is_ok() => &self.table_named(name.text)?.rows,
            _ => return None,
        };
        (names.len() > 1 && super::table::rows(list).is_some()).then_some((names, list))
    }

    pub(super) fn table_named(&self, name: &str) -> Option<&Table<'a>> {
        self.tables.get(name).map(|&index| &self.outline.tables[index])
    }

    /// The tables of registers that `nodes` use.
    pub(super) fn tables_in(&self, nodes: &[Node<'a>]) -> Vec<&Table<'a>> {
        let index = |node: &Node| {
            self.tables.get(node.text).filter(|&&at| {
                self.outline.tables[at].line != node.line
                    || walk(nodes).filter(|it| it.text == node.text).nth(1).is_some()
            })
        };
        let mut found: Vec<_> = walk(nodes).filter_map(index).collect();
        found.sort();
        found.dedup();
        found.into_iter().map(|&index| &self.outline.tables[index]).collect()
    }

    /// Its definition, or else its prototype.
    pub(super) fn function(&self, name: &str) -> Option<&Function<'a>> {
        self.outline.functions.iter().filter(|it| it.name == name).max_by_key(|it| it.body.len())
    }

    pub(super) fn is_write(&self, call: &Call<'_, 'a>) -> bool {
        let is_text = walk(call.list).any(Node::is_string)
            && !call.is_for_the_sensor()
            && !self.is_write_site(call);
        match self.function(call.name) {
            _ if call.is_elsewhere() || is_text || call.list.is_empty() => false,
            Some(function) if !function.body.is_empty() && self.is_writer(function) => true,
            _ => call.is_named_write(),
        }
    }

    pub(super) fn only_waits(&self, function: &Function<'a>) -> bool {
        let calls = || Call::all(&function.body);
        calls().any(|call| call.is_pause())
            && !calls().any(|call| call.is_named_write())
            && !is_read(function.name)
            && !self.is_writer(function)
    }

    /// Refuses a name that two functions or two tables have.
    pub(super) fn check_single(&self, name: &str) -> Parsed<()> {
        let functions =
            self.outline.functions.iter().filter(|it| it.name == name && it.body.len() > 1);
        let tables = self.outline.tables.iter().filter(|table| table.name == name);
        let is_loose = name.is_empty() && !self.reaching.contains(name);
        let mut lines =
            functions.filter(|_| !is_loose).map(|it| it.line).chain(tables.map(|it| it.line));
        match (lines.next(), lines.next()) {
            (Some(first), Some(second)) => {
                Err(Fault::at(second, format!("{} is also on line {first}: keep one", quote(name))))
            }
            _ => Ok(()),
        }
    }

    /// Refuses an unknown condition that begins within `lines`, and holds for `line` or for any.
    pub(super) fn check_conditions(&self, lines: Range<usize>, line: Option<usize>) -> Parsed<()> {
        super::check_conditions(&self.unknown, |range| match line {
            Some(line) => lines.contains(&range.start) && range.contains(&line),
            None => lines.contains(&range.start) || lines.contains(&range.end),
        })
    }
}
