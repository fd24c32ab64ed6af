//! The two files from which the tools make a bitstream.

use mt9v_hdl::VerilogError;

use crate::front_end::Plan;
use crate::pins::{PadRing, Wiring};

/// A camera on an ECP5 board, as Verilog and an LPF.
#[derive(Clone, Debug)]
pub struct Project {
    /// The outermost module, and the stem of every file's name.
    pub(super) name: &'static str,
    verilog: String,
    lpf: String,
    wiring: Wiring,
    pub(super) warning: Option<String>,
    /// The clocks that the tools must have timed, each with its name in the report.
    pub(super) clocks_hz: Vec<(&'static str, u32)>,
    /// The rate of a clock that a flip-flop may make, and that nextpnr therefore cannot work out.
    pub(super) divided_hz: Option<u32>,
}

impl Project {
    /// `lpf` is a template for [`Wiring::fill`] that may also hold `{link_mhz}` and `{bit_mhz}`.
    /// `clocks_hz` are the board's clocks other than the link's.
    pub(crate) fn new(
        name: &'static str,
        ring: PadRing,
        lpf: &str,
        wiring: Wiring,
        plan: &Plan,
        clocks_hz: &[(&'static str, u32)],
    ) -> Result<Self, VerilogError> {
        let link_mhz = format!("{:.3}", f64::from(plan.link_clock_hz) / 1e6);
        let bit_mhz = format!("{:.3}", plan.bit_rate().unwrap_or_default() / 1e6);
        Ok(Self {
            name,
            verilog: ring.verilog(name)?,
            lpf: wiring.fill(&lpf.replace("{link_mhz}", &link_mhz).replace("{bit_mhz}", &bit_mhz)),
            warning: plan.warning(),
            wiring,
            clocks_hz: [clocks_hz, &[("link", plan.link_clock_hz)]].concat(),
            // A self-test halves its model's clock where a word lasts two of them.
            divided_hz: plan.is_self_test.then(|| plan.link_clock_hz.div_ceil(2)),
        })
    }

    /// The name and text of each file.
    pub fn files(&self) -> [(String, &str); 2] {
        [("v", &self.verilog), ("lpf", &self.lpf)]
            .map(|(extension, text)| (format!("{}.{extension}", self.name), text.as_str()))
    }

    /// Where the sensor's pins go.
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }
}
