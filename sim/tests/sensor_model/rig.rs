//! The gateware in both engines and a Rust model, on one bus. Their pins must agree on every clock.

use std::collections::VecDeque;

use mt9v_hdl::Design;
use mt9v_sensors::Setup;
use mt9v_sim::Image;
use mt9v_sim::models::{self, Inputs, Model, Skew, Wiring};
use mt9v_testkit::Twin;

/// The clocks by which the gateware's outputs come later, and `sda_low`.
const LAG: usize = 4;
const SDA_LAG: usize = 2;
/// The clocks for which the bus holds each level.
const QUARTER: usize = 4;

/// The pins during one master clock.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pins {
    pub(crate) pixclk: [bool; 2],
    pub(crate) frame_valid: bool,
    pub(crate) line_valid: bool,
    pub(crate) dout: u16,
    pub(crate) serial: u32,
    pub(crate) led: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Bus,
    Packets,
    /// The bits of a clock, and the bit times by which the serializer is late.
    Bits(u32, u32),
}

pub(crate) struct Rig {
    twin: Twin,
    pub(crate) model: Box<dyn Model>,
    pub(crate) inputs: Inputs,
    pub(crate) address: u8,
    /// Otherwise only SDA is compared.
    pub(crate) compares: bool,
    /// Automatic exposure is no part of the gateware, so LED_OUT agrees only with a fixed one.
    pub(crate) compares_led: bool,
    /// The pins of each clock since this was last cleared.
    pub(crate) seen: Vec<Pins>,
    pub(crate) clocks: usize,
    form: Form,
    is_wide: bool,
    steps_per_clock: u32,
    wanted: VecDeque<Option<Pins>>,
    wanted_sda: VecDeque<bool>,
    wire: u64,
}

impl Rig {
    pub(crate) fn new(design: Design, setup: &Setup, images: &[Image]) -> Self {
        let (wire, mut wiring) = (setup.wire(), Wiring::of(setup));
        (wiring.skew, wiring.pll_lock) = (Skew { delay: 0, latency: 0 }, Default::default());
        let form = match wire.bits_per_master_clock() {
            None => Form::Bus,
            Some(_) if design.ports().iter().any(|port| port.name == "packet") => Form::Packets,
            Some(bits) => Form::Bits(bits, 4),
        };
        let mut rig = Self {
            twin: Twin::of(design),
            model: models::of_part(setup.part(), setup.link(), images, &wiring).unwrap(),
            inputs: Inputs::default(),
            address: setup.part().addresses()[0],
            compares: false,
            compares_led: false,
            seen: Vec::new(),
            clocks: 0,
            form,
            is_wide: setup.part().register_address_bytes() == 2,
            steps_per_clock: 1 + u32::from(wire.has_timing_codes()),
            wanted: vec![None; LAG + usize::from(matches!(form, Form::Bits(..)))].into(),
            wanted_sda: vec![true; SDA_LAG].into(),
            wire: 0,
        };
        rig.reset();
        rig
    }

    pub(crate) fn reset(&mut self) {
        (self.inputs.reset_bar, self.compares) = (false, false);
        self.run(16);
        (self.inputs.reset_bar, self.compares, self.clocks) = (true, true, 0);
        self.model.rewind();
        self.run(16);
    }

    /// A clock of the Rust model alone: its pins, and whether it leaves SDA alone.
    pub(crate) fn step_model(&mut self) -> (Pins, bool) {
        let first = self.model.step(self.inputs);
        let last = if self.steps_per_clock == 2 { self.model.step(self.inputs) } else { first };
        let mut pins = Pins { led: first.led_out, ..Pins::default() };
        if self.form == Form::Bus {
            pins.pixclk = [first.pixclk[0], last.pixclk[1]];
            (pins.frame_valid, pins.line_valid) = (first.frame_valid, first.line_valid);
            pins.dout = first.dout;
        } else {
            pins.serial = first.serial;
        }
        (pins, first.sda)
    }

    /// A clock of the gateware alone.
    fn step_gateware(&mut self) -> Pins {
        let twin = &mut self.twin;
        let Inputs { scl, sda, reset_bar, standby, exposure, .. } = self.inputs;
        twin.set("sda", sda && !twin.is("sda_low"));
        twin.set("scl", scl);
        twin.set("reset_bar", reset_bar);
        twin.set("standby", standby);
        twin.set("exposure", exposure);
        twin.settle();
        let mut pins = Pins::default();
        if let Form::Bits(bits, late) = self.form {
            // A packet's bits are whole only a clock later, so LED_OUT is taken as late.
            pins.led = twin.is("led_out");
            for bit in 0..bits {
                twin.set("sysclk", bit < bits / 2);
                twin.set("serial_clock", true);
                twin.settle();
                twin.set("serial_clock", false);
                twin.settle();
                self.wire = self.wire >> 1 | twin.get("serial") << (2 * bits - 1);
            }
            pins.serial = (self.wire >> late) as u32 & ((1 << bits) - 1);
            return pins;
        }
        for (half, level) in [true, false].into_iter().enumerate() {
            twin.set("sysclk", level);
            twin.settle();
            pins.pixclk[half] = twin.is("pixclk");
        }
        (pins.frame_valid, pins.line_valid) = (twin.is("frame_valid"), twin.is("line_valid"));
        (pins.dout, pins.led) = (twin.get("dout") as u16, twin.is("led_out"));
        pins.serial = if self.form == Form::Packets { twin.get("packet") as u32 } else { 0 };
        pins
    }

    #[track_caller]
    pub(crate) fn run(&mut self, clocks: usize) {
        for _ in 0..clocks {
            let (pins, sda) = self.step_model();
            self.wanted.push_back(self.compares.then_some(pins));
            self.wanted_sda.push_back(sda);
            let got = self.step_gateware();
            let at = self.clocks;
            assert_eq!(Some(!self.twin.is("sda_low")), self.wanted_sda.pop_front(), "SDA at {at}");
            if let Some(mut wanted) = self.wanted.pop_front().flatten() {
                wanted.led = if self.compares_led { wanted.led } else { got.led };
                assert_eq!(got, wanted, "the gateware and the Rust model at clock {at}");
            }
            self.seen.push(got);
            self.clocks += 1;
        }
    }

    /// Runs for so many clocks, and gives the pins of each.
    #[track_caller]
    pub(crate) fn watch(&mut self, clocks: usize) -> Vec<Pins> {
        self.seen.clear();
        self.run(clocks);
        std::mem::take(&mut self.seen)
    }

    /// Runs each of the two alone until its PIXCLK starts, and compares them from there.
    pub(crate) fn align(&mut self) {
        let starts = |pins: Pins| pins.pixclk != [false; 2];
        assert!((0..1 << 20).any(|_| starts(self.step_model().0)), "the Rust model has no clock");
        assert!((0..1 << 20).any(|_| starts(self.step_gateware())), "the gateware has no clock");
        self.wanted.clear();
        self.compares = true;
    }

    /// One pulse of SCL. A change of SDA during it is a start or a stop. Gives SDA's level.
    fn pulse(&mut self, first: bool, second: bool) -> bool {
        for levels in [(false, first), (true, first), (true, second)] {
            (self.inputs.scl, self.inputs.sda) = levels;
            self.run(QUARTER);
        }
        second && !self.twin.is("sda_low")
    }

    fn exchange(&mut self, byte: u8, ninth: bool) -> (u8, bool) {
        let mut bit = |level| self.pulse(level, level);
        let bits = (0..8).rev().map(|place| u8::from(bit(byte >> place & 1 != 0)) << place);
        (bits.sum(), bit(ninth))
    }

    /// Writes `bytes`, then reads `count` after a repeated start. `None` if a byte is refused.
    pub(crate) fn transfer(&mut self, bytes: &[u8], count: usize) -> Option<Vec<u8>> {
        self.pulse(true, false);
        let mut refused =
            [self.address].iter().chain(bytes).any(|&byte| self.exchange(byte, true).1);
        if count > 0 {
            self.pulse(true, false);
            refused |= self.exchange(self.address | 1, true).1;
        }
        let read = (1..=count).map(|number| self.exchange(0xFF, number == count).0).collect();
        self.pulse(false, true);
        (!refused).then_some(read)
    }

    fn pointer(&self, register: u16) -> Vec<u8> {
        register.to_be_bytes()[usize::from(!self.is_wide)..].to_vec()
    }

    pub(crate) fn write(&mut self, writes: &[(u16, u16)]) {
        for &(register, value) in writes {
            let bytes = [self.pointer(register), value.to_be_bytes().to_vec()].concat();
            self.transfer(&bytes, 0).expect("the write is acknowledged");
        }
    }

    pub(crate) fn read(&mut self, register: u16) -> Option<u16> {
        let bytes = self.transfer(&self.pointer(register), 2)?;
        Some(u16::from_be_bytes([bytes[0], bytes[1]]))
    }

    /// A write that restarts the frame, and so goes back to the first image.
    pub(crate) fn restart(&mut self, register: u16, value: u16) {
        self.write(&[(register, value)]);
        self.model.rewind();
    }
}

/// The clocks at which `level` rises.
pub(crate) fn rises(pins: &[Pins], level: impl Fn(&Pins) -> bool) -> Vec<usize> {
    (1..pins.len()).filter(|&at| level(&pins[at]) && !level(&pins[at - 1])).collect()
}

/// The lengths of the whole pulses of `level`.
pub(crate) fn pulses(pins: &[Pins], level: impl Fn(&Pins) -> bool) -> Vec<usize> {
    let length = |&start: &usize| pins[start..].iter().position(|pins| !level(pins));
    rises(pins, &level).iter().filter_map(length).collect()
}
