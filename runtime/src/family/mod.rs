//! What generated solvers call: the games of one specification, and a solver for them.

mod blame;
mod request;
mod thread;

pub use blame::Refused;

use crate::arena::Parameter;
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::game::Game;
use crate::portfolio::{Region, Table};
use crate::reduction::Reduction;
use crate::strategy::Strategy;
use crate::supervisor::supervise;
use crate::{Error, Init, Options, Result, Verdict};
use request::Request;
use std::sync::OnceLock;
use thread::SolverThread;

/// One game of a generated solver.
#[derive(Debug)]
pub struct Member {
    name: &'static str,
    text: &'static str,
    /// Decoded from `text` when it is first needed.
    table: OnceLock<Table>,
    /// Absent if the objective was too large to generate, so that the table has only the rules.
    plan: Option<fn(&Game) -> Result<Bdd>>,
}

impl Member {
    /// `text` is what [`Table::decode`] reads, and `plan` solves that game.
    pub fn new(name: &'static str, text: &'static str, plan: fn(&Game) -> Result<Bdd>) -> Member {
        Member { plan: Some(plan), ..Member::too_large(name, text) }
    }

    /// A game of which `text` has only the rules.
    pub fn too_large(name: &'static str, text: &'static str) -> Member {
        Member { name, text, table: OnceLock::new(), plan: None }
    }

    fn table(&self) -> &Table {
        self.table.get_or_init(|| Table::decode(self.text))
    }
}

/// The games of one specification, for all values of its parameters.
#[derive(Debug)]
pub struct Family {
    /// The whole game comes first.
    members: Vec<Member>,
    reduction: Reduction,
    /// Every function here takes one value for each of these.
    parameters: Vec<Parameter>,
    fixes_start: bool,
}

impl Family {
    /// `reduction` numbers the `members`, of which the first is the whole game.
    pub fn new(members: Vec<Member>, reduction: Reduction) -> Family {
        let Table { arena, fixes_start, .. } = Table::decode_declarations(members[0].text);
        Family { members, reduction, parameters: arena.parameters, fixes_start }
    }

    /// The parameters, for each of which every function here takes one value.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn request(&'static self, values: &[i64], options: &Options) -> Result<Request> {
        assert_eq!(values.len(), self.parameters.len(), "each parameter has one value");
        for (parameter, &value) in self.parameters.iter().zip(values) {
            if !parameter.domain().contains(value) {
                return Err(Error::OutOfRange(&parameter.name));
            }
        }
        Ok(Request { family: self, values: values.to_vec(), start: None, options: options.clone() })
    }
}

/// Solves games of one family.
#[derive(Debug)]
pub struct Solver {
    family: &'static Family,
    /// Absent if each game starts from nothing.
    thread: Option<SolverThread>,
    /// That of the latest request.
    budget: Budget,
}

impl Solver {
    /// One that keeps nothing, and lets its configurations race.
    pub fn racing(family: &'static Family) -> Solver {
        Solver { family, thread: None, budget: Budget::default() }
    }

    /// One that computes on one thread, and keeps its managers from each request to the next.
    pub fn reusing(family: &'static Family) -> Solver {
        Solver { thread: Some(SolverThread::default()), ..Solver::racing(family) }
    }

    /// Where the time of the latest request went.
    pub fn stats(&self) -> crate::Stats {
        self.budget.stats()
    }

    /// Whether a controller exists.
    pub fn solve(&mut self, values: &[i64], options: &Options) -> Result<Verdict> {
        self.run(self.request(values, options)?, Request::verdict)
    }

    /// The states that win, reachable or not.
    pub fn solve_all(&mut self, values: &[i64], options: &Options) -> Result<Region> {
        self.run(self.request(values, options)?, Request::region)
    }

    /// The system's strategy, if it wins.
    pub fn synthesize(&mut self, values: &[i64], options: &Options) -> Result<Option<Strategy>> {
        self.run(self.request(values, options)?, Request::controller)
    }

    /// The system's strategy in the game that starts with these values of all variables, whatever
    /// the initial conditions say, if they win. With it comes its first state.
    pub fn take_over(
        &mut self,
        values: &[i64],
        state: &[i64],
        options: &Options,
    ) -> Result<Option<(Strategy, Vec<bool>)>> {
        let mut request = self.family.request(values, &options.clone().init(Init::Robotics))?;
        let layout = &self.family.members[0].table().arena.layout;
        request.start = Some(layout.encode(state).ok_or(Error::OutOfRange("state"))?);
        Ok(self.run(request, Request::controller)?.map(|strategy| {
            let first = strategy.start_from(state).expect("it wins from its only initial state");
            (strategy, first)
        }))
    }

    fn request(&self, values: &[i64], options: &Options) -> Result<Request> {
        if self.family.fixes_start && options.init == Init::Robotics {
            return Err(Error::FixedStart);
        }
        self.family.request(values, options)
    }

    fn run<T: Send + 'static>(
        &mut self,
        request: Request,
        answer: request::Answer<T>,
    ) -> Result<T> {
        let options = &request.options.clone();
        self.budget = Budget::start(options);
        let budget = self.budget.clone();
        match &mut self.thread {
            None => supervise(options, &self.budget, || answer(&request, None, &budget))?,
            Some(thread) => thread.run(options, &self.budget, move |managers| {
                answer(&request, Some(managers), &budget)
            })?,
        }
    }
}
