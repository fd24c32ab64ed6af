//! A run from power-up to the last frame: what the user's logic would do, and when to stop.

mod settings;

use std::io::Write;
use std::ops::Range;
use std::time::Duration;

use fastrand::Rng;
use mt9v_bsp::host::Running;
use mt9v_engine::Engine;
use mt9v_hdl::camera::Pace;
use mt9v_hdl::video::Frame;
use mt9v_sensors::{Output, Setup};

use super::camera::{Build, Closed};
use super::expect::equals_input;
use super::record::{Bits, Waves};
use super::rig::Rig;
use super::{BenchError, BenchOptions, Event};
use crate::faults::{Aim, Injector, Span};
use crate::models::{self, Progress, TrueExposure, Wiring};
use crate::steps::{row_and_frame_steps, steps_per_pixel_clock};
use crate::{Fault, Image};

/// Steps between two looks at the state of things. Far less than a row.
const SLICE: u64 = 128;
/// Slices that one call of `advance` runs at most.
const SLICES: usize = 64;
/// How long a reset that a fault makes lasts: more than the 750 ns that the sensors need.
pub(super) const RESET_STEPS: u64 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    BringUp,
    Streaming,
    Over,
}

/// One run of a sensor model and the camera. Call [`advance`](Self::advance) until it gives `None`.
pub struct Bench {
    rig: Rig,
    setup: Setup,
    images: Vec<Image>,
    options: BenchOptions,
    phase: Phase,
    /// The step at which the phase began, or the sensor last began or ended a frame.
    since: u64,
    progress: Progress,
    /// Frames sent before the bring-up last ran.
    earlier_frames: u64,
    /// The injected fault, until the bench has dealt with it.
    fault: Option<Fault>,
    has_locked: bool,
    /// How the model had exposed the frame that was given last.
    exposure: Option<TrueExposure>,
    output: Output,
    /// The model's count of frames begun, when that frame closed.
    last_given: u64,
    /// `None` until a setting is changed. `setup` then follows it.
    running: Option<Running>,
    /// While a change takes effect: the count of frames begun at which the run stops waiting.
    settles_by: Option<u64>,
    passed_over: u64,
}

impl Bench {
    /// Powers both up. The sensor looks at `images` as [`models::new`] says.
    pub fn new(
        setup: &Setup,
        images: &[Image],
        options: &BenchOptions,
    ) -> Result<Self, BenchError> {
        let sensor = setup.part();
        options.fault.map_or(Ok(()), |fault| fault.check(setup))?;
        if options.standby && !sensor.has_standby_pin() {
            return Err(BenchError::Unsupported("this sensor has no STANDBY pin"));
        }
        if options.switch_context && setup.context_switch(true).is_none() {
            return Err(BenchError::Unsupported(
                "switching contexts needs one sensor with a context B",
            ));
        }
        let BenchOptions { skew, no_led_out, .. } = *options;
        let wiring = Wiring { skew, no_led_out, light: options.light.clone(), ..Wiring::of(setup) };
        let model = models::wired(setup, images, &wiring);
        // Taking an edge's time takes two slices.
        let most_edges = f64::from(model.clock_hz()) / (2 * SLICE) as f64;
        if options.pulses.event_hz.is_some_and(|hz| hz > most_edges) {
            return Err(BenchError::Unsupported("events must be 256 master clocks apart, or more"));
        }
        let build = Build::quickest(sensor, model.clock_hz());
        let mut bench = Self {
            rig: Rig::new(setup, build, model, options)?,
            setup: setup.clone(),
            images: images.to_vec(),
            options: options.clone(),
            phase: Phase::BringUp,
            since: 0,
            progress: Progress::default(),
            earlier_frames: 0,
            fault: options.fault,
            has_locked: false,
            exposure: None,
            output: setup.output().clone(),
            last_given: 0,
            running: None,
            settles_by: None,
            passed_over: 0,
        };
        bench.inject_if(|span| matches!(span, Span::FirstFrame | Span::BringUp));
        Ok(bench)
    }

    /// Writes the sensor's pins to `sink` as a VCD file: `scl`, `sda`, `pixclk`, `fv`, `lv`,
    /// `led_out` and `dout`.
    pub fn record_waves(&mut self, sink: impl Write + Send + 'static) -> Result<(), BenchError> {
        let (name, hz) = (self.setup.part().name(), self.rig.model.clock_hz());
        self.rig.waves = Some(Waves::new(Box::new(sink), name, hz)?);
        Ok(())
    }

    /// Writes the serial wire to `sink` as a `.bits` file, or BT.656's bytes as a `.656` file.
    pub fn record_wire(&mut self, sink: impl Write + Send + 'static) -> Result<(), BenchError> {
        if self.setup.wire().has_sync_lines() {
            return Err(BenchError::Unsupported(
                "the parallel link has no single wire; save a VCD file",
            ));
        }
        self.rig.wire = Some(Bits::new(Box::new(sink)));
        Ok(())
    }

    /// The engine that runs the camera: never [`Engine::Auto`].
    pub fn engine(&self) -> Engine {
        self.rig.gateware.device.engine()
    }

    /// Sensor time since power-up.
    pub fn time(&self) -> Duration {
        self.time_at(self.rig.now)
    }

    /// When the model truly exposed the frame that was given last, in sensor time since power-up.
    /// That is the frames' clock too, unless a fault has reset the camera.
    pub fn true_exposure(&self) -> Option<Range<Duration>> {
        let steps = &self.exposure.as_ref()?.steps;
        Some(self.time_at(steps.start)..self.time_at(steps.end))
    }

    /// The gain that the model truly gave that frame.
    pub fn true_gain(&self) -> Option<f64> {
        Some(self.exposure.as_ref()?.gain)
    }

    fn time_at(&self, step: u64) -> Duration {
        Duration::from_secs_f64(step as f64 / f64::from(self.rig.model.clock_hz()))
    }

    /// How many frames of the run there are, by the time the model has counted `frames`.
    fn counted(&self, frames: u64) -> u64 {
        (self.earlier_frames + frames).saturating_sub(self.passed_over)
    }

    /// What the sensor sent in the frame that was given last, such as its Bayer order.
    pub fn output(&self) -> &Output {
        &self.output
    }

    /// The whole rows that have come of the frame now open.
    pub fn rows_received(&self) -> usize {
        self.rig.gateware.assembler.rows()
    }

    /// Runs until something happens, or for a fraction of a millisecond of sensor time.
    pub fn advance(&mut self) -> Result<Option<Event>, BenchError> {
        for _ in 0..SLICES {
            if let Some(Closed { mut frame, begun, exposure, .. }) = self.rig.closed.pop_front() {
                // A frame that began before the bring-up ended is no part of the run.
                if begun == 0 || !self.admits(&mut frame, begun) {
                    continue;
                }
                self.exposure = exposure;
                return Ok(Some(self.judge(frame, begun - 1)));
            }
            if let Some(time) = self.rig.edges.pop_front() {
                return Ok(Some(Event::Edge { time }));
            }
            if self.phase == Phase::Over {
                return Ok(None);
            }
            self.rig.run_and_take_edge(SLICE)?;
            let event = match self.phase {
                Phase::BringUp => self.watch_bring_up()?,
                _ => self.watch_frames()?,
            };
            if event.is_some() {
                return Ok(event);
            }
        }
        Ok(Some(Event::Running))
    }

    /// Starts a write to a register of the sensor through the request port, unless one is under way.
    pub fn write_register(&mut self, register: u16, value: u16) {
        self.rig.request(self.setup.device(), register, Some(value));
    }

    /// Completes the recordings. A run may be finished early.
    pub fn finish(mut self) -> Result<(), BenchError> {
        self.rig.waves.take().map(|waves| waves.finish(self.rig.now)).transpose()?;
        self.rig.wire.take().map(Bits::finish).transpose()?;
        Ok(())
    }

    fn judge(&mut self, frame: Frame, index: u64) -> Event {
        // Its size tells a frame's context, and between two of one size its turn does.
        let is_switched = self.options.switch_context && index % 2 == 1;
        let starts_in_b = self.setup.context_output(true) == Some(self.setup.output());
        let contexts = [is_switched, !is_switched].map(|other| starts_in_b != other);
        let mut contexts = contexts.into_iter().filter_map(|b| self.setup.context_output(b));
        let fits = |output: &&Output| {
            let size = output.second_field.filter(|_| frame.field == 1).unwrap_or(output.size);
            (size.width as usize, size.height as usize) == (frame.width, frame.height)
        };
        self.output = contexts.find(fits).unwrap_or(self.setup.output()).clone();
        let equals_input = equals_input(&frame, &self.setup, &self.output, &self.images, index);
        let equals_input = equals_input.filter(|_| !self.options.light.shows_in_pixels);
        Event::Frame { frame, equals_input }
    }

    fn enter(&mut self, phase: Phase) {
        (self.phase, self.since) = (phase, self.rig.now);
    }

    fn steps_in(&self, time: Duration) -> u64 {
        (time.as_secs_f64() * f64::from(self.rig.model.clock_hz())) as u64
    }

    fn watch_bring_up(&mut self) -> Result<Option<Event>, BenchError> {
        Ok(match self.rig.bring_up(&self.setup) {
            Some(Ok(chip_version)) => {
                self.rig.model.rewind();
                self.enter(Phase::Streaming);
                self.inject_if(|span| matches!(span, Span::RestOfFrame | Span::Moment));
                Some(Event::BroughtUp(chip_version))
            }
            Some(Err(failure)) => {
                if self.end_fault_if(|fault| fault.span() == Span::BringUp) {
                    self.rig.restart_program()?;
                    self.enter(Phase::BringUp);
                } else {
                    self.enter(Phase::Over);
                }
                Some(Event::Failed(failure.into()))
            }
            None => self.time_out_after(self.steps_in(self.options.bring_up_limit)),
        })
    }

    fn watch_frames(&mut self) -> Result<Option<Event>, BenchError> {
        let progress = self.rig.model.progress();
        let before = std::mem::replace(&mut self.progress, progress);
        if (progress.begun, progress.ended) != (before.begun, before.ended) {
            self.since = self.rig.now;
        }
        // As early as it can be: the write may have to wait for the camera's own read.
        if progress.started > before.started && self.options.switch_context {
            let to_b = (progress.started % 2 == 1) != self.setup.settings().start_in_context_b;
            if let Some((register, value)) = self.setup.context_switch(to_b) {
                self.write_register(register, value);
            }
        }
        let (row, frame) = row_and_frame_steps(&self.setup);
        let (quiet, between_frames) = (self.rig.now - self.since, progress.begun == progress.ended);
        let after_frame = between_frames && progress.ended > 0;
        // Two rows are enough for a status to come through, and less than any vertical blanking.
        let settled = after_frame && quiet >= 2 * row;
        if self.options.standby {
            self.rig.standby = settled && quiet < 2 * row + frame;
        }

        let was_reset = self.rig.injector.as_ref().is_some_and(Injector::is_over);
        if was_reset && self.fault.is_some_and(is_reset) {
            return self.bring_up_again().map(|()| None);
        }
        self.end_fault_if(|fault| match fault.span() {
            Span::FirstFrame => settled,
            span => span == Span::RestOfFrame && after_frame,
        });

        let gateware = &self.rig.gateware;
        if !self.has_locked
            && !self.setup.wire().has_sync_lines()
            && gateware.is(gateware.pins.locked)
        {
            self.has_locked = true;
            return Ok(Some(Event::Locked));
        }
        let drained = !gateware.is(gateware.pins.m_axis_tvalid) || quiet >= 3 * row;
        let one_too_many = self.counted(progress.begun) > self.options.frames;
        let all_sent = self.counted(progress.ended) >= self.options.frames && settled && drained;
        if (all_sent || one_too_many) && self.settles_by.is_none_or(|last| progress.begun > last) {
            self.end();
            return Ok(None);
        }
        Ok(self
            .time_out_after(4 * frame + self.steps_in(self.pause() + Duration::from_millis(100))))
    }

    /// The longest that the sensor may wait for a trigger.
    fn pause(&self) -> Duration {
        let period = |hz: f64| Duration::try_from_secs_f64(1.0 / hz).ok();
        match self.options.pace {
            Pace::Every(period) => period,
            _ => self.options.pulses.trigger_hz.and_then(period).unwrap_or_default(),
        }
    }

    /// After a reset, the cut frame counts as sent, and the images start again.
    fn bring_up_again(&mut self) -> Result<(), BenchError> {
        if self.fault.take() == Some(Fault::SensorReset) {
            self.rig.recover_from_sensor_reset()?;
        } else {
            self.rig.cut_open_frame();
        }
        self.earlier_frames += std::mem::take(&mut self.progress).begun;
        self.enter(if self.earlier_frames < self.options.frames {
            Phase::BringUp
        } else {
            Phase::Over
        });
        Ok(())
    }

    fn time_out_after(&mut self, steps: u64) -> Option<Event> {
        (self.rig.now - self.since > steps).then(|| {
            self.end();
            Event::TimedOut
        })
    }

    fn end(&mut self) {
        self.rig.cut_open_frame();
        self.enter(Phase::Over);
    }

    /// Sets the fault going if its span is `due`. A seeded place is always inside a row.
    fn inject_if(&mut self, due: impl Fn(Span) -> bool) {
        let Some(fault) = self.fault.filter(|fault| due(fault.span())) else { return };
        let mut rng = Rng::with_seed(self.options.seed);
        let size = self.setup.output().size;
        let row = u64::from(size.width * steps_per_pixel_clock(&self.setup));
        let inside = Aim {
            rows: 1 + rng.u64(..=u64::from(size.height.saturating_sub(1)) / 2),
            steps: row / 4 + rng.u64(..=row / 4),
        };
        let (aim, steps) = match (fault.span(), fault) {
            (Span::FirstFrame | Span::BringUp, _) => (Aim::default(), u64::MAX),
            (_, Fault::SensorReset | Fault::CameraReset) => (inside, RESET_STEPS),
            (_, Fault::Dropout) => (inside, rng.u64(8..=8 + row_and_frame_steps(&self.setup).0)),
            _ => (inside, u64::MAX),
        };
        self.rig.inject(Injector::new(fault, &self.setup, aim, steps, &mut rng));
    }

    fn end_fault_if(&mut self, due: impl Fn(Fault) -> bool) -> bool {
        let ended = self.fault.take_if(|fault| due(*fault)).is_some();
        if let Some(injector) = self.rig.injector.as_mut().filter(|_| ended) {
            injector.stop();
        }
        ended
    }
}

fn is_reset(fault: Fault) -> bool {
    matches!(fault, Fault::SensorReset | Fault::CameraReset)
}
