//! Finds goals of the same shape, which a symmetry may map to each other.

use super::Formula;
use crate::model::{Model, Shapes};
use rustc_hash::FxHashSet;
use specc_runtime::internal::Extremum;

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

    /// The indices of the goals that have the shape of an earlier one, if all must be met.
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
