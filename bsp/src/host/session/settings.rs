//! Settings of the running sensor, by name.

use std::time::Duration;

use mt9v_sensors::control::{Bus, Setting};
use mt9v_sensors::{BusFormat, Settings, Setup};

use super::Session;
use crate::host::{CameraBus, Gateware, HostError, Running};

impl Session {
    /// Changes settings of the running sensor, all at once, until the next
    /// [`restart`](Self::restart). The result has the warnings, and the pixel format from here on.
    ///
    /// If the picture changes, the frames that wait on the board are thrown away, and
    /// [`next_frame`](Self::next_frame) passes over those that come while the change takes effect.
    /// A board that is too old to check a new size marks every frame that has it.
    pub fn set(&mut self, settings: &[Setting]) -> Result<&Running, HostError> {
        let mut running = match self.running.take() {
            Some(running) => running,
            None => Running::new(self.read_setup(None)?),
        };
        let result = running.set(settings, &mut Wires(self));
        let discarded = result.and_then(|is_new| if is_new { self.discard() } else { Ok(()) });
        let running = self.running.insert(running);
        discarded.map(|()| &*running)
    }

    /// Asks the sensor for its set-up. If the board was built from `likely`, that adds what no
    /// register tells, such as the master clock and the frame rate that was meant.
    pub fn read_setup(&mut self, likely: Option<&Setup>) -> Result<Setup, HostError> {
        let gateware @ Gateware { part, link, format, .. } = self.status().gateware;
        let is_built = |setup: &&Setup| gateware.runs(setup.program());
        let mut settings = Settings::default();
        settings.master_hz =
            likely.filter(|it| it.part() == part).and_then(|it| it.settings().master_hz);
        let mut setup = Setup::of_part(part, Some(link), &settings, None)?;
        if setup.output().bus_format.is_some() && setup.wire().has_sync_lines() {
            // Two formats that give the same pixels and differ in no register differ in width.
            let gives_it = |bus: &BusFormat| bus.pixel_format() == format;
            settings.bus_format = BusFormat::ALL.iter().copied().find(gives_it);
            setup = Setup::of_part(part, Some(link), &settings, None)?;
        } else if format.bayer().is_some() && setup.output().format.bayer().is_none() {
            // Only the colour part of a grey sensor gives a mosaic.
            settings.colour = true;
            setup = Setup::of_part(part, Some(link), &settings, None)?;
        }
        likely.filter(is_built).unwrap_or(&setup).read_from(|register| self.read_register(register))
    }

    /// Takes `setup` for what the sensor has now, and follows every later write from there: a frame
    /// that one has made wrong is marked.
    pub fn follow(&mut self, setup: Setup) {
        self.running = Some(Running::new(setup));
    }

    /// What is known of the sensor, after [`set`](Self::set) or [`follow`](Self::follow).
    pub fn running(&self) -> Option<&Running> {
        self.running.as_ref()
    }
}

struct Wires<'a>(&'a mut Session);

impl Bus for Wires<'_> {
    type Error = HostError;

    fn read(&mut self, register: u16) -> Result<u16, HostError> {
        self.0.read_register(register)
    }

    fn write(&mut self, register: u16, value: u16) -> Result<(), HostError> {
        self.0.write_register(register, value)
    }

    fn standby(&mut self, high: bool) -> Result<(), HostError> {
        self.0.set_standby(high)
    }

    fn wait(&mut self, time: Duration) -> Result<(), HostError> {
        self.0.wait(time)
    }
}

impl CameraBus for Wires<'_> {
    fn tell(&mut self, register: u16, value: u16) -> Result<bool, HostError> {
        match self.0.tell_camera(register, value) {
            Err(HostError::TooOld(_)) => Ok(false),
            told => told.map(|()| true),
        }
    }

    fn pace(&mut self, period: Duration) -> Result<(), HostError> {
        self.0.set_trigger_period(Some(period)).map(drop)
    }
}
