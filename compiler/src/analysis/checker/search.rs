//! Shows that no play of a closed system meets some queries.
//!
//! The search goes backwards, within an *invariant*: states that include the first ones, and that no
//! step leaves. Any invariant gives the same answer, and a tight one gives it sooner. If the subject
//! comes with none that serves, the states that play reaches are sought in turns with the search.

use super::Constraints;
use super::query::Query;
use crate::circuit::{Circuit, FIRST_TURN, TransitionSystem};
use crate::source::Result;
use specc_runtime::internal::{Bdd, Bits, Lit, Time, in_parts};

/// The paths that meet some constraints.
#[derive(Clone)]
pub struct Plays<'a> {
    bits: &'a Bits,
    circuit: &'a Circuit,
    /// The steps from the states of the invariant.
    system: TransitionSystem,
    /// What a path must do in the long run.
    fairness: Constraints,
    start: Bdd,
    invariant: Bdd,
    /// Whether the invariant is better than none.
    is_tight: bool,
}

impl<'a> Plays<'a> {
    /// The paths from `start` whose steps keep `rules`.
    pub fn new(bits: &'a Bits, circuit: &'a Circuit, start: Bdd, rules: &[Lit]) -> Result<Self> {
        let system = TransitionSystem::scheduled(
            bits,
            &bits.build(circuit.gates(), &circuit.conjuncts(rules))?,
        )?;
        let (invariant, fairness) = (bits.manager.constant(true), Constraints::default());
        Ok(Plays { bits, circuit, system, fairness, start, invariant, is_tight: false })
    }

    /// Takes `states` for the invariant if one step confirms that they are one, and says whether it does.
    pub fn adopt_invariant(&mut self, states: &Bdd) -> Result<bool> {
        if states.is_true() {
            return Ok(true);
        }
        let mut restricted = self.clone();
        restricted.restrict(self.invariant.and(states)?)?;
        let holds =
            self.start.implies(states)? && !restricted.system.leaves(&restricted.invariant)?;
        if holds {
            *self = restricted;
        }
        Ok(holds)
    }

    fn restrict(&mut self, invariant: Bdd) -> Result<()> {
        (self.system, self.invariant, self.is_tight) =
            (self.system.simplified(&invariant)?, invariant, true);
        Ok(())
    }

    fn set(&self, lit: Lit) -> Result<Bdd> {
        Ok(self.bits.conjoin(self.circuit.gates(), &[lit])?)
    }

    /// The steps of `system` that keep the `rules` too.
    fn keeping(&self, system: &TransitionSystem, rules: &[Lit]) -> Result<TransitionSystem> {
        let conjuncts = self.bits.build(self.circuit.gates(), &self.circuit.conjuncts(rules))?;
        let next = self.bits.indices(self.bits.all(), Time::Next);
        Ok(system.preceded_by(in_parts(&self.bits.manager, &conjuncts, &next, Time::Next)?))
    }

    /// Those of these paths that meet `further` constraints.
    pub fn with(&self, further: &Constraints) -> Result<Self> {
        Ok(Plays {
            system: self.keeping(&self.system, &further.step)?,
            start: self.start.and(&self.bits.conjoin(self.circuit.gates(), &further.start)?)?,
            fairness: self.fairness.clone().and(further),
            ..self.clone()
        })
    }

    /// Whether a play comes to a state from which `steps` can break one of the `claims`.
    pub fn break_any(&mut self, steps: Option<&[Lit]>, claims: &[Lit]) -> Result<bool> {
        let claims = self.circuit.conjuncts(claims);
        let found = self.in_turns(usize::from(!claims.is_empty()), |plays, _| {
            let system = match steps {
                Some(steps) => {
                    plays.keeping(&TransitionSystem::new(plays.bits, Vec::new()), steps)?
                }
                None => plays.system.clone(),
            };
            let mut faulty = Vec::new();
            for claim in plays.circuit.clustered(plays.bits, &claims)? {
                faulty.push(
                    plays
                        .invariant
                        .and(&system.sources(&claim.not().simplify(&plays.invariant)?)?)?,
                );
            }
            Ok(plays
                .system
                .leading_to(plays.bits.manager.any(faulty)?, &plays.invariant)?
                .meets(&plays.start)?)
        })?;
        Ok(found.is_some())
    }

    /// The first of `queries` that some play meets.
    pub fn first_met(&mut self, queries: &[Query]) -> Result<Option<usize>> {
        // It is found only if a query needs it. A play that breaks a safety formula seldom exists even
        // as a prefix.
        let mut live: Option<Bdd> = None;
        self.in_turns(queries.len(), |plays, index| {
            if live.is_none() {
                if !plays.states(&queries[index], &plays.invariant)?.meets(&plays.start)? {
                    return Ok(false);
                } else if !queries[index].has_open_end() {
                    return Ok(true);
                }
                live = Some(plays.meeting(&Constraints::default(), &plays.invariant)?);
            }
            let live = live.as_ref().expect("it was found").and(&plays.invariant)?;
            Ok(plays.states(&queries[index], &live)?.meets(&plays.start)?)
        })
    }

    /// The first index below `count` for which `finds` holds.
    fn in_turns(
        &mut self,
        count: usize,
        mut finds: impl FnMut(&Self, usize) -> Result<bool>,
    ) -> Result<Option<usize>> {
        let (manager, mut work, mut index) = (&self.bits.manager, FIRST_TURN, 0);
        let (mut reached, mut is_exact) = (self.start.clone(), false);
        while index < count {
            if !is_exact && (!self.is_tight || work > FIRST_TURN) {
                // With an invariant at hand, the search backwards is the likelier to end.
                let share = if self.is_tight { work / 4 } else { work };
                is_exact = manager.try_within(share, || self.system.reach(&mut reached))?.is_some();
                if is_exact {
                    self.restrict(reached.clone())?;
                }
            }
            let mut search = || {
                while index < count && !finds(self, index)? {
                    index += 1;
                }
                Ok(())
            };
            let outcome: Option<Result<()>> = if is_exact {
                Some(search())
            } else {
                manager.try_within(work, || Ok(search()))?
            };
            if outcome.transpose()?.is_some() {
                break;
            }
            work = work.saturating_mul(2);
        }
        Ok((index < count).then_some(index))
    }

    /// The states from which a path meets `query`, if those of `live` are the ones that have a path.
    fn states(&self, query: &Query, live: &Bdd) -> Result<Bdd> {
        Ok(match query {
            Query::Always => live.clone(),
            Query::Any(cases) => {
                let cases = cases.iter().map(|case| self.states(case, live));
                self.bits.manager.any(cases.collect::<Result<Vec<_>>>()?)?
            }
            Query::Now(first, rest) => self.states(rest, live)?.and(&self.set(*first)?)?,
            Query::Steps(each, count, rest) => {
                let (each, mut states) = (self.set(*each)?, self.states(rest, live)?);
                for _ in 0..*count {
                    let earlier =
                        live.and(&self.system.sources(&each.and(&states.swap_pairs()?)?)?)?;
                    if std::mem::replace(&mut states, earlier) == states {
                        break;
                    }
                }
                states
            }
            Query::Until(hold, rest) => {
                let (system, within) = self.confined(&self.system, live, &[*hold])?;
                system.leading_to(self.states(rest, live)?, &within)?
            }
            Query::Meeting(constraints, tableau) => {
                let start = self.bits.conjoin(self.circuit.gates(), &constraints.start)?;
                self.meeting(constraints, live)?
                    .and_exists(&start, &self.bits.cube(*tableau, Time::Now)?)?
            }
        })
    }

    /// The states from which an infinite path within `states` meets the `further` constraints too,
    /// apart from those on its start.
    fn meeting(&self, further: &Constraints, states: &Bdd) -> Result<Bdd> {
        let (system, states) = self.confined(&self.system, states, &further.step)?;
        let all = further.clone().and(&self.fairness);
        let sets = |lits: &[Lit]| self.bits.build(self.circuit.gates(), lits);
        let (recurring, pairs) = (sets(&all.recurring)?, sets(all.pairs.as_flattened())?);
        let (lasting, within) = self.confined(&system, &states, &all.persisting)?;
        let cycles = lasting.streett_states(&within, &recurring, &pairs)?;
        Ok(if all.persisting.is_empty() && pairs.is_empty() {
            cycles
        } else {
            system.leading_to(cycles, &states)?
        })
    }

    /// The steps of `system` from `states` that keep `rules`. A rule on the state alone is cheaper as
    /// fewer states.
    fn confined(
        &self,
        system: &TransitionSystem,
        states: &Bdd,
        rules: &[Lit],
    ) -> Result<(TransitionSystem, Bdd)> {
        let (on_steps, on_states): (Vec<Lit>, Vec<Lit>) = self
            .circuit
            .conjuncts(rules)
            .into_iter()
            .partition(|&rule| self.circuit.reads_next(rule));
        Ok((
            self.keeping(system, &on_steps)?,
            states.and(&self.bits.conjoin(self.circuit.gates(), &on_states)?)?,
        ))
    }
}
