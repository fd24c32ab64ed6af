//! A statement with no condition and no loop: each call in it, from left to right.

use super::Run;
use crate::script::error::{Fault, Parsed, quote};
use crate::script::name::Name;
use crate::script::source::call::{Call, is_read};
use crate::script::source::outline::declared_tables;
use crate::script::source::shell::has_command;
use crate::script::source::tokens::{Node, find, items, levels, walk};

impl<'a> Run<'_, 'a> {
    pub(super) fn plain(&mut self, nodes: &[Node<'a>]) -> Parsed<()> {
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

    pub(super) fn calls(&mut self, nodes: &[Node<'a>]) -> Parsed<()> {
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

        if walk(call.list).any(|node| node.is_string() && has_command(node.text)) {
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
        } else if call.is_transfer() {
            return Err(at_line(format!(
                "{name} sends a buffer, which is not followed: give the register and the value in \
                 one call"
            )));
        } else {
            let is_wait = Name::new(call.name).has(&["delay"]) && call.list.is_empty();
            self.lost_wait = self.lost_wait.or(is_wait.then_some(line));
            let may_write = call.is_for_the_sensor() && arguments.len() > 1 && !is_read(call.name);
            if function.is_none() && (may_write || file.has_two_numbers(call)) {
                let text =
                    format!("{name} is not in this file, so any write that it makes is left out");
                self.entries.found.doubts.push(Fault::at(line, text));
            }
            return Ok(false);
        }
        if let Some(lines) = self.open.last().filter(|_| self.entries.found.steps.len() > steps) {
            file.check_conditions(lines.clone(), Some(line))?;
            let text = "how long this waits cannot be told, and it is left out";
            self.entries.found.doubts.extend(self.lost_wait.take().map(|at| Fault::at(at, text)));
        }
        Ok(true)
    }
}
