//! Numbers as they are written. Every language has whole numbers only.

use crate::source::{Diagnostic, Span};

pub const WHOLE_NUMBERS: &str =
    "numbers are whole; scale the quantity, so that 2.5 becomes 25 tenths";

/// The digits that `text` starts with, and the fraction after them if there is one.
pub fn first_number(text: &str) -> &str {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    match text[whole..].strip_prefix('.').map(digits) {
        Some(fraction @ 1..) if whole > 0 => &text[..whole + 1 + fraction],
        _ => &text[..whole],
    }
}

/// Whether `text` starts with a number such as `2.5`.
pub fn is_decimal(text: &str) -> bool {
    first_number(text).contains('.')
}

/// The error for a number such as `2.5`.
pub fn decimal(span: Span) -> Diagnostic {
    Diagnostic::error("this number has a fraction").at(span, "").help(WHOLE_NUMBERS)
}
