//! Sends stored frames: header, CRC, notes and payload, CRC.

use rust_hdl::prelude::*;

use super::crc::Sealer;
use super::{LENGTH_BITS, WordIn, WordOut};
use crate::LazyBlock;

#[derive(Copy, Clone, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Header,
    Notes,
    Payload,
    Closing,
}

/// Starts on a frame only when the whole of it is stored, which is when its header is.
#[derive(LazyBlock, Default)]
pub(super) struct Sender {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// Frames go until `sent` equals this.
    pub(super) send_until: Signal<In, Bits<16>>,
    /// A frame that starts now is read from the buffer, and goes nowhere.
    pub(super) discard: Signal<In, Bit>,
    pub(super) headers: WordIn,
    pub(super) payloads: WordIn,
    pub(super) tx: WordOut,
    pub(super) tx_last: Signal<Out, Bit>,
    /// Frames that have left the buffer.
    pub(super) sent: Signal<Out, Bits<16>>,
    sealer: Sealer,
    state: DFF<State>,
    silent: DFF<Bit>,
    index: DFF<Bits<4>>,
    /// Payload words still to go.
    length: DFF<Bits<LENGTH_BITS>>,
    /// Words of notes still to go.
    notes: DFF<Bits<4>>,
    count: DFF<Bits<16>>,
    drains: Signal<Local, Bit>,
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, silent, index, length, notes, count);
        clock!(self, clock, sealer);
        self.sealer.reset.next = self.reset.val();
        self.drains.next = self.tx.ready.val() | self.silent.q.val();
        self.sealer.source.ready.next = self.drains.val();

        self.sealer.sink.data.next = self.payloads.data.val();
        self.sealer.sink.valid.next = false;
        self.sealer.sink_last.next = self.length.q.val() == 1;
        self.headers.ready.next = false;
        self.payloads.ready.next = false;
        match self.state.q.val() {
            State::Idle => {
                self.silent.d.next = self.discard.val();
                if self.headers.valid.val() & (self.count.q.val() != self.send_until.val()) {
                    self.state.d.next = State::Header;
                }
            }
            State::Header => {
                self.sealer.sink.data.next = self.headers.data.val();
                self.sealer.sink.valid.next = self.headers.valid.val();
                self.sealer.sink_last.next = self.index.q.val().all();
                self.headers.ready.next = self.sealer.sink.ready.val();
                if self.headers.valid.val() & self.sealer.sink.ready.val() {
                    self.index.d.next = self.index.q.val() + 1;
                    // A header ends with the payload's length, low word first.
                    self.length.d.next = bit_cast::<LENGTH_BITS, 16>(self.headers.data.val());
                    if self.index.q.val().all() {
                        self.length.d.next = self.length.q.val()
                            | (bit_cast::<LENGTH_BITS, 16>(self.headers.data.val()) << 16);
                        self.state.d.next = State::Payload;
                        if self.notes.q.val().any() {
                            self.state.d.next = State::Notes;
                        }
                    }
                    if self.index.q.val() == 13 {
                        self.notes.d.next = self.headers.data.val().get_bits::<4>(8);
                    }
                }
            }
            State::Notes => {
                self.sealer.sink.data.next = self.headers.data.val();
                self.sealer.sink.valid.next = self.headers.valid.val();
                self.sealer.sink_last.next = false;
                self.headers.ready.next = self.sealer.sink.ready.val();
                if self.headers.valid.val() & self.sealer.sink.ready.val() {
                    self.notes.d.next = self.notes.q.val() - 1;
                    if self.notes.q.val() == 1 {
                        self.state.d.next = State::Payload;
                    }
                }
            }
            State::Payload => {
                self.sealer.sink.valid.next = self.payloads.valid.val();
                self.payloads.ready.next = self.sealer.sink.ready.val();
                if self.payloads.valid.val() & self.sealer.sink.ready.val() {
                    self.length.d.next = self.length.q.val() - 1;
                    if self.length.q.val() == 1 {
                        self.state.d.next = State::Closing;
                    }
                }
            }
            _ => {
                if self.sealer.source_last.val() & self.drains.val() {
                    self.count.d.next = self.count.q.val() + 1;
                    self.state.d.next = State::Idle;
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = State::Idle;
            self.index.d.next = 0.into();
            self.count.d.next = 0.into();
        }

        self.tx.data.next = self.sealer.source.data.val();
        self.tx.valid.next = self.sealer.source.valid.val() & !self.silent.q.val();
        self.tx_last.next = self.sealer.source_last.val() & (self.state.q.val() == State::Closing);
        self.sent.next = self.count.q.val();
    }
}
