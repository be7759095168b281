//! Past operators as latches.
//!
//! Each latch holds something about the states before the current one, and its next value reads
//! only the current state. So a past formula is a predicate on one state like any other, and so is
//! its primed form.

use super::{Encoding, Latch, Timer};
use crate::model::{Bounds, RequirementId};
use rustc_hash::FxHashMap;
use specc_runtime::internal::Lit;

/// The subformula that a group of latches tracks. Equal subformulas share their latches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Followed {
    Previously(Lit),
    Since(Lit, Lit),
    Within(Lit, u32),
}

/// The subformula that asks for latches, by which they are named.
pub struct Origin<'a> {
    pub requirement: RequirementId,
    pub words: &'a str,
}

#[derive(Default)]
pub struct Past {
    known: FxHashMap<Followed, Lit>,
}

impl Past {
    /// `Y operand`
    pub fn previously(&mut self, encoding: &mut Encoding, operand: Lit, origin: &Origin) -> Lit {
        if operand == Lit::FALSE {
            return operand;
        }
        *self.known.entry(Followed::Previously(operand)).or_insert_with(|| {
            let latch = encoding.next_latch(0);
            encoding.add_latch(
                operand,
                origin,
                format!("remembers the step before for `{}`", origin.words),
            );
            latch
        })
    }

    /// `hold S start`, which is `start | hold & Y (hold S start)`.
    pub fn since(
        &mut self,
        encoding: &mut Encoding,
        hold: Lit,
        start: Lit,
        origin: &Origin,
    ) -> Lit {
        if start.is_constant() {
            return start;
        }
        *self.known.entry(Followed::Since(hold, start)).or_insert_with(|| {
            let latch = encoding.next_latch(0);
            let goes_on = encoding.circuit.and(hold, latch);
            let holds = encoding.circuit.or(start, goes_on);
            encoding.add_latch(
                holds,
                origin,
                format!("remembers the steps so far for `{}`", origin.words),
            );
            holds
        })
    }

    /// `O[low:high] operand`: a delay of `low` steps, and a timer for the rest.
    pub fn once_within(
        &mut self,
        encoding: &mut Encoding,
        operand: Lit,
        bounds: Bounds,
        origin: &Origin,
    ) -> Lit {
        let delayed =
            (0..bounds.low).fold(operand, |earlier, _| self.previously(encoding, earlier, origin));
        let span = bounds.high - bounds.low;
        if span == 0 || delayed.is_constant() {
            return delayed;
        }
        *self.known.entry(Followed::Within(delayed, span)).or_insert_with(|| {
            // The timer holds the number of steps, this one included, for which the latest
            // occurrence still counts.
            let timer =
                Timer((0..Timer::width(span.into())).map(|k| encoding.next_latch(k)).collect());
            let is_running = timer.is_running(&mut encoding.circuit);
            for (k, next) in
                timer.tick(&mut encoding.circuit, delayed, span.into()).into_iter().enumerate()
            {
                encoding.add_latch(
                    next,
                    origin,
                    format!("is bit {k} of the steps left on the timer of `{}`", origin.words),
                );
            }
            encoding.circuit.or(delayed, is_running)
        })
    }
}

impl Encoding {
    /// The latch that will be added after `skipped` others.
    fn next_latch(&mut self, skipped: usize) -> Lit {
        let bit = self.bits().followed_by(skipped).end;
        self.circuit.var(bit.now())
    }

    fn add_latch(&mut self, next: Lit, origin: &Origin, meaning: String) {
        let latch = self.next_latch(0);
        self.circuit.define(latch, next);
        let name = format!("{}_past_{}", self.model.label(origin.requirement), self.history.len());
        self.history.push(Latch {
            name,
            meaning,
            next,
            requirements: vec![origin.requirement],
            culprit: None,
        });
    }
}
