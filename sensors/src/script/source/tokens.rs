//! Source code as words, and then as a tree of brackets.

use std::rc::Rc;

use super::Dialect;
use crate::script::error::{Fault, Parsed, quote};

const MAX_TOKENS: usize = 1_000_000;
const MAX_DEPTH: usize = 64;
const OPERATORS: [&str; 25] = [
    "<<=", ">>=", "//=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "++", "--", "+=", "-=",
    "*=", "/=", "%=", "|=", "&=", "^=", "->", "::", "//", "**",
];
/// What opens a block in Python.
const HEADS: [&str; 13] = [
    "def", "async", "class", "if", "elif", "else", "for", "while", "with", "try", "except",
    "finally", "match",
];

/// A word, or an opening bracket with all that it encloses.
#[derive(Clone, Debug, Default)]
pub(super) struct Node<'a> {
    pub(super) line: usize,
    pub(super) text: &'a str,
    pub(super) inner: Rc<[Node<'a>]>,
    /// Its column, if it is the first of a line.
    pub(super) indent: Option<usize>,
}

impl<'a> Node<'a> {
    pub(super) fn new(line: usize, text: &'a str, inner: &[Self]) -> Self {
        Self { line, text, inner: inner.into(), indent: None }
    }

    /// `nodes` as one operand.
    pub(super) fn operand(nodes: &[Self]) -> Self {
        match nodes {
            [only] => only.clone(),
            _ => Self::new(nodes.first().map_or(1, |first| first.line), "(", nodes),
        }
    }

    pub(super) fn is_group(&self) -> bool {
        matches!(self.text, "(" | "[" | "{")
    }

    pub(super) fn is_name(&self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    pub(super) fn is_string(&self) -> bool {
        self.text.len() > 1 && self.text.ends_with(['"', '\''])
    }

    pub(super) fn is_hex(&self) -> bool {
        self.text.starts_with("0x") || self.text.starts_with("0X")
    }

    /// Whether it holds statements, and not data.
    pub(super) fn is_block(&self) -> bool {
        self.text == "{" && (self.inner.is_empty() || walk(&self.inner).any(|it| it.text == ";"))
    }
}

/// The nodes and all inside them, in the order of the text.
pub(super) fn walk<'n, 'a>(nodes: &'n [Node<'a>]) -> impl Iterator<Item = &'n Node<'a>> {
    let mut open = vec![nodes.iter()];
    std::iter::from_fn(move || {
        loop {
            if let Some(node) = open.last_mut()?.next() {
                open.push(node.inner.iter());
                return Some(node);
            }
            open.pop();
        }
    })
}

/// These nodes, and the contents of each bracket in them.
pub(super) fn levels<'n, 'a>(nodes: &'n [Node<'a>]) -> impl Iterator<Item = &'n [Node<'a>]> {
    [nodes].into_iter().chain(walk(nodes).filter(|it| it.is_group()).map(|it| &*it.inner))
}

pub(super) fn find(nodes: &[Node], words: &[&str]) -> Option<usize> {
    nodes.iter().position(|node| words.contains(&node.text))
}

/// What stands between the commas. A last comma adds nothing.
pub(super) fn items<'n, 'a>(nodes: &'n [Node<'a>]) -> Vec<&'n [Node<'a>]> {
    let mut items: Vec<_> = nodes.split(|node| node.text == ",").collect();
    items.pop_if(|last| last.is_empty());
    items
}

/// Each statement, without its semicolon.
pub(super) fn statements<'n, 'a>(
    mut nodes: &'n [Node<'a>],
) -> impl Iterator<Item = &'n [Node<'a>]> {
    std::iter::from_fn(move || {
        let heads = ["else", "do", "try", "namespace", "extern"];
        let mut takes_block = heads.contains(&nodes.first()?.text) || nodes[0].text == "{";
        let mut is_assignment = false;
        let last = nodes.iter().position(|node| {
            is_assignment |= node.text == "=";
            takes_block |= node.text == "(" && find(&node.inner, &["("]) != Some(0);
            takes_block |= ["if", "for", "while", "switch", "with"].contains(&node.text);
            node.text == ";" || (takes_block && !is_assignment && node.is_block())
        });
        let whole = nodes.split_off(..last.map_or(nodes.len(), |last| last + 1))?;
        Some(whole.split_last().filter(|(last, _)| last.text == ";").map_or(whole, |it| it.1))
    })
}

/// Puts `arguments` in the place of `parameters`.
pub(super) fn substitute<'a>(nodes: &[Node<'a>], bound: &[(&str, Node<'a>)]) -> Vec<Node<'a>> {
    let replace = |(at, node): (usize, &Node<'a>)| {
        let is_member = at > 0 && matches!(nodes[at - 1].text, "." | "->");
        match bound.iter().find(|(name, _)| *name == node.text && !is_member) {
            Some((_, argument)) => argument.clone(),
            None => Node { inner: substitute(&node.inner, bound).into(), ..node.clone() },
        }
    };
    nodes.iter().enumerate().map(replace).collect()
}

/// The words of `code`, brackets among them. Only Python's comments are still in it.
pub(super) fn split(mut code: &str, dialect: Dialect) -> Parsed<Vec<Node<'_>>> {
    let (mut tokens, mut line, mut indent) = (Vec::new(), 1, Some(0));
    while let Some(first) = code.chars().next() {
        let length = match first {
            '\\' if code[1..].starts_with('\n') => 2,
            '#' if dialect == Dialect::Python => code.find('\n').unwrap_or(code.len()),
            _ => length(code, dialect).unwrap_or(first.len_utf8()),
        };
        let text;
        (text, code) = code.split_at(length);
        match first {
            '\n' => indent = Some(0),
            '\\' => {}
            '#' | '`' if dialect == Dialect::Python => {}
            _ if first.is_whitespace() => indent = indent.map(|column| column + 1),
            _ => tokens.push(Node { line, text, indent: indent.take(), ..Node::default() }),
        }
        if tokens.len() > MAX_TOKENS {
            return Err(Fault::at(
                line,
                format!("the file passes the limit of {MAX_TOKENS} tokens"),
            ));
        }
        line += text.matches('\n').count();
    }
    Ok(tokens)
}

/// Of a token of several characters.
fn length(code: &str, dialect: Dialect) -> Option<usize> {
    let is_python = dialect == Dialect::Python;
    let marks = ["\"\"\"", "'''", "\"", "'"];
    let mut marks = marks.into_iter().filter(|mark| is_python || *mark == "\"");
    if let Some(mark) = marks.find(|mark| code.starts_with(mark)) {
        let mut is_escaped = false;
        let end = code.char_indices().skip(mark.len()).find(|&(at, c)| {
            let ends = code[at..].starts_with(mark) || (c == '\n' && mark.len() == 1);
            !std::mem::replace(&mut is_escaped, false) && {
                is_escaped = c == '\\';
                ends
            }
        });
        return end.map(|(at, c)| if c == '\n' { at } else { at + mark.len() });
    }
    if let [b'\'', _, b'\'', ..] | [b'\'', b'\\', _, b'\'', ..] = code.as_bytes() {
        return Some(if code.as_bytes()[2] == b'\'' && !code.starts_with("'\\") { 3 } else { 4 });
    }
    // A number may have a fraction, an exponent, or a Verilog base.
    let is_number = code.starts_with(|c: char| c.is_ascii_digit())
        || (dialect == Dialect::Verilog && code.starts_with('\''))
        || (code.starts_with('.') && code[1..].starts_with(|c: char| c.is_ascii_digit()));
    let ends = |&(at, c): &(usize, char)| {
        let is_sign =
            c == '-' && code[..at].ends_with('e') && !code[..at].contains(['x', 'X', '\'']);
        !(c.is_alphanumeric() || c == '_' || (is_number && (is_sign || c == '.' || c == '\'')))
    };
    match code.char_indices().find(ends).map_or(code.len(), |(at, _)| at) {
        0 => OPERATORS.iter().find(|operator| code.starts_with(**operator)).map(|it| it.len()),
        length => Some(length),
    }
}

/// Puts what brackets enclose inside them.
pub(super) fn nest<'a>(tokens: &[Node<'a>]) -> Parsed<Vec<Node<'a>>> {
    let (mut open, mut nodes) = (Vec::<(&Node, Vec<Node>)>::new(), Vec::<Node>::new());
    for token in tokens {
        if token.is_group() {
            if open.len() == MAX_DEPTH {
                let cause = format!("brackets nest past the limit of {MAX_DEPTH} levels");
                return Err(Fault::at(token.line, cause));
            }
            open.push((token, std::mem::take(&mut nodes)));
        } else if matches!(token.text, ")" | "]" | "}") {
            match open.pop() {
                Some((first, outer))
                    if matches!((first.text, token.text), ("(", ")") | ("[", "]") | ("{", "}")) =>
                {
                    let inner = std::mem::replace(&mut nodes, outer).into();
                    nodes.push(Node { inner, ..first.clone() });
                }
                // Rows may be pasted with the end of their table.
                None if nodes.last().is_some_and(|last| matches!(last.text, "," | "{"))
                    && find(&nodes, &["="]).is_none() => {}
                _ => {
                    let cause = format!("{} closes no bracket of its kind", quote(token.text));
                    return Err(Fault::at(token.line, cause));
                }
            }
        } else {
            nodes.push(token.clone());
        }
    }
    let unclosed = "this bracket is never closed: is the file cut short?";
    open.pop().map_or(Ok(nodes), |(first, _)| Err(Fault::at(first.line, unclosed)))
}

/// Gives Python the semicolons and braces that its lines and indents stand for.
pub(super) fn punctuate<'a>(mut nodes: &[Node<'a>], depth: usize) -> Parsed<Vec<Node<'a>>> {
    let mut done = Vec::new();
    while let [first, rest @ ..] = nodes {
        let is_head = HEADS.contains(&first.text);
        let ends = |node: &Node| node.indent.is_some() && (!is_head || node.indent <= first.indent);
        let whole;
        (whole, nodes) = nodes.split_at(1 + rest.iter().position(ends).unwrap_or(rest.len()));
        let word = |text, inner: &[Node<'a>]| Node::new(first.line, text, inner);
        let Some(colon) = find(whole, &[":"]).filter(|_| is_head) else {
            done.extend(whole.iter().cloned().chain([word(";", &[])]));
            continue;
        };
        if depth == MAX_DEPTH {
            let cause = format!("blocks nest past the limit of {MAX_DEPTH} levels");
            return Err(Fault::at(first.line, cause));
        }
        let head = &whole[1..colon];
        match first.text {
            "def" | "async" => {
                done.extend(head.split_inclusive(|it| it.text == "(").take(1).flatten().cloned())
            }
            "class" => done.push(word("namespace", &[])),
            "elif" => done.extend([word("else", &[]), word("if", &[]), word("(", head)]),
            "else" | "try" => done.push(first.clone()),
            "finally" => done.push(word("try", &[])),
            _ => done.extend([first.clone(), word("(", head)]),
        }
        done.push(word("{", &punctuate(&whole[colon + 1..], depth + 1)?));
    }
    Ok(done)
}
