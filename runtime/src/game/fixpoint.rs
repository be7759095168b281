//! Watches the variables of one fixpoint: tells when they are stable and, if a strategy is wanted,
//! records their ranks.

use super::ranks::Recording;
use super::{Evaluator, Set};
use crate::Result;
use crate::arena::Extremum;
use crate::bdd::Bdd;

/// Each time that the sweeps are cut short, their limit grows by this factor.
const SWEEP_LIMIT_GROWTH: u64 = 8;

/// The progress of one function of the plan, which must report each sweep of `cpre` and each call.
///
/// Its loop has *parts*: the sweeps, which apply `cpre` to each of its variables, and one call for
/// each inner fixpoint. Every method that takes a failed set returns its error.
pub struct Fixpoint<'a> {
    parts: usize,
    /// The parts that have run, one after another, without changing a variable.
    stable_parts: usize,
    /// Whether the part that is running has changed one.
    has_changed: bool,
    /// The sweeps of that part so far, and how many it may make before the other parts get a turn.
    sweeps: u64,
    sweep_limit: u64,
    turns: Turns,
    values: Vec<Bdd>,
    recording: Option<Recording<'a>>,
}

/// The state from which [`Fixpoint::turn`] picks the next part.
#[derive(Default)]
struct Turns {
    calls: usize,
    /// Whether a round begins with the last call. A specification grows at its end, so its last
    /// goal is the likeliest to be lost, which ends the solve.
    starts_with_last: bool,
    /// The number of calls after which the sweeps are next due.
    due: usize,
    /// Whether the sweeps are running.
    is_sweeping: bool,
    /// Whether the last sweeps were cut short.
    were_cut_short: bool,
}

fn bdds(sets: &[&Set]) -> Result<Vec<Bdd>> {
    sets.iter().map(|set| set.bdd().cloned()).collect()
}

impl<'a> Evaluator<'a> {
    /// Starts a least fixpoint, μ, whose variables grow from `values`.
    pub fn least(&self, values: &[&Set]) -> Result<Fixpoint<'a>> {
        self.fixpoint(Extremum::Least, values)
    }

    /// Starts a greatest fixpoint, ν, whose variables shrink from `values`.
    pub fn greatest(&self, values: &[&Set]) -> Result<Fixpoint<'a>> {
        self.fixpoint(Extremum::Greatest, values)
    }

    fn fixpoint(&self, extremum: Extremum, values: &[&Set]) -> Result<Fixpoint<'a>> {
        let (game, values) = (self.0, bdds(values)?);
        let recording = game
            .recorder
            .as_deref()
            .map(|recorder| Recording::new(recorder, extremum, values.clone()));
        let sweep_limit = game.tuning.sweeps.max(1);
        let starts_with_last = game.tuning.starts_with_last_goal
            && extremum == Extremum::Greatest
            && recording.is_none();
        let turns = Turns { starts_with_last, ..Turns::default() };
        let (stable_parts, has_changed, sweeps) = Default::default();
        Ok(Fixpoint {
            parts: 1,
            stable_parts,
            has_changed,
            sweeps,
            sweep_limit,
            turns,
            values,
            recording,
        })
    }
}

impl Fixpoint<'_> {
    /// Says that the loop has this many parts, rather than one.
    pub fn with_parts(mut self, parts: usize) -> Self {
        self.parts = parts;
        self
    }

    /// Of several parts, the one to run next: 0 for the sweeps, and else the calls in a round.
    ///
    /// The sweeps also follow each call that has changed a variable, unless they were cut short.
    /// So parts that run in a row without a change are all different, until all have run.
    pub fn turn(&mut self) -> usize {
        let (turns, round) = (&mut self.turns, self.parts - 1);
        turns.is_sweeping = turns.calls == turns.due;
        if turns.is_sweeping {
            turns.due = turns.calls + round;
            return 0;
        }
        turns.calls += 1;
        1 + (turns.calls - 1 + round - usize::from(turns.starts_with_last)) % round
    }

    /// Takes the variables after a sweep or a call, and says whether to sweep again. It says so if
    /// one has changed, up to a limit: an inner loop may win at once where sweeps would count
    /// through a wide integer.
    pub fn update(&mut self, values: &[&Set]) -> Result<bool> {
        let has_changed = self.take(values)?;
        self.sweeps += u64::from(has_changed);
        Ok(has_changed && !self.is_at_sweep_limit())
    }

    fn is_at_sweep_limit(&self) -> bool {
        self.parts > 1 && self.sweeps >= self.sweep_limit
    }

    /// Whether these `values` are new. Each change is a rank.
    fn take(&mut self, values: &[&Set]) -> Result<bool> {
        let values = bdds(values)?;
        let has_changed = self.values != values;
        self.has_changed |= has_changed;
        self.values = values;
        if let Some(recording) = &mut self.recording {
            recording.record(&self.values);
        }
        Ok(has_changed)
    }

    /// Takes the variables after a part, and says whether all parts in a row have left them as they
    /// are.
    pub fn is_stable(&mut self, values: &[&Set]) -> Result<bool> {
        self.end_part(values, false)
    }

    /// Like [`Fixpoint::is_stable`], after a part that would change nothing if it ran again at
    /// once, unless its sweeps were cut short.
    pub fn is_settled(&mut self, values: &[&Set]) -> Result<bool> {
        self.end_part(values, !self.is_at_sweep_limit())
    }

    fn end_part(&mut self, values: &[&Set], is_idempotent: bool) -> Result<bool> {
        self.take(values)?;
        let has_changed = std::mem::take(&mut self.has_changed);
        if self.turns.is_sweeping {
            self.turns.were_cut_short = self.is_at_sweep_limit();
        } else if has_changed && !self.turns.were_cut_short {
            self.turns.due = self.turns.calls;
        }
        if self.is_at_sweep_limit() {
            self.sweep_limit = self.sweep_limit.saturating_mul(SWEEP_LIMIT_GROWTH);
        }
        self.sweeps = 0;
        self.stable_parts =
            if has_changed { usize::from(is_idempotent) } else { self.stable_parts + 1 };
        Ok(self.stable_parts == self.parts)
    }
}

impl Drop for Fixpoint<'_> {
    fn drop(&mut self) {
        if let Some(recording) = self.recording.take() {
            recording.finish();
        }
    }
}
