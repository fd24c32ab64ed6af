//! Stamps the edges on a pin, and keeps the latest in a ring.
//!
//! ```text
//! level  ___/‾‾‾‾\______/‾‾‾‾\____
//! count   0    X 1         X 2        edge number n lies at index n
//! ```
//!
//! Reading takes nothing away, so a read whose answer was lost can be repeated. A reader that has
//! fallen more than the ring's size behind `count` knows exactly how many it has missed.

use rust_hdl::prelude::*;

use super::table::Table;
use crate::crossing::Synchronizer;
use crate::{LazyBlock, ParameterError, with_defaults};

#[derive(LazyBlock)]
pub(super) struct EventLog {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) microseconds: Signal<In, Bits<32>>,
    /// From any clock.
    pub(super) level: Signal<In, Bit>,
    /// Bit 0 takes rising edges, and bit 1 falling ones.
    pub(super) edges: Signal<In, Bits<2>>,
    pub(super) count: Signal<Out, Bits<32>>,
    pub(super) index: Signal<In, Bits<16>>,
    /// That edge's time, a clock later.
    pub(super) microseconds_at: Signal<Out, Bits<32>>,
    level_sync: Synchronizer<1>,
    ring: Table,
    was_high: DFF<Bit>,
    seen: DFF<Bits<32>>,
    /// Until the ring has a time in it, a read would give whatever the memory powered up with.
    has_any: DFF<Bit>,
    is_high: Signal<Local, Bit>,
    is_event: Signal<Local, Bit>,
}

impl EventLog {
    pub(super) fn new(events: usize) -> Result<Self, ParameterError> {
        if !events.is_power_of_two() || !(2..=1 << 16).contains(&events) {
            return Err(ParameterError::new("events", events, "a power of two, from 2 to 65536"));
        }
        Ok(with_defaults!(EventLog { ring: Table::new(events) }))
    }
}

impl Logic for EventLog {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_high, seen, has_any);
        clock!(self, clock, level_sync, ring);
        self.level_sync.sig_in.next = self.level.val().into();
        self.is_high.next = self.level_sync.sig_out.val().any();
        self.was_high.d.next = self.is_high.val();
        self.is_event.next =
            (self.edges.val().get_bit(0) & self.is_high.val() & !self.was_high.q.val())
                | (self.edges.val().get_bit(1) & !self.is_high.val() & self.was_high.q.val());
        if self.is_event.val() {
            self.seen.d.next = self.seen.q.val() + 1;
            self.has_any.d.next = true;
        }
        if self.reset.val() {
            self.seen.d.next = 0.into();
            self.has_any.d.next = false;
        }

        self.ring.reset.next = self.reset.val();
        self.ring.write_enable.next = self.is_event.val();
        self.ring.write_address.next = self.seen.q.val().get_bits::<16>(0);
        self.ring.write_data.next = self.microseconds.val();
        self.ring.read_enable.next = self.has_any.q.val();
        self.ring.read_address.next = self.index.val();
        self.microseconds_at.next = self.ring.read_data.val();
        self.count.next = self.seen.q.val();
    }
}
