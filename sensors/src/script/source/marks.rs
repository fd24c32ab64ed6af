//! What the loops that send a file's tables do besides: the addresses that they take for marks.

use std::time::Duration;

use super::File;
use super::call::Call;
use super::tokens::{Node, find, items, levels, statements, walk};
use crate::script::error::Fault;
use crate::script::name::{Name, Role};

/// What a loop does at a row with a certain address. Of several, the first here counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    /// It waits for the row's value, in this unit.
    Wait(Duration),
    Unknown,
    End,
}

#[derive(Default)]
pub(super) struct Marks {
    all: Vec<(i64, Mark)>,
    /// The values go out over SMBus as they stand, and so low byte first.
    pub(super) swaps_bytes: bool,
    pub(super) doubts: Vec<Fault>,
}

impl Marks {
    pub(super) fn of(&self, address: i64) -> Option<Mark> {
        let first = self.all.partition_point(|mark| mark.0 < address);
        self.all.get(first).filter(|mark| mark.0 == address).map(|mark| mark.1)
    }
}

/// Whether the nodes end as a member of a row does: `rows[i][0]`, `row->value`.
pub(super) fn is_member(nodes: &[Node]) -> bool {
    matches!(nodes, [.., last] if last.text == "[")
        || matches!(nodes, [.., dot, _] if matches!(dot.text, "." | "->"))
}

fn is_address(nodes: &[Node]) -> bool {
    nodes
        .last()
        .is_some_and(|last| last.text == "[" || Name::new(last.text).role() == Role::Register)
}

impl<'a> File<'a> {
    pub(super) fn find_marks(&self) -> Marks {
        let mut marks = Marks::default();
        let has_tables = !self.tables.is_empty();
        // The loop of a function that writes one register only tries again.
        let sends_row =
            |call: Call| items(call.list).into_iter().filter(|it| is_member(it)).count() > 1;
        let functions = self.outline.functions.iter();
        let functions = functions
            .filter(|it| has_tables && (!self.is_writer(it) || Call::all(&it.body).any(sends_row)));
        for statement in functions.flat_map(|it| levels(&it.body)).flat_map(statements) {
            // A loop that is followed row by row needs none of this.
            if let [word, head, body @ ..] = statement
                && matches!(word.text, "for" | "while")
                && self.unrolled(&head.inner).is_none()
            {
                self.note_loop(&head.inner, body, &mut marks);
            }
        }
        marks.all.sort();
        marks
    }

    fn note_loop(&self, head: &[Node<'a>], body: &[Node<'a>], marks: &mut Marks) {
        let sends_rows = |call: &Call<'_, 'a>| self.is_write(call) && !self.is_write_site(call);
        let Some(sender) = Call::all(body).find(sends_rows) else { return };
        marks.swaps_bytes |= self.sends_low_byte_first(&sender)
            && items(sender.list).last().is_some_and(|value| is_member(value));
        marks.all.extend(self.compared(head).map(|address| (address, Mark::End)));
        for statement in levels(body).flat_map(statements) {
            match &statement[usize::from(find(statement, &["else"]) == Some(0))..] {
                [word, condition, action @ ..] if word.text == "if" => {
                    let mark = self.mark(&condition.inner, action);
                    marks.all.extend(self.compared(&condition.inner).map(|it| (it, mark)));
                }
                [word, subject, cases] if word.text == "switch" && is_address(&subject.inner) => {
                    for case in cases.inner.split(|node| node.text == "case").skip(1) {
                        let action =
                            case.split(|node| node.text == "default").next().unwrap_or(case);
                        let address = self.constants.number(&case[..case.len().min(1)]).ok();
                        marks.all.extend(address.map(|it| (it, self.mark(&[], action))));
                    }
                }
                _ => {}
            }
        }
        let is_fixed = |call: &Call<'_, 'a>| call.is_pause() && self.pause(call).is_ok();
        let text = "this wait in the loop over a table is left out";
        marks.doubts.extend(Call::all(body).find(is_fixed).map(|it| Fault::at(it.line, text)));
    }

    /// The constants with which a condition compares a row's address.
    pub(super) fn compared(&self, condition: &[Node<'a>]) -> impl Iterator<Item = i64> {
        levels(condition).flat_map(|nodes| nodes.windows(3)).filter_map(|three| {
            let is_test = matches!(three[1].text, "==" | "!=") && is_address(&three[..1]);
            is_test.then(|| self.constants.number(&three[2..]).ok())?
        })
    }

    fn mark(&self, condition: &[Node<'a>], action: &[Node<'a>]) -> Mark {
        let leaves = walk(action).any(|node| matches!(node.text, "break" | "return"));
        match &Call::all(action).filter(|call| !call.list.is_empty()).collect::<Vec<_>>()[..] {
            [] if leaves => Mark::End,
            [call] if call.is_pause() && find(condition, &["!=", "&&", "and"]).is_none() => {
                match self.count_and_unit(call) {
                    Ok((count, unit))
                        if !count.is_empty()
                            && self.pause(call).is_err()
                            && find(count, &["*", "/", "+", "<<", "("]).is_none() =>
                    {
                        Mark::Wait(unit)
                    }
                    _ => Mark::Unknown,
                }
            }
            _ => Mark::Unknown,
        }
    }
}
