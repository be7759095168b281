//! The objective as a Boolean combination of small deterministic automata.
//!
//! Ensures: every part is a co-Büchi automaton.

use super::{Automaton, Edge, REJECTING, SAFE, breakpoint, too_many_states};
use crate::model::{Model, RequirementId};
use crate::objective::letters::Letters;
use crate::objective::ltl::{Condition, Formulas, Skeleton, Subformula};
use crate::source::graph::IndexSet;
use crate::source::{Result, limits};
use specc_runtime::internal::Bdd;
use std::collections::BTreeSet;

#[derive(Clone)]
pub struct Part {
    pub automaton: Automaton,
    /// The requirements that it comes from.
    pub requirements: Vec<RequirementId>,
}

impl Part {
    /// `FG` of the `persisting` letters.
    pub fn persistence(persisting: Bdd, letters: &mut Letters) -> Result<Part> {
        let requirements = letters.predicate(&persisting)?.requirements;
        let edges = Edge::merge(vec![((0, REJECTING), persisting.not()), ((0, SAFE), persisting)])?;
        Ok(Part { automaton: Automaton { states: vec![edges] }, requirements })
    }
}

#[derive(Default)]
pub struct Objective {
    pub parts: Vec<Part>,
    /// The last is the objective itself.
    pub conditions: Vec<Condition>,
}

/// Makes parts of subformulas. Those that differ only in spelling often have one automaton, and
/// then are one part.
pub struct Translator<'a, 'b, 'c> {
    formulas: &'a Formulas<'b, 'c>,
    /// From this one on, the manager's variables stand for no letter.
    first_variable: u32,
    automata: IndexSet<Vec<Vec<Edge>>>,
    pub parts: Vec<Part>,
}

impl<'a, 'b, 'c> Translator<'a, 'b, 'c> {
    pub fn new(formulas: &'a Formulas<'b, 'c>) -> Self {
        let first_variable = formulas.letters.manager.variables();
        Translator { formulas, first_variable, automata: IndexSet::default(), parts: Vec::new() }
    }

    /// The index of `subformula` among the parts.
    pub fn add(&mut self, model: &Model, subformula: &Subformula) -> Result<usize> {
        let index = self.add_within(subformula, limits::AUTOMATON_STATES);
        let index = index.and_then(|index| index.ok_or_else(too_many_states));
        index.map_err(|failure| failure.blame(&model.spans(&subformula.requirements)))
    }

    fn add_within(&mut self, subformula: &Subformula, most_states: usize) -> Result<Option<usize>> {
        let automaton = breakpoint::translate(
            self.formulas,
            subformula.formula,
            self.first_variable,
            most_states,
        )?;
        let Some(automaton) = automaton else { return Ok(None) };
        let (index, is_new) = self.automata.insert_full(automaton.states.clone());
        if is_new {
            self.parts.push(Part { automaton, requirements: Vec::new() });
        }
        self.parts[index].requirements.extend(&subformula.requirements);
        Ok(Some(index))
    }

    /// The objective of `skeleton`, whose subformulas have these `indices` among the parts.
    fn finish(self, skeleton: &Skeleton, indices: &[usize]) -> Objective {
        let mut conditions = skeleton.conditions.clone();
        for condition in &mut conditions {
            if let Condition::Part { index, .. } = condition {
                *index = indices[*index];
            }
        }
        Objective { parts: self.parts, conditions }
    }
}

impl Objective {
    /// `skeleton` with an automaton for each subformula.
    pub fn new(model: &Model, formulas: &Formulas, skeleton: &Skeleton) -> Result<Objective> {
        let mut translator = Translator::new(formulas);
        let indices = skeleton
            .parts
            .iter()
            .map(|part| translator.add(model, part))
            .collect::<Result<Vec<_>>>()?;
        Ok(translator.finish(skeleton, &indices))
    }

    /// Builds the objective, unless some automaton grows past `most_states`.
    pub fn within(
        formulas: &Formulas,
        skeleton: &Skeleton,
        most_states: usize,
    ) -> Result<Option<Objective>> {
        let (mut translator, mut indices) = (Translator::new(formulas), Vec::new());
        for part in &skeleton.parts {
            let Some(index) = translator.add_within(part, most_states)? else { return Ok(None) };
            indices.push(index);
        }
        Ok(Some(translator.finish(skeleton, &indices)))
    }

    /// The requirements whose automata have states or, if there are none, all of the objective's
    /// requirements.
    pub fn costly_requirements(&self) -> Vec<RequirementId> {
        let has_states = |part: &Part| part.automaton.states.len() > 1;
        let is_fairness = !self.parts.iter().any(has_states);
        let costly = self.parts.iter().filter(|part| is_fairness || has_states(part));
        costly
            .flat_map(|part| part.requirements.iter().copied())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }
}
