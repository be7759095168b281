//! Deterministic automata that only say how long a word is safe, and how to keep few of them.

use crate::objective::automaton::{Edge, bisimilar};
use crate::source::graph::{Components, IndexSet};
use crate::source::{Partition, Result};
use specc_runtime::internal::{Bdd, Manager};

/// A letter without an edge is unsafe. Colours mean nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Safety {
    pub states: Vec<Vec<Edge>>,
    /// Only states of one class can stand in for each other, and a letter takes them to one class.
    pub classes: Vec<usize>,
}

/// The letters that have one of `edges`.
pub fn safe_letters(manager: &Manager, edges: &[Edge]) -> Result<Bdd> {
    Ok(manager.any(edges.iter().map(|edge| edge.letters.clone()))?)
}

impl Safety {
    pub fn has_edges(&self) -> bool {
        self.states.iter().any(|edges| !edges.is_empty())
    }

    /// The strongly connected parts, successors first, without the edges between them.
    pub fn components(&self) -> Vec<Safety> {
        let mut edges = Vec::new();
        for (source, outgoing) in self.states.iter().enumerate() {
            edges.extend(outgoing.iter().map(|edge| (source, edge.target)));
        }
        let part = |members: Vec<usize>| {
            let inner = |edge: &Edge| {
                Some(Edge { target: members.binary_search(&edge.target).ok()?, ..edge.clone() })
            };
            let states = members
                .iter()
                .map(|&state| self.states[state].iter().filter_map(inner).collect())
                .collect();
            Safety { states, classes: members.iter().map(|&state| self.classes[state]).collect() }
        };
        Components::new(self.states.len(), edges).members().into_iter().map(part).collect()
    }

    /// Merges the states of a class that have the same safe words, and orders the rest by class.
    pub fn minimise(&self) -> Result<Safety> {
        let Partition { of: blocks, firsts: kept } = bisimilar(&self.states, self.classes.clone())?
            .sorted_by_key(|state| self.classes[state]);
        let edge = |edge: &Edge| ((blocks[edge.target], 0), edge.letters.clone());
        let mut states = Vec::new();
        for &state in &kept {
            states.push(Edge::merge(self.states[state].iter().map(edge).collect())?);
        }
        Ok(Safety { states, classes: kept.iter().map(|&state| self.classes[state]).collect() })
    }

    /// The pairs of states of `self` and `other` that safe words lead to from `starts`, and their
    /// edges. `visit` sees each pair first, and ends the search with `None` by refusing it.
    pub fn alongside(
        &self,
        other: &Safety,
        starts: impl IntoIterator<Item = (usize, usize)>,
        mut visit: impl FnMut(usize, usize) -> Result<bool>,
    ) -> Result<Option<Safety>> {
        let mut pairs = IndexSet::from_iter(starts);
        let mut product = Safety::default();
        while let Some(&(left, right)) = pairs.get_index(product.states.len()) {
            if !visit(left, right)? {
                return Ok(None);
            }
            let mut edges = Vec::new();
            for (a, b) in self.states[left]
                .iter()
                .flat_map(|a| other.states[right].iter().map(move |b| (a, b)))
            {
                if a.letters.meets(&b.letters)? {
                    edges.push(Edge {
                        letters: a.letters.and(&b.letters)?,
                        target: pairs.insert_full((a.target, b.target)).0,
                        colour: 0,
                    });
                }
            }
            product.states.push(edges);
            product.classes.push(left);
        }
        Ok(Some(product))
    }

    /// Whether `other` has a state with all the safe words of one of this strongly connected
    /// automaton's.
    fn is_below(&self, other: &Safety, manager: &Manager) -> Result<bool> {
        let includes = |left: usize, right: usize| {
            manager.check()?;
            Ok(safe_letters(manager, &self.states[left])?
                .implies(&safe_letters(manager, &other.states[right])?)?)
        };
        for start in
            (0..other.states.len()).filter(|&state| other.classes[state] == self.classes[0])
        {
            if self.alongside(other, [(0, start)], includes)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The strongly connected `candidates` that no other subsumes, without equivalent ones.
pub fn greatest<T>(
    manager: &Manager,
    candidates: Vec<T>,
    safety: impl Fn(&T) -> &Safety,
) -> Result<Vec<T>> {
    let mut kept: Vec<T> = Vec::new();
    'candidates: for candidate in candidates {
        for index in (0..kept.len()).rev() {
            if safety(&candidate).is_below(safety(&kept[index]), manager)? {
                continue 'candidates;
            } else if safety(&kept[index]).is_below(safety(&candidate), manager)? {
                kept.remove(index);
            }
        }
        kept.push(candidate);
    }
    Ok(kept)
}
