//! A symbolic transition system: images, reachable states and fair cycles.
//!
//! Fair cycles are found by the fixpoint of Emerson and Lei (1986). Departure: what must recur is a
//! set of steps, not of states.
//!
//! There are no players here, so nothing is shared with the solver's `cpre`.

use specc_runtime::Result;
use specc_runtime::internal::{Bdd, Bits, Manager, Schedule, Time};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// The most nodes in one part of the steps from given states. Each part costs a product in every
/// image, so these parts are far larger than those of the unrestricted rules.
const RESTRICTED_PART_NODES: usize = 500_000;

/// A set of steps over all the bits of a manager.
#[derive(Clone)]
pub struct TransitionSystem {
    manager: Manager,
    /// The manager's indices of the current values, and those of the next values.
    variables: Rc<[Vec<u32>; 2]>,
    /// The steps are the conjunction of these.
    parts: Vec<Bdd>,
    /// The schedules that quantify each list of `variables`, built at their first use.
    schedules: Rc<[OnceCell<Schedule>; 2]>,
    preimages: Cell<usize>,
}

impl TransitionSystem {
    /// The steps that satisfy all the `parts`.
    pub fn new(bits: &Bits, parts: Vec<Bdd>) -> Self {
        let variables = Rc::new([Time::Now, Time::Next].map(|time| bits.indices(bits.all(), time)));
        let (schedules, preimages) = Default::default();
        TransitionSystem { manager: bits.manager.clone(), variables, parts, schedules, preimages }
    }

    fn with_parts(&self, parts: Vec<Bdd>) -> Self {
        TransitionSystem { parts, schedules: Rc::default(), ..self.clone() }
    }

    /// Only the steps that satisfy the `further` parts too, which are kept apart.
    pub fn extended(&self, further: Vec<Bdd>) -> Self {
        let mut parts = [self.parts.clone(), further].concat();
        parts.sort_by_cached_key(Bdd::size);
        self.with_parts(parts)
    }

    /// Only the steps that satisfy `condition` too, which is conjoined with all the parts.
    pub fn conjoined(&self, condition: &Bdd) -> Result<Self> {
        let steps = self.parts.iter().try_fold(condition.clone(), |all, part| all.and(part))?;
        Ok(self.with_parts(vec![steps]))
    }

    /// Only the steps that start in `states`, in few parts. A strategy does little in the states
    /// that it reaches, so one part there is often smaller than all the parts are elsewhere.
    pub fn restricted(&self, states: &Bdd) -> Result<Self> {
        let (mut joined, mut open) = (Vec::new(), states.clone());
        for part in self.extended(Vec::new()).parts {
            match open.and_within(&part, RESTRICTED_PART_NODES)? {
                Some(both) => open = both,
                None => joined.push(std::mem::replace(&mut open, part.simplify(states)?)),
            }
        }
        joined.push(open);
        Ok(self.with_parts(joined))
    }

    /// The schedule that quantifies one state of a step. Every image starts here, so this also
    /// checks the limits.
    fn quantifying(&self, time: Time) -> Result<&Schedule> {
        self.manager.check()?;
        let cell = &self.schedules[time as usize];
        if let Some(schedule) = cell.get() {
            return Ok(schedule);
        }
        let schedule = Schedule::new(&self.manager, &self.parts, &self.variables[time as usize])?;
        Ok(cell.get_or_init(|| schedule))
    }

    /// The states in which the steps that satisfy `condition` end. For a set of states, these are
    /// its successors.
    pub fn image(&self, condition: &Bdd) -> Result<Bdd> {
        self.quantifying(Time::Now)?.apply(condition)?.swap_pairs()
    }

    /// The states in which the steps that satisfy `condition` start.
    pub fn sources(&self, condition: &Bdd) -> Result<Bdd> {
        self.quantifying(Time::Next)?.apply(condition)
    }

    /// The predecessors of `states`.
    pub fn preimage(&self, states: &Bdd) -> Result<Bdd> {
        self.preimages.set(self.preimages.get() + 1);
        self.quantifying(Time::Next)?.apply_to_next(states)
    }

    /// The number of preimages since the last call: a measure of work that is the same in every run.
    pub fn take_preimage_count(&self) -> usize {
        self.preimages.take()
    }

    /// The states that paths from `start` reach, unless a breadth-first search needs more than
    /// `depth` images.
    pub fn reachable(&self, start: &Bdd, depth: usize) -> Result<Option<Bdd>> {
        let (mut reached, mut frontier) = (start.clone(), start.clone());
        for _ in 0..depth {
            if frontier.is_false() {
                break;
            }
            frontier = self.image(&frontier)?.without(&reached)?;
            reached = reached.or(&frontier)?;
        }
        Ok(frontier.is_false().then_some(reached))
    }

    /// `target`, and the states from which a path inside `within` leads there.
    pub fn leading_to(&self, target: Bdd, within: &Bdd) -> Result<Bdd> {
        target.fixpoint(|states| states.or(&within.and(&self.preimage(states)?)?))
    }

    /// The sources of the `wanted` steps that start and end in `within`.
    pub fn taking(&self, wanted: &Bdd, within: &Bdd) -> Result<Bdd> {
        within.and(&self.sources(&wanted.and(&within.swap_pairs()?)?)?)
    }

    /// One round of [`TransitionSystem::fair_states`]: those of `states` from which paths inside
    /// them take a step of each `recurring` set, or any step if there is no such set.
    pub fn fair_round(&self, states: &Bdd, recurring: &[Bdd]) -> Result<Bdd> {
        if recurring.is_empty() {
            return states.and(&self.preimage(states)?);
        }
        let reaching = |fair: Bdd, wanted| self.leading_to(self.taking(wanted, &fair)?, &fair);
        recurring.iter().try_fold(states.clone(), reaching)
    }

    /// The states from which an infinite path inside `states` takes steps of each `recurring` set
    /// again and again. `None` as soon as it is clear that none of them is in `start`.
    pub fn fair_states(&self, states: &Bdd, recurring: &[Bdd], start: &Bdd) -> Result<Option<Bdd>> {
        let (mut system, mut fair) = (self.clone(), states.clone());
        while fair.meets(start)? {
            system = system.restricted(&fair)?;
            // Dropping the states without a successor is far cheaper than a round for each of their
            // layers.
            let live = fair.clone().fixpoint(|states| system.fair_round(states, &[]))?;
            let next = system.fair_round(&live, recurring)?;
            if next == fair {
                return Ok(Some(fair));
            }
            fair = next;
        }
        Ok(None)
    }
}
