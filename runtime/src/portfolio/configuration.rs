//! One way to solve a game: an order, a tuning and perhaps another encoding of the states.

use crate::arena::{Arena, Bit, BitRange, Player, SafetyMonitor, Time};
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::game::{Bits, Findings, Game, Plan, Restriction, Scope, Tuning};
use crate::{Init, Result};
use std::sync::atomic::Ordering::Relaxed;

/// One way to solve a game.
#[derive(Clone)]
pub struct Configuration<'a> {
    /// The game.
    pub arena: &'a Arena,
    /// The loops for that arena's guards and product.
    pub plan: Plan<'a>,
    /// The bits, the topmost first. It may hold a strategy's memory too.
    pub order: Vec<Bit>,
    /// Its switches and thresholds.
    pub tuning: Tuning,
    /// The groups of exclusive Booleans that it packs into numbers.
    pub groups: Vec<Vec<Bit>>,
    /// Whether it gives each wide condition of a rule a latch.
    pub names_conditions: bool,
}

/// The safety monitors whose checks a job lets the solver treat as rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MonitorsAsRules {
    /// Then the states after a broken assumption count as unreachable.
    All,
    /// Only the monitors of guarantees, which leaves the winning states unchanged.
    Guarantees,
    /// The job reads the rules themselves.
    None,
}

/// Something to compute on a game.
pub(crate) struct Job<'a, T> {
    pub scope: Scope,
    pub monitors_as_rules: MonitorsAsRules,
    pub run: &'a (dyn Fn(&Game, Plan, Recoding) -> Result<T> + Sync),
}

impl<T> Job<'_, T> {
    /// Whether another encoding will do, which has only the states that play can reach.
    pub(super) fn allows_recoding(&self) -> bool {
        matches!(self.scope, Scope::Verdict | Scope::Controller)
            && self.monitors_as_rules != MonitorsAsRules::None
    }
}

/// How the states that a configuration solves differ from those of its arena.
#[derive(Clone, Copy)]
pub(crate) enum Recoding<'a> {
    None,
    /// Each of these groups of exclusive Booleans is a number.
    Packed(&'a [Vec<Bit>]),
    /// These bits are added, as names for conditions.
    Named(BitRange),
}

impl Recoding<'_> {
    /// `states` over the bits of the original arena.
    pub fn undo(self, bits: &Bits, states: &Bdd) -> Result<Bdd> {
        match self {
            Recoding::None => Ok(states.clone()),
            Recoding::Named(names) => states.exists(&bits.cube(names, Time::Now)?),
            Recoding::Packed(groups) => unpacked(bits, groups, states),
        }
    }
}

/// The states in which at most one member of each of the `groups` holds, and whose packed form is
/// one of `states`.
fn unpacked(bits: &Bits, groups: &[Vec<Bit>], states: &Bdd) -> Result<Bdd> {
    let manager = &bits.manager;
    let functions = (0..manager.variables()).map(|index| manager.variable(index));
    let (mut functions, mut exclusive) = (functions.collect::<Result<Vec<_>>>()?, Vec::new());
    for group in groups {
        let members = group.iter().map(|bit| bits.var(bit.now())).collect::<Result<Vec<_>>>()?;
        let (mut none, mut at_most_one) = (manager.constant(true), manager.constant(true));
        for member in members.iter().rev() {
            at_most_one = member.ite(&none, &at_most_one)?;
            none = none.without(member)?;
        }
        exclusive.push(at_most_one);
        // Without a true member all digits are set, which is a number beyond the last member's.
        for (digit, bit) in group[..=group.len().ilog2() as usize].iter().enumerate() {
            let clearing = (0..group.len()).filter(|number| number >> digit & 1 == 0);
            let is_clear = manager.any(clearing.map(|number| members[number].clone()))?;
            functions[bits.index(bit.now()) as usize] = is_clear.not();
        }
    }
    states.compose(&functions)?.and(&manager.all(exclusive)?)
}

impl<'a> Configuration<'a> {
    /// A configuration that solves `arena` without recoding it.
    pub fn new(arena: &'a Arena, plan: Plan<'a>, order: Vec<Bit>, tuning: Tuning) -> Self {
        Configuration { arena, plan, order, tuning, groups: Vec::new(), names_conditions: false }
    }

    /// Whether the two do the same until they look for the reachable states.
    pub(super) fn starts_like(&self, other: &Configuration) -> bool {
        self.order == other.order
            && self.tuning.sifting == other.tuning.sifting
            && self.tuning.sift_nodes == other.tuning.sift_nodes
            && self.tuning.monitors_are_rules == other.tuning.monitors_are_rules
            && self.groups == other.groups
    }

    pub(super) fn repeats(&self, other: &Configuration, scope: Scope) -> bool {
        self.starts_like(other)
            && (scope == Scope::All || self.tuning.search == other.tuning.search)
    }

    /// Runs `job` in a manager of its own. It may take over the `findings` of other configurations.
    pub(super) fn run<T>(
        &self,
        job: &Job<T>,
        init: Init,
        budget: &Budget,
        findings: &Findings,
    ) -> Result<T> {
        let run = |configuration: &Configuration, recoding, findings| {
            let bits = Bits::new(&configuration.order, budget)?;
            let answer = configuration.answer(&bits, job, init, findings, recoding)?;
            bits.manager.check()?;
            debug_assert_eq!(bits.manager.referenced_nodes(), 0, "a finished solve holds no BDD");
            budget.counters.work.fetch_add(bits.manager.work(), Relaxed);
            budget.counters.peak_nodes.fetch_max(bits.manager.peak_nodes(), Relaxed);
            Ok(answer)
        };
        if !self.groups.is_empty() && job.allows_recoding() {
            budget.enter("packing");
            let packed = Configuration { arena: &self.arena.packed(&self.groups), ..self.clone() };
            // The other configurations encode states differently, so their findings do not apply.
            return run(&packed, Recoding::Packed(&self.groups), &Findings::default());
        }
        if self.names_conditions && job.allows_recoding() && self.tuning.named_from > 0 {
            let conditionals = self.arena.conditionals(self.tuning.named_from);
            if !conditionals.is_empty() {
                budget.enter("naming");
                let (arena, order) = self.arena.with_names(&conditionals, &self.order);
                let names = Recoding::Named(self.arena.bits().followed_by(conditionals.len()));
                return run(
                    &Configuration { arena: &arena, order, ..self.clone() },
                    names,
                    findings,
                );
            }
        }
        run(self, Recoding::None, findings)
    }

    /// Builds the game over `bits`, restricts it, and runs `job` on it.
    pub(super) fn answer<T>(
        &self,
        bits: &Bits,
        job: &Job<T>,
        init: Init,
        findings: &Findings,
        recoding: Recoding,
    ) -> Result<T> {
        let is_rule = |monitor: &SafetyMonitor| match job.monitors_as_rules {
            _ if !self.tuning.monitors_are_rules => false,
            MonitorsAsRules::All => true,
            MonitorsAsRules::Guarantees => monitor.culprit == Player::System,
            MonitorsAsRules::None => false,
        };
        let monitors: Vec<SafetyMonitor> =
            self.arena.monitors.iter().copied().filter(is_rule).collect();
        // Other rules have other safe states.
        let has_usual_rules = self.tuning.monitors_are_rules || self.arena.monitors.is_empty();
        let findings = if has_usual_rules { findings } else { &Findings::default() };

        bits.manager.budget().enter("arena");
        let (mut game, conjuncts) =
            Game::new(self.arena, bits, self.tuning, job.scope, init, &monitors, None)?;
        let run = |game: &Game| (job.run)(game, self.plan, recoding);
        let search = if job.scope == Scope::All { Restriction::Never } else { self.tuning.search };
        if search > Restriction::Never
            && let Some(answer) = game.tried(self.tuning.first_try_percent, run)?
        {
            return Ok(answer);
        }
        if search > Restriction::Never && job.scope != Scope::Reachable {
            game = game.without_violations(self.plan)?.within_safe_states(&conjuncts, findings)?;
            if search > Restriction::Safe
                && let Some(answer) = game.tried(self.tuning.second_try_percent, run)?
            {
                return Ok(answer);
            }
        }
        if search > Restriction::Safe {
            game = game.searched(&conjuncts)?;
        }
        drop(conjuncts);
        game.enter("fixpoint");
        run(&game)
    }
}
