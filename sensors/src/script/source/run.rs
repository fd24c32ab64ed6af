//! Follows a function from top to bottom.

use std::ops::Range;

use super::File;
use super::call::{Call, is_read};
use super::expression::MAX_LENGTH;
use super::outline::{Function, declared_tables, lines};
use super::table::{Row, rows};
use super::tokens::{Node, find, items, levels, statements, substitute, walk};
use crate::script::entries::Entries;
use crate::script::error::{Fault, Parsed, quote};
use crate::script::name::Name;

/// The words that are no calls, although a bracket follows them.
pub(super) const CONTROL: [&str; 11] =
    ["if", "for", "while", "switch", "with", "except", "catch", "match", "return", "in", "sizeof"];
const MAX_CALL_DEPTH: usize = 16;
/// Tokens that are followed: functions that only call others add no steps, but take time.
const MAX_FOLLOWED: usize = 2_000_000;

pub(super) struct Run<'f, 'a> {
    file: &'f File<'a>,
    entries: &'f mut Entries,
    /// The first write's line, and what all others must share with it.
    writer: Option<(usize, String)>,
    /// The lines of each function that is being followed, outermost first.
    open: Vec<Range<usize>>,
    followed: usize,
    has_returned: bool,
}

impl<'f, 'a> Run<'f, 'a> {
    pub(super) fn new(file: &'f File<'a>, entries: &'f mut Entries) -> Self {
        Self { file, entries, writer: None, open: Vec::new(), followed: 0, has_returned: false }
    }

    pub(super) fn function(
        &mut self,
        function: &Function<'a>,
        arguments: &Row<'_, 'a>,
    ) -> Parsed<()> {
        if self.open.len() == MAX_CALL_DEPTH {
            let cause = format!("calls nest past the limit of {MAX_CALL_DEPTH} levels");
            return Err(Fault::at(function.line, cause));
        }
        let is_changed = |name: &str| {
            levels(&function.body).any(|nodes| {
                let changes = |at: usize| self.file.constants.is_changed(&nodes[at + 1..]);
                (0..nodes.len()).any(|at| nodes[at].text == name && changes(at))
            })
        };
        let names = function.parameters.iter().map(|parameter| parameter.name);
        let bound: Vec<_> =
            names.zip(arguments.iter().copied()).filter(|it| !is_changed(it.0)).collect();
        self.open.push(function.line..lines(&function.body).end + 1);
        self.bind(function.line, &function.body, &bound)?;
        self.open.pop();
        self.has_returned = false;
        Ok(())
    }

    /// Follows `body`, with each name standing for its argument.
    fn bind(
        &mut self,
        line: usize,
        body: &[Node<'a>],
        bound: &[(&str, &[Node<'a>])],
    ) -> Parsed<()> {
        let is_short = |nodes: &[Node]| walk(nodes).nth(MAX_LENGTH).is_none();
        let bound = bound.iter().filter(|(_, nodes)| is_short(nodes));
        let bound: Vec<_> = bound.map(|&(name, nodes)| (name, Node::operand(nodes))).collect();
        let body = substitute(body, &bound);
        self.followed += 1 + walk(&body).take(MAX_FOLLOWED).count();
        if self.followed > MAX_FOLLOWED {
            return Err(Fault::at(
                line,
                format!("calls expand past the limit of {MAX_FOLLOWED} tokens"),
            ));
        }
        self.block(&body)
    }

    fn block(&mut self, nodes: &[Node<'a>]) -> Parsed<()> {
        let mut was_taken = None;
        for statement in statements(nodes) {
            if !self.has_returned {
                was_taken = self.statement(statement, was_taken)?;
            }
        }
        Ok(())
    }

    /// Takes and gives whether the `if` before an `else` ran, if that is known.
    fn statement(&mut self, nodes: &[Node<'a>], was_taken: Option<bool>) -> Parsed<Option<bool>> {
        let [first, rest @ ..] = nodes else { return Ok(None) };
        if nodes
            .iter()
            .filter(|node| {
                CONTROL.contains(&node.text) || ["else", "do", "try"].contains(&node.text)
            })
            .count()
            > MAX_CALL_DEPTH
        {
            return self.refuse_writes(nodes).map(|()| None);
        }
        match (first.text, rest) {
            ("else", _) => match was_taken {
                Some(true) => return Ok(was_taken),
                Some(false) => return self.statement(rest, None),
                None => self.refuse_writes(nodes)?,
            },
            ("if", [condition, body @ ..]) => {
                self.calls(&condition.inner)?;
                let holds = self.holds(&condition.inner).filter(|_| find(body, &["if"]).is_none());
                match holds {
                    Some(true) => drop(self.statement(body, None)?),
                    Some(false) => {}
                    None => self.refuse_writes(&[&nodes[..1], body].concat())?,
                }
                return Ok(holds);
            }
            ("for" | "while", [head, body @ ..]) => self.repeat(nodes, &head.inner, body)?,
            ("switch" | "match" | "except" | "catch", _) => self.refuse_writes(nodes)?,
            ("do" | "try", body) | ("with", [_, body @ ..]) => drop(self.statement(body, None)?),
            ("{", []) => self.block(&first.inner)?,
            ("goto", _) => return Err(Fault::at(first.line, "goto is not followed")),
            ("return", _) => {
                self.plain(rest)?;
                self.has_returned = true;
            }
            _ if nodes.last().is_some_and(Node::is_block) => self.refuse_writes(nodes)?,
            _ => self.plain(nodes)?,
        }
        Ok(None)
    }

    /// A condition's value, if it is a constant or checks the chip version.
    fn holds(&self, condition: &[Node<'a>]) -> Option<bool> {
        let number = |nodes| self.file.constants.number(nodes).ok();
        let is_version = |nodes| {
            self.file.sensor.chip_versions().iter().any(|&it| number(nodes) == Some(it.into()))
        };
        number(condition).map(|value| value != 0).or_else(|| {
            let at = find(condition, &["==", "!="])
                .filter(|_| find(condition, &["&&", "||", "and", "or"]).is_none())?;
            let (left, right) = (&condition[..at], &condition[at + 1..]);
            let is_main = find(left, &["__name__"]).is_some();
            (is_main || is_version(left) || is_version(right)).then(|| condition[at].text == "==")
        })
    }

    /// Refuses code that may or may not run, if it has to do with the sensor.
    fn refuse_writes(&self, nodes: &[Node<'a>]) -> Parsed<()> {
        let writes = |call: Call<'_, 'a>| {
            self.file.is_write_site(&call)
                || self.file.is_write(&call)
                || self.file.reaching.contains(call.name)
        };
        if !Call::all(nodes).any(writes) && self.file.tables_in(nodes).is_empty() {
            return Ok(());
        }
        let cause = "whether or how often these writes run is only known as the program runs: keep \
                     those that you want and remove the condition, or choose a function or a table \
                     with --section";
        Err(Fault::at(nodes[0].line, cause))
    }

    /// A loop is followed only if it goes through a table.
    fn repeat(&mut self, whole: &[Node<'a>], head: &[Node<'a>], body: &[Node<'a>]) -> Parsed<()> {
        let file = self.file;
        if let Some((names, list)) = file.unrolled(head) {
            file.check_conditions(lines(list), None)?;
            for row in rows(list).unwrap_or_default() {
                let line = row.iter().copied().flatten().next().map_or(whole[0].line, |it| it.line);
                if row.len() != names.len() {
                    return Err(Fault::at(
                        line,
                        format!("the loop takes {} values a row", names.len()),
                    ));
                }
                self.bind(line, body, &names.iter().copied().zip(row).collect::<Vec<_>>())?;
            }
            return Ok(());
        }
        let has_own_writes = Call::all(body)
            .any(|call| file.is_write_site(&call) || file.reaching.contains(call.name));
        match file.tables_in(whole)[..] {
            [table] if !has_own_writes => return file.table(table, self.entries),
            [] => self.refuse_writes(&[&whole[..1], body].concat())?,
            _ => self.refuse_writes(whole)?,
        }
        if Call::all(whole).any(|call| is_read(call.name) && !call.is_elsewhere()) {
            let text =
                "this loop reads and waits, and is left out: a delay may have to take its place";
            self.entries.found.doubts.push(Fault::at(whole[0].line, text));
        }
        self.calls(head)
    }

    fn plain(&mut self, nodes: &[Node<'a>]) -> Parsed<()> {
        if !declared_tables(nodes, self.file.constants.dialect).is_empty() {
            return Ok(());
        } else if let Some(line) = self.file.stray_write(nodes) {
            return Err(Fault::at(
                line,
                "this looks like a write, but is no call and no row of a table",
            ));
        } else if levels(nodes).any(|nodes| {
            let choice = find(nodes, &["?", "if", "for", "lambda"]);
            choice.is_some_and(|_| (0..nodes.len()).any(|at| Call::at(nodes, at).is_some()))
        }) {
            return self.refuse_writes(nodes);
        }
        self.calls(nodes)
    }

    fn calls(&mut self, nodes: &[Node<'a>]) -> Parsed<()> {
        let mut at = 0;
        while let Some(node) = nodes.get(at) {
            let is_done = match Call::at(nodes, at) {
                Some(call) => self.call(&call)?,
                None => node.text == "sizeof",
            };
            if !is_done && self.file.tables.contains_key(node.text) {
                return self.refuse_writes(&nodes[at..]);
            }
            self.calls(&node.inner)?;
            at += 1 + usize::from(is_done);
        }
        Ok(())
    }

    /// Gives whether the call and its arguments are dealt with.
    fn call(&mut self, call: &Call<'_, 'a>) -> Parsed<bool> {
        let (file, line, name) = (self.file, call.line, quote(call.name));
        let at_line = |cause| Fault::at(line, cause);
        let arguments = items(call.list);
        let passed = arguments.iter().filter_map(|nodes| match nodes {
            [table] | [_, table] | [_, table, _] => file.tables.get(table.text),
            _ => None,
        });
        let passed: Vec<_> = passed.map(|&index| &file.outline.tables[index]).collect();
        let is_size = Name::new(call.name).has(&["size", "len", "countof"]) && arguments.len() == 1;
        let function = file.function(call.name).filter(|it| !it.body.is_empty());
        let is_followed =
            file.reaching.contains(call.name) || function.is_some_and(|it| file.only_waits(it));
        let steps = self.entries.found.steps.len();
        file.constants.doubt.take();

        if walk(call.list).any(|node| node.is_string() && super::shell::has_command(node.text)) {
            return Err(at_line(
                "a command in a string is not followed: give it as a shell script".into(),
            ));
        } else if !passed.is_empty() && (is_size || call.is_elsewhere()) {
        } else if let Some(function) = function.filter(|_| is_followed && !call.is_pause()) {
            file.check_single(call.name)?;
            self.function(function, &arguments)?;
        } else if !passed.is_empty() {
            passed.into_iter().try_for_each(|table| file.table(table, self.entries))?;
        } else if file.is_write(call) {
            let writer = file.write_call(call, self.entries).map_err(at_line)?;
            self.entries.found.doubts.extend(file.constants.doubt.take());
            let (first, same) = self.writer.get_or_insert((line, writer.clone()));
            if *same != writer {
                return Err(at_line(format!(
                    "this write goes another way than that on line {first}, perhaps to another \
                     chip: keep only the sensor's, all through one function"
                )));
            }
        } else if call.is_pause() {
            let (action, doubt) = file.pause(call).map_err(at_line)?;
            self.entries.push(line, action).map_err(at_line)?;
            self.entries.found.doubts.extend(doubt.map(|text| Fault::at(line, text)));
        } else if file.is_write_site(call) {
            return Err(at_line(format!(
                "{name} looks like a write, but its name does not say so: call it write_reg, or \
                 remove it"
            )));
        } else {
            if function.is_none() && file.has_two_numbers(call) {
                let text =
                    format!("{name} is not in this file, so any write that it makes is left out");
                self.entries.found.doubts.push(Fault::at(line, text));
            }
            return Ok(false);
        }
        if let Some(lines) = self.open.last().filter(|_| self.entries.found.steps.len() > steps) {
            file.check_conditions(lines.clone(), Some(line))?;
        }
        Ok(true)
    }
}
