//! Errors and warnings as data.

use super::Span;

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "library", derive(serde::Serialize, serde::Deserialize))]
pub enum Severity {
    /// There is no result.
    Error,
    /// The result may not be what was meant.
    Warning,
    /// It only points something out.
    Note,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "library", derive(serde::Serialize, serde::Deserialize))]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first is the place of the diagnostic.
    pub labels: Vec<(Span, String)>,
    pub help: Option<String>,
    /// Whether the labels mark things of one kind, so that none stands out.
    pub is_list: bool,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Diagnostic {
            severity,
            message: message.into(),
            labels: Vec::new(),
            help: None,
            is_list: false,
        }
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
        if spans.len() > most
            && let Some(last) = self.labels.last_mut()
        {
            last.1 = format!("and {} more", spans.len() - most);
        }
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}
