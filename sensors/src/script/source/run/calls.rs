//! A statement with no condition and no loop: each call in it, from left to right.

use super::{Run, on_success};
use crate::script::error::{Fault, Parsed, quote};
use crate::script::name::Name;
use crate::script::source::call::{Call, is_read};
use crate::script::source::outline::declared_tables;
use crate::script::source::shell::has_command;
use crate::script::source::tokens::{Node, find, items, substitute, walk};

impl<'a> Run<'_, 'a> {
    pub(super) fn plain(&mut self, nodes: &[Node<'a>]) -> Parsed<()> {
        if !declared_tables(nodes, self.file.constants.dialect).is_empty() {
            return Ok(());
        } else if let Some(line) = self.file.stray_write(nodes) {
            return Err(Fault::at(
                line,
                "this looks like a write, but is no call and no row of a table",
            ));
        }
        let value = find(nodes, &["="]).filter(|&at| find(&nodes[..at], &[".", "->"]).is_none());
        match value.and_then(|at| self.variable(&nodes[at + 1..]).table) {
            Some(_) if Call::all(nodes).all(|call| !call.may_send()) => {
                self.unsent = Some(nodes[0].line);
            }
            _ => self.calls(nodes)?,
        }
        self.note(nodes, true);
        Ok(())
    }

    /// Follows the calls that surely run, and refuses the writes among the others.
    pub(super) fn calls(&mut self, mut nodes: &[Node<'a>]) -> Parsed<()> {
        if find(nodes, &["if", "for", "lambda"]).is_some() {
            return self.refuse_writes(nodes);
        }
        while let Some(at) = find(nodes, &["?", "&&", "||", "and", "or"]) {
            self.operand(&nodes[..at])?;
            if !self.leads_on(&nodes[..at], nodes[at].text) {
                return self.refuse_writes(&nodes[at..]);
            }
            nodes = &nodes[at + 1..];
        }
        self.operand(nodes)
    }

    /// Whether what follows `operator` runs as long as no write fails.
    fn leads_on(&self, before: &[Node<'a>], operator: &str) -> bool {
        let file = self.file;
        let before = before.rsplit(|node| node.text == "=").next().unwrap_or_default();
        let results = walk(before).filter(|node| node.is_name());
        let results =
            results.filter_map(|it| Some((it.text, Node::new(it.line, on_success(it.text)?, &[]))));
        let holds = self.holds(&substitute(before, &results.take(4).collect::<Vec<_>>()));
        let writes = |call: Call<'_, 'a>| file.is_write(&call) || file.reaching.contains(call.name);
        operator != "?"
            && (Call::all(before).any(writes) || holds == Some(matches!(operator, "&&" | "and")))
    }

    fn operand(&mut self, nodes: &[Node<'a>]) -> Parsed<()> {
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
            let points = nodes.get(at + 1).is_some_and(|next| next.text == "*");
            at += 1 + usize::from(is_done) + usize::from(is_done && points);
        }
        Ok(())
    }

    /// Gives whether the call and its arguments are dealt with.
    fn call(&mut self, call: &Call<'_, 'a>) -> Parsed<bool> {
        let (file, line, name) = (self.file, call.line, quote(call.name));
        let at_line = |cause| Fault::at(line, cause);
        let arguments = items(call.list);
        let passed = arguments.iter().enumerate().filter_map(|(at, nodes)| {
            let variable = self.variable(nodes);
            Some((at, variable.table?, variable.number))
        });
        let passed: Vec<_> = passed.collect();
        let function = file.function(call.name).filter(|it| !it.body.is_empty());
        let is_followed = file.reaching.contains(call.name)
            || !passed.is_empty()
            || function.is_some_and(|it| file.only_waits(it));
        let steps = self.entries.found.steps.len();
        file.constants.doubt.take();

        if walk(call.list).any(|node| node.is_string() && has_command(node.text)) {
            return Err(at_line(
                "a command in a string is not followed: give it as a shell script".into(),
            ));
        } else if !passed.is_empty() && !call.may_send() && !file.reaching.contains(call.name) {
        } else if let Some(function) = function.filter(|_| is_followed && !call.is_pause()) {
            file.check_single(call.name)?;
            self.function(function, &arguments)?;
        } else if !passed.is_empty() {
            for (at, table, start) in passed {
                let shape = self.send(table)?;
                // A bare `sizeof` gives bytes, and so all of them.
                let is_count =
                    |nodes: &&&[Node]| !matches!(nodes, [word, _] if word.text == "sizeof");
                let next = arguments.get(at + 1).filter(is_count).map(|it| self.variable(it));
                let count = next.filter(|it| it.table.is_none()).and_then(|it| it.number);
                let is_all = |count| {
                    let mut counts =
                        [shape.sent, shape.rows].into_iter().flat_map(|it| [it, it * shape.stride]);
                    counts.any(|all| all as i64 == count) || self.entries.is_sensor(count)
                };
                let picks = ["sorted", "reversed", "filter", "zip", "memcpy", "copy"];
                if picks.contains(&call.name) || start != Some(0) || !count.is_none_or(is_all) {
                    return Err(at_line(format!(
                        "{name} may not send all {} rows and no more: give it the table and its \
                         length, or send them with --section {}",
                        shape.sent,
                        quote(table.name)
                    )));
                }
            }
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
        } else if call.is_transfer() {
            return Err(at_line(format!(
                "{name} sends a buffer, which is not followed: give the register and the value in \
                 one call"
            )));
        } else {
            let is_wait = Name::new(call.name).has(&["delay"]) && call.list.is_empty();
            self.lost_wait = self.lost_wait.or(is_wait.then_some(line));
            let is_unseen = function.is_none() && !is_read(call.name);
            let sets = call.is_named_after_the_sensor() && !call.is_for_a_pin();
            let is_constant = |nodes: &&[Node<'a>]| match file.constants.number(nodes) {
                Ok(number) => !self.entries.is_sensor(number),
                Err(_) => {
                    matches!(nodes, [only] if only.is_name() && !only.text.contains(char::is_lowercase))
                }
            };
            let is_setter = arguments.len() > 1 || Name::new(call.name).has(&["set"]);
            if is_unseen && sets && is_setter && arguments.last().is_some_and(is_constant) {
                return Err(at_line(format!(
                    "{name} may write to the sensor, but is not in this file: put the file that \
                     has it in front, or remove the call"
                )));
            }
            let may_write = (call.is_for_the_sensor() && arguments.len() > 1)
                || (sets && Name::new(call.name).has_start(&["set", "reset", "init", "conf"]));
            if is_unseen && (may_write || file.has_two_numbers(call)) {
                let text =
                    format!("{name} is not in this file, so any write that it makes is left out");
                self.entries.found.doubts.push(Fault::at(line, text));
            }
            return Ok(false);
        }
        if self.entries.found.steps.len() > steps {
            self.stepped(line)?;
        }
        Ok(true)
    }

    /// Accounts for what surrounds the steps that `line` has added.
    pub(super) fn stepped(&mut self, line: usize) -> Parsed<()> {
        let text = "how long this waits cannot be told, and it is left out";
        self.entries.found.doubts.extend(self.lost_wait.take().map(|at| Fault::at(at, text)));
        self.open
            .last()
            .map_or(Ok(()), |lines| self.file.check_conditions(lines.clone(), Some(line)))
    }
}
