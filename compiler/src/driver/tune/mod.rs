//! Solves sample games in many ways, to find the one that a generated solver should keep to.
//!
//! A way is judged by its *work*, the recursive steps of its BDD operations, so a busy machine only
//! tries fewer. The search climbs: it changes one thing, and keeps the change if it saves work.

mod moves;

use super::engine::Engine;
use super::generate::init_of_reductions;
use super::reduce::WHOLE;
use super::saved_tuning::{SavedTuning, named_bits};
use super::settings::{Optimisation, Settings};
use crate::circuit::Encoding;
use crate::plan::Solver;
use crate::source::{Failure, Result};
use fastrand::Rng;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{
    Bit, Budget, Configuration, Game, Portfolio, Reduction, Restriction, Sifting, Table, Trial,
    Tuning,
};
use specc_runtime::{Error, Options};
use std::time::{Duration, Instant};

/// A change must leave no more of the work than this. Less gain would only fit the samples.
const WORTHWHILE_PERCENT: u64 = 99;
/// The sizes of a rule's parts that are tried, each about four times the last.
const PART_NODES: [usize; 6] = [100, 400, 1500, 5000, 20_000, 100_000];
/// The random changes to the order after which the switches and sifting get another turn.
const MOVES_PER_ROUND: usize = 100;
/// The rounds without a gain that end the search, so that a small game is tuned in a moment.
const IDLE_ROUNDS: usize = 4;
/// Most changes that do harm show it early. So a trial must be ahead from some point on, which is
/// drawn from between its end and one part in this many.
const EARLIEST_CUT: usize = 30;
/// A trial that sifts may take this many times as long as the best solve, since it is the likeliest
/// to find a far better order.
const SIFTING_PATIENCE: u32 = 5;
/// Times below this say more about the scheduler than about the solve.
const SHORTEST_SIFTING: Duration = Duration::from_millis(100);
/// A tuned solver sifts only with this many times the nodes that any sample needed.
const NODES_IN_RESERVE: usize = 4;

/// What the search has found.
pub struct Tuned {
    pub saved_tuning: SavedTuning,
    /// The ways that were tried.
    pub trials: usize,
    /// Its work on the first sample, in percent of what the winner of an untuned race did.
    pub percent: u64,
}

/// One way to solve the samples.
#[derive(Clone, PartialEq)]
struct Way {
    attractors: bool,
    tuning: Tuning,
    order: Vec<Bit>,
}

/// A solver, and its instance for each sample.
struct Variant {
    solver: Solver,
    games: Vec<Table>,
}

struct Climb {
    /// Without attractors, and with them.
    variants: [Variant; 2],
    budget: Budget,
    best: Way,
    /// The trial of the best way on each sample. Empty until a way has solved them all.
    record: Vec<Trial>,
    record_time: Duration,
    trials: usize,
}

/// The best way to solve the games with each of the `samples` as the parameters' values that can be
/// found in `time`, unless that does not suffice to solve them once.
pub fn tune(
    Engine { settings, options, .. }: Engine,
    encoding: &Encoding,
    samples: &[Vec<i64>],
    time: Duration,
    budget: &Budget,
) -> Result<Option<Tuned>> {
    let settings = &Settings { saved_tuning: None, ..settings.clone() };
    let (all, search) = (encoding.model.requirements(), budget.with_time(time));
    let engine = Engine { settings, init: init_of_reductions(encoding), options };
    let games = engine.games(encoding, [&all, &all], &samples[0]);
    let reducer = &games.reducer;
    let game = match reducer.complete(&reducer.reduction, &mut |_| Ok(true), budget)? {
        None | Some(Reduction::Game(WHOLE)) => WHOLE,
        // Of several parts, the largest is likeliest to take the time.
        Some(_) => match games.verdict(&search) {
            Err(Failure::Stopped(Error::Timeout)) => return Ok(budget.check().map(|()| None)?),
            decided => (decided?.games.into_iter().map(|(game, _)| game))
                .max_by_key(|&game| reducer.subset(game).requirements.len())
                .expect("a game has decided"),
        },
    };
    let variant = |disabled: &[Optimisation]| -> Result<Variant> {
        let disabled = [&settings.disabled[..], disabled].concat();
        let settings = Settings { disabled, ..settings.clone() };
        let solver = reducer.translation(game, budget)?.solver(&settings)?;
        let games = samples.iter().map(|values| solver.table.instance(values)).collect();
        Ok(Variant { solver, games })
    };
    let variants = [variant(&[Optimisation::Attractors])?, variant(&[])?];
    let tuning = Tuning { sifting: Sifting::Never, first_try_from: u64::MAX, ..Tuning::default() };
    let mut climb = Climb {
        variants,
        budget: search,
        best: Way { attractors: true, tuning, order: Vec::new() },
        record: Vec::new(),
        record_time: Duration::ZERO,
        trials: 0,
    };

    let mut untuned = 0;
    let outcome = climb.start(options).and_then(|work| {
        untuned = work;
        climb.ascend()
    });
    match outcome {
        Ok(()) | Err(Error::Timeout) => budget.check()?,
        Err(error) => return Err(error.into()),
    }
    Ok(climb.record.first().map(|first| Tuned {
        saved_tuning: climb.saved_tuning(encoding, reducer.name(game)),
        trials: climb.trials,
        percent: 100 * first.work / untuned.max(1),
    }))
}

type Outcome<T> = specc_runtime::Result<T>;

impl Climb {
    /// Finds a first way, and returns the work of an untuned solve of the first sample.
    fn start(&mut self, options: &Options) -> Outcome<u64> {
        // Perhaps only sifting makes the game feasible, so the race's last order is a candidate.
        let Variant { solver, games } = &self.variants[1];
        let plan = |game: &Game| solver.plan.winning_states(game);
        let raced = Portfolio::new(&games[0], &plan).trial(options, &self.budget)?;
        let mut orders = vec![raced.order.clone()];
        orders.extend(games[0].orders.iter().filter(|&order| *order != raced.order).cloned());

        let mut ways = Vec::new();
        for order in orders {
            for search in [Restriction::Complete, Restriction::Safe, Restriction::Never] {
                let tuning = Tuning { search, ..self.best.tuning };
                ways.push(Way { attractors: true, tuning, order: order.clone() });
            }
        }
        let mut most_work = raced.work.max(1);
        while self.record.is_empty() {
            most_work = most_work.checked_mul(2).ok_or(Error::OutOfMemory)?;
            for way in &ways {
                if self.record.is_empty() {
                    self.measure(way.clone(), |_, _| vec![most_work])?;
                } else {
                    self.try_whole(way.clone())?;
                }
            }
        }
        Ok(raced.work)
    }

    /// Goes on until the time is up, or changes have long gained nothing.
    fn ascend(&mut self) -> Outcome<()> {
        let (mut random, mut idle_rounds) = (Rng::with_seed(0), 0);
        while idle_rounds < IDLE_ROUNDS {
            let before = self.work();
            if idle_rounds == 0 {
                self.try_switches()?;
                self.try_sifting()?;
            }
            for _ in 0..MOVES_PER_ROUND {
                self.try_move(&mut random)?;
            }
            idle_rounds = if self.work() == before { idle_rounds + 1 } else { 0 };
        }
        Ok(())
    }

    fn try_switches(&mut self) -> Outcome<()> {
        let switches: [fn(&mut Way); 7] = [
            |way| way.attractors ^= true,
            |way| way.tuning.symmetry_from = 0,
            |way| way.tuning.partitions ^= true,
            |way| way.tuning.monitors_are_rules ^= true,
            |way| way.tuning.search = Restriction::Never,
            |way| way.tuning.search = Restriction::Safe,
            |way| way.tuning.search = Restriction::Complete,
        ];
        for switch in switches {
            let mut way = self.best.clone();
            switch(&mut way);
            self.try_whole(way)?;
        }
        for part_nodes in PART_NODES {
            let tuning = Tuning { part_nodes, ..self.best.tuning };
            self.try_whole(Way { tuning, ..self.best.clone() })?;
        }
        Ok(())
    }

    /// Sifting minimises the nodes that are alive, so it is tried with two kinds alive: the sets
    /// that the loops pass through, and those in the middle of an operation.
    fn try_sifting(&mut self) -> Outcome<()> {
        let hardest = (0..self.record.len()).max_by_key(|&sample| self.record[sample].work);
        let sample = hardest.expect("there is a sample");
        for sifting in [Sifting::Never, Sifting::WhenItPays] {
            let Trial { work, peak_nodes, .. } = self.record[sample];
            let tuning = Tuning {
                sifting,
                sift_nodes: peak_nodes / 20,
                sift_interval: 1,
                ..self.best.tuning
            };
            let budget =
                self.budget.with_time((self.record_time * SIFTING_PATIENCE).max(SHORTEST_SIFTING));
            let trial = self.with_configuration(
                &Way { tuning, ..self.best.clone() },
                sample,
                |configuration| {
                    let allowed = vec![work.saturating_mul(SIFTING_PATIENCE.into())];
                    if sifting == Sifting::Never {
                        configuration.sifting_trial(allowed, &budget)
                    } else {
                        configuration.trial(allowed, &budget)
                    }
                },
            );
            match trial {
                Ok(Some(Trial { order, .. })) => {
                    self.try_whole(Way { order, ..self.best.clone() })?
                }
                _ => self.budget.check()?,
            }
        }
        Ok(())
    }

    /// Under any order the loops pass through the same sets, so a trial can be compared with the
    /// best one at every iteration.
    fn try_move(&mut self, random: &mut Rng) -> Outcome<()> {
        let layout = &self.variants[0].games[0].arena.layout;
        let way =
            Way { order: moves::changed(&self.best.order, layout, random), ..self.best.clone() };
        let parts = EARLIEST_CUT / moves::any_scale(EARLIEST_CUT, random);
        let Trial { work, pace, .. } = &self.record[0];
        let pace: Vec<u64> =
            pace.iter().map(|&done| worthwhile(done.max(work / parts as u64))).collect();
        let most_work = worthwhile(self.work());
        self.measure(way, |sample, spent| {
            if sample == 0 { pace.clone() } else { vec![most_work.saturating_sub(spent)] }
        })
    }

    fn try_whole(&mut self, way: Way) -> Outcome<()> {
        let most_work = worthwhile(self.work());
        self.measure(way, |_, spent| vec![most_work.saturating_sub(spent)])
    }

    /// Makes `way` the best if it solves each sample with the work that is `allowed`, given the
    /// sample's place and the work on those before it.
    fn measure(&mut self, way: Way, allowed: impl Fn(usize, u64) -> Vec<u64>) -> Outcome<()> {
        if way == self.best {
            return Ok(());
        }
        self.trials += 1;
        let (mut trials, mut spent, started) = (Vec::new(), 0, Instant::now());
        for sample in 0..self.variants[0].games.len() {
            let run = |configuration: &Configuration| {
                configuration.trial(allowed(sample, spent), &self.budget)
            };
            let Some(trial) = self.with_configuration(&way, sample, run)? else { return Ok(()) };
            spent += trial.work;
            trials.push(trial);
        }
        (self.best, self.record, self.record_time) = (way, trials, started.elapsed());
        Ok(())
    }

    fn with_configuration<T>(
        &self,
        way: &Way,
        sample: usize,
        run: impl Fn(&Configuration) -> T,
    ) -> T {
        let Variant { solver, games } = &self.variants[usize::from(way.attractors)];
        let plan = &|game: &Game| solver.plan.winning_states(game);
        let (arena, order) = (&games[sample].arena, way.order.clone());
        run(&Configuration::new(arena, plan, order, way.tuning))
    }

    fn work(&self) -> u64 {
        self.record.iter().map(|trial| trial.work).sum()
    }

    fn saved_tuning(&self, encoding: &Encoding, game: String) -> SavedTuning {
        let Way { attractors, mut tuning, ref order } = self.best;
        let Variant { solver, games } = &self.variants[usize::from(attractors)];
        let names: FxHashMap<Bit, String> =
            named_bits(encoding, &solver.latches, &games[0]).into_iter().collect();

        // Other values of the parameters may need another order.
        let peak = self.record.iter().map(|trial| trial.peak_nodes).max().unwrap_or(0);
        tuning.first_try_from = Tuning::default().first_try_from;
        tuning.sifting = Sifting::InNeed;
        tuning.sift_nodes_in_need = tuning.sift_nodes_in_need.max(NODES_IN_RESERVE * peak);
        let order = order.iter().map(|bit| names[bit].clone()).collect();
        let (unknown, original, read_files) = Default::default();
        SavedTuning { game, attractors, tuning, order, unknown, original, read_files }
    }
}

fn worthwhile(work: u64) -> u64 {
    (work * WORTHWHILE_PERCENT / 100).min(work.saturating_sub(1))
}
