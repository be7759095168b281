//! What every pass shares: source files and places in them, diagnostics, limits, and helpers for
//! text and graphs.

mod diagnostic;
mod failure;
mod files;
pub mod graph;
mod index;
pub mod limits;
mod meter;
mod partition;
mod render;
pub mod text;

pub use diagnostic::{Diagnostic, Severity};
pub use failure::{Failure, Result};
pub use files::{Position, SourceFile, Sources, Span, decode};
pub(crate) use index::index_type;
pub use meter::Meter;
pub use partition::Partition;
pub use render::Style;
