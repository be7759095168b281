//! What each finding is called, for people and for programs.

use crate::analysis::explain::{Finding, Witness};
use crate::model::{Model, Player, RequirementId, Role};
use crate::source::text::counted;

/// A finding names so many of the parameters that it may depend on.
const NAMED_PARAMETERS: usize = 4;

/// Whether a chain of assumptions that share variables leads from the `broken` ones to an output.
fn outputs_bear_on(model: &Model, broken: &[RequirementId]) -> bool {
    let mut others = model.requirements_of(Player::Environment, &Role::ALL);
    let mut linked = broken.to_vec();
    loop {
        let is_read = model.reads(&linked);
        let mut read = model.variables.iter().zip(&is_read).filter(|(_, is_read)| **is_read);
        if read.any(|(variable, _)| variable.owner == Player::System) {
            return true;
        }
        let before = linked.len();
        linked.extend(others.extract_if(.., |other| {
            model
                .reads(&[*other])
                .into_iter()
                .zip(&is_read)
                .any(|(reads, &is_linked)| reads && is_linked)
        }));
        if linked.len() == before {
            return false;
        }
    }
}

/// A finding's name in JSON, its words, its requirements and its play.
pub fn parts<'a>(
    model: &Model,
    finding: &'a Finding,
) -> (&'static str, String, &'a [RequirementId], Option<&'a Witness>) {
    let (kind, requirements, witness) = match finding {
        Finding::Unsatisfiable(requirements) => ("unsatisfiable_assumptions", requirements, None),
        Finding::NoStart(requirements) => ("no_initial_state", requirements, None),
        Finding::Forced { requirements, from_start: true, witness } => {
            ("forced_violation", requirements, witness.as_ref())
        }
        Finding::Forced { requirements, from_start: false, witness } => {
            ("reachable_forced_violation", requirements, witness.as_ref())
        }
        Finding::Unneeded(requirements) => ("unneeded_assumptions", requirements, None),
        Finding::Trivial(requirements) => ("trivial_guarantees", requirements, None),
        Finding::DeadCondition(requirements) => ("dead_conditions", requirements, None),
    };
    let words = match (finding, requirements.len()) {
        (Finding::Unsatisfiable(_), 1) => {
            "this assumption cannot be met, so any guarantee would do"
        }
        (Finding::Unsatisfiable(_), _) => {
            "these assumptions cannot be met, so any guarantee would do"
        }
        (Finding::NoStart(_), 1) => {
            "no state satisfies this line, so under `--init robotics` any guarantee would do"
        }
        (Finding::NoStart(_), _) => {
            "no state satisfies these lines, so under `--init robotics` any guarantee would do"
        }
        (Finding::Forced { from_start: true, .. }, 1) => {
            "the system can win by forcing the environment to break this assumption"
        }
        (Finding::Forced { from_start: true, .. }, _) => {
            "the system can win by forcing the environment to break one of these assumptions"
        }
        (Finding::Forced { .. }, _) if !outputs_bear_on(model, requirements) => {
            "the environment can, by itself, reach a state from which it cannot keep its assumptions"
        }
        (Finding::Forced { .. }, _) => {
            "play can reach a state from which the system wins by forcing the environment to break an assumption"
        }
        (Finding::Unneeded(_), 1) => {
            "this assumption is not needed: a controller exists without it"
        }
        (Finding::Unneeded(_), _) => {
            "these assumptions are not needed: a controller exists without them all"
        }
        (Finding::DeadCondition(_), 1) => {
            "this line never applies: its condition holds in no play that meets the specification"
        }
        (Finding::DeadCondition(_), _) => {
            "these lines never apply: their conditions hold in no play that meets the specification"
        }
        (Finding::Trivial(_), 1) => {
            "this guarantee is trivially true: it holds in every play that meets the assumptions"
        }
        (Finding::Trivial(_), _) => {
            "these guarantees are trivially true: they hold in every play that meets the assumptions"
        }
    };
    let parameters = finding.parameters(model, requirements);
    let named = parameters.iter().take(NAMED_PARAMETERS);
    let mut values: Vec<String> = named.filter_map(|&id| model.parameters.equation(id)).collect();
    if parameters.len() > NAMED_PARAMETERS {
        values.push(counted(parameters.len() - NAMED_PARAMETERS, "more value"));
    }
    let words = match values.is_empty() {
        true => words.to_owned(),
        false => format!("with {}, {words}", values.join(", ")),
    };
    (kind, words, requirements, witness)
}
