//! Writes frames into the buffers that the CPU gives, and hands each back once it is in memory.
//!
//! ```text
//!  give ── free buffers ────────────┬──────── full buffers ── take
//!  words ── intake ── queue ── bursts ── m_axi
//! ```
//!
//! Only the oldest free buffer is ever written. It moves on to the full ones when the bus has
//! answered its last burst. Addresses and sizes count blocks of 64 bytes, which is a burst.

mod bursts;
mod intake;

use rust_hdl::prelude::*;

use self::bursts::Bursts;
use self::intake::Intake;
use super::ports::WriteMaster;
use super::queue::Queue;
use crate::LazyBlock;

/// Bits of an address and of a buffer's size, both in blocks.
pub(super) const ADDRESS_BITS: usize = 26;
pub(super) const BLOCK_BITS: usize = 16;

/// The depth of each queue of buffers.
pub(super) const BUFFERS: usize = 16;

/// Two bursts: one can fill while the other leaves.
const FEWEST_WORDS: usize = 32;

/// A buffer that has been filled.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Filled {
    pub(super) address: Bits<ADDRESS_BITS>,
    pub(super) is_truncated: Bit,
    pub(super) has_failed: Bit,
}

/// The ring of buffers.
#[derive(LazyBlock, Default)]
pub(super) struct Ring {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// For one clock each. After `stop`, the free buffers are forgotten as `busy` falls; until then
    /// `start` does nothing.
    pub(super) start: Signal<In, Bit>,
    pub(super) stop: Signal<In, Bit>,
    pub(super) busy: Signal<Out, Bit>,
    /// The size of every buffer. Steady while `busy`.
    pub(super) size: Signal<In, Bits<BLOCK_BITS>>,
    /// Adds the buffer at `address` to the free ones, unless `is_full`.
    pub(super) give: Signal<In, Bit>,
    pub(super) address: Signal<In, Bits<ADDRESS_BITS>>,
    pub(super) is_full: Signal<Out, Bit>,
    pub(super) pixel_valid: Signal<In, Bit>,
    pub(super) word: Signal<In, Bits<32>>,
    pub(super) word_valid: Signal<In, Bit>,
    pub(super) frame_ends: Signal<In, Bit>,
    /// With `frame_ends`: the camera itself has dropped pixels.
    pub(super) has_overflowed: Signal<In, Bit>,
    /// With `frame_ends`: the frame will be delivered, or it is lost.
    pub(super) keeps: Signal<Out, Bit>,
    pub(super) loses: Signal<Out, Bit>,
    /// For one clock: a frame joins the full buffers; and it did not all reach its buffer.
    pub(super) delivers: Signal<Out, Bit>,
    pub(super) is_incomplete: Signal<Out, Bit>,
    /// For one clock: the bus has answered with an error.
    pub(super) fails: Signal<Out, Bit>,
    /// The oldest full buffer, which `take` removes.
    pub(super) filled: Signal<Out, Filled>,
    pub(super) has_filled: Signal<Out, Bit>,
    pub(super) take: Signal<In, Bit>,
    pub(super) m_axi: WriteMaster,

    free: Queue<Bits<ADDRESS_BITS>>,
    full: Queue<Filled>,
    words: Queue<Bits<32>>,
    intake: Intake,
    bursts: Bursts,
    is_running: DFF<Bit>,
    is_stopping: DFF<Bit>,
    has_stopped: Signal<Local, Bit>,
}

impl Ring {
    /// `words` can wait for the bus: a power of two, up to 32,768.
    pub(super) fn new(words: usize) -> Self {
        Self {
            free: Queue::new(BUFFERS),
            full: Queue::new(BUFFERS),
            words: Queue::new(words.max(FEWEST_WORDS)),
            ..Self::default()
        }
    }
}

impl Logic for Ring {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, free, full, words, intake, bursts);
        dff_setup!(self, clock, is_running, is_stopping);
        self.busy.next = self.is_running.q.val() | self.is_stopping.q.val();
        self.has_stopped.next = self.is_stopping.q.val() & self.intake.is_idle.val();
        if self.start.val() & !self.busy.val() {
            self.is_running.d.next = true;
        }
        if self.has_stopped.val() {
            self.is_stopping.d.next = false;
        }
        if self.stop.val() | self.reset.val() {
            self.is_running.d.next = false;
            self.is_stopping.d.next = !self.reset.val();
        }

        self.free.reset.next = self.reset.val() | self.has_stopped.val();
        self.free.push.next = self.give.val();
        self.free.entry.next = self.address.val();
        self.free.pop.next = self.intake.delivers.val();
        self.is_full.next = !self.free.has_room.val();

        self.intake.reset.next = self.reset.val();
        self.intake.run.next = self.is_running.q.val();
        self.intake.size.next = self.size.val();
        self.intake.has_buffer.next = self.free.has_head.val() & self.full.has_room.val();
        self.intake.pixel_valid.next = self.pixel_valid.val();
        self.intake.word_valid.next = self.word_valid.val();
        self.intake.frame_ends.next = self.frame_ends.val();
        self.intake.has_overflowed.next = self.has_overflowed.val();
        self.intake.has_room.next = self.words.has_room.val();
        self.intake.is_drained.next = self.bursts.is_drained.val();
        self.keeps.next = self.intake.keeps.val();
        self.loses.next = self.intake.loses.val();
        self.delivers.next = self.intake.delivers.val();
        self.is_incomplete.next = self.intake.is_truncated.val() | self.bursts.has_failed.val();

        self.words.reset.next = self.reset.val();
        self.words.push.next = self.intake.push.val();
        self.words.entry.next = self.word.val();
        self.words.pop.next = self.bursts.pop.val();

        self.bursts.reset.next = self.reset.val();
        self.bursts.base.next = self.free.head.val();
        self.bursts.blocks.next = self.intake.blocks.val();
        self.bursts.rewind.next = self.intake.is_over.val();
        self.bursts.word.next = self.words.head.val();
        self.fails.next = self.bursts.fails.val();
        WriteMaster::link(&mut self.m_axi, &mut self.bursts.m_axi);

        self.full.reset.next = self.reset.val();
        self.full.push.next = self.intake.delivers.val();
        self.full.entry.next.address = self.free.head.val();
        self.full.entry.next.is_truncated = self.intake.is_truncated.val();
        self.full.entry.next.has_failed = self.bursts.has_failed.val();
        self.full.pop.next = self.take.val();
        self.filled.next = self.full.head.val();
        self.has_filled.next = self.full.has_head.val();
    }
}
