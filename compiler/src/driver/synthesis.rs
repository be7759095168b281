//! From a specification to the controller that a user prefers, in the form that a format needs.

use super::engine::{Engine, Solved, Winner};
use super::settings::Preference;
use crate::analysis::checker::Property;
use crate::circuit::{Encoding, Meaning, Temporal};
use crate::controller::{CircuitPruner, Clocked, Controller, StrategySimplifier};
use crate::model::{Player, RequirementId, Role};
use crate::source::{Diagnostic, Failure, Result};
use specc_runtime::internal::{
    Bit, Budget, CareSet, Lit, Portfolio, Ranking, Scope, Strategy, StrategyRequest, TieBreak,
};
use specc_runtime::{Error, Init};

/// Few enough marks to fit on a screen.
const MARKED_LINES: usize = 6;
/// With fewer bits to set, the work that each takes no longer falls with their number.
const FEWEST_COUNTED_BITS: usize = 20;
/// Ranking the changes of a larger circuit would take all the effort of a search.
const MOST_SEARCHED_GATES: usize = 20_000;

/// Whether a controller may win by keeping the environment from meeting its assumptions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stance {
    #[default]
    Winning,
    Cooperative,
}

/// What a format is written from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The [`Strategy`] itself.
    Graph,
    /// A [`Controller`].
    Software,
    /// A [`Clocked`] circuit.
    Hardware,
}

impl Form {
    /// The states in which a controller of this form must be right.
    pub fn care_set(self, init: Init) -> CareSet {
        let takes_any_start =
            self == Form::Software || self == Form::Graph && init == Init::Robotics;
        if takes_any_start { CareSet::AllStarts } else { CareSet::OwnStarts }
    }
}

/// A specification that has been solved for a controller.
pub struct Synthesis {
    pub winner: Winner,
    /// What a cooperative controller must let the environment meet again and again.
    assumptions: Option<Vec<Lit>>,
}

/// The controller of one game.
#[derive(Clone)]
pub struct Found {
    pub strategy: Strategy,
    /// Its hardware, if that is known already.
    circuit: Option<Clocked>,
    /// See [`StrategySimplifier::shared`].
    shared: Vec<Bit>,
}

impl Synthesis {
    /// Solves `encoding`. If a cooperative controller is wanted, there is no result without one.
    pub fn new(
        engine: Engine,
        encoding: &Encoding,
        stance: Stance,
        budget: &Budget,
    ) -> Result<Option<Synthesis>> {
        let (model, mut requirements) = (&encoding.model, encoding.model.requirements());
        if stance == Stance::Winning {
            let winner = engine.winner(encoding, &requirements, Scope::Controller, budget)?;
            return Ok(Some(Synthesis { winner, assumptions: None }));
        }

        // The game of a cooperative controller has only the guarantees in its objective.
        let assumed = model.requirements_of(Player::Environment, &Role::OBJECTIVE);
        let recurring = |&requirement: &RequirementId| {
            let error = || beyond_cooperation(encoding, &[requirement], "assumptions `G F p`");
            goal(encoding, requirement).ok_or_else(error)
        };
        let assumptions: Vec<Lit> = assumed.iter().map(recurring).collect::<Result<_>>()?;
        requirements.retain(|requirement| !assumed.contains(requirement));
        let solver = engine.latched(encoding, &requirements, budget)?;
        if solver.table.arena.product.goals().is_none() {
            let mut formulas = model.requirements_of(Player::System, &Role::OBJECTIVE);
            formulas.retain(|&requirement| goal(encoding, requirement).is_none());
            let allowed = "guarantees that ask for safety or recurrence, and none such as `F G p`";
            return Err(beyond_cooperation(encoding, &formulas, allowed));
        }
        let solve =
            |games: &Portfolio| games.solve_cooperatively(&assumptions, engine.options, budget);
        let solution = solver.with_portfolio(solve)?;
        let (verdict, requirements) = (solution.verdict, model.requirements());
        let games = vec![Solved { solver: solver.into(), solution, requirements }];
        let (winner, assumptions) = (Winner { verdict, games }, Some(assumptions));
        Ok(verdict.is_realizable().then_some(Synthesis { winner, assumptions }))
    }

    /// What the controller promises.
    pub fn property(&self) -> Property<'_> {
        self.assumptions.as_deref().map_or(Property::Win, Property::Cooperate)
    }
}

/// Reads the controllers of a realizable [`Synthesis`], and brings them into each form.
#[derive(Clone, Copy)]
pub struct Synthesizer<'a> {
    pub synthesis: &'a Synthesis,
    pub engine: Engine<'a>,
    pub encoding: &'a Encoding,
    pub budget: &'a Budget,
}

impl Synthesizer<'_> {
    /// The controller of each game, right on `care_set`.
    pub fn controllers(&self, care_set: CareSet) -> Result<Vec<Found>> {
        let Synthesis { winner, assumptions } = self.synthesis;
        let mut controllers = Vec::new();
        for (index, game) in winner.games.iter().enumerate() {
            // Simplifying goes over all steps for each bit that it sets, and each that this may read.
            let arena = &game.solver.table.arena;
            let outputs = arena.layout.bits_of(Player::System).len();
            let bits =
                arena.latches.len() + game.solver.table.controls.as_ref().map_or(outputs, Vec::len);
            let most_nodes = self.engine.settings.thresholds.explored_nodes
                / bits.max(FEWEST_COUNTED_BITS).pow(2);
            let request = StrategyRequest {
                most_nodes: if care_set == CareSet::Region { 0 } else { most_nodes.max(1) },
                cooperates_with: assumptions.as_deref(),
                ..StrategyRequest::of(Player::System)
            };
            let read = |ranking: &Ranking| {
                let tie_break = match self.engine.settings.preference {
                    Preference::Progress => TieBreak::Prompt,
                    Preference::Steady => TieBreak::Steady,
                    Preference::Small => {
                        return self.smallest(game, ranking, care_set, winner.games.len() - index);
                    }
                };
                Ok(self.found(game, ranking.strategy(tie_break, care_set, self.budget)?))
            };
            let found = game.rank(request, self.engine.options, self.budget, read)?;
            controllers.push(found.expect("the system wins"));
        }
        Ok(controllers)
    }

    fn found(&self, game: &Solved, strategy: Strategy) -> Found {
        let inputs = self.encoding.layout.bits_of(Player::Environment).iter();
        let shared = match &game.solver.table.controls {
            Some(controls) => inputs.chain(controls.iter().copied()).collect(),
            None => self.encoding.bits().iter().collect(),
        };
        Found { strategy, circuit: None, shared }
    }

    fn with_games<'f>(&self, found: &'f [Found]) -> impl Iterator<Item = (&'f Found, &Solved)> {
        found.iter().zip(&self.synthesis.winner.games)
    }

    pub fn graph(&self, found: &[Found]) -> Strategy {
        let parts = self.with_games(found).map(|(found, game)| (&found.strategy, game.controls()));
        Strategy::side_by_side(&Vec::from_iter(parts))
    }

    pub fn hardware(&self, found: &[Found]) -> Result<Clocked> {
        let mut parts = Vec::new();
        for (found, game) in self.with_games(found) {
            let simplified =
                || Clocked::new(self.encoding, &self.simplifier(game, found, self.budget));
            parts.push((found.circuit.clone().map_or_else(simplified, Ok)?, game.controls()));
        }
        Ok(Clocked::side_by_side(&self.encoding.layout, parts))
    }

    pub fn software(&self, found: &[Found]) -> Result<Controller> {
        let mut parts = Vec::new();
        for (found, game) in self.with_games(found) {
            let simplifier = self.simplifier(game, found, self.budget);
            parts.push((Controller::new(self.encoding, &simplifier)?, game.controls()));
        }
        Ok(Controller::side_by_side(&self.encoding.layout, parts).trimmed(self.encoding))
    }

    /// A warning if the controller never meets some goal, on any play.
    pub fn starvation(&self, found: &[Found]) -> Result<Option<Diagnostic>> {
        let (model, mut starved) = (&self.encoding.model, Vec::new());
        for (found, game) in self.with_games(found).filter(|_| self.synthesis.assumptions.is_none())
        {
            let mut goals = Vec::new();
            for requirement in model.requirements_of(Player::System, &Role::OBJECTIVE) {
                if game.requirements.binary_search(&requirement).is_ok() {
                    goals.extend(goal(self.encoding, requirement).map(|goal| (requirement, goal)));
                }
            }
            starved
                .extend(self.simplifier(game, found, self.budget).starved(self.encoding, &goals)?);
        }
        starved.sort_unstable();
        let which = match starved.len() {
            0 => return Ok(None),
            1 => "this goal",
            _ => "these goals",
        };
        let warning =
            Diagnostic::warning(format!("the controller never meets {which}, on any play"));
        let help = "it wins because the environment cannot keep its assumptions; \
                    `--cooperative` asks for one that lets it";
        Ok(Some(warning.at_each(&model.spans(&starved), MARKED_LINES).help(help)))
    }

    fn simplifier<'b>(
        &self,
        game: &'b Solved,
        found: &'b Found,
        budget: &'b Budget,
    ) -> StrategySimplifier<'b> {
        budget.enter("simplifying");
        StrategySimplifier {
            arena: &game.solver.table.arena,
            strategy: &found.strategy,
            shared: &found.shared,
            most_nodes: self.engine.settings.thresholds.simplified_nodes,
            budget,
        }
    }

    /// The controller whose hardware is the smallest found, whatever the form that is asked for.
    /// So many games are `left`, with this one, and share the time.
    fn smallest(
        &self,
        game: &Solved,
        ranking: &Ranking,
        care_set: CareSet,
        left: usize,
    ) -> Result<Found> {
        let first =
            self.found(game, ranking.strategy(TieBreak::Prompt, CareSet::OwnStarts, self.budget)?);

        // Leave a third of the time for checking and writing.
        let mut budget = self.budget.with_nodes(self.engine.settings.thresholds.simplified_nodes);
        if let Some(time) = self.budget.time_left() {
            budget = budget.with_time(time / 3 * 2 / left as u32);
        }
        let arena = &game.solver.table.arena;
        // The search knows one start for each input, and no promise but to win.
        let may_search = self.engine.init == Init::Standard
            && self.synthesis.assumptions.is_none()
            && first.strategy.taken.is_some()
            && arena.product.width() == 1;
        let search = |budget| {
            let effort_left = self.engine.settings.thresholds.search_effort;
            CircuitPruner { arena, strategy: &first.strategy, budget, effort_left }
        };

        // Each tie-break gives a circuit to start from.
        let circuit = match Clocked::new(self.encoding, &self.simplifier(game, &first, &budget)) {
            Err(Failure::Stopped(Error::Timeout)) => Clocked::around(
                self.encoding,
                &Controller::direct(arena, &first.strategy, None)?,
                &first.shared,
            ),
            outcome => outcome?,
        };
        let mut candidates = vec![Candidate::new(TieBreak::Prompt, first.clone(), circuit)];
        let mut improve = || -> Result<()> {
            for tie_break in [TieBreak::Idle, TieBreak::Steady] {
                let found =
                    self.found(game, ranking.strategy(tie_break, CareSet::OwnStarts, &budget)?);
                let circuit = Clocked::new(self.encoding, &self.simplifier(game, &found, &budget))?;
                if candidates.iter().all(|known| !known.circuit.equals(&circuit)) {
                    candidates.push(Candidate::new(tie_break, found, circuit));
                }
            }
            candidates.sort_by_key(|candidate| candidate.first.size());
            for Candidate { circuit, .. } in candidates.iter_mut().filter(|_| may_search) {
                if circuit.size() <= MOST_SEARCHED_GATES {
                    search(&budget).improve(circuit)?;
                }
                if circuit.size() == 0 {
                    break;
                }
            }
            Ok(())
        };
        match improve() {
            Ok(()) | Err(Failure::Stopped(Error::Timeout | Error::OutOfMemory)) => {}
            Err(failure) => return Err(failure),
        }

        let best = candidates.into_iter().min_by_key(|candidate| candidate.circuit.size());
        let best = best.expect("there is a candidate");
        Ok(if best.circuit.size() < best.first.size() {
            let strategy = search(self.budget).strategy_of(&best.circuit)?;
            Found { circuit: Some(best.circuit), ..self.found(game, strategy) }
        } else if care_set == CareSet::OwnStarts {
            let strategy = best.found.strategy;
            Found { circuit: Some(best.first), ..self.found(game, strategy) }
        } else {
            self.found(game, ranking.strategy(best.tie_break, care_set, self.budget)?)
        })
    }
}

/// A controller, its circuit, and the best that the search has made of that.
struct Candidate {
    tie_break: TieBreak,
    found: Found,
    first: Clocked,
    circuit: Clocked,
}

impl Candidate {
    fn new(tie_break: TieBreak, found: Found, circuit: Clocked) -> Candidate {
        Candidate { tie_break, found, first: circuit.clone(), circuit }
    }
}

/// The predicate that `requirement` asks for again and again, if it asks for no more than that.
fn goal(encoding: &Encoding, requirement: RequirementId) -> Option<Lit> {
    let formula = match encoding.meaning(requirement) {
        Meaning::Predicate(lit) => return Some(lit),
        Meaning::Formula(formula) => formula,
    };
    let &Temporal::Globally(always) = encoding.formula(formula) else { return None };
    let &Temporal::Finally(eventually) = encoding.formula(always) else { return None };
    let &Temporal::Step(lit, _) = encoding.formula(eventually) else { return None };
    Some(lit)
}

fn beyond_cooperation(encoding: &Encoding, lines: &[RequirementId], allowed: &str) -> Failure {
    Diagnostic::error(format!("`--cooperative` takes only {allowed}"))
        .at_each(&encoding.model.spans(lines), MARKED_LINES)
        .help("write safety in the TRANS sections, and recurrence in the LIVENESS sections")
        .into()
}
