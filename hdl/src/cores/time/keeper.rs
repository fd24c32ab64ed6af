//! The core `timekeeper`: it goes beside a camera, and says when each frame was exposed.
//!
//! ```text
//! led_out       _/‾‾‾‾‾‾ 1 ‾‾‾‾‾‾\___/‾‾‾‾‾‾ 2 ‾‾‾‾‾‾\___/‾‾‾‾‾‾
//! pixels        ____________________/‾‾‾‾ 1 ‾‾‾‾\_______/‾‾‾‾ 2
//! status_valid  _________________________________/‾\____________    stamp: exposure 1 and its gain
//! ```
//!
//! It only watches the frames, and never holds one up. The user's register accesses and the trigger
//! input pass through it on their way to the camera.

use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use super::epoch::Epoch;
use super::events::EventLog;
use super::exposures::Exposures;
use super::pacer::Pacer;
use super::poller::Poller;
use super::{CameraView, RequestOut, StampOut, TimeOptions};
use crate::i2c::RequestPort;
use crate::{LazyBlock, ParameterError, Ports, with_defaults};

/// Exposure and gain for each frame, a strobe, a trigger's rate, and the times of events.
#[derive(LazyBlock, Ports)]
pub struct Timekeeper {
    /// The camera's `clock`.
    pub clock: Signal<In, Clock>,
    /// The camera's `reset`.
    pub reset: Signal<In, Bit>,
    /// What the camera puts out.
    pub camera: CameraView,
    /// To the camera's request port.
    pub camera_request: RequestOut,
    /// To the `trigger_in` of a camera that has no trigger rate of its own.
    pub camera_trigger_in: Signal<Out, Bit>,
    /// In stereo, OR this into bit 0 of the camera's `sensor_second_adr`.
    pub master_alone: Signal<Out, Bit>,
    /// The user's register access, as on the camera.
    pub request: RequestPort,

    /// The sensor's LED_OUT, from any clock; in stereo, the master's. Tie it to 0 if there is none.
    pub led_out: Signal<In, Bit>,
    /// The frame's exposure and gain.
    pub stamp: StampOut,
    /// High during each exposure, for a light.
    pub strobe: Signal<Out, Bit>,
    /// The most microseconds for which `strobe` is high; 0 turns it off.
    pub strobe_limit: Signal<In, Bits<16>>,
    /// In snapshot and slave mode, a rising edge starts a frame. From any clock.
    pub trigger_in: Signal<In, Bit>,
    /// In those modes, microseconds from frame to frame; with 0, only `trigger_in` starts one.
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

    epoch: Epoch,
    events: EventLog,
    poller: Poller,
    /// There is one if the sensor's datasheet says how it exposes.
    exposures: Vec<Exposures>,
    /// There is one in snapshot and slave mode.
    pacer: Vec<Pacer>,
}

impl Timekeeper {
    /// For a camera of this set-up, whose clock has this rate.
    pub fn new(
        setup: &Setup,
        clock_hz: u32,
        options: &TimeOptions,
    ) -> Result<Self, ParameterError> {
        ParameterError::check("clock_hz", clock_hz, 2_000_000..=400_000_000)?;
        let exposures = setup.shutter().map(|it| Exposures::new(setup, &it, clock_hz, options));
        Ok(with_defaults!(Timekeeper {
            events: EventLog::new(options.events)?,
            poller: Poller::new(setup),
            exposures: Vec::from_iter(exposures.transpose()?),
            pacer: Vec::from_iter(setup.output().trigger.is_external().then(Pacer::default)),
        }))
    }
}

impl Logic for Timekeeper {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, epoch, events, poller);
        self.epoch.reset.next = self.reset.val();
        self.epoch.microseconds.next = self.camera.microseconds.val();
        self.epoch.timestamp.next = self.camera.frame_timestamp.val();
        self.stamp.epoch.next = self.epoch.epoch.val();
        self.uptime.next = self.epoch.uptime.val();

        self.events.reset.next = self.reset.val();
        self.events.microseconds.next = self.camera.microseconds.val();
        self.events.level.next = self.event_in.val();
        self.events.edges.next = self.event_edges.val();
        self.events.index.next = self.event_index.val();
        self.event_count.next = self.events.count.val();
        self.event_time.next = self.events.microseconds_at.val();

        self.poller.reset.next = self.reset.val();
        self.poller.is_running.next = self.camera.program_done.val();
        RequestPort::link(&mut self.request, &mut self.poller.request);
        RequestOut::link(&mut self.camera_request, &mut self.poller.camera);
        self.master_alone.next = self.poller.master_alone.val();

        self.poller.wants_gain.next = false;
        self.poller.wants_rows.next = false;
        self.stamp.exposure_start.next = 0.into();
        self.stamp.exposure_end.next = 0.into();
        self.stamp.gain.next = 0.into();
        self.stamp.source.next = 0.into();
        self.strobe.next = false;
        for i in 0..self.exposures.len() {
            self.exposures[i].clock.next = self.clock.val();
            self.exposures[i].reset.next = self.reset.val();
            self.exposures[i].tick.next = self.epoch.tick.val();
            CameraView::link(&mut self.camera, &mut self.exposures[i].camera);
            self.exposures[i].led_out.next = self.led_out.val();
            self.exposures[i].has_written.next = self.poller.has_written.val();
            self.exposures[i].register.next = self.request.register.val().get_bits::<8>(0);
            self.exposures[i].data.next = self.request.data.val();
            self.exposures[i].has_gain.next = self.poller.has_gain.val();
            self.exposures[i].has_rows.next = self.poller.has_rows.val();
            self.exposures[i].polled.next = self.camera_request.value.val();
            self.exposures[i].strobe_limit.next = self.strobe_limit.val();
            self.poller.wants_gain.next = self.exposures[i].wants_gain.val();
            self.poller.wants_rows.next = self.exposures[i].wants_rows.val();
            self.stamp.exposure_start.next = self.exposures[i].exposure_start.val();
            self.stamp.exposure_end.next = self.exposures[i].exposure_end.val();
            self.stamp.gain.next = self.exposures[i].gain.val();
            self.stamp.source.next = self.exposures[i].source.val();
            self.strobe.next = self.exposures[i].strobe.val();
        }

        self.camera_trigger_in.next = false;
        for i in 0..self.pacer.len() {
            self.pacer[i].clock.next = self.clock.val();
            self.pacer[i].enable.next = self.camera.link_running.val();
            self.pacer[i].tick.next = self.epoch.tick.val();
            self.pacer[i].period.next = self.trigger_period.val();
            self.pacer[i].outside.next = self.trigger_in.val();
            self.camera_trigger_in.next = self.pacer[i].trigger.val();
        }
    }
}
