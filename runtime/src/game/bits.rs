//! The arena's bits as variables of one BDD manager.

use crate::Result;
use crate::arena::Arena;
use crate::bdd::{Bdd, Manager, Table};
use crate::budget::Budget;
use std::ops::Range;

/// A manager whose variables are the arena's, each bit beside its primed copy.
pub struct Bits<'a> {
    /// The arena that the bits belong to.
    pub arena: &'a Arena,
    /// The manager that holds them.
    pub manager: Manager,
    order: &'a [u32],
    position: Vec<u32>,
}

impl<'a> Bits<'a> {
    /// Lays out the bits of `arena` in `order`, which may hold further bits after the arena's last.
    pub fn new(arena: &'a Arena, order: &'a [u32], budget: &Budget) -> Result<Self> {
        let manager = Manager::new(2 * order.len() as u32, budget)?;
        manager.pair_variables()?;
        let mut position = vec![0; order.len()];
        for (place, &bit) in (0..).zip(order) {
            position[bit as usize] = place;
        }
        Ok(Bits { arena, manager, order, position })
    }

    /// The manager's index of the arena's `variable`.
    pub fn index(&self, variable: u32) -> u32 {
        2 * self.position[variable as usize / 2] + variable % 2
    }

    /// The arena's variable with the manager's `index`.
    pub fn variable_at(&self, index: u32) -> u32 {
        2 * self.order[index as usize / 2] + index % 2
    }

    /// The BDD of the arena's `variable`.
    pub fn variable(&self, variable: u32) -> Result<Bdd> {
        self.manager.variable(self.index(variable))
    }

    /// The environment's bits.
    pub fn inputs(&self) -> Range<u32> {
        0..self.arena.inputs
    }

    /// The system's bits, hidden ones included.
    pub fn outputs(&self) -> Range<u32> {
        self.arena.inputs..self.arena.bits()
    }

    /// All bits.
    pub fn all(&self) -> Range<u32> {
        0..self.arena.bits()
    }

    /// The manager's indices of the current values of `bits`.
    pub fn now(&self, bits: Range<u32>) -> Vec<u32> {
        bits.map(|bit| self.index(2 * bit)).collect()
    }

    /// The manager's indices of the next values of `bits`.
    pub fn next(&self, bits: Range<u32>) -> Vec<u32> {
        bits.map(|bit| self.index(2 * bit + 1)).collect()
    }

    /// The BDDs of the arena's `literals`.
    pub fn build(&self, literals: &[u32]) -> Result<Vec<Bdd>> {
        self.arena.build(literals, &self.manager, |variable| self.variable(variable))
    }

    /// The conjunction of the arena's `literals`.
    pub fn conjoin(&self, literals: &[u32]) -> Result<Bdd> {
        self.manager.all(self.build(literals)?)
    }

    /// The assignments in which each of the arena's variables in `values` has its value.
    pub fn point(&self, values: impl IntoIterator<Item = (u32, bool)>) -> Result<Bdd> {
        let literal = |(variable, value): (u32, bool)| self.variable(variable).map(|f| if value { f } else { f.not() });
        self.manager.all(values.into_iter().map(literal).collect::<Result<Vec<_>>>()?)
    }

    /// For each monitor, that its next value is what the step makes it.
    pub fn monitor_definitions(&self) -> Result<Vec<Bdd>> {
        self.build(&self.arena.sys_trans[self.arena.sys_trans.len() - self.arena.monitors as usize..])
    }

    /// The states in which every monitor is at its start.
    pub fn fresh_monitors(&self) -> Result<Bdd> {
        self.point((self.arena.bits() - self.arena.monitors..self.arena.bits()).map(|bit| (2 * bit, false)))
    }

    /// The bits in the manager's present order.
    pub fn current_order(&self) -> Vec<u32> {
        let mut order = self.order.to_vec();
        order.sort_by_key(|&bit| self.manager.level(self.index(2 * bit)));
        order
    }

    /// Copies `roots` out of the manager, over the arena's variables.
    pub fn export(&self, roots: &[Bdd]) -> Result<(Table, Vec<u32>)> {
        self.manager.check()?;
        Ok(Table::copy(roots, |index| self.variable_at(index)))
    }
}
