//! From a specification to the controller that a user prefers, in the form that a format needs.

use super::probe::Probe;
use super::route;
use super::settings::{Method, Monitors, Settings};
use crate::analysis::checker::Property;
use crate::circuit::{Encoding, Meaning, Temporal};
use crate::controller::{CircuitPruner, Clocked, Controller, StrategySimplifier};
use crate::model::{Player, RequirementId, Role};
use crate::plan::{Purpose, Solver};
use crate::source::{Diagnostic, Failure, Result};
use specc_runtime::internal::{Budget, CareSet, Lit, Stats, Strategy, StrategyRequest, TieBreak};
use specc_runtime::{Error, Init, Options};

/// Few enough marks to fit on a screen.
const MARKED_LINES: usize = 6;
/// Ranking the changes of a larger circuit would take all the credit of a search.
const MOST_SEARCHED_GATES: usize = 20_000;

/// Which of the winning moves a controller takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Preference {
    /// Get closer to the goal, and set the earliest declared bits to 0
    #[default]
    Progress,
    /// Get closer to the goal, and leave the outputs as they are
    Steady,
    /// Whatever gives the smallest circuit; takes longer, and gives its best so far at a timeout
    Small,
}

/// Whether a controller may win by keeping the environment from meeting its assumptions.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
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

#[derive(Clone)]
pub struct Found {
    pub strategy: Strategy,
    /// Its hardware, if that is known already.
    circuit: Option<Clocked>,
    /// Whether it was read from that circuit, so that its order owes nothing to the race.
    has_own_order: bool,
}

impl Found {
    fn new(strategy: Strategy) -> Found {
        Found { strategy, circuit: None, has_own_order: false }
    }
}

pub struct Synthesis<'a> {
    encoding: &'a Encoding,
    settings: &'a Settings,
    init: Init,
    options: &'a Options,
    budget: &'a Budget,
    /// That of a cooperative controller knows only the guarantees.
    pub solver: Solver,
    /// What a cooperative controller must let the environment meet again and again.
    assumptions: Option<Vec<Lit>>,
}

impl<'a> Synthesis<'a> {
    pub fn new(
        encoding: &'a Encoding,
        stance: Stance,
        settings: &'a Settings,
        init: Init,
        options: &'a Options,
        budget: &'a Budget,
    ) -> Result<Self> {
        let (model, mut assumptions) = (&encoding.model, None);
        let mut requirements = model.requirements();
        let is_any_route = settings.thresholds.synth_on_any_route && stance == Stance::Winning;
        let purpose = if is_any_route { Purpose::Verdict } else { Purpose::Strategy };
        if stance == Stance::Cooperative {
            let assumed = model.requirements_of(Player::Environment, &Role::OBJECTIVE);
            let recurring = |&requirement: &RequirementId| {
                let error = || beyond_cooperation(encoding, &[requirement], "assumptions `G F p`");
                goal(encoding, requirement).ok_or_else(error)
            };
            assumptions = Some(assumed.iter().map(recurring).collect::<Result<_>>()?);
            requirements.retain(|requirement| !assumed.contains(requirement));
        }
        let solver = route::solver(encoding, &requirements, purpose, settings, budget)?;
        if stance == Stance::Cooperative && solver.table.arena.product.goals().is_none() {
            let mut formulas = model.requirements_of(Player::System, &Role::OBJECTIVE);
            formulas.retain(|&requirement| goal(encoding, requirement).is_none());
            let allowed = "guarantees that ask for safety or recurrence, and none such as `F G p`";
            return Err(beyond_cooperation(encoding, &formulas, allowed));
        }
        Ok(Synthesis { encoding, settings, init, options, budget, solver, assumptions })
    }

    /// A controller that can be brought into `form`, if there is one.
    pub fn controller(&self, preference: Preference, form: Form) -> Result<(Option<Found>, Stats)> {
        let takes_any_start =
            form == Form::Software || form == Form::Graph && self.init == Init::Robotics;
        let care_set = if takes_any_start { CareSet::AllStarts } else { CareSet::OwnStarts };
        let (strategy, stats) = match preference {
            Preference::Progress => self.extract(TieBreak::Prompt, care_set, self.budget)?,
            Preference::Steady => self.extract(TieBreak::Steady, care_set, self.budget)?,
            Preference::Small => return self.smallest(care_set),
        };
        Ok((strategy.map(Found::new), stats))
    }

    /// The strategy of an environment that wins.
    pub fn counter_strategy(&self) -> Result<(Found, Stats)> {
        let wanted = StrategyRequest::of(Player::Environment);
        let (strategy, stats) =
            self.solver.strategy_with_stats(wanted, self.options, self.budget)?;
        Ok((Found::new(strategy.expect("one of the players wins")), stats))
    }

    /// Whether any controller wins, cooperative or not, by the quickest way.
    pub fn is_realizable(&self) -> Result<bool> {
        let Synthesis { encoding, settings, init, options, budget, .. } = *self;
        // A route that the user has picked may refuse a game that has a strategy.
        let (monitors, method) = (Monitors::Auto, Method::Cocoa);
        let settings = &Settings { monitors, method, ..settings.clone() };
        let outcome = Probe { encoding, settings, init, options, budget }.outcome()?;
        Ok(outcome.solution(options, budget)?.verdict.is_realizable())
    }

    pub fn property(&self) -> Property<'_> {
        self.assumptions.as_deref().map_or(Property::Win, Property::Cooperate)
    }

    pub fn hardware(&self, found: &Found) -> Result<Clocked> {
        match &found.circuit {
            Some(circuit) => Ok(circuit.clone()),
            None => Clocked::new(self.encoding, &self.simplifier(found, self.budget)),
        }
    }

    pub fn software(&self, found: &Found) -> Result<Controller> {
        Controller::new(self.encoding, &self.simplifier(found, self.budget))
    }

    /// A warning if the controller never meets some goal, on any play.
    pub fn starvation(&self, found: &Found) -> Result<Vec<Diagnostic>> {
        let model = &self.encoding.model;
        let mut goals = Vec::new();
        for requirement in model.requirements_of(Player::System, &Role::OBJECTIVE) {
            goals.extend(goal(self.encoding, requirement).map(|goal| (requirement, goal)));
        }
        let starved = self.simplifier(found, self.budget).starved(self.encoding, &goals)?;
        let which = match starved.len() {
            0 => return Ok(Vec::new()),
            1 => "this goal",
            _ => "these goals",
        };
        let message = format!("the controller never meets {which}, on any play");
        let help = "it wins because the environment cannot keep its assumptions; \
                    `--cooperative` asks for one that lets it";
        Ok(vec![
            Diagnostic::warning(message).at_each(&model.spans(&starved), MARKED_LINES).help(help),
        ])
    }

    fn extract(
        &self,
        tie_break: TieBreak,
        care_set: CareSet,
        budget: &Budget,
    ) -> Result<(Option<Strategy>, Stats)> {
        let wanted = StrategyRequest {
            tie_break,
            care_set,
            most_nodes: self.settings.thresholds.explored_nodes,
            cooperates_with: self.assumptions.as_deref(),
            ..StrategyRequest::of(Player::System)
        };
        self.solver.strategy_with_stats(wanted, self.options, budget)
    }

    fn simplifier<'b>(&'b self, found: &'b Found, budget: &'b Budget) -> StrategySimplifier<'b> {
        StrategySimplifier {
            strategy: &found.strategy,
            orders: if found.has_own_order { &[] } else { &self.solver.table.orders },
            most_nodes: self.settings.thresholds.simplified_nodes,
            budget,
        }
    }

    /// The controller whose hardware is the smallest found, whatever the form that is asked for.
    fn smallest(&self, care_set: CareSet) -> Result<(Option<Found>, Stats)> {
        let (first, stats) = self.extract(TieBreak::Idle, CareSet::OwnStarts, self.budget)?;
        let Some(strategy) = first else { return Ok((None, stats)) };
        let first = Found::new(strategy);

        // Leave a third of the time for checking and writing.
        let mut budget = self.budget.with_nodes(self.settings.thresholds.simplified_nodes);
        if let Some(left) = self.budget.time_left() {
            budget = budget.with_time(left / 3 * 2);
        }
        let arena = &self.solver.table.arena;
        // The search knows one start for each input, and no duty but to win.
        let may_search = self.init == Init::Standard
            && self.assumptions.is_none()
            && first.strategy.taken.is_some()
            && arena.product.width() == 1;
        let search = |budget| {
            let credit = self.settings.thresholds.search_credit;
            CircuitPruner { arena, strategy: &first.strategy, budget, credit }
        };

        // Each manner gives a circuit to start from.
        let circuit = match Clocked::new(self.encoding, &self.simplifier(&first, &budget)) {
            Err(Failure::Stopped(Error::Timeout)) => Clocked::plain(self.encoding, &first.strategy),
            outcome => outcome?,
        };
        let mut candidates = vec![Candidate::new(TieBreak::Idle, first.clone(), circuit)];
        let mut improve = || -> Result<()> {
            for tie_break in [TieBreak::Prompt, TieBreak::Steady] {
                let strategy = self.extract(tie_break, CareSet::OwnStarts, &budget)?.0;
                let found = Found::new(strategy.expect("the system wins"));
                let circuit = Clocked::new(self.encoding, &self.simplifier(&found, &budget))?;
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
        let found = if best.circuit.size() < best.first.size() {
            let strategy = search(self.budget).strategy_of(&best.circuit)?;
            Found { strategy, circuit: Some(best.circuit), has_own_order: true }
        } else if care_set == CareSet::OwnStarts {
            let strategy = best.found.strategy;
            Found { circuit: Some(best.first), ..Found::new(strategy) }
        } else {
            Found::new(
                self.extract(best.tie_break, care_set, self.budget)?.0.expect("the system wins"),
            )
        };
        Ok((Some(found), stats))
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
