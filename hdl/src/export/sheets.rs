//! The text that goes with a core's Verilog.

use super::Core;
use crate::Port;

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(super) struct About<'a> {
    module: &'a str,
    core: Core,
    command: String,
}

impl<'a> About<'a> {
    pub(super) fn new(module: &'a str, core: Core, command: &str) -> Self {
        // A command can hold a user's file name. Nothing in it may end a comment or carry it on.
        let is_plain =
            |it: char| it == ' ' || !(it.is_control() || it.is_whitespace() || it == '`');
        let command = command.trim_end_matches(['\\', ' ']).chars();
        let command = command.map(|letter| if is_plain(letter) { letter } else { '?' });
        Self { module, core, command: command.collect() }
    }

    pub(super) fn header(&self, comment: &str) -> String {
        let Self { module, core, command } = self;
        format!(
            "{comment} Module {module}: {}.\n\
             {comment} Made by mt9v {VERSION} with: {command}\n\
             {comment} SPDX-License-Identifier: MIT OR Apache-2.0\n\n",
            core.summary()
        )
    }

    /// The opening of the `.md` file.
    pub(super) fn title(&self) -> String {
        let Self { module, core, command } = self;
        let summary = core.summary();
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
            format!("    {connection:column$}  // {}\n", direction(port))
        });
        let (wires, connections): (String, String) = (wires.collect(), connections.collect());
        format!("{wires}\n{0} u_{0} (\n{connections});\n", self.module)
    }

    pub(super) fn fusesoc(&self) -> String {
        include_str!("fusesoc.template")
            .replace("{module}", self.module)
            .replace("{version}", VERSION)
            .replace("{summary}", self.core.summary())
            .replace("{header}", &self.header("#"))
    }
}

fn direction(port: &Port) -> &'static str {
    if port.is_input { "in" } else { "out" }
}
