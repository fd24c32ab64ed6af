//! The parts of a module's text.

use std::fmt;

use super::expr::NetId;

#[derive(Clone, PartialEq)]
pub(super) struct Parameter {
    pub(super) name: String,
    pub(super) default: String,
    /// Lines to go before it.
    pub(super) comment: String,
}

/// What stands between a module's ports and its `endmodule`.
pub(super) struct Body {
    pub(super) text: String,
    pub(super) parameters: Vec<Parameter>,
    /// The outputs that are a `reg`.
    pub(super) variables: Vec<NetId>,
}

/// The module that a child is an instance of.
pub(super) struct Instance {
    pub(super) module: String,
    pub(super) parameters: Vec<Parameter>,
}

/// What goes before the instance's name. Each parameter is its parent's of the same name.
impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let passed: Vec<_> =
            self.parameters.iter().map(|one| format!(".{0}({0})", one.name)).collect();
        match passed.is_empty() {
            true => write!(f, "{} ", self.module),
            false => write!(f, "{} #({}) ", self.module, passed.join(", ")),
        }
    }
}
