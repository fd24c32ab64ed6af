//! Clocks in and out: the PLL, the clock pads, and their models.

use mt9v_hdl::crossing::Synchronizer;
use mt9v_hdl::{PlainBlock, with_defaults};
use rust_hdl::prelude::*;

use crate::family::{Dividers, ECP5, Family, Primitive, Primitives};

/// Model of a PLL. It multiplies nothing: the bench gives each clock at its true rate.
#[derive(PlainBlock)]
pub(super) struct Pll {
    pub(super) reference: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// The bench's link clock.
    pub(super) model_clock: Signal<In, Clock>,
    pub(super) main_clock: Signal<Out, Clock>,
    pub(super) serdes_clock: Signal<Out, Clock>,
    /// Xilinx's families take this from the PLL; the others divide `serdes_clock`.
    pub(super) word_clock: Signal<Out, Clock>,
    /// Asynchronous.
    pub(super) locked: Signal<Out, Bit>,
    /// On `word_clock`, in the 7-series: makes that clock and `serdes_clock` a step earlier.
    pub(super) phase_step: Signal<In, Bit>,
    /// The step is made, 12 clocks later. One that is asked for sooner is lost.
    pub(super) phase_done: Signal<Out, Bit>,
    /// Logic runs on `main_clock`, so that is `model_clock` too, and not the reference.
    pub(super) main_is_ticked: Constant<Bit>,
    settling: DFF<Bits<4>>,
    shifting: DFF<Bits<4>>,
}

/// In place of a PLL, where the reference is already the clock that is wanted.
const NO_PLL: &str = "assign main_clock = reference;
assign {serdes_clock, word_clock, phase_done} = 3'd0;
assign locked = 1'b1;";

impl Pll {
    pub(super) fn primitive(
        family: &Family,
        dividers: Option<&Dividers>,
        primitives: Primitives,
    ) -> Primitive<Self> {
        let model = with_defaults!(Pll { main_is_ticked: Constant::new(false) });
        Primitive::new(primitives, model, dividers.map_or(NO_PLL.into(), family.pll))
    }
}

impl Logic for Pll {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, reference, settling);
        if self.reset.val() {
            self.settling.d.next = 0.into();
        } else if !self.settling.q.val().all() {
            self.settling.d.next = self.settling.q.val() + 1;
        }
        self.locked.next = self.settling.q.val().all();
        self.main_clock.next = self.reference.val();
        if self.main_is_ticked.val() {
            self.main_clock.next = self.model_clock.val();
        }
        self.serdes_clock.next = self.model_clock.val();
        self.word_clock.next = self.model_clock.val();

        dff_setup!(self, model_clock, shifting);
        if self.shifting.q.val().any() {
            self.shifting.d.next = self.shifting.q.val() - 1;
        } else if self.phase_step.val() {
            self.shifting.d.next = 12.into();
        }
        self.phase_done.next = self.shifting.q.val() == 1;
    }
}

/// Counts the clocks since a PLL locked, up to 255.
#[derive(PlainBlock, Default)]
pub(super) struct Uptime {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// Asynchronous.
    pub(super) locked: Signal<In, Bit>,
    pub(super) count: Signal<Out, Bits<8>>,
    /// The count has reached its end.
    pub(super) is_up: Signal<Out, Bit>,
    lock: Synchronizer<1>,
    clocks: DFF<Bits<8>>,
    running: DFF<Bit>,
}

impl Logic for Uptime {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, clocks, running);
        self.lock.clock.next = self.clock.val();
        self.lock.sig_in.next = self.locked.val().into();
        if self.reset.val() | !self.lock.sig_out.val().any() {
            self.clocks.d.next = 0.into();
        } else if !self.clocks.q.val().all() {
            self.clocks.d.next = self.clocks.q.val() + 1;
        }
        self.running.d.next = self.clocks.q.val().all();
        self.count.next = self.clocks.q.val();
        self.is_up.next = self.running.q.val();
    }
}

/// Model of a clock pad and its global buffer.
#[derive(PlainBlock)]
pub(super) struct ClockInput {
    pub(super) pad: Signal<In, Clock>,
    pub(super) clock: Signal<Out, Clock>,
    inverted: Constant<Bit>,
}

impl ClockInput {
    pub(super) fn primitive(
        family: &Family,
        inverted: bool,
        primitives: Primitives,
    ) -> Primitive<Self> {
        let model = with_defaults!(ClockInput { inverted: Constant::new(inverted) });
        let sign = if inverted { "~" } else { "" };
        Primitive::new(
            primitives,
            model,
            format!("wire buffered;\n{}\nassign clock = {sign}buffered;", family.clock_buffer),
        )
    }
}

impl Logic for ClockInput {
    #[hdl_gen]
    fn update(&mut self) {
        self.clock.next = self.pad.val();
        if self.inverted.val() {
            self.clock.next = !self.pad.val();
        }
    }
}

/// Model of a DDR register that sends a clock out: the pad is high once the clock runs.
#[derive(PlainBlock, Default)]
pub struct ClockOutput {
    /// The clock to send.
    pub clock: Signal<In, Clock>,
    /// Straight to a pad.
    pub pad: Signal<Out, Bit>,
    running: DFF<Bit>,
}

impl ClockOutput {
    /// The family's DDR register.
    pub fn new(family: &Family, inverted: bool, primitives: Primitives) -> Primitive<Self> {
        Primitive::new(primitives, Self::default(), (family.clock_output)(inverted))
    }

    /// [`new`](Self::new) for an ECP5.
    pub fn ecp5(inverted: bool, primitives: Primitives) -> Primitive<Self> {
        Self::new(&ECP5, inverted, primitives)
    }
}

impl Logic for ClockOutput {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running);
        self.running.d.next = true;
        self.pad.next = self.running.q.val();
    }
}
