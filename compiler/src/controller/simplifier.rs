//! A strategy's steps in a manager whose order does not depend on the race.

use super::logic::Behaviour;
use crate::circuit::{Encoding, TransitionSystem};
use crate::model::{Player, RequirementId};
use crate::source::{Failure, Result};
use specc_runtime::Error;
use specc_runtime::internal::{
    Arena, Bdd, Bit, BitRange, Bits, Budget, Lit, Strategy, Time, Timing,
};

/// The work that the search for a warning may take: some tens of milliseconds.
const WARNING_WORK: u64 = 300_000;

/// What simplifying a strategy needs.
#[derive(Clone, Copy)]
pub struct StrategySimplifier<'a> {
    pub arena: &'a Arena,
    pub strategy: &'a Strategy,
    /// The orders of the arena's bits with which the race began.
    pub orders: &'a [Vec<Bit>],
    /// An order is given up at this many live nodes.
    pub most_nodes: usize,
    pub budget: &'a Budget,
}

/// A strategy as BDDs, in a manager that has one spare bit beyond the strategy's.
pub struct Steps<'a> {
    pub strategy: &'a Strategy,
    pub bits: Bits,
    /// Its first states, as next values.
    pub first: Bdd,
    pub taken: Bdd,
    /// The values of the variables that it may be started in.
    pub initial: Bdd,
}

impl StrategySimplifier<'_> {
    /// The result of `job` in the first order that can hold it. The last order tried is the final
    /// order of the race's winner. Only with that one may the result differ between runs.
    pub fn attempt<T>(&self, job: impl Fn(&Steps) -> Result<T>) -> Result<Option<T>> {
        if self.strategy.taken.is_none() {
            return Ok(None);
        }
        let (all, budget) = (self.strategy.bits(), self.budget.with_nodes(self.most_nodes));
        for order in self.orders.iter().chain([&self.strategy.order]) {
            // The memory goes on top, below the spare bit.
            let memory = BitRange { start: Bit::new(order.len()), end: all.end };
            let order: Vec<Bit> =
                [all.end].into_iter().chain(memory).chain(order.clone()).collect();
            match Steps::new(self.strategy, &order, &budget).and_then(|steps| job(&steps)) {
                Err(Failure::Stopped(Error::OutOfMemory)) => {}
                outcome => return outcome.map(Some),
            }
        }
        Ok(None)
    }

    /// Those of the `goals` that no play meets even once, as far as that is known.
    pub fn starved(
        &self,
        encoding: &Encoding,
        goals: &[(RequirementId, Lit)],
    ) -> Result<Vec<RequirementId>> {
        let starved = |steps: &Steps| {
            let (mut starved, taken) = (Vec::new(), steps.steps_from_first()?);
            for &(requirement, goal) in goals.iter().filter(|_| !taken.is_false()) {
                let mut met = steps.bits.conjoin(encoding.circuit.gates(), &[goal])?;
                // A play may end in the state that meets it.
                if !encoding.circuit.reads_next(goal) {
                    met = met.or(&met.swap_pairs()?)?;
                }
                if !taken.meets(&met)? {
                    starved.push(requirement);
                }
            }
            Ok(starved)
        };
        if goals.is_empty() {
            return Ok(Vec::new());
        }
        Ok(StrategySimplifier { orders: &[], ..*self }.attempt(starved)?.unwrap_or_default())
    }
}

impl<'a> Steps<'a> {
    fn new(strategy: &'a Strategy, order: &[Bit], budget: &Budget) -> Result<Steps<'a>> {
        let bits = Bits::new(order, budget)?;
        let mut roots = vec![strategy.taken.expect("the steps are known"), strategy.initial];
        roots.extend(strategy.start.iter().map(|&(_, function)| function));
        let mut sets = bits.import_all(&strategy.diagram, &roots)?.into_iter();
        let [taken, initial] = [(); 2].map(|()| sets.next().expect("it was loaded"));

        // Hidden bits start as false, unless the strategy sets them.
        let hidden = BitRange { start: strategy.layout.bits().end, end: strategy.bits().end };
        let fresh = bits.point(hidden.iter().map(|bit| (bit, false)), Time::Now)?;
        let initial = initial.constrain(&fresh)?;
        let mut first = initial.and(&fresh)?;
        for (&(bit, _), function) in strategy.start.iter().zip(sets) {
            first = first.without(&bits.var(bit.now())?.xor(&function)?)?;
        }
        Ok(Steps { strategy, first: first.swap_pairs()?, taken, initial, bits })
    }

    /// The steps of plays that the strategy starts itself or, if those are long, all that it takes.
    fn steps_from_first(&self) -> Result<Bdd> {
        let system = TransitionSystem::new(&self.bits, vec![self.taken.clone()]);
        let search = || {
            let reached = system.reachable(&self.first.swap_pairs()?, usize::MAX)?;
            reached.map(|reached| self.taken.and(&reached)).transpose()
        };
        let found = self.bits.manager.try_within(WARNING_WORK, search)?;
        Ok(found.flatten().unwrap_or(self.taken.clone()))
    }

    pub fn behaviour(&self, steps: Bdd, timing: Timing) -> Behaviour<'_> {
        Behaviour { bits: &self.bits, steps, layout: &self.strategy.layout, timing }
    }

    /// Under robotics, an initial condition may make a Moore system look at the first inputs.
    pub fn timing_at_start(&self) -> Result<Timing> {
        let layout = &self.strategy.layout;
        let outputs =
            self.first.exists(&self.bits.cube(layout.bits_of(Player::Environment), Time::Next)?)?;
        for bit in layout.bits_of(Player::System) {
            let is_set = self.bits.var(bit.next())?;
            if outputs.meets(&is_set)? && outputs.meets(&is_set.not())? {
                return Ok(Timing::Mealy);
            }
        }
        Ok(self.strategy.timing)
    }
}
