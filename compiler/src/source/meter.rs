//! Lets a pass that takes many tiny steps heed a [`Budget`] without asking it at each step.

use super::{Diagnostic, Failure, Result};
use specc_runtime::Error;
use specc_runtime::internal::Budget;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// The steps between two checks of the budget. The slowest steps take some microseconds.
const CHECK_INTERVAL: usize = 1024;

/// Counts steps, and checks the budget now and then. Clones share the count, and the default has
/// no limits.
///
/// Once the budget is spent, the meter stays stopped. So a loop that cannot return an error may
/// simply end early, as long as the pass returns through [`Meter::finish`].
#[derive(Clone, Default)]
pub struct Meter(Rc<State>);

#[derive(Default)]
struct State {
    budget: Budget,
    /// The steps that may be taken before the next check.
    steps_left: Cell<usize>,
    stop: OnceCell<Error>,
}

impl Meter {
    pub fn new(budget: &Budget) -> Meter {
        Meter::with_first_check(budget, CHECK_INTERVAL)
    }

    /// A meter that first checks `budget` after this many `steps`.
    pub fn with_first_check(budget: &Budget, steps: usize) -> Meter {
        let (budget, steps_left) = (budget.clone(), Cell::new(steps));
        Meter(Rc::new(State { budget, steps_left, stop: OnceCell::new() }))
    }

    /// Counts `steps`, at least one, and says whether the work may go on.
    #[inline]
    pub fn advance(&self, steps: usize) -> bool {
        let steps_left = self.0.steps_left.get().saturating_sub(steps.max(1));
        self.0.steps_left.set(steps_left);
        steps_left > 0 || self.check_budget()
    }

    #[cold]
    fn check_budget(&self) -> bool {
        if !self.is_stopped() {
            match self.0.budget.check() {
                Ok(()) => self.0.steps_left.set(CHECK_INTERVAL),
                Err(error) => drop(self.0.stop.set(error)),
            }
        }
        !self.is_stopped()
    }

    /// Counts one step. The error only unwinds the pass: [`Meter::finish`] replaces it.
    #[inline]
    pub fn step(&self) -> std::result::Result<(), Diagnostic> {
        if self.advance(1) { Ok(()) } else { Err(Diagnostic::error("the work was stopped")) }
    }

    /// `items`, each of which counts as a step. They end early if the meter stops.
    pub fn watch<I: IntoIterator>(&self, items: I) -> impl Iterator<Item = I::Item> {
        items.into_iter().take_while(|_| self.advance(1))
    }

    pub fn is_stopped(&self) -> bool {
        self.0.stop.get().is_some()
    }

    /// The `result` of a pass, unless the meter has stopped and the result may be incomplete.
    pub fn finish<T>(&self, result: T) -> Result<T> {
        self.0.stop.get().map_or(Ok(result), |error| Err(Failure::Stopped(*error)))
    }
}
