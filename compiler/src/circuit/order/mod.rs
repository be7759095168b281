//! Derives orders of the bits from which variables the rules mention together.
//!
//! Ties go by first use in the rules, so the order of the declarations hardly matters.

mod constraints;
mod frontier;
mod graph;
mod hubs;

use super::Circuit;
use crate::circuit::Encoding;
use crate::source::Result;
use constraints::Constraints;
use frontier::Neighbours;
use graph::{Graph, Interleaving};
use specc_runtime::internal::{Arena, Bit, BitRange, Budget};
use std::cell::LazyCell;

/// A width only bounds the size of BDDs, so an order must win by this many bits to be preferred.
const SURE_GAIN: usize = 6;
/// If the variables have at most this many bits, a BDD can afford a copy of the latches' nodes for
/// each of their values.
const FEW_BITS: usize = 12;
/// With this many latches for each bit of the variables, every variable is a hub, however the rules
/// are split.
const LATCHES_PER_BIT: usize = 3;

/// What the orders of an arena's bits are made from.
pub struct Orders {
    /// The latches above all others.
    top: Vec<Bit>,
    /// The bits of the variables, if they are few, and many latches watch them.
    watched: Option<BitRange>,
    graph: Graph,
}

impl Orders {
    pub fn new(
        encoding: &Encoding,
        circuit: &Circuit,
        arena: &Arena,
        budget: &Budget,
    ) -> Result<Orders> {
        let constraints = Constraints::new(arena, circuit, encoding.bits_given_later());
        let graph = Graph::new(encoding, circuit, arena.bits(), &constraints, budget)?;
        let watched = Some(arena.layout.bits()).filter(|bits| {
            bits.len() <= FEW_BITS && arena.latches.len() >= LATCHES_PER_BIT * bits.len()
        });
        Ok(Orders { top: constraints.top, watched, graph })
    }

    /// The first of [all](Orders::all).
    pub fn hubs_first(&self) -> Vec<Bit> {
        let few = self.graph.interleaved(Interleaving::Few);
        let [order] = self.unless_too_wide(&few, [hubs::hubs_first(&few)]);
        self.watched_first(order)
    }

    fn watched_first(&self, mut order: Vec<Bit>) -> Vec<Bit> {
        order.sort_by_key(|&bit| self.watched.is_some_and(|watched| !watched.contains(bit)));
        order
    }

    /// With the hubs on top, by first use, and agent by agent if that is another order.
    pub fn all(&self) -> Vec<Vec<Bit>> {
        let few = self.graph.interleaved(Interleaving::Few);
        let [first, by_agents] =
            self.unless_too_wide(&few, [&few, &few.of_motions()].map(hubs::hubs_first));
        let compared = self.graph.interleaved(Interleaving::Compared);
        let [by_use] = self.unless_too_wide(&compared, [(0..compared.units.len()).collect()]);
        let mut orders = vec![self.watched_first(first), by_use];
        if self.watched.is_none() && !orders.contains(&by_agents) {
            orders.push(by_agents);
        }
        orders
    }

    /// Turns each of these `orders` of units into an order of bits. If a greedy search finds an
    /// order with far smaller frontiers, that order is used instead.
    fn unless_too_wide<const N: usize>(
        &self,
        graph: &Graph,
        orders: [Vec<usize>; N],
    ) -> [Vec<Bit>; N] {
        let neighbours = Neighbours::new(graph);
        let greedy = LazyCell::new(|| neighbours.greedy_order());
        orders.map(|order| {
            let width = neighbours.width(&order);
            let is_too_wide = width >= SURE_GAIN && neighbours.width(&greedy) + SURE_GAIN <= width;
            let units = if is_too_wide { &*greedy } else { &order };
            let bits = units.iter().flat_map(|&unit| &graph.units[unit]);
            self.top.iter().chain(bits).copied().collect()
        })
    }
}
