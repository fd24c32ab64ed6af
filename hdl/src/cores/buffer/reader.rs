//! The user's side of the video FIFO: hands out pixels, measures them, and closes each frame.

use rust_hdl::prelude::*;

use super::entry::{Entry, Tag};
use crate::LazyBlock;
use crate::fixed::Fixed;
use crate::video::{FAULT_BITS, Faults, SIZE_BITS, StatusOut, VideoOut};

/// A pixel inside a row leaves only once the next is in sight, so that a row which is cut short
/// can still end in `tlast`.
#[derive(LazyBlock, Default)]
pub(super) struct Reader {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// The FIFO is being emptied.
    pub(super) flushing: Signal<In, Bit>,
    pub(super) link_running: Signal<In, Bit>,
    pub(super) entry: Signal<In, Entry>,
    pub(super) entry_valid: Signal<In, Bit>,
    pub(super) entry_ready: Signal<Out, Bit>,
    pub(super) m_axis: VideoOut<16>,
    pub(super) m_axis_tready: Signal<In, Bit>,
    pub(super) status: StatusOut,
    pub(super) status_hold: Signal<In, Bit>,
    pub(super) frame_count: Signal<Out, Bits<16>>,
    pub(super) frame_timestamp: Signal<Out, Bits<32>>,

    /// A pixel of the frame has come, and its end has not.
    in_frame: DFF<Bit>,
    /// The last pixel has to leave, and then the status.
    closing: DFF<Bit>,
    /// The rest of a stalled frame may yet come, and has had its status.
    skipping: DFF<Bit>,
    pixel: DFF<Bits<16>>,
    has_pixel: DFF<Bit>,
    is_first: DFF<Bit>,
    is_last: DFF<Bit>,
    /// `tvalid` was high and not taken, so it has to stay high.
    offered: DFF<Bit>,
    /// The first row is still coming, and `width` is short of its top.
    is_measuring: DFF<Bit>,
    width: DFF<Bits<SIZE_BITS>>,
    height: DFF<Bits<SIZE_BITS>>,
    trailer: DFF<Bits<16>>,
    count: DFF<Bits<16>>,
    time_low: DFF<Bits<16>>,
    time_high: DFF<Bits<16>>,

    tag: Signal<Local, Tag>,
    sees_entry: Signal<Local, Bit>,
    sees_pixel: Signal<Local, Bit>,
    takes_pixel: Signal<Local, Bit>,
    /// The entry is the last pixel of a row.
    ends_row: Signal<Local, Bit>,
    row_leaves: Signal<Local, Bit>,
    has_trailer: Signal<Local, Bit>,
    is_cut: Signal<Local, Bit>,
    ends: Signal<Local, Bit>,
    time: Signal<Local, Bits<32>>,
    partial: Fixed<FAULT_BITS, { Faults::PARTIAL.bits() }>,
    stalled: Fixed<FAULT_BITS, { Faults::STALLED.bits() }>,
}

impl Logic for Reader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_frame, closing, skipping);
        dff_setup!(self, clock, pixel, has_pixel, is_first, is_last, offered);
        dff_setup!(self, clock, is_measuring, width, height, trailer, count, time_low, time_high);

        self.tag.next = self.entry.val().tag;
        self.sees_entry.next =
            self.entry_valid.val() & !self.closing.q.val() & !self.skipping.q.val();
        self.sees_pixel.next = self.sees_entry.val()
            & (self.tag.val() != Tag::Count)
            & (self.tag.val() != Tag::TimeLow)
            & (self.tag.val() != Tag::TimeHigh)
            & (self.tag.val() != Tag::Trailer);

        // The pixel in hand.
        self.m_axis.tdata.next = self.pixel.q.val();
        self.m_axis.tuser.next = self.is_first.q.val();
        self.m_axis.tlast.next = self.is_last.q.val();
        self.m_axis.tvalid.next = self.has_pixel.q.val()
            & (self.is_last.q.val() | self.sees_pixel.val() | self.offered.q.val());
        self.offered.d.next = self.m_axis.tvalid.val() & !self.m_axis_tready.val();

        // The next entry.
        self.entry_ready.next = self.skipping.q.val()
            | (self.sees_entry.val()
                & (!self.sees_pixel.val() | !self.has_pixel.q.val() | self.m_axis_tready.val()));
        self.has_pixel.d.next = self.sees_pixel.val()
            | (self.has_pixel.q.val() & !(self.m_axis.tvalid.val() & self.m_axis_tready.val()));
        self.takes_pixel.next =
            self.sees_pixel.val() & (!self.has_pixel.q.val() | self.m_axis_tready.val());
        self.ends_row.next =
            (self.tag.val() == Tag::LastPixel) | (self.tag.val() == Tag::OnlyPixel);
        if self.takes_pixel.val() {
            self.pixel.d.next = self.entry.val().data;
            self.is_first.d.next =
                (self.tag.val() == Tag::FirstPixel) | (self.tag.val() == Tag::OnlyPixel);
        }
        // The last pixel of a frame that closes ends its row, unless it was offered otherwise.
        self.is_last.d.next = (self.takes_pixel.val() & self.ends_row.val())
            | (!self.takes_pixel.val() & self.is_last.q.val())
            | (self.closing.q.val() & !self.offered.q.val());
        if self.sees_entry.val() {
            match self.tag.val() {
                Tag::Count => self.count.d.next = self.entry.val().data,
                Tag::TimeLow => self.time_low.d.next = self.entry.val().data,
                Tag::TimeHigh => self.time_high.d.next = self.entry.val().data,
                _ => {}
            }
        }

        // A frame ends at its trailer, or is cut when that will not come.
        self.has_trailer.next = self.entry_valid.val() & (self.tag.val() == Tag::Trailer);
        self.is_cut.next = self.in_frame.q.val()
            & !self.entry_valid.val()
            & (self.flushing.val() | !self.link_running.val());
        self.ends.next = self.is_cut.val() | (self.sees_entry.val() & self.has_trailer.val());
        self.in_frame.d.next = (self.in_frame.q.val() | self.sees_pixel.val()) & !self.ends.val();
        self.closing.d.next = self.ends.val()
            | (self.closing.q.val() & (self.has_pixel.q.val() | self.status_hold.val()));
        self.skipping.d.next = (self.skipping.q.val() | self.is_cut.val())
            & !self.flushing.val()
            & !self.has_trailer.val();

        // What the faults are if the frame closes now.
        if !self.closing.q.val() {
            if self.entry_valid.val() {
                self.trailer.d.next = self.entry.val().data;
            } else if self.flushing.val() {
                self.trailer.d.next = self.partial.val();
            } else {
                self.trailer.d.next = self.stalled.val();
            }
        }

        // The size.
        self.row_leaves.next =
            self.has_pixel.q.val() & self.is_last.q.val() & self.m_axis_tready.val();
        if self.row_leaves.val() & !self.height.q.val().all() {
            self.height.d.next = self.height.q.val() + 1;
        }
        if self.takes_pixel.val() & self.is_measuring.q.val() {
            self.width.d.next = self.width.q.val() + 1;
        }
        self.is_measuring.d.next = self.is_measuring.q.val()
            & !(self.takes_pixel.val() & (self.ends_row.val() | (self.width.q.val() | 1).all()));
        if !self.in_frame.q.val() & !self.closing.q.val() {
            self.height.d.next = 0.into();
            self.width.d.next = bit_cast::<SIZE_BITS, 1>(self.takes_pixel.val().into());
            self.is_measuring.d.next = !self.ends_row.val();
        }

        // The status.
        self.status.valid.next =
            self.closing.q.val() & !self.has_pixel.q.val() & !self.status_hold.val();
        self.status.width.next = self.width.q.val();
        self.status.height.next = self.height.q.val();
        self.status.field.next = self.trailer.q.val().get_bit(15);
        self.status.faults.next = self.trailer.q.val().replace_bit(15, false);
        self.frame_count.next = self.count.q.val();
        self.time.next = (bit_cast::<32, 16>(self.time_high.q.val()) << 16)
            | bit_cast::<32, 16>(self.time_low.q.val());
        // The two lowest bits come out of Gray code.
        self.time.next = self.time.val() ^ ((self.time.val() >> 1) & 2);
        self.frame_timestamp.next = self.time.val() ^ ((self.time.val() >> 1) & 1);

        if self.reset.val() {
            self.in_frame.d.next = false;
            self.closing.d.next = false;
            self.skipping.d.next = false;
            self.pixel.d.next = 0.into();
            self.has_pixel.d.next = false;
            self.is_first.d.next = false;
            self.is_last.d.next = false;
            self.offered.d.next = false;
            self.trailer.d.next = 0.into();
            self.count.d.next = 0.into();
            self.time_low.d.next = 0.into();
            self.time_high.d.next = 0.into();
        }
    }
}
