//! Lets the host read and write a board's own registers, beside the frames.
//!
//! ```text
//! operation  _/ read \________________________________________
//! tx         ‾‾ a frame ‾‾‾\_/ block, CRC, the words, CRC \_/‾ a frame
//! ```
//!
//! The answer to a read goes between two frames. A read that comes before the last one's answer has
//! left is not answered, and the host asks again.

use rust_hdl::prelude::*;

use super::crc::Sealer;
use super::protocol::{DATA, MAGIC, Operation};
use super::{BoardBus, WordIn, WordOut};
use crate::fixed::Fixed;
use crate::{LazyBlock, Ports};

#[derive(Copy, Clone, Debug, PartialEq, LogicState)]
enum Answer {
    Nothing,
    Due,
    Block,
    Words,
    Closing,
}

/// Goes between a [`HostLink`](super::HostLink) and its transport.
#[derive(LazyBlock, Ports, Default)]
pub struct BoardLink {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high.
    pub reset: Signal<In, Bit>,
    /// The host link's `operation`.
    pub operation: Signal<In, Bits<8>>,
    /// With it: the command's tag.
    pub tag: Signal<In, Bits<8>>,
    /// With it: the command's first argument.
    pub first: Signal<In, Bits<16>>,
    /// With it: the second.
    pub second: Signal<In, Bits<16>>,
    /// To the registers.
    pub bus: BoardBus,
    /// The host link's `tx`.
    pub frames: WordIn,
    /// Its `tx_last`.
    pub frames_last: Signal<In, Bit>,
    /// Frames and answers for the host.
    pub tx: WordOut,
    /// With `tx_valid`: a message's last word.
    pub tx_last: Signal<Out, Bit>,
    sealer: Sealer,
    answer: DFF<Answer>,
    in_frame: DFF<Bit>,
    read_tag: DFF<Bits<8>>,
    address: DFF<Bits<16>>,
    /// Words to go after this one.
    left: DFF<Bits<9>>,
    index: DFF<Bits<4>>,
    word: DFF<Bits<16>>,
    /// Bit 1: `word` is that of `address`.
    fetched: DFF<Bits<2>>,
    is_answering: Signal<Local, Bit>,
    passes: Signal<Local, Bit>,
    first_magic: Fixed<16, { MAGIC[0] }>,
    second_magic: Fixed<16, { MAGIC[1] }>,
    kind: Fixed<16, DATA>,
    read: Fixed<8, { Operation::ReadBoard as u16 }>,
    write: Fixed<8, { Operation::WriteBoard as u16 }>,
}

impl Logic for BoardLink {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, answer, in_frame, read_tag, address, left, index, word, fetched);
        clock!(self, clock, sealer);
        self.sealer.reset.next = self.reset.val();
        self.sealer.source.ready.next = self.tx.ready.val();
        self.is_answering.next =
            (self.answer.q.val() != Answer::Nothing) & (self.answer.q.val() != Answer::Due);

        self.bus.write.next = self.operation.val() == self.write.val();
        self.bus.data.next = self.second.val();
        self.bus.reading.next = self.is_answering.val();
        self.bus.address.next = self.address.q.val();
        self.word.d.next = self.bus.word.val();
        self.fetched.d.next = (self.fetched.q.val() << 1) | 1;
        if self.bus.write.val() {
            self.bus.address.next = self.first.val();
            self.fetched.d.next = 0.into();
        }

        self.sealer.sink.valid.next = (self.answer.q.val() == Answer::Block)
            | ((self.answer.q.val() == Answer::Words) & self.fetched.q.val().all());
        self.sealer.sink.data.next = self.word.q.val();
        self.sealer.sink_last.next = !self.left.q.val().any();
        if self.answer.q.val() == Answer::Block {
            self.sealer.sink_last.next = self.index.q.val().all();
            match self.index.q.val().index() {
                0 => self.sealer.sink.data.next = self.first_magic.val(),
                1 => self.sealer.sink.data.next = self.second_magic.val(),
                2 => self.sealer.sink.data.next = self.kind.val(),
                3 => self.sealer.sink.data.next = bit_cast::<16, 8>(self.read_tag.q.val()),
                4 => self.sealer.sink.data.next = self.address.q.val(),
                14 => self.sealer.sink.data.next = bit_cast::<16, 9>(self.left.q.val()) + 1,
                _ => self.sealer.sink.data.next = 0.into(),
            }
        }
        self.passes.next = self.sealer.sink.valid.val() & self.sealer.sink.ready.val();
        match self.answer.q.val() {
            Answer::Nothing => {
                if self.operation.val() == self.read.val() {
                    self.answer.d.next = Answer::Due;
                    self.read_tag.d.next = self.tag.val();
                    self.address.d.next = self.first.val();
                    self.left.d.next = self.second.val().get_bits::<9>(0) - 1;
                }
            }
            Answer::Due => {
                if !self.in_frame.q.val() & !self.frames.valid.val() {
                    self.answer.d.next = Answer::Block;
                }
            }
            Answer::Block => {
                if self.passes.val() {
                    self.index.d.next = self.index.q.val() + 1;
                    if self.index.q.val().all() {
                        self.answer.d.next = Answer::Words;
                    }
                }
            }
            Answer::Words => {
                if self.passes.val() {
                    self.address.d.next = self.address.q.val() + 1;
                    self.left.d.next = self.left.q.val() - 1;
                    self.fetched.d.next = 0.into();
                    if !self.left.q.val().any() {
                        self.answer.d.next = Answer::Closing;
                    }
                }
            }
            _ => {
                if self.sealer.source_last.val() & self.tx.ready.val() {
                    self.answer.d.next = Answer::Nothing;
                }
            }
        }

        self.tx.data.next = self.frames.data.val();
        self.tx.valid.next = self.frames.valid.val();
        self.tx_last.next = self.frames_last.val();
        self.frames.ready.next = self.tx.ready.val() & !self.is_answering.val();
        if self.is_answering.val() {
            self.tx.data.next = self.sealer.source.data.val();
            self.tx.valid.next = self.sealer.source.valid.val();
            self.tx_last.next =
                self.sealer.source_last.val() & (self.answer.q.val() == Answer::Closing);
        } else if self.frames.valid.val() & self.tx.ready.val() {
            self.in_frame.d.next = !self.frames_last.val();
        }
        if self.reset.val() {
            self.answer.d.next = Answer::Nothing;
            self.in_frame.d.next = false;
            self.index.d.next = 0.into();
        }
    }
}
