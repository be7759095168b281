//! The deterministic automaton of a trigger `cause |=> effect`.
//!
//! It waits for the shortest match of the cause, then, from the following state, for the shortest
//! match of the effect, and starts again. Its states are derivatives, merged where they behave alike.

use super::Result;
use super::regex::{Letter, RegexId, Regexes};
use crate::source::{Diagnostic, Partition, Span, limits};
use crate::syntax::Binary;
use crate::syntax::terms::{Term, TermId, Terms};
use rustc_hash::FxHashMap;

/// The successors of a state. Conditions are tested in ascending order, and none in vain.
#[derive(PartialEq, Eq, Hash)]
pub enum Decision {
    Go(usize),
    /// With what follows if the condition holds, and if it does not.
    Test(TermId, Box<[Decision; 2]>),
}

impl Decision {
    fn test(condition: TermId, then: Decision, otherwise: Decision) -> Decision {
        if then == otherwise { then } else { Decision::Test(condition, [then, otherwise].into()) }
    }

    fn renamed(&self, names: &[usize]) -> Decision {
        match self {
            Decision::Go(state) => Decision::Go(names[*state]),
            Decision::Test(condition, branches) => {
                Decision::test(*condition, branches[0].renamed(names), branches[1].renamed(names))
            }
        }
    }

    fn targets(&self) -> Vec<usize> {
        match self {
            Decision::Go(state) => vec![*state],
            Decision::Test(_, branches) => branches.iter().flat_map(Decision::targets).collect(),
        }
    }
}

/// It starts in state 0.
pub struct Automaton {
    pub successors: Vec<Decision>,
    /// In this many states, which come first, no effect is owed.
    pub idle: usize,
}

/// With what remains to be matched.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    Idle(RegexId),
    Owing(RegexId),
}

pub struct Builder<'b> {
    pub regexes: &'b mut Regexes,
    pub terms: &'b mut Terms,
    pub cause: RegexId,
    /// The effect, which does not match the empty word.
    pub effect: RegexId,
    pub span: Span,
}

#[derive(Default)]
struct States {
    list: Vec<State>,
    indices: FxHashMap<State, usize>,
}

impl States {
    fn index_of(&mut self, state: State) -> usize {
        *self.indices.entry(state).or_insert_with(|| {
            self.list.push(state);
            self.list.len() - 1
        })
    }
}

impl Builder<'_> {
    pub fn build(mut self) -> Result<Automaton> {
        let (mut states, mut successors) = (States::default(), Vec::new());
        states.index_of(State::Idle(self.cause));
        while let Some(&state) = states.list.get(successors.len()) {
            // A cause that matches the empty word makes the effect due at once.
            let state = match state {
                State::Idle(rest) if self.regexes.matches_empty_word(rest) => {
                    State::Owing(self.effect)
                }
                _ => state,
            };
            let (State::Idle(rest) | State::Owing(rest)) = state;
            let conditions = self.regexes.first_conditions(rest);
            if states.list.len() > limits::TRIGGER_STATES
                || self.regexes.depth(rest).max(conditions.len()) > limits::SPECTRA_NESTING
            {
                return Err(self.too_large());
            }
            successors.push(self.decide(
                state,
                &conditions,
                &mut Letter::default(),
                &mut states,
            )?);
        }
        self.minimise(&states.list, &successors)
    }

    fn too_large(&self) -> Diagnostic {
        let (states, nesting) = (limits::TRIGGER_STATES, limits::SPECTRA_NESTING);
        let message =
            format!("a trigger needs more than {states} states, or nests more than {nesting} deep");
        Diagnostic::error(message).at(self.span, "").help("count long stretches in a `counter`")
    }

    /// The successors of `state` under each way to extend `letter` by the `open` conditions.
    fn decide(
        &mut self,
        state: State,
        open: &[TermId],
        letter: &mut Letter,
        states: &mut States,
    ) -> Result<Decision> {
        let Some((&condition, others)) = open.split_first() else {
            let steps = std::mem::take(&mut self.regexes.steps) + letter.len();
            self.terms.spend(steps, self.span)?;
            return Ok(Decision::Go(states.index_of(self.successor(state, letter))));
        };
        let is_excluded =
            letter.iter().any(|(&other, &holds)| holds && self.are_exclusive(other, condition));
        letter.insert(condition, false);
        let mut decision = self.decide(state, others, letter, states)?;
        if !is_excluded {
            letter.insert(condition, true);
            let then = self.decide(state, others, letter, states)?;
            decision = Decision::test(condition, then, decision);
        }
        letter.remove(&condition);
        Ok(decision)
    }

    /// Whether they give one term two values, as in `x = 1` and `x = 2`. Without this, a sequence
    /// of such letters would have exponentially many states that no play reaches.
    fn are_exclusive(&self, a: TermId, b: TermId) -> bool {
        match (self.terms.get(a), self.terms.get(b)) {
            (Term::Binary(Binary::Equal, x, a), Term::Binary(Binary::Equal, y, b)) => {
                x == y && self.terms.decide(Binary::Equal, a, b) == Some(false)
            }
            _ => false,
        }
    }

    fn successor(&mut self, state: State, letter: &Letter) -> State {
        let (State::Idle(rest) | State::Owing(rest)) = state;
        let rest = self.regexes.derivative(rest, letter, &mut FxHashMap::default());
        match (state, self.regexes.matches_empty_word(rest)) {
            (State::Idle(_), false) => State::Idle(rest),
            (State::Idle(_), true) => State::Owing(self.effect),
            (State::Owing(_), false) => State::Owing(rest),
            (State::Owing(_), true) => State::Idle(self.cause),
        }
    }

    fn minimise(&mut self, states: &[State], successors: &[Decision]) -> Result<Automaton> {
        let is_owing = |state: usize| matches!(states[state], State::Owing(_));
        let classes = (0..states.len()).map(|state| is_owing(state).into()).collect();
        let targets: Vec<Vec<usize>> = successors.iter().map(Decision::targets).collect();
        let edges = (0..states.len())
            .flat_map(|state| targets[state].iter().map(move |&target| (state, target)));
        let signature = |state: usize, blocks: &[usize]| {
            // A decision with n targets has 2n - 1 nodes.
            let spent = self.terms.spend(2 * targets[state].len() - 1, self.span);
            spent.map(|()| successors[state].renamed(blocks))
        };
        // The idle blocks come first, and so the start is 0.
        let Partition { of: blocks, firsts } =
            Partition::refine(classes, edges, signature)?.sorted_by_key(is_owing);
        Ok(Automaton {
            successors: firsts.iter().map(|&state| successors[state].renamed(&blocks)).collect(),
            idle: firsts.iter().filter(|&&state| !is_owing(state)).count(),
        })
    }
}
