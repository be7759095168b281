//! The rules for one step, arranged for computing predecessors and successors.
//!
//! Many outputs are mere bookkeeping: the current state fixes their next values. Since they cannot
//! depend on the next inputs, they are quantified after those, when far less is left:
//! `∀i′. E → ∃o′. S ∧ T` is `stuck ∨ ∃fixed′. S_fixed ∧ ∀i′. E → ∃free′. S_free ∧ T`.

use super::bits::Bits;
use super::relation::{Schedule, cluster};
use crate::Result;
use crate::arena::Technique;
use crate::bdd::Bdd;
use std::collections::HashSet;

/// The most nodes in one part of a partitioned rule.
const PART_LIMIT: usize = 5000;

/// What each player may do in a step.
pub struct Rules {
    pub env: Vec<Bdd>,
    pub sys: Vec<Bdd>,
    /// How many of the system's parts, which come first, read an input or a free output of the next state.
    free_count: usize,
    /// The manager's indices of the primed outputs that the current state fixes.
    pub fixed: Vec<u32>,
    /// The states in which the environment has no move.
    stuck: Bdd,
    env_moves: Schedule,
    free_moves: Schedule,
    fixed_moves: Schedule,
}

impl Rules {
    /// Rules with these conjuncts, which need only be right from the states in `care`.
    pub fn new(bits: &Bits, env: &[Bdd], sys: &[Bdd], care: &Bdd) -> Result<Self> {
        let manager = &bits.manager;
        let is_partitioned = bits.arena.uses(Technique::Partition);
        let limit = if is_partitioned { PART_LIMIT } else { usize::MAX };
        let join = |conjuncts: &[Bdd]| -> Result<Vec<Bdd>> {
            cluster(manager, conjuncts, limit)?.iter().map(|part| part.simplify(care)).collect()
        };
        let env = join(env)?;
        let env_moves = Schedule::new(manager, &env, &bits.next(bits.inputs()))?;
        let stuck = env_moves.apply(&manager.constant(true))?.not();
        let fixed = if is_partitioned { fixed_outputs(bits, &join(sys)?, care)? } else { Vec::new() };
        let free: HashSet<u32> = bits.next(bits.all()).into_iter().filter(|index| !fixed.contains(index)).collect();
        let (mut late, mut early) = (Vec::new(), Vec::new());
        for conjunct in sys {
            if is_partitioned && !conjunct.support()?.iter().any(|index| free.contains(index)) {
                &mut late
            } else {
                &mut early
            }
            .push(conjunct.clone());
        }
        let (late, early) = (join(&late)?, join(&early)?);
        let free_outputs: Vec<u32> =
            bits.next(bits.outputs()).into_iter().filter(|index| free.contains(index)).collect();
        let (free_moves, fixed_moves) =
            (Schedule::new(manager, &early, &free_outputs)?, Schedule::new(manager, &late, &fixed)?);
        Ok(Rules {
            env,
            free_count: early.len(),
            sys: [early, late].concat(),
            fixed,
            stuck,
            env_moves,
            free_moves,
            fixed_moves,
        })
    }

    /// The parts of the system's rule that bear on its choice.
    pub fn free_parts(&self) -> &[Bdd] {
        &self.sys[..self.free_count]
    }

    /// ∀i′. E → ∃o′. S ∧ steps
    pub fn forced(&self, steps: &Bdd) -> Result<Bdd> {
        let answered = self.free_moves.apply(steps)?;
        self.fixed_moves.apply(&self.env_moves.apply(&answered.not())?.not())?.or(&self.stuck)
    }

    /// ∃o′. S ∧ steps
    pub fn answerable(&self, steps: &Bdd) -> Result<Bdd> {
        self.fixed_moves.apply(&self.free_moves.apply(steps)?)
    }

    /// ∃i′. E ∧ ∃o′. S ∧ steps
    pub fn possible(&self, steps: &Bdd) -> Result<Bdd> {
        self.env_moves.apply(&self.answerable(steps)?)
    }

    /// The schedule that takes a set of states to the primed set of their successors.
    pub fn image(&self, bits: &Bits) -> Result<Schedule> {
        Schedule::new(&bits.manager, &[&self.env[..], &self.sys].concat(), &bits.now(bits.all()))
    }
}

/// The primed outputs that have at most one legal value from each state in `care`, whatever the next inputs are.
fn fixed_outputs(bits: &Bits, sys: &[Bdd], care: &Bdd) -> Result<Vec<u32>> {
    let (manager, mut fixed) = (&bits.manager, Vec::new());
    let primed = manager.cube(bits.next(bits.all()))?;
    let supports = sys.iter().map(Bdd::support).collect::<Result<Vec<_>>>()?;
    for index in bits.next(bits.outputs()) {
        let variable = manager.variable(index)?;
        let mut open = care.clone();
        for (part, _) in sys.iter().zip(&supports).filter(|(_, support)| support.binary_search(&index).is_ok()) {
            open = open.and(&part.and_exists(&variable, &primed)?)?.and(&part.and_exists(&variable.not(), &primed)?)?;
        }
        fixed.extend(open.is_false().then_some(index));
    }
    Ok(fixed)
}
