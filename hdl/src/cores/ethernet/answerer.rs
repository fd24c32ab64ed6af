//! Brings a command over from the PHY's clock, and writes the words of its answer: two about the
//! network, the status, and the board's registers from the command's first argument on.
//!
//! A word takes four clocks, of which the pixels lose one.

use rust_hdl::prelude::*;

use super::entry::{ANSWER_NOTES, Entry, Tag};
use super::protocol::ANSWER_WORDS;
use crate::LazyBlock;
use crate::crossing::Synchronizer;
use crate::fixed::Fixed;
use crate::host::protocol::Operation;
use crate::host::{BoardBus, CommandIn, CommandOut};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    /// The word's index is out, then the word is on its way, and then it is here.
    Asking,
    Fetching,
    Taking,
    Offering,
}

#[derive(LazyBlock, Default)]
pub(super) struct Answerer {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// On the PHY's clock. It holds still while `valid` is high, and for long before.
    pub(super) arrival: CommandIn,
    /// The same, with `valid` high for one clock.
    pub(super) command: CommandOut,
    pub(super) megabits: Signal<In, Bits<10>>,
    pub(super) to_host: Signal<In, Bit>,
    pub(super) status_index: Signal<Out, Bits<4>>,
    pub(super) status_word: Signal<In, Bits<16>>,
    /// What the command does on this clock, if it is no repeat.
    pub(super) operation: Signal<In, Bits<8>>,
    pub(super) bus: BoardBus,
    pub(super) entry: Signal<Out, Entry>,
    pub(super) entry_valid: Signal<Out, Bit>,
    pub(super) entry_ready: Signal<In, Bit>,
    first_place: Fixed<10, { 0x380 + ANSWER_NOTES as u16 }>,
    last_index: Fixed<6, { ANSWER_WORDS as u16 - 1 }>,
    write_board: Fixed<8, { Operation::WriteBoard as u16 }>,
    code_sync: Synchronizer<16>,
    first_sync: Synchronizer<16>,
    second_sync: Synchronizer<16>,
    valid_sync: Synchronizer<1>,
    was_valid: DFF<Bit>,
    arrives: DFF<Bit>,
    state: DFF<State>,
    index: DFF<Bits<6>>,
    /// `index` less two.
    status_place: DFF<Bits<4>>,
    in_board: DFF<Bit>,
    address: DFF<Bits<16>>,
    status: DFF<Bits<16>>,
    word: DFF<Bits<16>>,
    is_last: DFF<Bit>,
    is_offering: DFF<Bit>,
    writes: DFF<Bit>,
}

impl Logic for Answerer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_valid, arrives, state, index, status_place, in_board, address);
        dff_setup!(self, clock, status, word, is_last, is_offering, writes);
        clock!(self, clock, code_sync, first_sync, second_sync, valid_sync);
        self.code_sync.sig_in.next = self.arrival.code.val();
        self.first_sync.sig_in.next = self.arrival.first.val();
        self.second_sync.sig_in.next = self.arrival.second.val();
        self.valid_sync.sig_in.next = self.arrival.valid.val().into();
        self.was_valid.d.next = self.valid_sync.sig_out.val().any();
        self.arrives.d.next = self.valid_sync.sig_out.val().any() & !self.was_valid.q.val();

        self.status.d.next = self.status_word.val();
        self.is_last.d.next = self.index.q.val() == self.last_index.val();
        match self.state.q.val() {
            State::Idle => {
                self.index.d.next = 0.into();
                self.status_place.d.next = 14.into();
                self.in_board.d.next = false;
                self.address.d.next = self.first_sync.sig_out.val();
                if self.arrives.q.val() {
                    self.state.d.next = State::Asking;
                }
            }
            State::Asking => self.state.d.next = State::Fetching,
            State::Fetching => self.state.d.next = State::Taking,
            State::Taking => {
                match self.index.q.val().index() {
                    0 => self.word.d.next = bit_cast::<16, 10>(self.megabits.val()),
                    1 => self.word.d.next = bits::<16>(0).replace_bit(0, self.to_host.val()),
                    _ => self.word.d.next = self.status.q.val(),
                }
                if self.in_board.q.val() {
                    self.word.d.next = self.bus.word.val();
                }
                self.is_offering.d.next = true;
                self.state.d.next = State::Offering;
            }
            _ => {
                if self.entry_ready.val() {
                    self.index.d.next = self.index.q.val() + 1;
                    self.status_place.d.next = self.status_place.q.val() + 1;
                    if self.in_board.q.val() {
                        self.address.d.next = self.address.q.val() + 1;
                    } else {
                        self.in_board.d.next = self.index.q.val() == 17;
                    }
                    self.is_offering.d.next = false;
                    self.state.d.next = State::Asking;
                    if self.is_last.q.val() {
                        self.state.d.next = State::Idle;
                    }
                }
            }
        }
        if self.reset.val() {
            self.arrives.d.next = false;
            self.is_offering.d.next = false;
            self.state.d.next = State::Idle;
        }

        self.command.code.next = self.code_sync.sig_out.val();
        self.command.first.next = self.first_sync.sig_out.val();
        self.command.second.next = self.second_sync.sig_out.val();
        self.command.valid.next = self.arrives.q.val();
        self.status_index.next = self.status_place.q.val();
        self.writes.d.next = self.operation.val() == self.write_board.val();
        self.bus.write.next = self.writes.q.val();
        self.bus.address.next = self.address.q.val();
        self.bus.data.next = self.second_sync.sig_out.val();
        self.bus.reading.next = self.in_board.q.val();
        self.entry.next.data = self.word.q.val();
        self.entry.next.place = bit_cast::<10, 6>(self.index.q.val()) | self.first_place.val();
        self.entry.next.tag = Tag::Answer;
        if self.is_last.q.val() {
            self.entry.next.tag = Tag::EndAnswer;
        }
        self.entry_valid.next = self.is_offering.q.val();
    }
}
