//! Decides when to reorder the variables.
//!
//! Sifting minimises live nodes, not work, and it empties the cache that successive iterations share.

use crate::Result;
use crate::bdd::Manager;
use std::cell::Cell;

/// The live nodes at which an operation is interrupted to sift, for each kind of [`Sifting`] that does.
const LARGE: usize = 100_000;
const HUGE: usize = 2_000_000;
/// The work between two siftings is at least this much, and a multiple of what one costs.
const LEAST_WORK: u64 = 50_000;
const FIRST_PATIENCE: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sifting {
    Never,
    /// Only if the order has plainly failed.
    InNeed,
    /// Also when the work since the last time would have paid for it.
    WhenItPays,
}

pub struct Sifter {
    sifting: Sifting,
    last: Cell<u64>,
    patience: Cell<u64>,
    /// The live nodes when they were last counted, which is too dear to do at every step.
    nodes: Cell<usize>,
}

impl Sifter {
    pub fn new(manager: &Manager, sifting: Sifting) -> Self {
        manager.sift_at((sifting != Sifting::Never).then_some(if sifting == Sifting::InNeed { HUGE } else { LARGE }));
        Sifter { sifting, last: Cell::new(0), patience: Cell::new(FIRST_PATIENCE), nodes: Cell::new(0) }
    }

    fn is_due(&self, manager: &Manager) -> bool {
        let due = self.patience.get().saturating_mul(self.nodes.get() as u64 * u64::from(manager.variables()));
        self.sifting == Sifting::WhenItPays
            && !manager.is_trying()
            && manager.work() - self.last.get() > due.saturating_add(LEAST_WORK)
    }

    /// Sifts if it is time. Whatever the caller still holds counts towards the size that is minimised.
    pub fn consider(&self, manager: &Manager) -> Result<()> {
        if self.is_due(manager) {
            self.nodes.set(manager.live_nodes());
        }
        if self.is_due(manager) {
            manager.sift()?;
            let after = manager.live_nodes();
            let before = self.nodes.replace(after);
            if after * 10 > before * 7 {
                self.patience.set(self.patience.get().saturating_mul(3));
            }
            self.last.set(manager.work());
            manager.sift_at(Some(LARGE.max(16 * after)));
        }
        Ok(())
    }
}
