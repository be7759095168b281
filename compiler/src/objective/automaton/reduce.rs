//! Makes a parity automaton smaller without changing its language.

use super::{Acceptance, Automaton, Edge, REJECTING, SAFE};
use crate::source::graph::{Components, IndexSet};
use crate::source::{Partition, Result};

impl Automaton {
    /// The automaton with each state replaced by `image` of it, without the states that are then
    /// out of reach. Also returns the former number of each state.
    pub fn redirect(&self, image: impl Fn(usize) -> usize) -> Result<(Automaton, Vec<usize>)> {
        let mut kept = IndexSet::from_iter([image(0)]);
        let mut states = Vec::new();
        while let Some(&state) = kept.get_index(states.len()) {
            let edges = self.states[state].iter().map(|edge| {
                ((kept.insert_full(image(edge.target)).0, edge.colour), edge.letters.clone())
            });
            states.push(Edge::merge(edges.collect())?);
        }
        Ok((Automaton { states }, kept.into_iter().collect()))
    }

    /// Merges the states that no word tells apart by its colours.
    pub fn minimise(&self) -> Result<Automaton> {
        let partition = bisimilar(&self.states, vec![0; self.states.len()])?;
        Ok(self.redirect(|state| partition.firsts[partition.of[state]])?.0)
    }

    /// Gives each edge the least colour that it can have. Edges on no cycle get 0.
    pub fn lower_colours(&mut self) -> Result<()> {
        // The edges without a new colour, each as its state and its index there.
        let mut left: Vec<(usize, usize)> = Vec::new();
        for (state, edges) in self.states.iter().enumerate() {
            left.extend((0..edges.len()).map(|edge| (state, edge)));
        }
        let mut colour = 0;
        while let Some(&(state, edge)) = left.first() {
            self.states[state][edge].letters.manager().check()?;

            // Find the least colour in each component of what is left.
            let components = Components::new(
                self.states.len(),
                left.iter().map(|&(state, edge)| (state, self.states[state][edge].target)),
            );
            let is_inner =
                |state: usize, edge: &Edge| components.of[state] == components.of[edge.target];
            let mut least = vec![usize::MAX; components.count];
            for (state, edge) in
                left.iter().map(|&(state, edge)| (state, &self.states[state][edge]))
            {
                if is_inner(state, edge) {
                    least[components.of[state]] = edge.colour.min(least[components.of[state]]);
                }
            }

            // Those edges get the colour at hand if it has their parity, and so do edges on no
            // cycle any more.
            let mut has_given = false;
            left.retain(|&(state, edge)| {
                let edge = &mut self.states[state][edge];
                let is_given = is_inner(state, edge)
                    && edge.colour == least[components.of[state]]
                    && edge.colour % 2 == colour % 2;
                has_given |= is_given;
                let leaves = is_given || !is_inner(state, edge);
                if leaves {
                    edge.colour = colour;
                }
                !leaves
            });
            if !has_given {
                colour += 1;
            }
        }
        Ok(())
    }

    /// A small automaton for the same language, for a co-Büchi automaton.
    pub fn reduce_co_buchi(mut self) -> Result<Automaton> {
        let safe = self
            .edges()
            .filter(|(_, edge)| edge.colour == SAFE)
            .map(|(state, edge)| (state, edge.target));
        let safe = Components::new(self.states.len(), safe);
        let components = self.components();
        // For each component, whether some word from there is rejected, and whether some is
        // accepted.
        let mut outcomes = vec![[false; 2]; components.count];
        for (component, members) in components.members().into_iter().enumerate() {
            for (state, edge) in members
                .iter()
                .flat_map(|&state| self.states[state].iter().map(move |edge| (state, edge)))
            {
                let reached = match components.of[edge.target] {
                    other if other != component => outcomes[other],
                    _ => [
                        edge.colour == REJECTING,
                        edge.colour == SAFE && safe.of[state] == safe.of[edge.target],
                    ],
                };
                outcomes[component] =
                    [0, 1].map(|outcome| outcomes[component][outcome] | reached[outcome]);
            }
        }

        // A state with one outcome becomes a sink. Elsewhere, an edge on no safe cycle may as well
        // reject.
        for (state, edges) in self.states.iter_mut().enumerate() {
            for edge in edges {
                match outcomes[components.of[state]] {
                    [true, true] if safe.of[state] == safe.of[edge.target] => {}
                    [true, true] => edge.colour = REJECTING,
                    [false, true] => (edge.target, edge.colour) = (state, SAFE),
                    [_, false] => (edge.target, edge.colour) = (state, REJECTING),
                }
            }
        }
        self.minimise()
    }

    /// If all cycles in each component agree, the verdict on a run that ends up in each state's
    /// component.
    pub fn weak_verdicts(&self) -> Option<Vec<Acceptance>> {
        let components = self.components();
        let mut verdicts = vec![None; components.count];
        for (state, edge) in
            self.edges().filter(|&(state, edge)| components.of[state] == components.of[edge.target])
        {
            let acceptance = Acceptance::of_colour(edge.colour);
            if *verdicts[components.of[state]].get_or_insert(acceptance) != acceptance {
                return None;
            }
        }
        Some(
            components
                .of
                .iter()
                .map(|&component| verdicts[component].unwrap_or(Acceptance::Accepting))
                .collect(),
        )
    }
}

/// The blocks of states that behave alike and start in the same one of `classes`.
pub fn bisimilar(states: &[Vec<Edge>], classes: Vec<usize>) -> Result<Partition> {
    let edges = states.iter().enumerate().flat_map(|(state, edges)| {
        edges.iter().filter(|edge| !edge.letters.is_false()).map(move |edge| (state, edge.target))
    });
    Partition::refine(classes, edges, |state, blocks| {
        states[state].first().map_or(Ok(()), |edge| edge.letters.manager().check())?;
        let edge = |edge: &Edge| ((blocks[edge.target], edge.colour), edge.letters.clone());
        Edge::merge(states[state].iter().map(edge).collect())
    })
}
