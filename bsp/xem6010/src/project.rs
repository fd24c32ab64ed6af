//! The files from which ISE makes a bitstream.

use mt9v_bsp::front_end::{Plan, Primitives};
use mt9v_bsp::pins::{PadRing, Wiring};
use mt9v_bsp::{BoardError, BoardOptions};
use mt9v_hdl::Design;
use mt9v_sensors::Setup;

use crate::opal_kelly::OpalKelly;
use crate::top::Xem6010;

pub(crate) const TOP: &str = "mt9v_xem6010_top";

pub(crate) const PINS: [&str; 2] =
    [include_str!("../constraints/connector.csv"), include_str!("../constraints/camera.csv")];
const UCF: &str = include_str!("../constraints/xem6010.ucf");
const PIXEL_CLOCK_UCF: &str = include_str!("../constraints/pixel_clock.ucf");
const SHIFT_CLOCK_UCF: &str = include_str!("../constraints/shift_clock.ucf");

/// The files that are the same for every camera.
const FIXED: [(&str, &str); 4] = [
    (Project::SCRIPT, include_str!("../ise/build.sh")),
    ("mt9v_xem6010.xst", include_str!("../ise/mt9v_xem6010.xst")),
    ("mig.xco", include_str!("../ise/mig.xco")),
    ("mig.prj", include_str!("../ise/mig.prj")),
];

const BLACK_BOX: &str = "(* blackbox *)";

/// A camera on an XEM6010, as an ISE project.
#[derive(Clone, Debug)]
pub struct Project {
    files: Vec<(&'static str, String)>,
    wiring: Wiring,
    plan: Plan,
}

impl Project {
    /// The shell script that runs ISE.
    pub const SCRIPT: &str = "build.sh";
    /// What the script makes.
    pub const BITSTREAM: &str = "mt9v_xem6010.bit";

    /// A camera for `setup`.
    pub fn new(setup: &Setup, options: &BoardOptions) -> Result<Self, BoardError> {
        let (top, wiring) = wired(setup, options, Primitives::Vendor)?;
        let plan = *top.plan();
        let design = Design::new(TOP, top);
        let cores = OpalKelly::new();
        let pads = cores.pads();
        let cores = Design::new("opal_kelly", cores);

        let mut ring = PadRing::new(&design, &wiring, true);
        ring.pin("led_n", "led_n");
        ["i2c_scl", "i2c_sda"].iter().for_each(|pad| ring.released(pad));
        ring.partner(&cores, &pads);
        // The package spells a port inside an interface `hi$sig_in`.
        let (opal_kelly, black_boxes) = split_black_boxes(&cores.verilog()?.replace('$', "_"));

        let mut files = vec![
            ("mt9v_xem6010.v", ring.verilog("mt9v_xem6010")?),
            ("mt9v_xem6010.ucf", wiring.fill(UCF) + &pixel_clock_constraints(&plan, &wiring)),
            ("opal_kelly.v", opal_kelly),
            ("black_boxes.v", black_boxes),
        ];
        files.extend(FIXED.map(|(name, text)| (name, text.to_owned())));
        Ok(Self { files, wiring, plan })
    }

    /// The name and text of each file.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(name, text)| (*name, text.as_str()))
    }

    /// Where the sensor's pins go.
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    /// The way in and the clocks that the front end chose.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }
}

/// The top level for a checked wiring.
pub(crate) fn wired(
    setup: &Setup,
    options: &BoardOptions,
    primitives: Primitives,
) -> Result<(Xem6010, Wiring), BoardError> {
    let plan = *Xem6010::new(setup, &options.front_end, primitives, None)?.plan();
    let (wiring, front_end) = options.wire(PINS, setup, &plan)?;
    let timing = options.timing.as_ref().zip(Some(&wiring));
    Ok((Xem6010::new(setup, &front_end, primitives, timing)?, wiring))
}

/// Nothing for a serial link that comes with no clock.
fn pixel_clock_constraints(plan: &Plan, wiring: &Wiring) -> String {
    if let Some(rate) = plan.bit_rate().filter(|_| plan.is_forwarded) {
        return SHIFT_CLOCK_UCF.replace("$PERIOD", &format!("{:.3}", 1e9 / rate));
    }
    let Some(clock) = ["pixclk", "rclk"].into_iter().find(|clock| wiring.ball(clock).is_some())
    else {
        return String::new();
    };
    let period_ns = 1e9 / f64::from(plan.link_clock_hz);
    PIXEL_CLOCK_UCF
        .replace("$CLOCK", clock)
        .replace("$PERIOD", &format!("{period_ns:.2}"))
        .replace("$SETUP", &format!("{:.2}", period_ns / 4.0))
        .replace("$VALID", &format!("{:.2}", period_ns / 2.0))
        .replace("$EDGE", if plan.invert_pixel_clock { "FALLING" } else { "RISING" })
}

/// The package puts an empty module for a proprietary core after each use of it. ISE must have the
/// real ones instead, and other tools one of each.
fn split_black_boxes(verilog: &str) -> (String, String) {
    let mut parts = verilog.split(BLACK_BOX);
    let mut rest = parts.next().unwrap_or_default().to_owned();
    let mut boxes = "// The ports of the proprietary cores, for tools other than ISE.\n".to_owned();
    for part in parts {
        let (module, after) = part.split_once("endmodule").unwrap_or((part, ""));
        if !boxes.contains(module) {
            boxes += &format!("\n{BLACK_BOX}{module}endmodule\n");
        }
        rest += after;
    }
    (rest, boxes)
}

#[cfg(test)]
mod tests {
    use rust_hdl::fpga::toolchains::ise::generate_ucf;
    use rust_hdl::prelude::*;
    use rust_hdl_bsp_ok_xem6010::xem6010::mcb_if::MCBInterface1GDDR2;
    use rust_hdl_bsp_ok_xem6010::xem6010::pins::{xem_6010_base_clock, xem_6010_leds};

    use super::*;

    #[test]
    fn the_board_s_own_pins_are_where_the_board_package_has_them() {
        #[derive(LogicBlock)]
        struct Others {
            led_n: Signal<Out, Bits<8>>,
            sys_clk: Signal<In, Clock>,
            mcb: MCBInterface1GDDR2,
        }
        impl Logic for Others {
            fn update(&mut self) {}
        }
        let others = Others {
            led_n: xem_6010_leds(),
            sys_clk: xem_6010_base_clock(),
            mcb: MCBInterface1GDDR2::xem_6010(),
        };
        let theirs =
            (generate_ucf(&OpalKelly::new()) + ";" + &generate_ucf(&others)).replace('$', "_");

        let places = theirs
            .split(';')
            .filter_map(|line| line.trim().strip_prefix("NET ")?.split_once(" LOC="));
        let places: Vec<_> =
            places.map(|(net, ball)| format!("NET \"{net}\" LOC = \"{ball}\"")).collect();
        // The package leaves out the clock generator's bus.
        let is_theirs = |line: &&str| !line.contains('{') && !line.contains("i2c_");
        let ours: Vec<_> =
            UCF.lines().filter(|line| line.contains(" LOC ")).filter(is_theirs).collect();
        assert_eq!(places.len(), ours.len());
        for place in places {
            assert!(ours.iter().any(|line| line.starts_with(&place)), "{place}");
        }
    }
}
