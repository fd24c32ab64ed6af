//! All that a front end and its export know of an FPGA family.

use std::fmt;

use super::pll::{Dividers, PllLimits};
use super::serdes::{Serdes, SerdesOptions};

/// An FPGA family, which prints as its maker names it.
///
/// Each piece of Verilog is the body of a module with the ports of a model in `front_end/`.
/// `docs/families.md` gives the source of each figure.
pub struct Family {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    pub(crate) chunk: u32,
    pub(crate) pll_limits: PllLimits,
    /// For `Pll`.
    pub(crate) pll: fn(&Dividers) -> String,
    /// For `ClockOutput`; the argument inverts the clock.
    pub(crate) clock_output: fn(bool) -> String,
    /// For `ClockInput`: it drives the wire `buffered` from `pad`.
    pub(crate) clock_buffer: &'static str,
    /// `None` if a serial link can come in only through a deserializer chip.
    pub(crate) serial_input: Option<SerialInput>,
    /// Behavioural Verilog for each cell that the pieces name.
    pub(crate) cells: &'static [&'static str],
    pub(crate) constraints: &'static [Template],
}

/// A differential pad, a delay and a SERDES.
#[derive(Clone, Copy)]
pub(crate) struct SerialInput {
    /// Samples in a period of the PLL's clock for the SERDES.
    pub(crate) samples_a_period: u32,
    pub(crate) fastest_sample_rate: f64,
    /// A slower link is oversampled.
    pub(crate) slowest_trained_rate: f64,
    /// The argument is the PLL that clocks the SERDES.
    pub(crate) delay: fn(&Dividers) -> Delay,
    pub(crate) serdes: fn(SerdesOptions) -> Box<dyn Serdes>,
    /// A design has a port for each side of a pair. If not, the tools find the N side themselves.
    pub(crate) names_both_sides: bool,
    /// Where the pair may lie, and how it is terminated.
    pub(crate) placement: &'static str,
    pub(crate) shift_clock: ShiftClockInput,
}

/// What moves the samples across a bit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Delay {
    /// The most taps that a turn can have.
    pub(crate) taps: u8,
    /// The nominal length of a tap.
    pub(crate) tap_picoseconds: u32,
    /// The shortest and the longest tap, if the hardware knows where a bit ends. If we make the
    /// line wrap, both are the nominal one.
    pub(crate) tap_range_picoseconds: [u32; 2],
    /// It is the phase of a clock, which goes round and round with no jump.
    pub(crate) is_endless: bool,
}

/// The way from the pads of SHFT_CLKOUT to a PLL.
#[derive(Clone, Copy)]
pub(crate) struct ShiftClockInput {
    /// For `ShiftPad`.
    pub(crate) verilog: &'static str,
    /// What that Verilog divides the clock by.
    pub(crate) divide: u32,
    /// The fastest clock that its cells are rated for.
    pub(crate) rated_hz: f64,
    /// The longest that the PLL takes to lock.
    pub(crate) lock_microseconds: u32,
}

/// A file of constraints for an export, which `export/constraints.rs` fills in.
pub(crate) struct Template {
    pub(crate) extension: &'static str,
    /// FuseSoC's words for the kind of file, and for the tools that it should give it to.
    pub(crate) file_type: &'static str,
    pub(crate) tools: &'static [&'static str],
    pub(crate) text: &'static str,
}

impl Family {
    /// The word for it on the command line.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Bits in a word of its SERDES, which is the `CHUNK` of its front end and its camera.
    pub fn chunk(&self) -> usize {
        self.chunk as usize
    }
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.title)
    }
}
