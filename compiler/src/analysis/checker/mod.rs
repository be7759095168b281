//! A symbolic LTL model checker, and the direct evaluation of a formula on one play.
//!
//! It reads the requirements as they were written, and shares no automaton, tree or `cpre` with the
//! solver.

mod lasso;
mod normal_form;
mod paths;
mod query;
mod search;
mod subject;
mod tableau;
mod verify;

pub use lasso::Lasso;
pub use paths::Paths;
pub use subject::Subject;
pub use tableau::{Constraints, Tableau};
#[cfg(test)]
pub use verify::fault;
pub use verify::{Property, verify};
