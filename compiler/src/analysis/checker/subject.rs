//! The strategy or circuit to verify, as equations over the encoding's bits and hidden ones.

use crate::circuit::{Circuit, Encoding, Import, functions};
use crate::controller::{Clocked, Controller, Register, assumed_history, copy};
use crate::model::Player;
use rustc_hash::FxHashMap;
use specc_runtime::Init;
use specc_runtime::internal::{Bit, BitRange, Gate, Lit, Strategy, Time, Var};

/// The form in which a strategy is written.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Strategy(&'a Strategy),
    Software(&'a Controller),
    Hardware(&'a Clocked),
}

/// A subject's gates. Hidden bits that it does not set start as false, and history that it does not
/// set follows the play.
pub struct Equations {
    /// Each variable that it sets in the first state, and in a step, with its function.
    pub start: Vec<(Var, Lit)>,
    pub step: Vec<(Var, Lit)>,
    /// The other first states that it may be given.
    pub accepted: Lit,
    /// For each game that it stems from, states that play is said never to leave.
    pub invariants: Vec<Lit>,
}

impl Subject<'_> {
    pub fn player(self) -> Player {
        match self {
            Subject::Strategy(strategy) => strategy.player,
            Subject::Software(_) | Subject::Hardware(_) => Player::System,
        }
    }

    /// All the subject's bits, in an order that suits BDDs.
    pub fn order(self, encoding: &Encoding) -> Vec<Bit> {
        match self {
            Subject::Strategy(strategy) => strategy.order.clone(),
            Subject::Software(controller) => controller.order.clone(),
            Subject::Hardware(clocked) => clocked.order(encoding.bits()),
        }
    }

    pub fn equations(self, encoding: &Encoding, init: Init, circuit: &mut Circuit) -> Equations {
        match self {
            Subject::Strategy(strategy) => {
                let mut import = Import::new(&strategy.diagram);
                let [start, step] = [Time::Now, Time::Next].map(|time| {
                    let gates = |(bit, edge): (Bit, _)| {
                        (bit.at(time), import.gates(circuit, edge, &Circuit::var))
                    };
                    functions(strategy, time).map(gates).collect()
                });
                let is_given = init == Init::Robotics && strategy.player == Player::System;
                let invariants = vec![import.gates(circuit, strategy.invariant, &Circuit::var)];
                Equations { start, step, accepted: Lit::constant(is_given), invariants }
            }
            Subject::Software(controller) => software(encoding, controller, circuit),
            Subject::Hardware(clocked) => hardware(encoding, clocked, circuit),
        }
    }
}

/// The equations that give each of `targets` its value among the gates of `source`, of which `wire` gives
/// the variables. A later one reads the variables of earlier ones in place of their gates, which keeps
/// its BDD small.
fn equations(
    source: &Circuit,
    mut targets: Vec<(Var, Lit)>,
    circuit: &mut Circuit,
    wire: impl Fn(&mut Circuit, Var) -> Lit,
) -> Vec<(Var, Lit)> {
    targets.sort_by_key(|&(_, value)| value.index());
    let roots: Vec<Lit> = targets.iter().map(|&(_, value)| value).collect();
    let (mut images, mut due) = (vec![Lit::FALSE; source.size()], targets.iter_mut().peekable());
    let image = |images: &[Lit], lit: Lit| images[lit.index()].negated_if(lit.is_negated());
    for lit in source.cone(&roots) {
        images[lit.index()] = match source.gate(lit) {
            Gate::False => Lit::FALSE,
            Gate::Var(var) => wire(circuit, var),
            Gate::And(a, b) => circuit.and(image(&images, a), image(&images, b)),
            Gate::Xor(a, b) => circuit.xor(image(&images, a), image(&images, b)),
        };
        while let Some((var, value)) = due.next_if(|(_, value)| value.index() == lit.index()) {
            let is_negated = value.is_negated();
            *value = image(&images, *value);
            if matches!(circuit.gate(*value), Gate::And(..) | Gate::Xor(..)) {
                images[lit.index()] = circuit.var(*var).negated_if(is_negated);
            }
        }
    }
    targets
}

fn software(encoding: &Encoding, controller: &Controller, circuit: &mut Circuit) -> Equations {
    // The controller reads a history bit that it has dropped as false, whatever the play was.
    let assumed = assumed_history(encoding);
    let is_dropped = |bit: Bit| {
        encoding.history_bits().contains(bit)
            && controller.step[bit.index()] == Lit::FALSE
            && !assumed.contains(&bit)
    };
    let inputs = encoding.layout.bits_of(Player::Environment);
    let set = BitRange { start: inputs.end, end: Bit::new(controller.step.len()) };
    let [start, step] =
        [(&controller.start, Time::Now), (&controller.step, Time::Next)].map(|(values, time)| {
            let wire = |circuit: &mut Circuit, var: Var| match var.time() {
                _ if is_dropped(var.bit()) => Lit::FALSE,
                Time::Now => circuit.var(var),
                Time::Next => circuit.var(var.bit().at(time)),
            };
            let targets = set
                .iter()
                .filter(|&bit| !is_dropped(bit))
                .map(|bit| (bit.at(time), values[bit.index()]));
            equations(&controller.circuit, targets.collect(), circuit, wire)
        });
    let accepted = copy(&controller.circuit, &[controller.initial], circuit, Circuit::var)[0];
    let invariants = copy(&controller.circuit, &controller.invariants, circuit, Circuit::var);
    Equations { start, step, accepted, invariants }
}

/// A state holds the registers as its cycle leaves them. One that takes an input or an output then
/// needs no bit of its own.
fn hardware(encoding: &Encoding, clocked: &Clocked, circuit: &mut Circuit) -> Equations {
    let (registers, outputs) = (clocked.all_registers(), encoding.layout.bits_of(Player::System));
    let mut targets: Vec<(Bit, Lit)> =
        outputs.iter().zip(clocked.outputs.iter().copied()).collect();
    let mut latest = FxHashMap::default();
    for &(bit, value) in &targets {
        let output = circuit.var(bit.now());
        latest.extend([(value, output), (!value, !output)]);
    }
    let mut held = Vec::new();
    for (bit, Register { next, .. }) in
        encoding.bits().followed_by(registers.len()).iter().zip(registers)
    {
        held.push(match (clocked.circuit.gate(next), latest.get(&next)) {
            (Gate::False, _) => next,
            (Gate::Var(var), _) if var.time() == Time::Next => {
                circuit.var(var.mirrored()).negated_if(next.is_negated())
            }
            (_, Some(&output)) => output,
            _ => {
                targets.push((bit, next));
                circuit.var(bit.now())
            }
        });
    }
    let [start, step] = [Time::Now, Time::Next].map(|time| {
        let wire = |circuit: &mut Circuit, var: Var| match (var.time(), time) {
            (Time::Next, _) => circuit.var(var.bit().at(time)),
            (Time::Now, Time::Now) => Lit::FALSE,
            (Time::Now, Time::Next) => held[var.bit().index()],
        };
        let targets = targets.iter().map(|&(bit, value)| (bit.at(time), value));
        equations(&clocked.circuit, targets.collect(), circuit, wire)
    });
    let invariants =
        copy(&clocked.circuit, &clocked.invariants, circuit, |circuit, var| match var.time() {
            Time::Now => held[var.bit().index()],
            Time::Next => circuit.var(var.mirrored()),
        });
    Equations { start, step, accepted: Lit::FALSE, invariants }
}
