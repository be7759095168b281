//! The requirements that a predicate comes from.
//!
//! A predicate that specc derived, such as the letters of an edge, stands in no requirement. It is
//! attributed to the requirements that relate its variables.

use super::{Letters, Predicate};
use crate::model::{Player, RequirementId, Role};
use crate::source::Result;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Lit};

impl Letters<'_> {
    /// The requirements to cite for each of `predicates`, in order.
    pub fn sources(&self, predicates: &[&Predicate]) -> Result<Vec<Vec<RequirementId>>> {
        let unwritten = self.named.iter().filter(|(_, named)| named.requirements.is_empty());
        let derived: FxHashMap<Lit, &Bdd> = unwritten
            .chain(&self.described)
            .map(|(set, predicate)| (predicate.lit.positive(), set))
            .collect();

        // The variables that each requirement of the objective reads.
        let (model, mut readers) = (&self.encoding.model, Vec::new());
        if !derived.is_empty() {
            for player in [Player::Environment, Player::System] {
                for id in model.requirements_of(player, &Role::OBJECTIVE) {
                    readers.push((id, model.reads(&[id])));
                }
            }
        }

        let mut sources = Vec::new();
        for &predicate in predicates {
            let mut cited = predicate.clone();
            if let Some(set) = derived.get(&predicate.lit.positive()) {
                cited.add_requirements(&self.relating(set, &readers)?);
            }
            sources.push(cited.requirements);
        }
        Ok(sources)
    }

    /// For each variable of `set`, those `readers` that relate it to another one or, if none does,
    /// all that read it.
    fn relating(
        &self,
        set: &Bdd,
        readers: &[(RequirementId, Vec<bool>)],
    ) -> Result<Vec<RequirementId>> {
        let readings = set.support()?.into_iter().filter_map(|index| self.reading(index));
        let variables: Vec<usize> = readings.map(|(_, variable)| variable.index()).collect();
        let mut cited = Vec::new();
        for &variable in &variables {
            let (mut relating, mut reading) = (Vec::new(), Vec::new());
            for (id, is_read) in readers.iter().filter(|(_, is_read)| is_read[variable]) {
                let relates = variables.iter().any(|&other| other != variable && is_read[other]);
                if relates { relating.push(*id) } else { reading.push(*id) }
            }
            cited.extend(if relating.is_empty() { reading } else { relating });
        }
        Ok(cited)
    }
}
