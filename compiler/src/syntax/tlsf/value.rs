//! What an expression evaluates to.

use super::forms::FormId;
use crate::source::text::{counted, quote};
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::terms::TermId;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Number(i64),
    /// A formula that reads no signal and has no temporal operator, with its form unless that is
    /// just `true` or `false`.
    Truth(bool, Option<FormId>),
    Formula(TermId),
    Set(Rc<Set>),
    Bus(Bus),
    /// The indices of an enumeration and of one of its values.
    Named(usize, usize),
    /// What depends on the division by zero at this span. As in syfco, that is an error only where
    /// the value is needed.
    Undefined(Span),
}

impl Value {
    pub fn truth(truth: bool) -> Value {
        Value::Truth(truth, None)
    }

    /// The value without its form, if it is a truth value.
    pub fn bare(&self) -> Value {
        if let Value::Truth(truth, _) = *self { Value::truth(truth) } else { self.clone() }
    }

    pub fn is_logical(&self) -> bool {
        matches!(self, Value::Truth(..) | Value::Formula(_))
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Value::Number(_) => "a number",
            Value::Truth(..) => "a truth value",
            Value::Formula(_) => "a formula",
            Value::Set(_) => "a set",
            Value::Bus(_) => "a bus",
            Value::Named(..) => "a value of an enumeration",
            Value::Undefined(_) => "undefined",
        }
    }

    /// How many values it is made of.
    pub fn weight(&self) -> usize {
        match self {
            Value::Set(set) => set.weight + 1,
            _ => 1,
        }
    }
}

/// A value, and the expression that it came from.
pub type Operand = (Value, Span);

/// Signals that follow each other among the declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bus {
    pub first: usize,
    pub width: usize,
}

impl Bus {
    /// The index of the signal at `index`, which is written at `span`.
    pub fn signal(self, name: &str, index: i64, span: Span) -> Result<usize, Diagnostic> {
        match usize::try_from(index) {
            Ok(index) if index < self.width => Ok(self.first + index),
            _ => Err(Diagnostic::error(format!("`{}` has no signal {index}", quote(name)))
                .at(span, "")
                .help(format!("it has {}, counted from 0", counted(self.width, "signal")))),
        }
    }
}

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Set {
    /// Ascending, and none twice.
    pub elements: Vec<Value>,
    weight: usize,
}

pub fn too_wide(span: Span) -> Diagnostic {
    Diagnostic::error("this number needs more than 64 bits").at(span, "")
}

/// The first of `operands` that is undefined.
pub fn undefined(operands: &[Operand]) -> Option<Value> {
    operands.iter().find(|(value, _)| matches!(value, Value::Undefined(_))).map(|it| it.0.clone())
}

fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error(format!("this has more than {} elements", limits::TLSF_SET)).at(span, "")
}

impl Set {
    pub fn new(mut elements: Vec<Value>, span: Span) -> Result<Set, Diagnostic> {
        elements.sort();
        elements.dedup();
        let weight = elements.iter().map(Value::weight).sum();
        if weight > limits::TLSF_SET { Err(too_large(span)) } else { Ok(Set { elements, weight }) }
    }

    /// The numbers from `first`, in steps of `step`, that do not pass `last`.
    pub fn range(first: i64, step: i128, last: i64, span: Span) -> Result<Set, Diagnostic> {
        if step == 0 {
            return Err(Diagnostic::error("this range never ends")
                .at(span, "")
                .help("its first two elements give its step, so they must differ"));
        }
        let distance = (i128::from(last) - i128::from(first)) * step.signum();
        let count = distance.div_euclid(step.abs()) + 1;
        if count > limits::TLSF_SET as i128 {
            return Err(too_large(span));
        }
        let numbers = (0..count).map(|k| Value::Number((i128::from(first) + k * step) as i64));
        Set::new(numbers.collect(), span)
    }

    pub fn contains(&self, value: &Value) -> bool {
        self.elements.binary_search(value).is_ok()
    }
}
