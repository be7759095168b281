//! Compiles reactive specifications to solvers.
//!
//! In a build script, with `default-features = false`:
//!
//! ```no_run
//! if let Err(diagnostics) = specc::compile("specs/arbiter.slugs") {
//!     eprintln!("{diagnostics}");
//!     std::process::exit(1);
//! }
//! ```
//!
//! The crate then depends on `specc-runtime`, of the same version, and includes the solver:
//!
//! ```text
//! mod arbiter {
//!     include!(concat!(env!("OUT_DIR"), "/arbiter.rs"));
//! }
//!
//! let verdict = arbiter::solve(&arbiter::Options::new())?;
//! ```

// The passes offer the command more than a build script uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// The passes, in order.
mod spec;

mod arena;

mod objective;

mod automaton;

mod chain;

mod product;

mod formula;

mod plan;

mod generate;

// What they share, and what drives them.
mod diagnostic;
mod embed;
mod failure;
mod files;
mod graph;
mod letters;
mod limits;
mod pipeline;
mod settings;
mod text;

// What only the command needs.
#[cfg(feature = "cli")]
mod checker;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod controller;
#[cfg(feature = "cli")]
mod diagnose;
#[cfg(feature = "cli")]
mod drawing;
#[cfg(feature = "cli")]
mod play;

pub use embed::{Config, Error, compile};
pub use settings::{Method, Monitors};

/// The `specc` command. Not a stable interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command;
