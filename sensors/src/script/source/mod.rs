//! Source code: tables of registers, and calls that write constants one after another.
//!
//! C, C++, Python and Verilog become one tree of brackets (`tokens`, `preprocess`), in which names
//! have values (`constants`, `expression`). `file` chooses what to run among the declarations
//! (`outline`), and `run` follows it to its calls (`call`, `arguments`, `pause`) and tables
//! (`table`, `row`, `marks`). Verilog's tables (`rom`) and the shell's commands (`shell`) have
//! shapes of their own.

mod arguments;
mod call;
mod constants;
mod dialect;
mod expression;
mod file;
mod marks;
mod outline;
mod pause;
mod preprocess;
mod rom;
mod row;
mod run;
mod shell;
mod table;
mod tokens;

use std::ops::Range;

use self::constants::Constants;
pub(super) use self::dialect::Dialect;
use self::file::File;
use self::outline::Outline;
use self::preprocess::Preprocessor;
use self::tokens::Node;
use super::comments::{self, Semicolons};
use super::error::{Fault, Parsed};
use super::{Form, Found, ReadOptions};
use crate::Part;

pub(super) fn read(
    text: &str,
    dialect: Dialect,
    sensor: Part,
    options: &ReadOptions,
) -> Parsed<(Form, Found)> {
    let code = match dialect {
        Dialect::Shell => return Ok((Form::Source, shell::read(text, sensor, options)?)),
        Dialect::Python => text,
        Dialect::C | Dialect::Verilog => &comments::strip(text, Semicolons::Remove)?,
    };
    let tokens = tokens::split(code, dialect)?;
    let mut preprocessor = Preprocessor::default();
    compile(&tokens, &mut preprocessor, dialect, sensor, options).or_else(|fault| {
        // With no header to define them, only the compiler's options could.
        if preprocessor.has_own_header || preprocessor.unknown.is_empty() {
            return Err(fault);
        }
        let mut assuming = Preprocessor::assuming();
        let (form, mut found) =
            compile(&tokens, &mut assuming, dialect, sensor, options).map_err(|_| fault)?;
        found.doubts.append(&mut assuming.doubts);
        Ok((form, found))
    })
}

fn compile<'a>(
    tokens: &[Node<'a>],
    preprocessor: &mut Preprocessor<'a>,
    dialect: Dialect,
    sensor: Part,
    options: &ReadOptions,
) -> Parsed<(Form, Found)> {
    let mut constants = Constants::new(dialect, options.radix);
    let mut nodes = tokens::nest(&preprocessor.run(tokens, &mut constants))?;
    let (wanted, unknown) = (options.section.as_deref(), preprocessor.unknown.clone());
    if dialect == Dialect::Verilog {
        constants.collect(&nodes);
        return Ok((Form::Source, rom::read(&nodes, &constants, &unknown, sensor, wanted)?));
    } else if dialect == Dialect::Python {
        nodes = tokens::punctuate(&nodes, 0)?;
    }
    let outline = Outline::new(&nodes, &mut constants);
    let (tables, reaching, marks) = Default::default();
    File { sensor, constants, outline, unknown, tables, reaching, marks }.read(wanted)
}

/// Refuses the first unknown condition that `matters`.
fn check_conditions(
    unknown: &[Range<usize>],
    matters: impl Fn(&Range<usize>) -> bool,
) -> Parsed<()> {
    let cause = "the writes depend on a condition that this file does not settle: put #define or \
                 #undef for its name, or the header that has it, in front";
    unknown
        .iter()
        .find(|range| matters(range))
        .map_or(Ok(()), |range| Err(Fault::at(range.start, cause)))
}

/// The value of an expression with no names in it.
fn sum(text: &str) -> Option<i64> {
    let nodes = tokens::nest(&tokens::split(text, Dialect::C).ok()?).ok()?;
    Constants::new(Dialect::C, None).number(&nodes).ok()
}

/// The size that a range such as `[15:0]` gives in Verilog.
fn range_bits<'a>(node: &Node<'a>, constants: &Constants<'a>) -> Option<u32> {
    let colon = tokens::find(&node.inner, &[":"]).filter(|_| node.text == "[")?;
    let [high, low] =
        [&node.inner[..colon], &node.inner[colon + 1..]].map(|it| constants.number(it));
    u32::try_from(high.ok()?.abs_diff(low.ok()?)).ok()?.checked_add(1)
}

/// 8 or 16, if one of the words is a type of that size.
fn type_bits(nodes: &[Node]) -> Option<u32> {
    nodes.iter().find_map(|node| match node.text.trim_start_matches("__") {
        "uint8_t" | "u8" | "U8" | "uint8" | "char" | "uchar" | "byte" | "BYTE" => Some(8),
        "uint16_t" | "u16" | "U16" | "uint16" | "short" | "ushort" | "WORD" => Some(16),
        _ => None,
    })
}
