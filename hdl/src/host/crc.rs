//! The protocol's CRC-32, which is zlib's and Ethernet's.

use rust_hdl::prelude::*;

use super::{WordIn, WordOut};
use crate::{LazyBlock, with_defaults};

/// The polynomial 0x04C11DB7, for bits that go lowest first.
const POLYNOMIAL: u32 = 0xEDB8_8320;

/// The CRC of the `N`-bit words since `clear`.
#[derive(LazyBlock)]
pub(crate) struct Crc32<const N: usize = 16> {
    pub(crate) clock: Signal<In, Clock>,
    pub(crate) clear: Signal<In, Bit>,
    pub(crate) enable: Signal<In, Bit>,
    pub(crate) data: Signal<In, Bits<N>>,
    pub(crate) value: Signal<Out, Bits<32>>,
    remainder: DFF<Bits<32>>,
    /// A CRC is linear: this is what each of the bits that a word shifts out adds to the rest.
    terms: [Constant<Bits<32>>; N],
    word_bits: Constant<Bits<5>>,
    shifted_out: Signal<Local, Bits<N>>,
    sum: Signal<Local, Bits<32>>,
}

impl<const N: usize> Default for Crc32<N> {
    fn default() -> Self {
        let shift = |crc: u32, _| (crc >> 1) ^ (POLYNOMIAL * (crc & 1));
        with_defaults!(Crc32 {
            terms: std::array::from_fn(|bit| {
                Constant::new((0..N).fold(1 << bit, shift).to_bits())
            }),
            word_bits: Constant::new(N.to_bits()),
        })
    }
}

impl<const N: usize> Logic for Crc32<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remainder);
        self.shifted_out.next = self.remainder.q.val().get_bits::<N>(0) ^ self.data.val();
        self.sum.next = self.remainder.q.val() >> self.word_bits.val();
        if self.enable.val() {
            for i in 0..N {
                if self.shifted_out.val().get_bit(i) {
                    self.sum.next = self.sum.val() ^ self.terms[i].val();
                }
            }
            self.remainder.d.next = self.sum.val();
        }
        if self.clear.val() {
            self.remainder.d.next = !bits::<32>(0);
        }
        self.value.next = !self.remainder.q.val();
    }
}

#[derive(Copy, Clone, Debug, PartialEq, LogicState)]
enum Turn {
    Data,
    CrcLow,
    CrcHigh,
}

/// Passes blocks of words on, and follows each with its CRC.
#[derive(LazyBlock, Default)]
pub(super) struct Sealer {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) sink: WordIn,
    /// With a word in: it ends its block.
    pub(super) sink_last: Signal<In, Bit>,
    pub(super) source: WordOut,
    /// With a word out: it ends a CRC.
    pub(super) source_last: Signal<Out, Bit>,
    crc: Crc32,
    turn: DFF<Turn>,
    passes: Signal<Local, Bit>,
}

impl Logic for Sealer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, turn);
        self.passes.next =
            (self.turn.q.val() == Turn::Data) & self.sink.valid.val() & self.source.ready.val();
        self.crc.clock.next = self.clock.val();
        self.crc.data.next = self.sink.data.val();
        self.crc.enable.next = self.passes.val();
        self.crc.clear.next = self.reset.val();

        self.sink.ready.next = false;
        self.source.valid.next = true;
        self.source_last.next = false;
        match self.turn.q.val() {
            Turn::Data => {
                self.sink.ready.next = self.source.ready.val();
                self.source.valid.next = self.sink.valid.val();
                self.source.data.next = self.sink.data.val();
                if self.passes.val() & self.sink_last.val() {
                    self.turn.d.next = Turn::CrcLow;
                }
            }
            Turn::CrcLow => {
                self.source.data.next = self.crc.value.val().get_bits::<16>(0);
                if self.source.ready.val() {
                    self.turn.d.next = Turn::CrcHigh;
                }
            }
            _ => {
                self.source.data.next = self.crc.value.val().get_bits::<16>(16);
                self.source_last.next = true;
                if self.source.ready.val() {
                    self.crc.clear.next = true;
                    self.turn.d.next = Turn::Data;
                }
            }
        }
        if self.reset.val() {
            self.turn.d.next = Turn::Data;
        }
    }
}
