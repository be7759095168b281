//! The controller that software runs: the first state from the first inputs, and the next state
//! from the state and the next inputs.

use super::gates::{Multiplexers, copy, count, needed_registers};
use super::logic::{Logic, Recipe, Registers};
use super::simplifier::{Steps, StrategySimplifier};
use crate::circuit::{Circuit, Encoding};
use crate::model::{Player, Role};
use crate::source::Result;
use specc_runtime::internal::{Bit, BitRange, Gate, Lit, Var};

/// The cost of a memory bit in BDD nodes: about the size of its next-state function.
const MEMORY_COST: usize = 8;

/// A controller as conjunctions and negations.
///
/// Its states have the bits of the encoding, which are the variables and the history, and then its
/// own memory. History that no assumption reads may have any value. It answers legal inputs from
/// every state that they reach from an `initial` one, and does not check the assumptions itself.
pub struct Controller {
    pub circuit: Circuit,
    /// Each bit of the first state. These read only the first inputs, as `next` values.
    pub start: Vec<Lit>,
    /// Each bit of the next state. These read only the state and the `next` values of the inputs.
    pub step: Vec<Lit>,
    /// The initial states that it wins from, over the `now` values of the variables. All other bits
    /// are false in them.
    pub initial: Lit,
    /// Its bits, in an order that suits BDDs.
    pub order: Vec<Bit>,
    /// The number of bits that it stores. The others are *ghosts*, which only the invariants read.
    pub stored: usize,
    /// For each part that it is made of, states that play never leaves. They are hints for a proof.
    pub invariants: Vec<Lit>,
}

impl Controller {
    /// A small controller with the moves of the simplifier's strategy.
    pub fn new(encoding: &Encoding, simplifier: &StrategySimplifier) -> Result<Controller> {
        let direct = simplifier.direct()?;
        let small = simplifier.attempt(|steps| Controller::simplified(encoding, steps))?;
        Ok(small.filter(|small| small.gates() <= direct.gates()).unwrap_or(direct))
    }

    fn simplified(encoding: &Encoding, steps: &Steps) -> Result<Controller> {
        let recipe = Recipe { register_cost: MEMORY_COST, registers: Registers::Hidden };
        let later = steps.behaviour(steps.taken.clone(), steps.strategy.timing);
        let later = later.logic(&assumed_history(encoding), recipe)?;
        let mut memory: Vec<Bit> = later.registers.iter().map(|(var, _)| var.bit()).collect();
        memory.retain(|&bit| !encoding.bits().contains(bit));
        memory.sort_unstable();
        let first = steps.behaviour(steps.first.clone(), steps.timing_at_start()?);
        let first = first.logic(&[], recipe)?;

        // Number the memory that is kept, and put all gates into one circuit.
        let renamed = |bit: Bit| match memory.binary_search(&bit) {
            Ok(index) => Some(encoding.bits().followed_by(index).end),
            Err(_) => encoding.bits().contains(bit).then_some(bit),
        };
        let wire = |circuit: &mut Circuit, var: Var| {
            circuit.var(renamed(var.bit()).expect("what is read is kept").at(var.time()))
        };
        let (mut circuit, inputs) =
            (Circuit::default(), encoding.layout.bits_of(Player::Environment));
        let mut values = |logic: &Logic| {
            let mut values: Vec<Lit> = inputs.iter().map(|bit| circuit.var(bit.next())).collect();
            let mut roots = logic.outputs.clone();
            roots.resize(encoding.bits().len() + memory.len() - inputs.len(), Lit::FALSE);
            for &(var, next) in &logic.registers {
                let bit = renamed(var.bit()).expect("it is kept");
                if let Some(index) = bit.index().checked_sub(inputs.len()) {
                    roots[index] = next;
                }
            }
            values.extend(copy(&logic.circuit, &roots, &mut circuit, wire));
            values
        };
        let (start, step) = (values(&first), values(&later));
        let wires: Vec<Lit> =
            encoding.layout.bits().iter().map(|bit| circuit.var(bit.now())).collect();
        let wire_at = |index| wires[steps.bits.var_at(index).bit().index()];
        let initial = Multiplexers::default().gates(&mut circuit, &steps.initial, &wire_at)?;
        let order = steps.bits.current_order().into_iter().filter_map(renamed).collect();
        let kept = Vec::from_iter(steps.shared.iter().chain(&memory).map(|bit| bit.now()));
        let invariants = vec![steps.invariant_of(&kept, &mut circuit, wire)?];
        Ok(Controller { stored: step.len(), invariants, circuit, start, step, initial, order })
    }

    /// The same with a ghost for each bit of its memory that none of the bits of `encoding` needs.
    pub fn trimmed(self, encoding: &Encoding) -> Controller {
        let state: Vec<(Var, Lit)> =
            self.bits().iter().map(Bit::now).zip(self.step.clone()).collect();
        let needed =
            needed_registers(&self.circuit, &[], &state, |var| encoding.bits().contains(var.bit()));
        let mut bits: Vec<Bit> = self.bits().iter().collect();
        bits.sort_by_key(|bit| !needed.contains(&bit.now()));
        let mut renamed = bits.clone();
        bits.iter().enumerate().for_each(|(index, bit)| renamed[bit.index()] = Bit::new(index));

        let mut circuit = Circuit::default();
        let mut moved = |roots: Vec<Lit>| {
            copy(&self.circuit, &roots, &mut circuit, |circuit, var| {
                circuit.var(renamed[var.bit().index()].at(var.time()))
            })
        };
        let [start, step] = [&self.start, &self.step]
            .map(|values| moved(bits.iter().map(|bit| values[bit.index()]).collect()));
        let (initial, invariants) = (moved(vec![self.initial])[0], moved(self.invariants));
        let order = self.order.iter().map(|bit| renamed[bit.index()]).collect();
        Controller { circuit, start, step, initial, order, stored: needed.len(), invariants }
    }

    /// The bits that it stores.
    pub fn bits(&self) -> BitRange {
        BitRange::first(self.stored)
    }

    pub fn gates(&self) -> usize {
        let [start, step] = [&self.start, &self.step].map(|values| &values[..self.stored]);
        count(&self.circuit, &[start, step, &[self.initial]].concat())
    }
}

/// The bits of the history that the environment's rule for a step reads.
pub fn assumed_history(encoding: &Encoding) -> Vec<Bit> {
    let rule = encoding.rule(&encoding.model.requirements(), Player::Environment, Role::Trans);
    let read = encoding.circuit.cone(&rule).into_iter().filter_map(|lit| {
        match encoding.circuit.gate(lit) {
            Gate::Var(var) => Some(var.bit()),
            _ => None,
        }
    });
    let mut history: Vec<Bit> = read.filter(|&bit| encoding.history_bits().contains(bit)).collect();
    history.sort_unstable();
    history.dedup();
    history
}
