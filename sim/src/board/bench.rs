//! Wires a sensor model to a board's top level, and keeps their clocks in step.

use std::time::Duration;

use mt9v_bsp::boards::{Board, BoardError, BoardOptions, Choices, Harness, TopLevel};
use mt9v_bsp::front_end::{Channel, Pair, Plan, WayIn};
use mt9v_bsp::host::Transport;
use mt9v_engine::{Device, Engine, EngineError, Pin};
use mt9v_sensors::Setup;

use crate::Pulses;
use crate::models::{Inputs, Model, Outputs};

/// A board that has just been configured, behind the same host code as a real one. With no
/// `sensor`, its connector is empty. Its time passes only while it is used.
pub fn simulate(
    board: &dyn Board,
    setup: &Setup,
    options: &BoardOptions,
    choices: &Choices,
    sensor: Option<Box<dyn Model>>,
    engine: Engine,
) -> Result<Box<dyn Transport + Send>, BoardError> {
    simulate_with(board, setup, options, choices, sensor, Pulses::default(), engine)
}

/// As [`simulate`], with pulses on the inputs of a board that has a timing.
pub fn simulate_with(
    board: &dyn Board,
    setup: &Setup,
    options: &BoardOptions,
    choices: &Choices,
    sensor: Option<Box<dyn Model>>,
    pulses: Pulses,
    engine: Engine,
) -> Result<Box<dyn Transport + Send>, BoardError> {
    let top = board.top_level(setup, options, choices)?;
    let bench = Bench { pulses, ..Bench::around(top, setup, sensor, engine)? };
    board.simulate(Box::new(bench), choices)
}

/// The ports of a top level that meet the sensor.
struct Pins {
    /// The levels of SCL and SDA.
    bus: [Pin; 2],
    /// In the order of [`Inputs`].
    wires: [Pin; 8],
    sensor_clock: Pin,
    pixel_clock: Pin,
    /// FRAME_VALID, LINE_VALID and the data.
    video: [Pin; 3],
    /// The clock, samples and tap of the SERDES model.
    serdes: [Pin; 3],
    recording: Pin,
    /// LED_OUT, the event pin and the trigger input, if the board has them.
    time: Option<[Pin; 3]>,
}

impl Pins {
    fn new(device: &Device) -> Result<Self, EngineError> {
        let wire = |name| device.pin(&format!("wires_{name}"));
        let pad = |name| device.pin(&format!("pads_{name}"));
        let time = |name| device.pin(&format!("time_wires_0_{name}")).ok();
        Ok(Self {
            time: (|| Some([time("led_out")?, time("event_in")?, time("trigger_in")?]))(),
            bus: [wire("scl")?, wire("sda")?],
            wires: [
                wire("scl_low")?,
                wire("sda_low")?,
                wire("reset_bar")?,
                wire("standby")?,
                wire("s_ctrl_adr")?,
                wire("exposure")?,
                wire("stfrm_out")?,
                wire("stln_out")?,
            ],
            sensor_clock: pad("sensor_clock")?,
            pixel_clock: pad("pixel_clock")?,
            video: [pad("frame_valid")?, pad("line_valid")?, pad("data")?],
            serdes: [pad("model_clock")?, pad("model_samples")?, pad("model_tap")?],
            recording: device.pin("recording")?,
        })
    }
}

/// What lies between the sensor's video pins and the pads.
enum Cable {
    /// It carries both edges of PIXCLK, and the top level chooses one.
    Parallel {
        pixel_clock: bool,
        /// FRAME_VALID, LINE_VALID and DOUT in the step before.
        before: [u64; 3],
        random: fastrand::Rng,
    },
    Pair {
        pair: Box<Pair>,
        /// The SERDES has a clock only while the sensor sends SHFT_CLKOUT.
        is_forwarded: bool,
    },
    /// A deserializer chip that is always locked.
    Deserializer { packet: u64, bits: u8, packet_bits: u8, swapped: bool },
    /// The sensor is inside the FPGA, and needs only the clock of the PLL's model.
    SelfTest,
}

/// A top level and its sensor. The top level has the ports `pads_*`, `wires_*` and `recording`,
/// and models for primitives. Its host side is left to the bench's owner.
pub struct Bench {
    device: Device,
    pins: Pins,
    clock: Pin,
    clock_hz: u64,
    clocks: u64,
    sensor: Option<Box<dyn Model>>,
    sensor_hz: u64,
    /// Gains `sensor_hz` a clock; a step of the sensor costs `clock_hz`.
    sensor_credit: u64,
    cable: Cable,
    has_recorded: bool,
    pulses: Pulses,
    /// The clock on which they change next.
    next_pulse: u64,
}

impl Bench {
    /// `clock` is the port that makes the system clock, and its rate. With no `sensor`, the
    /// connector is empty. The sensor shows its first image when the host first asks for frames.
    pub fn new(
        device: Device,
        (clock, clock_hz): (&str, u32),
        (setup, plan): (&Setup, &Plan),
        sensor: Option<Box<dyn Model>>,
        channel: &Channel,
    ) -> Result<Self, EngineError> {
        let output = setup.output();
        let sensor = sensor.filter(|_| !plan.is_self_test);
        let cable = match plan.way_in {
            _ if plan.is_self_test => Cable::SelfTest,
            None => Cable::Parallel {
                pixel_clock: false,
                before: [0; 3],
                random: fastrand::Rng::with_seed(1),
            },
            Some(WayIn::Deserializer) => {
                let packet_bits = setup.wire().packet_bits().unwrap_or(0) as u8;
                Cable::Deserializer { packet: 0, bits: 0, packet_bits, swapped: channel.swapped }
            }
            Some(_) => Cable::Pair {
                pair: Pair::new(plan, channel).into(),
                is_forwarded: plan.is_forwarded,
            },
        };
        // The PLL gives the sensor nearly, not exactly, the clock that was asked for.
        let nominal_hz =
            sensor.as_ref().map_or(output.timing.master_hz, |sensor| sensor.clock_hz());
        let sensor_hz =
            u64::from(nominal_hz) * u64::from(plan.master_hz) / u64::from(output.timing.master_hz);
        Ok(Self {
            pins: Pins::new(&device)?,
            clock: device.pin(clock)?,
            device,
            clock_hz: clock_hz.into(),
            clocks: 0,
            sensor,
            sensor_hz,
            sensor_credit: 0,
            cable,
            has_recorded: false,
            pulses: Pulses::default(),
            next_pulse: 0,
        })
    }

    /// [`new`](Self::new) for a board's top level, which `engine` will run.
    pub fn around(
        top: TopLevel,
        setup: &Setup,
        sensor: Option<Box<dyn Model>>,
        engine: Engine,
    ) -> Result<Self, EngineError> {
        let device = Device::new(top.design, engine)?;
        Self::new(device, top.clock, (setup, &top.plan), sensor, &top.channel)
    }

    /// The top level.
    pub fn device(&mut self) -> &mut Device {
        &mut self.device
    }

    /// Simulated time.
    pub fn elapsed(&self) -> Duration {
        Duration::from_secs_f64(self.clocks as f64 / self.clock_hz as f64)
    }

    /// One period of the system clock, with all that the sensor does in it.
    pub fn clock(&mut self) {
        if let Some([_, event, trigger]) = self.pins.time.filter(|_| self.clocks == self.next_pulse)
        {
            let (levels, next) = self.pulses.at(self.clocks, self.clock_hz);
            self.device.set(event, levels[0].into());
            self.device.set(trigger, levels[1].into());
            self.next_pulse = next;
        }
        self.sensor_credit += self.sensor_hz;
        while self.sensor_credit >= self.clock_hz {
            self.sensor_credit -= self.clock_hz;
            self.step_sensor();
        }
        self.device.tick(self.clock);
        self.clocks += 1;
    }

    fn step_sensor(&mut self) {
        let Self { device, pins, .. } = self;
        if let Cable::SelfTest = self.cable {
            return device.tick(pins.serdes[0]);
        }
        let mut inputs = Inputs::default();
        let [scl_low, sda_low, reset_bar, standby, s_ctrl_adr, exposure, stfrm_out, stln_out] =
            pins.wires.map(|pin| device.get(pin) != 0);
        (inputs.scl, inputs.sda) = (!scl_low, !sda_low);
        (inputs.reset_bar, inputs.standby, inputs.s_ctrl_adr) = (reset_bar, standby, s_ctrl_adr);
        (inputs.exposure, inputs.stfrm_out, inputs.stln_out) = (exposure, stfrm_out, stln_out);

        let sensor = self.sensor.as_mut().filter(|_| device.get(pins.sensor_clock) != 0);
        let outputs = sensor.map(|sensor| {
            if !self.has_recorded && device.get(pins.recording) != 0 {
                self.has_recorded = true;
                sensor.rewind();
            }
            sensor.step(inputs)
        });
        device.set(pins.bus[0], inputs.scl.into());
        device.set(pins.bus[1], (inputs.sda && outputs.is_none_or(|outputs| outputs.sda)).into());
        if let Some(outputs) = outputs {
            if let Some([led_out, ..]) = pins.time {
                device.set(led_out, outputs.led_out.into());
            }
            self.cable.carry(outputs, device, pins);
        }
    }
}

impl Harness for Bench {
    fn device(&mut self) -> &mut Device {
        self.device()
    }

    fn clock(&mut self) {
        self.clock();
    }

    fn elapsed(&self) -> Duration {
        self.elapsed()
    }
}

impl Cable {
    fn carry(&mut self, outputs: Outputs, device: &mut Device, pins: &Pins) {
        let bits = (0..outputs.serial_bits).map(|bit| outputs.serial >> bit & 1 != 0);
        let [.., data] = pins.video;
        match self {
            Self::Parallel { pixel_clock, before, random } => {
                let now =
                    [outputs.frame_valid.into(), outputs.line_valid.into(), outputs.dout.into()];
                // The lines change as a step begins. An edge just then finds each one old or new.
                let unsettled = [0, 1, 2].map(|n| now[n] ^ (now[n] ^ before[n]) & random.u64(..));
                for (level, lines) in outputs.pixclk.into_iter().zip([unsettled, now]) {
                    if level != std::mem::replace(pixel_clock, level) {
                        pins.video
                            .into_iter()
                            .zip(lines)
                            .for_each(|(pin, line)| device.set(pin, line));
                        device.settle();
                        device.set(pins.pixel_clock, level.into());
                        device.settle();
                    }
                }
                *before = now;
            }
            Self::SelfTest => {}
            Self::Pair { is_forwarded: true, .. } if !outputs.shift_clock => {}
            Self::Pair { pair, is_forwarded } => {
                let [clock, samples, tap] = pins.serdes;
                bits.for_each(|level| pair.push(level));
                while let Some(word) = pair.sample(device.get(tap) as u8) {
                    device.set(samples, word.into());
                    device.tick(clock);
                    if *is_forwarded {
                        device.tick(pins.pixel_clock);
                    }
                }
            }
            Self::Deserializer { packet, bits: count, packet_bits, swapped } => {
                for level in bits {
                    // A packet opens with its start bit; an idle wire gives no clock.
                    if *count > 0 || level {
                        *packet |= u64::from(level != *swapped) << *count;
                        *count += 1;
                    }
                    if count == packet_bits {
                        device.set(data, *packet >> 1 & ((1 << (*count - 2)) - 1));
                        device.tick(pins.pixel_clock);
                        (*packet, *count) = (0, 0);
                    }
                }
            }
        }
    }
}
