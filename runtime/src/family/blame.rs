//! Finds the range or the requirement that refused values break.
//!
//! A generated solver describes them in a text with one line for each, whose fields are separated
//! by tabs: a rule, a number, the name if there is one, the place, and the start of the text. Under
//! `range` the number is the place of a variable. Under `env_init`, `sys_init` and `env_trans` it
//! is that of the last conjunct of the rule that comes from the requirement.

use super::Family;
use crate::arena::{Arena, Gate, Lit, Time, Var};

/// The name, which may be empty, the place and the text of what is broken.
pub type Blamed<'a> = [&'a str; 3];

/// Values that a strategy has refused.
#[derive(Clone, Copy, Debug)]
pub enum Refused<'a> {
    /// The first inputs.
    FirstInputs(&'a [i64]),
    /// The first values of all variables.
    FirstState(&'a [i64]),
    /// The inputs after a state of the strategy.
    Step(&'a [bool], &'a [i64]),
}

impl Family {
    /// The first of `requirements` that the `refused` values break, under these `parameters`.
    pub fn blame<'a>(
        &self,
        requirements: &'a str,
        parameters: &[i64],
        refused: Refused,
    ) -> Option<Blamed<'a>> {
        let arena = &self.members[0].table().arena;
        let values = match refused {
            Refused::FirstInputs(values) | Refused::FirstState(values) => values,
            Refused::Step(_, inputs) => inputs,
        };
        let Some(given) = arena.layout.encode(values) else {
            let mut fields = arena.layout.fields().iter().zip(values);
            let index = fields.position(|(field, &value)| !field.domain.contains(value))?;
            return find(requirements, "range", index);
        };

        // A strategy's states lack the bits of the parameters.
        let (mut now, next) = match refused {
            Refused::Step(state, _) => (state.to_vec(), given),
            _ => (given, Vec::new()),
        };
        let (first, mut fixed) = (arena.parameter_bits().start.index(), Vec::new());
        for (field, &value) in arena.parameter_fields().into_iter().zip(parameters) {
            fixed.extend(field.encode(value)?.map(|(_, is_set)| is_set));
        }
        now.resize(now.len().max(first), false);
        now.splice(first..first, fixed);

        let gates = evaluate(arena, |var| {
            let state = if var.time() == Time::Now { &now } else { &next };
            state.get(var.bit().index()) == Some(&true)
        });
        let broken = |rule: &str, conjuncts: &[Lit]| {
            find(requirements, rule, conjuncts.iter().position(|&lit| !holds(&gates, lit))?)
        };
        match refused {
            Refused::FirstInputs(_) => broken("env_init", &arena.env_init),
            Refused::FirstState(_) => {
                broken("env_init", &arena.env_init).or_else(|| broken("sys_init", &arena.sys_init))
            }
            Refused::Step(..) => broken("env_trans", &arena.env_trans),
        }
    }
}

/// The first line of `rule` whose number is at least `index`.
fn find<'a>(requirements: &'a str, rule: &str, index: usize) -> Option<Blamed<'a>> {
    for line in requirements.lines() {
        if let [kind, last, name, origin, text] = line.split('\t').collect::<Vec<_>>()[..]
            && kind == rule
            && last.parse::<usize>().ok()? >= index
        {
            return Some([name, origin, text]);
        }
    }
    None
}

/// The value of each gate.
fn evaluate(arena: &Arena, value: impl Fn(Var) -> bool) -> Vec<bool> {
    let mut gates = Vec::with_capacity(arena.gates.len());
    for &gate in &arena.gates {
        gates.push(match gate {
            Gate::False => false,
            Gate::Var(var) => value(var),
            Gate::And(a, b) => holds(&gates, a) && holds(&gates, b),
            Gate::Xor(a, b) => holds(&gates, a) != holds(&gates, b),
        });
    }
    gates
}

fn holds(gates: &[bool], lit: Lit) -> bool {
    gates[lit.index()] != lit.is_negated()
}
