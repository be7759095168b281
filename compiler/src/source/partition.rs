//! Partition refinement, which finds the states of an automaton that behave alike.
//!
//! Follows Moore's algorithm. Departure: a round looks only at the states whose successors have
//! just changed their block, so a long chain of states takes linear time.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::cmp::Reverse;
use std::hash::Hash;

/// Numbered blocks of states.
pub struct Partition {
    /// The block of each state.
    pub of: Vec<usize>,
    /// The first state of each block.
    pub firsts: Vec<usize>,
}

impl Partition {
    /// The coarsest refinement of the initial `blocks` in which the states of each block have equal
    /// signatures. Its blocks are numbered in the order of their first states.
    ///
    /// `signature` is given a state and the current block of every state. Its result must name the
    /// blocks of all the targets of that state's `edges`, and no other block.
    pub fn refine<S: Eq + Hash, E>(
        mut blocks: Vec<usize>,
        edges: impl IntoIterator<Item = (usize, usize)>,
        mut signature: impl FnMut(usize, &[usize]) -> Result<S, E>,
    ) -> Result<Partition, E> {
        let mut predecessors = vec![Vec::new(); blocks.len()];
        for (source, target) in edges {
            predecessors[target].push(source);
        }
        let mut sizes = vec![0; blocks.iter().max().map_or(0, |last| last + 1)];
        blocks.iter().for_each(|&block| sizes[block] += 1);

        let mut unsettled: Vec<usize> = (0..blocks.len()).collect();
        while !unsettled.is_empty() {
            // Take the unsettled states out of their blocks. Each has an edge into a new block, and
            // so differs from all the states that stay.
            let mut groups: IndexMap<(usize, S), Vec<usize>, FxBuildHasher> = IndexMap::default();
            for state in unsettled.drain(..) {
                groups.entry((blocks[state], signature(state, &blocks)?)).or_default().push(state);
                sizes[blocks[state]] -= 1;
            }

            // The largest group of a block that is now empty keeps it, and the others get new ones.
            groups.sort_by_cached_key(|_, group| Reverse(group.len()));
            for ((block, _), group) in groups {
                if sizes[block] == 0 {
                    sizes[block] = group.len();
                    continue;
                }
                for &state in &group {
                    blocks[state] = sizes.len();
                    unsettled.extend(&predecessors[state]);
                }
                sizes.push(group.len());
            }
            unsettled.sort_unstable();
            unsettled.dedup();
        }

        let (mut numbers, mut firsts) = (vec![None; sizes.len()], Vec::new());
        for (state, block) in blocks.iter_mut().enumerate() {
            *block = *numbers[*block].get_or_insert_with(|| {
                firsts.push(state);
                firsts.len() - 1
            });
        }
        Ok(Partition { of: blocks, firsts })
    }

    /// The same blocks, numbered by a `key` of their first states. Ties keep their order.
    pub fn sorted_by_key<K: Ord>(mut self, key: impl Fn(usize) -> K) -> Partition {
        self.firsts.sort_by_key(|&state| key(state));
        let mut numbers = vec![0; self.firsts.len()];
        for (number, &state) in self.firsts.iter().enumerate() {
            numbers[self.of[state]] = number;
        }
        Partition { of: self.of.iter().map(|&block| numbers[block]).collect(), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether no word leads from `a` and `b` to states with different outputs.
    fn are_equivalent(outputs: &[usize], successors: &[[usize; 2]], a: usize, b: usize) -> bool {
        let mut pairs = indexmap::IndexSet::<_, FxBuildHasher>::from_iter([(a, b)]);
        let mut done = 0;
        while let Some(&(a, b)) = pairs.get_index(done) {
            pairs.extend([0, 1].map(|letter| (successors[a][letter], successors[b][letter])));
            done += 1;
        }
        pairs.iter().all(|&(a, b)| outputs[a] == outputs[b])
    }

    #[test]
    fn states_share_a_block_exactly_if_no_word_tells_them_apart() {
        let (mut random, mut merged) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let count = random.usize(1..10);
            let outputs: Vec<usize> = (0..count).map(|_| random.usize(..4) / 3 * 2).collect();
            let successors: Vec<_> =
                (0..count).map(|_| [(); 2].map(|()| random.usize(..count))).collect();
            let edges = (0..count).flat_map(|state| successors[state].map(|next| (state, next)));
            let signature = |state: usize, blocks: &[usize]| {
                Ok::<_, ()>(successors[state].map(|next| blocks[next]))
            };
            let partition = Partition::refine(outputs.clone(), edges, signature).unwrap();
            for state in 0..count {
                let first =
                    (0..count).find(|&other| are_equivalent(&outputs, &successors, state, other));
                assert_eq!(Some(partition.firsts[partition.of[state]]), first);
            }
            assert!(partition.firsts.is_sorted());
            merged += usize::from((2..count).contains(&partition.firsts.len()));
        }
        assert!(merged > 100, "only {merged} automata had states to merge");
    }
}
