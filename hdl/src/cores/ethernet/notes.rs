//! The words that go with a row: its time and number, and with a frame's last row its status.

use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::fixed::Fixed;

use crate::time::StampIn;
use crate::video::{FAULT_BITS, Faults, StatusIn};

#[derive(LazyBlock, Default)]
pub(super) struct Notes {
    pub(super) clock: Signal<In, Clock>,
    pub(super) rtp_time: Signal<In, Bits<32>>,
    /// The row's number, with its field in the top bit.
    pub(super) line: Signal<In, Bits<16>>,
    pub(super) status: StatusIn,
    pub(super) frame_count: Signal<In, Bits<16>>,
    pub(super) frame_timestamp: Signal<In, Bits<32>>,
    pub(super) stamp: StampIn,
    /// Adds `overflow` to the faults.
    pub(super) is_cut: Signal<In, Bit>,
    pub(super) stored: Signal<In, Bits<16>>,
    pub(super) dropped: Signal<In, Bits<16>>,
    pub(super) index: Signal<In, Bits<5>>,
    /// That note, a clock later.
    pub(super) word: Signal<Out, Bits<16>>,
    overflow: Fixed<FAULT_BITS, { Faults::OVERFLOW.bits() }>,
    width: DFF<Bits<12>>,
    height: DFF<Bits<12>>,
    field: DFF<Bit>,
    faults: DFF<Bits<FAULT_BITS>>,
    count: DFF<Bits<16>>,
    timestamp: DFF<Bits<32>>,
    epoch: DFF<Bits<32>>,
    exposure_start: DFF<Bits<32>>,
    exposure_end: DFF<Bits<32>>,
    gain: DFF<Bits<16>>,
    source: DFF<Bits<2>>,
    chosen: DFF<Bits<16>>,
}

impl Logic for Notes {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, width, height, field, faults, count, timestamp, epoch);
        dff_setup!(self, clock, exposure_start, exposure_end, gain, source, chosen);
        if self.status.valid.val() {
            self.width.d.next = self.status.width.val();
            self.height.d.next = self.status.height.val();
            self.field.d.next = self.status.field.val();
            self.faults.d.next = self.status.faults.val();
            if self.is_cut.val() {
                self.faults.d.next = self.status.faults.val() | self.overflow.val();
            }
            self.count.d.next = self.frame_count.val();
            self.timestamp.d.next = self.frame_timestamp.val();
            self.epoch.d.next = self.stamp.epoch.val();
            self.exposure_start.d.next = self.stamp.exposure_start.val();
            self.exposure_end.d.next = self.stamp.exposure_end.val();
            self.gain.d.next = self.stamp.gain.val();
            self.source.d.next = self.stamp.source.val();
        }

        match self.index.val().index() {
            0 => self.chosen.d.next = self.rtp_time.val().get_bits::<16>(16),
            1 => self.chosen.d.next = self.rtp_time.val().get_bits::<16>(0),
            2 => self.chosen.d.next = self.line.val(),
            3 => self.chosen.d.next = bit_cast::<16, 12>(self.width.q.val()),
            4 => {
                self.chosen.d.next =
                    bit_cast::<16, 12>(self.height.q.val()).replace_bit(15, self.field.q.val());
            }
            5 => self.chosen.d.next = self.faults.q.val(),
            6 => self.chosen.d.next = self.count.q.val(),
            7 => self.chosen.d.next = self.timestamp.q.val().get_bits::<16>(0),
            8 => self.chosen.d.next = self.timestamp.q.val().get_bits::<16>(16),
            9 => self.chosen.d.next = self.stored.val(),
            10 => self.chosen.d.next = self.dropped.val(),
            11 => self.chosen.d.next = self.epoch.q.val().get_bits::<16>(0),
            12 => self.chosen.d.next = self.epoch.q.val().get_bits::<16>(16),
            13 => self.chosen.d.next = self.exposure_start.q.val().get_bits::<16>(0),
            14 => self.chosen.d.next = self.exposure_start.q.val().get_bits::<16>(16),
            15 => self.chosen.d.next = self.exposure_end.q.val().get_bits::<16>(0),
            16 => self.chosen.d.next = self.exposure_end.q.val().get_bits::<16>(16),
            17 => self.chosen.d.next = self.gain.q.val(),
            _ => self.chosen.d.next = bit_cast::<16, 2>(self.source.q.val()),
        }
        self.word.next = self.chosen.q.val();
    }
}
