//! From an arena with parameters to one without: for one choice of values, or for all at once.
//!
//! Nothing that solves a game knows of parameters, so none of it can be unsound for them.

use super::{Arena, Bit, BitRange, Domain, Field, Gate, Layout, Lit, Player, Time, Var};
use std::collections::HashSet;

/// The replacement of a variable.
pub(super) enum Substitute {
    /// A constant, or a gate that is there already.
    Lit(Lit),
    Var(Var),
}

impl Arena {
    /// The game in which the parameters have these `values`, which must be in range.
    ///
    /// Each gate keeps its index, so that those which read no changed parameter stay as they were.
    pub(crate) fn instance(&self, values: &[i64]) -> Arena {
        let mut constants = Vec::new();
        for (field, &value) in self.parameter_fields().into_iter().zip(values) {
            constants.extend(field.encode(value).expect("it is in range").map(|(_, bit)| bit));
        }
        let (parameters, mut gates) = (self.parameter_bits(), Vec::new());
        let images = self.copy_gates(&mut gates, |var| match without(parameters, var.bit()) {
            Some(bit) => Substitute::Var(bit.at(var.time())),
            None => Substitute::Lit(Lit::constant(
                constants[var.bit().index() - parameters.start.index()],
            )),
        });
        self.translated(self.layout.clone(), gates, &images, &images)
    }

    /// The game whose first inputs are the parameters: they start with any values in range, and
    /// keep them.
    pub(crate) fn with_parameters_as_inputs(&self) -> Arena {
        let (variables, first_output) =
            (self.layout.fields(), self.layout.bits_of(Player::System).start);
        let (inputs, outputs) =
            variables.split_at(variables.partition_point(|field| field.bits.end <= first_output));
        let domains = |fields: &[Field]| fields.iter().map(|field| field.domain).collect();
        let [parameters, inputs, outputs]: [Vec<Domain>; 3] =
            [&self.parameter_fields()[..], inputs, outputs].map(domains);
        let layout = Layout::new(&[&parameters[..], &inputs].concat(), &outputs);

        // The targets of `cpre` read the next values. If the rules read the current ones, every
        // pair of values would be considered before the rule that they are equal came in.
        let (mut gates, hidden) = (Vec::new(), self.parameter_bits());
        let [in_states, in_steps] = [Time::Now, Time::Next].map(|time| {
            self.copy_gates(&mut gates, |var| {
                let time = if hidden.contains(var.bit()) { time } else { var.time() };
                Substitute::Var(moved_first(hidden, var.bit()).at(time))
            })
        });
        let mut arena = self.translated(layout, gates, &in_states, &in_steps);

        for index in 0..parameters.len() {
            let field = arena.layout.fields()[index];
            let in_range = at_most_high(&mut arena.gates, field);
            arena.in_range.push(in_range);
            arena.env_init.push(in_range);
            for bit in field.bits {
                let [now, next] =
                    [bit.now(), bit.next()].map(|var| push(&mut arena.gates, Gate::Var(var)));
                let changes = push(&mut arena.gates, Gate::Xor(now, next));
                arena.env_trans.push(!changes);
            }
        }
        arena
    }

    /// Makes `state`, which has the bits of all variables, the only initial one.
    pub(crate) fn start_in(&mut self, state: &[bool]) {
        [self.env_init, self.sys_init] = [Player::Environment, Player::System].map(|player| {
            let literal = |bit: Bit| {
                push(&mut self.gates, Gate::Var(bit.now())).negated_if(!state[bit.index()])
            };
            self.layout.bits_of(player).iter().map(literal).collect()
        });
    }

    /// What `bits` are in an [`Arena::instance`], which has none of the parameters'.
    pub(crate) fn in_instance(&self, bits: &[Bit]) -> Vec<Bit> {
        let parameters = self.parameter_bits();
        bits.iter().filter_map(|&bit| without(parameters, bit)).collect()
    }

    /// What `bits` are in [`Arena::with_parameters_as_inputs`].
    pub(crate) fn with_parameters_first(&self, bits: &[Bit]) -> Vec<Bit> {
        let parameters = self.parameter_bits();
        bits.iter().map(|&bit| moved_first(parameters, bit)).collect()
    }

    /// For each gate, whether it reads no parameter, while one of its readers does.
    pub(crate) fn gates_beside_parameters(&self) -> Vec<bool> {
        let parameters = self.parameter_bits();
        let reads = self.gates_reading(|var| parameters.contains(var.bit()));
        let mut is_beside = vec![false; self.gates.len()];
        for (index, &gate) in self.gates.iter().enumerate() {
            if let Gate::And(a, b) | Gate::Xor(a, b) = gate
                && reads[index]
            {
                for operand in [a.index(), b.index()] {
                    is_beside[operand] = !reads[operand];
                }
            }
        }
        is_beside
    }

    /// For each gate, whether it depends on a variable that is wanted.
    pub(super) fn gates_reading(&self, is_wanted: impl Fn(Var) -> bool) -> Vec<bool> {
        let mut reads = Vec::with_capacity(self.gates.len());
        for &gate in &self.gates {
            reads.push(match gate {
                Gate::False => false,
                Gate::Var(var) => is_wanted(var),
                Gate::And(a, b) | Gate::Xor(a, b) => reads[a.index()] || reads[b.index()],
            });
        }
        reads
    }

    /// Appends one gate to `gates` for each of its own, and returns what each has become. One that
    /// constants decide leaves an unused gate.
    pub(super) fn copy_gates(
        &self,
        gates: &mut Vec<Gate>,
        value: impl Fn(Var) -> Substitute,
    ) -> Vec<Lit> {
        let mut images: Vec<Lit> = Vec::with_capacity(self.gates.len());
        for &gate in &self.gates {
            let fresh = Lit::of_node(gates.len());
            let sorted = |a: Lit, b: Lit| {
                let (a, b) = (image(&images, a), image(&images, b));
                (a.min(b), a.max(b))
            };
            let (gate, lit) = match gate {
                Gate::False => (Gate::False, Lit::FALSE),
                Gate::Var(var) => match value(var) {
                    Substitute::Lit(lit) => (Gate::False, lit),
                    Substitute::Var(var) => (Gate::Var(var), fresh),
                },
                Gate::And(a, b) => match sorted(a, b) {
                    (a, b) if a == Lit::FALSE || a == !b => (Gate::False, Lit::FALSE),
                    (a, b) if a == Lit::TRUE || a == b => (Gate::False, b),
                    (a, b) => (Gate::And(a, b), fresh),
                },
                Gate::Xor(a, b) => match sorted(a, b) {
                    (a, b) if a.is_constant() => (Gate::False, b.negated_if(a.is_negated())),
                    (a, b) => (Gate::Xor(a, b), fresh),
                },
            };
            gates.push(gate);
            images.push(lit);
        }
        images
    }

    /// This arena on other `gates`, among which each of its own has one image for predicates on a
    /// state, and one for those on a step.
    pub(super) fn translated(
        &self,
        layout: Layout,
        gates: Vec<Gate>,
        in_states: &[Lit],
        in_steps: &[Lit],
    ) -> Arena {
        let reads_next = self.gates_reading(|var| var.time() == Time::Next);
        let either =
            |lit: Lit| image(if reads_next[lit.index()] { in_steps } else { in_states }, lit);
        let rule = |roots: &[Lit], images: &[Lit]| {
            conjuncts(&gates, roots.iter().map(|&root| image(images, root)).collect())
        };

        let mut product = self.product.clone();
        for node in product.blocks.iter_mut().flat_map(|block| &mut block.nodes) {
            node.may_stay = either(node.may_stay);
            for staying in &mut node.moves {
                staying.steps = either(staying.steps);
            }
        }
        for leaving in product.leaving.iter_mut().flatten() {
            leaving.steps = either(leaving.steps);
        }
        Arena {
            layout,
            timing: self.timing,
            parameters: Vec::new(),
            latches: self.latches.iter().copied().map(either).collect(),
            monitors: self.monitors.clone(),
            in_range: rule(&self.in_range, in_states),
            env_init: rule(&self.env_init, in_states),
            sys_init: rule(&self.sys_init, in_states),
            env_trans: rule(&self.env_trans, in_steps),
            sys_trans: rule(&self.sys_trans, in_steps),
            guards: self.guards.iter().copied().map(either).collect(),
            gates,
            product,
        }
    }
}

/// What `bit` becomes if the bits of `gap` are taken out, unless it is one of them.
fn without(gap: BitRange, bit: Bit) -> Option<Bit> {
    if bit < gap.start {
        Some(bit)
    } else {
        (bit >= gap.end).then(|| Bit::new(bit.index() - gap.len()))
    }
}

/// What `bit` becomes if the bits of `moved` go before all others.
fn moved_first(moved: BitRange, bit: Bit) -> Bit {
    if moved.contains(bit) {
        Bit::new(bit.index() - moved.start.index())
    } else if bit < moved.start {
        Bit::new(bit.index() + moved.len())
    } else {
        bit
    }
}

fn image(images: &[Lit], lit: Lit) -> Lit {
    images[lit.index()].negated_if(lit.is_negated())
}

pub(super) fn push(gates: &mut Vec<Gate>, gate: Gate) -> Lit {
    gates.push(gate);
    Lit::of_node(gates.len() - 1)
}

/// The conjuncts of `roots`, each once. Constants may have uncovered more: `p -> a & b` has two
/// where `p` holds.
pub(super) fn conjuncts(gates: &[Gate], mut roots: Vec<Lit>) -> Vec<Lit> {
    let (mut conjuncts, mut seen) = (Vec::new(), HashSet::new());
    roots.reverse();
    while let Some(lit) = roots.pop() {
        match gates[lit.index()] {
            _ if !seen.insert(lit) || lit == Lit::TRUE => {}
            Gate::And(a, b) if !lit.is_negated() => roots.extend([b, a]),
            _ => conjuncts.push(lit),
        }
    }
    conjuncts
}

/// That the current value of `field` is in its range.
fn at_most_high(gates: &mut Vec<Gate>, Field { domain, bits }: Field) -> Lit {
    // A higher bit decides the comparison unless it equals that of the greatest code.
    let mut at_most = Lit::TRUE;
    for (bit, is_set) in bits.holding(domain.high.abs_diff(domain.low)) {
        let digit = push(gates, Gate::Var(bit.now()));
        at_most = if is_set {
            !push(gates, Gate::And(digit, !at_most))
        } else {
            push(gates, Gate::And(!digit, at_most))
        };
    }
    at_most
}
