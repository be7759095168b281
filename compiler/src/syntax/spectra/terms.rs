//! Expressions after expansion: typed, with constants folded, and each stored once.
//!
//! Ensures: a prime stands only on a variable or on a past operator.

use super::Result;
use crate::source::{Meter, Span, index_type, limits};
use crate::syntax::steps::{StepLimit, Steps};
use crate::syntax::{Binary, Unary};
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::Domain;

index_type! {
    TermId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(bool),
    Number(i64),
    /// A value of an enumeration, by its place there and the [key of its name](Terms::name).
    Value(u32, usize),
    /// By its place in the game's list.
    Variable(usize, Domain),
    Unary(Unary, TermId),
    Binary(Binary, TermId, TermId),
    Conditional(TermId, TermId, TermId),
}

impl Term {
    pub fn is_past(self) -> bool {
        match self {
            Term::Unary(operator, _) => operator.is_past(),
            Term::Binary(operator, ..) => operator == Binary::Since,
            _ => false,
        }
    }

    pub fn operands(self) -> impl DoubleEndedIterator<Item = TermId> {
        let operands = match self {
            Term::Unary(_, a) => [Some(a), None, None],
            Term::Binary(_, a, b) => [Some(a), Some(b), None],
            Term::Conditional(a, b, c) => [Some(a), Some(b), Some(c)],
            _ => [None; 3],
        };
        operands.into_iter().flatten()
    }

    fn with_operands(self, new: impl Fn(TermId) -> TermId) -> Term {
        match self {
            Term::Unary(operator, a) => Term::Unary(operator, new(a)),
            Term::Binary(operator, a, b) => Term::Binary(operator, new(a), new(b)),
            Term::Conditional(a, b, c) => Term::Conditional(new(a), new(b), new(c)),
            atom => atom,
        }
    }
}

/// The least and the greatest value that an integer may have.
pub type Range = (i128, i128);

/// What a rewriting has made of each term so far.
pub type Rewritten = FxHashMap<TermId, TermId>;

/// Operands come before their operators.
pub struct Terms {
    entries: Vec<(Term, Range, Span)>,
    ids: FxHashMap<Term, TermId>,
    primed: Rewritten,
    names: Vec<String>,
    name_keys: FxHashMap<String, usize>,
    /// Where new terms are said to be written.
    pub place: Span,
    pub steps: Steps,
}

impl Terms {
    pub fn new(meter: &Meter) -> Terms {
        let help = "use narrower ranges, or fewer nested quantifiers and calls";
        let steps = Steps::new(StepLimit { steps: limits::SPECTRA_STEPS, help }, meter);
        let (entries, ids, primed, names, name_keys, place) = Default::default();
        Terms { entries, ids, primed, names, name_keys, place, steps }
    }

    pub fn get(&self, id: TermId) -> Term {
        self.entries[id.index()].0
    }

    pub fn range(&self, id: TermId) -> Range {
        self.entries[id.index()].1
    }

    /// Where it was first written.
    pub fn span(&self, id: TermId) -> Span {
        self.entries[id.index()].2
    }

    pub fn as_number(&self, id: TermId) -> Option<i64> {
        match self.get(id) {
            Term::Number(number) => Some(number),
            Term::Value(place, _) => Some(place.into()),
            _ => None,
        }
    }

    pub fn as_constant(&self, id: TermId) -> Option<bool> {
        if let Term::Constant(value) = self.get(id) { Some(value) } else { None }
    }

    /// Whether it is a variable, or the next value of one.
    pub fn is_variable(&self, id: TermId) -> bool {
        matches!(self.get(id), Term::Variable(..) | Term::Unary(Unary::Prime, _))
    }

    /// Counts work that is about to be done for the text at `span`.
    pub fn spend(&mut self, steps: usize, span: Span) -> Result<()> {
        self.steps.spend(steps, span)
    }

    pub fn constant(&mut self, value: bool) -> TermId {
        self.add(Term::Constant(value))
    }

    pub fn number(&mut self, number: i64) -> TermId {
        self.add(Term::Number(number))
    }

    /// The value at this `place` of an enumeration.
    pub fn value(&mut self, place: u32, name: &str) -> TermId {
        let key = *self.name_keys.entry(name.to_owned()).or_insert(self.names.len());
        if key == self.names.len() {
            self.names.push(name.to_owned());
        }
        self.add(Term::Value(place, key))
    }

    pub fn name(&self, key: usize) -> &str {
        &self.names[key]
    }

    pub fn not(&mut self, a: TermId) -> TermId {
        self.add(Term::Unary(Unary::Not, a))
    }

    pub fn binary(&mut self, operator: Binary, a: TermId, b: TermId) -> TermId {
        self.add(Term::Binary(operator, a, b))
    }

    /// `a` compared with a number.
    pub fn compare(&mut self, operator: Binary, a: TermId, number: i64) -> TermId {
        let number = self.number(number);
        self.binary(operator, a, number)
    }

    /// The conjunction or the disjunction of `operands`.
    pub fn join(&mut self, operator: Binary, operands: impl IntoIterator<Item = TermId>) -> TermId {
        let neutral = self.constant(operator == Binary::And);
        self.steps
            .meter
            .clone()
            .watch(operands)
            .fold(neutral, |joined, next| self.binary(operator, joined, next))
    }

    pub fn add(&mut self, term: Term) -> TermId {
        self.steps.count(1);
        if let Some(simpler) = self.fold(term) {
            return simpler;
        }
        if let Some(&known) = self.ids.get(&term) {
            return known;
        }
        let id = TermId::new(self.entries.len());
        self.entries.push((term, self.range_of(term), self.place));
        self.ids.insert(term, id);
        id
    }

    /// A simpler term that equals `term`.
    fn fold(&mut self, term: Term) -> Option<TermId> {
        match term {
            Term::Unary(operator, a) => match (operator, self.get(a)) {
                (Unary::Not, Term::Constant(value)) => Some(self.constant(!value)),
                (Unary::Not, Term::Unary(Unary::Not, inner)) => Some(inner),
                (Unary::Negate, Term::Number(number)) => Some(self.number(number.checked_neg()?)),
                _ => None,
            },
            Term::Binary(Binary::Since, ..) => None,
            Term::Binary(operator, a, b) if operator.is_comparison() => {
                self.as_number(a).and(self.as_number(b))?;
                Some(self.constant(self.decide(operator, a, b)?))
            }
            Term::Binary(operator, a, b) if operator.is_arithmetic() => {
                let (a, b) = (self.as_number(a)?, self.as_number(b)?);
                Some(self.number(match operator {
                    Binary::Add => a.checked_add(b)?,
                    Binary::Subtract => a.checked_sub(b)?,
                    Binary::Multiply => a.checked_mul(b)?,
                    Binary::Divide => a.checked_div(b)?,
                    _ => a.checked_rem_euclid(b)?,
                }))
            }
            Term::Binary(operator, a, b) => self.fold_connective(operator, a, b),
            Term::Conditional(_, then, otherwise) if then == otherwise => Some(then),
            Term::Conditional(condition, then, otherwise) => {
                Some(if self.as_constant(condition)? { then } else { otherwise })
            }
            _ => None,
        }
    }

    fn fold_connective(&mut self, operator: Binary, a: TermId, b: TermId) -> Option<TermId> {
        let (value, other) = match (operator, self.as_constant(a), self.as_constant(b)) {
            (Binary::Implies, Some(true), _) | (Binary::Implies, _, Some(true)) => return Some(b),
            (Binary::Implies, Some(false), _) | (Binary::Implies, _, Some(false)) => {
                return Some(self.not(a));
            }
            (_, Some(value), _) => (value, b),
            (_, _, Some(value)) => (value, a),
            (Binary::And | Binary::Or, ..) if a == b => return Some(a),
            _ => return None,
        };
        Some(match (operator, value) {
            (Binary::And, false) | (Binary::Or, true) => self.constant(value),
            (Binary::Xor, true) | (Binary::Iff, false) => self.not(other),
            _ => other,
        })
    }

    /// The value of a comparison, if the ranges of its sides decide it.
    pub fn decide(&self, operator: Binary, a: TermId, b: TermId) -> Option<bool> {
        let ((least_a, most_a), (least_b, most_b)) = (self.range(a), self.range(b));
        let (always, never) = match operator {
            Binary::Equal => {
                (least_a == most_b && most_a == least_b, most_a < least_b || most_b < least_a)
            }
            Binary::Less => (most_a < least_b, least_a >= most_b),
            Binary::Greater => return self.decide(Binary::Less, b, a),
            Binary::NotEqual => return Some(!self.decide(Binary::Equal, a, b)?),
            Binary::LessOrEqual => return Some(!self.decide(Binary::Less, b, a)?),
            _ => return Some(!self.decide(Binary::Less, a, b)?),
        };
        (always || never).then_some(always)
    }

    /// Bounds that saturate are far past [`limits::INTEGER_BITS`], and so are refused.
    fn range_of(&self, term: Term) -> Range {
        match term {
            Term::Number(number) => (number.into(), number.into()),
            Term::Value(place, _) => (place.into(), place.into()),
            Term::Variable(_, domain) => (domain.low.into(), domain.high.into()),
            Term::Unary(Unary::Prime, a) => self.range(a),
            Term::Unary(Unary::Negate, a) => {
                (self.range(a).1.saturating_neg(), self.range(a).0.saturating_neg())
            }
            Term::Conditional(_, a, b) => {
                (self.range(a).0.min(self.range(b).0), self.range(a).1.max(self.range(b).1))
            }
            Term::Binary(Binary::Remainder, a, b) => {
                let ((least, most), greatest) = (self.range(a), self.range(b).1 - 1);
                (0, if least < 0 { greatest } else { most.min(greatest) })
            }
            Term::Binary(operator, a, b) if operator.is_arithmetic() => {
                let apply = |a: i128, b: i128| match operator {
                    Binary::Add => a.saturating_add(b),
                    Binary::Subtract => a.saturating_sub(b),
                    Binary::Multiply => a.saturating_mul(b),
                    _ => a.checked_div(b).unwrap_or(a),
                };
                let ((a, b), (c, d)) = (self.range(a), self.range(b));
                let mut corners = [apply(a, c), apply(a, d), apply(b, c), apply(b, d)];
                corners.sort_unstable();
                (corners[0], corners[3])
            }
            _ => (0, 1),
        }
    }

    /// `root` and the terms below it, each once and after its operands. It leaves out those that
    /// are `done`, and does not look into the `opaque` ones. If the meter stops, there are none.
    pub fn below(
        &self,
        root: TermId,
        done: impl Fn(TermId) -> bool,
        opaque: impl Fn(Term) -> bool,
    ) -> Vec<TermId> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![root]);
        while let Some(id) = pending.pop() {
            if !self.steps.meter.advance(1) {
                return Vec::new();
            }
            if !done(id) && seen.insert(id) {
                found.push(id);
                pending.extend(self.get(id).operands().filter(|_| !opaque(self.get(id))));
            }
        }
        found.sort_unstable();
        found
    }

    /// Rebuilds `root` from the bottom up. `build` gets each term with its new operands, and the
    /// `opaque` ones as they are.
    pub fn rewrite(
        &mut self,
        root: TermId,
        rewritten: &mut Rewritten,
        opaque: impl Fn(Term) -> bool,
        build: impl Fn(&mut Self, Term) -> TermId,
    ) -> TermId {
        let place = self.place;
        let meter = self.steps.meter.clone();
        for id in meter.watch(self.below(root, |id| rewritten.contains_key(&id), &opaque)) {
            let old = self.get(id);
            let term = if opaque(old) { old } else { old.with_operands(|id| rewritten[&id]) };
            self.place = self.span(id);
            rewritten.insert(id, build(self, term));
        }
        self.place = place;
        if meter.is_stopped() { root } else { rewritten[&root] }
    }

    /// The next value of `root`, which has no prime.
    pub fn prime(&mut self, root: TermId) -> TermId {
        let mut primed = std::mem::take(&mut self.primed);
        let build = |terms: &mut Self, term: Term| {
            let id = terms.add(term);
            let is_state = term.is_past() || matches!(term, Term::Variable(..));
            if is_state { terms.add(Term::Unary(Unary::Prime, id)) } else { id }
        };
        let next = self.rewrite(root, &mut primed, |term| term.is_past(), build);
        self.primed = primed;
        next
    }
}
