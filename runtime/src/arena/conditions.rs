//! Names the wide conditions of the system's rules, each by a latch whose next value the rule
//! reads.
//!
//! `condition → constraint′` passes one bit from a state to the next. Yet while the outputs are
//! quantified, a BDD has to remember all that the condition reads, for each such rule. A name is
//! fixed by the current state, so its condition comes in last, when little is left.
//!
//! Nothing reads a name's current value, so the same states win. But a strategy sets the latches
//! after its move, and so none may come from this arena.

use super::gates::{cone, variables};
use super::instance::{conjuncts, push};
use super::{Arena, Bit, Gate, Lit, Time, Var};
use std::collections::HashSet;

/// Names must stand for this many times as many bits. Else they only hide how the conditions depend
/// on each other.
const LEAST_SAVING: usize = 4;
/// The gates that are looked at for one rule.
const MOST_GATES: usize = 2000;

/// A rule that forbids some next states under a condition on the current one.
pub struct Conditional {
    /// Its place among the system's conjuncts.
    rule: usize,
    condition: Vec<Lit>,
    forbidden: Vec<Lit>,
    /// A bit that it constrains.
    subject: Bit,
}

impl Arena {
    /// The rules whose conditions read at `least` so many bits, if names would save many in all.
    pub(crate) fn conditionals(&self, least: usize) -> Vec<Conditional> {
        let [reads_now, reads_next] =
            [Time::Now, Time::Next].map(|time| self.gates_reading(|var| var.time() == time));
        let (mut found, mut all_read) = (Vec::new(), HashSet::new());
        for (rule, &lit) in self.sys_trans.iter().enumerate() {
            let (forbidden, condition): (Vec<Lit>, Vec<Lit>) = conjuncts(&self.gates, vec![!lit])
                .into_iter()
                .partition(|lit| reads_next[lit.index()]);
            if forbidden.iter().any(|lit| reads_now[lit.index()]) {
                continue;
            }
            let read = self.bits_read(&condition);
            if let Some(&subject) = self.bits_read(&forbidden).iter().max()
                && read.len() >= least
            {
                all_read.extend(read);
                found.push(Conditional { rule, condition, forbidden, subject });
            }
        }
        if found.len() * LEAST_SAVING.min(least) <= all_read.len() { found } else { Vec::new() }
    }

    /// The bits that the first gates under `roots` read.
    fn bits_read(&self, roots: &[Lit]) -> HashSet<Bit> {
        let mut work = MOST_GATES;
        variables(&self.gates, &cone(&self.gates, roots, &mut work)).map(Var::bit).collect()
    }

    /// The arena with a name for each of the `conditionals`, and `order` with each name above its
    /// subject.
    pub(crate) fn with_names(
        &self,
        conditionals: &[Conditional],
        order: &[Bit],
    ) -> (Arena, Vec<Bit>) {
        let (mut arena, mut order) = (self.clone(), order.to_vec());
        for Conditional { rule, condition, forbidden, subject } in conditionals {
            let (name, gates) = (arena.bits().end, &mut arena.gates);
            let holds = push(gates, Gate::Var(name.next()));
            let mut all = |first: Lit, others: &[Lit]| {
                others.iter().fold(first, |all, &lit| push(gates, Gate::And(all, lit)))
            };
            arena.latches.push(all(Lit::TRUE, condition));
            arena.sys_trans[*rule] = !all(holds, forbidden);
            order.insert(order.iter().position(|bit| bit == subject).unwrap_or(0), name);
        }
        (arena, order)
    }
}
