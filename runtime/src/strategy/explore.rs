//! The states that a controller reaches, and the moves that it makes in them.
//!
//! Its functions need be right only there, which makes them far smaller. Every limit here is on a
//! set that the controller determines, so one variable order always gives one outcome.

use super::moves::{Moves, Picker, choose, preferring};
use crate::Result;
use crate::arena::{Time, Timing};
use crate::bdd::Bdd;
use crate::game::{Game, Schedule, in_parts};
use std::cell::OnceCell;

/// A longer search is following a clock, or a long way that many states share.
const MOST_ROUNDS: usize = 400;
/// The search also ends once a set that it has found has so many nodes, or all together so many.
const REACHED_NODES: usize = 10_000;
const SEARCHED_NODES: usize = 400_000;

/// The states that share one list of targets.
struct Case<'a> {
    condition: Bdd,
    moves: &'a Moves,
    /// These two are built if play comes here.
    choice: OnceCell<Bdd>,
    image: OnceCell<Schedule>,
}

pub struct Explorer<'a> {
    game: &'a Game<'a>,
    picker: &'a Picker<'a>,
    cases: Vec<Case<'a>>,
    /// Conjuncts that give the next values of the bits that are set before the move.
    before: Vec<Bdd>,
    /// Conjuncts that give the next values of the bits that are set after it.
    after: Vec<Bdd>,
}

impl<'a> Explorer<'a> {
    /// For a controller that makes these `moves`.
    pub fn new(
        game: &'a Game<'a>,
        picker: &'a Picker<'a>,
        moves: &'a Moves,
        [before, after]: [Vec<Bdd>; 2],
    ) -> Result<Self> {
        let mut cases = Vec::new();
        add_cases(moves, game.bits.manager.constant(true), &mut cases)?;
        Ok(Explorer { game, picker, cases, before, after })
    }

    /// The one move of `case` for each state and input.
    fn choice<'c>(&self, case: &'c Case) -> Result<&'c Bdd> {
        if case.choice.get().is_none() {
            let mut best = self.picker.relation(case.moves)?;
            for bit in &self.picker.free {
                let unset = best.without(&self.game.bits.var(bit.next())?)?;
                best = preferring(&best, &unset, &self.picker.choice)?;
            }
            case.choice.set(best).ok();
        }
        Ok(case.choice.get().expect("it was set"))
    }

    /// The conjuncts of the steps of `case`.
    fn conjuncts(&self, case: &Case) -> Result<Vec<Bdd>> {
        let all = self
            .before
            .iter()
            .chain([self.choice(case)?])
            .chain(&self.game.rules.env)
            .chain(&self.after);
        all.map(|conjunct| conjunct.simplify(&case.condition)).collect()
    }

    /// The states on the plays from `starts`, unless those are too long or too many to follow.
    pub fn reachable(&self, starts: &Bdd) -> Result<Option<Bdd>> {
        let bits = self.game.bits;
        let (now, mut reached, mut nodes) =
            (bits.indices(bits.all(), Time::Now), starts.clone(), 0);
        let mut followed = vec![self.game.no_states(); self.cases.len()];
        for _ in 0..MOST_ROUNDS {
            let earlier = reached.clone();
            for (case, followed) in self.cases.iter().zip(&mut followed) {
                let states = reached.and(&case.condition)?;
                if states == *followed {
                    continue;
                } else if case.image.get().is_none() {
                    let parts = in_parts(&bits.manager, &self.conjuncts(case)?, &now, Time::Now)?;
                    case.image.set(Schedule::new(&bits.manager, &parts, &now)?).ok();
                }
                let image = case.image.get().expect("it was set");
                reached = reached.or(&image.apply(&states)?.swap_pairs()?)?;
                (*followed, nodes) = (states, nodes + reached.size());
                if nodes > SEARCHED_NODES || reached.size() > REACHED_NODES {
                    return Ok(None);
                }
            }
            if reached == earlier {
                return Ok(Some(reached));
            }
        }
        Ok(None)
    }

    /// The steps from `states`, unless they make a BDD of more than `most_nodes`.
    pub fn steps(&self, states: &Bdd, most_nodes: usize) -> Result<Option<Bdd>> {
        let mut steps = self.game.no_states();
        for case in &self.cases {
            let mut taken = states.and(&case.condition)?;
            if taken.is_false() {
                continue;
            }
            for conjunct in self.conjuncts(case)? {
                match taken.and_within(&conjunct, most_nodes)? {
                    Some(both) if both.size() <= most_nodes => taken = both,
                    _ => return Ok(None),
                }
            }
            steps = steps.or(&taken)?;
            if steps.size() > most_nodes {
                return Ok(None);
            }
        }
        Ok(Some(steps))
    }

    /// A condition and a function for each free bit, for each group of `states` that moves alike.
    /// A state takes the first whose condition it meets.
    pub fn functions(&self, states: &Bdd) -> Result<Vec<(Bdd, Vec<Bdd>)>> {
        let mut groups: Vec<(&Bdd, Bdd)> = Vec::new();
        for case in self.cases.iter().filter(|case| case.condition.meets(states) != Ok(false)) {
            let choice = self.choice(case)?;
            match groups.iter_mut().find(|group| group.0 == choice) {
                Some((_, condition)) => *condition = condition.or(&case.condition)?,
                None => groups.push((choice, case.condition.clone())),
            }
        }

        let (bits, mut functions) = (self.game.bits, Vec::new());
        let is_mealy = self.game.arena.timing == Timing::Mealy;
        let known = [&self.before[..], if is_mealy { &self.game.rules.env } else { &[] }].concat();
        for (choice, condition) in groups {
            // What the choice can see of these states.
            let (read, all) = (choice.support()?, 0..bits.manager.variables());
            let unread: Vec<u32> = all.filter(|index| read.binary_search(index).is_err()).collect();
            let parts = in_parts(&bits.manager, &known, &unread, Time::Now)?;
            let care =
                Schedule::new(&bits.manager, &parts, &unread)?.apply(&states.and(&condition)?)?;

            let free = &self.picker.free;
            let [anywhere, here] = [choice.clone(), choice.and(&care)?]
                .map(|moves| choose(bits, moves, free, Time::Next));
            let (anywhere, here) = (anywhere?, here?);
            let mut smallest = Vec::new();
            for (index, moves) in here.projections.iter().rev().enumerate() {
                let care = moves.exists(&bits.var(free[index].next())?)?;
                let candidates = [
                    anywhere.functions[index].simplify(&care)?,
                    here.functions[index].simplify(&care)?,
                ];
                smallest.extend(candidates.into_iter().min_by_key(Bdd::size));
            }
            functions.push((condition.simplify(states)?, smallest));
        }
        Ok(functions)
    }
}

/// Adds the `cases` of `moves`, which apply under `condition`.
fn add_cases<'a>(moves: &'a Moves, mut condition: Bdd, cases: &mut Vec<Case<'a>>) -> Result<()> {
    match moves {
        _ if condition.is_false() => {}
        Moves::Cases(inner) => {
            let Some(((_, last), earlier)) = inner.split_last() else { return Ok(()) };
            for (test, moves) in earlier {
                add_cases(moves, condition.and(test)?, cases)?;
                condition = condition.without(test)?;
            }
            add_cases(last, condition, cases)?;
        }
        _ => cases.push(Case { condition, moves, choice: OnceCell::new(), image: OnceCell::new() }),
    }
    Ok(())
}
