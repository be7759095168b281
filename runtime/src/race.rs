//! Runs a job on the game under one variable order or, if it takes long, under two at once.
//!
//! No order suits every game, and sifting helps some as much as it hurts others. So only the last contender
//! sifts freely. It also does without the reachable states if they are dear. The first to finish has the answer.

use crate::arena::{Arena, Technique};
use crate::budget::Budget;
use crate::game::{Bits, Game, Glance, Scope, Search, Sifting};
use crate::{Cancel, Error, Options, Progress, Result};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// Jobs that end sooner never pay for a second manager.
const HEAD_START: Duration = Duration::from_millis(10);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// CUDD recurses once for each variable, and sifts from the bottom of that recursion.
const STACK_BYTES: usize = 64 << 20;

/// Where the time of a solve went.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    /// The stages of the contender that won, with their wall times.
    pub stages: Vec<(&'static str, Duration)>,
    /// Computations of predecessors or successors.
    pub iterations: u64,
    /// The most BDD nodes that there was room for.
    pub peak_nodes: usize,
    /// How often the variables were reordered.
    pub reorderings: u32,
    /// Which contender won, from 0.
    pub contender: usize,
}

/// Something to compute on a game.
pub type Job<'a, T> = &'a (dyn Fn(&Game) -> Result<T> + Sync);

struct Race<'a, T> {
    arena: &'a Arena,
    options: &'a Options,
    scope: Scope,
    glance: Glance,
    job: Job<'a, T>,
    started: Instant,
}

/// Builds the game of `arena` and runs `job` on it, within `budget`.
pub fn race<T: Send>(
    arena: &Arena,
    scope: Scope,
    glance: Glance,
    options: &Options,
    budget: &Budget,
    job: Job<T>,
) -> Result<(T, Stats)> {
    let race = Race { arena, options, scope, glance, job, started: Instant::now() };
    let threads = options.threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    let contenders = threads.clamp(1, arena.orders.len());
    match race.run(contenders, budget) {
        // The contenders shared the memory; one alone may fit.
        Err(Error::OutOfMemory) if contenders > 1 => race.run(1, budget),
        outcome => outcome,
    }
}

impl<T: Send> Race<'_, T> {
    fn run(&self, contenders: usize, budget: &Budget) -> Result<(T, Stats)> {
        let overtaken = Cancel::new();
        let budgets: Vec<Budget> = (0..contenders).map(|_| budget.share(contenders, &overtaken)).collect();
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for (contender, budget) in budgets.iter().enumerate() {
                let sender = sender.clone();
                let worker = thread::Builder::new().stack_size(STACK_BYTES);
                let spawned =
                    worker.spawn_scoped(scope, move || sender.send(self.contend(contender, contenders, budget)).ok());
                if spawned.is_ok()
                    && contender + 1 < contenders
                    && let Ok(outcome) = receiver.recv_timeout(HEAD_START)
                {
                    overtaken.cancel();
                    return outcome;
                }
            }
            drop(sender);
            let mut failure = Error::OutOfMemory;
            loop {
                match receiver.recv_timeout(PROGRESS_INTERVAL) {
                    Ok(Ok(answer)) => {
                        overtaken.cancel();
                        return Ok(answer);
                    }
                    Ok(Err(error)) => failure = error,
                    Err(RecvTimeoutError::Timeout) => self.report(&budgets),
                    Err(RecvTimeoutError::Disconnected) => return Err(failure),
                }
            }
        })
    }

    fn contend(&self, contender: usize, contenders: usize, budget: &Budget) -> Result<(T, Stats)> {
        let is_last = contender + 1 == contenders;
        let sifting = match self.arena.uses(Technique::Sift) {
            true if is_last => Sifting::WhenItPays,
            true => Sifting::InNeed,
            false => Sifting::Never,
        };
        let search = if is_last { Search::Brief } else { Search::Complete };
        let bits = Bits::new(self.arena, &self.arena.orders[contender], budget)?;
        let answer = Game::run(&bits, self.scope, self.options.init, sifting, search, self.glance, self.job)?;
        bits.manager.check()?;
        debug_assert_eq!(bits.manager.referenced_nodes(), 0, "a finished solve holds no BDD");
        let stats = Stats {
            stages: budget.gauges.times(),
            iterations: budget.gauges.iterations.load(Ordering::Relaxed),
            peak_nodes: bits.manager.peak_nodes(),
            reorderings: bits.manager.reorderings(),
            contender,
        };
        Ok((answer, stats))
    }

    /// Tells the observer about the contender that is ahead.
    fn report(&self, budgets: &[Budget]) {
        let gauges = budgets.iter().map(|budget| &budget.gauges);
        let leader = gauges.max_by_key(|gauges| gauges.iterations.load(Ordering::Relaxed));
        if let (Some(observer), Some(gauges)) = (&self.options.observer, leader) {
            observer(&Progress {
                stage: gauges.stage().unwrap_or("arena"),
                iterations: gauges.iterations.load(Ordering::Relaxed),
                nodes: gauges.nodes.load(Ordering::Relaxed),
                elapsed: self.started.elapsed(),
            });
        }
    }
}
