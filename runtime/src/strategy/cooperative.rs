//! A controller that wins without starving its environment (Ehlers, Könighofer and Bloem, 2015).
//!
//! The assumptions join the goals, and the system may wait for an assumption only where some inputs
//! still lead on to the goal. That is a fourth fixpoint inside those of GR(1):
//!
//! ```text
//! νZ. ⋀ goal. μY. ⋁ assumption. νX. μW. the system can force  progress ∨ ¬assumption ∧ X′ ∨ escape
//!                                       and leave a chance of progress ∨ ¬assumption ∧ W′
//! ```
//!
//! where progress is `goal ∧ Z′ ∨ Y′`. Departure: a step by which the environment itself gives up
//! its assumptions for good is an *escape*, after which the system need only keep its rules.

use super::extract::Policy;
use super::moves::{Moves, Target};
use crate::arena::{BitRange, Lit, Player, Time, Timing};
use crate::bdd::Bdd;
use crate::game::Game;
use crate::portfolio::Winning;
use crate::{Init, Result};

/// The sets that say whether, and where, a cooperative controller wins.
pub struct Cooperation<'a> {
    game: Game<'a>,
    goals: Vec<Bdd>,
    assumptions: Vec<Bdd>,
    /// The states from which the system can keep its rules.
    safe: Bdd,
    /// Those from which the environment can meet its assumptions, with the system's help.
    hopeful: Bdd,
    escapes: Bdd,
    winning: Bdd,
}

impl<'a> Cooperation<'a> {
    /// Finds the sets, if a cooperative controller exists.
    pub fn solve(game: &Game<'a>, assumptions: &[Lit]) -> Result<Option<Self>> {
        let hopeful = hopeful_states(game, &predicates(game, assumptions)?)?;
        // If no start has hope, there is nothing to cooperate with: the rules starve the environment.
        if !game.env_init.is_false() && !game.initial_states()?.meets(&hopeful)? {
            return Ok(None);
        }
        let safe = game.states().fixpoint(|safe| safe.and(&game.cpre(safe)?))?;
        let candidates = safe.and(&hopeful)?;
        let mut cooperation = Cooperation::new(game, assumptions, [safe, hopeful, candidates])?;
        cooperation.winning = cooperation.winning.clone().fixpoint(|winning| {
            let shrunk = |winning: Bdd, goal| winning.and(&cooperation.reach(goal, &winning)?.0);
            cooperation.goals.iter().try_fold(winning.clone(), shrunk)
        })?;
        Ok(game.verdict(&cooperation.starts()?)?.is_realizable().then_some(cooperation))
    }

    /// What [`Cooperation::known`] takes over.
    pub fn sets(self) -> [Bdd; 4] {
        [self.game.states(), self.safe, self.hopeful, self.winning]
    }

    /// Takes over the sets that a race has `found`.
    pub fn known(game: &Game<'a>, assumptions: &[Lit], found: &Winning) -> Result<Self> {
        let set = |index| found.set(index, game.bits)?.and(&game.states());
        Cooperation::new(game, assumptions, [set(1)?, set(2)?, set(3)?])
    }

    fn new(game: &Game<'a>, assumptions: &[Lit], sets: [Bdd; 3]) -> Result<Self> {
        let [safe, hopeful, winning] = sets;
        let missing = game.arena.product.goals().expect("the guarantees are goals");
        let goals = missing.into_iter().map(|missing| !missing).chain(assumptions.iter().copied());
        let goals = predicates(game, &Vec::from_iter(goals))?;
        let mut escapes = game.next(&safe.without(&hopeful)?)?;
        if game.arena.timing == Timing::Mealy {
            escapes = escapes.without(&game.rules.answerable(&game.next(&hopeful)?)?)?;
        }
        let (game, assumptions) = (game.clone(), predicates(game, assumptions)?);
        Ok(Cooperation { game, goals, assumptions, safe, hopeful, escapes, winning })
    }

    /// The states that play may start in. There too, only the environment may give up hope.
    fn starts(&self) -> Result<Bdd> {
        let (game, hopeless) = (&self.game, self.safe.without(&self.hopeful)?);
        let excused = match (game.init, game.arena.timing) {
            (Init::Robotics, _) => hopeless,
            (_, Timing::Mealy) => hopeless.without(&game.answerable_starts(&self.hopeful)?)?,
            (_, Timing::Moore) => {
                let inputs = game.arena.layout.bits_of(Player::Environment);
                let inputs = game.bits.cube(inputs, Time::Now)?;
                hopeless.and(&game.initial_states()?.and_exists(&self.winning, &inputs)?)?
            }
        };
        self.winning.or(&excused)
    }

    /// The policy of the controller, which takes its goals in turn by `register`.
    pub fn policy(&self, register: BitRange) -> Result<Policy> {
        let Cooperation { game, goals, safe, winning, .. } = self;
        let (bits, hopeless) = (game.bits, safe.without(&self.hopeful)?);
        let (region, starts) = (winning.or(&hopeless)?, self.starts()?);

        // Take the goals in turn. Any value of the register beyond them stands for the last.
        let mut cases = vec![(hopeless, Moves::forcing(game.next(safe)?))];
        let mut updates = vec![game.no_states(); register.len()];
        let mut waiting = bits.manager.constant(true);
        for (index, goal) in goals.iter().enumerate() {
            let is_last = index + 1 == goals.len();
            let holding = bits.point(register.holding(index as u64), Time::Now)?;
            let is_due = if is_last { waiting.clone() } else { holding };
            waiting = waiting.without(&is_due)?;
            let following = if is_last { 0 } else { index + 1 };
            for (value, steps) in [(index, is_due.without(goal)?), (following, is_due.and(goal)?)] {
                for (update, (_, is_set)) in updates.iter_mut().zip(register.holding(value as u64))
                {
                    if is_set {
                        *update = update.or(&steps)?;
                    }
                }
            }
            cases.push((is_due, Moves::Ranked(winning.clone(), self.reach(goal, winning)?.1)));
        }
        let moves = Moves::Cases(cases);
        Ok(Policy { region, starts, moves, updates, good_starts: Vec::new(), aims: Vec::new() })
    }
}

/// The BDDs of `lits`, or if there are none, one that always holds.
fn predicates(game: &Game, lits: &[Lit]) -> Result<Vec<Bdd>> {
    game.bits.build(&game.arena.gates, if lits.is_empty() { &[Lit::TRUE] } else { lits })
}

/// The states from which some legal play meets each of the `assumptions` again and again.
fn hopeful_states(game: &Game, assumptions: &[Bdd]) -> Result<Bdd> {
    game.states().fixpoint(|hopeful| {
        let mut hopeful = hopeful.clone();
        for assumption in assumptions {
            let meeting = game.rules.possible(&assumption.and(&game.next(&hopeful)?)?)?;
            hopeful = hopeful.and(&meeting)?.fixpoint(|near| {
                near.or(&hopeful.and(&game.rules.possible(&game.next(near)?)?)?)
            })?;
        }
        Ok(hopeful)
    })
}

impl Cooperation<'_> {
    /// μY for `goal` within `winning`, and the moves of its ranks.
    fn reach(&self, goal: &Bdd, winning: &Bdd) -> Result<(Bdd, Vec<(Bdd, Moves)>)> {
        let (game, mut ranks) = (&self.game, Vec::new());
        let arrived = goal.and(&game.next(winning)?)?;
        let reaching = game.no_states().fixpoint(|closer| {
            let mut ranked = closer.clone();
            // Waiting for no assumption comes first, so that a sure step is never put off.
            let never = game.bits.manager.constant(true);
            for assumption in [&never].into_iter().chain(&self.assumptions) {
                let progress = arrived.or(&game.next(&ranked)?)?;
                for (ring, target) in self.wait(&progress, assumption, winning)? {
                    if !ring.implies(&ranked)? {
                        ranked = ranked.or(&ring)?;
                        ranks.push((ranked.clone(), Moves::Into(target)));
                    }
                }
                if ranked != *closer {
                    break;
                }
            }
            Ok(ranked)
        })?;
        Ok((reaching, ranks))
    }

    /// The rings of μW at the end of νX, each with what its new states aim for.
    fn wait(&self, progress: &Bdd, assumption: &Bdd, winning: &Bdd) -> Result<Vec<(Bdd, Target)>> {
        let (game, mut rings) = (&self.game, Vec::new());
        let waiting_in = |states: &Bdd| progress.or(&game.next(states)?.without(assumption)?);
        winning.clone().fixpoint(|staying| {
            rings.clear();
            let steps = waiting_in(staying)?.or(&self.escapes)?;
            let forcing = staying.and(&game.cpre_steps(&steps)?)?;
            game.no_states().fixpoint(|nearer| {
                let chance = waiting_in(nearer)?;
                let ring = forcing.and(&game.rules.forced_with_chance(&steps, &chance)?)?;
                let target = Target { steps: steps.clone(), chance: Some(chance), wishes: vec![] };
                rings.push((ring.clone(), target));
                Ok(ring)
            })
        })?;
        Ok(rings)
    }
}
