//! Lattice iCE40: SB_PLL40 and SB_IO. It has no delay line and no SERDES.

use super::description::{Family, Template};
use super::pll::{Dividers, PllLimits};

/// Lattice iCE40 LP, HX and UltraPlus.
pub static ICE40: Family = Family {
    name: "ice40",
    title: "iCE40",
    chunk: 4,
    pll_limits: PllLimits {
        reference_hz: 10e6..=133e6,
        detector_hz: 10e6..=133e6,
        vco_hz: 533e6..=1066e6,
        most_multiply: 128,
        most_divide: 64,
        allows: |dividers| {
            dividers.output.is_power_of_two() && (16e6..=275e6).contains(&dividers.output_hz())
        },
    },
    pll,
    clock_output,
    clock_buffer: "assign buffered = pad;",
    serial_input: None,
    cells: &[include_str!("ice40/cells.v")],
    constraints: &[
        Template {
            extension: "pcf",
            file_type: "PCF",
            tools: &[],
            text: include_str!("ice40/pins.pcf"),
        },
        Template {
            extension: "sdc",
            file_type: "SDC",
            tools: &[],
            text: include_str!("ice40/timing.sdc"),
        },
    ],
};

/// The detector's rates at which the loop filter's next setting begins.
const FILTER_STEPS_HZ: [u32; 5] = [17_000_000, 26_000_000, 44_000_000, 66_000_000, 101_000_000];

fn pll(dividers: &Dividers) -> String {
    let detector_hz = dividers.reference_hz / dividers.pre_divide;
    let filter = 1 + FILTER_STEPS_HZ.iter().filter(|&&step| detector_hz >= step).count();
    let (pre_divide, multiply) = (dividers.pre_divide - 1, dividers.multiply - 1);
    let shift = dividers.output.ilog2();
    let [on_pad, on_fabric] = [("PAD", "PACKAGEPIN"), ("CORE", "REFERENCECLK")].map(|(kind, input)| {
        format!(
            r#"    SB_PLL40_{kind} #(
        .FEEDBACK_PATH("SIMPLE"), .DIVR(4'd{pre_divide}), .DIVF(7'd{multiply}), .DIVQ(3'd{shift}), .FILTER_RANGE(3'd{filter})
    ) pll (
        .{input}(reference), .RESETB(!reset), .PLLOUTGLOBAL(main_clock), .LOCK(locked),
        .BYPASS(1'b0), .EXTFEEDBACK(1'b0), .DYNAMICDELAY(8'd0), .LATCHINPUTVALUE(1'b0),
        .SDI(1'b0), .SCLK(1'b0), .PLLOUTCORE(unused[0]), .SDO(unused[1])
    );"#
        )
    });
    format!(
        "// 1 if the reference comes in on the PLL's own pin. Nothing else can then use that clock.
parameter REFERENCE_ON_PLL_PIN = 0;
wire [1:0] unused;
generate if (REFERENCE_ON_PLL_PIN != 0) begin : on_pin
{on_pad}
end else begin : on_fabric
{on_fabric}
end endgenerate
assign serdes_clock = 1'b0;
assign word_clock = 1'b0;
assign phase_done = 1'b0;"
    )
}

/// The pin's type is a DDR output, with a plain input.
fn clock_output(inverted: bool) -> String {
    let (first, second) = (u8::from(!inverted), u8::from(inverted));
    format!(
        "wire [1:0] unused;
SB_IO #(.PIN_TYPE(6'b010001)) forward (
    .PACKAGE_PIN(pad), .OUTPUT_CLK(clock), .D_OUT_0(1'b{first}), .D_OUT_1(1'b{second}), .CLOCK_ENABLE(1'b1),
    .OUTPUT_ENABLE(1'b1), .INPUT_CLK(1'b0), .LATCH_INPUT_VALUE(1'b0), .D_IN_0(unused[0]), .D_IN_1(unused[1])
);"
    )
}
