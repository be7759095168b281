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
use specc_runtime::internal::{Arena, Bit, Budget};

/// A width only bounds the size of BDDs, so an order must win by this many bits to be preferred.
const SURE_GAIN: usize = 6;

/// Orders of the bits of `arena`: with the hubs on top, by first use, and agent by agent if that is
/// another.
pub fn orders(
    encoding: &Encoding,
    circuit: &Circuit,
    arena: &Arena,
    budget: &Budget,
) -> Result<Vec<Vec<Bit>>> {
    let constraints = Constraints::new(arena, circuit, encoding.bits_given_later());
    let graph = Graph::new(encoding, circuit, arena.bits(), &constraints, budget)?;
    let bits = |graph: &Graph, units: &[usize]| -> Vec<Bit> {
        let bits = units.iter().flat_map(|&unit| &graph.units[unit]);
        constraints.top.iter().chain(bits).copied().collect()
    };
    let (few, compared) =
        (graph.interleaved(Interleaving::Few), graph.interleaved(Interleaving::Compared));
    let by_use: Vec<usize> = (0..compared.units.len()).collect();
    let first = bits(&few, &unless_too_wide(&few, hubs::hubs_first(&few)));
    let mut orders = vec![first, bits(&compared, &unless_too_wide(&compared, by_use))];
    let by_agents = bits(&few, &unless_too_wide(&few, hubs::hubs_first(&few.of_motions())));
    if !orders.contains(&by_agents) {
        orders.push(by_agents);
    }
    Ok(orders)
}

/// `order`, or the greedy one if that is far narrower.
fn unless_too_wide(graph: &Graph, order: Vec<usize>) -> Vec<usize> {
    let neighbours = Neighbours::new(graph);
    let width = neighbours.width(&order);
    if width < SURE_GAIN {
        return order;
    }
    let greedy = neighbours.greedy_order();
    if neighbours.width(&greedy) + SURE_GAIN <= width { greedy } else { order }
}
