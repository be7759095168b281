//! Tells users why: warnings before a verdict, and cores, findings, plays and repairs after it.

mod best_response;
mod conditions;
mod findings;
mod repair;
mod shrink;
mod warnings;
mod witness;

pub use findings::Finding;
pub use repair::{Repair, Repairer, Repairs};
pub use warnings::{lints, warnings};
pub use witness::{Ending, Witness};

use crate::analysis::checker::{Constraints, Tableau};
use crate::circuit::Encoding;
use crate::model::{Player, RequirementId, Role};
use crate::source::{Failure, Result};
use specc_runtime::internal::{Bit, Budget, Strategy, StrategyRequest};
use specc_runtime::{Init, Verdict};

/// Solves the game that has only some requirements of a specification, which are in ascending order.
pub trait Solves {
    fn verdict(&self, of: &Encoding, lines: &[RequirementId], budget: &Budget) -> Result<Verdict>;

    fn decision(&self, of: &Encoding, lines: &[RequirementId], budget: &Budget)
    -> Result<Decision>;

    /// The strategy of `request`, if there is one.
    fn strategy(
        &self,
        of: &Encoding,
        lines: &[RequirementId],
        request: StrategyRequest,
        budget: &Budget,
    ) -> Result<Option<Strategy>>;
}

/// A verdict, with what the games that give it tell about the specification.
pub struct Decision {
    pub verdict: Verdict,
    /// The requirements that the games contain. If a game is lost, they include a core.
    pub requirements: Vec<RequirementId>,
    /// The bits of the encoding, in an order that suits the games.
    pub order: Vec<Bit>,
}

/// Solves variants of one specification, which is read and encoded once.
pub struct Explainer<'a> {
    pub encoding: &'a Encoding,
    pub engine: &'a dyn Solves,
    pub init: Init,
    pub budget: &'a Budget,
}

/// The results so far. They are valid at every moment, so hitting a limit loses nothing.
#[derive(Default)]
pub struct Explanation {
    /// Guarantees that are unrealizable together.
    pub core: Vec<RequirementId>,
    pub is_minimal: bool,
    pub witness: Option<Witness>,
    pub findings: Vec<Finding>,
    pub repairs: Repairs,
    /// The limit that cut the work short.
    pub stopped: Option<Failure>,
    /// The work that is under way, or that the limit cut short, in words that follow "while".
    pub task: &'static str,
}

fn sorted(requirements: &[RequirementId]) -> Vec<RequirementId> {
    let mut requirements = requirements.to_vec();
    requirements.sort_unstable();
    requirements
}

/// The plays that meet these `requirements`, with all variables in range.
fn plays_meeting(
    encoding: &Encoding,
    requirements: &[RequirementId],
    tableau: &mut Tableau,
) -> Constraints {
    let rule = |role: Role| {
        [Player::Environment, Player::System]
            .map(|player| encoding.rule(requirements, player, role))
            .concat()
    };
    let mut plays =
        Constraints { start: rule(Role::Init), step: rule(Role::Trans), ..Constraints::default() }
            .and(&tableau.history());
    for &requirement in requirements {
        if encoding.model[requirement].section.role.is_objective() {
            plays = plays.and(&tableau.holds(requirement));
        }
    }
    plays
}

impl Explainer<'_> {
    fn verdict(&self, requirements: &[RequirementId]) -> Result<Verdict> {
        self.engine.verdict(self.encoding, &sorted(requirements), self.budget)
    }

    /// `impossible` is a guarantee of the model that nothing meets, and that the specification does
    /// not hold.
    pub fn explain(&self, decision: &Decision, impossible: RequirementId) -> Explanation {
        let mut explanation = Explanation::default();
        let mut guarantees = self.encoding.model.requirements_of(Player::System, &Role::ALL);
        guarantees.retain(|&requirement| requirement != impossible);
        let outcome = if decision.verdict.is_realizable() {
            self.find(&guarantees, impossible, decision.order.clone(), &mut explanation)
        } else {
            guarantees.retain(|requirement| decision.requirements.contains(requirement));
            self.core(guarantees, &mut explanation)
        };
        explanation.stopped = outcome.err();
        explanation
    }

    fn assumptions(&self) -> Vec<RequirementId> {
        self.encoding.model.requirements_of(Player::Environment, &Role::ALL)
    }

    fn core(&self, guarantees: Vec<RequirementId>, explanation: &mut Explanation) -> Result<()> {
        // Under robotics, dropping an initial condition would add states to win, and so break
        // monotonicity.
        let stays = |&requirement: &RequirementId| {
            self.init == Init::Robotics
                && self.encoding.model[requirement].section.role == Role::Init
        };
        let mut candidates: Vec<RequirementId> =
            guarantees.iter().copied().filter(|requirement| !stays(requirement)).collect();
        // Goals go first: without them the later games are cheap, and a dead end is the plainest
        // reason.
        candidates.sort_by_key(|&requirement| {
            !self.encoding.model[requirement].section.role.is_objective()
        });
        (explanation.core, explanation.task) = (guarantees, "shrinking the core");
        let assumptions = self.assumptions();
        shrink::shrink(&mut explanation.core, &candidates, &mut |core| {
            Ok(!self.verdict(&[&assumptions, core].concat())?.is_realizable())
        })?;
        (explanation.is_minimal, explanation.task) = (true, "looking for a play");
        let requirements = [&assumptions[..], &explanation.core].concat();
        explanation.witness =
            self.witness(&requirements, &requirements, StrategyRequest::of(Player::Environment))?;
        Ok(())
    }
}
