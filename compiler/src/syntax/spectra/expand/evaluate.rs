//! Evaluates expressions to terms, and checks their types.

use super::super::ast::{Item, Kind, Name, Node, Typed};
use super::names::{Namespace, check_arguments};
use super::value::{Reads, Shape, Value};
use super::{Expander, Result, Scope};
use crate::source::text::quote;
use crate::source::{Diagnostic, Span};
use crate::syntax::interval::Interval;
use crate::syntax::terms::{Term, TermId};
use crate::syntax::{Binary, Unary};

impl<'a> Expander<'a> {
    pub(super) fn evaluate(&mut self, node: &Node<'a>, scope: &mut Scope<'a>) -> Result<Value<'a>> {
        let span = node.span;
        self.game.terms.at(span);
        self.nested(span, |expander| match &node.kind {
            Kind::Boolean(value) => {
                Ok(Shape::Boolean(expander.game.terms.constant(*value)).constant())
            }
            Kind::Number(number) => {
                Ok(Shape::Integer(expander.game.terms.number(*number)).constant())
            }
            Kind::Name(name) => expander.value_of(*name, scope),
            Kind::Element(name, indices) => expander.element(*name, indices, span, scope),
            Kind::Call(name, arguments) => expander.call(*name, arguments, scope),
            Kind::Fold(name, operator) => expander.fold(*name, *operator, span, scope),
            Kind::Unary(Unary::Prime, operand) => expander.next(operand, span, scope),
            Kind::Unary(operator, operand) => expander.unary(*operator, operand, span, scope),
            Kind::Comparison(operator, sides) => expander.comparison(*operator, sides, span, scope),
            Kind::Chain(first, rest) => expander.chain(first, rest, span, scope),
            Kind::In(subject, members) => expander.membership(subject, members, span, scope),
            Kind::Quantified(joint, bound, body) => expander.quantified(*joint, bound, body, scope),
            Kind::Row(_) => Err(Diagnostic::error("the table has no such dimension").at(span, "")),
            Kind::Match(_) => {
                let message = "`regexp( )` must be all that follows `G` or `GF` in a constraint";
                Err(Diagnostic::error(message).at(span, ""))
            }
            Kind::Refused(refusal) => Err(Diagnostic::clone(refusal)),
        })
    }

    pub(super) fn boolean(
        &mut self,
        node: &Node<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<(TermId, Reads)> {
        let value = self.evaluate(node, scope)?;
        Ok((self.operand(Binary::And, &value.shape, node.span)?, value.reads))
    }

    pub(super) fn integer(
        &mut self,
        node: &Node<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<(TermId, Reads)> {
        let value = self.evaluate(node, scope)?;
        Ok((self.operand(Binary::Add, &value.shape, node.span)?, value.reads))
    }

    /// The term of `shape`, which stands at `span`, if `operator` takes its type.
    pub(super) fn operand(
        &mut self,
        operator: Binary,
        shape: &Shape,
        span: Span,
    ) -> Result<TermId> {
        match (shape, operator.is_arithmetic() || operator.is_comparison()) {
            (Shape::Integer(term), true) | (Shape::Boolean(term), false) => Ok(*term),
            (Shape::Enumerated(term, symbols), true) => self.ordinal_of(*term, symbols, span),
            (Shape::Choice(cases), true) => {
                let mut chosen = self.operand(operator, &cases[0].1, span)?;
                for (condition, shape) in &cases[1..] {
                    let then = self.operand(operator, shape, span)?;
                    chosen = self.game.terms.add(Term::Conditional(*condition, then, chosen));
                }
                Ok(chosen)
            }
            (shape, true) => Err(self.mistyped(shape, span, "an integer")),
            (shape, false) => Err(self.mistyped(shape, span, "a Boolean")),
        }
    }

    pub(super) fn mistyped(&self, shape: &Shape, span: Span, wanted: &str) -> Diagnostic {
        let (text, noun) = (quote(self.sources.slice(span)), shape.noun());
        let message = format!("`{text}` is {noun}, but {wanted} is needed here");
        let error = Diagnostic::error(message).at(span, noun);
        match shape {
            Shape::Array(_) => error.help(format!("name an element, as in `{text}[0]`")),
            Shape::Integer(_) | Shape::Enumerated(..) if wanted == "a Boolean" => {
                error.help("compare it, and put the comparison in brackets after `!` or `PREV`")
            }
            _ => error,
        }
    }

    fn next(&mut self, operand: &Node<'a>, span: Span, scope: &mut Scope<'a>) -> Result<Value<'a>> {
        let Value { shape, reads } = self.evaluate(operand, scope)?;
        if let Some(inner) = reads.next {
            let error = Diagnostic::error("`next` cannot hold another `next`");
            return Err(error.at(span, "").at(inner, "looks a second step ahead"));
        }
        if let Shape::Array(_) = shape {
            return Err(self.mistyped(&shape, operand.span, "a single value"));
        }
        let reads = Reads { next: Some(span), next_output: reads.output.and(Some(span)), ..reads };
        Ok(shape.primed(&mut self.game.terms).reading(reads))
    }

    fn unary(
        &mut self,
        operator: Unary,
        operand: &Node<'a>,
        span: Span,
        scope: &mut Scope<'a>,
    ) -> Result<Value<'a>> {
        if operator == Unary::Negate {
            let (term, reads) = self.integer(operand, scope)?;
            self.game.terms.at(span);
            return Ok(Shape::Integer(self.game.terms.unary(operator, term)).reading(reads));
        }
        let (term, reads) = self.boolean(operand, scope)?;
        self.game.terms.at(span);
        if operator == Unary::Previously && reads.next.is_some() {
            let reads = Reads { next: None, next_output: None, output: Some(span), ..reads };
            return Ok(Shape::Boolean(self.delay(term, span)?).reading(reads));
        }
        let reads = if operator.is_past() { past_reads(reads, span)? } else { reads };
        Ok(Shape::Boolean(self.game.terms.unary(operator, term)).reading(reads))
    }

    fn chain(
        &mut self,
        first: &Node<'a>,
        rest: &[(Binary, Node<'a>)],
        span: Span,
        scope: &mut Scope<'a>,
    ) -> Result<Value<'a>> {
        let (level, mut terms, mut reads) = (rest[0].0, Vec::new(), Reads::default());
        for node in [first].into_iter().chain(rest.iter().map(|(_, node)| node)) {
            let value = self.evaluate(node, scope)?;
            terms.push(self.operand(level, &value.shape, node.span)?);
            reads = reads.and(value.reads);
        }
        self.game.terms.at(span);

        // Only `->` groups to the right.
        let mut whole = terms[if level == Binary::Implies { rest.len() } else { 0 }];
        for (k, (operator, node)) in rest.iter().enumerate() {
            self.game.terms.spend(0, span)?;
            whole = match operator {
                Binary::Implies => self.game.terms.binary(level, terms[rest.len() - 1 - k], whole),
                Binary::Divide | Binary::Remainder => {
                    self.divide(*operator, whole, (terms[k + 1], node.span), &mut reads)?
                }
                _ => self.apply(*operator, whole, terms[k + 1])?,
            };
            if *operator == Binary::Divide {
                reads.division = Some(span);
            }
        }
        let reads = if level == Binary::Since { past_reads(reads, span)? } else { reads };
        Ok(shape_of(level, whole).reading(reads))
    }

    fn fold(
        &mut self,
        name: Name<'a>,
        operator: Binary,
        span: Span,
        scope: &mut Scope<'a>,
    ) -> Result<Value<'a>> {
        let array = self.value_of(name, scope)?;
        let Shape::Array(elements) = &array.shape else {
            return Err(self.mistyped(&array.shape, name.span, "an array"));
        };
        self.game.terms.at(span);
        let (mut whole, mut reads) = (None, array.reads);
        for element in elements.iter() {
            let term = self.operand(operator, &element.shape, span).map_err(|_| {
                let message = format!("an element of the array is {}", element.shape.noun());
                let help = "`.all` and `.any` take Booleans, `.sum` and `.prod` integers";
                Diagnostic::error(message).at(span, "").help(help)
            })?;
            whole = Some(whole.map_or(Ok(term), |whole| self.apply(operator, whole, term))?);
            reads = reads.and(element.reads);
        }
        Ok(shape_of(operator, whole.expect("no array is empty")).reading(reads))
    }

    fn quantified(
        &mut self,
        joint: Binary,
        bound: &Typed<'a>,
        body: &Node<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Value<'a>> {
        let (mut instances, mut reads) = (Vec::new(), Reads::default());
        self.for_each_value(bound, scope, &mut |expander, scope, _| {
            let (term, inner_reads) = expander.boolean(body, scope)?;
            instances.push(term);
            reads = reads.and(inner_reads);
            Ok(())
        })?;
        Ok(Shape::Boolean(self.game.terms.join(joint, instances)).reading(reads))
    }

    fn call(
        &mut self,
        name: Name<'a>,
        arguments: &[Node<'a>],
        scope: &mut Scope<'a>,
    ) -> Result<Value<'a>> {
        let entity = self.names.require(Namespace::Calls, name, scope)?;
        let declaration = self.names.declaration(entity);
        let Item::Predicate(parameters, body) = &declaration.item else {
            let message = format!("the pattern `{}` must be a whole constraint", quote(name.text));
            let help = "write `gar p(a, b);` or `asm p(a, b);`, and join no other condition to it";
            return Err(Diagnostic::error(message).at(name.span, "").help(help));
        };
        check_arguments(name, arguments.len(), declaration.name, parameters.len())?;
        let mut inner = self.names.scope(entity);
        for (parameter, argument) in parameters.iter().zip(arguments) {
            inner.locals.push((parameter.name.text, self.evaluate(argument, scope)?));
        }
        let (term, reads) =
            self.inside(entity, name.span, |expander| expander.boolean(body, &mut inner))?;
        Ok(Shape::Boolean(term).reading(reads))
    }

    fn element(
        &mut self,
        name: Name<'a>,
        indices: &[Node<'a>],
        span: Span,
        scope: &mut Scope<'a>,
    ) -> Result<Value<'a>> {
        // Each index restricts the cases, of which exactly one holds.
        let whole = self.value_of(name, scope)?;
        let (mut cases, mut reads) =
            (vec![(self.game.terms.constant(true), whole.shape)], whole.reads);
        for node in indices {
            let (index, inner_reads) = self.integer(node, scope)?;
            reads = reads.and(Reads { division: None, negative_divisor: None, ..inner_reads });
            self.game.terms.at(span);
            for (outer, shape) in std::mem::take(&mut cases) {
                let Shape::Array(elements) = shape else {
                    let message = format!("`{}` has no such dimension", quote(name.text));
                    return Err(Diagnostic::error(message).at(node.span, ""));
                };
                for k in self.possible_indices(index, node.span, name, elements.len())? {
                    let terms = &mut self.game.terms;
                    let is_picked = terms.compare(Binary::Equal, index, k as i64);
                    cases.push((
                        terms.binary(Binary::And, outer, is_picked),
                        elements[k].shape.clone(),
                    ));
                    reads = reads.and(elements[k].reads);
                }
            }
        }
        Ok(self.choose(cases, span)?.reading(reads))
    }

    /// The elements that `index`, which stands at `span`, may pick in an `array` of this `size`.
    fn possible_indices(
        &mut self,
        index: TermId,
        span: Span,
        array: Name,
        size: usize,
    ) -> Result<Vec<usize>> {
        let (terms, fits) = (&mut self.game.terms, |value| (0..size as i128).contains(&value));
        let Interval { low: least, high: most } = terms.interval(index);
        if fits(least) && fits(most) {
            terms.spend((most - least) as usize, span)?;
            return Ok((least as usize..=most as usize).collect());
        }
        match terms.values(index, span, fits)? {
            Ok(values) => Ok(values.into_iter().map(|value| value as usize).collect()),
            Err(counterexample) => {
                let (name, last) = (quote(array.text), size - 1);
                let error =
                    Diagnostic::error(format!("an index of `{name}` lies outside 0..{last}"));
                let help = "as in Spectra, every value must fit, even behind a guard";
                let error = error.at(span, self.spell(&counterexample));
                Err(if counterexample.assignment.is_empty() { error } else { error.help(help) })
            }
        }
    }

    fn choose(&mut self, mut cases: Vec<(TermId, Shape<'a>)>, span: Span) -> Result<Shape<'a>> {
        let (last, mut chosen) = cases.pop().expect("an index has a value");
        if cases.is_empty() {
            return Ok(chosen);
        }
        if let Some((_, odd)) = cases.iter().find(|(_, shape)| shape.noun() != chosen.noun()) {
            let message = format!("an index picks between {} and {}", odd.noun(), chosen.noun());
            return Err(Diagnostic::error(message).at(span, ""));
        }
        if let Shape::Array(_) = chosen {
            return Err(self.mistyped(&chosen, span, "a single value"));
        }
        if let Shape::Boolean(otherwise) | Shape::Integer(otherwise) = &mut chosen {
            for (condition, shape) in cases.into_iter().rev() {
                if let Shape::Boolean(then) | Shape::Integer(then) = shape {
                    *otherwise =
                        self.game.terms.add(Term::Conditional(condition, then, *otherwise));
                }
            }
            return Ok(chosen);
        }

        // A choice stays flat, so that no pass recurses through it.
        let mut flat = Vec::new();
        for (outer, shape) in cases.into_iter().chain([(last, chosen)]) {
            let Shape::Choice(inner) = shape else {
                flat.push((outer, shape));
                continue;
            };
            self.game.terms.spend(inner.len(), span)?;
            for (condition, shape) in inner.iter() {
                flat.push((self.game.terms.binary(Binary::And, outer, *condition), shape.clone()));
            }
        }
        Ok(Shape::Choice(flat.into()))
    }
}

/// `term` as the result of `operator`.
fn shape_of<'a>(operator: Binary, term: TermId) -> Shape<'a> {
    if operator.is_arithmetic() { Shape::Integer(term) } else { Shape::Boolean(term) }
}

/// What the past operator at `span` reads, given what its operands do.
fn past_reads(operands: Reads, span: Span) -> Result<Reads> {
    match operands.next {
        Some(next) => Err(Diagnostic::error("of the past operators, only `PREV` can hold `next`")
            .at(next, "")
            .help("move `next` outside, as in `next(ONCE a)`")),
        None => Ok(Reads::of_output(span).and(operands)),
    }
}
