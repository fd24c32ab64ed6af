//! The ports of an export that are pins of the FPGA.

use mt9v_hdl::Port;
use mt9v_hdl::export::front::Pad;
use mt9v_sensors::Setup;

use crate::front_end::{Plan, WayIn};

/// A core's ports that go to a sensor: the core's name for each, the module's, and the sensor's pin.
const CORE_PINS: [(&str, &str, &str); 10] = [
    ("i2c_scl", "scl", "SCLK. Open drain: it needs a pull-up resistor"),
    ("i2c_sda", "sda", "SDATA. Open drain: it needs a pull-up resistor"),
    same("sensor_reset_n", "RESET_BAR, if your board wires it"),
    same("sensor_standby", "STANDBY, if your board wires it"),
    same("sensor_adr", "S_CTRL_ADR1 and S_CTRL_ADR0, unless your board ties them"),
    same("sensor_second_adr", "The same of a second sensor. A stereo slave needs bit 0"),
    same("trigger_exposure", "EXPOSURE"),
    same("trigger_stfrm_out", "STFRM_OUT, in slave mode only"),
    same("trigger_stln_out", "STLN_OUT, in slave mode only"),
    same("led_out", "LED_OUT"),
];

const fn same(name: &'static str, doc: &'static str) -> (&'static str, &'static str, &'static str) {
    (name, name, doc)
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    /// The PLL's input, with its rate.
    Reference(f64),
    /// The clock for the sensor.
    GivenClock(f64),
    /// A clock from the sensor.
    SentClock(f64),
    /// A line of a bus, which is steady for so many nanoseconds before and after the clock's edge.
    Bus([f64; 2]),
    /// The P side of the serial pair.
    Wire,
    /// Nothing times it.
    Other,
}

pub(super) struct Pin {
    pub(super) name: &'static str,
    pub(super) bits: usize,
    pub(super) role: Role,
    /// The front end's port that it meets, unless it is the core's.
    port: Option<&'static str>,
    doc: &'static str,
    placement: &'static str,
}

impl Pin {
    fn new(name: &'static str, port: &'static str, role: Role, doc: &'static str) -> Self {
        Self { name, bits: 1, role, port: Some(port), doc, placement: "" }
    }

    fn wide(self, bits: usize) -> Self {
        Self { bits, ..self }
    }

    fn on(self, placement: &'static str) -> Self {
        Self { placement, ..self }
    }

    /// The front end's pins, then those among `core_ports`.
    pub(super) fn all(
        setup: &Setup,
        plan: &Plan,
        reference_hz: u32,
        core_ports: &[Port],
    ) -> Vec<Self> {
        let (reference, given) = (reference_hz.into(), plan.sensor_clock_hz.into());
        let mut pins = vec![
            Self::new(
                "reference_clock",
                "reference",
                Role::Reference(reference),
                "The PLL's input",
            )
            .on("A clock input, or a steady clock from inside the FPGA"),
            Self::new("sysclk", "pads_sensor_clock", Role::GivenClock(given), GIVEN_CLOCK)
                .on("Any pin, with no logic between"),
        ];
        pins.extend(match plan.way_in {
            None => bus(setup, plan),
            Some(WayIn::Deserializer) => deserializer(setup, plan),
            Some(_) => pairs(plan),
        });
        pins.extend(CORE_PINS.iter().filter_map(|&(own, name, doc)| {
            let bits = core_ports.iter().find(|port| port.name == own)?.bits;
            Some(Self { name, bits, role: Role::Other, port: None, doc, placement: "" })
        }));
        pins
    }

    pub(super) fn pad(&self) -> Option<Pad> {
        Some(Pad { name: self.name, bits: self.bits, port: self.port?, doc: self.doc })
    }

    /// Its name, what it meets, and where it may lie.
    pub(super) fn row(&self) -> [&'static str; 3] {
        [self.name, self.doc, if self.placement.is_empty() { "Any pin" } else { self.placement }]
    }

    pub(super) fn clock_hz(&self) -> Option<f64> {
        match self.role {
            Role::Reference(hz) | Role::GivenClock(hz) | Role::SentClock(hz) => Some(hz),
            _ => None,
        }
    }
}

const GIVEN_CLOCK: &str =
    "The sensor's SYSCLK, CLKIN or EXTCLK, unless it has an oscillator of its own";
const CLOCK_INPUT: &str = "A clock input";

/// Lines change at the other edge of their clock, give or take this many nanoseconds.
const SKEW_NS: f64 = 2.0;

fn bus(setup: &Setup, plan: &Plan) -> Vec<Pin> {
    let hz = f64::from(plan.link_clock_hz);
    // A datasheet's times are for 27 MHz. On a faster bus, the clock's shorter half sets them.
    let most_ns = 0.45 * 1e9 / hz - SKEW_NS;
    let [data, syncs] = match setup.part().bus_timing() {
        Some(timing) => [timing.data_ns, timing.syncs_ns].map(|ns| ns.map(|ns| ns.min(most_ns))),
        None => [a_quarter_each_way(hz); 2],
    };
    let dout = match setup.wire().has_timing_codes() {
        true => "DOUT, on bits 9 to 2. Tie the other two to 0",
        false => "DOUT. A bus of 8 bits goes on bits 9 to 2",
    };
    let mut pins = vec![
        Pin::new("pixclk", "pads_pixel_clock", Role::SentClock(hz), "PIXCLK").on(CLOCK_INPUT),
        Pin::new("dout", "pads_data", Role::Bus(data), dout).wide(10),
    ];
    if setup.wire().has_sync_lines() {
        pins.push(Pin::new("frame_valid", "pads_frame_valid", Role::Bus(syncs), "FRAME_VALID"));
        pins.push(Pin::new("line_valid", "pads_line_valid", Role::Bus(syncs), "LINE_VALID"));
    }
    pins
}

/// For a chip of which we have no figures.
fn a_quarter_each_way(hz: f64) -> [f64; 2] {
    [0.25 * 1e9 / hz; 2]
}

fn deserializer(setup: &Setup, plan: &Plan) -> Vec<Pin> {
    let hz = f64::from(plan.link_clock_hz);
    let (bits, line) =
        (setup.wire().payload_bits().unwrap_or(0), Role::Bus(a_quarter_each_way(hz)));
    vec![
        Pin::new("rclk", "pads_pixel_clock", Role::SentClock(hz), "The deserializer's RCLK")
            .on(CLOCK_INPUT),
        Pin::new("payload", "pads_data", line, "Its ROUT").wide(bits as usize),
        Pin::new("lock_n", "pads_lock_n", line, "Its LOCK, which is low while it is locked"),
    ]
}

fn pairs(plan: &Plan) -> Vec<Pin> {
    let Some((input, rate)) = plan.serial_input().zip(plan.bit_rate()) else { return Vec::new() };
    let pair = |p: Pin, n: Pin| {
        let sides = 1 + usize::from(input.names_both_sides);
        [p, n.on("The other side of that pair")].into_iter().take(sides)
    };
    let mut pins = Vec::from_iter(pair(
        Pin::new("serial_p", "pads_serial_p", Role::Wire, "SER_DATAOUT_P").on(input.placement),
        Pin::new("serial_n", "pads_serial_n", Role::Other, "SER_DATAOUT_N"),
    ));
    if plan.is_forwarded {
        let doc = "SHFT_CLKOUT_P; in stereo, the master's";
        pins.extend(pair(
            Pin::new("shift_clock_p", "pads_pixel_clock", Role::SentClock(rate), doc)
                .on("A clock input that is a pair, terminated like `serial_p`"),
            Pin::new("shift_clock_n", "pads_lock_n", Role::Other, "SHFT_CLKOUT_N"),
        ));
    }
    pins
}
