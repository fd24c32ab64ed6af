//! Tells the link's speed from the PHY's clock, which runs at 125, 25 or 2.5 MHz, or not at all.
//!
//! Every PHY shows its speed so, whatever its registers hold. 128 of its clocks take 1.0, 5.1 or
//! 51 µs.

use rust_hdl::prelude::*;

use crate::crossing::Synchronizer;
use crate::{LazyBlock, with_defaults};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Speed {
    Gigabit,
    Hundred,
    Ten,
    Stopped,
}

/// After a reset it takes the link for a gigabit one until it has measured it.
#[derive(LazyBlock)]
pub(super) struct SpeedMeter {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) phy_clock: Signal<In, Clock>,
    pub(super) phy_reset: Signal<In, Bit>,
    /// On `clock`: `phy_reset` is at work, and spoils the measurement under way.
    pub(super) is_disturbed: Signal<In, Bit>,
    /// For one clock.
    pub(super) has_changed_speed: Signal<Out, Bit>,
    pub(super) is_gigabit: Signal<Out, Bit>,
    /// 10 or 100 Mb/s. It is a flip-flop.
    pub(super) is_slow: Signal<Out, Bit>,
    /// 0 with no clock.
    pub(super) megabits: Signal<Out, Bits<10>>,
    /// The clocks after which a beat is too late for each speed.
    gigabit_end: Constant<Bits<16>>,
    hundred_end: Constant<Bits<16>>,
    ten_end: Constant<Bits<16>>,
    used_bits: Constant<Bits<16>>,
    cycles: DFF<Bits<8>>,
    heartbeat: Synchronizer<1>,
    last_beat: DFF<Bits<1>>,
    beats: DFF<Bit>,
    /// `elapsed` counts from a true beat.
    is_timing: DFF<Bit>,
    elapsed: DFF<Bits<16>>,
    /// The speed, if a beat came now.
    guess: DFF<Speed>,
    speed: DFF<Speed>,
    last_speed: DFF<Speed>,
    slow: DFF<Bit>,
}

impl SpeedMeter {
    pub(super) fn new(clock_hz: u32) -> Self {
        let clocks = |microseconds: f64| (f64::from(clock_hz) * microseconds / 1e6) as u32;
        let [gigabit_end, hundred_end, ten_end] =
            [2.5, 16.0, 128.0].map(|time| Constant::new(clocks(time).to_bits()));
        let used_bits = Constant::new((u32::MAX >> clocks(128.0).leading_zeros()).to_bits());
        with_defaults!(SpeedMeter { gigabit_end, hundred_end, ten_end, used_bits })
    }
}

impl Logic for SpeedMeter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, phy_clock, cycles);
        self.cycles.d.next = self.cycles.q.val() + 1;
        if self.phy_reset.val() {
            self.cycles.d.next = 0.into();
        }

        dff_setup!(self, clock, last_beat, beats, is_timing, elapsed, guess, speed, last_speed);
        dff_setup!(self, clock, slow);
        clock!(self, clock, heartbeat);
        self.heartbeat.sig_in.next = self.cycles.q.val().get_bits::<1>(7);
        self.last_beat.d.next = self.heartbeat.sig_out.val();
        self.beats.d.next = self.heartbeat.sig_out.val() != self.last_beat.q.val();

        self.elapsed.d.next = (self.elapsed.q.val() + 1) & self.used_bits.val();
        if self.guess.q.val() == Speed::Stopped {
            self.speed.d.next = Speed::Stopped;
            self.is_timing.d.next = false;
        } else if self.elapsed.q.val() == self.gigabit_end.val() {
            self.guess.d.next = Speed::Hundred;
        } else if self.elapsed.q.val() == self.hundred_end.val() {
            self.guess.d.next = Speed::Ten;
        } else if self.elapsed.q.val() == self.ten_end.val() {
            self.guess.d.next = Speed::Stopped;
        }
        if self.beats.q.val() & self.is_timing.q.val() {
            self.speed.d.next = self.guess.q.val();
        }
        if self.beats.q.val() | self.reset.val() {
            self.is_timing.d.next = true;
            self.elapsed.d.next = 0.into();
            self.guess.d.next = Speed::Gigabit;
        }
        if self.is_disturbed.val() | self.reset.val() {
            self.is_timing.d.next = false;
        }
        if self.reset.val() {
            self.speed.d.next = Speed::Gigabit;
        }
        self.last_speed.d.next = self.speed.q.val();
        self.slow.d.next =
            (self.speed.q.val() == Speed::Hundred) | (self.speed.q.val() == Speed::Ten);

        self.has_changed_speed.next = self.speed.q.val() != self.last_speed.q.val();
        self.is_gigabit.next = self.speed.q.val() == Speed::Gigabit;
        self.is_slow.next = self.slow.q.val();
        match self.speed.q.val() {
            Speed::Gigabit => self.megabits.next = 1000.into(),
            Speed::Hundred => self.megabits.next = 100.into(),
            Speed::Ten => self.megabits.next = 10.into(),
            _ => self.megabits.next = 0.into(),
        }
    }
}
