//! A plan as instructions for a stack machine, and their interpreter.
//!
//! `specc check` runs its plans here. So does a generated solver whose plan is too large to be
//! worth compiling, and which holds the program's text instead.

use super::{Evaluator, Fixpoint, Game, Set};
use crate::Result;
use crate::bdd::Bdd;
use std::fmt;

/// What an instruction does with its operand `n`. A *test* skips the next instruction unless it
/// holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Makes room for `n` locals.
    Locals,
    /// Pushes the local `n`.
    Load,
    /// Pops a set into the local `n`.
    Store,
    /// Pushes the guard `n`.
    Guard,
    /// Pushes the states that are being solved.
    States,
    /// Replaces the top `n` sets by their union.
    Union,
    /// Replaces the top set by its complement.
    Not,
    /// Replaces the top two sets by their intersection.
    And,
    /// Replaces the top three sets, `forced`, `set` and `won`, as [`Set::keep_either`] does.
    KeepEither,
    /// Applies [`Game::next`] to the top set.
    Next,
    /// Applies [`Game::cpre`] to the top set.
    Cpre,
    /// Applies [`Game::cpre_steps`] to the top set.
    CpreSteps,
    /// Runs the function `n`, which pops its arguments and pushes its results.
    Call,
    /// Goes on at the instruction `n`.
    Jump,
    /// Makes the local `n` a variable of the function's fixpoint.
    Variable,
    /// Starts that fixpoint as a least one with `n` parts.
    Least,
    /// Starts it as a greatest one with `n` parts.
    Greatest,
    /// Skips [`Fixpoint::turn`] instructions.
    Turn,
    /// Calls [`Fixpoint::update`].
    Report,
    /// Tests that [`Fixpoint::update`] asks for no further sweep.
    IsUnchanged,
    /// Tests [`Fixpoint::is_stable`].
    IsStable,
    /// Tests [`Fixpoint::is_settled`].
    IsSettled,
    /// Tests [`Game::is_lost`] of the local `n`.
    IsLost,
    /// Tests [`Game::is_won`] of the local `n`.
    IsWon,
    /// Tests [`Game::mirror`] of the goal `n` and the first variable.
    IsMirrored,
}

/// Each operation with the character that stands for it in a program's text.
#[rustfmt::skip]
const SYMBOLS: [(Op, char); 25] = [
    (Op::Locals, ':'), (Op::Load, '$'), (Op::Store, '='), (Op::Guard, 'g'), (Op::States, '*'),
    (Op::Union, '|'), (Op::Not, '!'), (Op::And, '&'), (Op::KeepEither, '?'), (Op::Next, '\''),
    (Op::Cpre, 'c'), (Op::CpreSteps, 'C'), (Op::Call, 'f'), (Op::Jump, '>'), (Op::Variable, 'v'),
    (Op::Least, 'm'), (Op::Greatest, 'n'), (Op::Turn, 't'), (Op::Report, 'r'),
    (Op::IsUnchanged, 'u'), (Op::IsStable, 's'), (Op::IsSettled, 'S'), (Op::IsLost, 'L'),
    (Op::IsWon, 'W'), (Op::IsMirrored, 'M'),
];

const WELL_FORMED: &str = "specc writes well-formed programs";

/// The instructions of each function. The first function gives the winning states.
#[derive(Clone, Debug, Default)]
pub struct Program(pub Vec<Vec<(Op, usize)>>);

/// Each function starts a line. An instruction is its symbol, and its operand unless that is 0.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for &(op, operand) in self.0.iter().flatten() {
            let (_, symbol) = SYMBOLS.iter().find(|entry| entry.0 == op).expect("all are listed");
            write!(f, "{}{symbol}", if op == Op::Locals { '\n' } else { ' ' })?;
            if operand > 0 {
                write!(f, "{operand}")?;
            }
        }
        Ok(())
    }
}

impl Program {
    /// Reads the text of a program, however its lines are broken.
    ///
    /// # Panics
    /// If this version of specc did not write it.
    pub fn decode(text: &str) -> Program {
        let instruction = |word: &str| {
            let (op, _) =
                SYMBOLS.iter().find(|entry| word.starts_with(entry.1)).expect(WELL_FORMED);
            (*op, if word.len() == 1 { 0 } else { word[1..].parse().expect(WELL_FORMED) })
        };
        let all: Vec<(Op, usize)> = text.split_ascii_whitespace().map(instruction).collect();
        Program(all.chunk_by(|_, next| next.0 != Op::Locals).map(<[_]>::to_vec).collect())
    }

    /// The states of `game` from which the system wins.
    pub fn winning_states(&self, game: &Game) -> Result<Bdd> {
        let mut stack = Vec::new();
        self.call(&Evaluator(game), 0, &mut stack)?;
        stack.pop().expect(WELL_FORMED).into_bdd()
    }

    fn call<'a>(&self, game: &Evaluator<'a>, function: usize, stack: &mut Vec<Set>) -> Result<()> {
        let (mut locals, mut variables, mut fixpoint) = (Vec::new(), Vec::new(), None);
        let mut counter = 0;
        while let Some(&(op, n)) = self.0[function].get(counter) {
            counter += 1;
            let values = || -> Vec<&Set> { variables.iter().map(|&it| &locals[it]).collect() };
            let mut report = |method: fn(&mut Fixpoint<'a>, &[&Set]) -> Result<bool>| {
                method(fixpoint.as_mut().expect(WELL_FORMED), &values())
            };
            match op {
                Op::Locals => locals = vec![game.no_states(); n],
                Op::Load => stack.push(locals[n].clone()),
                Op::Store => locals[n] = stack.pop().expect(WELL_FORMED),
                Op::Guard => stack.push(game.guard(n)),
                Op::States => stack.push(game.states()),
                Op::Union => apply(stack, n, |sets| game.union(sets)),
                Op::Not => apply(stack, 1, |sets| !&sets[0]),
                Op::And => apply(stack, 2, |sets| &sets[0] & &sets[1]),
                Op::KeepEither => apply(stack, 3, |sets| {
                    let mut set = sets[1].clone();
                    set.keep_either(&sets[2], &sets[0]);
                    set
                }),
                Op::Next => apply(stack, 1, |sets| game.next(&sets[0])),
                Op::Cpre => apply(stack, 1, |sets| game.cpre(&sets[0])),
                Op::CpreSteps => apply(stack, 1, |sets| game.cpre_steps(&sets[0])),
                Op::Call => self.call(game, n, stack)?,
                Op::Jump => counter = n,
                Op::Variable => variables.push(n),
                Op::Least => fixpoint = Some(game.least(&values())?.with_parts(n)),
                Op::Greatest => fixpoint = Some(game.greatest(&values())?.with_parts(n)),
                Op::Turn => counter += fixpoint.as_mut().expect(WELL_FORMED).turn(),
                Op::Report => _ = report(Fixpoint::update)?,
                Op::IsUnchanged => counter += usize::from(report(Fixpoint::update)?),
                Op::IsStable => counter += usize::from(!report(Fixpoint::is_stable)?),
                Op::IsSettled => counter += usize::from(!report(Fixpoint::is_settled)?),
                Op::IsLost => counter += usize::from(!game.is_lost(&locals[n])?),
                Op::IsWon => counter += usize::from(!game.is_won(&locals[n])?),
                Op::IsMirrored => {
                    counter += usize::from(!game.mirror(n, &mut locals[variables[0]])?)
                }
            }
        }
        Ok(())
    }
}

/// Replaces the top `count` sets of `stack` by the result of `operation` on them.
fn apply(stack: &mut Vec<Set>, count: usize, operation: impl FnOnce(&[Set]) -> Set) {
    let first = stack.len() - count;
    let result = operation(&stack[first..]);
    stack.truncate(first);
    stack.push(result);
}
