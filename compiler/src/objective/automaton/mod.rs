//! Deterministic parity automata, and how the parts of an objective combine into one.

mod bounds;
mod breakpoint;
mod combine;
mod cycles;
mod parity;
mod parts;
mod reduce;

pub use bounds::{Bound, Replacement, Side};
pub use combine::Combined;
pub use cycles::Decomposition;
pub use parts::{Objective, Part, Translator};
pub use reduce::bisimilar;

use crate::source::graph::{Components, IndexSet};
use crate::source::{Failure, Result, limits};
use specc_runtime::internal::{Bdd, Manager};
use std::hash::Hash;

/// The colours of a co-Büchi automaton, which accepts if its rejecting edges do not recur.
pub const REJECTING: usize = 1;
pub const SAFE: usize = 2;

/// The verdict on the runs that end up in some cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Acceptance {
    Accepting,
    Rejecting,
}

impl Acceptance {
    /// The acceptance of a cycle whose least colour is `colour`.
    pub fn of_colour(colour: usize) -> Acceptance {
        if colour.is_multiple_of(2) { Acceptance::Accepting } else { Acceptance::Rejecting }
    }

    /// The least colour that has it.
    pub fn least_colour(self) -> usize {
        match self {
            Acceptance::Accepting => 0,
            Acceptance::Rejecting => 1,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub letters: Bdd,
    pub target: usize,
    pub colour: usize,
}

impl Edge {
    /// One edge for each target and colour that has letters, in ascending order.
    pub fn merge(mut edges: Vec<((usize, usize), Bdd)>) -> Result<Vec<Edge>> {
        edges.sort_by_key(|&(key, _)| key);
        Ok(add_letters(edges)?
            .into_iter()
            .map(|((target, colour), letters)| Edge { letters, target, colour })
            .collect())
    }
}

/// Unites the letters of equal keys, and drops the keys without letters.
pub fn add_letters<K: Clone + Eq + Hash>(entries: Vec<(K, Bdd)>) -> Result<Vec<(K, Bdd)>> {
    let (mut keys, mut sets) = (IndexSet::default(), Vec::<Bdd>::new());
    for (key, letters) in entries.into_iter().filter(|(_, letters)| !letters.is_false()) {
        match sets.get_mut(keys.insert_full(key).0) {
            Some(set) => *set = set.or(&letters)?,
            None => sets.push(letters),
        }
    }
    Ok(keys.into_iter().zip(sets).collect())
}

/// Deterministic and complete. It starts in state 0, and accepts if the least colour that recurs is
/// even.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    pub states: Vec<Vec<Edge>>,
}

impl Automaton {
    /// Every edge with its source.
    pub fn edges(&self) -> impl Iterator<Item = (usize, &Edge)> {
        self.states
            .iter()
            .enumerate()
            .flat_map(|(source, edges)| edges.iter().map(move |edge| (source, edge)))
    }

    pub fn components(&self) -> Components {
        Components::new(self.states.len(), self.edges().map(|(source, edge)| (source, edge.target)))
    }

    /// The highest colour plus one.
    pub fn colours(&self) -> usize {
        self.edges().map(|(_, edge)| edge.colour + 1).max().unwrap_or(1)
    }

    /// The edges of each state that have at least this colour, without their colours.
    pub fn at_least(&self, colour: usize) -> Result<Vec<Vec<Edge>>> {
        let mut states = Vec::new();
        for edges in &self.states {
            let kept = edges.iter().filter(|edge| edge.colour >= colour);
            states.push(Edge::merge(
                kept.map(|edge| ((edge.target, 0), edge.letters.clone())).collect(),
            )?);
        }
        Ok(states)
    }
}

/// The refusal of an automaton that has outgrown its limit.
pub fn too_many_states() -> Failure {
    Failure::too_large("the objective's automaton", limits::AUTOMATON_STATES, "states")
}

/// Keeps a growing automaton within its limits.
#[derive(Default)]
pub struct Size {
    /// The edges of the states that are finished.
    pub edges: usize,
}

impl Size {
    pub fn check(&self, manager: &Manager, states: usize, further_edges: usize) -> Result<()> {
        manager.check()?;
        if states > limits::AUTOMATON_STATES {
            Err(too_many_states())
        } else if self.edges + further_edges > limits::AUTOMATON_EDGES {
            Err(Failure::too_large("the objective's automaton", limits::AUTOMATON_EDGES, "edges"))
        } else {
            Ok(())
        }
    }
}
