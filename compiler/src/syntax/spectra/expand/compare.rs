//! Comparisons and `in`. Values of enumerations are compared by their spelling.

use super::super::ast::{Kind, Member, Node};
use super::surprises::Surprise;
use super::value::{Shape, Symbols, Value};
use super::{Expander, Result, Scope};
use crate::source::text::{did_you_mean, quote};
use crate::source::{Diagnostic, Span};
use crate::syntax::Binary;
use crate::syntax::interval::Interval;
use crate::syntax::terms::{Term, TermId};

impl<'a> Expander<'a> {
    pub(super) fn comparison(
        &mut self,
        operator: Binary,
        [left, right]: &[Node<'a>; 2],
        span: Span,
        scope: &mut Scope<'a>,
    ) -> Result<Value<'a>> {
        let (a, b) = (self.evaluate(left, scope)?, self.evaluate(right, scope)?);
        let b = beside(&a, right, b);
        let a = beside(&b, left, a);
        self.game.terms.at(span);
        let is_equality = matches!(operator, Binary::Equal | Binary::NotEqual);
        let are_integers = matches!((&a.shape, &b.shape), (Shape::Integer(_), Shape::Integer(_)));
        let term = if is_equality && !are_integers {
            let equal = self.equality(&a.shape, &b.shape, span)?;
            if operator == Binary::Equal { equal } else { self.inequality(equal) }
        } else {
            let x = self.operand(operator, &a.shape, left.span)?;
            let y = self.operand(operator, &b.shape, right.span)?;
            self.check_constant(operator, x, y, right)?;
            self.check_constant(mirrored(operator), y, x, left)?;
            // Under a quantifier or in a call, a comparison that the ranges decide is no slip, and
            // is not left for the model to warn of.
            match self.game.terms.decide(operator, x, y).filter(|_| !scope.locals.is_empty()) {
                Some(value) => self.game.terms.constant(value),
                None => self.game.terms.binary(operator, x, y),
            }
        };
        Ok(Shape::Boolean(term).reading(a.reads.and(b.reads)))
    }

    /// The negation of an equality, as a user would write it.
    fn inequality(&mut self, equality: TermId) -> TermId {
        match self.game.terms.get(equality) {
            Term::Binary(Binary::Equal, a, b) => self.game.terms.binary(Binary::NotEqual, a, b),
            _ => self.game.terms.not(equality),
        }
    }

    /// Refuses what Spectra rejects or gets wrong in `variable operator constant`, where the
    /// constant is written as `node`.
    fn check_constant(
        &self,
        operator: Binary,
        variable: TermId,
        constant: TermId,
        node: &Node,
    ) -> Result<()> {
        let terms = &self.game.terms;
        let Some(number) = terms.as_number(constant).filter(|_| terms.is_variable(variable)) else {
            return Ok(());
        };
        let (number, Interval { low, high }) = (i128::from(number), terms.interval(variable));
        let (message, help) = match (operator, &node.kind) {
            (Binary::Equal | Binary::NotEqual, Kind::Number(_))
                if number < low || number > high =>
            {
                (
                    format!("{number} lies outside the variable's range, {low}..{high}"),
                    "widen the range, or write `true` or `false`",
                )
            }
            (Binary::LessOrEqual, Kind::Number(_) | Kind::Name(_)) if number < low => (
                format!("`<= {number}` is refused where the variable is at least {low}"),
                "it is false, but Spectra can find it true; write `false`, or use `<`",
            ),
            _ => return Ok(()),
        };
        Err(Diagnostic::error(message).at(terms.here(), "").help(help))
    }

    pub(super) fn membership(
        &mut self,
        node: &Node<'a>,
        members: &[Member<'a>],
        span: Span,
        scope: &mut Scope<'a>,
    ) -> Result<Value<'a>> {
        let subject = self.evaluate(node, scope)?;
        let (mut tests, mut reads) = (Vec::new(), subject.reads);
        for member in members {
            match (member, &subject.shape) {
                (Member::Value(member), _) => {
                    let value = beside(&subject, member, self.evaluate(member, scope)?);
                    self.game.terms.at(span);
                    if let (Shape::Integer(a), Shape::Integer(b)) = (&subject.shape, &value.shape) {
                        self.check_constant(Binary::Equal, *a, *b, member)?;
                    }
                    tests.push(self.equality(&subject.shape, &value.shape, span)?);
                    reads = reads.and(value.reads);
                }
                (&Member::Range(low, high), _) if low > high => {
                    let error = Diagnostic::error(format!("the range {low}-{high} is empty"));
                    let help = format!("the lower bound comes first, as in `{high}-{low}`");
                    return Err(error.at(span, "").help(help));
                }
                (&Member::Range(low, high), &Shape::Integer(term)) => {
                    let terms = &mut self.game.terms;
                    terms.at(span);
                    let Interval { low: least, high: most } = terms.interval(term);
                    let mut sides = Vec::new();
                    if least < low.into() {
                        sides.push(terms.compare(Binary::GreaterOrEqual, term, low));
                    }
                    if most > high.into() {
                        sides.push(terms.compare(Binary::LessOrEqual, term, high));
                    }
                    tests.push(terms.join(Binary::And, sides));
                }
                (&Member::Range(low, high), shape) => {
                    for number in low..=high {
                        let number = Shape::Integer(self.game.terms.number(number));
                        tests.push(self.equality(shape, &number, span)?);
                    }
                }
            }
        }
        Ok(Shape::Boolean(self.game.terms.join(Binary::Or, tests)).reading(reads))
    }

    fn equality(&mut self, a: &Shape<'a>, b: &Shape<'a>, span: Span) -> Result<TermId> {
        self.game.terms.spend(1, span)?;
        let terms = &mut self.game.terms;
        Ok(match (a, b) {
            (Shape::Boolean(a), Shape::Boolean(b)) => terms.binary(Binary::Iff, *a, *b),
            (Shape::Integer(a), Shape::Integer(b)) => terms.binary(Binary::Equal, *a, *b),
            (Shape::Symbol(a), Shape::Symbol(b)) => terms.constant(a == b),
            (Shape::Enumerated(a, symbols), Shape::Enumerated(b, other))
                if symbols.values == other.values =>
            {
                terms.binary(Binary::Equal, *a, *b)
            }
            (Shape::Choice(cases), other) | (other, Shape::Choice(cases)) => {
                let mut ways = Vec::new();
                for (condition, shape) in cases.iter() {
                    let equal = self.equality(shape, other, span)?;
                    ways.push(self.game.terms.binary(Binary::And, *condition, equal));
                }
                self.game.terms.join(Binary::Or, ways)
            }
            (Shape::Enumerated(term, symbols), Shape::Symbol(name))
            | (Shape::Symbol(name), Shape::Enumerated(term, symbols)) => {
                self.has_value(*term, symbols, name).ok_or_else(|| no_value(symbols, name, span))?
            }
            (Shape::Enumerated(term, symbols), other)
            | (other, Shape::Enumerated(term, symbols)) => {
                self.equal_spelling(*term, symbols, other, span)?
            }
            _ => return Err(incomparable(a.noun(), b.noun(), span)),
        })
    }

    /// That `variable` is `name`, if its enumeration has that value.
    fn has_value(&mut self, variable: TermId, symbols: &Symbols<'a>, name: &str) -> Option<TermId> {
        let terms = &mut self.game.terms;
        let value = terms.value(*symbols.ordinals.get(name)?, name);
        Some(terms.binary(Binary::Equal, variable, value))
    }

    /// The ordinal of the value of `variable` in its enumeration, which is what Spectra orders and
    /// calculates with.
    pub(super) fn ordinal_of(
        &mut self,
        variable: TermId,
        symbols: &Symbols,
        span: Span,
    ) -> Result<TermId> {
        if symbols.values.iter().any(|value| value.parse::<i64>().is_ok()) {
            let message = "an enumeration of numbers is refused as an integer";
            let help = "Spectra would take a value's place in the list, not the number; use `Int`";
            return Err(Diagnostic::error(message).at(span, "").help(help));
        }
        self.surprises.push((Surprise::OrderedEnumeration, span));
        let (terms, last) = (&mut self.game.terms, symbols.values.len() - 1);
        terms.spend(last, span)?;
        let mut chosen = terms.number(last as i64);
        for (ordinal, name) in symbols.values[..last].iter().enumerate().rev() {
            let (value, number) = (terms.value(ordinal as u32, name), terms.number(ordinal as i64));
            let is_here = terms.binary(Binary::Equal, variable, value);
            chosen = terms.add(Term::Conditional(is_here, number, chosen));
        }
        Ok(chosen)
    }

    /// That `variable` is spelled like `other`, which is an integer or of another enumeration.
    fn equal_spelling(
        &mut self,
        variable: TermId,
        symbols: &Symbols<'a>,
        other: &Shape<'a>,
        span: Span,
    ) -> Result<TermId> {
        if let Shape::Integer(term) = other
            && let Some(number) = self.game.terms.as_number(*term)
        {
            let name = number.to_string();
            return self
                .has_value(variable, symbols, &name)
                .ok_or_else(|| no_value(symbols, &name, span));
        }
        // Against arithmetic, Spectra goes by the ordinal.
        if let &Shape::Integer(sum) = other
            && !self.game.terms.is_variable(sum)
        {
            let ordinal = self.ordinal_of(variable, symbols, span)?;
            return Ok(self.game.terms.binary(Binary::Equal, ordinal, sum));
        }
        self.game.terms.spend(symbols.values.len(), span)?;
        let mut ways = Vec::new();
        for name in &symbols.values {
            let theirs = match (other, name.parse()) {
                (Shape::Enumerated(term, others), _) => self.has_value(*term, others, name),
                (Shape::Integer(term), Ok(number)) => {
                    Some(self.game.terms.compare(Binary::Equal, *term, number))
                }
                _ => None,
            };
            if let Some((theirs, ours)) = theirs.zip(self.has_value(variable, symbols, name)) {
                ways.push(self.game.terms.binary(Binary::And, ours, theirs));
            }
        }
        if ways.is_empty() {
            let theirs = match other {
                Shape::Enumerated(_, others) => &listed(others),
                _ => other.noun(),
            };
            return Err(incomparable(&listed(symbols), theirs, span));
        }
        Ok(self.game.terms.join(Binary::Or, ways))
    }
}

/// The `value` of `node` where it is compared with `other`. A name that is declared, and is also a
/// value of the other's enumeration, means that value unless it could be compared itself.
fn beside<'a>(other: &Value<'a>, node: &Node<'a>, value: Value<'a>) -> Value<'a> {
    match (&other.shape, &node.kind, &value.shape) {
        (
            Shape::Enumerated(_, symbols),
            Kind::Name(name),
            Shape::Boolean(_) | Shape::Integer(_) | Shape::Array(_),
        ) if symbols.ordinals.contains_key(name.text) => Shape::Symbol(name.text).constant(),
        _ => value,
    }
}

/// The comparison that holds with the sides swapped.
fn mirrored(operator: Binary) -> Binary {
    match operator {
        Binary::Less => Binary::Greater,
        Binary::Greater => Binary::Less,
        Binary::LessOrEqual => Binary::GreaterOrEqual,
        Binary::GreaterOrEqual => Binary::LessOrEqual,
        symmetric => symmetric,
    }
}

fn listed(symbols: &Symbols) -> String {
    format!("a value of `{{{}}}`", quote(&symbols.values.join(", ")))
}

fn incomparable(a: &str, b: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("cannot compare {a} with {b}")).at(span, "")
}

fn no_value(symbols: &Symbols, name: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("`{}` is not {}", quote(name), listed(symbols)));
    Diagnostic { help: did_you_mean(name, symbols.values.iter().copied()), ..error.at(span, "") }
}
