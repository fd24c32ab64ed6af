//! A board's system clock.

use mt9v_hdl::crossing::Synchronizer;
use mt9v_hdl::{PlainBlock, with_defaults};
use rust_hdl::prelude::*;

use super::clocks::Pll;
use super::error::{FrontEndError, within};
use super::plan::FASTEST_MASTER_HZ;
use crate::family::{Dividers, ECP5, Family, Primitive, Primitives};

/// A system clock and its reset, from a board's oscillator.
#[derive(PlainBlock)]
pub struct SystemPll {
    /// The oscillator. The model passes it on, so a bench ticks it at the rate of `clock`.
    pub reference: Signal<In, Clock>,
    /// The system clock.
    pub clock: Signal<Out, Clock>,
    /// Synchronous to `clock`; high until 15 clocks after the PLL has locked.
    pub reset: Signal<Out, Bit>,
    /// The sensor's clock, where this PLL makes that too.
    pub master_clock: Signal<Out, Clock>,
    pll: Primitive<Pll>,
    lock: Synchronizer<1>,
    made: Signal<Local, Clock>,
    uptime: DFF<Bits<4>>,
    running: DFF<Bit>,
}

impl SystemPll {
    /// [`new`](Self::new) for an ECP5.
    pub fn ecp5(reference_hz: u32, hz: u32, primitives: Primitives) -> Result<Self, FrontEndError> {
        Self::new(&ECP5, reference_hz, hz, primitives)
    }

    /// The family's PLL, set to make exactly `hz`.
    pub fn new(
        family: &Family,
        reference_hz: u32,
        hz: u32,
        primitives: Primitives,
    ) -> Result<Self, FrontEndError> {
        let hz = f64::from(hz);
        let nearest = family.pll_limits.dividers(reference_hz, hz, 0.0..=f64::MAX, 1, None);
        let dividers = within(1.0, family, reference_hz, hz, nearest)?;
        Ok(with_defaults!(SystemPll { pll: Pll::primitive(family, Some(&dividers), primitives) }))
    }

    /// An ECP5's PLL that also makes a sensor's clock, as near to `master_hz` as it can, and that
    /// clock's rate. As a front end's reference, it saves a forwarded input one of its two PLLs.
    pub(crate) fn with_master_clock(
        reference_hz: u32,
        [hz, master_hz]: [u32; 2],
        primitives: Primitives,
    ) -> Result<(Self, u32), FrontEndError> {
        let (hz, master_hz) = (f64::from(hz), f64::from(master_hz));
        let loops = ECP5.pll_limits.loops(reference_hz).filter(|it| it.vco_hz() % hz == 0.0);
        let settings = loops.map(|locked| {
            let vco_hz = locked.vco_hz();
            let divide = (vco_hz / master_hz).round().max((vco_hz / FASTEST_MASTER_HZ).ceil());
            let (output, serdes) = ((vco_hz / hz) as u32, Some(divide as u32));
            (vco_hz / divide, Dividers { output, serdes, ..locked })
        });
        let nearest = settings.min_by_key(|(made_hz, _)| (made_hz - master_hz).abs() as u64);
        let (made_hz, dividers) =
            nearest.ok_or(FrontEndError::no_clock(&ECP5, reference_hz, hz, None))?;
        let pll = Pll::primitive(&ECP5, Some(&dividers), primitives);
        Ok((with_defaults!(SystemPll { pll }), made_hz.round() as u32))
    }
}

impl Logic for SystemPll {
    #[hdl_gen]
    fn update(&mut self) {
        self.pll.reference.next = self.reference.val();
        self.pll.model_clock.next = self.reference.val();
        self.pll.reset.next = false;
        self.pll.phase_step.next = false;
        self.master_clock.next = self.pll.serdes_clock.val();
        self.made.next = self.pll.main_clock.val();
        dff_setup!(self, made, uptime, running);
        self.lock.clock.next = self.made.val();
        self.lock.sig_in.next = self.pll.locked.val().into();

        if !self.lock.sig_out.val().any() {
            self.uptime.d.next = 0.into();
        } else if !self.uptime.q.val().all() {
            self.uptime.d.next = self.uptime.q.val() + 1;
        }
        self.running.d.next = self.uptime.q.val().all();
        self.clock.next = self.made.val();
        self.reset.next = !self.running.q.val();
    }
}
