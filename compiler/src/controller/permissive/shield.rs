//! The most permissive controller that never leaves the winning states, as one decision diagram.
//!
//! Beside the step, the diagram reads a proposal for the outputs, and for each output a *flag*
//! that lets it differ from the proposal. So the least correction is a path with the fewest flags.

use crate::circuit::{Encoding, PART_NODES};
use crate::model::{Player, RequirementId, Role};
use crate::plan::Solver;
use crate::source::{Failure, Result, limits};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{
    Arena, Bdd, Bit, BitRange, Bits, Budget, Decision, Diagram, Edge, Field, Lit, Schedule, Scope,
    Solution, Test, Time, Timing, Var, Winning, cluster,
};
use specc_runtime::{Init, Options};

/// The work that each order gets at first: some hundredths of a second.
const FIRST_WORK: u64 = 1 << 18;
/// The work grows by this factor in each round, so failed attempts cost a bounded share.
const GROWTH: u64 = 4;

/// A node. Node 0 is false, node 1 is true, and the branches are numbered from 2.
pub struct Branch {
    pub wire: usize,
    pub low: usize,
    pub high: usize,
}

/// Its wires are the state, the next values of the variables, the proposal and the flags. A state
/// has the variables, the latches, and a last bit that tells whether play has begun. Before that,
/// all are false, and the "next" values are the first.
pub struct Shield {
    pub state_bits: usize,
    pub branches: Vec<Branch>,
    /// That the step keeps play winning, and that only flagged outputs differ from the proposal.
    pub allowed: usize,
    /// What the inputs must keep. A line may have several entries.
    pub assumptions: Vec<(RequirementId, usize)>,
    /// The next value of each bit of the state beyond the variables.
    pub hidden: Vec<usize>,
}

impl Shield {
    /// The shield, if the specification is realizable. All states of the objective must be latches
    /// of `solver`.
    pub fn new(
        encoding: &Encoding,
        solver: &Solver,
        init: Init,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Shield>> {
        // The scope of a verdict will not do: it leaves out inputs that end the play.
        let Solution { verdict, order, winning } =
            solver.with_portfolio(|games| games.solve(Scope::Reachable, options, budget))?;
        let Some(winning) = winning.filter(|_| verdict.is_realizable()) else { return Ok(None) };
        budget.enter("shield");
        let design = Design::new(encoding, &solver.table.arena, &winning, init);

        // Each output whose bits are interleaved with another output's doubles the diagram, but
        // separating the outputs can cost far more. So both orders get ever more work, until one is
        // done.
        let orders = [design.order(&design.apart(&order)), design.order(&order)];
        let mut work = if orders[0] == orders[1] { u64::MAX } else { FIRST_WORK };
        loop {
            for order in &orders {
                let bits = Bits::new(order, budget)?;
                let attempt = || bits.export(&design.roots(&bits)?);
                if let Some((diagram, roots)) = bits.manager.try_within(work, attempt)? {
                    return design.shield(&diagram, &roots).map(Some);
                }
            }
            work = work.saturating_mul(GROWTH);
        }
    }
}

struct Design<'a> {
    encoding: &'a Encoding,
    arena: &'a Arena,
    winning: &'a Winning,
    init: Init,
    outputs: Vec<Field>,
    /// The conjuncts of the environment's lines.
    assumptions: Vec<(RequirementId, Lit)>,
    has_begun: Bit,
    proposal: BitRange,
    flags: BitRange,
}

impl<'a> Design<'a> {
    fn new(encoding: &'a Encoding, arena: &'a Arena, winning: &'a Winning, init: Init) -> Self {
        let outputs: Vec<Field> = encoding.signals_of(Player::System).map(|it| it.field).collect();
        let mut assumptions = Vec::new();
        for line in encoding.model.requirements_of(Player::Environment, &[Role::Init, Role::Trans])
        {
            let conjuncts = encoding.circuit.conjuncts(&[encoding.predicate(line)]);
            assumptions.extend(conjuncts.into_iter().map(|conjunct| (line, conjunct)));
        }
        let has_begun = arena.bits().followed_by(1);
        let proposal = has_begun.followed_by(arena.layout.bits_of(Player::System).len());
        let (has_begun, flags) = (has_begun.start, proposal.followed_by(outputs.len()));
        Design { encoding, arena, winning, init, outputs, assumptions, has_begun, proposal, flags }
    }

    /// The index, among the outputs, of the output that has `bit`.
    fn output_with(&self, bit: Bit) -> Option<usize> {
        let layout = &self.arena.layout;
        layout.field_with(bit)?.checked_sub(layout.fields().len() - self.outputs.len())
    }

    fn proposed(&self, bit: Bit) -> Bit {
        let first = self.arena.layout.bits_of(Player::System).start;
        Bit::new(self.proposal.start.index() + bit.index() - first.index())
    }

    /// `order`, with all bits of each output where its first one is.
    fn apart(&self, order: &[Bit]) -> Vec<Bit> {
        let (mut groups, mut group_of) = (Vec::<Vec<Bit>>::new(), FxHashMap::default());
        for &bit in order {
            let output = self.output_with(bit);
            let group =
                output.map_or(groups.len(), |it| *group_of.entry(it).or_insert(groups.len()));
            groups.resize(groups.len().max(group + 1), Vec::new());
            groups[group].push(bit);
        }
        groups.concat()
    }

    /// The `arena`'s order, with each flag above its output and each proposed bit above the output
    /// bit that it proposes.
    fn order(&self, arena: &[Bit]) -> Vec<Bit> {
        let mut order = vec![self.has_begun];
        let mut flags: Vec<Option<Bit>> = self.flags.iter().map(Some).collect();
        for &bit in arena {
            if let Some(output) = self.output_with(bit) {
                order.extend(flags[output].take());
                order.push(self.proposed(bit));
            }
            order.push(bit);
        }
        // An output with one value has no bit.
        order.extend(flags.into_iter().flatten());
        order
    }

    /// The functions of a [`Shield`], in the order of its fields.
    fn roots(&self, bits: &Bits) -> specc_runtime::Result<Vec<Bdd>> {
        let (arena, has_begun) = (self.arena, bits.var(self.has_begun.now())?);
        let fresh = bits.point(arena.latch_bits().iter().map(|bit| (bit, false)), Time::Now)?;
        let as_first = |states: &Bdd| states.constrain(&fresh)?.swap_pairs();
        let (winning, latches) =
            (self.winning.states(bits)?, bits.build(&arena.gates, &arena.latches)?);

        // The legal moves into winning states. Play is never in any other.
        let mut start = as_first(&bits.conjoin(&arena.gates, &arena.sys_init)?.and(&winning)?)?;
        let mut parts = Vec::new();
        for (bit, value) in arena.latch_bits().iter().zip(&latches) {
            parts.push(bits.var(bit.next())?.xor(&value.simplify(&winning)?)?.not());
        }
        for rule in bits.build(&arena.gates, &arena.sys_trans)? {
            parts.push(rule.simplify(&winning)?);
        }
        let parts = cluster(&bits.manager, &parts, PART_NODES)?;
        let hidden = bits.indices(arena.latch_bits(), Time::Next);
        let mut step = Schedule::new(&bits.manager, &parts, &hidden)?.apply_to_next(&winning)?;

        // A Moore system commits itself before the inputs. Under robotics, every start is given.
        if arena.timing == Timing::Moore {
            let inputs = bits.cube(arena.layout.bits_of(Player::Environment), Time::Next)?;
            let refuted = |moves: &Bdd, legal: Bdd| legal.and_exists(&moves.not(), &inputs);
            step = refuted(&step, bits.conjoin(&arena.gates, &arena.env_trans)?)?.not();
            if self.init == Init::Standard {
                let legal = as_first(&bits.conjoin(&arena.gates, &arena.env_init)?)?;
                start = refuted(&start, legal)?.not();
            }
        }

        // Tie each output to its proposal, unless it is flagged.
        let mut ties = Vec::new();
        for (output, flag) in self.outputs.iter().zip(self.flags) {
            let mut differences = Vec::new();
            for bit in output.bits {
                differences.push(bits.var(bit.next())?.xor(&bits.var(self.proposed(bit).now())?)?);
            }
            ties.push(bits.var(flag.now())?.or(&bits.manager.any(differences)?.not())?);
        }
        let moves = has_begun.ite(&step.simplify(&winning)?, &start)?;
        let mut roots = vec![moves.and(&bits.manager.all(ties)?)?];

        // The environment's lines, each at its own time, and the hidden bits.
        let conjuncts: Vec<Lit> = self.assumptions.iter().map(|&(_, lit)| lit).collect();
        let conjuncts = bits.build(self.encoding.circuit.gates(), &conjuncts)?;
        for (&(line, _), conjunct) in self.assumptions.iter().zip(conjuncts) {
            roots.push(match self.encoding.model[line].section.role {
                Role::Init => has_begun.or(&as_first(&conjunct)?)?,
                _ => has_begun.not().or(&conjunct)?,
            });
        }
        for value in latches {
            roots.push(has_begun.and(&value)?);
        }
        roots.push(bits.manager.constant(true));
        Ok(roots)
    }

    fn wire(&self, var: Var) -> usize {
        match var.time() {
            Time::Now if var.bit() <= self.has_begun => var.bit().index(),
            Time::Now => var.bit().index() + self.arena.layout.bits().len(),
            Time::Next => self.proposal.start.index() + var.bit().index(),
        }
    }

    fn shield(&self, diagram: &Diagram, roots: &[Edge]) -> Result<Shield> {
        let mut branches = Vec::new();
        let mut known = FxHashMap::default();
        let mut nodes = roots.iter().map(|&it| self.node(diagram, it, &mut known, &mut branches));
        let allowed = nodes.next().expect("it is the first root");
        let assumptions = self.assumptions.iter().map(|&(line, _)| line).zip(&mut nodes).collect();
        let hidden = nodes.collect();
        if branches.len() > limits::SHIELD_NODES {
            return Err(Failure::too_large("the shield", limits::SHIELD_NODES, "nodes"));
        }
        let state_bits = self.proposal.start.index();
        Ok(Shield { state_bits, branches, allowed, assumptions, hidden })
    }

    /// The node for `edge`. The shield's diagram has no complement edges, since the cheapest path
    /// to true says nothing about the cheapest path to false.
    fn node(
        &self,
        diagram: &Diagram,
        edge: Edge,
        known: &mut FxHashMap<Edge, usize>,
        branches: &mut Vec<Branch>,
    ) -> usize {
        let Some(index) = edge.node() else { return edge.is_negated().into() };
        if let Some(&node) = known.get(&edge) {
            return node;
        }
        let Decision { test: Test::Var(var), high, low } = diagram.nodes[index] else {
            unreachable!("a copy of BDDs tests only variables")
        };
        let [low, high] = [low, high].map(|child| {
            self.node(diagram, if edge.is_negated() { !child } else { child }, known, branches)
        });
        branches.push(Branch { wire: self.wire(var), low, high });
        known.insert(edge, branches.len() + 1);
        branches.len() + 1
    }
}
