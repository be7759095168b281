//! Two ways to do the same step, of which the one that takes less work is used.
//!
//! Which schedule is quicker shows only on the sets of a real solve, and changes as those grow.

use crate::Result;
use crate::bdd::{Bdd, Manager};
use std::cell::Cell;

/// The spare way is tried again once the work has grown by this factor, so all trials together cost
/// a small share of it.
const GROWTH_BETWEEN_TRIALS: u64 = 3;
/// It takes over if it needs no more than this share of the work. Its cache is cold, so it would
/// later need less.
const WINNING_PERCENT: u64 = 70;

pub struct Rivals<T> {
    ways: Vec<T>,
    /// The place of the one in use.
    chosen: Cell<usize>,
    /// The work of all steps so far.
    work: Cell<u64>,
    steps: Cell<u64>,
    next_trial: Cell<u64>,
}

impl<T> Rivals<T> {
    /// Uses `usual`, and tries the `spare` way after the work `trial_from`.
    pub fn new(usual: T, spare: Option<T>, trial_from: u64) -> Self {
        Rivals {
            next_trial: Cell::new(if spare.is_some() { trial_from } else { u64::MAX }),
            ways: [Some(usual), spare].into_iter().flatten().collect(),
            chosen: Cell::new(0),
            work: Cell::new(0),
            steps: Cell::new(0),
        }
    }

    /// The one that it was made with.
    pub fn usual(&self) -> &T {
        &self.ways[0]
    }

    /// The result of `step`, in either way.
    pub fn run(&self, manager: &Manager, step: impl Fn(&T) -> Result<Bdd>) -> Result<Bdd> {
        if self.next_trial.get() == u64::MAX {
            return step(self.usual());
        }
        let (chosen, before) = (self.chosen.get(), manager.work());
        let result = step(&self.ways[chosen])?;
        let spent = manager.work() - before;
        self.work.set(self.work.get() + spent);
        self.steps.set(self.steps.get() + 1);
        let is_typical = spent >= self.work.get() / self.steps.get();
        if self.work.get() >= self.next_trial.get() && is_typical && !manager.is_trying() {
            self.next_trial.set(self.work.get() * GROWTH_BETWEEN_TRIALS);
            let (allowed, before) = (spent * WINNING_PERCENT / 100, manager.work());
            // A short step ends before it looks at its limit.
            if manager.try_within(allowed, || step(&self.ways[1 - chosen]))?.is_some()
                && manager.work() - before <= allowed
            {
                self.chosen.set(1 - chosen);
            }
        }
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    /// How many of 20 steps take each way, where a way is its number of new BDD operations.
    fn uses(ways: [u32; 2]) -> [usize; 2] {
        let manager = Manager::new(0, &Budget::default()).unwrap();
        let (rivals, counts) = (Rivals::new(0, Some(1), 0), [Cell::new(0), Cell::new(0)]);
        let step = |&way: &usize| {
            counts[way].set(counts[way].get() + 1);
            let mut fresh = (0..=ways[way]).map(|_| manager.variable(manager.variables()));
            fresh.try_fold(manager.constant(false), |parity, bit| parity.xor(&bit?))
        };
        (0..20).for_each(|_| drop(rivals.run(&manager, step).unwrap()));
        counts.map(Cell::into_inner)
    }

    #[test]
    fn the_cheaper_way_is_used_and_the_other_seldom_tried() {
        let ([cheap, dear], [first, later]) = (uses([4, 40]), uses([40, 4]));
        assert!(cheap == 20 && (1..=4).contains(&dear), "{cheap}, {dear}");
        assert!(later == 20 && (1..=4).contains(&first), "{first}, {later}");
    }
}
