//! The recorder's side of the link clock: it makes wide, slow words of the wires.

use rust_hdl::prelude::*;

use super::{SLOT_BITS, WORD_BITS};
use crate::fixed::Setting;
use crate::{LazyBlock, PlainBlock};

/// Takes a bus at the rising edge of its clock, and at the falling edge after that.
#[derive(PlainBlock, Default)]
pub(super) struct BothEdges {
    pub clock: Signal<In, Clock>,
    pub lines: Signal<In, Bits<12>>,
    /// The two samples, the rising edge's in the low half. Take it at the next rising edge.
    pub slot: Signal<Out, Bits<SLOT_BITS>>,
    at_rise: DFF<Bits<12>>,
    at_fall: DFF<Bits<12>>,
}

impl Logic for BothEdges {
    #[hdl_gen]
    fn update(&mut self) {
        self.at_rise.clock.next = self.clock.val();
        self.at_rise.d.next = self.lines.val();
        self.at_fall.clock.next = !self.clock.val();
        self.at_fall.d.next = self.lines.val();
        self.slot.next = (bit_cast::<SLOT_BITS, 12>(self.at_fall.q.val()) << 12)
            | bit_cast::<SLOT_BITS, 12>(self.at_rise.q.val());
    }
}

/// Shifts slots into a word, from the top.
#[derive(LazyBlock, Default)]
pub(super) struct Gatherer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The bits above the slot's width are 0.
    pub slot: Signal<In, Bits<SLOT_BITS>>,
    pub slot_valid: Signal<In, Bit>,
    pub word: Signal<Out, Bits<WORD_BITS>>,
    pub word_valid: Signal<Out, Bit>,
    gathered: DFF<Bits<WORD_BITS>>,
    /// The slots that the word has so far.
    slots: DFF<Bits<6>>,
    is_full: DFF<Bit>,
    width: Setting<Bits<6>>,
    rest: Setting<Bits<6>>,
    last_slot: Setting<Bits<6>>,
}

impl Gatherer {
    /// `width` divides a word.
    pub(super) fn new(width: usize) -> Self {
        Self {
            width: Setting::new(width.to_bits()),
            rest: Setting::new((WORD_BITS - width).to_bits()),
            last_slot: Setting::new((WORD_BITS / width - 1).to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Gatherer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, gathered, slots, is_full);
        self.is_full.d.next = false;
        if self.slot_valid.val() {
            self.gathered.d.next = (self.gathered.q.val() >> self.width.val())
                | (bit_cast::<WORD_BITS, SLOT_BITS>(self.slot.val()) << self.rest.val());
            self.slots.d.next = self.slots.q.val() + 1;
            if self.slots.q.val() == self.last_slot.val() {
                self.slots.d.next = 0.into();
                self.is_full.d.next = true;
            }
        }
        if self.reset.val() {
            self.slots.d.next = 0.into();
            self.is_full.d.next = false;
        }
        self.word.next = self.gathered.q.val();
        self.word_valid.next = self.is_full.q.val();
    }
}
