//! Sets of letters over named propositions instead of bits, for formats that know only Booleans.
//!
//! The bits of integers give way to the user's comparisons and, where those do not suffice, to
//! `x = 3`.
//!
//! Ensures: a valuation that no letter has, such as `x = 1 & x = 2`, counts as one that some letter
//! has. So sets that are disjoint, or that cover all letters, still do.

use super::vocabulary::{self, Comparison, Reading};
use super::{Letters, Run, Spelling, WholeVariable, Words};
use crate::source::Result;
use rustc_hash::FxHashMap;
use specc_runtime::internal::Bdd;

/// The most candidates for one group of integers. The relation between them and the bits grows with
/// their square.
const MOST_CANDIDATES: usize = 256;

pub struct Propositional {
    /// One for each of the sets that were given.
    pub sets: Vec<Bdd>,
    /// What each variable of the manager that they read stands for.
    pub propositions: FxHashMap<u32, Words>,
}

impl Letters<'_> {
    pub fn over_propositions(&mut self, sets: Vec<Bdd>) -> Result<Propositional> {
        // Every atom is a proposition, until a better one replaces it.
        let (mut propositions, mut integers) = (FxHashMap::default(), Vec::new());
        for set in &sets {
            for index in set.support()? {
                propositions.entry(index).or_insert_with(|| self.atoms[&index].formula());
                integers.extend(self.reading(index).filter(|&reading| self.is_integer(reading)));
            }
        }
        vocabulary::sort(&mut integers);

        let mut result = Propositional { sets, propositions };
        for group in groups(&integers, &self.comparisons_among(&integers)) {
            let variables = group
                .iter()
                .map(|&reading| self.whole_variable(reading))
                .collect::<Result<Vec<_>>>()?;
            // One comparison of two variables says what would take many of one, so it is the last
            // to be dropped.
            let (mut candidates, mut comparisons) = (Vec::new(), self.comparisons_among(&group));
            comparisons.sort_by_key(|comparison| comparison.readings.len() == 1);
            for Comparison { lit, words, .. } in comparisons {
                let negate = words.is_negative();
                candidates.push(Spelling { set: self.spell_out(lit)?, words }.negated_if(negate));
            }
            if self.replace(&variables, &candidates, &mut result)? {
                continue;
            }
            for variable in
                variables.iter().filter(|variable| variable.last_code < MOST_CANDIDATES as u64)
            {
                for code in 0..=variable.last_code {
                    candidates.push(variable.among(&self.manager, &[Run::only(code)])?);
                }
            }
            // If this fails too, there are hundreds of values to tell apart, and the bits say it
            // best.
            self.replace(&variables, &candidates, &mut result)?;
        }
        Ok(result)
    }

    /// Replaces the bits of `variables` by some of `candidates`, and returns whether those suffice.
    fn replace(
        &self,
        variables: &[WholeVariable],
        candidates: &[Spelling],
        result: &mut Propositional,
    ) -> Result<bool> {
        if candidates.len() > MOST_CANDIDATES {
            return Ok(false);
        }

        // Relate the bits to a new variable for each candidate.
        let (mut relation, mut indices) = (self.manager.constant(true), Vec::new());
        for variable in variables {
            relation = relation.and(&variable.in_range(&self.manager)?)?;
        }
        for candidate in candidates {
            indices.push(self.manager.variables());
            relation = relation.without(&self.scratch_variable()?.xor(&candidate.set)?)?;
        }

        // The candidates suffice if no valuation of them is both inside and outside a set.
        let bits = self
            .manager
            .cube(variables.iter().flat_map(|variable| variable.bits.iter().copied()))?;
        let (mut images, mut possible) = (Vec::new(), relation.exists(&bits)?);
        for set in &result.sets {
            let (inside, outside) =
                (set.and_exists(&relation, &bits)?, set.not().and_exists(&relation, &bits)?);
            if inside.meets(&outside)? {
                return Ok(false);
            }
            images.push((inside, outside));
        }

        // Drop those that are not needed, and try the user's comparisons last.
        'candidates: for (&index, candidate) in indices.iter().zip(candidates).rev() {
            let (dropped, mut coarser) = (self.manager.variable(index)?, Vec::new());
            for (inside, outside) in &images {
                let (inside, outside) = (inside.exists(&dropped)?, outside.exists(&dropped)?);
                if inside.meets(&outside)? {
                    result.propositions.insert(index, candidate.words.clone());
                    continue 'candidates;
                }
                coarser.push((inside, outside));
            }
            (images, possible) = (coarser, possible.exists(&dropped)?);
        }
        for (set, (inside, _)) in result.sets.iter_mut().zip(images) {
            *set = inside.constrain(&possible)?;
        }
        Ok(true)
    }
}

/// `integers` in groups, so that no comparison reads two groups.
fn groups(integers: &[Reading], comparisons: &[Comparison]) -> Vec<Vec<Reading>> {
    let mut groups: Vec<Vec<Reading>> = integers.iter().map(|&reading| vec![reading]).collect();
    for comparison in comparisons {
        let is_read = |group: &mut Vec<Reading>| {
            group.iter().any(|reading| comparison.readings.contains(reading))
        };
        let joined = groups.extract_if(.., is_read).flatten().collect();
        groups.push(joined);
    }
    groups
}
