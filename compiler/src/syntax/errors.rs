//! The errors about declarations that several languages report.

use crate::source::text::quote;
use crate::source::{Diagnostic, Span, limits};

/// The error for two declarations of `name`, in either order.
pub fn declared_twice(name: &str, one: Span, other: Span) -> Diagnostic {
    Diagnostic::error(format!("`{}` is declared twice", quote(name)))
        .at(one.max(other), "declared again here")
        .at(one.min(other), "first declared here")
        .help("remove or rename one of them")
}

pub fn name_too_long(span: Span) -> Diagnostic {
    Diagnostic::error(format!("a name is longer than {} bytes", limits::NAME_BYTES)).at(span, "")
}

pub fn too_many_bits(span: Span) -> Diagnostic {
    Diagnostic::error(format!("the variables need more than {} bits", limits::BITS))
        .at(span, "this one no longer fits")
}
