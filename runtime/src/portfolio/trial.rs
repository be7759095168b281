//! Solves that are run to learn how a game is best solved, rather than for their verdict.

use super::{Configuration, Job, MonitorsAsRules, Portfolio, Recoding};
use crate::arena::{Bit, Player};
use crate::budget::{Budget, Pace};
use crate::game::{Game, Plan, Scope};
use crate::{Error, Init, Options, Result};
use std::sync::{Arc, Mutex, PoisonError};

/// What a solve took, and what it left.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The recursive steps of its BDD operations, which do not depend on the machine's load.
    /// Sifting is not counted.
    pub work: u64,
    /// The work by the end of each iteration. Empty after a race.
    pub pace: Vec<u64>,
    /// The most BDD nodes that there was room for.
    pub peak_nodes: usize,
    /// The order of the bits at its end.
    pub order: Vec<Bit>,
}

fn solve(game: &Game, plan: Plan, _: Recoding) -> Result<Trial> {
    game.verdict(&plan(game)?)?;
    Ok(Trial::of(game))
}

fn solve_and_sift(game: &Game, plan: Plan, _: Recoding) -> Result<Trial> {
    let _sets_on_the_way = game.ranks(plan, Player::System)?;
    game.bits.manager.sift()?;
    Ok(Trial::of(game))
}

impl Trial {
    fn of(game: &Game) -> Trial {
        let manager = &game.bits.manager;
        let order = game.bits.current_order();
        Trial { work: manager.work(), pace: Vec::new(), peak_nodes: manager.peak_nodes(), order }
    }
}

impl Portfolio<'_> {
    /// The trial of the configuration that wins the race for a verdict.
    pub fn trial(&self, options: &Options, budget: &Budget) -> Result<Trial> {
        let job =
            Job { scope: Scope::Verdict, monitors_as_rules: MonitorsAsRules::All, run: &solve };
        let mut trial = self.race(&job, options, budget)?;
        // The winner may have added names.
        trial.order.retain(|&bit| self.table.arena.bits().contains(bit));
        Ok(trial)
    }
}

impl Configuration<'_> {
    /// Finds the verdict on this thread. It gives up if it runs out of memory, or has done more
    /// work by the end of an iteration than is `allowed`, whose last entry holds from there on.
    pub fn trial(&self, allowed: Vec<u64>, budget: &Budget) -> Result<Option<Trial>> {
        let job =
            Job { scope: Scope::Verdict, monitors_as_rules: MonitorsAsRules::All, run: &solve };
        self.attempt(&job, allowed, budget)
    }

    /// Like [`Configuration::trial`], but it ends by sifting for the rules together with all the sets
    /// that the loops have passed through.
    pub fn sifting_trial(&self, allowed: Vec<u64>, budget: &Budget) -> Result<Option<Trial>> {
        let job = Job {
            scope: Scope::Verdict,
            monitors_as_rules: MonitorsAsRules::None,
            run: &solve_and_sift,
        };
        self.attempt(&job, allowed, budget)
    }

    fn attempt(
        &self,
        job: &Job<Trial>,
        allowed: Vec<u64>,
        budget: &Budget,
    ) -> Result<Option<Trial>> {
        let pace = Arc::new(Pace { allowed, done: Mutex::default() });
        match self.run(job, Init::Standard, &budget.with_pace(pace.clone()), &Default::default()) {
            Ok(trial) => {
                let done = pace.done.lock().unwrap_or_else(PoisonError::into_inner);
                Ok(Some(Trial { pace: [&done[..], &[trial.work]].concat(), ..trial }))
            }
            Err(Error::Timeout | Error::OutOfMemory) => budget.check().map(|()| None),
            Err(error) => Err(error),
        }
    }
}
