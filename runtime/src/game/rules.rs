//! The rules for one step, arranged for computing predecessors and successors.

use super::bits::Bits;
use super::relation::{Schedule, cluster};
use crate::Result;
use crate::arena::Technique;
use crate::bdd::Bdd;

/// The most nodes in one part of a partitioned rule.
const PART_LIMIT: usize = 5000;

/// What each player may do in a step.
pub struct Rules {
    pub env: Vec<Bdd>,
    pub sys: Vec<Bdd>,
    env_moves: Schedule,
    sys_moves: Schedule,
}

impl Rules {
    pub fn build(bits: &Bits) -> Result<Self> {
        let limit = if bits.arena.uses(Technique::Partition) { crate::x("PART", PART_LIMIT) } else { usize::MAX };
        let env = cluster(&bits.manager, &bits.build(&bits.arena.env_trans)?, limit)?;
        let sys = cluster(&bits.manager, &bits.build(&bits.arena.sys_trans)?, limit)?;
        Rules::new(bits, env, sys)
    }

    pub fn new(bits: &Bits, env: Vec<Bdd>, sys: Vec<Bdd>) -> Result<Self> {
        let env_moves = Schedule::new(&bits.manager, &env, &bits.next(bits.inputs()))?;
        let sys_moves = Schedule::new(&bits.manager, &sys, &bits.next(bits.outputs()))?;
        Ok(Rules { env, sys, env_moves, sys_moves })
    }

    /// ∃o′. S ∧ steps
    pub fn answerable(&self, steps: &Bdd) -> Result<Bdd> {
        self.sys_moves.apply(steps)
    }

    /// ∀i′. E → answered
    pub fn always(&self, answered: &Bdd) -> Result<Bdd> {
        Ok(self.env_moves.apply(&answered.not())?.not())
    }

    /// The schedule that takes a set of states to the primed set of their successors.
    pub fn image(&self, bits: &Bits) -> Result<Schedule> {
        Schedule::new(&bits.manager, &[&self.env[..], &self.sys].concat(), &bits.now(bits.all()))
    }
}
