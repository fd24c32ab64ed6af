//! The camera in an engine, with its ports looked up once.

use mt9v_engine::{Device, Engine, EngineError, Pin};
use mt9v_hdl::camera::{CameraOptions, Pace};
use mt9v_hdl::time::{TimeOptions, TimedCamera};
use mt9v_hdl::video::{Assembler, Faults, Frame, Status};
use mt9v_hdl::{Design, ParameterError};
use mt9v_sensors::{Part, Setup};

use crate::models::{self, Inputs, TrueExposure};

/// The camera's parameters that a set-up leaves open.
#[derive(Clone, Copy)]
pub(super) struct Build {
    /// Serial bits a link clock: 4, 6 or 8.
    pub(super) chunk: u32,
    /// The rate of the system clock.
    pub(super) clock_hz: u32,
}

/// The least that the camera takes. An MT9V012's pixels can be slower.
const SLOWEST_CLOCK_HZ: u32 = 2_000_000;

impl Build {
    /// The one that costs the fewest edges. Six bits divide every packet, and the system clock is
    /// the fastest pixel rate, so the link's clock rises with it.
    pub(super) fn quickest(sensor: Part, step_hz: u32) -> Self {
        let steps = models::kind(sensor).steps_per_system_clock;
        Self { chunk: 6, clock_hz: (step_hz / steps).max(SLOWEST_CLOCK_HZ) }
    }

    /// The camera, and the `trigger_period` that gives `pace`.
    pub(super) fn design(self, setup: &Setup, pace: Pace) -> Result<(Design, u32), ParameterError> {
        let mut options = CameraOptions::new(self.clock_hz);
        options.pace = pace;
        match self.chunk {
            #[cfg(test)]
            4 => design::<4>(setup, &options),
            #[cfg(test)]
            8 => design::<8>(setup, &options),
            _ => design::<6>(setup, &options),
        }
    }
}

fn design<const CHUNK: usize>(
    setup: &Setup,
    options: &CameraOptions,
) -> Result<(Design, u32), ParameterError> {
    let camera = TimedCamera::<CHUNK>::new(setup, options, &TimeOptions::default())?;
    let period = camera.built_period();
    Ok((Design::new("mt9v_timed_camera", camera), period))
}

/// A frame that the camera has closed.
pub(super) struct Closed {
    pub(super) frame: Frame,
    /// The model's count of frames begun by then.
    pub(super) begun: u64,
    /// How the model had exposed the last of them.
    pub(super) exposure: Option<TrueExposure>,
    /// The faults in the gateware's status, with none that the host has added.
    #[cfg_attr(not(test), expect(dead_code, reason = "only the campaign reads it"))]
    pub(super) reported: Faults,
    #[cfg_attr(not(test), expect(dead_code, reason = "only the campaign reads it"))]
    pub(super) step: u64,
}

macro_rules! pins {
    ($($name:ident),+ $(,)?) => {
        pub(super) struct Pins {
            $(pub(super) $name: Pin,)+
        }

        impl Pins {
            fn find(device: &Device) -> Result<Self, EngineError> {
                Ok(Self { $($name: device.pin(stringify!($name))?,)+ })
            }
        }
    };
}

pins! {
    clock, reset, link_clock, frame_valid, line_valid, dout, serial_data, serial_valid, locked,
    i2c_scl, i2c_sda, i2c_scl_low, i2c_sda_low, sensor_reset_n, sensor_standby, sensor_adr,
    sensor_second_adr, trigger_exposure, trigger_stfrm_out, trigger_stln_out,
    program_restart, program_done, program_error, program_step, program_value,
    request_valid, request_write, request_device, request_register, request_data, request_ready,
    request_wide, request_error, request_value,
    m_axis_tdata, m_axis_tvalid, m_axis_tuser, m_axis_tlast, m_axis_tready,
    status_valid, status_width, status_height, status_field, status_faults,
    frame_count, frame_timestamp,
    stamp_epoch, stamp_exposure_start, stamp_exposure_end, stamp_gain, stamp_source, led_out,
    trigger_in, trigger_period, event_in, event_edges, event_count, event_index, event_time, uptime,
}

impl Pins {
    /// A cycle of the link's clock, alone or with one of the system's.
    #[inline(always)]
    pub(super) fn tick_link(&self, device: &mut Device, with_system: bool) {
        if with_system {
            device.tick_all(&[self.link_clock, self.clock]);
        } else {
            device.tick(self.link_clock);
        }
    }
}

pub(super) struct Gateware {
    pub(super) device: Device,
    pub(super) pins: Pins,
    pub(super) assembler: Assembler,
    /// The address pin that the sensor's S_CTRL_ADR hangs on.
    address_pin: Pin,
    triggered: bool,
    /// The events that have been taken. `event_index` is the next.
    edges: u64,
}

impl Gateware {
    pub(super) fn new(
        (design, trigger_period): (Design, u32),
        engine: Engine,
        setup: &Setup,
    ) -> Result<Self, EngineError> {
        let mut device = Device::new(design, engine)?;
        let pins = Pins::find(&device)?;
        device.set(pins.trigger_period, trigger_period.into());
        device.set(pins.event_edges, 1);
        for high in [pins.i2c_scl, pins.i2c_sda, pins.m_axis_tready, pins.serial_valid] {
            device.set(high, 1);
        }
        let stereo = setup.wire().is_stereo();
        let address_pin = if stereo { pins.sensor_second_adr } else { pins.sensor_adr };
        let triggered = setup.output().trigger.is_external();
        Ok(Self { device, pins, assembler: Assembler::default(), address_pin, triggered, edges: 0 })
    }

    #[inline(always)]
    pub(super) fn is(&self, pin: Pin) -> bool {
        self.device.is_high(pin)
    }

    /// What the camera does with the sensor's pins.
    #[inline(always)]
    pub(super) fn sensor_inputs(&self) -> Inputs {
        let pins = &self.pins;
        Inputs {
            scl: !self.is(pins.i2c_scl_low),
            sda: !self.is(pins.i2c_sda_low),
            reset_bar: self.is(pins.sensor_reset_n),
            standby: self.is(pins.sensor_standby),
            s_ctrl_adr: self.is(self.address_pin),
            exposure: self.triggered && self.is(pins.trigger_exposure),
            stfrm_out: self.triggered && self.is(pins.trigger_stfrm_out),
            stln_out: self.triggered && self.is(pins.trigger_stln_out),
        }
    }

    /// Takes the pixel that the stream offers to the coming edge of `clock`, if any.
    #[inline(always)]
    pub(super) fn take_pixel(&mut self) {
        let pins = &self.pins;
        if self.is(pins.m_axis_tvalid) {
            let tdata = self.device.get(pins.m_axis_tdata) as u16;
            self.assembler.push(tdata, self.is(pins.m_axis_tuser), self.is(pins.m_axis_tlast));
        }
    }

    /// What goes with a high `status_valid`.
    pub(super) fn status(&self) -> Status {
        let (pins, get) = (&self.pins, |pin| self.device.get(pin));
        let status = Status::new(
            get(pins.status_width) as usize,
            get(pins.status_height) as usize,
            get(pins.status_field) as u8,
            Faults::from_bits(get(pins.status_faults) as u16),
        );
        let [epoch, start, end] =
            [pins.stamp_epoch, pins.stamp_exposure_start, pins.stamp_exposure_end].map(get);
        let [gain, source] = [pins.stamp_gain, pins.stamp_source].map(get);
        let words = [epoch, epoch >> 16, start, start >> 16, end, end >> 16, gain, source];
        let status = status.stamped(get(pins.frame_count) as u16, get(pins.frame_timestamp) as u32);
        status.timed(words.map(|word| word as u16))
    }

    /// The edges that the camera has stamped, and that have not been taken.
    pub(super) fn edges_waiting(&mut self) -> u64 {
        let count = self.device.get(self.pins.event_count);
        if count < self.edges {
            // The camera has been reset.
            self.edges = 0;
            self.device.set(self.pins.event_index, 0);
        }
        count - self.edges
    }

    /// The time of the oldest. It must have waited for a clock, and so must the next.
    pub(super) fn take_edge(&mut self) -> u64 {
        let [now, time] = [self.pins.uptime, self.pins.event_time].map(|pin| self.device.get(pin));
        self.edges += 1;
        self.device.set(self.pins.event_index, self.edges & 0xFFFF);
        now - u64::from((now as u32).wrapping_sub(time as u32))
    }
}
