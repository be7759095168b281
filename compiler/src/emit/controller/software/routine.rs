//! Gates as a straight-line program over numbered wires.
//!
//! A wire is used again once its last reader has run, so a step needs far less memory than there
//! are gates.

use crate::circuit::Circuit;
use specc_runtime::internal::{Gate, Lit, Time};

/// The wires that no gate writes: wire 0, which is false, then the state and then the inputs.
#[derive(Clone, Copy)]
pub struct Frame {
    pub state: usize,
    pub inputs: usize,
}

impl Frame {
    pub fn first_input(self) -> usize {
        1 + self.state
    }

    pub fn end(self) -> usize {
        self.first_input() + self.inputs
    }
}

#[derive(Clone, Copy)]
pub struct Operand {
    pub wire: usize,
    pub is_negated: bool,
}

impl Operand {
    /// The operand's encoding in tables: twice its wire, plus one if it is negated.
    pub fn number(self) -> usize {
        2 * self.wire + usize::from(self.is_negated)
    }
}

/// Sets the wire `target` to the conjunction of its operands.
pub struct Instruction {
    pub target: usize,
    pub operands: [Operand; 2],
}

pub struct Routine {
    pub instructions: Vec<Instruction>,
    /// What to read once all have run.
    pub results: Vec<Operand>,
    /// The number of wires, with those of the frame.
    pub wires: usize,
}

impl Routine {
    /// Computes `roots`, which read the current value of any bit and the next value of inputs.
    pub fn new(source: &Circuit, roots: &[Lit], frame: Frame) -> Routine {
        let mut circuit = Circuit::default();
        let roots = copy(source, roots, &mut circuit);
        let cone = circuit.cone(&roots);

        // Count the readers of each gate. A result has one that never runs.
        let mut readers = vec![0usize; circuit.size()];
        for root in &roots {
            readers[root.index()] += 1;
        }
        for &lit in &cone {
            if let Gate::And(a, b) = circuit.gate(lit) {
                readers[a.index()] += 1;
                readers[b.index()] += 1;
            }
        }

        // Give each gate the wire that was freed last.
        let (mut wire_of, mut free) = (vec![0; circuit.size()], Vec::new());
        let (mut instructions, mut wires) = (Vec::new(), frame.end());
        let operand = |wire_of: &[usize], lit: Lit| Operand {
            wire: wire_of[lit.index()],
            is_negated: lit.is_negated(),
        };
        for lit in cone {
            wire_of[lit.index()] = match circuit.gate(lit) {
                Gate::False => 0,
                Gate::Var(var) if var.time() == Time::Now => 1 + var.bit().index(),
                Gate::Var(var) => frame.first_input() + var.bit().index(),
                Gate::And(a, b) => {
                    for index in [a.index(), b.index()] {
                        readers[index] -= 1;
                        if readers[index] == 0 && wire_of[index] >= frame.end() {
                            free.push(wire_of[index]);
                        }
                    }
                    let target = free.pop().unwrap_or(wires);
                    wires = wires.max(target + 1);
                    let operands = [a, b].map(|lit| operand(&wire_of, lit));
                    instructions.push(Instruction { target, operands });
                    target
                }
                Gate::Xor(..) => unreachable!("a copy has only conjunctions"),
            };
        }
        let results = roots.iter().map(|&root| operand(&wire_of, root)).collect();
        Routine { instructions, results, wires }
    }
}

/// `roots` of `source` as conjunctions of `target`. They are made depth first, so that each comes
/// shortly before its first reader.
pub fn copy(source: &Circuit, roots: &[Lit], target: &mut Circuit) -> Vec<Lit> {
    let mut images: Vec<Option<Lit>> = vec![None; source.size()];
    let image = |images: &[Option<Lit>], lit: Lit| {
        images[lit.index()].map(|image| image.negated_if(lit.is_negated()))
    };
    let mut pending: Vec<Lit> = roots.iter().rev().copied().collect();
    while let Some(&lit) = pending.last() {
        images[lit.index()] = Some(match source.gate(lit) {
            Gate::False => Lit::FALSE,
            Gate::Var(var) => target.var(var),
            gate @ (Gate::And(a, b) | Gate::Xor(a, b)) => {
                match (image(&images, a), image(&images, b)) {
                    (Some(a), Some(b)) if matches!(gate, Gate::And(..)) => target.and(a, b),
                    (Some(a), Some(b)) => target.ite(a, !b, b),
                    (_, known) => {
                        pending.push(if known.is_none() { b } else { a });
                        continue;
                    }
                }
            }
        });
        pending.pop();
    }
    roots.iter().map(|&root| image(&images, root).expect("it was pending")).collect()
}
