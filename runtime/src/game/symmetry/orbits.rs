//! The orbits of goals and states under the symmetries of a game.

use super::Symmetry;
use crate::Result;
use crate::bdd::Bdd;

/// A sector is worth rules of its own only if it has at least this many images.
pub const FEWEST_COPIES: usize = 3;

/// The symmetries that a restricted game still has.
pub struct Orbits {
    /// The states of that game.
    pub states: Bdd,
    symmetries: Vec<Symmetry>,
    /// For each goal, the first goal of its orbit.
    first_goals: Vec<usize>,
    /// The latest set that they all keep.
    kept: Bdd,
}

/// The values of a variable that can name a client.
pub struct Selector {
    pub first_literal: usize,
    /// For each value, the states that have it.
    pub values: Vec<Bdd>,
}

/// States whose images are all states.
pub struct Sector {
    pub states: Bdd,
    /// About how many images that takes.
    pub copies: usize,
}

impl Orbits {
    pub fn new(found: &[Symmetry], states: Bdd) -> Result<Orbits> {
        let mut symmetries = Vec::new();
        for symmetry in found {
            // The initial states may favour one client, and so may those that play reaches.
            if symmetry.keeps(&states)? {
                symmetries.push(symmetry.clone());
            }
        }
        let (first_goals, kept) = (firsts(&symmetries, |symmetry| &symmetry.goals), states.clone());
        Ok(Orbits { states, symmetries, first_goals, kept })
    }

    /// Whether `goal` is the image of an earlier one.
    pub fn is_image(&self, goal: usize) -> bool {
        self.first_goals.get(goal).is_some_and(|&first| first != goal)
    }

    /// The largest part of `states` that all symmetries keep.
    pub fn kept_part(&mut self, states: &Bdd) -> Result<Bdd> {
        let mut part = states.clone();
        while part != self.kept {
            let before = part.clone();
            for symmetry in &self.symmetries {
                part = part.and(&symmetry.substitution.apply(&part)?)?;
            }
            // A finite set that lies within its image is that image.
            if part == before {
                self.kept = before;
            }
        }
        Ok(part)
    }

    /// The smallest sector in which one of the `selectors` has the first value of each orbit.
    pub fn sector(&self, selectors: &[Selector]) -> Result<Option<Sector>> {
        let (firsts, mut sectors) =
            (firsts(&self.symmetries, |symmetry| &symmetry.literals), Vec::new());
        for Selector { first_literal, values } in selectors.iter().filter(|_| !firsts.is_empty()) {
            let literals = *first_literal..first_literal + values.len();
            let is_image = |&literal: &usize| (literals.start..literal).contains(&firsts[literal]);
            let first = literals.clone().zip(values).filter(|(literal, _)| !is_image(literal));
            let sector: Vec<Bdd> = first.map(|(_, states)| states.clone()).collect();
            let copies = values.len() / sector.len();
            sectors.push(Sector { states: self.kept.manager().any(sector)?, copies });
        }
        sectors.retain(|sector| sector.copies >= FEWEST_COPIES);
        Ok(sectors.into_iter().max_by_key(|sector| sector.copies))
    }
}

/// For each element that the `symmetries` permute by `images`, the first element of its orbit.
/// Empty if there are no symmetries.
pub fn firsts(symmetries: &[Symmetry], images: fn(&Symmetry) -> &Vec<usize>) -> Vec<usize> {
    let count = symmetries.first().map_or(0, |symmetry| images(symmetry).len());
    let mut firsts = vec![usize::MAX; count];
    for first in 0..count {
        let mut pending = vec![first];
        while let Some(element) = pending.pop() {
            if firsts[element] == usize::MAX {
                firsts[element] = first;
                pending.extend(symmetries.iter().map(|symmetry| images(symmetry)[element]));
            }
        }
    }
    firsts
}
