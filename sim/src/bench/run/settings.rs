//! Settings of the running sensor, through the camera's request port.

use std::time::Duration;

use mt9v_bsp::host::{CameraBus, Running};
use mt9v_hdl::camera::change;
use mt9v_hdl::video::Frame;
use mt9v_sensors::control::{Bus, Setting};
use mt9v_sensors::program::{Device, ErrorCode};

use super::{Bench, BenchError, Rig, is_reset};

/// Steps between two looks at the request port.
const SLICE: u64 = 32;
/// More frames than a change takes to settle.
const SETTLING: u64 = 16;

impl Bench {
    /// Changes settings of the running sensor, all at once, and gives the warnings. It takes sensor
    /// time. If the picture changes, the frames that come while that takes effect are not given.
    pub fn set(&mut self, settings: &[Setting]) -> Result<Vec<String>, BenchError> {
        if self.options.switch_context || self.fault.is_some_and(is_reset) {
            return Err(BenchError::Unsupported(
                "settings cannot change in a run that switches contexts by itself, or before a reset",
            ));
        }
        let running = self.running.get_or_insert_with(|| Running::new(self.setup.clone()));
        let wires = &mut Wires { sensor: self.setup.device(), rig: &mut self.rig };
        let is_new_picture = running.set(settings, wires)?;
        let warnings = running.warnings().to_vec();
        (self.setup, self.since) = (running.setup().clone(), self.rig.now);
        if is_new_picture && self.counted(self.last_given) < self.options.frames {
            self.rig.closed.clear();
            self.settles_by = Some(self.rig.model.progress().begun + SETTLING);
        }
        Ok(warnings)
    }

    /// Whether a frame is given. Those that come while a change takes effect are not, and are made
    /// up for.
    pub(super) fn admits(&mut self, frame: &mut Frame, begun: u64) -> bool {
        if let Some(running) = &mut self.running {
            if !running.judge(frame) {
                return false;
            }
            if self.settles_by.take().is_some() {
                self.passed_over += begun.saturating_sub(self.last_given + 1);
            }
            // A change may outlast the frames that are left.
            if self.counted(begun) > self.options.frames {
                return false;
            }
        }
        self.last_given = begun;
        true
    }
}

struct Wires<'a> {
    rig: &'a mut Rig,
    sensor: Device,
}

impl Wires<'_> {
    /// The sequencer ends every request, if need be with an error.
    fn request(
        &mut self,
        device: Device,
        register: u16,
        value: Option<u16>,
    ) -> Result<u16, BenchError> {
        self.finish_request()?;
        self.rig.request(device, register, value);
        self.finish_request()?;
        let (error, value) = self.rig.answer;
        ErrorCode::from_code(error)
            .map_or(Ok(value), |cause| Err(BenchError::Register { register, cause }))
    }

    fn finish_request(&mut self) -> Result<(), BenchError> {
        while self.rig.requesting {
            self.rig.run_and_take_edge(SLICE)?;
        }
        Ok(())
    }
}

impl Bus for Wires<'_> {
    type Error = BenchError;

    fn read(&mut self, register: u16) -> Result<u16, BenchError> {
        self.request(self.sensor, register, None)
    }

    fn write(&mut self, register: u16, value: u16) -> Result<(), BenchError> {
        self.request(self.sensor, register, Some(value)).map(drop)
    }

    fn standby(&mut self, high: bool) -> Result<(), BenchError> {
        self.rig.standby = high;
        Ok(())
    }

    fn wait(&mut self, time: Duration) -> Result<(), BenchError> {
        let steps = time.as_secs_f64() * f64::from(self.rig.model.clock_hz());
        (0..(steps as u64).div_ceil(SLICE))
            .try_for_each(|_| Ok(self.rig.run_and_take_edge(SLICE)?))
    }
}

impl CameraBus for Wires<'_> {
    fn tell(&mut self, register: u16, value: u16) -> Result<bool, BenchError> {
        self.request(Device::narrow(change::DEVICE), register, Some(value)).map(|_| true)
    }

    fn pace(&mut self, period: Duration) -> Result<(), BenchError> {
        let (gateware, microseconds) =
            (&mut self.rig.gateware, (period.as_secs_f64() * 1e6).round());
        gateware.device.set(gateware.pins.trigger_period, microseconds as u64);
        Ok(())
    }
}
