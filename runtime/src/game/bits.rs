//! Bits as variables of one BDD manager.

use super::kept::Kept;
use crate::Result;
use crate::arena::{
    Bit, BitRange, Decision, Diagram, Edge, Gate, Lit, Test, Time, Var, build_bdds,
};
use crate::bdd::{Bdd, Manager};
use crate::budget::Budget;
use std::cell::RefCell;

/// [`Bits::with_sifting`] reorders the variables once this many nodes are alive.
const SIFT_AT: usize = 2_000_000;

/// A manager in which each bit's current value lies just above its next one.
pub struct Bits {
    /// The manager that holds them.
    pub manager: Manager,
    order: Vec<Bit>,
    /// The position of each bit in `order`.
    positions: Vec<Bit>,
    /// The BDDs kept between games, if these bits serve several.
    kept: Option<RefCell<Kept>>,
}

impl Bits {
    /// `order` lists each bit below its length once, the topmost first.
    pub fn new(order: &[Bit], budget: &Budget) -> Result<Bits> {
        let manager = Manager::new(2 * order.len() as u32, budget)?;
        manager.pair_variables()?;
        Ok(Bits::in_manager(manager, order))
    }

    /// Like [`Bits::new`], but sifts as a last resort. This suits an order that has already served
    /// the solver.
    pub fn with_sifting(order: &[Bit], budget: &Budget) -> Result<Bits> {
        let bits = Bits::new(order, budget)?;
        bits.manager.sift_at(Some(SIFT_AT));
        Ok(bits)
    }

    /// Cheaper than [`Bits::new`], since each variable is made at its first use. Current and next
    /// values cannot be swapped.
    pub fn unpaired(order: &[Bit], budget: &Budget) -> Result<Bits> {
        Ok(Bits::in_manager(Manager::new(0, budget)?, order))
    }

    fn in_manager(manager: Manager, order: &[Bit]) -> Bits {
        let mut positions = vec![Bit::default(); order.len()];
        for (position, bit) in order.iter().enumerate() {
            positions[bit.index()] = Bit::new(position);
        }
        Bits { manager, order: order.to_vec(), positions, kept: None }
    }

    /// Makes [`Bits::build`] keep its results, and the gates on the way that are worth keeping.
    pub(crate) fn keeping(self, is_worth_keeping: Vec<bool>) -> Bits {
        Bits { kept: Some(RefCell::new(Kept::new(is_worth_keeping))), ..self }
    }

    /// All bits.
    pub fn all(&self) -> BitRange {
        BitRange::first(self.order.len())
    }

    /// The manager's index of `var`.
    pub fn index(&self, var: Var) -> u32 {
        self.positions[var.bit().index()].at(var.time()).index() as u32
    }

    /// The variable with the manager's `index`.
    pub fn var_at(&self, index: u32) -> Var {
        let time = if index.is_multiple_of(2) { Time::Now } else { Time::Next };
        self.order[index as usize / 2].at(time)
    }

    /// The manager's indices of `bits` in one state of a step.
    pub fn indices(&self, bits: impl IntoIterator<Item = Bit>, time: Time) -> Vec<u32> {
        bits.into_iter().map(|bit| self.index(bit.at(time))).collect()
    }

    /// What quantifies `bits` in one state of a step.
    pub fn cube(&self, bits: BitRange, time: Time) -> Result<Bdd> {
        self.manager.cube(self.indices(bits, time))
    }

    /// That `var` is true.
    pub fn var(&self, var: Var) -> Result<Bdd> {
        self.manager.variable(self.index(var))
    }

    /// That `var` has this `value`.
    pub fn literal(&self, var: Var, value: bool) -> Result<Bdd> {
        Ok(self.var(var)?.negated_if(!value))
    }

    /// That each bit of `values` has its value in one state of a step.
    pub fn point(&self, values: impl IntoIterator<Item = (Bit, bool)>, time: Time) -> Result<Bdd> {
        let literals = values.into_iter().map(|(bit, value)| self.literal(bit.at(time), value));
        self.manager.all(literals.collect::<Result<Vec<_>>>()?)
    }

    /// That in one state of a step, `bits` have the values that they have in `state`.
    pub fn assignment(&self, bits: BitRange, time: Time, state: &[bool]) -> Result<Bdd> {
        self.point(bits.iter().map(|bit| (bit, state[bit.index()])), time)
    }

    /// The BDDs of `roots` among `gates`.
    pub fn build(&self, gates: &[Gate], roots: &[Lit]) -> Result<Vec<Bdd>> {
        match &self.kept {
            Some(kept) => kept.borrow_mut().build(gates, roots, &self.manager, |var| self.var(var)),
            None => build_bdds(gates, roots, &self.manager, |var| self.var(var)),
        }
    }

    /// The conjunction of `roots` among `gates`.
    pub fn conjoin(&self, gates: &[Gate], roots: &[Lit]) -> Result<Bdd> {
        self.manager.all(self.build(gates, roots)?)
    }

    /// The bits in the manager's present order.
    pub fn current_order(&self) -> Vec<Bit> {
        let mut order = self.order.clone();
        order.sort_by_key(|bit| self.manager.level(self.index(bit.now())));
        order
    }

    /// The function `root` of a `diagram` that another manager has exported.
    pub fn import(&self, diagram: &Diagram, root: Edge) -> Result<Bdd> {
        Ok(self.import_all(diagram, &[root])?.remove(0))
    }

    /// Like [`Bits::import`] for several `roots`. Only the nodes below them are built.
    pub fn import_all(&self, diagram: &Diagram, roots: &[Edge]) -> Result<Vec<Bdd>> {
        let mut built = vec![None; diagram.nodes.len()];
        roots.iter().map(|&root| self.import_edge(diagram, root, &mut built)).collect()
    }

    fn import_edge(&self, diagram: &Diagram, edge: Edge, built: &mut [Option<Bdd>]) -> Result<Bdd> {
        let Some(node) = edge.node() else { return Ok(self.manager.constant(edge.is_negated())) };
        if let Some(function) = &built[node] {
            return Ok(function.clone().negated_if(edge.is_negated()));
        }
        let Decision { test, high, low } = diagram.nodes[node];
        let condition = match test {
            Test::Var(var) => self.var(var)?,
            Test::Function(function) => self.import_edge(diagram, function, built)?,
        };
        let high = self.import_edge(diagram, high, built)?;
        let function = condition.ite(&high, &self.import_edge(diagram, low, built)?)?;
        Ok(built[node].insert(function).clone().negated_if(edge.is_negated()))
    }

    /// Copies `roots` out of the manager.
    pub fn export(&self, roots: &[Bdd]) -> Result<(Diagram, Vec<Edge>)> {
        self.manager.check()?;
        Ok(Diagram::copy(roots, |index| self.var_at(index)))
    }
}
