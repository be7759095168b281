//! The values of the parts of a template. A constant becomes an expression only when one is needed.

use super::{Expander, Result};
use crate::source::text::quote;
use crate::source::{Diagnostic, Span};
use crate::syntax::ranges::{End, Provenance};
use crate::syntax::slugs::scope::{ArrayId, EnumerationId, Symbol, ValueId};
use crate::syntax::{Expr, ExprId, Type, Unary};
use specc_runtime::internal::Domain;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Value {
    Boolean(bool),
    Integer(i64),
    /// The value of an enumeration, whose number depends on what it is compared with.
    Name(ValueId),
    Formula(ExprId),
    Term(ExprId, Domain),
    Enumerated(ExprId, EnumerationId),
    /// The index of a choice between values of enumerations.
    Choice(usize),
    Array(Part),
    /// The index of the list of its members.
    Set(usize),
    /// The index of the list of its two ends.
    Range(usize),
}

impl Value {
    pub fn is_boolean(self) -> bool {
        matches!(self, Value::Boolean(_) | Value::Formula(_))
    }

    pub fn is_enumerated(self) -> bool {
        matches!(self, Value::Name(_) | Value::Enumerated(..) | Value::Choice(_))
    }

    /// The least and greatest value of an integer, by the ranges of its variables.
    pub fn range(self) -> Option<Domain> {
        match self {
            Value::Integer(value) => Some(Domain { low: value, high: value }),
            Value::Term(_, range) => Some(range),
            _ => None,
        }
    }

    pub fn at(self, span: Span) -> Operand {
        self.computed(span, Provenance::Literal)
    }

    /// Only a constant keeps its `provenance`, so that equal formulas stay equal arguments.
    pub fn computed(self, span: Span, provenance: Provenance) -> Operand {
        let is_constant = matches!(self, Value::Boolean(_) | Value::Integer(_));
        let provenance = if is_constant { provenance } else { Provenance::Literal };
        Operand { value: self, span, provenance }
    }
}

#[derive(Clone, Copy)]
pub struct Operand {
    pub value: Value,
    pub span: Span,
    pub provenance: Provenance,
}

/// An array, of which the first few indices have been given.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Part {
    pub array: ArrayId,
    /// The index of the list of those indices.
    pub indices: Option<usize>,
    pub primes: u8,
}

/// The range of an integer that may not fit in 64 bits.
pub const UNBOUNDED: Domain = Domain { low: i64::MIN, high: i64::MAX };

impl Expander<'_> {
    /// The value of a symbol that is neither bound nor a definition.
    pub(super) fn symbol(&mut self, symbol: Symbol, span: Span) -> Result<Value> {
        Ok(match symbol {
            Symbol::Constant(value) => Value::Integer(value),
            Symbol::Value(value) => Value::Name(value),
            Symbol::Array(array) => Value::Array(Part { array, indices: None, primes: 0 }),
            Symbol::Atom(Expr::Constant(value)) => Value::Boolean(value),
            Symbol::Atom(expr @ Expr::Number(key)) => {
                match self.tree.expressions.number(key).try_into() {
                    Ok(value) => Value::Integer(value),
                    Err(_) => Value::Term(self.push(expr, span)?, UNBOUNDED),
                }
            }
            Symbol::Atom(Expr::Variable(variable)) | Symbol::Enumerated(variable) => {
                let id = self.push(Expr::Variable(variable), span)?;
                match &self.tree.declarations[variable.index()].kind {
                    Type::Boolean => Value::Formula(id),
                    Type::Integer(range) => Value::Term(id, *range),
                    Type::Enumeration(_) => {
                        Value::Enumerated(id, self.scope.enumeration_of(variable))
                    }
                }
            }
            Symbol::Atom(digit) => Value::Formula(self.push(digit, span)?),
            Symbol::Bound(_) | Symbol::Definition(_) => unreachable!("the machine knows these"),
        })
    }

    /// The expression of a Boolean or an integer. The model tells those two apart.
    pub(super) fn expression(&mut self, operand: Operand) -> Result<ExprId> {
        match operand.value {
            Value::Formula(id) | Value::Term(id, _) => Ok(id),
            Value::Boolean(value) => self.push(Expr::Constant(value), operand.span),
            Value::Integer(value) => {
                let expressions = &mut self.tree.expressions;
                let magnitude = value.unsigned_abs();
                let literal = self.memory.numbers.entry(magnitude);
                let literal = *literal.or_insert_with(|| expressions.literal(magnitude));
                let id = self.push(literal, operand.span)?;
                if value >= 0 {
                    return Ok(id);
                }
                self.push(Expr::Unary(Unary::Negate, id), operand.span)
            }
            _ => Err(self.mistyped(operand, "a Boolean or an integer")),
        }
    }

    pub(super) fn constant(&self, operand: Operand) -> Result<i64> {
        match operand.value {
            Value::Integer(value) => Ok(value),
            Value::Term(_, UNBOUNDED) => Err(Diagnostic::error("this may not fit in 64 bits")
                .at(operand.span, "")
                .help("use smaller numbers")),
            _ => Err(self
                .mistyped(operand, "a constant number")
                .help("constants, ranges and bounds are whole numbers that read no variable")),
        }
    }

    pub(super) fn end(&self, operand: Operand) -> Result<End> {
        Ok(End { value: self.constant(operand)?, provenance: operand.provenance })
    }

    pub(super) fn mistyped(&self, operand: Operand, wanted: &str) -> Diagnostic {
        let text = quote(self.sources.slice(operand.span));
        let (is, help) = match operand.value {
            Value::Boolean(_) | Value::Formula(_) => ("a Boolean", None),
            Value::Integer(_) => ("a number", None),
            Value::Term(..) => ("an integer that may vary", None),
            Value::Name(_) | Value::Enumerated(..) | Value::Choice(_) => (
                "the value of an enumeration",
                Some("enumerations take `=`, `!=` and `in`, with their values by name".to_owned()),
            ),
            Value::Array(_) => ("an array", Some(format!("give it an index, as in `{text}[0]`"))),
            Value::Set(_) => ("a set", Some("a set follows `in`".to_owned())),
            Value::Range(_) => ("a range", Some("a range follows `in`".to_owned())),
        };
        let message = format!("`{text}` is {is}, but {wanted} is needed here");
        Diagnostic { help, ..Diagnostic::error(message).at(operand.span, is) }
    }

    /// How a member of a quantifier's range is cited.
    pub(super) fn spell(&self, member: Operand) -> String {
        match member.value {
            Value::Integer(value) => value.to_string(),
            Value::Name(value) => self.scope.spelling(value).to_owned(),
            _ => {
                let text = quote(self.sources.slice(member.span));
                let is_name = text.chars().all(|c| c.is_alphanumeric() || "_.[]'".contains(c));
                if is_name { text } else { format!("({text})") }
            }
        }
    }
}
