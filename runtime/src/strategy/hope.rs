//! The states in which the environment has not yet thrown the objective away.

use super::ranks::Ranks;
use super::{Player, is_good};
use crate::Result;
use crate::bdd::Bdd;
use crate::game::Schedule;

struct Hope<'a> {
    ranks: &'a Ranks<'a>,
    /// Any step in range, with the monitors following it.
    steps: Schedule,
}

/// The states from which, but for their outputs, some word wins for the environment, whatever the rules for steps say.
pub fn hopeful_states(ranks: &Ranks) -> Result<Bdd> {
    let bits = ranks.game.bits();
    let (arena, manager) = (bits.arena, &bits.manager);
    // Only monitors remember the past.
    if arena.monitors == 0 {
        return Ok(manager.constant(true));
    }
    let in_range = bits.conjoin(&arena.in_range)?;
    let parts = [bits.monitor_definitions()?, vec![in_range.swap_pairs()?]].concat();
    let hope = Hope { ranks, steps: Schedule::new(manager, &parts, &bits.next(bits.all()))? };
    let outputs = manager.cube(bits.now(arena.inputs..arena.inputs + arena.outputs))?;
    hope.region(arena.tree.len() - 1, &manager.constant(false))?.and_exists(&in_range, &outputs)
}

impl Hope<'_> {
    /// The states that can win in `node`, given the steps that win by leaving it.
    fn region(&self, node: usize, exits: &Bdd) -> Result<Bdd> {
        let bits = self.ranks.game.bits();
        let own = &bits.arena.tree[node];
        let is_won = is_good(own, Player::Environment);
        let mut region = bits.manager.constant(is_won);
        loop {
            bits.manager.check()?;
            let steps = self.ranks.stays[node].steps.ite(&region.swap_pairs()?, exits)?;
            let children = own.children.iter().map(|&child| self.region(child as usize, &steps));
            let children = children.collect::<Result<Vec<_>>>()?;
            let next = match (children.is_empty(), is_won) {
                (true, _) => self.steps.apply(&steps)?,
                (false, true) => bits.manager.all(children)?,
                (false, false) => bits.manager.any(children)?,
            };
            if std::mem::replace(&mut region, next) == region {
                return Ok(region);
            }
        }
    }
}
