//! The body of a block whose kernel is `#[hdl_gen]`.

use super::body::{Body, Instance};
use super::comment;
use super::expr::{Expr, Form, NetId, mask};
use super::layout::{Row, indent, list, table};
use super::module::{Child, Module};
use super::names::{Names, port_name};
use super::netlist::{Net, Role};
use super::statement::Statement;
use super::text::{Writer, number, range};

/// The two flip-flops of a synchroniser must stay flip-flops, side by side.
const SYNCHRONIZER: [&str; 2] = ["metastable", "stable"];
const KEEP_TOGETHER: &str = "(* ASYNC_REG = \"TRUE\", SHREG_EXTRACT = \"NO\" *)\n";

pub(super) fn body(module: &Module, instances: &[Instance]) -> Body {
    let printer = Printer::new(module);
    let mut sections = printer.declarations();
    sections.extend([printer.power_up(), printer.assignments()]);
    sections.extend(printer.registers());
    let children = module.children.iter().zip(instances);
    sections.extend(children.map(|(child, instance)| printer.instance(child, instance)));
    sections.push(printer.unused());
    sections.retain(|section| !section.is_empty());
    let variables = printer.nets().map(|(id, _)| id).filter(|id| printer.is_variable(*id));
    Body { text: sections.join("\n"), parameters: Vec::new(), variables: variables.collect() }
}

struct Printer<'a> {
    module: &'a Module<'a>,
    writer: Writer<'a>,
    bits_read: Vec<u128>,
    definitions: Vec<Vec<Statement>>,
    /// For a child's output, the module's own output that it drives directly.
    outlets: Vec<Option<NetId>>,
}

impl<'a> Printer<'a> {
    fn new(module: &'a Module) -> Self {
        let (netlist, count) = (&module.netlist, module.netlist.nets.len());
        let mut printer = Self {
            module,
            writer: Writer { netlist, names: vec![String::new(); count] },
            bits_read: netlist.bits_read(),
            definitions: (0..count).map(|id| netlist.definition(id)).collect(),
            outlets: vec![None; count],
        };
        for (_, port) in module.ports.iter().rev() {
            if let Some(value @ Expr { form: Form::Net(net, _), .. }) = printer.value(*port)
                && netlist.nets[*net].role == Role::FromChild
                && *value == netlist.whole(*net)
            {
                let net = *net;
                printer.outlets[net] = Some(*port);
            }
        }

        // Ports choose their names first, then registers, which proofs and constraints refer to.
        let mut order: Vec<_> = printer.nets().map(|(id, net)| (id, net.role)).collect();
        order.sort_by_key(|(_, role)| match role {
            Role::Input | Role::Output | Role::InOut => 0,
            Role::Register => 1,
            _ => 2,
        });
        let mut names = Names::default();
        names.claim("unused_bits");
        for (id, _) in order {
            printer.writer.names[id] = names.claim(&netlist.nets[id].wish);
        }
        for (id, outlet) in printer.outlets.iter().enumerate() {
            if let Some(port) = outlet {
                printer.writer.names[id] = printer.writer.names[*port].clone();
            }
        }
        printer
    }

    /// The nets that are declared.
    fn nets(&self) -> impl Iterator<Item = (NetId, &'a Net)> {
        self.module.netlist.nets.iter().enumerate().filter(|(id, net)| match net.role {
            Role::Input | Role::Output | Role::InOut => true,
            Role::ToChild | Role::FromChild => {
                self.shortcut(*id).is_none() && self.outlets[*id].is_none()
            }
            _ => self.bits_read[*id] != 0,
        })
    }

    /// A wire's value, if that is one expression.
    fn value(&self, id: NetId) -> Option<&Expr> {
        let mut logic = self.definitions[id].iter().filter(|statement| statement.is_logic());
        let first = logic.next().filter(|_| logic.next().is_none());
        match first? {
            Statement::Load(_, _, value) if value.bits == self.module.netlist.nets[id].bits => {
                Some(value)
            }
            _ => None,
        }
    }

    /// Whether a wire takes an `always` block.
    fn is_variable(&self, id: NetId) -> bool {
        self.value(id).is_none() && self.definitions[id].iter().any(Statement::is_logic)
    }

    /// What a child's port is joined to, where that needs no wire of its own.
    fn shortcut(&self, id: NetId) -> Option<&Expr> {
        let net = &self.module.netlist.nets[id];
        let joined = net.source.as_ref().or(self.value(id));
        joined.filter(|value| value.is_wiring() && self.bits_read[id] == 0)
    }

    /// The kernel's comments on a net.
    fn comments(&self, id: NetId) -> String {
        let comments = self.definitions[id].iter().filter_map(|statement| match statement {
            Statement::Comment(_, text) => Some(comment::block(text)),
            _ => None,
        });
        comments.collect()
    }

    /// Parameters, registers, the kernel's own wires, and those of its children.
    fn declarations(&self) -> Vec<String> {
        let mut groups = [const { Vec::new() }; 4];
        for (id, net) in self.nets() {
            let kind = if self.is_variable(id) { "reg " } else { "wire" };
            let (group, kind, value) = match (net.role, net.source.as_ref().and_then(Expr::value)) {
                (Role::Parameter, Some(value)) => {
                    (0, "localparam", format!(" = {}", number(value, net.bits)))
                }
                (Role::Register, _) => (1, "reg ", String::new()),
                (Role::Wire | Role::Term, _) => (2, kind, String::new()),
                (Role::ToChild | Role::FromChild, _) => (3, kind, String::new()),
                _ => continue,
            };
            let is_crossing =
                net.role == Role::Register && SYNCHRONIZER.contains(&net.wish.as_str());
            groups[group].push(Row {
                above: if is_crossing { KEEP_TOGETHER.into() } else { String::new() },
                code: format!("{kind} {:7}{}{value};", range(net.bits), self.writer.names[id]),
                doc: net.doc,
            });
        }
        groups.iter().map(|rows| table(rows)).collect()
    }

    fn power_up(&self) -> String {
        let registers = self.nets().filter(|(_, net)| net.role == Role::Register);
        let lines: String = registers
            .map(|(id, net)| format!("{} = {};\n", self.writer.names[id], number(0, net.bits)))
            .collect();
        if lines.is_empty() {
            return lines;
        }
        format!("`ifndef MT9V_NO_POWER_UP_VALUES\ninitial begin\n{}end\n`endif\n", indent(&lines))
    }

    /// Every wire, in the kernel's order and its paragraphs.
    fn assignments(&self) -> String {
        let is_driven_here = |(id, net): &(NetId, &Net)| {
            matches!(net.role, Role::Output | Role::Wire | Role::Term | Role::ToChild)
                && !self.outlets.contains(&Some(*id))
        };
        let wires: Vec<_> = self.nets().filter(is_driven_here).map(|(id, _)| id).collect();
        let order = &self.module.netlist.order;
        let terms = wires.iter().filter(|id| !order.contains(&Some(**id)));
        let mut text: String = terms.map(|id| self.assignment(*id)).collect();
        for (index, write) in order.iter().enumerate() {
            match write {
                Some(id) if wires.contains(id) && !order[index + 1..].contains(write) => {
                    text += &self.assignment(*id);
                }
                Some(_) => {}
                None => text += "\n",
            }
        }
        let paragraphs = text.split("\n\n").map(|lines| lines.trim_matches('\n'));
        let paragraphs = paragraphs.filter(|lines| !lines.is_empty());
        paragraphs.map(|lines| format!("{lines}\n")).collect::<Vec<_>>().join("\n")
    }

    fn assignment(&self, id: NetId) -> String {
        let (name, bits) = (&self.writer.names[id], self.module.netlist.nets[id].bits);
        let zero = Expr::constant(0, bits);
        if !self.is_variable(id) {
            let value = self.writer.expr(self.value(id).unwrap_or(&zero));
            let comments = self.comments(id);
            let gap = if comments.is_empty() { "" } else { "\n" };
            return format!("{gap}{comments}assign {name} = {value};\n");
        }
        let mut block = self.definitions[id].clone();
        block.retain(|statement| !matches!(statement, Statement::Gap));
        let heading = match block.first() {
            Some(Statement::Comment(_, text)) => comment::block(text),
            _ => String::new(),
        };
        block.drain(..usize::from(!heading.is_empty()));
        // A Rust `match` has no arm for a code that no state has, but a latch would hold there.
        if !Statement::always_loads(&block, bits) {
            block.insert(0, Statement::Load(id, 0, zero));
        }
        format!("\n{heading}always @(*) {}\n\n", self.writer.block(&block))
    }

    /// An `always` block for each clock.
    fn registers(&self) -> Vec<String> {
        let registers: Vec<_> = self.nets().filter(|(_, net)| net.role == Role::Register).collect();
        let mut clocks = Vec::new();
        for clock in registers.iter().flat_map(|(_, net)| &net.source) {
            if !clocks.contains(&clock) {
                clocks.push(clock);
            }
        }
        let blocks = clocks.into_iter().filter_map(|clock| {
            let loads = Statement::filter(&self.module.netlist.logic, &|id| {
                registers
                    .iter()
                    .any(|(other, net)| *other == id && net.source.as_ref() == Some(clock))
            });
            let edge = match &clock.form {
                Form::Not(inverse) => format!("negedge {}", self.writer.expr(inverse)),
                _ => format!("posedge {}", self.writer.expr(clock)),
            };
            (!loads.is_empty()).then(|| format!("always @({edge}) {}\n", self.writer.block(&loads)))
        });
        blocks.collect()
    }

    fn instance(&self, child: &Child, instance: &Instance) -> String {
        let ports = &child.module.ports;
        let names: Vec<_> = ports.iter().map(|(port, _)| port_name(&port.name())).collect();
        let column = names.iter().map(String::len).max().unwrap_or(0);
        let connections =
            child.nets.iter().zip(ports).zip(names).map(|((&id, (_, port)), name)| {
                let bits = child.module.netlist.nets[*port].bits;
                let (signal, above) = match (self.shortcut(id), self.outlets[id]) {
                    (Some(value), _) => (self.writer.expr(value), self.comments(id)),
                    (_, outlet) => (
                        self.writer.bits_of(id, 0, bits),
                        outlet.map_or(String::new(), |port| self.comments(port)),
                    ),
                };
                Row { above, code: format!(".{name:column$} ({signal})"), doc: "" }
            });
        let node = child.module.node;
        format!(
            "{}{instance}{} {};\n",
            comment::block(self.module.node.doc(&node.path)),
            node.instance_name(),
            list(connections.collect())
        )
    }

    /// Reads what nothing else reads, which is how lint is told that this is meant.
    fn unused(&self) -> String {
        let mut parts = Vec::new();
        for (id, net) in self.nets() {
            if matches!(
                net.role,
                Role::Input | Role::Wire | Role::Term | Role::FromChild | Role::Register
            ) {
                let mut unread = !self.bits_read[id] & mask(net.bits);
                while unread != 0 {
                    let low = unread.trailing_zeros() as usize;
                    let bits = (unread >> low).trailing_ones() as usize;
                    parts.push(self.writer.bits_of(id, low, bits));
                    unread &= !(mask(bits) << low);
                }
            }
        }
        if parts.is_empty() {
            return String::new();
        }
        let reason = "// With these parameters nothing needs the following bits.";
        format!("{reason}\nwire unused_bits = &{{1'b0, {}}};\n", parts.join(", "))
    }
}
