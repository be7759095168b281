//! What an expression evaluates to.

use crate::source::Span;
use crate::syntax::terms::{TermId, Terms};
use crate::syntax::{Enumeration, Type};
use rustc_hash::FxHashMap;
use specc_runtime::internal::Domain;
use std::rc::Rc;
use std::sync::Arc;

/// An enumeration, with its values as they stand in the text.
pub struct Symbols<'a> {
    pub enumeration: Arc<Enumeration>,
    pub values: Vec<&'a str>,
    pub ordinals: FxHashMap<&'a str, u32>,
}

#[derive(Clone)]
pub enum Scalar<'a> {
    Boolean,
    Integer(Domain),
    Enumerated(Rc<Symbols<'a>>),
}

impl Scalar<'_> {
    pub fn to_type(&self) -> Type {
        match self {
            Scalar::Boolean => Type::Boolean,
            Scalar::Integer(domain) => Type::Integer(*domain),
            Scalar::Enumerated(symbols) => Type::Enumeration(symbols.enumeration.clone()),
        }
    }
}

#[derive(Clone)]
pub struct FullType<'a> {
    pub scalar: Scalar<'a>,
    /// Outermost first. Empty unless it is an array.
    pub sizes: Vec<usize>,
}

#[derive(Clone)]
pub struct Value<'a> {
    pub shape: Shape<'a>,
    pub reads: Reads,
}

#[derive(Clone)]
pub enum Shape<'a> {
    Boolean(TermId),
    Integer(TermId),
    /// A variable of an enumeration.
    Enumerated(TermId, Rc<Symbols<'a>>),
    /// A value of whichever enumeration it is compared with.
    Symbol(&'a str),
    /// What a variable index picks among values of enumerations. Exactly one condition holds.
    Choice(Rc<[(TermId, Shape<'a>)]>),
    Array(Rc<[Value<'a>]>),
}

impl<'a> Shape<'a> {
    pub fn noun(&self) -> &'static str {
        match self {
            Shape::Boolean(_) => "a Boolean",
            Shape::Integer(_) => "an integer",
            Shape::Enumerated(..) | Shape::Symbol(_) | Shape::Choice(_) => {
                "a value of an enumeration"
            }
            Shape::Array(_) => "an array",
        }
    }

    pub fn reading(self, reads: Reads) -> Value<'a> {
        Value { shape: self, reads }
    }

    /// As a value that reads nothing.
    pub fn constant(self) -> Value<'a> {
        self.reading(Reads::default())
    }

    /// Its next value. It has no prime, and is no array.
    pub fn primed(&self, terms: &mut Terms) -> Shape<'a> {
        match self {
            Shape::Boolean(term) => Shape::Boolean(terms.prime(*term)),
            Shape::Integer(term) => Shape::Integer(terms.prime(*term)),
            Shape::Enumerated(term, symbols) => {
                Shape::Enumerated(terms.prime(*term), symbols.clone())
            }
            Shape::Choice(cases) => {
                let primed = |(condition, shape): &(TermId, Shape<'a>)| {
                    (terms.prime(*condition), shape.primed(terms))
                };
                Shape::Choice(cases.iter().map(primed).collect())
            }
            Shape::Symbol(_) | Shape::Array(_) => self.clone(),
        }
    }
}

/// The first span of each construct that decides how Spectra treats an expression. Spectra goes by
/// the text, so this counts even what folding constants removes.
#[derive(Clone, Copy, Default)]
pub struct Reads {
    pub next: Option<Span>,
    /// Any variable of the system. In Spectra a past operator is one.
    pub output: Option<Span>,
    pub next_output: Option<Span>,
    /// A `/` outside an index.
    pub division: Option<Span>,
    /// The right side of a `mod` outside an index, if it can be negative.
    pub negative_divisor: Option<Span>,
}

impl Reads {
    pub fn of_output(span: Span) -> Reads {
        Reads { output: Some(span), ..Reads::default() }
    }

    pub fn and(self, other: Reads) -> Reads {
        Reads {
            next: self.next.or(other.next),
            output: self.output.or(other.output),
            next_output: self.next_output.or(other.next_output),
            division: self.division.or(other.division),
            negative_divisor: self.negative_divisor.or(other.negative_divisor),
        }
    }
}
