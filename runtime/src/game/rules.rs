//! The rules for one step, arranged for computing predecessors and successors. They never change
//! once built.
//!
//! Many outputs are mere bookkeeping: the current state fixes their next values. Since they cannot
//! depend on the next inputs, they are quantified after those, when far less is left:
//! `∀i′. E → ∃o′. S ∧ T` is `stuck ∨ ∃fixed′. S_fixed ∧ ∀i′. E → ∃free′. S_free ∧ T`. A latch
//! counts as an output that has exactly one legal value. A Moore system picks all its outputs in
//! that place.
//!
//! Outputs that the next inputs define could be quantified together with those. That saves the
//! large set between the two steps, but no time.

use super::conjuncts::{Conjuncts, Picked, simplified};
use super::fixed::fixed_bits;
use super::memo::Memo;
use super::relation::scheduled;
use super::rivals::Rivals;
use super::{Bits, Schedule, Tuning};
use crate::Result;
use crate::arena::{Bit, Time};
use crate::bdd::Bdd;
use std::cell::RefCell;

/// What each player may do in a step.
pub struct Rules {
    pub env: Vec<Bdd>,
    pub sys: Vec<Bdd>,
    /// How many of the system's parts, which come first, read an input or a free output of the next
    /// state.
    free_count: usize,
    /// The outputs and latches whose next values the current state fixes, in ascending order.
    pub fixed: Vec<Bit>,
    /// The work of finding the fixed bits. Most of it is cached, so it says little about the game.
    pub testing_work: u64,
    /// The states in which the environment has no move.
    stuck: Bdd,
    /// The latest results of `forced_into`.
    pub memo: RefCell<Memo>,
    env_moves: Schedule,
    /// As described above or, where that takes less work, with the system's rule in one piece.
    moves: Rivals<Moves>,
}

/// The system's half of a step.
struct Moves {
    /// Quantifies the outputs that may answer the inputs.
    free: Schedule,
    /// Quantifies the others.
    fixed: Schedule,
}

impl Moves {
    fn new(
        conjuncts: &Conjuncts,
        choosing: &[Bdd],
        bookkeeping: &[Bdd],
        Picked { early, free }: &Picked,
    ) -> Result<Moves> {
        let manager = &conjuncts.bits.manager;
        Ok(Moves {
            free: Schedule::new(manager, choosing, &conjuncts.primed(free.iter().copied()))?,
            fixed: Schedule::new(manager, bookkeeping, &conjuncts.primed(early.iter().copied()))?,
        })
    }
}

impl Rules {
    /// Rules that need only be right from the states in `care`.
    pub fn new(conjuncts: &Conjuncts, care: &Bdd) -> Result<Self> {
        let Conjuncts { bits, tuning, env_bits, .. } = *conjuncts;
        let manager = &bits.manager;

        // The environment's half.
        let env = conjuncts.joined(simplified(&conjuncts.env_parts, care)?)?;
        let env_moves = Schedule::new(manager, &env, &conjuncts.primed(env_bits))?;
        let stuck = env_moves.apply(&manager.constant(true))?.not();

        // The system's half, split into the parts that constrain its choice and those that define
        // fixed bits.
        let (mut choosing, mut bookkeeping) = (simplified(&conjuncts.sys_parts, care)?, Vec::new());
        let (before, mut fixed) = (manager.work(), Vec::new());
        if tuning.partitions {
            fixed = fixed_bits(conjuncts, &choosing, care)?;
        }
        let testing_work = manager.work() - before;
        let has_rival = tuning.rivals_from < u64::MAX && choosing.len() == 1 && !fixed.is_empty();
        let whole = || Moves::new(conjuncts, &choosing, &[], &conjuncts.picked(&[]));
        let (whole, picked) = (has_rival.then(whole).transpose()?, conjuncts.picked(&fixed));
        if tuning.partitions {
            (choosing, bookkeeping) = conjuncts.choosing_and_bookkeeping(&picked.free)?;
            choosing = conjuncts.joined(conjuncts.parts(&choosing, &picked.free, care)?)?;
            bookkeeping = conjuncts.parts(&bookkeeping, &picked.early, care)?;
        }
        Ok(Rules {
            memo: RefCell::new(Memo::new(conjuncts.memo_size)),
            moves: Rivals::new(
                Moves::new(conjuncts, &choosing, &bookkeeping, &picked)?,
                whole,
                tuning.rivals_from,
            ),
            free_count: choosing.len(),
            sys: [choosing, bookkeeping].concat(),
            env,
            fixed,
            testing_work,
            stuck,
            env_moves,
        })
    }

    /// The parts of the system's rule that constrain its choice.
    pub fn free_parts(&self) -> &[Bdd] {
        &self.sys[..self.free_count]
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
        self.moves.run(self.stuck.manager(), |Moves { free, fixed }| {
            fixed.apply(&self.for_all_inputs(&answered(free)?)?)?.or(&self.stuck)
        })
    }

    /// ∀i′. E → steps
    pub fn for_all_inputs(&self, steps: &Bdd) -> Result<Bdd> {
        Ok(self.env_moves.apply(&steps.not())?.not())
    }

    /// ∃o′. S ∧ steps
    pub fn answerable(&self, steps: &Bdd) -> Result<Bdd> {
        let Moves { free, fixed } = self.moves.usual();
        fixed.apply(&free.apply(steps)?)
    }

    /// ∃i′. E ∧ ∃o′. S ∧ steps
    pub fn possible(&self, steps: &Bdd) -> Result<Bdd> {
        self.env_moves.apply(&self.answerable(steps)?)
    }

    /// Of the states that can force one of `steps`, those that can do so and yet let the
    /// environment take one of the `chance` steps among them.
    pub fn inviting(&self, steps: &Bdd, chance: &Bdd) -> Result<Bdd> {
        let Moves { free, fixed } = self.moves.usual();
        let taking = self.env_moves.apply(&free.apply(chance)?)?;
        fixed.apply(&taking.and(&self.for_all_inputs(&free.apply(steps)?)?)?)
    }

    fn in_turn(&self) -> Vec<Bdd> {
        [&self.env[..], &self.sys].concat()
    }

    /// The schedule that takes a set of states to the primed set of their successors.
    pub fn image(&self, bits: &Bits) -> Result<Schedule> {
        Schedule::new(&bits.manager, &self.in_turn(), &bits.indices(bits.all(), Time::Now))
    }

    /// That schedule, and one that quantifies earlier.
    pub fn images(&self, bits: &Bits, tuning: Tuning) -> Result<Rivals<Schedule>> {
        let (manager, current) = (&bits.manager, bits.indices(bits.all(), Time::Now));
        let in_turn = self.in_turn();
        let spare = (tuning.rivals_from < u64::MAX)
            .then(|| scheduled(manager, &in_turn, &current, Time::Now))
            .transpose()?
            .filter(|spare| *spare != in_turn)
            .map(|spare| Schedule::new(manager, &spare, &current));
        Ok(Rivals::new(self.image(bits)?, spare.transpose()?, tuning.rivals_from))
    }
}
