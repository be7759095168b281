//! The rules for one step, arranged for computing predecessors and successors. They never change
//! once built.
//!
//! Many outputs are mere bookkeeping: the current state fixes their next values. Since they cannot
//! depend on the next inputs, they are quantified after those, when far less is left:
//! `∀i′. E → ∃o′. S ∧ T` is `stuck ∨ ∃fixed′. S_fixed ∧ ∀i′. E → ∃free′. S_free ∧ T`. A latch
//! counts as an output that has exactly one legal value. A Moore system picks all its outputs in
//! that place.

use super::alarms::{self, Steps};
use super::memo::Memo;
use super::relation::{cluster, join_neighbours, scheduled};
use super::rivals::Rivals;
use super::{Bits, Schedule, Tuning};
use crate::Result;
use crate::arena::{Alarm, Arena, Bit, BitRange, Player, Time, Timing};
use crate::bdd::Bdd;
use std::cell::RefCell;
use std::collections::HashSet;

/// The results of `cpre` that are kept, beyond one for each variable of the widest loop: one for
/// each loop around it.
const REMEMBERED_RESULTS: usize = 4;

/// The rules as the arena has them, right from every state.
pub struct Conjuncts<'a> {
    bits: &'a Bits,
    tuning: Tuning,
    /// The bits that the environment picks, and all others of the arena.
    env_bits: BitRange,
    sys_bits: BitRange,
    /// Those of the latter that are picked before the inputs.
    blind_bits: BitRange,
    sys: Vec<Bdd>,
    sys_parts: Vec<Bdd>,
    env_parts: Vec<Bdd>,
    memo_size: usize,
}

impl<'a> Conjuncts<'a> {
    pub fn new(arena: &Arena, bits: &'a Bits, tuning: Tuning, alarms: &[Alarm]) -> Result<Self> {
        let Steps { env, sys } = alarms::steps(arena, bits, alarms)?;
        let conjuncts = Conjuncts::of(
            arena,
            bits,
            tuning,
            arena.layout.bits_of(Player::Environment),
            &env,
            sys,
        )?;
        Ok(match arena.timing {
            Timing::Mealy => conjuncts,
            Timing::Moore => {
                Conjuncts { blind_bits: arena.layout.bits_of(Player::System), ..conjuncts }
            }
        })
    }

    /// The rules under which the environment picks every variable, bound by nothing but their
    /// ranges.
    pub fn of_words(arena: &Arena, bits: &'a Bits, tuning: Tuning) -> Result<Self> {
        let mut env = latch_definitions(arena, bits)?;
        env.push(bits.conjoin(&arena.gates, &arena.in_range)?.swap_pairs()?);
        Conjuncts::of(arena, bits, tuning, arena.bits(), &env, Vec::new())
    }

    fn of(
        arena: &Arena,
        bits: &'a Bits,
        tuning: Tuning,
        env_bits: BitRange,
        env: &[Bdd],
        sys: Vec<Bdd>,
    ) -> Result<Self> {
        let inputs = bits.indices(env_bits, Time::Next);
        Ok(Conjuncts {
            env_parts: join(bits, tuning, scheduled(&bits.manager, env, &inputs, Time::Next)?)?,
            sys_parts: cluster(&bits.manager, &sys, part_nodes(tuning))?,
            sys_bits: BitRange { start: env_bits.end, end: arena.bits().end },
            blind_bits: BitRange::default(),
            memo_size: if tuning.memoises { REMEMBERED_RESULTS + arena.product.width() } else { 0 },
            bits,
            tuning,
            env_bits,
            sys,
        })
    }

    /// The next values of the system's bits: those that are picked before the inputs if these are
    /// `fixed`, and those that are picked after them.
    fn picked(&self, fixed: &[Bit]) -> [Vec<u32>; 2] {
        let is_early =
            |bit: &Bit| self.blind_bits.contains(*bit) || fixed.binary_search(bit).is_ok();
        let (early, late): (Vec<Bit>, Vec<Bit>) = self.sys_bits.iter().partition(is_early);
        [early, late].map(|own| self.bits.indices(own, Time::Next))
    }

    fn moves(&self, choosing: &[Bdd], bookkeeping: &[Bdd], fixed: &[Bit]) -> Result<Moves> {
        let [early, free] = self.picked(fixed);
        Ok(Moves {
            free: Schedule::new(&self.bits.manager, choosing, &free)?,
            fixed: Schedule::new(&self.bits.manager, bookkeeping, &early)?,
        })
    }
}

/// For each latch, that its next value is what the step makes it.
fn latch_definitions(arena: &Arena, bits: &Bits) -> Result<Vec<Bdd>> {
    let values = bits.build(&arena.gates, &arena.latches)?;
    arena
        .latch_bits()
        .iter()
        .zip(values)
        .map(|(bit, value)| Ok(bits.var(bit.next())?.xor(&value)?.not()))
        .collect()
}

fn part_nodes(tuning: Tuning) -> usize {
    if tuning.partitions { tuning.part_nodes } else { usize::MAX }
}

fn join(bits: &Bits, tuning: Tuning, parts: Vec<Bdd>) -> Result<Vec<Bdd>> {
    join_neighbours(&bits.manager, parts, part_nodes(tuning))
}

/// What each player may do in a step.
pub struct Rules {
    pub env: Vec<Bdd>,
    pub sys: Vec<Bdd>,
    /// How many of the system's parts, which come first, read an input or a free output of the next
    /// state.
    free_count: usize,
    /// The outputs and latches whose next values the current state fixes, in ascending order.
    pub fixed: Vec<Bit>,
    /// The work of finding those, which says little about the game: most of it is remembered.
    pub testing_work: u64,
    /// Inputs that the environment is taken never to pick, though `env` may allow them.
    pub pruned_inputs: Bdd,
    /// The parts of `env`, without the steps to those inputs.
    pruned_env: Vec<Bdd>,
    /// The states in which the environment has no move.
    pub stuck: Bdd,
    /// Results of `forced_into`. They must not outlive these rules: with other inputs pruned, they
    /// are wrong.
    pub memo: RefCell<Memo>,
    env_moves: Schedule,
    /// As described above or, where that takes less work, with the system's rule in one piece.
    moves: Rivals<Moves>,
}

/// The system's half of a step.
struct Moves {
    /// Quantifies the outputs that may answer the inputs.
    free: Schedule,
    /// Quantifies the others.
    fixed: Schedule,
}

impl Rules {
    /// Rules that need only be right from the states in `care`.
    pub fn new(conjuncts: &Conjuncts, care: &Bdd, pruned_inputs: Bdd) -> Result<Rules> {
        let Conjuncts { bits, tuning, env_bits, .. } = *conjuncts;
        let manager = &bits.manager;
        let simplified = |parts: &[Bdd]| {
            parts.iter().map(|part| part.simplify(care)).collect::<Result<Vec<_>>>()
        };

        // The environment's half.
        let env = join(bits, tuning, simplified(&conjuncts.env_parts)?)?;
        let mut pruned_env = env.clone();
        if pruned_env.is_empty() {
            // Among states that were reached without the pruned inputs, no rule may be left.
            pruned_env.push(manager.constant(true));
        }
        pruned_env[0] = pruned_env[0].without(&pruned_inputs.swap_pairs()?)?;
        let env_moves = Schedule::new(manager, &pruned_env, &bits.indices(env_bits, Time::Next))?;
        let stuck = env_moves.apply(&manager.constant(true))?.not();

        // The system's half, split into the parts that bear on its choice and those that only keep
        // the books.
        let (mut choosing, mut bookkeeping) = (simplified(&conjuncts.sys_parts)?, Vec::new());
        let before = manager.work();
        let fixed =
            if tuning.partitions { fixed_bits(conjuncts, &choosing, care)? } else { Vec::new() };
        let testing_work = manager.work() - before;
        let has_rival = tuning.rivals_from < u64::MAX && choosing.len() == 1 && !fixed.is_empty();
        let whole = has_rival.then(|| conjuncts.moves(&choosing, &[], &[])).transpose()?;
        if tuning.partitions {
            let [early, free] = conjuncts.picked(&fixed);
            let chosen: HashSet<u32> =
                bits.indices(env_bits, Time::Next).into_iter().chain(free.clone()).collect();
            choosing.clear();
            for conjunct in &conjuncts.sys {
                if conjunct.support()?.iter().any(|index| chosen.contains(index)) {
                    choosing.push(conjunct.clone());
                } else {
                    bookkeeping.push(conjunct.clone());
                }
            }
            let parts = |conjuncts: &[Bdd], quantified: &[u32]| {
                let conjuncts = scheduled(manager, conjuncts, quantified, Time::Next)?;
                simplified(&join(bits, tuning, conjuncts)?)
            };
            choosing = join(bits, tuning, parts(&choosing, &free)?)?;
            bookkeeping = parts(&bookkeeping, &early)?;
        }
        Ok(Rules {
            memo: RefCell::new(Memo::new(conjuncts.memo_size)),
            moves: Rivals::new(
                conjuncts.moves(&choosing, &bookkeeping, &fixed)?,
                whole,
                tuning.rivals_from,
            ),
            free_count: choosing.len(),
            sys: [choosing, bookkeeping].concat(),
            env,
            fixed,
            testing_work,
            pruned_inputs,
            pruned_env,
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
        self.moves.run(steps.manager(), |moves| self.always(moves, &moves.free.apply(steps)?))
    }

    /// ∀i′. E → ∃o′. S ∧ states′
    pub fn forced_into(&self, states: &Bdd) -> Result<Bdd> {
        self.moves
            .run(states.manager(), |moves| self.always(moves, &moves.free.apply_to_next(states)?))
    }

    /// The states in which every move of the environment is `answered`.
    fn always(&self, moves: &Moves, answered: &Bdd) -> Result<Bdd> {
        moves.fixed.apply(&self.for_all_inputs(answered)?)?.or(&self.stuck)
    }

    /// ∀i′. E → steps
    pub fn for_all_inputs(&self, steps: &Bdd) -> Result<Bdd> {
        Ok(self.env_moves.apply(&steps.not())?.not())
    }

    /// ∃o′. S ∧ steps
    pub fn answerable(&self, steps: &Bdd) -> Result<Bdd> {
        let Moves { free, fixed } = self.moves.usual();
        fixed.apply(&free.apply(steps)?)
    }

    /// ∃i′. E ∧ ∃o′. S ∧ steps
    pub fn possible(&self, steps: &Bdd) -> Result<Bdd> {
        self.env_moves.apply(&self.answerable(steps)?)
    }

    /// Of the states that can force one of `steps`, those that can do so and yet let the
    /// environment take one of the `chance` steps among them.
    pub fn inviting(&self, steps: &Bdd, chance: &Bdd) -> Result<Bdd> {
        let Moves { free, fixed } = self.moves.usual();
        let taking = self.env_moves.apply(&free.apply(chance)?)?;
        fixed.apply(&taking.and(&self.for_all_inputs(&free.apply(steps)?)?)?)
    }

    fn in_turn(&self) -> Vec<Bdd> {
        [&self.pruned_env[..], &self.sys].concat()
    }

    /// The schedule that takes a set of states to the primed set of their successors.
    pub fn image(&self, bits: &Bits) -> Result<Schedule> {
        Schedule::new(&bits.manager, &self.in_turn(), &bits.indices(bits.all(), Time::Now))
    }

    /// That schedule, and one that quantifies earlier.
    pub fn images(&self, bits: &Bits, tuning: Tuning) -> Result<Rivals<Schedule>> {
        let (manager, current) = (&bits.manager, bits.indices(bits.all(), Time::Now));
        let in_turn = self.in_turn();
        let spare = (tuning.rivals_from < u64::MAX)
            .then(|| scheduled(manager, &in_turn, &current, Time::Now))
            .transpose()?
            .filter(|spare| *spare != in_turn)
            .map(|spare| Schedule::new(manager, &spare, &current));
        Ok(Rivals::new(self.image(bits)?, spare.transpose()?, tuning.rivals_from))
    }
}

/// The system's bits that have at most one legal next value from each state in `care`, whatever the
/// next inputs are.
fn fixed_bits(conjuncts: &Conjuncts, sys: &[Bdd], care: &Bdd) -> Result<Vec<Bit>> {
    let bits = conjuncts.bits;
    let primed = bits.cube(bits.all(), Time::Next)?;
    let supports = sys.iter().map(Bdd::support).collect::<Result<Vec<_>>>()?;
    let mut fixed = Vec::new();
    for bit in conjuncts.sys_bits {
        let (index, is_true) = (bits.index(bit.next()), bits.var(bit.next())?);
        // The states in which every part allows both values.
        let mut open = care.clone();
        for (part, support) in sys.iter().zip(&supports) {
            if support.binary_search(&index).is_ok() {
                open = open.and(&part.and_exists(&is_true, &primed)?)?;
                open = open.and(&part.and_exists(&is_true.not(), &primed)?)?;
            }
        }
        if open.is_false() {
            fixed.push(bit);
        }
    }
    Ok(fixed)
}
