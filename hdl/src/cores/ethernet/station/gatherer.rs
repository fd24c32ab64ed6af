//! Fetches the byte that the composer names, from whichever block has it, in four clocks.
//!
//! ```text
//! clock   0      1            2        3            4
//!         cue ─┬ a word ───── a byte ─ waits ───┬── data
//!              └ RAM ──────── a word ─ a byte ──┘
//! ```

use rust_hdl::prelude::*;

use super::signals::{CueIn, Mode, Source};
use crate::LazyBlock;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Route {
    HighByte,
    LowByte,
    Request,
    Row,
}

#[derive(LazyBlock, Default)]
pub(super) struct Gatherer {
    pub(super) clock: Signal<In, Clock>,
    pub(super) mac_address: Signal<In, Bits<48>>,
    pub(super) ip_address: Signal<In, Bits<32>>,
    pub(super) cue: CueIn,
    pub(super) cue_mode: Signal<In, Mode>,
    /// A clock after the cue: its word, if another block has it; else 0.
    pub(super) word: Signal<In, Bits<16>>,
    /// Three clocks after it.
    pub(super) request_data: Signal<In, Bits<8>>,
    pub(super) row_data: Signal<In, Bits<8>>,
    pub(super) data: Signal<Out, Bits<8>>,
    pub(super) mode: Signal<Out, Mode>,
    /// A register's number is its clock in the sketch.
    word_1: DFF<Bits<16>>,
    byte_2: DFF<Bits<8>>,
    byte_3: DFF<Bits<8>>,
    byte_4: DFF<Bits<8>>,
    route_1: DFF<Route>,
    route_2: DFF<Route>,
    route_3: DFF<Route>,
    mode_1: DFF<Mode>,
    mode_2: DFF<Mode>,
    mode_3: DFF<Mode>,
    mode_4: DFF<Mode>,
    any_word: Signal<Local, Bits<16>>,
}

impl Logic for Gatherer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, word_1, byte_2, byte_3, byte_4, route_1, route_2, route_3);
        dff_setup!(self, clock, mode_1, mode_2, mode_3, mode_4);

        self.word_1.d.next = 0.into();
        self.route_1.d.next = Route::HighByte;
        if self.cue.index.val().get_bit(0) {
            self.route_1.d.next = Route::LowByte;
        }
        match self.cue.source.val() {
            Source::Literal => {
                self.word_1.d.next = bit_cast::<16, 8>(self.cue.index.val().get_bits::<8>(0));
                self.route_1.d.next = Route::LowByte;
            }
            Source::Request => self.route_1.d.next = Route::Request,
            Source::Note => self.route_1.d.next = Route::Row,
            Source::Sample => self.route_1.d.next = Route::Row,
            Source::OwnMacHigh => self.word_1.d.next = self.mac_address.val().get_bits::<16>(32),
            Source::OwnMacMiddle => self.word_1.d.next = self.mac_address.val().get_bits::<16>(16),
            Source::OwnMacLow => self.word_1.d.next = self.mac_address.val().get_bits::<16>(0),
            Source::OwnIpHigh => self.word_1.d.next = self.ip_address.val().get_bits::<16>(16),
            Source::OwnIpLow => self.word_1.d.next = self.ip_address.val().get_bits::<16>(0),
            _ => {}
        }

        self.any_word.next = self.word_1.q.val() | self.word.val();
        self.byte_2.d.next = self.any_word.val().get_bits::<8>(8);
        if self.route_1.q.val() == Route::LowByte {
            self.byte_2.d.next = self.any_word.val().get_bits::<8>(0);
        }
        self.byte_3.d.next = self.byte_2.q.val();
        match self.route_3.q.val() {
            Route::Request => self.byte_4.d.next = self.request_data.val(),
            Route::Row => self.byte_4.d.next = self.row_data.val(),
            _ => self.byte_4.d.next = self.byte_3.q.val(),
        }

        self.route_2.d.next = self.route_1.q.val();
        self.route_3.d.next = self.route_2.q.val();
        self.mode_1.d.next = self.cue_mode.val();
        self.mode_2.d.next = self.mode_1.q.val();
        self.mode_3.d.next = self.mode_2.q.val();
        self.mode_4.d.next = self.mode_3.q.val();
        self.data.next = self.byte_4.q.val();
        self.mode.next = self.mode_4.q.val();
    }
}
