//! The limits that one BDD manager works under.

use crate::counters::{Counters, Stats};
use crate::machine::{memory_headroom, resident_bytes};
use crate::{Cancel, Error, Options, Result};
use std::ops::Range;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// What a worker takes beyond the bytes that CUDD counts: its stack, and half a slab.
const OVERHEAD: usize = 1 << 20;
/// A manager below this size never asks how much memory the machine has left.
const SMALL_MANAGER: usize = 8 << 20;
/// A table that doubles takes up to half of what its manager holds, or this, between two checks.
const LARGEST_TABLE: usize = 256 << 20;
/// How long a paused worker sleeps before it looks whether the others need its memory.
const NAP: Duration = Duration::from_millis(10);

/// Limits, with the clock already running.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    pub(crate) memory: Option<usize>,
    pub(crate) nodes: Option<usize>,
    pub(crate) pace: Option<Arc<Pace>>,
    cancel: Cancel,
    /// Set when another thread has the answer.
    overtaken: Cancel,
    pub(crate) counters: Arc<Counters>,
    /// The counters of all that share the memory, its own too.
    workers: Arc<[Arc<Counters>]>,
    /// The bytes that the process held before the job, if the limit is on all that it takes since.
    pub(crate) process_baseline: Option<usize>,
    /// Set once the process has outgrown that limit, or the machine.
    pub(crate) exhausted: Cancel,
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

    /// The same limits, where the one on memory is on all that the process takes from now
    /// on. Only [`supervise`](crate::internal::supervise) watches that.
    pub fn for_process(self) -> Self {
        if self.memory.is_some() {
            crate::bdd::keep_heaps_trimmed();
        }
        Budget { process_baseline: Some(resident_bytes()), ..self }
    }

    /// The bytes that the process has taken, if the limit is on those.
    pub(crate) fn process_bytes(&self) -> Option<usize> {
        self.process_baseline.map(|baseline| resident_bytes().saturating_sub(baseline))
    }

    /// Notes that a stage begins, which a message about a limit can then name.
    pub fn enter(&self, stage: &'static str) {
        self.counters.enter(stage);
    }

    /// How far the work has come.
    pub fn stats(&self) -> Stats {
        self.counters.stats()
    }

    /// The same limits, for a side job that is not worth more than this many live nodes.
    pub fn with_nodes(&self, nodes: usize) -> Self {
        Budget { nodes: Some(nodes), ..self.clone() }
    }

    /// The same limits, for a trial that times out once it falls behind `pace`.
    pub(crate) fn with_pace(&self, pace: Arc<Pace>) -> Self {
        Budget { pace: Some(pace), counters: Arc::default(), ..self.clone() }
    }

    /// The same limits, for a part of the job that may take this much of the time that is left.
    pub fn with_time(&self, time: Duration) -> Self {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        Budget { deadline, ..self.clone() }
    }

    /// The same limits, but for the one on time.
    pub fn without_deadline(&self) -> Self {
        Budget { deadline: None, ..self.clone() }
    }

    /// The time that is left, if it is limited.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The limits of the workers for the `configurations` with these numbers. They share the memory,
    /// and stop at `overtaken`.
    pub(crate) fn share(&self, configurations: Range<usize>, overtaken: &Cancel) -> Vec<Budget> {
        let workers: Arc<[Arc<Counters>]> =
            configurations.map(Counters::of_worker).map(Arc::new).collect();
        self.counters.begin_race(&workers);
        let memory = self.memory.map(|limit| {
            let taken = self.process_bytes().map_or(0, |bytes| bytes + workers.len() * OVERHEAD);
            limit.saturating_sub(taken).max(limit / 4)
        });
        let shared = Budget { memory, overtaken: overtaken.clone(), workers, ..self.clone() };
        shared
            .workers
            .iter()
            .map(|worker| Budget { counters: worker.clone(), ..shared.clone() })
            .collect()
    }

    /// Whether a manager of so many `bytes` must give up. If the workers together need too much,
    /// the largest gives way.
    pub(crate) fn is_out_of_memory(&self, bytes: usize) -> bool {
        self.outgrows(bytes, memory_headroom)
    }

    /// Like [`Budget::is_out_of_memory`], on a machine that has this much `headroom`.
    fn outgrows(&self, bytes: usize, headroom: impl FnOnce() -> Option<usize>) -> bool {
        self.counters.bytes.store(bytes, Ordering::Relaxed);
        let of_machine =
            || Some(self.limit_of_machine(bytes, (bytes > SMALL_MANAGER).then(headroom)??));
        let Some(limit) = self.memory.or_else(of_machine) else { return false };
        let size = |counters: &&Arc<Counters>| counters.bytes.load(Ordering::Relaxed);
        let staying =
            self.workers.iter().filter(|worker| !worker.is_evicted.load(Ordering::Relaxed));
        if staying.clone().map(|worker| size(&worker)).sum::<usize>() > limit
            && let Some(largest) = staying.max_by_key(size).filter(|worker| size(worker) <= limit)
        {
            largest.is_evicted.store(true, Ordering::Relaxed);
        }
        bytes > limit
    }

    /// The bytes that all workers together can have, if this one has so many `bytes` and the
    /// machine so much `headroom`.
    fn limit_of_machine(&self, bytes: usize, headroom: usize) -> usize {
        let held: usize =
            self.workers.iter().map(|worker| worker.bytes.load(Ordering::Relaxed)).sum();
        (held.max(bytes) + headroom).saturating_sub((bytes / 2).min(LARGEST_TABLE))
    }

    /// Whether the process takes more than its limit, which it can before CUDD's counts add up to
    /// it.
    pub(crate) fn is_process_too_large(&self) -> bool {
        self.memory.is_some_and(|limit| self.process_bytes().is_some_and(|bytes| bytes > limit))
    }

    /// Waits while it is another worker's turn. Fails once the time is up, or the work is no
    /// longer wanted.
    pub fn check(&self) -> Result<()> {
        loop {
            self.check_at_once()?;
            if !self.counters.is_paused.load(Ordering::Relaxed) {
                return Ok(());
            }
            std::thread::park_timeout(NAP);
        }
    }

    fn check_at_once(&self) -> Result<()> {
        if self.cancel.is_cancelled() || self.overtaken.is_cancelled() {
            Err(Error::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Error::Timeout)
        } else if self.counters.is_evicted.load(Ordering::Relaxed) || self.exhausted.is_cancelled()
        {
            Err(Error::OutOfMemory)
        } else {
            Ok(())
        }
    }
}

/// How much work a trial may have done by the end of each iteration, and how much it has.
#[derive(Debug)]
pub(crate) struct Pace {
    /// The last holds for all later iterations.
    pub allowed: Vec<u64>,
    pub done: Mutex<Vec<u64>>,
}

impl Pace {
    pub fn is_kept(&self, counters: &Counters, work: u64) -> bool {
        let iteration = counters.iterations.load(Ordering::Relaxed) as usize;
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        // An iteration is counted as it begins, and the limits are checked at once.
        done.resize(iteration, work);
        self.allowed.get(iteration).or(self.allowed.last()).is_none_or(|&most| work <= most)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: usize = 1 << 20;

    #[test]
    fn without_a_limit_the_largest_worker_gives_way_before_the_machine_is_full() {
        let budgets = Budget::default().share(0..2, &Cancel::new());
        let outgrows = |index: usize, mib: usize, headroom: usize| {
            budgets[index].outgrows(mib * MIB, || Some(headroom * MIB))
        };
        assert!(!outgrows(0, 300, 200) && !outgrows(1, 100, 100));
        assert_eq!([budgets[0].check(), budgets[1].check()], [Ok(()), Ok(())]);

        assert!(!outgrows(1, 150, 50));
        assert_eq!([budgets[0].check(), budgets[1].check()], [Err(Error::OutOfMemory), Ok(())]);

        budgets[0].counters.bytes.store(0, Ordering::Relaxed);
        assert!(!outgrows(1, 300, 200) && outgrows(1, 400, 100));
        // A small solve is never what fills a machine.
        assert!(!outgrows(1, 1, 0));
    }
}
