//! Reads the recorded ranks along the product, collecting the moves of each state and how the
//! memory changes.
//!
//! In a block that the player must leave, a state moves by its lowest rank, or further down if it
//! can and the player looks ahead. In one where it may
//! stay, it gives each child a turn, which lasts until play leaves that child. All sets of states
//! and steps here are the system's.

use super::memory::{Memory, slots};
use super::moves::{Moves, Target};
use super::{StrategyRequest, TieBreak};
use crate::Result;
use crate::arena::{BitRange, Block, Child, Lit, Move, Node, Player, Time};
use crate::bdd::Bdd;
use crate::game::{Game, Ranks};
use std::collections::HashMap;

/// A node of a block, in one run of the block's function.
#[derive(Clone, Copy)]
struct Position<'a> {
    block: usize,
    node: usize,
    ranks: &'a Ranks,
    depth: usize,
    /// The steps that win by leaving the block.
    exits: &'a Bdd,
}

pub struct Walk<'a> {
    game: &'a Game<'a>,
    player: Player,
    memory: &'a Memory,
    /// Whether the move that leaves a goal already heads for the next one.
    looks_ahead: bool,
    /// The literals of the product.
    sets: HashMap<Lit, Bdd>,
    /// The next value of each bit of the memory.
    pub updates: Vec<Bdd>,
    /// For each block, the states in which the player serves it. Empty unless asked for.
    pub aims: Vec<Bdd>,
    /// The first states to prefer, the most wanted first.
    pub good_starts: Vec<Bdd>,
}

impl<'a> Walk<'a> {
    pub fn new(
        game: &'a Game<'a>,
        request: StrategyRequest,
        tie_break: TieBreak,
        memory: &'a Memory,
    ) -> Result<Walk<'a>> {
        let product = &game.arena.product;
        let mut lits: Vec<Lit> =
            product.leaving.iter().flatten().map(|leaving| leaving.steps).collect();
        for node in product.blocks.iter().flat_map(|block| &block.nodes) {
            lits.push(node.may_stay);
            lits.extend(node.moves.iter().map(|staying| staying.steps));
        }
        let sets = game.bits.build(&game.arena.gates, &lits)?;
        Ok(Walk {
            looks_ahead: request.player == Player::System && tie_break != TieBreak::Idle,
            aims: vec![game.no_states(); if request.aims { product.blocks.len() } else { 0 }],
            good_starts: Vec::new(),
            sets: lits.into_iter().zip(sets).collect(),
            updates: memory
                .bits
                .iter()
                .map(|bit| game.bits.var(bit.now()))
                .collect::<Result<_>>()?,
            game,
            player: request.player,
            memory,
        })
    }

    /// The moves of every state that the player wins, given the ranks of each root, and those
    /// states with their residuals.
    pub fn roots(&mut self, runs: &[Ranks]) -> Result<(Moves, Bdd)> {
        let (product, register) = (&self.game.arena.product, self.memory.residual);
        assert_eq!(runs.len(), product.roots.len(), "the plan runs each root once");
        let mut values = vec![self.game.no_states(); product.leaving.len()];
        for (root, ranks) in product.roots.iter().zip(runs) {
            root.parents
                .iter()
                .zip(&ranks.end)
                .for_each(|(&residual, value)| values[residual] = value.clone());
        }
        let (mut cases, mut region) = (Vec::new(), self.game.no_states());
        for (root, ranks) in product.roots.iter().zip(runs) {
            for (node, &residual) in root.parents.iter().enumerate() {
                let (root_node, leaving) =
                    (&self.block(root.block).nodes[node], &product.leaving[residual]);
                let is_here = self.holding(register, residual)?;

                // The residual follows the word.
                let staying = root_node
                    .moves
                    .iter()
                    .map(|&inner| Move { target: root.parents[inner.target], ..inner });
                for Move { steps, target } in staying.chain(leaving.iter().copied()) {
                    self.write(register, target, &is_here.and(&self.sets[&steps])?)?;
                }

                let exits = self.taking(leaving, &values)?;
                let may_stay = is_here.and(&self.sets[&root_node.may_stay])?;
                let won = self.region(&values[residual])?.and(&is_here)?;
                let states = won.and(&may_stay)?;
                region = region.or(&won)?;
                let moves = self.follow(
                    Position { block: root.block, node, ranks, depth: 0, exits: &exits },
                    states,
                )?;
                cases.push((may_stay, moves));
                if root_node.may_stay != Lit::TRUE {
                    cases.push((is_here, Moves::forcing(exits)));
                }
            }
        }
        Ok((Moves::Cases(cases), region))
    }

    /// The player's states, given the system's.
    pub fn region(&self, value: &Bdd) -> Result<Bdd> {
        if self.player == Player::System {
            Ok(value.clone())
        } else {
            self.game.states().without(value)
        }
    }

    fn block(&self, block: usize) -> &'a Block {
        &self.game.arena.product.blocks[block]
    }

    fn holding(&self, register: BitRange, value: usize) -> Result<Bdd> {
        self.game.bits.point(register.holding(value as u64), Time::Now)
    }

    /// Makes `register` take `value` on these `steps`, whatever was written for them before.
    fn write(&mut self, register: BitRange, value: usize, steps: &Bdd) -> Result<()> {
        for (bit, is_set) in register.holding(value as u64) {
            let update = &mut self.updates[bit.index() - self.memory.bits.start.index()];
            *update = if is_set { update.or(steps)? } else { update.without(steps)? };
        }
        Ok(())
    }

    /// The steps that take one of `moves` into the value of its target.
    fn taking(&self, moves: &[Move], values: &[Bdd]) -> Result<Bdd> {
        let mut taking = self.game.no_states();
        for Move { steps, target } in moves {
            taking = taking.or(&self.sets[steps].and(&self.game.next(&values[*target])?)?)?;
        }
        Ok(taking)
    }

    fn staying(&self, moves: &[Move]) -> Result<Bdd> {
        self.game.bits.manager.any(moves.iter().map(|staying| self.sets[&staying.steps].clone()))
    }

    /// The steps that win at `position` if its block's variables have these `values`.
    fn winning_steps(&self, position: Position, values: &[Bdd]) -> Result<Bdd> {
        let node = &self.block(position.block).nodes[position.node];
        let inside = match node.moves[..] {
            [only] => self.game.next(&values[only.target])?,
            _ => self.taking(&node.moves, values)?,
        };
        if node.has_exits {
            self.staying(&node.moves)?.ite(&inside, position.exits)
        } else {
            Ok(inside)
        }
    }

    fn aim_at(&mut self, block: usize, states: &Bdd) -> Result<()> {
        if let Some(aim) = self.aims.get_mut(block) {
            *aim = aim.or(states)?;
        }
        Ok(())
    }

    /// The moves of `states`, which the run at `position` has decided for the player.
    fn follow(&mut self, position: Position, states: Bdd) -> Result<Moves> {
        if states.is_false() {
            Ok(Moves::Cases(Vec::new()))
        } else if self.block(position.block).extremum.winner() == self.player {
            self.aim_at(position.block, &states)?;
            self.in_turn(position, &states)
        } else if self.looks_ahead {
            self.descending(position, states)
        } else {
            self.by_rank(position, states)
        }
    }

    /// Like [`Walk::by_rank`], but each step goes to the lowest rank that it can.
    fn descending(&mut self, position: Position, mut states: Bdd) -> Result<Moves> {
        self.aim_at(position.block, &states)?;
        let (block, mut before) = (self.block(position.block), &position.ranks.start);
        let mut ranks = vec![Moves::forcing(self.winning_steps(position, before)?)];
        for (after, call) in &position.ranks.changes {
            let Some(call) = call else {
                // A sweep updates the nodes in order, so this one saw the new values of those before it.
                let seen = [&after[..position.node], &before[position.node..]].concat();
                ranks.push(Moves::forcing(self.winning_steps(position, &seen)?));
                before = after;
                continue;
            };
            let child = &block.children[call.number % block.children.len()];
            let lower = Moves::forcing(self.winning_steps(position, after)?);
            if self.aims.is_empty() && self.is_plain_wait(position, child) {
                ranks.push(lower);
            } else {
                states = states.without(&before[position.node])?;
                let (served, exits) =
                    (states.and(&after[position.node])?, self.winning_steps(position, before)?);
                let mut cases = Vec::new();
                if !served.is_false() {
                    cases.push((
                        served.clone(),
                        self.enter(position, child, &call.ranks, &exits, served)?,
                    ));
                }
                cases.push((self.game.bits.manager.constant(true), lower));
                ranks.push(Moves::Cases(cases));
            }
            before = after;
        }
        Ok(Moves::Earliest(ranks))
    }

    /// Whether the states that `child` adds need only stay among those that it wins. That holds for
    /// a condition on the state, such as an unmet assumption of GR(1).
    fn is_plain_wait(&self, position: Position, child: &Child) -> bool {
        let inner = self.block(child.block);
        self.block(position.block).nodes.len() == 1
            && inner.children.is_empty()
            && matches!(&inner.nodes[..], [node] if !node.has_exits && node.moves.len() == 1)
    }

    fn by_rank(&mut self, position: Position, all: Bdd) -> Result<Moves> {
        let mut states = all.clone();
        let children = &self.block(position.block).children;
        let (mut cases, mut before) = (Vec::new(), &position.ranks.start);
        // The environment's first ranks in a root lead to a dead end of the system, which is no
        // block's aim.
        let mut has_aim = position.depth > 0 || self.player == Player::System;
        for (after, call) in &position.ranks.changes {
            let region = self.region(&after[position.node])?;
            let served = states.and(&region)?;
            has_aim |= call.is_some();
            if !served.is_false() {
                if has_aim {
                    self.aim_at(position.block, &served)?;
                }
                let moves = match call {
                    Some(call) => {
                        let exits = self.winning_steps(position, before)?;
                        self.enter(
                            position,
                            &children[call.number % children.len()],
                            &call.ranks,
                            &exits,
                            served,
                        )?
                    }
                    None => {
                        // A sweep updates the nodes in order, so this one saw the new values of
                        // those before it.
                        let seen = [&after[..position.node], &before[position.node..]].concat();
                        Moves::forcing(self.winning_steps(position, &seen)?)
                    }
                };
                states = states.without(&region)?;
                cases.push((region, moves));
            }
            before = after;
        }
        assert!(states.is_false(), "every state that the player wins has a rank");
        Ok(Moves::Ranked(all, cases))
    }

    /// The moves of `states`, whose rank at `outer` is a call of `child`.
    ///
    /// If several of the child's nodes would do, the player keeps to the run that it has begun.
    /// Hopping between runs forever would win in none of them.
    fn enter(
        &mut self,
        outer: Position,
        child: &Child,
        ranks: &Ranks,
        exits: &Bdd,
        states: Bdd,
    ) -> Result<Moves> {
        let position = |node: usize| Position {
            block: child.block,
            node,
            ranks,
            depth: outer.depth + 1,
            exits,
        };
        let nodes = child.nodes_under(outer.node);
        if child.is_one_to_one() {
            return self.follow(position(nodes[0]), states);
        }
        let register = self.memory.depths[outer.depth].followed;
        let regions =
            nodes.iter().map(|&node| self.region(&ranks.end[node])).collect::<Result<Vec<_>>>()?;
        let mut continued = Vec::new();
        for (&node, region) in nodes.iter().zip(&regions) {
            continued.push(self.holding(register, node)?.and(region)?);
        }
        let mut beginning = self.game.bits.manager.any(continued.clone())?.not();
        let mut cases = Vec::new();
        for ((&node, region), continued) in nodes.iter().zip(&regions).zip(continued) {
            let is_followed = continued.or(&beginning.and(region)?)?;
            beginning = beginning.without(region)?;
            let served = states.and(&is_followed)?;
            for Move { steps, target } in &self.block(child.block).nodes[node].moves {
                self.write(register, *target, &served.and(&self.sets[steps])?)?;
            }
            let moves = self.follow(position(node), served)?;
            cases.push((is_followed, moves));
        }
        Ok(Moves::Cases(cases))
    }

    fn in_turn(&mut self, position: Position, states: &Bdd) -> Result<Moves> {
        let children = &self.block(position.block).children;
        let keeping = self.winning_steps(position, &position.ranks.end)?;
        // With one residual, every state is played by the root's register, so the simplest test
        // will do.
        let is_whole = position.depth == 0 && self.memory.residual.is_empty();
        let (turns, mut cases) = (self.turns(position)?, Vec::new());
        let goals = self.state_goals(position, &turns);
        // The states in which the turn before each ends, since they meet its goal.
        let mut arriving = vec![self.game.no_states(); turns.len()];
        for (index, (turn, goal)) in turns.iter().zip(&goals).enumerate() {
            arriving[(index + 1) % turns.len()] = turn.is_due.and(goal)?;
        }
        for (turn, arriving) in turns.iter().zip(&arriving) {
            let (child, served) = (&children[turn.child], states.and(&turn.is_due)?);
            self.aim_at(child.block, &served)?;
            self.pass_on(position, turn, if is_whole { &turn.is_due } else { &served })?;

            let call = position
                .ranks
                .last_calls
                .iter()
                .rfind(|call| call.number % children.len() == turn.child);
            let ranks = &call.expect("each child has run at the final values").ranks;
            let inner = Position {
                block: child.block,
                node: turn.node,
                ranks,
                depth: position.depth + 1,
                exits: &keeping,
            };
            let may_stay = self.sets[&self.block(child.block).nodes[turn.node].may_stay].clone();
            let is_pursued = turn.is_due.or(arriving)?.and(&may_stay)?;
            let moves = self.follow(inner, states.and(&is_pursued)?)?;
            cases.push((is_pursued, moves));
        }

        // Where the next goal is met already, it is best met in the next state too, which counts.
        let prompt = self.prompt_states(position, &goals)?;
        for (goal, arriving) in goals.iter().zip(arriving) {
            let wishes = [goal].into_iter().chain(&prompt).map(|states| self.game.next(states));
            let wishes = wishes.collect::<Result<_>>()?;
            if arriving.meets(states)? {
                let target = Target { steps: keeping.clone(), chance: None, wishes };
                cases.push((arriving, Moves::Into(target)));
            }
        }
        let (block, mut wishes, mut good_starts) = (self.block(position.block), Vec::new(), prompt);
        for owing_nothing in self.owing_nothing(position)? {
            wishes.push(self.taking(&block.nodes[position.node].moves, &owing_nothing)?);
            good_starts.push(owing_nothing[position.node].clone());
        }
        let is_first =
            |root: &Child| root.block == position.block && root.parents[position.node] == 0;
        if position.depth == 0 && self.game.arena.product.roots.iter().any(is_first) {
            self.good_starts = good_starts;
        }
        let target = Target { steps: keeping, chance: None, wishes };
        cases.push((self.game.bits.manager.constant(true), Moves::Into(target)));
        Ok(Moves::Cases(cases))
    }

    /// For each child that only some nodes have, and for each node, the states whose step can lead
    /// to a node without that child. A request that such a state answers is never owed.
    fn owing_nothing(&self, position: Position) -> Result<Vec<Vec<Bdd>>> {
        let (block, mut sets) = (self.block(position.block), Vec::new());
        for child in block.children.iter().filter(|_| self.looks_ahead) {
            let mut values = position.ranks.end.clone();
            child.parents.iter().for_each(|&node| values[node] = self.game.no_states());
            if values.iter().any(|value| !value.is_false()) {
                let forced =
                    |node: &Node| self.game.rules.forced(&self.taking(&node.moves, &values)?);
                sets.push(block.nodes.iter().map(forced).collect::<Result<_>>()?);
            }
        }
        Ok(sets)
    }

    /// For each turn, the states that end it whatever the step is. Empty unless the player looks
    /// ahead, and knows the next turn from the state alone.
    fn state_goals(&self, position: Position, turns: &[Turn]) -> Vec<Bdd> {
        let block = self.block(position.block);
        let nodes = |turn: &Turn| &self.block(block.children[turn.child].block).nodes;
        if !self.looks_ahead
            || block.nodes.len() > 1
            || turns.iter().any(|turn| nodes(turn).len() > 1)
        {
            return Vec::new();
        }
        turns.iter().map(|turn| self.sets[&nodes(turn)[0].may_stay].not()).collect()
    }

    /// A latch tells of a state only in the one after it. So for each of the `goals` that reads a
    /// latch, these are the states that make it hold next.
    fn prompt_states(&self, position: Position, goals: &[Bdd]) -> Result<Vec<Bdd>> {
        let latches = self.game.bits.cube(self.game.arena.latch_bits(), Time::Now)?;
        let mut prompt = Vec::new();
        for goal in goals {
            if goal.exists(&latches)? != *goal {
                let met = goal.and(&position.ranks.end[position.node])?;
                prompt.push(self.game.rules.forced_into(&met)?);
            }
        }
        Ok(prompt)
    }

    /// The children's nodes under `position`. A register that names none of them stands for the next
    /// one, in a circle.
    fn turns(&self, position: Position) -> Result<Vec<Turn>> {
        let register = self.memory.depths[position.depth].followed;
        let (mut turns, mut first_slot, mut next_value) = (Vec::new(), 0, 0);
        for (index, child) in self.block(position.block).children.iter().enumerate() {
            for node in child.nodes_under(position.node) {
                let slot = if child.is_one_to_one() { first_slot } else { first_slot + node };
                let values = (next_value..=slot).map(|value| self.holding(register, value));
                let is_due = self.game.bits.manager.any(values.collect::<Result<Vec<_>>>()?)?;
                turns.push(Turn { child: index, node, first_slot, is_due });
                next_value = slot + 1;
            }
            first_slot += slots(child);
        }
        if let [first, others @ ..] = &mut turns[..] {
            first.is_due =
                self.game.bits.manager.any(others.iter().map(|turn| turn.is_due.clone()))?.not();
        }
        Ok(turns)
    }

    /// Writes the registers for the steps from `states`, in which it is this `turn`.
    ///
    /// A child may have several runs on one word. Its turn lasts until all that it had at the start
    /// of the turn have left it, as in the breakpoint construction, so a run that never leaves is
    /// followed in the end.
    fn pass_on(&mut self, position: Position, turn: &Turn, states: &Bdd) -> Result<()> {
        let (children, registers) =
            (&self.block(position.block).children, self.memory.depths[position.depth]);
        let child = &children[turn.child];
        let nodes = &self.block(child.block).nodes;
        let leaving = states.without(&self.staying(&nodes[turn.node].moves)?)?;
        let next_slot =
            if turn.child + 1 == children.len() { 0 } else { turn.first_slot + slots(child) };
        self.write(registers.followed, next_slot, &leaving)?;
        if child.is_one_to_one() {
            return Ok(());
        }

        // The steps after which a run that is owed a turn is at each node.
        let served: Vec<BitRange> =
            registers.served.iter().map(|bit| BitRange::new(bit, 1)).collect();
        let mut survivors = vec![self.game.no_states(); nodes.len()];
        for node in child.nodes_under(position.node) {
            for Move { steps, target } in &nodes[node].moves {
                survivors[*target] = survivors[*target]
                    .or(&self.holding(served[node], 0)?.and(&self.sets[steps])?)?;
            }
        }
        let is_over = leaving.without(&self.game.bits.manager.any(survivors.clone())?)?;
        for (node, survives) in survivors.iter().enumerate() {
            self.write(served[node], 1, states)?;
            self.write(served[node], 0, &states.and(survives)?.or(&is_over)?)?;
            self.write(registers.followed, turn.first_slot + node, &leaving.and(survives)?)?;
        }
        for Move { steps, target } in &nodes[turn.node].moves {
            self.write(
                registers.followed,
                turn.first_slot + target,
                &states.and(&self.sets[steps])?,
            )?;
        }
        Ok(())
    }
}

/// A node of a child, and the values of the register under which the player follows it.
struct Turn {
    /// An index among the block's children.
    child: usize,
    node: usize,
    /// The first value that stands for the child.
    first_slot: usize,
    is_due: Bdd,
}
