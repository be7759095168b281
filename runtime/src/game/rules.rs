//! The rules for one step, arranged for computing predecessors and successors. They never change
//! once built.
//!
//! Many outputs are mere bookkeeping: the current state fixes their next values. Since they cannot
//! depend on the next inputs, they are quantified after those, when far less is left:
//! `∀i′. E → ∃o′. S ∧ T` is `stuck ∨ ∃fixed′. S_fixed ∧ ∀i′. E → ∃free′. S_free ∧ T`. A latch
//! counts as an output that has exactly one legal value. A Moore system picks all its outputs in
//! that place.

use super::conjuncts::{Conjuncts, simplified};
use super::fixed::fixed_bits;
use super::memo::Memo;
use super::prefix::Prefix;
use super::relation::scheduled;
use super::rivals::Rivals;
use super::{Bits, Schedule};
use crate::Result;
use crate::arena::{Bit, Time};
use crate::bdd::Bdd;
use std::cell::RefCell;
use std::rc::Rc;

/// What each player may do in a step.
pub struct Rules<'a> {
    pub env: Vec<Bdd>,
    pub sys: Vec<Bdd>,
    /// How many of the system's parts, which come first, read an input or a free output of the next
    /// state.
    free_count: usize,
    /// The outputs and latches whose next values the current state fixes, in ascending order.
    pub fixed: Vec<Bit>,
    /// The work of finding those, which says little about the game: most of it is remembered.
    pub testing_work: u64,
    /// Inputs that the environment is taken never to pick, though `env` may allow them.
    pub pruned_inputs: Bdd,
    /// The parts of `env`, without the steps to those inputs.
    pub(super) pruned_env: Vec<Bdd>,
    /// The states in which the environment has no move.
    pub stuck: Bdd,
    /// Results of `forced_into`. They must not outlive these rules: with other inputs pruned, they
    /// are wrong.
    pub memo: RefCell<Memo>,
    /// As described above or, where that takes less work, in one of the other ways of `prefix`.
    prefixes: Rivals<Prefix>,
    /// What those are made from, and the states that they must be right for. Absent if there are to
    /// be none.
    materials: Option<(Rc<Conjuncts<'a>>, Bdd)>,
}

impl<'a> Rules<'a> {
    /// Rules that need only be right from the states in `care`.
    pub fn new(conjuncts: &Rc<Conjuncts<'a>>, care: &Bdd, pruned_inputs: Bdd) -> Result<Self> {
        let Conjuncts { bits, tuning, env_bits, .. } = **conjuncts;
        let manager = &bits.manager;

        // The environment's half.
        let env = conjuncts.joined(simplified(&conjuncts.env_parts, care)?)?;
        let mut pruned_env = env.clone();
        if pruned_env.is_empty() {
            // Among states that were reached without the pruned inputs, no rule may be left.
            pruned_env.push(manager.constant(true));
        }
        pruned_env[0] = pruned_env[0].without(&pruned_inputs.swap_pairs()?)?;
        let inputs = Schedule::new(manager, &pruned_env, &conjuncts.primed(env_bits))?;
        let stuck = inputs.apply(&manager.constant(true))?.not();

        // The system's half, split into the parts that bear on its choice and those that only keep
        // the books.
        let (mut choosing, mut bookkeeping) = (simplified(&conjuncts.sys_parts, care)?, Vec::new());
        let (before, mut fixed) = (manager.work(), Vec::new());
        if tuning.partitions {
            fixed = fixed_bits(conjuncts, &choosing, care)?;
        }
        let testing_work = manager.work() - before;
        let (early, free) = conjuncts.picked(&fixed);
        if tuning.partitions {
            let chosen = env_bits.iter().chain(free.iter().copied());
            (choosing, bookkeeping) = conjuncts.readers(&conjuncts.sys, chosen)?;
            choosing = conjuncts.joined(conjuncts.parts(&choosing, &free, care)?)?;
            bookkeeping = conjuncts.parts(&bookkeeping, &early, care)?;
        }
        let prefix = Prefix {
            free: Schedule::new(manager, &choosing, &conjuncts.primed(free))?,
            inputs,
            fixed: Schedule::new(manager, &bookkeeping, &conjuncts.primed(early))?,
        };
        let has_rivals = tuning.partitions && tuning.rivals_from < u64::MAX;
        Ok(Rules {
            memo: RefCell::new(Memo::new(conjuncts.memo_size)),
            prefixes: Rivals::new(prefix, tuning),
            materials: has_rivals.then(|| (conjuncts.clone(), care.clone())),
            free_count: choosing.len(),
            sys: [choosing, bookkeeping].concat(),
            env,
            fixed,
            testing_work,
            pruned_inputs,
            pruned_env,
            stuck,
        })
    }

    /// The parts of the system's rule that bear on its choice.
    pub fn free_parts(&self) -> &[Bdd] {
        &self.sys[..self.free_count]
    }

    /// The others.
    pub(super) fn bookkeeping(&self) -> &[Bdd] {
        &self.sys[self.free_count..]
    }

    /// ∀i′. E → ∃o′. S ∧ steps
    pub fn forced(&self, steps: &Bdd) -> Result<Bdd> {
        self.always(|free| free.apply(steps))
    }

    /// ∀i′. E → ∃o′. S ∧ states′
    pub fn forced_into(&self, states: &Bdd) -> Result<Bdd> {
        self.always(|free| free.apply_to_next(states))
    }

    /// The states in which every move of the environment is `answered`.
    fn always(&self, answered: impl Fn(&Schedule) -> Result<Bdd>) -> Result<Bdd> {
        let step = |Prefix { free, inputs, fixed }: &Prefix| {
            fixed.apply(&inputs.apply(&answered(free)?.not())?.not())?.or(&self.stuck)
        };
        let spares = || match &self.materials {
            Some((conjuncts, care)) => Prefix::spares(self, conjuncts, care),
            None => Ok(Vec::new()),
        };
        self.prefixes.run(self.stuck.manager(), step, spares)
    }

    /// ∃i′. E ∧ steps
    pub(super) fn for_some_input(&self, steps: &Bdd) -> Result<Bdd> {
        self.prefixes.usual().inputs.apply(steps)
    }

    /// ∀i′. E → steps
    pub fn for_all_inputs(&self, steps: &Bdd) -> Result<Bdd> {
        Ok(self.for_some_input(&steps.not())?.not())
    }

    /// ∃o′. S ∧ steps
    pub fn answerable(&self, steps: &Bdd) -> Result<Bdd> {
        let Prefix { free, fixed, .. } = self.prefixes.usual();
        fixed.apply(&free.apply(steps)?)
    }

    /// ∃i′. E ∧ ∃o′. S ∧ steps
    pub fn possible(&self, steps: &Bdd) -> Result<Bdd> {
        self.for_some_input(&self.answerable(steps)?)
    }

    /// Of the states that can force one of `steps`, those that can do so and yet let the
    /// environment take one of the `chance` steps among them.
    pub fn inviting(&self, steps: &Bdd, chance: &Bdd) -> Result<Bdd> {
        let Prefix { free, fixed, .. } = self.prefixes.usual();
        let taking = self.for_some_input(&free.apply(chance)?)?;
        fixed.apply(&taking.and(&self.for_all_inputs(&free.apply(steps)?)?)?)
    }

    fn in_turn(&self) -> Vec<Bdd> {
        [&self.pruned_env[..], &self.sys].concat()
    }

    /// The schedule that takes a set of states to the primed set of their successors.
    pub fn image(&self, bits: &Bits) -> Result<Schedule> {
        Schedule::new(&bits.manager, &self.in_turn(), &bits.indices(bits.all(), Time::Now))
    }

    /// One that quantifies earlier, if there is such a schedule.
    pub fn spare_images(&self, bits: &Bits) -> Result<Vec<Schedule>> {
        let (manager, current) = (&bits.manager, bits.indices(bits.all(), Time::Now));
        let spare = scheduled(manager, &self.in_turn(), &current, Time::Now)?;
        let spares = Some(spare).filter(|spare| *spare != self.in_turn()).into_iter();
        spares.map(|spare| Schedule::new(manager, &spare, &current)).collect()
    }
}
