//! Moves functions between BDDs and gates.

use crate::circuit::Circuit;
use crate::source::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::{Bdd, Gate, Lit, Manager, Var};

/// Turns BDDs into gates, at most three for a node.
#[derive(Default)]
pub struct Multiplexers(FxHashMap<Bdd, Lit>);

impl Multiplexers {
    /// The gates for `function`, where `wire` gives those of each variable by its index. A
    /// variable's wire must never change.
    pub fn gates(
        &mut self,
        circuit: &mut Circuit,
        function: &Bdd,
        wire: &impl Fn(u32) -> Lit,
    ) -> Result<Lit> {
        let Some((index, high, low)) = function.branches() else {
            function.manager().check()?;
            return Ok(Lit::constant(function.is_true()));
        };
        if let Some(&lit) = self.0.get(function) {
            return Ok(lit);
        }
        let (then, otherwise) =
            (self.gates(circuit, &high, wire)?, self.gates(circuit, &low, wire)?);
        // Where one branch implies the other, it needs no guard.
        let lit = if low.implies(&high)? {
            let more = circuit.and(wire(index), then);
            circuit.or(more, otherwise)
        } else if high.implies(&low)? {
            let more = circuit.and(!wire(index), otherwise);
            circuit.or(more, then)
        } else {
            circuit.ite(wire(index), then, otherwise)
        };
        self.0.extend([(function.clone(), lit), (function.not(), !lit)]);
        Ok(lit)
    }
}

/// Copies `roots` of `source` into `target` as conjunctions, where `wire` gives the gates of each variable.
pub fn copy(
    source: &Circuit,
    roots: &[Lit],
    target: &mut Circuit,
    mut wire: impl FnMut(&mut Circuit, Var) -> Lit,
) -> Vec<Lit> {
    let mut images = vec![Lit::FALSE; source.size()];
    let image = |images: &[Lit], lit: Lit| images[lit.index()].negated_if(lit.is_negated());
    for lit in cone(source, roots) {
        images[lit.index()] = match source.gate(lit) {
            Gate::False => Lit::FALSE,
            Gate::Var(var) => wire(target, var),
            Gate::And(a, b) => target.and(image(&images, a), image(&images, b)),
            Gate::Xor(a, b) => target.ite(image(&images, a), !image(&images, b), image(&images, b)),
        };
    }
    roots.iter().map(|&root| image(&images, root)).collect()
}

/// The positive literals that `roots` depend on, operands first.
pub fn cone(circuit: &Circuit, roots: &[Lit]) -> Vec<Lit> {
    let (mut is_seen, mut cone) = (vec![false; circuit.size()], Vec::new());
    let mut pending = roots.to_vec();
    while let Some(lit) = pending.pop() {
        if !std::mem::replace(&mut is_seen[lit.index()], true) {
            cone.push(lit.positive());
            if let Gate::And(a, b) | Gate::Xor(a, b) = circuit.gate(lit) {
                pending.extend([a, b]);
            }
        }
    }
    cone.sort_unstable();
    cone
}

/// The number of conjunctions that `roots` depend on.
pub fn count(circuit: &Circuit, roots: &[Lit]) -> usize {
    cone(circuit, roots).iter().filter(|&&lit| matches!(circuit.gate(lit), Gate::And(..))).count()
}

/// Those of `registers`, each given with its next value, that are kept, or that `outputs` or a kept
/// one depend on in some step.
pub fn needed_registers(
    circuit: &Circuit,
    outputs: &[Lit],
    registers: &[(Var, Lit)],
    is_kept: impl Fn(Var) -> bool,
) -> FxHashSet<Var> {
    let mut unread: FxHashMap<Var, Lit> = registers.iter().copied().collect();
    let (mut needed, mut pending) = (FxHashSet::default(), outputs.to_vec());
    for &(var, next) in registers.iter().filter(|&&(var, _)| is_kept(var)) {
        needed.insert(var);
        pending.push(next);
    }
    let mut is_seen = vec![false; circuit.size()];
    while let Some(lit) = pending.pop() {
        match circuit.gate(lit) {
            _ if std::mem::replace(&mut is_seen[lit.index()], true) => {}
            Gate::And(a, b) | Gate::Xor(a, b) => pending.extend([a, b]),
            Gate::Var(var) if unread.contains_key(&var) => {
                needed.insert(var);
                pending.extend(unread.remove(&var));
            }
            Gate::Var(_) | Gate::False => {}
        }
    }
    needed
}

/// `roots`, whose `cone` this is, with `new` in place of the positive literal `old`.
pub fn replace(circuit: &mut Circuit, cone: &[Lit], roots: &[Lit], old: Lit, new: Lit) -> Vec<Lit> {
    let mut images = FxHashMap::from_iter([(old, new)]);
    let image = |images: &FxHashMap<Lit, Lit>, lit: Lit| {
        images.get(&lit.positive()).map_or(lit, |image| image.negated_if(lit.is_negated()))
    };
    for &lit in &cone[cone.partition_point(|&lit| lit <= old)..] {
        if let Gate::And(a, b) = circuit.gate(lit) {
            let operands = (image(&images, a), image(&images, b));
            if operands != (a, b) {
                images.insert(lit, circuit.and(operands.0, operands.1));
            }
        }
    }
    roots.iter().map(|&root| image(&images, root)).collect()
}

/// The BDDs of a growing circuit's gates, each built once.
#[derive(Default)]
pub struct Functions(FxHashMap<Lit, Bdd>);

impl Functions {
    /// The BDD of `root`, where `value` gives that of each variable.
    pub fn get(
        &mut self,
        circuit: &Circuit,
        root: Lit,
        value: &impl Fn(Var) -> Result<Bdd>,
        manager: &Manager,
    ) -> Result<Bdd> {
        let mut pending = vec![root.positive()];
        while let Some(&lit) = pending.last() {
            let function = match circuit.gate(lit) {
                _ if self.0.contains_key(&lit) => self.0[&lit].clone(),
                Gate::False => manager.constant(false),
                Gate::Var(var) => value(var)?,
                Gate::Xor(..) => unreachable!("a controller has only conjunctions"),
                Gate::And(a, b) => match (self.known(a), self.known(b)) {
                    (Some(a), Some(b)) => a.and(&b)?,
                    _ => {
                        pending.extend([a.positive(), b.positive()]);
                        continue;
                    }
                },
            };
            self.0.insert(lit, function);
            pending.pop();
        }
        Ok(self.known(root).expect("it was just built"))
    }

    fn known(&self, lit: Lit) -> Option<Bdd> {
        self.0.get(&lit.positive()).map(|function| function.clone().negated_if(lit.is_negated()))
    }

    /// Lets go of all but the gates of `cone`.
    pub fn keep(&mut self, cone: &[Lit]) {
        self.0.retain(|lit, _| cone.binary_search(lit).is_ok());
    }
}
