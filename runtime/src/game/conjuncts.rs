//! The rules for one step as the arena has them, and how they are joined into parts.

use super::relation::{cluster, join_neighbours, scheduled};
use super::safety_monitors::{self, Steps};
use super::{Bits, Tuning};
use crate::Result;
use crate::arena::{Arena, Bit, BitRange, Player, SafetyMonitor, Time, Timing};
use crate::bdd::Bdd;
use std::collections::HashSet;

/// The results of `cpre` that are kept, beyond one for each variable of the widest loop: one for
/// each loop around it.
const REMEMBERED_RESULTS: usize = 4;

/// The rules as the arena has them, right from every state.
pub struct Conjuncts<'a> {
    pub(super) bits: &'a Bits,
    pub(super) tuning: Tuning,
    /// The bits that the environment picks, and all others of the arena.
    pub(super) env_bits: BitRange,
    pub(super) sys_bits: BitRange,
    /// The system's bits that are picked before the inputs.
    moore_bits: BitRange,
    pub(super) sys: Vec<Bdd>,
    pub(super) sys_parts: Vec<Bdd>,
    pub(super) env_parts: Vec<Bdd>,
    pub(super) memo_size: usize,
}

/// The system's bits: those that it picks before the inputs, and those that it picks after them.
pub struct Picked {
    pub early: Vec<Bit>,
    pub free: Vec<Bit>,
}

impl<'a> Conjuncts<'a> {
    pub fn new(
        arena: &Arena,
        bits: &'a Bits,
        tuning: Tuning,
        monitors: &[SafetyMonitor],
    ) -> Result<Self> {
        let Steps { env, sys } = safety_monitors::steps(arena, bits, monitors)?;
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
                Conjuncts { moore_bits: arena.layout.bits_of(Player::System), ..conjuncts }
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
        let env_parts = scheduled(&bits.manager, env, &inputs, Time::Next)?;
        Ok(Conjuncts {
            env_parts: join_neighbours(&bits.manager, env_parts, part_nodes(tuning))?,
            sys_parts: cluster(&bits.manager, &sys, part_nodes(tuning))?,
            sys_bits: BitRange { start: env_bits.end, end: arena.bits().end },
            moore_bits: BitRange::default(),
            memo_size: if tuning.memoises { REMEMBERED_RESULTS + arena.product.width() } else { 0 },
            bits,
            tuning,
            env_bits,
            sys,
        })
    }

    /// When the system picks its bits, if these are `fixed`.
    pub(super) fn picked(&self, fixed: &[Bit]) -> Picked {
        let is_early =
            |bit: &Bit| self.moore_bits.contains(*bit) || fixed.binary_search(bit).is_ok();
        let (early, free) = self.sys_bits.iter().partition(is_early);
        Picked { early, free }
    }

    /// The manager's indices of the next values of `bits`.
    pub(super) fn primed(&self, bits: impl IntoIterator<Item = Bit>) -> Vec<u32> {
        self.bits.indices(bits, Time::Next)
    }

    /// The system's conjuncts that read the next value of an input or of a `free` bit, and the
    /// others.
    pub(super) fn choosing_and_bookkeeping(&self, free: &[Bit]) -> Result<(Vec<Bdd>, Vec<Bdd>)> {
        let chosen = self.env_bits.iter().chain(free.iter().copied());
        let indices: HashSet<u32> = self.primed(chosen).into_iter().collect();
        let (mut readers, mut others) = (Vec::new(), Vec::new());
        for conjunct in &self.sys {
            let is_reader = conjunct.support()?.iter().any(|index| indices.contains(index));
            if is_reader { &mut readers } else { &mut others }.push(conjunct.clone());
        }
        Ok((readers, others))
    }

    pub(super) fn joined(&self, parts: Vec<Bdd>) -> Result<Vec<Bdd>> {
        join_neighbours(&self.bits.manager, parts, part_nodes(self.tuning))
    }

    /// `conjuncts` as parts that are right from the states in `care`, and that let the next values
    /// of the `quantified` bits go early.
    pub(super) fn parts(
        &self,
        conjuncts: &[Bdd],
        quantified: &[Bit],
        care: &Bdd,
    ) -> Result<Vec<Bdd>> {
        let quantified = self.primed(quantified.iter().copied());
        let conjuncts = scheduled(&self.bits.manager, conjuncts, &quantified, Time::Next)?;
        simplified(&self.joined(conjuncts)?, care)
    }
}

pub fn simplified(parts: &[Bdd], care: &Bdd) -> Result<Vec<Bdd>> {
    parts.iter().map(|part| part.simplify(care)).collect()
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
