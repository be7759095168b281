//! The sets that plans compute with, in the notation of their formulas.
//!
//! An operation that a limit interrupts gives a *failed* set, and so does every operation on one.
//! Whatever decides anything from a set returns the error instead: the tests of a loop, and
//! [`Set::into_bdd`]. So a failure neither ends a loop as if it were stable nor becomes a verdict.

use super::Game;
use crate::Result;
use crate::bdd::Bdd;
use std::borrow::Borrow;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

/// A set of states or of steps, or the error that prevented it.
#[derive(Clone, Debug)]
pub struct Set(Result<Bdd>);

impl Set {
    /// The set as a BDD, unless it has failed.
    pub fn into_bdd(self) -> Result<Bdd> {
        self.0
    }

    pub(super) fn bdd(&self) -> Result<&Bdd> {
        self.0.as_ref().map_err(|&error| error)
    }

    fn map(&self, operation: impl FnOnce(&Bdd) -> Result<Bdd>) -> Set {
        Set(self.bdd().and_then(operation))
    }

    /// `self &= won | forced` in a single operation, for a set that includes `won`.
    pub fn keep_either(&mut self, won: impl Borrow<Set>, forced: impl Borrow<Set>) {
        *self = self.map(|set| forced.borrow().bdd()?.ite(set, won.borrow().bdd()?));
    }
}

macro_rules! operator {
    ($Trait:ident::$method:ident, $Assign:ident::$assign:ident, $operation:ident) => {
        impl<T: Borrow<Set>> $Trait<T> for &Set {
            type Output = Set;

            fn $method(self, other: T) -> Set {
                self.map(|set| set.$operation(other.borrow().bdd()?))
            }
        }

        impl<T: Borrow<Set>> $Trait<T> for Set {
            type Output = Set;

            fn $method(self, other: T) -> Set {
                (&self).$method(other)
            }
        }

        impl<T: Borrow<Set>> $Assign<T> for Set {
            fn $assign(&mut self, other: T) {
                *self = (&*self).$method(other);
            }
        }
    };
}

operator!(BitAnd::bitand, BitAndAssign::bitand_assign, and);
operator!(BitOr::bitor, BitOrAssign::bitor_assign, or);

impl Not for &Set {
    type Output = Set;

    fn not(self) -> Set {
        self.map(|set| Ok(set.not()))
    }
}

/// A game as a plan sees it. Each method is that of [`Game`], on [`Set`]s.
pub struct Evaluator<'a>(pub &'a Game<'a>);

impl Evaluator<'_> {
    /// The states that are being solved.
    pub fn states(&self) -> Set {
        Set(Ok(self.0.states()))
    }

    /// The empty set.
    pub fn no_states(&self) -> Set {
        Set(Ok(self.0.no_states()))
    }

    /// The arena's guard with this index.
    pub fn guard(&self, index: usize) -> Set {
        Set(Ok(self.0.guard(index)))
    }

    /// The union of any number of `sets`, taken in pairs so that operands stay of like size.
    pub(super) fn union(&self, sets: &[Set]) -> Set {
        let sets: Result<Vec<Bdd>> = sets.iter().map(|set| set.0.clone()).collect();
        Set(sets.and_then(|sets| self.0.bits.manager.any(sets)))
    }

    /// The steps that end in `states`.
    pub fn next(&self, states: &Set) -> Set {
        states.map(|states| self.0.next(states))
    }

    /// The states from which the system can force the next state into `states`.
    pub fn cpre(&self, states: &Set) -> Set {
        states.map(|states| self.0.cpre(states))
    }

    /// The states from which the system can force one of `steps`.
    pub fn cpre_steps(&self, steps: impl Borrow<Set>) -> Set {
        steps.borrow().map(|steps| self.0.cpre_steps(steps))
    }

    /// See [`Game::is_lost`].
    pub fn is_lost(&self, candidates: &Set) -> Result<bool> {
        self.0.is_lost(candidates.bdd()?)
    }

    /// See [`Game::is_won`].
    pub fn is_won(&self, winning: &Set) -> Result<bool> {
        self.0.is_won(winning.bdd()?)
    }

    /// See [`Game::mirror`].
    pub fn mirror(&self, goal: usize, winning: &mut Set) -> Result<bool> {
        self.0.mirror(goal, winning.0.as_mut().map_err(|error| *error)?)
    }
}
