//! One question to a generated solver: reduce, solve and, for a controller, rank.

use super::Family;
use super::thread::ReusedManagers;
use crate::arena::{Bit, Player, Timing};
use crate::budget::Budget;
use crate::game::Scope;
use crate::portfolio::{Portfolio, Region, Solution, Table};
use crate::reduction::{Decider, Games, Reduction};
use crate::strategy::{CareSet, Strategy, StrategyRequest, TieBreak};
use crate::{Error, Options, Result, Verdict};
use std::cell::RefCell;
use std::collections::HashMap;

pub struct Request {
    pub family: &'static Family,
    /// One for each parameter.
    pub values: Vec<i64>,
    /// The only state that play starts in, if not those of the initial conditions.
    pub start: Option<Vec<bool>>,
    pub options: Options,
}

/// One of the methods of [`Request`].
pub type Answer<T> = fn(&Request, Option<&ReusedManagers>, &Budget) -> Result<T>;

/// The games of a request.
struct Instances<'a> {
    request: &'a Request,
    managers: Option<&'a ReusedManagers>,
    /// The controllers that have been recorded while their games were solved.
    controllers: RefCell<HashMap<usize, Strategy>>,
}

impl Request {
    pub fn verdict(&self, managers: Option<&ReusedManagers>, budget: &Budget) -> Result<Verdict> {
        let games = self.instances(managers);
        Ok(Decider::new(&games, Scope::Verdict).verdict(&self.family.reduction, budget)?.verdict)
    }

    pub fn region(&self, managers: Option<&ReusedManagers>, budget: &Budget) -> Result<Region> {
        budget.counters.set_deciding_games(vec![self.family.members[0].name.to_owned()]);
        let games = self.instances(managers);
        games.with_portfolio(0, |portfolio| portfolio.region(&self.options, budget))
    }

    pub fn controller(
        &self,
        managers: Option<&ReusedManagers>,
        budget: &Budget,
    ) -> Result<Option<Strategy>> {
        let games = self.instances(managers);
        let (mut decider, reduction) =
            (Decider::new(&games, Scope::Controller), &self.family.reduction);
        if !decider.verdict(reduction, budget)?.verdict.is_realizable() {
            return Ok(None);
        }
        let mut parts = Vec::new();
        for (game, solution) in
            decider.strategy_games(reduction, Verdict::Realizable, budget)?.games
        {
            let Table { arena, controls, .. } = self.family.members[game].table();
            let controls = arena.in_instance(controls.as_deref().unwrap_or_default());
            parts.push((games.controller(game, &solution, budget)?, controls));
        }
        if parts.len() == 1 {
            return Ok(parts.pop().map(|(controller, _)| controller));
        }
        let parts: Vec<(&Strategy, &[Bit])> =
            parts.iter().map(|(controller, controls)| (controller, &controls[..])).collect();
        Ok(Some(Strategy::side_by_side(&parts)))
    }

    fn instances<'a>(&'a self, managers: Option<&'a ReusedManagers>) -> Instances<'a> {
        Instances { request: self, managers, controllers: RefCell::default() }
    }
}

impl Instances<'_> {
    fn with_portfolio<T>(
        &self,
        game: usize,
        job: impl FnOnce(&Portfolio) -> Result<T>,
    ) -> Result<T> {
        let Request { family, values, start, .. } = self.request;
        let member = &family.members[game];
        let plan = &member.plan.ok_or(Error::TooLarge)?;
        let mut table = member.table().instance(values);
        if let Some(start) = start {
            // A part keeps copies of the outputs that it does not control, which start as false.
            let inputs = table.arena.layout.bits_of(Player::Environment);
            let is_shared = |bit: Bit| {
                inputs.contains(bit)
                    || table.controls.as_ref().is_none_or(|bits| bits.contains(&bit))
            };
            let bits = table.arena.layout.bits().iter();
            let start: Vec<bool> = bits.map(|bit| start[bit.index()] && is_shared(bit)).collect();
            table.arena.start_in(&start);
        }
        match self.managers {
            None => job(&Portfolio::new(&table, plan)),
            Some(managers) => {
                let reused = managers.of(game, &member.table().arena);
                job(&Portfolio::reused(&table, plan, &reused))
            }
        }
    }

    fn controller(&self, game: usize, solution: &Solution, budget: &Budget) -> Result<Strategy> {
        if let Some(controller) = self.controllers.borrow_mut().remove(&game) {
            return Ok(controller);
        }
        let (request, options) = (StrategyRequest::of(Player::System), &self.request.options);
        self.with_portfolio(game, |portfolio| {
            let controller = portfolio.rank(solution, request, options, budget, |ranking| {
                ranking.strategy(TieBreak::Prompt, CareSet::Region, budget)
            });
            controller?.expect("the system wins")
        })
    }
}

impl Games for Instances<'_> {
    fn expand(&self, _: usize, _: &Budget) -> Result<Reduction> {
        unreachable!("a generated reduction is complete")
    }

    fn solve(&self, game: usize, scope: Scope, budget: &Budget) -> Result<Solution> {
        let options = &self.request.options;
        self.with_portfolio(game, |portfolio| {
            if scope != Scope::Controller || self.managers.is_none() {
                return portfolio.solve(scope, options, budget);
            }
            // A controller that takes over is soon replaced, so most of its moves are never needed.
            let Table { arena, controls, .. } = portfolio.table;
            let is_on_demand =
                self.request.start.is_some() && arena.timing == Timing::Mealy && controls.is_none();
            let care_set = if is_on_demand { CareSet::OnDemand } else { CareSet::Region };
            let controller = portfolio.solve_with_ranks(care_set, options, budget)?;
            let verdict =
                if controller.is_some() { Verdict::Realizable } else { Verdict::Unrealizable };
            self.controllers.borrow_mut().extend(controller.map(|controller| (game, controller)));
            Ok(Solution { verdict, order: Vec::new(), winning: None })
        })
    }

    fn name(&self, game: usize) -> String {
        self.request.family.members[game].name.to_owned()
    }
}
