//! The calls that a build script does without.

mod controller;
mod destination;
mod explanation;
mod generate;
mod run;
mod shield;
mod show;
mod simulation;
pub mod slugs;
mod solve;
mod tuning;

pub use controller::{Controller, CounterStrategy, Running, Winner};
pub use destination::{Destination, Format, Written};
pub use explanation::{Ending, Explanation, Finding, Line, Play, Repair};
pub use generate::{Crate, Generated};
pub use run::{Cache, Question};
pub use shield::Shield;
pub use show::{Notation, Stage};
pub use simulation::{Simulation, Trace};
pub use solve::{Count, Sweep};
pub use tuning::{Tuned, Tuning};
