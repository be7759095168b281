//! A manager that serves one game of a family after another.
//!
//! It keeps its order, its tables and the BDDs of gates, and learns whether restricting pays. Each
//! game builds its own rules, so no result of `cpre` passes from one to the next.

use super::{Configuration, Job, Recoding};
use crate::arena::{Arena, Bit};
use crate::budget::Budget;
use crate::game::{Bits, Restriction, Scope, Sifting, Tuning};
use crate::{Error, Init, Result};
use std::cell::RefCell;
use std::sync::atomic::Ordering::Relaxed;

/// CUDD would rather grow than collect its garbage, up to a gigabyte. So a manager is replaced once
/// it has room for this many times the nodes that its first game needed.
const MOST_GROWTH: usize = 4;
/// About 8 MiB of nodes, which is not worth replacing a manager for.
const FEW_NODES: usize = 1 << 18;

#[derive(Default)]
struct State {
    /// The manager and its bits. Absent at first, and after a failure.
    bits: Option<Bits>,
    /// The order in which the latest game that was solved left the bits.
    order: Vec<Bit>,
    /// The limit on memory by which the manager has planned its tables.
    memory: Option<usize>,
    most_nodes: usize,
    /// The work of the latest job that was done in the configuration's own way.
    usual_work: Option<u64>,
    /// The tries without restricting that have failed in a row, and the jobs since the last.
    failures: u32,
    waited: u64,
}

pub struct ReusedManager {
    gates_worth_keeping: Vec<bool>,
    state: RefCell<State>,
}

impl ReusedManager {
    /// A manager for the instances of `family`.
    pub fn new(family: &Arena) -> ReusedManager {
        ReusedManager {
            gates_worth_keeping: family.gates_beside_parameters(),
            state: RefCell::default(),
        }
    }

    /// The answer of `configuration` to `job`, on this thread.
    pub(super) fn run<T>(
        &self,
        configuration: &Configuration,
        job: &Job<T>,
        init: Init,
        budget: &Budget,
    ) -> Result<T> {
        let state = &mut *self.state.borrow_mut();
        // A strategy adds the bits of its memory.
        let fits = state.order.len() >= configuration.order.len() && state.memory == budget.memory;
        if let Some(bits) = state.bits.take().filter(|_| fits) {
            bits.manager.renew(budget);
            match state.run(bits, configuration, job, init) {
                // What earlier games have left behind must not be why this one fails.
                Err(Error::OutOfMemory) => {}
                outcome => return outcome,
            }
        }

        let known = state.order.len();
        let added = configuration.order.iter().filter(|bit| bit.index() >= known);
        let order: Vec<Bit> = added.chain(&state.order).copied().collect();
        let bits = Bits::new(&order, budget)?.keeping(self.gates_worth_keeping.clone());
        let manager = bits.manager.clone();
        (state.memory, state.most_nodes) = (budget.memory, usize::MAX);
        let answer = state.run(bits, configuration, job, init)?;
        state.most_nodes = manager.peak_nodes().saturating_mul(MOST_GROWTH).max(FEW_NODES);
        Ok(answer)
    }
}

impl State {
    /// Keeps `bits`, unless a limit has interrupted their manager or it has grown too much.
    fn run<T>(
        &mut self,
        bits: Bits,
        configuration: &Configuration,
        job: &Job<T>,
        init: Init,
    ) -> Result<T> {
        let answer = self.answer(&bits, configuration, job, init)?;
        bits.manager.check()?;
        bits.manager.budget().counters.peak_nodes.fetch_max(bits.manager.peak_nodes(), Relaxed);
        self.order = bits.current_order();
        self.bits = (bits.manager.peak_nodes() <= self.most_nodes).then_some(bits);
        Ok(answer)
    }

    /// Similar games take similar work, so a job is first tried on the whole game, for as long
    /// as restricting has taken. Each failure doubles the wait for the next try.
    fn answer<T>(
        &mut self,
        bits: &Bits,
        configuration: &Configuration,
        job: &Job<T>,
        init: Init,
    ) -> Result<T> {
        let (manager, tuning) = (&bits.manager, configuration.tuning);
        let may_try = matches!(job.scope, Scope::Verdict | Scope::Controller)
            && tuning.search != Restriction::Never
            && tuning.first_try_from != u64::MAX;
        if !may_try {
            return configuration.answer(bits, job, init, &Default::default(), Recoding::None);
        }

        self.waited += 1;
        if let Some(work) = self.usual_work.filter(|_| self.waited >= 1 << self.failures) {
            let whole = Configuration {
                tuning: Tuning { search: Restriction::Never, sifting: Sifting::Never, ..tuning },
                ..configuration.clone()
            };
            let answer = manager.try_within(work, || {
                whole.answer(bits, job, init, &Default::default(), Recoding::None)
            })?;
            (self.failures, self.waited) =
                (if answer.is_some() { 0 } else { self.failures + 1 }, 0);
            if let Some(answer) = answer {
                return Ok(answer);
            }
            let budget = manager.budget().clone();
            manager.renew(&budget);
        }
        let answer = configuration.answer(bits, job, init, &Default::default(), Recoding::None)?;
        self.usual_work = Some(manager.work());
        Ok(answer)
    }
}
