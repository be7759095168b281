//! The verdict, and the winning states.

use super::{Job, MonitorsAsRules, Portfolio, Recoding};
use crate::arena::{Bit, Diagram, Edge, Layout};
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::game::{Bits, Game, Plan, Scope};
use crate::{Options, Result, Verdict};

/// What a solve found.
#[derive(Clone, Debug)]
pub struct Solution {
    /// Whether a controller exists.
    pub verdict: Verdict,
    /// The order of the bits in which the solve ended.
    pub order: Vec<Bit>,
    /// The winning states, as far as the scope asks for them. Absent if it asks for none.
    pub winning: Option<Winning>,
}

/// Sets of states with their latches, copied out of the manager that found them.
#[derive(Clone, Debug)]
pub struct Winning {
    diagram: Diagram,
    /// The first holds every state that a controller needs.
    sets: Vec<Edge>,
    /// Whether states that no play reaches are left out.
    pub(crate) omits_unreachable: bool,
}

impl Winning {
    pub(crate) fn new(game: &Game, recoding: Recoding, sets: &[Bdd]) -> Result<Winning> {
        let original = |set: &Bdd| recoding.undo(game.bits, &set.and(&game.states())?);
        let (diagram, sets) =
            game.bits.export(&sets.iter().map(original).collect::<Result<Vec<_>>>()?)?;
        let omits_unreachable = game.omits_unreachable || matches!(recoding, Recoding::Packed(_));
        Ok(Winning { diagram, sets, omits_unreachable })
    }

    /// The states as a BDD over `bits`, which include the arena's.
    pub fn states(&self, bits: &Bits) -> Result<Bdd> {
        self.set(0, bits)
    }

    pub(crate) fn set(&self, index: usize, bits: &Bits) -> Result<Bdd> {
        bits.import(&self.diagram, self.sets[index])
    }
}

/// The states in range that win when the objective starts in them.
#[derive(Clone, Debug)]
pub struct Region {
    /// Whether a controller exists.
    pub verdict: Verdict,
    layout: Layout,
    diagram: Diagram,
    root: Edge,
}

impl Region {
    /// The number of states, in decimal.
    pub fn count(&self) -> String {
        self.diagram.count(self.root, self.layout.bits().len()).to_string()
    }

    /// Whether the state with these values of all variables is one of them.
    pub fn contains(&self, values: &[i64]) -> bool {
        let Some(state) = self.layout.encode(values) else { return false };
        self.diagram.evaluate(self.root, |var| var.value(&state, &[]))
    }
}

impl Portfolio<'_> {
    /// Runs the plan, and judges the initial states.
    pub fn solve(&self, scope: Scope, options: &Options, budget: &Budget) -> Result<Solution> {
        let (arena, bits) = (&self.table.arena, self.table.arena.bits());
        let run = |game: &Game, plan: Plan, recoding: Recoding| {
            let mut states = plan(game)?;
            let verdict = game.verdict(&states)?;
            let is_wanted = match scope {
                Scope::Verdict => false,
                Scope::Controller => verdict.is_realizable(),
                Scope::Reachable | Scope::All => true,
            };
            // The plan returns the states that win in the first residual, and play may go through
            // others in the later ones.
            if scope == Scope::Controller && arena.product.leaving.len() > 1 {
                states = game.states();
            }
            let winning = is_wanted.then(|| Winning::new(game, recoding, &[states])).transpose()?;
            let mut order = game.bits.current_order();
            order.retain(|&bit| bits.contains(bit));
            Ok(Solution { verdict, order, winning })
        };
        let monitors_as_rules = match scope {
            Scope::Verdict => MonitorsAsRules::All,
            _ => MonitorsAsRules::Guarantees,
        };
        self.race(&Job { scope, monitors_as_rules, run: &run }, options, budget)
    }

    /// Decides every state in range.
    pub fn region(&self, options: &Options, budget: &Budget) -> Result<Region> {
        let run = |game: &Game, plan: Plan, _: Recoding| {
            let winning = plan(game)?.and(&game.states())?;
            let (diagram, roots) = game.bits.export(&[game.without_history(&winning)?])?;
            let (verdict, layout) = (game.verdict(&winning)?, game.arena.layout.clone());
            Ok(Region { verdict, layout, diagram, root: roots[0] })
        };
        let job = Job { scope: Scope::All, monitors_as_rules: MonitorsAsRules::All, run: &run };
        self.race(&job, options, budget)
    }
}
