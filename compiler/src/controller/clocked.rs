//! The controller that hardware runs: in each cycle the outputs answer that cycle's inputs, and all
//! registers start as false.

use super::form::Controller;
use super::gates::{copy, count, needed_registers};
use super::logic::{Behaviour, Recipe, Registers};
use super::simplifier::{Steps, StrategySimplifier};
use crate::circuit::{Circuit, Encoding};
use crate::model::Player;
use crate::source::Result;
use specc_runtime::internal::{Bit, BitRange, Lit, Time, Var};

/// No recipe is best for all controllers. Large controllers use only the first.
const RECIPES: [Recipe; 4] = [
    Recipe { register_cost: 4, registers: Registers::Retimed },
    Recipe { register_cost: 4, registers: Registers::Previous },
    Recipe { register_cost: 1000, registers: Registers::Retimed },
    Recipe { register_cost: 1000, registers: Registers::Previous },
];
/// With more nodes in the steps, each further recipe would take longer than most solves.
const MOST_NODES_FOR_ALL_RECIPES: usize = 1500;

#[derive(Clone, Copy)]
pub struct Register {
    pub next: Lit,
    /// The bit of the [`Clocked::frame`] that it stems from.
    pub origin: Bit,
}

/// Its gates read an input as the `next` value of its bit, and register `k` as the `now` value of
/// bit `k`. It is right only from its own start.
#[derive(Clone)]
pub struct Clocked {
    pub circuit: Circuit,
    pub outputs: Vec<Lit>,
    pub registers: Vec<Register>,
    /// The bits of the strategy that it stems from, in an order that suits BDDs.
    pub frame: Vec<Bit>,
    /// Further registers, which are not written out and which only the invariants read.
    pub ghosts: Vec<Register>,
    /// As for a [`Controller`], at the end of each cycle. They read the value that a bit of the
    /// encoding has had in that cycle as its `next` value.
    pub invariants: Vec<Lit>,
}

impl Clocked {
    /// A small circuit with the moves of the simplifier's strategy.
    pub fn new(encoding: &Encoding, simplifier: &StrategySimplifier) -> Result<Clocked> {
        let direct = Clocked::around(encoding, &simplifier.direct()?, simplifier.shared);
        if direct.size() == 0 {
            return Ok(direct);
        }
        let small = match simplifier.attempt(Clocked::simplified)? {
            Some(None) => Some(Clocked::around(
                encoding,
                &Controller::new(encoding, simplifier)?,
                simplifier.shared,
            )),
            small => small.flatten(),
        };
        Ok(small.filter(|small| small.size() <= direct.size()).unwrap_or(direct))
    }

    /// The spare bit tells the first cycle from the others, and is dropped like any other if it
    /// need not. That cannot be where only the first outputs may read the inputs.
    fn simplified(steps: &Steps) -> Result<Option<Clocked>> {
        let (bits, timing) = (&steps.bits, steps.strategy.timing);
        if steps.timing_at_start()? != timing {
            return Ok(None);
        }
        let started = steps.strategy.bits().end;
        let reset = bits.point(bits.all().iter().map(|bit| (bit, false)), Time::Now)?;
        let cycles = bits.var(started.now())?.ite(&steps.taken, &reset.and(&steps.first)?)?;
        let behaviour = steps.behaviour(cycles.and(&bits.var(started.next())?)?, timing);
        Clocked::of(&behaviour, Some(steps), &bits.current_order(), |bit| bit).map(Some)
    }

    /// The smallest circuit found for `behaviour`, which starts with all bits false. It has an
    /// invariant if it stems from a `strategy`.
    pub(super) fn of(
        behaviour: &Behaviour,
        strategy: Option<&Steps>,
        frame: &[Bit],
        origin: impl Fn(Bit) -> Bit,
    ) -> Result<Clocked> {
        let bits = behaviour.bits;
        let reset = bits.point(bits.all().iter().map(|bit| (bit, false)), Time::Now)?;
        let first = behaviour.steps.and(&reset)?;
        let is_small = behaviour.steps.size() <= MOST_NODES_FOR_ALL_RECIPES;
        let mut candidates = Vec::new();
        for &recipe in &RECIPES[..if is_small { RECIPES.len() } else { 1 }] {
            let mut logic = behaviour.logic(&[], recipe)?;
            logic.registers.sort_unstable();

            // A register that would start as true holds the negation.
            let (mut roots, mut circuit, mut wires) =
                (logic.outputs, Circuit::default(), Vec::new());
            for (index, &(var, next)) in logic.registers.iter().enumerate() {
                let is_negated = first.meets(&bits.var(var)?)?;
                wires.push(circuit.var(Bit::new(index).now()).negated_if(is_negated));
                roots.push(next.negated_if(is_negated));
            }
            let wire = |circuit: &mut Circuit, var: Var| {
                let found = logic.registers.binary_search_by_key(&var, |&(var, _)| var);
                found.map_or_else(|_| circuit.var(var), |index| wires[index])
            };
            let roots = copy(&logic.circuit, &roots, &mut circuit, wire);
            let origins = logic.registers.iter().map(|(var, _)| origin(var.bit())).collect();
            let mut invariant = Lit::TRUE;
            if let Some(steps) = strategy {
                let mut kept: Vec<Var> = steps.shared.iter().map(|bit| bit.now()).collect();
                let shared = kept.clone();
                kept.extend(logic.registers.iter().map(|&(var, _)| var));
                let latest = |circuit: &mut Circuit, var: Var| {
                    if shared.contains(&var) {
                        circuit.var(var.mirrored())
                    } else {
                        wire(circuit, var)
                    }
                };
                invariant = steps.invariant_of(&kept, &mut circuit, latest)?;
                for &(var, _) in logic.registers.iter().filter(|(var, _)| shared.contains(var)) {
                    let (register, value) = (wire(&mut circuit, var), latest(&mut circuit, var));
                    let agree = circuit.ite(register, value, !value);
                    invariant = circuit.and(invariant, agree);
                }
            }
            candidates.push(Clocked::with_invariants(
                &circuit,
                &roots,
                origins,
                frame,
                &[invariant],
            ));
        }
        Ok(candidates.into_iter().min_by_key(Clocked::size).expect("there is a recipe"))
    }

    /// A register for each bit of `controller`, and one more that selects its start or a step.
    /// Its invariant ties the `shared` bits to their registers.
    pub fn around(encoding: &Encoding, controller: &Controller, shared: &[Bit]) -> Clocked {
        let (mut circuit, started) = (controller.circuit.clone(), controller.bits().end);
        let is_started = circuit.var(started.now());
        let mut values = Vec::new();
        let reset = |circuit: &mut Circuit, var: Var| {
            if var.time() == Time::Now { Lit::FALSE } else { circuit.var(var) }
        };
        let from_reset = copy(&controller.circuit, &controller.step, &mut circuit, reset);
        for ((&later, &first), from_reset) in
            controller.step.iter().zip(&controller.start).zip(from_reset)
        {
            values.push(if from_reset == first {
                later
            } else {
                circuit.ite(is_started, later, first)
            });
        }
        let outputs = &values[encoding.layout.bits_of(Player::System).indices()];
        let roots = [outputs, &values, &[Lit::TRUE]].concat();
        let origins = controller.bits().iter().chain([started]).collect();
        let mut invariant = circuit.all(controller.invariants.iter().copied());
        for bit in shared
            .iter()
            .filter(|&&bit| !encoding.layout.bits_of(Player::Environment).contains(bit))
        {
            let (register, latest) = (circuit.var(bit.now()), circuit.var(bit.next()));
            let agree = circuit.ite(register, latest, !latest);
            invariant = circuit.and(invariant, agree);
        }
        let frame = [&[started], &controller.order[..]].concat();
        Clocked::with_invariants(&circuit, &roots, origins, &frame, &[invariant])
    }

    /// What the outputs need of `circuit`. Its `roots` are the outputs, and then the next value of
    /// a register for each of the `origins`.
    pub(super) fn assemble(
        circuit: &Circuit,
        roots: &[Lit],
        origins: Vec<Bit>,
        frame: &[Bit],
    ) -> Clocked {
        Clocked::with_invariants(circuit, roots, origins, frame, &[Lit::TRUE])
    }

    /// Like [`Clocked::assemble`], with a ghost for each further register that the `invariants` need.
    pub(super) fn with_invariants(
        circuit: &Circuit,
        roots: &[Lit],
        origins: Vec<Bit>,
        frame: &[Bit],
        invariants: &[Lit],
    ) -> Clocked {
        let (outputs, values) = roots.split_at(roots.len() - origins.len());
        let mut kept = live_registers(circuit, outputs, values);
        let (needed, mut ghosts) = (kept.len(), live_registers(circuit, invariants, values));
        ghosts.retain(|index| kept.binary_search(index).is_err());
        kept.append(&mut ghosts);
        let mut renamed = vec![Bit::default(); values.len()];
        kept.iter().enumerate().for_each(|(new, &old)| renamed[old] = Bit::new(new));

        let wire = |circuit: &mut Circuit, var: Var| match var.time() {
            Time::Now => circuit.var(renamed[var.bit().index()].now()),
            Time::Next => circuit.var(var),
        };
        let mut trimmed = Circuit::default();
        let roots = [outputs, &Vec::from_iter(kept.iter().map(|&index| values[index])), invariants]
            .concat();
        let mut roots = copy(circuit, &roots, &mut trimmed, wire);
        let invariants = roots.split_off(outputs.len() + kept.len());
        let register = |(&index, next): (&usize, Lit)| Register { next, origin: origins[index] };
        let mut registers: Vec<Register> =
            kept.iter().zip(roots.split_off(outputs.len())).map(register).collect();
        let ghosts = registers.split_off(needed);
        Clocked {
            circuit: trimmed,
            outputs: roots,
            registers,
            frame: frame.to_vec(),
            ghosts,
            invariants,
        }
    }

    /// The registers, and then the ghosts.
    pub fn all_registers(&self) -> Vec<Register> {
        [&self.registers[..], &self.ghosts].concat()
    }

    /// The outputs, and then the next value of each register.
    pub fn roots(&self) -> Vec<Lit> {
        let values = self.registers.iter().map(|register| register.next);
        self.outputs.iter().copied().chain(values).collect()
    }

    /// Whether `other` has the very same gates.
    pub fn equals(&self, other: &Clocked) -> bool {
        self.circuit.gates() == other.circuit.gates() && self.roots() == other.roots()
    }

    pub fn gates(&self) -> usize {
        count(&self.circuit, &self.roots())
    }

    /// Gates and registers, as competitions count them.
    pub fn size(&self) -> usize {
        self.gates() + self.registers.len()
    }

    /// An order for the first bits of the frame, and for one more bit after them for each register and ghost.
    pub fn order(&self, first: BitRange) -> Vec<Bit> {
        let mut beside = vec![Vec::new(); self.frame.len()];
        let registers = self.all_registers();
        for (bit, register) in first.followed_by(registers.len()).iter().zip(&registers) {
            beside[register.origin.index()].push(bit);
        }
        let mut order = Vec::new();
        for &bit in &self.frame {
            order.extend(first.contains(bit).then_some(bit));
            order.append(&mut beside[bit.index()]);
        }
        order
    }
}

/// The indices of the registers that `outputs` depend on, given the next `values` of all.
pub(super) fn live_registers(circuit: &Circuit, outputs: &[Lit], values: &[Lit]) -> Vec<usize> {
    let registers: Vec<(Var, Lit)> =
        values.iter().enumerate().map(|(index, &next)| (Bit::new(index).now(), next)).collect();
    let needed = needed_registers(circuit, outputs, &registers, |_| false);
    (0..values.len()).filter(|&index| needed.contains(&registers[index].0)).collect()
}
