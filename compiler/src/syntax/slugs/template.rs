//! A formula as it was written, before its definitions, quantifiers and constants are expanded.
//!
//! It is a program for a stack machine, operands first, so that neither parsing nor expanding
//! recurses.

use super::scope::{DefinitionId, Symbol};
use crate::source::Span;
use crate::syntax::{Binary, Expr, Unary};

/// Each step has the span of the text whose value it leaves on the stack.
pub type Template = Vec<(Step, Span)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    Count,
    Sum,
    /// A `forall` that starts a line, and makes a requirement for each value.
    Each,
}

/// A `usize` that is not called a count is the index of a later step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Symbol(Symbol),
    Unary(Unary),
    Binary(Binary),
    /// Takes its bounds, of which `X` has one, and then its operand.
    Bounded(Unary),
    Range,
    Set {
        count: usize,
    },
    In,
    Index,
    Call {
        definition: DefinitionId,
        count: usize,
    },
    /// Follows a left operand. If that is a constant which decides the operator, the right operand
    /// is skipped, so `i > 0 -> a[i - 1]` reads no `a[-1]`.
    Guard(Binary, usize),
    /// Follows a condition. If that is `FALSE`, skips to the [`Step::Else`].
    Then(usize),
    /// Follows the first branch. If the condition is `TRUE`, skips to the [`Step::Choose`].
    Else(usize),
    Choose,
    /// Takes a range or a set, and binds its first member for the steps up to the
    /// [`Step::Repeat`]. Its span is the bound name.
    Enter(Quantifier, usize),
    Repeat,
    /// Takes a formula, and makes it a requirement.
    Require,
}

impl Step {
    /// The step that builds `expr`, which the parser made before it knew that it needs a template.
    pub fn of(expr: Expr) -> Step {
        match expr {
            Expr::Unary(operator, _) => Step::Unary(operator),
            Expr::Binary(operator, ..) => Step::Binary(operator),
            atom => Step::Symbol(Symbol::Atom(atom)),
        }
    }

    /// Makes a step that may skip others land on the one at `index`.
    pub fn aim_at(&mut self, index: usize) {
        if let Step::Guard(_, target)
        | Step::Then(target)
        | Step::Else(target)
        | Step::Enter(_, target) = self
        {
            *target = index;
        }
    }
}
