//! Puts first the goals that are the likeliest to end a solve.
//!
//! The children of a block may run in any order, and the outermost loop ends as soon as one of them
//! decides the start. Goals of one shape mostly fare alike, so one of each stands in for the rest.

use super::Formula;
use crate::model::Shapes;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

impl Formula {
    /// Moves the last goal of each shape to the front, the latest first: a specification grows at
    /// its end. The others stay in order, since neighbours share much of their work.
    pub fn put_unlike_goals_first(&mut self, shapes: &Shapes) {
        let Some(root) = self.only_root().map(|root| root.block.index()) else { return };
        let (mut seen, mut keyed) = (FxHashSet::default(), Vec::new());
        for (place, child) in
            std::mem::take(&mut self.blocks[root].children).into_iter().enumerate().rev()
        {
            let lines = self.aim(&child).map_or(Vec::new(), |aim| aim.requirements);
            let shape: Vec<u64> = lines.into_iter().map(|line| shapes.of(line)).collect();
            let precedence = seen.insert(shape).then_some(place);
            keyed.push(((Reverse(precedence), place), child));
        }
        keyed.sort_by_key(|&(key, _)| key);
        self.blocks[root].children = keyed.into_iter().map(|(_, child)| child).collect();
    }
}
