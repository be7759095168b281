//! Bounds a fairness objective by one without Streett or Rabin pairs.
//!
//! The Zielonka tree has a branch for each order of the pairs, while a bound is about as cheap as
//! GR(1). Pairs occur only positively, so replacing each by a stronger limit gives a stronger
//! objective, and by a weaker limit a weaker one.

use super::{Objective, Part, SAFE};
use crate::circuit::Connective;
use crate::objective::letters::Letters;
use crate::objective::ltl::{Condition, Limit};
use crate::source::Result;
use specc_runtime::internal::Bdd;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The bound implies the objective.
    Stronger,
    /// The objective implies the bound.
    Weaker,
}

/// How a pair is replaced by a single limit.
#[derive(Clone, Copy, Debug)]
pub enum Replacement {
    /// One half of the pair.
    Half,
    /// One limit of both predicates.
    Merged,
}

#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub side: Side,
    pub replacement: Replacement,
}

/// `GF recurring` and `FG persisting` in a junction of their own.
struct Pair {
    connective: Connective,
    recurring: Bdd,
    persisting: Bdd,
}

impl Pair {
    fn bounded(self, bound: Bound, letters: &mut Letters) -> Result<(Limit, Bdd)> {
        let Pair { connective, recurring, persisting } = self;
        Ok(match (bound.side, bound.replacement, connective) {
            (Side::Stronger, Replacement::Half, Connective::Or) => (Limit::GF, recurring),
            (Side::Weaker, Replacement::Half, Connective::And) => (Limit::FG, persisting),
            // With either connective, FG(p ∘ q) implies GF p ∘ FG q, which implies GF(p ∘ q).
            (Side::Stronger, ..) => {
                (Limit::FG, letters.join(connective, &[recurring, persisting])?)
            }
            (Side::Weaker, ..) => (Limit::GF, letters.join(connective, &[recurring, persisting])?),
        })
    }
}

impl Objective {
    /// The bounds that differ, the likeliest first, if there are at `least` so many pairs.
    pub fn bounds(&self, least: usize) -> Vec<Bound> {
        let pairs: Vec<Pair> =
            self.conditions.iter().filter_map(|condition| self.pair(condition)).collect();
        if pairs.len() < least {
            return Vec::new();
        }
        let mut bounds = Vec::new();
        for (side, halved) in [(Side::Stronger, Connective::Or), (Side::Weaker, Connective::And)] {
            if pairs.iter().any(|pair| pair.connective == halved) {
                bounds.push(Bound { side, replacement: Replacement::Half });
            }
            bounds.push(Bound { side, replacement: Replacement::Merged });
        }
        bounds
    }

    /// Replaces each pair by one limit.
    pub fn bound(&mut self, bound: Bound, letters: &mut Letters) -> Result<()> {
        let pairs: Vec<_> = self.conditions.iter().map(|condition| self.pair(condition)).collect();
        for (position, pair) in pairs.into_iter().enumerate() {
            let Some(pair) = pair else { continue };
            let (limit, set) = pair.bounded(bound, letters)?;
            let is_negated = limit == Limit::GF;
            self.conditions[position] = Condition::Part { index: self.parts.len(), is_negated };
            self.parts.push(Part::persistence(set.negated_if(is_negated), letters)?);
        }
        Ok(())
    }

    fn pair(&self, condition: &Condition) -> Option<Pair> {
        let Condition::Junction(connective, operands) = condition else { return None };
        let &[first, second] = &operands[..] else { return None };
        match (self.limit(first)?, self.limit(second)?) {
            ((Limit::GF, recurring), (Limit::FG, persisting))
            | ((Limit::FG, persisting), (Limit::GF, recurring)) => {
                Some(Pair { connective: *connective, recurring, persisting })
            }
            _ => None,
        }
    }

    /// The condition at `position`, if it is the limit of a predicate.
    fn limit(&self, position: usize) -> Option<(Limit, Bdd)> {
        let Condition::Part { index, is_negated } = self.conditions[position] else { return None };
        let [edges] = &self.parts[index].automaton.states[..] else { return None };
        let safe = &edges.iter().find(|edge| edge.colour == SAFE)?.letters;
        Some(if is_negated { (Limit::GF, safe.not()) } else { (Limit::FG, safe.clone()) })
    }
}
