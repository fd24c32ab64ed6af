//! The core `timed-camera`: a camera with its timekeeper.
//!
//! ```text
//! request, trigger_in ── timekeeper ── camera ── m_axis, status
//! led_out, event_in ───────┘   └──────────────── stamp, strobe, event_time
//! ```

use std::time::Duration;

use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use super::{RequestOut, StampOut, TimeOptions, Timekeeper};
use crate::camera::{Camera, CameraOptions, Pace};
use crate::i2c::{I2cPins, ProgramPort, RequestPort, SidePins};
use crate::trigger::{TriggerOptions, TriggerPins};
use crate::video::{StatusOut, VideoOut};
use crate::{Design, LazyBlock, ParameterError, Ports, with_defaults};

/// A camera whose frames know when they were exposed. It has every port of a camera, and then those
/// of a timekeeper.
#[derive(LazyBlock, Ports)]
pub struct TimedCamera<const CHUNK: usize> {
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

    /// The sensor's LED_OUT, from any clock; in stereo, the master's. Tie it to 0 if there is none.
    pub led_out: Signal<In, Bit>,
    /// The frame's exposure and gain.
    pub stamp: StampOut,
    /// High during each exposure, for a light.
    pub strobe: Signal<Out, Bit>,
    /// The most microseconds for which `strobe` is high; 0 turns it off.
    pub strobe_limit: Signal<In, Bits<16>>,
    /// Microseconds from one trigger to the next; with 0, only `trigger_in` starts a frame.
    pub trigger_period: Signal<In, Bits<32>>,
    /// A pin whose edges are stamped. From any clock; high and low for two clocks or more.
    pub event_in: Signal<In, Bit>,
    /// Bit 0 stamps its rising edges, and bit 1 its falling ones.
    pub event_edges: Signal<In, Bits<2>>,
    /// The edges that have been stamped since `reset`.
    pub event_count: Signal<Out, Bits<32>>,
    /// The number of an edge, from 0.
    pub event_index: Signal<In, Bits<16>>,
    /// A clock later: `microseconds` at that edge, if it is among those that are kept.
    pub event_time: Signal<Out, Bits<32>>,
    /// The microseconds since `reset`, a clock behind `microseconds`. They never wrap.
    pub uptime: Signal<Out, Bits<64>>,

    camera: Camera<CHUNK>,
    keeper: Timekeeper,
    _built_period: u32,
    _shortest_period: u32,
}

impl<const CHUNK: usize> TimedCamera<CHUNK> {
    /// The two as a block, with the ports of every link. The trigger's rate is a port here, so
    /// `options.pace` only chooses what [`built_period`](Self::built_period) gives.
    pub fn new(
        setup: &Setup,
        options: &CameraOptions,
        time: &TimeOptions,
    ) -> Result<Self, ParameterError> {
        let clock_hz = options.sequencer.bus.clock_hz;
        let (built, shortest) = periods(setup, options)?;
        Ok(with_defaults!(TimedCamera {
            camera: Camera::new(setup, &CameraOptions { pace: Pace::Outside, ..*options })?,
            keeper: Timekeeper::new(setup, clock_hz, time)?,
            _built_period: built,
            _shortest_period: shortest,
        }))
    }

    /// The two as a top level, with only the ports that the link and the mode use.
    pub fn design(
        name: &str,
        setup: &Setup,
        options: &CameraOptions,
        time: &TimeOptions,
    ) -> Result<Design, ParameterError> {
        let design = Design::new(name, Self::new(setup, options, time)?);
        Ok(design.without(|port| options.is_idle(setup, port)))
    }

    /// The `trigger_period` that the options ask for; 0 for a sensor that runs freely.
    pub fn built_period(&self) -> u32 {
        self._built_period
    }

    /// The least `trigger_period` at which no trigger is missed; 0 for a sensor that runs freely.
    pub fn shortest_period(&self) -> u32 {
        self._shortest_period
    }
}

/// The period that `options` ask for and the shortest, in microseconds.
pub(crate) fn periods(
    setup: &Setup,
    options: &CameraOptions,
) -> Result<(u32, u32), ParameterError> {
    let clock_hz = options.sequencer.bus.clock_hz;
    let Some(trigger) = TriggerOptions::for_output(clock_hz, setup.output()) else {
        return Ok((0, 0));
    };
    let whole = |nanoseconds: u128| {
        u32::try_from(nanoseconds / 1000).map_err(|_| {
            ParameterError::new("period", format!("{nanoseconds} ns"), "at most 4294 s")
        })
    };
    // A microsecond is no whole number of clocks, so a period can come out a clock short.
    let frame = trigger.shortest_period()? + Duration::from_secs(1) / clock_hz;
    let shortest = whole(frame.as_nanos() + 999)?;
    let period = options.pace.apply(trigger)?.period;
    let built = period.map_or(Ok(0), |it| whole(it.as_nanos() + 500).map(|it| it.max(shortest)))?;
    Ok((built, shortest))
}

impl<const CHUNK: usize> Logic for TimedCamera<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, camera, keeper);
        self.camera.reset.next = self.reset.val();
        I2cPins::link(&mut self.i2c, &mut self.camera.i2c);
        SidePins::link(&mut self.sensor, &mut self.camera.sensor);
        ProgramPort::link(&mut self.program, &mut self.camera.program);
        TriggerPins::<1>::link(&mut self.trigger, &mut self.camera.trigger);
        VideoOut::<16>::link(&mut self.m_axis, &mut self.camera.m_axis);
        StatusOut::link(&mut self.status, &mut self.camera.status);
        self.camera.link_clock.next = self.link_clock.val();
        self.camera.frame_valid.next = self.frame_valid.val();
        self.camera.line_valid.next = self.line_valid.val();
        self.camera.dout.next = self.dout.val();
        self.camera.serial_data.next = self.serial_data.val();
        self.camera.serial_valid.next = self.serial_valid.val();
        self.camera.payload.next = self.payload.val();
        self.camera.payload_valid.next = self.payload_valid.val();
        self.camera.payload_locked.next = self.payload_locked.val();
        self.camera.m_axis_tready.next = self.m_axis_tready.val();
        self.camera.status_hold.next = self.status_hold.val();
        self.trigger_missed.next = self.camera.trigger_missed.val();
        self.link_locked.next = self.camera.link_locked.val();
        self.frame_count.next = self.camera.frame_count.val();
        self.frame_timestamp.next = self.camera.frame_timestamp.val();
        self.microseconds.next = self.camera.microseconds.val();
        self.link_running.next = self.camera.link_running.val();
        self.locked.next = self.camera.locked.val();

        self.keeper.reset.next = self.reset.val();
        RequestPort::link(&mut self.request, &mut self.keeper.request);
        StampOut::link(&mut self.stamp, &mut self.keeper.stamp);
        self.keeper.led_out.next = self.led_out.val();
        self.keeper.strobe_limit.next = self.strobe_limit.val();
        self.keeper.trigger_in.next = self.trigger_in.val();
        self.keeper.trigger_period.next = self.trigger_period.val();
        self.keeper.event_in.next = self.event_in.val();
        self.keeper.event_edges.next = self.event_edges.val();
        self.keeper.event_index.next = self.event_index.val();
        self.strobe.next = self.keeper.strobe.val();
        self.event_count.next = self.keeper.event_count.val();
        self.event_time.next = self.keeper.event_time.val();
        self.uptime.next = self.keeper.uptime.val();

        self.keeper.camera.microseconds.next = self.camera.microseconds.val();
        self.keeper.camera.program_done.next = self.camera.program.done.val();
        self.keeper.camera.link_running.next = self.camera.link_running.val();
        self.keeper.camera.m_axis_tvalid.next = self.camera.m_axis.tvalid.val();
        self.keeper.camera.status_valid.next = self.camera.status.valid.val();
        self.keeper.camera.status_field.next = self.camera.status.field.val();
        self.keeper.camera.status_faults.next = self.camera.status.faults.val();
        self.keeper.camera.frame_timestamp.next = self.camera.frame_timestamp.val();
        self.keeper.camera.trigger_exposure.next = self.camera.trigger.exposure.val().any();
        self.keeper.camera.trigger_stfrm_out.next = self.camera.trigger.stfrm_out.val().any();
        RequestOut::join(&mut self.keeper.camera_request, &mut self.camera.request);
        self.camera.trigger_in.next = self.keeper.camera_trigger_in.val();
        self.sensor.second_adr.next = self.camera.sensor.second_adr.val()
            | bit_cast::<2, 1>(self.keeper.master_alone.val().into());
    }
}
