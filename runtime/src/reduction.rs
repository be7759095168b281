//! Reduce: a tree of easier games whose answers carry over to a specification, and its decider.
//!
//! The compiler and generated solvers hold the same tree, and both evaluate it here.

use crate::budget::Budget;
use crate::game::Scope;
use crate::portfolio::Solution;
use crate::{Error, Result, Verdict};
use std::collections::{HashMap, VecDeque};
use std::time::Duration;

/// Slow parts take turns, so that a hard one does not hide one that is soon lost. Each turn starts
/// afresh, with this many times as long.
const GROWTH_OF_TURNS: u32 = 6;

/// A way to decide a game. The numbers are those of [`Games`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// Solve this game.
    Game(usize),
    /// A reduction that is worked out when its turn comes.
    Later(usize),
    /// The system's win carries over, with its controller.
    Stronger(Box<Reduction>),
    /// The environment's win carries over, with its strategy and its core.
    Weaker(Box<Reduction>),
    /// The first of these that decides.
    FirstOf(Vec<Reduction>),
    /// For a verdict, this is worth only so many milliseconds.
    Briefly(u64, Box<Reduction>),
    /// If the system wins all `parts`, their controllers run side by side. The environment need
    /// win only one.
    Parts {
        /// Each decides only what carries over.
        parts: Vec<Reduction>,
        /// Decides if the parts do not.
        whole: Box<Reduction>,
        /// For a verdict, the whole gets so many milliseconds before the parts are tried.
        head_start: u64,
    },
}

/// The games of a [`Reduction`].
pub trait Games {
    /// The reduction that [`Reduction::Later`] stands for.
    fn expand(&self, later: usize, budget: &Budget) -> Result<Reduction>;
    /// Builds and solves a game. One that outgrows a limit gives [`Error::TooLarge`].
    /// The `scope` is [`Scope::Verdict`] wherever the game can give no controller.
    fn solve(&self, game: usize, scope: Scope, budget: &Budget) -> Result<Solution>;
    /// What `--stats` calls a game.
    fn name(&self, game: usize) -> String;
}

/// Who wins, and by which games.
#[derive(Clone, Debug)]
pub struct Decided {
    /// Whether a controller exists.
    pub verdict: Verdict,
    /// One game, or one for each part, with its solution.
    pub games: Vec<(usize, Solution)>,
}

/// A verdict, with the numbers of the games that give it.
type Answer = (Verdict, Vec<usize>);

/// Evaluates reductions, and solves no game twice.
pub struct Decider<'a> {
    games: &'a dyn Games,
    scope: Scope,
    solutions: HashMap<usize, Solution>,
    /// The latest limit that kept a game from deciding.
    limit: Error,
}

/// What an evaluation looks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// Either verdict, as soon as possible.
    Verdict,
    /// The games that give the strategy for this verdict. No clock has a say in those, so they are
    /// the same on every machine.
    Strategy(Verdict),
}

impl<'a> Decider<'a> {
    /// One that has solved none of the `games` yet. The `scope` says whether a controller is wanted.
    pub fn new(games: &'a dyn Games, scope: Scope) -> Self {
        Decider { games, scope, solutions: HashMap::new(), limit: Error::TooLarge }
    }

    /// The verdict of `reduction`, by whichever games give it soonest.
    ///
    /// # Errors
    /// If limits leave it undecided.
    pub fn verdict(&mut self, reduction: &Reduction, budget: &Budget) -> Result<Decided> {
        self.decide(reduction, Goal::Verdict, budget)
    }

    /// The first games of `reduction` that give its known `verdict`, which have the winner's
    /// strategy.
    ///
    /// # Errors
    /// As for [`Decider::verdict`].
    pub fn strategy_games(
        &mut self,
        reduction: &Reduction,
        verdict: Verdict,
        budget: &Budget,
    ) -> Result<Decided> {
        self.decide(reduction, Goal::Strategy(verdict), budget)
    }

    fn decide(&mut self, reduction: &Reduction, goal: Goal, budget: &Budget) -> Result<Decided> {
        let (verdict, games) = self.answer(reduction, goal, budget)?.ok_or(self.limit)?;
        let names = games.iter().map(|&game| self.games.name(game)).collect();
        budget.counters.set_deciding_games(names);
        let games = games.into_iter().map(|game| (game, self.solutions[&game].clone())).collect();
        Ok(Decided { verdict, games })
    }

    /// Fails only if `budget` itself is used up.
    fn answer(
        &mut self,
        reduction: &Reduction,
        goal: Goal,
        budget: &Budget,
    ) -> Result<Option<Answer>> {
        match reduction {
            &Reduction::Game(game) => {
                if !self.solutions.contains_key(&game) {
                    let outcome = self.games.solve(game, self.scope, budget);
                    let Some(solution) = self.unless_limited(outcome, budget)? else {
                        return Ok(None);
                    };
                    self.solutions.insert(game, solution);
                }
                Ok(Some((self.solutions[&game].verdict, vec![game])))
            }
            &Reduction::Later(later) => {
                let expanded = self.unless_limited(self.games.expand(later, budget), budget)?;
                expanded.map_or(Ok(None), |expanded| self.answer(&expanded, goal, budget))
            }
            Reduction::Stronger(inner) => self.only(Verdict::Realizable, inner, goal, budget),
            Reduction::Weaker(inner) => {
                let scope = std::mem::replace(&mut self.scope, Scope::Verdict);
                let answer = self.only(Verdict::Unrealizable, inner, goal, budget);
                self.scope = scope;
                answer
            }
            Reduction::FirstOf(alternatives) => {
                for alternative in alternatives {
                    if let Some(answer) = self.answer(alternative, goal, budget)? {
                        return Ok(Some(answer));
                    }
                }
                Ok(None)
            }
            Reduction::Briefly(millis, inner) if goal == Goal::Verdict => {
                Ok(self.within(Duration::from_millis(*millis), inner, budget)?.flatten())
            }
            Reduction::Briefly(_, inner) => self.answer(inner, goal, budget),
            Reduction::Parts { parts, whole, head_start } => {
                let time = Duration::from_millis(*head_start);
                let answer = match goal {
                    Goal::Verdict => match self.within(time, whole, budget)?.flatten() {
                        None => self.parts_in_turns(parts, time, budget)?,
                        answer => answer,
                    },
                    Goal::Strategy(verdict) => self.parts_in_order(parts, verdict, budget)?,
                };
                answer.map_or_else(|| self.answer(whole, goal, budget), |answer| Ok(Some(answer)))
            }
        }
    }

    /// The answer of `inner`, if it is `verdict`.
    fn only(
        &mut self,
        verdict: Verdict,
        inner: &Reduction,
        goal: Goal,
        budget: &Budget,
    ) -> Result<Option<Answer>> {
        if goal != Goal::Verdict && goal != Goal::Strategy(verdict) {
            return Ok(None);
        }
        Ok(self.answer(inner, goal, budget)?.filter(|answer| answer.0 == verdict))
    }

    /// What `reduction` says about the verdict, unless that takes longer than `time`.
    fn within(
        &mut self,
        time: Duration,
        reduction: &Reduction,
        budget: &Budget,
    ) -> Result<Option<Option<Answer>>> {
        match self.answer(reduction, Goal::Verdict, &budget.with_time(time)) {
            Err(Error::Timeout) => budget.check().map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    fn parts_in_turns(
        &mut self,
        parts: &[Reduction],
        time: Duration,
        budget: &Budget,
    ) -> Result<Option<Answer>> {
        let time = time.max(Duration::from_millis(1));
        let mut turns: VecDeque<_> = parts.iter().map(|part| (part, time)).collect();
        let mut won = Vec::new();
        while let Some((part, time)) = turns.pop_front() {
            match self.within(if turns.is_empty() { Duration::MAX } else { time }, part, budget)? {
                None => turns.push_back((part, time.saturating_mul(GROWTH_OF_TURNS))),
                Some(Some((Verdict::Realizable, games))) => won.extend(games),
                Some(lost_or_open) => return Ok(lost_or_open),
            }
        }
        Ok(Some((Verdict::Realizable, won)))
    }

    fn parts_in_order(
        &mut self,
        parts: &[Reduction],
        verdict: Verdict,
        budget: &Budget,
    ) -> Result<Option<Answer>> {
        let mut won = Vec::new();
        for part in parts {
            match self.only(verdict, part, Goal::Strategy(verdict), budget)? {
                Some((Verdict::Realizable, games)) => won.extend(games),
                None if !verdict.is_realizable() => {}
                lost_or_open => return Ok(lost_or_open),
            }
        }
        Ok(verdict.is_realizable().then_some((verdict, won)))
    }

    /// `outcome`, or nothing if it met a limit that leaves room for other games.
    fn unless_limited<T>(&mut self, outcome: Result<T>, budget: &Budget) -> Result<Option<T>> {
        match outcome {
            Err(limit @ (Error::TooLarge | Error::OutOfMemory)) => {
                self.limit = limit;
                budget.check().map(|()| None)
            }
            outcome => outcome.map(Some),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Reduction::{FirstOf, Game, Parts, Stronger, Weaker};
    use super::*;
    use Verdict::{Realizable, Unrealizable};
    use std::cell::RefCell;

    /// Games with known outcomes, which log each solve. Those in `slow` time out under any clock.
    struct Known {
        outcomes: Vec<Result<Verdict>>,
        slow: Vec<usize>,
        solved: RefCell<Vec<usize>>,
    }

    impl Games for Known {
        fn expand(&self, later: usize, _: &Budget) -> Result<Reduction> {
            Ok(Game(later))
        }

        fn solve(&self, game: usize, _: Scope, budget: &Budget) -> Result<Solution> {
            if self.slow.contains(&game) && budget.time_left().is_some() {
                return Err(Error::Timeout);
            }
            self.solved.borrow_mut().push(game);
            Ok(Solution { verdict: self.outcomes[game]?, order: Vec::new(), winning: None })
        }

        fn name(&self, game: usize) -> String {
            game.to_string()
        }
    }

    /// The games that give the verdict, those that give the strategy, and all that were solved.
    fn games(tree: &Reduction, outcomes: &[Result<Verdict>], slow: &[usize]) -> [Vec<usize>; 3] {
        let known =
            Known { outcomes: outcomes.to_vec(), slow: slow.to_vec(), solved: RefCell::default() };
        let (mut decider, budget) = (Decider::new(&known, Scope::Verdict), &Budget::default());
        let quick = decider.verdict(tree, budget).unwrap();
        let fixed = decider.strategy_games(tree, quick.verdict, budget).unwrap();
        let [quick, fixed] =
            [quick, fixed].map(|found| found.games.iter().map(|it| it.0).collect());
        [quick, fixed, known.solved.take()]
    }

    #[test]
    fn only_the_verdict_that_carries_over_decides() {
        let tree = FirstOf(vec![Stronger(Game(0).into()), Weaker(Game(1).into()), Game(2)]);
        let decider = |outcomes| games(&tree, outcomes, &[])[0].clone();
        assert_eq!(decider(&[Ok(Realizable); 3]), [0]);
        assert_eq!(decider(&[Ok(Unrealizable); 3]), [1]);
        assert_eq!(decider(&[Ok(Unrealizable), Ok(Realizable), Ok(Realizable)]), [2]);
        assert_eq!(decider(&[Err(Error::OutOfMemory), Err(Error::TooLarge), Ok(Realizable)]), [2]);
    }

    #[test]
    fn no_clock_chooses_the_game_of_a_strategy_and_none_is_solved_twice() {
        let tree = Parts { parts: vec![Game(0), Game(1)], whole: Game(2).into(), head_start: 60 };
        let won = [Ok(Realizable); 3];
        assert_eq!(games(&tree, &won, &[]), [vec![2], vec![0, 1], vec![2, 0, 1]]);
        assert_eq!(games(&tree, &won, &[2, 0]), [vec![1, 0], vec![0, 1], vec![1, 0]]);
        let lost = [Ok(Unrealizable); 3];
        assert_eq!(games(&tree, &lost, &[2, 0]), [vec![1], vec![0], vec![1, 0]]);
    }
}
