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

use super::conjuncts::{Conjuncts, simplified};
use super::fixed::fixed_bits;
use super::memo::Memo;
use super::{Bits, Schedule};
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
    /// Quantifies the outputs that may answer the inputs.
    free_moves: Schedule,
    /// Quantifies the other outputs, and the latches.
    early_moves: Schedule,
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
        let picked = conjuncts.picked(&fixed);
        if tuning.partitions {
            (choosing, bookkeeping) = conjuncts.choosing_and_bookkeeping(&picked.free)?;
            choosing = conjuncts.joined(conjuncts.parts(&choosing, &picked.free, care)?)?;
            bookkeeping = conjuncts.parts(&bookkeeping, &picked.early, care)?;
        }
        Ok(Rules {
            memo: RefCell::new(Memo::new(conjuncts.memo_size)),
            free_moves: Schedule::new(manager, &choosing, &conjuncts.primed(picked.free))?,
            early_moves: Schedule::new(manager, &bookkeeping, &conjuncts.primed(picked.early))?,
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
        self.always(&self.free_moves.apply(steps)?)
    }

    /// ∀i′. E → ∃o′. S ∧ states′
    pub fn forced_into(&self, states: &Bdd) -> Result<Bdd> {
        self.always(&self.free_moves.apply_to_next(states)?)
    }

    /// The states in which every move of the environment is `answered`.
    fn always(&self, answered: &Bdd) -> Result<Bdd> {
        self.early_moves.apply(&self.for_all_inputs(answered)?)?.or(&self.stuck)
    }

    /// ∀i′. E → steps
    pub fn for_all_inputs(&self, steps: &Bdd) -> Result<Bdd> {
        Ok(self.env_moves.apply(&steps.not())?.not())
    }

    /// ∃o′. S ∧ steps
    pub fn answerable(&self, steps: &Bdd) -> Result<Bdd> {
        self.early_moves.apply(&self.free_moves.apply(steps)?)
    }

    /// ∃i′. E ∧ ∃o′. S ∧ steps
    pub fn possible(&self, steps: &Bdd) -> Result<Bdd> {
        self.env_moves.apply(&self.answerable(steps)?)
    }

    /// Of the states that can force one of `steps`, those that can do so and yet let the
    /// environment take one of the `chance` steps among them.
    pub fn forced_with_chance(&self, steps: &Bdd, chance: &Bdd) -> Result<Bdd> {
        let taking = self.env_moves.apply(&self.free_moves.apply(chance)?)?;
        self.early_moves.apply(&taking.and(&self.for_all_inputs(&self.free_moves.apply(steps)?)?)?)
    }

    /// The schedule that takes a set of states to the primed set of their successors.
    pub fn image(&self, bits: &Bits) -> Result<Schedule> {
        let parts = [&self.env[..], &self.sys].concat();
        Schedule::new(&bits.manager, &parts, &bits.indices(bits.all(), Time::Now))
    }
}
