//! Decides whether a changed circuit still wins, on the arena whose monitors the solver used.
//!
//! Most changes fail within a few steps, by leaving the winning states. The others must have no
//! cycle that stays in a block of the environment and in none of that block's children.
//!
//! Requires: a fairness objective, and standard initial semantics.

use super::clocked::Clocked;
use super::gates::Functions;
use super::logic::Behaviour;
use crate::circuit::{Circuit, PART_NODES, TransitionSystem};
use crate::model::Player;
use crate::source::Result;
use specc_runtime::internal::{
    Arena, Bdd, Bit, BitRange, Bits, Block, Budget, Extremum, Lit, Strategy, Time, Timing, Var,
    cluster,
};

/// The fixed cost of a BDD operation, counted in nodes.
const OVERHEAD: usize = 20;

/// A state of the checked system holds the arena's bits, and then the registers after the cycle.
pub struct CircuitChecker<'a> {
    arena: &'a Arena,
    bits: Bits,
    registers: BitRange,
    /// The two players' initial conditions, as next values. The first clears the latches too.
    inits: [Bdd; 2],
    env_trans: Vec<Bdd>,
    sys_trans: Vec<Bdd>,
    latches: Vec<Bdd>,
    winning: Bdd,
    /// For each block of the environment, the steps that stay in it and those that leave each
    /// child.
    traps: Vec<(Bdd, Vec<Bdd>)>,
    functions: Functions,
    /// The total size of the BDDs handled so far. Unlike time, this measure is the same in every
    /// run.
    pub effort: usize,
}

/// All plays of a circuit.
pub struct Plays {
    /// The first states, as next values.
    first: Bdd,
    taken: Bdd,
}

impl<'a> CircuitChecker<'a> {
    /// A checker for circuits with the registers of `clocked`. `strategy` tells the winning states.
    pub fn new(
        arena: &'a Arena,
        strategy: &Strategy,
        clocked: &Clocked,
        budget: &Budget,
    ) -> Result<Self> {
        let registers = arena.bits().followed_by(clocked.registers.len());
        let bits =
            Bits::new(&[&[registers.end], &clocked.order(arena.bits())[..]].concat(), budget)?;
        let parts = |sets: Vec<Bdd>| cluster(&bits.manager, &sets, PART_NODES);
        let mut latches = Vec::new();
        for (bit, value) in arena.latch_bits().iter().zip(bits.build(&arena.gates, &arena.latches)?)
        {
            latches.push(bits.var(bit.next())?.xor(&value)?.not());
        }
        let fresh = bits.point(arena.latch_bits().iter().map(|bit| (bit, false)), Time::Now)?;
        let staying = |block: &Block| {
            let moves: Vec<Lit> = block.nodes[0].moves.iter().map(|edge| edge.steps).collect();
            bits.manager.any(bits.build(&arena.gates, &moves)?)
        };
        let (blocks, mut traps) = (&arena.product.blocks, Vec::new());
        for block in blocks.iter().filter(|block| block.extremum == Extremum::Least) {
            let leaving =
                block.children.iter().map(|child| Ok(staying(&blocks[child.block])?.not()));
            traps.push((staying(block)?, leaving.collect::<Result<_>>()?));
        }
        Ok(CircuitChecker {
            inits: [
                bits.conjoin(&arena.gates, &arena.env_init)?.and(&fresh)?.swap_pairs()?,
                bits.conjoin(&arena.gates, &arena.sys_init)?.swap_pairs()?,
            ],
            env_trans: parts(bits.build(&arena.gates, &arena.env_trans)?)?,
            sys_trans: parts(bits.build(&arena.gates, &arena.sys_trans)?)?,
            latches: parts(latches)?,
            winning: bits.import(&strategy.diagram, strategy.region)?,
            functions: Functions::default(),
            effort: 0,
            arena,
            registers,
            traps,
            bits,
        })
    }

    /// Drops the cached BDDs of all gates outside `cone`.
    pub fn keep(&mut self, cone: &[Lit]) {
        self.functions.keep(cone);
    }

    /// The plays of the circuit with these `roots`, if it wins them all and finding that out takes
    /// no more than this `effort`. Every call must be given the same growing circuit.
    pub fn plays(
        &mut self,
        circuit: &Circuit,
        roots: &[Lit],
        effort: usize,
    ) -> Result<Option<Plays>> {
        let (bits, registers, limit) =
            (&self.bits, self.registers, self.effort.saturating_add(effort));
        let value = |var: Var| match var.time() {
            Time::Now => Ok(bits.var(BitRange::new(registers.start, var.bit().index()).end.now())?),
            Time::Next => Ok(bits.var(var)?),
        };
        let mut equations = Vec::new();
        let set = self.arena.layout.bits_of(Player::System).iter().chain(registers);
        for (bit, &root) in set.zip(roots) {
            let function = self.functions.get(circuit, root, &value, &bits.manager)?;
            self.effort += function.size() + OVERHEAD;
            equations.push(bits.var(bit.next())?.xor(&function)?.not());
        }
        let now = bits.cube(bits.all(), Time::Now)?;
        let reset = bits.point(registers.iter().map(|bit| (bit, false)), Time::Now)?;
        let first = conjoin(&reset.and(&self.inits[0])?, &equations)?.exists(&now)?;
        if !first.implies(&self.inits[1])? {
            return Ok(None);
        }

        // Safety, breadth first. A state in which the environment has no move is won.
        let (mut frontier, mut taken) = (first.swap_pairs()?, bits.manager.constant(false));
        let mut reached = frontier.clone();
        while !frontier.is_false() {
            bits.manager.check()?;
            let asked = conjoin(&frontier, &self.env_trans)?;
            if !asked.implies(&self.winning)? || self.effort > limit {
                return Ok(None);
            }
            let answered = conjoin(&asked, &equations)?;
            for rule in &self.sys_trans {
                if !answered.implies(rule)? {
                    return Ok(None);
                }
            }
            let steps = conjoin(&answered, &self.latches)?;
            self.effort += steps.size() + OVERHEAD * roots.len();
            frontier = steps.exists(&now)?.swap_pairs()?.without(&reached)?;
            reached = reached.or(&frontier)?;
            taken = taken.or(&steps)?;
        }
        Ok(self.is_live(&taken, limit)?.then_some(Plays { first, taken }))
    }

    /// Whether no cycle of `taken` is in a trap, if that shows before the effort passes `limit`.
    fn is_live(&mut self, taken: &Bdd, limit: usize) -> Result<bool> {
        for (staying, leaving) in &self.traps {
            let steps = taken.and(staying)?;
            let cost = steps.size() + OVERHEAD;
            let system = TransitionSystem::new(&self.bits, vec![steps]);
            let mut fair = system.sources(&self.bits.manager.constant(true))?;
            while !fair.is_false() {
                let last = fair;
                fair = system.fair_round(&last, leaving)?;
                self.effort += cost * system.take_preimage_count();
                if fair == last || self.effort > limit {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// A new circuit for the same `plays` of one that has the registers of `clocked`.
    pub fn rebuild(&self, plays: &Plays, clocked: &Clocked) -> Result<Clocked> {
        let bits = &self.bits;
        let reset = bits.point(self.registers.iter().map(|bit| (bit, false)), Time::Now)?;
        let unseen = bits.cube(self.arena.bits(), Time::Now)?;
        let unseen = unseen.and(&bits.cube(self.arena.latch_bits(), Time::Next)?)?;
        let steps = reset.and(&plays.first)?.or(&plays.taken)?.exists(&unseen)?;
        let behaviour =
            Behaviour { bits, steps, layout: &self.arena.layout, timing: self.arena.timing };
        let origin =
            |bit: Bit| clocked.registers[bit.index() - self.registers.start.index()].origin;
        Clocked::of(&behaviour, None, &clocked.frame, origin)
    }

    /// The strategy that has these `plays`.
    ///
    /// Its memory must start as false, but the registers change in the first cycle. So it keeps
    /// them from the second state on, and a last bit tells that it does.
    pub fn strategy(&self, plays: &Plays) -> Result<Strategy> {
        let (arena, bits, registers) = (self.arena, &self.bits, self.registers);
        let (first, is_later) = (plays.first.swap_pairs()?, bits.var(registers.end.now())?);
        let reset = bits.point(registers.iter().map(|bit| (bit, false)), Time::Now)?;
        let held = bits.cube(registers, Time::Now)?;
        let second = first.and_exists(&plays.taken, &held)?.and(&reset)?;
        let taken = match first.implies(&reset)? {
            true => plays.taken.without(&is_later.or(&is_later.swap_pairs()?)?)?,
            false => is_later.ite(&plays.taken, &second)?.and(&is_later.swap_pairs()?)?,
        };
        let initial = first.exists(&held)?;

        // Each bit is the one value that those sets allow after the bits before it.
        let (inputs, outputs) =
            (arena.layout.bits_of(Player::Environment), arena.layout.bits_of(Player::System));
        let functions = |mut relation: Bdd, set: BitRange, time: Time| -> Result<Vec<Bdd>> {
            let mut functions = Vec::new();
            for bit in set.iter().rev() {
                if outputs.contains(bit) && arena.timing == Timing::Moore {
                    relation = relation.exists(&bits.cube(inputs, time)?)?;
                }
                functions.push(relation.least_value(bits.index(bit.at(time)))?);
                relation = relation.exists(&bits.var(bit.at(time))?)?;
            }
            Ok(functions.into_iter().rev().collect())
        };
        let set = outputs.to(bits.all());
        let start = functions(
            initial.exists(&bits.cube(arena.latch_bits(), Time::Now)?)?,
            outputs,
            Time::Now,
        )?;
        let step = functions(taken.clone(), set, Time::Next)?;
        let sets = vec![initial, self.winning.clone(), taken];
        let (diagram, edges) =
            bits.export(&[start, step, sets, self.env_trans.clone()].concat())?;
        let mut edges = edges.into_iter();
        let (start, step) =
            (outputs.iter().zip(&mut edges).collect(), set.iter().zip(&mut edges).collect());
        let [initial, region, taken] = [(); 3].map(|()| edges.next().expect("it was exported"));
        Ok(Strategy {
            player: Player::System,
            layout: arena.layout.clone(),
            timing: arena.timing,
            order: bits.current_order(),
            goal: BitRange::default(),
            invariant: specc_runtime::internal::Edge::constant(true),
            taken: Some(taken),
            env_trans: edges.collect(),
            approach: Vec::new(),
            aims: Vec::new(),
            chooser: None,
            diagram,
            start,
            step,
            initial,
            region,
        })
    }
}

fn conjoin(set: &Bdd, parts: &[Bdd]) -> Result<Bdd> {
    Ok(parts.iter().try_fold(set.clone(), |all, part| all.and(part))?)
}
