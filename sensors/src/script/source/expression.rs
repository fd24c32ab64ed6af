//! Constant expressions, such as `READ_MODE`, `0x0300 | (1 << 5)` or `{8'h03, 16'd300}`.

use super::Dialect;
use super::constants::{Constants, Meaning, apply};
use super::tokens::{Node, items};
use crate::script::error::{Fault, quote};
use crate::script::number::{Number, Radix};

/// Tokens of one value, with its names expanded.
pub(super) const MAX_LENGTH: usize = 500;
/// From the weakest binding to the strongest.
const OPERATORS: [&[&str]; 11] = [
    &["||", "or"],
    &["&&", "and"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "//", "%"],
    &["**"],
];

#[derive(Clone, Copy)]
pub(super) struct Value {
    pub(super) number: i64,
    /// Its size in Verilog, or else that of its hexadecimal digits.
    pub(super) bits: Option<u32>,
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self { number, bits: None }
    }
}

impl<'a> Constants<'a> {
    pub(super) fn value(&self, nodes: &[Node<'a>]) -> Result<Value, String> {
        Evaluator { constants: self, length: 0 }.whole(nodes)
    }

    pub(super) fn number(&self, nodes: &[Node<'a>]) -> Result<i64, String> {
        self.value(nodes).map(|value| value.number)
    }

    /// Refuses a constant that a type of so many bits would cut.
    pub(super) fn check_width(&self, nodes: &[Node<'a>], bits: Option<u32>) -> Result<(), String> {
        match bits.and_then(|bits| Some((bits, self.number(nodes).ok()?))) {
            Some((bits, number)) if number.checked_shr(bits).is_some_and(|rest| rest > 0) => {
                Err(format!(
                    "{number:#X} is too wide for the {bits} bits that are declared for it: widen them"
                ))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn literal(&self, line: usize, text: &str) -> Result<Value, String> {
        let no_number = || format!("{} is not a number", quote(text));
        let plain = text.to_ascii_lowercase().replace('_', "");
        let parse = |digits, base| i64::from_str_radix(digits, base).map_err(|_| no_number());
        if let Some((size, rest)) = plain.split_once('\'') {
            let bases = [('h', 16), ('d', 10), ('o', 8), ('b', 2)];
            let found =
                bases.iter().find_map(|&(mark, base)| Some((rest.strip_prefix(mark)?, base)));
            let (digits, base) = found.ok_or_else(no_number)?;
            let bits = (!size.is_empty()).then(|| size.parse().map_err(|_| no_number()));
            let (number, bits) = (parse(digits, base)?, bits.transpose()?);
            let fits = number.checked_shr(bits.unwrap_or(63)).unwrap_or(0) == 0;
            let too_wide = format!("{} is too wide for its size", quote(text));
            return fits.then_some(Value { number, bits }).ok_or(too_wide);
        }
        let plain = plain.trim_end_matches(['u', 'l']);
        match plain.split_at_checked(2) {
            Some(("0x", digits)) => {
                return Ok(Value {
                    number: parse(digits, 16)?,
                    bits: Some(4 * digits.len() as u32),
                });
            }
            Some(("0b", digits)) if parse(digits, 2).is_ok() => return Ok(parse(digits, 2)?.into()),
            _ => {}
        }
        let number = Number::parse(plain)?;
        let is_octal = number.is_padded() && number.has_two_values();
        if is_octal && self.radix.is_none() && self.dialect != Dialect::Verilog {
            let value = parse(plain, 8).map_err(|_| number.ambiguity())?;
            let doubt = format!("{} is octal in C, and is read as {value}", quote(text));
            self.doubt.replace(Some(Fault::at(line, doubt)));
            return Ok(value.into());
        }
        let value = number.wide(self.radix.unwrap_or(Radix::Decimal))?;
        Ok(i64::try_from(value).map_err(|_| no_number())?.into())
    }
}

struct Evaluator<'c, 'a> {
    constants: &'c Constants<'a>,
    length: usize,
}

/// What is left of an expression, last node first.
type Rest<'a> = Vec<Node<'a>>;

impl<'a> Evaluator<'_, 'a> {
    fn whole(&mut self, nodes: &[Node<'a>]) -> Result<Value, String> {
        let mut rest = self.expand(nodes)?;
        let value = self.choice(&mut rest)?;
        let stray = |node: Node| format!("{} does not belong in a number", quote(node.text));
        rest.pop().map_or(Ok(value), |node| Err(stray(node)))
    }

    fn expand(&mut self, nodes: &[Node<'a>]) -> Result<Rest<'a>, String> {
        let too_long = || format!("a value passes the limit of {MAX_LENGTH} tokens");
        let (mut waiting, mut done) =
            (nodes.iter().take(MAX_LENGTH + 1).cloned().collect::<Rest>(), Rest::new());
        while let Some(node) = waiting.pop() {
            self.length += 1;
            if self.length + waiting.len() > MAX_LENGTH {
                return Err(too_long());
            }
            if let [.., owner, mark] = &waiting[..]
                && matches!(mark.text, "." | "->" | "::")
            {
                // The members of a class are constants, but not those of an object.
                let is_class = owner.text.starts_with(char::is_uppercase) && mark.text == ".";
                let is_own =
                    self.constants.dialect == Dialect::Python && (is_class || owner.text == "self");
                if mark.text != "::" && !is_own {
                    return Err(varies(node.text));
                }
                waiting.truncate(waiting.len() - 2);
            }
            match self.constants.names.get(node.text) {
                Some(Meaning::Text(body)) => waiting.extend(body.iter().take(MAX_LENGTH).cloned()),
                Some(Meaning::Macro(parameters, body)) => {
                    let list =
                        done.pop_if(|list| list.text == "(").ok_or_else(|| varies(node.text))?;
                    waiting.extend(apply(parameters, body, &list));
                }
                _ => done.push(node),
            }
        }
        Ok(done)
    }

    fn choice(&mut self, rest: &mut Rest<'a>) -> Result<Value, String> {
        let condition = self.binary(rest, 0)?;
        if rest.pop_if(|node| node.text == "?").is_none() {
            return Ok(condition);
        }
        let first = self.choice(rest)?;
        rest.pop_if(|node| node.text == ":").ok_or("a colon is missing")?;
        let second = self.choice(rest)?;
        Ok(if condition.number != 0 { first } else { second })
    }

    fn binary(&mut self, rest: &mut Rest<'a>, weakest: usize) -> Result<Value, String> {
        let mut value = self.operand(rest)?;
        let level = |node: &Node| OPERATORS.iter().position(|all| all.contains(&node.text));
        while let Some(level) = rest.last().and_then(level).filter(|&level| level >= weakest) {
            let operator = rest.pop().unwrap_or_default().text;
            let (left, right) = (value.number, self.binary(rest, level + 1)?.number);
            let power = u32::try_from(right).ok().and_then(|bits| 2i64.checked_pow(bits));
            let is_python = self.constants.dialect == Dialect::Python;
            let result = match operator {
                "||" => Some((left != 0 || right != 0).into()),
                "&&" => Some((left != 0 && right != 0).into()),
                "or" => Some(if left != 0 { left } else { right }),
                "and" => Some(if left != 0 { right } else { left }),
                "|" => Some(left | right),
                "^" => Some(left ^ right),
                "&" => Some(left & right),
                "==" | "!=" => Some(((left == right) == (operator == "==")).into()),
                "<" | ">=" => Some(((left < right) == (operator == "<")).into()),
                ">" | "<=" => Some(((left > right) == (operator == ">")).into()),
                "<<" => power.and_then(|power| left.checked_mul(power)),
                ">>" => power.map(|power| left.div_euclid(power)),
                "+" => left.checked_add(right),
                "-" => left.checked_sub(right),
                "**" => u32::try_from(right).ok().and_then(|power| left.checked_pow(power)),
                "*" => left.checked_mul(right),
                // The languages round these differently.
                _ if is_python && (left < 0 || right < 0) => None,
                "/" if is_python && left.checked_rem(right) != Some(0) => None,
                "%" => left.checked_rem(right),
                _ => left.checked_div(right),
            };
            value = result.ok_or(format!("{left} {operator} {right} has no whole value"))?.into();
        }
        Ok(value)
    }

    fn operand(&mut self, rest: &mut Rest<'a>) -> Result<Value, String> {
        let node = rest.pop().ok_or("a number is missing")?;
        let number = match node.text {
            "~" => !self.operand(rest)?.number,
            "-" => self.operand(rest)?.number.wrapping_neg(),
            "!" => (self.operand(rest)?.number == 0).into(),
            "not" => (self.binary(rest, 2)?.number == 0).into(),
            "true" | "True" => 1,
            "false" | "False" => 0,
            "(" => match cast(&node.inner) {
                Some(mask) => self.operand(rest)?.number & mask,
                None => return self.whole(&node.inner),
            },
            "{" => return self.concatenation(&node.inner),
            "const" => return self.operand(rest),
            "static_cast" => {
                let start = rest.iter().rposition(|node| node.text == ">").unwrap_or(0);
                let kind: Rest = rest.drain(start..).filter(Node::is_name).collect();
                cast(&kind).ok_or("this cast is not to an integer")? & self.operand(rest)?.number
            }
            "BIT" | "_BV" | "bit" => {
                let bit = u32::try_from(self.operand(rest)?.number).ok();
                bit.and_then(|bit| 2i64.checked_pow(bit)).ok_or("there is no such bit")?
            }
            "swab16" | "bswap_16" | "__builtin_bswap16" => {
                crate::script::entries::word(self.operand(rest)?.number)?.swap_bytes().into()
            }
            _ if cast(std::slice::from_ref(&node)).is_some()
                && rest.last().is_some_and(Node::is_group) =>
            {
                cast(&[node]).unwrap_or(-1) & self.operand(rest)?.number
            }
            name if node.is_name() => match self.constants.names.get(name) {
                Some(Meaning::Number(number)) => *number,
                Some(Meaning::Refused(cause)) => {
                    return Err(format!("in {}, {cause}", quote(name)));
                }
                None if name.starts_with(char::is_uppercase)
                    && rest.last().is_none_or(|next| next.text != "(") =>
                {
                    return Err(format!(
                        "{} has no #define in this file: put the header that has it in front",
                        quote(name)
                    ));
                }
                _ => return Err(varies(name)),
            },
            text => return self.constants.literal(node.line, text),
        };
        Ok(number.into())
    }

    fn concatenation(&mut self, list: &[Node<'a>]) -> Result<Value, String> {
        let (mut number, mut all) = (0, 0u32);
        for part in items(list) {
            let part = self.whole(part)?;
            let bits = part.bits.filter(|bits| all.saturating_add(*bits) < 63);
            let bits = bits.ok_or("each part in braces needs a size, as 8'h03 has")?;
            (number, all) = (number << bits | part.number, all + bits);
        }
        Ok(Value { number, bits: Some(all) })
    }
}

fn varies(name: &str) -> String {
    format!(
        "{} has no one value before the program runs: write the number in its place",
        quote(name)
    )
}

/// The bits that a cast to this type keeps.
fn cast(nodes: &[Node]) -> Option<i64> {
    let wide = ["int", "long", "unsigned", "uint32_t", "u32"];
    match super::type_bits(nodes) {
        _ if !nodes.iter().all(|node| node.is_name()) => None,
        Some(bits) => Some((1 << bits) - 1),
        None => nodes.iter().any(|node| wide.contains(&node.text)).then_some(-1),
    }
}
