//! Runs a job on a thread with a deep stack, while the caller's thread reports its progress and
//! watches the memory of the process.

use crate::budget::Budget;
use crate::machine::memory_headroom;
use crate::{Cancel, Error, Options, Result};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// CUDD recurses once for each variable, and sifts from the bottom of that recursion. Untouched
/// stack costs nothing.
pub const STACK_BYTES: usize = 64 << 20;
/// Short enough that memory cannot grow far past its limit between two looks.
const INTERVAL: Duration = Duration::from_millis(10);
/// Often enough to look alive, and seldom enough to read.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// A race gets this long to drop a worker, once the process is beyond its limit.
const GRACE: Duration = Duration::from_millis(300);
/// A process that has this share of its limit gets no grace.
const RUNAWAY_PERCENT: usize = 150;
/// A job of this size is not what fills a machine.
const SMALL_JOB: usize = 32 << 20;

/// The result of `job`, which works under `budget`. The observer of `options` hears of it.
///
/// # Errors
/// If the system refuses the thread.
pub fn supervise<T: Send>(
    options: &Options,
    budget: &Budget,
    job: impl FnOnce() -> T + Send,
) -> Result<T> {
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let thread = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, move || drop(sender.send(job())))
            .map_err(|_| Error::OutOfMemory)?;
        Ok(wait(&receiver, options, budget).unwrap_or_else(|| {
            std::panic::resume_unwind(thread.join().expect_err("only a panic leaves no result"))
        }))
    })
}

/// What `receiver` gets from a job under `budget`, unless that job panics.
pub(crate) fn wait<T>(receiver: &Receiver<T>, options: &Options, budget: &Budget) -> Option<T> {
    let _guard = StopOnPanic(&budget.exhausted);
    let started = Instant::now();
    let (mut reported, mut fitted) = (started, started);
    loop {
        match receiver.recv_timeout(INTERVAL) {
            Err(RecvTimeoutError::Timeout) => {}
            outcome => return outcome.ok(),
        }
        let is_exhausted = match budget.memory {
            Some(limit) => {
                let percent = budget.process_bytes().unwrap_or(0) / (limit / 100).max(1);
                fitted = if percent <= 100 { Instant::now() } else { fitted };
                fitted.elapsed() > GRACE || percent > RUNAWAY_PERCENT
            }
            None => memory_headroom() == Some(0) && budget.process_bytes() > Some(SMALL_JOB),
        };
        if is_exhausted {
            budget.exhausted.cancel();
        }
        if let Some(observer) = &options.observer
            && reported.elapsed() >= PROGRESS_INTERVAL
        {
            reported = Instant::now();
            observer(&budget.counters.progress(started));
        }
    }
}

/// Stops a job that nobody waits for any more, because an observer has panicked.
struct StopOnPanic<'a>(&'a Cancel);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.cancel();
        }
    }
}
