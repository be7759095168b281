//! How a failure is told: to people on standard error, and to programs on standard output.

use crate::session::style;
use serde_json::{Value, json};
use specc::{Diagnostic, Error, ErrorKind, Label, Stats};
use specc_runtime::internal::json_line;
use specc_runtime::internal::report::{self, Report};

/// The one exit status with which slugs fails.
pub const SLUGS_FAILURE: u8 = 1;

/// What a command's standard output starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Verdict,
    Json,
    /// Something else, so a verdict goes to standard error.
    Other,
    /// Nothing: `specc slugs` tells a limit as any other failure.
    Slugs,
}

pub fn bad_input(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message)
}

impl Answer {
    pub fn unless_json(self, is_json: bool) -> Answer {
        if is_json { Answer::Json } else { self }
    }

    /// Tells of `error` and of how far the work had come, and returns the exit status.
    pub fn fail(self, error: &Error, progress: Option<(Report, Stats)>) -> u8 {
        report::note(error.render(style(std::io::stderr())));
        let status = match error.kind() {
            ErrorKind::Input => report::BAD_INPUT,
            ErrorKind::System => report::FAILURE,
            _ => report::LIMIT,
        };
        let progress = progress.filter(|_| error.is_limit());
        let stats = progress.and_then(|(report, stats)| report.tell_stats(&stats));
        let errors = Vec::from_iter(error.diagnostics().iter().map(diagnostic_json));
        match (self, error.is_limit()) {
            (Answer::Json, true) => {
                let answer =
                    json!({"verdict": "unknown", "reason": error.reason(), "errors": errors});
                report::print(
                    json_line(&merged([Some(answer), stats.map(|it| json!({"stats": it}))])),
                    status,
                )
            }
            (Answer::Json, false) => report::print(json_line(&json!({"errors": errors})), status),
            (Answer::Verdict, true) => report::print("UNKNOWN\n", status),
            (Answer::Other, true) => {
                report::note("UNKNOWN");
                status
            }
            (Answer::Slugs, _) => SLUGS_FAILURE,
            (_, false) => status,
        }
    }
}

/// The members of all `objects` that are there.
pub fn merged(objects: impl IntoIterator<Item = Option<Value>>) -> Value {
    objects.into_iter().flatten().filter_map(|it| it.as_object().cloned()).flatten().collect()
}

/// A label names its file only if that is not the diagnostic's own.
fn diagnostic_json(diagnostic: &Diagnostic) -> Value {
    let (labels, file) = (diagnostic.labels(), |label: &Label| json!({"file": label.file}));
    let label = |label: &Label| {
        let file = (label.file != labels[0].file).then(|| file(label));
        merged([file, Some(json!(label.range)), Some(json!({"label": label.text}))])
    };
    merged([
        Some(json!({"message": diagnostic.message()})),
        labels.first().map(file),
        labels.first().map(|first| json!(first.range)),
        Some(
            json!({"labels": Vec::from_iter(labels.iter().map(label)), "help": diagnostic.help()}),
        ),
    ])
}
