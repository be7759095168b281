//! What a worker publishes about its progress, and the switches by which a race steers it.

use crate::Progress;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The distance of a contender that has solved its game, and is reading a strategy off it.
pub(crate) const SOLVED: u64 = 1 << 62;

/// Where the time of a solve went.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    /// The stages of the contender that won, or that was ahead, with their wall times.
    pub stages: Vec<(&'static str, Duration)>,
    /// The stage that it ended in.
    pub last_stage: &'static str,
    /// Computations of predecessors or successors.
    pub iterations: u64,
    /// The most BDD nodes that there was room for.
    pub peak_nodes: usize,
    /// How often the variables were reordered.
    pub reorderings: u32,
    /// Which of the contenders it was, from 0.
    pub contender: usize,
}

impl Stats {
    /// The time since `started` that none of its stages took.
    pub fn time_outside(&self, started: Instant) -> Duration {
        started.elapsed().saturating_sub(self.stages.iter().map(|&(_, time)| time).sum())
    }

    /// Adds the time of a race, `started` then, that the contender's own stages leave out.
    pub(crate) fn count_other_contenders(&mut self, started: Instant) {
        self.stages.insert(0, ("other contenders", self.time_outside(started)));
    }

    /// Counts a `later` solve too.
    pub fn add(&mut self, later: &Stats) {
        later.stages.iter().for_each(|&(stage, time)| add_time(&mut self.stages, stage, time));
        (self.last_stage, self.contender) = (later.last_stage, later.contender);
        self.iterations += later.iterations;
        self.peak_nodes = self.peak_nodes.max(later.peak_nodes);
        self.reorderings += later.reorderings;
    }
}

/// A stage counts once, however often it was entered.
fn add_time(stages: &mut Vec<(&'static str, Duration)>, stage: &'static str, time: Duration) {
    match stages.iter_mut().find(|(known, _)| *known == stage) {
        Some((_, sum)) => *sum += time,
        None => stages.push((stage, time)),
    }
}

#[derive(Debug, Default)]
pub struct Counters {
    stages: Mutex<Vec<(&'static str, Instant)>>,
    pub iterations: AtomicU64,
    /// Those of the iterations that every contender must make: its computations of predecessors.
    pub distance: AtomicU64,
    /// The part of that which it has taken over from another contender.
    pub inherited: AtomicU64,
    pub nodes: AtomicUsize,
    pub peak_nodes: AtomicUsize,
    pub reorderings: AtomicU32,
    pub bytes: AtomicUsize,
    /// It is another contender's turn.
    pub is_paused: AtomicBool,
    /// The others need its memory.
    pub is_evicted: AtomicBool,
    /// The number of the contender that it is.
    contender: usize,
    /// The race that it has begun and not won.
    race: Mutex<Option<Race>>,
}

#[derive(Debug)]
struct Race {
    started: Instant,
    entrants: Arc<[Arc<Counters>]>,
}

impl Race {
    /// The contender that has come furthest. Among equals it is the first.
    fn leader(&self) -> Option<&Arc<Counters>> {
        self.entrants.iter().rev().max_by_key(|own| own.distance.load(Relaxed))
    }

    fn stats(&self) -> Option<Stats> {
        let mut stats = self.leader()?.stats();
        stats.count_other_contenders(self.started);
        Some(stats)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Counters {
    pub fn of_entrant(contender: usize) -> Counters {
        Counters { contender, ..Counters::default() }
    }

    pub fn enter(&self, stage: &'static str) {
        self.end_race();
        lock(&self.stages).push((stage, Instant::now()));
    }

    pub fn is_in(&self, stage: &str) -> bool {
        lock(&self.stages).last().is_some_and(|&(own, _)| own == stage)
    }

    pub fn has_entered(&self, stage: &str) -> bool {
        lock(&self.stages).iter().any(|&(own, _)| own == stage)
    }

    /// Reports on the leader of these `entrants` from now on. If others have failed before them,
    /// the race goes on.
    pub fn follow(&self, entrants: Arc<[Arc<Counters>]>) {
        let mut race = lock(&self.race);
        let started = race.as_ref().map_or_else(Instant::now, |race| race.started);
        *race = Some(Race { started, entrants });
    }

    pub fn end_race(&self) {
        *lock(&self.race) = None;
    }

    pub fn progress(&self, started: Instant) -> Progress {
        let Stats { last_stage: stage, iterations, .. } = self.stats();
        let race = lock(&self.race);
        let leader = race.as_ref().and_then(Race::leader);
        let nodes = leader.map_or(self, Arc::as_ref).nodes.load(Relaxed);
        Progress { stage, iterations, nodes, elapsed: started.elapsed() }
    }

    /// Its own so far, or during a race those of the leader.
    pub fn stats(&self) -> Stats {
        if let Some(stats) = lock(&self.race).as_ref().and_then(Race::stats) {
            return stats;
        }

        let (starts, mut stages) = (lock(&self.stages), Vec::new());
        let ends = starts.iter().skip(1).map(|&(_, start)| start).chain([Instant::now()]);
        for (&(stage, start), end) in starts.iter().zip(ends) {
            add_time(&mut stages, stage, end - start);
        }
        Stats {
            stages,
            last_stage: starts.last().map_or("arena", |&(stage, _)| stage),
            iterations: self.iterations.load(Relaxed),
            peak_nodes: self.peak_nodes.load(Relaxed),
            reorderings: self.reorderings.load(Relaxed),
            contender: self.contender,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entrant(contender: usize, distance: u64) -> Arc<Counters> {
        let counters = Counters::of_entrant(contender);
        counters.enter("fixpoint");
        counters.distance.store(distance, Relaxed);
        Arc::new(counters)
    }

    #[test]
    fn a_race_that_is_cut_short_names_its_leader() {
        let counters = Counters::default();
        counters.follow([entrant(0, 3), entrant(1, 5)].into());
        let Stats { contender, last_stage, .. } = counters.stats();
        assert_eq!((contender, last_stage), (1, "fixpoint"));
    }

    #[test]
    fn one_that_runs_again_alone_keeps_its_number_and_counts_the_race_before() {
        let (counters, pause) = (Counters::default(), Duration::from_millis(5));
        counters.follow([entrant(0, 3)].into());
        std::thread::sleep(pause);
        let alone = Arc::new(Counters::of_entrant(2));
        counters.follow([alone].into());
        let stats = counters.stats();
        assert_eq!((stats.contender, stats.stages[0].0), (2, "other contenders"));
        assert!(stats.stages[0].1 >= pause);
    }
}
