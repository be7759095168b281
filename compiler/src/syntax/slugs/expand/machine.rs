//! Runs the steps of a template. It uses explicit stacks, so deep nesting cannot overflow the call
//! stack.

use super::values::{Operand, Value};
use super::{Expander, Instance, Result, Use};
use crate::source::text::quote;
use crate::source::{Diagnostic, Span};
use crate::syntax::constants::short_circuit;
use crate::syntax::ranges::{Provenance, check_range};
use crate::syntax::slugs::scope::{DefinitionId, Symbol};
use crate::syntax::slugs::template::{Quantifier, Step, Template};
use crate::syntax::{Binary, Formula, Title, Unary};

/// An error marks this many of the innermost uses and quantifiers, and the outermost use.
const MARKS: usize = 3;

/// A position in a template.
#[derive(Clone, Copy)]
struct Position<'a> {
    template: &'a Template,
    next: usize,
    /// The index of the template's first parameter among the bound names.
    first_bound: usize,
}

/// A definition that is being expanded.
struct Call<'a> {
    key: Use,
    span: Span,
    caller: Position<'a>,
}

/// A quantifier that is being run.
struct Loop {
    quantifier: Quantifier,
    name: Span,
    /// The index of its name among the bound ones.
    bound: usize,
    body: usize,
    /// The list of its members, unless they are the numbers themselves.
    set: Option<usize>,
    remaining: std::ops::RangeInclusive<i64>,
    total: Value,
}

pub struct Machine<'a> {
    pub expander: Expander<'a>,
    pub instances: Vec<Instance>,
    position: Position<'a>,
    stack: Vec<Operand>,
    bound: Vec<Operand>,
    calls: Vec<Call<'a>>,
    loops: Vec<Loop>,
}

impl<'a> Machine<'a> {
    pub fn new(expander: Expander<'a>, template: &'a Template) -> Self {
        let position = Position { template, next: 0, first_bound: 0 };
        let (instances, stack, bound, calls, loops) = Default::default();
        Machine { expander, instances, position, stack, bound, calls, loops }
    }

    pub fn run(&mut self) -> Result<()> {
        loop {
            if let Some(&(step, span)) = self.position.template.get(self.position.next) {
                self.position.next += 1;
                self.step(step, span).map_err(|error| self.with_context(error))?;
            } else if let Some(Call { key, span, caller }) = self.calls.pop() {
                let [result] = self.pop();
                self.expander.memory.results.insert(key, result);
                self.stack.push(Operand { span, ..result });
                self.bound.truncate(self.position.first_bound);
                self.position = caller;
            } else {
                return Ok(());
            }
        }
    }

    pub fn pop<const COUNT: usize>(&mut self) -> [Operand; COUNT] {
        let first = self.stack.len() - COUNT;
        let operands = std::array::from_fn(|index| self.stack[first + index]);
        self.stack.truncate(first);
        operands
    }

    /// The value that lies under `depth` others.
    fn peek(&self, depth: usize) -> Value {
        self.stack[self.stack.len() - 1 - depth].value
    }

    fn step(&mut self, step: Step, span: Span) -> Result<()> {
        self.expander.spend(1, span)?;
        // What stands in for a branch that is not taken.
        let skipped = Value::Boolean(false).at(span);
        match step {
            Step::Guard(operator, end) => {
                if let Value::Boolean(left) = self.peek(0)
                    && let Some(value) = short_circuit(operator, left).map(Value::Boolean)
                {
                    let [left] = self.pop();
                    self.stack.push(value.computed(self.position.template[end].1, left.provenance));
                    self.position.next = end + 1;
                }
            }
            Step::Then(otherwise) if self.peek(0) == Value::Boolean(false) => {
                self.stack.push(skipped);
                self.position.next = otherwise;
            }
            Step::Else(end) if self.peek(1) == Value::Boolean(true) => {
                self.stack.push(skipped);
                self.position.next = end;
            }
            Step::Then(_) | Step::Else(_) => {}
            Step::Call { definition, count } => self.call(definition, count, span)?,
            Step::Enter(quantifier, end) => self.enter(quantifier, end, span)?,
            Step::Repeat => self.repeat(span)?,
            Step::Require => self.require(span)?,
            _ => {
                let provenance = self.provenance(step);
                let value = self.value(step, span)?;
                self.stack.push(value.computed(span, provenance));
            }
        }
        Ok(())
    }

    /// What the result of `step` is computed from, if it is a constant.
    fn provenance(&self, step: Step) -> Provenance {
        let operands = match step {
            Step::Symbol(Symbol::Constant(_)) => return Provenance::Constant,
            Step::Symbol(Symbol::Bound(index)) => {
                return self.bound[self.position.first_bound + index].provenance;
            }
            Step::Unary(_) => 1,
            Step::Binary(_) | Step::In => 2,
            Step::Choose => 3,
            _ => 0,
        };
        let operands = self.stack.iter().rev().take(operands);
        operands.map(|operand| operand.provenance).max().unwrap_or_default()
    }

    /// The result of a step that only takes operands.
    fn value(&mut self, step: Step, span: Span) -> Result<Value> {
        match step {
            Step::Symbol(Symbol::Bound(index)) => {
                Ok(self.bound[self.position.first_bound + index].value)
            }
            Step::Symbol(symbol) => self.expander.symbol(symbol, span),
            Step::Unary(operator) => {
                let [operand] = self.pop();
                self.expander.unary(operator, operand, span)
            }
            Step::Binary(operator) => {
                let operands = self.pop();
                self.expander.binary(operator, operands, span)
            }
            Step::Bounded(Unary::Next) => {
                let [steps, operand] = self.pop();
                self.expander.bounded(Unary::Next, [steps, steps, operand], span)
            }
            Step::Bounded(operator) => {
                let operands = self.pop();
                self.expander.bounded(operator, operands, span)
            }
            Step::Range => {
                let ends: [Operand; 2] = self.pop();
                if ends.iter().all(|end| matches!(end.value, Value::Integer(_))) {
                    check_range(self.expander.end(ends[0])?, self.expander.end(ends[1])?, span)?;
                }
                Ok(Value::Range(self.expander.add_list(ends.to_vec(), span)?))
            }
            Step::Set { count } => {
                let members = self.stack.split_off(self.stack.len() - count);
                Ok(Value::Set(self.expander.add_list(members, span)?))
            }
            Step::In => {
                let operands = self.pop();
                self.expander.membership(operands, span)
            }
            Step::Index => {
                let operands = self.pop();
                self.expander.index(operands, span)
            }
            Step::Choose => {
                let operands = self.pop();
                self.expander.conditional(operands, span)
            }
            _ => unreachable!("the other steps move the position"),
        }
    }

    fn call(&mut self, definition: DefinitionId, count: usize, span: Span) -> Result<()> {
        let arguments = self.stack.split_off(self.stack.len() - count);
        let shape = |argument: &Operand| {
            Ok((self.expander.shape(argument.value, span)?, argument.provenance))
        };
        let key = (definition, arguments.iter().map(shape).collect::<Result<_>>()?);
        if let Some(&known) = self.expander.memory.results.get(&key) {
            self.stack.push(Operand { span, ..known });
            return Ok(());
        }
        self.expander.spend_bytes(size_of::<Call>() + count * size_of::<Operand>(), span)?;
        self.calls.push(Call { key, span, caller: self.position });
        let template = &self.expander.definitions[definition.index()];
        self.position = Position { template, next: 0, first_bound: self.bound.len() };
        self.bound.extend(arguments);
        Ok(())
    }

    fn enter(&mut self, quantifier: Quantifier, end: usize, name: Span) -> Result<()> {
        let [domain] = self.pop();
        let expander = &mut self.expander;
        let (set, low, high) = match domain.value {
            Value::Set(list) => (Some(list), 0, expander.memory.lists[list].len() as i64 - 1),
            Value::Range(list) => {
                let ends = &expander.memory.lists[list];
                (None, expander.constant(ends[0])?, expander.constant(ends[1])?)
            }
            _ => return Err(expander.no_collection(domain)),
        };
        // All values are charged in advance, so a range beyond the limit is refused at once.
        if low <= high {
            expander.spend(high.abs_diff(low).try_into().unwrap_or(usize::MAX), domain.span)?;
        }
        let total = match quantifier {
            Quantifier::Forall | Quantifier::Each => Value::Boolean(true),
            Quantifier::Exists => Value::Boolean(false),
            Quantifier::Count | Quantifier::Sum => Value::Integer(0),
        };
        let (bound, body) = (self.bound.len(), self.position.next);
        self.loops.push(Loop { quantifier, name, bound, body, set, remaining: low..=high, total });
        self.advance(end);
        Ok(())
    }

    /// Adds the value of the innermost quantifier's body to its total.
    fn repeat(&mut self, span: Span) -> Result<()> {
        let [mut body] = self.pop();
        let current = self.loops.last_mut().expect("a quantifier was entered");
        let operator = match current.quantifier {
            Quantifier::Forall | Quantifier::Each => Binary::And,
            Quantifier::Exists => Binary::Or,
            Quantifier::Sum => Binary::Add,
            Quantifier::Count => {
                let [one, zero] = [1, 0].map(|number| Value::Integer(number).at(span));
                body.value = self.expander.conditional([body, one, zero], span)?;
                Binary::Add
            }
        };
        current.total = self.expander.binary(operator, [current.total.at(span), body], span)?;
        self.advance(self.position.next - 1);
        Ok(())
    }

    /// Binds the next member of the innermost quantifier, or leaves it after the step at `end`.
    fn advance(&mut self, end: usize) {
        let current = self.loops.last_mut().expect("a quantifier was entered");
        self.bound.truncate(current.bound);
        if let Some(next) = current.remaining.next() {
            let member = match current.set {
                Some(list) => self.expander.memory.lists[list][next as usize],
                None => Value::Integer(next).at(current.name),
            };
            self.bound.push(member.value.computed(member.span, Provenance::Quantified));
            self.position.next = current.body;
        } else {
            let span = self.position.template[end].1;
            self.stack.push(current.total.computed(span, Provenance::Quantified));
            self.position.next = end + 1;
            self.loops.pop();
        }
    }

    fn require(&mut self, span: Span) -> Result<()> {
        let [formula] = self.pop();
        self.stack.push(Value::Boolean(true).at(span));
        if formula.value == Value::Boolean(true) && !self.loops.is_empty() {
            return Ok(());
        }
        if formula.value.is_enumerated() {
            return Err(self.expander.mistyped(formula, "a Boolean"));
        }
        let root = self.expander.expression(formula)?;
        let bindings: Vec<_> = self.loops.iter().map(|current| self.binding(current)).collect();
        let texts = bindings.iter().map(|(name, value)| name.len() + value.len());
        let bytes = texts.sum::<usize>() + 2 * size_of_val(&bindings[..]);
        self.expander.spend_bytes(bytes + size_of::<(Formula, Title)>(), span)?;
        self.instances.push(Instance { root, bindings });
        Ok(())
    }

    fn binding(&self, current: &Loop) -> (String, String) {
        let name = self.expander.sources.slice(current.name);
        (name.to_owned(), self.expander.spell(self.bound[current.bound]))
    }

    /// `error`, with the values of the quantifiers and the uses of the definitions around it.
    fn with_context(&self, mut error: Diagnostic) -> Diagnostic {
        for current in self.loops.iter().rev().take(MARKS) {
            let (name, value) = self.binding(current);
            error = error.at(current.name, format!("with {} = {}", quote(&name), quote(&value)));
        }
        for (depth, call) in self.calls.iter().enumerate().rev() {
            if depth == 0 || depth + MARKS >= self.calls.len() {
                error = error.at(call.span, "used here");
            }
        }
        error
    }
}
