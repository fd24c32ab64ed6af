//! Makes the clocks of a SERDES from the sensor's SHFT_CLKOUT, which has one period for each bit.
//!
//! ```text
//! pad_p/n ─ divider ─ PLL ─ serdes_clock, word_clock
//! ```
//!
//! The sensor sends that clock only once it is set up, and stops it at each reset. Some PLLs do not
//! lock again by themselves, so one that has no lock is reset now and then.

use mt9v_hdl::crossing::Synchronizer;
use mt9v_hdl::{PlainBlock, with_defaults};
use rust_hdl::prelude::*;

use super::clocks::{Pll, Uptime};
use super::plan::FASTEST_MASTER_HZ;
use crate::family::{Dividers, Family, Primitive, Primitives, ShiftClockInput};

/// Model of the pair's pads and a divider. It divides nothing: a bench ticks the pad once a word.
#[derive(PlainBlock, Default)]
struct ShiftPad {
    pad_p: Signal<In, Clock>,
    pad_n: Signal<In, Bit>,
    clock: Signal<Out, Clock>,
}

impl Logic for ShiftPad {
    #[hdl_gen]
    fn update(&mut self) {
        self.clock.next = self.pad_p.val();
    }
}

/// A PLL that follows SHFT_CLKOUT.
#[derive(PlainBlock)]
pub(super) struct ShiftClock {
    pub(super) pad_p: Signal<In, Clock>,
    pub(super) pad_n: Signal<In, Bit>,
    /// The clock that the FPGA gives the sensor. It times the PLL's resets.
    pub(super) master_clock: Signal<In, Clock>,
    /// These six are the PLL's.
    pub(super) model_clock: Signal<In, Clock>,
    pub(super) serdes_clock: Signal<Out, Clock>,
    pub(super) word_clock: Signal<Out, Clock>,
    pub(super) locked: Signal<Out, Bit>,
    pub(super) phase_step: Signal<In, Bit>,
    pub(super) phase_done: Signal<Out, Bit>,
    /// The system clock, and its periods since the PLL locked.
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) count: Signal<Out, Bits<8>>,
    pub(super) is_up: Signal<Out, Bit>,
    pad: Primitive<ShiftPad>,
    pll: Primitive<Pll>,
    uptime: Uptime,
    lock: Synchronizer<1>,
    /// All ones, and at least twice the time that the PLL takes to lock.
    patience: Constant<Bits<24>>,
    waited: DFF<Bits<24>>,
    restart: DFF<Bit>,
}

impl ShiftClock {
    pub(super) fn new(
        family: &Family,
        input: &ShiftClockInput,
        dividers: &Dividers,
        primitives: Primitives,
    ) -> Self {
        let clocks = 2 * input.lock_microseconds * (FASTEST_MASTER_HZ / 1e6) as u32;
        with_defaults!(ShiftClock {
            pad: Primitive::new(primitives, ShiftPad::default(), input.verilog),
            pll: Pll::primitive(family, Some(dividers), primitives),
            patience: Constant::new((clocks.next_power_of_two() - 1).to_bits()),
        })
    }
}

impl Logic for ShiftClock {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, master_clock, waited, restart);
        self.lock.clock.next = self.master_clock.val();
        self.lock.sig_in.next = self.pll.locked.val().into();
        self.waited.d.next = (self.waited.q.val() + 1) & self.patience.val();
        if self.lock.sig_out.val().any() {
            self.waited.d.next = 0.into();
        }
        self.restart.d.next = self.waited.q.val() == self.patience.val();

        self.pad.pad_p.next = self.pad_p.val();
        self.pad.pad_n.next = self.pad_n.val();
        self.pll.reference.next = self.pad.clock.val();
        self.pll.reset.next = self.restart.q.val();
        self.pll.model_clock.next = self.model_clock.val();
        self.pll.phase_step.next = self.phase_step.val();
        self.serdes_clock.next = self.pll.serdes_clock.val();
        self.word_clock.next = self.pll.word_clock.val();
        self.locked.next = self.pll.locked.val();
        self.phase_done.next = self.pll.phase_done.val();

        self.uptime.clock.next = self.clock.val();
        self.uptime.reset.next = self.reset.val();
        self.uptime.locked.next = self.pll.locked.val();
        self.count.next = self.uptime.count.val();
        self.is_up.next = self.uptime.is_up.val();
    }
}
