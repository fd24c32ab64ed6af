//! The names that have one value in the whole file.

use std::cell::RefCell;
use std::collections::HashMap;

use super::expression::MAX_LENGTH;
use super::tokens::{Node, find, items, levels, substitute, walk};
use super::{Dialect, range_bits, type_bits};
use crate::script::Script;
use crate::script::error::Fault;
use crate::script::number::Radix;

/// The operators that change a variable, but for `=`.
const CHANGES: [&str; 13] =
    ["+=", "-=", "*=", "/=", "//=", "%=", "|=", "&=", "^=", "<<=", ">>=", "++", "--"];

pub(super) enum Meaning<'a> {
    /// What takes the name's place.
    Text(Vec<Node<'a>>),
    /// Parameters, and the text that they go into.
    Macro(Vec<&'a str>, Vec<Node<'a>>),
    Number(i64),
    Varies,
    /// Why its value cannot be used.
    Refused(String),
}

pub(super) struct Constants<'a> {
    pub(super) dialect: Dialect,
    pub(super) radix: Option<Radix>,
    pub(super) names: HashMap<&'a str, Meaning<'a>>,
    /// A remark on the last numbers that were worked out.
    pub(super) doubt: RefCell<Option<Fault>>,
}

impl<'a> Constants<'a> {
    pub(super) fn new(dialect: Dialect, radix: Option<Radix>) -> Self {
        Self { dialect, radix, names: HashMap::new(), doubt: RefCell::default() }
    }

    /// A name that gets two meanings has none.
    pub(super) fn define(&mut self, name: &'a str, meaning: Meaning<'a>) {
        let is_same = match (self.names.get(name), &meaning) {
            (None, _) => true,
            (Some(Meaning::Text(old)), Meaning::Text(new)) => {
                walk(old).map(|node| node.text).eq(walk(new).map(|node| node.text))
            }
            _ => false,
        };
        self.names.insert(name, if is_same { meaning } else { Meaning::Varies });
    }

    /// Takes note of every enumeration and assignment.
    pub(super) fn collect(&mut self, nodes: &[Node<'a>]) {
        self.scan(nodes, false, false, &mut HashMap::new());
    }

    /// `is_guarded` holds under a condition or in a loop. `sizes` has those of C's variables.
    fn scan(
        &mut self,
        nodes: &[Node<'a>],
        is_in_list: bool,
        is_guarded: bool,
        sizes: &mut HashMap<&'a str, Option<u32>>,
    ) {
        let text = |at: Option<usize>| nodes.get(at?).map(|node| node.text);
        let (mut is_enum, mut bits, mut has_guard) = (false, None, false);
        for (at, node) in nodes.iter().enumerate() {
            is_enum = (is_enum && !matches!(node.text, ";" | "=" | "(")) || node.text == "enum";
            bits = match (self.dialect, node.text) {
                (_, ";" | "{" | "(" | "*" | "parameter" | "localparam") => None,
                (Dialect::C, _) => type_bits(&nodes[at..=at]).or(bits),
                (Dialect::Verilog, _) => range_bits(node, self).or(bits),
                _ => None,
            };
            if node.text == "{" && std::mem::take(&mut is_enum) {
                self.enumerate(&node.inner);
                continue;
            }
            has_guard |= ["if", "else", "for", "while", "switch"].contains(&node.text);
            let is_guarded = self.dialect == Dialect::C && (is_guarded || has_guard);
            let is_list = node.text == "(" && self.dialect != Dialect::Verilog;
            self.scan(&node.inner, is_list, is_guarded, sizes);
            has_guard &= !matches!(node.text, ";" | "{");
            if self.dialect == Dialect::Python && !is_in_list {
                targets(nodes, at).for_each(|name| self.define(name.text, Meaning::Varies));
            }
            let before = [2, 1].map(|back| text(at.checked_sub(back)));
            let is_member = matches!(before, [owner, Some("." | "->")] if owner != Some("self"));
            if !node.is_name() || is_member {
                continue;
            }
            let is_python = self.dialect == Dialect::Python;
            // Python may give the type after the name.
            let skipped = 2 * usize::from(is_python && text(Some(at + 1)) == Some(":"));
            let rest = nodes.get(at + 1 + skipped..).unwrap_or_default();
            let is_declared =
                bits.is_some() || (at > 0 && nodes[at - 1].is_name() && before[1] != Some("else"));
            if is_declared && self.dialect == Dialect::C {
                sizes.insert(node.text, bits);
            }
            let is_unsure = is_in_list
                || (is_guarded && !is_declared)
                || before.contains(&Some("volatile"))
                || (is_python && before[1] == Some(","));
            if let [equals, value @ ..] = rest
                && equals.text == "="
                && !is_unsure
            {
                let value = &value[..value.len().min(MAX_LENGTH + 1)];
                let value = &value[..find(value, &[",", ";"]).unwrap_or(value.len())];
                let fit = self.check_width(value, bits.or(sizes.get(node.text).copied().flatten()));
                let text = |()| Meaning::Text(vec![Node::operand(value)]);
                self.define(node.text, fit.map_or_else(Meaning::Refused, text));
            } else if self.is_changed(rest)
                || matches!(
                    before,
                    [_, Some("++" | "--")] | [None | Some(","), Some("&")] | [Some("cin"), _]
                )
            {
                self.define(node.text, Meaning::Varies);
            }
        }
    }

    /// Whether what follows a name assigns to it, or to a part of it.
    pub(super) fn is_changed(&self, mut rest: &[Node]) -> bool {
        for _ in 0..MAX_LENGTH {
            rest = match rest {
                [index, rest @ ..] if index.text == "[" => rest,
                [dot, _, rest @ ..] if dot.text == "." => rest,
                _ => break,
            }
        }
        rest.first().is_some_and(|next| {
            next.text == "="
                || CHANGES.contains(&next.text)
                || (next.text == "<=" && self.dialect == Dialect::Verilog)
        })
    }

    pub(super) fn is_changed_in(&self, body: &[Node], name: &str) -> bool {
        levels(body).any(|nodes| {
            (0..nodes.len()).any(|at| nodes[at].text == name && self.is_changed(&nodes[at + 1..]))
        })
    }

    /// Expands the macros that make a table's rows, as `REG(0x03, 480)` may.
    pub(super) fn expand_rows(&self, rows: &[Node<'a>]) -> Vec<Node<'a>> {
        let is_row = |body: &[Node]| {
            walk(body).nth(MAX_LENGTH).is_none() && find(body, &["{", ","]).is_some()
        };
        let (mut nodes, mut done) = (rows.iter(), Vec::new());
        while let Some(node) = nodes.next() {
            match self.names.get(node.text).filter(|_| done.len() < 8 * Script::MAX_STEPS) {
                Some(Meaning::Text(body)) if is_row(body) => done.extend_from_slice(body),
                Some(Meaning::Macro(parameters, body)) if is_row(body) => {
                    done.extend(apply(parameters, body, nodes.next().unwrap_or(node)));
                }
                _ => done.push(node.clone()),
            }
        }
        done
    }

    fn enumerate(&mut self, list: &[Node<'a>]) {
        let mut next = Some(0);
        for item in items(list) {
            let [name, rest @ ..] = item else { continue };
            if let [_, value @ ..] = rest {
                next = self.number(value).ok();
            }
            if let Some(number) = next {
                self.define(name.text, Meaning::Number(number));
            }
            next = next.and_then(|number| number.checked_add(1));
        }
    }
}

/// A macro's body, with the arguments in `list`.
pub(super) fn apply<'a>(parameters: &[&str], body: &[Node<'a>], list: &Node<'a>) -> Vec<Node<'a>> {
    let arguments = items(&list.inner).into_iter().map(Node::operand);
    substitute(body, &parameters.iter().copied().zip(arguments).collect::<Vec<_>>())
}

/// The names to which Python assigns in `for a in`, or in `a, b =`, if `nodes[at]` is its `for` or `=`.
fn targets<'n, 'a>(nodes: &'n [Node<'a>], at: usize) -> impl Iterator<Item = &'n Node<'a>> {
    let names: &[Node] = match (&nodes[..at], &nodes[at..]) {
        (_, [word, head, ..]) if word.text == "for" => {
            &head.inner[..find(&head.inner, &["in"]).unwrap_or(0)]
        }
        (before @ [.., comma, _], [word, ..]) if (comma.text, word.text) == (",", "=") => {
            before.rsplit(|node| matches!(node.text, ";" | "{" | "=")).next().unwrap_or_default()
        }
        _ => &[],
    };
    walk(names).filter(|node| node.is_name())
}
