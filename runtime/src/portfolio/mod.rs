//! Solve: the configurations under which one game can be solved, and their race.
//!
//! Every shortcut of the runtime serves this step, and none knows of strategies. The only results
//! are the verdict and the winning states, over the bits of the original arena.

mod configuration;
mod race;
mod reused;
mod solve;
mod sweep;
mod table;
mod trial;
mod turns;
mod worker;

pub use configuration::Configuration;
pub(crate) use configuration::{Job, MonitorsAsRules, Recoding};
pub use reused::ReusedManager;
pub use solve::{Region, Solution, Winning};
pub use sweep::Sweep;
pub use table::Table;
pub use trial::Trial;

use crate::arena::{Bit, gathered};
use crate::game::{Plan, Restriction, Sifting, Tuning};

/// Early sifting starts at the usual number of nodes divided by this, while it is still cheap.
const EARLY_SIFTING: usize = 25;

/// Configurations that all give the same answers.
#[derive(Clone)]
pub struct Portfolio<'a> {
    /// The game, with the orders that the configurations begin with.
    pub(crate) table: &'a Table,
    pub(crate) plan: Plan<'a>,
    /// The configurations that race, the most promising first.
    configurations: Vec<Configuration<'a>>,
    /// The configuration that runs if all those in the race have run out of memory.
    fallback: Option<Configuration<'a>>,
    /// A manager that is kept between games, in which one configuration runs without a race.
    reused: Option<&'a ReusedManager>,
}

impl<'a> Portfolio<'a> {
    /// The configurations for `table`, none of which does more than its tuning allows.
    ///
    /// No order suits every game, and sifting and the reachable states each help some games as much
    /// as they hurt others.
    ///
    /// | | Order | Sifts | Looks for the reachable states | Also |
    /// |---|---|---|---|---|
    /// | 1 | First | In need | At any cost | |
    /// | 2 | Second | Early | Briefly | Cuts long runs of plain steps short |
    /// | | Second | Early | Briefly | Packs exclusive Booleans, if there are any |
    /// | 3 | Third, or first | Early, or late | Never | Names wide conditions; keeps safety monitors |
    /// | 4 | Last | In need | Never | |
    ///
    /// Further combinations run only if there are threads to spare.
    pub fn new(table: &'a Table, plan: Plan<'a>) -> Portfolio<'a> {
        assert!(table.arena.parameters.is_empty(), "only an instance is solved");
        let configuration =
            |order: &[Bit], tuning| Configuration::new(&table.arena, plan, order.to_vec(), tuning);
        let (allowed, (first, others)) =
            (table.tuning, table.orders.split_first().expect("a table has an order"));
        let alone = |configuration| Portfolio {
            table,
            plan,
            configurations: vec![configuration],
            fallback: None,
            reused: None,
        };
        if table.is_tuned {
            // Whether restricting the game pays has been measured, so nothing is tried before it.
            return alone(configuration(first, Tuning { first_try_from: u64::MAX, ..allowed }));
        }

        let uncut = Tuning { sweeps: u64::MAX, ..allowed };
        let fixed_order = Tuning { sifting: allowed.sifting.min(Sifting::InNeed), ..uncut };
        let (search, sift_nodes) =
            (allowed.search.min(Restriction::Brief), allowed.sift_nodes / EARLY_SIFTING);
        let sifting_early = Tuning { search, sift_nodes, ..uncut };
        let search = allowed.search.min(Restriction::Safe);
        let unsearched = Tuning { search, monitors_are_rules: false, ..uncut };

        let second = others.first().unwrap_or(first);
        let third = match others.get(1) {
            Some(order) => configuration(order, Tuning { sift_nodes, ..unsearched }),
            None => configuration(first, unsearched),
        };
        let mut configurations = vec![
            configuration(first, fixed_order),
            configuration(second, Tuning { sweeps: allowed.sweeps, ..sifting_early }),
            Configuration { names_conditions: true, ..third },
            configuration(others.last().unwrap_or(first), Tuning { search, ..fixed_order }),
        ];
        let groups = match allowed.packed_from {
            0 => Vec::new(),
            least => table.arena.exclusive_groups(least.max(2)),
        };
        if !groups.is_empty() {
            let packed = configuration(&gathered(second, &groups), sifting_early);
            configurations.insert(2, Configuration { groups, ..packed });
        }
        for tuning in [fixed_order, sifting_early, unsearched] {
            configurations.extend(table.orders.iter().map(|order| configuration(order, tuning)));
        }
        match allowed.only_configuration.checked_sub(1).and_then(|k| configurations.get(k)) {
            Some(only) => alone(only.clone()),
            None => {
                let fallback = Some(configuration(first, unsearched));
                Portfolio { table, plan, configurations, fallback, reused: None }
            }
        }
    }

    /// The same configurations, each with its order as `change` makes it.
    pub(crate) fn with_orders(&self, change: impl Fn(&[Bit]) -> Vec<Bit>) -> Portfolio<'a> {
        let mut portfolio = self.clone();
        for configuration in portfolio.configurations.iter_mut().chain(&mut portfolio.fallback) {
            configuration.order = change(&configuration.order);
        }
        portfolio
    }

    /// One configuration, which runs in the `reused` manager. It must do without a race, so it
    /// neither trusts its order nor insists on the reachable states.
    pub(crate) fn reused(table: &'a Table, plan: Plan<'a>, reused: &'a ReusedManager) -> Self {
        let (mut tuning, order) = (table.tuning, table.orders[0].clone());
        if table.is_tuned {
            tuning.first_try_from = u64::MAX;
        } else {
            let search = tuning.search.min(Restriction::Brief);
            tuning = Tuning { search, sweeps: u64::MAX, ..tuning };
        }
        let configurations = vec![Configuration::new(&table.arena, plan, order, tuning)];
        Portfolio { table, plan, configurations, fallback: None, reused: Some(reused) }
    }
}
