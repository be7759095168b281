//! Settles a verdict by an easier game, before the whole game is built.

use super::route::{self, Draft};
use super::settings::{Optimisation, Settings};
use crate::circuit::Encoding;
use crate::model::{Player, RequirementId, Role, Shapes};
use crate::objective::automaton::Side;
use crate::plan::{Purpose, Solver};
use crate::source::{Failure, Result};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Budget, Scope, Solution};
use specc_runtime::{Init, Options};
use std::time::Duration;

/// Two of each kind of line are enough to bring two clients together.
const LINES_OF_A_SHAPE: usize = 2;
/// A probe is worth no more. It costs a realizable game at most about what that takes itself.
const TIME: Duration = Duration::from_secs(1);
/// A bound whose tree has more nodes, and is not that of GR(1), is no easy game.
const LARGEST_BOUND: usize = 1000;
/// Each level multiplies the time, and a deeper cut is about as hard as the whole tree.
const DEEPEST_CUT: usize = 8;

/// What it takes to solve games that are made of a specification's requirements.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub encoding: &'a Encoding,
    pub settings: &'a Settings,
    pub init: Init,
    pub options: &'a Options,
    pub budget: &'a Budget,
}

/// What is left to do for a verdict.
pub enum Outcome {
    Settled(Solution),
    Open(Box<Solver>),
}

impl Outcome {
    pub fn solution(self, options: &Options, budget: &Budget) -> Result<Solution> {
        match self {
            Outcome::Settled(solution) => Ok(solution),
            Outcome::Open(solver) => solver.interpret(Scope::Verdict, options, budget),
        }
    }
}

impl Probe<'_> {
    /// Tries all the easier games of the specification.
    pub fn outcome(&self) -> Result<Outcome> {
        if let Some(solution) = self.conflict()? {
            Ok(Outcome::Settled(solution))
        } else if let Some(solution) = self.split()? {
            Ok(Outcome::Settled(solution))
        } else {
            self.outcome_of(&self.encoding.model.requirements())
        }
    }

    /// The solution, if a few of the guarantees are unrealizable already.
    ///
    /// They stay so beside any others, under all assumptions and rules. Where a specification
    /// repeats each line for many clients, two clients often conflict.
    pub fn conflict(&self) -> Result<Option<Solution>> {
        let Probe { encoding, settings, options, budget, .. } = *self;
        let model = &encoding.model;
        let guarantees = model.requirements_of(Player::System, &Role::OBJECTIVE);
        // With rules, a game costs much the same whatever its goals are.
        if !settings.uses(Optimisation::Conflicts)
            || guarantees.len() < settings.thresholds.probed_guarantees
            || !model.requirements_of(Player::System, &[Role::Trans]).is_empty()
        {
            return Ok(None);
        }

        // Leave out the guarantees after the first few of each shape. Nothing else may go: without
        // an assumption the system is worse off, and so it is without an initial condition under
        // robotics.
        let (shapes, mut seen) = (Shapes::new(model), FxHashMap::<u64, usize>::default());
        let mut requirements = model.requirements();
        let all = requirements.len();
        requirements.retain(|id: &RequirementId| {
            guarantees.binary_search(id).is_err() || {
                let count = seen.entry(shapes.of(*id)).or_default();
                *count += 1;
                *count <= LINES_OF_A_SHAPE.min(settings.thresholds.probed_guarantees)
            }
        });
        if 3 * (all - requirements.len()) < guarantees.len() {
            return Ok(None);
        }

        let brief = budget.with_time(TIME);
        let solver = route::solver(encoding, &requirements, Purpose::Verdict, settings, &brief);

        let solution = solver.and_then(|solver| solver.interpret(Scope::Verdict, options, &brief));
        Ok(self.unless_stopped(solution)?.filter(|own| !own.verdict.is_realizable()))
    }

    /// The solution, if the objective of `draft` is hard, and a stronger or a weaker one settles
    /// it.
    fn bounds(&self, draft: &Draft) -> Result<Option<Solution>> {
        let Probe { encoding, settings, budget, .. } = *self;
        if !settings.uses(Optimisation::Bounds) {
            return Ok(None);
        }
        let fresh = || Draft::new(encoding, &draft.requirements, settings, budget);
        for bound in draft.bounds(settings.thresholds.bounded_pairs) {
            let bounded = fresh()?.bounded(bound)?;
            if !bounded.has_large_tree(LARGEST_BOUND)?
                && let Some(solution) = self.settled(bounded, bound.side)?
            {
                return Ok(Some(solution));
            }
        }
        if !draft.has_large_tree(settings.thresholds.uncut_cycles)? {
            return Ok(None);
        }
        for depth in 1..=DEEPEST_CUT {
            let Some((cut, side)) = fresh()?.cut(depth, settings.thresholds.cut_gain)? else {
                break;
            };
            if let Some(solution) = self.settled(cut, side)? {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }

    /// The solution of a `bound` on this `side`, if it holds for the objective too.
    fn settled(&self, bound: Draft, side: Side) -> Result<Option<Solution>> {
        let solver = bound.finish().and_then(|translation| translation.decider(self.settings));
        let solution =
            solver.and_then(|own| own.interpret(Scope::Verdict, self.options, self.budget));
        let is_settled = |own: &Solution| own.verdict.is_realizable() == (side == Side::Stronger);
        Ok(self.unless_stopped(solution)?.filter(is_settled))
    }

    /// Tries the bounds of the game that has only these `requirements`.
    fn outcome_of(&self, requirements: &[RequirementId]) -> Result<Outcome> {
        let draft = Draft::new(self.encoding, requirements, self.settings, self.budget)?;
        Ok(match self.bounds(&draft)? {
            Some(solution) => Outcome::Settled(solution),
            None => Outcome::Open(Box::new(draft.finish()?.decider(self.settings)?)),
        })
    }

    /// The solution for these `requirements` alone.
    pub(super) fn solve(&self, requirements: &[RequirementId]) -> Result<Solution> {
        self.outcome_of(requirements)?.solution(self.options, self.budget)
    }

    /// The `outcome` of an optional solve, or nothing if it met a limit that leaves room to go on.
    pub(super) fn unless_stopped(&self, outcome: Result<Solution>) -> Result<Option<Solution>> {
        match outcome {
            Err(Failure::Stopped(_) | Failure::TooLarge(_)) => {
                Ok(self.budget.check().map(|()| None)?)
            }
            outcome => outcome.map(Some),
        }
    }
}
