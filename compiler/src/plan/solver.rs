//! A game and the plan that solves it.

use super::Plan;
use crate::circuit::Latch;
use crate::objective::letters::Predicate;
use specc_runtime::internal::{Game, Portfolio, Table};

/// All that either back end needs.
pub struct Solver {
    pub table: Table,
    pub plan: Plan,
    /// The description of each of the arena's latches.
    pub latches: Vec<Latch>,
    /// The system's aim in each block of the product.
    pub aims: Vec<Option<Predicate>>,
}

impl Solver {
    /// What `job` makes of the configurations that interpret the plan.
    pub fn with_portfolio<T>(&self, job: impl FnOnce(&Portfolio) -> T) -> T {
        job(&Portfolio::new(&self.table, &|game: &Game| self.plan.winning_states(game)))
    }
}
