//! As much of C's and Verilog's preprocessors as constants and conditions need.

use std::collections::HashMap;
use std::ops::Range;

use super::Dialect;
use super::constants::{Constants, Meaning};
use super::tokens::{Node, items, nest};
use crate::script::error::{Fault, quote};

/// An `#if` that is open.
#[derive(Default)]
struct Branch {
    is_taken: bool,
    /// This branch or an earlier one surely is.
    is_settled: bool,
    /// The line from which its condition cannot be known.
    unknown_from: Option<usize>,
}

#[derive(Default)]
pub(super) struct Preprocessor<'a> {
    /// Takes a name that the file does not define as undefined, and not as unknown.
    assumes: bool,
    pub(super) doubts: Vec<Fault>,
    /// The lines under conditions that cannot be known. All their branches are kept.
    pub(super) unknown: Vec<Range<usize>>,
    pub(super) has_own_header: bool,
    branches: Vec<Branch>,
    /// Whether each name is defined; `None` if that depends on an unknown condition.
    defined: HashMap<&'a str, Option<bool>>,
}

impl<'a> Preprocessor<'a> {
    pub(super) fn assuming() -> Self {
        Self { assumes: true, ..Self::default() }
    }

    /// The tokens that are left for the compiler.
    pub(super) fn run(
        &mut self,
        tokens: &[Node<'a>],
        constants: &mut Constants<'a>,
    ) -> Vec<Node<'a>> {
        let mark = if constants.dialect == Dialect::Verilog { "`" } else { "#" };
        let mut lines = tokens.chunk_by(|_, next| next.indent.is_none()).peekable();
        let mut kept = Vec::new();
        while let Some(line) = lines.next() {
            let is_live = self.branches.last().is_none_or(|branch| branch.is_taken);
            let is_sure = self.branches.last().is_none_or(|branch| branch.unknown_from.is_none());
            let directive = line.get(1).filter(|_| line[0].text == mark).map(|word| word.text);
            match (directive, line.get(2..).unwrap_or_default()) {
                (Some(kind @ ("if" | "ifdef" | "ifndef")), condition) => {
                    self.branches.push(Branch { is_settled: !is_live, ..Branch::default() });
                    // An include guard, or a default.
                    if let (Some([_, define, name, ..]), [same]) = (lines.peek(), condition)
                        && (kind, define.text, name.text) == ("ifndef", "define", same.text)
                    {
                        self.defined.entry(name.text).or_insert(Some(false));
                    }
                    self.branch(&line[1], condition, constants);
                }
                (Some("elif" | "elsif" | "else"), condition) => {
                    self.branch(&line[1], condition, constants);
                }
                (Some("endif"), _) => {
                    let from = self.branches.pop().and_then(|branch| branch.unknown_from);
                    self.unknown.extend(from.map(|from| from..line[0].line));
                }
                _ if !is_live => {}
                (Some("define"), [name, body @ ..]) => {
                    self.defined.insert(name.text, is_sure.then_some(true));
                    constants.define(name.text, meaning(name, body));
                }
                (Some("undef"), [name, ..]) => {
                    self.defined.insert(name.text, is_sure.then_some(false));
                }
                (Some("include"), [file, ..]) => self.has_own_header |= file.is_string(),
                (Some("timescale" | "default_nettype"), _) => {}
                _ if line[0].text == "#" && mark == "#" => {}
                _ => kept.extend(line.iter().filter(|token| token.text != "`").cloned()),
            }
        }
        let open = self.branches.iter().filter_map(|branch| branch.unknown_from);
        self.unknown.extend(open.map(|from| from..usize::MAX));
        kept
    }

    fn branch(&mut self, keyword: &Node, condition: &[Node<'a>], constants: &Constants<'a>) {
        let Some(mut branch) = self.branches.pop() else { return };
        let holds = match (keyword.text, condition) {
            _ if branch.is_settled => Some(false),
            ("else", _) => Some(true),
            ("ifdef" | "elsif", [name, ..]) => self.is_defined(name),
            ("ifndef", [name, ..]) => self.is_defined(name).map(|is| !is),
            _ => (nest(condition).ok())
                .and_then(|condition| self.resolve(&condition))
                .and_then(|condition| constants.number(&condition).ok())
                .map(|value| value != 0),
        };
        branch.is_taken = holds != Some(false);
        branch.is_settled |= holds == Some(true);
        branch.unknown_from = branch.unknown_from.or(holds.is_none().then_some(keyword.line));
        self.branches.push(branch);
    }

    fn is_defined(&mut self, name: &Node<'a>) -> Option<bool> {
        if self.assumes && !self.defined.contains_key(name.text) {
            let text = format!("{} is taken as undefined, as it is in this file", quote(name.text));
            self.doubts.push(Fault::at(name.line, text));
            self.defined.insert(name.text, Some(false));
        }
        *self.defined.get(name.text)?
    }

    /// Puts 1 or 0 for each `defined`, and 0 for each undefined name.
    fn resolve(&mut self, condition: &[Node<'a>]) -> Option<Vec<Node<'a>>> {
        let (mut nodes, mut done) = (condition.iter(), Vec::new());
        while let Some(node) = nodes.next() {
            let truth = |is| Node::new(node.line, if is { "1" } else { "0" }, &[]);
            done.push(match node.text {
                "defined" => {
                    let name = nodes.next()?;
                    truth(self.is_defined(name.inner.first().unwrap_or(name))?)
                }
                "true" => truth(true),
                _ if node.is_name() && !self.is_defined(node)? => truth(false),
                _ => Node::new(node.line, node.text, &self.resolve(&node.inner)?),
            });
        }
        Some(done)
    }
}

fn meaning<'a>(name: &Node<'a>, body: &[Node<'a>]) -> Meaning<'a> {
    let body: Vec<_> = body.iter().filter(|token| token.text != "`").cloned().collect();
    // Only a bracket that touches the name holds parameters.
    let touches = |next: &Node| next.text.as_ptr() == name.text.as_bytes().as_ptr_range().end;
    match nest(&body).as_deref() {
        Ok([list, body @ ..]) if list.text == "(" && touches(list) => {
            let names = items(&list.inner).into_iter().flat_map(<[_]>::first);
            Meaning::Macro(names.map(|name| name.text).collect(), body.to_vec())
        }
        Ok(body) => Meaning::Text(body.to_vec()),
        Err(_) => Meaning::Varies,
    }
}
