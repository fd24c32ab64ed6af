//! The text that goes with a core's Verilog.

use super::front::SideFile;
use crate::Port;

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(super) struct About<'a> {
    pub(super) module: &'a str,
    /// Its word on the command line.
    core: &'a str,
    summary: &'a str,
    command: String,
}

impl<'a> About<'a> {
    pub(super) fn new(module: &'a str, (core, summary): (&'a str, &'a str), command: &str) -> Self {
        // A command can hold a user's file name. Nothing in it may end a comment or carry it on.
        let is_plain =
            |it: char| it == ' ' || !(it.is_control() || it.is_whitespace() || it == '`');
        let command = command.trim_end_matches(['\\', ' ']).chars();
        let command = command.map(|letter| if is_plain(letter) { letter } else { '?' });
        Self { module, core, summary, command: command.collect() }
    }

    pub(super) fn header(&self, comment: &str) -> String {
        let Self { module, summary, command, .. } = self;
        format!(
            "{comment} Module {module}: {summary}.\n\
             {comment} Made by mt9v {VERSION} with: {command}\n\
             {comment} SPDX-License-Identifier: MIT OR Apache-2.0\n\n"
        )
    }

    /// The opening of the `.md` file.
    pub(super) fn title(&self) -> String {
        let Self { module, core, summary, command } = self;
        format!("# {module}\n\n`{core}`: {summary}. Made by mt9v {VERSION} with `{command}`.\n")
    }

    /// A wire for each port, and the instance.
    pub(super) fn instantiation(&self, ports: &[Port]) -> String {
        let wires = ports.iter().map(|port| {
            let range =
                if port.bits == 1 { String::new() } else { format!("[{}:0]", port.bits - 1) };
            format!("wire {range:6} {};\n", port.name)
        });
        let column = ports.iter().map(|port| 2 * port.name.len() + 4).max().unwrap_or(0);
        let connections = ports.iter().enumerate().map(|(index, port)| {
            let connection =
                format!(".{0}({0}){1}", port.name, if index + 1 < ports.len() { "," } else { "" });
            format!("    {connection:column$}  // {}\n", port.direction())
        });
        let (wires, connections): (String, String) = (wires.collect(), connections.collect());
        format!("{wires}\n{0} u_{0} (\n{connections});\n", self.module)
    }

    /// Each of `beside` is a set of its own, named by its first tool. `memories` are the
    /// extensions of files that the Verilog reads from the tool's working folder.
    pub(super) fn fusesoc(&self, beside: &[SideFile], memories: &[&str]) -> String {
        let (mut sets, mut uses) = (String::new(), Vec::new());
        // The models of the cells come first, for their time scale.
        let (cells, constraints): (Vec<_>, Vec<_>) = beside.iter().partition(|it| it.is_verilog());
        for SideFile { name, file_type, tools, .. } in cells.iter().chain(&constraints) {
            let Some(set) = tools.first() else { continue };
            sets += &format!("  {set}:\n    files: [{name}]\n    file_type: {file_type}\n");
            uses.extend(tools.iter().map(|tool| format!("\"tool_{tool} ? ({set})\"")));
        }
        uses.insert(cells.iter().map(|file| file.tools.len()).sum(), "rtl".into());
        let (lint_sets, timing) = match cells.first() {
            Some(file) => (format!("{}, rtl", file.tools[0]), ", --timing"),
            None => ("rtl".into(), ""),
        };
        let copied =
            |kind| format!(", {0}.{kind}: {{file_type: user, copyto: {0}.{kind}}}", self.module);
        include_str!("fusesoc.template")
            .replace("{memories}", &memories.iter().map(copied).collect::<String>())
            .replace("{sets}", &sets)
            .replace("{uses}", &uses.join(", "))
            .replace("{lint_sets}", &lint_sets)
            .replace("{timing}", timing)
            .replace("{module}", self.module)
            .replace("{version}", VERSION)
            .replace("{summary}", self.summary)
            .replace("{header}", &self.header("#"))
    }
}
