//! Splits a formula into conjuncts, each with the span by which it is cited.
//!
//! Small requirements make small automata, and cores that point at the cause.

use crate::source::Span;
use crate::syntax::terms::{Horizon, Term, TermId, Terms};
use crate::syntax::{Binary, Unary};
use rustc_hash::FxHashSet;

#[derive(Clone, Debug)]
pub struct Conjunct {
    pub root: TermId,
    pub span: Span,
    /// As in a [`Title`](crate::syntax::Title).
    pub bindings: Vec<(String, String)>,
    /// Whether the conjunct comes from a definition. All its parts then have the span of the use.
    is_expanded: bool,
}

impl Conjunct {
    pub fn new(root: TermId, span: Span) -> Conjunct {
        Conjunct { root, span, bindings: Vec::new(), is_expanded: false }
    }

    /// The part `root` of its formula.
    pub fn part(&self, terms: &Terms, root: TermId) -> Conjunct {
        let span = if self.is_expanded { self.span } else { terms.span(root) };
        Conjunct { root, span, ..self.clone() }
    }

    /// The formula `root`, cited as this one is.
    pub fn with_root(&self, root: TermId) -> Conjunct {
        Conjunct { root, ..self.clone() }
    }

    /// The conjunct with `G` in front.
    pub fn always(self, terms: &mut Terms) -> Conjunct {
        match terms.head(self.root) {
            Term::Unary(Unary::Globally, _) => self,
            _ => Conjunct { root: terms.at(self.span).unary(Unary::Globally, self.root), ..self },
        }
    }

    /// Conjuncts that together say the same. `G (a && b)` is `G a` and `G b`.
    pub fn split(self, terms: &mut Terms) -> Vec<Conjunct> {
        let (mut conjuncts, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![(self, false)];
        while let Some((whole, is_under_g)) = pending.pop()
            && terms.steps.meter.advance(1)
        {
            // Shared operands could otherwise be reached exponentially often.
            if !seen.insert((whole.root, is_under_g)) {
                continue;
            }
            match terms.get(whole.root) {
                Term::Constant(true) => {}
                Term::Binary(Binary::And, left, right) => {
                    pending.extend([right, left].map(|id| (whole.part(terms, id), is_under_g)));
                }
                Term::Unary(Unary::Globally, root) => {
                    pending.push((Conjunct { root, ..whole }, true));
                }
                Term::Instance(binding, body) => {
                    let mut instance = whole.part(terms, body);
                    instance.bindings.push(terms.binding(binding).clone());
                    pending.push((instance, is_under_g));
                }
                // A predicate on one state needs no automaton, and is best known by its name.
                Term::Use(root) if terms.reads(root).horizon > Horizon::State => {
                    pending.push((Conjunct { root, is_expanded: true, ..whole }, is_under_g));
                }
                _ if is_under_g => conjuncts.push(whole.always(terms)),
                _ => conjuncts.push(whole),
            }
        }

        // The parts of one use have the same span, so they are numbered.
        let is_alike = |a: &Conjunct, b: &Conjunct| a.span == b.span && a.bindings == b.bindings;
        for parts in conjuncts.chunk_by_mut(is_alike).filter(|parts| parts.len() > 1) {
            for (number, part) in (1u32..).zip(terms.steps.meter.watch(parts)) {
                part.bindings.push(("part".to_owned(), number.to_string()));
            }
        }
        conjuncts
    }
}
