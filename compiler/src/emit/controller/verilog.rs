//! A controller as a Verilog module, with one port for each variable or array. Integers appear
//! as their values.

use super::Machine;
use super::ports::{Ports, escaped, port_width};
use crate::circuit::Signal;
use crate::emit::solver::{header, stem};
use crate::model::Player;
use crate::source::text::Symbols;
use specc_runtime::internal::{Bit, Gate, Lit, Time};

impl Machine<'_> {
    pub fn verilog(&self) -> String {
        let mut symbols = Symbols::default();
        let ports = Ports::new(&self.encoding.model, &mut symbols);
        let [clock, reset, bits] = ["clk", "rst", "inputs"].map(|name| symbols.fresh(name));
        let registers: Vec<String> = self
            .registers
            .iter()
            .map(|&bit| escaped(symbols.fresh(&self.register_name(bit))))
            .collect();
        let gates: Vec<String> =
            (0..self.gates.len()).map(|gate| symbols.fresh(&format!("g{gate}"))).collect();
        let wire = |lit: Lit| {
            let name = match self.circuit.gate(lit) {
                Gate::False => return format!("1'b{}", u8::from(lit.is_negated())),
                Gate::Var(var) if var.time() == Time::Next => {
                    &format!("{bits}[{}]", var.bit().index())
                }
                Gate::Var(var) => {
                    &registers[self.registers.partition_point(|&bit| bit < var.bit())]
                }
                _ => &gates[self.gates.partition_point(|&(gate, _)| gate < lit.positive())],
            };
            format!("{}{name}", if lit.is_negated() { "~" } else { "" })
        };

        // A port holds a value, and the bits hold it less the least.
        let mut declarations =
            vec![format!("  input wire {clock}"), format!("  input wire {reset}")];
        declarations.extend(ports.declarations);
        let (mut reading, mut writing) = (Vec::new(), Vec::new());
        for (Signal { variable, field }, port) in self.encoding.signals().zip(&ports.variables) {
            let (low, width) = (field.domain.low, port_width(field.domain));
            let offset = |sign: char| {
                if low == 0 {
                    String::new()
                } else {
                    format!(" {sign} {width}'d{}", low as u64 & (u64::MAX >> (64 - width)))
                }
            };
            if variable.owner == Player::System {
                let values = field.bits.iter().rev().map(|bit| wire(self.values[bit.index()]));
                let values: Vec<String> =
                    values.chain(field.bits.is_empty().then(|| wire(Lit::FALSE))).collect();
                writing.push(format!("  assign {port}= {{{}}}{};", values.join(", "), offset('+')));
            } else if !field.bits.is_empty() {
                reading.push(format!(
                    "  assign {bits}[{}:{}] = {port}{};",
                    field.bits.end.index() - 1,
                    field.bits.start.index(),
                    offset('-')
                ));
            }
        }

        // The module: ports, registers, gates, outputs, and what a clock edge does.
        let mut lines = vec![format!("// {}\n//", header(&self.encoding.model))];
        lines.push(format!("// The outputs answer the inputs of the same cycle. A rising `{clock}` ends the step, or with `{reset}` high the play."));
        lines.extend(ports.remarks);
        lines.push(format!(
            "module {}(\n{}\n);",
            escaped(stem(&self.encoding.model.sources)),
            declarations.join(",\n")
        ));
        lines.push(format!(
            "  wire [{}:0] {bits};",
            self.encoding.layout.bits_of(Player::Environment).len().max(1) - 1
        ));
        lines.extend(ports.constants);
        lines.extend(reading);
        lines.extend(registers.iter().map(|register| format!("  reg {register}= 1'b0;")));
        for (&(_, [a, b]), gate) in self.gates.iter().zip(&gates) {
            lines.push(format!("  wire {gate} = {} & {};", wire(a), wire(b)));
        }
        lines.extend(writing);
        lines.push(format!("  always @(posedge {clock}) begin"));
        let update = |(&bit, register): (&Bit, &String)| {
            format!("    {register}<= ~{reset} & {};", wire(self.values[bit.index()]))
        };
        lines.extend(self.registers.iter().zip(&registers).map(update));
        lines.push("  end\nendmodule\n".to_owned());
        lines.join("\n")
    }
}
