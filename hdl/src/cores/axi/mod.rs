//! The core `camera-axi`: a camera whose frames go to memory, with registers for a CPU.
//!
//! ```text
//!  link, SCL, SDA ── camera ── frames ── m_axi    AXI4, into buffers that the CPU gives
//!                       │         │
//!                       registers ────── s_axi    AXI4-Lite
//!                           └─────────── irq
//! ```
//!
//! A buffer is the core's from when its address is written to `give` until the frame registers
//! show it, or until a stop has ended. The core writes nowhere else. A frame that finds no buffer,
//! or too slow a bus, is lost whole and counted.

mod causes;
pub(crate) mod export;
mod frames;
mod lite;
mod ports;
mod queue;
mod registers;
mod ring;
mod words;

pub use ports::{LiteSlave, WriteMaster};

use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use self::causes::Causes;
use self::frames::Frames;
use self::lite::LitePort;
use self::registers::{MAGIC, RegisterFile, VERSION};
use crate::camera::CameraOptions;
use crate::fixed::{Fixed, Setting};
use crate::i2c::{I2cPins, SidePins};
use crate::time::{TimeOptions, TimedCamera};
use crate::trigger::TriggerPins;
use crate::video::{StatusOut, VideoOut};
use crate::{Design, LazyBlock, ParameterError, Ports, with_defaults};

/// A camera for a CPU. In Rust, `CHUNK` is the bits of a serial link a clock: 1, 2, 4, 6 or 8.
///
/// ```
/// use mt9v_hdl::axi::CameraAxi;
/// use mt9v_hdl::camera::CameraOptions;
/// use mt9v_sensors::{Link, Sensor, Settings, Setup};
///
/// let setup = Setup::new(Sensor::Mt9v034, Link::Stereo, &Settings::default(), None)?;
/// let options = CameraOptions::new(50_000_000);
/// let design = CameraAxi::<4>::design("my_camera", &setup, &options, &Default::default())?;
/// assert!(design.ports().iter().any(|port| port.name == "m_axi_wdata" && port.bits == 32));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(LazyBlock, Ports)]
#[non_exhaustive]
pub struct CameraAxi<const CHUNK: usize> {
    /// The clock of both buses.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high: the inverse of ARESETN.
    pub reset: Signal<In, Bit>,
    /// The registers.
    pub s_axi: LiteSlave,
    /// To memory.
    pub m_axi: WriteMaster,
    /// High while a cause that software has enabled is there.
    pub irq: Signal<Out, Bit>,

    /// A PLL has yet to give the sensor its clock, and the bring-up waits. Else 0.
    pub not_ready: Signal<In, Bit>,
    /// From a front end, for software to read: it samples at the centre of the eye. Else 0.
    pub eye_trained: Signal<In, Bit>,
    /// Likewise: the eye's width in taps.
    pub eye_width: Signal<In, Bits<8>>,
    /// The two-wire bus.
    pub i2c: I2cPins,
    /// The sensor's reset, standby and address pins.
    pub sensor: SidePins,
    /// The pins of snapshot and slave mode.
    pub trigger: TriggerPins<1>,
    /// In those modes, a rising edge starts a frame. From any clock; two clocks high or more.
    pub trigger_in: Signal<In, Bit>,
    /// The sensor's LED_OUT, from any clock; in stereo, the master's. Tie it to 0 if there is none.
    pub led_out: Signal<In, Bit>,
    /// High during each exposure, for a light, once software has turned it on.
    pub strobe: Signal<Out, Bit>,
    /// A pin whose edges are stamped. From any clock; high and low for two clocks or more.
    pub event_in: Signal<In, Bit>,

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

    camera: TimedCamera<CHUNK>,
    frames: Frames,
    port: LitePort,
    registers: RegisterFile,
    causes: Causes,
    /// The camera is not reset when `not_ready` rises again, so that its open frame gets a status.
    was_ready: DFF<Bit>,
    is_requesting: DFF<Bit>,
    request_error: DFF<Bits<4>>,
    request_value: DFF<Bits<16>>,
    /// It comes a clock after the count, as the event's time does.
    has_event: DFF<Bit>,
    built_period: Setting<Bits<32>>,
    magic: Fixed<16, MAGIC>,
    version: Fixed<16, VERSION>,
}

/// The bytes of a pixel in memory.
fn pixel_bytes(setup: &Setup) -> u32 {
    if setup.wire().is_stereo() { 2 } else { setup.output().format.bytes() as u32 }
}

impl<const CHUNK: usize> CameraAxi<CHUNK> {
    /// The core as a block, with the ports of every link.
    pub fn new(
        setup: &Setup,
        options: &CameraOptions,
        time: &TimeOptions,
    ) -> Result<Self, ParameterError> {
        // Software names an event by 16 bits of its number, which must tell a full ring from none.
        ParameterError::check("events", time.events, 2..=1 << 15)?;
        let camera = TimedCamera::new(setup, options, time)?;
        Ok(with_defaults!(CameraAxi {
            built_period: Setting::new(camera.built_period().to_bits()),
            camera,
            frames: Frames::new(pixel_bytes(setup), options.depth),
        }))
    }

    /// The core as a top level, with only the ports that its link and mode use.
    pub fn design(
        name: &str,
        setup: &Setup,
        options: &CameraOptions,
        time: &TimeOptions,
    ) -> Result<Design, ParameterError> {
        let design = Design::new(name, Self::new(setup, options, time)?);
        Ok(design.without(|port| options.is_idle(setup, port)))
    }
}

impl<const CHUNK: usize> Logic for CameraAxi<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, camera, frames, port, registers, causes);
        dff_setup!(self, clock, was_ready, is_requesting, request_error, request_value, has_event);

        // The camera's pins.
        self.was_ready.d.next =
            !self.not_ready.val() | (self.was_ready.q.val() & !self.reset.val());
        self.camera.reset.next = self.reset.val() | !self.was_ready.q.val();
        I2cPins::link(&mut self.i2c, &mut self.camera.i2c);
        SidePins::link(&mut self.sensor, &mut self.camera.sensor);
        TriggerPins::<1>::link(&mut self.trigger, &mut self.camera.trigger);
        self.camera.trigger_in.next = self.trigger_in.val();
        self.camera.led_out.next = self.led_out.val();
        self.camera.event_in.next = self.event_in.val();
        self.strobe.next = self.camera.strobe.val();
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

        // The registers' bus.
        self.port.reset.next = self.reset.val();
        LiteSlave::link(&mut self.s_axi, &mut self.port.s_axi);
        self.registers.reset.next = self.reset.val();
        self.registers.writes.next = self.port.writes.val();
        self.registers.write_offset.next = self.port.write_offset.val();
        self.registers.write_word.next = self.port.write_word.val();
        self.port.refuses.next = self.registers.refuses.val();
        self.registers.read_offset.next = self.port.read_offset.val();
        self.port.read_word.next = self.registers.read_word.val();

        // The camera's state.
        self.registers.magic.next = self.magic.val();
        self.registers.version.next = self.version.val();
        self.registers.link_running.next = self.camera.link_running.val();
        self.registers.locked.next = self.camera.locked.val();
        self.registers.eye_trained.next = self.eye_trained.val();
        self.registers.eye_width.next = self.eye_width.val();
        self.registers.microseconds.next = self.camera.microseconds.val();
        self.registers.program_step.next = self.camera.program.step.val();
        self.registers.program_error.next = self.camera.program.error.val();
        self.registers.program_busy.next = self.camera.program.busy.val();
        self.registers.program_done.next = self.camera.program.done.val();
        self.camera.program.restart.next =
            self.registers.command.val() & self.registers.restart_program.val();

        // The sensor's registers.
        if self.camera.request.ready.val() {
            self.is_requesting.d.next = false;
            self.request_error.d.next = self.camera.request.error.val();
            self.request_value.d.next = self.camera.request.value.val();
        } else if self.registers.command.val() & self.registers.start_request.val() {
            self.is_requesting.d.next = true;
        }
        if self.reset.val() {
            self.is_requesting.d.next = false;
            self.request_error.d.next = 0.into();
            self.request_value.d.next = 0.into();
        }
        self.camera.request.valid.next = self.is_requesting.q.val();
        self.camera.request.write.next = self.registers.request_write.val();
        self.camera.request.wide.next = self.registers.request_wide.val();
        self.camera.request.device.next = self.registers.request_device.val();
        self.camera.request.register.next = self.registers.request_register.val();
        self.camera.request.data.next = self.registers.request_data.val();
        self.registers.request_busy.next = self.is_requesting.q.val();
        self.registers.request_error.next = self.request_error.q.val();
        self.registers.request_value.next = self.request_value.q.val();

        // Frames into memory.
        self.frames.reset.next = self.reset.val();
        VideoOut::<16>::join(&mut self.camera.m_axis, &mut self.frames.s_axis);
        StatusOut::join(&mut self.camera.status, &mut self.frames.s_status);
        self.camera.m_axis_tready.next = true;
        self.camera.status_hold.next = false;
        self.frames.number.next = self.camera.frame_count.val();
        self.frames.timestamp.next = self.camera.frame_timestamp.val();
        self.frames.s_exposure.next.start = self.camera.stamp.exposure_start.val();
        self.frames.s_exposure.next.end = self.camera.stamp.exposure_end.val();
        self.frames.s_exposure.next.gain = self.camera.stamp.gain.val();
        self.frames.s_exposure.next.source = self.camera.stamp.source.val();
        WriteMaster::link(&mut self.m_axi, &mut self.frames.m_axi);
        self.frames.start.next = self.registers.command.val() & self.registers.start.val();
        self.frames.stop.next = self.registers.command.val() & self.registers.stop.val();
        self.frames.size.next = self.registers.buffer_blocks.val();
        self.frames.give.next = self.registers.give.val();
        self.frames.address.next = self.registers.buffer_address.val();
        self.registers.busy.next = self.frames.busy.val();
        self.registers.ring_full.next = self.frames.is_full.val();
        self.registers.lost_frames.next = self.frames.lost.val();
        self.registers.damaged_frames.next = self.frames.damaged.val();

        // The oldest finished frame.
        self.frames.take.next = self.registers.command.val() & self.registers.next_frame.val();
        self.registers.frame_address.next = self.frames.filled.val().address;
        self.registers.frame_truncated.next = self.frames.filled.val().is_truncated;
        self.registers.frame_bus_error.next = self.frames.filled.val().has_failed;
        self.registers.frame_faults.next = self.frames.record.val().faults;
        self.registers.frame_field.next = self.frames.record.val().field;
        self.registers.frame_width.next = self.frames.record.val().width;
        self.registers.frame_height.next = self.frames.record.val().height;
        self.registers.frame_number.next = self.frames.record.val().number;
        self.registers.frame_timestamp.next = self.frames.record.val().timestamp;
        self.registers.exposure_start.next = self.frames.exposure.val().start;
        self.registers.exposure_end.next = self.frames.exposure.val().end;
        self.registers.exposure_source.next = self.frames.exposure.val().source;
        self.registers.frame_gain.next = self.frames.exposure.val().gain;

        // The trigger, the strobe and events.
        self.camera.trigger_period.next = self.built_period.val();
        if self.registers.trigger_override.val() {
            self.camera.trigger_period.next =
                bit_cast::<32, 24>(self.registers.trigger_period.val());
        }
        self.camera.strobe_limit.next = self.registers.strobe_limit.val();
        self.camera.event_edges.next = self.registers.event_edges.val();
        self.camera.event_index.next = self.registers.event_index.val();
        self.registers.event_count.next = self.camera.event_count.val();
        self.has_event.d.next =
            self.camera.event_count.val().get_bits::<16>(0) != self.registers.event_index.val();
        self.registers.event_time.next = 0.into();
        if self.has_event.q.val() {
            self.registers.event_time.next = self.camera.event_time.val();
        }

        // The interrupt.
        self.causes.reset.next = self.reset.val();
        self.causes.enabled.next = self.registers.enabled.val();
        self.causes.frame_ready.next = self.frames.has_frame.val();
        self.causes.event_ready.next = self.has_event.q.val();
        self.causes.loses.next = self.frames.loses.val();
        self.causes.fails.next = self.frames.fails.val();
        self.causes.clear_frame_lost.next =
            self.registers.command.val() & self.registers.clear_frame_lost.val();
        self.causes.clear_bus_error.next =
            self.registers.command.val() & self.registers.clear_bus_error.val();
        self.registers.frame_ready.next = self.frames.has_frame.val();
        self.registers.event_ready.next = self.has_event.q.val();
        self.registers.frame_lost.next = self.causes.frame_lost.val();
        self.registers.bus_error.next = self.causes.bus_error.val();
        self.irq.next = self.causes.irq.val();
    }
}
