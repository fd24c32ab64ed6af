//! Decides which frames go to memory, and counts each one's words against its buffer.
//!
//! A frame is taken if a buffer is free at its first pixel. It is given up when a word finds no
//! room, or when the core is stopped; its buffer then serves the next frame. Either way the last
//! burst is filled up, so that the bus only ever sees whole ones.

use rust_hdl::prelude::*;

use super::BLOCK_BITS;
use crate::LazyBlock;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Idle,
    Filling,
    /// Stale words fill the last burst.
    Padding,
    /// The bus has yet to take or answer some bursts.
    Draining,
}

/// It never makes the camera wait, and so sees every frame, however slow the bus is.
#[derive(LazyBlock, Default)]
pub(super) struct Intake {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) run: Signal<In, Bit>,
    /// A buffer's size in blocks. Steady unless `is_idle`.
    pub(super) size: Signal<In, Bits<BLOCK_BITS>>,
    pub(super) has_buffer: Signal<In, Bit>,
    pub(super) pixel_valid: Signal<In, Bit>,
    pub(super) word_valid: Signal<In, Bit>,
    pub(super) frame_ends: Signal<In, Bit>,
    /// With `frame_ends`: the camera itself has dropped pixels.
    pub(super) has_overflowed: Signal<In, Bit>,
    /// The queue of words can take one.
    pub(super) has_room: Signal<In, Bit>,
    /// Every block so far has been written and answered.
    pub(super) is_drained: Signal<In, Bit>,
    /// A word goes into the queue.
    pub(super) push: Signal<Out, Bit>,
    /// The frame's whole blocks so far.
    pub(super) blocks: Signal<Out, Bits<BLOCK_BITS>>,
    /// With `frame_ends`: the frame will be delivered.
    pub(super) keeps: Signal<Out, Bit>,
    /// With `frame_ends`: it will not, although the core ran all through it.
    pub(super) loses: Signal<Out, Bit>,
    /// For one clock: the bus is done with a frame, kept or not.
    pub(super) is_over: Signal<Out, Bit>,
    /// With `is_over`: it was kept.
    pub(super) delivers: Signal<Out, Bit>,
    /// With `is_over`: it had more words than its buffer.
    pub(super) is_truncated: Signal<Out, Bit>,
    pub(super) is_idle: Signal<Out, Bit>,

    stage: DFF<Stage>,
    in_frame: DFF<Bit>,
    is_wanted: DFF<Bit>,
    is_kept: DFF<Bit>,
    was_cut: DFF<Bit>,
    /// Blocks above, and the word of the block in the low four bits.
    words: DFF<Bits<{ BLOCK_BITS + 4 }>>,
    fits: Signal<Local, Bit>,
    gives_up: Signal<Local, Bit>,
    in_block: Signal<Local, Bit>,
}

impl Logic for Intake {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, in_frame, is_wanted, is_kept, was_cut, words);
        self.in_frame.d.next =
            self.pixel_valid.val() | (self.in_frame.q.val() & !self.frame_ends.val());
        self.is_wanted.d.next = self.run.val() & (self.is_wanted.q.val() | !self.in_frame.q.val());
        self.blocks.next = self.words.q.val().get_bits::<BLOCK_BITS>(4);
        self.in_block.next = self.words.q.val().get_bits::<4>(0).any();
        self.fits.next = self.blocks.val() != self.size.val();
        self.gives_up.next =
            !self.run.val() | (self.word_valid.val() & self.fits.val() & !self.has_room.val());

        self.push.next = false;
        self.keeps.next = false;
        self.is_over.next = false;
        match self.stage.q.val() {
            Stage::Idle => {
                if self.pixel_valid.val()
                    & !self.in_frame.q.val()
                    & self.run.val()
                    & self.has_buffer.val()
                {
                    self.stage.d.next = Stage::Filling;
                }
            }
            Stage::Filling => {
                self.push.next = self.word_valid.val() & self.fits.val() & self.has_room.val();
                self.was_cut.d.next =
                    self.was_cut.q.val() | (self.word_valid.val() & !self.fits.val());
                self.keeps.next =
                    self.frame_ends.val() & !self.gives_up.val() & !self.has_overflowed.val();
                self.is_kept.d.next = self.keeps.val();
                if self.frame_ends.val() | self.gives_up.val() {
                    self.stage.d.next = Stage::Padding;
                }
            }
            Stage::Padding => {
                self.push.next = self.in_block.val() & self.has_room.val();
                if !self.in_block.val() {
                    self.stage.d.next = Stage::Draining;
                }
            }
            _ => self.is_over.next = self.is_drained.val(),
        }
        if self.push.val() {
            self.words.d.next = self.words.q.val() + 1;
        }
        if self.is_over.val() | self.reset.val() {
            self.stage.d.next = Stage::Idle;
            self.words.d.next = 0.into();
            self.is_kept.d.next = false;
            self.was_cut.d.next = false;
        }
        if self.reset.val() {
            self.in_frame.d.next = false;
        }

        self.loses.next = self.frame_ends.val() & self.is_wanted.q.val() & !self.keeps.val();
        self.delivers.next = self.is_over.val() & self.is_kept.q.val();
        self.is_truncated.next = self.was_cut.q.val();
        self.is_idle.next = self.stage.q.val() == Stage::Idle;
    }
}
