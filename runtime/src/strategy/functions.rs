//! Turns recorded ranks into one function for each bit.

use super::ranks::{Proof, Ranks, Reason};
use super::{Player, Strategy, Wanted};
use crate::bdd::Bdd;
use crate::game::Bits;
use crate::{Init, Result};
use std::ops::Range;

/// Walks the proofs, collecting the moves that each state may make and when each counter turns.
struct Walk<'a> {
    ranks: &'a Ranks<'a>,
    bits: &'a Bits<'a>,
    wanted: Wanted,
    counters: &'a [Range<u32>],
    /// Sets of states, with their counters, and the moves that they allow.
    moves: Vec<Bdd>,
    /// The next value of each bit of the counters.
    turns: Vec<Bdd>,
    aims: Vec<Bdd>,
}

pub fn strategy(ranks: &Ranks, wanted: Wanted, counters: &[Range<u32>]) -> Result<Strategy> {
    let (game, bits) = (ranks.game, ranks.game.bits());
    let (arena, manager) = (bits.arena, &bits.manager);
    manager.budget().gauges.enter("strategy");
    let memory = arena.bits()..counters.last().map_or(arena.bits(), |counter| counter.end);
    let turns = memory.clone().map(|bit| bits.variable(2 * bit)).collect::<Result<_>>()?;
    let aims = vec![game.no_states(); if wanted.aims { arena.tree.len() } else { 0 }];
    let mut walk = Walk { ranks, bits, wanted, counters, moves: Vec::new(), turns, aims };
    walk.by_rank(&ranks.reasons, ranks.region.clone(), 0)?;

    let visible = arena.inputs + arena.outputs;
    let picked = if wanted.player == Player::System { arena.inputs..visible } else { bits.inputs() };
    let mut step = choose(bits, manager.any(walk.moves)?, picked.clone(), 1)?;
    let definitions = bits.build(&arena.sys_trans[arena.sys_trans.len() - arena.monitors as usize..])?;
    for (bit, definition) in (visible..).zip(definitions) {
        step.push((bit, definition.constrain(&bits.variable(2 * bit + 1)?)?));
    }
    step.extend(memory.zip(walk.turns));

    let (start, initial) = start(ranks, wanted, picked)?;
    let singles = [initial, game.env_init.clone()];
    let approach = if wanted.partial { super::approach::approach(game, &ranks.region)? } else { Vec::new() };
    let functions = start.iter().chain(&step).map(|(_, function)| function.clone());
    let (table, literals) =
        bits.export(&[&functions.collect::<Vec<_>>()[..], &singles, &game.rules.env, &walk.aims].concat())?;
    let mut literals = literals.into_iter();
    let mut exported = |functions: &[(u32, Bdd)]| functions.iter().map(|&(bit, _)| bit).zip(&mut literals).collect();
    let (start, step) = (exported(&start), exported(&step));
    let [initial, env_init] = [(); 2].map(|()| literals.next().expect("each root has a literal"));
    let env_trans = literals.by_ref().take(game.rules.env.len()).collect();
    let (player, order, counters) = (wanted.player, bits.current_order(), counters.to_vec());
    Ok(Strategy {
        player,
        table,
        order,
        counters,
        start,
        step,
        initial,
        approach,
        env_init,
        env_trans,
        aims: literals.collect(),
    })
}

/// The first values of the `picked` bits, and the initial states that the player wins from.
fn start(ranks: &Ranks, wanted: Wanted, mut picked: Range<u32>) -> Result<(Vec<(u32, Bdd)>, Bdd)> {
    let (game, bits) = (ranks.game, ranks.game.bits());
    let initial = game.env_init.and(&game.sys_init)?.and(&ranks.region)?;
    let mut choices = initial.constrain(&bits.fresh_monitors()?)?;
    match (wanted.player, game.init) {
        (Player::System, _) => {}
        (Player::Environment, Init::Robotics) => picked = 0..bits.arena.inputs + bits.arena.outputs,
        (Player::Environment, Init::Standard) => {
            let outputs = bits.manager.cube(bits.now(bits.outputs()))?;
            choices = game.env_init.without(&game.sys_init.and_exists(&ranks.region.not(), &outputs)?)?;
        }
    }
    Ok((choose(bits, choices, picked, 0)?, initial))
}

/// For each of the `picked` bits, its least value that `relation` allows after those before it.
/// `time` is 0 for current values and 1 for next ones.
fn choose(bits: &Bits, mut relation: Bdd, picked: Range<u32>, time: u32) -> Result<Vec<(u32, Bdd)>> {
    let mut functions = Vec::new();
    for bit in picked.rev() {
        let variable = bits.variable(2 * bit + time)?;
        let may_be_false = relation.constrain(&variable.not())?;
        relation = relation.exists(&variable)?;
        functions.push((bit, may_be_false.not().simplify(&relation)?));
    }
    functions.reverse();
    Ok(functions)
}

impl Walk<'_> {
    /// Lets the `states` make any move that forces one of `steps`.
    fn allow(&mut self, states: &Bdd, steps: &Bdd) -> Result<()> {
        let (rules, manager) = (&self.ranks.game.rules, &self.bits.manager);
        manager.check()?;
        if states.is_false() {
            return Ok(());
        }
        let moves = match self.wanted.player {
            Player::System => {
                let hidden = self.bits.next(self.bits.arena.inputs + self.bits.arena.outputs..self.bits.arena.bits());
                let legal =
                    rules.sys.iter().chain(&rules.env).try_fold(states.clone(), |moves, rule| moves.and(rule))?;
                legal.and_exists(steps, &manager.cube(hidden)?)?
            }
            Player::Environment => {
                let forcing = states.without(&rules.answerable(&steps.not())?)?;
                rules.env.iter().try_fold(forcing, |moves, rule| moves.and(rule))?
            }
        };
        self.moves.push(moves);
        Ok(())
    }

    fn by_rank(&mut self, reasons: &[(Bdd, Reason)], mut states: Bdd, depth: usize) -> Result<()> {
        for (region, reason) in reasons {
            let own = states.and(region)?;
            states = states.without(region)?;
            match reason {
                Reason::Forces(steps) => self.allow(&own, steps)?,
                Reason::Child(proof) => self.follow(proof, own, depth)?,
            }
        }
        Ok(())
    }

    /// Plays `states` by `proof`, below `depth` nodes that have counters.
    fn follow(&mut self, proof: &Proof, states: Bdd, depth: usize) -> Result<()> {
        self.serve(proof.node, &states)?;
        let Some(keeping) = &proof.keeping else { return self.by_rank(&proof.reasons, states, depth) };
        if proof.reasons.is_empty() {
            return self.allow(&states, keeping);
        }
        let counter = self.counters[depth].clone();
        let holding =
            |value: usize| self.bits.point(counter.clone().zip(0..).map(|(bit, k)| (2 * bit, value >> k & 1 == 1)));
        let mut turns: Vec<Bdd> = (1..proof.reasons.len()).map(holding).collect::<Result<_>>()?;
        // Another node of this depth may have left the counter beyond this one's children.
        turns.insert(0, self.bits.manager.any(turns.clone())?.not());
        for (place, ((_, reason), turn)) in proof.reasons.iter().zip(turns).enumerate() {
            let Reason::Child(child) = reason else { unreachable!("a won node has one proof for each child") };
            let (own, stay) = (states.and(&turn)?, &self.ranks.stays[child.node]);
            self.serve(child.node, &own)?;
            self.allow(&own.without(&stay.states)?, keeping)?;
            self.follow(child, own.and(&stay.states)?, depth + 1)?;
            // At the root every state is played by this counter, so the simplest test will do.
            let served = if proof.node == self.ranks.stays.len() - 1 { &turn } else { &own }.without(&stay.steps)?;
            for (k, bit) in counter.clone().enumerate() {
                let value = self.bits.manager.constant(((place + 1) % proof.reasons.len()) >> k & 1 == 1);
                let next = &mut self.turns[(bit - self.bits.arena.bits()) as usize];
                *next = served.ite(&value, next)?;
            }
        }
        Ok(())
    }

    fn serve(&mut self, node: usize, states: &Bdd) -> Result<()> {
        if let Some(aim) = self.aims.get_mut(node) {
            *aim = aim.or(states)?;
        }
        Ok(())
    }
}
