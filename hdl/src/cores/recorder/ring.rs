//! The recorder's memory, which overwrites its oldest word until some time after a trigger.

use rust_hdl::prelude::*;

use super::WORD_BITS;
use crate::crossing::Memory;
use crate::{LazyBlock, with_defaults};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Stage {
    Waiting,
    Trailing,
    Done,
}

/// A ring of words on one clock.
#[derive(LazyBlock)]
pub(super) struct Ring {
    pub clock: Signal<In, Clock>,
    pub arm: Signal<In, Bit>,
    pub word: Signal<In, Bits<WORD_BITS>>,
    pub word_valid: Signal<In, Bit>,
    pub trigger: Signal<In, Bit>,
    pub after: Signal<In, Bits<20>>,
    pub triggered: Signal<Out, Bit>,
    pub done: Signal<Out, Bit>,
    pub length: Signal<Out, Bits<17>>,
    pub read_index: Signal<In, Bits<16>>,
    pub read_data: Signal<Out, Bits<WORD_BITS>>,
    memory: Memory<Bits<WORD_BITS>>,
    stage: DFF<Stage>,
    /// Where the next word goes.
    place: DFF<Bits<17>>,
    has_wrapped: DFF<Bit>,
    /// Words since the trigger.
    trail: DFF<Bits<20>>,
    is_over: Signal<Local, Bit>,
    last_place: Constant<Bits<17>>,
    depth: Constant<Bits<17>>,
}

impl Ring {
    /// `depth` is a power of two.
    pub(super) fn new(depth: usize) -> Self {
        with_defaults!(Ring {
            memory: Memory::new(depth),
            last_place: Constant::new((depth - 1).to_bits()),
            depth: Constant::new(depth.to_bits()),
        })
    }
}

impl Logic for Ring {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, place, has_wrapped, trail);
        self.is_over.next = false;
        match self.stage.q.val() {
            Stage::Waiting => {
                if self.trigger.val() {
                    self.stage.d.next = Stage::Trailing;
                }
            }
            Stage::Trailing => {
                if self.trail.q.val() >= self.after.val() {
                    self.is_over.next = true;
                    self.stage.d.next = Stage::Done;
                } else if self.word_valid.val() {
                    self.trail.d.next = self.trail.q.val() + 1;
                }
            }
            _ => self.is_over.next = true,
        }

        self.memory.write_clock.next = self.clock.val();
        self.memory.write_enable.next = self.word_valid.val() & !self.is_over.val();
        self.memory.write_address.next = self.place.q.val();
        self.memory.write_data.next = self.word.val();
        if self.memory.write_enable.val() {
            self.place.d.next = (self.place.q.val() + 1) & self.last_place.val();
            if self.place.q.val() == self.last_place.val() {
                self.has_wrapped.d.next = true;
            }
        }
        if self.arm.val() {
            self.stage.d.next = Stage::Waiting;
            self.place.d.next = 0.into();
            self.has_wrapped.d.next = false;
            self.trail.d.next = 0.into();
        }

        self.memory.read_clock.next = self.clock.val();
        self.memory.read_enable.next = self.is_over.val();
        self.memory.read_address.next = bit_cast::<17, 16>(self.read_index.val());
        self.length.next = self.place.q.val();
        if self.has_wrapped.q.val() {
            self.memory.read_address.next =
                bit_cast::<17, 16>(self.read_index.val()) + self.place.q.val();
            self.length.next = self.depth.val();
        }
        self.read_data.next = 0.into();
        if self.stage.q.val() == Stage::Done {
            self.read_data.next = self.memory.read_data.val();
        }
        self.triggered.next = self.stage.q.val() != Stage::Waiting;
        self.done.next = self.stage.q.val() == Stage::Done;
    }
}
