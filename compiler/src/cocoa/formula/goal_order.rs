//! Tells which goals are alike, and puts first those that are the likeliest to end a solve.
//!
//! The children of a block may run in any order, and the outermost loop ends as soon as one of them
//! decides the start. Goals of one shape mostly fare alike, so one of each stands in for the rest.

use super::Formula;
use crate::model::{Model, Shapes};
use rustc_hash::FxHashSet;
use specc_runtime::internal::Extremum;
use std::cmp::Reverse;

/// With fewer goals, a symmetry saves too little to be worth its lines in a solver.
const FEWEST_MIRRORED: usize = 3;

impl Formula {
    /// The shapes of the lines behind each child of the `root`.
    fn goal_shapes(&self, root: usize, model: &Model) -> Vec<Vec<u64>> {
        let shapes = Shapes::new(model);
        let aims = self.blocks[root].children.iter().map(|child| self.aim(child));
        let lines = aims.map(|aim| aim.map_or(Vec::new(), |aim| aim.requirements));
        lines.map(|lines| lines.into_iter().map(|line| shapes.of(line)).collect()).collect()
    }

    /// Moves the last goal of each shape to the front, the latest first: a specification grows at
    /// its end. The others stay in order, since neighbours share much of their work. Before all
    /// goes the one that holds the safety formulas, since it rules out the most states.
    pub fn put_unlike_goals_first(&mut self, model: &Model) {
        let Some(root) = self.only_root().map(|root| root.block.index()) else { return };
        let (shapes, mut seen, mut keyed) =
            (self.goal_shapes(root, model), FxHashSet::default(), Vec::new());
        let children = std::mem::take(&mut self.blocks[root].children);
        for (place, child) in children.into_iter().enumerate().rev() {
            let precedence = seen.insert(&shapes[place]).then_some(place);
            let holds_safety = self.aim(&child).is_some_and(|aim| aim.fold().is_some());
            keyed.push(((Reverse((holds_safety, precedence)), place), child));
        }
        keyed.sort_by_key(|&(key, _)| key);
        self.blocks[root].children = keyed.into_iter().map(|(_, child)| child).collect();
    }

    /// The places of the goals that have the shape of an earlier one, if all must be met.
    pub fn repeated_goals(&self, model: &Model) -> Vec<usize> {
        let Some(root) = self.only_root().map(|root| root.block.index()) else { return Vec::new() };
        let block = &self.blocks[root];
        if block.extremum == Extremum::Least
            || block.nodes.len() > 1
            || block.children.len() < FEWEST_MIRRORED
        {
            return Vec::new();
        }
        let (shapes, mut seen) = (self.goal_shapes(root, model), FxHashSet::default());
        (0..shapes.len()).filter(|&goal| !seen.insert(&shapes[goal])).collect()
    }
}
