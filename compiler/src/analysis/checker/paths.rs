//! The paths that meet some constraints, and Emerson and Lei's fixpoint for the infinite ones.

use super::Constraints;
use crate::circuit::Circuit;
use crate::source::Result;
use specc_runtime::internal::{Bdd, Bits, Lit, Schedule, Time};

/// The most nodes in one part of the steps from the reachable states. Each part costs a product in
/// every image, so they are far larger than those of the unconfined rules.
const CONFINED_PART_LIMIT: usize = 500_000;

/// The finite paths that meet some constraints.
#[derive(Clone)]
pub struct Paths<'a> {
    bits: &'a Bits,
    circuit: &'a Circuit,
    constraints: Constraints,
    steps: Vec<Bdd>,
    reached: Bdd,
    search: Direction,
}

/// How the states on the paths are found.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forwards,
    /// They are not. `reached` holds them and others, and each answer is traced back to the start.
    Backwards,
}

impl<'a> Paths<'a> {
    pub fn new(bits: &'a Bits, circuit: &'a Circuit, constraints: &Constraints) -> Result<Self> {
        Paths::unbound(bits, circuit).with(constraints)
    }

    /// The same, unless some state takes more than `depth` steps to reach.
    pub fn within(
        bits: &'a Bits,
        circuit: &'a Circuit,
        constraints: &Constraints,
        depth: usize,
    ) -> Result<Option<Self>> {
        Paths::unbound(bits, circuit).narrowed(constraints, depth)
    }

    /// The same without a search, as far as they stay within `states`.
    pub fn from_anywhere(
        bits: &'a Bits,
        circuit: &'a Circuit,
        constraints: &Constraints,
        states: Bdd,
    ) -> Result<Self> {
        let unbound = Paths::unbound(bits, circuit);
        Paths { reached: states, search: Direction::Backwards, ..unbound }.with(constraints)
    }

    fn unbound(bits: &'a Bits, circuit: &'a Circuit) -> Self {
        let (constraints, steps) = Default::default();
        let reached = bits.manager.constant(true);
        Paths { bits, circuit, constraints, steps, reached, search: Direction::Forwards }
    }

    /// Those of these paths that meet `further` constraints.
    pub fn with(&self, further: &Constraints) -> Result<Self> {
        Ok(self.narrowed(further, usize::MAX)?.expect("no search is that deep"))
    }

    fn narrowed(&self, further: &Constraints, depth: usize) -> Result<Option<Self>> {
        let mut paths =
            Paths { constraints: self.constraints.clone().and(further), ..self.clone() };
        if further.start.is_empty() && further.step.is_empty() {
            return Ok(Some(paths));
        }
        paths.steps.extend(self.circuit.clustered(self.bits, &further.step)?);
        paths.steps.sort_by_cached_key(Bdd::size);

        // Direction the reachable states anew, breadth first.
        if self.search == Direction::Forwards {
            let image = paths.image()?;
            paths.reached = paths.start()?;
            let (mut frontier, mut steps) = (paths.reached.clone(), 0);
            while !frontier.is_false() {
                if steps == depth {
                    return Ok(None);
                }
                self.bits.manager.check()?;
                frontier = image.apply(&frontier)?.swap_pairs()?.without(&paths.reached)?;
                (paths.reached, steps) = (paths.reached.or(&frontier)?, steps + 1);
            }
        }
        paths.steps = confined(&paths.reached, std::mem::take(&mut paths.steps))?;
        Ok(Some(paths))
    }

    /// The states on these paths.
    pub fn reached(&self) -> &Bdd {
        &self.reached
    }

    /// Whether these paths take one of `steps`.
    pub fn take(&self, steps: &Bdd) -> Result<bool> {
        Ok(!self.schedule(&self.steps, Time::Next)?.apply(&self.reached.and(steps)?)?.is_false())
    }

    /// These paths without the states that lead to a step that satisfies `given` and not all the
    /// `claims`, unless they start in one.
    pub fn keeping(&self, given: &[Lit], claims: &[Lit]) -> Result<Option<Self>> {
        let faulty = self.bits.manager.any(self.breaking(given, claims)?)?;
        let doomed = self.leading_to(faulty)?;
        let reached = self.reached.without(&doomed)?;
        Ok((!doomed.meets(&self.start()?)?).then(|| Paths { reached, ..self.clone() }))
    }

    fn leading_to(&self, states: Bdd) -> Result<Bdd> {
        let before = self.schedule(&self.steps, Time::Next)?;
        self.fixpoint(states, |states| {
            states.or(&self.reached.and(&before.apply_to_next(states)?)?)
        })
    }

    /// The states that these paths start in.
    pub fn start(&self) -> Result<Bdd> {
        self.conjunction(&self.constraints.start)
    }

    /// The schedule that takes a set of states to the primed set of their successors.
    pub fn image(&self) -> Result<Schedule> {
        self.schedule(&self.steps, Time::Now)
    }

    fn conjunction(&self, lits: &[Lit]) -> Result<Bdd> {
        Ok(self.bits.conjoin(self.circuit.gates(), lits)?)
    }

    /// Conjoins `steps`, and quantifies the values in one of their states.
    fn schedule(&self, steps: &[Bdd], time: Time) -> Result<Schedule> {
        let variables: Vec<u32> =
            self.bits.all().iter().map(|bit| self.bits.index(bit.at(time))).collect();
        Ok(Schedule::new(&self.bits.manager, steps, &variables)?)
    }

    /// The places of the `claims` that fail for some step that satisfies `given`, from a state on
    /// these paths.
    pub fn refute(&self, given: &[Lit], claims: &[Lit]) -> Result<Vec<usize>> {
        let breaking = self.breaking(given, claims)?;
        Ok((0..claims.len()).filter(|&place| !breaking[place].is_false()).collect())
    }

    /// For each of the `claims`, the states from which it fails so.
    fn breaking(&self, given: &[Lit], claims: &[Lit]) -> Result<Vec<Bdd>> {
        let steps = if given == self.constraints.step {
            self.steps.clone()
        } else {
            confined(&self.reached, self.circuit.clustered(self.bits, given)?)?
        };
        let before = self.schedule(&steps, Time::Next)?;
        let mut breaking = Vec::new();
        for claim in self.bits.build(self.circuit.gates(), claims)? {
            self.bits.manager.check()?;
            breaking.push(before.apply(&self.reached.without(&claim)?)?);
        }
        Ok(breaking)
    }

    /// Whether some infinite path meets all the constraints.
    pub fn go_on_forever(&self) -> Result<bool> {
        let fair = self.fair_states()?;
        match self.search {
            Direction::Forwards => Ok(!fair.is_false()),
            Direction::Backwards => Ok(self.leading_to(fair)?.meets(&self.start()?)?),
        }
    }

    /// The states on these paths from which an infinite one meets the constraints, those that
    /// persist at once.
    pub fn fair_states(&self) -> Result<Bdd> {
        let mut steps =
            [self.circuit.clustered(self.bits, &self.constraints.persisting)?, self.steps.clone()]
                .concat();
        let recurring = self.bits.build(self.circuit.gates(), &self.constraints.recurring)?;
        let mut fair = self.reached.clone();
        loop {
            let last = fair.clone();
            steps = confined(&fair, steps)?;
            let before = self.schedule(&steps, Time::Next)?;
            // Dropping the states without a successor is far cheaper than a round for each of their
            // layers.
            fair = self.fixpoint(fair, |states| states.and(&before.apply_to_next(states)?))?;
            // Keep the states that can reach a step of each recurring predicate.
            for wanted in &recurring {
                let taking = fair.and(&before.apply(&wanted.and(&fair.swap_pairs()?)?)?)?;
                fair = self.fixpoint(taking, |states| {
                    states.or(&fair.and(&before.apply_to_next(states)?)?)
                })?;
            }
            if fair == last || fair.is_false() {
                return Ok(fair);
            }
        }
    }

    fn fixpoint(
        &self,
        mut states: Bdd,
        step: impl Fn(&Bdd) -> specc_runtime::Result<Bdd>,
    ) -> Result<Bdd> {
        loop {
            self.bits.manager.check()?;
            let next = step(&states)?;
            if next == states {
                return Ok(states);
            }
            states = next;
        }
    }
}

/// The steps of `parts` that start in `states`, in few parts. A strategy does little in the states
/// that it reaches, so one part there is often smaller than all of them are elsewhere.
fn confined(states: &Bdd, mut parts: Vec<Bdd>) -> Result<Vec<Bdd>> {
    parts.sort_by_cached_key(Bdd::size);
    let (mut joined, mut open) = (Vec::new(), states.clone());
    for part in parts {
        match open.and_within(&part, CONFINED_PART_LIMIT)? {
            Some(both) => open = both,
            None => joined.push(std::mem::replace(&mut open, part.simplify(states)?)),
        }
    }
    joined.push(open);
    Ok(joined)
}
