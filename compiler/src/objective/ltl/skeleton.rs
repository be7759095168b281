//! The objective as a Boolean combination of subformulas: its assumptions imply its guarantees.

use super::split::{Goal, Splitter};
use super::{Formulas, Id, Target};
use crate::circuit::Connective;
use crate::model::{Model, Player, RequirementId};
use crate::source::Result;
use crate::source::graph::IndexSet;

#[derive(Clone, Debug)]
pub enum Condition {
    Part {
        index: usize,
        is_negated: bool,
    },
    /// Its operands are earlier conditions.
    Junction(Connective, Vec<usize>),
}

pub struct Subformula {
    pub formula: Id,
    /// The requirements that it comes from. There is at least one.
    pub requirements: Vec<RequirementId>,
}

pub struct Skeleton {
    pub parts: Vec<Subformula>,
    /// The last is the objective itself, and is a junction.
    pub conditions: Vec<Condition>,
}

impl Skeleton {
    /// `converted` holds each guarantee's formula, and the negation of each assumption's.
    pub fn new(
        model: &Model,
        formulas: &mut Formulas,
        converted: &[(RequirementId, Id)],
        target: Target,
    ) -> Result<Skeleton> {
        let mut splitter = Splitter::new(formulas, target);
        let (mut escapes, mut guarantees) = (Vec::new(), Vec::new());
        for &(requirement, formula) in converted {
            let goal = splitter.requirement(requirement, formula);
            let goal = goal.map_err(|failure| failure.blame(&model.spans(&[requirement])))?;
            match model[requirement].section.player {
                Player::Environment => escapes.push(goal),
                Player::System => guarantees.push(goal),
            }
        }
        escapes.push(splitter.junction(Connective::And, guarantees)?);
        let root = splitter.junction(Connective::Or, escapes)?.index();
        let Splitter { goals, mut requirements, .. } = splitter;

        // Find the goals that the root needs.
        let mut is_used = vec![false; root + 1];
        is_used[root] = true;
        for goal in (0..=root).rev() {
            if is_used[goal]
                && let Goal::Junction(_, operands) = &goals[goal]
            {
                for &operand in operands {
                    is_used[operand.index()] = true;
                }
            }
        }

        // Number them, and their formulas.
        let (mut conditions, mut numbered, mut condition_of) =
            (Vec::new(), IndexSet::default(), vec![0; root + 1]);
        for goal in (0..=root).filter(|&goal| is_used[goal]) {
            condition_of[goal] = conditions.len();
            conditions.push(match goals[goal] {
                Goal::Junction(connective, ref operands) => Condition::Junction(
                    connective,
                    operands.iter().map(|goal| condition_of[goal.index()]).collect(),
                ),
                Goal::Part { formula, is_negated } => {
                    Condition::Part { index: numbered.insert_full(formula).0, is_negated }
                }
            });
        }
        if let Goal::Part { .. } = goals[root] {
            conditions.push(Condition::Junction(Connective::And, vec![condition_of[root]]));
        }
        let part = |formula| Subformula {
            formula,
            requirements: requirements.remove(&formula).unwrap_or_default(),
        };
        Ok(Skeleton { parts: numbered.into_iter().map(part).collect(), conditions })
    }
}
