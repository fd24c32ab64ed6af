//! Lets a command through only if it has the key, which then changes.
//!
//! A sender learns the key from a reply, so one that forges its address cannot give a command. And
//! a command that the network doubles or delays has a key that is spent.

use rust_hdl::prelude::*;

use super::signals::{CueIn, Kind, Source, WindowIn};
use crate::LazyBlock;

#[derive(LazyBlock, Default)]
pub(super) struct Gate {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) window: WindowIn,
    pub(super) takes_command: Signal<In, Bit>,
    pub(super) was_command: Signal<In, Bit>,
    pub(super) has_key: Signal<Out, Bit>,
    /// The command's words, which hold still until it has been answered.
    pub(super) code: Signal<Out, Bits<16>>,
    pub(super) first: Signal<Out, Bits<16>>,
    pub(super) second: Signal<Out, Bits<16>>,
    /// Where it asks for video to go.
    pub(super) address: Signal<Out, Bits<32>>,
    pub(super) port: Signal<Out, Bits<16>>,
    pub(super) cue: CueIn,
    /// The word that the cue names, a clock later; else 0.
    pub(super) word: Signal<Out, Bits<16>>,
    /// A shift register with feedback, which runs until a reply tells its value.
    key: DFF<Bits<32>>,
    is_told: DFF<Bit>,
    /// The window was the key a clock ago, and had the frame's key in it.
    saw_key: DFF<Bit>,
    was_at_key: DFF<Bit>,
    key_fits: DFF<Bit>,
    held_code: DFF<Bits<16>>,
    held_first: DFF<Bits<16>>,
    held_second: DFF<Bits<16>>,
    held_address: DFF<Bits<32>>,
    held_port: DFF<Bits<16>>,
    named: DFF<Bits<16>>,
    /// The last two bytes as the host protocol reads them, low byte first.
    swapped: Signal<Local, Bits<16>>,
}

impl Logic for Gate {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, key, is_told, saw_key, was_at_key, key_fits, named);
        dff_setup!(self, clock, held_code, held_first, held_second, held_address, held_port);

        self.swapped.next = (self.window.recent.val().get_bits::<16>(0) << 8)
            | bit_cast::<16, 8>(self.window.recent.val().get_bits::<8>(8));
        if self.takes_command.val() {
            match self.window.seen.val().index() {
                46 => self.held_code.d.next = self.swapped.val(),
                48 => self.held_first.d.next = self.swapped.val(),
                50 => self.held_second.d.next = self.swapped.val(),
                58 => self.held_address.d.next = self.window.recent.val(),
                60 => self.held_port.d.next = self.window.recent.val().get_bits::<16>(0),
                _ => {}
            }
        }
        self.saw_key.d.next = self.window.recent.val() == self.key.q.val();
        self.was_at_key.d.next = self.window.seen.val() == 54;
        if self.was_at_key.q.val() {
            self.key_fits.d.next = self.saw_key.q.val() & self.is_told.q.val();
        }

        if !self.is_told.q.val() {
            // These taps give every value but all ones.
            self.key.d.next = (self.key.q.val() << 1).replace_bit(
                0,
                self.key.q.val().get_bit(31) == (self.key.q.val() & 0x20_0003).xor(),
            );
        }
        if self.cue.starts.val()
            & ((self.cue.kind.val() == Kind::Challenge) | (self.cue.kind.val() == Kind::Answer))
        {
            self.is_told.d.next = true;
        }
        if self.was_command.val() & self.key_fits.q.val() & self.takes_command.val() {
            self.is_told.d.next = false;
        }
        if self.reset.val() {
            self.key.d.next = 0.into();
            self.is_told.d.next = false;
        }

        match self.cue.source.val() {
            Source::KeyHigh => self.named.d.next = self.key.q.val().get_bits::<16>(16),
            Source::KeyLow => self.named.d.next = self.key.q.val().get_bits::<16>(0),
            _ => self.named.d.next = 0.into(),
        }
        self.word.next = self.named.q.val();
        self.has_key.next = self.key_fits.q.val();
        self.code.next = self.held_code.q.val();
        self.first.next = self.held_first.q.val();
        self.second.next = self.held_second.q.val();
        self.address.next = self.held_address.q.val();
        self.port.next = self.held_port.q.val();
    }
}
