//! A Colorlight's pins around its top level.

use mt9v_hdl::Design;
use mt9v_sensors::Setup;

use super::board::Module;
use super::network::Network;
use super::top::{CLOCK_HZ, Colorlight, PHY_HZ};
use crate::boards::{BoardError, BoardOptions, ecp5};
use crate::front_end::{Plan, Primitives};
use crate::pins::{PadRing, Wiring};

pub(super) const PINS: [&str; 2] =
    [include_str!("constraints/connector.csv"), include_str!("constraints/camera.csv")];
const LPF: &str = include_str!("constraints/colorlight.lpf");

/// The top level for a checked wiring. A pair that the pin file crosses is swapped back.
pub(super) fn wired(
    setup: &Setup,
    options: &BoardOptions,
    network: &Network,
    primitives: Primitives,
) -> Result<(Design, Plan, Wiring), BoardError> {
    let plan = *Colorlight::new(setup, &options.front_end, network, primitives, None)?.plan();
    let (wiring, front_end) = options.wire(PINS, setup, &plan)?;
    let timing = options.timing.as_ref().zip(Some(&wiring));
    let top = Colorlight::new(setup, &front_end, network, primitives, timing)?;
    let plan = *top.plan();
    Ok((Design::new("mt9v_colorlight_top", top), plan, wiring))
}

pub(super) fn project(
    module: &Module,
    setup: &Setup,
    options: &BoardOptions,
    network: &Network,
) -> Result<ecp5::Project, BoardError> {
    let (design, plan, wiring) = wired(setup, options, network, Primitives::Vendor)?;
    let mut ring = PadRing::new(&design, &wiring, false);
    ring.pin("clk_25mhz", "oscillator");
    ring.pin("led_n", "led_n");
    ring.constant("phy_reset_n", 1, 1);
    for pin in ["rx_clk", "rx_ctl", "rxd", "tx_clk", "tx_ctl", "txd"] {
        ring.pin(&format!("eth0_{pin}"), &format!("eth_{pin}"));
    }
    let lpf = LPF.replace("{led}", module.led);
    let clocks_hz = [("system", CLOCK_HZ), ("ethernet", PHY_HZ)];
    Ok(ecp5::Project::new(module.stem, ring, &lpf, wiring, &plan, &clocks_hz)?)
}
