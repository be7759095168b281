//! Turns recorded ranks into one function for each bit.
//!
//! One BDD for "the move of the state's rank" would pair every test on the state with every target. So each
//! rank gets small functions of its own, and the table chooses among them outside the BDDs.

use super::ranks::{Proof, Ranks, Reason};
use super::{Player, Strategy, Wanted};
use crate::bdd::{Bdd, Table};
use crate::game::{Bits, Schedule};
use crate::{Init, Result};
use std::collections::HashMap;
use std::ops::Range;

/// How to move. The numbers are places among the BDDs to export.
enum Moves {
    /// The functions of the free bits start here.
    Functions(usize),
    /// As in the first case whose condition holds, or else as in the last.
    Cases(Vec<(usize, Moves)>),
}

impl Moves {
    /// The literal for the `k`th free bit.
    fn literal(&self, k: usize, table: &mut Table, literals: &[u32]) -> u32 {
        match self {
            Moves::Functions(first) => literals[first + k],
            Moves::Cases(cases) => cases
                .iter()
                .rev()
                .fold(None, |later, (condition, moves)| {
                    let own = moves.literal(k, table, literals);
                    Some(later.map_or(own, |later| table.choice(literals[*condition], own, later)))
                })
                .unwrap_or(0),
        }
    }
}

/// Walks the proofs, collecting the moves of each state and when each counter turns.
struct Walk<'a> {
    ranks: &'a Ranks<'a>,
    bits: &'a Bits<'a>,
    wanted: Wanted,
    counters: &'a [Range<u32>],
    /// The bits in which the player has a choice.
    free: Vec<u32>,
    /// Joins the system's rule to a set of steps, and drops the hidden bits that depend on its choice.
    legal: Schedule,
    exported: Vec<Bdd>,
    /// Where the functions for each set of steps start.
    known: HashMap<Bdd, usize>,
    /// Kept alive, since neighbouring ranks share most of their nodes and so of their work.
    last_projections: Vec<Bdd>,
    /// The next value of each bit of the counters.
    turns: Vec<Bdd>,
    aims: Vec<Bdd>,
}

pub fn strategy(ranks: &Ranks, wanted: Wanted, counters: &[Range<u32>]) -> Result<Strategy> {
    let (game, bits) = (ranks.game, ranks.game.bits());
    let (arena, manager, is_system) = (bits.arena, &bits.manager, wanted.player == Player::System);
    manager.budget().gauges.enter("strategy");
    let visible = arena.inputs + arena.outputs;
    let memory = arena.bits()..counters.last().map_or(arena.bits(), |counter| counter.end);
    let picked = if is_system { arena.inputs..visible } else { bits.inputs() };
    let primed = |&bit: &u32| bits.index(2 * bit + 1);
    let fixed: Vec<u32> = bits.outputs().filter(|bit| is_system && game.rules.fixed.contains(&primed(bit))).collect();
    let [free, hidden] = [picked.clone(), visible..arena.bits()]
        .map(|range| range.filter(|bit| !fixed.contains(bit)).collect::<Vec<_>>());
    let mut walk = Walk {
        legal: Schedule::new(manager, game.rules.free_parts(), &hidden.iter().map(primed).collect::<Vec<_>>())?,
        turns: memory.clone().map(|bit| bits.variable(2 * bit)).collect::<Result<_>>()?,
        aims: vec![game.no_states(); if wanted.aims { arena.tree.len() } else { 0 }],
        exported: Vec::new(),
        known: HashMap::new(),
        last_projections: Vec::new(),
        ranks,
        bits,
        wanted,
        counters,
        free,
    };
    let mut moves = walk.by_rank(&ranks.reasons, ranks.region.clone(), 0)?;
    let mut env_trans = game.rules.env.clone();
    // The solve left these inputs out. Any legal answer wins, and ends the play.
    if !game.rules.shunned.is_false() {
        let any_step = manager.constant(true);
        let answer = (walk.export(game.next(&game.rules.shunned)?), walk.forcing(&any_step)?);
        moves = Moves::Cases(vec![answer, (walk.export(any_step), moves)]);
        env_trans.push(game.rules.shunned.not());
    }

    let some_step = Schedule::new(manager, &game.rules.sys, &bits.next(bits.all()))?;
    let fixed_value = |&bit: &u32| some_step.apply(&bits.variable(2 * bit + 1)?)?.simplify(&ranks.region);
    let definitions = bits.monitor_definitions()?;
    let hidden_value = |&bit: &u32| definitions[(bit - visible) as usize].constrain(&bits.variable(2 * bit + 1)?);
    let (starting, start, initial) = start(ranks, wanted, picked)?;
    let groups = [
        fixed.iter().map(fixed_value).collect::<Result<_>>()?,
        [hidden.iter().map(hidden_value).collect::<Result<_>>()?, walk.turns].concat(),
        start,
        vec![initial],
        env_trans,
        walk.aims,
    ];
    let (mut table, literals) = bits.export(&[walk.exported.clone(), groups.concat()].concat())?;
    let mut rest = literals[walk.exported.len()..].iter().copied();
    let [before, after, start, initial, env_trans, aims] =
        groups.map(|group| rest.by_ref().take(group.len()).collect::<Vec<_>>());
    let chosen = walk.free.iter().enumerate().map(|(k, &bit)| (bit, moves.literal(k, &mut table, &literals)));
    Ok(Strategy {
        step: fixed.into_iter().zip(before).chain(chosen).chain(hidden.into_iter().chain(memory).zip(after)).collect(),
        start: starting.zip(start).collect(),
        initial: initial[0],
        approach: Vec::new(),
        player: wanted.player,
        order: bits.current_order(),
        counters: counters.to_vec(),
        table,
        env_trans,
        aims,
    })
}

/// The bits that the player picks at the start, their values, and the initial states that it wins from.
fn start(ranks: &Ranks, wanted: Wanted, mut picked: Range<u32>) -> Result<(Range<u32>, Vec<Bdd>, Bdd)> {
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
    let choice = choose(bits, choices, picked.clone().map(|bit| 2 * bit))?;
    Ok((picked, choice.functions, initial))
}

struct Choice {
    functions: Vec<Bdd>,
    /// The relation with ever fewer of the variables.
    projections: Vec<Bdd>,
}

/// For each of the arena's `variables`, its least value that `relation` allows after those before it.
fn choose(bits: &Bits, mut relation: Bdd, variables: impl DoubleEndedIterator<Item = u32>) -> Result<Choice> {
    let (mut functions, mut projections) = (Vec::new(), Vec::new());
    for variable in variables.rev() {
        functions.push(relation.least_value(bits.index(variable))?);
        projections.push(relation.clone());
        relation = relation.exists(&bits.variable(variable)?)?;
    }
    functions.reverse();
    Ok(Choice { functions, projections })
}

impl Walk<'_> {
    fn export(&mut self, condition: Bdd) -> usize {
        self.exported.push(condition);
        self.exported.len() - 1
    }

    /// The least move that forces one of `steps`.
    fn forcing(&mut self, steps: &Bdd) -> Result<Moves> {
        if !self.known.contains_key(steps) {
            self.bits.manager.check()?;
            let rules = &self.ranks.game.rules;
            let moves = match self.wanted.player {
                Player::System => self.legal.apply(steps)?,
                Player::Environment => {
                    rules.env.iter().try_fold(rules.answerable(&steps.not())?.not(), |moves, rule| moves.and(rule))?
                }
            };
            self.known.insert(steps.clone(), self.exported.len());
            let choice = choose(self.bits, moves, self.free.iter().map(|bit| 2 * bit + 1))?;
            self.exported.extend(choice.functions);
            self.last_projections = choice.projections;
        }
        Ok(Moves::Functions(self.known[steps]))
    }

    /// The moves of `states`, each by the first of `reasons` that has it.
    fn by_rank(&mut self, reasons: &[(Bdd, Reason)], mut states: Bdd, depth: usize) -> Result<Moves> {
        let mut cases = Vec::new();
        for (region, reason) in reasons {
            let own = states.and(region)?;
            let moves = match reason {
                _ if own.is_false() => continue,
                Reason::Forces(steps) => self.forcing(steps)?,
                Reason::Child(proof) => self.follow(proof, own, depth)?,
            };
            cases.push((self.export(region.simplify(&states)?), moves));
            states = states.without(region)?;
        }
        Ok(Moves::Cases(cases))
    }

    /// The moves of `states` by `proof`, below `depth` nodes that have counters.
    fn follow(&mut self, proof: &Proof, states: Bdd, depth: usize) -> Result<Moves> {
        self.serve(proof.node, &states)?;
        let Some(keeping) = &proof.keeping else { return self.by_rank(&proof.reasons, states, depth) };
        if proof.reasons.is_empty() {
            return self.forcing(keeping);
        }
        let counter = self.counters[depth].clone();
        let holding =
            |value: usize| self.bits.point(counter.clone().zip(0..).map(|(bit, k)| (2 * bit, value >> k & 1 == 1)));
        let mut turns: Vec<Bdd> = (1..proof.reasons.len()).map(holding).collect::<Result<_>>()?;
        // Another node of this depth may have left the counter beyond this one's children.
        turns.insert(0, self.bits.manager.any(turns.clone())?.not());
        let mut cases = Vec::new();
        for (place, ((_, reason), turn)) in proof.reasons.iter().zip(turns).enumerate() {
            let Reason::Child(child) = reason else { unreachable!("a won node has one proof for each child") };
            let (own, stay) = (states.and(&turn)?, &self.ranks.stays[child.node]);
            self.serve(child.node, &own)?;
            // At the root every state is played by this counter, so the simplest test will do.
            let served = if proof.node == self.ranks.stays.len() - 1 { &turn } else { &own }.without(&stay.steps)?;
            for (k, bit) in counter.clone().enumerate() {
                let value = self.bits.manager.constant(((place + 1) % proof.reasons.len()) >> k & 1 == 1);
                let next = &mut self.turns[(bit - self.bits.arena.bits()) as usize];
                *next = served.ite(&value, next)?;
            }
            let on_the_way = self.follow(child, own.and(&stay.states)?, depth + 1)?;
            cases.push((self.export(turn.and(&stay.states)?), on_the_way));
        }
        cases.push((self.export(self.bits.manager.constant(true)), self.forcing(keeping)?));
        Ok(Moves::Cases(cases))
    }

    fn serve(&mut self, node: usize, states: &Bdd) -> Result<()> {
        if let Some(aim) = self.aims.get_mut(node) {
            *aim = aim.or(states)?;
        }
        Ok(())
    }
}
