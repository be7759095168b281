//! Finds the outputs that the system's rule spells out, as in `total' = a' + b'`.
//!
//! Their gates are there already, so a controller needs no strategy and no BDD for them.

use super::{Arena, Bit, Gate, Lit, Player, Time, Timing};

impl Arena {
    /// Each output that a conjunct equates with a value, and that value, in ascending order. The
    /// value reads only what a controller knows when it sets the output: the state, the next inputs
    /// unless it moves first, and the outputs before this one.
    pub fn definitions(&self) -> Vec<(Bit, Lit)> {
        // For each gate, the last bit whose next value it reads, and whether it reads a next input.
        let (inputs, mut reads) =
            (self.layout.bits_of(Player::Environment), Vec::<(Option<Bit>, bool)>::new());
        for gate in &self.gates {
            reads.push(match *gate {
                Gate::Var(var) if var.time() == Time::Next => {
                    (Some(var.bit()), inputs.contains(var.bit()))
                }
                Gate::And(a, b) | Gate::Xor(a, b) => {
                    let (a, b) = (reads[a.index()], reads[b.index()]);
                    (a.0.max(b.0), a.1 || b.1)
                }
                Gate::Var(_) | Gate::False => (None, false),
            });
        }

        let mut definitions = Vec::new();
        for &conjunct in &self.sys_trans {
            let Gate::Xor(a, b) = self.gates[conjunct.index()] else { continue };
            for (output, value) in [(a, b), (b, a)] {
                let (last, reads_inputs) = reads[value.index()];
                if let Gate::Var(var) = self.gates[output.index()]
                    && var.time() == Time::Next
                    && self.layout.bits_of(Player::System).contains(var.bit())
                    && last < Some(var.bit())
                    && !(reads_inputs && self.timing == Timing::Moore)
                {
                    definitions.push((
                        var.bit(),
                        value.negated_if(conjunct.is_negated() == output.is_negated()),
                    ));
                }
            }
        }
        definitions.sort_by_key(|&(bit, _)| bit);
        definitions.dedup_by_key(|&mut (bit, _)| bit);
        definitions
    }
}
