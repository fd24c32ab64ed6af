//! Gowin GW1N and GW2A: rPLL, ODDR, and IODELAY into IDES8.

use super::delay_line::{DELAY_LINE, DelayLineSerdes};
use super::description::{Family, SerialInput, ShiftClockInput, Template};
use super::pll::{Dividers, PllLimits};

/// The Gowin parts whose rPLL reaches 1,000 MHz: GW1N-4, GW1N-9 and GW2A, with their GW1NR and
/// GW2AR forms.
pub static GOWIN: Family = Family {
    name: "gowin",
    title: "Gowin",
    chunk: 8,
    // The loop closes at CLKOUT, so that is the VCO to us.
    pll_limits: PllLimits {
        reference_hz: 3e6..=400e6,
        detector_hz: 3e6..=400e6,
        vco_hz: SLOWEST_VCO_HZ / 32.0..=SLOWEST_VCO_HZ,
        most_multiply: 64,
        most_divide: 128,
        // One clock is CLKOUT itself, and the other its even part, CLKOUTD. Stereo needs a ninth.
        allows: |dividers| match (dividers.serdes, dividers.output) {
            _ if dividers.pre_divide > 64 => false,
            (Some(1), 9) | (None | Some(1), 1) => true,
            (None | Some(1), other) | (Some(other), 1) => other % 2 == 0,
            _ => false,
        },
    },
    pll,
    clock_output,
    clock_buffer: "assign buffered = pad;",
    serial_input: Some(SerialInput {
        samples_a_period: 2,
        fastest_sample_rate: 500e6,
        slowest_trained_rate: 0.0,
        // A tap is 30 ps on a GW1N and 18 ps on a GW2A, so the nominal 25 suits both.
        delay: |_| DELAY_LINE,
        serdes: |options| Box::new(DelayLineSerdes::<8>::new(options, INPUT)),
        names_both_sides: true,
        placement: "A true LVDS pair, with a 100 Ω resistor across it",
        shift_clock: ShiftClockInput {
            verilog: SHIFT_CLOCK,
            divide: 4,
            rated_hz: 500e6,
            lock_microseconds: 2000,
        },
    }),
    cells: &[include_str!("gowin/cells.v")],
    constraints: &[
        Template {
            extension: "cst",
            file_type: "CST",
            tools: &[],
            text: include_str!("gowin/pins.cst"),
        },
        Template {
            extension: "sdc",
            file_type: "SDC",
            tools: &["gowin"],
            text: include_str!("gowin/timing.sdc"),
        },
        Template {
            extension: "nextpnr.sdc",
            file_type: "SDC",
            tools: &[],
            text: include_str!("gowin/nextpnr.sdc"),
        },
    ],
};

/// The real VCO runs in the octave above this, which all the parts have.
const SLOWEST_VCO_HZ: f64 = 500e6;

const A_NINTH: &str = "// A third of CLKOUTD3, high for one and a half of its periods.
reg [1:0] ring = 2'b00;
reg later = 1'b0;
always @(posedge third) ring <= {ring[0], ring == 2'b00};
always @(negedge third) later <= ring[1];
assign {serdes_clock, main_clock} = {whole, ring[1] || later};";

fn pll(dividers: &Dividers) -> String {
    let reference_mhz = f64::from(dividers.reference_hz) / 1e6;
    let (pre_divide, multiply) = (dividers.pre_divide - 1, dividers.multiply - 1);
    let vco_divide =
        ((SLOWEST_VCO_HZ / dividers.vco_hz()).ceil() as u32).next_power_of_two().max(2);
    let (even, outputs) = match (dividers.serdes.unwrap_or(1), dividers.output) {
        (1, 1) => (2, "assign {serdes_clock, main_clock} = {whole, whole};"),
        (1, 9) => (2, A_NINTH),
        (1, even) => (even, "assign {serdes_clock, main_clock} = {whole, divided};"),
        (even, _) => (even, "assign {serdes_clock, main_clock} = {divided, whole};"),
    };
    format!(
        r#"// The die, as Gowin's tools name it.
parameter GOWIN_DEVICE = "GW1N-9C";
wire whole, divided, third, shifted;
rPLL #(
    .DEVICE(GOWIN_DEVICE), .FCLKIN("{reference_mhz}"), .IDIV_SEL({pre_divide}), .FBDIV_SEL({multiply}),
    .ODIV_SEL({vco_divide}), .DYN_SDIV_SEL({even})
) pll (
    .CLKIN(reference), .RESET(reset), .CLKOUT(whole), .CLKOUTD(divided), .CLKOUTD3(third), .LOCK(locked),
    .RESET_P(1'b0), .CLKFB(1'b0), .IDSEL(6'd0), .FBDSEL(6'd0), .ODSEL(6'd0),
    .PSDA(4'd0), .DUTYDA(4'd0), .FDLY(4'd0), .CLKOUTP(shifted)
);
{outputs}
wire unused_clocks = &{{1'b0, divided, third, shifted}};
assign word_clock = 1'b0;
assign phase_done = 1'b0;"#
    )
}

fn clock_output(inverted: bool) -> String {
    let (first, second) = (u8::from(!inverted), u8::from(inverted));
    format!(
        "wire unused_enable;
ODDR forward (.CLK(clock), .D0(1'b{first}), .D1(1'b{second}), .TX(1'b0), .Q0(pad), .Q1(unused_enable));"
    )
}

const INPUT: &str = r#"wire edge_clock, received, delayed, unused_flag;
DHCEN gate (.CLKIN(serdes_clock), .CE(stop), .CLKOUT(edge_clock));
CLKDIV #(.DIV_MODE("4")) divider (.HCLKIN(edge_clock), .RESETN(!reset), .CALIB(1'b0), .CLKOUT(word_clock));
TLVDS_IBUF receiver (.I(pad_p), .IB(pad_n), .O(received));
IODELAY #(.C_STATIC_DLY(0)) delay (
    .DI(received), .SDTAP(load_n), .VALUE(advance), .SETN(1'b0), .DO(delayed), .DF(unused_flag)
);
IDES8 gearing (
    .D(delayed), .FCLK(edge_clock), .PCLK(word_clock), .RESET(reset), .CALIB(1'b0),
    .Q0(samples[0]), .Q1(samples[1]), .Q2(samples[2]), .Q3(samples[3]),
    .Q4(samples[4]), .Q5(samples[5]), .Q6(samples[6]), .Q7(samples[7])
);
assign model_tap = 7'd0;"#;

/// In stereo the clock is too fast for the PLL's input.
const SHIFT_CLOCK: &str = r#"wire received;
TLVDS_IBUF receiver (.I(pad_p), .IB(pad_n), .O(received));
CLKDIV #(.DIV_MODE("4")) divider (.HCLKIN(received), .RESETN(1'b1), .CALIB(1'b0), .CLKOUT(clock));"#;
