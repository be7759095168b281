//! Guesses permutations that take goals, or the values of a variable, into each other.
//!
//! Two copies of a colouring mark what is to go where, and are refined until each literal has a
//! colour of its own. Where several images are left one is picked, and never taken back: a wrong
//! pick only loses a symmetry.

use super::colouring::{Colouring, Refiner, mix};
use super::invariants::Invariants;
use super::orbits::{FEWEST_COPIES, Selector, firsts};
use super::permutation::Variable;
use super::{Found, Symmetry};
use crate::Result;
use crate::arena::Time;
use crate::game::Game;
use std::collections::BTreeMap;

/// Weighing this many edges takes about as long as one step of a BDD operation.
const EDGES_PER_WORK: u64 = 8;

struct SymmetryFinder<'a> {
    invariants: &'a Invariants<'a>,
    refiner: Refiner<'a>,
    /// The colours that every symmetry keeps.
    stable: Colouring,
    symmetries: Vec<Symmetry>,
}

/// The kind of element that a symmetry is to permute.
#[derive(Clone, Copy)]
enum Kind {
    Goals,
    Literals,
}

/// Some symmetries of `game`, or `None` if `work` ran out before the first was found.
pub fn find(game: &Game, work: u64) -> Result<Option<Found>> {
    let Some(invariants) = &Invariants::new(game)? else { return Ok(Some(Found::default())) };
    let fuel = work.saturating_mul(EDGES_PER_WORK);
    let mut refiner = Refiner::new(invariants, &game.bits.manager, fuel)?;
    let mut stable = refiner.by_owner();
    refiner.refine(&mut stable)?;
    let mut search = SymmetryFinder { invariants, refiner, stable, symmetries: Vec::new() };

    let mut alike: Vec<Vec<usize>> = classes(&search.stable.goals).into_values().collect();
    alike.sort_by_key(|goals| (std::cmp::Reverse(goals.len()), goals[0]));
    for goals in &alike {
        search.join(Kind::Goals, goals)?;
    }

    // A variable whose values are mostly alike may name a client, even of a game without goals.
    let (variables, mut selectors) = (&invariants.variables, Vec::new());
    for (index, Variable { literals, .. }) in variables.list.iter().enumerate() {
        let alike = classes(&search.stable.literals[literals.clone()]);
        if alike.len() * FEWEST_COPIES <= literals.len() {
            let first_literal = literals.start;
            for values in alike.values() {
                let class: Vec<usize> = values.iter().map(|value| first_literal + value).collect();
                search.join(Kind::Literals, &class)?;
            }
            selectors.push(Selector { first_literal, values: variables.values(index, Time::Now)? });
        }
    }
    let is_final = !search.symmetries.is_empty() || !search.refiner.is_exhausted();
    Ok(is_final.then_some(Found { symmetries: search.symmetries, selectors }))
}

/// The indices that have each of the `colours`.
fn classes(colours: &[u64]) -> BTreeMap<u64, Vec<usize>> {
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    for (index, &colour) in colours.iter().enumerate() {
        classes.entry(colour).or_default().push(index);
    }
    classes
}

impl SymmetryFinder<'_> {
    /// Looks for symmetries that take the first of these `members` to each of the others.
    fn join(&mut self, kind: Kind, members: &[usize]) -> Result<()> {
        // Clients are mostly listed in turn, and then one rotation joins them all.
        if members.len() > 2 && !self.are_joined(kind, members[0], members[1]) {
            let successors = members.iter().copied().cycle().skip(1);
            self.add(kind, members.iter().copied().zip(successors))?;
        }
        for &member in &members[1..] {
            if !self.are_joined(kind, members[0], member)
                && !self.add(kind, [(members[0], member)])?
            {
                break;
            }
        }
        Ok(())
    }

    fn are_joined(&self, kind: Kind, first: usize, second: usize) -> bool {
        let firsts = match kind {
            Kind::Goals => firsts(&self.symmetries, |symmetry| &symmetry.goals),
            Kind::Literals => firsts(&self.symmetries, |symmetry| &symmetry.literals),
        };
        !firsts.is_empty() && firsts[first] == firsts[second]
    }

    /// Adds a symmetry that takes the first of each of the `pairs` to the second, if it finds one.
    fn add(&mut self, kind: Kind, pairs: impl IntoIterator<Item = (usize, usize)>) -> Result<bool> {
        let (mut sources, mut images) = (self.stable.clone(), self.stable.clone());
        match kind {
            Kind::Goals => mark(&mut sources.goals, &mut images.goals, pairs),
            Kind::Literals => mark(&mut sources.literals, &mut images.literals, pairs),
        }
        let Some(literals) = self.completed(sources, images)? else { return Ok(false) };
        let Some(substitution) = self.invariants.variables.substitution(&literals)? else {
            return Ok(false);
        };
        let Some(goals) = self.invariants.permuted_goals(&substitution)? else { return Ok(false) };
        self.symmetries.push(Symmetry { substitution, literals, goals });
        Ok(true)
    }

    /// Maps each literal to the one whose colour in `images` equals its colour in `sources`.
    fn completed(
        &mut self,
        mut sources: Colouring,
        mut images: Colouring,
    ) -> Result<Option<Vec<usize>>> {
        while !self.refiner.is_exhausted() {
            self.refiner.refine(&mut sources)?;
            self.refiner.refine(&mut images)?;
            let (originals, others) = (classes(&sources.literals), classes(&images.literals));
            let sizes = |classes: &BTreeMap<u64, Vec<usize>>| -> Vec<(u64, usize)> {
                classes.iter().map(|(&colour, members)| (colour, members.len())).collect()
            };
            if sizes(&originals) != sizes(&others) {
                break;
            }
            let open =
                || originals.values().zip(others.values()).filter(|(class, _)| class.len() > 1);
            let picks: Vec<(usize, usize)> = match open().find(|(class, others)| class != others) {
                Some((class, others)) => vec![(class[0], others[0])],
                // Literals that the marks have not moved map to themselves.
                None => open().flat_map(|(class, _)| class).map(|&lit| (lit, lit)).collect(),
            };
            if picks.is_empty() {
                return Ok(Some(sources.literals.iter().map(|colour| others[colour][0]).collect()));
            }
            mark(&mut sources.literals, &mut images.literals, picks);
        }
        Ok(None)
    }
}

/// Gives the two indices of each of the `pairs` a fresh colour.
fn mark(sources: &mut [u64], images: &mut [u64], pairs: impl IntoIterator<Item = (usize, usize)>) {
    for (number, (source, image)) in (1..).zip(pairs) {
        sources[source] = mix(sources[source], number);
        images[image] = mix(images[image], number);
    }
}
