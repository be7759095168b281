//! Decides reactive specifications, and compiles them to controllers and solvers.
//!
//! ```
//! use specc::{Format, Options, ReadOptions, Spec, Winner};
//!
//! let text = "[INPUT]\nrequest\n[OUTPUT]\ngrant\n[SYS_TRANS]\nrequest -> grant'";
//! let spec = Spec::parse("arbiter.slugs", text, &ReadOptions::new())?;
//! let options = Options::new().timeout(std::time::Duration::from_secs(10));
//! match spec.synthesize(&options)? {
//!     Winner::System(controller) => {
//!         let mut running = controller.start(&[1])?;
//!         assert_eq!(running.step(&[0])?, [1]);
//!         controller.verify(Format::Verilog)?;
//!         let verilog = controller.write(Format::Verilog)?.bytes;
//!     }
//!     Winner::Environment(_) => println!("{:?}", spec.explain(&options)?.core),
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Spec`] has a method for each command. None prints or exits: a failure is an [`Error`], whose
//! [`Diagnostic`]s are data. [`Options`] set limits, cancel a call and hear of its progress.
//!
//! A build script needs only [`compile`], and so can do with `default-features = false`:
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

// The passes offer the library more than a build script uses.
#![cfg_attr(not(feature = "library"), allow(dead_code, unused_imports))]

// The pipeline, in order. A folder imports only those above it, as `tests/layers.rs` checks.
mod source;

mod syntax;

mod model;

mod circuit;

mod objective;

mod cocoa;

mod plan;

#[cfg(feature = "library")]
mod controller;

mod emit;

#[cfg(feature = "library")]
mod analysis;

mod driver;

mod api;

pub use api::*;
pub use driver::overwrite::Overwrite;
#[doc(hidden)]
pub use driver::settings::Thresholds;
pub use driver::settings::{Method, Monitors, Optimisation, Preference};
pub use emit::solver::VERSION;
pub use source::{Severity, Style};
pub use specc_runtime::{BrokenAssumption, Cancel, Init, Progress, Stats, Verdict};
pub use syntax::Language;

/// Makes names from a specification, and other text of users, safe to show on a terminal.
pub mod text {
    pub use crate::source::text::{visible, wrap};
}
