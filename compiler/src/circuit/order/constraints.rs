//! Cuts a game into the constraints whose variables belong together.
//!
//! One predicate over all variables says nothing about their order, so wide ones are taken apart.

use crate::circuit::Circuit;
use rustc_hash::FxHashSet;
use specc_runtime::internal::{Arena, Bit, BitRange, Gate, Lit};

/// A predicate on no more variables than these has a small BDD in any order, and stays whole.
const SMALL_SUPPORT: usize = 24;
/// A latch that never returns to false and reads much of the state goes on top of the order. It
/// must read at least one bit in this many. The BDDs below it can double, so a game must have few
/// such latches.
const WATCHED_SHARE: usize = 4;

/// A predicate, perhaps together with the latch that it defines.
pub struct Constraint {
    pub lit: Lit,
    pub latch: Option<Bit>,
}

pub struct Constraints {
    pub list: Vec<Constraint>,
    /// The latches that belong on top of the order. They bind nothing.
    pub top: Vec<Bit>,
    /// The parameters that will be constants. They bind nothing either, and are in no order.
    pub given: BitRange,
}

impl Constraints {
    pub fn new(arena: &Arena, circuit: &Circuit, given: BitRange) -> Constraints {
        let plain = |lit: Lit| Constraint { lit, latch: None };
        let mut list: Vec<Constraint> =
            arena.env_trans.iter().chain(&arena.sys_trans).copied().map(plain).collect();
        let (mut top, mut seen) = (Vec::new(), FxHashSet::default());
        for (bit, &next) in arena.latch_bits().iter().zip(&arena.latches) {
            // A latch such as `broken` stays false while it is false and all its checks pass.
            let mut checks = circuit.conjuncts(&[!next]);
            let self_check = checks
                .iter()
                .position(|&lit| lit.is_negated() && circuit.gate(lit) == Gate::Var(bit.now()));
            if let Some(self_check) = self_check.filter(|_| checks.len() > 2) {
                checks.remove(self_check);
                for check in checks {
                    list.extend(small_parts(circuit, check, &mut seen).into_iter().map(plain));
                }
                let watched: FxHashSet<Bit> = circuit
                    .support(next)
                    .map(|var| var.bit())
                    .filter(|&bit| !given.contains(bit))
                    .collect();
                if WATCHED_SHARE * watched.len() >= arena.bits().len() - given.len() {
                    top.push(bit);
                    continue;
                }
            } else if is_wide(circuit, next) {
                list.extend(small_parts(circuit, next, &mut seen).into_iter().map(plain));
            }
            list.push(Constraint { lit: next, latch: Some(bit) });
        }
        for &guard in &arena.guards {
            list.extend(small_parts(circuit, guard, &mut seen).into_iter().map(plain));
        }
        Constraints { list, top, given }
    }

    /// Whether `bit` should lie near the bits that share a constraint with it.
    pub fn binds(&self, bit: Bit) -> bool {
        !self.given.contains(bit) && !self.top.contains(&bit)
    }
}

fn is_wide(circuit: &Circuit, lit: Lit) -> bool {
    circuit.support(lit).nth(SMALL_SUPPORT).is_some()
}

/// `root`, split at its conjunctions and disjunctions for as long as the parts are wide. Leaves out
/// those `seen`.
fn small_parts(circuit: &Circuit, root: Lit, seen: &mut FxHashSet<Lit>) -> Vec<Lit> {
    let (mut pending, mut parts) = (vec![root], Vec::new());
    while let Some(lit) = pending.pop() {
        if !seen.insert(lit.positive()) {
            continue;
        } else if matches!(circuit.gate(lit), Gate::And(..)) && is_wide(circuit, lit) {
            pending.extend(circuit.conjuncts(&[lit.positive()]).into_iter().rev());
        } else {
            parts.push(lit);
        }
    }
    parts
}
