//! Controllers that are relations: they say which moves may be made, and leave the choice open.
//!
//! Each starts from the winning states that the solver has found.

mod goals;
mod shield;

pub use goals::{Bias, Gr1};
pub use shield::{Branch, Shield};
