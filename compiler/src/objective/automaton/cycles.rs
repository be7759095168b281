//! The alternating cycle decomposition of Casares, Colcombet and Fijalkow (2021).
//!
//! For an automaton with one state this is the Zielonka tree of its condition. Departure: a cycle
//! is a set of letters in each of its states, and equal subtrees are shared.

use super::{Acceptance, Combined};
use crate::source::Result;
use crate::source::graph::Components;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::Bdd;
use std::collections::BTreeSet;

/// States in ascending order, each with the letters that it may read.
pub type Moves = Vec<(usize, Bdd)>;

/// A strongly connected set of edges.
#[derive(Clone, Debug)]
pub struct Cycle {
    pub moves: Moves,
    /// The verdict on a run that takes all these edges forever.
    pub acceptance: Acceptance,
    /// The largest cycles within it that have the other verdict.
    pub children: Vec<usize>,
}

impl Cycle {
    pub fn letters(&self, state: usize) -> Option<&Bdd> {
        letters_at(&self.moves, state)
    }
}

fn letters_at(moves: &Moves, state: usize) -> Option<&Bdd> {
    moves.binary_search_by_key(&state, |&(state, _)| state).ok().map(|index| &moves[index].1)
}

#[derive(Clone, Debug, Default)]
pub struct Decomposition {
    /// Children come first.
    pub cycles: Vec<Cycle>,
    /// One for each component that has a cycle.
    pub roots: Vec<usize>,
    /// Whether it was [cut](Decomposition::cut), and some cycle may lack its children.
    pub is_cut: bool,
}

impl Decomposition {
    /// The decomposition of `automaton`, unless some step of the search meets more than
    /// `most_cycles`.
    pub fn within(automaton: &Combined, most_cycles: usize) -> Result<Option<Decomposition>> {
        Decomposition::cut(automaton, most_cycles, None)
    }

    /// Decomposes `automaton`, but gives no children to the cycles `depth` below a root.
    pub fn cut(
        automaton: &Combined,
        most_cycles: usize,
        depth: Option<usize>,
    ) -> Result<Option<Decomposition>> {
        let mut search = CycleFinder {
            automaton,
            most_cycles,
            found: Decomposition::default(),
            indices: FxHashMap::default(),
        };
        let everything = automaton.states[0].edges[0].letters.manager().constant(true);
        for moves in search.cycles_within(
            (0..automaton.states.len()).map(|state| (state, everything.clone())).collect(),
        )? {
            let Some(root) = search.add(moves, depth)? else { return Ok(None) };
            search.found.roots.push(root);
        }
        Ok(Some(search.found))
    }
}

struct CycleFinder<'a> {
    automaton: &'a Combined,
    most_cycles: usize,
    found: Decomposition,
    indices: FxHashMap<(Moves, Option<usize>), usize>,
}

impl CycleFinder<'_> {
    /// Adds the cycle of `moves`, and `levels` levels of cycles below it.
    fn add(&mut self, moves: Moves, levels: Option<usize>) -> Result<Option<usize>> {
        let key = (moves, levels);
        if let Some(&index) = self.indices.get(&key) {
            return Ok(Some(index));
        }
        let moves = key.0.clone();
        let (_, acceptance) = self.evaluate(&moves)?;
        let (mut opposites, mut children) = (Vec::new(), Vec::new());
        if levels == Some(0) {
            self.found.is_cut = true;
        } else if self
            .collect_opposites(&moves, acceptance, &mut opposites, &mut FxHashSet::default())?
            .is_none()
        {
            return Ok(None);
        }
        for opposite in opposites {
            let Some(child) = self.add(opposite, levels.map(|levels| levels - 1))? else {
                return Ok(None);
            };
            children.push(child);
        }
        if self.found.cycles.len() > self.most_cycles {
            return Ok(None);
        }
        self.indices.insert(key, self.found.cycles.len());
        self.found.cycles.push(Cycle { moves, acceptance, children });
        Ok(Some(self.found.cycles.len() - 1))
    }

    /// The cycle's marks, and the condition's verdict on them.
    fn evaluate(&self, moves: &Moves) -> Result<(BTreeSet<u32>, Acceptance)> {
        let mut marks = BTreeSet::new();
        for (state, letters) in moves {
            for (mark, bearing) in &self.automaton.states[*state].marks {
                if !marks.contains(mark) && letters.meets(bearing)? {
                    marks.insert(*mark);
                }
            }
        }
        let mut condition = self.automaton.states[moves[0].0].condition.clone();
        while let Some((mark, high, low)) = condition.branches() {
            condition = if marks.contains(&mark) { high } else { low };
        }
        condition.manager().check()?;
        Ok((marks, if condition.is_true() { Acceptance::Accepting } else { Acceptance::Rejecting }))
    }

    /// Adds to `largest` the cycles within `moves` whose verdict is not `acceptance`, unless they
    /// are too many.
    fn collect_opposites(
        &self,
        moves: &Moves,
        acceptance: Acceptance,
        largest: &mut Vec<Moves>,
        seen: &mut FxHashSet<Moves>,
    ) -> Result<Option<()>> {
        if !seen.insert(moves.clone()) {
            return Ok(Some(()));
        } else if seen.len() > self.most_cycles {
            return Ok(None);
        }
        let (marks, verdict) = self.evaluate(moves)?;
        if verdict != acceptance {
            return keep_largest(largest, moves).map(Some);
        }

        // Avoid as few marks as change the verdict, and search the cycles that are left.
        let condition = self.automaton.states[moves[0].0].condition.clone();
        let opposite = condition.negated_if(acceptance == Acceptance::Accepting);
        let Some(removals) = least_removals(&opposite, &marks, self.most_cycles)? else {
            return Ok(None);
        };
        for avoided in removals {
            let mut within = Vec::new();
            for (state, letters) in moves {
                let banned = self.automaton.states[*state]
                    .marks
                    .iter()
                    .filter(|(mark, _)| avoided.binary_search(mark).is_ok());
                within.push((
                    *state,
                    letters.without(
                        &letters.manager().any(banned.map(|(_, bearing)| bearing.clone()))?,
                    )?,
                ));
            }
            for cycle in self.cycles_within(within)? {
                if self.collect_opposites(&cycle, acceptance, largest, seen)?.is_none() {
                    return Ok(None);
                }
            }
            opposite.manager().check()?;
        }
        Ok(Some(()))
    }

    fn cycles_within(&self, moves: Moves) -> Result<Vec<Moves>> {
        let mut edges = Vec::new();
        for (source, (state, letters)) in moves.iter().enumerate() {
            for edge in &self.automaton.states[*state].edges {
                if let Ok(target) = moves.binary_search_by_key(&edge.target, |&(state, _)| state)
                    && letters.meets(&edge.letters)?
                {
                    edges.push((source, target, &edge.letters));
                }
            }
        }
        let components =
            Components::new(moves.len(), edges.iter().map(|&(source, target, _)| (source, target)));

        // Keep the letters that stay within a component.
        edges.retain(|&(source, target, _)| components.of[source] == components.of[target]);
        let mut cycles = vec![Moves::new(); components.count];
        for inner in edges.chunk_by(|a, b| a.0 == b.0) {
            let (state, letters) = &moves[inner[0].0];
            let staying =
                letters.manager().any(inner.iter().map(|&(.., letters)| letters.clone()))?;
            cycles[components.of[inner[0].0]].push((*state, letters.and(&staying)?));
        }
        cycles.retain(|cycle| !cycle.is_empty());
        Ok(cycles)
    }
}

fn is_within(inner: &Moves, outer: &Moves) -> Result<bool> {
    for (state, letters) in inner {
        if !letters_at(outer, *state).map_or(Ok(false), |outer| letters.implies(outer))? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn keep_largest(largest: &mut Vec<Moves>, cycle: &Moves) -> Result<()> {
    for index in (0..largest.len()).rev() {
        if is_within(cycle, &largest[index])? {
            return Ok(());
        } else if is_within(&largest[index], cycle)? {
            largest.remove(index);
        }
    }
    largest.push(cycle.clone());
    Ok(())
}

/// The least sets of `marks`, in ascending order, without which `condition` holds of the rest.
/// `None` if there are more than `most`.
fn least_removals(
    condition: &Bdd,
    marks: &BTreeSet<u32>,
    most: usize,
) -> Result<Option<Vec<Vec<u32>>>> {
    let manager = condition.manager();
    let absent = condition.support()?.into_iter().filter(|mark| !marks.contains(mark));
    let absent =
        absent.map(|mark| Ok(manager.variable(mark)?.not())).collect::<Result<Vec<_>>>()?;
    let mut left = condition.constrain(&manager.all(absent)?)?;
    let mut removals = Vec::new();
    while !left.is_false() {
        // Keeping every mark that can be kept, in order, gives a set that no other solution
        // contains.
        let (mut rest, mut removal) = (left.clone(), Vec::new());
        while let Some((mark, high, low)) = rest.branches() {
            if high.is_false() {
                removal.push(mark);
                rest = low;
            } else {
                rest = high;
            }
        }
        let removed =
            removal.iter().map(|&mark| Ok(manager.variable(mark)?)).collect::<Result<Vec<_>>>()?;
        left = left.and(&manager.any(removed)?)?;
        removals.push(removal);
        manager.check()?;
        if removals.len() > most {
            return Ok(None);
        }
    }
    removals.sort();
    Ok(Some(removals))
}
