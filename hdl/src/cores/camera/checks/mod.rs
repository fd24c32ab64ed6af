//! What a camera checks beyond its receiver: that each frame is one that the set-up calls for.
//!
//! ```text
//!  status of the FIFO ── field counter ── size check ── status
//!  request port ──────── context watch ───────┤
//!  expected geometry ─────────────────────────┘
//! ```
//!
//! All of it is on the user's clock, and adds no latency.

mod contexts;
mod fields;
mod pause;

use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use self::contexts::ContextWatch;
use self::fields::FieldCounter;
pub(super) use self::pause::PauseWatch;
use super::outputs::outputs;
use crate::fixed::{Fixed, Setting};
use crate::video::{FAULT_BITS, Faults, SIZE_BITS, SizeCheck, StatusIn, StatusOut};
use crate::{LazyBlock, ParameterError};

/// Its context `a` is the one that the sensor starts in, or the only one once a size is announced.
#[derive(LazyBlock, Default)]
pub(super) struct Checks {
    pub(super) clock: Signal<In, Clock>,
    /// The program has not ended yet.
    pub(super) reset: Signal<In, Bit>,
    /// The request port asks for a write, of `data` to `register` of `device`.
    pub(super) writes: Signal<In, Bit>,
    pub(super) device: Signal<In, Bits<8>>,
    pub(super) register: Signal<In, Bits<16>>,
    pub(super) data: Signal<In, Bits<16>>,
    /// The size of context `a`.
    pub(super) width: Signal<In, Bits<SIZE_BITS>>,
    pub(super) height: Signal<In, Bits<SIZE_BITS>>,
    pub(super) second_height: Signal<In, Bits<SIZE_BITS>>,
    pub(super) is_announced: Signal<In, Bit>,
    pub(super) is_changing: Signal<In, Bit>,
    pub(super) s_status: StatusIn,
    pub(super) timestamp: Signal<In, Bits<32>>,
    pub(super) status: StatusOut,

    /// There is one where the wire does not name its fields.
    fields: Vec<FieldCounter>,
    /// There is one where a frame's size does not show which context sent it.
    contexts: Vec<ContextWatch>,
    sizes: SizeCheck,
    has_b: Setting<Bit>,
    b_width: Setting<Bits<SIZE_BITS>>,
    b_height: Setting<Bits<SIZE_BITS>>,
    b_second_height: Setting<Bits<SIZE_BITS>>,
    reconfigured: Fixed<FAULT_BITS, { Faults::RECONFIGURED.bits() }>,
}

impl Checks {
    pub(super) fn new(setup: &Setup) -> Result<Self, ParameterError> {
        let [a, b] = outputs(setup);
        Ok(Self {
            fields: Vec::from_iter(FieldCounter::new(setup)),
            contexts: Vec::from_iter(ContextWatch::new(setup)),
            has_b: Setting::new(a != b),
            b_width: Setting::number("width", b.size.width)?,
            b_height: Setting::number("height", b.size.height)?,
            b_second_height: Setting::number("height", b.second_field.unwrap_or(b.size).height)?,
            ..Self::default()
        })
    }
}

impl Logic for Checks {
    #[hdl_gen]
    fn update(&mut self) {
        self.sizes.s_status.valid.next = self.s_status.valid.val();
        self.sizes.s_status.width.next = self.s_status.width.val();
        self.sizes.s_status.height.next = self.s_status.height.val();
        self.sizes.s_status.field.next = self.s_status.field.val();
        self.sizes.s_status.faults.next = self.s_status.faults.val();
        if self.is_changing.val() {
            self.sizes.s_status.faults.next = self.s_status.faults.val() | self.reconfigured.val();
        }
        self.sizes.a.width.next = self.width.val();
        self.sizes.a.height.next = self.height.val();
        self.sizes.a.second_height.next = self.second_height.val();
        self.sizes.a.is_allowed.next = true;
        self.sizes.b.width.next = self.b_width.val();
        self.sizes.b.height.next = self.b_height.val();
        self.sizes.b.second_height.next = self.b_second_height.val();
        self.sizes.b.is_allowed.next = self.has_b.val() & !self.is_announced.val();
        StatusOut::link(&mut self.status, &mut self.sizes.status);

        for i in 0..self.contexts.len() {
            self.contexts[i].clock.next = self.clock.val();
            self.contexts[i].reset.next = self.reset.val();
            self.contexts[i].writes.next = self.writes.val();
            self.contexts[i].device.next = self.device.val();
            self.contexts[i].register.next = self.register.val();
            self.contexts[i].data.next = self.data.val();
            self.contexts[i].came_a.next = self.s_status.valid.val() & self.sizes.a.fits.val();
            self.contexts[i].came_b.next = self.s_status.valid.val() & self.sizes.b.fits.val();
            self.sizes.a.is_allowed.next =
                self.contexts[i].allows_a.val() | self.is_announced.val();
            self.sizes.b.is_allowed.next =
                self.contexts[i].allows_b.val() & !self.is_announced.val();
        }
        for i in 0..self.fields.len() {
            self.fields[i].clock.next = self.clock.val();
            self.fields[i].reset.next = self.reset.val();
            self.fields[i].ends.next = self.s_status.valid.val() & self.s_status.height.val().any();
            self.fields[i].after_field_blanking.next = self.s_status.field.val();
            self.fields[i].timestamp.next = self.timestamp.val();
            self.fields[i].s_faults.next = self.s_status.faults.val();
            self.fields[i].is_damaged.next = self.sizes.status.faults.val().any();
            self.sizes.s_status.field.next = self.fields[i].field.val();
            self.status.faults.next = self.sizes.status.faults.val() | self.fields[i].faults.val();
        }
    }
}
