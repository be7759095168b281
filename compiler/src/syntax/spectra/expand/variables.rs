//! Types, and the variables that are declared with them.

use super::super::ast::{Base, Kind, Name, Node, TypeSyntax, Typed};
use super::names::{Meaning, Namespace};
use super::value::{FullType, Reads, Scalar, Shape, Symbols, Value};
use super::{Expander, Result, Scope};
use crate::source::text::quote;
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::errors::{declared_twice, too_many_bits};
use crate::syntax::{Declaration, Enumeration, VariableId};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Domain, Player};
use std::rc::Rc;
use std::sync::Arc;

/// More dimensions than this pass [`limits::BITS`], unless most have a single index.
const DIMENSIONS: usize = 32;

impl<'a> Expander<'a> {
    /// An enumeration that is spelled out in `syntax` gets this `name`.
    pub(super) fn full_type(
        &mut self,
        syntax: &TypeSyntax<'a>,
        name: &str,
        scope: &mut Scope<'a>,
    ) -> Result<FullType<'a>> {
        let mut sizes = self.sizes(&syntax.sizes, scope)?;
        let scalar = match &syntax.base {
            Base::Boolean => Scalar::Boolean,
            Base::Range(bounds) => {
                let (low, high) =
                    (self.number(&bounds[0], scope)?, self.number(&bounds[1], scope)?);
                if low > high {
                    let [from, to] = bounds.each_ref().map(|node| self.bound_text(node));
                    let error = Diagnostic::error(format!("the range {low}..{high} is empty"));
                    let help = format!("the lower bound comes first, as in `{to}..{from}`");
                    return Err(error.at(syntax.span, "").help(help));
                }
                Scalar::Integer(Domain { low, high })
            }
            Base::Values(values) => {
                self.game.terms.spend(values.len(), syntax.span)?;
                Scalar::Enumerated(Rc::new(symbols(name, values)?))
            }
            Base::Named(name) => {
                let Meaning::Type(named) = self.meaning_of(Namespace::Types, *name, scope)? else {
                    unreachable!("only types are in this namespace")
                };
                sizes.extend(named.sizes);
                named.scalar
            }
        };
        if sizes.len() > DIMENSIONS {
            let message = format!("an array has more than {DIMENSIONS} dimensions");
            return Err(Diagnostic::error(message).at(syntax.span, ""));
        }
        Ok(FullType { scalar, sizes })
    }

    pub(super) fn sizes(
        &mut self,
        sizes: &[Node<'a>],
        scope: &mut Scope<'a>,
    ) -> Result<Vec<usize>> {
        let size = |node: &Node<'a>| match self.number(node, scope)? {
            size @ 1.. => Ok(usize::try_from(size).unwrap_or(usize::MAX)),
            size => Err(Diagnostic::error(format!("an array cannot have {size} elements"))
                .at(node.span, "must be at least 1")),
        };
        sizes.iter().map(size).collect()
    }

    /// `node` as a bound is written: in brackets, unless it is a number or a name.
    fn bound_text(&self, node: &Node) -> String {
        let text = quote(self.sources.slice(node.span));
        if matches!(node.kind, Kind::Number(_) | Kind::Name(_)) {
            text
        } else {
            format!("({text})")
        }
    }

    /// Runs `job` with the name of `bound` standing for each value of its type in turn, and gives
    /// it that value's spelling.
    pub(super) fn for_each_value(
        &mut self,
        bound: &Typed<'a>,
        scope: &mut Scope<'a>,
        job: &mut dyn FnMut(&mut Self, &mut Scope<'a>, String) -> Result<()>,
    ) -> Result<()> {
        let (Typed { name, kind }, span) = (bound, bound.kind.span);
        let FullType { scalar, sizes } = self.full_type(kind, name.text, scope)?;
        if !sizes.is_empty() {
            let message = format!("`{}` cannot range over arrays", quote(name.text));
            return Err(Diagnostic::error(message).at(span, ""));
        }
        let Domain { low, high } = scalar.to_type().domain();
        self.game.terms.spend(usize::try_from(high.abs_diff(low)).unwrap_or(usize::MAX), span)?;
        for number in low..=high {
            let terms = &mut self.game.terms;
            terms.at(name.span);
            let (shape, spelling) = match &scalar {
                Scalar::Boolean => {
                    (Shape::Boolean(terms.constant(number == 1)), (number == 1).to_string())
                }
                Scalar::Integer(_) => (Shape::Integer(terms.number(number)), number.to_string()),
                Scalar::Enumerated(symbols) => {
                    let text = symbols.values[number as usize];
                    let as_number = |number| Shape::Integer(terms.number(number));
                    (text.parse().map_or(Shape::Symbol(text), as_number), text.to_owned())
                }
            };
            scope.locals.push((name.text, shape.constant()));
            let outcome = self.nested(span, |expander| job(expander, scope, spelling));
            scope.locals.pop();
            outcome?;
        }
        Ok(())
    }

    /// Adds a variable, or an array of them, to the game.
    pub(super) fn declare(
        &mut self,
        name: &str,
        owner: Player,
        kind: &FullType<'a>,
        span: Span,
    ) -> Result<Value<'a>> {
        let width = kind.scalar.to_type().domain().width().max(1);
        let bits = kind.sizes.iter().fold(width, |bits, &size| bits.saturating_mul(size));
        self.bits = self.bits.saturating_add(bits);
        if self.bits > limits::BITS {
            return Err(too_many_bits(span));
        }
        if !kind.sizes.is_empty() {
            let dimensions = kind.sizes.iter().map(|&size| Domain::below(size)).collect();
            self.game.arrays.push((name.to_owned(), dimensions, self.game.variables.len()));
        }
        self.game.terms.at(span);
        Ok(self.elements(name.to_owned(), owner, &kind.scalar, &kind.sizes, span))
    }

    fn elements(
        &mut self,
        name: String,
        owner: Player,
        scalar: &Scalar<'a>,
        sizes: &[usize],
        span: Span,
    ) -> Value<'a> {
        if let [size, inner @ ..] = sizes {
            let element = |k| self.elements(format!("{name}[{k}]"), owner, scalar, inner, span);
            return Shape::Array((0..*size).map(element).collect()).constant();
        }
        let kind = scalar.to_type();
        let variable = VariableId::new(self.game.variables.len());
        let term = self.game.terms.variable(variable, owner, kind.domain());
        self.game.variables.push(Declaration { name, owner, kind, span, word: None });
        let shape = match scalar {
            Scalar::Boolean => Shape::Boolean(term),
            Scalar::Integer(_) => Shape::Integer(term),
            Scalar::Enumerated(symbols) => Shape::Enumerated(term, symbols.clone()),
        };
        match owner {
            Player::System => shape.reading(Reads::of_output(span)),
            Player::Environment => shape.constant(),
        }
    }

    /// Adds a variable of the system that the user did not name. It gets the `preferred` name if
    /// that is free.
    pub(super) fn declare_auxiliary(
        &mut self,
        preferred: &str,
        kind: &FullType<'a>,
        span: Span,
    ) -> Result<Value<'a>> {
        let mut name = preferred.to_owned();
        let mut suffix = self.game.variables.len();
        while !self.taken.insert(name.clone()) {
            name = format!("{preferred}_{suffix}");
            suffix += 1;
        }
        self.declare(&name, Player::System, kind, span)
    }
}

fn symbols<'a>(name: &str, values: &[Name<'a>]) -> Result<Symbols<'a>> {
    let mut ordinals = FxHashMap::default();
    for (ordinal, value) in (0..).zip(values) {
        if let Some(first) = ordinals.insert(value.text, ordinal) {
            return Err(declared_twice(value.text, values[first as usize].span, value.span));
        }
    }
    let values: Vec<&str> = values.iter().map(|value| value.text).collect();
    let owned = values.iter().map(|&value| value.to_owned()).collect();
    let enumeration = Arc::new(Enumeration { name: name.to_owned(), values: owned });
    Ok(Symbols { enumeration, values, ordinals })
}
