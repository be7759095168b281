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
    /// How many copies of it have helped.
    pub helpers: usize,
}

impl Stats {
    /// The time since `started` that none of its stages took.
    pub fn time_outside(&self, started: Instant) -> Duration {
        started.elapsed().saturating_sub(self.stages.iter().map(|&(_, time)| time).sum())
    }

    /// Counts a `later` solve too.
    pub fn add(&mut self, later: &Stats) {
        later.stages.iter().for_each(|&(stage, time)| add_time(&mut self.stages, stage, time));
        (self.last_stage, self.contender) = (later.last_stage, later.contender);
        self.helpers = self.helpers.max(later.helpers);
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
pub struct Gauges {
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
    is_helper: bool,
    /// The contenders of the race that it has begun and not won.
    racers: Mutex<Vec<Arc<Gauges>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Gauges {
    pub fn of_entrant(is_helper: bool) -> Gauges {
        Gauges { is_helper, ..Gauges::default() }
    }

    /// The entrant for which this is greatest gives way when memory is short.
    pub fn dispensability(&self) -> (bool, usize) {
        let bytes = self.bytes.load(Relaxed);
        (self.is_helper && bytes > 0, bytes)
    }

    pub fn enter(&self, stage: &'static str) {
        lock(&self.racers).clear();
        lock(&self.stages).push((stage, Instant::now()));
    }

    pub fn is_in(&self, stage: &str) -> bool {
        lock(&self.stages).last().is_some_and(|&(own, _)| own == stage)
    }

    pub fn has_entered(&self, stage: &str) -> bool {
        lock(&self.stages).iter().any(|&(own, _)| own == stage)
    }

    pub fn set_racers(&self, racers: Vec<Arc<Gauges>>) {
        *lock(&self.racers) = racers;
    }

    pub fn progress(&self, started: Instant) -> Progress {
        let Stats { last_stage: stage, iterations, .. } = self.stats();
        let nodes =
            self.leader().map_or(self.nodes.load(Relaxed), |(_, own)| own.nodes.load(Relaxed));
        Progress { stage, iterations, nodes, elapsed: started.elapsed() }
    }

    /// The racer that has come furthest, with its place. Among equals it is the first.
    fn leader(&self) -> Option<(usize, Arc<Gauges>)> {
        let racers = lock(&self.racers).clone().into_iter().enumerate();
        racers.rev().max_by_key(|(_, racer)| racer.distance.load(Relaxed))
    }

    /// Its own so far, or during a race those of the leader.
    pub fn stats(&self) -> Stats {
        if let Some((contender, leader)) = self.leader() {
            return Stats { contender, ..leader.stats() };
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
            contender: 0,
            helpers: 0,
        }
    }
}
