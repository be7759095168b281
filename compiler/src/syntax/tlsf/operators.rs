//! What the operators make of numbers, sets and formulas.

use super::code::{Infix, Measure, Operation, Step};
use super::evaluate::{Evaluator, Locals, Result};
use super::forms::{Form, Head};
use super::value::{Bus, Operand, Set, Value, too_wide};
use crate::source::text::quote;
use crate::source::{Diagnostic, Span};
use crate::syntax::constants::{calculate_i64, compare, connect};
use crate::syntax::terms::TermId;
use crate::syntax::{Binary, Bounds, Unary};
use std::rc::Rc;

impl<'a> Evaluator<'a> {
    fn mistyped(&self, (value, span): Operand, wanted: &str) -> Diagnostic {
        if let Value::Undefined(division) = value {
            let error = Diagnostic::error("this divides by zero").at(division, "");
            return if span.contains(division) { error } else { error.at(span, "needed here") };
        }
        let (text, kind) = (quote(self.source.slice(span)), value.kind());
        Diagnostic::error(format!("`{text}` is {kind}, but {wanted} is needed here")).at(span, "")
    }

    pub fn number(&self, operand: Operand) -> Result<i64> {
        match operand.0 {
            Value::Number(number) => Ok(number),
            _ => Err(self.mistyped(operand, "a number")),
        }
    }

    pub fn truth(&self, operand: Operand) -> Result<bool> {
        match operand.0 {
            Value::Truth(truth, _) => Ok(truth),
            _ => Err(self.mistyped(operand, "a condition that reads no signal")),
        }
    }

    pub fn set(&self, operand: Operand) -> Result<Rc<Set>> {
        match operand.0 {
            Value::Set(set) => Ok(set),
            _ => Err(self.mistyped(operand, "a set")),
        }
    }

    fn bus(&self, operand: Operand) -> Result<Bus> {
        match operand.0 {
            Value::Bus(bus) => Ok(bus),
            _ => Err(self.mistyped(operand, "a bus")),
        }
    }

    pub fn formula(&mut self, operand: Operand) -> Result<TermId> {
        match operand.0 {
            Value::Formula(id) => Ok(id),
            Value::Truth(truth, form) => {
                let constant = self.terms.at(operand.1).constant(truth);
                Ok(form.map_or(constant, |form| self.written_term(constant, form)))
            }
            _ => Err(self.mistyped(operand, "a formula")),
        }
    }

    pub fn set_value(&mut self, set: Set, span: Span) -> Result<Value> {
        let value = Value::Set(Rc::new(set));
        self.terms.spend(value.weight(), span).map(|()| value)
    }

    /// The value of an operation that runs no code of its own. The code that is `done` has left its
    /// operands on the `stack`.
    pub fn operate(
        &mut self,
        operation: &'a Operation<'a>,
        stack: &mut Vec<Operand>,
        done: &[Step<'a>],
        locals: &mut Locals<'a>,
        span: Span,
    ) -> Result<Value> {
        let mut pop = || stack.pop().expect("operands come first");
        Ok(match *operation {
            Operation::Number(number) => Value::Number(number),
            Operation::Truth(truth) => Value::truth(truth),
            Operation::Element(name) => {
                let (index, name_span) = (self.number(pop())?, self.source.span_of(name));
                let bus = (self.name(name, locals, name_span)?, name_span);
                let signal = self.bus(bus)?.signal(name, index, span)?;
                Value::Formula(self.signal(signal, span))
            }
            Operation::Set(count) => {
                let elements = stack.drain(stack.len() - count..);
                let elements = elements.map(|(value, span)| self.comparable(value, span));
                let set = Set::new(elements.collect::<Result<_>>()?, span)?;
                self.set_value(set, span)?
            }
            Operation::Range => {
                let (last, second, first) = (pop(), pop(), pop());
                self.set_range([first, second, last], done, locals, span)?
            }
            Operation::Measure(measure) => Value::Number(self.measure(measure, pop(), span)?),
            Operation::Unary(operator) => match pop() {
                (operand @ Value::Truth(truth, _), _) if operator == Unary::Not => {
                    self.written(Value::truth(!truth), Form::new(Head::Unary(operator), [operand]))
                }
                operand => {
                    let operand = self.formula(operand)?;
                    Value::Formula(self.terms.at(span).unary(operator, operand))
                }
            },
            Operation::Repeated(operator) => {
                let (body, steps) = (self.formula(pop())?, pop());
                let operator = if operator == Unary::Next { operator } else { Unary::Once };
                Value::Formula(self.within(operator, steps.clone(), steps, body, span)?)
            }
            Operation::Within(operator) => {
                let (body, high, low) = (self.formula(pop())?, pop(), pop());
                Value::Formula(self.within(operator, low, high, body, span)?)
            }
            Operation::Infix(operator) => {
                let (right, left) = (pop(), pop());
                self.infix(operator, left, right, span)?
            }
            Operation::Match(ref pattern) => {
                let formula = pop();
                if !formula.0.is_logical() {
                    return Err(self.mistyped(formula, "a formula"));
                }
                Value::truth(self.matches(formula.0, pattern, locals)?)
            }
            Operation::Name(_) | Operation::Call(..) | Operation::Big(_) | Operation::Skip(..) => {
                unreachable!("these decide what code runs")
            }
        })
    }

    fn measure(&mut self, measure: Measure, operand: Operand, span: Span) -> Result<i64> {
        let element = match measure {
            Measure::Width => return Ok(self.bus(operand)?.width as i64),
            Measure::Size => return Ok(self.set(operand)?.elements.len() as i64),
            Measure::Min => self.set(operand)?.elements.first().cloned(),
            Measure::Max => self.set(operand)?.elements.last().cloned(),
        };
        let empty = || Diagnostic::error("an empty set has no least or greatest element");
        self.number((element.ok_or_else(|| empty().at(span, ""))?, span))
    }

    fn within(
        &mut self,
        operator: Unary,
        low: Operand,
        high: Operand,
        body: TermId,
        span: Span,
    ) -> Result<TermId> {
        let spans = [low.1, high.1];
        let (low, high) = (self.number(low)?, self.number(high)?);
        let steps = |steps: i64, span: Span| {
            u32::try_from(steps).map_err(|_| {
                Diagnostic::error(format!("a number of steps lies from 0 to {}", u32::MAX))
                    .at(span, format!("this is {steps}"))
            })
        };
        let (low, high) = (steps(low, spans[0])?, steps(high, spans[1])?);
        Ok(self.bounded(operator, Bounds { low, high }, body, span))
    }

    pub fn bounded(&mut self, operator: Unary, bounds: Bounds, body: TermId, span: Span) -> TermId {
        let formula = self.terms.at(span).bounded(operator, bounds, body);
        if operator != Unary::Historically || bounds.high == 0 {
            return formula;
        }
        // The model's bounded `H` ignores steps before the first state, but TLSF's is false if it
        // reaches them.
        let (truth, oldest) =
            (self.terms.at(span).constant(true), Bounds { low: bounds.high, ..bounds });
        let is_old = self.terms.at(span).bounded(Unary::Once, oldest, truth);
        let meaning = self.terms.at(span).binary(Binary::And, formula, is_old);
        let form = self.keep(Form::new(Head::Bounded(operator, bounds), [Value::Formula(body)]));
        self.written_term(meaning, form)
    }

    /// The value of a big operator whose body had these values.
    pub fn fold(&mut self, operator: Infix, operands: Vec<Operand>, span: Span) -> Result<Value> {
        let neutral = match operator {
            Infix::Binary(Binary::And) => Value::truth(true),
            Infix::Binary(Binary::Or) => Value::truth(false),
            Infix::Binary(Binary::Add) => Value::Number(0),
            Infix::Binary(_) => Value::Number(1),
            Infix::Union => {
                let mut elements = Vec::new();
                for operand in operands {
                    self.terms.spend(operand.0.weight(), span)?;
                    elements.extend_from_slice(&self.set(operand)?.elements);
                }
                return self.set_value(Set::new(elements, span)?, span);
            }
            _ => {
                let empty = || Diagnostic::error("this intersects no sets").at(span, "");
                operands.first().ok_or_else(empty)?.0.clone()
            }
        };
        let mut total = neutral.clone();
        for operand in &operands {
            self.terms.spend(0, span)?;
            total = match (total.bare(), operand.0.bare()) {
                (so_far @ Value::Truth(..), next @ Value::Formula(_)) if so_far == neutral => next,
                (so_far @ Value::Formula(_), next) if next == neutral => so_far,
                (so_far, next) => self.infix(operator, (so_far, span), (next, operand.1), span)?,
            };
        }
        if !neutral.is_logical() {
            return Ok(total);
        }
        let operands = operands.into_iter().map(|(value, _)| value).collect();
        Ok(self.written(total, Form { head: Head::Infix(operator), operands }))
    }

    fn infix(&mut self, operator: Infix, a: Operand, b: Operand, span: Span) -> Result<Value> {
        match operator {
            Infix::Binary(operator @ (Binary::Equal | Binary::NotEqual)) => {
                self.equality(operator, a, b, span)
            }
            Infix::Binary(operator) if operator.is_arithmetic() || operator.is_comparison() => {
                let (a, b) = (self.number(a)?, self.number(b)?);
                match compare(operator, a, b) {
                    Some(truth) => Ok(Value::truth(truth)),
                    None if b == 0 && matches!(operator, Binary::Divide | Binary::Remainder) => {
                        Ok(Value::Undefined(span))
                    }
                    None => calculate_i64(operator, a, b)
                        .map(Value::Number)
                        .ok_or_else(|| too_wide(span)),
                }
            }
            Infix::Binary(operator) => {
                if let (&Value::Truth(left, _), &Value::Truth(right, _)) = (&a.0, &b.0)
                    && let Some(truth) = connect(operator, left, right)
                {
                    return Ok(self.written(Value::truth(truth), Form::new(operator, [a.0, b.0])));
                }
                let (a, b) = (self.formula(a)?, self.formula(b)?);
                Ok(Value::Formula(self.terms.at(span).binary(operator, a, b)))
            }
            Infix::Triggered => {
                let operands = [self.formula(a)?, self.formula(b)?];
                let [a, b] = operands.map(|id| self.terms.at(span).not(id));
                let since = self.terms.at(span).binary(Binary::Since, a, b);
                let meaning = Value::Formula(self.terms.at(span).not(since));
                Ok(self.written(
                    meaning,
                    Form::new(Head::Infix(operator), operands.map(Value::Formula)),
                ))
            }
            Infix::Member => {
                self.terms.spend(a.0.weight(), span)?;
                Ok(Value::truth(self.set(b)?.contains(&self.comparable(a.0, a.1)?)))
            }
            Infix::Union => self.fold(operator, vec![a, b], span),
            Infix::Intersection | Infix::Difference => {
                self.terms.spend(a.0.weight(), span)?;
                let (mut elements, other) = (self.set(a)?.elements.clone(), self.set(b)?);
                elements.retain(|it| other.contains(it) == (operator == Infix::Intersection));
                self.set_value(Set::new(elements, span)?, span)
            }
        }
    }

    fn equality(&mut self, operator: Binary, a: Operand, b: Operand, span: Span) -> Result<Value> {
        if let Some(formula) = self.compare_buses(operator, &a, &b, span)? {
            return Ok(formula);
        }
        let are_logical = a.0.is_logical() && b.0.is_logical();
        if a.0.kind() != b.0.kind() && !are_logical {
            return Err(self.mistyped(b, a.0.kind()));
        }
        if are_logical && !matches!((&a.0, &b.0), (Value::Truth(_, None), Value::Truth(_, None))) {
            self.warn(span, || {
                Diagnostic::warning("this compares how two formulas are written")
                    .help("compare their values with `<->`")
            });
        }
        self.terms.spend(a.0.weight(), span)?;
        let is_equal = self.comparable(a.0, a.1)? == self.comparable(b.0, b.1)?;
        Ok(Value::truth(is_equal == (operator == Binary::Equal)))
    }
}
