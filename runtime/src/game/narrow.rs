//! Narrows a game to the safe states that play can reach.
//!
//! That only speeds up the solve, and may cost far more than all of it: a counter takes a step for each of its
//! values, and the reachable states bring data that no goal reads into every `cpre`.

use super::rules::{Conjuncts, Rules};
use super::{Game, Scope};
use crate::Result;
use crate::arena::Technique;
use crate::bdd::Bdd;

/// Rules that took less work to build are too small for a glance to save any time.
const GLANCE_FROM_WORK: u64 = 10_000;
/// A [`Search::Brief`] may do this much work, and this multiple of the work before it.
const BRIEF_WORK: u64 = 100_000;
const BRIEF_FACTOR: u64 = 3;

/// Whether to try the job before narrowing. The dead ends that narrowing leaves out can change a strategy's ranks,
/// so only a verdict is the same either way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Glance {
    Allowed,
    Never,
}

/// How hard to look for the reachable states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Search {
    /// Does without them if they are dear to find, or to use once.
    Brief,
    Complete,
}

impl Game<'_> {
    /// The answer of `job` on the game as it is, if that takes no more work than building the rules did.
    pub(super) fn glance<T>(&self, job: impl Fn(&Game) -> Result<T>) -> Result<Option<T>> {
        let manager = &self.bits.manager;
        if manager.work() < GLANCE_FROM_WORK {
            return Ok(None);
        }
        manager.budget().gauges.enter("fixpoint");
        manager.try_within(manager.work(), || job(self))
    }

    /// Leaves out the states that the scope does not ask for, and simplifies the rules for the rest.
    pub(super) fn narrow(&mut self, conjuncts: &Conjuncts, search: Search) -> Result<()> {
        let (bits, in_range) = (self.bits, self.states.clone());
        let gauges = &bits.manager.budget().gauges;
        if self.scope == Scope::Verdict {
            gauges.enter("safe states");
            self.states = self.safe_states()?;
            let fatal = self.fatal_inputs(&in_range)?;
            if !fatal.is_false() {
                self.rules = Rules::new(bits, conjuncts, &self.states, fatal)?;
            }
        }
        gauges.enter("reachable states");
        let with_rules =
            |states: Bdd| Rules::new(bits, conjuncts, &states, self.rules.shunned.clone()).map(|rules| (rules, states));
        let found = match search {
            Search::Complete => Some(with_rules(self.reachable_states()?)?),
            Search::Brief => bits.manager.try_within(BRIEF_FACTOR * bits.manager.work() + BRIEF_WORK, || {
                let (rules, states) = with_rules(self.reachable_states()?)?;
                rules.forced_into(&states)?;
                Ok((rules, states))
            })?,
        };
        match found {
            Some(found) => (self.rules, self.states) = found,
            None if self.states == in_range => {}
            None => self.rules = with_rules(self.states.clone())?.0,
        }
        Ok(())
    }

    /// νZ. cpre(Z): whatever the objective, the system loses elsewhere.
    fn safe_states(&self) -> Result<Bdd> {
        let mut safe = self.states.clone();
        loop {
            let next = safe.and(&self.cpre(&safe)?)?;
            if next == safe || self.is_lost(&next)? {
                return Ok(next);
            }
            safe = next;
        }
    }

    /// The inputs that leave the environment without a move, whatever the outputs are. In a safe state the system
    /// has an answer to them, and so wins: the environment gains nothing by them, and the solve may leave them out.
    fn fatal_inputs(&self, in_range: &Bdd) -> Result<Bdd> {
        if !self.bits.arena.uses(Technique::DeadEnds) {
            return Ok(self.no_states());
        }
        let outputs = self.bits.manager.cube(self.bits.now(self.bits.outputs()))?;
        in_range.exists(&outputs)?.without(&in_range.and_exists(&self.rules.stuck.not(), &outputs)?)
    }

    /// The states that legal steps reach from the initial ones without leaving `self.states`.
    fn reachable_states(&self) -> Result<Bdd> {
        if self.is_lost(&self.states)? {
            return Ok(self.no_states());
        }
        let image = self.rules.image(self.bits)?;
        let mut reached = self.env_init.and(&self.sys_init)?.and(&self.states)?;
        loop {
            self.iterate()?;
            let next = image.apply(&reached)?.swap_pairs()?.and(&self.states)?.or(&reached)?;
            if next == reached {
                return Ok(reached);
            }
            reached = next;
        }
    }
}
