//! Does once what a symmetry of the game would repeat for each client.
//!
//! If a permutation keeps the rules, the states and the objective, it keeps the winning states too.
//! So whatever it takes a lost state to is lost. And a set that it keeps, and from which one goal
//! can be met, serves for the images of that goal as well.
//!
//! `search` only guesses. Nothing is used that `invariants` has not confirmed on the BDDs.

mod colouring;
mod invariants;
mod orbits;
mod permutation;
mod search;
mod weights;

pub use orbits::Sector;

use super::Game;
use crate::Result;
use crate::bdd::Bdd;
use orbits::{Orbits, Selector};
use permutation::Substitution;

/// Finding symmetries, or applying them, gets one part in this many of the work so far.
const PART_OF_WORK: u64 = 3;
/// If that is too little, symmetries are paused until the work has grown by this factor.
const BACKOFF: u64 = 4;
/// The images of a set are added to it only if its BDD grows by no more than this factor.
const MOST_GROWTH: usize = 2;

/// A permutation that keeps the rules and the objective.
#[derive(Clone)]
struct Symmetry {
    substitution: Substitution,
    /// The image of each literal.
    literals: Vec<usize>,
    /// The image of each goal. Goals are the children of the outermost block.
    goals: Vec<usize>,
}

impl Symmetry {
    fn keeps(&self, set: &Bdd) -> Result<bool> {
        Ok(self.substitution.apply(set)? == *set)
    }
}

/// What a search has found.
#[derive(Default)]
struct Found {
    symmetries: Vec<Symmetry>,
    selectors: Vec<Selector>,
}

/// What one worker knows of the symmetries of its game.
pub struct Symmetries {
    /// Symmetries are neither searched for nor used until the work reaches this.
    paused_until: u64,
    /// Absent until a search has ended.
    found: Option<Found>,
    orbits: Option<Orbits>,
}

impl Game<'_> {
    /// Whether a symmetry takes an earlier goal to the outermost loop's `goal`, which then needs no
    /// loop of its own. If so, `winning` loses the images of the states that it has lost.
    pub fn mirror(&self, goal: usize, winning: &mut Bdd) -> Result<bool> {
        // A strategy needs the ranks of every goal.
        if self.recorder.is_some() {
            return Ok(false);
        }
        let mirrored = self.with_orbits(self.spare_work(), |orbits, _| {
            orbits.is_image(goal).then(|| orbits.kept_part(winning)).transpose()
        })?;
        Ok(mirrored.map(|kept| *winning = kept).is_some())
    }

    /// A small part of the states whose images are all states, if one is known by now.
    pub(super) fn sector(&self) -> Result<Option<Sector>> {
        self.with_orbits(self.spare_work(), |orbits, found| orbits.sector(&found.selectors))
    }

    /// The part of `states` that the symmetries keep, if this `work` finds it.
    pub(super) fn kept_part(&self, states: &Bdd, work: u64) -> Result<Option<Bdd>> {
        self.with_orbits(work, |orbits, _| orbits.kept_part(states).map(Some))
    }

    /// `states` with their images, if that costs little.
    pub(super) fn with_images(&self, states: Bdd) -> Result<Bdd> {
        let all = self.kept_part(&states.not(), self.spare_work())?.map(|rest| rest.not());
        Ok(all.filter(|all| all.size() <= MOST_GROWTH * states.size()).unwrap_or(states))
    }

    fn spare_work(&self) -> u64 {
        self.bits.manager.work() / PART_OF_WORK
    }

    /// The result of `task`, if there are symmetries and it takes no more than this `work`.
    fn with_orbits<T>(
        &self,
        work: u64,
        task: impl FnOnce(&mut Orbits, &Found) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let manager = &self.bits.manager;
        let Some(symmetries) = &self.symmetries else { return Ok(None) };
        let Symmetries { paused_until, found, orbits } = &mut *symmetries.borrow_mut();
        let is_futile = found.as_ref().is_some_and(|found| found.symmetries.is_empty());
        if is_futile || manager.is_trying() || manager.work() < *paused_until {
            return Ok(None);
        }
        let work = work.saturating_add(self.tuning.symmetry_work);
        let outcome = manager.try_within(work, || {
            if found.is_none() {
                *found = search::find(self, work)?;
            }
            let Some(found) = found else { return Ok(None) };
            let known = orbits.take().filter(|known| known.states == self.states);
            let known = known.map_or_else(|| Orbits::new(&found.symmetries, self.states()), Ok)?;
            task(orbits.insert(known), found)
        })?;
        if outcome.is_none() || found.is_none() {
            *paused_until = manager.work().saturating_mul(BACKOFF);
        }
        Ok(outcome.flatten())
    }
}

impl Symmetries {
    /// Delays the search for symmetries until this much `work` is done.
    pub fn after(work: u64) -> Symmetries {
        Symmetries { paused_until: work, found: None, orbits: None }
    }
}
