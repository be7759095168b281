//! From an Emerson-Lei automaton to a parity automaton, by the transform of Casares, Colcombet and
//! Fijalkow (2021).
//!
//! A state is a state of the old automaton and a branch of its tree of cycles. An edge has the
//! colour of the deepest cycle on the branch that holds it, and turns to that cycle's next child.

use super::{Automaton, Combined, Decomposition, Edge, Size};
use crate::source::Result;
use crate::source::graph::IndexSet;

impl Decomposition {
    /// The parity automaton for `combined`, which this decomposes, unless it takes more than
    /// `most_states`.
    pub fn parity_automaton(
        &self,
        combined: &Combined,
        most_states: usize,
    ) -> Result<Option<Automaton>> {
        let mut roots = vec![None; combined.states.len()];
        for &root in &self.roots {
            for &(state, _) in &self.cycles[root].moves {
                roots[state] = Some(root);
            }
        }
        let enter =
            |state: usize| (state, self.descend(roots[state].into_iter().collect(), None, state));
        let mut states = IndexSet::from_iter([enter(0)]);
        let (mut automaton, mut size) = (Automaton::default(), Size::default());
        while let Some((state, branch)) = states.get_index(automaton.states.len()).cloned() {
            let mut edges = Vec::new();
            for edge in &combined.states[state].edges {
                // Each letter goes to the deepest cycle that has it.
                let mut left = edge.letters.clone();
                for (depth, &cycle) in branch.iter().enumerate().rev() {
                    let letters = left.and(
                        self.cycles[cycle].letters(state).expect("the branch holds the state"),
                    )?;
                    if !letters.is_false() {
                        left = left.without(&letters)?;
                        let turned = self.descend(
                            branch[..=depth].to_vec(),
                            branch.get(depth + 1).copied(),
                            edge.target,
                        );
                        let colour = depth + self.cycles[branch[0]].acceptance.least_colour();
                        edges
                            .push(((states.insert_full((edge.target, turned)).0, colour), letters));
                    }
                }
                // The rest leave the component, so their colour does not matter.
                if !left.is_false() {
                    edges.push(((states.insert_full(enter(edge.target)).0, 0), left));
                }
            }
            size.edges += edges.len();
            if states.len() > most_states {
                return Ok(None);
            }
            size.check(edges[0].1.manager(), states.len(), 0)?;
            automaton.states.push(Edge::merge(edges)?);
        }
        automaton.minimise().map(Some)
    }

    /// Extends `branch` as far as cycles hold `state`, first by the next child after `last`.
    fn descend(&self, mut branch: Vec<usize>, mut last: Option<usize>, state: usize) -> Vec<usize> {
        while let Some(&cycle) = branch.last() {
            let children = &self.cycles[cycle].children;
            let start = children
                .iter()
                .position(|&child| Some(child) == last)
                .map_or(0, |position| position + 1);
            let mut turn = children[start..].iter().chain(&children[..start]);
            let Some(&child) = turn.find(|&&child| self.cycles[child].letters(state).is_some())
            else {
                break;
            };
            branch.push(child);
            last = None;
        }
        branch
    }
}
