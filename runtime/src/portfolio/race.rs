//! Runs a job under one contender or, if it takes long, under several that take turns on the
//! threads. The first to finish has the answer.
//!
//! Each has a thread of its own, which waits inside its BDD operation while it is not its turn.

use super::entrant::{Entrant, Status};
use super::{Contender, Job, Portfolio, turns};
use crate::budget::Budget;
use crate::counters::Stats;
use crate::game::{Findings, SEARCH_STAGE};
use crate::{Cancel, Error, Options, Result};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

/// Often enough to look alive, and seldom enough to read.
pub const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// CUDD recurses once for each variable, and sifts from the bottom of that recursion.
pub const STACK_BYTES: usize = 64 << 20;
/// Each turn starts with a cold cache, so turns grow with the race: to this part of its time.
const TURNS_PER_RACE: u32 = 32;
const SHORTEST_TURN: Duration = Duration::from_millis(2);
/// The contenders that take turns from the start, unless there are threads for more.
const USUAL_CONTENDERS: usize = 3;
/// One for which no thread is free starts after this many head starts. Most jobs end before that.
const CROWDED_HEAD_STARTS: u32 = 5;
/// After this many, none of the usual ones seems to suit the game, and one more joins them. On one
/// thread they take twice as long to show that.
const LATE_HEAD_STARTS: u32 = 100;

/// An entrant's place, and its answer.
type Outcome<T> = (usize, Result<(T, Stats)>);

struct Race<'a, T> {
    job: &'a Job<'a, T>,
    options: &'a Options,
    budget: &'a Budget,
    threads: usize,
    started: Instant,
    findings: Findings,
    /// Whether no other contender is left to try.
    is_last: bool,
}

impl Portfolio<'_> {
    /// The answer to `job` of whichever contender has it first, within `budget`.
    pub(crate) fn race<T: Send>(
        &self,
        job: &Job<T>,
        options: &Options,
        budget: &Budget,
    ) -> Result<(T, Stats)> {
        if let Some(resident) = self.resident {
            return resident.run(&self.soloist, job, options.init, budget);
        }
        let available = || thread::available_parallelism().map_or(1, usize::from);
        let threads = options.threads.unwrap_or_else(|| available().min(USUAL_CONTENDERS)).max(1);
        let mut contenders: Vec<&Contender> = Vec::new();
        for racer in self.racers.iter().filter(|own| own.groups.is_empty() || own.packs_for(job)) {
            if contenders.len() < threads.max(USUAL_CONTENDERS + 1)
                && !contenders.iter().any(|other| other.does_the_same(racer, job.scope))
            {
                contenders.push(racer);
            }
        }
        if contenders.is_empty() {
            contenders.push(&self.soloist);
        }

        let (started, findings) = (Instant::now(), Findings::default());
        let reserve = self.reserve.as_ref().filter(|reserve| {
            !contenders.iter().any(|other| other.does_the_same(reserve, job.scope))
        });
        let is_last = contenders.len() == 1 && reserve.is_none();
        let mut race = Race { job, options, budget, threads, started, findings, is_last };
        let mut gave_way = Vec::new();
        let mut outcome = race.run(&contenders, 0, &mut gave_way);

        // If all have run out of memory, one may fit alone.
        let has_run_again = outcome.is_err();
        let mut loners = Vec::from_iter(reserve.map(|reserve| (contenders.len(), reserve)));
        loners.extend(gave_way.into_iter().map(|place| (place, contenders[place])));
        while let (Err(Error::OutOfMemory), Some((number, alone))) = (&outcome, loners.pop()) {
            race.is_last = loners.is_empty();
            outcome = race.run(&[alone], number, &mut Vec::new());
        }

        // A winner's own stages leave out the time before its start.
        if let Ok((_, stats)) = &mut outcome
            && (stats.contender > 0 || has_run_again)
        {
            stats.count_other_contenders(started);
        }
        outcome
    }
}

impl<'a, T: Send> Race<'a, T> {
    /// Runs the `contenders`, which are numbered from `first`. Adds to `gave_way` the places of
    /// those that might have had enough memory alone.
    fn run(
        &self,
        contenders: &[&'a Contender],
        first: usize,
        gave_way: &mut Vec<usize>,
    ) -> Result<(T, Stats)> {
        let overtaken = Cancel::new();
        let budgets = self.budget.share(first..first + contenders.len(), &overtaken);
        let mut entrants: Vec<Entrant> =
            contenders.iter().zip(budgets).map(|(own, budget)| Entrant::new(own, budget)).collect();
        let outcome = thread::scope(|scope| {
            let outcome = self.referee(scope, &mut entrants);
            overtaken.cancel();
            entrants.iter().for_each(Entrant::resume);
            outcome
        });
        if outcome.is_ok() {
            self.budget.counters.end_race();
        }
        let places = 0..contenders.len();
        gave_way.extend(places.filter(|&place| matches!(entrants[place].status, Status::GaveWay)));
        outcome
    }

    /// Hands out turns until one of the `entrants` has the answer, or none can go on.
    fn referee<'s>(
        &'s self,
        scope: &'s Scope<'s, '_>,
        entrants: &mut [Entrant<'a>],
    ) -> Result<(T, Stats)> {
        let (sender, receiver) = mpsc::channel();
        let mut reported = Instant::now();
        while entrants.iter().any(Entrant::is_in_the_race) {
            // Start or resume those whose turn it is, and pause the others.
            let running = self.whose_turn(entrants);
            for (place, entrant) in entrants.iter_mut().enumerate() {
                entrant.budget.counters.is_paused.store(!running.contains(&place), Relaxed);
                if running.contains(&place) && matches!(entrant.status, Status::Waiting) {
                    self.start(scope, place, entrant, sender.clone());
                } else if running.contains(&place) {
                    entrant.resume();
                }
            }

            let (begun, turn) = (Instant::now(), self.started.elapsed() / TURNS_PER_RACE);
            let outcome = receiver.recv_timeout(turn.clamp(SHORTEST_TURN, PROGRESS_INTERVAL));
            running.iter().for_each(|&place| entrants[place].charge(begun.elapsed()));
            match outcome {
                Ok((_, Ok(answer))) => return Ok(answer),
                Ok((place, Err(Error::OutOfMemory))) => {
                    let has_shared = entrants[place].budget.counters.is_evicted.load(Relaxed);
                    entrants[place].status =
                        if has_shared { Status::GaveWay } else { Status::Ended };
                }
                Ok((_, Err(error))) => return Err(error),
                Err(_) => {
                    self.budget.check()?;
                    self.make_room(entrants);
                }
            }
            if let Some(observer) = &self.options.observer
                && reported.elapsed() >= PROGRESS_INTERVAL
            {
                reported = Instant::now();
                observer(&self.budget.counters.progress(self.started));
            }
        }
        Err(Error::OutOfMemory)
    }

    /// Lets the largest of the `entrants` give way, if the process has outgrown its limit.
    fn make_room(&self, entrants: &[Entrant]) {
        let started = entrants.iter().filter(|own| matches!(own.status, Status::Started(_)));
        let counters: Vec<_> = started.map(|own| &own.budget.counters).collect();
        if !self.is_last
            && !counters.iter().any(|own| own.is_evicted.load(Relaxed))
            && self.budget.is_process_too_large()
            && let Some(largest) = counters.iter().max_by_key(|own| own.bytes.load(Relaxed))
        {
            largest.is_evicted.store(true, Relaxed);
        }
    }

    fn whose_turn(&self, entrants: &[Entrant]) -> Vec<usize> {
        let (mut places, mut runners) = (Vec::new(), Vec::new());
        for (place, entrant) in entrants.iter().enumerate() {
            let is_ready = match entrant.status {
                Status::Waiting => self.may_start(entrant, &entrants[..place], runners.len()),
                Status::Started(_) => true,
                Status::GaveWay | Status::Ended => false,
            };
            if is_ready {
                runners.push(entrant.runner());
                places.push(place);
            }
        }
        let chosen = turns::choose(&runners, self.threads);
        chosen.into_iter().map(|runner| places[runner]).collect()
    }

    /// Whether `entrant` is to join the `earlier` ones, of which so many are `running`.
    fn may_start(&self, entrant: &Entrant, earlier: &[Entrant], running: usize) -> bool {
        let own = entrant.contender;
        let head_starts = match running {
            _ if running < self.threads => 1,
            ..USUAL_CONTENDERS => CROWDED_HEAD_STARTS,
            _ if self.threads == 1 => 2 * LATE_HEAD_STARTS,
            _ => LATE_HEAD_STARTS,
        };
        let head_start = Duration::from_millis(own.tuning.head_start).saturating_mul(head_starts);
        // Up to the search for reachable states, it would only repeat what its twin does.
        let is_repeating = earlier.iter().filter(|other| other.is_in_the_race()).any(|other| {
            other.contender.is_twin_of(own) && !other.budget.counters.has_entered(SEARCH_STAGE)
        });
        running == 0 || (self.started.elapsed() >= head_start && !is_repeating)
    }

    fn start<'s>(
        &'s self,
        scope: &'s Scope<'s, '_>,
        place: usize,
        entrant: &mut Entrant<'a>,
        sender: Sender<Outcome<T>>,
    ) {
        let (contender, budget) = (entrant.contender, entrant.budget.clone());
        let work = move || {
            // The scope passes a panic on, once the referee has stopped waiting.
            let mut report = Report { sender, outcome: Some((place, Err(Error::Cancelled))) };
            let outcome = contender.run(self.job, self.options.init, &budget, &self.findings);
            budget.counters.bytes.store(0, Relaxed);
            report.outcome = Some((place, outcome));
        };
        // If the thread cannot start, the system has refused its stack.
        entrant.status = thread::Builder::new()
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
