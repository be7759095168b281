//! The ways in which a pass can fail.

use super::{Diagnostic, Span};

/// Few enough marks to fit on a screen.
const BLAMED_LINES: usize = 6;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone, Debug)]
pub enum Failure {
    /// The specification is at fault.
    Input(Vec<Diagnostic>),
    /// Something that specc builds outgrew its stated limit.
    TooLarge(Diagnostic),
    /// Time or memory ran out.
    Stopped(specc_runtime::Error),
    /// The machine is at fault: a missing toolchain, a full disk.
    Environment(Diagnostic),
}

impl Failure {
    pub fn too_large(what: &str, limit: usize, unit: &str) -> Failure {
        Failure::TooLarge(Diagnostic::error(format!("{what} needs more than {limit} {unit}")))
    }

    /// Marks the requirements that made something too large, unless some are marked already.
    pub fn blame(self, spans: &[Span]) -> Failure {
        match self {
            Failure::TooLarge(diagnostic) if diagnostic.labels.is_empty() => {
                let help = "keep `--monitors auto`, split these formulas into smaller lines, or track their history in outputs";
                Failure::TooLarge(diagnostic.at_each(spans, BLAMED_LINES).help(help))
            }
            other => other,
        }
    }

    /// Names the `action` on `path` that failed.
    pub fn io(action: &str, path: &std::path::Path) -> impl FnOnce(std::io::Error) -> Failure {
        move |error| {
            Failure::Environment(Diagnostic::error(format!(
                "cannot {action} `{}`: {error}",
                path.display()
            )))
        }
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        match self {
            Failure::Input(diagnostics) => diagnostics.clone(),
            Failure::TooLarge(diagnostic) | Failure::Environment(diagnostic) => {
                vec![diagnostic.clone()]
            }
            Failure::Stopped(error) => vec![Diagnostic::error(error.to_string())],
        }
    }
}

impl From<specc_runtime::Error> for Failure {
    fn from(error: specc_runtime::Error) -> Self {
        Failure::Stopped(error)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Failure::Input(vec![diagnostic])
    }
}
