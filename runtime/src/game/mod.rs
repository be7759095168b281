//! The symbolic game: its states, its `cpre`, and the judgement of the initial states.

mod bits;
mod memo;
mod narrow;
mod relation;
mod rules;
mod sifting;

pub use bits::Bits;
pub use narrow::{Glance, Search};
pub use relation::{Schedule, cluster};
pub use sifting::Sifting;

use crate::arena::Technique;
use crate::bdd::Bdd;
use crate::{Init, Result, Verdict};
use rules::{Conjuncts, Rules};
use sifting::Sifter;

/// The states that a solve must get right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Those that decide the verdict: a system that means to win reaches no others.
    Verdict,
    /// Those that any play reaches.
    Reachable,
    /// Every state in range.
    All,
}

/// An arena as BDDs, ready for a fixpoint formula to be evaluated on it.
pub struct Game<'a> {
    bits: &'a Bits<'a>,
    scope: Scope,
    pub(crate) init: Init,
    pub(crate) env_init: Bdd,
    pub(crate) sys_init: Bdd,
    pub(crate) rules: Rules,
    states: Bdd,
    guards: Vec<Bdd>,
    sifter: Sifter,
}

impl<'a> Game<'a> {
    /// Builds the game and runs `job` on it, perhaps more than once.
    pub(crate) fn run<T>(
        bits: &'a Bits<'a>,
        scope: Scope,
        init: Init,
        sifting: Sifting,
        search: Search,
        glance: Glance,
        job: impl Fn(&Game) -> Result<T>,
    ) -> Result<T> {
        let arena = bits.arena;
        let gauges = &bits.manager.budget().gauges;
        gauges.enter("arena");
        let sifter = Sifter::new(&bits.manager, sifting);
        let (conjuncts, states) = (Conjuncts::new(bits)?, bits.conjoin(&arena.in_range)?);
        let mut game = Game {
            bits,
            scope,
            init,
            rules: Rules::new(bits, &conjuncts, &states, bits.manager.constant(false))?,
            env_init: bits.conjoin(&arena.env_init)?,
            sys_init: bits.conjoin(&arena.sys_init)?.and(&bits.fresh_monitors()?)?,
            states,
            guards: bits.build(&arena.guards)?,
            sifter,
        };
        if scope != Scope::All && arena.uses(Technique::Reachable) {
            if glance == Glance::Allowed
                && let Some(answer) = game.glance(&job)?
            {
                return Ok(answer);
            }
            game.narrow(&conjuncts, search)?;
        }
        drop(conjuncts);
        gauges.enter("fixpoint");
        job(&game)
    }

    fn iterate(&self) -> Result<()> {
        self.bits.manager.budget().gauges.count_iteration();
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
        self.sifter.consider(&self.bits.manager)?;
        self.rules.memo.borrow_mut().insert(states, &result);
        Ok(result)
    }

    /// The states from which the system can force a step in `steps`: ∀i′. E → ∃o′. S ∧ steps.
    pub fn cpre_steps(&self, steps: &Bdd) -> Result<Bdd> {
        self.iterate()?;
        let result = self.rules.forced(steps)?;
        self.sifter.consider(&self.bits.manager)?;
        Ok(result)
    }

    /// Whether only the verdict is wanted, and is already lost if no more than `candidates` win.
    pub fn is_lost(&self, candidates: &Bdd) -> Result<bool> {
        Ok(self.scope == Scope::Verdict && !self.verdict(candidates)?.is_realizable())
    }

    /// Whether only the verdict is wanted, and is already won if `winning` do.
    pub fn is_won(&self, winning: &Bdd) -> Result<bool> {
        Ok(self.scope == Scope::Verdict && self.verdict(winning)?.is_realizable())
    }

    /// The verdict, given the winning states.
    pub fn verdict(&self, winning: &Bdd) -> Result<Verdict> {
        let realizable = match self.init {
            Init::Standard => {
                let outputs = self.bits.manager.cube(self.bits.now(self.bits.outputs()))?;
                self.env_init.implies(&self.sys_init.and_exists(winning, &outputs)?)?
            }
            Init::Robotics => self.env_init.and(&self.sys_init)?.implies(winning)?,
        };
        Ok(if realizable { Verdict::Realizable } else { Verdict::Unrealizable })
    }

    pub(crate) fn bits(&self) -> &Bits<'a> {
        self.bits
    }
}

/// Tells when the parts of a loop have all run, one after another, without changing a variable.
pub struct Round {
    parts: usize,
    quiet: usize,
    last: Vec<Bdd>,
}

impl Round {
    /// For a loop of `parts` parts, whose variables start as `values`.
    pub fn new(parts: usize, values: &[&Bdd]) -> Self {
        Round { parts, quiet: 0, last: values.iter().copied().cloned().collect() }
    }

    /// Takes the variables after a part has run, and says whether they are a fixpoint.
    pub fn is_stable(&mut self, values: &[&Bdd]) -> bool {
        if self.last.iter().eq(values.iter().copied()) {
            self.quiet += 1;
        } else {
            *self = Round::new(self.parts, values);
        }
        self.quiet == self.parts
    }

    /// Like [`Round::is_stable`], after a part that would change nothing if it ran again at once.
    pub fn is_settled(&mut self, values: &[&Bdd]) -> bool {
        self.is_stable(values);
        self.quiet = self.quiet.max(1);
        self.quiet == self.parts
    }
}
