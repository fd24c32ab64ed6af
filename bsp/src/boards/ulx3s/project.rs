//! The ULX3S's pins around its top level.

use std::ops::Deref;

use mt9v_hdl::Design;
use mt9v_sensors::Setup;

use super::serial_port::check_baud;
use super::top::{CLOCK_HZ, Ulx3s};
use crate::boards::{BoardError, BoardOptions, ecp5};
use crate::front_end::Primitives;
use crate::pins::{PadRing, Wiring};

pub(super) const PINS: [&str; 2] =
    [include_str!("constraints/connector.csv"), include_str!("constraints/camera.csv")];
const LPF: &str = include_str!("constraints/ulx3s.lpf");

pub(super) const TOP: &str = "mt9v_ulx3s_top";

/// Each of the board's pins that is simply a port of the top level.
const PLAIN_PINS: [(&str, &str); 11] = [
    ("clk_25mhz", "oscillator"),
    ("button", "button"),
    ("ftdi_txd", "ftdi_txd"),
    ("ftdi_rxd", "ftdi_rxd"),
    ("led", "led"),
    ("sdram_clk", "sdram_clock"),
    ("sdram_rasn", "sdram_ras_n"),
    ("sdram_casn", "sdram_cas_n"),
    ("sdram_wen", "sdram_we_n"),
    ("sdram_ba", "sdram_bank"),
    ("sdram_a", "sdram_address"),
];

/// A camera on a ULX3S, as Verilog and an LPF.
#[derive(Clone, Debug)]
pub struct Project(pub(super) ecp5::Project);

impl Project {
    /// The outermost module, and the stem of every file's name.
    pub const NAME: &str = "mt9v_ulx3s";

    /// A camera for `setup`, whose host talks at `baud`.
    pub fn new(setup: &Setup, options: &BoardOptions, baud: u32) -> Result<Self, BoardError> {
        check_baud(baud)?;
        let (top, wiring) = Ulx3s::wired(setup, options, baud, Primitives::Vendor)?;
        let plan = *top.plan();
        let design = Design::new(TOP, top);

        let mut ring = PadRing::new(&design, &wiring, false);
        PLAIN_PINS.iter().for_each(|(pad, port)| ring.pin(pad, port));
        ring.tristate("sdram_d", "sdram_dq_in", Some("sdram_dq_out"), "sdram_dq_drive");
        ring.constant("sdram_cke", 1, 1);
        ring.constant("sdram_csn", 1, 0);
        ring.constant("sdram_dqm", 2, 0);
        ["esp32_l2", "esp32_f1"].iter().for_each(|pad| ring.unread(pad));

        let clocks_hz = [("system", CLOCK_HZ)];
        Ok(Self(ecp5::Project::new(Self::NAME, ring, LPF, wiring, &plan, &clocks_hz)?))
    }

    /// The name and text of each file.
    pub fn files(&self) -> [(String, &str); 2] {
        self.0.files()
    }

    /// Where the sensor's pins go.
    pub fn wiring(&self) -> &Wiring {
        self.0.wiring()
    }
}

impl Deref for Project {
    type Target = ecp5::Project;

    fn deref(&self) -> &ecp5::Project {
        &self.0
    }
}

impl Ulx3s {
    /// The top level for a checked wiring. A pair that the pin file crosses is swapped back.
    pub fn wired(
        setup: &Setup,
        options: &BoardOptions,
        baud: u32,
        primitives: Primitives,
    ) -> Result<(Self, Wiring), BoardError> {
        let plan = *Self::new(setup, &options.front_end, baud, primitives)?.plan();
        let (wiring, front_end) = options.wire(PINS, setup, &plan)?;
        let timing = options.timing.as_ref().zip(Some(&wiring));
        Ok((Self::timed(setup, &front_end, baud, primitives, timing)?, wiring))
    }
}
