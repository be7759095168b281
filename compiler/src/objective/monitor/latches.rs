//! The latches of all monitors. Those that only remember a predicate for a step are shared.

use super::names::Description;
use crate::circuit::{Encoding, Latch};
use crate::model::{Player, RequirementId};
use crate::objective::letters::{Letters, Predicate};
use crate::source::text::Names;
use crate::source::{Failure, Result, index_type, limits};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Bit, Lit};

index_type! {
    /// The index of a latch among the [`Latches`].
    LatchId
}

pub struct Latches<'a> {
    pub encoding: &'a Encoding,
    list: Vec<Latch>,
    /// The current value of each.
    values: Vec<Lit>,
    names: Names,
    /// The latch that holds each predicate's value in the step before.
    delays: FxHashMap<Lit, LatchId>,
    /// The same for the latches of past operators, which monitors share.
    history: FxHashMap<Lit, Bit>,
}

impl<'a> Latches<'a> {
    pub fn new(encoding: &'a Encoding) -> Self {
        // A latch stands beside the variables in a guard's words.
        let mut variables: Vec<&str> =
            encoding.model.variables.iter().map(|variable| &variable.name[..]).collect();
        variables.extend(encoding.history.iter().map(|latch| &latch.name[..]));
        let (list, values, delays) = Default::default();
        let history =
            encoding.history.iter().map(|latch| latch.next).zip(encoding.history_bits()).collect();
        Latches { encoding, history, list, values, names: Names::reserving(&variables), delays }
    }

    /// A new latch, which stays false until it is [defined](Latches::define).
    pub fn add(
        &mut self,
        letters: &mut Letters,
        Description { name, meaning }: Description,
        requirements: &[RequirementId],
    ) -> Result<LatchId> {
        if self.list.len() == limits::BITS {
            let failure = Failure::too_large("the objective", limits::BITS, "monitor bits");
            return Err(failure.blame(&self.encoding.model.spans(requirements)));
        }
        let bit = self.encoding.bits().followed_by(self.list.len()).end;
        self.values.push(letters.circuit.var(bit.now()));
        let name = self.names.fresh(&name);
        self.list.push(Latch {
            name,
            meaning,
            next: Lit::FALSE,
            requirements: requirements.to_vec(),
            culprit: None,
        });
        Ok(LatchId::new(self.list.len() - 1))
    }

    pub fn define(&mut self, latch: LatchId, next: Lit) {
        self.list[latch.index()].next = next;
    }

    /// Notes who is to blame once `latch` is true.
    pub fn blame(&mut self, latch: LatchId, culprit: Option<Player>) {
        self.list[latch.index()].culprit = culprit;
    }

    pub fn value(&self, latch: LatchId) -> Lit {
        self.values[latch.index()]
    }

    /// That there was a step before this one, and `lit` held in it.
    pub fn delay(
        &mut self,
        letters: &mut Letters,
        lit: Lit,
        description: Description,
        requirements: &[RequirementId],
    ) -> Result<Lit> {
        if lit == Lit::FALSE {
            return Ok(lit);
        } else if let Some(bit) = self.history.get(&lit) {
            return Ok(letters.circuit.var(bit.now()));
        } else if let Some(&latch) = self.delays.get(&lit) {
            self.list[latch.index()].requirements.extend(requirements);
            return Ok(self.value(latch));
        }
        let latch = self.add(letters, description, requirements)?;
        self.define(latch, lit);
        self.delays.insert(lit, latch);
        Ok(self.value(latch))
    }

    /// The letters in which `latch` is true.
    pub fn letters(&self, letters: &mut Letters, latch: LatchId) -> Result<Bdd> {
        let Latch { name, requirements, .. } = &self.list[latch.index()];
        let mut predicate = Predicate::word(self.value(latch), name, "");
        predicate.add_requirements(requirements);
        letters.add(predicate)
    }

    pub fn finish(mut self) -> Vec<Latch> {
        for latch in &mut self.list {
            latch.requirements.sort_unstable();
            latch.requirements.dedup();
        }
        self.list
    }
}
