//! Recognises *deterministic* formulas: those that never leave a choice of what to demand of the
//! future.
//!
//! In such a formula, every disjunction has at most one operand that is not bounded. The bounded
//! ones can be evaluated after a few steps, and then say whether that operand is owed.
//!
//! Ensures: an obligation means exactly what its formula does, and its operands are older than it.

use super::{Formulas, Id, Ltl, Modality, Strength, TRUE};
use crate::circuit::Connective;
use crate::source::Result;
use crate::source::graph::IndexSet;
use crate::source::index_type;
use rustc_hash::FxHashMap;
use specc_runtime::internal::Bdd;

index_type! {
    /// The index of an obligation among the [`Obligations`].
    ObligationId
}

/// A deterministic formula. Each [`Id`] in it is a bounded formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Obligation {
    Check(Id),
    All(Vec<ObligationId>),
    /// `excuse | owed`
    Unless {
        excuse: Id,
        owed: ObligationId,
    },
    Next(ObligationId),
    /// `operand` holds in all, or in one, of this step and a number of further steps.
    Within {
        modality: Modality,
        steps: u32,
        operand: Id,
    },
    /// `hold` at each position before the first with `release`, and `then` at that one.
    Until {
        strength: Strength,
        hold: ObligationId,
        release: Id,
        then: ObligationId,
    },
}

impl Obligation {
    pub fn operands(&self) -> Vec<ObligationId> {
        match *self {
            Obligation::Check(_) | Obligation::Within { .. } => Vec::new(),
            Obligation::All(ref operands) => operands.clone(),
            Obligation::Unless { owed, .. } | Obligation::Next(owed) => vec![owed],
            Obligation::Until { hold, then, .. } => vec![hold, then],
        }
    }
}

#[derive(Default)]
pub struct Obligations {
    nodes: IndexSet<Obligation>,
    /// The formula that each stands for.
    sources: Vec<Id>,
    known: FxHashMap<Id, Option<ObligationId>>,
}

impl Formulas<'_, '_> {
    pub fn obligation_node(&self, id: ObligationId) -> &Obligation {
        &self.obligations.nodes[id.index()]
    }

    pub fn formula_of(&self, id: ObligationId) -> Id {
        self.obligations.sources[id.index()]
    }

    /// `id` as an obligation, if it is deterministic.
    pub fn obligation(&mut self, id: Id) -> Result<Option<ObligationId>> {
        if let Some(&known) = self.obligations.known.get(&id) {
            return Ok(known);
        }
        let shape = self.shape(id);
        let obligation = match self.node(id).clone() {
            _ if shape.limit => None,
            _ if shape.is_bounded() && shape.lag() == 0 => {
                Some(self.intern_obligation(id, Obligation::Check(id)))
            }
            Ltl::Junction(Connective::And, operands) => self.conjunction(id, operands)?,
            Ltl::Junction(Connective::Or, operands) => self.disjunction(id, operands)?,
            Ltl::Next(operand) => self
                .obligation(operand)?
                .map(|owed| self.intern_obligation(id, Obligation::Next(owed))),
            Ltl::Within { modality, steps, operand } => {
                Some(self.intern_obligation(id, Obligation::Within { modality, steps, operand }))
            }
            Ltl::Until { strength, hold, release } => self
                .waiting(strength, hold, release)?
                .map(|until| self.intern_obligation(id, until)),
            Ltl::Letter(_) | Ltl::Limit(..) => unreachable!("their shapes tell them"),
        };
        self.obligations.known.insert(id, obligation);
        Ok(obligation)
    }

    fn intern_obligation(&mut self, source: Id, node: Obligation) -> ObligationId {
        let (index, is_new) = self.obligations.nodes.insert_full(node);
        if is_new {
            self.obligations.sources.push(source);
        }
        ObligationId::new(index)
    }

    fn conjunction(&mut self, id: Id, operands: Vec<Id>) -> Result<Option<ObligationId>> {
        let mut all = Vec::new();
        for operand in operands {
            let Some(owed) = self.obligation(operand)? else { return Ok(None) };
            all.push(owed);
        }
        Ok(Some(self.intern_obligation(id, Obligation::All(all))))
    }

    /// The operands that are known soonest excuse the others. So `a | X X a | X X X a` needs no
    /// memory of `a`.
    fn disjunction(&mut self, id: Id, operands: Vec<Id>) -> Result<Option<ObligationId>> {
        let lag = |operand: Id| self.shape(operand).is_bounded().then(|| self.shape(operand).lag());
        let Some(soonest) = operands.iter().filter_map(|&operand| lag(operand)).min() else {
            return match self.as_cases(&operands)? {
                Some(cases) => self.obligation(cases),
                None => self.eventuality(id, operands),
            };
        };
        let (excuses, others): (Vec<Id>, Vec<Id>) =
            operands.iter().partition(|&&operand| lag(operand) == Some(soonest));
        if others.is_empty() {
            return Ok(Some(self.intern_obligation(id, Obligation::Check(id))));
        }
        let excuse = self.junction(Connective::Or, excuses)?;
        let others = self.junction(Connective::Or, others)?;
        Ok(self
            .obligation(others)?
            .map(|owed| self.intern_obligation(id, Obligation::Unless { excuse, owed })))
    }

    /// `p & a | q & b` as `(p | q) & (!p | a) & (!q | b)`, if the predicates exclude each other.
    fn as_cases(&mut self, operands: &[Id]) -> Result<Option<Id>> {
        let (mut cases, mut sets) = (Vec::new(), Vec::<Bdd>::new());
        for &operand in operands {
            let mut parts = self.parts(Connective::And, operand);
            let Some(position) = parts.iter().position(|&part| self.set_of(part).is_some()) else {
                return Ok(None);
            };
            let predicate = parts.remove(position);
            let set = self.set_of(predicate).expect("it is a predicate");
            for earlier in &sets {
                if earlier.meets(&set)? {
                    return Ok(None);
                }
            }
            sets.push(set);
            cases.push((predicate, parts));
        }
        let mut conjuncts =
            vec![self.junction(Connective::Or, cases.iter().map(|&(predicate, _)| predicate))?];
        for (predicate, parts) in cases {
            let implication = [self.not(predicate)?, self.junction(Connective::And, parts)?];
            conjuncts.push(self.junction(Connective::Or, implication)?);
        }
        self.junction(Connective::And, conjuncts).map(Some)
    }

    /// Takes `F a | X F b` as `F (a | X b)`, which the normal form has pulled apart.
    fn eventuality(&mut self, id: Id, operands: Vec<Id>) -> Result<Option<ObligationId>> {
        let mut awaited = Vec::new();
        for operand in operands {
            let (steps, operand) = self.without_nexts(operand);
            let Some(mut event) = self.operand_of(Modality::Finally, operand) else {
                return Ok(None);
            };
            for _ in 0..steps {
                event = self.next(event)?;
            }
            awaited.push(event);
        }
        let release = self.junction(Connective::Or, awaited)?;
        Ok(self
            .waiting(Strength::Strong, TRUE, release)?
            .map(|until| self.intern_obligation(id, until)))
    }

    /// An until is deterministic if nothing is gained by waiting once the bounded part of its
    /// release holds.
    fn waiting(&mut self, strength: Strength, hold: Id, release: Id) -> Result<Option<Obligation>> {
        let (held, released) =
            (self.parts(Connective::And, hold), self.parts(Connective::And, release));
        let (bounded, lasting): (Vec<Id>, Vec<Id>) =
            released.iter().partition(|&&part| self.shape(part).is_bounded());

        // Either waiting demands the rest of the release too, as in `a R b`, or it is forbidden, as
        // in `!a U (a & b)`.
        if !lasting.iter().all(|part| held.contains(part)) {
            let letters = |parts: &[Id]| parts.iter().find_map(|&part| self.set_of(part));
            let (Some(holding), Some(releasing)) = (letters(&held), letters(&bounded)) else {
                return Ok(None);
            };
            if holding.meets(&releasing)? {
                return Ok(None);
            }
        }
        let (release, then) =
            (self.junction(Connective::And, bounded)?, self.junction(Connective::And, lasting)?);
        let (Some(hold), Some(then)) = (self.obligation(hold)?, self.obligation(then)?) else {
            return Ok(None);
        };
        Ok(Some(Obligation::Until { strength, hold, release, then }))
    }
}
