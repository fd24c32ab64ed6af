//! A front end on a bench, with packets on its pair.

use mt9v_bsp::family::{ECP5, GOWIN, SERIES7, SPARTAN6};
use mt9v_bsp::front_end::{
    Channel, FrontEnd, FrontEndError, FrontEndOptions, Pair, Plan, Primitives, WayIn,
};
use mt9v_engine::Device;
use mt9v_hdl::Design;
use mt9v_sensors::{Link, Sensor, Settings, Setup};
use mt9v_testkit::Twin;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Family {
    Ecp5,
    Spartan6,
    Series7,
    Gowin,
}

pub(crate) const FAMILIES: [Family; 4] =
    [Family::Ecp5, Family::Spartan6, Family::Series7, Family::Gowin];

/// Which front end to build.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) family: Family,
    pub(crate) sensor: Sensor,
    pub(crate) link: Link,
    pub(crate) settings: Settings,
    pub(crate) options: FrontEndOptions,
}

impl Case {
    pub(crate) fn new(family: Family, sensor: Sensor, link: Link, way_in: WayIn) -> Self {
        let mut options = FrontEndOptions::default();
        options.way_in = way_in;
        Self { family, sensor, link, settings: Settings::default(), options }
    }

    /// With the sensor's SHFT_CLKOUT.
    pub(crate) fn forwarded(mut self) -> Self {
        (self.options.forwarded, self.settings.shift_clock) = (true, true);
        self
    }

    pub(crate) fn build(&self, primitives: Primitives) -> Result<(Design, Plan), FrontEndError> {
        match self.family {
            Family::Ecp5 => self.build_for::<4>(&ECP5, 25_000_000, primitives),
            Family::Spartan6 => self.build_for::<8>(&SPARTAN6, 48_000_000, primitives),
            Family::Series7 => self.build_for::<4>(&SERIES7, 100_000_000, primitives),
            Family::Gowin => self.build_for::<8>(&GOWIN, 27_000_000, primitives),
        }
    }

    fn build_for<const CHUNK: usize>(
        &self,
        family: &'static mt9v_bsp::family::Family,
        reference_hz: u32,
        primitives: Primitives,
    ) -> Result<(Design, Plan), FrontEndError> {
        let setup = Setup::new(self.sensor, self.link, &self.settings, None).unwrap();
        let front =
            FrontEnd::<CHUNK>::new(family, reference_hz, &setup, &self.options, primitives)?;
        let plan = *front.plan();
        Ok((Design::new("mt9v_front_end", front), plan))
    }
}

/// Both engines for a short run, or Verilator alone for a long one.
pub(crate) enum Dut {
    Both(Box<Twin>),
    Fast(Box<Device>),
}

impl Dut {
    pub(crate) fn both(design: Design) -> Self {
        Self::Both(Box::new(Twin::of(design)))
    }

    pub(crate) fn fast(design: Design) -> Self {
        Self::Fast(Box::new(Device::verilated(&design).unwrap()))
    }

    pub(crate) fn set(&mut self, port: &str, value: impl Into<u64>) {
        match self {
            Self::Both(twin) => twin.set(port, value),
            Self::Fast(device) => device.set(device.pin(port).unwrap(), value.into()),
        }
    }

    pub(crate) fn get(&self, port: &str) -> u64 {
        match self {
            Self::Both(twin) => twin.get(port),
            Self::Fast(device) => device.get(device.pin(port).unwrap()),
        }
    }

    pub(crate) fn tick(&mut self, clock: &str) {
        match self {
            Self::Both(twin) => twin.tick_of(&[clock]),
            Self::Fast(device) => device.tick(device.pin(clock).unwrap()),
        }
    }

    /// Resets the front end, and runs all its clocks until it is ready.
    pub(crate) fn start(&mut self) {
        for clocks in 0..400 {
            self.set("reset", clocks < 8);
            for clock in ["reference", "clock", "pads_model_clock"] {
                self.tick(clock);
            }
        }
        assert_eq!((self.get("ready"), self.get("pads_sensor_clock")), (1, 1));
    }
}

/// What the packets hold.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Payload {
    Random,
    Always(u32),
    /// The sensor's LVDS is off.
    Silence,
}

pub(crate) struct Rig {
    pub(crate) dut: Dut,
    pub(crate) plan: Plan,
    pub(crate) pair: Pair,
    pub(crate) payload: Payload,
    /// SHFT_CLKOUT runs.
    pub(crate) sends_clock: bool,
    packet_bits: usize,
    chunk: usize,
    random: fastrand::Rng,
    sent: Vec<bool>,
    received: Vec<bool>,
}

impl Rig {
    pub(crate) fn new(case: &Case, engines: fn(Design) -> Dut) -> Self {
        let (design, plan) = case.build(Primitives::Models).unwrap();
        let chunk = design.ports().iter().find(|port| port.name == "serial_data").unwrap().bits;
        Self {
            dut: engines(design),
            plan,
            pair: Pair::new(&plan, &Channel::default()),
            payload: Payload::Random,
            sends_clock: true,
            packet_bits: if case.link == Link::Stereo { 18 } else { 12 },
            chunk,
            random: fastrand::Rng::with_seed(7),
            sent: Vec::new(),
            received: Vec::new(),
        }
    }

    /// Starts again from reset, on the default channel as `change` leaves it.
    pub(crate) fn connect(&mut self, change: impl FnOnce(&mut Channel)) {
        let mut channel = Channel::default();
        change(&mut channel);
        self.pair = Pair::new(&self.plan, &channel);
        self.dut.start();
    }

    /// A start bit 1, the payload from its lowest bit, and a stop bit 0.
    pub(crate) fn send(&mut self, packets: usize) {
        for _ in 0..packets {
            let mask = (1 << (self.packet_bits - 2)) - 1;
            let packet = match self.payload {
                Payload::Random => (self.random.u32(..) & mask) << 1 | 1,
                Payload::Always(value) => value << 1 | 1,
                Payload::Silence => 0,
            };
            for place in 0..self.packet_bits {
                self.send_bit(packet >> place & 1 == 1);
            }
            self.dut.tick("clock");
        }
    }

    fn send_bit(&mut self, level: bool) {
        self.sent.push(level);
        self.pair.push(level);
        while let Some(samples) = self.pair.sample(self.dut.get("pads_model_tap") as u8) {
            self.dut.set("pads_model_samples", samples);
            self.dut.tick("pads_model_clock");
            if self.plan.is_forwarded && self.sends_clock {
                self.dut.tick("pads_pixel_clock");
            }
            if self.dut.get("serial_valid") == 1 {
                let data = self.dut.get("serial_data");
                self.received.extend((0..self.chunk).map(|place| data >> place & 1 == 1));
            }
        }
    }

    /// Sends packets until the front end has trained; the number sent, if within `most`.
    pub(crate) fn train(&mut self, most: usize) -> Option<usize> {
        (0..most).find(|_| {
            self.send(1);
            self.dut.get("eye_trained") == 1
        })
    }

    /// Sends packets, and tells whether they came out bit for bit, at some fixed latency.
    pub(crate) fn carries(&mut self, packets: usize) -> bool {
        const MOST_LATENCY: usize = 64;
        self.send(8);
        self.sent.clear();
        self.received.clear();
        self.send(packets);
        let wanted = self.sent.clone();
        self.send(8);
        (0..MOST_LATENCY).any(|latency| {
            self.received.get(latency..).is_some_and(|rest| rest.starts_with(&wanted))
        })
    }
}
