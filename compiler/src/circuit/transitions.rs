//! A symbolic transition system: images, reachable states and fair cycles.
//!
//! Fair cycles are found by the fixpoint of Emerson and Lei (1986). Departure: what must recur is a
//! set of steps, not of states.
//!
//! There are no players here, so nothing is shared with the solver's `cpre`.

use specc_runtime::Result;
use specc_runtime::internal::{Bdd, Bits, Manager, Schedule, Time, in_parts};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// The most nodes in one part of the steps from given states. Each part costs a product in every
/// image, so these parts are far larger than those of the unrestricted rules.
const RESTRICTED_PART_NODES: usize = 500_000;

/// The most nodes in which a preimage is quicker on one BDD for all steps than on their parts.
const JOINED_NODES: usize = 20_000;

/// The work of the first turn where two methods take turns: some hundredths of a second.
pub const FIRST_TURN: u64 = 500_000;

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

    /// The steps that satisfy all the `conjuncts`, in parts that let preimages quantify early.
    pub fn scheduled(bits: &Bits, conjuncts: &[Bdd]) -> Result<Self> {
        let next = bits.indices(bits.all(), Time::Next);
        Ok(TransitionSystem::new(bits, in_parts(&bits.manager, conjuncts, &next, Time::Next)?))
    }

    /// Only the steps that satisfy the `further` parts too, which a preimage applies first.
    pub fn preceded_by(&self, further: Vec<Bdd>) -> Self {
        if further.is_empty() {
            self.clone()
        } else {
            self.with_parts([further, self.parts.clone()].concat())
        }
    }

    /// The same steps in parts that let images quantify early.
    pub fn forwards(&self) -> Result<Self> {
        Ok(self.with_parts(in_parts(
            &self.manager,
            &self.parts,
            &self.variables[Time::Now as usize],
            Time::Now,
        )?))
    }

    /// Steps that are the same from `states`: those alone if they make a small BDD, and else whatever
    /// is simplest elsewhere.
    pub fn simplified(&self, states: &Bdd) -> Result<Self> {
        let parts: Vec<Bdd> =
            self.parts.iter().map(|part| part.simplify(states)).collect::<Result<_>>()?;
        let mut all = Some(states.clone());
        for part in self.with_parts(parts.clone()).forwards()?.parts {
            let Some(so_far) = all else { break };
            all = so_far.and_within(&part, JOINED_NODES)?.filter(|all| all.size() <= JOINED_NODES);
        }
        Ok(self.with_parts(match all {
            Some(all) => vec![all],
            None => {
                in_parts(&self.manager, &parts, &self.variables[Time::Next as usize], Time::Next)?
            }
        }))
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

    /// Adds all successors to `reached`, which keeps what has been found if a limit interrupts that.
    pub fn reach(&self, reached: &mut Bdd) -> Result<()> {
        let (forwards, mut frontier) = (self.forwards()?, reached.clone());
        while !frontier.is_false() {
            let new = forwards.image(&frontier)?.without(reached)?;
            *reached = reached.or(&new)?;
            frontier = if reached.size() < new.size() { reached.clone() } else { new };
        }
        Ok(())
    }

    /// Whether a step leads out of `states`.
    pub fn leaves(&self, states: &Bdd) -> Result<bool> {
        // Either direction can take far more work than the other.
        let (forwards, mut work) = (self.forwards()?, FIRST_TURN);
        loop {
            let image = || Ok(!forwards.image(states)?.implies(states)?);
            let preimage = || self.preimage(&states.not())?.meets(states);
            for leaves in [&image as &dyn Fn() -> Result<bool>, &preimage] {
                if let Some(leaves) = self.manager.try_within(work, leaves)? {
                    return Ok(leaves);
                }
            }
            work = work.saturating_mul(4);
        }
    }

    /// Like [`TransitionSystem::fair_states`] where `pairs` also lists Streett pairs, one after another.
    /// With those, it has every state on a fair cycle, and only states that lead to one.
    pub fn streett_states(&self, states: &Bdd, recurring: &[Bdd], pairs: &[Bdd]) -> Result<Bdd> {
        let (mut system, mut fair) = (self.clone(), states.clone());
        loop {
            let live = fair.clone().fixpoint(|states| system.fair_round(states, &[]))?;
            let next = system.fair_round(&live, recurring)?;
            let mut is_stable = next == live;
            // No fair cycle takes the first step of a pair where the second is out of reach.
            for pair in pairs.chunks(2).filter(|_| !next.is_false()) {
                let hopeless =
                    next.without(&system.leading_to(system.taking(&pair[1], &next)?, &next)?)?;
                if system.taking(&pair[0], &next)?.meets(&hopeless)? {
                    let forbidden = pair[0].and(&hopeless.simplify(&next)?)?;
                    (system, is_stable) = (system.preceded_by(vec![forbidden.not()]), false);
                }
            }
            if is_stable {
                return Ok(next);
            }
            fair = next;
        }
    }

    /// `target`, and the states from which a path inside `within` leads there.
    pub fn leading_to(&self, target: Bdd, within: &Bdd) -> Result<Bdd> {
        target.fixpoint(|states| states.or(&within.and(&self.preimage(states)?)?))
    }

    /// The sources of the `wanted` steps that start and end in `within`.
    pub fn taking(&self, wanted: &Bdd, within: &Bdd) -> Result<Bdd> {
        if wanted.support()?.iter().all(|index| self.variables[Time::Now as usize].contains(index))
        {
            return within.and(wanted)?.and(&self.preimage(within)?);
        }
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
