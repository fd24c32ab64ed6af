//! The analogue half of the input models: a pair with delay, jitter and drift, behind a delay line.

use super::plan::{Plan, samples_a_bit};

/// Bits that are kept: more than the longest delay and a word of samples.
const HISTORY: usize = 64;
/// Idle bits before the first, so that a delayed sample has something to see.
const LEAD_IN: f64 = 8.0;

/// What happens to the bits between the sensor and the FPGA's flip-flop.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Channel {
    /// How far the first tap samples after an edge of the wire, in bits. Only the fraction counts.
    pub phase_ui: f64,
    /// Each edge moves by itself, evenly over this many bits from peak to peak. At most 1.
    pub jitter_ui: f64,
    /// How much faster the sensor's clock is than the plan says.
    pub ppm: f64,
    /// A real tap over the nominal one. At most 2.
    pub tap_scale: f64,
    /// The wires are crossed.
    pub swapped: bool,
    /// Seeds the jitter.
    pub seed: u64,
}

impl Default for Channel {
    /// A fair cable, with the first tap on the edge, so that nothing works untrained.
    fn default() -> Self {
        Self { phase_ui: 0.0, jitter_ui: 0.15, ppm: 0.0, tap_scale: 1.0, swapped: false, seed: 1 }
    }
}

/// Turns the bits that a sensor sends into the words that a SERDES samples.
///
/// [`push`](Self::push) each bit. Then, while [`sample`](Self::sample) of the pads' `model_tap`
/// gives a word, put it on `model_samples` and tick `model_clock`.
#[derive(Clone, Debug)]
pub struct Pair {
    chunk: u32,
    /// Bits from one sample to the next, and in a tap.
    sample_ui: f64,
    tap_ui: f64,
    /// The bits in a turn of a delay that is endless, or else 0; and its last setting.
    endless_turn_ui: f64,
    tap: u8,
    jitter_ui: f64,
    swapped: bool,
    random: fastrand::Rng,
    /// Each bit's level, and how late the edge before it is.
    bits: [(bool, f64); HISTORY],
    /// Both count bits, and wrap round together: the next to be pushed, and the next sample's time.
    pushed: usize,
    time: f64,
}

impl Pair {
    /// A pair for a front end whose input is trained or oversampled.
    pub fn new(plan: &Plan, channel: &Channel) -> Self {
        let bit_rate = plan.bit_rate().unwrap_or_default();
        let tap_seconds =
            f64::from(plan.tap_picoseconds) * 1e-12 * channel.tap_scale.clamp(0.0, 2.0);
        let turn_taps =
            if plan.delay.is_endless { plan.taps_a_bit(plan.tap_picoseconds) } else { 0 };
        Self {
            chunk: plan.family.chunk,
            sample_ui: (1.0 + channel.ppm.clamp(-1e5, 1e5) * 1e-6)
                / f64::from(samples_a_bit(plan.way_in).max(1)),
            tap_ui: tap_seconds * bit_rate,
            endless_turn_ui: f64::from(turn_taps) * tap_seconds * bit_rate,
            tap: 0,
            jitter_ui: channel.jitter_ui.clamp(0.0, 1.0),
            swapped: channel.swapped,
            random: fastrand::Rng::with_seed(channel.seed),
            bits: [(channel.swapped, 0.0); HISTORY],
            pushed: LEAD_IN as usize,
            time: LEAD_IN + channel.phase_ui.rem_euclid(1.0),
        }
    }

    /// Moves the wire's edges earlier by `ui`, from 0 to 1, as a change of temperature would.
    pub fn drift(&mut self, ui: f64) {
        self.time += ui.clamp(0.0, 1.0);
    }

    /// The sensor sends one bit.
    #[inline]
    pub fn push(&mut self, level: bool) {
        self.bits[self.pushed % HISTORY] =
            (level != self.swapped, (self.random.f64() - 0.5) * self.jitter_ui);
        self.pushed += 1;
    }

    /// The next word behind a delay of `tap`, first sample in bit 0, once its bits have been sent.
    #[inline]
    pub fn sample(&mut self, tap: u8) -> Option<u8> {
        if tap < std::mem::replace(&mut self.tap, tap) {
            self.time -= self.endless_turn_ui;
        }
        let span = f64::from(self.chunk) * self.sample_ui;
        if self.time + span + 1.0 > self.pushed as f64 {
            return None;
        }
        let first = self.time - f64::from(tap) * self.tap_ui;
        let word = (0..self.chunk)
            .map(|n| u8::from(self.level_at(first + f64::from(n) * self.sample_ui)) << n)
            .sum();
        self.time += span;
        if self.time > 2.0 * HISTORY as f64 {
            self.time -= HISTORY as f64;
            self.pushed -= HISTORY;
        }
        Some(word)
    }

    fn level_at(&self, time: f64) -> bool {
        let edge = (time + 0.5) as usize;
        let (after, lateness) = self.bits[edge % HISTORY];
        if time - edge as f64 >= lateness {
            after
        } else {
            self.bits[(edge + HISTORY - 1) % HISTORY].0
        }
    }
}
