//! The functions, tables and structures that a file declares.

use std::collections::HashMap;
use std::ops::Range;

use super::constants::{Constants, Meaning};
use super::tokens::{Node, find, items, statements, walk};
use super::{Dialect, type_bits};
use crate::script::name::{Name, Role};

/// A member of a structure, or a parameter.
#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    pub(super) name: &'a str,
    /// 8 or 16, if its type says so.
    pub(super) bits: Option<u32>,
}

impl<'a> Member<'a> {
    fn new(declaration: &[Node<'a>]) -> Option<Self> {
        let end = find(declaration, &["=", ":", "["]).unwrap_or(declaration.len());
        let name =
            declaration[..end].last().filter(|last| !["self", "void"].contains(&last.text))?;
        let is_plain = end > 1 && find(declaration, &["*", "["]).is_none();
        Some(Self { name: name.text, bits: type_bits(declaration).filter(|_| is_plain) })
    }

    pub(super) fn role(self) -> Role {
        match self.name {
            "r" | "a" => Role::Register,
            "v" | "d" => Role::Value,
            name => Name::new(name).role(),
        }
    }
}

#[derive(Default)]
pub(super) struct Function<'a> {
    /// Empty for the statements that stand outside any function.
    pub(super) name: &'a str,
    pub(super) line: usize,
    pub(super) parameters: Vec<Member<'a>>,
    pub(super) body: Vec<Node<'a>>,
}

pub(super) struct Table<'a> {
    /// Empty for rows that were pasted without their declaration.
    pub(super) name: &'a str,
    pub(super) line: usize,
    /// What stands before the name.
    pub(super) kind: Vec<Node<'a>>,
    pub(super) rows: Vec<Node<'a>>,
}

#[derive(Default)]
pub(super) struct Outline<'a> {
    pub(super) functions: Vec<Function<'a>>,
    pub(super) tables: Vec<Table<'a>>,
    pub(super) structures: HashMap<&'a str, Vec<Member<'a>>>,
    /// The statements that stand outside any function.
    loose: Vec<Node<'a>>,
}

impl<'a> Outline<'a> {
    pub(super) fn new(nodes: &[Node<'a>], constants: &mut Constants<'a>) -> Self {
        let mut outline = Self::default();
        for (&name, meaning) in &constants.names {
            let (parameters, body) = match meaning {
                Meaning::Macro(parameters, body) => (&parameters[..], body),
                Meaning::Text(body) => (&[][..], body),
                _ => continue,
            };
            if body.windows(2).any(|pair| pair[0].is_name() && pair[1].is_group()) {
                let parameters =
                    parameters.iter().map(|&name| Member { name, bits: None }).collect();
                let (line, body) = (body[0].line, body.clone());
                outline.functions.push(Function { name, line, parameters, body });
            }
        }
        outline.functions.sort_by_key(|function| function.line);
        outline.scan(nodes, constants.dialect, true);
        for table in &mut outline.tables {
            table.rows = constants.expand_rows(&table.rows);
        }
        constants.collect(nodes);
        let defined = outline.functions.iter().filter(|function| !function.body.is_empty());
        for parameter in defined.flat_map(|function| &function.parameters) {
            constants.define(parameter.name, Meaning::Varies);
        }
        let body = std::mem::take(&mut outline.loose);
        outline.functions.push(Function { line: 1, body, ..Function::default() });
        outline
    }

    fn scan(&mut self, nodes: &[Node<'a>], dialect: Dialect, is_outside: bool) {
        for statement in statements(nodes) {
            self.note_structure(statement);
            let tables = declared_tables(statement, dialect);
            let is_scope = find(statement, &["namespace", "extern", "class"]).is_some();
            let block = statement.last().filter(|last| last.is_block());
            if !tables.is_empty() {
                self.tables.extend(tables);
            } else if let Some(function) = function(statement, dialect, is_outside) {
                self.scan(&function.body, dialect, false);
                self.functions.push(function);
            } else if let Some(block) = block.filter(|_| is_scope) {
                self.scan(&block.inner, dialect, is_outside);
            } else {
                block.into_iter().for_each(|block| self.scan(&block.inner, dialect, false));
                if is_outside {
                    self.loosen(statement);
                }
            }
        }
    }

    fn loosen(&mut self, statement: &[Node<'a>]) {
        let is_row = |at: usize| {
            let is_indexed = at > 0 && statement[at - 1].line == statement[at].line;
            statement[at].text == "{" || (statement[at].text == "[" && !is_indexed)
        };
        let is_declaration = find(statement, &["struct", "enum", "union", "="]).is_some()
            || statement.last().is_some_and(Node::is_block);
        let first = (0..statement.len()).find(|&at| is_row(at)).filter(|_| !is_declaration);
        let (code, rows) = statement.split_at(first.unwrap_or(statement.len()));
        self.loose.extend(code.iter().cloned().chain([Node::new(1, ";", &[])]));
        match (rows, self.tables.last_mut()) {
            ([], _) => {}
            (_, Some(table)) if table.name.is_empty() => table.rows.extend_from_slice(rows),
            ([first, ..], _) => {
                let (line, rows) = (first.line, rows.to_vec());
                self.tables.push(Table { name: "", line, kind: Vec::new(), rows });
            }
        }
    }

    /// Files a structure's members under every name in its declaration.
    fn note_structure(&mut self, statement: &[Node<'a>]) {
        if let [word, .., old, new] = statement
            && let Some(members) = self.structures.get(old.text).filter(|_| word.text == "typedef")
        {
            self.structures.insert(new.text, members.clone());
        }
        let Some(at) = find(statement, &["{"]) else { return };
        let is_structure = find(&statement[..at], &["struct", "class"]).is_some();
        if !is_structure || !statement[at].is_block() || statement[at - 1].text == "(" {
            return;
        }
        let declarations = statements(&statement[at].inner).filter(|it| find(it, &["("]).is_none());
        // In `u8 reg, val;` both have the type.
        let members = declarations.flat_map(|nodes| {
            let all = items(nodes).into_iter().filter_map(Member::new);
            all.scan(None, |bits, member| {
                *bits = member.bits.or(*bits);
                Some(Member { bits: *bits, ..member })
            })
        });
        let members: Vec<_> = members.collect();
        let keywords = ["typedef", "struct", "class", "static", "const"];
        for name in statement.iter().filter(|it| it.is_name() && !keywords.contains(&it.text)) {
            self.structures.insert(name.text, members.clone());
        }
    }
}

/// A definition, or outside any function a prototype.
fn function<'a>(
    statement: &[Node<'a>],
    dialect: Dialect,
    is_outside: bool,
) -> Option<Function<'a>> {
    let list = find(statement, &["("]).filter(|_| find(statement, &["="]).is_none())?;
    let name = statement[..list].last().filter(|name| name.is_name())?;
    let is_typed = |item: &&[Node]| item.len() > 1 && item[0].is_name() && item[1].text != "(";
    let parameters = items(&statement[list].inner);
    let body = match statement.last().filter(|last| last.is_block()) {
        _ if super::run::CONTROL.contains(&name.text) || name.text == "__attribute__" => {
            return None;
        }
        Some(block) if is_outside || dialect == Dialect::Python => block.inner.to_vec(),
        None if is_outside && dialect == Dialect::C && list > 1 => {
            let has_no_number = walk(&statement[list].inner).all(|it| !it.is_hex());
            let is_void = parameters.iter().all(|item| find(item, &["void"]).is_some());
            let is_prototype = is_void || parameters.iter().all(is_typed);
            (!matches!(statement[list - 2].text, "." | "->" | "::")
                && has_no_number
                && is_prototype)
                .then(Vec::new)?
        }
        _ => return None,
    };
    let parameters = parameters.into_iter().filter_map(Member::new).collect();
    Some(Function { name: name.text, line: name.line, parameters, body })
}

/// The lists to which a statement gives a name.
pub(super) fn declared_tables<'a>(statement: &[Node<'a>], dialect: Dialect) -> Vec<Table<'a>> {
    let is_python = dialect == Dialect::Python;
    let mut start = 0;
    let table = |at: usize| {
        let (before, list) = (&statement[start..at], &statement[at]);
        let is_list = list.text == "{" || (is_python && list.is_group());
        let is_assigned = before.last()?.text == "=";
        // C++ needs no equals sign.
        let is_braced = (before.last()?.is_name() || before.last()?.text == "[")
            && is_list
            && find(before, &["[", ">"]).is_some()
            && !list.is_block();
        if !is_list || !(is_assigned || (is_braced && !is_python)) {
            return None;
        }
        start = at + 1;
        let annotation = find(before, &[":"]).filter(|_| is_python);
        let end = annotation.or(find(before, &["[", "="])).unwrap_or(before.len());
        let (name, kind) = before[..end].split_last()?;
        // Whatever follows the list stays with it, and so is refused.
        let tail = statement[at + 1..].split(|node| node.text == ",").next().unwrap_or_default();
        let tail = tail.iter().skip_while(|node| node.is_name() || node.text == "(");
        let rows = list.inner.iter().chain(tail).cloned().collect();
        let is_number = list.text == "(" && find(&list.inner, &[","]).is_none();
        (!is_number).then(|| Table { name: name.text, line: name.line, kind: kind.to_vec(), rows })
    };
    (1..statement.len()).filter_map(table).collect()
}

/// From the first line of `nodes` to the last.
pub(super) fn lines(nodes: &[Node]) -> Range<usize> {
    let all = || walk(nodes).map(|node| node.line);
    all().min().unwrap_or(0)..all().max().unwrap_or(0)
}
