//! Walks and rebuilds the terms below a root, without recursion.

use super::{Term, TermId, Terms};
use crate::syntax::Unary;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a rewriting has made of each term so far.
pub type Rewritten = FxHashMap<TermId, TermId>;

impl Term {
    fn with_operands(self, new: impl Fn(TermId) -> TermId) -> Term {
        match self {
            Term::Constant(_) | Term::Number(_) | Term::Value(..) | Term::Variable(_) => self,
            Term::Unary(operator, a) => Term::Unary(operator, new(a)),
            Term::Binary(operator, a, b) => Term::Binary(operator, new(a), new(b)),
            Term::Bounded(operator, bounds, a) => Term::Bounded(operator, bounds, new(a)),
            Term::Conditional(a, b, c) => Term::Conditional(new(a), new(b), new(c)),
            Term::Instance(binding, a) => Term::Instance(binding, new(a)),
            Term::Use(a) => Term::Use(new(a)),
            Term::Late(a) => Term::Late(new(a)),
        }
    }
}

impl Terms {
    /// `root` and the terms below it, in the order in which they were added. The walk leaves out
    /// those that are `done`, and does not enter the `opaque` ones. If the meter stops, the list is
    /// empty.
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
        let (outer_span, meter) = (self.here, self.steps.meter.clone());
        for id in meter.watch(self.below(root, |id| rewritten.contains_key(&id), &opaque)) {
            let old = self.get(id);
            let term = if opaque(old) { old } else { old.with_operands(|id| rewritten[&id]) };
            rewritten.insert(id, build(self.at(self.span(id)), term));
        }
        self.here = outer_span;
        if meter.is_stopped() { root } else { rewritten[&root] }
    }

    /// The next value of `root`, which has no prime. Only variables and past operators get primes.
    pub fn prime(&mut self, root: TermId) -> TermId {
        let mut primed = std::mem::take(&mut self.primed);
        let build = |terms: &mut Self, term: Term| {
            let id = terms.add(term);
            let is_state = term.is_past() || matches!(term, Term::Variable(_));
            if is_state { terms.unary(Unary::Prime, id) } else { id }
        };
        let next = self.rewrite(root, &mut primed, Term::is_past, build);
        self.primed = primed;
        next
    }
}
