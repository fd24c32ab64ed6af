//! The registers that every board has: its time, its events, and what it does with its own pins.

use rust_hdl::prelude::*;

use super::BoardPort;
use crate::fixed::Setting;
use crate::{LazyBlock, Ports};

/// What a board's registers hold after a reset. `docs/host-protocol.md` has their meanings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BoardDefaults {
    /// The bits of [`board::CAPABILITIES`](super::protocol::board::CAPABILITIES).
    pub capabilities: u16,
    /// The events that the timekeeper keeps: 8,192 at most.
    pub events_kept: u16,
    /// The least period of the trigger, in microseconds.
    pub shortest_period: u32,
    /// Its period.
    pub trigger_period: u32,
    /// The strobe's limit, in microseconds.
    pub strobe_limit: u16,
}

/// Joins a [`TimedCamera`](crate::time::TimedCamera)'s ports of the same names to a board's bus.
#[derive(LazyBlock, Ports, Default)]
pub struct BoardRegisters {
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high.
    pub reset: Signal<In, Bit>,
    /// The bring-up is to run again, which undoes what the host has set.
    pub restart: Signal<In, Bit>,
    /// From the host.
    pub bus: BoardPort,
    /// The camera's time.
    pub uptime: Signal<In, Bits<64>>,
    /// Its count of events.
    pub event_count: Signal<In, Bits<32>>,
    /// Chooses an event.
    pub event_index: Signal<Out, Bits<16>>,
    /// That event's time, a clock later.
    pub event_time: Signal<In, Bits<32>>,
    /// The edges that are events.
    pub event_edges: Signal<Out, Bits<2>>,
    /// A trigger came during a frame.
    pub trigger_missed: Signal<In, Bit>,
    /// The trigger's period.
    pub trigger_period: Signal<Out, Bits<32>>,
    /// The strobe's limit.
    pub strobe_limit: Signal<Out, Bits<16>>,
    /// The host wants the sensor in standby.
    pub standby: Signal<Out, Bit>,

    /// The address of the clock before.
    at: DFF<Bits<16>>,
    /// These two stand still during a read, so that their words belong together.
    count: DFF<Bits<32>>,
    now: DFF<Bits<64>>,
    /// The period's low word, until its high word comes.
    half: DFF<Bits<16>>,
    period: DFF<Bits<32>>,
    limit: DFF<Bits<16>>,
    edges: DFF<Bits<2>>,
    sleeps: DFF<Bit>,
    missed: DFF<Bits<16>>,
    /// The two words at `at`.
    pair: Signal<Local, Bits<32>>,
    identity: Setting<Bits<32>>,
    shortest_period: Setting<Bits<32>>,
    first_period: Setting<Bits<32>>,
    first_limit: Setting<Bits<16>>,
}

impl BoardRegisters {
    /// Registers that hold `defaults` after a reset.
    pub fn new(defaults: &BoardDefaults) -> Self {
        let identity = u32::from(defaults.events_kept) << 16 | u32::from(defaults.capabilities);
        Self {
            identity: Setting::new(identity.to_bits()),
            shortest_period: Setting::new(defaults.shortest_period.to_bits()),
            first_period: Setting::new(defaults.trigger_period.to_bits()),
            first_limit: Setting::new(defaults.strobe_limit.to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for BoardRegisters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, at, count, now, half, period, limit, edges, sleeps, missed);
        if !self.bus.reading.val() {
            self.count.d.next = self.event_count.val();
            self.now.d.next = self.uptime.val();
        }
        if self.trigger_missed.val() {
            self.missed.d.next = self.missed.q.val() + 1;
        }
        // The addresses are those of the host protocol's page.
        if self.bus.write.val() {
            match self.bus.address.val().index() {
                10 => self.half.d.next = self.bus.data.val(),
                11 => {
                    self.period.d.next = (bit_cast::<32, 16>(self.bus.data.val()) << 16)
                        | bit_cast::<32, 16>(self.half.q.val())
                }
                12 => self.limit.d.next = self.bus.data.val(),
                13 => self.edges.d.next = self.bus.data.val().get_bits::<2>(0),
                14 => self.sleeps.d.next = self.bus.data.val().get_bit(0),
                _ => {}
            }
        }
        if self.reset.val() | self.restart.val() {
            self.period.d.next = self.first_period.val();
            self.limit.d.next = self.first_limit.val();
            self.sleeps.d.next = false;
        }
        if self.reset.val() {
            self.edges.d.next = 1.into();
            self.missed.d.next = 0.into();
        }

        self.at.d.next = self.bus.address.val();
        self.event_index.next = self.bus.address.val() >> 1;
        match self.at.q.val().get_bits::<3>(1).index() {
            0 => self.pair.next = self.identity.val(),
            1 => self.pair.next = self.count.q.val(),
            2 => self.pair.next = self.now.q.val().get_bits::<32>(0),
            3 => self.pair.next = self.now.q.val().get_bits::<32>(32),
            4 => self.pair.next = self.shortest_period.val(),
            5 => self.pair.next = self.period.q.val(),
            6 => {
                self.pair.next = (bit_cast::<32, 2>(self.edges.q.val()) << 16)
                    | bit_cast::<32, 16>(self.limit.q.val())
            }
            _ => {
                self.pair.next = (bit_cast::<32, 16>(self.missed.q.val()) << 16)
                    .replace_bit(0, self.sleeps.q.val())
            }
        }
        if self.at.q.val().get_bits::<2>(14) == 1 {
            self.pair.next = self.event_time.val();
        } else if self.at.q.val().get_bits::<12>(4).any() {
            self.pair.next = 0.into();
        }
        self.bus.word.next = self.pair.val().get_bits::<16>(0);
        if self.at.q.val().get_bit(0) {
            self.bus.word.next = self.pair.val().get_bits::<16>(16);
        }

        self.trigger_period.next = self.period.q.val();
        self.strobe_limit.next = self.limit.q.val();
        self.event_edges.next = self.edges.q.val();
        self.standby.next = self.sleeps.q.val();
    }
}
