//! A shortest play from the start into a set of states, with both players' help.

use crate::Result;
use crate::bdd::Bdd;
use crate::game::{Bits, Game};

/// The states of such a play, each as the arena's bits, if there is one.
pub fn approach(game: &Game, goal: &Bdd) -> Result<Option<Vec<Vec<bool>>>> {
    let bits = game.bits();
    let mut candidates = game.env_init.and(&game.sys_init)?;
    let mut rings = vec![goal.clone()];
    while let Some(ring) = rings.last().filter(|ring| ring.meets(&candidates) == Ok(false)) {
        bits.manager.check()?;
        let before = game.rules.possible(&game.next(ring)?)?;
        let wider = ring.or(&before.and(&game.states())?)?;
        if wider == *ring {
            return Ok(None);
        }
        rings.push(wider);
    }
    let (image, mut play) = (game.rules.image(bits)?, Vec::new());
    for ring in rings.iter().rev() {
        let (state, point) = least(bits, candidates.and(ring)?)?;
        candidates = image.apply(&point)?.swap_pairs()?;
        play.push(state);
    }
    Ok(Some(play))
}

/// The first of `states` in the order of the bits, as values and as a set.
fn least(bits: &Bits, mut states: Bdd) -> Result<(Vec<bool>, Bdd)> {
    let mut values = Vec::new();
    for bit in bits.all() {
        let variable = bits.variable(2 * bit)?;
        let value = states.implies(&variable)?;
        states = states.and(&if value { variable } else { variable.not() })?;
        values.push(value);
    }
    Ok((values, states))
}
