//! Errors, warnings and notes as data.

use crate::source::{self, Severity, Sources, Span, Style};
use std::fmt;

/// A stretch of a file. Lines and columns count from 1, columns count characters, and the end is
/// just past the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "library", derive(serde::Serialize))]
#[expect(missing_docs, reason = "the names say all")]
pub struct Range {
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
}

impl Range {
    pub(super) fn new(sources: &Sources, span: Span) -> Range {
        let file = sources.file(span);
        let (start, end) = (file.position(span), file.position(Span { start: span.end, ..span }));
        Range { line: start.line, column: start.column, end_line: end.line, end_column: end.column }
    }
}

/// A place that a diagnostic marks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The file's name, as it was given.
    pub file: String,
    /// What is marked.
    pub range: Range,
    /// What is said of it, which may be nothing.
    pub text: String,
}

/// A message about a specification. `Display` shows it with the marked lines, as the command does.
#[derive(Clone)]
pub struct Diagnostic {
    pub(super) inner: source::Diagnostic,
    sources: Sources,
}

impl Diagnostic {
    pub(super) fn new(inner: source::Diagnostic, sources: &Sources) -> Diagnostic {
        Diagnostic { inner, sources: sources.clone() }
    }

    /// Whether it is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.inner.severity
    }

    /// What is wrong, in one sentence.
    pub fn message(&self) -> &str {
        &self.inner.message
    }

    /// The places involved. The first is the place of the diagnostic.
    pub fn labels(&self) -> Vec<Label> {
        let label = |(span, text): &(Span, String)| Label {
            file: self.sources.file(*span).name.clone(),
            range: Range::new(&self.sources, *span),
            text: text.clone(),
        };
        self.inner.labels.iter().map(label).collect()
    }

    /// A way out.
    pub fn help(&self) -> Option<&str> {
        self.inner.help.as_deref()
    }

    /// The same, with `context` and a colon before its message.
    pub fn within(mut self, context: impl fmt::Display) -> Diagnostic {
        self.inner.message = format!("{context}: {}", self.inner.message);
        self
    }

    /// The message, the marked lines and the help.
    pub fn render(&self, style: Style) -> String {
        self.inner.render(&self.sources, style)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Style::Plain))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
