//! The last stage of a serial link, and all that runs at the bit rate.

use rust_hdl::prelude::*;

use crate::crossing::Synchronizer;
use crate::{LazyBlock, with_defaults};

/// Sends the bits of each master clock, lowest first.
///
/// A flip-flop turns over with each packet, and its news comes through a synchroniser. The packet
/// is taken up to two bit times later, when it is steady. The count of bits is moved only if it is
/// outside that span, so a synchroniser that wavers by a clock costs no bit.
#[derive(LazyBlock)]
pub(super) struct Serializer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub packet: Signal<In, Bits<18>>,
    pub serial_clock: Signal<In, Clock>,
    pub serial: Signal<Out, Bit>,
    turn: DFF<Bit>,
    news: Synchronizer<1>,
    last_turn: DFF<Bit>,
    count: DFF<Bits<5>>,
    shifter: DFF<Bits<18>>,
    last_count: Constant<Bits<5>>,
    /// The bits that `count` needs.
    count_bits: Constant<Bits<5>>,
}

impl Serializer {
    pub(super) fn new(bits: u32) -> Self {
        with_defaults!(Serializer {
            last_count: Constant::new((bits - 1).to_bits()),
            count_bits: Constant::new((bits.next_power_of_two() - 1).to_bits()),
        })
    }
}

impl Logic for Serializer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, turn);
        self.turn.d.next = !self.turn.q.val() & !self.reset.val();

        dff_setup!(self, serial_clock, last_turn, count, shifter);
        clock!(self, serial_clock, news);
        self.news.sig_in.next = self.turn.q.val().into();
        self.last_turn.d.next = self.news.sig_out.val().any();
        self.count.d.next = 0.into();
        if self.count.q.val() < self.last_count.val() {
            self.count.d.next = (self.count.q.val() + 1) & self.count_bits.val();
        }
        if (self.news.sig_out.val().any() != self.last_turn.q.val()) & (self.count.q.val() > 2) {
            self.count.d.next = 2.into();
        }
        if self.count.q.val() == 2 {
            self.shifter.d.next = self.packet.val();
        } else {
            self.shifter.d.next = self.shifter.q.val() >> 1;
        }
        self.serial.next = self.shifter.q.val().get_bit(0);
    }
}

/// Makes the master clock of the bit clock, as an MT9V012 does in its serial mode.
#[derive(LazyBlock)]
pub(super) struct ClockDivider {
    pub clock: Signal<In, Clock>,
    pub divided: Signal<Out, Clock>,
    count: DFF<Bits<3>>,
    level: DFF<Bit>,
    last_count: Constant<Bits<3>>,
}

impl ClockDivider {
    pub(super) fn new(ratio: u32) -> Self {
        with_defaults!(ClockDivider { last_count: Constant::new((ratio - 1).to_bits()) })
    }
}

impl Logic for ClockDivider {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, level);
        self.count.d.next = 0.into();
        if self.count.q.val() < self.last_count.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
        self.level.d.next = self.count.q.val() <= (self.last_count.val() >> 1);
        self.divided.next = self.level.q.val().into();
    }
}
