//! The warnings of the reader.

use crate::source::{Diagnostic, Span};

/// The most spans that one warning marks: enough to show the pattern.
const MARKS: usize = 3;

/// Spans that have a meaning, but perhaps not the one that their author had in mind.
#[derive(Default)]
pub struct Ambiguities {
    /// Operators that continue an unbracketed chain, which other tools would group to the right.
    pub chains: Vec<Span>,
    /// Each `&&` and `||`, as syfco writes them, beside a `U`, `W` or `R` without brackets.
    pub tight_untils: Vec<Span>,
    /// Comparisons such as `X(m) = n`, where `X` reaches further than its brackets suggest.
    pub wide_nexts: Vec<Span>,
    /// Comments that start with `#include`.
    pub includes: Vec<Span>,
}

impl Ambiguities {
    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let kinds = [
            (
                &self.chains,
                "a chain of `->`, `U`, `W`, `R` or `S` groups to the left here, and to the right in most tools",
                "add brackets: `a -> b -> c` is read as `(a -> b) -> c`, as slugs reads it",
            ),
            (
                &self.tight_untils,
                "`U`, `W` and `R` bind more tightly than this here, and less tightly in TLSF",
                "`a && b W c` is read as `a && (b W c)`; add brackets, as `syfco -f ltl -m fully` does, or give specc the TLSF file itself",
            ),
            (
                &self.wide_nexts,
                "`X` or `next` covers the whole comparison, not only the bracket after it",
                "`X(m) = n` is read as `m' = n'`; for the next value of one side, write `m' = n`",
            ),
            (&self.includes, "`#include` is only a comment", "list the file under [INCLUDE]"),
        ];
        let found = kinds.into_iter().filter(|(spans, ..)| !spans.is_empty());
        found.map(|(spans, message, help)| {
            Diagnostic::warning(message).at_each(spans, MARKS).help(help)
        })
    }
}
