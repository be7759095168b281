//! Why a call has no result.

use super::Diagnostic;
use crate::source::{self, Failure, Sources, Style};
use specc_runtime::Stats;
use std::fmt;

/// The result of every call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Who or what is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The specification, another file that was named, or an argument.
    Input,
    /// Something that specc builds has outgrown its stated limit.
    TooLarge,
    /// The time limit has passed.
    Timeout,
    /// The memory limit was reached, or the machine has no more.
    OutOfMemory,
    /// [`Cancel::cancel`](crate::Cancel::cancel) was called.
    Cancelled,
    /// The machine: a missing toolchain, a full disk.
    System,
}

/// Why a call has no result. Both `Display` and `Debug` give the rendered diagnostics.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    reason: String,
    diagnostics: Vec<Diagnostic>,
    /// The files that had been read by then.
    pub(super) files: Vec<String>,
}

impl Error {
    /// An error of the caller's own, to be reported like specc's.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, ..Error::from(Failure::from(source::Diagnostic::error(message))) }
    }

    /// The same, with a way out.
    pub fn help(mut self, help: impl Into<String>) -> Error {
        self.diagnostics[0].inner.help = Some(help.into());
        self
    }

    /// `stats` say how far the work had come.
    pub(super) fn of(failure: Failure, sources: &Sources, stats: Option<Stats>) -> Error {
        let mut diagnostics = failure.diagnostics();
        let reason = diagnostics[0].message.clone();
        if let (Failure::Stopped(error), Some(stats)) = (&failure, stats) {
            diagnostics[0].message = stats.describe(error);
        }
        let kind = match failure {
            Failure::Input(_) => ErrorKind::Input,
            Failure::Stopped(specc_runtime::Error::Timeout) => ErrorKind::Timeout,
            Failure::Stopped(specc_runtime::Error::OutOfMemory) => ErrorKind::OutOfMemory,
            Failure::Stopped(specc_runtime::Error::Cancelled) => ErrorKind::Cancelled,
            Failure::TooLarge(_) | Failure::Stopped(_) => ErrorKind::TooLarge,
            Failure::Environment(_) => ErrorKind::System,
        };
        let diagnostics = diagnostics.into_iter().map(|it| Diagnostic::new(it, sources)).collect();
        let files = sources.files().iter().map(|file| file.name.clone()).collect();
        Error { kind, reason, diagnostics, files }
    }

    /// Who or what is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the question is open because of a limit, or because the work was cancelled.
    pub fn is_limit(&self) -> bool {
        !matches!(self.kind, ErrorKind::Input | ErrorKind::System)
    }

    /// The first message, without the figures that differ from run to run.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// At least one, in the order of the files.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// All diagnostics, with their marked lines.
    pub fn render(&self, style: Style) -> String {
        Vec::from_iter(self.diagnostics.iter().map(|it| it.render(style))).join("\n\n")
    }
}

/// For failures that mark no place.
#[doc(hidden)]
impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        Error::of(failure, &Sources::default(), None)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Style::Plain))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
