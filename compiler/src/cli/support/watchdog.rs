//! Ends the process if a pass is slow to notice that it has passed a limit.

use super::session::Answer;
use crate::cli::arguments::Input;
use crate::source::{Failure, Sources};
use specc_runtime::internal::report::{self, Report};
use specc_runtime::internal::{Budget, memory_headroom, resident_bytes};
use specc_runtime::{Error, Progress};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Short enough that memory cannot grow far past its limit between two looks.
const INTERVAL: Duration = Duration::from_millis(10);
/// Stages that watch the limits themselves get this long to end in good order.
const GRACE: Duration = Duration::from_millis(300);
/// A process with this many times its limit of memory gets no such time.
const RUNAWAY: usize = 2;
/// A process of this size is not what fills a machine.
const SMALL_PROCESS: usize = 32 << 20;
/// The watchdog only formats a message.
const STACK_BYTES: usize = 256 << 10;

struct Shared {
    started: Instant,
    is_stopped: bool,
    shows_progress: bool,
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
            shows_progress: true,
            answer,
            budget: budget.clone(),
            wants_stats: false,
        })));
        let watched = watchdog.clone();
        let watch = move || {
            let mut fitted = started;
            loop {
                std::thread::sleep(INTERVAL);
                let shared = watched.lock();
                let is_over = |times: usize| match memory {
                    Some(limit) => (resident_bytes() >> 20) / times > limit,
                    None => memory_headroom() == Some(0) && resident_bytes() > SMALL_PROCESS,
                };
                fitted = if is_over(1) { fitted } else { Instant::now() };
                let error = if shared.is_stopped {
                    return;
                } else if timeout.is_some_and(|time| started.elapsed().saturating_sub(GRACE) > time)
                {
                    Error::Timeout
                } else if fitted.elapsed() > GRACE || is_over(RUNAWAY) {
                    Error::OutOfMemory
                } else {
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

    /// Leaves the limits to the passes, which have an answer however early they stop.
    pub fn stand_down(&self) {
        self.lock().is_stopped = true;
    }

    /// Leaves the terminal to the answer, too.
    pub fn stop(&self) {
        self.stand_down();
        self.lock().shows_progress = false;
    }

    pub fn progress_observer(&self) -> impl Fn(&Progress) + Send + Sync + 'static {
        let watchdog = self.clone();
        move |progress| {
            let shared = watchdog.lock();
            if shared.shows_progress {
                report::show_progress(progress);
            }
        }
    }
}
