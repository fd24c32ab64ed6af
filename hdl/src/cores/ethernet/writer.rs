//! Takes or skips each frame as a whole, and writes its rows for the PHY's side.
//!
//! A row is closed only when the next pixel or the status comes. So the last row is known to be the
//! last, and its last packet can carry the marker and the frame's faults.

use rust_hdl::prelude::*;

use super::entry::{Entry, FRAME_NOTES, ROW_NOTES, Tag};
use crate::fixed::Fixed;
use crate::video::VideoIn;
use crate::{LazyBlock, with_defaults};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    BetweenFrames,
    Skipping,
    Pixels,
    /// Repeats the last pixel of an odd row.
    Padding,
    /// Each note takes these two.
    Fetching,
    Noting,
    /// For the next pixel, or the status.
    Waiting,
    Closing,
}

#[derive(LazyBlock)]
pub(super) struct Writer {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) s_axis: VideoIn<16>,
    pub(super) s_axis_tready: Signal<Out, Bit>,
    pub(super) status_valid: Signal<In, Bit>,
    pub(super) status_field: Signal<In, Bit>,
    pub(super) status_hold: Signal<Out, Bit>,
    /// A frame that starts now is wanted by a host, or goes to the fixed address.
    pub(super) for_host: Signal<In, Bit>,
    pub(super) for_fixed: Signal<In, Bit>,
    /// Gives up a host's open frame, which it could otherwise wait for for ever.
    pub(super) discard: Signal<In, Bit>,
    /// A slower link would hold up the camera, so any open frame is given up then too.
    pub(super) is_gigabit: Signal<In, Bit>,
    /// Frames begun for a host, those of them that are over, and frames that went nowhere.
    pub(super) stored: Signal<Out, Bits<16>>,
    pub(super) sent: Signal<Out, Bits<16>>,
    pub(super) dropped: Signal<Out, Bits<16>>,
    pub(super) ticks: Signal<In, Bits<32>>,
    /// To the notes, and their word.
    pub(super) rtp_time: Signal<Out, Bits<32>>,
    pub(super) line: Signal<Out, Bits<16>>,
    pub(super) is_cut: Signal<Out, Bit>,
    pub(super) note_index: Signal<Out, Bits<5>>,
    pub(super) note: Signal<In, Bits<16>>,
    pub(super) entry: Signal<Out, Entry>,
    pub(super) entry_valid: Signal<Out, Bit>,
    pub(super) entry_ready: Signal<In, Bit>,
    is_interlaced: Constant<Bit>,
    last_row_note: Fixed<5, { ROW_NOTES as u16 - 1 }>,
    last_frame_note: Fixed<5, { FRAME_NOTES as u16 - 1 }>,
    state: DFF<State>,
    /// The frame's status has come.
    has_status: DFF<Bit>,
    is_hosted: DFF<Bit>,
    begun: DFF<Bits<16>>,
    ended: DFF<Bits<16>>,
    skipped: DFF<Bits<16>>,
    start_time: DFF<Bits<32>>,
    /// A status names its field too late for the packets, so they get the other one than the last.
    next_field: DFF<Bit>,
    field: DFF<Bit>,
    row: DFF<Bits<12>>,
    column: DFF<Bits<10>>,
    last_column: DFF<Bits<10>>,
    /// A row was too long for the RAM.
    has_cut: DFF<Bit>,
    index: DFF<Bits<5>>,
    written: DFF<Entry>,
    is_written: DFF<Bit>,
    has_room: Signal<Local, Bit>,
}

impl Writer {
    pub(super) fn new(is_interlaced: bool) -> Self {
        with_defaults!(Writer { is_interlaced: Constant::new(is_interlaced) })
    }
}

impl Logic for Writer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, has_status, is_hosted, begun, ended, skipped, start_time);
        dff_setup!(self, clock, next_field, field, row, column, last_column, has_cut, index);
        dff_setup!(self, clock, written, is_written);
        self.has_room.next = !self.column.q.val().get_bits::<3>(7).all();
        self.s_axis_tready.next = self.entry_ready.val()
            & !self.has_status.q.val()
            & ((self.state.q.val() == State::Pixels) | (self.state.q.val() == State::Skipping));

        if self.entry_ready.val() {
            self.is_written.d.next = false;
            self.written.d.next.tag = Tag::Row;
            self.written.d.next.place = self.column.q.val();
            match self.state.q.val() {
                State::BetweenFrames => {
                    self.ended.d.next = self.begun.q.val();
                    self.is_hosted.d.next = self.for_host.val();
                    self.start_time.d.next = self.ticks.val();
                    self.field.d.next = self.next_field.q.val();
                    self.row.d.next = 0.into();
                    self.column.d.next = 0.into();
                    self.index.d.next = 0.into();
                    self.has_cut.d.next = false;
                    if self.has_status.q.val() | self.s_axis.tvalid.val() {
                        self.state.d.next = State::Skipping;
                    }
                    if !self.has_status.q.val() & self.s_axis.tvalid.val() {
                        if self.for_host.val() {
                            self.begun.d.next = self.begun.q.val() + 1;
                        }
                        if self.for_host.val() | self.for_fixed.val() {
                            self.state.d.next = State::Pixels;
                        }
                    }
                }
                State::Skipping => {
                    self.ended.d.next = self.begun.q.val();
                    if self.has_status.q.val() {
                        self.skipped.d.next = self.skipped.q.val() + 1;
                        self.has_status.d.next = false;
                        self.state.d.next = State::BetweenFrames;
                    }
                }
                State::Pixels => {
                    if self.has_status.q.val() {
                        self.state.d.next = State::Padding;
                    } else if self.s_axis.tvalid.val() {
                        self.written.d.next.data = self.s_axis.tdata.val();
                        self.is_written.d.next = self.has_room.val();
                        if self.has_room.val() {
                            self.last_column.d.next = self.column.q.val();
                            self.column.d.next = self.column.q.val() + 1;
                        } else {
                            self.has_cut.d.next = true;
                        }
                        if self.s_axis.tlast.val() {
                            self.state.d.next = State::Padding;
                        }
                    }
                }
                State::Padding => {
                    self.is_written.d.next = self.column.q.val().get_bit(0);
                    self.state.d.next = State::Fetching;
                }
                State::Fetching => self.state.d.next = State::Noting,
                State::Noting => {
                    self.written.d.next.data = self.note.val();
                    self.written.d.next.place = bit_cast::<10, 5>(self.index.q.val()) | 0x380;
                    self.is_written.d.next = true;
                    self.index.d.next = self.index.q.val() + 1;
                    self.state.d.next = State::Fetching;
                    if self.index.q.val() == self.last_row_note.val() {
                        self.state.d.next = State::Waiting;
                    } else if self.index.q.val() == self.last_frame_note.val() {
                        self.state.d.next = State::Closing;
                    }
                }
                State::Waiting => {
                    if self.has_status.q.val() {
                        self.state.d.next = State::Fetching;
                    } else if self.s_axis.tvalid.val() {
                        self.state.d.next = State::Closing;
                    }
                }
                _ => {
                    self.written.d.next.tag = Tag::EndRow;
                    self.written.d.next.place = self.last_column.q.val();
                    self.is_written.d.next = true;
                    self.row.d.next = self.row.q.val() + 1;
                    self.column.d.next = 0.into();
                    self.index.d.next = 0.into();
                    self.state.d.next = State::Pixels;
                    if self.has_status.q.val() {
                        self.written.d.next.tag = Tag::EndFrame;
                        self.has_status.d.next = false;
                        self.state.d.next = State::BetweenFrames;
                    }
                }
            }
            if ((self.discard.val() & self.is_hosted.q.val()) | !self.is_gigabit.val())
                & ((self.state.q.val() == State::Pixels) | (self.state.q.val() == State::Waiting))
            {
                self.state.d.next = State::Skipping;
            }
        }
        if self.status_valid.val() {
            self.has_status.d.next = true;
            self.next_field.d.next = self.is_interlaced.val() & !self.status_field.val();
        }
        if self.reset.val() {
            self.state.d.next = State::BetweenFrames;
            self.has_status.d.next = false;
            self.begun.d.next = 0.into();
            self.ended.d.next = 0.into();
            self.skipped.d.next = 0.into();
            self.next_field.d.next = false;
            self.is_written.d.next = false;
        }

        self.status_hold.next = self.has_status.q.val();
        self.stored.next = self.begun.q.val();
        self.sent.next = self.ended.q.val();
        self.dropped.next = self.skipped.q.val();
        self.rtp_time.next = self.start_time.q.val();
        self.line.next = bit_cast::<16, 12>(self.row.q.val()).replace_bit(15, self.field.q.val());
        self.is_cut.next = self.has_cut.q.val();
        self.note_index.next = self.index.q.val();
        self.entry.next = self.written.q.val();
        self.entry_valid.next = self.is_written.q.val();
    }
}
