//! Walks through the ROM.
//!
//! ```text
//! advance  _/‾\_________
//! address  ===X=========
//! op, xy   =====X=======
//! execute  _______/‾\___    not while it walks back
//! ```
//!
//! A branch only goes back, and has no address: the cursor walks until it meets a `Step` or a
//! `Repeat` word. That needs no return register, and words can be added to a ROM file by hand.

use rust_hdl::prelude::*;

use super::memory::{Address, ProgramMemory};
use crate::i2c::rom::{Op, PROGRAM_ENTRY, READ_ENTRY, Rom, WRITE_ENTRY};
use crate::{LazyBlock, with_defaults};

/// The program counter and its ROM. Each input pulse leads to one `execute` pulse.
#[derive(LazyBlock)]
pub(super) struct Cursor {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// Go to the program, or to the routine for a request.
    pub(super) enter: Signal<In, Bit>,
    pub(super) request: Signal<In, Bit>,
    pub(super) write: Signal<In, Bit>,
    /// Go to the next word.
    pub(super) advance: Signal<In, Bit>,
    /// Go to the word after the last `Step`; or, from an `Until`, after the last `Repeat`.
    pub(super) rewind: Signal<In, Bit>,
    pub(super) execute: Signal<Out, Bit>,
    /// The cursor leaves a word, in either direction.
    pub(super) leaving: Signal<Out, Bit>,
    pub(super) op: Signal<Out, Op>,
    pub(super) xy: Signal<Out, Bits<12>>,
    memory: ProgramMemory,
    address: DFF<Address>,
    stride: Signal<Local, Address>,
    /// A pulse passes through this and the next three, a clock each.
    moving: DFF<Bit>,
    fetching: DFF<Bit>,
    fetched: DFF<Bit>,
    executing: DFF<Bit>,
    /// In place of `executing`, on the walk back.
    inspecting: DFF<Bit>,
    backwards: DFF<Bit>,
    /// The walk back passes each `Step`, and ends at a `Repeat`.
    to_repeat: DFF<Bit>,
    decoded: DFF<Op>,
    last_address: Constant<Address>,
    program_entry: Constant<Address>,
    write_entry: Constant<Address>,
    read_entry: Constant<Address>,
}

impl Cursor {
    pub(super) fn new(rom: Rom) -> Self {
        with_defaults!(Cursor {
            last_address: Constant::new((rom.size() - 1).to_bits()),
            memory: ProgramMemory::new(rom),
            program_entry: Constant::new(PROGRAM_ENTRY.to_bits()),
            write_entry: Constant::new(WRITE_ENTRY.to_bits()),
            read_entry: Constant::new(READ_ENTRY.to_bits()),
        })
    }
}

impl Logic for Cursor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, address, moving, fetching, fetched, executing);
        dff_setup!(self, clock, inspecting, backwards, to_repeat, decoded);
        clock!(self, clock, memory);
        self.memory.address.next = self.address.q.val() & self.last_address.val();
        self.decoded.d.next = self.memory.op.val();

        self.moving.d.next = self.advance.val() | self.rewind.val();
        self.fetching.d.next = self.moving.q.val() | self.enter.val();
        self.fetched.d.next = self.fetching.q.val();
        self.executing.d.next = self.fetched.q.val() & !self.backwards.q.val();
        self.inspecting.d.next = self.fetched.q.val() & self.backwards.q.val();
        if self.rewind.val() {
            self.backwards.d.next = true;
        }
        if !self.backwards.q.val() {
            self.to_repeat.d.next = self.decoded.q.val() == Op::Until;
        }
        if self.inspecting.q.val() {
            self.moving.d.next = true;
            match self.decoded.q.val() {
                Op::Step => self.backwards.d.next = self.to_repeat.q.val(),
                Op::Repeat => self.backwards.d.next = false,
                // A damaged program has no word to go back to: execute the blank before it.
                Op::Blank => {
                    self.backwards.d.next = false;
                    self.moving.d.next = false;
                    self.executing.d.next = true;
                }
                _ => {}
            }
        }

        self.stride.next = 1.into();
        if self.backwards.q.val() {
            self.stride.next = 0x7FFF.into();
        }
        if self.moving.q.val() {
            self.address.d.next = self.address.q.val() + self.stride.val();
        }
        if self.enter.val() | self.reset.val() {
            self.address.d.next = self.program_entry.val();
            if self.request.val() & self.write.val() {
                self.address.d.next = self.write_entry.val();
            } else if self.request.val() {
                self.address.d.next = self.read_entry.val();
            }
        }
        if self.reset.val() {
            self.moving.d.next = false;
            self.fetching.d.next = false;
            self.fetched.d.next = false;
            self.executing.d.next = false;
            self.inspecting.d.next = false;
            self.backwards.d.next = false;
        }

        self.execute.next = self.executing.q.val();
        self.leaving.next = self.moving.q.val();
        self.op.next = self.decoded.q.val();
        self.xy.next = self.memory.xy.val();
    }
}
