//! Some bits of a register, as the sensor's logic sees them.

use mt9v_sensors::Part;
use rust_hdl::prelude::*;

use crate::{LazyBlock, with_defaults};

/// The sending end of [`Writes`].
#[derive(LogicInterface, Default)]
#[join = "Writes"]
pub(crate) struct WritesOut {
    pub restores: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub register: Signal<Out, Bits<16>>,
    pub value: Signal<Out, Bits<16>>,
    pub latches: Signal<Out, Bit>,
}

/// What happens to the registers.
#[derive(LogicInterface, Default)]
pub(crate) struct Writes {
    /// They take their power-up values.
    pub restores: Signal<In, Bit>,
    /// `register` takes `value`.
    pub valid: Signal<In, Bit>,
    pub register: Signal<In, Bits<16>>,
    pub value: Signal<In, Bits<16>>,
    /// The shadowed ones take effect.
    pub latches: Signal<In, Bit>,
}

/// A register's address, and the lowest bit of a field in it.
type Place = (u16, u8);

/// A field may have a twin in another context, which a bit of a third register switches to.
#[derive(LazyBlock)]
pub(crate) struct Field<const N: usize> {
    pub clock: Signal<In, Clock>,
    pub writes: Writes,
    pub value: Signal<Out, Bits<N>>,
    /// What `value` will be after the next latch.
    pub written: Signal<Out, Bits<N>>,
    own: DFF<Bits<N>>,
    twin: DFF<Bits<N>>,
    switch: DFF<Bit>,
    live: DFF<Bits<N>>,
    is_shadowed: Constant<Bit>,
    has_twin: Constant<Bit>,
    own_register: Constant<Bits<16>>,
    own_bit: Constant<Bits<4>>,
    own_default: Constant<Bits<N>>,
    twin_register: Constant<Bits<16>>,
    twin_bit: Constant<Bits<4>>,
    twin_default: Constant<Bits<N>>,
    switch_register: Constant<Bits<16>>,
    switch_bit: Constant<Bits<4>>,
    switch_default: Constant<Bit>,
}

impl<const N: usize> Field<N> {
    /// A field that takes effect at the next frame start.
    pub(crate) fn shadowed(part: Part, own: Place) -> Self {
        Self::with_twin(part, own, None)
    }

    /// A field that takes effect as it is written.
    pub(crate) fn direct(part: Part, own: Place) -> Self {
        Self { is_shadowed: Constant::new(false), ..Self::shadowed(part, own) }
    }

    /// A shadowed field, with the places of its twin and of the bit that switches to that.
    pub(crate) fn with_twin(part: Part, own: Place, other: Option<[Place; 2]>) -> Self {
        let [twin, switch] = other.unwrap_or([own; 2]);
        let default = |(register, bit): Place| {
            let whole = part.register(register).and_then(|register| register.default);
            whole.unwrap_or(0).to_bits::<16>().get_bits::<N>(bit.into())
        };
        with_defaults!(Field {
            is_shadowed: Constant::new(true),
            has_twin: Constant::new(other.is_some()),
            own_register: Constant::new(own.0.to_bits()),
            own_bit: Constant::new(own.1.to_bits()),
            own_default: Constant::new(default(own)),
            twin_register: Constant::new(twin.0.to_bits()),
            twin_bit: Constant::new(twin.1.to_bits()),
            twin_default: Constant::new(default(twin)),
            switch_register: Constant::new(switch.0.to_bits()),
            switch_bit: Constant::new(switch.1.to_bits()),
            switch_default: Constant::new(default(switch).get_bit(0)),
        })
    }
}

impl<const N: usize> Logic for Field<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, own, twin, switch, live);
        if self.writes.restores.val() {
            self.own.d.next = self.own_default.val();
            self.twin.d.next = self.twin_default.val();
            self.switch.d.next = self.switch_default.val();
        } else if self.writes.valid.val() {
            if self.writes.register.val() == self.own_register.val() {
                self.own.d.next = self.writes.value.val().get_bits::<N>(self.own_bit.val().index());
            }
            if self.writes.register.val() == self.twin_register.val() {
                self.twin.d.next =
                    self.writes.value.val().get_bits::<N>(self.twin_bit.val().index());
            }
            if self.writes.register.val() == self.switch_register.val() {
                self.switch.d.next = self.writes.value.val().get_bit(self.switch_bit.val().index());
            }
        }
        self.written.next = self.own.q.val();
        if self.has_twin.val() & self.switch.q.val() {
            self.written.next = self.twin.q.val();
        }
        if self.writes.latches.val() {
            self.live.d.next = self.written.val();
        }
        self.value.next = self.written.val();
        if self.is_shadowed.val() {
            self.value.next = self.live.q.val();
        }
    }
}
