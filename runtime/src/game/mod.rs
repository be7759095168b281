//! The symbolic game: its states, its `cpre`, and the judgement of the initial states.
//!
//! A [`Game`] never changes. Restricting one, or asking it for ranks, gives another.

mod bits;
mod conjuncts;
mod elimination;
mod findings;
mod fixed;
mod fixpoint;
mod kept;
mod memo;
mod program;
mod ranks;
mod relation;
mod restrict;
mod rules;
mod safety;
mod safety_monitors;
mod schedule;
mod set;
mod sifting;
mod symmetry;
mod tuning;

pub use bits::Bits;
pub use conjuncts::Conjuncts;
pub use findings::Findings;
pub use fixpoint::Fixpoint;
pub use program::{Op, Program};
pub use ranks::Ranks;
pub use relation::{cluster, in_parts};
pub use restrict::{SAFETY_STAGE, SEARCH_STAGE};
pub use schedule::Schedule;
pub use set::{Evaluator, Set};
pub use tuning::{Restriction, Sifting, Tuning};

use crate::arena::{Arena, Lit, Player, SafetyMonitor, Time, Timing};
use crate::bdd::Bdd;
use crate::{Init, Result, Verdict};
use ranks::Recorder;
use rules::Rules;
use sifting::Sifter;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use symmetry::Symmetries;

/// While ranks are recorded, the goals get a turn after this many plain steps in a row. That point
/// depends on the states that are solved, but no search for reachable states gets so deep.
const RANKED_SWEEPS: u64 = 100_000;

/// Computes the winning states of a game: generated code, or the interpreter.
pub type Plan<'a> = &'a (dyn Fn(&Game) -> Result<Bdd> + Sync);

/// The states that a solve must get right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// The states that decide the verdict: a winning system reaches no others.
    Verdict,
    /// The states that decide the verdict and, if the system wins, all that it wins from.
    Controller,
    /// The states that any play reaches.
    Reachable,
    /// Every state in range.
    All,
}

/// An arena as BDDs, ready for a plan to run on it.
#[derive(Clone)]
pub struct Game<'a> {
    pub(crate) arena: &'a Arena,
    pub(crate) bits: &'a Bits,
    tuning: Tuning,
    scope: Scope,
    pub(crate) init: Init,
    pub(crate) env_init: Bdd,
    /// With every latch at its start.
    pub(crate) sys_init: Bdd,
    pub(crate) rules: Rc<Rules>,
    /// The safety monitors whose checks are among the rules.
    monitors: &'a [SafetyMonitor],
    states: Bdd,
    /// Whether `states` leave out some that win, because no play reaches them.
    pub(crate) omits_unreachable: bool,
    guards: Vec<Bdd>,
    sifter: Rc<Sifter>,
    /// Absent unless the rules are the arena's.
    symmetries: Option<Rc<RefCell<Symmetries>>>,
    /// Absent unless a strategy is wanted.
    recorder: Option<Rc<Recorder>>,
}

impl<'a> Game<'a> {
    /// The game on the `reachable` states if those are known, and else on all in range. With it come
    /// the conjuncts that restricting it needs.
    pub(crate) fn new(
        arena: &'a Arena,
        bits: &'a Bits,
        tuning: Tuning,
        scope: Scope,
        init: Init,
        monitors: &'a [SafetyMonitor],
        reachable: Option<Bdd>,
    ) -> Result<(Game<'a>, Conjuncts<'a>)> {
        let conjoin = |roots: &[Lit]| bits.conjoin(&arena.gates, roots);
        let sifter = Rc::new(Sifter::new(&bits.manager, tuning));
        let conjuncts = Conjuncts::new(arena, bits, tuning, monitors)?;
        let omits_unreachable = reachable.is_some();
        let states = reachable.map_or_else(|| conjoin(&arena.in_range), Ok)?;
        let game = Game {
            rules: Rc::new(Rules::new(&conjuncts, &states)?),
            env_init: conjoin(&arena.env_init)?,
            sys_init: conjoin(&arena.sys_init)?.and(&fresh_latches(arena, bits)?)?,
            guards: bits.build(&arena.gates, &arena.guards)?,
            symmetries: Some(Rc::new(RefCell::new(Symmetries::after(tuning.symmetry_from)))),
            recorder: None,
            monitors,
            arena,
            bits,
            tuning,
            scope,
            init,
            states,
            omits_unreachable,
            sifter,
        };
        Ok((game, conjuncts))
    }

    /// The game in which the environment picks any word, so that the system wins only where every
    /// word is good.
    pub(crate) fn of_words(&self) -> Result<Game<'a>> {
        let conjuncts = Conjuncts::of_words(self.arena, self.bits, self.tuning)?;
        let states = self.bits.conjoin(&self.arena.gates, &self.arena.in_range)?;
        let rules = Rc::new(Rules::new(&conjuncts, &states)?);
        Ok(Game { scope: Scope::All, states, rules, symmetries: None, ..self.clone() })
    }

    /// Runs `plan`, and returns the system's winning states with the ranks of `player` in each root
    /// of the product. The loops may end early once the system has lost, or once `player` has.
    pub(crate) fn ranks(&self, plan: Plan, player: Player) -> Result<(Bdd, Vec<Ranks>)> {
        let recorder = Rc::new(Recorder::new(player));
        let tuning = Tuning { sweeps: RANKED_SWEEPS, ..self.tuning };
        let winning = plan(&Game { recorder: Some(recorder.clone()), tuning, ..self.clone() })?;
        Ok((winning, recorder.finished.take()))
    }

    /// Tells observers and `--stats` that a stage begins.
    pub(crate) fn enter(&self, stage: &'static str) {
        self.bits.manager.budget().counters.enter(stage);
    }

    /// Notes that a `cpre` is done.
    fn advance(&self) -> Result<()> {
        self.bits.manager.budget().counters.cpre_steps.fetch_add(1, Relaxed);
        self.sifter.consider(&self.bits.manager)
    }

    fn iterate(&self) -> Result<()> {
        self.bits.manager.budget().counters.iterations.fetch_add(1, Relaxed);
        self.bits.manager.check()
    }

    /// The states that are being solved. Those outside count as lost.
    pub fn states(&self) -> Bdd {
        self.states.clone()
    }

    /// The empty set.
    pub fn no_states(&self) -> Bdd {
        self.bits.manager.constant(false)
    }

    /// The states that both initial conditions allow.
    pub(crate) fn initial_states(&self) -> Result<Bdd> {
        self.env_init.and(&self.sys_init)
    }

    /// `states` with every latch at its start, as a set over the variables alone.
    pub(crate) fn without_history(&self, states: &Bdd) -> Result<Bdd> {
        states.constrain(&fresh_latches(self.arena, self.bits)?)
    }

    /// The arena's guard with this index.
    pub fn guard(&self, index: usize) -> Bdd {
        self.guards[index].clone()
    }

    /// The steps that end in `states`.
    pub fn next(&self, states: &Bdd) -> Result<Bdd> {
        states.swap_pairs()
    }

    /// The states from which the system can force the next state into `states`.
    pub fn cpre(&self, states: &Bdd) -> Result<Bdd> {
        let known = self.rules.memo.borrow_mut().get(states);
        if let Some(known) = known {
            self.bits.manager.check()?;
            return Ok(known);
        }
        self.iterate()?;
        let result = self.rules.forced_into(states)?;
        self.advance()?;
        self.rules.memo.borrow_mut().insert(states, &result);
        Ok(result)
    }

    /// The states from which the system can force a step in `steps`: ∀i′. E → ∃o′. S ∧ steps.
    pub fn cpre_steps(&self, steps: &Bdd) -> Result<Bdd> {
        self.iterate()?;
        let result = self.rules.forced(steps)?;
        self.advance()?;
        Ok(result)
    }

    /// Whether the job needs no more than the start, which is lost if no more than `candidates`
    /// win.
    pub fn is_lost(&self, candidates: &Bdd) -> Result<bool> {
        let may_stop = matches!(self.scope, Scope::Verdict | Scope::Controller)
            || self.ranked_player() == Some(Player::Environment);
        Ok(may_stop && !self.verdict(candidates)?.is_realizable())
    }

    /// Whether the job needs no more than the start, which is won if `winning` do.
    /// A controller must know every state that wins, since it may be started in any of them.
    pub fn is_won(&self, winning: &Bdd) -> Result<bool> {
        let may_stop = match self.ranked_player() {
            None => self.scope == Scope::Verdict,
            Some(player) => player == Player::Environment,
        };
        Ok(may_stop && self.verdict(winning)?.is_realizable())
    }

    fn ranked_player(&self) -> Option<Player> {
        self.recorder.as_ref().map(|recorder| recorder.player)
    }

    /// The first inputs that some first outputs take into `states`.
    pub(crate) fn answerable_starts(&self, states: &Bdd) -> Result<Bdd> {
        let others = self.arena.layout.bits_of(Player::System).to(self.arena.latch_bits());
        self.sys_init.and_exists(states, &self.bits.cube(others, Time::Now)?)
    }

    /// The first outputs that all first inputs of `inputs` take into `states`.
    pub(crate) fn moore_starts(&self, inputs: &Bdd, states: &Bdd) -> Result<Bdd> {
        let answered = self.without_history(&self.sys_init.and(states)?)?;
        let cube = self.bits.cube(self.arena.layout.bits_of(Player::Environment), Time::Now)?;
        Ok(inputs.and_exists(&answered.not(), &cube)?.not())
    }

    /// The verdict, given the winning states.
    pub fn verdict(&self, winning: &Bdd) -> Result<Verdict> {
        let is_realizable = match (self.init, self.arena.timing) {
            (Init::Standard, Timing::Mealy) => {
                self.env_init.implies(&self.answerable_starts(winning)?)?
            }
            (Init::Standard, Timing::Moore) => {
                !self.moore_starts(&self.env_init, winning)?.is_false()
            }
            (Init::Robotics, _) => self.initial_states()?.implies(winning)?,
        };
        Ok(if is_realizable { Verdict::Realizable } else { Verdict::Unrealizable })
    }
}

fn fresh_latches(arena: &Arena, bits: &Bits) -> Result<Bdd> {
    bits.point(arena.latch_bits().iter().map(|bit| (bit, false)), Time::Now)
}
