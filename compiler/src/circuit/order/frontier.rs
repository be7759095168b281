//! Compares orders by their *frontiers*, and builds one whose frontiers are small.
//!
//! At each cut of an order, a BDD must remember the units above that rules bind to units below.
//! Its width is up to exponential in their bits, which is the vertex separation of the graph.

use super::graph::Graph;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// For each unit, those that rules bind it to.
pub struct Neighbours<'a> {
    graph: &'a Graph,
    lists: Vec<Vec<usize>>,
}

impl<'a> Neighbours<'a> {
    pub fn new(graph: &'a Graph) -> Neighbours<'a> {
        let mut lists = vec![Vec::new(); graph.units.len()];
        for edge in graph.binding_edges() {
            for &unit in &edge.units {
                lists[unit].extend(edge.units.iter().filter(|&&other| other != unit));
            }
        }
        for list in &mut lists {
            list.sort_unstable();
            list.dedup();
        }
        Neighbours { graph, lists }
    }

    fn bits(&self, unit: usize) -> isize {
        self.graph.units[unit].len() as isize
    }

    /// The most bits that cross a cut of `order`. A BDD can remember the bits on either side of the
    /// cut, so the smaller side counts.
    pub fn width(&self, order: &[usize]) -> usize {
        let mut positions = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, &unit)| positions[unit] = position);

        // How the bits on either side of a cut change as it moves past each position.
        let (mut above, mut below) = (vec![0; order.len()], vec![0; order.len()]);
        for (unit, &position) in positions.iter().enumerate() {
            let around = || self.lists[unit].iter().map(|&other| positions[other]);
            above[position] += self.bits(unit);
            above[around().fold(position, usize::max)] -= self.bits(unit);
            below[around().fold(position, usize::min)] += self.bits(unit);
            below[position] -= self.bits(unit);
        }
        let (mut upper, mut lower, mut widest) = (0, 0, 0);
        for (above, below) in above.into_iter().zip(below) {
            (upper, lower) = (upper + above, lower + below);
            widest = widest.max(upper.min(lower));
        }
        widest as usize
    }

    /// Builds an order greedily: the next unit is always the one that adds least to the frontier.
    pub fn greedy_order(&self) -> Vec<usize> {
        let count = self.lists.len();
        let mut search = GreedyOrder {
            neighbours: self,
            unplaced: self.lists.iter().map(Vec::len).collect(),
            closes: vec![0; count],
            touched: vec![0; count],
            is_placed: vec![false; count],
            candidates: BTreeSet::new(),
        };
        let (mut order, mut starts) = (Vec::new(), 0..count);
        while let Some(unit) = (search.candidates.pop_first().map(|(.., unit)| unit))
            .or_else(|| starts.find(|&unit| !search.is_placed[unit]))
        {
            order.push(unit);
            search.place(unit, order.len());
        }
        order
    }
}

/// A unit's frontier growth, its unplaced neighbours, when it was last touched, and its index.
type Key = (isize, usize, Reverse<usize>, usize);

struct GreedyOrder<'a> {
    neighbours: &'a Neighbours<'a>,
    /// How many neighbours of each unit are not placed.
    unplaced: Vec<usize>,
    /// The bits of the placed units that wait only for each unit.
    closes: Vec<isize>,
    /// When a neighbour of each was last placed.
    touched: Vec<usize>,
    is_placed: Vec<bool>,
    /// The unplaced units that have a placed neighbour, the best first.
    candidates: BTreeSet<Key>,
}

impl GreedyOrder<'_> {
    fn key(&self, unit: usize) -> Key {
        let opens = if self.unplaced[unit] > 0 { self.neighbours.bits(unit) } else { 0 };
        (opens - self.closes[unit], self.unplaced[unit], Reverse(self.touched[unit]), unit)
    }

    fn update(&mut self, unit: usize, change: impl FnOnce(&mut Self)) {
        self.candidates.remove(&self.key(unit));
        change(self);
        self.candidates.insert(self.key(unit));
    }

    fn place(&mut self, unit: usize, time: usize) {
        let lists = &self.neighbours.lists;
        self.is_placed[unit] = true;
        for &other in &lists[unit] {
            if self.is_placed[other] {
                self.unplaced[other] -= 1;
                self.credit_last_neighbour(other);
            } else {
                self.update(other, |search| {
                    search.unplaced[other] -= 1;
                    search.touched[other] = time;
                });
            }
        }
        self.credit_last_neighbour(unit);
    }

    /// If the placed `unit` waits for just one other, that one will take it off the frontier.
    fn credit_last_neighbour(&mut self, unit: usize) {
        if self.unplaced[unit] == 1
            && let Some(&last) =
                self.neighbours.lists[unit].iter().find(|&&neighbour| !self.is_placed[neighbour])
        {
            let bits = self.neighbours.bits(unit);
            self.update(last, |search| search.closes[last] += bits);
        }
    }
}
