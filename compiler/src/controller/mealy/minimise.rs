//! Merges the states that take the same inputs and give the same answers.

use super::Transition;
use crate::objective::automaton::add_letters;
use crate::source::{Partition, Result};

/// One state for each block of equivalent states. The first state stays the first.
pub fn minimise(states: &[Vec<Transition>]) -> Result<Vec<Vec<Transition>>> {
    // The inputs on which a state gives each answer and enters each block.
    let signature = |state: usize, blocks: &[usize]| {
        let mut guards = Vec::new();
        for Transition { guard, answer, target } in &states[state] {
            guard.manager().check()?;
            guards.push(((*answer, blocks[*target]), guard.clone()));
        }
        guards.sort_by_key(|&(key, _)| key);
        add_letters(guards)
    };
    let edges = states.iter().enumerate().flat_map(|(state, transitions)| {
        transitions.iter().map(move |transition| (state, transition.target))
    });
    let partition = Partition::refine(vec![0; states.len()], edges, signature)?;
    let transition = |((answer, target), guard)| Transition { guard, answer, target };
    let merged =
        |&state: &usize| Ok(signature(state, &partition.of)?.into_iter().map(transition).collect());
    partition.firsts.iter().map(merged).collect()
}
