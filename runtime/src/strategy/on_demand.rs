//! Picks each move from the ranks when play asks for it, as the just-in-time controllers of Maoz and
//! Shevrin (CAV 2020) do.
//!
//! Functions for the moves of all ranks cost several times the solve, and a controller that takes
//! over uses few of them before it is replaced. The moves are those that the functions would give.

use super::moves::Moves;
use crate::arena::{Bit, Decision, Diagram, Edge, Test, Time};
use crate::bdd::Bdd;
use std::collections::HashSet;

/// [`Moves`], with the index of each set among those that are exported.
#[derive(Clone, Debug)]
pub enum Aim {
    /// The steps to take, and then the wishes.
    Into(Vec<usize>),
    Cases(Vec<(usize, Aim)>),
    Earliest(Vec<Aim>),
}

impl Aim {
    /// Adds the sets of `moves` to those that are to be `exported`.
    pub fn new(moves: &Moves, exported: &mut Vec<Bdd>) -> Aim {
        fn export(set: &Bdd, exported: &mut Vec<Bdd>) -> usize {
            exported.push(set.clone());
            exported.len() - 1
        }
        let mut case =
            |(set, moves): &(Bdd, Moves)| (export(set, exported), Aim::new(moves, exported));
        match moves {
            Moves::Cases(cases) | Moves::Ranked(_, cases) => {
                Aim::Cases(cases.iter().map(&mut case).collect())
            }
            Moves::Earliest(ranks) => {
                Aim::Earliest(ranks.iter().map(|moves| Aim::new(moves, exported)).collect())
            }
            Moves::Into(target) => {
                let sets = [&target.steps].into_iter().chain(&target.wishes);
                Aim::Into(sets.map(|set| export(set, exported)).collect())
            }
        }
    }

    /// The steps and wishes of the state in which the sets `hold`, given which steps it `can_take`.
    fn target(
        &self,
        holds: &impl Fn(usize) -> bool,
        can_take: &mut impl FnMut(usize) -> bool,
    ) -> &[usize] {
        let case = match self {
            Aim::Into(sets) => return sets,
            Aim::Cases(cases) => {
                cases.iter().find(|case| holds(case.0)).or(cases.last()).map(|case| &case.1)
            }
            Aim::Earliest(ranks) => ranks.get(ranks.partition_point(|rank| {
                !rank.target(holds, can_take).first().is_some_and(|&steps| can_take(steps))
            })),
        };
        case.map_or(&[], |aim| aim.target(holds, can_take))
    }
}

/// The choices of a Mealy controller that has no functions for them.
#[derive(Clone, Debug)]
pub struct Chooser {
    pub(super) aim: Aim,
    /// The sets of the aim.
    pub(super) sets: Vec<Edge>,
    /// The parts of the system's rule that constrain its choice.
    pub(super) legal: Vec<Edge>,
    /// The bits to choose, which come after so many of the strategy's functions.
    pub(super) free: Vec<Bit>,
    pub(super) functions_before: usize,
    /// For each bit, its level in the diagram, unless its next value is known before the choice.
    pub(super) levels: Vec<Option<usize>>,
}

impl Chooser {
    /// Gives the free bits of `next` the least values that make progress from `state`.
    pub(super) fn choose(&self, diagram: &Diagram, state: &[bool], next: &mut [bool]) {
        let holds = |set: usize| diagram.evaluate(self.sets[set], |var| var.value(state, &[]));
        let known =
            next.iter().zip(&self.levels).map(|(&value, level)| level.is_none().then_some(value));
        let mut search = Completion { diagram, levels: &self.levels, state, next: known.collect() };

        let (mut wanted, mut witness) = (self.legal.clone(), search.next.clone());
        let can_take = &mut |set: usize| {
            search.complete(&[&self.legal[..], &[self.sets[set]]].concat()).is_some()
        };
        for &set in self.aim.target(&holds, can_take) {
            wanted.push(self.sets[set]);
            match search.complete(&wanted) {
                Some(found) => witness = found,
                None => drop(wanted.pop()),
            }
        }
        for bit in self.free.iter().map(|bit| bit.index()) {
            search.next[bit] = Some(false);
            if witness[bit] == Some(true) {
                witness = search.complete(&wanted).unwrap_or(witness);
            }
            next[bit] = witness[bit] == Some(true);
            search.next[bit] = Some(next[bit]);
        }
    }
}

/// A step of which some next values are still open.
struct Completion<'a> {
    diagram: &'a Diagram,
    levels: &'a [Option<usize>],
    state: &'a [bool],
    next: Vec<Option<bool>>,
}

impl Completion<'_> {
    /// Enough further values to make the step one of all `sets`, if there are any.
    fn complete(&mut self, sets: &[Edge]) -> Option<Vec<Option<bool>>> {
        self.search(sets, &mut HashSet::new())
    }

    /// Walks down all `sets` at once. With the conjunctions that have `failed`, that costs no more
    /// than conjoining them would.
    fn search(
        &mut self,
        sets: &[Edge],
        failed: &mut HashSet<Vec<Edge>>,
    ) -> Option<Vec<Option<bool>>> {
        let (mut open, mut top) = (Vec::with_capacity(sets.len()), None::<usize>);
        for &set in sets {
            match self.descend(set) {
                (rest, Some(bit)) => {
                    open.push(rest);
                    top = top.filter(|&top| self.levels[top] < self.levels[bit]).or(Some(bit));
                }
                (constant, None) if constant.is_negated() => {}
                _ => return None,
            }
        }
        let Some(bit) = top else { return Some(self.next.clone()) };
        if failed.contains(&open) {
            return None;
        }
        let found = [false, true].into_iter().find_map(|value| {
            self.next[bit] = Some(value);
            self.search(&open, failed)
        });
        self.next[bit] = None;
        failed.extend(found.is_none().then_some(open));
        found
    }

    /// Follows `edge` to a constant, or to the test of an open bit.
    fn descend(&self, mut edge: Edge) -> (Edge, Option<usize>) {
        while let Some(node) = edge.node() {
            let Decision { test: Test::Var(var), high, low } = self.diagram.nodes[node] else {
                unreachable!("the sets are BDDs")
            };
            let bit = var.bit().index();
            let value =
                if var.time() == Time::Now { Some(self.state[bit]) } else { self.next[bit] };
            let Some(value) = value else { return (edge, Some(bit)) };
            let taken = if value { high } else { low };
            edge = if edge.is_negated() { !taken } else { taken };
        }
        (edge, None)
    }
}
