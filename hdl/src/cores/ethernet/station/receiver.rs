//! The receiving half of the MAC: finds a frame's bytes, and says at its end whether it is intact.
//!
//! ```text
//! rx_dv   _/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\_________
//! rxd      55 .. 55 D5 a  b .. z
//! valid   _________________/‾‾‾‾‾‾‾‾‾\_____    every other clock on a slow link
//! ends    _______________________________/‾\
//! ```

use rust_hdl::prelude::*;

use super::signals::BytesOut;
use crate::LazyBlock;
use crate::host::Crc32;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    /// Waits for the line to fall silent, so that nothing inside a frame can pass for one.
    Skipping,
    /// Silence, or a preamble.
    Idle,
    Frame,
}

#[derive(LazyBlock, Default)]
pub(super) struct Receiver {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// A clock brings a nibble, in the low bits, and not a byte.
    pub(super) is_slow: Signal<In, Bit>,
    pub(super) rxd: Signal<In, Bits<8>>,
    pub(super) rx_dv: Signal<In, Bit>,
    pub(super) rx_er: Signal<In, Bit>,
    pub(super) bytes: BytesOut,
    crc: Crc32<8>,
    gathered: DFF<Bits<8>>,
    has_carrier: DFF<Bit>,
    has_error: DFF<Bit>,
    state: DFF<State>,
    is_second_nibble: DFF<Bit>,
    data: DFF<Bits<8>>,
    valid: DFF<Bit>,
    offset: DFF<Bits<11>>,
    is_past_head: DFF<Bit>,
    /// The frame is a giant, or the PHY has reported an error in it.
    is_spoilt: DFF<Bit>,
    crc_fits: DFF<Bit>,
    closing: DFF<Bit>,
    ends: DFF<Bit>,
    in_frame: Signal<Local, Bit>,
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, gathered, has_carrier, has_error, state, is_second_nibble, data);
        dff_setup!(self, clock, valid, offset, is_past_head, is_spoilt, crc_fits, closing, ends);
        clock!(self, clock, crc);

        self.gathered.d.next = self.rxd.val();
        if self.is_slow.val() {
            self.gathered.d.next = (self.rxd.val() << 4) | (self.gathered.q.val() >> 4);
        }
        self.has_carrier.d.next = self.rx_dv.val();
        self.has_error.d.next = self.rx_er.val();

        if !self.has_carrier.q.val() {
            self.state.d.next = State::Idle;
            if self.state.q.val() == State::Frame {
                self.state.d.next = State::Skipping;
            }
        } else if self.state.q.val() == State::Idle {
            // The high nibble is the later one, at any speed.
            match self.gathered.q.val().get_bits::<4>(4).index() {
                5 => {}
                13 => self.state.d.next = State::Frame,
                _ => self.state.d.next = State::Skipping,
            }
        }
        self.in_frame.next = (self.state.q.val() == State::Frame) & self.has_carrier.q.val();
        self.is_second_nibble.d.next = self.in_frame.val() & !self.is_second_nibble.q.val();
        self.data.d.next = self.gathered.q.val();
        self.valid.d.next =
            self.in_frame.val() & (self.is_second_nibble.q.val() | !self.is_slow.val());
        self.closing.d.next = (self.state.q.val() == State::Frame) & !self.has_carrier.q.val();
        self.ends.d.next = self.closing.q.val();

        self.crc.clear.next = self.ends.q.val();
        self.crc.enable.next = self.valid.q.val();
        self.crc.data.next = self.data.q.val();
        // This is the CRC of any bytes that are followed by their own.
        self.crc_fits.d.next = self.crc.value.val() == 0x2144_DF1C;
        if self.valid.q.val() {
            self.offset.d.next = self.offset.q.val() + 1;
        }
        if self.offset.q.val().get_bit(6) {
            self.is_past_head.d.next = true;
        }
        if (self.offset.q.val() == 1519) | (self.in_frame.val() & self.has_error.q.val()) {
            self.is_spoilt.d.next = true;
        }
        if self.ends.q.val() {
            self.offset.d.next = 0.into();
            self.is_past_head.d.next = false;
            self.is_spoilt.d.next = false;
        }
        // A reset ends a frame too, which clears everything behind it.
        if self.reset.val() {
            self.state.d.next = State::Skipping;
            self.is_past_head.d.next = false;
            self.ends.d.next = true;
        }

        self.bytes.data.next = self.data.q.val();
        self.bytes.valid.next = self.valid.q.val();
        self.bytes.offset.next = self.offset.q.val();
        self.bytes.is_past_head.next = self.is_past_head.q.val();
        self.bytes.ends.next = self.ends.q.val();
        self.bytes.is_intact.next =
            self.crc_fits.q.val() & self.is_past_head.q.val() & !self.is_spoilt.q.val();
    }
}
