//! A controller as the least Mealy machine that takes exactly the legal inputs.
//!
//! Inputs are never listed: an edge has a set of them.
//!
//! Ensures: the machine depends only on the controller's answers, and not on its gates or on an
//! order of BDDs.

mod explore;
mod minimise;

use super::Controller;
use crate::circuit::Encoding;
use crate::source::Result;
use crate::source::graph::IndexSet;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Bit, Bits, Budget};
use std::cmp::Reverse;

#[derive(Clone)]
pub struct Transition {
    /// The inputs on which it is taken. Those of one state are disjoint, and none is empty.
    pub guard: Bdd,
    /// An index into [`Mealy::answers`].
    pub answer: usize,
    pub target: usize,
}

pub struct Mealy {
    /// Guards read the current values of the inputs among these.
    pub bits: Bits,
    /// The transitions of each state, the first of which starts a play. A state without any is a
    /// dead end of the environment.
    pub states: Vec<Vec<Transition>>,
    /// The bits of all variables, of which only those of the outputs count.
    pub answers: IndexSet<Vec<bool>>,
}

impl Mealy {
    pub fn new(encoding: &Encoding, controller: &Controller, budget: &Budget) -> Result<Mealy> {
        let mut machine = explore::explore(encoding, controller, budget)?;
        machine.states = minimise::minimise(&machine.states)?;
        machine.in_fixed_order(encoding, &controller.order, budget)
    }

    /// The machine in a manager of its own, with its states numbered breadth first and their
    /// transitions sorted by their outputs. Its guards read next values, in `order`, until then.
    fn in_fixed_order(self, encoding: &Encoding, order: &[Bit], budget: &Budget) -> Result<Mealy> {
        // Digits of equal weight lie together, so that comparisons of integers stay small.
        let mut digits: Vec<(Reverse<usize>, Bit)> = Vec::new();
        for field in encoding.layout.fields() {
            digits.extend(field.bits.iter().enumerate().map(|(k, bit)| (Reverse(k), bit)));
        }
        digits.sort_unstable();
        let by_weight: Vec<Bit> = digits.into_iter().map(|(_, bit)| bit).collect();
        let bits = Bits::unpaired(&by_weight, budget)?;
        let mut variables = FxHashMap::default();
        for &bit in order.iter().filter(|&&bit| bits.all().contains(bit)) {
            variables.insert(self.bits.index(bit.next()), bits.var(bit.now())?);
        }

        let (mut copies, mut states) = (FxHashMap::default(), Vec::new());
        let mut numbers = IndexSet::from_iter([0]);
        while let Some(&state) = numbers.get_index(states.len()) {
            let mut transitions = Vec::new();
            for transition in &self.states[state] {
                let guard = copy(&transition.guard, &bits, &variables, &mut copies)?;
                let outputs = encoding.layout.decode(&self.answers[transition.answer]);
                transitions
                    .push(((outputs, least_member(&guard)), Transition { guard, ..*transition }));
            }
            transitions.sort_by(|(a, _), (b, _)| a.cmp(b));
            let renumbered = |(_, transition): (_, Transition)| Transition {
                target: numbers.insert_full(transition.target).0,
                ..transition
            };
            states.push(transitions.into_iter().map(renumbered).collect());
        }
        Ok(Mealy { bits, states, answers: self.answers })
    }
}

/// `set` in `bits`, where `variables` has what each index of its own manager stands for.
fn copy(
    set: &Bdd,
    bits: &Bits,
    variables: &FxHashMap<u32, Bdd>,
    copies: &mut FxHashMap<Bdd, Bdd>,
) -> Result<Bdd> {
    let Some((index, high, low)) = set.branches() else {
        return Ok(bits.manager.constant(set.is_true()));
    };
    if !copies.contains_key(set) {
        let high = copy(&high, bits, variables, copies)?;
        let low = copy(&low, bits, variables, copies)?;
        copies.insert(set.clone(), variables[&index].ite(&high, &low)?);
    }
    Ok(copies[set].clone())
}

/// The variables that are set in the least member of `set`, as a key that sorts as members do.
fn least_member(set: &Bdd) -> Vec<Reverse<u32>> {
    let (mut rest, mut member) = (set.clone(), Vec::new());
    while let Some((index, high, low)) = rest.branches() {
        member.extend(low.is_false().then_some(Reverse(index)));
        rest = if low.is_false() { high } else { low };
    }
    member
}
