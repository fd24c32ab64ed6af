//! A camera with a host link: the part of a top level that is the same on every board.

mod inner_sensor;
mod recorder;
mod wired;
mod wires;

use mt9v_hdl::host::{BoardBus, BoardLink, CommandIn, HostLink, HostLinkOptions, WordIn, WordOut};
use mt9v_hdl::time::StampOut;
use mt9v_hdl::video::{StatusOut, VideoOut};
use mt9v_hdl::{ParameterError, PlainBlock, Ports, with_defaults};
use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

pub(crate) use self::wired::WiredCamera;
pub(crate) use self::wires::Controlled;
pub use self::wires::{SensorWires, TimeWires};
use crate::boards::BoardTiming;
use crate::front_end::{Plan, WireProbePort};
use crate::host::Gateware;
use crate::pins::Wiring;

/// A camera and a [`HostLink`]. A board adds a front end, a frame buffer and a transport.
#[derive(PlainBlock, Ports)]
pub struct HostedCamera<const CHUNK: usize> {
    /// The system clock: 40 MHz or more.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high. The frame buffer must be emptied with it.
    pub reset: Signal<In, Bit>,
    /// To the sensor.
    pub wires: SensorWires,

    /// The front end's port of this name, as are the next nine.
    pub link_clock: Signal<In, Clock>,
    /// FRAME_VALID.
    pub frame_valid: Signal<In, Bit>,
    /// LINE_VALID.
    pub line_valid: Signal<In, Bit>,
    /// DOUT.
    pub dout: Signal<In, Bits<10>>,
    /// The serial wire, first bit in bit 0.
    pub serial_data: Signal<In, Bits<CHUNK>>,
    /// `serial_data` is new.
    pub serial_valid: Signal<In, Bit>,
    /// A deserializer's payload.
    pub payload: Signal<In, Bits<16>>,
    /// `payload` is new.
    pub payload_valid: Signal<In, Bit>,
    /// The deserializer is locked.
    pub payload_locked: Signal<In, Bit>,
    /// The receiver's lock, on `link_clock`.
    pub link_locked: Signal<Out, Bit>,
    /// The front end's `eye_width`.
    pub eye: Signal<In, Bits<8>>,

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

    /// The bring-up ended well.
    pub done: Signal<Out, Bit>,
    /// The bring-up failed.
    pub failed: Signal<Out, Bit>,
    /// The receiver is locked.
    pub locked: Signal<Out, Bit>,
    /// The host wants more frames than are stored.
    pub recording: Signal<Out, Bit>,
    /// There is one in a camera that was made with a timing.
    pub time_wires: Vec<TimeWires>,
    /// There is one if the front end has a probe.
    pub probe: Vec<WireProbePort>,

    camera: WiredCamera<CHUNK>,
    host: Box<HostLink>,
    board: BoardLink,
}

impl<const CHUNK: usize> HostedCamera<CHUNK> {
    /// A camera for `setup` behind a front end that follows `plan`.
    pub fn new(
        setup: &Setup,
        plan: &Plan,
        clock_hz: u32,
        buffer: &HostLinkOptions,
    ) -> Result<Self, ParameterError> {
        Self::timed(setup, plan, clock_hz, buffer, None)
    }

    /// The same, and with a `timing` and the wiring that was made for it, with `time_wires`.
    pub fn timed(
        setup: &Setup,
        plan: &Plan,
        clock_hz: u32,
        buffer: &HostLinkOptions,
        timing: Option<(&BoardTiming, &Wiring)>,
    ) -> Result<Self, ParameterError> {
        Ok(with_defaults!(HostedCamera {
            time_wires: Vec::from_iter(timing.map(|_| TimeWires::default())),
            probe: Vec::from_iter(plan.probed_taps().map(|_| WireProbePort::default())),
            camera: WiredCamera::new(setup, plan, clock_hz, timing)?,
            host: Box::new(HostLink::new(&Gateware::new(setup, plan).identity(), buffer)?),
        }))
    }
}

impl<const CHUNK: usize> Logic for HostedCamera<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, camera, host, board);
        self.camera.reset.next = self.reset.val();
        self.host.reset.next = self.reset.val();
        self.board.reset.next = self.reset.val();

        SensorWires::link(&mut self.wires, &mut self.camera.wires);
        for i in 0..self.time_wires.len() {
            TimeWires::link(&mut self.time_wires[i], &mut self.camera.time_wires[i]);
        }
        for i in 0..self.probe.len() {
            WireProbePort::link(&mut self.probe[i], &mut self.camera.probe[i]);
        }
        self.camera.link_clock.next = self.link_clock.val();
        self.camera.frame_valid.next = self.frame_valid.val();
        self.camera.line_valid.next = self.line_valid.val();
        self.camera.dout.next = self.dout.val();
        self.camera.serial_data.next = self.serial_data.val();
        self.camera.serial_valid.next = self.serial_valid.val();
        self.camera.payload.next = self.payload.val();
        self.camera.payload_valid.next = self.payload_valid.val();
        self.camera.payload_locked.next = self.payload_locked.val();
        self.link_locked.next = self.camera.link_locked.val();
        self.camera.eye.next = self.eye.val();

        VideoOut::<16>::join(&mut self.camera.m_axis, &mut self.host.s_axis);
        StatusOut::join(&mut self.camera.status, &mut self.host.status);
        for i in 0..self.host.stamp.len() {
            StampOut::join(&mut self.camera.stamp, &mut self.host.stamp[i]);
        }
        self.camera.m_axis_tready.next = self.host.s_axis_tready.val();
        self.camera.status_hold.next = self.host.status_hold.val();
        self.host.frame_count.next = self.camera.frame_count.val();
        self.host.frame_timestamp.next = self.camera.frame_timestamp.val();
        Controlled::join(&mut self.camera.control, &mut self.host.camera);
        self.camera.tells_camera.next = self.host.tells_camera.val();

        WordOut::link(&mut self.store, &mut self.host.store);
        WordIn::link(&mut self.fetch, &mut self.host.fetch);
        CommandIn::link(&mut self.command, &mut self.host.command);
        self.host.status_index.next = self.status_index.val();
        self.status_word.next = self.host.status_word.val();

        self.board.operation.next = self.host.operation.val();
        self.board.tag.next = self.command.code.val().get_bits::<8>(8);
        self.board.first.next = self.command.first.val();
        self.board.second.next = self.command.second.val();
        BoardBus::join(&mut self.board.bus, &mut self.camera.bus);
        WordOut::join(&mut self.host.tx, &mut self.board.frames);
        self.board.frames_last.next = self.host.tx_last.val();
        WordOut::link(&mut self.tx, &mut self.board.tx);
        self.tx_last.next = self.board.tx_last.val();

        self.done.next = self.camera.done.val();
        self.failed.next = self.camera.failed.val();
        self.locked.next = self.camera.locked.val();
        self.recording.next = self.host.recording.val();
    }
}
