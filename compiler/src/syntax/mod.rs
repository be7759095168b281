//! Text to a [`Tree`]. Each language has a folder that only parses, and nothing later knows which
//! it was.

mod characters;
mod constants;
mod errors;
mod interval;
mod numbers;
mod ranges;
mod steps;
mod tree;
mod types;
mod wording;

mod ltl;
mod terms;

pub mod slugs;
mod spectra;
mod spot;
mod tlsf;

mod language;
mod reading;
#[cfg(test)]
mod stopping;

pub use language::Language;
pub use reading::{Reading, Reference, parse, references};
pub use spot::Signals;
pub use tree::{
    Binary, Bounds, Declaration, Expr, ExprId, Expressions, Formula, Notation, ParameterId, Role,
    Section, Title, Tree, Unary, VariableId,
};
pub use types::{Array, Enumeration, Type};
pub use wording::Wording;
