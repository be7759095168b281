//! What a job publishes about its progress, and the switches by which a race steers its workers.

use crate::Progress;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Where the time of a job went. Of each race, it counts the configuration that won or led.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Each stage with its wall time, in the order in which they first began.
    pub stages: Vec<(&'static str, Duration)>,
    /// The stage that the job ended in.
    pub last_stage: &'static str,
    /// Computations of predecessors or successors.
    pub iterations: u64,
    /// The recursive steps of the BDD operations that gave answers, whatever the machine's load.
    pub work: u64,
    /// The most BDD nodes that there was room for.
    pub peak_nodes: usize,
    /// How often the variables were reordered.
    pub reorderings: u32,
    /// The configuration that won the last race, from 0.
    pub configuration: usize,
    /// The names of the games that decided: `whole`, or those of a reduction.
    pub decided_by: Vec<String>,
}

impl Stats {
    /// The time since `started` that none of the stages took.
    pub fn time_outside(&self, started: Instant) -> Duration {
        started.elapsed().saturating_sub(self.stages.iter().map(|&(_, time)| time).sum())
    }

    /// Says in which stage a `limit` struck, and what had grown by then.
    pub fn describe(&self, limit: impl std::fmt::Display) -> String {
        let Stats { last_stage, iterations, peak_nodes, .. } = self;
        let growth = match (iterations, peak_nodes) {
            _ if *last_stage == "rustc" => String::new(),
            (0, 0) => String::new(),
            (0, _) => format!(", with up to {peak_nodes} BDD nodes"),
            _ => format!(", in iteration {iterations} and with up to {peak_nodes} BDD nodes"),
        };
        let stage = (!last_stage.is_empty()).then(|| format!(" in the stage `{last_stage}`"));
        format!("{limit}{}{growth}", stage.unwrap_or_default())
    }

    /// A stage counts once, however often it was entered.
    fn add_time(&mut self, stage: &'static str, time: Duration) {
        match self.stages.iter_mut().find(|(known, _)| *known == stage) {
            Some((_, sum)) => *sum += time,
            None => self.stages.push((stage, time)),
        }
    }

    /// Counts a `later` job too.
    pub fn add(&mut self, later: &Stats) {
        later.stages.iter().for_each(|&(stage, time)| self.add_time(stage, time));
        (self.last_stage, self.configuration) = (later.last_stage, later.configuration);
        self.iterations += later.iterations;
        self.work += later.work;
        self.peak_nodes = self.peak_nodes.max(later.peak_nodes);
        self.reorderings += later.reorderings;
    }
}

#[derive(Debug, Default)]
pub struct Counters {
    log: Mutex<Log>,
    pub iterations: AtomicU64,
    pub work: AtomicU64,
    /// The iterations that every configuration must make: its computations of predecessors.
    pub cpre_steps: AtomicU64,
    /// The part of those which was taken over from another worker.
    pub inherited: AtomicU64,
    pub nodes: AtomicUsize,
    pub peak_nodes: AtomicUsize,
    pub reorderings: AtomicU32,
    pub bytes: AtomicUsize,
    /// It is another worker's turn.
    pub is_paused: AtomicBool,
    /// The other workers need this one's memory.
    pub is_evicted: AtomicBool,
}

#[derive(Debug, Default)]
struct Log {
    /// The stages and races that have ended.
    ended: Stats,
    running: Option<(Activity, Instant)>,
}

#[derive(Debug)]
enum Activity {
    Stage(&'static str),
    Race(Vec<Arc<Counters>>),
}

/// The worker that has come furthest. Among equals it is the first.
fn leader(workers: &[Arc<Counters>]) -> &Counters {
    workers.iter().rev().max_by_key(|worker| worker.cpre_steps.load(Relaxed)).expect("one runs")
}

impl Log {
    /// The figures so far, with those of the stage or the race that is running.
    fn stats(&self) -> Stats {
        let mut stats = self.ended.clone();
        match &self.running {
            None => {}
            Some((Activity::Stage(stage), started)) => stats.add_time(stage, started.elapsed()),
            Some((Activity::Race(workers), started)) => {
                let leading = leader(workers).stats();
                if leading.configuration > 0 {
                    stats.add_time("other contenders", leading.time_outside(*started));
                }
                stats.add(&leading);
            }
        }
        stats
    }

    fn begin(&mut self, activity: Option<Activity>) {
        self.ended = self.stats();
        if let Some(Activity::Stage(stage)) = activity {
            self.ended.last_stage = stage;
        }
        self.running = activity.map(|activity| (activity, Instant::now()));
    }
}

impl Counters {
    /// Those of a worker that runs the configuration with this number.
    pub fn of_worker(configuration: usize) -> Counters {
        let ended = Stats { configuration, last_stage: "arena", ..Stats::default() };
        Counters { log: Mutex::new(Log { ended, running: None }), ..Counters::default() }
    }

    fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn enter(&self, stage: &'static str) {
        self.log().begin(Some(Activity::Stage(stage)));
    }

    pub fn is_in(&self, stage: &str) -> bool {
        self.log().ended.last_stage == stage
    }

    pub fn has_entered(&self, stage: &str) -> bool {
        self.is_in(stage) || self.log().ended.stages.iter().any(|&(known, _)| known == stage)
    }

    /// Reports on the leader of these `workers` from now on.
    pub fn begin_race(&self, workers: &[Arc<Counters>]) {
        self.log().begin(Some(Activity::Race(workers.to_vec())));
    }

    /// Books the race to its `winner`, or without one to its leader.
    pub fn end_race(&self, winner: Option<usize>) {
        let mut log = self.log();
        if let (Some((Activity::Race(workers), _)), Some(winner)) = (&mut log.running, winner) {
            *workers = vec![workers[winner].clone()];
        }
        log.begin(None);
    }

    pub fn set_deciding_games(&self, names: Vec<String>) {
        self.log().ended.decided_by = names;
    }

    pub fn progress(&self, started: Instant) -> Progress {
        let Stats { last_stage: stage, iterations, .. } = self.stats();
        let nodes = match &self.log().running {
            Some((Activity::Race(workers), _)) => leader(workers).nodes.load(Relaxed),
            _ => self.nodes.load(Relaxed),
        };
        Progress { stage, iterations, nodes, elapsed: started.elapsed() }
    }

    pub fn stats(&self) -> Stats {
        let mut stats = self.log().stats();
        stats.iterations += self.iterations.load(Relaxed);
        stats.work += self.work.load(Relaxed);
        stats.peak_nodes = stats.peak_nodes.max(self.peak_nodes.load(Relaxed));
        stats.reorderings += self.reorderings.load(Relaxed);
        stats
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn workers(steps: [u64; 2]) -> Vec<Arc<Counters>> {
        let worker = |(configuration, cpre_steps): (usize, u64)| {
            let counters = Counters::of_worker(configuration);
            counters.enter("fixpoint");
            counters.cpre_steps.store(cpre_steps, Relaxed);
            counters.iterations.store(cpre_steps, Relaxed);
            Arc::new(counters)
        };
        steps.into_iter().enumerate().map(worker).collect()
    }

    #[test]
    fn a_race_counts_its_leader_until_it_has_a_winner() {
        let counters = Counters::default();
        counters.begin_race(&workers([3, 5]));
        let Stats { configuration, iterations, last_stage, stages, .. } = counters.stats();
        assert_eq!((configuration, iterations, last_stage), (1, 5, "fixpoint"));
        assert_eq!(stages[0].0, "other contenders");

        counters.end_race(Some(0));
        let Stats { configuration, iterations, stages, .. } = counters.stats();
        assert_eq!((configuration, iterations, stages.len()), (0, 3, 1));
    }

    #[test]
    fn races_and_stages_add_up() {
        let counters = Counters::default();
        for stage in ["objective", "objective"] {
            counters.enter(stage);
            counters.begin_race(&workers([7, 1]));
            counters.end_race(None);
        }
        counters.enter("ranks");
        let stats = counters.stats();
        let stages: Vec<&str> = stats.stages.iter().map(|&(stage, _)| stage).collect();
        assert_eq!((stats.iterations, &stages[..]), (14, &["objective", "fixpoint", "ranks"][..]));
    }
}
