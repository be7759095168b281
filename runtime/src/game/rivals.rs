//! Several ways to do the same step, of which the one that takes the least work is used.
//!
//! Which schedule is quickest shows only on the sets of a real solve, and changes as those grow.

use super::Tuning;
use crate::Result;
use crate::bdd::{Bdd, Manager};
use std::cell::{Cell, OnceCell};

/// The other ways are tried again once the work has grown by this factor, so all trials together
/// cost a small share of it.
const GROWTH_BETWEEN_TRIALS: u64 = 3;

pub struct Rivals<T> {
    usual: T,
    /// They are made at the first trial that can afford them.
    spares: OnceCell<Vec<T>>,
    /// The place of the way in use, where the usual one comes first.
    chosen: Cell<usize>,
    /// The work of all steps so far.
    work: Cell<u64>,
    steps: Cell<u64>,
    next_trial: Cell<u64>,
    winning_percent: u64,
}

impl<T> Rivals<T> {
    /// Uses `usual`, and tries other ways as `tuning` says.
    pub fn new(usual: T, tuning: Tuning) -> Self {
        let (spares, chosen, work, steps) = Default::default();
        let (next_trial, winning_percent) = (Cell::new(tuning.rivals_from), tuning.rival_percent);
        Rivals { usual, spares, chosen, work, steps, next_trial, winning_percent }
    }

    /// The one that it was made with.
    pub fn usual(&self) -> &T {
        &self.usual
    }

    fn ways(&self) -> impl Iterator<Item = &T> {
        [&self.usual].into_iter().chain(self.spares.get().into_iter().flatten())
    }

    /// The result of `step`, in the usual way or in one of the `spares`.
    pub fn run(
        &self,
        manager: &Manager,
        step: impl Fn(&T) -> Result<Bdd>,
        spares: impl FnOnce() -> Result<Vec<T>>,
    ) -> Result<Bdd> {
        let (chosen, before) = (self.chosen.get(), manager.work());
        let result = step(self.ways().nth(chosen).expect("it was chosen among them"))?;
        let mut spent = manager.work() - before;
        self.work.set(self.work.get() + spent);
        self.steps.set(self.steps.get() + 1);
        let is_typical = spent >= self.work.get() / self.steps.get();
        if self.work.get() < self.next_trial.get() || !is_typical || manager.is_trying() {
            return Ok(result);
        }

        self.next_trial.set(self.work.get() * GROWTH_BETWEEN_TRIALS);
        if self.spares.get().is_none()
            && let Some(made) = manager.try_within(self.work.get(), spares)?
        {
            self.spares.get_or_init(|| made);
        }
        for (place, way) in self.ways().enumerate().filter(|&(place, _)| place != chosen) {
            let (allowed, before) =
                (spent.saturating_mul(self.winning_percent) / 100, manager.work());
            let has_ended = manager.try_within(allowed, || step(way))?.is_some();
            // A short step ends before it looks at its limit.
            if has_ended && manager.work() - before <= allowed {
                spent = manager.work() - before;
                self.chosen.set(place);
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
        let (rivals, counts) = (
            Rivals::new(0, Tuning { rivals_from: 0, ..Tuning::default() }),
            [Cell::new(0), Cell::new(0)],
        );
        let step = |&way: &usize| {
            counts[way].set(counts[way].get() + 1);
            let mut fresh = (0..=ways[way]).map(|_| manager.variable(manager.variables()));
            fresh.try_fold(manager.constant(false), |parity, bit| parity.xor(&bit?))
        };
        (0..20).for_each(|_| drop(rivals.run(&manager, step, || Ok(vec![1])).unwrap()));
        counts.map(Cell::into_inner)
    }

    #[test]
    fn the_cheaper_way_is_used_and_the_other_seldom_tried() {
        let ([cheap, dear], [first, later]) = (uses([4, 40]), uses([40, 4]));
        assert!(cheap == 20 && (1..=4).contains(&dear), "{cheap}, {dear}");
        assert!(later == 20 && (1..=4).contains(&first), "{first}, {later}");
    }
}
