//! Xilinx 7-series, speed grade 1: MMCME2_ADV, ODDR, and IDDR on a clock whose phase is shifted.
//!
//! IDELAYE2 is shorter than a bit, and needs a calibrating clock of 200 MHz. The MMCM's fine phase
//! shift needs nothing, has steps of a known length, and goes round without end. Sampling earlier
//! is the same as delaying the wire.

use mt9v_hdl::{PlainBlock, with_defaults};
use rust_hdl::prelude::*;

use super::XILINX_CELLS;
use super::description::{Delay, Family, SerialInput, ShiftClockInput, Template};
use super::pll::{Dividers, PllLimits};
use super::primitive::Primitive;
use super::serdes::{Serdes, SerdesOptions, SerdesPorts};

/// Xilinx 7-series: Spartan-7, Artix-7, Kintex-7 and Zynq-7000.
pub static SERIES7: Family = Family {
    name: "xc7",
    title: "7-series",
    chunk: 4,
    pll_limits: PllLimits {
        reference_hz: 10e6..=800e6,
        detector_hz: 10e6..=450e6,
        // Just inside 600 to 1,200 MHz: Vivado works the VCO out from a period that it has rounded.
        vco_hz: 603e6..=1194e6,
        most_multiply: 64,
        most_divide: 128,
        allows: |dividers| dividers.multiply >= 2 && dividers.serdes <= Some(128 / 2),
    },
    pll,
    clock_output,
    clock_buffer: "BUFG buffer (.I(pad), .O(buffered));",
    serial_input: Some(SerialInput {
        samples_a_period: 2,
        fastest_sample_rate: 650e6,
        slowest_trained_rate: 0.0,
        delay,
        serdes: |options| Box::new(Series7Serdes::new(options)),
        names_both_sides: true,
        placement: "A differential pair. The FPGA terminates it in a bank of 2.5 V; in any other, \
                    fit 100 Ω and set DIFF_TERM to FALSE",
        shift_clock: ShiftClockInput {
            verilog: "IBUFDS receiver (.I(pad_p), .IB(pad_n), .O(clock));",
            divide: 1,
            rated_hz: 800e6,
            lock_microseconds: 100,
        },
    }),
    cells: &[XILINX_CELLS, include_str!("series7/cells.v")],
    constraints: &[Template {
        extension: "xdc",
        file_type: "xdc",
        tools: &["vivado"],
        text: include_str!("series7/pins.xdc"),
    }],
};

/// The phase's steps in a period of the VCO.
const STEPS: u32 = 56;

/// One, unless a bit would then have more taps than the trainer can count.
fn steps_a_tap(dividers: &Dividers) -> u32 {
    let steps_a_bit = STEPS * dividers.serdes.unwrap_or(1) / 2;
    steps_a_bit.div_ceil(224)
}

fn delay(dividers: &Dividers) -> Delay {
    let seconds = f64::from(steps_a_tap(dividers)) / f64::from(STEPS) / dividers.vco_hz();
    let tap = (seconds * 1e12).round() as u32;
    // The range allows for that rounding.
    Delay {
        taps: 255,
        tap_picoseconds: tap,
        tap_range_picoseconds: [tap - 1, tap],
        is_endless: true,
    }
}

/// The SERDES's two clocks shift together, and the main one stays.
fn pll(dividers: &Dividers) -> String {
    let Dividers { pre_divide, multiply, output, .. } = *dividers;
    let (serdes, word) = dividers.serdes.map_or((output, output), |serdes| (serdes, 2 * serdes));
    let period_ns = dividers.reference_period_ns();
    format!(
        r#"wire feedback, main_unbuffered, serdes_unbuffered, word_unbuffered;
wire [11:0] unused;
wire [15:0] unused_data;
MMCME2_ADV #(
    .CLKIN1_PERIOD({period_ns:.3}), .DIVCLK_DIVIDE({pre_divide}), .CLKFBOUT_MULT_F({multiply}.0), .CLKOUT0_DIVIDE_F({output}.0),
    .CLKOUT1_DIVIDE({serdes}), .CLKOUT1_USE_FINE_PS("TRUE"), .CLKOUT2_DIVIDE({word}), .CLKOUT2_USE_FINE_PS("TRUE")
) pll (
    .CLKIN1(reference), .RST(reset), .CLKFBOUT(feedback), .CLKFBIN(feedback), .LOCKED(locked),
    .CLKOUT0(main_unbuffered), .CLKOUT1(serdes_unbuffered), .CLKOUT2(word_unbuffered),
    .PSCLK(word_clock), .PSEN(phase_step), .PSINCDEC(1'b0), .PSDONE(phase_done),
    .CLKINSEL(1'b1), .CLKIN2(1'b0), .PWRDWN(1'b0), .DCLK(1'b0), .DEN(1'b0), .DWE(1'b0), .DADDR(7'd0), .DI(16'd0),
    .CLKOUT0B(unused[0]), .CLKOUT1B(unused[1]), .CLKOUT2B(unused[2]), .CLKOUT3(unused[3]), .CLKOUT3B(unused[4]),
    .CLKOUT4(unused[5]), .CLKOUT5(unused[6]), .CLKOUT6(unused[7]), .CLKFBOUTB(unused[8]),
    .CLKINSTOPPED(unused[9]), .CLKFBSTOPPED(unused[10]), .DRDY(unused[11]), .DO(unused_data)
);
BUFG main_buffer (.I(main_unbuffered), .O(main_clock));
BUFG serdes_buffer (.I(serdes_unbuffered), .O(serdes_clock));
BUFG word_buffer (.I(word_unbuffered), .O(word_clock));"#
    )
}

fn clock_output(inverted: bool) -> String {
    let (first, second) = (u8::from(!inverted), u8::from(inverted));
    format!(
        r#"ODDR #(.DDR_CLK_EDGE("SAME_EDGE")) forward (
    .C(clock), .CE(1'b1), .D1(1'b{first}), .D2(1'b{second}), .R(1'b0), .S(1'b0), .Q(pad)
);"#
    )
}

const INPUT: &str = r#"wire received, first, second;
IBUFDS receiver (.I(pad_p), .IB(pad_n), .O(received));
IDDR #(.DDR_CLK_EDGE("SAME_EDGE_PIPELINED")) sampler (
    .D(received), .C(serdes_clock), .CE(1'b1), .R(1'b0), .S(1'b0), .Q1(first), .Q2(second)
);
// One MMCM makes both clocks, in phase, so this is an ordinary timed path.
reg [3:0] recent, word;
always @(posedge serdes_clock) recent <= {second, first, recent[3:2]};
always @(posedge word_clock) word <= recent;
assign samples = word;
assign model_tap = 8'd0;"#;

/// Model of [`INPUT`], and of where the MMCM's phase has got to within a bit.
#[derive(PlainBlock)]
struct Input {
    pad_p: Signal<In, Bit>,
    pad_n: Signal<In, Bit>,
    serdes_clock: Signal<In, Clock>,
    word_clock: Signal<In, Clock>,
    samples: Signal<Out, Bits<4>>,
    model_samples: Signal<In, Bits<4>>,
    /// The phase has moved by a whole tap.
    model_advance: Signal<In, Bit>,
    model_tap: Signal<Out, Bits<8>>,
    last_tap: Constant<Bits<8>>,
    tap: DFF<Bits<8>>,
    word: DFF<Bits<4>>,
}

impl Logic for Input {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, word_clock, tap, word);
        self.word.d.next = self.model_samples.val();
        if self.model_advance.val() {
            self.tap.d.next = self.tap.q.val() + 1;
            if self.tap.q.val() == self.last_tap.val() {
                self.tap.d.next = 0.into();
            }
        }
        self.samples.next = self.word.q.val();
        self.model_tap.next = self.tap.q.val();
    }
}

impl Input {
    fn primitive(options: SerdesOptions) -> Primitive<Self> {
        let model =
            with_defaults!(Input { last_tap: Constant::new((options.turn_taps - 1).to_bits()) });
        Primitive::new(options.primitives, model, INPUT)
    }
}

/// Turns each tap into steps of the MMCM's phase. A phase has no first tap, so a rewind only
/// gives up the steps that are left.
#[derive(PlainBlock)]
struct Series7Serdes {
    ports: SerdesPorts,
    cells: Primitive<Input>,
    steps_a_tap: Constant<Bits<4>>,
    link_clock: Signal<Local, Clock>,
    steps_left: DFF<Bits<4>>,
    step: DFF<Bit>,
}

impl Series7Serdes {
    fn new(options: SerdesOptions) -> Self {
        with_defaults!(Series7Serdes {
            cells: Input::primitive(options),
            steps_a_tap: Constant::new(steps_a_tap(&options.dividers).to_bits()),
        })
    }
}

impl Serdes for Series7Serdes {
    fn ports(&self) -> &SerdesPorts {
        &self.ports
    }

    fn ports_mut(&mut self) -> &mut SerdesPorts {
        &mut self.ports
    }
}

impl Logic for Series7Serdes {
    #[hdl_gen]
    fn update(&mut self) {
        self.link_clock.next = self.ports.word_clock.val();
        dff_setup!(self, link_clock, steps_left, step);
        self.step.d.next = false;
        if self.ports.delay_rewind.val() {
            self.steps_left.d.next = 0.into();
        } else if self.ports.delay_step.val() {
            self.steps_left.d.next = self.steps_a_tap.val();
            self.step.d.next = true;
        } else if self.ports.phase_done.val() & self.steps_left.q.val().any() {
            self.steps_left.d.next = self.steps_left.q.val() - 1;
            self.step.d.next = self.steps_left.q.val() != 1;
        }

        self.cells.pad_p.next = self.ports.serial_p.val();
        self.cells.pad_n.next = self.ports.serial_n.val();
        self.cells.serdes_clock.next = self.ports.serdes_clock.val();
        self.cells.word_clock.next = self.link_clock.val();
        self.cells.model_samples.next = self.ports.model_samples.val().get_bits::<4>(0);
        self.cells.model_advance.next =
            self.ports.phase_done.val() & (self.steps_left.q.val() == 1);
        self.ports.model_tap.next = self.cells.model_tap.val();
        self.ports.link_clock.next = self.link_clock.val();
        self.ports.samples.next = bit_cast::<8, 4>(self.cells.samples.val());
        self.ports.delay_busy.next = self.steps_left.q.val().any();
        self.ports.phase_step.next = self.step.q.val();
    }
}
