//! A strategy of the system as a small circuit, for software or for hardware.
//!
//! Ensures: against legal inputs, a circuit makes the strategy's moves. Only a [`CircuitPruner`] changes
//! them, and then gives a new strategy too.

mod circuit_checker;
mod clocked;
mod direct;
mod form;
mod gates;
mod interval;
mod logic;
mod mealy;
mod permissive;
mod prune;
mod resubstitute;
mod side_by_side;
mod simplifier;

pub use clocked::{Clocked, Register};
pub use form::{Controller, assumed_history};
pub use gates::copy;
pub use mealy::{Mealy, Transition};
pub use permissive::{Bias, Branch, Gr1, Shield};
pub use prune::CircuitPruner;
pub use simplifier::StrategySimplifier;
