//! The vacuous reasons for which a specification may be realizable.

use super::shrink::shrink;
use super::{Explainer, Explanation, Witness, plays_meeting};
use crate::analysis::checker::{Constraints, Paths, Tableau};
use crate::analysis::play::{MoveValidator, Turn};
use crate::circuit::Meaning;
use crate::model::{Expr, Model, ParameterId, Player, RequirementId, Role};
use crate::source::Result;
use specc_runtime::Init;
use specc_runtime::internal::{Bit, Bits, Lit, StrategyRequest};

pub enum Finding {
    /// No play meets these assumptions together, whatever the system does.
    Unsatisfiable(Vec<RequirementId>),
    /// No state satisfies these requirements of the INIT sections, so under robotics no play has to
    /// be won.
    NoStart(Vec<RequirementId>),
    /// The system can make the environment break one of these, from the start or only from some
    /// reachable state. This is the non-well-separation of Maoz and Ringert (2016), for a system
    /// that keeps its own rules.
    Forced { requirements: Vec<RequirementId>, from_start: bool, witness: Option<Witness> },
    /// The specification stays realizable without all of these assumptions.
    Unneeded(Vec<RequirementId>),
    /// These guarantees hold whatever the system does.
    Trivial(Vec<RequirementId>),
    /// The conditions of these implications hold in no play that meets the specification.
    DeadCondition(Vec<RequirementId>),
}

impl Finding {
    /// The parameters that the finding may depend on, starting with those in its `lines`.
    pub fn parameters(&self, model: &Model, lines: &[RequirementId]) -> Vec<ParameterId> {
        let others = match self {
            Finding::Unsatisfiable(_) | Finding::NoStart(_) => Vec::new(),
            Finding::Trivial(_) => model.requirements_of(Player::Environment, &Role::ALL),
            _ => model.requirements(),
        };
        let direct = model.parameters_in(lines);
        direct.iter().chain(model.parameters_in(&others).difference(&direct)).copied().collect()
    }
}

impl Explainer<'_> {
    pub(super) fn find(
        &self,
        guarantees: &[RequirementId],
        impossible: RequirementId,
        order: Vec<Bit>,
        explanation: &mut Explanation,
    ) -> Result<()> {
        let Explanation { findings, task, .. } = explanation;
        *task = "checking that the assumptions can be met, the first of five checks";
        let assumptions = self.assumptions();
        let real = [&assumptions, guarantees].concat();
        if !self.is_satisfiable(&assumptions, &order)? {
            let mut requirements = assumptions.clone();
            let shrunk = shrink(&mut requirements, &assumptions, &mut |requirements| {
                Ok(!self.is_satisfiable(requirements, &order)?)
            });
            findings.push(Finding::Unsatisfiable(requirements));
            // Every other finding would follow from this one.
            return shrunk;
        }
        if self.init == Init::Robotics {
            let validator =
                MoveValidator::new(self.encoding, &real, self.init, &order, self.budget)?;
            let start = Turn { player: Player::Environment, previous: None, inputs: &[] };
            if validator.moves(start)?.is_false() {
                findings.push(Finding::NoStart(validator.conflict(start, None)?));
                return Ok(());
            }
        }
        *task = "looking for forced violations, the second of five checks";
        if !assumptions.is_empty() {
            self.find_forced(guarantees, impossible, findings)?;
        }
        *task = "looking for trivial guarantees, the third of five checks";
        let trivial = self.trivial(guarantees, order.clone())?;
        let mut told = trivial.clone();
        told.retain(|&requirement| !self.is_switched_off(requirement));
        if !told.is_empty() {
            findings.push(Finding::Trivial(told));
        }
        *task = "looking for conditions that never hold, the fourth of five checks";
        let mut dead = self.dead_conditions(&real, order)?;
        dead.retain(|requirement| !trivial.contains(requirement));
        dead.sort_unstable();
        if !dead.is_empty() {
            findings.push(Finding::DeadCondition(dead));
        }

        *task = "looking for unneeded assumptions, the last of five checks";
        let mut needed = assumptions.clone();
        let shrunk = shrink(&mut needed, &assumptions, &mut |requirements| {
            Ok(self.verdict(&[requirements, guarantees].concat())?.is_realizable())
        });
        let unneeded: Vec<RequirementId> =
            assumptions.into_iter().filter(|requirement| !needed.contains(requirement)).collect();
        if !unneeded.is_empty() {
            findings.push(Finding::Unneeded(unneeded));
        }
        shrunk
    }

    /// Whether a constant or a parameter makes `requirement` trivial, which users do on purpose.
    fn is_switched_off(&self, requirement: RequirementId) -> bool {
        let model = &self.encoding.model;
        if model.expressions.get(model[requirement].root) == Expr::Constant(true) {
            let text = model.text(requirement).to_lowercase();
            return text != "1" && !text.contains("true");
        }
        matches!(self.encoding.meaning(requirement), Meaning::Predicate(Lit::TRUE))
            && !model.parameters_in(&[requirement]).is_empty()
    }

    fn is_goal(&self, requirement: RequirementId) -> bool {
        self.encoding.model[requirement].section.role.is_objective()
    }

    fn is_satisfiable(&self, requirements: &[RequirementId], order: &[Bit]) -> Result<bool> {
        let mut tableau = Tableau::new(self.encoding, order.to_vec());
        let constraints = plays_meeting(self.encoding, requirements, &mut tableau);
        Paths::new(
            &Bits::with_sifting(&tableau.order, self.budget)?,
            &tableau.circuit,
            &constraints,
        )?
        .go_on_forever()
    }

    fn find_forced(
        &self,
        guarantees: &[RequirementId],
        impossible: RequirementId,
        findings: &mut Vec<Finding>,
    ) -> Result<()> {
        // With an impossible goal, the system wins only by breaking an assumption.
        let rules: Vec<RequirementId> = guarantees
            .iter()
            .copied()
            .filter(|&requirement| !self.is_goal(requirement))
            .chain([impossible])
            .collect();
        let (mut requirements, assumptions) = (self.assumptions(), self.assumptions());
        let all = [&assumptions[..], &rules].concat();
        if !self.verdict(&all)?.is_realizable() {
            let witness = self.witness(
                &all,
                &all,
                StrategyRequest { partial: true, ..StrategyRequest::of(Player::System) },
            )?;
            let forced = |witness: Witness| Finding::Forced {
                requirements: witness.broken.clone(),
                from_start: false,
                witness: Some(witness),
            };
            findings.extend(witness.map(forced));
            return Ok(());
        }

        // The system forces this from the start. The finding stands even if a limit ends the rest.
        let shrunk = shrink(&mut requirements, &assumptions, &mut |requirements| {
            Ok(self.verdict(&[requirements, &rules].concat())?.is_realizable())
        });
        let told = shrunk.and_then(|()| {
            self.witness(
                &[&requirements[..], &rules].concat(),
                &all,
                StrategyRequest::of(Player::System),
            )
        });
        let (witness, outcome) =
            told.map_or_else(|failure| (None, Err(failure)), |witness| (witness, Ok(())));
        findings.push(Finding::Forced { requirements, from_start: true, witness });
        outcome
    }

    fn trivial(&self, guarantees: &[RequirementId], order: Vec<Bit>) -> Result<Vec<RequirementId>> {
        let mut tableau = Tableau::new(self.encoding, order);
        let assumed = plays_meeting(self.encoding, &self.assumptions(), &mut tableau);
        let mut failures = Vec::new();
        for &requirement in guarantees.iter().filter(|&&requirement| self.is_goal(requirement)) {
            failures.push((requirement, tableau.fails(requirement)));
        }
        let bits = Bits::with_sifting(&tableau.order, self.budget)?;
        let (anywhere, plays) = (
            Paths::new(&bits, &tableau.circuit, &Constraints::default())?,
            Paths::new(&bits, &tableau.circuit, &assumed)?,
        );

        // A rule is trivial if no assumed state or step refutes it, and a goal if no assumed play
        // does.
        let mut trivial = Vec::new();
        for (role, paths, given) in
            [(Role::Init, &anywhere, &assumed.start), (Role::Trans, &plays, &assumed.step)]
        {
            let requirements = self.encoding.model.requirements_of(Player::System, &[role]);
            let refuted = paths.refute(
                given,
                &requirements
                    .iter()
                    .map(|&requirement| self.encoding.predicate(requirement))
                    .collect::<Vec<_>>(),
            )?;
            for (index, &requirement) in requirements.iter().enumerate() {
                if refuted.binary_search(&index).is_err() {
                    trivial.push(requirement);
                }
            }
        }
        for (requirement, failure) in failures {
            if !plays.with(&failure)?.go_on_forever()? {
                trivial.push(requirement);
            }
        }
        trivial.sort_unstable();
        Ok(trivial)
    }
}
