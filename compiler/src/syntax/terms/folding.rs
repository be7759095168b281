//! Folds the constants in terms, and finds the intervals of integer terms.

use super::{Term, TermId, Terms};
use crate::syntax::constants::{Cofactor, calculate_i64, cofactor, compare};
use crate::syntax::interval::Interval;
use crate::syntax::{Binary, Unary};
use specc_runtime::internal::Domain;

impl Terms {
    pub fn as_number(&self, id: TermId) -> Option<i64> {
        match self.get(id) {
            Term::Number(number) => Some(number),
            Term::Value(ordinal, _) => Some(ordinal.into()),
            _ => None,
        }
    }

    pub fn as_constant(&self, id: TermId) -> Option<bool> {
        if let Term::Constant(value) = self.get(id) { Some(value) } else { None }
    }

    /// The values that `id` may have. A Boolean counts as 0 or 1.
    pub fn interval(&self, id: TermId) -> Interval {
        let stored = || self.intervals.get(&id).copied().unwrap_or(Domain::BOOLEAN.into());
        self.as_number(id).map_or_else(stored, Interval::point)
    }

    /// The result of a comparison, if the intervals of its sides decide it.
    pub fn decide(&self, operator: Binary, a: TermId, b: TermId) -> Option<bool> {
        Interval::decide(operator, self.interval(a), self.interval(b))
    }

    /// The interval of `term`, if it is an operator whose result may be an integer.
    pub(super) fn interval_of_operator(&self, term: Term) -> Option<Interval> {
        Some(match term {
            Term::Unary(Unary::Prime, a) => self.interval(a),
            Term::Unary(Unary::Negate, a) => {
                Interval::apply(Binary::Subtract, Interval::point(0), self.interval(a))
            }
            Term::Binary(operator, a, b) if operator.is_arithmetic() => {
                Interval::apply(operator, self.interval(a), self.interval(b))
            }
            Term::Conditional(_, a, b) => self.interval(a).hull(self.interval(b)),
            _ => return None,
        })
    }

    /// A simpler term that equals `term`.
    pub(super) fn fold(&mut self, term: Term) -> Option<TermId> {
        Some(match term {
            Term::Unary(operator, a) => match (operator, self.get(a)) {
                (Unary::Not, Term::Constant(value)) => self.constant(!value),
                (Unary::Not, Term::Unary(Unary::Not, inner)) => inner,
                (Unary::Negate, Term::Number(number)) => self.number(number.checked_neg()?),
                _ => return None,
            },
            Term::Binary(operator, a, b) if operator.is_comparison() => {
                self.constant(compare(operator, self.as_number(a)?, self.as_number(b)?)?)
            }
            Term::Binary(operator, a, b) if operator.is_arithmetic() => {
                self.number(calculate_i64(operator, self.as_number(a)?, self.as_number(b)?)?)
            }
            Term::Binary(Binary::And | Binary::Or, a, b) if a == b => a,
            Term::Binary(operator, a, b) => {
                let (left, right) = (self.as_constant(a), self.as_constant(b));
                let operand = if left.is_some() { b } else { a };
                match cofactor(operator, left, right)? {
                    Cofactor::Constant(value) => self.constant(value),
                    Cofactor::Operand => operand,
                    Cofactor::NegatedOperand => self.not(operand),
                }
            }
            Term::Conditional(condition, a, b) if a == b || self.as_constant(condition)? => a,
            Term::Conditional(_, _, otherwise) => otherwise,
            _ => return None,
        })
    }
}
