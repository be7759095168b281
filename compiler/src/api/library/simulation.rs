//! A play between a user and the winner's strategy.

use crate::analysis::play::{self, BadPrefixMonitor, MoveValidator, trace};
use crate::api::options::Job;
use crate::api::{Diagnostic, Options, Result, Spec, Variable};
use crate::driver::overwrite::{Content, Overwrite};
use crate::driver::trace_file::{self, TraceFile};
use crate::emit::records::{groups, heading};
use crate::model::Player;
use crate::source::text::{quote, visible};
use crate::source::{self, Failure};
use specc_runtime::Verdict;
use specc_runtime::internal::Scope;
use std::path::{Path, PathBuf};

/// A file for a play, which is whole after every step.
#[derive(Clone, Debug)]
pub struct Trace(PathBuf, trace::Format);

impl Trace {
    /// The file at `path`: VCD if it ends in `.vcd`, and otherwise CSV.
    ///
    /// # Errors
    /// As for [`Destination::file`](super::Destination::file).
    pub fn new(spec: &Spec, path: impl AsRef<Path>, overwrite: Overwrite) -> Result<Trace> {
        let (path, format) = (path.as_ref(), trace_file::format_of(path.as_ref())?);
        spec.read_files.check_output(path, Content::Data, overwrite)?;
        Ok(Trace(path.to_owned(), format))
    }
}

/// A play in which the user is the loser: the environment if a controller exists, and otherwise the
/// system.
pub struct Simulation<'a> {
    job: Job<'a>,
    play: play::Simulation<'a>,
    trace: Option<TraceFile<'a>>,
    random: fastrand::Rng,
}

impl Spec {
    /// Solves the game, and lets `user` play against the winner, on another thread than the caller's.
    /// The play goes to `trace`, if there is one.
    pub fn simulate<T: Send>(
        &self,
        trace: Option<&Trace>,
        options: &Options,
        user: impl FnOnce(&mut Simulation) -> Result<T> + Send,
    ) -> Result<T> {
        options.run(&self.sources, |job| {
            let (encoding, init) = (&**self.game(job)?, options.init);
            let all = encoding.model.requirements();
            let winner = job.engine().winner(encoding, &all, Scope::Controller, job.budget)?;
            let strategy = &winner.strategy(true, &options.limits, job.budget)?;
            let solvers = || winner.games.iter().map(|game| &game.solver);
            let blocks =
                &Vec::from_iter(solvers().flat_map(|it| it.table.arena.product.blocks.clone()));
            let aims = &Vec::from_iter(solvers().flat_map(|solver| solver.aims.clone()));

            // A person's thinking is not under the time limit.
            let budget = &job.budget.without_deadline();
            let validator = MoveValidator::against(strategy, encoding, &all, init, job.budget)?;
            validator.bits.manager.renew(budget);
            let monitors = BadPrefixMonitor::of(
                encoding,
                strategy.player.opponent(),
                &strategy.order,
                job.budget,
            );
            monitors.iter().for_each(|monitor| monitor.bits.manager.renew(budget));
            let states = Vec::new();
            let mut play = play::Simulation {
                encoding,
                validator,
                strategy,
                blocks,
                aims,
                monitors,
                init,
                states,
            };
            play.begin();

            let trace = trace.map(|Trace(path, format)| TraceFile::create(path, *format, encoding));
            let random = fastrand::Rng::with_seed(0);
            let mut simulation = Simulation { job: *job, play, trace: trace.transpose()?, random };
            simulation.record()?;
            let outcome = user(&mut simulation);
            simulation
                .trace
                .iter_mut()
                .try_for_each(|trace| trace.finish(&simulation.play.states))?;
            Ok(outcome)
        })?
    }
}

impl Simulation<'_> {
    /// Whether a controller exists.
    pub fn verdict(&self) -> Verdict {
        if self.play.user() == Player::System { Verdict::Unrealizable } else { Verdict::Realizable }
    }

    /// The variables that the user sets.
    pub fn variables(&self) -> Vec<Variable> {
        Variable::all_of(&self.play.encoding.model, self.play.user())
    }

    /// The user's side and variables, in a line.
    pub fn introduction(&self) -> String {
        let (model, mut declared) = (&self.play.encoding.model, Vec::new());
        for (name, dimensions, variables) in groups(&model.variables, &model.arrays) {
            let first = &model.variables[variables.start];
            if first.owner == self.play.user() {
                declared
                    .push(quote(&heading(name, dimensions)) + &visible(&first.kind.annotation()));
            }
        }
        let side = if self.play.user() == Player::System { "system" } else { "environment" };
        let declared = if declared.is_empty() { "nothing".to_owned() } else { declared.join(" ") };
        format!("You are the {side}. You set: {declared}\n")
    }

    /// The number of steps so far.
    pub fn steps(&self) -> usize {
        self.play.states.len()
    }

    /// Makes a move such as `call[2] !reset floor=3`, or says why not. The variables that it does
    /// not name keep their values where they may.
    pub fn play(&mut self, words: &str) -> Result<Option<Diagnostic>> {
        let refusal = self.play.play(words).and_then(|refusal| self.record().map(|()| refusal));
        self.diagnostic(refusal)
    }

    /// Seeds the random moves.
    pub fn seed(&mut self, seed: u64) {
        self.random.seed(seed);
    }

    /// Makes a random legal move, and returns whether there was one.
    pub fn play_randomly(&mut self) -> Result<bool> {
        let has_moved = self.play.play_randomly(&mut self.random);
        has_moved.and_then(|it| self.record().map(|()| it)).map_err(|it| self.job.error(it))
    }

    /// Fails once the time limit has passed, which does not end a play by itself.
    pub fn check_time(&self) -> Result<()> {
        self.job.budget.check().map_err(|error| self.job.error(Failure::Stopped(error)))
    }

    /// Takes back the user's latest move, and returns whether there was one.
    pub fn undo(&mut self) -> Result<bool> {
        let is_undone = self.play.undo();
        Ok(self.record().map(|()| is_undone)?)
    }

    /// The recent steps of at most `rows` variables, as a table that fits into `columns`.
    pub fn table(&self, columns: usize, rows: usize) -> String {
        self.play.recent_steps(columns, rows)
    }

    /// What the latest step has changed, and what the winner is after.
    pub fn summary(&mut self) -> Result<String> {
        self.play.summary().map_err(|failure| self.job.error(failure))
    }

    /// The inputs that the user, as the system, must answer next.
    pub fn inputs_to_answer(&self) -> Option<String> {
        self.play.inputs_to_answer()
    }

    /// Why the user has no legal move, if that is so.
    pub fn dead_end(&self) -> Result<Option<Diagnostic>> {
        self.diagnostic(self.play.dead_end())
    }

    fn diagnostic(
        &self,
        found: source::Result<Option<source::Diagnostic>>,
    ) -> Result<Option<Diagnostic>> {
        let found = found.map_err(|failure| self.job.error(failure))?;
        Ok(found.map(|diagnostic| Diagnostic::new(diagnostic, self.job.sources)))
    }

    fn record(&mut self) -> source::Result<()> {
        self.trace.iter_mut().try_for_each(|trace| trace.update(&self.play.states))
    }
}
