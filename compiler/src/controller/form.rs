//! The controller that software runs: the first state from the first inputs, and the next state
//! from the state and the next inputs.

use super::gates::{Multiplexers, copy, count};
use super::logic::{Logic, Recipe, Registers};
use super::simplifier::{Steps, StrategySimplifier};
use crate::circuit::{Circuit, Encoding, Import, functions};
use crate::model::{Player, Role};
use crate::source::Result;
use specc_runtime::internal::{Bit, BitRange, Gate, Lit, Strategy, Time, Var};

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
}

impl Controller {
    /// A small controller with the moves of the simplifier's strategy.
    pub fn new(encoding: &Encoding, simplifier: &StrategySimplifier) -> Result<Controller> {
        let small = simplifier.attempt(|steps| Controller::simplified(encoding, steps))?;
        Ok(small.unwrap_or_else(|| Controller::plain(simplifier.strategy)))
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
        let wire = |index| wires[steps.bits.var_at(index).bit().index()];
        let initial = Multiplexers::default().gates(&mut circuit, &steps.initial, &wire)?;
        let order = steps.bits.current_order().into_iter().filter_map(renamed).collect();
        Ok(Controller { circuit, start, step, initial, order })
    }

    /// The functions of `strategy`, gate for gate.
    pub fn plain(strategy: &Strategy) -> Controller {
        let mut circuit = Circuit::default();
        let inputs = strategy.layout.bits_of(Player::Environment);
        let mut start: Vec<Lit> = inputs.iter().map(|bit| circuit.var(bit.next())).collect();
        start.resize(strategy.bits().len(), Lit::FALSE);
        let mut step = start.clone();

        // At the start, a function reads only the values before its own.
        let mut import = Import::new(&strategy.diagram);
        for (bit, function) in functions(strategy, Time::Now) {
            start[bit.index()] =
                import.gates(&mut circuit, function, &|_, var| start[var.bit().index()]);
        }

        // In a step it reads the state too.
        let mut import = Import::new(&strategy.diagram);
        for (bit, function) in functions(strategy, Time::Next) {
            let wire = |circuit: &mut Circuit, var: Var| match var.time() {
                Time::Now => circuit.var(var),
                Time::Next => step[var.bit().index()],
            };
            step[bit.index()] = import.gates(&mut circuit, function, &wire);
        }

        let fresh = |circuit: &mut Circuit, var: Var| {
            if strategy.layout.bits().contains(var.bit()) { circuit.var(var) } else { Lit::FALSE }
        };
        let initial = Import::new(&strategy.diagram).gates(&mut circuit, strategy.initial, &fresh);
        Controller { circuit, start, step, initial, order: strategy.order.clone() }
    }

    /// The bits of a state.
    pub fn bits(&self) -> BitRange {
        BitRange::first(self.step.len())
    }

    pub fn gates(&self) -> usize {
        count(&self.circuit, &[&self.start[..], &self.step, &[self.initial]].concat())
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
