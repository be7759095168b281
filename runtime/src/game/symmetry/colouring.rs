//! Colour refinement, as in a search for the automorphisms of a graph.
//!
//! The edges are whole predicates, and a literal's part in one is told by its weight. A symmetry
//! keeps the colours, so literals of different colours are never each other's images.

use super::invariants::Invariants;
use super::permutation::Variables;
use super::weights::{Layers, MODULUS};
use crate::Result;
use crate::arena::Time;
use crate::bdd::Manager;
use std::collections::HashSet;

#[derive(Clone)]
pub struct Colouring {
    pub literals: Vec<u64>,
    pub goals: Vec<u64>,
}

/// Hashes two colours into one.
pub fn mix(a: u64, b: u64) -> u64 {
    let mut mixed = a.rotate_left(29).wrapping_add(b).wrapping_add(0x9e37_79b9_7f4a_7c15);
    for _ in 0..2 {
        mixed = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    }
    mixed ^ mixed >> 32
}

impl Colouring {
    fn classes(&self) -> usize {
        self.literals.iter().chain(&self.goals).collect::<HashSet<_>>().len()
    }
}

pub struct Refiner<'a> {
    variables: &'a Variables<'a>,
    manager: &'a Manager,
    /// Each conjunct, with a colour for its player.
    conjuncts: Vec<(u64, Layers)>,
    goals: Vec<Layers>,
    /// The number of edges that may still be weighed.
    fuel: u64,
}

impl<'a> Refiner<'a> {
    pub fn new(invariants: &'a Invariants, manager: &'a Manager, fuel: u64) -> Result<Refiner<'a>> {
        let (variables, mut conjuncts) = (&invariants.variables, Vec::new());
        for (player, rule) in (0..).zip(&invariants.rules) {
            for conjunct in rule {
                conjuncts.push((player, Layers::new(variables, conjunct)?));
            }
        }
        let goals = invariants.goals().map(|goal| Layers::new(variables, goal));
        Ok(Refiner { variables, manager, conjuncts, goals: goals.collect::<Result<_>>()?, fuel })
    }

    /// The colours that tell only who picks a variable.
    pub fn by_owner(&self) -> Colouring {
        let owners =
            self.variables.of_literal.iter().map(|&variable| self.variables.list[variable].owner);
        Colouring {
            literals: owners.map(|owner| owner.map_or(2, |player| player as u64)).collect(),
            goals: vec![3; self.goals.len()],
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.fuel == 0
    }

    /// Splits the classes of `colouring` for as long as the rules and goals tell members apart.
    pub fn refine(&mut self, colouring: &mut Colouring) -> Result<()> {
        let mut classes = 0;
        while !self.is_exhausted() && classes < colouring.classes() {
            self.manager.check()?;
            classes = colouring.classes();
            self.round(colouring);
        }
        Ok(())
    }

    fn round(&mut self, colouring: &mut Colouring) {
        // Sums do not depend on the order of their terms.
        let (mut sums, mut cost) = (vec![0u64; colouring.literals.len()], 0);
        let mut weigh = |colour: u64, layers: &Layers| {
            let weight = |&(literal, time): &(usize, Time)| {
                mix(colouring.literals[literal], time as u64) % MODULUS
            };
            let (whole, shares) = layers.weigh(&Vec::from_iter(layers.literals.iter().map(weight)));
            let colour = mix(colour, whole);
            for (&(literal, time), share) in layers.literals.iter().zip(shares) {
                sums[literal] = sums[literal].wrapping_add(mix(colour ^ time as u64, share));
            }
            cost += layers.size() as u64;
            colour
        };
        for (player, layers) in &self.conjuncts {
            weigh(*player, layers);
        }
        for (colour, layers) in colouring.goals.iter_mut().zip(&self.goals) {
            *colour = weigh(*colour, layers);
        }
        for variable in &self.variables.list {
            let literals = variable.literals.clone();
            let siblings = colouring.literals[literals.clone()].iter();
            let siblings = siblings.fold(0, |sum: u64, &colour| sum.wrapping_add(mix(colour, 0)));
            for literal in literals {
                let colour = &mut colouring.literals[literal];
                *colour = mix(mix(*colour, siblings), sums[literal]);
            }
        }
        self.fuel = self.fuel.saturating_sub(cost + sums.len() as u64);
    }
}
