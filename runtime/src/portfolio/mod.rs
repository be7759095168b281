//! The ways to solve one game, as data, and their race.

mod entrant;
mod race;
mod resident;
mod solve;
mod sweep;
mod table;
mod trial;
mod turns;

pub use race::{PROGRESS_INTERVAL, STACK_BYTES};
pub use resident::Resident;
pub use solve::{Region, Solution, Winning};
pub use sweep::Sweep;
pub use table::Table;
pub use trial::Trial;

use crate::arena::{Arena, Bit, gathered};
use crate::budget::Budget;
use crate::counters::Stats;
use crate::game::{Bits, Findings, Game, Plan, Scope, Search, Sifting, Tuning};
use crate::{Init, Result};

/// An eager contender sifts at this part of the usual number of nodes, while that is still cheap.
const EAGERNESS: usize = 25;

/// One way to solve a game.
#[derive(Clone)]
pub struct Contender<'a> {
    /// The game.
    pub arena: &'a Arena,
    /// The loops for that arena's guards and product.
    pub plan: Plan<'a>,
    /// The bits, the topmost first. It may hold a strategy's memory too.
    pub order: Vec<Bit>,
    /// Its switches and thresholds.
    pub tuning: Tuning,
    /// The groups of exclusive Booleans that it packs into numbers, which only a verdict allows.
    pub groups: Vec<Vec<Bit>>,
    /// Whether it names the wide conditions of rules, which only a verdict allows too.
    pub names_conditions: bool,
}

/// Contenders that all give the same answers.
#[derive(Clone)]
pub struct Portfolio<'a> {
    /// Those that race, the most promising first.
    pub racers: Vec<Contender<'a>>,
    /// The one that runs if there is no race.
    pub soloist: Contender<'a>,
    /// The one that runs if all those in the race have run out of memory.
    reserve: Option<Contender<'a>>,
    /// The orders that the contenders begin with.
    pub orders: &'a [Vec<Bit>],
    /// The contender that does the same in every run: it never judges by work or time.
    steadiest: Contender<'a>,
    /// The manager in which the soloist runs, without a race, if one is kept between games.
    resident: Option<&'a Resident>,
}

/// Whether a job may be tried before narrowing. The dead ends that narrowing prunes can change a
/// strategy's ranks, so only a verdict is the same either way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FirstTry {
    Allowed,
    Never,
}

/// Something to compute on a game.
pub(crate) struct Job<'a, T> {
    pub scope: Scope,
    pub first_try: FirstTry,
    pub run: &'a (dyn Fn(&Game, Plan) -> Result<T> + Sync),
}

impl<T> Job<'_, T> {
    /// Whether nothing but the verdict is wanted, which other states may give as well.
    fn is_verdict(&self) -> bool {
        self.scope == Scope::Verdict && self.first_try == FirstTry::Allowed
    }
}

impl<'a> Portfolio<'a> {
    /// Contenders for `table`, none of which does more than its tuning allows.
    ///
    /// No order suits every game, and sifting and the reachable states each help some games as much
    /// as they hurt others. So the first contender trusts its order and finds the reachable states.
    /// The second has another order, sifts early, and does without states that are dear or deep.
    /// The third leaves alarms as latches, names wide conditions, and never looks for the reachable
    /// states. It sifts a third order early if there is one, and else the first late. The fourth
    /// joins a long race, and trusts the last order.
    ///
    /// For a verdict, one that packs the exclusive Booleans goes before the third, if there are
    /// any: that suits the rooms of a robot, and harms the grants of an arbiter. The others run
    /// only if there are threads to spare.
    pub fn new(table: &'a Table, plan: Plan<'a>) -> Portfolio<'a> {
        assert!(table.arena.parameters.is_empty(), "only an instance is solved");
        let allowed = table.tuning;
        let patient = Tuning { sweeps: u64::MAX, ..allowed };
        let trusting = Tuning { sifting: allowed.sifting.min(Sifting::InNeed), ..patient };
        // Spare schedules would weigh on every sifting.
        let sifting = Tuning { rivals_from: u64::MAX, ..patient };
        let wary = Tuning { search: allowed.search.min(Search::Brief), ..sifting };
        let eager = Tuning { sift_nodes: allowed.sift_nodes / EAGERNESS, ..wary };
        let hasty = Tuning { sweeps: allowed.sweeps, ..eager };
        let steady = Tuning { rivals_from: u64::MAX, ..trusting };
        let contender =
            |order: &[Bit], tuning| Contender::new(&table.arena, plan, order.to_vec(), tuning);

        let alone = |soloist| Portfolio {
            racers: Vec::new(),
            soloist,
            reserve: None,
            orders: &table.orders,
            steadiest: contender(&table.orders[0], steady),
            resident: None,
        };
        if table.is_tuned {
            // Whether narrowing pays has been measured, so there is no first try without it.
            let tuning = Tuning { first_try_from: u64::MAX, ..allowed };
            return alone(contender(&table.orders[0], tuning));
        }

        let search = allowed.search.min(Search::Safe);
        let unsearched = Tuning { search, alarms_as_rules: false, ..sifting };
        let (first, others) = table.orders.split_first().expect("a table has an order");
        let second = others.first().unwrap_or(first);
        let third = match others.get(1) {
            Some(order) => contender(order, Tuning { sift_nodes: eager.sift_nodes, ..unsearched }),
            None => contender(first, unsearched),
        };
        let third = Contender { names_conditions: true, ..third };
        let late = contender(others.last().unwrap_or(first), Tuning { search, ..trusting });
        let mut racers = vec![contender(first, trusting), contender(second, hasty), third, late];
        let groups = match allowed.packed_from {
            0 => Vec::new(),
            least => table.arena.exclusive_groups(least.max(2)),
        };
        if !groups.is_empty() {
            let order = gathered(second, &groups);
            racers.insert(2, Contender { groups, ..contender(&order, eager) });
        }
        for tuning in [trusting, eager, unsearched] {
            racers.extend(table.orders.iter().map(|order| contender(order, tuning)));
        }
        match allowed.only_contender.checked_sub(1).and_then(|place| racers.get(place)) {
            Some(only) => alone(only.clone()),
            None => Portfolio {
                racers,
                reserve: Some(contender(first, unsearched)),
                ..alone(contender(first, wary))
            },
        }
    }

    /// The first contender, without a race.
    pub(crate) fn first_alone(&self) -> Portfolio<'a> {
        Portfolio {
            racers: Vec::new(),
            reserve: None,
            soloist: self.steadiest.clone(),
            ..self.clone()
        }
    }

    pub(crate) fn in_residence(self, resident: &'a Resident) -> Portfolio<'a> {
        Portfolio { resident: Some(resident), ..self }
    }
}

impl<'a> Contender<'a> {
    /// One that takes `arena` as it is.
    pub fn new(arena: &'a Arena, plan: Plan<'a>, order: Vec<Bit>, tuning: Tuning) -> Self {
        Contender { arena, plan, order, tuning, groups: Vec::new(), names_conditions: false }
    }

    /// Whether they differ at most in their searches.
    fn is_twin_of(&self, other: &Contender) -> bool {
        self.order == other.order
            && self.tuning.sifting == other.tuning.sifting
            && self.tuning.sift_nodes == other.tuning.sift_nodes
            && self.tuning.alarms_as_rules == other.tuning.alarms_as_rules
            && self.groups == other.groups
    }

    fn packs_for<T>(&self, job: &Job<T>) -> bool {
        !self.groups.is_empty() && job.is_verdict()
    }

    fn does_the_same(&self, other: &Contender, scope: Scope) -> bool {
        self.is_twin_of(other) && (scope == Scope::All || self.tuning.search == other.tuning.search)
    }

    /// Builds the game, narrows it and runs `job` on it.
    fn run<T>(
        &self,
        job: &Job<T>,
        init: Init,
        budget: &Budget,
        findings: &Findings,
    ) -> Result<(T, Stats)> {
        if self.packs_for(job) {
            budget.enter("packing");
            let arena = &self.arena.packed(&self.groups);
            // What the others find is about other states.
            let packed = Contender { arena, groups: Vec::new(), ..self.clone() };
            return packed.run(job, init, budget, &Findings::default());
        }
        if self.names_conditions && job.is_verdict() && self.tuning.named_from > 0 {
            let conditionals = self.arena.conditionals(self.tuning.named_from);
            if !conditionals.is_empty() {
                budget.enter("naming");
                let (arena, order) = self.arena.with_names(&conditionals, &self.order);
                let named =
                    Contender { arena: &arena, order, names_conditions: false, ..self.clone() };
                return named.run(job, init, budget, findings);
            }
        }
        let bits = Bits::new(&self.order, budget)?;
        let answer = self.answer(&bits, job, init, findings)?;
        bits.manager.check()?;
        debug_assert_eq!(bits.manager.referenced_nodes(), 0, "a finished solve holds no BDD");
        Ok((answer, final_stats(&bits)))
    }

    fn answer<T>(&self, bits: &Bits, job: &Job<T>, init: Init, findings: &Findings) -> Result<T> {
        let uses_alarms = job.first_try == FirstTry::Allowed && self.tuning.alarms_as_rules;
        let alarms = if uses_alarms { &self.arena.alarms[..] } else { &[] };
        // Other rules have other safe states.
        let own = Findings::default();
        let has_usual_rules = self.tuning.alarms_as_rules || self.arena.alarms.is_empty();
        let findings = if has_usual_rules { findings } else { &own };
        let tuning = match job.first_try {
            FirstTry::Allowed => self.tuning,
            // A strategy's states and ranks must not depend on the contender, or on its work.
            FirstTry::Never => Tuning { symmetry_from: u64::MAX, sweeps: u64::MAX, ..self.tuning },
        };
        let (mut game, conjuncts) = Game::new(self.arena, bits, tuning, job.scope, init, alarms)?;
        let tried = |game: &Game, percent| match job.first_try {
            FirstTry::Allowed => game.tried(percent, |game| (job.run)(game, self.plan)),
            FirstTry::Never => Ok(None),
        };
        let search = if job.scope == Scope::All { Search::Never } else { self.tuning.search };
        if search > Search::Never
            && let Some(answer) = tried(&game, self.tuning.first_try_percent)?
        {
            return Ok(answer);
        }
        if search > Search::Never && job.scope == Scope::Verdict {
            game = game.without_lost_alarms(self.plan)?;
            game = game.within_safe_states(&conjuncts, findings)?;
            if search > Search::Safe
                && let Some(answer) = tried(&game, self.tuning.second_try_percent)?
            {
                return Ok(answer);
            }
        }
        if search > Search::Safe {
            game = game.searched(&conjuncts)?;
        }
        drop(conjuncts);
        game.enter("fixpoint");
        (job.run)(&game, self.plan)
    }
}

/// Those of the job that `bits` have just served.
fn final_stats(bits: &Bits) -> Stats {
    Stats { peak_nodes: bits.manager.peak_nodes(), ..bits.manager.budget().stats() }
}
