//! Applies operators, and folds them where the operands are constants.
//!
//! An operator whose Booleans and integers are mixed up is built as it is, for the model to refuse.

use super::values::{Operand, Part, UNBOUNDED, Value};
use super::{Expander, Result};
use crate::source::{Diagnostic, Span};
use crate::syntax::constants::{Cofactor, calculate_i64, cofactor, compare};
use crate::syntax::interval::Interval;
use crate::syntax::{Binary, Bounds, Expr, Unary};
use specc_runtime::internal::Domain;

fn fold(operator: Binary, left: Value, right: Value) -> Option<Value> {
    use Value::{Boolean, Integer, Term};
    if left.is_boolean() && right.is_boolean() {
        let known =
            [left, right].map(|value| if let Boolean(truth) = value { Some(truth) } else { None });
        // `a <-> TRUE` and `a -> FALSE` stay as the user wrote them.
        let is_parity = matches!(operator, Binary::Iff | Binary::Xor);
        return match cofactor(operator, known[0], known[1])? {
            Cofactor::Constant(truth) => Some(Boolean(truth)),
            Cofactor::Operand if !is_parity => Some(if known[0].is_some() { right } else { left }),
            _ => None,
        };
    }
    match (operator, left, right) {
        (_, Integer(a), Integer(b)) => compare(operator, a, b)
            .map(Boolean)
            .or_else(|| calculate_i64(operator, a, b).map(Integer)),
        (Binary::Add, Integer(0), term @ Term(..)) | (Binary::Add, term @ Term(..), Integer(0)) => {
            Some(term)
        }
        _ => None,
    }
}

/// The range of an arithmetic `operator`, given those of its operands.
fn range(operator: Binary, left: Domain, right: Domain) -> Domain {
    let is_remainder = operator == Binary::Remainder;
    if right == UNBOUNDED || (left == UNBOUNDED && !is_remainder) {
        UNBOUNDED
    } else if is_remainder && left.low >= 0 && left.high < right.low {
        left
    } else {
        Interval::apply(operator, left.into(), right.into()).to_domain().unwrap_or(UNBOUNDED)
    }
}

impl Expander<'_> {
    pub(super) fn unary(&mut self, operator: Unary, operand: Operand, span: Span) -> Result<Value> {
        let folded = match (operator, operand.value) {
            (Unary::Not, Value::Boolean(value)) => Some(Value::Boolean(!value)),
            (Unary::Negate, Value::Integer(value)) => value.checked_neg().map(Value::Integer),
            (Unary::Negate | Unary::Previously, _) => None,
            (_, Value::Boolean(_)) | (Unary::Prime, Value::Integer(_) | Value::Name(_)) => {
                Some(operand.value)
            }
            (Unary::Prime, Value::Array(part @ Part { indices: None, primes, .. })) => {
                primes.checked_add(1).map(|primes| Value::Array(Part { primes, ..part }))
            }
            (Unary::Prime, Value::Choice(_)) => Some(self.primed_choice(operand, span)?),
            (Unary::Prime, Value::Enumerated(id, enumeration)) => {
                Some(Value::Enumerated(self.push(Expr::Unary(operator, id), span)?, enumeration))
            }
            _ => None,
        };
        if let Some(value) = folded {
            return Ok(value);
        }
        let inner = self.expression(operand)?;
        let id = self.push(Expr::Unary(operator, inner), span)?;
        Ok(match (operator, operand.value.range()) {
            (Unary::Prime, Some(inner)) => Value::Term(id, inner),
            (Unary::Negate, inner) => {
                let zero = Domain { low: 0, high: 0 };
                Value::Term(id, range(Binary::Subtract, zero, inner.unwrap_or(UNBOUNDED)))
            }
            _ => Value::Formula(id),
        })
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        [left, right]: [Operand; 2],
        span: Span,
    ) -> Result<Value> {
        if matches!(operator, Binary::Equal | Binary::NotEqual)
            && (left.value.is_enumerated() || right.value.is_enumerated())
        {
            return self.compare_by_name(operator, [left, right], span);
        }
        let ranges = [left, right].map(|operand| operand.value.range().unwrap_or(UNBOUNDED));
        if matches!(operator, Binary::Divide | Binary::Remainder)
            && ranges[1] != UNBOUNDED
            && ranges[1].low <= 0
        {
            return Err(Diagnostic::error("a divisor must be positive by its range")
                .at(right.span, format!("may be as low as {}", ranges[1].low))
                .help("declare a range that starts at 1, or add to the divisor"));
        }
        if let Some(value) = fold(operator, left.value, right.value) {
            return Ok(value);
        }
        let expr = Expr::Binary(operator, self.expression(left)?, self.expression(right)?);
        let id = self.push(expr, span)?;
        Ok(match operator.is_arithmetic() {
            true => Value::Term(id, range(operator, ranges[0], ranges[1])),
            false => Value::Formula(id),
        })
    }

    pub(super) fn bounded(
        &mut self,
        operator: Unary,
        [low, high, operand]: [Operand; 3],
        span: Span,
    ) -> Result<Value> {
        let steps = |bound: Operand| {
            let value = self.constant(bound)?;
            u32::try_from(value).map_err(|_| {
                Diagnostic::error(format!("a bound must lie between 0 and {}", u32::MAX))
                    .at(bound.span, format!("this is {value}"))
                    .help("`X`, `F` and `G` count steps on, and `O` and `H` count steps back")
            })
        };
        let bounds = Bounds { low: steps(low)?, high: steps(high)? };
        if bounds.low > bounds.high {
            return Err(Diagnostic::error("the bounds leave no step")
                .at(low.span.to(high.span), format!("from {} to {}", bounds.low, bounds.high))
                .help("put the nearer step first"));
        }
        if matches!(operand.value, Value::Boolean(_)) && !operator.is_past() {
            return Ok(operand.value);
        }
        let inner = self.expression(operand)?;
        Ok(Value::Formula(self.push(Expr::Bounded(operator, bounds, inner), span)?))
    }

    pub(super) fn conditional(
        &mut self,
        [condition, then, otherwise]: [Operand; 3],
        span: Span,
    ) -> Result<Value> {
        if let Value::Boolean(holds) = condition.value {
            return Ok(if holds { then.value } else { otherwise.value });
        }
        let condition = self.expression(condition)?;
        if then.value.is_enumerated() || otherwise.value.is_enumerated() {
            return self.choice(condition, [then, otherwise], span);
        }
        let expr =
            Expr::Conditional(condition, self.expression(then)?, self.expression(otherwise)?);
        let id = self.push(expr, span)?;
        Ok(match (then.value.range(), otherwise.value.range()) {
            (Some(first), second) => {
                let hull = Interval::from(first).hull(second.unwrap_or(first).into());
                Value::Term(id, hull.to_domain().unwrap_or(UNBOUNDED))
            }
            (None, _) => Value::Formula(id),
        })
    }

    /// `element in collection`
    pub(super) fn membership(
        &mut self,
        [element, collection]: [Operand; 2],
        span: Span,
    ) -> Result<Value> {
        match collection.value {
            Value::Range(list) => {
                let (low, high) = (self.memory.lists[list][0], self.memory.lists[list][1]);
                let above = self.binary(Binary::GreaterOrEqual, [element, low], span)?;
                let below = self.binary(Binary::LessOrEqual, [element, high], span)?;
                self.binary(Binary::And, [above.at(span), below.at(span)], span)
            }
            Value::Set(list) => {
                let mut is_member = Value::Boolean(false);
                for index in 0..self.memory.lists[list].len() {
                    self.spend(1, span)?;
                    let member = self.memory.lists[list][index];
                    let equal = self.binary(Binary::Equal, [element, member], span)?;
                    is_member =
                        self.binary(Binary::Or, [is_member.at(span), equal.at(span)], span)?;
                }
                Ok(is_member)
            }
            _ => Err(self.no_collection(collection)),
        }
    }

    pub(super) fn no_collection(&self, operand: Operand) -> Diagnostic {
        self.mistyped(operand, "a range or a set").help("write `0..3` or `{a, b}` after `in`")
    }
}
