//! Xilinx Spartan-6, speed grade 2: PLL_BASE, ODDR2, and IODELAY2 into two chained ISERDES2.

use mt9v_hdl::{PlainBlock, with_defaults};
use rust_hdl::prelude::*;

use super::XILINX_CELLS;
use super::description::{Delay, Family, SerialInput, ShiftClockInput, Template};
use super::pll::{Dividers, PllLimits};
use super::primitive::Primitive;
use super::serdes::{Serdes, SerdesOptions, SerdesPorts};

/// Xilinx Spartan-6.
pub static SPARTAN6: Family = Family {
    name: "xc6s",
    title: "Spartan-6",
    chunk: 8,
    pll_limits: PllLimits {
        reference_hz: 19e6..=450e6,
        detector_hz: 19e6..=400e6,
        vco_hz: 400e6..=1000e6,
        most_multiply: 64,
        most_divide: 128,
        allows: |dividers| dividers.serdes <= Some(128 / 8),
    },
    pll,
    clock_output,
    clock_buffer: "BUFG buffer (.I(pad), .O(buffered));",
    serial_input: Some(SerialInput {
        samples_a_period: 1,
        fastest_sample_rate: 950e6,
        slowest_trained_rate: 188e6,
        // A tap is from 20.8 to 53 ps, with the part, its voltage and its temperature.
        delay: |_| Delay {
            taps: 255,
            tap_picoseconds: 40,
            tap_range_picoseconds: [20, 53],
            is_endless: false,
        },
        serdes: |options| Box::new(Spartan6Serdes::new(options)),
        names_both_sides: true,
        placement: "A differential pair, which the FPGA terminates",
        shift_clock: ShiftClockInput {
            verilog: SHIFT_CLOCK,
            divide: 4,
            rated_hz: 500e6,
            lock_microseconds: 100,
        },
    }),
    cells: &[XILINX_CELLS, include_str!("spartan6/cells.v")],
    constraints: &[Template {
        extension: "ucf",
        file_type: "UCF",
        tools: &["ise"],
        text: include_str!("spartan6/pins.ucf"),
    }],
};

/// In stereo the clock is too fast for the PLL's input.
const SHIFT_CLOCK: &str = r#"wire received;
wire [1:0] unused;
IBUFDS #(.DIFF_TERM("TRUE")) receiver (.I(pad_p), .IB(pad_n), .O(received));
BUFIO2 #(.DIVIDE(4), .DIVIDE_BYPASS("FALSE")) divider (
    .I(received), .DIVCLK(clock), .IOCLK(unused[0]), .SERDESSTROBE(unused[1])
);"#;

fn clock_output(inverted: bool) -> String {
    let (first, second) = (u8::from(!inverted), u8::from(inverted));
    format!(
        r#"ODDR2 #(.DDR_ALIGNMENT("NONE"), .INIT(1'b0), .SRTYPE("SYNC")) forward (
    .C0(clock), .C1(~clock), .CE(1'b1), .D0(1'b{first}), .D1(1'b{second}), .R(1'b0), .S(1'b0), .Q(pad)
);"#
    )
}

/// Only CLKOUT0 and CLKOUT1 reach a BUFPLL.
fn pll(dividers: &Dividers) -> String {
    let Dividers { pre_divide, multiply, output, .. } = *dividers;
    let (serdes, word) =
        dividers.serdes.map_or((output, output), |serdes| (serdes, serdes * SPARTAN6.chunk));
    let period_ns = dividers.reference_period_ns();
    format!(
        r#"wire feedback, word_unbuffered, main_unbuffered;
wire [2:0] unused;
PLL_BASE #(
    .BANDWIDTH("OPTIMIZED"), .CLK_FEEDBACK("CLKFBOUT"), .COMPENSATION("INTERNAL"),
    .CLKIN_PERIOD({period_ns:.3}), .DIVCLK_DIVIDE({pre_divide}), .CLKFBOUT_MULT({multiply}),
    .CLKOUT0_DIVIDE({serdes}), .CLKOUT2_DIVIDE({word}), .CLKOUT3_DIVIDE({output})
) pll (
    .CLKIN(reference), .RST(reset), .CLKFBIN(feedback), .CLKFBOUT(feedback), .LOCKED(locked),
    .CLKOUT0(serdes_clock), .CLKOUT1(unused[0]), .CLKOUT2(word_unbuffered), .CLKOUT3(main_unbuffered),
    .CLKOUT4(unused[1]), .CLKOUT5(unused[2])
);
BUFG word_buffer (.I(word_unbuffered), .O(word_clock));
BUFG main_buffer (.I(main_unbuffered), .O(main_clock));
assign phase_done = 1'b0;"#
    )
}

const PAD: &str = r#"wire received, delayed, io_clock, strobe, cascade, unused_lock;
IBUFDS #(.DIFF_TERM("TRUE")) receiver (.I(pad_p), .IB(pad_n), .O(received));
BUFPLL #(.DIVIDE(8)) io_buffer (
    .PLLIN(serdes_clock), .GCLK(word_clock), .LOCKED(pll_locked),
    .IOCLK(io_clock), .SERDESSTROBE(strobe), .LOCK(unused_lock)
);
assign model_tap = 8'd0;"#;

/// Calibration measures one bit in taps, and the count then wraps round there.
const DELAY: &str = r#"wire [2:0] unused_delay;
IODELAY2 #(
    .DATA_RATE("SDR"), .DELAY_SRC("IDATAIN"), .IDELAY_MODE("NORMAL"), .SERDES_MODE("NONE"),
    .IDELAY_TYPE("VARIABLE_FROM_ZERO"), .COUNTER_WRAPAROUND("WRAPAROUND")
) delay (
    .IDATAIN(received), .ODATAIN(1'b0), .T(1'b1), .IOCLK0(io_clock), .IOCLK1(1'b0), .CLK(word_clock),
    .CAL(calibrate), .RST(clear), .CE(advance), .INC(1'b1), .BUSY(busy),
    .DATAOUT(delayed), .DATAOUT2(unused_delay[0]), .DOUT(unused_delay[1]), .TOUT(unused_delay[2])
);"#;

/// Oversampling needs no delay, and is better off without IODELAY2's errata.
const NO_DELAY: &str = "assign delayed = received;\nassign busy = 1'b0;";

/// The master's Q4 is the newest sample, and the slave's Q1 the oldest.
const GEARING: &str = r#"wire [12:0] unused;
ISERDES2 #(
    .DATA_RATE("SDR"), .DATA_WIDTH(8), .INTERFACE_TYPE("RETIMED"), .SERDES_MODE("MASTER"),
    .BITSLIP_ENABLE("FALSE")
) master (
    .D(delayed), .SHIFTIN(1'b0), .SHIFTOUT(cascade), .BITSLIP(1'b0), .RST(1'b0), .CE0(1'b1),
    .CLK0(io_clock), .CLK1(1'b0), .IOCE(strobe), .CLKDIV(word_clock),
    .Q1(samples[4]), .Q2(samples[5]), .Q3(samples[6]), .Q4(samples[7]),
    .CFB0(unused[0]), .CFB1(unused[1]), .DFB(unused[2]), .FABRICOUT(unused[3]), .INCDEC(unused[4]),
    .VALID(unused[5])
);
ISERDES2 #(
    .DATA_RATE("SDR"), .DATA_WIDTH(8), .INTERFACE_TYPE("RETIMED"), .SERDES_MODE("SLAVE"),
    .BITSLIP_ENABLE("FALSE")
) slave (
    .D(1'b0), .SHIFTIN(cascade), .SHIFTOUT(unused[6]), .BITSLIP(1'b0), .RST(1'b0), .CE0(1'b1),
    .CLK0(io_clock), .CLK1(1'b0), .IOCE(strobe), .CLKDIV(word_clock),
    .Q1(samples[0]), .Q2(samples[1]), .Q3(samples[2]), .Q4(samples[3]),
    .CFB0(unused[7]), .CFB1(unused[8]), .DFB(unused[9]), .FABRICOUT(unused[10]), .INCDEC(unused[11]),
    .VALID(unused[12])
);"#;

/// Model of the input primitives. The delay moves only after a calibration and a reset. It is busy
/// after a request until the wire has had edges for seven clocks, and is deaf meanwhile.
#[derive(PlainBlock)]
struct Input {
    pad_p: Signal<In, Bit>,
    pad_n: Signal<In, Bit>,
    serdes_clock: Signal<In, Clock>,
    word_clock: Signal<In, Clock>,
    pll_locked: Signal<In, Bit>,
    calibrate: Signal<In, Bit>,
    clear: Signal<In, Bit>,
    advance: Signal<In, Bit>,
    busy: Signal<Out, Bit>,
    samples: Signal<Out, Bits<8>>,
    model_samples: Signal<In, Bits<8>>,
    model_tap: Signal<Out, Bits<8>>,
    last_tap: Constant<Bits<8>>,
    calibrated: DFF<Bit>,
    usable: DFF<Bit>,
    working: DFF<Bits<3>>,
    tap: DFF<Bits<8>>,
    word: DFF<Bits<8>>,
}

impl Logic for Input {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, word_clock, calibrated, usable, working, tap, word);
        self.word.d.next = self.model_samples.val();
        if self.working.q.val().any() {
            if self.word.q.val().any() & !self.word.q.val().all() {
                self.working.d.next = self.working.q.val() - 1;
            }
        } else if self.calibrate.val() {
            self.calibrated.d.next = true;
            self.working.d.next = 7.into();
        } else if self.clear.val() {
            self.usable.d.next = self.calibrated.q.val();
            self.tap.d.next = 0.into();
        } else if self.advance.val() & self.usable.q.val() {
            self.working.d.next = 7.into();
            self.tap.d.next = self.tap.q.val() + 1;
            if self.tap.q.val() == self.last_tap.val() {
                self.tap.d.next = 0.into();
            }
        }
        self.busy.next = self.working.q.val().any();
        self.samples.next = self.word.q.val();
        self.model_tap.next = self.tap.q.val();
    }
}

impl Input {
    fn primitive(options: SerdesOptions) -> Primitive<Self> {
        let model =
            with_defaults!(Input { last_tap: Constant::new((options.turn_taps - 1).to_bits()) });
        let delay = if options.is_trained { DELAY } else { NO_DELAY };
        Primitive::new(options.primitives, model, [PAD, delay, GEARING].join("\n"))
    }
}

/// Turns each rewind into IODELAY2's calibration and reset.
#[derive(PlainBlock)]
struct Spartan6Serdes {
    ports: SerdesPorts,
    cells: Primitive<Input>,
    link_clock: Signal<Local, Clock>,
    /// Counts from 1 to 15 and back to 0 after a rewind, but not while the delay is busy.
    progress: DFF<Bits<4>>,
    calibrate: DFF<Bit>,
    clear: DFF<Bit>,
}

impl Spartan6Serdes {
    fn new(options: SerdesOptions) -> Self {
        with_defaults!(Spartan6Serdes { cells: Input::primitive(options) })
    }
}

impl Serdes for Spartan6Serdes {
    fn ports(&self) -> &SerdesPorts {
        &self.ports
    }

    fn ports_mut(&mut self) -> &mut SerdesPorts {
        &mut self.ports
    }
}

impl Logic for Spartan6Serdes {
    #[hdl_gen]
    fn update(&mut self) {
        self.link_clock.next = self.ports.word_clock.val();
        dff_setup!(self, link_clock, progress, calibrate, clear);
        self.calibrate.d.next = false;
        self.clear.d.next = false;
        if self.ports.delay_rewind.val() {
            self.progress.d.next = 1.into();
        } else if self.progress.q.val().any() & !self.cells.busy.val() {
            // The steps between the two leave BUSY the time to rise.
            self.progress.d.next = self.progress.q.val() + 1;
            self.calibrate.d.next = self.progress.q.val() == 2;
            self.clear.d.next = self.progress.q.val() == 12;
        }

        self.cells.pad_p.next = self.ports.serial_p.val();
        self.cells.pad_n.next = self.ports.serial_n.val();
        self.cells.serdes_clock.next = self.ports.serdes_clock.val();
        self.cells.word_clock.next = self.link_clock.val();
        self.cells.pll_locked.next = self.ports.pll_locked.val();
        self.cells.calibrate.next = self.calibrate.q.val();
        self.cells.clear.next = self.clear.q.val();
        self.cells.advance.next = self.ports.delay_step.val();
        self.cells.model_samples.next = self.ports.model_samples.val();
        self.ports.model_tap.next = self.cells.model_tap.val();
        self.ports.link_clock.next = self.link_clock.val();
        self.ports.samples.next = self.cells.samples.val();
        self.ports.delay_busy.next = self.cells.busy.val() | self.progress.q.val().any();
        self.ports.phase_step.next = false;
    }
}
