//! The choices of a call, and the job that runs under them.

use super::{Diagnostic, Error, Result};
use crate::driver::settings::{Method, Monitors, Optimisation, Settings, Thresholds};
use crate::source::{self, Sources};
use crate::syntax::Language;
use specc_runtime::internal::{Budget, supervise};
use specc_runtime::{Cancel, Init, Progress, Stats};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// The choices that give a text its meaning.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) language: Option<Language>,
    pub(super) is_moore: bool,
    pub(super) ignores_target: bool,
    pub(super) values: Vec<(String, String)>,
    pub(super) value_files: Vec<PathBuf>,
    pub(super) inputs: Option<String>,
    pub(super) outputs: Option<String>,
    pub(super) partition_file: Option<PathBuf>,
    pub(super) limits: Options,
}

impl ReadOptions {
    /// The defaults of the command line.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the constant or parameter `name` a value, as `--set` does.
    pub fn set(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.values.push((name.into(), value.to_string()));
        self
    }

    /// Gives values from a JSON object, which [`ReadOptions::set`] overrules.
    #[cfg(feature = "library")]
    pub fn set_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.value_files.push(path.into());
        self
    }

    /// Sets the language, which is otherwise told from the content or the extension.
    pub fn language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// Makes the system pick its outputs before it sees the inputs of the same step.
    pub fn moore(self) -> Self {
        Self { is_moore: true, ..self }
    }

    /// Takes a TLSF formula as it is written, whatever its `TARGET` says. SYNTCOMP does so.
    pub fn ignore_target(self) -> Self {
        Self { ignores_target: true, ..self }
    }

    /// Reads the text as a bare LTL formula with these inputs, between commas.
    pub fn inputs(self, names: impl Into<String>) -> Self {
        Self { inputs: Some(names.into()), ..self }
    }

    /// Reads the text as a bare LTL formula with these outputs, between commas.
    pub fn outputs(self, names: impl Into<String>) -> Self {
        Self { outputs: Some(names.into()), ..self }
    }

    /// Reads the text as a bare LTL formula, whose signals this file lists.
    pub fn partition_file(self, path: impl Into<PathBuf>) -> Self {
        Self { partition_file: Some(path.into()), ..self }
    }

    /// Reads within the limits of `options`.
    pub fn limits(self, options: &Options) -> Self {
        Self { limits: options.clone(), ..self }
    }
}

type WarningObserver = Arc<dyn Fn(&Diagnostic) + Send + Sync>;

/// How to solve, and within which limits. By default a call may use three threads, and the only
/// limit is the memory that the machine has left.
#[derive(Clone, Default)]
pub struct Options {
    pub(super) init: Init,
    pub(super) settings: Settings,
    pub(super) limits: specc_runtime::Options,
    /// The budget that all calls share, once [`Options::start`] has been called.
    started: Option<Budget>,
    on_warning: Option<WarningObserver>,
}

impl Options {
    /// The defaults of the command line.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets which initial states the system must win from.
    pub fn init(self, init: Init) -> Self {
        Self { init, limits: self.limits.init(init), ..self }
    }

    /// Limits the wall time of each call.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { limits: self.limits.timeout(timeout), started: None, ..self }
    }

    /// Limits by how much the process may grow during each call.
    pub fn memory_mib(self, mib: usize) -> Self {
        Self { limits: self.limits.memory_mib(mib), started: None, ..self }
    }

    /// Lets `cancel` stop each call, from any thread.
    pub fn cancel(self, cancel: &Cancel) -> Self {
        Self { limits: self.limits.cancel(cancel), started: None, ..self }
    }

    /// Limits the threads that compute at once.
    pub fn threads(self, threads: usize) -> Self {
        Self { limits: self.limits.threads(threads), ..self }
    }

    /// Starts the clock now. All calls with these options then share the limits that have been set,
    /// and [`Options::stats`] sums them up.
    pub fn start(self) -> Self {
        Self { started: Some(Budget::start(&self.limits).for_process()), ..self }
    }

    /// Where the time has gone since [`Options::start`].
    pub fn stats(&self) -> Stats {
        self.started.as_ref().map(Budget::stats).unwrap_or_default()
    }

    /// Calls `observer` on the caller's thread about ten times a second while a call runs.
    pub fn on_progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { limits: self.limits.on_progress(observer), ..self }
    }

    /// Tells `observer` of likely mistakes, as soon as they are found. Without one, specc does not
    /// look for them. The warnings about the text itself are in [`Spec::warnings`](super::Spec::warnings).
    pub fn on_warning(self, observer: impl Fn(&Diagnostic) + Send + Sync + 'static) -> Self {
        Self { on_warning: Some(Arc::new(observer)), ..self }
    }

    /// Sets whether parts of the objective may move into the game as hidden bits.
    pub fn monitors(mut self, monitors: Monitors) -> Self {
        self.settings.set_monitors(monitors);
        self
    }

    /// Sets how the objective becomes a fixpoint formula.
    pub fn method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// Switches `optimisation` off, to measure it.
    pub fn disable(mut self, optimisation: Optimisation) -> Self {
        self.settings.disabled.push(optimisation);
        self
    }

    /// For specc's own tests, and not a stable interface.
    #[doc(hidden)]
    pub fn thresholds(mut self, thresholds: Thresholds) -> Self {
        self.settings.thresholds = thresholds;
        self
    }

    pub(super) fn budget(&self) -> Budget {
        self.started.clone().unwrap_or_else(|| Budget::start(&self.limits).for_process())
    }

    /// The result of `work` on the specification in `sources`, within the limits.
    pub(super) fn run<T: Send>(
        &self,
        sources: &Sources,
        work: impl FnOnce(&Job) -> source::Result<T> + Send,
    ) -> Result<T> {
        let job = Job { options: self, budget: &self.budget(), sources };
        let outcome =
            job.budget.check().and_then(|()| supervise(&self.limits, job.budget, || work(&job)));
        outcome.unwrap_or_else(|error| Err(error.into())).map_err(|failure| job.error(failure))
    }
}

impl std::fmt::Debug for Options {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Options").field(&self.limits).field(&self.settings).finish_non_exhaustive()
    }
}

/// One call, under way.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub options: &'a Options,
    pub budget: &'a Budget,
    pub sources: &'a Sources,
}

impl Job<'_> {
    pub fn error(&self, failure: source::Failure) -> Error {
        Error::of(failure, self.sources, Some(self.budget.stats()))
    }

    /// Passes on the warnings that `find` finds, if anybody listens.
    pub fn warn<W: IntoIterator<Item = source::Diagnostic>>(
        &self,
        find: impl FnOnce() -> source::Result<W>,
    ) -> source::Result<()> {
        let Some(observer) = &self.options.on_warning else { return Ok(()) };
        find()?.into_iter().for_each(|warning| observer(&Diagnostic::new(warning, self.sources)));
        Ok(())
    }
}
