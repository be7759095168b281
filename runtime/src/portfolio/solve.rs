//! The verdict, and the winning states.

use super::{FirstTry, Job, Portfolio};
use crate::arena::{Bit, Diagram, Edge, Layout};
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::counters::Stats;
use crate::game::{Bits, Game, Plan, Scope};
use crate::{Options, Result, Verdict};

/// What a solve found.
#[derive(Clone, Debug)]
pub struct Solution {
    /// Whether a controller exists.
    pub verdict: Verdict,
    /// The winning states, after a solve over [`Scope::All`].
    pub region: Option<Region>,
    /// Where the time went.
    pub stats: Stats,
}

/// The states in range that win when the objective starts in them.
#[derive(Clone, Debug)]
pub struct Region {
    layout: Layout,
    diagram: Diagram,
    root: Edge,
}

impl Region {
    fn new(game: &Game, winning: &Bdd) -> Result<Region> {
        let (diagram, roots) =
            game.bits.export(&[game.without_history(&winning.and(&game.states())?)?])?;
        Ok(Region { layout: game.arena.layout.clone(), diagram, root: roots[0] })
    }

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

/// The winning states with their latches, as far as the scope of the solve asks for them.
#[derive(Clone, Debug)]
pub struct Winning {
    /// Whether a controller exists.
    pub verdict: Verdict,
    /// The order of the bits in which the solve ended.
    pub order: Vec<Bit>,
    /// Where the time went.
    pub stats: Stats,
    diagram: Diagram,
    root: Edge,
}

impl Winning {
    /// The states as a BDD over `bits`, which include the arena's.
    pub fn states(&self, bits: &Bits) -> Result<Bdd> {
        bits.import(&self.diagram, self.root)
    }
}

impl Portfolio<'_> {
    /// Runs the plan, and keeps its result.
    pub fn winning(&self, scope: Scope, options: &Options, budget: &Budget) -> Result<Winning> {
        let run = |game: &Game, plan: Plan| {
            let winning = plan(game)?.and(&game.states())?;
            let verdict = game.verdict(&winning)?;
            let (diagram, roots) = game.bits.export(&[winning])?;
            Ok((verdict, game.bits.current_order(), diagram, roots[0]))
        };
        // With alarms as rules, the states after an alarm would be left out.
        let job = Job { scope, first_try: FirstTry::Never, run: &run };
        let ((verdict, order, diagram, root), stats) = self.race(&job, options, budget)?;
        Ok(Winning { verdict, order, stats, diagram, root })
    }

    /// Runs the plan, and judges the initial states.
    pub fn solve(&self, scope: Scope, options: &Options, budget: &Budget) -> Result<Solution> {
        let run = |game: &Game, plan: Plan| {
            let winning = plan(game)?;
            let region =
                if scope == Scope::All { Some(Region::new(game, &winning)?) } else { None };
            Ok((game.verdict(&winning)?, region))
        };
        let job = Job { scope, first_try: FirstTry::Allowed, run: &run };
        let ((verdict, region), stats) = self.race(&job, options, budget)?;
        Ok(Solution { verdict, region, stats })
    }
}
