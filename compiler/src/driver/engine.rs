//! The one way to an answer: reduce, solve and, for a strategy, rank.

use super::reduce::{Reducer, WHOLE};
use super::route::Translation;
use super::settings::{Preference, Settings};
use crate::analysis::explain::{Decision, Solves};
use crate::circuit::Encoding;
use crate::model::{Player, RequirementId};
use crate::plan::Solver;
use crate::source::{Failure, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::{
    Bit, Budget, CareSet, Decided, Decider, Games, Portfolio, Ranking, Reduction, Scope, Solution,
    Strategy, StrategyRequest, TieBreak,
};
use specc_runtime::{Error, Init, Options, Verdict};
use std::cell::RefCell;
use std::sync::Arc;

/// Solves the games of one specification.
#[derive(Clone, Copy)]
pub struct Engine<'a> {
    pub settings: &'a Settings,
    pub init: Init,
    pub options: &'a Options,
}

/// A game that has been solved.
#[derive(Clone)]
pub struct Solved {
    pub solver: Arc<Solver>,
    pub solution: Solution,
    /// Those that the game has.
    pub requirements: Vec<RequirementId>,
}

/// Who wins, and the games that have the winner's strategy: one, or one for each part.
#[derive(Clone)]
pub struct Winner {
    pub verdict: Verdict,
    pub games: Vec<Solved>,
}

/// The games of a reducer, for the runtime's decider.
pub struct Interpreted<'a> {
    pub reducer: Reducer<'a>,
    /// Whether the whole game counts as too large, so that only easier ones can decide.
    pub skips_whole: bool,
    options: &'a Options,
    /// The values of the parameters that are no constants.
    values: &'a [i64],
    solvers: RefCell<FxHashMap<usize, std::result::Result<Arc<Solver>, Failure>>>,
    /// Why the latest game that could not be built was refused.
    refusal: RefCell<Option<Failure>>,
}

impl<'a> Engine<'a> {
    /// The games of `requirements`. The plays of a counter-strategy are judged by those `played`.
    pub fn games(
        self,
        encoding: &'a Encoding,
        requirements_and_played: [&[RequirementId]; 2],
        values: &'a [i64],
    ) -> Interpreted<'a> {
        let is_robotics = self.init == Init::Robotics;
        let reducer = Reducer::new(encoding, requirements_and_played, self.settings, is_robotics);
        let (solvers, refusal) = Default::default();
        Interpreted { reducer, skips_whole: false, options: self.options, values, solvers, refusal }
    }

    pub fn verdict_of_all(self, encoding: &Encoding, budget: &Budget) -> Result<Verdict> {
        self.verdict(encoding, &encoding.model.requirements(), budget)
    }

    /// The winner of the game of these `requirements`. The `scope` says whether a controller is
    /// wanted, or at most a counter-strategy.
    pub fn winner(
        self,
        encoding: &Encoding,
        requirements: &[RequirementId],
        scope: Scope,
        budget: &Budget,
    ) -> Result<Winner> {
        // The search for a smaller circuit needs an objective without states of its own.
        let is_searched =
            scope == Scope::Controller && self.settings.preference == Preference::Small;
        let settings = if is_searched { &self.settings.with_latches() } else { self.settings };
        let (engine, all) = (Engine { settings, ..self }, encoding.model.requirements());
        let games = engine.games(encoding, [requirements, &all], &[]);
        let (mut decider, reduction) = (Decider::new(&games, scope), &games.reducer.reduction);
        let decided = decider
            .verdict(reduction, budget)
            .and_then(|Decided { verdict, .. }| decider.strategy_games(reduction, verdict, budget));
        let Decided { verdict, games: solutions } = games.explained(decided)?;
        let solved = |(game, solution)| {
            let requirements = games.reducer.subset(game).requirements.clone();
            Ok(Solved { solver: games.solver(game, budget)?, solution, requirements })
        };
        Ok(Winner { verdict, games: solutions.into_iter().map(solved).collect::<Result<_>>()? })
    }

    /// The game of these `requirements` as it is, with all states of its objective in latches.
    pub fn latched(
        self,
        encoding: &Encoding,
        requirements: &[RequirementId],
        budget: &Budget,
    ) -> Result<Solver> {
        let settings = &self.settings.with_latches();
        let mut translation = Translation::new(encoding, requirements, settings, budget)?;
        translation.ordered_for = encoding.model.requirements();
        translation.solver(settings)
    }
}

impl Solved {
    /// What `read` makes of the ranks of `request`.
    pub fn rank<T>(
        &self,
        request: StrategyRequest,
        options: &Options,
        budget: &Budget,
        read: impl FnOnce(&Ranking) -> Result<T>,
    ) -> Result<Option<T>> {
        let rank = |games: &Portfolio| games.rank(&self.solution, request, options, budget, read);
        self.solver.with_portfolio(rank)?.transpose()
    }

    /// The strategy of `request` in all states that its player wins.
    pub fn strategy(
        &self,
        request: StrategyRequest,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Strategy>> {
        let read =
            |ranks: &Ranking| Ok(ranks.strategy(TieBreak::Prompt, CareSet::Region, budget)?);
        self.rank(request, options, budget, read)
    }

    /// The bits that it sets, if it is one of several parts.
    pub fn controls(&self) -> &[Bit] {
        self.solver.table.controls.as_deref().unwrap_or_default()
    }
}

impl Winner {
    pub fn player(&self) -> Player {
        if self.verdict.is_realizable() { Player::System } else { Player::Environment }
    }

    /// The winner's strategy in all states that it wins. It tells its `aims` if that is wanted.
    pub fn strategy(&self, aims: bool, options: &Options, budget: &Budget) -> Result<Strategy> {
        let request = StrategyRequest { aims, ..StrategyRequest::of(self.player()) };
        let mut strategies = Vec::new();
        for game in &self.games {
            strategies.push(game.strategy(request, options, budget)?.expect("that player wins"));
        }
        let controls = self.games.iter().map(Solved::controls);
        Ok(Strategy::side_by_side(&Vec::from_iter(strategies.iter().zip(controls))))
    }

    /// The bits of `encoding`, each where the first game that reads it has it.
    fn order(&self, encoding: &Encoding) -> Vec<Bit> {
        let (mut order, last) = (Vec::new(), self.games.len() - 1);
        for (index, Solved { solver, requirements, .. }) in self.games.iter().enumerate() {
            let is_read = encoding.model.reads(requirements);
            let is_due = |&bit: &Bit| match encoding.variable_with(bit) {
                _ if index == last => true,
                Some(variable) => is_read[variable.index()],
                None => self.games[index].controls().contains(&bit),
            };
            order.extend(encoding.visible(&solver.table.orders[0]).into_iter().filter(is_due));
        }
        let mut placed = FxHashSet::default();
        order.retain(|&bit| placed.insert(bit));
        order
    }
}

impl Interpreted<'_> {
    /// The verdict, by whichever games give it soonest.
    pub fn verdict(&self, budget: &Budget) -> Result<Decided> {
        self.explained(Decider::new(self, Scope::Verdict).verdict(&self.reducer.reduction, budget))
    }

    fn solver(&self, game: usize, budget: &Budget) -> Result<Arc<Solver>> {
        if let Some(known) = self.solvers.borrow().get(&game) {
            return known.clone();
        }
        let translation = self.reducer.translation(game, budget);
        let solver = translation.and_then(|translation| translation.solver(self.reducer.settings));
        let solver = solver.map(|mut solver| {
            if !self.values.is_empty() {
                solver.table = solver.table.instance(self.values);
            }
            Arc::new(solver)
        });
        if !matches!(solver, Err(Failure::Stopped(_))) {
            self.solvers.borrow_mut().insert(game, solver.clone());
        }
        solver
    }

    /// `outcome` in the runtime's terms, which have no place for a diagnostic.
    fn reported<T>(&self, outcome: Result<T>) -> specc_runtime::Result<T> {
        outcome.map_err(|failure| match failure {
            Failure::Stopped(error) => error,
            refusal => {
                self.refusal.replace(Some(refusal));
                Error::TooLarge
            }
        })
    }

    /// The reverse of [`Interpreted::reported`].
    fn explained<T>(&self, outcome: specc_runtime::Result<T>) -> Result<T> {
        let refusal = |error| self.refusal.take().filter(|_| error == Error::TooLarge);
        outcome.map_err(|error| refusal(error).unwrap_or(error.into()))
    }
}

impl Games for Interpreted<'_> {
    fn expand(&self, later: usize, budget: &Budget) -> specc_runtime::Result<Reduction> {
        self.reported(self.reducer.expand(later, budget))
    }

    fn solve(&self, game: usize, scope: Scope, budget: &Budget) -> specc_runtime::Result<Solution> {
        if self.skips_whole && game == WHOLE {
            return Err(Error::TooLarge);
        }
        let solver = self.reported(self.solver(game, budget))?;
        solver.with_portfolio(|portfolio| portfolio.solve(scope, self.options, budget))
    }

    fn name(&self, game: usize) -> String {
        self.reducer.name(game)
    }
}

impl Solves for Engine<'_> {
    fn verdict(&self, of: &Encoding, lines: &[RequirementId], budget: &Budget) -> Result<Verdict> {
        Ok(self.games(of, [lines, lines], &[]).verdict(budget)?.verdict)
    }

    fn decision(
        &self,
        of: &Encoding,
        lines: &[RequirementId],
        budget: &Budget,
    ) -> Result<Decision> {
        let winner = self.winner(of, lines, Scope::Verdict, budget)?;
        let requirements =
            winner.games.iter().flat_map(|game| &game.requirements).copied().collect();
        Ok(Decision { verdict: winner.verdict, requirements, order: winner.order(of) })
    }

    fn strategy(
        &self,
        encoding: &Encoding,
        requirements: &[RequirementId],
        request: StrategyRequest,
        budget: &Budget,
    ) -> Result<Option<Strategy>> {
        if request.player == Player::Environment {
            let winner = self.winner(encoding, requirements, Scope::Verdict, budget)?;
            let is_lost = !winner.verdict.is_realizable();
            return is_lost.then(|| winner.strategy(false, self.options, budget)).transpose();
        }
        // A partial controller starts in the middle of a play, which only latches allow.
        let solver = Arc::new(self.latched(encoding, requirements, budget)?);
        let scope = if request.partial { Scope::Verdict } else { Scope::Controller };
        let solution = solver.with_portfolio(|games| games.solve(scope, self.options, budget))?;
        let solved = Solved { solver, solution, requirements: requirements.to_vec() };
        solved.strategy(request, self.options, budget)
    }
}
