//! Takes a camera's stream to memory, keeps a record of each frame there, and counts the others.
//!
//! ```text
//!  s_axis ──── packer ── ring ── m_axi
//!  s_status ── records ────┴──── the oldest finished frame
//! ```
//!
//! A record is stored when its frame ends, and shown once the ring has written the last pixel.

use rust_hdl::prelude::*;

use super::ports::WriteMaster;
use super::queue::Queue;
use super::ring::{ADDRESS_BITS, BLOCK_BITS, BUFFERS, Filled, Ring};
use super::words::WordPacker;
use crate::LazyBlock;
use crate::fixed::Fixed;
use crate::video::{FAULT_BITS, Faults, SIZE_BITS, StatusIn, VideoIn};

/// What the camera says of a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Record {
    pub(super) timestamp: Bits<32>,
    pub(super) number: Bits<16>,
    pub(super) width: Bits<SIZE_BITS>,
    pub(super) height: Bits<SIZE_BITS>,
    pub(super) field: Bit,
    pub(super) faults: Bits<FAULT_BITS>,
}

/// What the timekeeper says of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Exposure {
    pub(super) start: Bits<32>,
    pub(super) end: Bits<32>,
    pub(super) gain: Bits<16>,
    pub(super) source: Bits<2>,
}

/// The ports that it shares with the ring have their meaning there.
#[derive(LazyBlock, Default)]
pub(super) struct Frames {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) s_axis: VideoIn<16>,
    pub(super) s_status: StatusIn,
    pub(super) number: Signal<In, Bits<16>>,
    pub(super) timestamp: Signal<In, Bits<32>>,
    pub(super) s_exposure: Signal<In, Exposure>,
    pub(super) m_axi: WriteMaster,
    pub(super) start: Signal<In, Bit>,
    pub(super) stop: Signal<In, Bit>,
    pub(super) busy: Signal<Out, Bit>,
    pub(super) size: Signal<In, Bits<BLOCK_BITS>>,
    pub(super) give: Signal<In, Bit>,
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    pub(super) is_full: Signal<Out, Bit>,
    /// `filled`, `record` and `exposure` are the oldest finished frame's, until `take`.
    pub(super) has_frame: Signal<Out, Bit>,
    pub(super) filled: Signal<Out, Filled>,
    pub(super) record: Signal<Out, Record>,
    pub(super) exposure: Signal<Out, Exposure>,
    pub(super) take: Signal<In, Bit>,
    pub(super) loses: Signal<Out, Bit>,
    pub(super) fails: Signal<Out, Bit>,
    pub(super) lost: Signal<Out, Bits<16>>,
    pub(super) damaged: Signal<Out, Bits<16>>,

    packer: WordPacker,
    ring: Ring,
    records: Queue<Record>,
    exposures: Queue<Exposure>,
    /// The camera found a fault in the frame that was kept last.
    has_fault: DFF<Bit>,
    was_lost: DFF<Bit>,
    was_damaged: DFF<Bit>,
    lost_count: DFF<Bits<16>>,
    damaged_count: DFF<Bits<16>>,
    overflow: Fixed<FAULT_BITS, { Faults::OVERFLOW.bits() }>,
    reconfigured: Fixed<FAULT_BITS, { Faults::RECONFIGURED.bits() }>,
}

impl Frames {
    /// `pixels` of two bytes can wait for the bus.
    pub(super) fn new(pixel_bytes: u32, pixels: usize) -> Self {
        Self {
            packer: WordPacker::new(pixel_bytes),
            ring: Ring::new(pixels / 2),
            records: Queue::new(BUFFERS),
            exposures: Queue::new(BUFFERS),
            ..Self::default()
        }
    }
}

impl Logic for Frames {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, packer, ring, records, exposures);
        self.packer.reset.next = self.reset.val();
        self.packer.pixel.next = self.s_axis.tdata.val();
        self.packer.pixel_valid.next = self.s_axis.tvalid.val();
        self.packer.frame_ends.next = self.s_status.valid.val();

        self.ring.reset.next = self.reset.val();
        self.ring.start.next = self.start.val();
        self.ring.stop.next = self.stop.val();
        self.ring.size.next = self.size.val();
        self.ring.give.next = self.give.val();
        self.ring.address.next = self.address.val();
        self.ring.pixel_valid.next = self.s_axis.tvalid.val();
        self.ring.word.next = self.packer.word.val();
        self.ring.word_valid.next = self.packer.word_valid.val();
        self.ring.frame_ends.next = self.s_status.valid.val();
        self.ring.has_overflowed.next = (self.s_status.faults.val() & self.overflow.val()).any();
        self.ring.take.next = self.take.val();
        WriteMaster::link(&mut self.m_axi, &mut self.ring.m_axi);
        self.busy.next = self.ring.busy.val();
        self.is_full.next = self.ring.is_full.val();
        self.has_frame.next = self.ring.has_filled.val();
        self.filled.next = self.ring.filled.val();
        self.fails.next = self.ring.fails.val();

        self.records.reset.next = self.reset.val();
        self.records.push.next = self.ring.keeps.val();
        self.records.entry.next.timestamp = self.timestamp.val();
        self.records.entry.next.number = self.number.val();
        self.records.entry.next.width = self.s_status.width.val();
        self.records.entry.next.height = self.s_status.height.val();
        self.records.entry.next.field = self.s_status.field.val();
        self.records.entry.next.faults = self.s_status.faults.val();
        self.records.pop.next = self.take.val() & self.ring.has_filled.val();
        self.record.next = self.records.head.val();
        self.exposures.reset.next = self.reset.val();
        self.exposures.push.next = self.ring.keeps.val();
        self.exposures.entry.next = self.s_exposure.val();
        self.exposures.pop.next = self.records.pop.val();
        self.exposure.next = self.exposures.head.val();

        dff_setup!(self, clock, has_fault, was_lost, was_damaged, lost_count, damaged_count);
        // Software that changes the size knows what that does to the frames around the change.
        if self.ring.keeps.val() {
            self.has_fault.d.next = self.s_status.faults.val().any()
                & !(self.s_status.faults.val() & self.reconfigured.val()).any();
        }
        self.was_lost.d.next = self.ring.loses.val() & !self.reset.val();
        self.was_damaged.d.next = self.ring.delivers.val()
            & (self.has_fault.q.val() | self.ring.is_incomplete.val())
            & !self.reset.val();
        if self.was_lost.q.val() {
            self.lost_count.d.next = self.lost_count.q.val() + 1;
        }
        if self.was_damaged.q.val() {
            self.damaged_count.d.next = self.damaged_count.q.val() + 1;
        }
        if self.reset.val() {
            self.lost_count.d.next = 0.into();
            self.damaged_count.d.next = 0.into();
        }
        self.loses.next = self.was_lost.q.val();
        self.lost.next = self.lost_count.q.val();
        self.damaged.next = self.damaged_count.q.val();
    }
}
