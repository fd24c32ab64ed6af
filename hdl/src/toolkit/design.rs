//! A top-level block with a name: what is exported, and what the engines run.

use rust_hdl::prelude::*;

use crate::simulation::MAX_PASSES;
use crate::verilog::{self, Printed, Shape, VerilogError};
use crate::{Port, PortList, Ports};

trait Top: Send {
    fn block(&self) -> &dyn Block;
    fn step(&mut self, values: &mut [u64]) -> bool;
}

impl<B: Block + Ports + Send> Top for B {
    fn block(&self) -> &dyn Block {
        self
    }

    fn step(&mut self, values: &mut [u64]) -> bool {
        self.exchange(&mut values.iter_mut());
        let is_settled = simulate(self, MAX_PASSES);
        self.exchange(&mut values.iter_mut());
        is_settled
    }
}

/// Any block that derives [`Ports`](macro@crate::Ports), under the name of its Verilog module.
///
/// ```
/// use mt9v_hdl::{Design, Ports};
/// use rust_hdl::prelude::*;
///
/// #[derive(LogicBlock, Ports, Default)]
/// struct Inverter {
///     /// The level.
///     pub level: Signal<In, Bit>,
///     /// Its opposite.
///     pub opposite: Signal<Out, Bit>,
/// }
///
/// impl Logic for Inverter {
///     #[hdl_gen]
///     fn update(&mut self) {
///         self.opposite.next = !self.level.val();
///     }
/// }
///
/// let design = Design::new("inverter", Inverter::default());
/// assert_eq!(design.ports().len(), 2);
/// assert!(design.verilog()?.contains("assign opposite = !level;"));
/// # Ok::<(), mt9v_hdl::VerilogError>(())
/// ```
pub struct Design {
    name: String,
    top: Box<dyn Top>,
    /// All of the block's ports, and those that the design shows.
    all_ports: Vec<Port>,
    ports: Vec<Port>,
    shape: Shape,
}

impl Design {
    /// The module will be `name`, and each module below it `name__` and the name of its type.
    pub fn new(name: &str, mut block: impl Block + Ports + Send + 'static) -> Self {
        block.connect_all();
        let mut list = PortList::default();
        block.describe(&mut list);
        let (all_ports, ports) = (list.ports.clone(), list.ports);
        Self {
            name: name.to_owned(),
            top: Box::new(block),
            all_ports,
            ports,
            shape: Shape::default(),
        }
    }

    /// Leaves out the ports that `is_idle` picks. An input among them is tied to 0.
    pub fn without(mut self, is_idle: impl Fn(&str) -> bool) -> Self {
        let idle = self.ports.extract_if(.., |port| is_idle(&port.name));
        self.shape.omitted.extend(idle.map(|port| port.name));
        self
    }

    /// Narrows every [`Word`](crate::ports::Word), which are the design's only 64-bit ports.
    pub(crate) fn with_word_bits(mut self, bits: usize) -> Self {
        self.ports.iter_mut().filter(|port| port.bits == 64).for_each(|port| port.bits = bits);
        self.shape.word_bits = Some(bits);
        self
    }

    /// The name of the top module.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The ports, in the order of their fields.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// The design as one Verilog-2005 file, the same bytes every time.
    pub fn verilog(&self) -> Result<String, VerilogError> {
        Ok(self.print()?.text)
    }

    pub(crate) fn print(&self) -> Result<Printed, VerilogError> {
        verilog::print(self)
    }

    /// What the printer reads.
    pub(crate) fn source(&self) -> (&dyn Block, &Shape) {
        (self.top.block(), &self.shape)
    }

    /// For an engine: a zero for each value that `step` takes, and where each port's lies.
    #[doc(hidden)]
    pub fn slots(&self) -> (Vec<u64>, Vec<usize>) {
        let shown = |(_, port): &(usize, &Port)| !self.shape.omitted.contains(&port.name);
        let slots = self.all_ports.iter().enumerate().filter(shown).map(|(slot, _)| slot);
        (vec![0; self.all_ports.len()], slots.collect())
    }

    /// For an engine: takes the inputs, runs until nothing changes, and stores the outputs.
    /// False if the design oscillates.
    #[doc(hidden)]
    pub fn step(&mut self, values: &mut [u64]) -> bool {
        self.top.step(values)
    }
}
