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
}

impl<'a> Paths<'a> {
    pub fn new(bits: &'a Bits, circuit: &'a Circuit, constraints: &Constraints) -> Result<Self> {
        Paths::unconstrained(bits, circuit).with(constraints)
    }

    fn unconstrained(bits: &'a Bits, circuit: &'a Circuit) -> Self {
        let (constraints, system) = (Constraints::default(), TransitionSystem::new(bits, vec![]));
        let reached = bits.manager.constant(true);
        Paths { bits, circuit, constraints, system, reached }
    }

    /// The subset of these paths that also meets the `further` constraints.
    pub fn with(&self, further: &Constraints) -> Result<Self> {
        let mut paths =
            Paths { constraints: self.constraints.clone().and(further), ..self.clone() };
        if further.start.is_empty() && further.step.is_empty() {
            return Ok(paths);
        }
        let system = self.system.extended(self.circuit.clustered(self.bits, &further.step)?);
        paths.reached =
            system.reachable(&paths.start()?, usize::MAX)?.expect("no search is that deep");
        paths.system = system.restricted(&paths.reached)?;
        Ok(paths)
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
        Ok(!self.fair_states()?.is_false())
    }

    /// The states on these paths from which an infinite path meets the constraints, and keeps the
    /// persisting ones from its first step on.
    pub fn fair_states(&self) -> Result<Bdd> {
        assert!(self.constraints.pairs.is_empty(), "only a search for plays takes Streett pairs");
        let persisting = self.circuit.clustered(self.bits, &self.constraints.persisting)?;
        let recurring = self.bits.build(self.circuit.gates(), &self.constraints.recurring)?;
        let system = self.system.extended(persisting);
        let fair = system.fair_states(&self.reached, &recurring, &self.reached)?;
        Ok(fair.unwrap_or(self.bits.manager.constant(false)))
    }
}
