//! Results that one worker has found about a game, and that the other workers may reuse.

use super::Bits;
use crate::Result;
use crate::arena::{Diagram, Edge};
use crate::bdd::Bdd;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

#[derive(Default)]
pub struct Findings {
    /// The safe states, which no order or tuning changes, and how far their finder had come.
    safe: OnceLock<(Diagram, Edge, u64)>,
}

impl Findings {
    pub(super) fn offer(&self, bits: &Bits, safe: &Bdd) -> Result<()> {
        if self.safe.get().is_none() {
            let (diagram, roots) = bits.export(std::slice::from_ref(safe))?;
            let cpre_steps = bits.manager.budget().counters.cpre_steps.load(Relaxed);
            self.safe.set((diagram, roots[0], cpre_steps)).ok();
        }
        Ok(())
    }

    pub(super) fn safe_states(&self, bits: &Bits) -> Result<Option<Bdd>> {
        let Some((diagram, root, cpre_steps)) = self.safe.get() else { return Ok(None) };
        bits.manager.budget().enter("shared states");
        let safe = bits.import(diagram, *root)?;
        let counters = &bits.manager.budget().counters;
        counters.cpre_steps.store(*cpre_steps, Relaxed);
        counters.inherited.store(*cpre_steps, Relaxed);
        Ok(Some(safe))
    }
}
