//! Watches the variables of one fixpoint: tells when they are stable and, if a strategy is wanted,
//! records their ranks.

use super::Game;
use super::ranks::Recording;
use crate::arena::Extremum;
use crate::bdd::Bdd;

/// Each time that sweeps give way to the inner loops, they may go on this many times as long.
const GROWTH_OF_PATIENCE: u64 = 8;

/// The progress of one function of the plan, which must report each sweep of `cpre` and each call.
///
/// Its loop has *parts*: its own steps, and one call for each inner fixpoint.
pub struct Fixpoint<'a> {
    parts: usize,
    /// The parts that have run, one after another, without changing a variable.
    quiet_parts: usize,
    /// Whether the part that is running has changed one.
    has_changed: bool,
    /// The sweeps of that part so far, and how many it may make before the other parts get a turn.
    sweeps: u64,
    patience: u64,
    turns: Turns,
    values: Vec<Bdd>,
    recording: Option<Recording<'a>>,
}

/// What [`Fixpoint::turn`] goes by.
#[derive(Default)]
struct Turns {
    calls: usize,
    /// The calls at which the own steps are next due.
    due: usize,
    /// Whether the own steps are running.
    is_sweeping: bool,
    /// Whether they were cut short the last time.
    were_cut_short: bool,
}

impl Turns {
    /// Makes the own steps due, after a change by others.
    fn hasten_own_steps(&mut self) {
        if !self.were_cut_short {
            self.due = self.calls;
        }
    }
}

impl Game<'_> {
    /// Starts a least fixpoint, μ, whose variables grow from `values`.
    pub fn least(&self, values: &[&Bdd]) -> Fixpoint<'_> {
        self.fixpoint(Extremum::Least, values)
    }

    /// Starts a greatest fixpoint, ν, whose variables shrink from `values`.
    pub fn greatest(&self, values: &[&Bdd]) -> Fixpoint<'_> {
        self.fixpoint(Extremum::Greatest, values)
    }

    /// Starts either.
    pub fn fixpoint(&self, extremum: Extremum, values: &[&Bdd]) -> Fixpoint<'_> {
        let values: Vec<Bdd> = values.iter().copied().cloned().collect();
        let recording = self
            .recorder
            .as_deref()
            .map(|recorder| Recording::new(recorder, extremum, values.clone()));
        let patience = self.tuning.sweeps.max(1);
        let (quiet_parts, has_changed, sweeps, turns) = Default::default();
        Fixpoint { parts: 1, quiet_parts, has_changed, sweeps, patience, turns, values, recording }
    }
}

impl Fixpoint<'_> {
    /// Says that the loop has this many parts, rather than one.
    pub fn with_parts(mut self, parts: usize) -> Self {
        self.parts = parts;
        self
    }

    /// Of several parts, the one to run next: 0 for the own steps, and else the calls in a round.
    ///
    /// The own steps also follow each call that has changed a variable, unless they were cut short.
    /// So parts that run in a row without a change are all different, until all have run.
    pub fn turn(&mut self) -> usize {
        let (turns, round) = (&mut self.turns, self.parts - 1);
        turns.is_sweeping = turns.calls == turns.due;
        if turns.is_sweeping {
            turns.due = turns.calls + round;
            return 0;
        }
        turns.calls += 1;
        1 + (turns.calls - 1) % round
    }

    /// Takes the variables after a sweep or a call, and says whether to sweep again: if one has
    /// changed, unless the inner loops have waited too long. They may win at once where sweeps
    /// would count through a wide integer.
    pub fn update(&mut self, values: &[&Bdd]) -> bool {
        let has_changed = self.take(values);
        self.sweeps += u64::from(has_changed);
        has_changed && !self.is_impatient()
    }

    fn is_impatient(&self) -> bool {
        self.parts > 1 && self.sweeps >= self.patience
    }

    /// Whether these `values` are new. Each change is a rank.
    fn take(&mut self, values: &[&Bdd]) -> bool {
        let has_changed = !self.values.iter().eq(values.iter().copied());
        if has_changed {
            self.values = values.iter().copied().cloned().collect();
            self.has_changed = true;
        }
        if let Some(recording) = &mut self.recording {
            recording.record(&self.values);
        }
        has_changed
    }

    /// Takes the variables after a part, and says whether all parts in a row have left them as they
    /// are.
    pub fn is_stable(&mut self, values: &[&Bdd]) -> bool {
        self.end_part(values, false)
    }

    /// Like [`Fixpoint::is_stable`], after a part that would change nothing if it ran again at
    /// once, unless its sweeps were cut short.
    pub fn is_settled(&mut self, values: &[&Bdd]) -> bool {
        self.end_part(values, !self.is_impatient())
    }

    fn end_part(&mut self, values: &[&Bdd], is_idempotent: bool) -> bool {
        self.take(values);
        let has_changed = std::mem::take(&mut self.has_changed);
        if self.turns.is_sweeping {
            self.turns.were_cut_short = self.is_impatient();
        } else if has_changed {
            self.turns.hasten_own_steps();
        }
        if self.is_impatient() {
            self.patience = self.patience.saturating_mul(GROWTH_OF_PATIENCE);
        }
        self.sweeps = 0;
        self.quiet_parts =
            if has_changed { usize::from(is_idempotent) } else { self.quiet_parts + 1 };
        self.quiet_parts == self.parts
    }
}

impl Drop for Fixpoint<'_> {
    fn drop(&mut self) {
        if let Some(recording) = self.recording.take() {
            recording.finish();
        }
    }
}
