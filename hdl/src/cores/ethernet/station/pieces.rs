//! Cuts a row into the pieces that go in a packet each: up to 512 pixels, and then the rest. In
//! stereo the slave's pieces follow the master's.

use rust_hdl::prelude::*;

use super::signals::{CueIn, Kind, Source};
use crate::ethernet::protocol::{Carriage, EXTENSION_BYTES};
use crate::{LazyBlock, with_defaults};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Empty,
    /// A clock to find whether the piece is its row's last.
    Planning,
    Ready,
}

/// A piece's lengths follow its kind by four clocks, which is sooner than the composer reads them.
#[derive(LazyBlock)]
pub(super) struct Pieces {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) has_row: Signal<In, Bit>,
    pub(super) takes_row: Signal<Out, Bit>,
    pub(super) last_pair: Signal<In, Bits<9>>,
    pub(super) ends_frame: Signal<In, Bit>,
    /// `Video`, `LastVideo` or `Nothing`.
    pub(super) owed: Signal<Out, Kind>,
    /// The piece begins at pixel 512, and it is the slave's.
    pub(super) is_rest: Signal<Out, Bit>,
    pub(super) is_slave: Signal<Out, Bit>,
    /// The bytes of its pixels.
    pub(super) length: Signal<Out, Bits<11>>,
    pub(super) cue: CueIn,
    /// The word that the cue names, a clock later; else 0.
    pub(super) word: Signal<Out, Bits<16>>,
    is_stereo: Constant<Bit>,
    has_ten_bits: Constant<Bit>,
    /// The bytes of a datagram's headers in a frame's last packet.
    long_headers: Constant<Bits<11>>,
    state: DFF<State>,
    row_end: DFF<Bits<9>>,
    is_last_row: DFF<Bit>,
    rest: DFF<Bit>,
    slave: DFF<Bit>,
    ends_side: DFF<Bit>,
    is_last: DFF<Bit>,
    is_sent: DFF<Bit>,
    pairs: DFF<Bits<9>>,
    bytes: DFF<Bits<11>>,
    udp_length: DFF<Bits<11>>,
    ip_length: DFF<Bits<11>>,
    /// In pairs of pixels.
    side_offset: DFF<Bits<10>>,
    offset: DFF<Bits<10>>,
    number: DFF<Bits<32>>,
    named: DFF<Bits<16>>,
    has_rest: Signal<Local, Bit>,
    has_slave: Signal<Local, Bit>,
    headers: Signal<Local, Bits<11>>,
}

impl Pieces {
    pub(super) fn new(carriage: &Carriage) -> Self {
        with_defaults!(Pieces {
            is_stereo: Constant::new(carriage.is_stereo),
            has_ten_bits: Constant::new(carriage.depth() == 10),
            long_headers: Constant::new((28 + EXTENSION_BYTES).to_bits()),
        })
    }
}

impl Logic for Pieces {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, row_end, is_last_row, rest, slave, ends_side, is_last);
        dff_setup!(self, clock, is_sent, pairs, bytes, udp_length, ip_length, side_offset, offset);
        dff_setup!(self, clock, number, named);

        self.has_rest.next = self.row_end.q.val().get_bit(8) & !self.rest.q.val();
        self.has_slave.next = self.is_stereo.val() & !self.slave.q.val();
        self.ends_side.d.next = !self.has_rest.val();
        self.is_last.d.next =
            self.is_last_row.q.val() & !self.has_rest.val() & !self.has_slave.val();
        self.is_sent.d.next = self.cue.done.val()
            & ((self.cue.kind.val() == Kind::Video) | (self.cue.kind.val() == Kind::LastVideo));

        self.takes_row.next = (self.state.q.val() == State::Empty) & self.has_row.val();
        self.owed.next = Kind::Nothing;
        match self.state.q.val() {
            State::Empty => {
                self.row_end.d.next = self.last_pair.val();
                self.is_last_row.d.next = self.ends_frame.val();
                self.rest.d.next = false;
                self.slave.d.next = false;
                if self.has_row.val() {
                    self.state.d.next = State::Planning;
                }
            }
            State::Planning => self.state.d.next = State::Ready,
            _ => {
                self.owed.next = Kind::Video;
                if self.is_last.q.val() {
                    self.owed.next = Kind::LastVideo;
                }
                if self.is_sent.q.val() {
                    self.rest.d.next = !self.ends_side.q.val();
                    self.slave.d.next =
                        self.is_stereo.val() & (self.slave.q.val() | self.ends_side.q.val());
                    self.state.d.next = State::Planning;
                    if self.ends_side.q.val() & !self.has_slave.val() {
                        self.state.d.next = State::Empty;
                    }
                }
            }
        }
        if self.is_sent.q.val() {
            self.number.d.next = self.number.q.val() + 1;
        }
        if self.reset.val() {
            self.state.d.next = State::Empty;
            self.number.d.next = 0.into();
        }

        self.pairs.d.next = (self.row_end.q.val() & 0xFF) + 1;
        if self.has_rest.val() {
            self.pairs.d.next = 256.into();
        }
        self.bytes.d.next = bit_cast::<11, 9>(self.pairs.q.val()) << 2;
        if self.has_ten_bits.val() {
            self.bytes.d.next = (bit_cast::<11, 9>(self.pairs.q.val()) << 2)
                + bit_cast::<11, 9>(self.pairs.q.val());
        }
        // UDP's header has 8 bytes, RTP's 12, and that of RFC 4175 another 8.
        self.headers.next = 28.into();
        if self.is_last.q.val() {
            self.headers.next = self.long_headers.val();
        }
        self.udp_length.d.next = self.bytes.q.val() + self.headers.val();
        self.ip_length.d.next = self.udp_length.q.val() + 20;
        self.side_offset.d.next = 0.into();
        if self.is_stereo.val() & self.slave.q.val() {
            self.side_offset.d.next = bit_cast::<10, 9>(self.row_end.q.val()) + 1;
        }
        self.offset.d.next =
            self.side_offset.q.val() + bits::<10>(0).replace_bit(8, self.rest.q.val());

        match self.cue.source.val() {
            Source::IpLength => self.named.d.next = bit_cast::<16, 11>(self.ip_length.q.val()),
            Source::UdpLength => self.named.d.next = bit_cast::<16, 11>(self.udp_length.q.val()),
            Source::SampleLength => self.named.d.next = bit_cast::<16, 11>(self.bytes.q.val()),
            Source::SampleOffset => {
                self.named.d.next = bit_cast::<16, 10>(self.offset.q.val()) << 1
            }
            Source::SequenceHigh => self.named.d.next = self.number.q.val().get_bits::<16>(16),
            Source::SequenceLow => self.named.d.next = self.number.q.val().get_bits::<16>(0),
            _ => self.named.d.next = 0.into(),
        }
        self.word.next = self.named.q.val();
        self.is_rest.next = self.rest.q.val();
        self.is_slave.next = self.slave.q.val();
        self.length.next = self.bytes.q.val();
    }
}
