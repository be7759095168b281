//! Finds a strategy in a way that gives the same functions whichever contender wins.
//!
//! The steps that a controller takes are one set, so they come first. Where plays are too long or
//! too many to follow, the game is solved again under settings that leave nothing to the race.

use super::extract::{Outcome, Request, extract, memory};
use super::{CareSet, Strategy, StrategyRequest};
use crate::arena::{Bit, Player};
use crate::budget::Budget;
use crate::counters::Stats;
use crate::game::{Game, Plan, Scope, Search};
use crate::portfolio::{FirstTry, Job, Portfolio};
use crate::{Error, Options, Result};
use std::time::{Duration, Instant};

/// The first contender alone gets this many times as long as the race took, and some more. If it
/// needs longer, it is a poor one for this game.
const PATIENCE: u32 = 30;
const LEAST_PATIENCE: Duration = Duration::from_secs(10);

/// Where the search for a controller's steps starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Starts,
    /// In the whole region, so that it takes one step.
    Region,
}

impl Portfolio<'_> {
    /// The strategy that is `wanted`, if that player wins.
    pub fn strategy(
        &self,
        wanted: StrategyRequest,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Strategy>> {
        Ok(self.strategy_with_stats(wanted, options, budget)?.0)
    }

    /// The same, and where the time went.
    pub fn strategy_with_stats(
        &self,
        wanted: StrategyRequest,
        options: &Options,
        budget: &Budget,
    ) -> Result<(Option<Strategy>, Stats)> {
        let started = Instant::now();
        let mut result = self.attempt(wanted, Origin::Starts, options, budget)?;
        let mut given_up = None;
        if let Outcome::Endless = result.0 {
            given_up = Some(started.elapsed());
            result = self.attempt(wanted, Origin::Region, options, budget)?;
        }
        if let Outcome::Crowded = result.0 {
            given_up = Some(started.elapsed());
            let wanted = StrategyRequest { care_set: CareSet::Region, ..wanted };
            let brief = budget.with_time(started.elapsed() * PATIENCE + LEAST_PATIENCE);
            result = match self.first_alone().attempt(wanted, Origin::Starts, options, &brief) {
                Err(Error::Timeout | Error::OutOfMemory) => {
                    // A race that cannot even start would hide where the time went.
                    budget.check()?;
                    self.attempt(wanted, Origin::Starts, options, budget)
                }
                result => result,
            }?;
        }
        result.1.stages.splice(..0, given_up.map(|time| ("first attempt", time)));
        match result {
            (Outcome::Won(strategy), stats) => Ok((Some(*strategy), stats)),
            (Outcome::Lost, stats) => Ok((None, stats)),
            (Outcome::Endless | Outcome::Crowded, _) => unreachable!("no play was followed"),
        }
    }

    fn attempt(
        &self,
        wanted: StrategyRequest,
        origin: Origin,
        options: &Options,
        budget: &Budget,
    ) -> Result<(Outcome, Stats)> {
        // On top, the memory only selects among functions.
        let memory = memory(self.soloist.arena, wanted).bits;
        let below_memory = |order: &Vec<Bit>| memory.iter().chain(order.iter().copied()).collect();
        let mut portfolio = self.clone();
        for contender in portfolio.racers.iter_mut().chain([&mut portfolio.soloist]) {
            contender.order = below_memory(&contender.order);
            // The region must not depend on whether a contender finds the reachable states.
            if origin == Origin::Region {
                contender.tuning.search = contender.tuning.search.min(Search::Safe);
            }
        }

        // A cooperative controller must know the states that the safe ones leave out.
        let needs_only_wins =
            wanted.player == Player::System && !wanted.partial && wanted.cooperates_with.is_none();
        let scope = if needs_only_wins { Scope::Verdict } else { Scope::Reachable };
        let orders: Vec<Vec<Bit>> = self.orders.iter().map(below_memory).collect();
        let request = Request { wanted, origin, orders: &orders };
        let run = |game: &Game, plan: Plan| extract(game, plan, request);
        portfolio.race(&Job { scope, first_try: FirstTry::Never, run: &run }, options, budget)
    }
}
