//! A number of steps that counts down to 0 and stays there, as bounded operators need it.

use super::Circuit;
use crate::model::Domain;
use specc_runtime::internal::Lit;

/// Its bits, least significant first.
pub struct Timer(pub Vec<Lit>);

impl Timer {
    /// The number of bits of a timer that is never set to more than `steps`.
    pub fn width(steps: u64) -> usize {
        Domain { low: 0, high: steps as i64 }.width()
    }

    pub fn is_running(&self, circuit: &mut Circuit) -> Lit {
        circuit.any(self.0.iter().copied())
    }

    /// That the timer holds 1.
    pub fn is_running_out(&self, circuit: &mut Circuit) -> Lit {
        let is_higher = circuit.any(self.0[1..].iter().copied());
        circuit.and(self.0[0], !is_higher)
    }

    /// Its bits a step later: `steps` where `is_set` holds, and elsewhere one less than now.
    pub fn tick(&self, circuit: &mut Circuit, is_set: Lit, steps: u64) -> Vec<Lit> {
        let (mut later, mut borrow) = (Vec::new(), self.is_running(circuit));
        for (k, &bit) in self.0.iter().enumerate() {
            let lower = circuit.xor(bit, borrow);
            borrow = circuit.and(borrow, !bit);
            later.push(circuit.ite(is_set, Lit::constant(steps >> k & 1 == 1), lower));
        }
        later
    }
}
