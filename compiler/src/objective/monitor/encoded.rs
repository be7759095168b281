//! Runs an explicit automaton in latches, which hold the number of its state.

use super::fairness::Fair;
use super::latches::Latches;
use super::names::Describer;
use crate::model::Domain;
use crate::objective::automaton::{Acceptance, Edge, Part, SAFE};
use crate::objective::letters::Letters;
use crate::objective::ltl::{Formulas, Id, Limit};
use crate::source::Result;
use specc_runtime::internal::{Bdd, Lit};

/// What is left of `part`, the automaton of `formula`, once its states are latches.
pub fn encode(
    formulas: &mut Formulas,
    latches: &mut Latches,
    part: &Part,
    formula: Id,
) -> Result<Fair> {
    let states = &part.automaton.states;
    let describer = Describer::new(&latches.encoding.model, part.requirements[0]);
    let mut digits = Vec::new();
    for digit in 0..Domain::below(states.len()).width() {
        let description = describer.state(formulas, formula, digit)?;
        digits.push(latches.add(formulas.letters, description, &part.requirements)?);
    }
    let letters = &mut *formulas.letters;

    // Each latch takes its digit of the edge's target.
    for (digit, &latch) in digits.iter().enumerate() {
        let mut cases: Vec<Lit> = Vec::new();
        for edges in states {
            let setting = letters_of(letters, edges, |edge| edge.target >> digit & 1 == 1)?;
            cases.push(letters.literal(&setting));
        }
        for bit in digits.iter().map(|&latch| latches.value(latch)) {
            cases = cases
                .chunks(2)
                .map(|pair| letters.circuit.ite(bit, pair[pair.len() - 1], pair[0]))
                .collect();
        }
        latches.define(latch, cases[0]);
    }

    // Acceptance depends on the state in a weak automaton, and on the edge in any other.
    let verdicts = part.automaton.weak_verdicts();
    let mut cases: Vec<Bdd> = Vec::new();
    for (state, edges) in states.iter().enumerate() {
        cases.push(match &verdicts {
            Some(verdicts) => letters.manager.constant(verdicts[state] == Acceptance::Accepting),
            None => letters_of(letters, edges, |edge| edge.colour == SAFE)?,
        });
    }
    for &latch in &digits {
        let bit = latches.letters(letters, latch)?;
        cases = cases
            .chunks(2)
            .map(|pair| Ok(bit.ite(&pair[pair.len() - 1], &pair[0])?))
            .collect::<Result<_>>()?;
    }

    // As one atom, since a conjunction of many such sets could be exponential.
    let mut predicate = letters.predicate(&cases[0])?;
    predicate.add_requirements(&part.requirements);
    let accepted = letters.add(predicate)?;
    Ok(if verdicts.is_some() { Fair::Settling(accepted) } else { Fair::Limit(Limit::FG, accepted) })
}

/// The letters of the `wanted` ones among `edges`.
pub fn letters_of(
    letters: &Letters,
    edges: &[Edge],
    wanted: impl Fn(&Edge) -> bool,
) -> Result<Bdd> {
    Ok(letters
        .manager
        .any(edges.iter().filter(|edge| wanted(edge)).map(|edge| edge.letters.clone()))?)
}
