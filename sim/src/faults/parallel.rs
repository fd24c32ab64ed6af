//! Faults on PIXCLK, FRAME_VALID, LINE_VALID and DOUT.

use fastrand::Rng;
use mt9v_sensors::Setup;

use super::{Fault, Wires};
use crate::models::{self, Outputs};
use crate::steps::steps_per_pixel_clock;

/// The parallel bus, with the little history that its faults need.
pub(super) struct Bus {
    rng: Rng,
    has_timing_codes: bool,
    /// The lowest data line in use.
    lowest_line: u32,
    samples_on_fall: bool,
    /// PIXCLK's period in half steps.
    period: u32,
    /// The delay, in half steps, that moves the sampling edge to where the data changes.
    to_transition: u32,
    /// The sensor's PIXCLK in the half steps so far, latest in bit 0.
    clock_history: u64,
    /// What the gateware got in the step before.
    pub(super) last: Wires,
    /// PIXCLK is held until the sensor's is back at that level, so that no runt pulse is made.
    swallowing: bool,
    /// Thirds of a half step since the slow sampler last looked.
    since_sample: u32,
}

impl Bus {
    pub(super) fn new(setup: &Setup, rng: Rng) -> Self {
        let output = setup.output();
        let period = 2 * steps_per_pixel_clock(setup);
        let eight_bits = output.bus_format.is_some_and(|format| format.clocks_per_pixel() == 2);
        Self {
            rng,
            has_timing_codes: setup.wire().has_timing_codes(),
            lowest_line: if eight_bits || setup.wire().has_timing_codes() { 2 } else { 0 },
            samples_on_fall: output.signals.invert_pixel_clock,
            period,
            to_transition: if models::kind(setup.part()).has_early_edge {
                period - 1
            } else {
                period / 2
            },
            clock_history: 0,
            last: Wires::sound(Outputs::OFF),
            swallowing: false,
            since_sample: 0,
        }
    }

    /// Ends a step, faulty or not: `wires` is what became of `sent`.
    pub(super) fn follow(&mut self, sent: &Outputs, wires: &mut Wires) {
        self.clock_history = self.history_with(sent);
        let before = self.last.pins.pixclk[1];
        if self.swallowing {
            self.swallowing = sent.pixclk[1] != before;
            wires.pins.pixclk = [before; 2];
        }
        wires.pins.find_edges(before);
        self.last = *wires;
    }

    fn history_with(&self, pins: &Outputs) -> u64 {
        pins.pixclk
            .iter()
            .fold(self.clock_history, |history, &level| history << 1 | u64::from(level))
    }

    /// Says whether the fault is spent.
    pub(super) fn disturb(&mut self, fault: Fault, choice: u32, wires: &mut Wires) -> bool {
        let lines = wires.lines();
        let valids = Wires::FRAME_VALID | Wires::LINE_VALID;
        let sampled =
            if self.samples_on_fall { wires.pins.pixclk_fell } else { wires.pins.pixclk_rose };
        match fault {
            Fault::ClockPhase => {
                let delayed = self.history_with(&wires.pins) >> self.to_transition;
                wires.pins.pixclk = [delayed & 2 != 0, delayed & 1 != 0];
                wires.late = Some(self.rng.u16(..));
            }
            Fault::FewSamples => self.sample_slowly(wires),
            Fault::InvertedFrameValid => wires.set_lines(lines ^ Wires::FRAME_VALID),
            Fault::InvertedLineValid => wires.set_lines(lines ^ Wires::LINE_VALID),
            Fault::InvertedValids => wires.set_lines(lines ^ valids),
            Fault::LooseFrameValid => wires.pins.frame_valid = false,
            Fault::SwappedValids => {
                std::mem::swap(&mut wires.pins.frame_valid, &mut wires.pins.line_valid);
            }
            Fault::StuckData => {
                let line = 1 << (3 + choice % 5);
                wires.set_lines(if choice & 0x100 == 0 { lines & !line } else { lines | line });
            }
            Fault::ReversedBits => {
                wires.pins.dout =
                    (wires.pins.dout.reverse_bits() >> (6 - self.lowest_line)) & 0x3FF;
            }
            Fault::Dropout => wires.set_lines(0),
            Fault::StoppedClock => self.swallowing = true,
            Fault::Slip if sampled => self.swallowing = true,
            Fault::Glitch if sampled && self.has_timing_codes => {
                // Only a timing code has a byte of all ones.
                let is_code = lines >> 2 == 0xFF;
                wires.set_lines(if is_code { lines ^ 4 << (choice % 8) } else { lines });
                return is_code;
            }
            Fault::Glitch if sampled => wires.set_lines(lines ^ Wires::LINE_VALID << (choice % 2)),
            Fault::BitFlip if sampled => {
                let line = 1 << (self.lowest_line + choice % (12 - self.lowest_line));
                let unused = self.has_timing_codes && line & valids != 0;
                wires.set_lines(lines ^ if unused { line >> 2 } else { line });
            }
            _ => {}
        }
        sampled && matches!(fault, Fault::Slip | Fault::Glitch | Fault::BitFlip)
    }

    /// Looks at the pins every two thirds of a period, and holds them in between.
    fn sample_slowly(&mut self, wires: &mut Wires) {
        let (mut clock, mut lines) = (self.last.pins.pixclk[1], self.last.lines());
        for half in 0..2 {
            self.since_sample += 3;
            if self.since_sample >= 2 * self.period {
                self.since_sample -= 2 * self.period;
                (clock, lines) = (wires.pins.pixclk[half], wires.lines());
            }
            wires.pins.pixclk[half] = clock;
        }
        wires.set_lines(lines);
    }
}
