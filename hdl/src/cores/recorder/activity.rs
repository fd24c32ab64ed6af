//! Watches the wires for longer than any recording lasts, and finds the start of a frame.
//!
//! Between frames every link repeats itself after 144 bits, which are three words: twelve packets,
//! eight of stereo, or six clocks of a bus. That is so however its wires are swapped or inverted.
//!
//! ```text
//! words   x x = = = = = = = = x x x     =: the same as three words before
//! wakes   _____________________/‾\__    after `pause` or more of those
//! ```

use mt9v_sensors::Wire;
use rust_hdl::prelude::*;

use super::WORD_BITS;
use crate::LazyBlock;
use crate::fixed::Setting;

/// More changes than the two timing codes of a blank line of BT.656 make.
const BEYOND_TIMING_CODES: u8 = 24;

/// Counts the words and their changes.
#[derive(LazyBlock, Default)]
pub(super) struct Activity {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Start counting again.
    pub clear: Signal<In, Bit>,
    pub word: Signal<In, Bits<WORD_BITS>>,
    pub word_valid: Signal<In, Bit>,
    pub pause: Signal<In, Bits<16>>,
    pub wakes: Signal<Out, Bit>,
    pub words: Signal<Out, Bits<32>>,
    pub changes: Signal<Out, Bits<32>>,
    pub moved: Signal<Out, Bits<12>>,
    last: DFF<Bits<WORD_BITS>>,
    second_last: DFF<Bits<WORD_BITS>>,
    third_last: DFF<Bits<WORD_BITS>>,
    /// A word came on the clock before, and was new.
    came: DFF<Bit>,
    was_new: DFF<Bit>,
    word_count: DFF<Bits<32>>,
    change_count: DFF<Bits<32>>,
    lines: DFF<Bits<12>>,
    /// Words since the last new one.
    repeats: DFF<Bits<16>>,
    has_paused: DFF<Bit>,
    /// New words since the pause.
    stirs: DFF<Bits<5>>,
    woke: DFF<Bit>,
    /// The new words that are not yet a frame.
    ignored: Setting<Bits<5>>,
    /// A bus may be changing at its falling edges, so what was taken there does not count.
    compared: Setting<Bits<WORD_BITS>>,
}

impl Activity {
    pub(super) fn new(wire: Wire) -> Self {
        let ignored = if wire.has_timing_codes() { BEYOND_TIMING_CODES } else { 0 };
        let compared: u64 = if wire.is_serial() { 0xFFFF_FFFF_FFFF } else { 0x000F_FF00_0FFF };
        Self {
            ignored: Setting::new(ignored.to_bits()),
            compared: Setting::new(compared.to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Activity {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, last, second_last, third_last, came, was_new, lines);
        dff_setup!(self, clock, word_count, change_count, repeats, has_paused, stirs, woke);
        self.came.d.next = self.word_valid.val();
        if self.word_valid.val() {
            self.last.d.next = self.word.val();
            self.second_last.d.next = self.last.q.val();
            self.third_last.d.next = self.second_last.q.val();
            self.was_new.d.next =
                ((self.word.val() ^ self.third_last.q.val()) & self.compared.val()).any();
            // A word holds two rising edges of a bus.
            self.lines.d.next = self.lines.q.val()
                | (self.last.q.val().get_bits::<12>(24) ^ self.word.val().get_bits::<12>(0))
                | (self.word.val().get_bits::<12>(0) ^ self.word.val().get_bits::<12>(24));
        }

        self.woke.d.next = false;
        if self.came.q.val() {
            self.word_count.d.next = self.word_count.q.val() + 1;
            if self.was_new.q.val() {
                self.change_count.d.next = self.change_count.q.val() + 1;
                self.repeats.d.next = 0.into();
                self.stirs.d.next = self.stirs.q.val() + 1;
                if self.stirs.q.val() == self.ignored.val() {
                    self.woke.d.next = self.has_paused.q.val();
                    self.has_paused.d.next = false;
                }
            } else if self.repeats.q.val() == self.pause.val() {
                self.has_paused.d.next = self.pause.val().any();
                self.stirs.d.next = 0.into();
            } else {
                self.repeats.d.next = self.repeats.q.val() + 1;
            }
        }

        if self.clear.val() {
            self.came.d.next = false;
            self.word_count.d.next = 0.into();
            self.change_count.d.next = 0.into();
            self.lines.d.next = 0.into();
            self.repeats.d.next = 0.into();
            self.has_paused.d.next = false;
            self.stirs.d.next = 0.into();
            self.woke.d.next = false;
        }
        if self.reset.val() {
            self.last.d.next = 0.into();
            self.second_last.d.next = 0.into();
            self.third_last.d.next = 0.into();
        }
        self.wakes.next = self.woke.q.val();
        self.words.next = self.word_count.q.val();
        self.changes.next = self.change_count.q.val();
        self.moved.next = self.lines.q.val();
    }
}
