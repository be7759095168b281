//! Records the ranks of a solved game, and reads strategies from them.
//!
//! A strategy's moves are the same whichever configuration has won the race, so its ranks are
//! recorded in the order in which that ended. The gates of a controller depend on the order and on the
//! states that are ranked. For those, both are chosen without regard to the race.

use super::approach::approach;
use super::cooperative::Cooperation;
use super::extract::{Policy, functions};
use super::memory::Memory;
use super::walk::Walk;
use super::{CareSet, Strategy, StrategyRequest, TieBreak};
use crate::arena::{Arena, Bit, Lit, Player};
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::game::{Bits, Findings, Game, Plan, Ranks, Restriction, Scope, Sifting, Tuning};
use crate::portfolio::{Job, MonitorsAsRules, Portfolio, Recoding, Solution, Table, Winning};
use crate::{Error, Init, Options, Result, Verdict};
use std::time::Duration;

/// Ranks in a fixed order may take this many times as long as all work before them, and some
/// more. If they need longer, that order is a poor one for this game.
const PATIENCE: u32 = 3;
const LEAST_PATIENCE: Duration = Duration::from_secs(1);
/// Reading the ranks may take this many more live nodes before the order is doubted.
const STRATEGY_NODES: usize = 4_000_000;

/// An order in which the rules need more nodes is not worth measuring.
const MEASURED_NODES: usize = 300_000;

/// The search for the reachable states is given up after so many steps, or at so many nodes.
const REACHABLE_LIMITS: (usize, usize) = (150, 8000);

/// What is to be ranked.
#[derive(Clone, Copy)]
struct Subject<'a> {
    portfolio: &'a Portfolio<'a>,
    solution: &'a Solution,
    request: StrategyRequest<'a>,
    init: Init,
}

/// A game with the ranks of one player in one run of its plan.
pub struct Ranking<'a> {
    game: Game<'a>,
    request: StrategyRequest<'a>,
    memory: Memory,
    progress: Progress<'a>,
    /// See [`Strategy::approach`].
    approach: Vec<Vec<bool>>,
}

/// What tells a player how to get on.
enum Progress<'a> {
    /// The system's winning states, and the player's ranks in each root of the product.
    Ranks(Bdd, Vec<Ranks>),
    Cooperation(Box<Cooperation<'a>>),
}

fn memory(arena: &Arena, request: StrategyRequest) -> Memory {
    match request.cooperates_with {
        Some(assumptions) => {
            let goals = arena.product.goals().expect("the guarantees are goals");
            Memory::counter(arena, goals.len() + assumptions.len())
        }
        None => Memory::new(arena, request.player),
    }
}

/// `order` below the bits of `memory`, which on top only select among functions.
fn below(memory: &Memory, order: &[Bit]) -> Vec<Bit> {
    memory.bits.iter().chain(order.iter().copied()).collect()
}

impl Portfolio<'_> {
    /// Whether a controller can let the environment meet these `assumptions` again and again.
    /// The arena must be as [`StrategyRequest::cooperates_with`] says.
    pub fn solve_cooperatively(
        &self,
        assumptions: &[Lit],
        options: &Options,
        budget: &Budget,
    ) -> Result<Solution> {
        let run = |game: &Game, _: Plan, recoding: Recoding| {
            let sets = Cooperation::solve(game, assumptions)?.map(|found| found.sets());
            let winning = sets.map(|sets| Winning::new(game, recoding, &sets)).transpose()?;
            let verdict =
                if winning.is_some() { Verdict::Realizable } else { Verdict::Unrealizable };
            Ok(Solution { verdict, order: game.bits.current_order(), winning })
        };
        // It must know the states that the safe ones leave out.
        let (scope, monitors_as_rules) = (Scope::Reachable, MonitorsAsRules::None);
        self.race(&Job { scope, monitors_as_rules, run: &run }, options, budget)
    }

    /// What `read` makes of the ranks of the player who has won by `solution`. There are none only
    /// if a partial strategy is requested, and no reachable state wins.
    ///
    /// A controller needs the solution of [`Scope::Controller`], or a cooperative one. Any other
    /// strategy takes only its order.
    pub fn rank<T>(
        &self,
        solution: &Solution,
        request: StrategyRequest,
        options: &Options,
        budget: &Budget,
        read: impl FnOnce(&Ranking) -> T,
    ) -> Result<Option<T>> {
        let subject = Subject { portfolio: self, solution, request, init: options.init };
        if request.most_nodes > 0 {
            let spent: Duration = budget.stats().stages.iter().map(|&(_, time)| time).sum();
            let time = spent * PATIENCE + LEAST_PATIENCE;
            let bits = subject.bits(subject.plainest_order(budget)?, &budget.with_time(time))?;
            match subject.record(&bits, true) {
                Err(Error::Timeout | Error::OutOfMemory) => {}
                ranking => return Ok(ranking?.map(|ranking| read(&ranking))),
            }
        }
        let bits = subject.bits(&solution.order, budget)?;
        Ok(subject.record(&bits, false)?.map(|ranking| read(&ranking)))
    }

    /// The system's strategy, if it wins. Without a race, the ranks are recorded during the solve.
    pub(crate) fn solve_with_ranks(
        &self,
        care_set: CareSet,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Strategy>> {
        let request = StrategyRequest::of(Player::System);
        let run = |game: &Game, plan: Plan, _: Recoding| {
            let ranking = Ranking::new(game.clone(), plan, request)?;
            ranking.map(|ranking| ranking.read(TieBreak::Prompt, care_set)).transpose()
        };
        let job =
            Job { scope: Scope::Controller, monitors_as_rules: MonitorsAsRules::None, run: &run };
        let memory = memory(&self.table.arena, request);
        self.with_orders(|order| below(&memory, order)).race(&job, options, budget)
    }
}

impl<'a> Subject<'a> {
    fn bits(&self, order: &[Bit], budget: &Budget) -> Result<Bits> {
        budget.enter("ranks");
        Bits::new(&below(&memory(&self.portfolio.table.arena, self.request), order), budget)
    }

    /// The first of the table's orders in which the latches and the rules are about as small as in any.
    fn plainest_order(&self, budget: &Budget) -> Result<&'a [Bit]> {
        let Table { arena, orders, .. } = self.portfolio.table;
        let roots =
            [&arena.latches[..], &arena.guards, &arena.env_trans, &arena.sys_trans].concat();
        let mut best = (usize::MAX, &orders[0]);
        for order in orders.iter().filter(|_| orders.len() > 1) {
            let bits = Bits::new(order, &budget.with_nodes(MEASURED_NODES))?;
            match bits
                .build(&arena.gates, &roots)
                .map(|sets| sets.iter().map(Bdd::size).sum::<usize>())
            {
                Ok(size) if size < best.0 / 2 => best = (size, order),
                Ok(_) | Err(Error::OutOfMemory) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(best.1)
    }

    /// The ranks on the states that the race has found or, if they must be `reproducible`, on states that
    /// do not depend on its winner: those that play reaches if they are easy to find, or else all.
    fn record<'b>(&self, bits: &'b Bits, reproducible: bool) -> Result<Option<Ranking<'b>>>
    where
        'a: 'b,
    {
        let Subject { portfolio: Portfolio { table, plan, .. }, solution, request, init, .. } =
            *self;
        let is_controller = request.player == Player::System && !request.partial;
        let winning = solution.winning.as_ref().filter(|_| is_controller);
        let tuning = Tuning {
            search: Restriction::Brief,
            sifting: table.tuning.sifting.min(Sifting::InNeed),
            symmetry_from: u64::MAX,
            ..table.tuning
        };
        let scope = match request.cooperates_with {
            None if is_controller => Scope::Controller,
            _ => Scope::Reachable,
        };
        let new = |reachable| Game::new(&table.arena, bits, tuning, scope, init, &[], reachable);

        let is_partly_known = winning.is_some_and(|winning| winning.omits_unreachable);
        let known = winning.map(|winning| winning.states(bits)).transpose()?;
        let (mut game, mut conjuncts) = new(known.clone().filter(|_| is_partly_known))?;
        if let Some(known) = known.filter(|_| !is_partly_known) {
            game = game.among(&known)?;
        }
        if reproducible && scope == Scope::Controller {
            game = game.within_safe_states(&conjuncts, &Findings::default())?;
            if let Some(reachable) = game.reachable_within(REACHABLE_LIMITS)? {
                (game, conjuncts) = new(Some(reachable))?;
            } else if is_partly_known {
                (game, conjuncts) = new(None)?;
                game = game.within_safe_states(&conjuncts, &Findings::default())?;
            }
        } else if !is_controller && table.tuning.search > Restriction::Safe {
            game = game.searched(&conjuncts)?;
        }
        drop(conjuncts);

        game.enter("ranks");
        let Some(assumptions) = request.cooperates_with else {
            return Ranking::new(game, *plan, request);
        };
        let cooperation = match winning {
            Some(winning) => Cooperation::known(&game, assumptions, winning)?,
            None => Cooperation::solve(&game, assumptions)?.expect("the race has found one"),
        };
        let (memory, progress) =
            (memory(game.arena, request), Progress::Cooperation(cooperation.into()));
        Ok(Some(Ranking { game, request, memory, progress, approach: Vec::new() }))
    }
}

impl<'a> Ranking<'a> {
    /// Runs `plan` on `game`, unless it turns out that the player of `request` does not win.
    fn new(game: Game<'a>, plan: Plan, request: StrategyRequest<'a>) -> Result<Option<Self>> {
        let (winning, runs) = game.ranks(plan, request.player)?;
        let play = if request.partial {
            let residuals = game.arena.product.leaving.len();
            assert_eq!(residuals, 1, "a partial strategy starts in the middle of a word");
            approach(&game, plan, &winning)?
        } else {
            let is_realizable = game.verdict(&winning)?.is_realizable();
            (is_realizable == (request.player == Player::System)).then(Vec::new)
        };
        let (memory, progress) = (memory(game.arena, request), Progress::Ranks(winning, runs));
        // Most nodes from here on are those of the ranks, for which no order is much better.
        game.bits.manager.postpone_sifting(STRATEGY_NODES);
        Ok(play.map(|approach| Ranking { game, request, memory, progress, approach }))
    }

    /// The strategy that breaks ties so, and is right at least on `care_set`. A limit of `budget`
    /// leaves the ranks as they are.
    pub fn strategy(
        &self,
        tie_break: TieBreak,
        care_set: CareSet,
        budget: &Budget,
    ) -> Result<Strategy> {
        self.game.bits.manager.renew(budget);
        self.read(tie_break, care_set)
    }

    fn read(&self, tie_break: TieBreak, care_set: CareSet) -> Result<Strategy> {
        let Ranking { game, request, memory, .. } = self;
        game.enter("strategy");
        let policy = match &self.progress {
            Progress::Cooperation(cooperation) => cooperation.policy(memory.goal)?,
            Progress::Ranks(winning, runs) => {
                let mut walk = Walk::new(game, *request, tie_break, memory)?;
                let ((moves, region), starts) = (walk.roots(runs)?, walk.region(winning)?);
                let Walk { updates, good_starts, aims, .. } = walk;
                Policy { region, starts, moves, updates, good_starts, aims }
            }
        };
        let strategy = functions(game, *request, (tie_break, care_set), memory, policy)?;
        Ok(Strategy { approach: self.approach.clone(), ..strategy })
    }
}
