//! Puts together what monitors leave of an objective, with as few limits as it can.

use crate::circuit::Connective;
use crate::objective::automaton::{Objective, Part};
use crate::objective::letters::Letters;
use crate::objective::ltl::{Condition, Limit};
use crate::source::Result;
use specc_runtime::internal::Bdd;

/// A condition on the steps of a play, latches included.
#[derive(Clone)]
pub enum Fair {
    /// A predicate that changes finitely often, so that its `GF` and its `FG` agree.
    Settling(Bdd),
    Limit(Limit, Bdd),
    /// A part of the new objective that keeps its automaton.
    Explicit {
        index: usize,
        is_negated: bool,
    },
}

impl Fair {
    pub fn negated_if(self, negate: bool) -> Fair {
        match self {
            _ if !negate => self,
            Fair::Settling(letters) => Fair::Settling(letters.not()),
            Fair::Limit(limit, letters) => Fair::Limit(limit.dual(), letters.not()),
            Fair::Explicit { index, is_negated } => {
                Fair::Explicit { index, is_negated: !is_negated }
            }
        }
    }
}

#[derive(Clone)]
pub enum Operand {
    /// A condition that may still merge with its siblings.
    Loose(Fair),
    /// A condition of the new objective.
    Placed(usize),
}

pub struct Assembler<'a, 'b> {
    letters: &'a mut Letters<'b>,
    objective: Objective,
}

impl<'a, 'b> Assembler<'a, 'b> {
    /// `parts` are those that keep their automata.
    pub fn new(letters: &'a mut Letters<'b>, parts: Vec<Part>) -> Self {
        Assembler { letters, objective: Objective { parts, conditions: Vec::new() } }
    }

    /// Settling predicates join a limit of their junction, where they cost no further loop.
    pub fn junction(&mut self, connective: Connective, operands: Vec<Operand>) -> Result<Operand> {
        let (mut settling, mut kept) = (Vec::new(), Vec::new());
        for operand in operands {
            match operand {
                Operand::Loose(Fair::Settling(letters)) => settling.push(letters),
                other => kept.push(other),
            }
        }

        // Prefer the limit that the junction needs a loop for in any case.
        let preferred = if connective == Connective::And { Limit::GF } else { Limit::FG };
        let host = |kind: Limit| {
            kept.iter().position(|operand| matches!(operand, Operand::Loose(Fair::Limit(limit, _)) if *limit == kind))
        };
        match host(preferred).or_else(|| host(preferred.dual())).map(|host| &mut kept[host]) {
            _ if settling.is_empty() => {}
            Some(Operand::Loose(Fair::Limit(_, letters))) => {
                *letters = self.letters.fold(connective, letters, &settling)?;
            }
            _ => {
                kept.push(Operand::Loose(Fair::Settling(self.letters.join(connective, &settling)?)))
            }
        }

        if let [only] = &kept[..] {
            return Ok(only.clone());
        }
        let placed = kept
            .into_iter()
            .map(|operand| self.add_condition(operand, preferred))
            .collect::<Result<_>>()?;
        Ok(Operand::Placed(self.push(Condition::Junction(connective, placed))))
    }

    pub fn finish(mut self, root: Operand) -> Result<Objective> {
        let root = self.add_condition(root, Limit::GF)?;
        self.push(Condition::Junction(Connective::And, vec![root]));
        Ok(self.objective)
    }

    fn add_condition(&mut self, operand: Operand, if_settling: Limit) -> Result<usize> {
        let (limit, letters) = match operand {
            Operand::Placed(condition) => return Ok(condition),
            Operand::Loose(Fair::Explicit { index, is_negated }) => {
                return Ok(self.push(Condition::Part { index, is_negated }));
            }
            Operand::Loose(Fair::Settling(letters)) => (if_settling, letters),
            Operand::Loose(Fair::Limit(limit, letters)) => (limit, letters),
        };
        // A part is an `FG`, and GF p is ¬FG ¬p.
        let is_negated = limit == Limit::GF;
        self.objective.parts.push(Part::persistence(letters.negated_if(is_negated), self.letters)?);
        Ok(self.push(Condition::Part { index: self.objective.parts.len() - 1, is_negated }))
    }

    fn push(&mut self, condition: Condition) -> usize {
        self.objective.conditions.push(condition);
        self.objective.conditions.len() - 1
    }
}
