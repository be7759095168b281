//! Assumptions that stand in no file, and are added for the length of one job.

use super::{Encoding, Meaning, Temporal, TemporalId};
use crate::model::{Player, RequirementId, Role, Section};
use specc_runtime::internal::Lit;

/// When an assumption says that its predicate holds. For one predicate, none implies a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Pattern {
    /// Again and again.
    Recurring,
    /// In the first state.
    Initial,
    /// From some step on.
    Persisting,
    /// In every step, as a rule.
    Step,
    /// In every state, as part of the objective.
    Invariant,
}

impl Pattern {
    pub fn section(self) -> Section {
        let role = match self {
            Pattern::Recurring => Role::Liveness,
            Pattern::Initial => Role::Init,
            Pattern::Step => Role::Trans,
            Pattern::Persisting | Pattern::Invariant => Role::Ltl,
        };
        Section { player: Player::Environment, role }
    }
}

impl Encoding {
    /// Runs `job` with one more requirement, which assumes `predicate` in this `pattern`.
    pub fn with_assumption<T>(
        &mut self,
        pattern: Pattern,
        predicate: Lit,
        job: impl FnOnce(&Encoding, RequirementId) -> T,
    ) -> T {
        let (id, formulas) = (self.model.add_unwritten(pattern.section()), self.formulas.len());
        let mut meaning = Meaning::Predicate(predicate);
        if pattern.section().role == Role::Ltl {
            self.formulas.push(Temporal::Step(predicate, self.model[id].root));
            self.formulas.push(Temporal::Globally(TemporalId::new(formulas)));
            if pattern == Pattern::Persisting {
                self.formulas.push(Temporal::Finally(TemporalId::new(formulas + 1)));
            }
            meaning = Meaning::Formula(TemporalId::new(self.formulas.len() - 1));
        }
        self.meanings.push(meaning);
        let outcome = job(self, id);
        self.meanings.pop();
        self.formulas.truncate(formulas);
        self.model.remove_last_requirement();
        outcome
    }
}
