//! Evaluates requirements of the objective directly on a play that ends in a loop.

use crate::circuit::{Circuit, Connective, Encoding, Meaning, State, Temporal, TemporalId};
use crate::model::RequirementId;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Gate, Lit};

/// The last of `states` is followed by the one at `repeats_from`.
pub struct Lasso<'a> {
    pub states: &'a [State],
    pub repeats_from: usize,
}

impl Lasso<'_> {
    pub fn after(&self, position: usize) -> usize {
        if position + 1 == self.states.len() { self.repeats_from } else { position + 1 }
    }

    /// Whether the play satisfies a requirement of a LIVENESS or SPEC section.
    pub fn satisfies(&self, encoding: &Encoding, requirement: RequirementId) -> bool {
        match encoding.meaning(requirement) {
            Meaning::Predicate(lit) => {
                self.steps(&encoding.circuit, lit)[self.repeats_from..].contains(&true)
            }
            Meaning::Formula(formula) => {
                self.positions(encoding, formula, &mut FxHashMap::default())[0]
            }
        }
    }

    /// The value of a predicate on each step.
    pub fn steps(&self, circuit: &Circuit, root: Lit) -> Vec<bool> {
        let cone = circuit.cone(&[root]);
        let mut values: FxHashMap<Lit, bool> = FxHashMap::default();
        let get =
            |values: &FxHashMap<Lit, bool>, lit: Lit| values[&lit.positive()] != lit.is_negated();
        let evaluate = |position: usize| {
            for &lit in &cone {
                let value = match circuit.gate(lit) {
                    Gate::False => false,
                    Gate::Var(var) => {
                        var.value(&self.states[position], &self.states[self.after(position)])
                    }
                    Gate::And(a, b) => get(&values, a) && get(&values, b),
                    Gate::Xor(a, b) => get(&values, a) != get(&values, b),
                };
                values.insert(lit, value);
            }
            get(&values, root)
        };
        (0..self.states.len()).map(evaluate).collect()
    }

    /// The value of a formula at each position.
    fn positions(
        &self,
        encoding: &Encoding,
        id: TemporalId,
        known: &mut FxHashMap<TemporalId, Vec<bool>>,
    ) -> Vec<bool> {
        if let Some(values) = known.get(&id) {
            return values.clone();
        }
        let formula = encoding.formula(id);
        let operands: Vec<Vec<bool>> = formula
            .operands()
            .iter()
            .map(|&operand| self.positions(encoding, operand, known))
            .collect();
        let mut values = match *formula {
            Temporal::Step(lit, _) => self.steps(&encoding.circuit, lit),
            // These are greatest fixpoints, and the others least ones.
            Temporal::Globally(_) | Temporal::WeakUntil(_) | Temporal::Release(_) => {
                vec![true; self.states.len()]
            }
            _ => vec![false; self.states.len()],
        };
        // Two sweeps backwards reach the fixpoint: the first settles the start of the loop.
        for at in (0..self.states.len()).rev().chain((0..self.states.len()).rev()) {
            let later = values[self.after(at)];
            values[at] = match formula {
                Temporal::Step(..) => values[at],
                Temporal::Not(_) => !operands[0][at],
                Temporal::Junction(Connective::And, _) => {
                    operands.iter().all(|operand| operand[at])
                }
                Temporal::Junction(Connective::Or, _) => operands.iter().any(|operand| operand[at]),
                Temporal::Xor(_) => operands[0][at] != operands[1][at],
                Temporal::Next(_) => operands[0][self.after(at)],
                Temporal::Finally(_) => operands[0][at] || later,
                Temporal::Globally(_) => operands[0][at] && later,
                Temporal::Within(connective, steps, _) => {
                    // Later rounds of the loop only repeat the first.
                    let window =
                        std::iter::successors(Some(at), |&position| Some(self.after(position)));
                    let mut window = window.take(self.states.len().min(*steps as usize) + 1);
                    window.any(|position| operands[0][position] != connective.neutral())
                        != connective.neutral()
                }
                Temporal::Until(_) | Temporal::WeakUntil(_) => {
                    operands[1][at] || (operands[0][at] && later)
                }
                Temporal::Release(_) => operands[1][at] && (operands[0][at] || later),
            };
        }
        known.insert(id, values.clone());
        values
    }
}
