//! Warns where following Spectra gives a meaning that few would expect.

use super::super::MARKS;
use super::super::ast::Item;
use super::Expander;
use super::names::Progress;
use crate::source::{Diagnostic, Span};
use crate::syntax::Tree;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Surprise {
    Dropped,
    FreeStart,
    KeywordOnPattern,
    LateInvariant,
    NegativeRemainder,
    OrderedEnumeration,
}

impl Surprise {
    fn warning(self) -> Diagnostic {
        let (message, help) = match self {
            Surprise::Dropped => (
                "a monitor or counter that no constraint uses is left out, as in Spectra",
                "its lines bind nobody until an `asm` or a `gar` reads it",
            ),
            Surprise::FreeStart => (
                "a counter has no initial value, so the system picks one",
                "add a line such as `c = 0;` between its braces",
            ),
            Surprise::KeywordOnPattern => (
                "a temporal keyword before a pattern is ignored, as in Spectra",
                "delete it: the pattern says when its lines hold",
            ),
            Surprise::LateInvariant => (
                "`alw` acts as `G` in a pattern, and in an assumption on an output or the past",
                "as in Spectra, a state that breaks it can be entered, and is judged a step later",
            ),
            Surprise::NegativeRemainder => (
                "in a bound, a size or a count, `mod` takes the sign of its left side",
                "as in Spectra, `(0 - 1) mod 4` is -1 here, but 3 in a constraint or an index",
            ),
            Surprise::OrderedEnumeration => (
                "a variable of an enumeration is used as an integer",
                "as in Spectra, it counts as the place of its value in the list, from 0",
            ),
        };
        Diagnostic::warning(message).help(help)
    }
}

impl Expander<'_> {
    /// Gives one warning for each kind of surprise.
    pub(super) fn warn(&mut self, tree: &mut Tree) {
        for entity in self.names.of_main_file() {
            let declaration = self.names.declaration(entity);
            if matches!(declaration.item, Item::Monitor(..) | Item::Counter(_))
                && matches!(self.names.progress[entity], Progress::Unused)
            {
                self.surprises.push((Surprise::Dropped, declaration.name.span));
            }
        }
        self.surprises.sort_unstable();
        self.surprises.dedup();
        for alike in self.surprises.chunk_by(|a, b| a.0 == b.0) {
            let spans: Vec<Span> = alike.iter().map(|&(_, span)| span).collect();
            tree.warnings.push(alike[0].0.warning().at_each(&spans, MARKS));
        }
    }
}
