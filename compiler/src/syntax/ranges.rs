//! Tells a range that is empty on purpose from a mistake. A descending range would silently drop
//! variables and rules.

use crate::source::{Diagnostic, Span};

/// What a number was computed from. Of several operands, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Provenance {
    #[default]
    Literal,
    Constant,
    Quantified,
}

/// One end of a range.
#[derive(Clone, Copy)]
pub struct End {
    pub value: i64,
    pub provenance: Provenance,
}

/// Refuses the range at `span` if it is empty, unless an end depends on a quantifier, or a constant
/// gives it a size of exactly zero.
pub fn check_range(low: End, high: End, span: Span) -> Result<(), Diagnostic> {
    let is_quantified = low.provenance.max(high.provenance) == Provenance::Quantified;
    let has_size_zero =
        high.provenance == Provenance::Constant && high.value.checked_add(1) == Some(low.value);
    if low.value <= high.value || is_quantified || has_size_zero {
        return Ok(());
    }
    let (from, to) = (low.value, high.value);
    let help = match high.provenance {
        Provenance::Literal => format!("put the least value first: `{to}..{from}`"),
        _ => format!("its size is negative; check the constants, or write `{to}..{from}`"),
    };
    Err(Diagnostic::error("this range runs downwards, and so holds nothing")
        .at(span, format!("from {from} to {to}"))
        .help(help))
}
