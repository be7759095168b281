//! A parsed file. Expressions are in postfix order, so that their depth costs no recursion.

use crate::source::Span;
use crate::syntax::ltl::Implication;
use crate::syntax::{Binary, Unary};
use specc_runtime::internal::Timing;

/// An operation, with the span of the whole expression that it completes.
pub type Step<'a> = (Operation<'a>, Span);

pub type Code<'a> = Vec<Step<'a>>;

/// Takes its operands from a stack, and leaves its value there.
pub enum Operation<'a> {
    Number(i64),
    Truth(bool),
    Name(&'a str),
    /// The signal of this bus at an index.
    Element(&'a str),
    /// With the number of arguments.
    Call(&'a str, usize),
    /// With the number of elements.
    Set(usize),
    /// `{first, second .. last}`
    Range,
    Measure(Measure),
    Unary(Unary),
    /// `X[n]` or `Y[n]`
    Repeated(Unary),
    /// A bounded operator, such as `F[a:b]`.
    Within(Unary),
    Infix(Infix),
    /// `~` with its pattern.
    Match(Code<'a>),
    Big(Box<Big<'a>>),
    /// Stands before the last operand of an operator. If that operand is not needed, it skips this
    /// many operations, up to and with the operator, and leaves the operator's value.
    Skip(Skip, usize),
}

impl Operation<'_> {
    /// How many values it takes from the stack.
    pub fn operands(&self) -> usize {
        use Operation::*;
        match *self {
            Number(_) | Truth(_) | Name(_) | Big(_) => 0,
            Element(_) | Measure(_) | Unary(_) | Match(_) | Skip(..) => 1,
            Repeated(_) | Infix(_) => 2,
            Range | Within(_) => 3,
            Call(_, count) | Set(count) => count,
        }
    }
}

/// When the last operand of an operator is not needed.
#[derive(Clone, Copy)]
pub enum Skip {
    /// The left operand decides this connective of a guard.
    Decided(Binary),
    /// No step lies within the bounds of this operator.
    NoStep(Unary),
}

#[derive(Clone, Copy)]
pub enum Measure {
    Size,
    Min,
    Max,
    /// `SIZEOF`
    Width,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Infix {
    Binary(Binary),
    /// The dual of `S`.
    Triggered,
    Union,
    Intersection,
    Difference,
    Member,
}

/// An operator over all values of some names, such as `&&[0 <= i < n] body`.
pub struct Big<'a> {
    pub operator: Infix,
    pub binders: Vec<(&'a str, Values<'a>)>,
    pub body: Code<'a>,
    /// Whether it is a connective of a guard, which stops at the first value that decides it.
    pub is_guard: bool,
}

impl<'a> Big<'a> {
    /// The code of its binders and of its body.
    pub fn codes(&self) -> impl Iterator<Item = &Code<'a>> {
        let of_binders = self.binders.iter().flat_map(|(_, values)| match values {
            Values::Of(set) => vec![set],
            Values::Between([low, high]) => vec![&low.code, &high.code],
        });
        of_binders.chain([&self.body])
    }
}

pub enum Values<'a> {
    Of(Code<'a>),
    Between([End<'a>; 2]),
}

/// One side of `low <= i < high`.
pub struct End<'a> {
    pub code: Code<'a>,
    pub is_excluded: bool,
}

pub enum Guard<'a> {
    Always,
    If(Code<'a>),
    Otherwise,
}

pub struct Definition<'a> {
    pub name: &'a str,
    pub arguments: Vec<&'a str>,
    pub cases: Vec<(Guard<'a>, Code<'a>)>,
}

pub struct Enumeration<'a> {
    pub name: &'a str,
    /// Each name with its patterns of `0`, `1` and `*`, which all have one length.
    pub values: Vec<(&'a str, Vec<&'a str>)>,
}

impl Enumeration<'_> {
    pub fn width(&self) -> usize {
        self.values[0].1[0].len()
    }
}

pub enum Shape<'a> {
    Single,
    /// With its width.
    Bus(Code<'a>),
    /// A bus with its first and its last index.
    Range([Code<'a>; 2]),
    /// A bus that holds a value of the enumeration with this name.
    Typed(&'a str),
}

/// The sections of formulas.
#[derive(Clone, Copy)]
pub enum Part {
    Initially,
    Preset,
    Require,
    Assert,
    Assume,
    Guarantee,
}

#[derive(Default)]
pub struct File<'a> {
    pub semantics: Timing,
    pub implication: Implication,
    pub target: Option<(Timing, Span)>,
    pub parameters: Vec<Definition<'a>>,
    pub definitions: Vec<Definition<'a>>,
    pub enumerations: Vec<Enumeration<'a>>,
    pub inputs: Vec<(&'a str, Shape<'a>)>,
    pub outputs: Vec<(&'a str, Shape<'a>)>,
    pub formulas: Vec<(Part, Code<'a>)>,
}

/// The span of all of `code`.
pub fn span_of(code: &Code) -> Span {
    code[code.len() - 1].1
}
