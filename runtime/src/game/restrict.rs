//! Restricts a game to the safe states that play can reach.
//!
//! That only speeds up the solve, and may cost far more than all of it: a counter takes a step for
//! each of its values, and the reachable states bring data that no goal reads into every `cpre`. So
//! a job is first tried on the whole game, and again on its safe states.

use super::rules::Rules;
use super::{Conjuncts, Findings, Game, Plan, Restriction, Scope};
use crate::Result;
use crate::arena::{Bit, Player};
use crate::bdd::Bdd;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;

pub const SAFETY_STAGE: &str = "safe states";
pub const SEARCH_STAGE: &str = "reachable states";

impl<'a> Game<'a> {
    /// The answer of `job` on the game as it is, if that takes no more than this `percent` of all
    /// the work so far.
    pub(crate) fn tried<T>(
        &self,
        percent: u64,
        job: impl Fn(&Game) -> Result<T>,
    ) -> Result<Option<T>> {
        let manager = &self.bits.manager;
        let work = manager.work().saturating_sub(self.rules.testing_work);
        if work < self.tuning.first_try_from {
            return Ok(None);
        }
        self.enter("fixpoint");
        let cpre_steps = manager.budget().counters.cpre_steps.load(Relaxed);
        let answer = manager.try_within(work.saturating_mul(percent) / 100, || job(self));
        manager.budget().counters.cpre_steps.store(cpre_steps, Relaxed);
        answer
    }

    /// The game without the states that are lost after the system's first safety monitor fires.
    ///
    /// A monitor stays set, so the states after it are a game of their own. The system can seldom
    /// win any of them, and then the safe states are those in which it never fails a check.
    pub(crate) fn without_violations(self, plan: Plan) -> Result<Game<'a>> {
        // The plan tells who wins in the first residual, which must be the only one. After the
        // other monitors fire, the game is often as hard as before.
        let monitor = self.monitors.iter().find(|monitor| monitor.culprit == Player::System);
        let (Some(monitor), 1) = (monitor, self.arena.product.leaving.len()) else {
            return Ok(self);
        };
        self.enter(SAFETY_STAGE);
        let is_raised =
            self.bits.var(Bit::new(self.arena.latch_bits().start.index() + monitor.latch).now())?;
        let after =
            Game { states: self.states.and(&is_raised)?, scope: Scope::All, ..self.clone() };
        let won = plan(&after)?;
        Ok(Game { states: self.states.and(&won.or(&is_raised.not())?)?, ..self })
    }

    /// The game without the states that no play reaches, and with rules simplified for the rest.
    pub(crate) fn searched(self, conjuncts: &Conjuncts) -> Result<Game<'a>> {
        self.enter(SEARCH_STAGE);
        let reachable = || {
            let game = self.within(self.reachable_states()?, conjuncts)?;
            Ok(Game { omits_unreachable: true, ..game })
        };
        if self.tuning.search == Restriction::Complete {
            return reachable();
        }
        let manager = &self.bits.manager;
        let work = manager.work().saturating_mul(self.tuning.brief_percent) / 100;
        let found = manager.try_within(work.saturating_add(self.tuning.brief_work), || {
            let game = reachable()?;
            // States that are cheap to find may still be expensive to use.
            game.rules.forced_into(&game.states)?;
            Ok(game)
        })?;
        match found {
            Some(game) => Ok(game),
            None if self.states
                == self.bits.conjoin(&self.arena.gates, &self.arena.in_range)? =>
            {
                Ok(self)
            }
            None => self.within(self.states(), conjuncts),
        }
    }

    /// The game on `states`, under rules that are simplified for them.
    fn within(&self, states: Bdd, conjuncts: &Conjuncts) -> Result<Game<'a>> {
        Ok(Game { rules: Rc::new(Rules::new(conjuncts, &states)?), states, ..self.clone() })
    }

    /// The game on those of its states that are among `states`, under the same rules.
    pub(crate) fn among(self, states: &Bdd) -> Result<Game<'a>> {
        Ok(Game { states: self.states.and(states)?, ..self })
    }

    /// The game without the states from which the system cannot keep its rules.
    pub(crate) fn within_safe_states(
        self,
        conjuncts: &Conjuncts,
        findings: &Findings,
    ) -> Result<Game<'a>> {
        self.enter(SAFETY_STAGE);
        Ok(Game { states: self.safe_states(conjuncts, findings)?, ..self })
    }

    /// The states that legal steps reach from the initial ones without leaving this game's.
    fn reachable_states(&self) -> Result<Bdd> {
        if self.is_lost(&self.states)? {
            return Ok(self.no_states());
        }
        let reached = self.reachable_within((usize::MAX, usize::MAX))?.expect("there is no limit");
        // Play never leaves their images either, and with those the game stays symmetric.
        self.with_images(reached)
    }

    /// Those states, unless they take more than so many `steps` or `nodes`.
    pub(crate) fn reachable_within(&self, (steps, nodes): (usize, usize)) -> Result<Option<Bdd>> {
        let image = self.rules.image(self.bits)?;
        let mut reached = self.initial_states()?.and(&self.states)?;
        for _ in 0..steps {
            self.iterate()?;
            let next = image.apply(&reached)?.swap_pairs()?.and(&self.states)?.or(&reached)?;
            if next == reached {
                return Ok(Some(reached));
            } else if nodes < usize::MAX && next.size() > nodes {
                break;
            }
            reached = next;
        }
        Ok(None)
    }
}
