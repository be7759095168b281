//! The rules for one step, arranged for computing predecessors and successors.
//!
//! Many outputs are mere bookkeeping: the current state fixes their next values. Since they cannot
//! depend on the next inputs, they are quantified after those, when far less is left:
//! `∀i′. E → ∃o′. S ∧ T` is `stuck ∨ ∃fixed′. S_fixed ∧ ∀i′. E → ∃free′. S_free ∧ T`.

use super::bits::Bits;
use super::memo::Memo;
use super::relation::{Schedule, cluster};
use crate::Result;
use crate::arena::Technique;
use crate::bdd::Bdd;
use std::cell::RefCell;
use std::collections::HashSet;

/// The most nodes in one part of a partitioned rule.
const PART_LIMIT: usize = 5000;
/// The results of `cpre` that are kept, beyond one for each variable of the widest loop.
const REMEMBERED_RESULTS: usize = 4;

/// The rules as the arena has them, right from every state.
pub struct Conjuncts {
    sys: Vec<Bdd>,
    sys_parts: Vec<Bdd>,
    env_parts: Vec<Bdd>,
}

impl Conjuncts {
    pub fn new(bits: &Bits) -> Result<Self> {
        let (env, sys) = (bits.build(&bits.arena.env_trans)?, bits.build(&bits.arena.sys_trans)?);
        Ok(Conjuncts { env_parts: join(bits, &env)?, sys_parts: join(bits, &sys)?, sys })
    }
}

fn join(bits: &Bits, conjuncts: &[Bdd]) -> Result<Vec<Bdd>> {
    cluster(&bits.manager, conjuncts, if bits.arena.uses(Technique::Partition) { PART_LIMIT } else { usize::MAX })
}

/// What each player may do in a step.
pub struct Rules {
    pub env: Vec<Bdd>,
    pub sys: Vec<Bdd>,
    /// How many of the system's parts, which come first, read an input or a free output of the next state.
    free_count: usize,
    /// The manager's indices of the primed outputs that the current state fixes.
    pub fixed: Vec<u32>,
    /// Inputs that the environment is taken never to pick, though `env` may allow them.
    pub shunned: Bdd,
    /// The parts of `env`, without the steps to those inputs.
    played: Vec<Bdd>,
    /// The states in which the environment has no move.
    pub stuck: Bdd,
    /// Results of `forced_into`. They must not outlive these rules: with other inputs shunned, they are wrong.
    pub memo: RefCell<Memo>,
    env_moves: Schedule,
    free_moves: Schedule,
    fixed_moves: Schedule,
}

impl Rules {
    /// Rules that need only be right from the states in `care`.
    pub fn new(bits: &Bits, conjuncts: &Conjuncts, care: &Bdd, shunned: Bdd) -> Result<Self> {
        let manager = &bits.manager;
        let simplified = |parts: &[Bdd]| parts.iter().map(|part| part.simplify(care)).collect::<Result<Vec<_>>>();
        let env = simplified(&conjuncts.env_parts)?;
        let mut played = env.clone();
        if let Some(first) = played.first_mut() {
            *first = first.without(&shunned.swap_pairs()?)?;
        }
        let env_moves = Schedule::new(manager, &played, &bits.next(bits.inputs()))?;
        let stuck = env_moves.apply(&manager.constant(true))?.not();

        let (mut early, mut late) = (simplified(&conjuncts.sys_parts)?, Vec::new());
        let is_partitioned = bits.arena.uses(Technique::Partition);
        let fixed = if is_partitioned { fixed_outputs(bits, &early, care)? } else { Vec::new() };
        let free: HashSet<u32> = bits.next(bits.all()).into_iter().filter(|index| !fixed.contains(index)).collect();
        if is_partitioned {
            early.clear();
            for conjunct in &conjuncts.sys {
                let is_choice = conjunct.support()?.iter().any(|index| free.contains(index));
                if is_choice { &mut early } else { &mut late }.push(conjunct.clone());
            }
            (early, late) = (simplified(&join(bits, &early)?)?, simplified(&join(bits, &late)?)?);
        }
        let free_outputs: Vec<u32> =
            bits.next(bits.outputs()).into_iter().filter(|index| free.contains(index)).collect();
        let memory = if bits.arena.uses(Technique::Memo) { REMEMBERED_RESULTS + bits.arena.width as usize } else { 0 };
        Ok(Rules {
            memo: RefCell::new(Memo::new(memory)),
            free_moves: Schedule::new(manager, &early, &free_outputs)?,
            fixed_moves: Schedule::new(manager, &late, &fixed)?,
            free_count: early.len(),
            sys: [early, late].concat(),
            env,
            fixed,
            shunned,
            played,
            stuck,
            env_moves,
        })
    }

    /// The parts of the system's rule that bear on its choice.
    pub fn free_parts(&self) -> &[Bdd] {
        &self.sys[..self.free_count]
    }

    /// ∀i′. E → ∃o′. S ∧ steps
    pub fn forced(&self, steps: &Bdd) -> Result<Bdd> {
        self.always(&self.free_moves.apply(steps)?)
    }

    /// ∀i′. E → ∃o′. S ∧ states′
    pub fn forced_into(&self, states: &Bdd) -> Result<Bdd> {
        self.always(&self.free_moves.apply_to_next(states)?)
    }

    /// The states in which every move of the environment is `answered`.
    fn always(&self, answered: &Bdd) -> Result<Bdd> {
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
        Schedule::new(&bits.manager, &[&self.played[..], &self.sys].concat(), &bits.now(bits.all()))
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
