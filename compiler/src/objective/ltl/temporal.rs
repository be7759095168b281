//! Builds the temporal operators, and simplifies each by the identities of LTL.

use super::{FALSE, Formulas, Id, Limit, Ltl, Modality, Strength, TRUE};
use crate::circuit::Connective;
use crate::source::Result;

/// Up to this many steps, a bounded `F` or `G` is written out. A timer would save no latch.
const LONGEST_UNROLLED: u32 = 2;

impl Formulas<'_, '_> {
    fn is_prefix_free(&self, id: Id) -> bool {
        id <= TRUE || self.shapes[id].is_prefix_free
    }

    pub fn next(&mut self, operand: Id) -> Result<Id> {
        match self.node(operand).clone() {
            _ if self.is_prefix_free(operand) => Ok(operand),
            Ltl::Junction(connective, operands) => {
                self.distribute(connective, operands, Self::next)
            }
            _ => self.intern(Ltl::Next(operand)),
        }
    }

    /// `G[0:steps] operand`, or `F[0:steps] operand`.
    pub fn within(&mut self, modality: Modality, steps: u32, operand: Id) -> Result<Id> {
        if self.is_prefix_free(operand) {
            return Ok(operand);
        }
        if steps > LONGEST_UNROLLED && self.shape(operand).is_bounded() {
            return self.intern(Ltl::Within { modality, steps, operand });
        }
        let mut positions = vec![operand];
        for step in 0..steps as usize {
            positions.push(self.next(positions[step])?);
        }
        self.junction(modality.connective(), positions)
    }

    pub fn until(&mut self, strength: Strength, hold: Id, release: Id) -> Result<Id> {
        match (strength, hold, release) {
            (_, _, TRUE) | (Strength::Weak, TRUE, _) => Ok(TRUE),
            (_, FALSE, _) | (Strength::Strong, _, FALSE) => Ok(release),
            (Strength::Weak, _, FALSE) => self.temporal(Modality::Globally, hold),
            (Strength::Strong, TRUE, _) => self.temporal(Modality::Finally, release),
            _ if hold == release => Ok(release),
            (Strength::Strong, ..)
                if self.is_prefix_free(release)
                    || self.operand_of(Modality::Finally, release).is_some() =>
            {
                Ok(release)
            }
            _ => self.intern(Ltl::Until { strength, hold, release }),
        }
    }

    /// The operand of `id` if that is this `modality` of something.
    pub fn operand_of(&self, modality: Modality, id: Id) -> Option<Id> {
        match (modality, self.node(id)) {
            (
                Modality::Globally,
                &Ltl::Until { strength: Strength::Weak, hold, release: FALSE },
            ) => Some(hold),
            (
                Modality::Finally,
                &Ltl::Until { strength: Strength::Strong, hold: TRUE, release },
            ) => Some(release),
            _ => None,
        }
    }

    /// `G operand`, or `F operand`.
    pub fn temporal(&mut self, modality: Modality, operand: Id) -> Result<Id> {
        if self.is_prefix_free(operand) || self.operand_of(modality, operand).is_some() {
            return Ok(operand);
        }

        // The comments speak of `G`, and `F` is its dual. G(F a ∨ F b) is GF(a ∨ b).
        let dual = modality.dual();
        let parts = self.parts(dual.connective(), operand);
        let (limits, others): (Vec<Id>, Vec<Id>) =
            parts.iter().partition(|&&part| self.is_prefix_free(part));
        if let Some(inner) =
            parts.iter().map(|&part| self.operand_of(dual, part)).collect::<Option<Vec<_>>>()
        {
            let inner = self.junction(dual.connective(), inner)?;
            return self.limit(modality.limit(), inner);
        }
        if let Some(rewritten) = self.after_the_last(modality, &parts)? {
            return Ok(rewritten);
        }
        match *self.node(operand) {
            Ltl::Junction(connective, ref operands) if connective == modality.connective() => self
                .distribute(connective, operands.clone(), |formulas, operand| {
                    formulas.temporal(modality, operand)
                }),
            // G(a ∨ GF b) is G a ∨ GF b.
            _ if !limits.is_empty() => {
                let others = self.junction(dual.connective(), others)?;
                let others = self.temporal(modality, others)?;
                self.junction(dual.connective(), limits.into_iter().chain([others]))
            }
            Ltl::Next(inner) => {
                let inner = self.temporal(modality, inner)?;
                self.next(inner)
            }
            // G(a U b) is G(a ∨ b) ∧ GF b.
            Ltl::Until { strength, hold, release } if modality == Modality::Globally => {
                let either = self.junction(Connective::Or, [hold, release])?;
                let parts = [
                    self.temporal(Modality::Globally, either)?,
                    if strength == Strength::Weak { TRUE } else { self.limit(Limit::GF, release)? },
                ];
                self.junction(Connective::And, parts)
            }
            Ltl::Until { strength, hold, release } => {
                let parts = [
                    self.temporal(Modality::Finally, release)?,
                    if strength == Strength::Weak { self.limit(Limit::FG, hold)? } else { FALSE },
                ];
                self.junction(Connective::Or, parts)
            }
            _ if modality == Modality::Globally => {
                self.intern(Ltl::Until { strength: Strength::Weak, hold: operand, release: FALSE })
            }
            _ => {
                self.intern(Ltl::Until { strength: Strength::Strong, hold: TRUE, release: operand })
            }
        }
    }

    /// G(F a ∨ ⋁ G b) is GF a ∨ ⋁ (G b ∨ F(a ∧ X G b)), since some `G b` must hold after the last
    /// `a`. One automaton would track the subsets of the `b`. The dual holds for `F`.
    fn after_the_last(&mut self, modality: Modality, parts: &[Id]) -> Result<Option<Id>> {
        let (dual, mut events, mut lasting) = (modality.dual(), Vec::new(), Vec::new());
        for &part in parts {
            match (self.operand_of(dual, part), self.operand_of(modality, part)) {
                (Some(event), _) if self.shape(event).is_bounded() => events.push(event),
                (_, Some(held)) if self.shape(held).is_bounded() => lasting.push(part),
                _ => return Ok(None),
            }
        }
        if events.is_empty() || lasting.len() < 2 {
            return Ok(None);
        }
        let event = self.junction(dual.connective(), events)?;
        let mut cases = vec![self.limit(modality.limit(), event)?];
        for part in lasting {
            let afterwards = self.next(part)?;
            let last = self.junction(modality.connective(), [event, afterwards])?;
            cases.extend([part, self.temporal(dual, last)?]);
        }
        self.junction(dual.connective(), cases).map(Some)
    }

    /// `GF operand`, or `FG operand`.
    pub fn limit(&mut self, limit: Limit, operand: Id) -> Result<Id> {
        match self.node(operand).clone() {
            _ if self.is_prefix_free(operand) => Ok(operand),
            Ltl::Next(inner) => self.limit(limit, inner),
            Ltl::Within { modality, operand, .. }
                if modality.connective() == limit.connective() =>
            {
                self.limit(limit, operand)
            }
            Ltl::Until { strength, hold, release } if limit == Limit::GF => {
                let parts = [
                    self.limit(Limit::GF, release)?,
                    if strength == Strength::Weak { self.limit(Limit::FG, hold)? } else { FALSE },
                ];
                self.junction(Connective::Or, parts)
            }
            Ltl::Until { strength, hold, release } => {
                let either = self.junction(Connective::Or, [hold, release])?;
                let parts = [
                    self.limit(Limit::FG, either)?,
                    if strength == Strength::Weak { TRUE } else { self.limit(Limit::GF, release)? },
                ];
                self.junction(Connective::And, parts)
            }
            Ltl::Junction(connective, operands) => {
                // A part whose truth changes at most once can be taken out of the limit: GF(a ∧ F
                // b) is GF a ∧ GF b.
                let is_monotone = |part: Id| {
                    [Modality::Globally, Modality::Finally]
                        .iter()
                        .any(|&kind| self.operand_of(kind, part).is_some())
                };
                let (mut alone, together): (Vec<Id>, Vec<Id>) =
                    operands.iter().partition(|&&part| {
                        connective == limit.connective()
                            || self.is_prefix_free(part)
                            || is_monotone(part)
                    });
                if alone.is_empty() {
                    return self.intern(Ltl::Limit(limit, operand));
                }
                alone.push(self.junction(connective, together)?);
                self.distribute(connective, alone, |formulas, part| formulas.limit(limit, part))
            }
            _ => self.intern(Ltl::Limit(limit, operand)),
        }
    }
}
