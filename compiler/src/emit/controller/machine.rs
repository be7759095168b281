//! A clocked circuit as the writers of hardware see it: every wire by its bit, and the gates in a
//! list.

use crate::circuit::{Circuit, Encoding};
use crate::controller::{Clocked, copy};
use crate::model::Player;
use specc_runtime::internal::{Bit, Gate, Lit, Time, Var};

/// In its circuit, the next value of an input is its wire, and the current value of a bit beyond
/// the variables is a register.
pub struct Machine<'a> {
    pub(super) encoding: &'a Encoding,
    pub(super) circuit: Circuit,
    /// The value of each variable's bit in this cycle, and then what each register takes.
    pub(super) values: Vec<Lit>,
    pub(super) registers: Vec<Bit>,
    /// The gates, operands first.
    pub(super) gates: Vec<(Lit, [Lit; 2])>,
}

impl<'a> Machine<'a> {
    pub fn new(encoding: &'a Encoding, clocked: &Clocked) -> Self {
        let (layout, mut circuit) = (&encoding.layout, Circuit::default());
        let registers: Vec<Bit> =
            layout.bits().followed_by(clocked.registers.len()).iter().collect();
        let inputs = layout.bits_of(Player::Environment);
        let mut values: Vec<Lit> = inputs.iter().map(|bit| circuit.var(bit.next())).collect();
        let wire = |circuit: &mut Circuit, var: Var| match var.time() {
            Time::Now => circuit.var(registers[var.bit().index()].now()),
            Time::Next => circuit.var(var),
        };
        values.extend(copy(&clocked.circuit, &clocked.roots(), &mut circuit, wire));
        let mut gates = Vec::new();
        for lit in circuit.cone(&values) {
            match circuit.gate(lit) {
                Gate::And(a, b) => gates.push((lit, [a, b])),
                Gate::Xor(..) => unreachable!("a controller has only conjunctions"),
                Gate::False | Gate::Var(_) => {}
            }
        }
        Machine { encoding, circuit, values, registers, gates }
    }

    /// What to call `register`.
    pub(super) fn register_name(&self, register: Bit) -> String {
        let (variables, value) = (self.encoding.layout.bits(), self.values[register.index()]);
        let held = variables.iter().find(|bit| self.values[bit.index()] == value);
        match held.and_then(|bit| self.encoding.bit_name(bit)) {
            _ if value == Lit::TRUE => "started".to_owned(),
            Some(name) => format!("previous_{name}"),
            None => format!("memory_{}", register.index() - variables.len()),
        }
    }
}
