//! Tells source code from the other forms, and one language from another.

use super::shell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    C,
    Python,
    Verilog,
    Shell,
}

impl Dialect {
    /// That of a text without its C comments; `None` if it is no source code.
    pub(crate) fn of(code: &str) -> Option<Self> {
        let any = |test: fn(&str) -> bool| {
            code.lines()
                .map(shell::without_prompt)
                .any(|line| test(line.split('#').next().unwrap_or_default().trim()))
        };
        let is_c = any(is_c_statement) || code.contains("};") || code.contains("#include");
        if any(is_python_word) {
            Some(Self::Python)
        } else if any(|line| shell::has_command(line) && !line.contains("(\"")) {
            Some(Self::Shell)
        } else if any(is_verilog) {
            Some(Self::Verilog)
        } else if !is_c && !code.contains("#define") && (any(is_list) || any(is_bare_call)) {
            Some(Self::Python)
        } else {
            let is_row = |after: &str| after.split_once('}').is_some_and(|it| it.0.contains(','));
            (is_c || code.split('{').skip(1).any(is_row)).then_some(Self::C)
        }
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || "_.".contains(c))
}

/// A call and its semicolon. `Address (hex);Value (hex)` is none.
fn is_c_statement(line: &str) -> bool {
    let Some((call, rest)) = line.split_once(");") else { return false };
    let Some((name, list)) = call.split_once('(') else { return false };
    let has_arguments = line.ends_with([';', '}']) && !name.contains(';') && list.contains(',');
    has_arguments || (is_name(name) && rest.is_empty())
}

fn is_python_word(line: &str) -> bool {
    (line.starts_with("def ") && line.contains('('))
        || line.strip_prefix("import ").is_some_and(is_name)
}

fn is_bare_call(line: &str) -> bool {
    let call = line.strip_suffix(')').and_then(|call| call.split_once('('));
    call.is_some_and(|(name, list)| is_name(name) && list.contains(','))
}

/// The start of a list, with its name or without.
fn is_list(line: &str) -> bool {
    let Some((name, list)) = line.split_once('=') else {
        return ["[[", "[(", "[0x"].iter().any(|start| line.starts_with(start));
    };
    let rest = list.trim().strip_prefix(['[', '(', '{']);
    is_name(name.split(':').next().unwrap_or_default().trim())
        && rest.is_some_and(|rest| rest.is_empty() || rest.contains([',', ':']))
}

fn is_verilog(line: &str) -> bool {
    let (left, right) = line.split_once('=').unwrap_or_default();
    line.starts_with("endmodule")
        || line.starts_with("endcase")
        || (left.contains([':', '[']) && right.contains("'h") && right.ends_with(';'))
}
