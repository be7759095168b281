//! The values of the parameters for which a game is realizable, in one solve.
//!
//! The parameters become inputs that never change. That game is solved on all states that any play
//! reaches, so no loop ends early and no state is left out for being lost under some values.

use super::{Job, MonitorsAsRules, Portfolio, Recoding, Table};
use crate::arena::{Bit, BitRange, Diagram, Edge, Layout, Parameter, Player, Time, Timing};
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::game::{Game, Plan, Scope};
use crate::{Init, Options, Result};

/// Sets of values of the parameters.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// Has a field for each parameter.
    pub layout: Layout,
    /// Their bits in the order of the diagram.
    pub order: Vec<Bit>,
    /// Holds both sets.
    pub diagram: Diagram,
    /// The values in range for which a controller exists.
    pub realizable: Edge,
    /// All values in range.
    pub all: Edge,
}

impl Sweep {
    /// Solves the game of `table` for all values of its parameters.
    pub fn new(table: &Table, plan: Plan, options: &Options, budget: &Budget) -> Result<Sweep> {
        let family = &table.arena;
        let domains: Vec<_> = family.parameters.iter().map(Parameter::domain).collect();
        let layout = Layout::new(&domains, &[]);
        let mut table = Table { arena: family.with_parameters_as_inputs(), ..table.clone() };
        for order in &mut table.orders {
            *order = family.with_parameters_first(order);
        }

        let parameters = layout.bits();
        let run = |game: &Game, plan: Plan, _: Recoding| {
            let others = BitRange { start: parameters.end, end: game.arena.bits().end };
            let in_range = game.bits.conjoin(&game.arena.gates, &game.arena.in_range)?;
            let all = in_range.exists(&game.bits.cube(others, Time::Now)?)?;
            let realizable = realizable(game, &plan(game)?, others)?.and(&all)?;
            Ok((game.bits.export(&[realizable, all])?, game.bits.current_order()))
        };
        let job =
            Job { scope: Scope::Reachable, monitors_as_rules: MonitorsAsRules::All, run: &run };
        let ((diagram, roots), mut order) =
            Portfolio::new(&table, plan).race(&job, options, budget)?;
        order.retain(|&bit| parameters.contains(bit));
        Ok(Sweep { layout, order, diagram, realizable: roots[0], all: roots[1] })
    }

    /// The number of values in one of its sets, in decimal.
    pub fn count(&self, set: Edge) -> String {
        self.diagram.count(set, self.layout.bits().len()).to_string()
    }

    /// Whether these `values` are in range, and a controller exists for them.
    pub fn is_realizable(&self, values: &[i64]) -> bool {
        let Some(bits) = self.layout.encode(values) else { return false };
        self.diagram.evaluate(self.realizable, |var| var.value(&bits, &[]))
    }
}

/// [`Game::verdict`] as a function of the parameters, which are the bits before the `others`.
fn realizable(game: &Game, winning: &Bdd, others: BitRange) -> Result<Bdd> {
    let cube = |bits: BitRange| game.bits.cube(bits, Time::Now);
    let inputs = BitRange { end: game.arena.layout.bits_of(Player::Environment).end, ..others };
    // That no first inputs lead outside `good`.
    let always = |good: &Bdd| Ok(game.env_init.and_exists(&good.not(), &cube(inputs)?)?.not());
    match (game.init, game.arena.timing) {
        (Init::Standard, Timing::Mealy) => always(&game.answerable_starts(winning)?),
        (Init::Standard, Timing::Moore) => {
            always(&game.without_history(&game.sys_init.and(winning)?)?)?.exists(&cube(others)?)
        }
        (Init::Robotics, _) => {
            Ok(game.initial_states()?.and_exists(&winning.not(), &cube(others)?)?.not())
        }
    }
}
