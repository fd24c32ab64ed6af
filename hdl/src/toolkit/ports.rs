//! A block's ports as a list, so that one bench can drive any design by name.

use rust_hdl::prelude::*;

/// One port of a design, under its Verilog name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// The field's name; inside an interface, `m_axis.tdata` is `m_axis_tdata`.
    pub name: String,
    /// From 1 to 64.
    pub bits: usize,
    /// Whether the bench drives it.
    pub is_input: bool,
    /// The field's doc comment.
    pub doc: &'static str,
    /// A pin of an export with a front end, which is both read and pulled low.
    pub(crate) is_open_drain: bool,
}

impl Port {
    pub(crate) fn direction(&self) -> &'static str {
        match (self.is_open_drain, self.is_input) {
            (true, _) => "inout",
            (false, true) => "in",
            (false, false) => "out",
        }
    }
}

/// A block or interface whose ports can be listed and driven. Derive it.
pub trait Ports {
    #[doc(hidden)]
    fn describe(&self, list: &mut PortList);

    /// Takes the inputs from `values` and puts the outputs there, in the order of `describe`.
    #[doc(hidden)]
    fn exchange(&mut self, values: &mut std::slice::IterMut<'_, u64>);
}

#[doc(hidden)]
#[derive(Default)]
pub struct PortList {
    path: Vec<String>,
    doc: &'static str,
    pub(crate) ports: Vec<Port>,
}

impl PortList {
    pub fn field(&mut self, name: &str, doc: &'static str, field: &impl Ports) {
        self.path.push(name.to_owned());
        self.doc = doc;
        field.describe(self);
        self.path.pop();
    }

    fn signal(&mut self, bits: usize, is_input: bool) {
        let (name, doc) = (self.path.join("_"), self.doc);
        self.ports.push(Port { name, bits, is_input, doc, is_open_drain: false });
    }
}

/// The ports of `words` are `words_0`, `words_1` and so on.
impl<P: Ports, const N: usize> Ports for [P; N] {
    fn describe(&self, list: &mut PortList) {
        for (index, port) in self.iter().enumerate() {
            list.field(&index.to_string(), list.doc, port);
        }
    }

    fn exchange(&mut self, values: &mut std::slice::IterMut<'_, u64>) {
        self.iter_mut().for_each(|port| port.exchange(values));
    }
}

/// Ports that only an option asks for, named as an array's are.
impl<P: Ports> Ports for Vec<P> {
    fn describe(&self, list: &mut PortList) {
        for (index, port) in self.iter().enumerate() {
            list.field(&index.to_string(), list.doc, port);
        }
    }

    fn exchange(&mut self, values: &mut std::slice::IterMut<'_, u64>) {
        self.iter_mut().for_each(|port| port.exchange(values));
    }
}

/// What a port can carry: a bit, a clock or up to 64 bits.
pub trait PortValue: Synth {
    /// The value whose bits are the low ones of `raw`.
    fn from_raw(raw: u64) -> Self;
    /// The value as a number.
    fn to_raw(self) -> u64;
}

impl PortValue for Bit {
    fn from_raw(raw: u64) -> Self {
        raw & 1 != 0
    }

    fn to_raw(self) -> u64 {
        self.into()
    }
}

impl PortValue for Clock {
    fn from_raw(raw: u64) -> Self {
        Bit::from_raw(raw).into()
    }

    fn to_raw(self) -> u64 {
        self.clk.into()
    }
}

impl<const N: usize> PortValue for Bits<N> {
    fn from_raw(raw: u64) -> Self {
        const { assert!(N >= 1 && N <= 64, "a port has from 1 to 64 bits") };
        (raw & (u64::MAX >> (64 - N))).into()
    }

    fn to_raw(self) -> u64 {
        self.into()
    }
}

impl<T: PortValue> Ports for Signal<In, T> {
    fn describe(&self, list: &mut PortList) {
        list.signal(T::BITS, true);
    }

    #[inline]
    fn exchange(&mut self, values: &mut std::slice::IterMut<'_, u64>) {
        if let Some(value) = values.next() {
            self.next = T::from_raw(*value);
        }
    }
}

impl<T: PortValue> Ports for Signal<Out, T> {
    fn describe(&self, list: &mut PortList) {
        list.signal(T::BITS, false);
    }

    #[inline]
    fn exchange(&mut self, values: &mut std::slice::IterMut<'_, u64>) {
        if let Some(value) = values.next() {
            *value = self.val().to_raw();
        }
    }
}

/// A pad that goes both ways is no port of a bench: its level comes from a model inside the design.
impl<T: Synth> Ports for Signal<InOut, T> {
    fn describe(&self, _: &mut PortList) {}

    fn exchange(&mut self, _: &mut std::slice::IterMut<'_, u64>) {}
}

/// Data that a core only carries, so that [`Design`](crate::Design) can give it any width.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Word(u64);

impl Word {
    pub(crate) const NAME: &str = "mt9v::Word";
}

impl Synth for Word {
    const BITS: usize = 64;

    fn descriptor() -> TypeDescriptor {
        TypeDescriptor { name: Self::NAME.into(), kind: TypeKind::Bits(Self::BITS) }
    }

    fn vcd(self) -> VCDValue {
        Bits::<64>::from(self.0).vcd()
    }

    fn verilog(self) -> VerilogLiteral {
        self.0.into()
    }
}

impl PortValue for Word {
    fn from_raw(raw: u64) -> Self {
        Self(raw)
    }

    fn to_raw(self) -> u64 {
        self.0
    }
}
