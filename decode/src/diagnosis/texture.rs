//! Wiring faults that leave the framing whole, and show only in the pixels.

use super::{Cause, Diagnosis};

/// Samples this far apart have one colour in grey, Bayer, RGB and YCbCr data alike.
const STRIDE: usize = 4;
/// A picture with fewer different values says nothing about its wires.
const FEWEST_VALUES: usize = 32;
/// The samples that are looked at.
const ENOUGH: u64 = 4 << 20;

/// Statistics of a receiver's samples.
pub(crate) struct Texture {
    bits: u32,
    seen: Vec<bool>,
    /// How often each step between neighbours came.
    steps: Vec<u64>,
    /// The sum of the steps, were the bits in the opposite order.
    reversed_steps: u64,
    /// Steps that differ from the one before. A drawn ramp has few; a camera's noise makes many.
    uneven_steps: u64,
    pairs: u64,
    recent: [u16; STRIDE],
    column: usize,
    last_step: u16,
}

impl Texture {
    pub(crate) fn new(bits: u32) -> Self {
        Self {
            bits,
            seen: vec![false; 1 << bits],
            steps: vec![0; 1 << bits],
            reversed_steps: 0,
            uneven_steps: 0,
            pairs: 0,
            recent: [0; STRIDE],
            column: 0,
            last_step: 0,
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, sample: u16, ends_row: bool) {
        if self.bits < 8 || self.pairs >= ENOUGH {
            return;
        }
        self.seen[usize::from(sample)] = true;
        let neighbour = std::mem::replace(&mut self.recent[self.column % STRIDE], sample);
        if self.column >= STRIDE {
            let reversed = |sample: u16| sample.reverse_bits() >> (u16::BITS - self.bits);
            let step = sample.abs_diff(neighbour);
            self.steps[usize::from(step)] += 1;
            self.reversed_steps += u64::from(reversed(sample).abs_diff(reversed(neighbour)));
            self.uneven_steps += u64::from(std::mem::replace(&mut self.last_step, step) != step);
            self.pairs += 1;
        }
        self.column = if ends_row { 0 } else { self.column + 1 };
    }

    fn values(&self) -> Vec<usize> {
        (0..self.seen.len()).filter(|&value| self.seen[value]).collect()
    }

    pub(super) fn hint(&self) -> Option<Diagnosis> {
        if let ([value], 8..) = (&self.values()[..], self.pairs) {
            let evidence = format!("no data line moves: every pixel is {value:#X}");
            let remedy = "unless that is a test pattern or a scene all black or white, check the \
                          data lines' probes, and --map data";
            let found = Diagnosis::new(Cause::StuckDataLine, evidence, remedy);
            return Some(Diagnosis { is_hint: true, ..found });
        }
        self.miswiring()
    }

    /// What a picture with many values shows.
    pub(super) fn miswiring(&self) -> Option<Diagnosis> {
        let values = self.values();
        if values.len() < FEWEST_VALUES || self.pairs < 256 {
            return None;
        }
        let found = self.reversed().or_else(|| self.stuck(&values))?;
        Some(Diagnosis { is_hint: true, ..found })
    }

    fn reversed(&self) -> Option<Diagnosis> {
        let steps: u64 = self.steps.iter().zip(0..).map(|(count, step)| count * step).sum();
        let ratio = steps as f64 / self.reversed_steps.max(1) as f64;
        // A steep drawn ramp has two sizes of step, and may well be smoother when reversed.
        let sizes = self.steps.iter().filter(|&&count| count > 0).count();
        let is_smooth = 10 * self.reversed_steps < self.pairs << self.bits;
        (ratio > 2.5 && is_smooth && sizes > 4).then(|| {
            let evidence = format!(
                "with the bit order reversed, neighbouring pixels differ {ratio:.0} times less"
            );
            Diagnosis::new(Cause::ReversedBits, evidence, super::trials::REWIRE_BUS)
                .with_options("--reverse-bits")
        })
    }

    fn stuck(&self, values: &[usize]) -> Option<Diagnosis> {
        let moving = values.iter().fold(0, |moving, value| moving | (value ^ values[0]));
        let is_noisy = 4 * self.uneven_steps > self.pairs;
        let top = self.bits - 1;
        let mut still = (0..=moving.ilog2()).filter(|line| moving >> line & 1 == 0);
        let line = match (still.next(), still.next()) {
            // A drawn ramp may well have only even values.
            (Some(line), None) if line > 0 || is_noisy => line,
            (None, _) if moving.ilog2() == top - 1 && is_noisy && self.wraps() => top,
            _ => return None,
        };
        Some(super::wires::stuck(line, values[0] >> line & 1 != 0))
    }

    /// A dark scene also leaves the top line low. But with that line stuck, a smooth rise past
    /// half scale shows as a jump of nearly half scale, and such jumps outnumber lesser ones.
    fn wraps(&self) -> bool {
        let eighth = self.steps.len() / 16;
        let jumps = |from: usize| self.steps[from * eighth..][..eighth].iter().sum::<u64>();
        jumps(6).max(jumps(7)) > 16.max(2 * jumps(4))
    }
}
