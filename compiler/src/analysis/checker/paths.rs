//! The paths that meet some constraints.

use super::Constraints;
use crate::circuit::{Circuit, TransitionSystem};
use crate::source::Result;
use specc_runtime::internal::{Bdd, Bits, Lit};

/// The finite paths that meet some constraints.
#[derive(Clone)]
pub struct Paths<'a> {
    bits: &'a Bits,
    circuit: &'a Circuit,
    constraints: Constraints,
    system: TransitionSystem,
    reached: Bdd,
    direction: Direction,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    /// `reached` holds exactly the states on the paths.
    Forwards,
    /// `reached` holds other states too, so each answer is traced back to the start.
    Backwards,
}

impl<'a> Paths<'a> {
    pub fn new(bits: &'a Bits, circuit: &'a Circuit, constraints: &Constraints) -> Result<Self> {
        Paths::unconstrained(bits, circuit).with(constraints)
    }

    /// Like [`Paths::new`], unless some state takes more than `depth` steps to reach.
    pub fn within(
        bits: &'a Bits,
        circuit: &'a Circuit,
        constraints: &Constraints,
        depth: usize,
    ) -> Result<Option<Self>> {
        Paths::unconstrained(bits, circuit).restricted(constraints, depth)
    }

    /// The paths that stay within `states`, without a search for the reachable ones.
    pub fn from_anywhere(
        bits: &'a Bits,
        circuit: &'a Circuit,
        constraints: &Constraints,
        states: Bdd,
    ) -> Result<Self> {
        let all = Paths::unconstrained(bits, circuit);
        Paths { reached: states, direction: Direction::Backwards, ..all }.with(constraints)
    }

    fn unconstrained(bits: &'a Bits, circuit: &'a Circuit) -> Self {
        let (constraints, system) = (Constraints::default(), TransitionSystem::new(bits, vec![]));
        let reached = bits.manager.constant(true);
        Paths { bits, circuit, constraints, system, reached, direction: Direction::Forwards }
    }

    /// The subset of these paths that also meets the `further` constraints.
    pub fn with(&self, further: &Constraints) -> Result<Self> {
        Ok(self.restricted(further, usize::MAX)?.expect("no search is that deep"))
    }

    fn restricted(&self, further: &Constraints, depth: usize) -> Result<Option<Self>> {
        let mut paths =
            Paths { constraints: self.constraints.clone().and(further), ..self.clone() };
        if further.start.is_empty() && further.step.is_empty() {
            return Ok(Some(paths));
        }
        let system = self.system.extended(self.circuit.clustered(self.bits, &further.step)?);
        if self.direction == Direction::Forwards {
            let Some(reached) = system.reachable(&paths.start()?, depth)? else { return Ok(None) };
            paths.reached = reached;
        }
        paths.system = system.restricted(&paths.reached)?;
        Ok(Some(paths))
    }

    /// The states that these paths start in.
    pub fn start(&self) -> Result<Bdd> {
        Ok(self.bits.conjoin(self.circuit.gates(), &self.constraints.start)?)
    }

    /// The states on these paths.
    pub fn reached(&self) -> &Bdd {
        &self.reached
    }

    /// The steps on these paths.
    pub fn system(&self) -> &TransitionSystem {
        &self.system
    }

    /// Whether these paths take one of `steps`.
    pub fn take(&self, steps: &Bdd) -> Result<bool> {
        Ok(!self.system.sources(&self.reached.and(steps)?)?.is_false())
    }

    /// These paths without the states that lead to a step that satisfies `given` and breaks one of
    /// the `claims`. `None` if a path starts in such a state.
    pub fn keeping(&self, given: &[Lit], claims: &[Lit]) -> Result<Option<Self>> {
        let faulty = self.bits.manager.any(self.breaking(given, claims)?)?;
        let doomed = self.system.leading_to(faulty, &self.reached)?;
        let reached = self.reached.without(&doomed)?;
        Ok((!doomed.meets(&self.start()?)?).then(|| Paths { reached, ..self.clone() }))
    }

    /// The indices of the `claims` that fail for some step that satisfies `given`, from a state on
    /// these paths.
    pub fn refute(&self, given: &[Lit], claims: &[Lit]) -> Result<Vec<usize>> {
        let breaking = self.breaking(given, claims)?;
        Ok((0..claims.len()).filter(|&index| !breaking[index].is_false()).collect())
    }

    /// For each of the `claims`, the states from which a step that satisfies `given` breaks it.
    fn breaking(&self, given: &[Lit], claims: &[Lit]) -> Result<Vec<Bdd>> {
        let system = if given == self.constraints.step {
            self.system.clone()
        } else {
            let parts = self.circuit.clustered(self.bits, given)?;
            TransitionSystem::new(self.bits, parts).restricted(&self.reached)?
        };
        let claims = self.bits.build(self.circuit.gates(), claims)?;
        claims.iter().map(|claim| Ok(system.sources(&self.reached.without(claim)?)?)).collect()
    }

    /// Whether some infinite path meets all the constraints.
    pub fn go_on_forever(&self) -> Result<bool> {
        let fair = self.fair_states()?;
        Ok(match self.direction {
            Direction::Forwards => !fair.is_false(),
            Direction::Backwards => {
                self.system.leading_to(fair, &self.reached)?.meets(&self.start()?)?
            }
        })
    }

    /// The states on these paths from which an infinite path meets the constraints, and keeps the
    /// persisting ones from its first step on.
    pub fn fair_states(&self) -> Result<Bdd> {
        let persisting = self.circuit.clustered(self.bits, &self.constraints.persisting)?;
        let recurring = self.bits.build(self.circuit.gates(), &self.constraints.recurring)?;
        let system = self.system.extended(persisting);
        let fair = system.fair_states(&self.reached, &recurring, &self.reached)?;
        Ok(fair.unwrap_or(self.bits.manager.constant(false)))
    }
}
