//! Chooses the next packet, and names its bytes one by one: from the ROM, and then those of its body.
//!
//! Video always goes first. So a reply delays it by one frame's time on the line at most, and the
//! next reply waits until that is made up.

use rust_hdl::prelude::*;

use super::program::Program;
use super::signals::{CueOut, Kind, Mode, Source};
use crate::{LazyBlock, with_defaults};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    /// The first step is in the ROM, and then on its way out of it.
    Reading,
    Fetching,
    Header,
    Body,
    /// Eight steps in which the next piece of a row gets ready, so that no reply comes between.
    Pause,
}

#[derive(LazyBlock)]
pub(super) struct Composer {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// A byte's time has passed.
    pub(super) step: Signal<In, Bit>,
    /// The most urgent kind that is owed.
    pub(super) owed: Signal<In, Kind>,
    /// Video has nowhere to go. It is read all the same, so that the rows keep moving.
    pub(super) mutes_video: Signal<In, Bit>,
    /// The index of a body's last byte, less two.
    pub(super) echo_limit: Signal<In, Bits<11>>,
    pub(super) video_limit: Signal<In, Bits<11>>,
    pub(super) cue: CueOut,
    pub(super) mode: Signal<Out, Mode>,
    program: Program,
    last_video: Constant<Bits<10>>,
    answer: Constant<Bits<10>>,
    arp_request: Constant<Bits<10>>,
    arp_reply: Constant<Bits<10>>,
    challenge: Constant<Bits<10>>,
    echo: Constant<Bits<10>>,
    state: DFF<State>,
    kind: DFF<Kind>,
    address: DFF<Bits<10>>,
    /// The ROM's output, in flip-flops.
    next_is_last: DFF<Bit>,
    next_mode: DFF<Mode>,
    next_source: DFF<Source>,
    next_index: DFF<Bits<8>>,
    treatment: DFF<Mode>,
    source: DFF<Source>,
    index: DFF<Bits<11>>,
    has_body: DFF<Bit>,
    is_muted: DFF<Bit>,
    limit: DFF<Bits<11>>,
    is_closing: DFF<Bit>,
    paused: DFF<Bits<3>>,
    starts: DFF<Bit>,
    done: DFF<Bit>,
    is_video: Signal<Local, Bit>,
}

impl Composer {
    pub(super) fn new(format_word: u16) -> Self {
        let program = Program::new(format_word);
        with_defaults!(Composer {
            last_video: program.start(Kind::LastVideo),
            answer: program.start(Kind::Answer),
            arp_request: program.start(Kind::ArpRequest),
            arp_reply: program.start(Kind::ArpReply),
            challenge: program.start(Kind::Challenge),
            echo: program.start(Kind::Echo),
            program,
        })
    }
}

impl Logic for Composer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, kind, address, next_is_last, next_mode, next_source);
        dff_setup!(self, clock, next_index, treatment, source, index, has_body, is_muted, limit);
        dff_setup!(self, clock, is_closing, paused, starts, done);
        clock!(self, clock, program);
        self.program.enable.next = self.step.val();
        self.program.address.next = self.address.q.val();

        self.is_video.next =
            (self.kind.q.val() == Kind::Video) | (self.kind.q.val() == Kind::LastVideo);
        self.has_body.d.next = self.is_video.val() | (self.kind.q.val() == Kind::Echo);
        self.limit.d.next = self.echo_limit.val();
        if self.is_video.val() {
            self.limit.d.next = self.video_limit.val();
        }

        self.starts.d.next = false;
        self.done.d.next = false;
        if self.step.val() {
            self.address.d.next = self.address.q.val() + 1;
            self.next_is_last.d.next = self.program.is_last.val();
            self.next_mode.d.next = self.program.mode.val();
            self.next_source.d.next = self.program.source.val();
            self.next_index.d.next = self.program.index.val();
            self.index.d.next = self.index.q.val() + 1;
            self.is_closing.d.next = false;
            match self.state.q.val() {
                State::Idle => {
                    self.kind.d.next = self.owed.val();
                    match self.owed.val() {
                        Kind::LastVideo => self.address.d.next = self.last_video.val(),
                        Kind::Answer => self.address.d.next = self.answer.val(),
                        Kind::ArpRequest => self.address.d.next = self.arp_request.val(),
                        Kind::ArpReply => self.address.d.next = self.arp_reply.val(),
                        Kind::Challenge => self.address.d.next = self.challenge.val(),
                        Kind::Echo => self.address.d.next = self.echo.val(),
                        _ => self.address.d.next = 0.into(),
                    }
                    if self.owed.val() != Kind::Nothing {
                        self.starts.d.next = true;
                        self.state.d.next = State::Reading;
                    }
                }
                State::Reading => {
                    self.is_muted.d.next = self.is_video.val() & self.mutes_video.val();
                    self.state.d.next = State::Fetching;
                }
                State::Fetching => self.state.d.next = State::Header,
                State::Header => {
                    self.source.d.next = self.next_source.q.val();
                    self.index.d.next = bit_cast::<11, 8>(self.next_index.q.val());
                    if !self.is_muted.q.val() {
                        self.treatment.d.next = self.next_mode.q.val();
                    }
                    if self.next_is_last.q.val() & self.has_body.q.val() {
                        self.state.d.next = State::Body;
                    } else if self.next_is_last.q.val() {
                        self.state.d.next = State::Pause;
                    }
                }
                State::Body => {
                    self.is_closing.d.next = self.index.q.val() == self.limit.q.val();
                    if self.is_closing.q.val() {
                        self.state.d.next = State::Pause;
                    }
                }
                _ => {
                    self.treatment.d.next = Mode::Silent;
                    self.source.d.next = Source::Literal;
                    self.done.d.next = !self.paused.q.val().any();
                    self.paused.d.next = self.paused.q.val() + 1;
                    if self.paused.q.val().all() {
                        self.state.d.next = State::Idle;
                    }
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = State::Idle;
            self.treatment.d.next = Mode::Silent;
            self.source.d.next = Source::Literal;
            self.paused.d.next = 0.into();
        }

        self.cue.kind.next = self.kind.q.val();
        self.cue.starts.next = self.starts.q.val();
        self.cue.done.next = self.done.q.val();
        self.cue.source.next = self.source.q.val();
        self.cue.index.next = self.index.q.val();
        self.mode.next = self.treatment.q.val();
    }
}
