//! The safe states, νZ. cpre(Z): whatever the objective, the system loses elsewhere.

use super::rules::Rules;
use super::symmetry::Sector;
use super::{Conjuncts, Findings, Game};
use crate::Result;
use crate::bdd::Bdd;

/// How a step is taken.
enum Stepping {
    /// On all states, until a sector is known.
    Searching,
    /// On a sector, under these rules. The others follow by symmetry.
    Mirrored(Sector, Box<Rules>),
    Whole,
}

impl Game<'_> {
    /// The safe states. A superset if the fixpoint takes too many steps, or if the start is already
    /// lost. From each, the system has an answer to every legal input.
    pub(super) fn safe_states(&self, conjuncts: &Conjuncts, findings: &Findings) -> Result<Bdd> {
        let (mut safe, earlier_work) = (self.states(), self.bits.manager.work());
        let mut stepping = Stepping::Searching;
        for _ in 0..self.tuning.sweeps.max(1) {
            if let Some(found) = findings.safe_states(self.bits)? {
                return Ok(self.remembered(found));
            }
            if let Stepping::Searching = stepping
                && let Some(sector) = self.sector()?
            {
                let care = self.states.and(&sector.states)?;
                let rules = Rules::new(conjuncts, &care)?;
                stepping = Stepping::Mirrored(sector, Box::new(rules));
            }
            let mut mirrored = None;
            if let Stepping::Mirrored(sector, rules) = &stepping {
                mirrored = self.mirrored_step(&safe, sector, rules)?;
                if mirrored.is_none() {
                    stepping = Stepping::Whole;
                }
            }
            let next = mirrored.map_or_else(|| safe.and(&self.cpre(&safe)?), Ok)?;
            if next == safe {
                if self.bits.manager.work() - earlier_work >= self.tuning.sharing_work {
                    findings.offer(self.bits, &safe)?;
                }
                return Ok(self.remembered(safe));
            }
            if self.is_lost(&next)? {
                return Ok(next);
            }
            safe = next;
        }
        Ok(safe)
    }

    /// Spares the plan its first step. The game will have only the `safe` states, and among those
    /// they are their own `cpre`.
    fn remembered(&self, safe: Bdd) -> Bdd {
        self.rules.memo.borrow_mut().insert(&safe, &safe);
        safe
    }

    /// `safe ∧ cpre(safe)`, unless finding the images of the `sector` takes as long as the step
    /// would on them.
    fn mirrored_step(&self, safe: &Bdd, sector: &Sector, rules: &Rules) -> Result<Option<Bdd>> {
        self.iterate()?;
        let before = self.bits.manager.work();
        let next = safe.without(&sector.states.without(&rules.forced_into(safe)?)?)?;
        let saved = (self.bits.manager.work() - before) * (sector.copies as u64 - 1);
        let next = self.kept_part(&next, saved)?;
        self.advance()?;
        Ok(next)
    }
}
