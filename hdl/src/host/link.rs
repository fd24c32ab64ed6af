//! Everything between a camera and a transport that no board does differently.
//!
//! ```text
//! s_axis, status ─ recorder ─┬─ store ─ (the board's frame buffer) ─ fetch ─┬─ sender ─ tx
//!                      │     └─ header queue ───────────────────────────────┘    │
//! camera ──────────────┴──────────────── control ────────────────────────────────┴─ command, status_word
//! ```

use rust_hdl::prelude::*;

use super::control::Control;
use super::notes::Notes;
use super::protocol::MAX_WAITING;
use super::recorder::Recorder;
use super::sender::Sender;
use super::{CameraControl, CommandIn, HostLinkOptions, Identity, WordFifo, WordIn, WordOut};
use crate::time::StampIn;
use crate::video::{StatusIn, VideoIn};
use crate::{LazyBlock, ParameterError, Ports, with_defaults};

/// Stores whole frames while the host wants them and there is room, counts the others, and sends
/// each when the host asks. One clock domain.
#[derive(LazyBlock, Ports)]
pub struct HostLink {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high. The frame buffer must be emptied with it.
    pub reset: Signal<In, Bit>,
    /// The camera's pixels.
    pub s_axis: VideoIn<16>,
    /// Takes a pixel.
    pub s_axis_tready: Signal<Out, Bit>,
    /// The status that closes a frame.
    pub status: StatusIn,
    /// A status has to wait.
    pub status_hold: Signal<Out, Bit>,
    /// With the status: the camera's count of frames.
    pub frame_count: Signal<In, Bits<16>>,
    /// With the status: the frame's time, in microseconds.
    pub frame_timestamp: Signal<In, Bits<32>>,
    /// The camera's bring-up, lock and register access.
    pub camera: CameraControl,
    /// Into the frame buffer, which is a plain FIFO.
    pub store: WordOut,
    /// Out of the frame buffer.
    pub fetch: WordIn,
    /// Frames for the host.
    pub tx: WordOut,
    /// With `tx_valid`: a message's last word.
    pub tx_last: Signal<Out, Bit>,
    /// The host's commands.
    pub command: CommandIn,
    /// Chooses a word of the status.
    pub status_index: Signal<In, Bits<4>>,
    /// That word, on the same clock.
    pub status_word: Signal<Out, Bits<16>>,
    /// The host wants more frames than are stored.
    pub recording: Signal<Out, Bit>,
    /// With the status: the frame's stamp. There is one on a board that speaks version 2.
    pub stamp: Vec<StampIn>,
    /// The operation of `command` on the clock on which it is carried out; else 0.
    pub operation: Signal<Out, Bits<8>>,
    /// The request on `camera` is for the camera's own device, and not for the sensor.
    pub tells_camera: Signal<Out, Bit>,
    control: Control,
    notes: Vec<Notes>,
    recorder: Recorder,
    headers: WordFifo<11>,
    sender: Sender,
    most_used: Constant<Bits<28>>,
    most_waiting: Constant<Bits<16>>,
    used: DFF<Bits<28>>,
    /// A clock late, which does no harm: a header takes longer than that to follow its pixels.
    has_room: DFF<Bit>,
    grows: Signal<Local, Bit>,
    shrinks: Signal<Local, Bit>,
}

impl HostLink {
    /// A link that says it is `identity`.
    pub fn new(identity: &Identity, options: &HostLinkOptions) -> Result<Self, ParameterError> {
        options.check()?;
        if ![8, 10, 12, 14, 16].contains(&identity.pixel_bits) {
            return Err(ParameterError::new("pixel_bits", identity.pixel_bits, "even, 8 to 16"));
        }
        Ok(with_defaults!(HostLink {
            stamp: Vec::from_iter(identity.is_extended.then(StampIn::default)),
            notes: Vec::from_iter(identity.is_extended.then(Notes::default)),
            control: Control::new(identity),
            recorder: Recorder::new(identity, options),
            most_used: Constant::new(u64::from(options.buffer_words - options.max_pixels).into()),
            most_waiting: Constant::new(MAX_WAITING.to_bits()),
        }))
    }
}

impl Logic for HostLink {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, used, has_room);
        clock!(self, clock, control, recorder, headers, sender);
        self.control.reset.next = self.reset.val();
        self.recorder.reset.next = self.reset.val();
        self.headers.reset.next = self.reset.val();
        self.sender.reset.next = self.reset.val();

        CommandIn::link(&mut self.command, &mut self.control.command);
        CameraControl::link(&mut self.camera, &mut self.control.camera);
        self.control.stored.next = self.recorder.stored.val();
        self.control.dropped.next = self.recorder.dropped.val();
        self.control.sent.next = self.sender.sent.val();
        self.control.status_index.next = self.status_index.val();
        self.status_word.next = self.control.status_word.val();
        self.recording.next = self.control.wanted.val();
        self.operation.next = self.control.operation.val();
        self.tells_camera.next = self.control.tells_camera.val();

        self.recorder.wants_notes.next = self.control.wants_notes.val();
        self.recorder.note.next = 0.into();
        for i in 0..self.notes.len() {
            self.notes[i].clock.next = self.clock.val();
            StampIn::link(&mut self.stamp[i], &mut self.notes[i].stamp);
            self.notes[i].status_valid.next = self.status.valid.val();
            self.notes[i].advance.next = self.recorder.takes_note.val();
            self.recorder.note.next = self.notes[i].word.val();
        }

        self.recorder.pixel.next = self.s_axis.tdata.val();
        self.recorder.pixel_valid.next = self.s_axis.tvalid.val();
        self.s_axis_tready.next = self.recorder.pixel_ready.val();
        StatusIn::link(&mut self.status, &mut self.recorder.status);
        self.status_hold.next = self.recorder.status_hold.val();
        self.recorder.frame_count.next = self.frame_count.val();
        self.recorder.frame_timestamp.next = self.frame_timestamp.val();
        self.recorder.admit.next = self.control.wanted.val() & self.has_room.q.val();
        self.recorder.discard.next = self.control.discard.val();
        WordOut::link(&mut self.store, &mut self.recorder.payloads);
        WordOut::join(&mut self.recorder.headers, &mut self.headers.sink);

        WordOut::join(&mut self.headers.source, &mut self.sender.headers);
        WordIn::link(&mut self.fetch, &mut self.sender.payloads);
        self.sender.send_until.next = self.control.send_until.val();
        self.sender.discard.next = self.control.discard.val();
        WordOut::link(&mut self.tx, &mut self.sender.tx);
        self.tx_last.next = self.sender.tx_last.val();

        self.grows.next = self.recorder.payloads.valid.val() & self.store.ready.val();
        self.shrinks.next = self.fetch.valid.val() & self.sender.payloads.ready.val();
        if self.grows.val() & !self.shrinks.val() {
            self.used.d.next = self.used.q.val() + 1;
        } else if self.shrinks.val() & !self.grows.val() {
            self.used.d.next = self.used.q.val() - 1;
        }
        self.has_room.d.next = (self.used.q.val() <= self.most_used.val())
            & ((self.recorder.stored.val() - self.sender.sent.val()) < self.most_waiting.val());
        if self.reset.val() {
            self.used.d.next = 0.into();
        }
    }
}
