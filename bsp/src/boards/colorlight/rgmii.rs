//! RGMII on an ECP5: four data pins and a control pin each way, on both edges of the clock.
//!
//! ```text
//! clock    _/‾‾‾‾‾‾‾‾\________/‾‾
//! data      < bits 3:0 ><  7:4   >
//! control   <  valid   >< valid xor error >
//! ```
//!
//! The delays are those that LiteX uses on this board: 2 ns for what comes in, and none for what
//! goes out, since the PHY delays the transmit clock by itself.

use mt9v_hdl::{PlainBlock, with_defaults};
use rust_hdl::prelude::*;

use crate::family::ECP5;
use crate::front_end::{ClockOutput, Primitive, Primitives};

const CELLS: &str = r#"wire [4:0] delayed;
genvar lane;
generate
    for (lane = 0; lane < 5; lane = lane + 1) begin : lanes
        DELAYG #(.DEL_MODE("USER_DEFINED"), .DEL_VALUE(80)) delay (
            .A(pins_in[lane]), .Z(delayed[lane])
        );
        IDDRX1F receive (
            .D(delayed[lane]), .SCLK(clock), .RST(1'b0), .Q0(first_in[lane]), .Q1(second_in[lane])
        );
        ODDRX1F send (
            .D0(first_out[lane]), .D1(second_out[lane]), .SCLK(clock), .RST(1'b0), .Q(pins_out[lane])
        );
    end
endgenerate"#;

/// Model of [`CELLS`]. The first half of a period begins with the rising edge.
#[derive(PlainBlock, Default)]
struct Registers {
    clock: Signal<In, Clock>,
    pins_in: Signal<In, Bits<5>>,
    first_in: Signal<Out, Bits<5>>,
    second_in: Signal<Out, Bits<5>>,
    first_out: Signal<In, Bits<5>>,
    second_out: Signal<In, Bits<5>>,
    pins_out: Signal<Out, Bits<5>>,
    inverse: Signal<Local, Clock>,
    at_rise: DFF<Bits<5>>,
    at_fall: DFF<Bits<5>>,
    first: DFF<Bits<5>>,
    second: DFF<Bits<5>>,
    /// The pins are the exclusive or of these two, so either edge can set them.
    rise_share: DFF<Bits<5>>,
    fall_share: DFF<Bits<5>>,
    waiting: DFF<Bits<5>>,
}

impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        self.inverse.next = !self.clock.val();
        dff_setup!(self, clock, at_rise, first, second, rise_share, waiting);
        dff_setup!(self, inverse, at_fall, fall_share);
        self.at_rise.d.next = self.pins_in.val();
        self.at_fall.d.next = self.pins_in.val();
        self.first.d.next = self.at_rise.q.val();
        self.second.d.next = self.at_fall.q.val();
        self.first_in.next = self.first.q.val();
        self.second_in.next = self.second.q.val();

        self.rise_share.d.next = self.first_out.val() ^ self.fall_share.q.val();
        self.waiting.d.next = self.second_out.val();
        self.fall_share.d.next = self.waiting.q.val() ^ self.rise_share.q.val();
        self.pins_out.next = self.rise_share.q.val() ^ self.fall_share.q.val();
    }
}

/// The PHY's pins, but for its receive clock.
#[derive(LogicInterface, mt9v_hdl::Ports, Default)]
pub(super) struct RgmiiPins {
    pub(super) rxd: Signal<In, Bits<4>>,
    pub(super) rx_ctl: Signal<In, Bit>,
    pub(super) tx_clk: Signal<Out, Bit>,
    pub(super) txd: Signal<Out, Bits<4>>,
    pub(super) tx_ctl: Signal<Out, Bit>,
}

/// RGMII to GMII and back. Its flip-flops let the Ethernet core lie far from the pins.
#[derive(PlainBlock)]
pub(super) struct Rgmii {
    /// The PHY's receive clock.
    pub(super) clock: Signal<In, Clock>,
    pub(super) pins: RgmiiPins,
    pub(super) rxd: Signal<Out, Bits<8>>,
    pub(super) rx_dv: Signal<Out, Bit>,
    pub(super) rx_er: Signal<Out, Bit>,
    pub(super) txd: Signal<In, Bits<8>>,
    pub(super) tx_en: Signal<In, Bit>,
    registers: Primitive<Registers>,
    clock_out: Primitive<ClockOutput>,
    first_in: DFF<Bits<5>>,
    second_in: DFF<Bits<5>>,
    data_out: DFF<Bits<8>>,
    is_sending: DFF<Bit>,
}

impl Rgmii {
    pub(super) fn new(primitives: Primitives) -> Self {
        with_defaults!(Rgmii {
            registers: Primitive::new(primitives, Registers::default(), CELLS),
            clock_out: ClockOutput::new(&ECP5, false, primitives),
        })
    }
}

impl Logic for Rgmii {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, first_in, second_in, data_out, is_sending);
        clock!(self, clock, registers, clock_out);
        self.registers.pins_in.next =
            bit_cast::<5, 4>(self.pins.rxd.val()).replace_bit(4, self.pins.rx_ctl.val());
        self.first_in.d.next = self.registers.first_in.val();
        self.second_in.d.next = self.registers.second_in.val();
        self.rxd.next = (bit_cast::<8, 5>(self.second_in.q.val()) << 4)
            | bit_cast::<8, 4>(self.first_in.q.val().get_bits::<4>(0));
        self.rx_dv.next = self.first_in.q.val().get_bit(4);
        self.rx_er.next = self.first_in.q.val().get_bit(4) ^ self.second_in.q.val().get_bit(4);

        self.data_out.d.next = self.txd.val();
        self.is_sending.d.next = self.tx_en.val();
        self.registers.first_out.next = bit_cast::<5, 4>(self.data_out.q.val().get_bits::<4>(0))
            .replace_bit(4, self.is_sending.q.val());
        self.registers.second_out.next = bit_cast::<5, 4>(self.data_out.q.val().get_bits::<4>(4))
            .replace_bit(4, self.is_sending.q.val());
        self.pins.txd.next = self.registers.pins_out.val().get_bits::<4>(0);
        self.pins.tx_ctl.next = self.registers.pins_out.val().get_bit(4);
        self.pins.tx_clk.next = self.clock_out.pad.val();
    }
}
