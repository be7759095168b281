//! Arithmetic, which Spectra does in three ways.
//!
//! In a bound, a size or a count, `mod` is Java's `%`, and has the sign of its left side
//! (`TypeSystemUtils`). In an index it has that of its right side (`SpecHelper`). In both, `/`
//! truncates. A constraint has no `/`, and only a positive right side of `mod` (`BDDBitVector`).

use super::super::ast::{Item, Kind, Name, Node};
use super::super::values::Counterexample;
use super::names::Namespace;
use super::surprises::Surprise;
use super::value::Reads;
use super::{Expander, Result, Scope};
use crate::source::text::quote;
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::constants::calculate_i64;
use crate::syntax::interval::Interval;
use crate::syntax::terms::{Term, TermId, Terms};
use crate::syntax::{Binary, Unary};

impl<'a> Expander<'a> {
    /// The value of a bound, a size or a count.
    pub(super) fn number(&mut self, node: &Node<'a>, scope: &mut Scope<'a>) -> Result<i64> {
        let number = self.nested(node.span, |expander| match &node.kind {
            Kind::Chain(first, rest) if rest[0].0.is_arithmetic() => {
                expander.calculate(first, rest, node.span, scope)
            }
            Kind::Unary(Unary::Negate, operand) => {
                Ok(expander.number(operand, scope)?.checked_neg())
            }
            &Kind::Name(name) => match expander.calculated_define(name, scope) {
                Some((entity, body)) => expander.number_of_define(entity, body, name).map(Some),
                None => expander.as_in_a_constraint(node, scope),
            },
            _ => expander.as_in_a_constraint(node, scope),
        })?;
        number.ok_or_else(|| {
            Diagnostic::error("a bound, a size or a count must be a constant of at most 64 bits")
                .at(node.span, "")
        })
    }

    fn as_in_a_constraint(
        &mut self,
        node: &Node<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Option<i64>> {
        let (term, _) = self.integer(node, scope)?;
        Ok(self.game.terms.as_number(term))
    }

    /// The define that `name` means, and its body, unless that is a number which `--set` may change.
    fn calculated_define(
        &self,
        name: Name<'a>,
        scope: &Scope<'a>,
    ) -> Option<(usize, &'a Node<'a>)> {
        let is_local = scope.locals.iter().any(|&(local, _)| local == name.text);
        let entity = self.names.find(Namespace::Values, name.text, scope).filter(|_| !is_local)?;
        match &self.names.declaration(entity).item {
            Item::Define(body) if !matches!(body.kind, Kind::Number(_)) => Some((entity, body)),
            _ => None,
        }
    }

    fn number_of_define(&mut self, entity: usize, body: &Node<'a>, name: Name) -> Result<i64> {
        if let Some(&known) = self.bounds.get(&entity) {
            return Ok(known);
        }
        let scope = &mut self.names.scope(entity);
        let number = self.inside(entity, name.span, |expander| expander.number(body, scope))?;
        self.bounds.insert(entity, number);
        Ok(number)
    }

    /// The arithmetic at `span` in a bound, unless it overflows.
    fn calculate(
        &mut self,
        first: &Node<'a>,
        rest: &[(Binary, Node<'a>)],
        span: Span,
        scope: &mut Scope<'a>,
    ) -> Result<Option<i64>> {
        let mut whole = Some(self.number(first, scope)?);
        for (operator, node) in rest {
            let (Some(left), right) = (whole, self.number(node, scope)?) else { break };
            whole = match operator {
                Binary::Divide | Binary::Remainder if right == 0 => {
                    return Err(zero_divisor(node.span, "is 0".to_owned()));
                }
                Binary::Divide => left.checked_div(right),
                Binary::Remainder => left.checked_rem(right),
                _ => calculate_i64(*operator, left, right),
            };
            if *operator == Binary::Remainder && whole.is_some_and(|remainder| remainder < 0) {
                self.surprises.push((Surprise::NegativeRemainder, span));
            }
        }
        Ok(whole)
    }

    /// `left operator right`, unless that is too wide.
    pub(super) fn apply(
        &mut self,
        operator: Binary,
        left: TermId,
        right: TermId,
    ) -> Result<TermId> {
        let terms = &mut self.game.terms;
        let result = terms.binary(operator, left, right);
        let Interval { low, high } = terms.interval(result);
        if low.unsigned_abs().max(high.unsigned_abs()) >> limits::INTEGER_BITS != 0 {
            let message = format!("this arithmetic needs more than {} bits", limits::INTEGER_BITS);
            let error = Diagnostic::error(message).at(terms.here(), "");
            return Err(error.help("use narrower ranges, or fewer factors"));
        }
        Ok(result)
    }

    /// `/` or `mod` outside a bound, with the divisor at `span`. It notes in `reads` a divisor that
    /// only an index may have.
    pub(super) fn divide(
        &mut self,
        operator: Binary,
        left: TermId,
        (right, span): (TermId, Span),
        reads: &mut Reads,
    ) -> Result<TermId> {
        if self.game.terms.interval(right).low > 0 {
            return Ok(by_positive(&mut self.game.terms, operator, left, right));
        }

        // The model divides only by what is positive by its range, so each value gets a case.
        let divisors = self.game.terms.values(right, span, |divisor| divisor != 0)?;
        let divisors = divisors.map_err(|zero| zero_divisor(span, self.spell(&zero)))?;
        let (terms, mut whole) = (&mut self.game.terms, None);
        for divisor in divisors {
            let magnitude = i64::try_from(divisor.abs()).map_err(|_| {
                Diagnostic::error("this divisor needs more than 63 bits").at(span, "")
            })?;
            let positive = terms.number(magnitude);
            let case = if divisor > 0 {
                by_positive(terms, operator, left, positive)
            } else {
                let opposite = terms.unary(Unary::Negate, left);
                let result = by_positive(terms, operator, opposite, positive);
                if operator == Binary::Divide {
                    result
                } else {
                    reads.negative_divisor = Some(span);
                    terms.unary(Unary::Negate, result)
                }
            };
            let is_case = terms.compare(Binary::Equal, right, divisor as i64);
            whole = Some(
                whole.map_or(case, |other| terms.add(Term::Conditional(is_case, case, other))),
            );
        }
        Ok(whole.expect("a term has a value"))
    }

    /// Words such as "is 3 where x = 1".
    pub(super) fn spell(&self, counterexample: &Counterexample) -> String {
        let equation = |&(id, value): &(TermId, i128)| {
            let (plain, is_next) = match self.game.terms.get(id) {
                Term::Unary(Unary::Prime, plain) => (plain, true),
                _ => (id, false),
            };
            let Term::Variable(variable) = self.game.terms.get(plain) else {
                unreachable!("an integer reads no past operator")
            };
            let variable = &self.game.variables[variable.index()];
            let (name, value) = (&variable.name, variable.kind.spell(value as i64));
            if is_next { format!("next({name}) = {value}") } else { format!("{name} = {value}") }
        };
        let equations: Vec<String> = counterexample.assignment.iter().map(equation).collect();
        match equations.is_empty() {
            true => format!("is {}", counterexample.value),
            false => format!("is {} where {}", counterexample.value, quote(&equations.join(", "))),
        }
    }
}

/// `/` or `mod`, where `right` is positive by its range.
fn by_positive(terms: &mut Terms, operator: Binary, left: TermId, right: TermId) -> TermId {
    let result = terms.binary(operator, left, right);
    if operator == Binary::Remainder || terms.interval(left).low >= 0 {
        return result;
    }
    // Spectra's division truncates, and the model's rounds down.
    let (is_negative, opposite) =
        (terms.compare(Binary::Less, left, 0), terms.unary(Unary::Negate, left));
    let quotient = terms.binary(operator, opposite, right);
    let mirrored = terms.unary(Unary::Negate, quotient);
    terms.add(Term::Conditional(is_negative, mirrored, result))
}

fn zero_divisor(span: Span, label: String) -> Diagnostic {
    Diagnostic::error("this divides by zero").at(span, label)
}
