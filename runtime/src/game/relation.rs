//! Orders the conjuncts of a relation, and joins them into parts.

use super::elimination::elimination_order;
use crate::Result;
use crate::arena::Time;
use crate::bdd::{Bdd, Manager};

/// Model checkers commonly cluster at a few thousand nodes.
const MODERATE_NODES: usize = 2000;

/// Joins `conjuncts` into few parts of at most `limit` nodes, keeping together those that are near
/// in the order.
pub fn cluster(manager: &Manager, conjuncts: &[Bdd], limit: usize) -> Result<Vec<Bdd>> {
    join_neighbours(manager, bottom_up(manager, conjuncts)?.1, limit)
}

/// `conjuncts` in the order in which to apply them to a set over the variables of one `time`, so
/// that the `quantified` ones go early.
pub fn scheduled(
    manager: &Manager,
    conjuncts: &[Bdd],
    quantified: &[u32],
    time: Time,
) -> Result<Vec<Bdd>> {
    let (supports, parts) = bottom_up(manager, conjuncts)?;
    let quantified: Vec<u32> = quantified.iter().map(|&index| manager.level(index)).collect();
    let is_present = |level: u32| level.is_multiple_of(2) == (time == Time::Now);
    let order = elimination_order(&supports, &quantified, is_present);
    Ok(order.into_iter().map(|index| parts[index].clone()).collect())
}

/// The same order, with neighbours joined into parts of a moderate size.
pub fn in_parts(
    manager: &Manager,
    conjuncts: &[Bdd],
    quantified: &[u32],
    time: Time,
) -> Result<Vec<Bdd>> {
    join_neighbours(manager, scheduled(manager, conjuncts, quantified, time)?, MODERATE_NODES)
}

/// `conjuncts`, those that reach lowest in the order first, and before them the levels that each
/// reads.
fn bottom_up(manager: &Manager, conjuncts: &[Bdd]) -> Result<(Vec<Vec<u32>>, Vec<Bdd>)> {
    let mut keyed = Vec::new();
    for conjunct in conjuncts.iter().filter(|conjunct| !conjunct.is_true()) {
        let mut levels: Vec<u32> =
            conjunct.support()?.into_iter().map(|index| manager.level(index)).collect();
        levels.sort_unstable_by(|a, b| b.cmp(a));
        keyed.push((levels, conjunct.clone()));
    }
    keyed.sort_by(|a, b| b.0.cmp(&a.0));
    let (mut supports, mut parts) = (Vec::new(), Vec::new());
    // Conjuncts over the same variables cannot outgrow those variables, so they always go together.
    for alike in keyed.chunk_by(|a, b| a.0 == b.0) {
        parts.push(manager.all(alike.iter().map(|(_, conjunct)| conjunct.clone()))?);
        supports.push(alike[0].0.clone());
    }
    Ok((supports, parts))
}

/// Joins neighbours among `parts`, as long as they stay within `limit` nodes.
pub fn join_neighbours(manager: &Manager, mut parts: Vec<Bdd>, limit: usize) -> Result<Vec<Bdd>> {
    parts.retain(|part| !part.is_true());
    loop {
        let before = parts.len();
        let mut joined: Vec<Bdd> = Vec::new();
        let mut waiting: Option<Bdd> = None;
        for part in parts {
            manager.check()?;
            let Some(first) = waiting.take() else {
                waiting = Some(part);
                continue;
            };
            let limit = limit.max(first.size() + part.size());
            // An order must not be made to suit a conjunction that is then thrown away.
            let both = manager.without_sifting(|| first.and_within(&part, limit))?;
            if let Some(both) = both.filter(|both| both.size() <= limit) {
                joined.push(both);
            } else {
                joined.push(first);
                waiting = Some(part);
            }
        }
        joined.extend(waiting);
        parts = joined;
        if parts.len() == before {
            return Ok(parts);
        }
    }
}
