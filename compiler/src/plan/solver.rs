//! A game and the plan that solves it.

use super::Plan;
use crate::circuit::Latch;
use crate::objective::letters::Predicate;
use crate::source::Result;
use specc_runtime::Options;
use specc_runtime::internal::{
    Bit, Budget, Game, Portfolio, Scope, Solution, Stats, Strategy, StrategyRequest, Table,
};

/// What a solver is compiled for. Either gives verdicts and strategies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Verdict,
    /// All states of the objective are latches. A strategy then needs little memory of its own, and
    /// can take over in the middle of a play.
    Strategy,
}

/// All that either back end needs.
pub struct Solver {
    pub table: Table,
    pub plan: Plan,
    /// What each of the arena's latches is.
    pub latches: Vec<Latch>,
    /// What the system is after in each block of the product.
    pub aims: Vec<Option<Predicate>>,
}

impl Solver {
    /// The bits, hidden ones too, in the order that it tries first.
    pub fn order(&self) -> Vec<Bit> {
        self.table.orders[0].clone()
    }

    /// The `wanted` strategy, if its player wins.
    pub fn strategy(
        &self,
        wanted: StrategyRequest,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Strategy>> {
        Ok(self.strategy_with_stats(wanted, options, budget)?.0)
    }

    pub fn strategy_with_stats(
        &self,
        wanted: StrategyRequest,
        options: &Options,
        budget: &Budget,
    ) -> Result<(Option<Strategy>, Stats)> {
        let plan = |game: &Game| self.plan.winning_states(game);
        Ok(Portfolio::new(&self.table, &plan).strategy_with_stats(wanted, options, budget)?)
    }

    pub fn interpret(&self, scope: Scope, options: &Options, budget: &Budget) -> Result<Solution> {
        let plan = |game: &Game| self.plan.winning_states(game);
        Ok(Portfolio::new(&self.table, &plan).solve(scope, options, budget)?)
    }
}
