//! A board's system clock and its front end, which between them have two PLLs.

use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use crate::family::ECP5;
use crate::front_end::{FrontEnd, FrontEndError, FrontEndOptions, Primitives, SystemPll};

/// Fields for a top level.
pub(crate) struct Clocking {
    pub(crate) system: SystemPll,
    /// The front end's reference is the system PLL's `master_clock`, and not the oscillator.
    pub(crate) shares_pll: Constant<Bit>,
    pub(crate) front: FrontEnd<4>,
}

impl Clocking {
    pub(crate) fn new(
        [oscillator_hz, clock_hz]: [u32; 2],
        setup: &Setup,
        options: &FrontEndOptions,
        primitives: Primitives,
    ) -> Result<Self, FrontEndError> {
        // The 12F and the 25F have only two PLLs, and a forwarded input takes one for itself.
        let shares_pll = options.forwarded && setup.wire().is_serial();
        let clocks_hz = [clock_hz, setup.output().timing.master_hz];
        let (system, reference_hz) = match shares_pll {
            true => SystemPll::with_master_clock(oscillator_hz, clocks_hz, primitives)?,
            false => (SystemPll::new(&ECP5, oscillator_hz, clock_hz, primitives)?, oscillator_hz),
        };
        let front = FrontEnd::new(&ECP5, reference_hz, setup, options, primitives)?;
        Ok(Self { system, shares_pll: Constant::new(shares_pll), front })
    }
}
