//! All that a program can ask of specc. Every call runs within the limits of its [`Options`].

mod build_script;
mod diagnostic;
mod error;
#[cfg(feature = "library")]
mod library;
mod options;
mod spec;

pub use build_script::{Config, compile};
pub use diagnostic::{Diagnostic, Label, Range};
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "library")]
pub use library::*;
pub use options::{Options, ReadOptions};
pub use spec::{Spec, Variable};
