//! Numbers as they are written. Every language has whole numbers only.

use crate::source::{Diagnostic, Span};

/// The length of the digits that `text` starts with, and of a fraction if one follows them.
pub fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    match text[whole..].strip_prefix('.').map(digits) {
        Some(fraction @ 1..) => whole + 1 + fraction,
        _ => whole,
    }
}

/// The error for a number such as `2.5`.
pub fn decimal(span: Span) -> Diagnostic {
    Diagnostic::error("this number has a fraction")
        .at(span, "")
        .help("numbers are whole; scale the quantity, so that 2.5 becomes 25 tenths")
}
