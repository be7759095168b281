//! What generated solvers call: the games of one specification, and a solver for them.

mod blame;
mod worker;

pub use blame::Refused;

use crate::arena::{Parameter, Player};
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::game::{Game, Scope};
use crate::portfolio::{Portfolio, Solution, Table};
use crate::strategy::{Strategy, StrategyRequest};
use crate::{Error, Init, Options, Result};
use worker::Worker;

/// One game for each choice of values of the parameters, and the loops that solve them all.
#[derive(Debug)]
pub struct Family {
    table: Table,
    plan: fn(&Game) -> Result<Bdd>,
}

impl Family {
    /// `table` is the text that [`Table::decode`] reads.
    pub fn new(table: &str, plan: fn(&Game) -> Result<Bdd>) -> Family {
        Family { table: Table::decode(table), plan }
    }

    /// Every function here takes one value for each of these.
    pub fn parameters(&self) -> &[Parameter] {
        &self.table.arena.parameters
    }

    fn check_start(&self, options: &Options) -> Result<()> {
        let is_ruled_out = self.table.fixes_start && options.init == Init::Robotics;
        if is_ruled_out { Err(Error::FixedStart) } else { Ok(()) }
    }

    fn instance(&'static self, values: &[i64]) -> Result<Table> {
        assert_eq!(values.len(), self.parameters().len(), "each parameter has one value");
        for (parameter, &value) in self.parameters().iter().zip(values) {
            if !parameter.domain().contains(value) {
                return Err(Error::OutOfRange(&parameter.name));
            }
        }
        Ok(self.table.instance(values))
    }
}

/// Solves games of one family.
#[derive(Debug)]
pub struct Solver {
    family: &'static Family,
    /// Absent if each game starts from nothing.
    worker: Option<Worker>,
}

impl Solver {
    /// One that keeps nothing, and lets its contenders race.
    pub fn racing(family: &'static Family) -> Solver {
        Solver { family, worker: None }
    }

    /// One that computes on one thread, and keeps its manager from each game to the next.
    pub fn reusing(family: &'static Family) -> Solver {
        Solver { family, worker: Some(Worker::new(&family.table.arena)) }
    }

    /// Runs the plan, and judges the initial states.
    pub fn solve(&mut self, values: &[i64], scope: Scope, options: &Options) -> Result<Solution> {
        self.family.check_start(options)?;
        let table = self.family.instance(values)?;
        self.run(table, options, move |portfolio, options, budget| {
            portfolio.solve(scope, options, budget)
        })
    }

    /// The system's strategy, if it wins.
    pub fn synthesize(&mut self, values: &[i64], options: &Options) -> Result<Option<Strategy>> {
        self.family.check_start(options)?;
        self.strategy(self.family.instance(values)?, options)
    }

    /// The system's strategy in the game that starts with these values of all variables, whatever
    /// the initial conditions say, if they win. With it comes its first state.
    pub fn take_over(
        &mut self,
        values: &[i64],
        state: &[i64],
        options: &Options,
    ) -> Result<Option<(Strategy, Vec<bool>)>> {
        let mut table = self.family.instance(values)?;
        let bits = table.arena.layout.encode(state).ok_or(Error::OutOfRange("state"))?;
        table.arena.start_in(&bits);
        let strategy = self.strategy(table, &options.clone().init(Init::Robotics))?;
        Ok(strategy.map(|strategy| {
            let first = strategy.start_from(state).expect("it wins from its only initial state");
            (strategy, first)
        }))
    }

    fn strategy(&mut self, table: Table, options: &Options) -> Result<Option<Strategy>> {
        self.run(table, options, |portfolio, options, budget| {
            portfolio.strategy(StrategyRequest::of(Player::System), options, budget)
        })
    }

    fn run<T: Send + 'static>(
        &mut self,
        table: Table,
        options: &Options,
        job: impl FnOnce(&Portfolio, &Options, &Budget) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let plan = self.family.plan;
        let Some(worker) = &mut self.worker else {
            return job(&Portfolio::new(&table, &plan), options, &Budget::start(options));
        };
        let own_options = options.clone();
        worker.run(options, move |resident, budget| {
            job(&Portfolio::new(&table, &plan).in_residence(resident), &own_options, budget)
        })
    }
}
