//! What every command on a specification shares: its options, and how warnings, progress and
//! failures are told.

use crate::arguments::{Input, Solving};
use crate::failure::Answer;
use specc::{Cancel, Diagnostic, ErrorKind, Options, Result, Spec, Stats, Style};
use specc_runtime::internal::report::{self, Report};
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

/// What shells report for a command that Ctrl-C ended.
pub const INTERRUPTED: u8 = 130;

pub struct Session<'a> {
    input: &'a Input,
    pub options: Options,
    pub cancel: Cancel,
    pub started: Instant,
    answer: Answer,
    wants_stats: bool,
    hides_progress: Arc<AtomicBool>,
}

impl<'a> Session<'a> {
    /// Starts the clock.
    pub fn new(input: &'a Input, solving: &Solving, answer: Answer) -> Session<'a> {
        let (started, cancel) = (Instant::now(), Cancel::new());
        let hides_progress = Arc::new(AtomicBool::new(false));
        let is_hidden = hides_progress.clone();
        let mut options = input.options(solving).cancel(&cancel).on_progress(move |progress| {
            if !is_hidden.load(Relaxed) {
                report::show_progress(progress, started.elapsed());
            }
        });
        options = if input.quiet { options } else { options.on_warning(tell) }.start();
        Session { input, options, cancel, started, answer, wants_stats: false, hides_progress }
    }

    pub fn with_stats(self, wants_stats: bool) -> Session<'a> {
        Session { wants_stats, ..self }
    }

    /// Reads the specification, runs `command` on it, and returns the exit status.
    pub fn run(self, command: impl FnOnce(&Session, &Spec) -> Result<u8>) -> u8 {
        let outcome = self.input.load(&self.options).and_then(|spec| {
            spec.warnings().iter().filter(|_| !self.input.quiet).for_each(tell);
            command(&self, &spec)
        });
        outcome.unwrap_or_else(|error| match error.kind() {
            ErrorKind::Cancelled => INTERRUPTED,
            _ => self.answer.fail(&error, Some(self.report())),
        })
    }

    /// Lets the first Ctrl-C end the work in good order. The second ends the process.
    pub fn cancel_on_interrupt(&self) {
        let cancel = self.cancel.clone();
        let interrupt = move || {
            if cancel.is_cancelled() {
                std::process::exit(INTERRUPTED.into());
            }
            cancel.cancel();
        };
        ctrlc::set_handler(interrupt).ok();
    }

    /// Leaves the terminal to a dialogue.
    pub fn hide_progress(&self) {
        self.hides_progress.store(true, Relaxed);
    }

    /// How to tell of the work so far.
    pub fn report(&self) -> (Report, Stats) {
        let (json, figures) = (self.answer == Answer::Json, self.options.stats());
        let earlier_stages = vec![("front end", figures.time_outside(self.started))];
        (Report { json, stats: self.wants_stats, earlier_stages, is_verified: false }, figures)
    }
}

/// How text for `stream` may look.
pub fn style(stream: impl IsTerminal) -> Style {
    let is_unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if stream.is_terminal() && !is_unwanted { Style::Coloured } else { Style::Plain }
}

pub fn tell(diagnostic: &Diagnostic) {
    report::note(format_args!("{}\n", diagnostic.render(style(io::stderr()))));
}
