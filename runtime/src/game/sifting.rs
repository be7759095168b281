//! Decides when to reorder the variables.

use crate::Result;
use crate::bdd::Manager;
use std::cell::Cell;

/// Reorders when the work since the last time would have paid for it.
pub struct Sifter {
    enabled: bool,
    last: Cell<u64>,
    patience: Cell<u64>,
}

impl Sifter {
    pub fn new(manager: &Manager, enabled: bool) -> Self {
        manager.sift_at(enabled.then_some(crate::x("AT", 100_000)));
        Sifter { enabled, last: Cell::new(0), patience: Cell::new(crate::x("PAT", 4) as u64) }
    }

    /// Sifts if it is time. Whatever the caller still holds counts towards the size that is minimised.
    pub fn consider(&self, manager: &Manager) -> Result<()> {
        if !self.enabled {
            return Ok(());
        }
        let before = manager.live_nodes();
        let cost = before as u64 * u64::from(manager.variables());
        if manager.work() - self.last.get() > self.patience.get() * cost + 50_000 {
            let t = std::time::Instant::now();
            manager.sift()?;
            let after = manager.live_nodes();
            if crate::x("V", 0) > 0 {
                eprintln!("sift {before} -> {after} in {:?} work {}", t.elapsed(), manager.work());
            }
            if after * 10 > before * 7 {
                self.patience.set(self.patience.get() * crate::x("PATX", 3) as u64);
            }
            self.last.set(manager.work());
            manager.sift_at(Some((after * 16).max(crate::x("AT", 100_000))));
        }
        Ok(())
    }
}
