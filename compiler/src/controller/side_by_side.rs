//! Joins the circuits of parts that share no output, as the runtime joins their strategies.

use super::clocked::{Clocked, Register};
use super::form::Controller;
use super::gates::{cone, copy, needed_registers};
use crate::circuit::Circuit;
use crate::model::Player;
use specc_runtime::internal::{Bit, Gate, Layout, Lit, Time, Var, Wiring};

/// The bits that `roots` read at this `time`.
fn read(circuit: &Circuit, roots: &[Lit], time: Time) -> Vec<Bit> {
    let bit = |lit: Lit| match circuit.gate(lit) {
        Gate::Var(var) if var.time() == time => Some(var.bit()),
        _ => None,
    };
    cone(circuit, roots).into_iter().filter_map(bit).collect()
}

impl Controller {
    /// The controller that runs these `parts` at once, each with the bits that it controls.
    pub fn side_by_side(layout: &Layout, mut parts: Vec<(Controller, &[Bit])>) -> Controller {
        if parts.len() == 1 {
            return parts.remove(0).0;
        }
        let (inputs, mut needs) = (layout.bits_of(Player::Environment), Vec::new());
        for (part, controlled) in &parts {
            let state: Vec<(Var, Lit)> =
                part.bits().iter().map(Bit::now).zip(part.step.clone()).collect();
            let is_kept = |var: Var| controlled.contains(&var.bit());
            let kept = needed_registers(&part.circuit, &part.invariants, &state, is_kept);
            let roots: Vec<Lit> = kept.iter().map(|var| part.step[var.bit().index()]).collect();
            let needed =
                kept.iter().map(|var| var.bit()).chain(read(&part.circuit, &roots, Time::Next));
            needs.push((&part.order[..], *controlled, needed.collect()));
        }
        let Wiring { parts: wirings, order } = Wiring::new(inputs, &needs);

        let (mut circuit, mut initial, mut invariants) =
            (Circuit::default(), Lit::TRUE, Vec::new());
        let (mut start, mut step) = (vec![Lit::FALSE; order.len()], vec![Lit::FALSE; order.len()]);
        for ((part, _), wiring) in parts.iter().zip(&wirings) {
            let wire = |circuit: &mut Circuit, var: Var| {
                circuit.var(wiring[var.bit().index()].expect("what is read is kept").at(var.time()))
            };
            let (bits, kept): (Vec<Bit>, Vec<Bit>) =
                part.bits().iter().filter_map(|bit| Some((bit, wiring[bit.index()]?))).unzip();
            for (values, joint) in [(&part.start, &mut start), (&part.step, &mut step)] {
                let roots: Vec<Lit> = bits.iter().map(|bit| values[bit.index()]).collect();
                for (bit, value) in kept.iter().zip(copy(&part.circuit, &roots, &mut circuit, wire))
                {
                    joint[bit.index()] = value;
                }
            }
            invariants.extend(copy(&part.circuit, &part.invariants, &mut circuit, wire));
            // In a given first state, a part's copies of other outputs are false.
            let shared = |circuit: &mut Circuit, var: Var| match wiring[var.bit().index()] {
                Some(bit) if bit == var.bit() => circuit.var(var),
                _ => Lit::FALSE,
            };
            let accepted = copy(&part.circuit, &[part.initial], &mut circuit, shared)[0];
            initial = circuit.and(initial, accepted);
        }
        Controller { stored: step.len(), circuit, start, step, initial, order, invariants }
    }
}

impl Clocked {
    /// The circuit that runs these `parts` at once, each with the bits that it controls.
    pub fn side_by_side(layout: &Layout, mut parts: Vec<(Clocked, &[Bit])>) -> Clocked {
        if parts.len() == 1 {
            return parts.remove(0).0;
        }
        let mut needs = Vec::new();
        for (part, controlled) in &parts {
            let origins = part.all_registers().into_iter().map(|register| register.origin);
            let needed = origins.chain(read(&part.circuit, &part.roots(), Time::Next));
            needs.push((&part.frame[..], *controlled, needed.collect()));
        }
        let wiring = Wiring::new(layout.bits_of(Player::Environment), &needs);

        let (mut circuit, outputs) = (Circuit::default(), layout.bits_of(Player::System));
        let (mut roots, mut origins) = (vec![Lit::FALSE; outputs.len()], Vec::new());
        let mut invariants = Vec::new();
        for ((part, controlled), wiring) in parts.iter().zip(&wiring.parts) {
            let wire = |circuit: &mut Circuit, var: Var| match var.time() {
                Time::Now => circuit.var(Bit::new(origins.len() + var.bit().index()).now()),
                Time::Next => circuit.var(var),
            };
            let ghosts = part.ghosts.iter().map(|ghost| ghost.next).collect();
            let values = copy(&part.circuit, &[part.roots(), ghosts].concat(), &mut circuit, wire);
            invariants.extend(copy(&part.circuit, &part.invariants, &mut circuit, wire));
            for (index, bit) in outputs.iter().enumerate() {
                if controlled.contains(&bit) {
                    roots[index] = values[index];
                }
            }
            roots.extend(&values[outputs.len()..]);
            let origin =
                |register: &Register| wiring[register.origin.index()].expect("it is needed");
            origins.extend(part.all_registers().iter().map(origin));
        }
        Clocked::with_invariants(&circuit, &roots, origins, &wiring.order, &invariants)
    }
}
