//! A whole design as one file: the top module, then a module for each kind of block below it.

use rust_hdl::prelude::Verilog;

use super::body::{Body, Instance, Parameter};
use super::layout::{Row, indent, list, wrap};
use super::module::Module;
use super::names::{Names, is_identifier, port_name};
use super::netlist::Role;
use super::text::range;
use super::tree::Node;
use super::{VerilogError, comment, generated, handwritten, widths};
use crate::{Design, Port};

pub(crate) struct Printed {
    pub(crate) text: String,
    ones: Vec<(String, u128)>,
}

impl Printed {
    /// Refuses a top module that shares its `name` with one of its signals, as Verilator does.
    pub(crate) fn check_name(&self, name: &str) -> Result<(), VerilogError> {
        let top = self.text.lines().take_while(|line| *line != "endmodule");
        let code = top.filter_map(|line| line.split("//").next());
        let is_gap = |letter: char| !(letter.is_alphanumeric() || "_.'".contains(letter));
        if code.flat_map(|line| line.split(is_gap)).filter(|word| *word == name).count() > 1 {
            let reason = "something inside it has that name, so choose another".into();
            return Err(VerilogError { module: name.to_owned(), reason });
        }
        Ok(())
    }

    /// The bits of a port that can ever be 1; none if there is no such port.
    pub(crate) fn ones(&self, port: &str) -> u128 {
        self.ones.iter().find(|(name, _)| name == port).map_or(0, |(_, ones)| *ones)
    }
}

pub(crate) fn print(design: &Design) -> Result<Printed, VerilogError> {
    let mut file = File::new(design.name(), design.ports())?;
    file.add_design(design)?;
    Ok(file.finish())
}

/// Stands for a module's name until all modules are known.
fn placeholder(index: usize) -> String {
    format!("\0{index}\0")
}

struct Definition {
    index: usize,
    /// The name of its type.
    kind: String,
    widest_port: usize,
    contract: String,
    /// What follows its name.
    code: String,
}

impl Definition {
    fn text(&self) -> String {
        format!("{}module {} {}\n", self.contract, placeholder(self.index), self.code)
    }
}

/// Every module's name starts with the top's, so that no two exports collide.
#[derive(Default)]
pub(super) struct File {
    top: String,
    /// In the reverse of the file's order, which has parents before their children.
    modules: Vec<Definition>,
    /// Text that hand-written blocks bring with them.
    foreign: Vec<String>,
    ones: Vec<(String, u128)>,
}

impl File {
    pub(super) fn new(top: &str, ports: &[Port]) -> Result<Self, VerilogError> {
        let file = Self { top: top.to_owned(), ..Self::default() };
        let mut words = ports.iter().map(|port| port.name.as_str()).chain([top]);
        match words.find(|word| !is_identifier(word)) {
            Some(word) => Err(file.refuse(format!("{word:?} cannot be a name in Verilog"))),
            None => Ok(file),
        }
    }

    fn refuse(&self, reason: String) -> VerilogError {
        VerilogError { module: self.top.clone(), reason }
    }

    /// The module that is added last is the top.
    pub(super) fn add_design(&mut self, design: &Design) -> Result<Instance, VerilogError> {
        let (block, shape) = design.source();
        let node = Node::of(block, shape).ok_or_else(|| self.refuse("it is not a block".into()))?;
        let mut module = Module::new(&node, &self.top, &shape.omitted)?;
        self.ones.extend(widths::narrow(&mut module));
        self.add(&module, design.ports()).map_err(|reason| self.refuse(reason))
    }

    /// `code` is what follows its name.
    pub(super) fn add_top(&mut self, contract: String, code: String) {
        let (index, kind) = (self.modules.len(), String::new());
        self.modules.push(Definition { index, kind, widest_port: 0, contract, code });
    }

    pub(super) fn finish(self) -> Printed {
        let mut modules: String = self.modules.iter().rev().map(Definition::text).collect();
        for (index, name) in self.names(&self.top).iter().enumerate() {
            modules = modules.replace(&placeholder(index), name);
        }
        let foreign: String =
            self.foreign.iter().map(|text| format!("\n{}\n", text.trim())).collect();
        let text =
            format!("`default_nettype none\n\n{}`default_nettype wire\n{foreign}", wrap(&modules));
        Printed { text, ones: self.ones }
    }

    /// `docs` are those of the top's ports.
    fn add(&mut self, module: &Module, docs: &[Port]) -> Result<Instance, String> {
        let children = module.children.iter().rev().map(|child| self.add(&child.module, &[]));
        let mut children = children.collect::<Result<Vec<_>, _>>()?;
        children.reverse();
        let (node, mut contract) = (module.node, contract(module.node));
        let outputs = module.ports.iter().map(|(_, net)| *net);
        let mut body = match &node.code {
            Verilog::Custom(code) => handwritten::body(node, code, Some(outputs.collect()))?,
            Verilog::Wrapper(wrapper) => {
                // The block's own words are about its model, which this code replaces.
                contract.clear();
                self.bring(&wrapper.cores);
                handwritten::body(node, &wrapper.code, None)?
            }
            Verilog::Blackbox(primitive) => {
                self.bring(&primitive.code);
                return Ok(Instance { module: primitive.name.clone(), parameters: Vec::new() });
            }
            _ => generated::body(module, &children),
        };
        for parameter in children.iter().flat_map(|child| &child.parameters) {
            if !body.parameters.iter().any(|known| known.name == parameter.name) {
                body.parameters.push(parameter.clone());
            }
        }

        let code = format!("{};\n{}endmodule\n", header(module, &body, docs), indent(&body.text));
        let is_twin = |known: &Definition| known.code == code && known.contract == contract;
        let index = self.modules.iter().position(is_twin).unwrap_or(self.modules.len());
        if index == self.modules.len() {
            let widths = module.ports.iter().map(|(_, net)| module.netlist.nets[*net].bits);
            let widest_port = widths.max().unwrap_or(0);
            self.modules.push(Definition { index, kind: node.kind(), widest_port, contract, code });
        }
        Ok(Instance { module: placeholder(index), parameters: body.parameters })
    }

    fn bring(&mut self, text: &str) {
        if !text.trim().is_empty() && !self.foreign.iter().any(|known| known == text) {
            self.foreign.push(text.to_owned());
        }
    }

    /// `top__kind` for each module. Those of one kind are told apart by their widths, if that is
    /// enough, or else by numbers.
    fn names(&self, top: &str) -> Vec<String> {
        let Some((_, inner)) = self.modules.split_last() else { return Vec::new() };
        let mut names = Names::default();
        let name = |module: &Definition| {
            let Definition { kind, widest_port, .. } = module;
            let kin: Vec<_> = inner.iter().filter(|other| other.kind == *kind).collect();
            let alike = kin.iter().filter(|other| other.widest_port == *widest_port).count();
            let number = kin.iter().filter(|other| other.index >= module.index).count();
            names.claim(&match (kin.len(), alike) {
                (1, _) => format!("{top}__{kind}"),
                (_, 1) => format!("{top}__{kind}_{widest_port}bit"),
                _ => format!("{top}__{kind}_{number}"),
            })
        };
        inner.iter().map(name).chain([top.to_owned()]).collect()
    }
}

/// The comment above a module, with the values of the sizes that its comments speak of.
fn contract(node: &Node) -> String {
    let notes = node.notes;
    let is_named = |name: &str| {
        let mut texts = notes.fields.iter().map(|(_, doc)| doc).chain([&notes.contract]);
        texts.any(|text| {
            let mut quoted = text.split('`').skip(1).step_by(2);
            quoted.any(|code| code.split(' ').any(|word| word == name))
        })
    };
    let sizes = node.sizes.iter().filter(|(name, _)| is_named(name));
    let sizes: Vec<_> = sizes.map(|(name, value)| format!("`{name}` is {value}")).collect();
    if sizes.is_empty() {
        return comment::block(notes.contract);
    }
    comment::block(format!("{}\n\nHere {}.", notes.contract, sizes.join(" and ")).trim_start())
}

/// The parameters and the ports. The ports of an interface stand together, under its comment.
fn header(module: &Module, body: &Body, docs: &[Port]) -> String {
    let mut last_group = None;
    let ports = module.ports.iter().map(|(port, id)| {
        let (net, name) = (&module.netlist.nets[*id], port.name());
        let kind = match net.role {
            Role::Input => "input  wire",
            Role::InOut => "inout  wire",
            _ if body.variables.contains(id) => "output reg ",
            _ => "output wire",
        };
        let own_doc = module.node.notes.doc(&port.path);
        let group = port.path.split_once('$').map(|(group, _)| group);
        let heading = comment::block(group.map_or("", |_| own_doc));
        let is_new_group = std::mem::replace(&mut last_group, group) != group;
        let doc = docs.iter().find(|known| known.name == name).map(|known| known.doc);
        Row {
            above: if is_new_group { format!("\n{heading}") } else { String::new() },
            code: format!("{kind} {:7}{}", range(net.bits), port_name(&name)),
            doc: match group {
                Some(_) => doc.filter(|doc| *doc != own_doc).unwrap_or(""),
                None => doc.unwrap_or(own_doc),
            },
        }
    });
    heading(&body.parameters, ports.collect())
}

/// What follows a module's name, up to its first semicolon.
pub(super) fn heading(parameters: &[Parameter], ports: Vec<Row>) -> String {
    let ports = list(ports);
    if parameters.is_empty() {
        return ports;
    }
    let parameters = parameters.iter().map(|one| Row {
        above: one.comment.clone(),
        code: format!("parameter {} = {}", one.name, one.default),
        doc: "",
    });
    format!("#{} {ports}", list(parameters.collect()))
}
