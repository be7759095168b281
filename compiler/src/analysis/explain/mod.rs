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
use crate::plan::{Purpose, Solver};
use crate::source::{Failure, Result};
use specc_runtime::internal::{Budget, Scope, StrategyRequest};
use specc_runtime::{Init, Options, Verdict};

/// Compiles the game that has only some of the requirements.
pub type Compile<'a> = &'a dyn Fn(&Encoding, &[RequirementId], Purpose, &Budget) -> Result<Solver>;

/// Solves variants of one specification, which is read and encoded once.
pub struct Explainer<'a> {
    pub encoding: &'a Encoding,
    pub compile: Compile<'a>,
    pub init: Init,
    pub options: &'a Options,
    pub budget: &'a Budget,
}

/// What has been found out. It is valid at every moment, so a limit loses nothing.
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

fn decide(
    encoding: &Encoding,
    compile: Compile,
    requirements: &[RequirementId],
    options: &Options,
    budget: &Budget,
) -> Result<Verdict> {
    let mut requirements = requirements.to_vec();
    requirements.sort_unstable();
    let solver = compile(encoding, &requirements, Purpose::Verdict, budget)?;
    Ok(solver.interpret(Scope::Verdict, options, budget)?.verdict)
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
    pub fn verdict(&self, requirements: &[RequirementId]) -> Result<Verdict> {
        decide(self.encoding, self.compile, requirements, self.options, self.budget)
    }

    fn solver(&self, requirements: &[RequirementId], purpose: Purpose) -> Result<Solver> {
        (self.compile)(self.encoding, requirements, purpose, self.budget)
    }

    /// `impossible` is a guarantee of the model that nothing meets, and that the specification does
    /// not hold.
    pub fn explain(&self, verdict: Verdict, impossible: RequirementId) -> Explanation {
        let mut explanation = Explanation::default();
        let mut guarantees = self.encoding.model.requirements_of(Player::System, &Role::ALL);
        guarantees.retain(|&requirement| requirement != impossible);
        explanation.stopped = match verdict {
            Verdict::Realizable => self.find(&guarantees, impossible, &mut explanation).err(),
            Verdict::Unrealizable => self.core(guarantees, &mut explanation).err(),
        };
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
