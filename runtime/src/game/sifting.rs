//! Decides when to reorder the variables.
//!
//! Sifting minimises live nodes, not work, and it empties the cache that successive iterations
//! share.

use super::{Sifting, Tuning};
use crate::Result;
use crate::bdd::Manager;
use std::cell::Cell;

/// A sifting is poor if it leaves more than this percentage of the nodes.
const POOR_PERCENT: usize = 70;
/// A poor sifting multiplies the wait by this, so poor siftings cost a bounded share of the work.
const BACKOFF: u64 = 3;
/// An order that has just been sifted is trusted until the nodes have grown by this factor.
const TRUSTED_GROWTH: usize = 16;

pub struct Sifter {
    tuning: Tuning,
    /// The work at the latest sifting.
    last: Cell<u64>,
    patience: Cell<u64>,
    /// The live nodes at the last count. Counting is too expensive to do at every step.
    nodes: Cell<usize>,
}

impl Sifter {
    pub fn new(manager: &Manager, tuning: Tuning) -> Sifter {
        manager.sift_at(match tuning.sifting {
            Sifting::Never => None,
            Sifting::InNeed => Some(tuning.sift_nodes_in_need),
            Sifting::WhenItPays => Some(tuning.sift_nodes),
        });
        manager.give_up_sifting_after(tuning.futile_sifting);
        Sifter {
            tuning,
            last: Cell::new(0),
            patience: Cell::new(tuning.sift_interval),
            nodes: Cell::new(0),
        }
    }

    fn is_due(&self, manager: &Manager) -> bool {
        // Each variable passes each level, which touches every node.
        let cost = self.nodes.get() as u64 * u64::from(manager.variables());
        let interval =
            self.patience.get().saturating_mul(cost).saturating_add(self.tuning.sift_work);
        self.tuning.sifting == Sifting::WhenItPays
            && !manager.is_trying()
            && manager.work() - self.last.get() > interval
    }

    /// Sifts if it is time. Whatever the caller still holds counts towards the size that is
    /// minimised.
    pub fn consider(&self, manager: &Manager) -> Result<()> {
        // The first test used an old count, so it is repeated with a new one.
        if self.is_due(manager) {
            self.nodes.set(manager.live_nodes());
        }
        if !self.is_due(manager) {
            return Ok(());
        }
        manager.sift()?;
        let after = manager.live_nodes();
        let before = self.nodes.replace(after);
        if after * 100 > before * POOR_PERCENT {
            self.patience.set(self.patience.get().saturating_mul(BACKOFF));
        }
        self.last.set(manager.work());
        manager.sift_at(Some(self.tuning.sift_nodes.max(TRUSTED_GROWTH * after)));
        Ok(())
    }
}
