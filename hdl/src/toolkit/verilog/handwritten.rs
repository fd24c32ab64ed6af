//! The body of a block whose Verilog is written by hand: a memory, or a vendor's primitive.
//!
//! | In that text | Means |
//! |---|---|
//! | `$bits(port)` | The port's width |
//! | A line `parameter NAME = VALUE;` | A parameter of the module and of every module above it |
//! | A line `input [9:0] first, second;` | These ports take only their low ten bits |

use rust_hdl::prelude::AtomKind;

use super::Step;
use super::body::{Body, Parameter};
use super::expr::NetId;
use super::operand::literal;
use super::text::{number, range};
use super::tree::Node;

/// The width and the ports of an `input` line.
fn inputs(line: &str) -> Option<(usize, &str)> {
    let (top, ports) = line.strip_prefix("input [")?.strip_suffix(';')?.split_once(":0] ")?;
    Some((top.parse::<usize>().ok()? + 1, ports))
}

/// The width that `code` gives an input, if it does.
pub(super) fn input_bits(code: &str, port: &str) -> Option<usize> {
    let mut lines = code.lines().filter_map(inputs);
    lines.find(|(_, ports)| ports.split(", ").any(|name| name == port)).map(|(bits, _)| bits)
}

/// `variables` are the ports, if the code takes its outputs and local signals for `reg`s.
pub(super) fn body(node: &Node, code: &str, variables: Option<Vec<NetId>>) -> Step<Body> {
    let mut code = code.to_owned();
    let (mut declarations, mut unread) = (String::new(), Vec::new());
    for field in &node.fields {
        let (name, bits) = (field.name(), field.bits);
        code = code
            .replace(&field.path, &name)
            .replace(&format!("[$bits({name})-1:0]"), &format!("[{}:0]", bits - 1))
            .replace(&format!("$bits({name})"), &bits.to_string());
        let mut words = code.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let is_named = words.any(|word| word == name);
        match field.kind {
            AtomKind::InputParameter if !is_named => unread.push(name),
            _ if !is_named => {}
            AtomKind::Constant => {
                let value = number(literal(&field.value)?.1, bits);
                declarations += &format!("localparam {}{name} = {value};\n", range(bits));
            }
            AtomKind::LocalSignal if variables.is_some() => {
                declarations += &format!("reg {}{name};\n", range(bits));
            }
            _ => {}
        }
    }

    let mut parameters = Vec::new();
    let mut lines: Vec<&str> = Vec::new();
    for line in code.lines().filter(|line| inputs(line).is_none()) {
        let declaration =
            line.trim().strip_prefix("parameter ").and_then(|rest| rest.strip_suffix(';'));
        match declaration.and_then(|declaration| declaration.split_once(" = ")) {
            Some((name, default)) => {
                let comment = lines.pop_if(|above| above.starts_with("//"));
                let comment = comment.map_or(String::new(), |comment| format!("{comment}\n"));
                parameters.push(Parameter { name: name.into(), default: default.into(), comment });
            }
            None => lines.push(line.trim_end()),
        }
    }
    let mut text = format!("{declarations}{}\n", lines.join("\n").trim_matches('\n'));
    if !unread.is_empty() {
        text += &format!("wire unused_inputs = &{{1'b0, {}}};\n", unread.join(", "));
    }
    Ok(Body { text, parameters, variables: variables.unwrap_or_default() })
}
