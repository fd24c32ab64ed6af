//! The SERDES of any family, behind one set of ports.

use std::ops::{Deref, DerefMut};
use std::panic::{RefUnwindSafe, UnwindSafe};

use rust_hdl::prelude::*;

use super::pll::Dividers;
use super::primitive::Primitives;

/// What a SERDES is made for.
#[derive(Clone, Copy)]
pub(crate) struct SerdesOptions {
    pub(crate) primitives: Primitives,
    /// The input is trained. An oversampled one never moves its delay.
    pub(crate) is_trained: bool,
    /// Nominal taps in one bit, as far as the delay line has them.
    pub(crate) turn_taps: u8,
    /// The PLL that clocks it.
    pub(crate) dividers: Dividers,
}

/// A pair, a delay line that wraps round, and a deserializer of up to 8 samples a word.
#[derive(LogicInterface, Default)]
pub(crate) struct SerdesPorts {
    pub(crate) serial_p: Signal<In, Bit>,
    pub(crate) serial_n: Signal<In, Bit>,
    /// What a [`Pair`](crate::front_end::Pair) sampled behind a delay of `model_tap`.
    pub(crate) model_samples: Signal<In, Bits<8>>,
    pub(crate) model_tap: Signal<Out, Bits<8>>,
    /// From the PLL.
    pub(crate) serdes_clock: Signal<In, Clock>,
    pub(crate) word_clock: Signal<In, Clock>,
    pub(crate) pll_locked: Signal<In, Bit>,
    /// The system clock, and its periods since the PLL locked, up to 255.
    pub(crate) clock: Signal<In, Clock>,
    pub(crate) uptime: Signal<In, Bits<8>>,
    /// The clock of everything below.
    pub(crate) link_clock: Signal<Out, Clock>,
    /// The first in bit 0.
    pub(crate) samples: Signal<Out, Bits<8>>,
    pub(crate) delay_step: Signal<In, Bit>,
    pub(crate) delay_rewind: Signal<In, Bit>,
    pub(crate) delay_busy: Signal<Out, Bit>,
    /// To and from the PLL, where its phase stands in for a delay line.
    pub(crate) phase_step: Signal<Out, Bit>,
    pub(crate) phase_done: Signal<In, Bit>,
}

/// A block whose only ports are a field `ports`.
pub(crate) trait Serdes: Block + Send + Sync + RefUnwindSafe + UnwindSafe {
    fn ports(&self) -> &SerdesPorts;
    fn ports_mut(&mut self) -> &mut SerdesPorts;
}

impl Deref for dyn Serdes {
    type Target = SerdesPorts;

    fn deref(&self) -> &SerdesPorts {
        self.ports()
    }
}

impl DerefMut for dyn Serdes {
    fn deref_mut(&mut self) -> &mut SerdesPorts {
        self.ports_mut()
    }
}

/// Stands for a family's block, and adds no level to the design.
///
/// A kernel's `serdes.ports.clock` is both a Rust path and a Verilog name. This field's name and
/// its `Deref` make the two meet in the same signal.
pub(crate) struct AnySerdes {
    pub(crate) ports: Box<dyn Serdes>,
}

impl Logic for AnySerdes {
    fn update(&mut self) {}
}

impl Block for AnySerdes {
    fn connect_all(&mut self) {
        self.ports.connect_all();
    }

    fn update_all(&mut self) {
        self.ports.update_all();
    }

    fn has_changed(&self) -> bool {
        self.ports.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.ports.accept(name, probe);
    }
}
