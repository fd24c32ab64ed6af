//! Follows a function from top to bottom.

mod calls;

use std::ops::Range;

use super::File;
use super::call::{Call, is_read};
use super::expression::MAX_LENGTH;
use super::outline::{Function, lines};
use super::row::Row;
use super::table::rows;
use super::tokens::{Node, find, statements, substitute, walk};
use crate::script::entries::Entries;
use crate::script::error::{Fault, Parsed};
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
    /// The line of a wait that is left out. That matters only if a step follows.
    lost_wait: Option<usize>,
}

impl<'f, 'a> Run<'f, 'a> {
    pub(super) fn new(file: &'f File<'a>, entries: &'f mut Entries) -> Self {
        Self {
            file,
            entries,
            writer: None,
            open: Vec::new(),
            followed: 0,
            has_returned: false,
            lost_wait: None,
        }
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
        let is_changed = |name: &str| self.file.constants.is_changed_in(&function.body, name);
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
        let (mut all, mut was_taken) =
            (statements(nodes).filter(|it| !it.is_empty()).peekable(), None);
        while let Some(statement) = all.next().filter(|_| !self.has_returned) {
            match (statement, all.peek().copied()) {
                ([first, body @ ..], Some([_, head]))
                    if first.text == "do" && self.holds(&head.inner) != Some(false) =>
                {
                    self.repeat(statement, &[], body)?;
                }
                _ => was_taken = self.statement(statement, was_taken)?,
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
                    None => {
                        self.refuse_writes(&[&nodes[..1], body].concat())?;
                        return Ok(self.is_exit(&condition.inner, body).then_some(false));
                    }
                }
                return Ok(holds);
            }
            ("for" | "while", [head, body @ ..]) => self.repeat(nodes, &head.inner, body)?,
            ("switch" | "match" | "except" | "catch", _) => self.refuse_writes(nodes)?,
            ("do" | "try", body) | ("with", [_, body @ ..]) => drop(self.statement(body, None)?),
            ("{", []) => self.block(&first.inner)?,
            ("goto", _) => return Err(Fault::at(first.line, "goto is not followed")),
            ("exit", [_]) | ("sys", [_, Node { text: "exit", .. }, _]) if self.open.len() == 1 => {
                self.calls(rest)?;
                self.has_returned = true;
            }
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

    /// Whether an `if` leaves the function, which is taken for an error that does not happen.
    fn is_exit(&mut self, condition: &[Node<'a>], body: &[Node<'a>]) -> bool {
        let body =
            body.first().filter(|first| first.is_block()).map_or(body, |block| &*block.inner);
        let Some([word, result @ ..]) = statements(body).last() else { return false };
        let is_failure =
            |node: &Node| Name::new(node.text).has_start(&["err", "ret", "res", "stat"]);
        let is_check = Call::all(condition).next().is_some() || walk(condition).any(is_failure);
        if word.text == "return" && result.iter().all(|it| it.text == "0") && !is_check {
            let text = "this return is taken for an error exit, so what follows it runs";
            self.entries.found.doubts.push(Fault::at(word.line, text));
        }
        matches!(word.text, "return" | "goto" | "raise" | "throw")
    }

    /// Refuses code that may or may not run, if it has to do with the sensor.
    fn refuse_writes(&mut self, nodes: &[Node<'a>]) -> Parsed<()> {
        let writes = |call: Call<'_, 'a>| {
            self.file.is_write_site(&call)
                || self.file.is_write(&call)
                || self.file.reaching.contains(call.name)
        };
        if !Call::all(nodes).any(writes) && self.file.tables_in(nodes).is_empty() {
            let wait = Call::all(nodes).find(Call::is_pause).map(|call| call.line);
            self.lost_wait = self.lost_wait.or(wait);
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
            self.lost_wait.take_if(|line| *line >= whole[0].line);
            let text =
                "this loop reads and waits, and is left out: a delay may have to take its place";
            self.entries.found.doubts.push(Fault::at(whole[0].line, text));
        }
        self.calls(head)
    }
}
