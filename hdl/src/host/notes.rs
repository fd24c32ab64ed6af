//! The words that version 2 of the protocol adds to a frame: its stamp.

use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::time::StampIn;

/// A frame's stamp, held until its header has been written.
#[derive(LazyBlock, Default)]
pub(super) struct Notes {
    pub(super) clock: Signal<In, Clock>,
    pub(super) stamp: StampIn,
    pub(super) status_valid: Signal<In, Bit>,
    /// `word` has been taken.
    pub(super) advance: Signal<In, Bit>,
    pub(super) word: Signal<Out, Bits<16>>,
    words: [DFF<Bits<16>>; 8],
}

impl Logic for Notes {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..8 {
            self.words[i].clock.next = self.clock.val();
            self.words[i].d.next = self.words[i].q.val();
        }
        if self.status_valid.val() {
            self.words[0].d.next = self.stamp.epoch.val().get_bits::<16>(0);
            self.words[1].d.next = self.stamp.epoch.val().get_bits::<16>(16);
            self.words[2].d.next = self.stamp.exposure_start.val().get_bits::<16>(0);
            self.words[3].d.next = self.stamp.exposure_start.val().get_bits::<16>(16);
            self.words[4].d.next = self.stamp.exposure_end.val().get_bits::<16>(0);
            self.words[5].d.next = self.stamp.exposure_end.val().get_bits::<16>(16);
            self.words[6].d.next = self.stamp.gain.val();
            self.words[7].d.next = bit_cast::<16, 2>(self.stamp.source.val());
        } else if self.advance.val() {
            for i in 0..7 {
                self.words[i].d.next = self.words[i + 1].q.val();
            }
        }
        self.word.next = self.words[0].q.val();
    }
}
