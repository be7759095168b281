//! What one contender has found out about a game, and the others may take over.

use super::Bits;
use crate::Result;
use crate::arena::{Diagram, Edge};
use crate::bdd::Bdd;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

#[derive(Default)]
pub struct Findings {
    /// The safe states, which no order or tuning changes, and the distance of their finder then.
    safe: OnceLock<(Diagram, Edge, u64)>,
}

impl Findings {
    pub(super) fn offer(&self, bits: &Bits, safe: &Bdd) -> Result<()> {
        if self.safe.get().is_none() {
            let (diagram, roots) = bits.export(std::slice::from_ref(safe))?;
            let distance = bits.manager.budget().counters.distance.load(Relaxed);
            self.safe.set((diagram, roots[0], distance)).ok();
        }
        Ok(())
    }

    pub(super) fn safe_states(&self, bits: &Bits) -> Result<Option<Bdd>> {
        let Some((diagram, root, distance)) = self.safe.get() else { return Ok(None) };
        let safe = bits.import(diagram, *root)?;
        let counters = &bits.manager.budget().counters;
        counters.distance.store(*distance, Relaxed);
        counters.inherited.store(*distance, Relaxed);
        Ok(Some(safe))
    }
}
