//! Runs the parts of an objective side by side, as one automaton with an Emerson-Lei condition.
//!
//! Edges split only by their targets. Which parts reject stays a set of letters per part, so that
//! n fairness conditions cost n BDDs rather than 2^n edges.

use super::{Edge, Objective, REJECTING, SAFE, Size, add_letters};
use crate::circuit::Connective;
use crate::objective::letters::Letters;
use crate::objective::ltl::Condition;
use crate::source::Result;
use crate::source::graph::IndexSet;
use specc_runtime::internal::{Bdd, Manager};

pub struct State {
    /// The edges, whose colours are unused.
    pub edges: Vec<Edge>,
    /// Which sets of marks may recur. A mark is a variable: that one part rejects.
    pub condition: Bdd,
    /// Each mark that still matters, with the letters that carry it.
    pub marks: Vec<(u32, Bdd)>,
}

pub struct Combined {
    pub states: Vec<State>,
}

/// The condition that is left, and the state of each part with several that it still reads.
type Tuple = (Bdd, Vec<(usize, usize)>);

impl Combined {
    /// The parts of `objective` side by side, unless that takes more than `most_states`.
    pub fn within(
        objective: &Objective,
        letters: &Letters,
        most_states: usize,
    ) -> Result<Option<Combined>> {
        let manager = Manager::new(objective.parts.len() as u32, &letters.manager.budget())?;

        // The objective as a function of the marks.
        let mut conditions: Vec<Bdd> = Vec::new();
        for condition in &objective.conditions {
            conditions.push(match *condition {
                Condition::Part { index, is_negated } => {
                    manager.variable(index as u32)?.negated_if(!is_negated)
                }
                Condition::Junction(Connective::And, ref operands) => {
                    manager.all(operands.iter().map(|&operand| conditions[operand].clone()))?
                }
                Condition::Junction(Connective::Or, ref operands) => {
                    manager.any(operands.iter().map(|&operand| conditions[operand].clone()))?
                }
            });
        }
        let mut start =
            (conditions.pop().expect("the objective is the last condition"), Vec::new());
        for part in 0..objective.parts.len() {
            start = enter(objective, start, part, 0)?;
        }

        let mut tuples = IndexSet::from_iter([forget_idle_parts(start)?]);
        let (mut states, mut size) = (Vec::new(), Size::default());
        while let Some((condition, parts)) = tuples.get_index(states.len()).cloned() {
            // Split the letters by where they take each part in turn.
            let mut successors: Vec<(Tuple, Bdd)> =
                vec![((condition.clone(), Vec::new()), letters.manager.constant(true))];
            for &(part, state) in &parts {
                let mut split = Vec::new();
                for (tuple, taken) in &successors {
                    for edge in &objective.parts[part].automaton.states[state] {
                        let letters = taken.and(&edge.letters)?;
                        if !letters.is_false() {
                            split.push((
                                forget_idle_parts(enter(
                                    objective,
                                    tuple.clone(),
                                    part,
                                    edge.target,
                                )?)?,
                                letters,
                            ));
                        }
                    }
                    // Some of these cases may still merge, so give up only at four times the limit.
                    if split.len() / 4 > most_states {
                        return Ok(None);
                    }
                    manager.check()?;
                }
                successors = add_letters(split)?;
            }
            let edges = successors
                .into_iter()
                .map(|(tuple, letters)| ((tuples.insert_full(tuple).0, 0), letters));
            let edges = Edge::merge(edges.collect())?;
            size.edges += edges.len();
            if tuples.len() > most_states {
                return Ok(None);
            }
            size.check(&manager, tuples.len(), 0)?;

            // Note on which letters each part rejects here.
            let mut marks = Vec::new();
            for mark in condition.support()? {
                let state = parts
                    .iter()
                    .find(|&&(part, _)| part == mark as usize)
                    .map_or(0, |&(_, state)| state);
                let rejecting = objective.parts[mark as usize].automaton.states[state]
                    .iter()
                    .filter(|edge| edge.colour == REJECTING);
                marks
                    .push((mark, letters.manager.any(rejecting.map(|edge| edge.letters.clone()))?));
            }
            states.push(State { edges, condition, marks });
        }
        Ok(Some(Combined { states }))
    }
}

/// Puts `part` in `state`. If that decides the part, its verdict goes into the condition instead.
fn enter(
    objective: &Objective,
    (condition, mut parts): Tuple,
    part: usize,
    state: usize,
) -> Result<Tuple> {
    let states = &objective.parts[part].automaton.states;
    match &states[state][..] {
        [edge] if edge.target == state => {
            let mark = condition.manager().variable(part as u32)?;
            return Ok((condition.constrain(&mark.negated_if(edge.colour == SAFE))?, parts));
        }
        _ if states.len() > 1 => parts.push((part, state)),
        _ => {}
    }
    Ok((condition, parts))
}

fn forget_idle_parts((condition, mut parts): Tuple) -> Result<Tuple> {
    let support = condition.support()?;
    parts.retain(|&(part, _)| support.binary_search(&(part as u32)).is_ok());
    Ok((condition, parts))
}
