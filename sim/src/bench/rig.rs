//! A sensor model wired to the camera, one step at a time. This is the simulation's inner loop.

use std::collections::VecDeque;
use std::io;

use mt9v_hdl::video::{Faults, Frame};
use mt9v_sensors::Setup;
use mt9v_sensors::program::{Addressing, Device, Failure};

use super::camera::{Build, Closed, Gateware};
use super::record::{Bits, Waves};
use super::{BenchError, BenchOptions};
use crate::Pulses;
use crate::faults::{Injector, Wires};
use crate::models::{Inputs, Model, Outputs};

/// How long the camera's reset is held at power-up, in system clocks.
const RESET_CLOCKS: usize = 16;

pub(super) struct Rig {
    pub(super) gateware: Gateware,
    pub(super) model: Box<dyn Model>,
    pub(super) injector: Option<Injector>,
    pub(super) waves: Option<Waves>,
    pub(super) wire: Option<Bits>,
    /// The bench's own hand on the STANDBY pin.
    pub(super) standby: bool,
    /// Steps since power-up.
    pub(super) now: u64,
    pub(super) closed: VecDeque<Closed>,
    /// What the model sent in the last step, and what became of it.
    pub(super) sent: Outputs,
    pub(super) wires: Wires,
    inputs: Inputs,
    /// The levels of SCL, SDA and LED_OUT that the camera has been given.
    levels: [bool; 3],
    pulses: Pulses,
    /// The step in which they change next.
    next_pulse: u64,
    /// Serial bits that do not fill a chunk yet, and how many.
    spare_bits: (u64, u32),
    chunk: u32,
    /// The system clock's phase, and what a step adds to it, in 2¹⁶ parts of a period.
    system_phase: u64,
    system_rate: u64,
    serial: bool,
    samples_on_fall: bool,
    pub(super) requesting: bool,
    /// The error and the value with which the last request ended.
    pub(super) answer: (u8, u16),
    /// The times of edges on the event pin.
    pub(super) edges: VecDeque<u64>,
}

impl Rig {
    pub(super) fn new(
        setup: &Setup,
        build: Build,
        model: Box<dyn Model>,
        options: &BenchOptions,
    ) -> Result<Self, BenchError> {
        let mut gateware =
            Gateware::new(build.design(setup, options.pace)?, options.engine, setup)?;
        // Rounded, so that half of an odd rate of steps is still every other step.
        let rate = f64::from(build.clock_hz) / f64::from(model.clock_hz());
        let system_rate = (rate * 65536.0).round() as u64;
        let (device, pins) = (&mut gateware.device, &gateware.pins);
        device.set(pins.reset, 1);
        (0..RESET_CLOCKS).for_each(|_| device.tick(pins.clock));
        device.set(pins.reset, 0);
        Ok(Self {
            inputs: gateware.sensor_inputs(),
            gateware,
            model,
            injector: None,
            waves: None,
            wire: None,
            standby: false,
            now: 0,
            closed: VecDeque::new(),
            sent: Outputs::OFF,
            wires: Wires::sound(Outputs::OFF),
            levels: [true, true, false],
            pulses: options.pulses,
            next_pulse: 0,
            spare_bits: (0, 0),
            chunk: build.chunk,
            system_phase: 0,
            system_rate,
            serial: setup.wire().is_serial(),
            samples_on_fall: setup.output().signals.invert_pixel_clock,
            requesting: false,
            answer: (0, 0),
            edges: VecDeque::new(),
        })
    }

    pub(super) fn inject(&mut self, mut injector: Injector) {
        injector.resume_from(self.wires);
        self.injector = Some(injector);
    }

    pub(super) fn run(&mut self, steps: u64) -> io::Result<()> {
        let end = self.now + steps;
        while self.next_pulse < end {
            self.run_steadily(self.next_pulse.saturating_sub(self.now))?;
            let ([event, trigger], next) = self.pulses.at(self.now, self.model.clock_hz().into());
            let Gateware { device, pins, .. } = &mut self.gateware;
            device.set(pins.event_in, event.into());
            device.set(pins.trigger_in, trigger.into());
            self.next_pulse = next;
        }
        self.run_steadily(end - self.now)
    }

    /// Also takes an edge that was waiting before these steps, as its time has been read by now.
    pub(super) fn run_and_take_edge(&mut self, steps: u64) -> io::Result<()> {
        let was_waiting = self.gateware.edges_waiting() > 0;
        self.run(steps)?;
        if was_waiting && self.gateware.edges_waiting() > 0 {
            self.edges.push_back(self.gateware.take_edge());
        }
        Ok(())
    }

    fn run_steadily(&mut self, steps: u64) -> io::Result<()> {
        let is_watched = self.injector.is_some() || self.waves.is_some() || self.wire.is_some();
        let watched_steps = if is_watched { steps } else { steps.min(1) };
        for _ in watched_steps..steps {
            let sent = self.model.step(self.inputs);
            self.drive(&Wires::sound(sent), 0);
        }
        (0..watched_steps).try_for_each(|_| self.watched_step())
    }

    /// A step that takes a fault or a recording, and leaves its wires in `sent` and `wires`.
    pub(super) fn watched_step(&mut self) -> io::Result<()> {
        let inputs = self.injector.as_ref().map_or(self.inputs, |fault| fault.inputs(self.inputs));
        self.sent = self.model.step(inputs);
        let wires = match &mut self.injector {
            Some(injector) => injector.wires(self.sent),
            None => Wires::sound(self.sent),
        };
        if let Some(waves) = &mut self.waves {
            waves.step(self.now, [inputs.scl, inputs.sda && wires.pins.sda], &wires)?;
        }
        let samples = self.samples(&wires.pins);
        match &mut self.wire {
            Some(wire) if self.serial => wire.push(wires.pins.serial, wires.pins.serial_bits)?,
            Some(wire) if samples => {
                wire.push((wires.lines_at_edge(self.wires.lines()) >> 2 & 0xFF).into(), 8)?
            }
            _ => {}
        }
        let Gateware { device, pins, .. } = &mut self.gateware;
        device.set(pins.reset, wires.camera_reset.into());
        device.set(pins.m_axis_tready, (!wires.stalled).into());
        let before = std::mem::replace(&mut self.wires, wires);
        self.drive(&wires, before.lines());
        Ok(())
    }

    #[inline(always)]
    fn samples(&self, pins: &Outputs) -> bool {
        if self.samples_on_fall { pins.pixclk_fell } else { pins.pixclk_rose }
    }

    /// Gives the camera one step's wires and all the clock edges that fall in it.
    #[inline(always)]
    fn drive(&mut self, wires: &Wires, lines_before: u16) {
        let phase = self.system_phase + self.system_rate;
        (self.system_phase, self.now) = (phase & 0xFFFF, self.now + 1);
        for _ in 1..phase >> 16 {
            self.before_system_edge(wires);
            self.gateware.device.tick(self.gateware.pins.clock);
        }
        let mut system_due = phase >> 16 > 0;
        if system_due {
            self.before_system_edge(wires);
        }
        let samples = self.samples(&wires.pins);
        let Gateware { device, pins, .. } = &mut self.gateware;
        let system_ticks = system_due;
        if self.serial {
            let (mut bits, mut count) = self.spare_bits;
            bits |= u64::from(wires.pins.serial) << count;
            count += u32::from(wires.pins.serial_bits);
            while count >= self.chunk {
                device.set(pins.serial_data, bits);
                pins.tick_link(device, std::mem::take(&mut system_due));
                (bits, count) = (bits >> self.chunk, count - self.chunk);
            }
            self.spare_bits = (bits, count);
        } else if samples {
            let lines = u64::from(wires.lines_at_edge(lines_before));
            device.set(pins.dout, lines);
            device.set(pins.line_valid, lines >> 10);
            device.set(pins.frame_valid, lines >> 11);
            pins.tick_link(device, std::mem::take(&mut system_due));
        }
        if system_due {
            device.tick(pins.clock);
        }
        if system_ticks {
            let inputs = self.gateware.sensor_inputs();
            let inputs = Inputs { standby: inputs.standby | self.standby, ..inputs };
            // They seldom change, and the next step would have to wait for the store.
            if inputs != self.inputs {
                self.inputs = inputs;
            }
        }
    }

    /// Plays the user's design and the pull-up resistors.
    #[inline(always)]
    fn before_system_edge(&mut self, wires: &Wires) {
        let gateware = &mut self.gateware;
        let levels = [self.inputs.scl, self.inputs.sda && wires.pins.sda, wires.pins.led_out];
        if levels != self.levels {
            self.levels = levels;
            gateware.device.set(gateware.pins.i2c_scl, levels[0].into());
            gateware.device.set(gateware.pins.i2c_sda, levels[1].into());
            gateware.device.set(gateware.pins.led_out, levels[2].into());
        }
        if self.requesting && gateware.is(gateware.pins.request_ready) {
            let [error, value] = [gateware.pins.request_error, gateware.pins.request_value]
                .map(|pin| gateware.device.get(pin));
            (self.requesting, self.answer) = (false, (error as u8, value as u16));
            gateware.device.set(gateware.pins.request_valid, 0);
        }
        if gateware.is(gateware.pins.status_valid) {
            self.close_frame();
        }
        if !wires.stalled {
            self.gateware.take_pixel();
        }
    }

    #[cold]
    fn close_frame(&mut self) {
        let status = self.gateware.status();
        let frame = self.gateware.assembler.close(status);
        self.keep(frame, status.faults);
    }

    fn keep(&mut self, frame: Frame, reported: Faults) {
        let (begun, exposure) = (self.model.progress().begun, self.model.exposure());
        self.closed.push_back(Closed { frame, begun, exposure, reported, step: self.now });
    }

    /// How the bring-up has ended, if it has: with the value that it read last, or a failure.
    pub(super) fn bring_up(&self, setup: &Setup) -> Option<Result<u16, Failure>> {
        let (pins, get) = (&self.gateware.pins, |pin| self.gateware.device.get(pin) as u16);
        let value = get(pins.program_value);
        let error = get(pins.program_error) as u8;
        match Failure::new(setup.program(), error, get(pins.program_step), value) {
            Some(failure) => Some(Err(failure)),
            None => (get(pins.program_done) != 0).then_some(Ok(value)),
        }
    }

    /// Runs the program again, as the user's logic would.
    pub(super) fn restart_program(&mut self) -> io::Result<()> {
        for level in [1, 0] {
            self.gateware.device.set(self.gateware.pins.program_restart, level);
            self.run(8)?;
        }
        Ok(())
    }

    /// Gives the camera 250 µs to notice that its sensor has gone, and then brings the sensor up.
    pub(super) fn recover_from_sensor_reset(&mut self) -> io::Result<()> {
        self.run(u64::from(self.model.clock_hz() / 4000))?;
        self.restart_program()
    }

    /// Closes a frame whose status will never come.
    pub(super) fn cut_open_frame(&mut self) {
        if let Some(frame) = self.gateware.assembler.finish() {
            self.keep(frame, Faults::PARTIAL);
        }
    }

    /// Starts a write through the request port, or with no `value` a read, unless one is under way.
    pub(super) fn request(&mut self, device: Device, register: u16, value: Option<u16>) {
        if std::mem::replace(&mut self.requesting, true) {
            return;
        }
        let pins = &self.gateware.pins;
        let levels = [
            (pins.request_device, device.address.into()),
            (pins.request_wide, (device.addressing == Addressing::Wide).into()),
            (pins.request_register, register.into()),
            (pins.request_data, value.unwrap_or(0).into()),
            (pins.request_write, value.is_some().into()),
            (pins.request_valid, 1),
        ];
        levels.into_iter().for_each(|(pin, level)| self.gateware.device.set(pin, level));
    }
}
