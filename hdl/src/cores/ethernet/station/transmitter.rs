//! The sending half of the MAC: fills in the IP header's checksum, and adds the check sequence.

use rust_hdl::prelude::*;

use super::signals::Mode;
use super::sum::Sum;
use crate::LazyBlock;
use crate::host::Crc32;

#[derive(LazyBlock, Default)]
pub(super) struct Transmitter {
    pub(super) clock: Signal<In, Clock>,
    /// A clock takes a nibble, and not a byte.
    pub(super) is_slow: Signal<In, Bit>,
    /// A byte's time has passed.
    pub(super) step: Signal<In, Bit>,
    pub(super) data: Signal<In, Bits<8>>,
    pub(super) mode: Signal<In, Mode>,
    pub(super) txd: Signal<Out, Bits<8>>,
    pub(super) tx_en: Signal<Out, Bit>,
    sum: Sum,
    crc: Crc32<8>,
    /// `taken`, if it is to be summed; else 0.
    addend: DFF<Bits<8>>,
    is_silent: DFF<Bit>,
    wants_checksum: DFF<Bit>,
    taken: DFF<Bits<8>>,
    takes_preamble: DFF<Bit>,
    takes_frame: DFF<Bit>,
    /// The byte that the CRC takes.
    filled: DFF<Bits<8>>,
    in_preamble: DFF<Bit>,
    in_frame: DFF<Bit>,
    /// Which byte of the check sequence is next.
    owed: DFF<Bits<4>>,
    sealed: DFF<Bits<8>>,
    is_sending: DFF<Bit>,
    pins: DFF<Bits<8>>,
    enable: DFF<Bit>,
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, addend, is_silent, wants_checksum, taken, takes_preamble);
        dff_setup!(self, clock, takes_frame, filled, in_preamble, in_frame, owed, sealed);
        dff_setup!(self, clock, is_sending, pins, enable);
        clock!(self, clock, sum, crc);
        self.sum.clear.next = self.is_silent.q.val();
        self.sum.enable.next = self.step.val();
        self.sum.data.next = self.addend.q.val();
        self.crc.clear.next = self.in_preamble.q.val();
        self.crc.enable.next = self.step.val() & self.in_frame.q.val();
        self.crc.data.next = self.filled.q.val();

        if self.step.val() {
            self.taken.d.next = self.data.val();
            self.addend.d.next = 0.into();
            if self.mode.val() == Mode::Summed {
                self.addend.d.next = self.data.val();
            }
            self.is_silent.d.next = self.mode.val() == Mode::Silent;
            self.wants_checksum.d.next = self.mode.val() == Mode::Checksum;
            self.takes_preamble.d.next = self.mode.val() == Mode::Preamble;
            self.takes_frame.d.next =
                (self.mode.val() == Mode::Data) | (self.mode.val() == Mode::Checksum);

            self.filled.d.next = self.taken.q.val();
            if self.wants_checksum.q.val() {
                self.filled.d.next = !self.sum.part.val();
            }
            self.in_preamble.d.next = self.takes_preamble.q.val();
            self.in_frame.d.next = self.takes_frame.q.val();

            self.is_sending.d.next = true;
            self.owed.d.next = self.owed.q.val() << 1;
            if self.in_frame.q.val() | self.in_preamble.q.val() {
                self.sealed.d.next = self.filled.q.val();
                self.owed.d.next = 1.into();
            } else if self.owed.q.val().get_bit(0) {
                self.sealed.d.next = self.crc.value.val().get_bits::<8>(0);
            } else if self.owed.q.val().get_bit(1) {
                self.sealed.d.next = self.crc.value.val().get_bits::<8>(8);
            } else if self.owed.q.val().get_bit(2) {
                self.sealed.d.next = self.crc.value.val().get_bits::<8>(16);
            } else if self.owed.q.val().get_bit(3) {
                self.sealed.d.next = self.crc.value.val().get_bits::<8>(24);
            } else {
                self.sealed.d.next = 0.into();
                self.is_sending.d.next = false;
            }
        }

        // A nibble goes in both halves, which RGMII sends on the two edges of the clock.
        self.pins.d.next = self.sealed.q.val();
        if self.is_slow.val() & self.step.val() {
            self.pins.d.next = (self.sealed.q.val() & 0xF0) | (self.sealed.q.val() >> 4);
        } else if self.is_slow.val() {
            self.pins.d.next = (self.sealed.q.val() & 0x0F) | (self.sealed.q.val() << 4);
        }
        self.enable.d.next = self.is_sending.q.val();
        self.txd.next = self.pins.q.val();
        self.tx_en.next = self.enable.q.val();
    }
}
