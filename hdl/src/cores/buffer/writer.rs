//! The link's side of the video FIFO: decides what goes in, and what is lost when it is full.

use rust_hdl::prelude::*;

use super::entry::{Entry, Tag};
use crate::LazyBlock;
use crate::fixed::Fixed;
use crate::video::{FAULT_BITS, Faults, StatusIn, VideoIn};

/// A pixel cannot wait, and is lost if the FIFO is full. A stamp or a trailer waits for room.
#[derive(LazyBlock, Default)]
pub(super) struct Writer {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// A frame has begun whose stamp has yet to go, so `time` must stay.
    pub(super) is_stamping: Signal<Out, Bit>,
    /// It is read from the second clock of `is_stamping` on, as the count goes first.
    pub(super) time: Signal<In, Bits<32>>,
    pub(super) s_axis: VideoIn<16>,
    pub(super) s_status: StatusIn,
    pub(super) entry: Signal<Out, Entry>,
    pub(super) entry_valid: Signal<Out, Bit>,
    pub(super) entry_ready: Signal<In, Bit>,

    /// A frame has started since the reset.
    admitted: DFF<Bit>,
    pixel: DFF<Entry>,
    has_pixel: DFF<Bit>,
    in_frame: DFF<Bit>,
    /// The open frame has lost a pixel, and loses the rest.
    dropping: DFF<Bit>,
    frames: DFF<Bits<16>>,
    count: DFF<Bits<16>>,
    /// The entries of the stamp that are still to go.
    stamps_left: DFF<Bits<2>>,
    trailer: DFF<Bits<16>>,
    trailer_due: DFF<Bit>,

    sends_pixel: Signal<Local, Bit>,
    loses_pixel: Signal<Local, Bit>,
    tag: Signal<Local, Tag>,
    data: Signal<Local, Bits<16>>,
    overflow: Fixed<FAULT_BITS, { Faults::OVERFLOW.bits() }>,
}

impl Logic for Writer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, admitted, pixel, has_pixel, in_frame, dropping);
        dff_setup!(self, clock, frames, count, stamps_left, trailer, trailer_due);

        self.pixel.d.next.data = self.s_axis.tdata.val();
        self.pixel.d.next.tag = Tag::Pixel;
        if self.s_axis.tuser.val() & self.s_axis.tlast.val() {
            self.pixel.d.next.tag = Tag::OnlyPixel;
        } else if self.s_axis.tuser.val() {
            self.pixel.d.next.tag = Tag::FirstPixel;
        } else if self.s_axis.tlast.val() {
            self.pixel.d.next.tag = Tag::LastPixel;
        }
        if self.s_axis.tvalid.val() & self.s_axis.tuser.val() {
            self.admitted.d.next = true;
        }
        self.has_pixel.d.next =
            self.s_axis.tvalid.val() & (self.s_axis.tuser.val() | self.admitted.q.val());

        // A pixel goes first, unless the frame before it has yet to be closed.
        self.sends_pixel.next =
            self.has_pixel.q.val() & !self.dropping.q.val() & !self.trailer_due.q.val();
        self.loses_pixel.next =
            self.has_pixel.q.val() & !(self.sends_pixel.val() & self.entry_ready.val());
        self.is_stamping.next = self.stamps_left.q.val().any();
        self.entry_valid.next =
            self.sends_pixel.val() | self.is_stamping.val() | self.trailer_due.q.val();
        self.tag.next = self.pixel.q.val().tag;
        self.data.next = self.pixel.q.val().data;
        if !self.sends_pixel.val() {
            match self.stamps_left.q.val().index() {
                3 => {
                    self.tag.next = Tag::Count;
                    self.data.next = self.count.q.val();
                }
                2 => {
                    self.tag.next = Tag::TimeLow;
                    self.data.next = self.time.val().get_bits::<16>(0);
                }
                1 => {
                    self.tag.next = Tag::TimeHigh;
                    self.data.next = self.time.val().get_bits::<16>(16);
                }
                _ => {
                    self.tag.next = Tag::Trailer;
                    self.data.next = self.trailer.q.val();
                }
            }
            if self.entry_ready.val() & self.is_stamping.val() {
                self.stamps_left.d.next = self.stamps_left.q.val() - 1;
            } else if self.entry_ready.val() {
                self.trailer_due.d.next = false;
            }
        }
        self.entry.next.tag = self.tag.val();
        self.entry.next.data = self.data.val();

        if self.has_pixel.q.val() & !self.in_frame.q.val() {
            self.in_frame.d.next = true;
            self.frames.d.next = self.frames.q.val() + 1;
            if !self.trailer_due.q.val() {
                self.count.d.next = self.frames.q.val();
                self.stamps_left.d.next = 3.into();
            }
        }
        if self.loses_pixel.val() {
            self.dropping.d.next = true;
        }
        if self.s_status.valid.val() & self.admitted.q.val() {
            self.in_frame.d.next = false;
            self.dropping.d.next = false;
            self.trailer_due.d.next = true;
            // A trailer that still waits stands for this frame too.
            if self.trailer_due.q.val() {
                self.trailer.d.next = self.trailer.q.val() | self.overflow.val();
            } else if self.dropping.q.val() | self.loses_pixel.val() {
                self.trailer.d.next = (self.s_status.faults.val() | self.overflow.val())
                    .replace_bit(15, self.s_status.field.val());
            } else {
                self.trailer.d.next =
                    self.s_status.faults.val().replace_bit(15, self.s_status.field.val());
            }
        }

        if self.reset.val() {
            self.admitted.d.next = false;
            self.has_pixel.d.next = false;
            self.in_frame.d.next = false;
            self.dropping.d.next = false;
            self.frames.d.next = 0.into();
            self.stamps_left.d.next = 0.into();
            self.trailer.d.next = 0.into();
            self.trailer_due.d.next = false;
        }
    }
}
