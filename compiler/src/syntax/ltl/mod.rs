//! What TLSF and bare formulas share: both state one formula of LTL, which becomes many small
//! requirements in the sections that mean the same.

mod conjuncts;
mod sections;
#[cfg(test)]
mod tests;

pub use conjuncts::Conjunct;
pub use sections::{Implication, Problem};

use super::steps::StepLimit;
use super::terms::{Mode, Terms};
use crate::source::{Meter, limits};

/// An empty graph for formulas of LTL.
pub fn new_terms(meter: &Meter) -> Terms {
    let limit = StepLimit { steps: limits::TLSF_STEPS, help: "use smaller parameters" };
    Terms::new(Mode::AsWritten, limit, meter)
}
