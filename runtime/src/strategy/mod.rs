//! Rank: from the winning states to a strategy, as one Boolean function for each bit that a player
//! sets.
//!
//! The plan runs once more inside the winning states and records its ranks, and every tie-break
//! reads those. Ties go to false, in the order of the bits, so the moves depend neither on the order
//! of the BDDs nor on the configuration that won the race.

mod approach;
mod cooperative;
mod explore;
mod extract;
mod memory;
mod moves;
mod on_demand;
mod rank;
mod selection;
mod side_by_side;
mod walk;

pub use rank::Ranking;
pub use side_by_side::Wiring;

use crate::BrokenAssumption;
use crate::arena::{Bit, BitRange, Diagram, Edge, Layout, Lit, Player, Timing};

/// Which of the moves that make progress a controller takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TieBreak {
    /// The least, and the move that leaves a goal already heads for the next one.
    Prompt,
    /// Like that, but outputs keep their values where they can.
    Steady,
    /// The least, and any move that wins may leave a goal.
    Idle,
}

/// The states in which a controller's functions must be right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CareSet {
    /// All that it wins from. No search is needed, but the functions are large.
    Region,
    /// Those that it reaches from any initial state that wins.
    AllStarts,
    /// Those that it reaches from the first states that it picks itself.
    OwnStarts,
    /// None: each move is picked from the ranks when it is asked for. The strategy can only be run.
    OnDemand,
}

/// Whose moves to rank, and how.
#[derive(Clone, Copy, Debug)]
pub struct StrategyRequest<'a> {
    /// Whose strategy.
    pub player: Player,
    /// Whether to record which block of the product each state is played for.
    pub aims: bool,
    /// Whether a controller that wins from some reachable state will do, though not from the start.
    /// States in which the environment has already lost the objective by its own choice do not
    /// count. There must be one residual.
    pub partial: bool,
    /// Plays are followed only while their steps make a BDD of at most so many nodes. Unless it is 0,
    /// the functions are meant to become gates, and do not depend on the winner of the race.
    pub most_nodes: usize,
    /// Predicates on a step that the environment promises to meet again and again, for a
    /// controller that must never keep it from that. The arena then holds only the guarantees,
    /// and its product must have [`Product::goals`](crate::arena::Product::goals).
    pub cooperates_with: Option<&'a [Lit]>,
}

impl StrategyRequest<'_> {
    /// A strategy of `player` from the start, and nothing more.
    pub fn of(player: Player) -> Self {
        StrategyRequest {
            player,
            aims: false,
            partial: false,
            most_nodes: 0,
            cooperates_with: None,
        }
    }
}

/// A strategy as plain data. Its states are the arena's bits and then those of its memory.
#[derive(Clone, Debug)]
pub struct Strategy {
    /// Whose it is.
    pub player: Player,
    /// Where the variables lie in a state.
    pub layout: Layout,
    /// Who moves first.
    pub timing: Timing,
    /// Holds all its functions.
    pub diagram: Diagram,
    /// The bits in the order of the diagram.
    pub order: Vec<Bit>,
    /// The outermost register that takes turns: in GR(1), the goal that is being pursued.
    pub goal: BitRange,
    /// The first value of each bit that the player picks, from the bits before it. The others start
    /// as false.
    pub start: Vec<(Bit, Edge)>,
    /// The next value of each bit that the opponent does not pick, from the state and the next
    /// values before it.
    pub step: Vec<(Bit, Edge)>,
    /// The initial states that it wins from.
    pub initial: Edge,
    /// The states that its player wins, as far as play can reach them. A step keeps the win exactly
    /// if it is legal and ends in one of them.
    pub region: Edge,
    /// States that include the first ones, and that no step leaves. Its functions are right in these.
    pub invariant: Edge,
    /// Every step that a controller takes within its [`CareSet`], or in its region if plays are too
    /// long to follow. Absent if that set was not asked for, or is too large.
    pub taken: Option<Edge>,
    /// If it is partial, a play from the start to a state that it wins from.
    pub approach: Vec<Vec<bool>>,
    /// Conjuncts of the environment's rule for a step.
    pub env_trans: Vec<Edge>,
    /// For each block of the product, the states in which the player serves it. Empty unless asked
    /// for.
    pub aims: Vec<Edge>,
    /// Under [`CareSet::OnDemand`], what picks the bits that `step` lacks.
    pub chooser: Option<on_demand::Chooser>,
}

impl Strategy {
    /// The bits of a state.
    pub fn bits(&self) -> BitRange {
        BitRange::first(self.order.len())
    }

    /// Whether it is the environment's, and picks the inputs of a step after it has seen the
    /// outputs.
    pub fn responds_to_outputs(&self) -> bool {
        self.player == Player::Environment && self.timing == Timing::Moore
    }

    /// The value of one of its functions on a step. A predicate on one state ignores `next`.
    pub fn holds(&self, function: Edge, now: &[bool], next: &[bool]) -> bool {
        self.diagram.evaluate(function, |var| var.value(now, next))
    }

    /// The state that begins with these bits, and has no history.
    pub fn fresh(&self, bits: &[bool]) -> Vec<bool> {
        let mut state = bits.to_vec();
        state.resize(self.order.len(), false);
        state
    }

    /// The first state, in which the opponent has set the bits of `given` that are its own.
    pub fn first(&self, given: &[bool]) -> Vec<bool> {
        let mut state = self.fresh(given);
        for &(bit, function) in &self.start {
            state[bit.index()] = self.holds(function, &state, &[]);
        }
        state
    }

    /// The state after `state`, in which the opponent has set the bits of `given` that are its own.
    pub fn after(&self, state: &[bool], given: &[bool]) -> Vec<bool> {
        let mut next = self.fresh(given);
        let chosen_at = self.chooser.as_ref().map_or(0, |chooser| chooser.functions_before);
        let (before, after) = self.step.split_at(chosen_at);
        for (functions, chooser) in [(before, self.chooser.as_ref()), (after, None)] {
            for &(bit, function) in functions {
                next[bit.index()] = self.holds(function, state, &next);
            }
            chooser.inspect(|chooser| chooser.choose(&self.diagram, state, &mut next));
        }
        next
    }

    /// A controller's first state, for the values of `inputs` that some initial state has.
    pub fn start(&self, inputs: &[i64]) -> Result<Vec<bool>, BrokenAssumption> {
        self.begin(self.first(&self.encode(inputs)?))
    }

    /// A controller's first state, for the values of inputs and outputs that it wins from.
    pub fn start_from(&self, values: &[i64]) -> Result<Vec<bool>, BrokenAssumption> {
        self.begin(self.fresh(&self.encode(values)?))
    }

    /// A controller's next state, for legal values of the `inputs`.
    pub fn step(&self, state: &[bool], inputs: &[i64]) -> Result<Vec<bool>, BrokenAssumption> {
        let inputs = self.encode(inputs)?;
        let is_legal = self.env_trans.iter().all(|&rule| self.holds(rule, state, &inputs));
        if is_legal { Ok(self.after(state, &inputs)) } else { Err(BrokenAssumption::Step) }
    }

    fn begin(&self, state: Vec<bool>) -> Result<Vec<bool>, BrokenAssumption> {
        if self.holds(self.initial, &state, &[]) {
            Ok(state)
        } else {
            Err(BrokenAssumption::Initial)
        }
    }

    fn encode(&self, values: &[i64]) -> Result<Vec<bool>, BrokenAssumption> {
        self.layout.encode(values).ok_or(BrokenAssumption::Range)
    }
}
