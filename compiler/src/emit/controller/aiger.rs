//! A controller in the AIGER format, as text or as bytes. Integers appear as slugs' bits.

use super::Machine;
use crate::model::{Array, Player};
use crate::source::text::Symbols;
use specc_runtime::internal::{Bit, Gate, Lit, Time};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AigerForm {
    Ascii,
    Binary,
    /// As text, with `r_0` for `r[0]`: SYNTCOMP's checker joins a circuit to its monitor by name.
    Syntcomp,
}

impl Machine<'_> {
    pub fn aiger(&self, form: AigerForm) -> Vec<u8> {
        let is_binary = form == AigerForm::Binary;
        let (inputs, outputs) = (
            self.encoding.layout.bits_of(Player::Environment),
            self.encoding.layout.bits_of(Player::System),
        );

        // AIGER numbers the constant, the inputs, the latches and the gates in this order.
        let first_gate = 1 + inputs.len() + self.registers.len();
        let literal = |lit: Lit| {
            let variable = match self.circuit.gate(lit) {
                Gate::False => 0,
                Gate::Var(var) if var.time() == Time::Next => 1 + var.bit().index(),
                Gate::Var(var) => {
                    1 + inputs.len() + self.registers.partition_point(|&bit| bit < var.bit())
                }
                _ => first_gate + self.gates.partition_point(|&(gate, _)| gate < lit.positive()),
            };
            2 * variable + usize::from(lit.is_negated())
        };

        // The header, inputs, latches and outputs. The binary form leaves out what their order
        // implies.
        let sizes = [
            first_gate + self.gates.len() - 1,
            inputs.len(),
            self.registers.len(),
            outputs.len(),
            self.gates.len(),
        ];
        let mut text = format!(
            "{} {}\n",
            if is_binary { "aig" } else { "aag" },
            sizes.map(|size| size.to_string()).join(" ")
        );
        if !is_binary {
            text.extend((1..=inputs.len()).map(|variable| format!("{}\n", 2 * variable)));
        }
        for (variable, &bit) in (1 + inputs.len()..).zip(&self.registers) {
            let latch = if is_binary { String::new() } else { format!("{} ", 2 * variable) };
            text += &format!("{latch}{}\n", literal(self.values[bit.index()]));
        }
        text.extend(outputs.iter().map(|bit| format!("{}\n", literal(self.values[bit.index()]))));

        // The gates.
        let mut bytes = text.into_bytes();
        for &(gate, [a, b]) in &self.gates {
            let (gate, greater, lesser) =
                (literal(gate), literal(a).max(literal(b)), literal(a).min(literal(b)));
            if is_binary {
                push_number(&mut bytes, gate - greater);
                push_number(&mut bytes, greater - lesser);
            } else {
                bytes.extend(format!("{gate} {greater} {lesser}\n").bytes());
            }
        }

        // The symbol table.
        let (mut symbols, model) = (Symbols::default(), &self.encoding.model);
        let is_element = |bit: Bit| {
            let index = self.encoding.variable_with(bit).map(|variable| variable.index());
            let elements = |array: &Array| array.first.index()..array.first.index() + array.size();
            index.is_none_or(|index| model.arrays.iter().any(|it| elements(it).contains(&index)))
        };
        let mut symbol =
            |bit: Bit, name: String| match form == AigerForm::Syntcomp && is_element(bit) {
                true => symbols.verbatim(&name.replace('[', "_").replace(']', "")),
                false => symbols.verbatim(&name),
            };
        let mut names: Vec<String> = inputs
            .to(outputs)
            .iter()
            .filter_map(|bit| Some(symbol(bit, self.encoding.bit_name(bit)?)))
            .collect();
        let output_names = names.split_off(inputs.len());
        let register_names =
            self.registers.iter().map(|&bit| symbol(bit, self.register_name(bit))).collect();
        for (kind, names) in [('i', names), ('l', register_names), ('o', output_names)] {
            for (index, name) in names.iter().enumerate() {
                bytes.extend(format!("{kind}{index} {name}\n").bytes());
            }
        }
        bytes.extend(format!("c\n{}\n", crate::emit::solver::header(&self.encoding.model)).bytes());
        bytes
    }
}

/// Seven bits to a byte, least significant first; the eighth says that more follow.
fn push_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
