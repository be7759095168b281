//! Variable orders.
use super::{Circuit, Lit};
use crate::failure::Result;
use crate::spec::Spec;
use specc_runtime::internal::Budget;
pub fn orders(
    _spec: &Spec,
    _circuit: &Circuit,
    bits: u32,
    _rules: &[Lit],
    _guards: &[Lit],
    _budget: &Budget,
) -> Result<Vec<Vec<u32>>> {
    Ok(vec![(0..bits).collect()])
}
