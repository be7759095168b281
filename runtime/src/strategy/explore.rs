//! The steps that a controller takes, found by playing it against all legal inputs at once.
//!
//! A move is picked only for the states that play reaches, which are few of those that win. The
//! result is one set, and so is the same in whatever order it is found.

use super::extract::Extraction;
use super::moves::{Moves, Picker, Target, preferring};
use crate::arena::{Time, Timing};
use crate::bdd::Bdd;
use crate::game::{Bits, Game};
use crate::{Error, Result};
use std::collections::HashSet;

/// A search that meets no new rank in this many steps is following a clock that no goal reads.
const MOST_IDLE_STEPS: usize = 1024;
/// The order in which a race ends is taken to be at most this much better than the table's best.
const MOST_ADVANTAGE: usize = 8;

pub enum Explored {
    Steps(Bdd),
    /// The plays are too long to follow.
    DepthLimit,
    /// Their steps make too large a BDD.
    NodeLimit,
}

pub struct Explorer<'a> {
    extraction: Extraction<'a>,
    game: &'a Game<'a>,
    picker: &'a Picker<'a>,
    /// Conjuncts that say what the system knows when it moves, and what it may do then.
    known: Vec<Bdd>,
    /// Conjuncts that give the next values of the bits that are set after its move.
    updates: &'a [Bdd],
    /// The leaves that play has reached, by address.
    visited: HashSet<*const Target>,
}

impl<'a> Explorer<'a> {
    /// `fixed` and `updates` give the bits that are set before the move, and those set after it.
    pub fn new(
        game: &'a Game<'a>,
        picker: &'a Picker<'a>,
        extraction: Extraction<'a>,
        fixed: &[Bdd],
        updates: &'a [Bdd],
    ) -> Explorer<'a> {
        // The rules come before the target: they tie the next state to few states, whereas a target
        // alone would pair each of them with all of its own.
        let known = match game.arena.timing {
            Timing::Mealy => [fixed, &game.rules.env, game.rules.free_parts()].concat(),
            Timing::Moore => fixed.to_vec(),
        };
        Explorer { extraction, game, picker, known, updates, visited: HashSet::new() }
    }

    /// The steps that `moves` take on plays from `starts`.
    pub fn explore(&mut self, moves: &Moves, starts: Bdd) -> Result<Explored> {
        let bits = self.game.bits;
        let now = bits.cube(bits.all(), Time::Now)?;
        let (mut taken, mut reached, mut frontier) =
            (self.game.no_states(), starts.clone(), starts);
        let mut idle_steps = 0;
        while !frontier.is_false() {
            let visited = self.visited.len();
            let steps = self.steps(moves, &frontier)?;
            if self.is_too_large(&steps)? {
                return Ok(Explored::NodeLimit);
            }
            frontier = steps.exists(&now)?.swap_pairs()?.without(&reached)?;
            reached = reached.or(&frontier)?;
            taken = taken.or(&steps)?;
            idle_steps = if self.visited.len() == visited { idle_steps + 1 } else { 0 };
            if idle_steps == MOST_IDLE_STEPS {
                return Ok(Explored::DepthLimit);
            }
        }
        Ok(Explored::Steps(taken))
    }

    /// Whether `steps` are too large in each of the table's orders, which no race changes.
    fn is_too_large(&self, steps: &Bdd) -> Result<bool> {
        let (bits, most) = (self.game.bits, self.extraction.most_nodes);
        if steps.size() <= most / MOST_ADVANTAGE {
            return Ok(false);
        }
        let budget = bits.manager.budget().with_nodes(most.saturating_mul(MOST_ADVANTAGE));
        for order in self.extraction.orders {
            let measure = || {
                let (diagram, edges) = bits.export(std::slice::from_ref(steps))?;
                Ok(Bits::new(order, &budget)?.import(&diagram, edges[0])?.size())
            };
            let size = if *order == bits.current_order() { Ok(steps.size()) } else { measure() };
            match size {
                Ok(size) if size <= most => return Ok(false),
                Ok(_) | Err(Error::OutOfMemory) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }

    /// The one step from each of `states` for each legal input.
    fn steps(&mut self, moves: &Moves, states: &Bdd) -> Result<Bdd> {
        let (bits, rules) = (self.game.bits, &self.game.rules);
        let mut best = Vec::new();
        self.gather(moves, states, &mut best)?;
        let mut steps = bits.manager.any(best)?;
        for bit in &self.picker.free {
            let unset = steps.without(&bits.var(bit.next())?)?;
            steps = preferring(&steps, &unset, &self.picker.choice)?;
        }
        // A Moore system has picked its move without the inputs.
        let unseen = if self.game.arena.timing == Timing::Moore { &rules.env[..] } else { &[] };
        unseen.iter().chain(self.updates).try_fold(steps, |steps, part| steps.and(part))
    }

    /// Adds the best moves in these `situations` to `best`.
    fn gather(&mut self, moves: &Moves, situations: &Bdd, best: &mut Vec<Bdd>) -> Result<()> {
        if situations.is_false() {
            return Ok(());
        }
        match moves {
            Moves::Into(target) => {
                self.visited.insert(target);
                let given =
                    self.known.iter().try_fold(situations.clone(), |all, part| all.and(part))?;
                best.push(self.picker.best(target, &given)?);
            }
            Moves::Ranked(_, ranks) => self.halve(ranks, situations, best)?,
            Moves::Cases(cases) => {
                let Some(((_, last), earlier)) = cases.split_last() else { return Ok(()) };
                let mut rest = situations.clone();
                for (condition, moves) in earlier {
                    self.gather(moves, &rest.and(condition)?, best)?;
                    rest = rest.without(condition)?;
                }
                self.gather(last, &rest, best)?;
            }
        }
        Ok(())
    }

    fn halve(&mut self, ranks: &[(Bdd, Moves)], states: &Bdd, best: &mut Vec<Bdd>) -> Result<()> {
        let (lower, upper) = match ranks {
            [(_, only)] => return self.gather(only, states, best),
            _ if ranks.is_empty() || states.is_false() => return Ok(()),
            _ => ranks.split_at(ranks.len() / 2),
        };
        let region = &lower[lower.len() - 1].0;
        self.halve(lower, &states.and(region)?, best)?;
        self.halve(upper, &states.without(region)?, best)
    }
}
