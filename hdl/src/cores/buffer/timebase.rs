//! Counts microseconds on any clock.

use rust_hdl::prelude::*;

use crate::{LazyBlock, ParameterError, with_defaults};

const MICROSECONDS_A_SECOND: u32 = 1_000_000;

/// Holds 400 MHz, and a bit above it. The Verilog has only the bits that the clock's rate needs.
type Phase = Bits<30>;

/// A phase gains a step each clock, and drops back by a period each microsecond. So the count is
/// exact also when a microsecond is no whole number of clocks.
#[derive(LazyBlock)]
pub(super) struct Timebase {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// High for one clock in each microsecond.
    pub(super) tick: Signal<Out, Bit>,
    pub(super) microseconds: Signal<Out, Bits<32>>,
    /// The same for another clock, from flip-flops. Bits 1 and 0 are those of its Gray code, so one
    /// of them changes in three microseconds out of four, and only the other 30 in the fourth.
    pub(super) coded: Signal<Out, Bits<32>>,
    /// The phase's top bit, which it reaches at the end of a microsecond.
    end: Constant<Phase>,
    /// A period below that.
    start: Constant<Phase>,
    step: Constant<Phase>,
    /// A step less a period.
    step_back: Constant<Phase>,
    used_bits: Constant<Phase>,
    phase: DFF<Phase>,
    count: DFF<Bits<32>>,
    low_code: DFF<Bits<2>>,
    advance: Signal<Local, Phase>,
    next_count: Signal<Local, Bits<32>>,
}

impl Timebase {
    pub(super) fn new(clock_hz: u32) -> Result<Self, ParameterError> {
        ParameterError::check("clock_hz", clock_hz, 2_000_000..=400_000_000)?;
        // In lowest terms, for the fewest bits.
        let unit = common_divisor(clock_hz, MICROSECONDS_A_SECOND);
        let (step, period) = (MICROSECONDS_A_SECOND / unit, clock_hz / unit);
        let end = period.next_power_of_two();
        let constant = |value: u32| Constant::new(value.to_bits());
        Ok(with_defaults!(Timebase {
            end: constant(end),
            start: constant(end - period),
            step: constant(step),
            step_back: constant(2 * end + step - period),
            used_bits: constant(2 * end - 1),
        }))
    }
}

fn common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

impl Logic for Timebase {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, count, low_code);
        self.tick.next = (self.phase.q.val() & self.end.val()).any();
        self.advance.next = self.step.val();
        self.next_count.next = self.count.q.val() + 1;
        if self.tick.val() {
            self.advance.next = self.step_back.val();
            self.count.d.next = self.next_count.val();
            self.low_code.d.next =
                self.next_count.val().get_bits::<2>(0) ^ self.next_count.val().get_bits::<2>(1);
        }
        self.phase.d.next = (self.phase.q.val() + self.advance.val()) & self.used_bits.val();
        if self.reset.val() {
            self.phase.d.next = self.start.val();
            self.count.d.next = 0.into();
            self.low_code.d.next = 0.into();
        }
        self.microseconds.next = self.count.q.val();
        self.coded.next =
            ((self.count.q.val() >> 2) << 2) | bit_cast::<32, 2>(self.low_code.q.val());
    }
}
