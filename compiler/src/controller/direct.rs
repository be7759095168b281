//! A controller straight from the functions of a strategy, for one whose steps are too many to be
//! simplified together.
//!
//! The latches, and the outputs that the rules spell out, keep the gates that they have. Only the
//! other functions are BDDs, and those get a variable order of their own.

use super::form::Controller;
use super::gates::{Multiplexers, copy};
use crate::circuit::{Circuit, Import};
use crate::model::Player;
use crate::source::{Failure, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::Error;
use specc_runtime::internal::{
    Arena, Bdd, Bit, Bits, Budget, Decision, Diagram, Edge, Lit, Strategy, Test, Time, Var,
};

/// Sifting is skipped if nodes times variables exceeds this, which takes about half a second.
const MOST_SIFTING: usize = 6_000_000;

/// The BDDs below some functions of a strategy, in an order that suits them. The tests of whole
/// functions above them stay outside, since they would multiply the nodes.
struct Reordered {
    bits: Bits,
    bdds: FxHashMap<Edge, Bdd>,
}

/// The test of a whole function at the top of `edge`, and the two functions that it chooses from.
fn selection(diagram: &Diagram, edge: Edge) -> Option<[Edge; 3]> {
    let Decision { test: Test::Function(test), high, low } = diagram.nodes[edge.node()?] else {
        return None;
    };
    Some(if edge.is_negated() { [test, !high, !low] } else { [test, high, low] })
}

impl Reordered {
    fn new(strategy: &Strategy, mut pending: Vec<Edge>, budget: &Budget) -> Result<Reordered> {
        let (mut seen, mut edges) = (FxHashSet::default(), Vec::new());
        while let Some(edge) = pending.pop() {
            match selection(&strategy.diagram, edge) {
                _ if !seen.insert(edge) => {}
                Some(operands) => pending.extend(operands),
                None => edges.push(edge),
            }
        }
        let bits = Bits::new(&strategy.order, budget)?;
        let bdds = bits.import_all(&strategy.diagram, &edges)?;
        if bits.manager.live_nodes() * strategy.order.len() <= MOST_SIFTING {
            bits.manager.sift()?;
        }
        Ok(Reordered { bdds: edges.into_iter().zip(bdds).collect(), bits })
    }

    fn gates(
        &self,
        diagram: &Diagram,
        edge: Edge,
        leaf: &mut impl FnMut(&mut Circuit, &Bdd) -> Result<Lit>,
        circuit: &mut Circuit,
    ) -> Result<Lit> {
        let Some([test, high, low]) = selection(diagram, edge) else {
            return leaf(circuit, &self.bdds[&edge]);
        };
        let [test, high, low] =
            [test, high, low].map(|edge| self.gates(diagram, edge, leaf, circuit));
        Ok(circuit.ite(test?, high?, low?))
    }
}

impl Controller {
    /// The functions of `strategy`, which plays on `arena`, in a better order if `budget` allows.
    pub fn direct(
        arena: &Arena,
        strategy: &Strategy,
        budget: Option<&Budget>,
    ) -> Result<Controller> {
        let mut circuit = Circuit::from_gates(&arena.gates);
        let spelt = spelt_out(arena, strategy, &circuit);
        let step = strategy.step.iter().filter(|(bit, _)| !spelt.contains_key(bit));
        let edges = strategy.start.iter().chain(step).map(|&(_, function)| function).collect();
        let reordered = match budget.map(|budget| Reordered::new(strategy, edges, budget)) {
            Some(Err(Failure::Stopped(Error::OutOfMemory))) => None,
            reordered => reordered.transpose()?,
        };

        let rules = std::mem::take(&mut circuit);
        let state: Vec<Lit> = strategy.bits().iter().map(|bit| circuit.var(bit.now())).collect();
        let mut values = |functions: &[(Bit, Edge)], time: Time| -> Result<Vec<Lit>> {
            let inputs = strategy.layout.bits_of(Player::Environment);
            let mut values: Vec<Lit> = inputs.iter().map(|bit| circuit.var(bit.next())).collect();
            values.resize(state.len(), Lit::FALSE);
            let (mut import, mut multiplexers) =
                (Import::new(&strategy.diagram), Multiplexers::default());
            for &(bit, function) in functions {
                // At the start, a function reads the values before its own as the current state.
                let wire =
                    |var: Var| if var.time() == time { &values } else { &state }[var.bit().index()];
                values[bit.index()] =
                    match (spelt.get(&bit).filter(|_| time == Time::Next), &reordered) {
                        (Some(&value), _) => {
                            copy(&rules, &[value], &mut circuit, |_, var| wire(var))[0]
                        }
                        (None, Some(reordered)) => {
                            let wire = |index| wire(reordered.bits.var_at(index));
                            let leaf = &mut |circuit: &mut Circuit, bdd: &Bdd| {
                                multiplexers.gates(circuit, bdd, &wire)
                            };
                            reordered.gates(&strategy.diagram, function, leaf, &mut circuit)?
                        }
                        (None, None) => import.gates(&mut circuit, function, &|_, var| wire(var)),
                    };
            }
            Ok(values)
        };
        let (start, step) =
            (values(&strategy.start, Time::Now)?, values(&strategy.step, Time::Next)?);

        let fresh = |circuit: &mut Circuit, var: Var| {
            if strategy.layout.bits().contains(var.bit()) { circuit.var(var) } else { Lit::FALSE }
        };
        let initial = Import::new(&strategy.diagram).gates(&mut circuit, strategy.initial, &fresh);
        let invariant =
            Import::new(&strategy.diagram).gates(&mut circuit, strategy.invariant, &Circuit::var);
        let (order, stored) = (strategy.order.clone(), step.len());
        Ok(Controller { circuit, start, step, initial, order, stored, invariants: vec![invariant] })
    }
}

/// The bits that have gates among the `rules` of `arena`, as far as those read only what `strategy`
/// has set before.
fn spelt_out(arena: &Arena, strategy: &Strategy, rules: &Circuit) -> FxHashMap<Bit, Lit> {
    let latches = arena.latch_bits().iter().zip(arena.latches.iter().copied());
    let mut spelt: FxHashMap<Bit, Lit> = latches.chain(arena.definitions()).collect();
    let mut known: FxHashSet<Bit> = arena.layout.bits_of(Player::Environment).iter().collect();
    for &(bit, _) in &strategy.step {
        let is_unknown = |var: Var| var.time() == Time::Next && !known.contains(&var.bit());
        if spelt.get(&bit).is_some_and(|&value| rules.support(value).any(is_unknown)) {
            spelt.remove(&bit);
        }
        known.insert(bit);
    }
    spelt
}
