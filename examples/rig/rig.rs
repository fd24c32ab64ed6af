//! Several cameras on one clock and one trigger.
//!
//! They leave reset together, so their microseconds are the same. One generator starts them all,
//! as soon as the last has been brought up.

use std::time::Duration;

use mt9v_hdl::camera::CameraOptions;
use mt9v_hdl::i2c::I2cPins;
use mt9v_hdl::time::{StampOut, TimeOptions, TimedCamera};
use mt9v_hdl::trigger::{TriggerGenerator, TriggerMode, TriggerOptions};
use mt9v_hdl::video::{StatusOut, VideoOut};
use mt9v_hdl::{ParameterError, PlainBlock, Ports, with_defaults};
use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

/// A sensor's pins on the parallel link, but for its two-wire bus.
#[derive(LogicInterface, Ports, Default)]
pub(crate) struct SensorPins {
    pub reset_bar: Signal<Out, Bit>,
    pub exposure: Signal<Out, Bit>,
    pub led_out: Signal<In, Bit>,
    pub pixclk: Signal<In, Clock>,
    pub frame_valid: Signal<In, Bit>,
    pub line_valid: Signal<In, Bit>,
    pub dout: Signal<In, Bits<10>>,
}

/// Each list of ports has an entry for each camera.
#[derive(PlainBlock, Ports)]
pub(crate) struct Rig {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub i2c: Vec<I2cPins>,
    pub sensor: Vec<SensorPins>,
    pub m_axis: Vec<VideoOut<16>>,
    pub status: Vec<StatusOut>,
    pub frame_timestamp: Vec<Signal<Out, Bits<32>>>,
    pub stamp: Vec<StampOut>,
    cameras: Vec<TimedCamera<1>>,
    trigger: TriggerGenerator<1>,
    all_run: Signal<Local, Bit>,
}

impl Rig {
    /// A camera for each set-up, which must be in snapshot mode, and a frame in each `period`.
    pub(crate) fn new(
        setups: &[Setup],
        clock_hz: u32,
        period: Duration,
    ) -> Result<Self, ParameterError> {
        fn each<T: Default>(setups: &[Setup]) -> Vec<T> {
            setups.iter().map(|_| T::default()).collect()
        }
        let frame = setups.iter().map(|it| it.output().timing.frame_time()).max().unwrap_or(period);
        let mut trigger = TriggerOptions::new(clock_hz, TriggerMode::Snapshot { frame });
        trigger.period = Some(period);
        let (options, time) = (CameraOptions::new(clock_hz), TimeOptions::default());
        let cameras = setups.iter().map(|setup| TimedCamera::new(setup, &options, &time));
        Ok(with_defaults!(Rig {
            i2c: each(setups),
            sensor: each(setups),
            m_axis: each(setups),
            status: each(setups),
            frame_timestamp: each(setups),
            stamp: each(setups),
            cameras: cameras.collect::<Result<_, _>>()?,
            trigger: TriggerGenerator::new(&trigger)?,
        }))
    }
}

impl Logic for Rig {
    #[hdl_gen]
    fn update(&mut self) {
        self.all_run.next = true;
        for i in 0..self.cameras.len() {
            self.all_run.next = self.all_run.val() & self.cameras[i].link_running.val();
        }
        self.trigger.clock.next = self.clock.val();
        self.trigger.reset.next = self.reset.val();
        self.trigger.enable.next = self.all_run.val().into();
        self.trigger.trigger.next = false;

        for i in 0..self.cameras.len() {
            // What they share. No camera's own timer runs.
            self.cameras[i].clock.next = self.clock.val();
            self.cameras[i].reset.next = self.reset.val();
            self.cameras[i].trigger_in.next = self.trigger.pins.exposure.val().any();
            self.cameras[i].trigger_period.next = 0.into();

            I2cPins::link(&mut self.i2c[i], &mut self.cameras[i].i2c);
            self.sensor[i].reset_bar.next = self.cameras[i].sensor.reset_n.val();
            self.sensor[i].exposure.next = self.cameras[i].trigger.exposure.val().any();
            self.cameras[i].led_out.next = self.sensor[i].led_out.val();
            self.cameras[i].link_clock.next = self.sensor[i].pixclk.val();
            self.cameras[i].frame_valid.next = self.sensor[i].frame_valid.val();
            self.cameras[i].line_valid.next = self.sensor[i].line_valid.val();
            self.cameras[i].dout.next = self.sensor[i].dout.val();

            VideoOut::<16>::link(&mut self.m_axis[i], &mut self.cameras[i].m_axis);
            StatusOut::link(&mut self.status[i], &mut self.cameras[i].status);
            StampOut::link(&mut self.stamp[i], &mut self.cameras[i].stamp);
            self.frame_timestamp[i].next = self.cameras[i].frame_timestamp.val();
            self.cameras[i].m_axis_tready.next = true;

            // What this design has no use for.
            self.cameras[i].status_hold.next = false;
            self.cameras[i].sensor.sense.next = 0.into();
            self.cameras[i].program.restart.next = false;
            self.cameras[i].request.valid.next = false;
            self.cameras[i].request.write.next = false;
            self.cameras[i].request.wide.next = false;
            self.cameras[i].request.device.next = 0.into();
            self.cameras[i].request.register.next = 0.into();
            self.cameras[i].request.data.next = 0.into();
            self.cameras[i].serial_data.next = 0.into();
            self.cameras[i].serial_valid.next = false;
            self.cameras[i].payload.next = 0.into();
            self.cameras[i].payload_valid.next = false;
            self.cameras[i].payload_locked.next = false;
            self.cameras[i].strobe_limit.next = 0.into();
            self.cameras[i].event_in.next = false;
            self.cameras[i].event_edges.next = 0.into();
            self.cameras[i].event_index.next = 0.into();
        }
    }
}
