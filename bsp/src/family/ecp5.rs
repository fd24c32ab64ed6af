//! Lattice ECP5, speed grade 6: EHXPLLL, ODDRX1F, and DELAYF into IDDRX2F.

use super::delay_line::{DELAY_LINE, DelayLineSerdes};
use super::description::{Family, SerialInput, ShiftClockInput, Template};
use super::pll::{Dividers, PllLimits};

/// Lattice ECP5. A serial pair must be on the left or right side of the die.
pub static ECP5: Family = Family {
    name: "ecp5",
    title: "ECP5",
    chunk: 4,
    pll_limits: PllLimits {
        reference_hz: 10e6..=400e6,
        detector_hz: 10e6..=400e6,
        vco_hz: 400e6..=800e6,
        most_multiply: 128,
        most_divide: 128,
        allows: |_| true,
    },
    pll,
    clock_output,
    // nextpnr finds the clock and gives it a global buffer.
    clock_buffer: "assign buffered = pad;",
    serial_input: Some(SerialInput {
        samples_a_period: 2,
        fastest_sample_rate: 624e6,
        slowest_trained_rate: 0.0,
        delay: |_| DELAY_LINE,
        serdes: |options| Box::new(DelayLineSerdes::<4>::new(options, INPUT)),
        names_both_sides: false,
        placement: "The P side of a pair on the left or right of the die, which the FPGA terminates",
        shift_clock: ShiftClockInput {
            verilog: "assign clock = pad_p;",
            divide: 1,
            rated_hz: 400e6,
            lock_microseconds: 15_000,
        },
    }),
    cells: &[include_str!("ecp5/cells.v")],
    constraints: &[Template {
        extension: "lpf",
        file_type: "LPF",
        tools: &["diamond"],
        text: include_str!("ecp5/pins.lpf"),
    }],
};

/// Only CLKOP and CLKOS reach the edge clocks. CLKOS3 closes the loop, so that the other dividers
/// are free.
fn pll(dividers: &Dividers) -> String {
    let Dividers { pre_divide, multiply, output, .. } = *dividers;
    let serdes = dividers.serdes.unwrap_or(output);
    let reference_mhz = f64::from(dividers.reference_hz) / 1e6;
    let [serdes_phase, output_phase, feedback_phase] =
        [serdes, output, multiply].map(|divide| divide - 1);
    format!(
        r#"wire feedback;
wire [3:0] unused;
(* FREQUENCY_PIN_CLKI = "{reference_mhz}", ICP_CURRENT = "6", LPF_RESISTOR = "16",
   MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
EHXPLLL #(
    .CLKI_DIV({pre_divide}), .CLKFB_DIV(1), .FEEDBK_PATH("INT_OS3"), .PLLRST_ENA("ENABLED"),
    .CLKOP_ENABLE("ENABLED"), .CLKOP_DIV({serdes}), .CLKOP_CPHASE({serdes_phase}),
    .CLKOS_ENABLE("ENABLED"), .CLKOS_DIV({output}), .CLKOS_CPHASE({output_phase}),
    .CLKOS3_ENABLE("ENABLED"), .CLKOS3_DIV({multiply}), .CLKOS3_CPHASE({feedback_phase})
) pll (
    .CLKI(reference), .RST(reset), .CLKINTFB(feedback), .CLKFB(feedback),
    .CLKOP(serdes_clock), .CLKOS(main_clock), .LOCK(locked),
    .STDBY(1'b0), .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0), .ENCLKOS(1'b0), .ENCLKOS2(1'b0), .ENCLKOS3(1'b0),
    .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1), .PHASESTEP(1'b1), .PHASELOADREG(1'b1),
    .CLKOS2(unused[0]), .CLKOS3(unused[1]), .INTLOCK(unused[2]), .REFCLK(unused[3])
);
assign word_clock = 1'b0;
assign phase_done = 1'b0;"#
    )
}

fn clock_output(inverted: bool) -> String {
    let (first, second) = (u8::from(!inverted), u8::from(inverted));
    format!(
        "ODDRX1F forward (.SCLK(clock), .RST(1'b0), .D0(1'b{first}), .D1(1'b{second}), .Q(pad));"
    )
}

/// The pad's I/O type makes it differential, so only its P side is named.
const INPUT: &str = r#"wire edge_clock, delayed, unused_flag;
ECLKSYNCB gate (.ECLKI(serdes_clock), .STOP(stop), .ECLKO(edge_clock));
CLKDIVF #(.DIV("2.0")) divider (.CLKI(edge_clock), .RST(reset), .ALIGNWD(1'b0), .CDIVX(word_clock));
DELAYF #(.DEL_MODE("USER_DEFINED"), .DEL_VALUE(0)) delay (
    .A(pad_p), .LOADN(load_n), .MOVE(advance), .DIRECTION(1'b0), .Z(delayed), .CFLAG(unused_flag)
);
IDDRX2F gearing (
    .D(delayed), .ECLK(edge_clock), .SCLK(word_clock), .RST(reset), .ALIGNWD(1'b0),
    .Q0(samples[0]), .Q1(samples[1]), .Q2(samples[2]), .Q3(samples[3])
);
assign model_tap = 7'd0;"#;
