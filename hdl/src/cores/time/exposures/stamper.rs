//! Notes when exposures begin and end, and hands the open frame its own.
//!
//! The times lie in two tables. LED_OUT's exposures take slots 0 and 1 in turn, since the next may
//! begin before this one's first pixel. Slot 2 is for one that was worked out: its times are those
//! of the trigger's pulses, or lie a reckoned time before the first pixel. A slot is read as the
//! frame begins, and the tables' outputs keep it until the next.

use mt9v_sensors::Trigger;
use rust_hdl::prelude::*;

use crate::fixed::{Fixed, Setting};
use crate::time::table::Table;
use crate::video::ExposureSource;
use crate::{LazyBlock, with_defaults};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Derivation {
    Idle,
    WriteStart,
    Read,
}

#[derive(LazyBlock)]
pub(super) struct Stamper {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// The program has not ended yet.
    pub(super) is_waiting: Signal<In, Bit>,
    pub(super) microseconds: Signal<In, Bits<32>>,
    pub(super) led_rises: Signal<In, Bit>,
    pub(super) led_falls: Signal<In, Bit>,
    pub(super) exposure_rises: Signal<In, Bit>,
    pub(super) stfrm_rises: Signal<In, Bit>,
    pub(super) opens_lit: Signal<In, Bit>,
    pub(super) opens_unlit: Signal<In, Bit>,
    pub(super) is_known: Signal<In, Bit>,
    /// The next two hold for the frame that begins.
    pub(super) is_reckoned: Signal<In, Bit>,
    pub(super) since_end: Signal<In, Bits<12>>,
    pub(super) since_start: Signal<In, Bits<24>>,
    /// For one clock: they are no longer needed.
    pub(super) has_taken: Signal<Out, Bit>,
    /// A frame's status is here, with the next two.
    pub(super) closes: Signal<In, Bit>,
    pub(super) field: Signal<In, Bit>,
    pub(super) is_damaged: Signal<In, Bit>,
    pub(super) exposure_start: Signal<Out, Bits<32>>,
    pub(super) exposure_end: Signal<Out, Bits<32>>,
    pub(super) source: Signal<Out, Bits<2>>,

    starts: Table,
    ends: Table,
    /// The slot of the exposure that LED_OUT shows next.
    slot: DFF<Bit>,
    derivation: DFF<Derivation>,
    /// Trigger pulses since the last frame, up to 2. Of two, either may have started this one.
    triggers: DFF<Bits<2>>,
    found: DFF<Bits<2>>,
    /// A field has had this exposure already.
    is_used: DFF<Bit>,
    led_changes: Signal<Local, Bit>,
    derives: Signal<Local, Bit>,
    ago: Signal<Local, Bits<24>>,
    moment: Signal<Local, Bits<32>>,
    write_slot: Signal<Local, Bits<16>>,
    read_slot: Signal<Local, Bits<16>>,
    reads: Signal<Local, Bit>,
    measured: Fixed<2, { ExposureSource::Measured as u16 }>,
    derived: Setting<Bits<2>>,
    may_derive: Setting<Bit>,
    is_triggered: Setting<Bit>,
    is_slave: Setting<Bit>,
}

impl Stamper {
    pub(super) fn new(trigger: Trigger, may_derive: bool) -> Self {
        let is_triggered = trigger.is_external();
        let derived =
            if is_triggered { ExposureSource::Trigger } else { ExposureSource::Registers };
        with_defaults!(Stamper {
            starts: Table::new(4),
            ends: Table::new(4),
            derived: Setting::new((derived as u8).to_bits()),
            may_derive: Setting::new(may_derive),
            is_triggered: Setting::new(is_triggered),
            is_slave: Setting::new(trigger == Trigger::Slave),
        })
    }
}

impl Logic for Stamper {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, slot, derivation, triggers, found, is_used);
        clock!(self, clock, starts, ends);
        self.led_changes.next = self.led_rises.val() | self.led_falls.val();
        self.derives.next = self.opens_unlit.val() & self.may_derive.val();
        self.has_taken.next = self.derivation.q.val() == Derivation::WriteStart;

        // One subtraction serves both tables, a clock each. LED_OUT goes first.
        self.ago.next = 0.into();
        self.write_slot.next = 2.into();
        if self.led_changes.val() | !self.may_derive.val() {
            self.write_slot.next = bit_cast::<16, 1>(self.slot.q.val().into());
        } else if self.derives.val() {
            self.ago.next = bit_cast::<24, 12>(self.since_end.val());
        } else if self.has_taken.val() & !self.is_triggered.val() {
            self.ago.next = self.since_start.val();
        }
        self.moment.next = self.microseconds.val() - bit_cast::<32, 24>(self.ago.val());
        self.starts.write_enable.next = self.led_rises.val()
            | (self.exposure_rises.val() & self.may_derive.val() & !self.led_changes.val())
            | (self.has_taken.val() & !self.is_triggered.val() & !self.led_changes.val());
        self.ends.write_enable.next = self.led_falls.val()
            | (self.stfrm_rises.val() & self.may_derive.val() & !self.led_changes.val())
            | (self.derives.val() & !self.is_slave.val() & !self.led_changes.val());
        if self.led_falls.val() {
            self.slot.d.next = !self.slot.q.val();
        }

        // The verdict on a derived exposure waits for the status: only a whole frame's first pixel
        // came when the registers say.
        self.source.next = self.found.q.val();
        if !self.is_known.val()
            | (self.is_used.q.val() & !self.field.val())
            | ((self.found.q.val() != self.measured.val())
                & (self.is_damaged.val() | (self.field.val() & !self.is_used.q.val())))
        {
            self.source.next = 0.into();
        }
        if self.closes.val() {
            self.found.d.next = self.source.val();
            self.is_used.d.next = true;
        }

        self.derivation.d.next = Derivation::Idle;
        if self.opens_lit.val() | self.opens_unlit.val() {
            self.found.d.next = 0.into();
            self.is_used.d.next = false;
            self.triggers.d.next = 0.into();
        }
        if self.opens_lit.val() {
            self.found.d.next = self.measured.val();
        } else if self.derives.val() {
            self.derivation.d.next = Derivation::WriteStart;
            if self.is_reckoned.val()
                & !self.led_changes.val()
                & (!self.is_triggered.val() | (self.triggers.q.val() == 1))
            {
                self.found.d.next = self.derived.val();
            }
        } else if self.has_taken.val() {
            self.derivation.d.next = Derivation::Read;
            if self.led_changes.val() {
                self.found.d.next = 0.into();
            }
        }
        if self.exposure_rises.val() & !self.triggers.q.val().get_bit(1) {
            self.triggers.d.next = self.triggers.q.val() + 1;
        }
        if self.is_waiting.val() {
            self.triggers.d.next = 0.into();
        }
        if self.reset.val() {
            self.slot.d.next = false;
            self.derivation.d.next = Derivation::Idle;
            self.found.d.next = 0.into();
            self.is_used.d.next = true;
        }

        self.reads.next = self.opens_lit.val()
            | ((self.derivation.q.val() == Derivation::Read) & self.found.q.val().any());
        self.read_slot.next = 2.into();
        if self.opens_lit.val() | !self.may_derive.val() {
            self.read_slot.next = bit_cast::<16, 1>((!self.slot.q.val()).into());
        }
        self.starts.reset.next = self.reset.val();
        self.starts.write_address.next = self.write_slot.val();
        self.starts.write_data.next = self.moment.val();
        self.starts.read_enable.next = self.reads.val();
        self.starts.read_address.next = self.read_slot.val();
        self.exposure_start.next = self.starts.read_data.val();
        self.ends.reset.next = self.reset.val();
        self.ends.write_address.next = self.write_slot.val();
        self.ends.write_data.next = self.moment.val();
        self.ends.read_enable.next = self.reads.val();
        self.ends.read_address.next = self.read_slot.val();
        self.exposure_end.next = self.ends.read_data.val();
    }
}
