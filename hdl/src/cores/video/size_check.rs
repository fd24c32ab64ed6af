//! Marks a frame whose size is none of those that the sensor was set up to send.
//!
//! A sensor has up to two contexts, `a` and `b`, and each context up to two fields. A frame must
//! have the width of a context together with the height of that context's field.

use rust_hdl::prelude::*;

use super::{FAULT_BITS, Faults, SIZE_BITS, StatusIn, StatusOut};
use crate::fixed::Fixed;
use crate::{LazyBlock, Ports};

/// The faults that say by themselves why a frame has another size.
const EXPLAINED: u16 = Faults::PARTIAL.bits()
    | Faults::OVERFLOW.bits()
    | Faults::STALLED.bits()
    | Faults::RECONFIGURED.bits();

/// What one context sends. The inputs matter only with `s_status_valid`, and may be registers.
#[derive(LogicInterface, Ports, Default)]
pub struct ExpectedSize {
    /// Pixels in a row.
    pub width: Signal<In, Bits<SIZE_BITS>>,
    /// Rows in a frame, or in field 0.
    pub height: Signal<In, Bits<SIZE_BITS>>,
    /// Rows in field 1.
    pub second_height: Signal<In, Bits<SIZE_BITS>>,
    /// A frame of this context may come now.
    pub is_allowed: Signal<In, Bit>,
    /// The frame has this size, allowed or not.
    pub fits: Signal<Out, Bit>,
}

/// Adds `wrong_size` to a status. It has no clock and no latency.
#[derive(LazyBlock, Ports, Default)]
pub struct SizeCheck {
    /// The status as measured.
    pub s_status: StatusIn,
    /// One context.
    pub a: ExpectedSize,
    /// The other.
    pub b: ExpectedSize,
    /// The status as judged.
    pub status: StatusOut,

    height_a: Signal<Local, Bits<SIZE_BITS>>,
    height_b: Signal<Local, Bits<SIZE_BITS>>,
    is_judged: Signal<Local, Bit>,
    explained: Fixed<FAULT_BITS, EXPLAINED>,
    wrong_size: Fixed<FAULT_BITS, { Faults::WRONG_SIZE.bits() }>,
}

impl Logic for SizeCheck {
    #[hdl_gen]
    fn update(&mut self) {
        self.height_a.next = self.a.height.val();
        self.height_b.next = self.b.height.val();
        if self.s_status.field.val() {
            self.height_a.next = self.a.second_height.val();
            self.height_b.next = self.b.second_height.val();
        }
        self.a.fits.next = (self.s_status.width.val() == self.a.width.val())
            & (self.s_status.height.val() == self.height_a.val());
        self.b.fits.next = (self.s_status.width.val() == self.b.width.val())
            & (self.s_status.height.val() == self.height_b.val());

        // A status with no rows is a receiver's report of a fault between frames.
        self.is_judged.next = self.s_status.height.val().any()
            & !(self.s_status.faults.val() & self.explained.val()).any();
        self.status.faults.next = self.s_status.faults.val();
        if self.is_judged.val()
            & !(self.a.fits.val() & self.a.is_allowed.val())
            & !(self.b.fits.val() & self.b.is_allowed.val())
        {
            self.status.faults.next = self.s_status.faults.val() | self.wrong_size.val();
        }
        self.status.valid.next = self.s_status.valid.val();
        self.status.width.next = self.s_status.width.val();
        self.status.height.next = self.s_status.height.val();
        self.status.field.next = self.s_status.field.val();
    }
}
