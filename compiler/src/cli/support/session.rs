//! What every job on a specification shares: its files, its limits, and how warnings and failures
//! are told.

use super::json::Errors;
use super::watchdog::Watchdog;
use crate::analysis::explain;
use crate::circuit::Encoding;
use crate::cli::arguments::{Input, Solving};
use crate::driver::engine::Engine;
use crate::driver::files;
use crate::driver::generate::generate;
use crate::driver::overwrite::ReadFiles;
use crate::driver::route;
use crate::driver::saved_tuning::SavedTuning;
use crate::driver::settings::{Reading, Settings};
use crate::driver::synthesis::{Synthesis, Synthesizer};
use crate::emit::json;
use crate::emit::solver::Code;
use crate::model::Binding;
use crate::source::{Diagnostic, Failure, Result, Sources, Style};
use specc_runtime::internal::report::Report;
use specc_runtime::internal::{Budget, report, supervise};
use specc_runtime::{Cancel, Init, Options, Stats, Verdict};
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Instant;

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

pub struct Session<'a> {
    pub sources: &'a Sources,
    pub read_files: ReadFiles,
    reading: Reading,
    pub settings: Settings,
    pub init: Init,
    pub options: Options,
    pub cancel: Cancel,
    pub budget: Budget,
    pub started: Instant,
    pub answer: Answer,
    pub watchdog: &'a Watchdog,
    pub quiet: bool,
}

impl<'a> Session<'a> {
    /// Reads the specification, runs `job` within the limits, and returns the exit status.
    pub fn run(
        input: &Input,
        solving: &Solving,
        answer: Answer,
        job: impl FnOnce(&Session) -> Result<u8> + Send,
    ) -> u8 {
        let (started, init) = (Instant::now(), solving.init());
        let cancel = Cancel::new();
        let mut options = Options::new().init(init).cancel(&cancel);
        options = input.timeout.into_iter().fold(options, Options::timeout);
        options = input.memory.into_iter().fold(options, Options::memory_mib);
        options = solving.threads.into_iter().fold(options, Options::threads);
        let budget = Budget::start(&options).for_process(0);
        let watchdog = Watchdog::start(input, answer, &budget);
        let options = options.on_progress(watchdog.progress_observer());
        let mut sources = Sources::default();
        budget.enter("reading");
        let outcome = read_sources(input, &mut sources).and_then(|reading| {
            let included = sources.files().iter().skip(1).map(|file| PathBuf::from(&file.name));
            let session = Session {
                sources: &sources,
                read_files: ReadFiles(input.files().into_iter().chain(included).collect()),
                reading,
                settings: input.settings(),
                init,
                options,
                cancel,
                budget,
                started,
                answer,
                watchdog: &watchdog,
                quiet: input.quiet,
            };
            supervise(&session.options, &session.budget, || job(&session))?
        });
        watchdog.stop();
        outcome.unwrap_or_else(|failure| watchdog.fail(&failure, &sources))
    }

    /// The specification, once the warnings about its text have been told.
    pub fn read(&self) -> Result<Encoding> {
        self.read_with(Binding::Constants)
    }

    pub fn read_with(&self, binding: Binding) -> Result<Encoding> {
        let encoding = route::read(self.sources, &self.reading, binding, &self.budget)?;
        encoding.model.check_start(self.init)?;
        self.warn(&encoding.model.warnings);
        Ok(encoding)
    }

    pub fn engine(&self) -> Engine<'_> {
        Engine { settings: &self.settings, init: self.init, options: &self.options }
    }

    /// The specification, once its likely mistakes have been told too.
    pub fn read_checked(&self) -> Result<Encoding> {
        let encoding = self.read()?;
        self.warn_of_likely_mistakes(&encoding)?;
        Ok(encoding)
    }

    pub fn verdict(&self, encoding: &Encoding) -> Result<Verdict> {
        let all = encoding.model.requirements();
        Ok(self.engine().games(encoding, [&all, &all], &[]).verdict(&self.budget)?.verdict)
    }

    /// The code of a solver, with a saved tuning if there is one.
    pub fn code(&self, encoding: &Encoding, saved_tuning: Option<SavedTuning>) -> Result<Code> {
        let settings = Settings { saved_tuning, ..self.settings.clone() };
        let (code, warnings) = generate(encoding, &settings, &self.budget)?;
        self.warn(&warnings);
        Ok(code)
    }

    pub fn synthesizer<'b>(
        &'b self,
        encoding: &'b Encoding,
        synthesis: &'b Synthesis,
    ) -> Synthesizer<'b> {
        Synthesizer { synthesis, engine: self.engine(), encoding, budget: &self.budget }
    }

    /// How to tell of the work so far.
    pub fn report(&self, stats: bool) -> (Report, Stats) {
        let figures = self.budget.stats();
        let earlier_stages = vec![("front end", figures.time_outside(self.started))];
        (Report { json: self.answer == Answer::Json, stats, earlier_stages }, figures)
    }

    pub fn warn_of_likely_mistakes(&self, encoding: &Encoding) -> Result<()> {
        if !encoding.parameter_bits.is_empty() {
            // Whether the start is vacuous depends on the values.
            self.warn(&explain::lints(encoding));
        } else if !self.quiet {
            let order = encoding.order_of_rules(&self.budget)?;
            self.warn(&explain::warnings(encoding, self.init, &order, &self.budget));
        }
        Ok(())
    }

    pub fn warn(&self, warnings: &[Diagnostic]) {
        if !self.quiet {
            for warning in warnings {
                tell(warning, self.sources);
            }
        }
    }

    /// Writes the job's result to standard output, from which point no limit applies.
    pub fn print(&self, text: impl AsRef<[u8]>, status: u8) -> Result<u8> {
        self.watchdog.stop();
        Ok(report::print(text, status))
    }
}

/// Adds the specification of `input` to `sources`, and returns how it is to be read.
fn read_sources(input: &Input, sources: &mut Sources) -> Result<Reading> {
    let reading = input.reading()?;
    if let Some(formula) = &input.formula {
        files::read_from(sources, "formula", Ok(formula.as_bytes()), &reading)?;
    } else if input.spec.as_os_str() == "-" {
        files::read_from(sources, "stdin", Ok(io::stdin()), &reading)?;
    } else {
        files::read_source(sources, &input.spec, &reading)?;
    }
    Ok(reading)
}

/// How text for `stream` may look.
pub fn style(stream: impl IsTerminal) -> Style {
    let is_unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if stream.is_terminal() && !is_unwanted { Style::Coloured } else { Style::Plain }
}

pub fn tell(diagnostic: &Diagnostic, sources: &Sources) {
    report::note(format_args!("{}\n", diagnostic.render(sources, style(io::stderr()))));
}

impl Answer {
    /// Tells of `failure`, and returns its exit status.
    /// `standing` is how far the work had come, and how to report that.
    pub fn fail(
        self,
        failure: &Failure,
        sources: &Sources,
        standing: Option<(Stats, Report)>,
    ) -> u8 {
        let mut diagnostics = failure.diagnostics();
        // Programs compare this, so only the message for people gets the details.
        let reason = diagnostics[0].message.clone();
        if let (Failure::Stopped(error), Some((stats, _))) = (failure, &standing) {
            diagnostics[0].message = report::reason(error, stats);
        }
        let rendered: Vec<String> = diagnostics
            .iter()
            .map(|diagnostic| diagnostic.render(sources, style(io::stderr())))
            .collect();
        report::note(rendered.join("\n\n"));
        let status = match failure {
            Failure::Input(_) => report::BAD_INPUT,
            Failure::TooLarge(_) | Failure::Stopped(_) => report::LIMIT,
            Failure::Environment(_) => report::FAILURE,
        };
        let standing = standing.filter(|_| status == report::LIMIT);
        let stats = standing.and_then(|(stats, report)| report.tell_stats(&stats));
        let errors = Errors::new(sources, &diagnostics);
        match (self, status == report::LIMIT) {
            (Answer::Json, true) => {
                report::print(json::line(&errors.unknown(&reason, stats)), status)
            }
            (Answer::Json, false) => report::print(json::line(&errors), status),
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
