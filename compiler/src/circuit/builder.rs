//! Builds predicates on a step as one circuit of conjunctions and exclusive ors, in which equal
//! gates are shared.

use crate::source::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::{Bdd, Bits, Gate, Lit, Manager, Time, Var, build_bdds, cluster};
use std::ops::Not;

/// The most nodes in one part of a conjunction. Model checkers commonly cluster at a few thousand.
pub const PART_NODES: usize = 2000;

/// The operator of a conjunction or a disjunction, here and in temporal formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
}

impl Connective {
    pub fn dual(self) -> Connective {
        match self {
            Connective::And => Connective::Or,
            Connective::Or => Connective::And,
        }
    }

    /// The value of an empty conjunction or disjunction.
    pub fn neutral(self) -> bool {
        self == Connective::And
    }
}

const READS_NOW: u8 = 1;
const READS_NEXT: u8 = 2;

#[derive(Clone, Debug)]
pub struct Circuit {
    gates: Vec<Gate>,
    /// For each gate, which states of the step it depends on.
    reads: Vec<u8>,
    existing: FxHashMap<Gate, Lit>,
    /// Predicates on one state, each with the same predicate on the other state of the step.
    mirrored: FxHashMap<Lit, Lit>,
}

impl Default for Circuit {
    fn default() -> Self {
        Circuit {
            gates: vec![Gate::False],
            reads: vec![0],
            existing: FxHashMap::default(),
            mirrored: FxHashMap::default(),
        }
    }
}

impl Circuit {
    /// The circuit that has these `gates`, of which no two are equal, under the same literals.
    pub fn from_gates(gates: &[Gate]) -> Circuit {
        let mut circuit = Circuit::default();
        gates[1..].iter().for_each(|&gate| _ = circuit.intern(gate));
        circuit
    }

    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    pub fn gate(&self, lit: Lit) -> Gate {
        self.gates[lit.index()]
    }

    pub fn reads_now(&self, lit: Lit) -> bool {
        self.reads[lit.index()] & READS_NOW != 0
    }

    pub fn reads_next(&self, lit: Lit) -> bool {
        self.reads[lit.index()] & READS_NEXT != 0
    }

    fn intern(&mut self, gate: Gate) -> Lit {
        *self.existing.entry(gate).or_insert_with(|| {
            self.reads.push(match gate {
                Gate::False => 0,
                Gate::Var(var) => match var.time() {
                    Time::Now => READS_NOW,
                    Time::Next => READS_NEXT,
                },
                Gate::And(a, b) | Gate::Xor(a, b) => self.reads[a.index()] | self.reads[b.index()],
            });
            self.gates.push(gate);
            Lit::of_node(self.gates.len() - 1)
        })
    }

    pub fn var(&mut self, var: Var) -> Lit {
        self.intern(Gate::Var(var))
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (Lit::FALSE, _) => Lit::FALSE,
            (a, b) if a == Lit::TRUE || a == b => b,
            (a, b) if a == !b => Lit::FALSE,
            (a, b) => self.intern(Gate::And(a, b)),
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let positive = match (a.positive().min(b.positive()), a.positive().max(b.positive())) {
            (a, b) if a == b => Lit::FALSE,
            (Lit::FALSE, b) => b,
            (a, b) => self.intern(Gate::Xor(a, b)),
        };
        positive.negated_if(a.is_negated() != b.is_negated())
    }

    pub fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Lit::TRUE, _) => self.or(condition, otherwise),
            (_, Lit::TRUE) => self.or(!condition, then),
            _ => {
                let (then, otherwise) =
                    (self.and(condition, then), self.and(!condition, otherwise));
                self.or(then, otherwise)
            }
        }
    }

    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        lits.into_iter().fold(Lit::TRUE, |all, lit| self.and(all, lit))
    }

    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(Lit::not))
    }

    pub fn join(&mut self, connective: Connective, lits: impl IntoIterator<Item = Lit>) -> Lit {
        match connective {
            Connective::And => self.all(lits),
            Connective::Or => self.any(lits),
        }
    }

    /// The BDDs of `roots`, where `value` gives that of each variable.
    pub fn bdds(
        &self,
        roots: &[Lit],
        manager: &Manager,
        value: impl Fn(Var) -> specc_runtime::Result<Bdd>,
    ) -> Result<Vec<Bdd>> {
        Ok(build_bdds(&self.gates, roots, manager, value)?)
    }

    /// The conjunction of `roots`, in parts of at most [`PART_NODES`] where they can be split.
    pub fn clustered(&self, bits: &Bits, roots: &[Lit]) -> Result<Vec<Bdd>> {
        Ok(cluster(&bits.manager, &bits.build(&self.gates, &self.conjuncts(roots))?, PART_NODES)?)
    }

    /// Says that `latch` takes the value `next` of the current state, so that no gate reads its
    /// next value.
    pub fn define(&mut self, latch: Lit, next: Lit) {
        self.mirrored.insert(latch, next);
    }

    /// `root`, which reads only one state of the step, on the other state.
    pub fn mirror(&mut self, root: Lit) -> Lit {
        assert!(
            !(self.reads_now(root) && self.reads_next(root)),
            "the predicate reads both states"
        );
        let mut pending = vec![root.positive()];
        while let Some(&lit) = pending.last() {
            let image = |lit: Lit| {
                self.mirrored.get(&lit.positive()).map(|image| image.negated_if(lit.is_negated()))
            };
            let image = match self.gate(lit) {
                _ if image(lit).is_some() => self.mirrored[&lit],
                Gate::False => Lit::FALSE,
                Gate::Var(var) => self.var(var.mirrored()),
                gate @ (Gate::And(a, b) | Gate::Xor(a, b)) => match (image(a), image(b)) {
                    (Some(a), Some(b)) if matches!(gate, Gate::And(..)) => self.and(a, b),
                    (Some(a), Some(b)) => self.xor(a, b),
                    _ => {
                        pending.extend([a.positive(), b.positive()]);
                        continue;
                    }
                },
            };
            self.mirrored.insert(lit, image);
            pending.pop();
        }
        self.mirrored[&root.positive()].negated_if(root.is_negated())
    }

    /// The positive literals that `roots` depend on, depth first and each once.
    pub fn walk(&self, roots: &[Lit]) -> impl Iterator<Item = Lit> + use<'_> {
        let mut pending: Vec<Lit> = roots.iter().rev().map(|root| root.positive()).collect();
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let lit = std::iter::from_fn(|| pending.pop()).find(|&lit| seen.insert(lit))?;
            if let Gate::And(a, b) | Gate::Xor(a, b) = self.gate(lit) {
                pending.extend([b.positive(), a.positive()]);
            }
            Some(lit)
        })
    }

    /// The positive literals that `roots` depend on, operands first.
    pub fn cone(&self, roots: &[Lit]) -> Vec<Lit> {
        let mut cone: Vec<Lit> = self.walk(roots).collect();
        cone.sort_unstable();
        cone
    }

    /// The variables that `root` reads.
    pub fn support(&self, root: Lit) -> impl Iterator<Item = Var> + use<'_> {
        self.walk(&[root])
            .filter_map(|lit| if let Gate::Var(var) = self.gate(lit) { Some(var) } else { None })
    }

    /// The conjuncts of `roots`, split as far as conjunctions go, each once.
    pub fn conjuncts(&self, roots: &[Lit]) -> Vec<Lit> {
        let mut pending: Vec<Lit> = roots.iter().rev().copied().collect();
        let (mut seen, mut conjuncts) = (FxHashSet::default(), Vec::new());
        while let Some(lit) = pending.pop() {
            match self.gate(lit) {
                _ if lit == Lit::TRUE || !seen.insert(lit) => {}
                Gate::And(a, b) if !lit.is_negated() => pending.extend([b, a]),
                _ => conjuncts.push(lit),
            }
        }
        conjuncts
    }
}
