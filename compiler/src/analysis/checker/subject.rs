//! The strategy or circuit to verify, as equations over the encoding's bits and hidden ones.

use crate::circuit::{Circuit, Encoding, Import, functions};
use crate::controller::{Clocked, Controller, assumed_history, copy};
use crate::model::Player;
use specc_runtime::Init;
use specc_runtime::internal::{Bit, BitRange, Lit, Strategy, Time, Var};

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
                Equations { start, step, accepted: Lit::constant(is_given) }
            }
            Subject::Software(controller) => software(encoding, controller, circuit),
            Subject::Hardware(clocked) => hardware(encoding, clocked, circuit),
        }
    }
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
    let set = BitRange { start: inputs.end, end: controller.bits().end };
    let mut equations = |values: &[Lit], time: Time| {
        let wire = |circuit: &mut Circuit, var: Var| match var.time() {
            _ if is_dropped(var.bit()) => Lit::FALSE,
            Time::Now => circuit.var(var),
            Time::Next => circuit.var(var.bit().at(time)),
        };
        let values = copy(&controller.circuit, &values[set.indices()], circuit, wire);
        let kept = set.iter().zip(values).filter(|&(bit, _)| !is_dropped(bit));
        kept.map(|(bit, value)| (bit.at(time), value)).collect()
    };
    let (start, step) =
        (equations(&controller.start, Time::Now), equations(&controller.step, Time::Next));
    let accepted = copy(&controller.circuit, &[controller.initial], circuit, Circuit::var)[0];
    Equations { start, step, accepted }
}

/// A state holds the registers as its cycle leaves them.
fn hardware(encoding: &Encoding, clocked: &Clocked, circuit: &mut Circuit) -> Equations {
    let registers: Vec<Bit> = encoding.bits().followed_by(clocked.registers.len()).iter().collect();
    let [start, step] = [Time::Now, Time::Next].map(|time| {
        let wire = |circuit: &mut Circuit, var: Var| match (var.time(), time) {
            (Time::Next, _) => circuit.var(var.bit().at(time)),
            (Time::Now, Time::Now) => Lit::FALSE,
            (Time::Now, Time::Next) => match clocked.registers[var.bit().index()].next {
                constant if constant.is_constant() => constant,
                _ => circuit.var(registers[var.bit().index()].now()),
            },
        };
        let values = copy(&clocked.circuit, &clocked.roots(), circuit, wire);
        let set = encoding.layout.bits_of(Player::System).iter().chain(registers.iter().copied());
        set.map(|bit| bit.at(time)).zip(values).collect()
    });
    Equations { start, step, accepted: Lit::FALSE }
}
