//! Searches for a smaller circuit that wins, whatever its moves are.
//!
//! A wire is tied to a constant or to another wire, and the change stays if the circuit still wins.
//! That drops memory, goals and inputs that a winner can do without. After each round the circuit
//! is built anew from the steps that it now takes, which are fewer.

use super::circuit_checker::{CircuitChecker, Plays};
use super::clocked::{Clocked, live_registers};
use super::gates::{cone, copy, count, replace};
use crate::circuit::Circuit;
use crate::source::Result;
use specc_runtime::internal::{Arena, Budget, Gate, Lit, Strategy, Time, Timing, Var};
use std::cmp::Reverse;

/// Checking a change is abandoned at this many times the effort of checking the unchanged circuit.
const CHECK_FACTOR: usize = 8;
/// Added to that limit, so that a change may let a small circuit reach more states.
const CHECK_EFFORT: usize = 20_000;
/// The most gates that are visited to rank the changes of one round.
const RANKING_FUEL: usize = 4_000_000;
/// Counting gates takes time in all that are stored, so few dead ones may pile up.
const SPARE_GATES: usize = 256;
/// The effort charged for setting up a round, and for each gate of a rebuilt circuit.
const ROUND_EFFORT: usize = 10_000;
const REBUILDING_EFFORT: usize = 2000;
/// The search ends after this many plateau rounds in a row without a gain.
const MOST_PLATEAUS: usize = 4;
/// Gates get other operands only among so few wires, since the changes are quadratic in them.
const MOST_REWIRED: usize = 48;

/// A search in one game.
pub struct CircuitPruner<'a> {
    pub arena: &'a Arena,
    /// The strategy, which gives the winning states.
    pub strategy: &'a Strategy,
    pub budget: &'a Budget,
    /// What is left of the [`CircuitChecker::effort`].
    pub effort_left: usize,
}

#[derive(Clone, Copy)]
enum Change {
    /// All inputs are this constant.
    FixInputs(Lit),
    /// Every reader of the first literal, which is positive, reads the second instead.
    Wire(Lit, Lit),
    /// The root with this index becomes the literal.
    Root(usize, Lit),
}

/// The kinds of change, from the few and coarse to the many and fine.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    /// Constants for inputs, registers and roots.
    Leaves,
    /// Constants and operands for gates.
    Gates,
    /// Any wire for any other.
    Pairs,
    /// Any wire for any other even if that saves no gate, to get out of a local minimum.
    Plateau,
}

/// A circuit that is being changed. Dead registers keep their indices, with the value false.
struct Draft<'a> {
    clocked: &'a Clocked,
    timing: Timing,
    circuit: Circuit,
    roots: Vec<Lit>,
    cone: Vec<Lit>,
    size: usize,
}

impl CircuitPruner<'_> {
    /// Improves `best`, which must win, until nothing helps or the effort is spent. `best` wins
    /// at all times, so it can be used after an error too.
    pub fn improve(&mut self, best: &mut Clocked) -> Result<()> {
        let mut random = fastrand::Rng::with_seed(0);
        let mut rounds = [Round::Leaves, Round::Gates, Round::Pairs].into_iter();
        let (all, mut plateaus) = (rounds.clone(), 0);
        while self.effort_left > 0 && best.size() > 0 && plateaus < MOST_PLATEAUS {
            let (size, round) = (best.size(), rounds.next().unwrap_or(Round::Plateau));
            self.round(best, round, &mut random)?;
            if best.size() < size {
                (rounds, plateaus) = (all.clone(), 0);
            } else if round == Round::Plateau {
                (rounds, plateaus) = (all.clone(), plateaus + 1);
            }
        }
        Ok(())
    }

    fn round(
        &mut self,
        best: &mut Clocked,
        round: Round,
        random: &mut fastrand::Rng,
    ) -> Result<()> {
        let clocked = best.clone();
        let mut checker = CircuitChecker::new(self.arena, self.strategy, &clocked, self.budget)?;
        let mut draft = Draft::new(&clocked, self.arena.timing);
        if checker.plays(&draft.circuit, &draft.roots, self.effort_left)?.is_none() {
            self.effort_left = 0;
            return Ok(());
        }
        let effort = checker.effort * CHECK_FACTOR + CHECK_EFFORT;
        let mut plays: Option<Plays> = None;
        for change in draft.changes(round, random) {
            let Some((roots, size)) = draft.after(change) else { continue };
            if checker.effort >= self.effort_left {
                break;
            } else if size >= draft.size + usize::from(round == Round::Plateau) {
                continue;
            }
            if let Some(found) = checker.plays(&draft.circuit, &roots, effort)? {
                draft.adopt(roots, size);
                (plays, *best) = (Some(found), draft.finished());
            }
            checker.keep(&draft.cone);
        }
        self.effort_left = self.effort_left.saturating_sub(checker.effort + ROUND_EFFORT);
        if let Some(plays) = plays {
            self.effort_left = self.effort_left.saturating_sub(REBUILDING_EFFORT * best.size());
            let rebuilt = checker.rebuild(&plays, &clocked)?;
            if rebuilt.size() < best.size() + usize::from(round != Round::Plateau) {
                *best = rebuilt;
            }
        }
        Ok(())
    }

    /// The strategy of `clocked`, which must win.
    pub fn strategy_of(&self, clocked: &Clocked) -> Result<Strategy> {
        let mut checker = CircuitChecker::new(self.arena, self.strategy, clocked, self.budget)?;
        let plays = checker.plays(&clocked.circuit, &clocked.roots(), usize::MAX)?;
        checker.strategy(&plays.expect("the circuit wins"))
    }
}

impl<'a> Draft<'a> {
    fn new(clocked: &'a Clocked, timing: Timing) -> Draft<'a> {
        let (circuit, roots) = (clocked.circuit.clone(), clocked.roots());
        Draft {
            clocked,
            timing,
            cone: cone(&circuit, &roots),
            size: clocked.size(),
            circuit,
            roots,
        }
    }

    fn adopt(&mut self, roots: Vec<Lit>, size: usize) {
        (self.cone, self.roots, self.size) = (cone(&self.circuit, &roots), roots, size);
    }

    fn finished(&self) -> Clocked {
        let origins = self.clocked.registers.iter().map(|register| register.origin).collect();
        Clocked::assemble(&self.circuit, &self.roots, origins, &self.clocked.frame)
    }

    /// The changes of a `round`, those that save most first.
    fn changes(&mut self, round: Round, random: &mut fastrand::Rng) -> Vec<Change> {
        let (constants, mut changes) = ([Lit::FALSE, Lit::TRUE], Vec::new());
        let wires: Vec<Lit> = self.cone.iter().copied().filter(|lit| !lit.is_constant()).collect();
        let is_leaf = |lit: Lit| matches!(self.circuit.gate(lit), Gate::Var(_));
        let most = RANKING_FUEL / self.cone.len().max(1);
        match round {
            Round::Leaves => {
                for constant in constants {
                    changes.push(Change::FixInputs(constant));
                    changes
                        .extend((0..self.roots.len()).map(|index| Change::Root(index, constant)));
                    let leaves = wires.iter().filter(|&&lit| is_leaf(lit));
                    changes.extend(leaves.map(|&leaf| Change::Wire(leaf, constant)));
                }
            }
            Round::Gates => {
                for &gate in wires.iter().rev() {
                    if let Gate::And(a, b) = self.circuit.gate(gate) {
                        changes.extend(
                            [Lit::FALSE, Lit::TRUE, a, b].map(|new| Change::Wire(gate, new)),
                        );
                    }
                }
            }
            // With more wires, only a small random sample of the pairs could be checked.
            _ if 2 * wires.len() * (wires.len() + self.roots.len()) > most => {}
            Round::Pairs | Round::Plateau => {
                for new in wires.iter().flat_map(|&lit| [lit, !lit]) {
                    changes.extend((0..self.roots.len()).map(|index| Change::Root(index, new)));
                    for &old in wires.iter().filter(|&&old| old != new.positive()) {
                        changes.push(Change::Wire(old, new));
                    }
                }
            }
        }
        changes.truncate(most);
        if round == Round::Plateau {
            changes.extend(self.rewirings(&wires));
            random.shuffle(&mut changes);
            return changes;
        }
        // The gates that are made only to be counted are not kept.
        let circuit = self.circuit.clone();
        let saving = |draft: &mut Draft, change| {
            if draft.circuit.size() > 2 * circuit.size() + SPARE_GATES {
                draft.circuit = circuit.clone();
            }
            draft.after(change).map(|(_, size)| draft.size.saturating_sub(size))
        };
        changes.sort_by_cached_key(|&change| Reverse(saving(self, change)));
        self.circuit = circuit;
        changes
    }

    /// The changes that give one gate another operand.
    fn rewirings(&mut self, wires: &[Lit]) -> Vec<Change> {
        let mut changes = Vec::new();
        for &gate in wires.iter().filter(|_| wires.len() <= MOST_REWIRED) {
            let Gate::And(a, b) = self.circuit.gate(gate) else { continue };
            for new in wires.iter().filter(|&&lit| lit < gate).flat_map(|&lit| [lit, !lit]) {
                changes.extend([a, b].map(|kept| Change::Wire(gate, self.circuit.and(kept, new))));
            }
        }
        changes
    }

    /// The roots and the size after `change`, unless it no longer applies or breaks Moore's timing.
    fn after(&mut self, change: Change) -> Option<(Vec<Lit>, usize)> {
        let mut roots = match change {
            Change::FixInputs(constant) => {
                let wire = |circuit: &mut Circuit, var: Var| match var.time() {
                    Time::Now => circuit.var(var),
                    Time::Next => constant,
                };
                copy(&self.circuit.clone(), &self.roots, &mut self.circuit, wire)
            }
            Change::Wire(old, new) => {
                self.cone.binary_search(&old).ok()?;
                replace(&mut self.circuit, &self.cone, &self.roots, old, new)
            }
            Change::Root(index, new) => {
                let mut roots = self.roots.clone();
                roots[index] = new;
                roots
            }
        };
        let (outputs, values) = roots.split_at_mut(self.clocked.outputs.len());
        if self.timing == Timing::Moore
            && outputs.iter().any(|&output| self.circuit.reads_next(output))
        {
            return None;
        }
        let live = live_registers(&self.circuit, outputs, values);
        for (index, value) in values.iter_mut().enumerate() {
            if live.binary_search(&index).is_err() {
                *value = Lit::FALSE;
            }
        }
        let size = count(&self.circuit, &roots) + live.len();
        (roots != self.roots).then_some((roots, size))
    }
}
