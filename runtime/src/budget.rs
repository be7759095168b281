//! The limits that one BDD manager works under, and the gauges that other threads read.

use crate::{Cancel, Error, Options, Result};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Limits, with the clock already running.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    pub(crate) memory: Option<usize>,
    pub(crate) nodes: Option<usize>,
    cancel: Cancel,
    /// Set when another thread has the answer.
    overtaken: Cancel,
    pub(crate) gauges: Arc<Gauges>,
}

impl Budget {
    /// Starts the clock on the limits in `options`.
    pub fn start(options: &Options) -> Self {
        Budget {
            deadline: options.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            memory: options.memory,
            cancel: options.cancel.clone(),
            ..Budget::default()
        }
    }

    /// The same limits, for a side job that is not worth more than this many live nodes.
    pub fn with_nodes(&self, nodes: usize) -> Self {
        Budget { nodes: Some(nodes), ..self.clone() }
    }

    /// The same limits, but for the one on time.
    pub fn without_deadline(&self) -> Self {
        Budget { deadline: None, ..self.clone() }
    }

    /// The time that is left, if it is limited.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The limits of one of several `contenders`, which stops when `overtaken` is set.
    pub(crate) fn share(&self, contenders: usize, overtaken: &Cancel) -> Self {
        let memory = self.memory.map(|bytes| bytes / contenders);
        Budget { memory, overtaken: overtaken.clone(), gauges: Arc::default(), ..self.clone() }
    }

    /// Fails once the time is up or the work is no longer wanted.
    pub fn check(&self) -> Result<()> {
        if self.cancel.is_cancelled() || self.overtaken.is_cancelled() {
            Err(Error::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Error::Timeout)
        } else {
            Ok(())
        }
    }
}

/// What a worker publishes about its progress.
#[derive(Debug, Default)]
pub(crate) struct Gauges {
    stages: Mutex<Vec<(&'static str, Instant)>>,
    pub iterations: AtomicU64,
    pub nodes: AtomicUsize,
}

impl Gauges {
    pub fn enter(&self, stage: &'static str) {
        self.stages().push((stage, Instant::now()));
    }

    pub fn count_iteration(&self) {
        self.iterations.fetch_add(1, Ordering::Relaxed);
    }

    pub fn stage(&self) -> Option<&'static str> {
        self.stages().last().map(|&(stage, _)| stage)
    }

    /// The time so far in each stage, however often it was entered.
    pub fn times(&self) -> Vec<(&'static str, Duration)> {
        let (starts, mut times) = (self.stages(), Vec::new());
        let ends = starts.iter().skip(1).map(|&(_, start)| start).chain([Instant::now()]);
        for (&(stage, start), end) in starts.iter().zip(ends) {
            match times.iter_mut().find(|(known, _)| *known == stage) {
                Some((_, time)) => *time += end - start,
                None => times.push((stage, end - start)),
            }
        }
        times
    }

    fn stages(&self) -> MutexGuard<'_, Vec<(&'static str, Instant)>> {
        self.stages.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
