//! The core `camera`: bring-up, receiver and FIFO, joined for one sensor and link.
//!
//! ```text
//!  clock        i2c-sequencer ── SCL, SDA, RESET_BAR        trigger ── EXPOSURE, …
//!                     │ done
//!  link_clock   receiver of the link ── video FIFO ── checks ── m_axis, status    on clock
//! ```
//!
//! The link's side stays in reset until the program is done, so no frame of a half-made set-up
//! comes out.

mod bus;
pub mod change;
mod checks;
pub(crate) mod export;
mod geometry;
mod options;
mod outputs;
mod payloads;
mod serial;
mod throughput;

pub use options::CameraOptions;

pub use crate::trigger::pace::Pace;

use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use self::bus::BusReceiver;
use self::checks::{Checks, PauseWatch};
use self::geometry::Geometry;
use self::serial::SerialReceiver;
use crate::buffer::VideoFifo;
use crate::crossing::Synchronizer;
use crate::i2c::{I2cPins, I2cSequencer, ProgramPort, RequestPort, SidePins};
use crate::trigger::{TriggerGenerator, TriggerOptions, TriggerPins};
use crate::video::{StatusOut, VideoOut};
use crate::{Design, LazyBlock, ParameterError, Ports, with_defaults};

/// A whole camera. In Rust, `CHUNK` is the bits of a serial link a clock: 1, 2, 4, 6 or 8.
///
/// ```
/// use mt9v_hdl::camera::{Camera, CameraOptions};
/// use mt9v_sensors::{Link, Sensor, Settings, Setup};
///
/// let setup = Setup::new(Sensor::Mt9v034, Link::Lvds10, &Settings::default(), None)?;
/// let design = Camera::<4>::design("my_camera", &setup, &CameraOptions::new(100_000_000))?;
/// assert!(design.ports().iter().any(|port| port.name == "serial_data" && port.bits == 4));
/// assert!(design.ports().iter().all(|port| port.name != "line_valid"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(LazyBlock, Ports)]
pub struct Camera<const CHUNK: usize> {
    /// The user's clock. It must be fast enough to take a row's pixels before the next row.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high. The program runs when it falls.
    pub reset: Signal<In, Bit>,
    /// The two-wire bus.
    pub i2c: I2cPins,
    /// The sensor's reset, standby and address pins.
    pub sensor: SidePins,
    /// How the bring-up went.
    pub program: ProgramPort,
    /// Register access after the bring-up. Writes to the device 0xFE announce a new frame size.
    pub request: RequestPort,
    /// The pins of snapshot and slave mode.
    pub trigger: TriggerPins<1>,
    /// In those modes, a rising edge starts a frame. From any clock; two clocks high or more.
    pub trigger_in: Signal<In, Bit>,
    /// For one clock: a start came during a frame, and was dropped.
    pub trigger_missed: Signal<Out, Bit>,

    /// The link's clock: PIXCLK, inverted if the sensor is set so, or that of the chunks.
    pub link_clock: Signal<In, Clock>,
    /// FRAME_VALID.
    pub frame_valid: Signal<In, Bit>,
    /// LINE_VALID.
    pub line_valid: Signal<In, Bit>,
    /// DOUT; a bus of 8 bits goes on the top 8.
    pub dout: Signal<In, Bits<10>>,
    /// The next bits of the serial wire, the first in bit 0.
    pub serial_data: Signal<In, Bits<CHUNK>>,
    /// A chunk is here.
    pub serial_valid: Signal<In, Bit>,
    /// From an external deserializer: a packet less its start and stop bits.
    pub payload: Signal<In, Bits<16>>,
    /// A payload is here.
    pub payload_valid: Signal<In, Bit>,
    /// The external deserializer has lock.
    pub payload_locked: Signal<In, Bit>,
    /// On `link_clock`: packets or timing codes are being found.
    pub link_locked: Signal<Out, Bit>,

    /// Whole pixels, low-aligned; in stereo the master's in the low byte, the slave's above.
    pub m_axis: VideoOut<16>,
    /// The pixel is taken.
    pub m_axis_tready: Signal<In, Bit>,
    /// The status of each frame, after its last pixel.
    pub status: StatusOut,
    /// Makes a status, and all behind it, wait. Tie it to 0 to take each as it comes.
    pub status_hold: Signal<In, Bit>,
    /// With `status_valid`: the frame's number, from 0. A gap shows frames that were lost whole.
    pub frame_count: Signal<Out, Bits<16>>,
    /// With `status_valid`: `microseconds` at the frame's first pixel.
    pub frame_timestamp: Signal<Out, Bits<32>>,
    /// The time since `reset`. It wraps after 71 minutes.
    pub microseconds: Signal<Out, Bits<32>>,
    /// The program is done, and `link_clock` has run in the last 64 µs.
    pub link_running: Signal<Out, Bit>,
    /// `link_locked` on `clock`, while the link runs.
    pub locked: Signal<Out, Bit>,

    sequencer: I2cSequencer,
    /// There is one in snapshot and slave mode.
    generator: Vec<TriggerGenerator<1>>,
    /// There is one receiver: of a bus, or of a serial link.
    bus: Vec<BusReceiver>,
    serial: Vec<SerialReceiver<CHUNK>>,
    /// There is one where the pause before a field gives its number.
    pause: Vec<PauseWatch>,
    buffer: VideoFifo,
    geometry: Geometry,
    checks: Checks,
    was_reset: DFF<Bit>,
    is_waiting: DFF<Bit>,
    reset_sync: Synchronizer<1>,
    waiting_sync: Synchronizer<1>,
    is_stopped: DFF<Bit>,
    stopped_sync: Synchronizer<1>,
    /// Makes the flush last for the two clocks that `parallel-rx` needs.
    was_stopped: DFF<Bit>,
    /// After a stop of the link's clock, the receiver may be anywhere in any later frame.
    flush: Signal<Local, Bit>,
    /// A word of the link is here.
    tick: Signal<Local, Bit>,
    has_lock: DFF<Bit>,
    lock_sync: Synchronizer<1>,
}

impl<const CHUNK: usize> Camera<CHUNK> {
    /// The camera as a block, with the ports of every link.
    pub fn new(setup: &Setup, options: &CameraOptions) -> Result<Self, ParameterError> {
        let (clock_hz, program) = (options.sequencer.bus.clock_hz, setup.program());
        let (mut bus, mut serial, mut generator) = (Vec::new(), Vec::new(), Vec::new());
        if setup.wire().is_serial() {
            serial.push(SerialReceiver::new(setup, options.deserialized)?);
        } else {
            bus.push(BusReceiver::new(setup)?);
        }
        if let Some(trigger) = TriggerOptions::for_output(clock_hz, setup.output()) {
            generator.push(TriggerGenerator::new(&options.pace.apply(trigger)?)?);
        }
        let chunk = (bus.is_empty() && !options.deserialized).then_some(CHUNK);
        Ok(with_defaults!(Camera {
            sequencer: I2cSequencer::new(program, &options.sequencer.holding(program))?,
            generator,
            bus,
            serial,
            pause: Vec::from_iter(PauseWatch::new(setup, chunk)?),
            buffer: VideoFifo::new(options.depth, clock_hz)?,
            geometry: Geometry::new(setup)?,
            checks: Checks::new(setup)?,
        }))
    }

    /// The camera as a top level, with only the ports that its link and mode use.
    pub fn design(
        name: &str,
        setup: &Setup,
        options: &CameraOptions,
    ) -> Result<Design, ParameterError> {
        Ok(Design::new(name, Self::new(setup, options)?)
            .without(|port| options.is_idle(setup, port)))
    }
}

impl<const CHUNK: usize> Logic for Camera<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sequencer, geometry, lock_sync);
        self.sequencer.reset.next = self.reset.val();
        I2cPins::link(&mut self.i2c, &mut self.sequencer.i2c);
        SidePins::link(&mut self.sensor, &mut self.sequencer.sensor);
        ProgramPort::link(&mut self.program, &mut self.sequencer.program);
        RequestPort::link(&mut self.request, &mut self.sequencer.request);

        self.geometry.reset.next = self.sequencer.program.busy.val();
        self.geometry.writes.next = self.request.valid.val() & self.request.write.val();
        self.geometry.device.next = self.request.device.val();
        self.geometry.register.next = self.request.register.val();
        self.geometry.data.next = self.request.data.val();
        self.geometry.frame_ends.next =
            self.buffer.status.valid.val() & self.buffer.status.height.val().any();
        self.sequencer.request.valid.next = self.request.valid.val() & !self.geometry.claims.val();
        if self.geometry.answers.val() {
            self.request.ready.next = true;
            self.request.error.next = 0.into();
        }

        dff_setup!(self, clock, was_reset, is_waiting, is_stopped);
        clock!(self, link_clock, reset_sync, waiting_sync, stopped_sync);
        self.was_reset.d.next = self.reset.val();
        self.is_waiting.d.next = self.reset.val() | !self.sequencer.program.done.val();
        self.reset_sync.sig_in.next = self.was_reset.q.val().into();
        self.waiting_sync.sig_in.next = self.is_waiting.q.val().into();
        self.is_stopped.d.next = !self.buffer.link_running.val();
        self.stopped_sync.sig_in.next = self.is_stopped.q.val().into();
        dff_setup!(self, link_clock, was_stopped);
        self.was_stopped.d.next = self.stopped_sync.sig_out.val().any();
        self.flush.next = self.stopped_sync.sig_out.val().any() | self.was_stopped.q.val();

        self.trigger.exposure.next = 0.into();
        self.trigger.stfrm_out.next = 0.into();
        self.trigger.stln_out.next = 0.into();
        self.trigger_missed.next = false;
        for i in 0..self.generator.len() {
            self.generator[i].clock.next = self.clock.val();
            self.generator[i].reset.next = self.reset.val();
            self.generator[i].enable.next = self.buffer.link_running.val().into();
            self.generator[i].trigger.next = self.trigger_in.val();
            TriggerPins::<1>::link(&mut self.trigger, &mut self.generator[i].pins);
            self.trigger_missed.next = self.generator[i].missed.val();
        }

        for i in 0..self.bus.len() {
            self.bus[i].clock.next = self.link_clock.val();
            self.bus[i].reset.next = self.buffer.s_flushing.val();
            self.bus[i].flush.next = self.flush.val();
            self.bus[i].frame_valid.next = self.frame_valid.val();
            self.bus[i].line_valid.next = self.line_valid.val();
            self.bus[i].dout.next = self.dout.val();
            self.link_locked.next = self.bus[i].locked.val();
            self.tick.next = true;
            VideoOut::<16>::join(&mut self.bus[i].m_axis, &mut self.buffer.s_axis);
            StatusOut::join(&mut self.bus[i].status, &mut self.buffer.s_status);
        }
        for i in 0..self.serial.len() {
            self.serial[i].clock.next = self.link_clock.val();
            self.serial[i].reset.next = self.buffer.s_flushing.val();
            self.serial[i].lock_reset.next = self.reset_sync.sig_out.val().any();
            self.serial[i].flush.next = self.flush.val();
            self.serial[i].serial_data.next = self.serial_data.val();
            self.serial[i].serial_valid.next = self.serial_valid.val();
            self.serial[i].payload.next = self.payload.val();
            self.serial[i].payload_valid.next = self.payload_valid.val();
            self.serial[i].payload_locked.next = self.payload_locked.val();
            self.serial[i].column_bin.next = self.geometry.column_bin.val();
            self.serial[i].width.next = self.geometry.width.val();
            self.serial[i].height.next = self.geometry.height.val();
            self.serial[i].blanking.next = self.geometry.blanking.val();
            self.link_locked.next = self.serial[i].locked.val();
            self.tick.next = self.serial[i].tick.val();
            VideoOut::<16>::join(&mut self.serial[i].m_axis, &mut self.buffer.s_axis);
            StatusOut::join(&mut self.serial[i].status, &mut self.buffer.s_status);
        }
        for i in 0..self.pause.len() {
            self.pause[i].clock.next = self.link_clock.val();
            self.pause[i].reset.next = self.buffer.s_flushing.val();
            self.pause[i].tick.next = self.tick.val();
            self.pause[i].ends_row.next =
                self.buffer.s_axis.tvalid.val() & self.buffer.s_axis.tlast.val();
            self.pause[i].status_valid.next = self.buffer.s_status.valid.val();
            self.buffer.s_status.field.next = self.pause[i].after_field_blanking.val();
        }
        dff_setup!(self, link_clock, has_lock);
        self.has_lock.d.next = self.link_locked.val();
        self.lock_sync.sig_in.next = self.has_lock.q.val().into();
        self.locked.next = self.lock_sync.sig_out.val().any() & self.buffer.link_running.val();

        self.buffer.s_clock.next = self.link_clock.val();
        self.buffer.s_reset.next = self.waiting_sync.sig_out.val().any();
        self.buffer.m_clock.next = self.clock.val();
        self.buffer.m_reset.next = self.reset.val();
        self.buffer.m_axis_tready.next = self.m_axis_tready.val();
        self.buffer.status_hold.next = self.status_hold.val();
        VideoOut::<16>::link(&mut self.m_axis, &mut self.buffer.m_axis);
        self.frame_count.next = self.buffer.frame_count.val();
        self.frame_timestamp.next = self.buffer.frame_timestamp.val();
        self.microseconds.next = self.buffer.microseconds.val();
        self.link_running.next = self.buffer.link_running.val();

        clock!(self, clock, checks);
        self.checks.reset.next = self.is_waiting.q.val();
        self.checks.writes.next = self.request.valid.val() & self.request.write.val();
        self.checks.device.next = self.request.device.val();
        self.checks.register.next = self.request.register.val();
        self.checks.data.next = self.request.data.val();
        self.checks.width.next = self.geometry.width.val();
        self.checks.height.next = self.geometry.height.val();
        self.checks.second_height.next = self.geometry.second_height.val();
        self.checks.is_announced.next = self.geometry.is_announced.val();
        self.checks.is_changing.next = self.geometry.is_changing.val();
        self.checks.timestamp.next = self.buffer.frame_timestamp.val();
        StatusOut::join(&mut self.buffer.status, &mut self.checks.s_status);
        StatusOut::link(&mut self.status, &mut self.checks.status);
    }
}
