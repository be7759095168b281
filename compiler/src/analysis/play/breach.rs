//! The step of a play at which a reader sees that a formula is broken: the end of its shortest
//! *informative prefix*, in the words of Kupferman and Vardi (2001).

use crate::analysis::checker::Lasso;
use crate::circuit::{Circuit, Connective, Encoding, Meaning, Temporal, TemporalId};
use crate::model::RequirementId;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Gate, Lit, Time};

const NEVER: usize = usize::MAX;

/// How many steps after a position a formula turns out to hold there, and to fail.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Delays {
    holds: usize,
    fails: usize,
}

impl Delays {
    const OPEN: Delays = Delays { holds: NEVER, fails: NEVER };

    fn known(value: bool) -> Delays {
        Delays { holds: 0, fails: NEVER }.negated_if(!value)
    }

    fn negated_if(self, negate: bool) -> Delays {
        if negate { Delays { holds: self.fails, fails: self.holds } } else { self }
    }

    fn later(self, steps: usize) -> Delays {
        Delays { holds: self.holds.saturating_add(steps), fails: self.fails.saturating_add(steps) }
    }

    fn and(self, other: Delays) -> Delays {
        Delays { holds: self.holds.max(other.holds), fails: self.fails.min(other.fails) }
    }

    fn or(self, other: Delays) -> Delays {
        Delays { holds: self.holds.min(other.holds), fails: self.fails.max(other.fails) }
    }

    fn xor(self, other: Delays) -> Delays {
        self.and(other.negated_if(true)).or(other.and(self.negated_if(true)))
    }

    fn join(connective: Connective, parts: impl Iterator<Item = Delays>) -> Delays {
        let join = if connective == Connective::And { Delays::and } else { Delays::or };
        parts.fold(Delays::known(connective.neutral()), join)
    }
}

/// The step that breaks `requirement`, unless it takes the whole play to do so. It may lie in a
/// later round of the loop.
pub fn breaking_step(
    encoding: &Encoding,
    lasso: &Lasso,
    requirement: RequirementId,
) -> Option<usize> {
    let Meaning::Formula(formula) = encoding.meaning(requirement) else { return None };
    Some(of_formula(encoding, lasso, formula, &mut FxHashMap::default())[0].fails)
        .filter(|&step| step != NEVER)
}

fn of_predicate(circuit: &Circuit, lasso: &Lasso, root: Lit) -> Vec<Delays> {
    let (cone, mut gates, mut delays) = (circuit.cone(&[root]), FxHashMap::default(), Vec::new());
    let get = |gates: &FxHashMap<Lit, Delays>, lit: Lit| {
        gates[&lit.positive()].negated_if(lit.is_negated())
    };
    for (position, state) in lasso.states.iter().enumerate() {
        for &lit in &cone {
            let result = match circuit.gate(lit) {
                Gate::False => Delays::known(false),
                Gate::Var(var) => {
                    Delays::known(var.value(state, &lasso.states[lasso.after(position)]))
                        .later(usize::from(var.time() == Time::Next))
                }
                Gate::And(a, b) => get(&gates, a).and(get(&gates, b)),
                Gate::Xor(a, b) => get(&gates, a).xor(get(&gates, b)),
            };
            gates.insert(lit, result);
        }
        delays.push(get(&gates, root));
    }
    delays
}

fn of_formula(
    encoding: &Encoding,
    lasso: &Lasso,
    id: TemporalId,
    known: &mut FxHashMap<TemporalId, Vec<Delays>>,
) -> Vec<Delays> {
    if let Some(delays) = known.get(&id) {
        return delays.clone();
    }
    let (formula, length) = (encoding.formula(id), lasso.states.len());
    let operands: Vec<Vec<Delays>> = formula
        .operands()
        .iter()
        .map(|&operand| of_formula(encoding, lasso, operand, known))
        .collect();
    let mut delays = match *formula {
        Temporal::Step(lit, _) => of_predicate(&encoding.circuit, lasso, lit),
        _ => vec![Delays::OPEN; length],
    };
    // Two sweeps backwards reach the fixpoint: the first settles the start of the loop.
    for at in (0..length).rev().chain((0..length).rev()) {
        let later = delays[lasso.after(at)].later(1);
        delays[at] = match *formula {
            Temporal::Step(..) => delays[at],
            Temporal::Not(_) => operands[0][at].negated_if(true),
            Temporal::Junction(connective, _) => {
                Delays::join(connective, operands.iter().map(|operand| operand[at]))
            }
            Temporal::Xor(_) => operands[0][at].xor(operands[1][at]),
            Temporal::Next(_) => operands[0][lasso.after(at)].later(1),
            Temporal::Finally(_) => operands[0][at].or(later),
            Temporal::Globally(_) => operands[0][at].and(later),
            Temporal::Within(connective, steps, _) => {
                // Only the first and the last round of the loop can decide a long window.
                let steps = steps as usize;
                let ends = (0..=steps.min(length)).chain(steps.saturating_sub(length)..=steps);
                let delay = |offset| operands[0][position(lasso, at + offset)].later(offset);
                Delays::join(connective, ends.map(delay))
            }
            Temporal::Until(_) | Temporal::WeakUntil(_) => {
                operands[1][at].or(operands[0][at].and(later))
            }
            Temporal::Release(_) => operands[1][at].and(operands[0][at].or(later)),
        };
    }
    known.insert(id, delays.clone());
    delays
}

fn position(lasso: &Lasso, step: usize) -> usize {
    let (first, length) = (lasso.repeats_from, lasso.states.len());
    if step < length { step } else { first + (step - first) % (length - first) }
}
