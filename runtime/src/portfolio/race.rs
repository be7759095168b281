//! Runs a job under one configuration or, if it takes long, under several that take turns on the
//! processor. The first to finish has the answer.
//!
//! Each has a worker thread of its own, which waits inside its BDD operation while it is not its
//! turn.

use super::worker::{Status, Worker};
use super::{Configuration, Job, Portfolio, turns};
use crate::budget::Budget;
use crate::game::{Findings, SEARCH_STAGE};
use crate::supervisor::STACK_BYTES;
use crate::{Cancel, Error, Options, Result};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

/// Each turn starts with a cold cache, so a turn lasts the race's time so far divided by this.
const TURNS_PER_RACE: u32 = 32;
const SHORTEST_TURN: Duration = Duration::from_millis(2);
const LONGEST_TURN: Duration = Duration::from_millis(100);
/// The configurations that take turns from the start, unless there are threads for more.
const USUAL_WORKERS: usize = 3;
/// A worker for which no thread is free starts after this many head starts. Most jobs end sooner.
const SHARING_HEAD_STARTS: u32 = 5;
/// After this many head starts, one more worker joins, since the usual configurations do not seem
/// to suit the game. On one thread the wait is twice as long.
const LATE_HEAD_STARTS: u32 = 100;

/// The index of a worker, and its answer.
type Outcome<T> = (usize, Result<T>);

struct Race<'a, T> {
    job: &'a Job<'a, T>,
    options: &'a Options,
    budget: &'a Budget,
    threads: usize,
    started: Instant,
    findings: Findings,
    /// Whether no other configuration is left to try.
    is_last: bool,
}

impl Portfolio<'_> {
    /// The answer to `job` of whichever configuration has it first, within `budget`.
    pub(crate) fn race<T: Send>(
        &self,
        job: &Job<T>,
        options: &Options,
        budget: &Budget,
    ) -> Result<T> {
        if let Some(reused) = self.reused {
            return reused.run(&self.configurations[0], job, options.init, budget);
        }
        let available = || thread::available_parallelism().map_or(1, usize::from);
        let threads = options.threads.unwrap_or_else(|| available().min(USUAL_WORKERS)).max(1);
        let mut chosen: Vec<&Configuration> = Vec::new();
        for configuration in &self.configurations {
            let is_useful = (configuration.groups.is_empty() || job.allows_recoding())
                && !chosen.iter().any(|other| other.repeats(configuration, job.scope));
            if is_useful && chosen.len() < threads.max(USUAL_WORKERS + 1) {
                chosen.push(configuration);
            }
        }
        if chosen.is_empty() {
            chosen.push(&self.configurations[0]);
        }

        let (started, findings) = (Instant::now(), Findings::default());
        let fallback = (self.fallback.as_ref())
            .filter(|fallback| !chosen.iter().any(|other| other.repeats(fallback, job.scope)));
        let is_last = chosen.len() == 1 && fallback.is_none();
        let mut race = Race { job, options, budget, threads, started, findings, is_last };
        let (mut outcome, evicted) = race.run(&chosen, 0);

        // If all have run out of memory, one may fit alone.
        let mut retries = Vec::from_iter(fallback.map(|fallback| (chosen.len(), fallback)));
        retries.extend(evicted.into_iter().map(|index| (index, chosen[index])));
        while let (Err(Error::OutOfMemory), Some((number, alone))) = (&outcome, retries.pop()) {
            race.is_last = retries.is_empty();
            outcome = race.run(&[alone], number).0;
        }
        outcome
    }
}

impl<'a, T: Send> Race<'a, T> {
    /// Runs the `configurations`, which are numbered from `first`. With the answer come the indices
    /// of those that might have had enough memory alone.
    fn run(&self, configurations: &[&'a Configuration], first: usize) -> (Result<T>, Vec<usize>) {
        let overtaken = Cancel::new();
        let budgets = self.budget.share(first..first + configurations.len(), &overtaken);
        let workers = configurations.iter().zip(budgets);
        let mut workers: Vec<Worker> =
            workers.map(|(configuration, budget)| Worker::new(configuration, budget)).collect();
        let outcome = thread::scope(|scope| {
            let outcome = self.schedule(scope, &mut workers);
            self.budget.counters.end_race(outcome.as_ref().ok().map(|&(winner, _)| winner));
            overtaken.cancel();
            workers.iter().for_each(Worker::resume);
            outcome.map(|(_, answer)| answer)
        });
        let is_evicted = |&index: &usize| matches!(workers[index].status, Status::Evicted);
        (outcome, (0..workers.len()).filter(is_evicted).collect())
    }

    /// Hands out turns until one of the `workers` has the answer, or none can go on.
    fn schedule<'s>(
        &'s self,
        scope: &'s Scope<'s, '_>,
        workers: &mut [Worker<'a>],
    ) -> Result<(usize, T)> {
        let (sender, receiver) = mpsc::channel();
        while workers.iter().any(Worker::is_in_the_race) {
            // Start or resume those whose turn it is, and pause the others.
            let running = self.whose_turn(workers);
            for (index, worker) in workers.iter_mut().enumerate() {
                worker.budget.counters.is_paused.store(!running.contains(&index), Relaxed);
                if running.contains(&index) && matches!(worker.status, Status::Waiting) {
                    self.start(scope, index, worker, sender.clone());
                } else if running.contains(&index) {
                    worker.resume();
                }
            }

            let (begun, turn) = (Instant::now(), self.started.elapsed() / TURNS_PER_RACE);
            let outcome = receiver.recv_timeout(turn.clamp(SHORTEST_TURN, LONGEST_TURN));
            running.iter().for_each(|&index| workers[index].charge(begun.elapsed()));
            match outcome {
                Ok((index, Ok(answer))) => return Ok((index, answer)),
                Ok((index, Err(Error::OutOfMemory))) => {
                    let is_evicted = workers[index].budget.counters.is_evicted.load(Relaxed);
                    workers[index].status =
                        if is_evicted { Status::Evicted } else { Status::Ended };
                }
                Ok((_, Err(error))) => return Err(error),
                Err(_) => {
                    self.budget.check()?;
                    self.make_room(workers);
                }
            }
        }
        Err(Error::OutOfMemory)
    }

    /// Evicts the largest of the `workers` if the process exceeds its memory limit.
    fn make_room(&self, workers: &[Worker]) {
        let started = workers.iter().filter(|worker| matches!(worker.status, Status::Started(_)));
        let counters: Vec<_> = started.map(|worker| &worker.budget.counters).collect();
        if !self.is_last
            && !counters.iter().any(|worker| worker.is_evicted.load(Relaxed))
            && self.budget.is_process_too_large()
            && let Some(largest) = counters.iter().max_by_key(|worker| worker.bytes.load(Relaxed))
        {
            largest.is_evicted.store(true, Relaxed);
        }
    }

    fn whose_turn(&self, workers: &[Worker]) -> Vec<usize> {
        let (mut indices, mut ready) = (Vec::new(), Vec::new());
        for (index, worker) in workers.iter().enumerate() {
            let is_ready = match worker.status {
                Status::Waiting => self.may_start(worker, &workers[..index], ready.len()),
                Status::Started(_) => true,
                Status::Evicted | Status::Ended => false,
            };
            if is_ready {
                ready.push(worker.progress());
                indices.push(index);
            }
        }
        let chosen = turns::choose(&ready, self.threads);
        chosen.into_iter().map(|progress| indices[progress]).collect()
    }

    /// Whether `worker` may join the `earlier` ones, of which `running` are running.
    fn may_start(&self, worker: &Worker, earlier: &[Worker], running: usize) -> bool {
        let configuration = worker.configuration;
        let head_starts = match running {
            _ if running < self.threads => 1,
            ..USUAL_WORKERS => SHARING_HEAD_STARTS,
            _ if self.threads == 1 => 2 * LATE_HEAD_STARTS,
            _ => LATE_HEAD_STARTS,
        };
        let head_start =
            Duration::from_millis(configuration.tuning.head_start).saturating_mul(head_starts);
        // Until the search for reachable states, this worker would only repeat an earlier one.
        let is_repeating = earlier.iter().filter(|other| other.is_in_the_race()).any(|other| {
            other.configuration.starts_like(configuration)
                && !other.budget.counters.has_entered(SEARCH_STAGE)
        });
        running == 0 || (self.started.elapsed() >= head_start && !is_repeating)
    }

    fn start<'s>(
        &'s self,
        scope: &'s Scope<'s, '_>,
        index: usize,
        worker: &mut Worker<'a>,
        sender: Sender<Outcome<T>>,
    ) {
        let (configuration, budget) = (worker.configuration, worker.budget.clone());
        let work = move || {
            // The scope passes a panic on, once the scheduler has stopped waiting.
            let mut report = Report { sender, outcome: Some((index, Err(Error::Cancelled))) };
            let outcome = configuration.run(self.job, self.options.init, &budget, &self.findings);
            budget.counters.bytes.store(0, Relaxed);
            report.outcome = Some((index, outcome));
        };
        // If the thread cannot start, the system has refused its stack.
        worker.status = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work)
            .map_or(Status::Ended, |worker| Status::Started(worker.thread().clone()));
    }
}

/// Sends its outcome when its thread ends, in whatever way.
struct Report<T> {
    sender: Sender<Outcome<T>>,
    outcome: Option<Outcome<T>>,
}

impl<T> Drop for Report<T> {
    fn drop(&mut self) {
        self.outcome.take().and_then(|outcome| self.sender.send(outcome).ok());
    }
}
