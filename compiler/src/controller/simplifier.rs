//! A strategy's steps as one BDD, from which the smallest circuits come.

use super::Controller;
use super::logic::Behaviour;
use crate::circuit::{Circuit, Encoding, Import, TransitionSystem};
use crate::model::{Player, RequirementId};
use crate::source::{Failure, Result};
use specc_runtime::Error;
use specc_runtime::internal::{
    Arena, Bdd, Bit, BitRange, Bits, Budget, Lit, Strategy, Time, Timing, Var,
};

/// The work that the search for a warning may take: some tens of milliseconds.
const WARNING_WORK: u64 = 300_000;

/// What simplifying a strategy needs.
#[derive(Clone, Copy)]
pub struct StrategySimplifier<'a> {
    pub arena: &'a Arena,
    pub strategy: &'a Strategy,
    /// The bits of the encoding that have the same values in the strategy as in the whole play.
    pub shared: &'a [Bit],
    /// Simplifying is given up at this many live nodes.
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
    /// The states that those steps never leave.
    pub invariant: Bdd,
    /// See [`StrategySimplifier::shared`].
    pub shared: &'a [Bit],
}

impl StrategySimplifier<'_> {
    /// The result of `job`, unless the steps are unknown or it needs too many nodes.
    pub fn attempt<T>(&self, job: impl FnOnce(&Steps) -> Result<T>) -> Result<Option<T>> {
        if self.strategy.taken.is_none() {
            return Ok(None);
        }
        let order = [&[self.strategy.bits().end], &self.strategy.order[..]].concat();
        match Steps::new(*self, &order, &self.budget.with_nodes(self.most_nodes))
            .and_then(|steps| job(&steps))
        {
            Err(Failure::Stopped(Error::OutOfMemory)) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// The controller that needs no such steps.
    pub fn direct(&self) -> Result<Controller> {
        Controller::direct(
            self.arena,
            self.strategy,
            Some(&self.budget.with_nodes(self.most_nodes)),
        )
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
        if let Some(starved) = self.attempt(starved)? {
            return Ok(starved);
        }

        // Without the steps, the invariant still tells of the goals that speak of one state.
        let bits = Bits::new(&self.strategy.order, self.budget)?;
        let (states, mut starved) =
            (bits.import(&self.strategy.diagram, self.strategy.invariant)?, Vec::new());
        for &(requirement, goal) in
            goals.iter().filter(|(_, goal)| !encoding.circuit.reads_next(*goal))
        {
            if !states.is_false()
                && !states.meets(&bits.conjoin(encoding.circuit.gates(), &[goal])?)?
            {
                starved.push(requirement);
            }
        }
        Ok(starved)
    }
}

impl<'a> Steps<'a> {
    fn new(
        StrategySimplifier { strategy, shared, .. }: StrategySimplifier<'a>,
        order: &[Bit],
        budget: &Budget,
    ) -> Result<Steps<'a>> {
        let bits = Bits::new(order, budget)?;
        let mut roots = vec![
            strategy.taken.expect("the steps are known"),
            strategy.initial,
            strategy.invariant,
        ];
        roots.extend(strategy.start.iter().map(|&(_, function)| function));
        let mut sets = bits.import_all(&strategy.diagram, &roots)?.into_iter();
        let [taken, initial, invariant] = [(); 3].map(|()| sets.next().expect("it was loaded"));

        // Hidden bits start as false, unless the strategy sets them.
        let hidden = BitRange { start: strategy.layout.bits().end, end: strategy.bits().end };
        let fresh = bits.point(hidden.iter().map(|bit| (bit, false)), Time::Now)?;
        let initial = initial.constrain(&fresh)?;
        let mut first = initial.and(&fresh)?;
        for (&(bit, _), function) in strategy.start.iter().zip(sets) {
            first = first.without(&bits.var(bit.now())?.xor(&function)?)?;
        }
        Ok(Steps { strategy, first: first.swap_pairs()?, taken, initial, invariant, shared, bits })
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

    /// The invariant as gates of `circuit`, as far as it speaks of the `kept` variables. A next value
    /// among those must depend on the state alone. `wire` gives the gates of each.
    pub fn invariant_of(
        &self,
        kept: &[Var],
        circuit: &mut Circuit,
        wire: impl Fn(&mut Circuit, Var) -> Lit,
    ) -> Result<Lit> {
        let bits = &self.bits;
        let dropped = |time: Time| {
            bits.manager.cube(
                bits.indices(bits.all().iter().filter(|bit| !kept.contains(&bit.at(time))), time),
            )
        };
        let ahead = self.taken.exists(&dropped(Time::Next)?)?;
        let is_stuck = ahead.exists(&bits.cube(bits.all(), Time::Next)?)?.not();
        // The spare bit is set in every state.
        let states = self.invariant.and(&bits.var(self.strategy.bits().end.now())?)?;
        let invariant = states.and_exists(&ahead.or(&is_stuck)?, &dropped(Time::Now)?)?;
        let (diagram, roots) = bits.export(&[invariant])?;
        Ok(Import::new(&diagram).gates(circuit, roots[0], &wire))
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
