//! Derives orders of the bits from which variables the rules mention together.
//!
//! Ties go by first use in the rules, so the order of the declarations hardly matters.

mod graph;
mod hubs;

use super::{Circuit, Lit};
use crate::failure::Result;
use crate::spec::Spec;
use graph::Graph;
use specc_runtime::internal::Budget;

/// Two orders, the more promising first.
pub fn orders(
    spec: &Spec,
    circuit: &Circuit,
    bits: u32,
    rules: &[Lit],
    guards: &[Lit],
    budget: &Budget,
) -> Result<Vec<Vec<u32>>> {
    let graph = Graph::new(spec, circuit, bits, &[rules, guards].concat(), budget)?;
    let by_use: Vec<usize> = (0..graph.units.len()).collect();
    let by_hubs = hubs::hubs_first(&graph);
    let spell =
        |units: &[usize]| units.iter().flat_map(|&unit| graph.units[unit].iter().copied()).collect::<Vec<u32>>();
    Ok(vec![spell(&by_hubs), spell(&by_use)])
}
