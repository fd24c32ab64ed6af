//! Loops. One over a table stands for the table, if it sends each row once, in turn and unchanged.

use super::counts::{Variables, steps};
use super::{Run, is_check};
use crate::program::Action;
use crate::script::error::{Fault, Parsed, quote};
use crate::script::name::{Name, Role};
use crate::script::source::call::{Call, is_read};
use crate::script::source::marks::is_member;
use crate::script::source::outline::{Table, lines};
use crate::script::source::table::{Shape, rows};
use crate::script::source::tokens::{Node, find, items, levels, statements, walk};

/// The calls that may share the sending of one row.
const MAX_SENDERS: usize = 16;

impl<'f, 'a> Run<'f, 'a> {
    /// A loop is followed only if it goes through a table.
    pub(super) fn repeat(
        &mut self,
        whole: &[Node<'a>],
        head: &[Node<'a>],
        body: &[Node<'a>],
    ) -> Parsed<()> {
        let (file, line) = (self.file, whole[0].line);
        if let Some((names, list)) = file.unrolled(head) {
            return self.unroll(line, &names, list, body);
        }
        let mut parts = head.split(|node| node.text == ";");
        let is_parted = find(head, &[";"]).is_some();
        let first = parts.next().filter(|_| is_parted);
        self.note(first.unwrap_or_default(), true);
        let (test, last) = (parts.next().unwrap_or(head), parts.next().unwrap_or_default());

        let mut tables = file.tables_in(whole);
        tables.extend(walk(whole).filter_map(|node| self.variables.get(node.text)?.table));
        tables.dedup_by_key(|table| table.name);
        let all = [head, body].concat();
        let has_own_writes = Call::all(&all)
            .any(|call| file.is_write_site(&call) || file.reaching.contains(call.name));
        let reads = Call::all(&all).any(|call| is_read(call.name) && !call.is_elsewhere());
        let mut senders: Vec<_> = Call::all(&all).filter(|call| file.is_write(call)).collect();
        if senders.is_empty() {
            senders.extend(Call::all(&all).filter(|it| it.is_transfer() || it.name == "ioctl"));
        }
        if senders.is_empty() && !reads {
            senders.extend(Call::all(body).filter(Call::may_send));
        }
        match tables[..] {
            [_, ..] if has_own_writes => self.refuse_writes(whole)?,
            [_, ..] if senders.is_empty() && Call::all(body).next().is_some() => {}
            [table] if (1..=MAX_SENDERS).contains(&senders.len()) => {
                let first_step = self.entries.found.steps.len();
                let shape = self.send(table)?;
                self.stepped(line)?;
                let is_whole = match find(head, &["in", ":"]).filter(|_| !is_parted) {
                    Some(at) => self.takes_each(&head[..at], &head[at + 1..], body, shape),
                    None => self.counts_each(whole, [test, last], body, shape),
                };
                let cause = if is_whole != Some(true) {
                    Some("may not take each row once and in turn: make it do so")
                } else if self.skips_rows(body, &senders) {
                    Some("sends rows under a condition: remove that")
                } else if senders
                    .iter()
                    .any(|call| self.changes_rows(call, body, table, first_step))
                {
                    Some("does not send the rows as they stand: give them their final values")
                } else {
                    None
                };
                if let Some(cause) = cause {
                    let name = quote(table.name);
                    let text = format!("this loop {cause}, or send all rows with --section {name}");
                    return Err(Fault { is_unsure: is_whole.is_none(), ..Fault::at(line, text) });
                }
                for call in senders {
                    file.check_device(&call, self.entries)
                        .map_err(|it| Fault::at(call.line, it))?;
                }
            }
            [_, ..] => return Err(super::unsure(line)),
            [] => {
                self.refuse_writes(&[&whole[..1], body].concat())?;
                if reads {
                    self.lost_wait.take_if(|at| *at >= line);
                    let text = "this loop reads and waits, and is left out: a delay may have to \
                                take its place";
                    self.entries.found.doubts.push(Fault::at(line, text));
                }
                self.calls(head)?;
            }
        }
        self.note(whole, false);
        Ok(())
    }

    /// Follows the body once for each row, with `names` for its members.
    fn unroll(
        &mut self,
        line: usize,
        names: &[&'a str],
        list: &[Node<'a>],
        body: &[Node<'a>],
    ) -> Parsed<()> {
        self.file.check_conditions(lines(list), None)?;
        for row in rows(list).unwrap_or_default() {
            let line = row.iter().copied().flatten().next().map_or(line, |it| it.line);
            if row.len() != names.len() {
                let cause = format!("the loop takes {} values a row", names.len());
                return Err(Fault::at(line, cause));
            }
            self.bind(line, body, &names.iter().copied().zip(row).collect::<Vec<_>>())?;
            self.leaving.take_if(|word| *word == "continue");
            if self.leaving.is_some() {
                break;
            }
        }
        self.leaving.take_if(|word| *word == "break");
        Ok(())
    }

    /// Whether `for names in list` takes every row.
    fn takes_each(
        &self,
        names: &[Node<'a>],
        list: &[Node<'a>],
        body: &[Node<'a>],
        shape: Shape,
    ) -> Option<bool> {
        let ([name], [Node { text: "range", .. }, limits]) = (names, list) else {
            let fillers = ["self", "this", ".", "->", "(", "items", "enumerate", "list"];
            let rest: Vec<_> = walk(list).filter(|it| !fillers.contains(&it.text)).collect();
            return Some(matches!(rest[..], [only] if self.file.tables.contains_key(only.text)));
        };
        let limits = items(&limits.inner).into_iter().map(|it| self.count(it, &self.variables));
        let (start, end, step) = match limits.collect::<Option<Vec<_>>>()?[..] {
            [end] => (0, end, 1),
            [start, end] => (start, end, 1),
            [start, end, step] if step > 0 => (start, end, step),
            _ => return None,
        };
        let mut variables = self.variables.clone();
        variables.entry(name.text).or_default().number = Some(start);
        self.goes_through(variables, &[(name.text, step)], body, shape, false, |now| {
            Some(now[name.text].number? < end)
        })
    }

    /// Whether a loop of C's kind takes every row. Only the tests of what it counts up or down are
    /// worked out: others look for an error, or for the table's end mark.
    fn counts_each(
        &self,
        whole: &[Node<'a>],
        [test, last]: [&[Node<'a>]; 2],
        body: &[Node<'a>],
        shape: Shape,
    ) -> Option<bool> {
        let steps = steps(&[test, last], body, |nodes| self.count(nodes, &self.variables))?;
        let is_counter = |node: &Node| steps.iter().any(|step| step.0 == node.text);
        let counts = |term: &&[Node<'a>]| {
            let is_row = |at: usize| {
                term.get(at + 1).is_some_and(|next| matches!(next.text, "->" | "["))
                    || (at == 1 && term[0].text == "*")
            };
            (0..term.len()).any(|at| is_counter(&term[at]) && !is_row(at))
        };
        let terms = terms(test);
        let tests: Vec<_> = terms.iter().copied().filter(counts).collect();
        // `--n` in front of the first pass, and `n--` behind it, are off by one.
        let is_late = whole[0].text == "do";
        let is_off =
            |term: &&[Node]| find(term, &["++", "--"]).is_some_and(|at| (at > 0) == is_late);
        let has_other_end = tests.len() < terms.len() || leaves(body);
        if tests.iter().any(is_off) || (tests.is_empty() && !has_other_end) {
            return None;
        }
        let is_open = tests.is_empty() || (shape.rows > shape.sent && has_other_end);
        self.goes_through(self.variables.clone(), &steps, body, shape, is_open, |now| {
            tests.iter().try_fold(true, |all, term| Some(all && self.count(term, now)? != 0))
        })
    }

    /// Whether the first two passes take the first two rows, and the loop ends with the last. One
    /// that `is_open` may count on, as the table's end mark stops it.
    fn goes_through(
        &self,
        start: Variables<'f, 'a>,
        steps: &[(&'a str, i64)],
        body: &[Node<'a>],
        shape: Shape,
        is_open: bool,
        goes_on: impl Fn(&Variables<'f, 'a>) -> Option<bool>,
    ) -> Option<bool> {
        let at_pass = |pass: usize| {
            let mut now = start.clone();
            for &(name, step) in steps {
                let number = &mut now.entry(name).or_default().number;
                *number = number.and_then(|it| it.checked_add(step.checked_mul(pass as i64)?));
            }
            now
        };
        let place = |pass| {
            let now = at_pass(pass);
            let uses = levels(body).flat_map(|nodes| (0..nodes.len()).map(move |at| (nodes, at)));
            let places = uses.filter_map(|(nodes, at)| {
                let index = nodes.get(at + 1).filter(|next| next.text == "[");
                let pointer = now.get(nodes[at].text).filter(|it| it.table.is_some());
                let is_table = index.is_some() && self.file.tables.contains_key(nodes[at].text);
                let base = pointer.map(|it| it.number).or(is_table.then_some(Some(0)))?;
                let offset = index.map_or(Some(0), |index| self.count(&index.inner, &now));
                Some(base.zip(offset).and_then(|(base, offset)| base.checked_add(offset)))
            });
            places.min().flatten()
        };
        let runs = |pass| goes_on(&at_pass(pass));
        Some(
            (place(0)?, place(1)?) == (0, shape.stride as i64)
                && runs(0)?
                && runs(shape.sent.saturating_sub(1))?
                && (is_open || !runs(shape.sent)? || !runs(shape.rows)?),
        )
    }

    /// Whether something other than a row's mark, its kind or an error decides if it is sent.
    fn skips_rows(&self, body: &[Node<'a>], senders: &[Call<'_, 'a>]) -> bool {
        let sends = |nodes: &[Node<'a>]| {
            Call::all(nodes).any(|call| senders.iter().any(|sender| sender.name == call.name))
        };
        let skips = |statement: &[Node<'a>]| {
            let choice = find(statement, &["&&", "||", "and", "or", "?"]);
            match &statement[usize::from(find(statement, &["else"]) == Some(0))..] {
                [word, condition, action @ ..] if word.text == "if" => {
                    let condition = &*condition.inner;
                    let is_kind = senders.len() > 1
                        && (1..=condition.len()).any(|end| is_member(&condition[..end]));
                    let is_mark = self.file.compared(condition).next().is_some();
                    let is_failure = is_check(condition) || returns_a_name(action);
                    !is_mark && !is_kind && (sends(action) || (leaves(action) && !is_failure))
                }
                [word, head, ..] if matches!(word.text, "for" | "while") => {
                    let is_index = |node: &Node| {
                        walk(body)
                            .any(|it| it.text == "[" && find(&it.inner, &[node.text]).is_some())
                    };
                    sends(statement) && head.inner.iter().any(|it| it.is_name() && is_index(it))
                }
                _ => {
                    choice.is_some_and(|at| sends(&statement[at..]) && !is_check(&statement[..at]))
                }
            }
        };
        levels(body).flat_map(statements).any(skips)
    }

    /// Whether a call does more to a row than to take it apart into bytes.
    fn changes_rows(
        &self,
        call: &Call<'_, 'a>,
        body: &[Node<'a>],
        table: &Table<'a>,
        first_step: usize,
    ) -> bool {
        let (file, arguments) = (self.file, items(call.list));
        let number = |nodes: &[Node<'a>]| file.constants.number(nodes).ok();
        let index = |nodes: &[Node<'a>]| number(&nodes.last().filter(|it| it.text == "[")?.inner);
        let is_changed = |nodes: &&[Node<'a>]| {
            let is_byte = |node: &Node<'a>| {
                matches!(number(std::slice::from_ref(node)), Some(8 | 0xFF | 0x100))
            };
            let mut nodes = *nodes;
            while let [.., last @ Node { text: "(", .. }] = nodes
                && nodes.iter().all(|it| it.text == "(")
            {
                nodes = &last.inner;
            }
            let is_row = (1..=nodes.len()).any(|end| is_member(&nodes[..end]));
            is_row && has_operator(nodes) && !walk(nodes).any(is_byte)
        };
        let changes_argument = |statement: &[Node<'a>]| {
            let is_given = |name: &Node| {
                arguments.iter().any(|it| matches!(it, [only] if only.text == name.text))
            };
            match statement.split_at(
                find(statement, &["=", "|=", "&=", "^=", "+=", "-=", "*=", "/="]).unwrap_or(0),
            ) {
                ([.., name], [sign, value @ ..]) if is_given(name) => {
                    sign.text != "=" || is_changed(&value)
                }
                _ => false,
            }
        };
        let declared = file.function(call.name).map_or(&[][..], |it| &it.parameters);
        let takes_a_byte = declared.iter().zip(&arguments).any(|(parameter, nodes)| {
            (parameter.role(), parameter.bits) == (Role::Value, Some(8)) && is_member(nodes)
        });
        let is_wide = self.entries.found.steps[first_step..]
            .iter()
            .any(|step| matches!(&step.action, Action::Write { values, .. } if values[0] > 0xFF));
        let members = arguments.iter().filter(|nodes| is_member(nodes)).count();
        let is_odd = match arguments[..] {
            [.., register, value] if number(value).is_some() => {
                is_member(register) && members == 1 && Name::new(call.name).has(&["reg"])
            }
            [.., register, value] => {
                (index(register), index(value)) == (Some(1), Some(0))
                    && !file.is_used_backwards(table)
            }
            _ => false,
        };
        is_odd
            || (takes_a_byte && is_wide && members == 2)
            || arguments.iter().any(is_changed)
            || levels(body).flat_map(statements).any(changes_argument)
    }
}

fn leaves(nodes: &[Node]) -> bool {
    walk(nodes).any(|node| matches!(node.text, "continue" | "break" | "return" | "goto"))
}

/// Whether it hands a result on, as an error exit does.
fn returns_a_name(nodes: &[Node]) -> bool {
    let is_one = |pair: &[Node]| pair[0].text == "return" && pair[1].is_name();
    levels(nodes).any(|nodes| nodes.windows(2).any(is_one))
}

/// What `&&` joins, without the brackets around each.
fn terms<'n, 'a>(test: &'n [Node<'a>]) -> Vec<&'n [Node<'a>]> {
    let each = |term: &'n [Node<'a>]| match term {
        [only] if only.text == "(" => terms(&only.inner),
        [] | [Node { text: "1" | "true" | "True", .. }] => Vec::new(),
        _ => vec![term],
    };
    test.split(|node| matches!(node.text, "&&" | "and")).flat_map(each).collect()
}

/// Whether it is a sum, a product or the like. A `*` or `&` in front only points.
fn has_operator(nodes: &[Node]) -> bool {
    let operators = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "?"];
    let is_binary = |pair: &[Node]| pair[0].text != "(" && operators.contains(&pair[1].text);
    find(nodes, &["~"]).is_some() || nodes.windows(2).any(is_binary)
}
