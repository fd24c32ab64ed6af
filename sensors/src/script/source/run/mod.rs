//! Follows a function from top to bottom.

mod calls;
mod counts;
mod loops;

use std::ops::Range;

use self::counts::Variables;
use super::File;
use super::call::Call;
use super::expression::MAX_LENGTH;
use super::outline::{Function, Table, lines};
use super::row::{Row, labelled};
use super::table::Shape;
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
    /// The `return`, `break` or `continue` that is being followed.
    leaving: Option<&'a str>,
    variables: Variables<'f, 'a>,
    /// The line on which a pointer took a table that is yet to be sent.
    unsent: Option<usize>,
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
            leaving: None,
            variables: Variables::new(),
            unsent: None,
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
        let (mut bound, mut variables) = (Vec::new(), Variables::new());
        for (at, argument) in arguments.iter().enumerate() {
            let (label, argument) = labelled(argument);
            let named = |label| function.parameters.iter().find(|it| it.name == label);
            let Some(parameter) = label.map_or(function.parameters.get(at), named) else {
                continue;
            };
            let line = argument.first().map_or(function.line, |first| first.line);
            (self.file.constants.check_width(argument, parameter.bits))
                .map_err(|cause| Fault::at(line, cause))?;
            let variable = self.variable(argument);
            let is_local = walk(argument).any(|node| self.variables.contains_key(node.text))
                && self.file.constants.number(argument).is_err();
            if is_local || is_changed(parameter.name) {
                variables.insert(parameter.name, variable);
            } else if let (Some(table), Some(0)) = (variable.table, variable.number) {
                let at = find(argument, &[table.name]).unwrap_or(0);
                bound.push((parameter.name, &argument[at..=at]));
            } else if variable.table.is_some() {
                variables.insert(parameter.name, variable);
            } else {
                bound.push((parameter.name, argument));
            }
        }
        self.open.push(function.line..lines(&function.body).end + 1);
        let outer = std::mem::replace(&mut self.variables, variables);
        self.bind(function.line, &function.body, &bound)?;
        self.open.pop();
        (self.variables, self.leaving) = (outer, None);
        let cause = "where this table goes is not followed: choose it with --section";
        let unsent = self.unsent.filter(|_| self.open.is_empty());
        unsent.map_or(Ok(()), |line| Err(Fault::at(line, cause)))
    }

    fn send(&mut self, table: &Table<'a>) -> Parsed<Shape> {
        self.unsent = None;
        self.file.table(table, self.entries)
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
        while let Some(statement) = all.next().filter(|_| self.leaving.is_none()) {
            match (statement, all.peek().copied()) {
                ([first, body @ ..], Some(tail @ [_, head]))
                    if first.text == "do" && self.holds(&head.inner) != Some(false) =>
                {
                    all.next();
                    self.repeat(&[statement, tail].concat(), &head.inner, body)?;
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
                if Call::all(&condition.inner).next().is_some() {
                    self.calls(&condition.inner)?;
                }
                let holds = self.holds(&condition.inner).filter(|_| find(body, &["if"]).is_none());
                match holds {
                    Some(true) => drop(self.statement(body, None)?),
                    Some(false) => {}
                    None => {
                        self.refuse_writes(&[&nodes[..1], body].concat())?;
                        return Ok(self.is_exit(&condition.inner, body)?.then_some(false));
                    }
                }
                return Ok(holds);
            }
            ("for" | "while", [head, body @ ..]) => self.repeat(nodes, &head.inner, body)?,
            ("switch" | "match" | "except" | "catch", _) => self.refuse_writes(nodes)?,
            ("do", body) => {
                self.statement(body, None)?;
                self.leaving.take_if(|word| *word != "return");
            }
            ("break" | "continue", []) => self.leaving = Some(first.text),
            ("try", body) | ("with", [_, body @ ..]) => drop(self.statement(body, None)?),
            ("{", []) => self.block(&first.inner)?,
            ("goto", _) => return Err(Fault::at(first.line, "goto is not followed")),
            ("exit", [_]) | ("sys", [_, Node { text: "exit", .. }, _]) if self.open.len() == 1 => {
                self.calls(rest)?;
                self.leaving = Some("return");
            }
            ("return", _) => {
                self.plain(rest)?;
                self.leaving = Some("return");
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
    fn is_exit(&mut self, condition: &[Node<'a>], body: &[Node<'a>]) -> Parsed<bool> {
        let body =
            body.first().filter(|first| first.is_block()).map_or(body, |block| &*block.inner);
        let Some([word, result @ ..]) = statements(body).last() else { return Ok(false) };
        let is_check = is_check(condition);
        if matches!(word.text, "break" | "continue") && !is_check {
            return Err(unsure(word.line));
        } else if word.text == "return" && result.iter().all(|it| it.text == "0") && !is_check {
            let text = "this return is taken for an error exit, so what follows it runs";
            self.entries.found.doubts.push(Fault::at(word.line, text));
        }
        Ok(matches!(word.text, "return" | "goto" | "raise" | "throw"))
    }

    /// Refuses code that may or may not run, if it has to do with the sensor.
    fn refuse_writes(&mut self, nodes: &[Node<'a>]) -> Parsed<()> {
        let writes = |call: Call<'_, 'a>| {
            self.file.is_write_site(&call)
                || self.file.is_write(&call)
                || self.file.reaching.contains(call.name)
        };
        let points =
            |node: &Node| self.variables.get(node.text).is_some_and(|it| it.table.is_some());
        let has_table = !self.file.tables_in(nodes).is_empty() || walk(nodes).any(points);
        if !Call::all(nodes).any(writes) && !has_table {
            self.note(nodes, false);
            let wait = Call::all(nodes).find(Call::is_pause).map(|call| call.line);
            self.lost_wait = self.lost_wait.or(wait);
            return Ok(());
        }
        Err(unsure(nodes[0].line))
    }
}

fn unsure(line: usize) -> Fault {
    let cause = "whether or how often these writes run is only known as the program runs: keep \
                 those that you want and remove the condition, or choose a function or a table \
                 with --section";
    Fault { is_unsure: true, ..Fault::at(line, cause) }
}

/// What a variable with this name holds while no call has failed.
fn on_success(name: &str) -> Option<&'static str> {
    let name = Name::new(name);
    let failures = ["err", "error", "ret", "retval", "res", "result", "rc", "rv", "status"];
    (name.has(&failures).then_some("0")).or(name.has(&["ok", "success"]).then_some("1"))
}

/// Whether a condition looks for an error.
fn is_check(condition: &[Node]) -> bool {
    Call::all(condition).any(|_| condition.len() > 1)
        || walk(condition).any(|node| on_success(node.text).is_some())
}
