//! Solves a game with a given fixpoint formula.

use crate::arena::Arena;
use crate::bdd::{Bdd, Table};
use crate::budget::Budget;
use crate::game::{Game, Glance, Scope};
use crate::race::{Job, Stats, race};
use crate::{Options, Result, Verdict};

/// Computes the winning states of a game: generated code, or the interpreter.
pub type Formula<'a> = Job<'a, Bdd>;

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
    table: Table,
    root: u32,
    bits: u32,
}

impl Region {
    /// The number of states, in decimal.
    pub fn count(&self) -> String {
        self.table.count(self.root, self.bits).to_string()
    }

    /// Whether the state with these input and output bits is one of them.
    pub fn contains(&self, bits: &[bool]) -> bool {
        self.table.evaluate(self.root, |variable| bits[variable as usize / 2])
    }
}

/// Evaluates `formula` on `arena` and judges the initial states.
pub fn solve(arena: &Arena, formula: Formula, scope: Scope, options: &Options, budget: &Budget) -> Result<Solution> {
    let job = |game: &Game| {
        let winning = formula(game)?;
        let region = if scope == Scope::All { Some(region(game, &winning)?) } else { None };
        Ok((game.verdict(&winning)?, region))
    };
    let ((verdict, region), stats) = race(arena, scope, Glance::Allowed, options, budget, &job)?;
    Ok(Solution { verdict, region, stats })
}

fn region(game: &Game, winning: &Bdd) -> Result<Region> {
    let bits = game.bits();
    let visible = winning.and(&game.states())?.constrain(&bits.fresh_monitors()?)?;
    let (table, roots) = bits.export(&[visible])?;
    Ok(Region { table, root: roots[0], bits: bits.arena.inputs + bits.arena.outputs })
}
