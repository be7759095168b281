//! Applies the parts of a conjunction in turn, and quantifies each variable after its last use.

use crate::Result;
use crate::arena::Time;
use crate::bdd::{Bdd, Manager};
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

/// Computes `∃ variables. f ∧ ⋀ parts` for any `f`.
pub struct Schedule {
    steps: Vec<Step>,
}

struct Step {
    part: Bdd,
    /// The variables that no later part reads.
    cube: Bdd,
    /// The variables of `cube` that no earlier part reads either.
    local: Vec<u32>,
    /// The `local` variables that the latest `f` did not read, and the part with them quantified.
    projection: RefCell<(Vec<u32>, Bdd)>,
}

impl Step {
    /// The part, for a set with this `support`. CUDD would drag the variables that only the part
    /// reads through the whole set before it quantifies them.
    fn part_for(&self, support: &[u32]) -> Result<Bdd> {
        let is_unread = |index: &u32| support.binary_search(index).is_err();
        let unread: Vec<u32> = self.local.iter().copied().filter(is_unread).collect();
        if self.projection.borrow().0 != unread {
            let projected = self.part.exists(&self.part.manager().cube(unread.clone())?)?;
            self.projection.replace((unread, projected));
        }
        Ok(self.projection.borrow().1.clone())
    }
}

impl Schedule {
    /// Applies `parts` in their order, and quantifies `variables`, which are the manager's indices.
    pub fn new(manager: &Manager, parts: &[Bdd], variables: &[u32]) -> Result<Self> {
        let always = [manager.constant(true)];
        let parts = if parts.is_empty() { &always } else { parts };
        let supports = parts.iter().map(Bdd::support).collect::<Result<Vec<_>>>()?;
        let mut readers = HashMap::<u32, usize>::new();
        supports.iter().flatten().for_each(|&index| *readers.entry(index).or_default() += 1);

        let mut left: HashSet<u32> = variables.iter().copied().collect();
        let mut steps = Vec::new();
        for (position, (part, support)) in parts.iter().zip(supports).enumerate().rev() {
            let mut last_read: Vec<u32> =
                support.into_iter().filter(|index| left.remove(index)).collect();
            let local = last_read.iter().copied().filter(|index| readers[index] == 1).collect();
            if position == 0 {
                last_read.extend(left.drain());
            }
            let projection = RefCell::new((Vec::new(), part.clone()));
            steps.push(Step {
                part: part.clone(),
                cube: manager.cube(last_read)?,
                local,
                projection,
            });
        }
        steps.reverse();
        Ok(Schedule { steps })
    }

    /// `∃ variables. f ∧ ⋀ parts`
    pub fn apply(&self, f: &Bdd) -> Result<Bdd> {
        self.run(f, Time::Now)
    }

    /// `∃ variables. states′ ∧ ⋀ parts`
    pub fn apply_to_next(&self, states: &Bdd) -> Result<Bdd> {
        self.run(states, Time::Next)
    }

    /// Applies the steps to `f`, after it has been moved to `time`.
    fn run(&self, f: &Bdd, time: Time) -> Result<Bdd> {
        let shift = u32::from(time == Time::Next);
        // Reading the support costs a good share of a step.
        let projects = self.steps.len() > 1 && self.steps.iter().any(|step| !step.local.is_empty());
        let support = projects.then(|| f.support()).transpose()?;
        let support = support.map(|read| Vec::from_iter(read.iter().map(|index| index + shift)));
        let mut result = f.clone();
        for (index, step) in self.steps.iter().enumerate() {
            let part =
                support.as_ref().map_or(Ok(step.part.clone()), |read| step.part_for(read))?;
            result = match (index, time) {
                (0, Time::Next) => part.preimage(&result, &step.cube)?,
                _ => result.and_exists(&part, &step.cube)?,
            };
        }
        Ok(result)
    }
}
