//! A camera at a board's pins, with the board's registers: what every way to a host begins with.

use mt9v_hdl::camera::{CameraOptions, change};
use mt9v_hdl::host::protocol::board::{
    HAS_EVENTS, HAS_RECORDER, HAS_SELF_TEST, HAS_STANDBY, HAS_STROBE, HAS_TRIGGER,
};
use mt9v_hdl::host::{BoardDefaults, BoardPort, BoardRegisters};
use mt9v_hdl::time::{StampOut, TimeOptions, TimedCamera};
use mt9v_hdl::video::{FAULT_BITS, Faults, StatusOut, VideoOut};
use mt9v_hdl::{ParameterError, PlainBlock, Ports, with_defaults};
use mt9v_sensors::Setup;
use mt9v_sensors::program::Addressing;
use rust_hdl::prelude::*;

use super::inner_sensor::InnerSensor;
use super::recorder::BoardRecorder;
use super::wires::Controlled;
use super::{SensorWires, TimeWires};
use crate::boards::BoardTiming;
use crate::front_end::{Plan, WayIn, WireProbePort};
use crate::pins::Wiring;

/// A [`TimedCamera`], its [`BoardRegisters`], and a wire recorder if the plan has one.
#[derive(PlainBlock, Ports)]
pub(crate) struct WiredCamera<const CHUNK: usize> {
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

    /// There is one if the board's options have a timing.
    pub time_wires: Vec<TimeWires>,
    /// There is one if the front end has a probe.
    pub probe: Vec<WireProbePort>,

    /// The camera's port of this name, as are the next six.
    pub m_axis: VideoOut<16>,
    pub m_axis_tready: Signal<In, Bit>,
    pub status: StatusOut,
    pub status_hold: Signal<In, Bit>,
    pub frame_count: Signal<Out, Bits<16>>,
    pub frame_timestamp: Signal<Out, Bits<32>>,
    pub stamp: StampOut,
    /// From the host's commands.
    pub control: Controlled,
    /// The request on `control` is for the camera's own device.
    pub tells_camera: Signal<In, Bit>,
    pub bus: BoardPort,

    /// The bring-up ended well.
    pub done: Signal<Out, Bit>,
    /// The bring-up failed.
    pub failed: Signal<Out, Bit>,
    /// The receiver is locked.
    pub locked: Signal<Out, Bit>,

    // Each constructor above this one would copy it, and a thread's stack has only 2 MiB.
    camera: Box<TimedCamera<CHUNK>>,
    registers: BoardRegisters,
    /// There is one in a self-test. It takes the place of all that comes from the sensor.
    inner: Vec<InnerSensor>,
    recorder: Vec<BoardRecorder<CHUNK>>,
    was_locked: DFF<Bit>,
    /// The faults that a recording can explain.
    wire_faults: Constant<Bits<FAULT_BITS>>,
    address: Constant<Bits<8>>,
    own_address: Constant<Bits<8>>,
    wide_registers: Constant<Bit>,
}

impl<const CHUNK: usize> WiredCamera<CHUNK> {
    /// A camera for `setup` behind a front end that follows `plan`. With a `timing`, and the wiring
    /// that was made for it, it has `time_wires`.
    pub(crate) fn new(
        setup: &Setup,
        plan: &Plan,
        clock_hz: u32,
        timing: Option<(&BoardTiming, &Wiring)>,
    ) -> Result<Self, ParameterError> {
        let (chosen, wiring) = timing.unzip();
        let is_wired = |signal| wiring.is_some_and(|wiring| wiring.ball(signal).is_some());
        let (mut options, mut time) = (CameraOptions::new(clock_hz), TimeOptions::default());
        options.deserialized = plan.way_in == Some(WayIn::Deserializer);
        options.pace = chosen.map_or(options.pace, |chosen| chosen.pace);
        time.master_hz = Some(plan.master_hz);
        time.events = chosen.filter(|_| is_wired("event_in")).map_or(2, |chosen| chosen.events);
        ParameterError::check("events", time.events, 2..=BoardTiming::MOST_EVENTS)?;
        let camera = Box::new(TimedCamera::new(setup, &options, &time)?);

        let reaches_standby = is_wired("standby") || timing.is_none() || plan.is_self_test;
        let capabilities = [
            (HAS_EVENTS, is_wired("event_in")),
            (HAS_TRIGGER, setup.output().trigger.is_external()),
            (HAS_RECORDER, plan.has_recorder),
            (HAS_STROBE, is_wired("strobe")),
            (HAS_STANDBY, setup.part().has_standby_pin() && reaches_standby),
            (HAS_SELF_TEST, plan.is_self_test),
        ];
        let strobe = chosen.and_then(|chosen| chosen.strobe).unwrap_or_default();
        let mut defaults = BoardDefaults::default();
        defaults.capabilities = capabilities.iter().map(|&(bit, has)| bit * u16::from(has)).sum();
        defaults.events_kept = time.events as u16;
        defaults.shortest_period = camera.shortest_period();
        defaults.trigger_period = camera.built_period();
        defaults.strobe_limit = strobe.as_micros().try_into().unwrap_or(u16::MAX);
        let recorder = plan.has_recorder.then(|| BoardRecorder::new(setup.wire(), plan));
        let not_of_the_wires = Faults::PARTIAL | Faults::OVERFLOW | Faults::RECONFIGURED;
        Ok(with_defaults!(WiredCamera {
            probe: Vec::from_iter(plan.probed_taps().map(|_| WireProbePort::default())),
            recorder: Vec::from_iter(recorder.transpose()?),
            wire_faults: Constant::new(!not_of_the_wires.constant().val()),
            time_wires: Vec::from_iter(timing.map(|_| TimeWires::default())),
            camera,
            registers: BoardRegisters::new(&defaults),
            inner: Vec::from_iter(plan.is_self_test.then(|| InnerSensor::new(setup))),
            address: Constant::new(setup.device().address.to_bits()),
            own_address: Constant::new(change::DEVICE.to_bits()),
            wide_registers: Constant::new(setup.device().addressing == Addressing::Wide),
        }))
    }
}

impl<const CHUNK: usize> Logic for WiredCamera<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, camera, registers);
        self.camera.reset.next = self.reset.val();

        self.camera.i2c.scl.next = self.wires.scl.val();
        self.camera.i2c.sda.next = self.wires.sda.val();
        self.camera.sensor.sense.next = 0.into();
        self.wires.scl_low.next = self.camera.i2c.scl_low.val();
        self.wires.sda_low.next = self.camera.i2c.sda_low.val();
        self.wires.reset_bar.next = self.camera.sensor.reset_n.val();
        self.wires.standby.next = self.camera.sensor.standby.val() | self.registers.standby.val();
        self.wires.s_ctrl_adr.next = self.camera.sensor.second_adr.val().get_bit(0);
        self.wires.exposure.next = self.camera.trigger.exposure.val().any();
        self.wires.stfrm_out.next = self.camera.trigger.stfrm_out.val().any();
        self.wires.stln_out.next = self.camera.trigger.stln_out.val().any();

        self.camera.led_out.next = false;
        self.camera.trigger_in.next = false;
        self.camera.event_in.next = false;
        for i in 0..self.time_wires.len() {
            self.camera.led_out.next = self.time_wires[i].led_out.val();
            self.camera.trigger_in.next = self.time_wires[i].trigger_in.val();
            self.camera.event_in.next = self.time_wires[i].event_in.val();
            self.time_wires[i].strobe.next = self.camera.strobe.val();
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

        for i in 0..self.inner.len() {
            self.inner[i].clock.next = self.clock.val();
            self.inner[i].sensor_clock.next = self.link_clock.val();
            self.inner[i].scl_low.next = self.wires.scl_low.val();
            self.inner[i].sda_low.next = self.wires.sda_low.val();
            self.inner[i].reset_bar.next = self.wires.reset_bar.val();
            self.inner[i].standby.next = self.wires.standby.val();
            self.inner[i].exposure.next = self.wires.exposure.val();
            self.camera.i2c.scl.next = self.inner[i].scl.val();
            self.camera.i2c.sda.next = self.inner[i].sda.val();
            self.camera.led_out.next = self.inner[i].led_out.val();
            self.camera.link_clock.next = self.inner[i].link_clock.val();
            self.camera.frame_valid.next = self.inner[i].frame_valid.val();
            self.camera.line_valid.next = self.inner[i].line_valid.val();
            self.camera.dout.next = self.inner[i].dout.val();
            self.camera.payload.next = self.inner[i].payload.val();
            self.camera.payload_valid.next = true;
            self.camera.payload_locked.next = self.inner[i].payload_locked.val();
        }

        VideoOut::<16>::link(&mut self.m_axis, &mut self.camera.m_axis);
        StatusOut::link(&mut self.status, &mut self.camera.status);
        StampOut::link(&mut self.stamp, &mut self.camera.stamp);
        self.camera.m_axis_tready.next = self.m_axis_tready.val();
        self.camera.status_hold.next = self.status_hold.val();
        self.frame_count.next = self.camera.frame_count.val();
        self.frame_timestamp.next = self.camera.frame_timestamp.val();

        self.camera.program.restart.next = self.control.restart.val();
        self.control.busy.next = self.camera.program.busy.val();
        self.control.done.next = self.camera.program.done.val();
        self.control.error.next = self.camera.program.error.val();
        self.control.step.next = self.camera.program.step.val();
        self.control.value.next = self.camera.program.value.val();
        self.control.locked.next = self.camera.locked.val();
        self.control.eye.next = self.eye.val();
        self.camera.request.device.next = self.address.val();
        if self.tells_camera.val() {
            self.camera.request.device.next = self.own_address.val();
        }
        self.camera.request.wide.next = self.wide_registers.val();
        self.camera.request.valid.next = self.control.request_valid.val();
        self.camera.request.write.next = self.control.request_write.val();
        self.camera.request.register.next = self.control.request_register.val();
        self.camera.request.data.next = self.control.request_data.val();
        self.control.request_ready.next = self.camera.request.ready.val();
        self.control.request_error.next = self.camera.request.error.val();
        self.control.request_value.next = self.camera.request.value.val();

        self.registers.reset.next = self.reset.val();
        self.registers.restart.next = self.control.restart.val();
        self.registers.bus.address.next = self.bus.address.val();
        self.registers.bus.write.next = self.bus.write.val();
        self.registers.bus.data.next = self.bus.data.val();
        self.registers.bus.reading.next = self.bus.reading.val();
        self.bus.word.next = self.registers.bus.word.val();
        self.registers.uptime.next = self.camera.uptime.val();
        self.registers.event_count.next = self.camera.event_count.val();
        self.registers.event_time.next = self.camera.event_time.val();
        self.registers.trigger_missed.next = self.camera.trigger_missed.val();
        self.camera.event_index.next = self.registers.event_index.val();
        self.camera.event_edges.next = self.registers.event_edges.val();
        self.camera.trigger_period.next = self.registers.trigger_period.val();
        self.camera.strobe_limit.next = self.registers.strobe_limit.val();

        dff_setup!(self, clock, was_locked);
        self.was_locked.d.next = self.camera.locked.val();
        for i in 0..self.recorder.len() {
            self.recorder[i].clock.next = self.clock.val();
            self.recorder[i].reset.next = self.reset.val();
            self.recorder[i].restart.next = self.control.restart.val();
            self.recorder[i].bus.address.next = self.bus.address.val();
            self.recorder[i].bus.write.next = self.bus.write.val();
            self.recorder[i].bus.data.next = self.bus.data.val();
            self.recorder[i].bus.reading.next = self.bus.reading.val();
            self.bus.word.next = self.registers.bus.word.val() | self.recorder[i].bus.word.val();
            self.recorder[i].microseconds.next = self.camera.uptime.val().get_bits::<32>(0);
            self.recorder[i].fault.next = (self.was_locked.q.val() & !self.camera.locked.val())
                | (self.camera.status.valid.val()
                    & (self.camera.status.faults.val() & self.wire_faults.val()).any());
            self.recorder[i].link_clock.next = self.link_clock.val();
            self.recorder[i].frame_valid.next = self.frame_valid.val();
            self.recorder[i].line_valid.next = self.line_valid.val();
            self.recorder[i].dout.next = self.dout.val();
            self.recorder[i].serial_data.next = self.serial_data.val();
            self.recorder[i].serial_valid.next = self.serial_valid.val();
            self.recorder[i].payload.next = self.payload.val();
            self.recorder[i].payload_locked.next = self.payload_locked.val();
        }
        // A trainer passes nothing on until it has found the eye.
        for i in 0..self.probe.len() {
            self.recorder[i].serial_data.next = self.probe[i].bits.val().get_bits::<CHUNK>(0);
            self.probe[i].holds.next = self.recorder[i].holds.val();
            self.probe[i].tap.next = self.recorder[i].tap.val();
        }

        self.done.next = self.camera.program.done.val();
        self.failed.next = self.camera.program.error.val().any();
        self.locked.next = self.camera.locked.val();
    }
}
