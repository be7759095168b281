//! Turns the checks of [safety monitors](SafetyMonitor) into rules, where only the winning states are wanted.
//!
//! A monitor's next value is one BDD of all its checks, and leaves every state safe and reachable.
//! Rules are kept in parts, and restrict the game. A strategy cannot use them: it must also answer
//! the inputs that they rule out.

use super::Bits;
use crate::Result;
use crate::arena::{Arena, Bit, Lit, Player, SafetyMonitor, Time, Timing, Var, build_bdds};
use crate::bdd::Bdd;

/// Each player's conjuncts for a step.
pub struct Steps {
    pub env: Vec<Bdd>,
    pub sys: Vec<Bdd>,
}

struct Rewriter<'a> {
    arena: &'a Arena,
    bits: &'a Bits,
    /// The next value of each latch, and false for a monitor.
    values: Vec<Bdd>,
    steps: Steps,
}

/// The rules of `arena`, with the definitions of its latches. Those of `monitors` become rules.
pub fn steps(arena: &Arena, bits: &Bits, monitors: &[SafetyMonitor]) -> Result<Steps> {
    let mut latches = arena.latches.clone();
    monitors.iter().for_each(|monitor| latches[monitor.latch] = Lit::FALSE);
    let steps = Steps {
        env: bits.build(&arena.gates, &arena.env_trans)?,
        sys: bits.build(&arena.gates, &arena.sys_trans)?,
    };
    let mut rewriter = Rewriter { arena, bits, values: bits.build(&arena.gates, &latches)?, steps };
    for (latch, bit) in arena.latch_bits().iter().enumerate() {
        match monitors.iter().find(|monitor| monitor.latch == latch).map(|monitor| monitor.culprit)
        {
            None => rewriter.define(bit, &rewriter.values[latch].clone())?,
            Some(Player::System) => rewriter.guarantee(bit, arena.checks(latch))?,
            Some(Player::Environment) => rewriter.assume(bit, arena.checks(latch))?,
        }
    }
    Ok(rewriter.steps)
}

impl Rewriter<'_> {
    fn define(&mut self, latch: Bit, value: &Bdd) -> Result<()> {
        self.steps.sys.push(self.bits.var(latch.next())?.xor(value)?.not());
        Ok(())
    }

    /// The system keeps each check, or sets the monitor. It may also set it without need, but
    /// gains nothing by that. Forbidding that would be wrong: after it, the system still wins
    /// if the environment fails too.
    fn guarantee(&mut self, monitor: Bit, checks: Vec<Lit>) -> Result<()> {
        let is_set = self.bits.var(monitor.next())?;
        for check in self.bits.build(&self.arena.gates, &checks)? {
            self.steps.sys.push(check.or(&is_set)?);
        }
        Ok(())
    }

    /// The environment loses by any move that lets the system fail a check, so it makes none.
    fn assume(&mut self, monitor: Bit, checks: Vec<Lit>) -> Result<()> {
        let (arena, bits) = (self.arena, self.bits);
        let (mut sets, mut on_states) = (bits.build(&arena.gates, &checks)?, Vec::new());

        // A check on one state can be judged on the step into it.
        for (&check, set) in checks.iter().zip(&sets) {
            if set.support()?.into_iter().all(|index| bits.var_at(index).time() == Time::Now) {
                on_states.push(check);
            }
        }
        let later = |var: Var| match var.bit().index().checked_sub(arena.latch_bits().start.index())
        {
            Some(latch) => Ok(self.values[latch].clone()),
            None => bits.var(var.bit().next()),
        };
        let foreseen = build_bdds(&arena.gates, &on_states, &bits.manager, later)?;

        // A Moore system cannot wait for the inputs, so checks on its outputs stay with the monitor.
        let outputs = bits.cube(arena.layout.bits_of(Player::System), Time::Next)?;
        let mut is_set = bits.var(monitor.now())?;
        if arena.timing == Timing::Moore {
            for set in sets {
                if set.exists(&outputs)? == set {
                    self.steps.env.push(set);
                } else {
                    is_set = is_set.or(&set.not())?;
                }
            }
            for set in foreseen {
                self.steps.env.push(set.exists(&outputs)?);
            }
        } else {
            let in_range = bits.conjoin(&arena.gates, &arena.sys_trans)?;
            sets.extend(foreseen);
            for set in sets {
                self.steps.env.push(in_range.and_exists(&set.not(), &outputs)?.not());
            }
        }
        self.define(monitor, &is_set)
    }
}
