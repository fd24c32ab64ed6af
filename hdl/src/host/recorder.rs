//! Keeps or drops each frame as a whole. Pixels go to the frame buffer; the header, which is known
//! only when the frame has ended, goes to a queue of its own.

use rust_hdl::prelude::*;

use super::header::Header;
use super::packer::Packer;
use super::{HostLinkOptions, Identity, LENGTH_BITS, WordOut};
use crate::video::StatusIn;
use crate::{LazyBlock, with_defaults};

#[derive(Copy, Clone, Debug, PartialEq, LogicState)]
enum State {
    Between,
    Skip,
    Keep,
    Pad,
    Describe,
    Annotate,
}

#[derive(LazyBlock)]
pub(super) struct Recorder {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) pixel: Signal<In, Bits<16>>,
    pub(super) pixel_valid: Signal<In, Bit>,
    pub(super) pixel_ready: Signal<Out, Bit>,
    pub(super) status: StatusIn,
    pub(super) status_hold: Signal<Out, Bit>,
    pub(super) frame_count: Signal<In, Bits<16>>,
    pub(super) frame_timestamp: Signal<In, Bits<32>>,
    /// A frame that starts now is wanted, and there is room for the largest, and for its header.
    pub(super) admit: Signal<In, Bit>,
    /// Closes an open frame at once. The host could otherwise wait for ever for one that is stuck.
    pub(super) discard: Signal<In, Bit>,
    /// A frame that starts now gets eight words of notes, after its header.
    pub(super) wants_notes: Signal<In, Bit>,
    pub(super) note: Signal<In, Bits<16>>,
    pub(super) takes_note: Signal<Out, Bit>,
    pub(super) payloads: WordOut,
    pub(super) headers: WordOut,
    /// Frames admitted, an open one included.
    pub(super) stored: Signal<Out, Bits<16>>,
    /// Frames not admitted.
    pub(super) dropped: Signal<Out, Bits<16>>,
    packer: Packer,
    header: Header,
    max_pixels: Constant<Bits<LENGTH_BITS>>,
    /// Pixels are padded to groups that make whole bursts; this is a group's size less one.
    group_mask: Constant<Bits<12>>,
    state: DFF<State>,
    sequence: DFF<Bits<16>>,
    skipped: DFF<Bits<16>>,
    pixels: DFF<Bits<LENGTH_BITS>>,
    length: DFF<Bits<LENGTH_BITS>>,
    in_group: DFF<Bits<12>>,
    cut_short: DFF<Bit>,
    /// The frame was closed before its status came.
    has_rest: DFF<Bit>,
    has_notes: DFF<Bit>,
    index: DFF<Bits<4>>,
    is_described: Signal<Local, Bit>,
    push: Signal<Local, Bit>,
}

impl Recorder {
    pub(super) fn new(identity: &Identity, options: &HostLinkOptions) -> Self {
        with_defaults!(Recorder {
            packer: Packer::new(identity.pixel_bits),
            header: Header::new(identity),
            max_pixels: Constant::new(u64::from(options.max_pixels).into()),
            group_mask: Constant::new(u64::from(options.group_pixels() - 1).into()),
        })
    }
}

impl Logic for Recorder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, state, sequence, skipped, pixels, length, in_group, cut_short, index
        );
        dff_setup!(self, clock, has_rest, has_notes);
        clock!(self, clock, packer, header);
        self.packer.reset.next = self.reset.val();
        WordOut::link(&mut self.payloads, &mut self.packer.source);
        if self.packer.source.valid.val() & self.payloads.ready.val() {
            self.length.d.next = self.length.q.val() + 1;
        }

        self.packer.sink.data.next = self.pixel.val();
        self.push.next = false;
        self.pixel_ready.next = false;
        self.headers.valid.next = false;
        self.status_hold.next = (self.state.q.val() == State::Pad)
            | (self.state.q.val() == State::Describe)
            | (self.state.q.val() == State::Annotate);
        self.is_described.next = false;
        match self.state.q.val() {
            State::Between => {
                self.pixels.d.next = 0.into();
                self.length.d.next = 0.into();
                self.cut_short.d.next = false;
                self.has_rest.d.next = false;
                self.has_notes.d.next = self.wants_notes.val();
                if self.admit.val() & (self.pixel_valid.val() | self.status.valid.val()) {
                    self.sequence.d.next = self.sequence.q.val() + 1;
                    self.state.d.next = State::Keep;
                    if self.status.valid.val() {
                        self.state.d.next = State::Pad;
                    }
                } else if self.pixel_valid.val() {
                    self.state.d.next = State::Skip;
                } else if self.status.valid.val() {
                    self.skipped.d.next = self.skipped.q.val() + 1;
                }
            }
            State::Skip => {
                self.pixel_ready.next = true;
                if self.status.valid.val() {
                    self.skipped.d.next = self.skipped.q.val() + 1;
                    self.state.d.next = State::Between;
                }
            }
            State::Keep => {
                self.pixel_ready.next = self.packer.sink.ready.val();
                if self.pixel_valid.val() & self.packer.sink.ready.val() {
                    if self.pixels.q.val() == self.max_pixels.val() {
                        self.cut_short.d.next = true;
                    } else {
                        self.push.next = true;
                        self.pixels.d.next = self.pixels.q.val() + 1;
                    }
                }
                if self.status.valid.val() | self.discard.val() {
                    self.has_rest.d.next = !self.status.valid.val();
                    self.state.d.next = State::Pad;
                }
            }
            State::Pad => {
                // A frame with no pixels gets a whole group, so that no payload is empty.
                self.packer.sink.data.next = 0.into();
                if !self.packer.source.valid.val() {
                    if self.in_group.q.val().any() | !self.length.q.val().any() {
                        self.push.next = true;
                    } else {
                        self.state.d.next = State::Describe;
                    }
                }
            }
            State::Describe => {
                self.headers.valid.next = true;
                if self.headers.ready.val() {
                    self.index.d.next = self.index.q.val() + 1;
                    self.is_described.next = self.index.q.val().all() & !self.has_notes.q.val();
                    if self.index.q.val().all() & self.has_notes.q.val() {
                        self.index.d.next = 8.into();
                        self.state.d.next = State::Annotate;
                    }
                }
            }
            _ => {
                self.headers.valid.next = true;
                if self.headers.ready.val() {
                    self.index.d.next = self.index.q.val() + 1;
                    self.is_described.next = self.index.q.val().all();
                }
            }
        }
        if self.is_described.val() & self.has_rest.q.val() {
            self.state.d.next = State::Skip;
        } else if self.is_described.val() {
            self.state.d.next = State::Between;
        }
        self.packer.sink.valid.next = self.push.val();
        if self.push.val() {
            self.in_group.d.next = (self.in_group.q.val() + 1) & self.group_mask.val();
        }
        if self.reset.val() {
            self.state.d.next = State::Between;
            self.sequence.d.next = 0.into();
            self.skipped.d.next = 0.into();
            self.in_group.d.next = 0.into();
            self.index.d.next = 0.into();
        }

        StatusIn::link(&mut self.status, &mut self.header.status);
        self.header.frame_count.next = self.frame_count.val();
        self.header.frame_timestamp.next = self.frame_timestamp.val();
        self.header.cut_short.next = self.cut_short.q.val();
        self.header.sequence.next = self.sequence.q.val();
        self.header.dropped.next = self.skipped.q.val();
        self.header.pixels.next = self.pixels.q.val();
        self.header.length.next = self.length.q.val();
        self.header.index.next = self.index.q.val();
        self.header.notes.next = bits::<4>(0).replace_bit(3, self.has_notes.q.val());
        self.headers.data.next = self.header.word.val();
        self.takes_note.next = false;
        if self.state.q.val() == State::Annotate {
            self.headers.data.next = self.note.val();
            self.takes_note.next = self.headers.ready.val();
        }
        self.stored.next = self.sequence.q.val();
        self.dropped.next = self.skipped.q.val();
    }
}
