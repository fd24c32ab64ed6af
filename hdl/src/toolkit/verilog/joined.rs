//! A front end and a core as one module. Their ports meet by name.
//!
//! | Ports | Become |
//! |---|---|
//! | An output and an input of one name | A wire |
//! | Two inputs of one name | One input |
//! | The core's `i2c_scl` and `i2c_scl_low`, and so for `sda` | An open-drain pin |
//! | A [`Pad`] | A pin of the pad's name |
//! | Any other | The same port |
//!
//! While the front end's `ready` is low, a core is held in reset, unless it has an input `not_ready`.

use super::body::{Instance, Parameter};
use super::file::{File, Printed, heading};
use super::layout::{Row, indent, list, table};
use super::text::range;
use super::{VerilogError, comment};
use crate::{Design, Port};

/// A pin, and the port of a front end that it meets.
#[derive(Clone, Copy, Debug)]
pub struct Pad {
    /// The joined module's port.
    pub name: &'static str,
    /// It drives this many of the port's low bits, and the others are 0.
    pub bits: usize,
    /// The front end's port.
    pub port: &'static str,
    /// What it is wired to.
    pub doc: &'static str,
}

pub(crate) struct Joined<'a> {
    pub(crate) ports: Vec<Port>,
    wires: Vec<Row>,
    drivers: String,
    /// Each part's instance, its design, and the net of each of its ports.
    parts: Vec<(&'static str, &'a Design, Vec<String>)>,
}

impl<'a> Joined<'a> {
    pub(crate) fn new(front: &'a Design, pads: &[Pad], core: Option<&'a Design>) -> Self {
        let mut joined = Self {
            ports: Vec::new(),
            wires: Vec::new(),
            drivers: String::new(),
            parts: Vec::new(),
        };
        let core_ports = core.map_or(&[][..], Design::ports);
        let nets = front.ports().iter().map(|port| joined.front_net(port, pads, core_ports));
        let front_nets: Vec<_> = nets.collect();
        let core_net = |port: &Port| match front.ports().iter().position(|it| it.name == port.name)
        {
            Some(_) if port.name == "reset" && !has(core_ports, "not_ready") => {
                "reset | !ready".into()
            }
            Some(place) => front_nets[place].clone(),
            None if port.name == "not_ready" => "!ready".into(),
            None => joined.core_net(port),
        };
        let core_nets = core_ports.iter().map(core_net).collect();
        joined.parts.push(("u_front_end", front, front_nets));
        joined.parts.extend(core.map(|core| ("u_core", core, core_nets)));
        joined
    }

    fn front_net(&mut self, port: &Port, pads: &[Pad], core_ports: &[Port]) -> String {
        if let Some(&Pad { name, bits, doc, .. }) = pads.iter().find(|pad| pad.port == port.name) {
            self.ports.push(Port { name: name.into(), bits, doc, ..*port });
            let spare = port.bits - bits;
            return if spare == 0 { name.into() } else { format!("{{{spare}'d0, {name}}}") };
        }
        let prefix = if pads.iter().any(|pad| pad.name == port.name) { "link_" } else { "" };
        let name = format!("{prefix}{}", port.name);
        match core_ports.iter().find(|other| other.name == port.name) {
            Some(other) if other.is_input != port.is_input => self.wire(&name, port.bits),
            other => self.ports.push(Port { name: name.clone(), ..*other.unwrap_or(port) }),
        }
        name
    }

    fn core_net(&mut self, port: &Port) -> String {
        match port.name.as_str() {
            "i2c_scl" | "i2c_sda" => {
                let (pin, doc) = (&port.name["i2c_".len()..], "The two-wire bus: open drain.");
                self.ports.push(Port { name: pin.into(), is_open_drain: true, doc, ..*port });
                self.drivers += &format!("assign {pin} = {}_low ? 1'b0 : 1'bz;\n", port.name);
                return pin.into();
            }
            "i2c_scl_low" | "i2c_sda_low" => self.wire(&port.name, 1),
            _ => self.ports.push(port.clone()),
        }
        port.name.clone()
    }

    fn wire(&mut self, name: &str, bits: usize) {
        self.wires.push(Row { code: format!("wire {:7}{name};", range(bits)), ..Row::default() });
    }

    /// `contract` goes above the module. The bits that can be 1 are those of the last part's ports.
    pub(crate) fn print(&self, name: &str, contract: &str) -> Result<Printed, VerilogError> {
        let mut file = File::new(name, &self.ports)?;
        let (mut instances, mut parameters) = (Vec::new(), Vec::<Parameter>::new());
        for (label, design, nets) in self.parts.iter().rev() {
            let instance = file.add_design(design)?;
            instances.insert(0, instantiate(label, &instance, design.ports(), nets));
            parameters.extend(instance.parameters);
        }
        let ports = self.ports.iter().map(|port| {
            let kind = match port.direction() {
                "in" => "input ",
                "out" => "output",
                _ => "inout ",
            };
            let code = format!("{kind} wire {:7}{}", range(port.bits), port.name);
            Row { above: String::new(), code, doc: port.doc }
        });
        let mut sections = [vec![table(&self.wires), self.drivers.clone()], instances].concat();
        sections.retain(|section| !section.is_empty());
        let heading = heading(&parameters, ports.collect());
        let code = format!("{heading};\n{}endmodule\n", indent(&sections.join("\n")));
        file.add_top(comment::block(contract), code);
        Ok(file.finish())
    }
}

fn has(ports: &[Port], name: &str) -> bool {
    ports.iter().any(|port| port.name == name)
}

fn instantiate(label: &str, instance: &Instance, ports: &[Port], nets: &[String]) -> String {
    let column = ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
    let connections = ports.iter().zip(nets).map(|(port, net)| Row {
        code: format!(".{:column$} ({net})", port.name),
        ..Row::default()
    });
    format!("{instance}{label} {};\n", list(connections.collect()))
}
