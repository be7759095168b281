//! Errors and warnings as data, and their rendering as marked source.

use crate::spec::{Source, Span};
use crate::text::visible;
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::collections::BTreeMap;
use std::ops::Range;

/// The most bytes shown of one line, and how many of them precede the first mark.
const WINDOW: usize = 110;
const LEAD: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first is the place of the diagnostic.
    pub labels: Vec<(Span, String)>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Diagnostic { severity, message: message.into(), labels: Vec::new(), help: None }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Diagnostic::new(Severity::Error, message)
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Diagnostic::new(Severity::Warning, message)
    }

    pub fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push((span, label.into()));
        self
    }

    /// Marks the first `most` of `spans`, and says how many more there are.
    pub fn at_each(mut self, spans: &[Span], most: usize) -> Self {
        self.labels.extend(spans.iter().take(most).map(|&span| (span, String::new())));
        if let (Some(last), true) = (self.labels.last_mut(), spans.len() > most) {
            last.1 = format!("and {} more", spans.len() - most);
        }
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn render(&self, source: &Source, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(visible(&self.message)));
        if let Some(&(span, _)) = self.labels.first() {
            let (line, column) = source.place(span);
            group = group.element(Origin::path(visible(&source.name)).line(line).char_column(column));
            let (first_line, excerpt, marks) = self.excerpt(source);
            let marks = marks.into_iter().zip(&self.labels).enumerate().map(|(index, (range, (_, label)))| {
                let is_primary = index == 0 || self.labels[0].1.is_empty();
                let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(range).label((!label.is_empty()).then(|| visible(label)))
            });
            group = group.element(Snippet::source(excerpt).line_start(first_line).annotations(marks));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let help = self.help.as_ref().map(|help| format!("\nhelp: {}", visible(help))).unwrap_or_default();
        renderer.term_width(10 * WINDOW).render(&[group]) + &help
    }

    /// The marked lines, cut to a window each: the first one's number, the text, and each label's range in it.
    fn excerpt(&self, source: &Source) -> (usize, String, Vec<Range<usize>>) {
        let mut lines: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, &(span, _)) in self.labels.iter().enumerate() {
            lines.entry(source.line(span)).or_default().push(index);
        }
        let marked: Vec<usize> = lines.keys().copied().collect();
        // The renderer shows a gap of one line rather than an ellipsis.
        for pair in marked.windows(2).filter(|pair| pair[1] == pair[0] + 2) {
            lines.entry(pair[0] + 1).or_default();
        }
        let (mut text, mut marks, mut reached) = (String::new(), vec![0..0; self.labels.len()], marked[0]);
        for (line, labels) in lines {
            text += &"\n".repeat(line - std::mem::replace(&mut reached, line));
            let whole = source.line_range(line);
            let focus = labels.first().map_or(whole.start, |&index| self.labels[index].0.start as usize);
            let start = if whole.len() <= WINDOW { whole.start } else { focus.saturating_sub(LEAD).max(whole.start) };
            let boundary = |at: usize| (at..).find(|&at| source.text.is_char_boundary(at)).unwrap_or(at);
            let window = boundary(start)..boundary(whole.end.min(start + WINDOW));
            text += if window.start > whole.start { "..." } else { "" };
            let offset =
                |at: u32| visible(&source.text[window.start..(at as usize).clamp(window.start, window.end)]).len();
            for index in labels {
                let span = self.labels[index].0;
                marks[index] = text.len() + offset(span.start)..text.len() + offset(span.end);
            }
            text += &visible(&source.text[window.clone()]);
            text += if window.end < whole.end { "..." } else { "" };
        }
        (marked[0], text + "\n", marks)
    }
}
