//! Ends the process if a stage that cannot stop itself passes a limit, and shows that such a stage
//! is running.

use super::session::Answer;
use crate::cli::arguments::Input;
use crate::source::{Failure, Sources};
use specc_runtime::internal::report::{self, Report};
use specc_runtime::internal::{Budget, memory_headroom};
use specc_runtime::{Error, Progress};
use std::io::IsTerminal;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Short enough that memory cannot grow far past its limit between two looks.
const INTERVAL: Duration = Duration::from_millis(10);
/// Stages that watch the limits themselves get this long to end in good order.
const GRACE: Duration = Duration::from_millis(300);
/// A table that doubles can pass the limit by this much before its owner notices.
const RUNAWAY_PERCENT: usize = 150;
/// A process of this size is not what fills a machine.
const SMALL_PROCESS: usize = 32 << 20;
/// The watchdog only formats a message.
const STACK_BYTES: usize = 256 << 10;
/// As often as a reader can follow.
const STATUS_INTERVAL: Duration = Duration::from_millis(250);

struct Shared {
    started: Instant,
    is_stopped: bool,
    /// When the progress line was last drawn.
    shown: Instant,
    answer: Answer,
    budget: Budget,
    /// Whether a limit is to be told with `--stats`.
    wants_stats: bool,
}

impl Shared {
    fn fail(&self, failure: &Failure, sources: &Sources) -> u8 {
        let (json, stats) = (self.answer == Answer::Json, self.budget.stats());
        let earlier_stages = vec![("front end", stats.time_outside(self.started))];
        let report = Report { json, stats: self.wants_stats, earlier_stages };
        self.answer.fail(failure, sources, Some((stats, report)))
    }
}

#[derive(Clone)]
pub struct Watchdog(Arc<Mutex<Shared>>);

impl Watchdog {
    pub fn start(input: &Input, answer: Answer, budget: &Budget) -> Watchdog {
        let (started, timeout, memory) = (Instant::now(), input.timeout, input.memory);
        let watchdog = Watchdog(Arc::new(Mutex::new(Shared {
            started,
            is_stopped: false,
            shown: started,
            answer,
            budget: budget.clone(),
            wants_stats: false,
        })));
        let (own, shows_status) =
            (watchdog.clone(), std::io::stderr().is_terminal() && input.spec.as_os_str() != "-");
        let watch = move || {
            let mut has_fitted = started;
            loop {
                std::thread::sleep(INTERVAL);
                let mut shared = own.lock();
                if shared.is_stopped {
                    return;
                }
                // The solver gets time to drop a contender, unless the memory runs away.
                let percent = memory.map_or(0, |limit| 100 * (resident_bytes() >> 20) / limit);
                let is_machine_full = memory.is_none()
                    && memory_headroom() == Some(0)
                    && resident_bytes() > SMALL_PROCESS;
                if percent <= 100 {
                    has_fitted = Instant::now();
                }
                let error = if timeout
                    .is_some_and(|timeout| started.elapsed().saturating_sub(GRACE) > timeout)
                {
                    Error::Timeout
                } else if has_fitted.elapsed() > GRACE
                    || percent > RUNAWAY_PERCENT
                    || is_machine_full
                {
                    Error::OutOfMemory
                } else {
                    if shows_status && shared.shown.elapsed() > STATUS_INTERVAL {
                        shared.shown = Instant::now();
                        report::show_status(started.elapsed(), "working");
                    }
                    continue;
                };
                // The lock is held to the end, so the job cannot print an answer as well.
                std::process::exit(
                    shared.fail(&Failure::Stopped(error), &Default::default()).into(),
                );
            }
        };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(watch).ok();
        watchdog
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells of `failure`, and of how far the work had come, and returns the exit status.
    pub fn fail(&self, failure: &Failure, sources: &Sources) -> u8 {
        self.lock().fail(failure, sources)
    }

    pub fn report_stats(&self, is_wanted: bool) {
        self.lock().wants_stats = is_wanted;
    }

    pub fn stop(&self) {
        self.lock().is_stopped = true;
    }

    /// Draws the solver's progress, in place of the watchdog's own line.
    pub fn progress_observer(&self) -> impl Fn(&Progress) + Send + Sync + 'static {
        let watchdog = self.clone();
        move |progress| {
            watchdog.lock().shown = Instant::now();
            report::show_progress(progress);
        }
    }
}

/// The memory that this process has written to, or 0 where the system does not tell.
pub fn resident_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kib = status.split_once("RssAnon:").and_then(|(_, rest)| rest.split_whitespace().next());
    kib.and_then(|kib| kib.parse::<usize>().ok()).unwrap_or(0) << 10
}
