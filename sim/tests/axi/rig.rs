//! camera-axi between a sensor model, a memory, and a CPU's reads and writes.

use mt9v_engine::{Device, Pin};
use mt9v_hdl::Design;
use mt9v_hdl::axi::CameraAxi;
use mt9v_hdl::camera::CameraOptions;
use mt9v_hdl::time::TimeOptions;
use mt9v_sensors::Setup;
use mt9v_sim::Image;
use mt9v_sim::models::{self, Inputs, Model};
use mt9v_testkit::Twin;

use crate::memory::Memory;

/// Six bits divide every packet.
pub(crate) const CHUNK: usize = 6;

macro_rules! ports {
    ($($name:ident)+) => {
        #[derive(Clone, Copy)]
        #[expect(non_camel_case_types, reason = "these are the Verilog's names")]
        pub(crate) enum Port { $($name),+ }

        const NAMES: &[&str] = &[$(stringify!($name)),+];
    };
}

ports! {
    clock reset irq not_ready eye_width eye_trained link_clock serial_data serial_valid
    led_out strobe event_in trigger_exposure
    i2c_scl i2c_sda i2c_scl_low i2c_sda_low sensor_reset_n sensor_adr sensor_second_adr
    s_axi_awaddr s_axi_awvalid s_axi_wdata s_axi_wstrb s_axi_wvalid s_axi_bresp
    s_axi_bvalid s_axi_bready s_axi_araddr s_axi_arvalid s_axi_rdata s_axi_rvalid s_axi_rready
    m_axi_awaddr m_axi_awlen m_axi_awvalid m_axi_awready m_axi_wdata m_axi_wlast m_axi_wvalid
    m_axi_wready m_axi_bresp m_axi_bvalid
}

use Port::*;

/// Both engines, or for long runs Verilator alone.
pub(crate) enum Dut {
    Both(Box<Twin>),
    Verilator(Device, Vec<Pin>),
}

impl Dut {
    pub(crate) fn both(design: Design) -> Self {
        Self::Both(Box::new(Twin::of(design)))
    }

    pub(crate) fn verilator(design: Design) -> Self {
        let device = Device::verilated(&design).unwrap();
        let pins = NAMES.iter().map(|name| device.pin(name).unwrap()).collect();
        Self::Verilator(device, pins)
    }

    pub(crate) fn set(&mut self, port: Port, value: impl Into<u64>) {
        match self {
            Self::Both(twin) => twin.set(NAMES[port as usize], value),
            Self::Verilator(device, pins) => device.set(pins[port as usize], value.into()),
        }
    }

    pub(crate) fn get(&self, port: Port) -> u32 {
        match self {
            Self::Both(twin) => twin.get(NAMES[port as usize]) as u32,
            Self::Verilator(device, pins) => device.get(pins[port as usize]) as u32,
        }
    }

    pub(crate) fn is(&self, port: Port) -> bool {
        self.get(port) != 0
    }

    fn tick(&mut self, port: Port) {
        match self {
            Self::Both(twin) => twin.tick_of(&[NAMES[port as usize]]),
            Self::Verilator(device, pins) => device.tick(pins[port as usize]),
        }
    }
}

pub(crate) struct Rig {
    pub(crate) dut: Dut,
    pub(crate) model: Box<dyn Model>,
    pub(crate) memory: Memory,
    /// The serial pair is held low.
    pub(crate) drops_out: bool,
    pub(crate) clocks_link: bool,
    pub(crate) wires_led_out: bool,
    /// When each exposure began and ended by LED_OUT, in microseconds since the reset.
    pub(crate) exposures: Vec<(f64, f64)>,
    lit_since: Option<f64>,
    pub(crate) strobe_clocks: u32,
    pub(crate) clocks: u64,
    pub(crate) clock_hz: u32,
    /// The share of a step of the model that is due, in parts of `clock_hz`.
    phase: u32,
    address_pin: Port,
}

impl Rig {
    /// For a serial link. The bring-up is about to run.
    pub(crate) fn new(
        engines: fn(Design) -> Dut,
        setup: &Setup,
        options: &CameraOptions,
        images: &[Image],
    ) -> Self {
        let core = CameraAxi::<CHUNK>::new(setup, options, &TimeOptions::default()).unwrap();
        let mut rig = Self {
            dut: engines(Design::new("mt9v_camera_axi", core)),
            model: models::for_setup(setup, images),
            memory: Memory::new(),
            drops_out: false,
            clocks_link: true,
            wires_led_out: true,
            exposures: Vec::new(),
            lit_since: None,
            strobe_clocks: 0,
            clocks: 0,
            clock_hz: options.sequencer.bus.clock_hz,
            phase: 0,
            address_pin: if setup.wire().is_stereo() { sensor_second_adr } else { sensor_adr },
        };
        for port in [reset, serial_valid, s_axi_bready, s_axi_rready] {
            rig.dut.set(port, true);
        }
        rig.dut.set(s_axi_wstrb, 15u8);
        rig.run(40);
        rig.dut.set(reset, false);
        rig.clocks = 0;
        rig
    }

    pub(crate) fn microseconds(&self) -> f64 {
        self.clocks as f64 * 1e6 / f64::from(self.clock_hz)
    }

    fn step_model(&mut self) {
        let dut = &mut self.dut;
        let mut inputs = Inputs::default();
        (inputs.scl, inputs.sda) = (!dut.is(i2c_scl_low), !dut.is(i2c_sda_low));
        inputs.reset_bar = dut.is(sensor_reset_n);
        inputs.s_ctrl_adr = dut.is(self.address_pin);
        inputs.exposure = dut.is(trigger_exposure);
        let pins = self.model.step(inputs);
        dut.set(led_out, pins.led_out && self.wires_led_out);
        dut.set(i2c_scl, inputs.scl);
        dut.set(i2c_sda, inputs.sda && pins.sda);
        for first in (0..pins.serial_bits).step_by(CHUNK).filter(|_| self.clocks_link) {
            let bits = if self.drops_out { 0 } else { pins.serial >> first };
            dut.set(serial_data, bits % (1 << CHUNK));
            dut.tick(link_clock);
        }
        if pins.led_out != self.lit_since.is_some() {
            let now = self.microseconds();
            self.exposures.extend(self.lit_since.map(|since| (since, now)));
            self.lit_since = pins.led_out.then_some(now);
        }
    }

    /// So many cycles of `clock`.
    pub(crate) fn run(&mut self, clocks: u32) {
        for _ in 0..clocks {
            self.phase += self.model.clock_hz();
            while self.phase >= self.clock_hz {
                self.phase -= self.clock_hz;
                self.step_model();
            }
            self.memory.serve(&mut self.dut);
            self.dut.tick(clock);
            self.clocks += 1;
            self.strobe_clocks += self.dut.get(strobe);
        }
    }

    /// Fails after 0.3 s of the sensor's time.
    #[track_caller]
    pub(crate) fn run_until(&mut self, mut is_there: impl FnMut(&mut Self) -> bool) {
        let end = self.clocks + u64::from(self.clock_hz) * 3 / 10;
        while !is_there(self) {
            assert!(self.clocks < end, "it never came");
            self.run(16);
        }
    }

    /// Runs until the sensor has ended so many more frames, and a little longer.
    pub(crate) fn pass_frames(&mut self, frames: u64) {
        let end = self.model.progress().ended + frames;
        self.run_until(|rig| rig.model.progress().ended >= end);
        self.run(1000);
    }

    pub(crate) fn read(&mut self, offset: u32) -> u32 {
        self.dut.set(s_axi_araddr, offset);
        self.dut.set(s_axi_arvalid, true);
        self.run(1);
        self.dut.set(s_axi_arvalid, false);
        assert!(self.dut.is(s_axi_rvalid));
        let word = self.dut.get(s_axi_rdata);
        self.run(1);
        word
    }

    /// Whether the core took the write.
    pub(crate) fn try_write(&mut self, offset: u32, word: u32) -> bool {
        self.dut.set(s_axi_awaddr, offset);
        self.dut.set(s_axi_wdata, word);
        [s_axi_awvalid, s_axi_wvalid].into_iter().for_each(|port| self.dut.set(port, true));
        self.run(2);
        [s_axi_awvalid, s_axi_wvalid].into_iter().for_each(|port| self.dut.set(port, false));
        assert!(self.dut.is(s_axi_bvalid));
        let is_okay = !self.dut.is(s_axi_bresp);
        self.run(1);
        is_okay
    }

    #[track_caller]
    pub(crate) fn write(&mut self, offset: u32, word: u32) {
        assert!(self.try_write(offset, word), "the write to {offset:#x} was refused");
    }
}
