//! Plays of the game, state by state: which moves are legal, and what a play shows.

mod bad_prefix;
mod breach;
mod listing;
mod simulation;
mod table;
pub mod trace;
mod validator;

pub use bad_prefix::BadPrefixMonitor;
pub use breach::breaking_step;
pub use listing::list;
pub use simulation::Simulation;
pub use table::table;
pub use validator::{MoveValidator, Turn};
