//! Records the ranks of a solved game, and reads strategies from them.
//!
//! The ranks are recorded in the order in which the race ended. The steps that a controller takes
//! are one set whatever that order is, so a strategy is first sought by following its plays. Where
//! those are too long or too many, its functions must be right on more states. They then come from
//! ranks in the table's first order, on states that do not depend on the winner of the race.

use super::approach::approach;
use super::cooperative::Cooperation;
use super::extract::{Extraction, Origin, Outcome, Policy, functions};
use super::memory::Memory;
use super::walk::Walk;
use super::{CareSet, Strategy, StrategyRequest, TieBreak};
use crate::arena::{Arena, Bit, Lit, Player};
use crate::bdd::Bdd;
use crate::budget::Budget;
use crate::game::{Bits, Findings, Game, Plan, Ranks, Restriction, Scope, Sifting, Tuning};
use crate::portfolio::{Job, MonitorsAsRules, Portfolio, Recoding, Solution, Winning};
use crate::{Error, Init, Options, Result, Verdict};
use std::time::{Duration, Instant};

/// Ranks in the first order may take this many times as long as all work before them, and some
/// more. If they need longer, that order is a poor one for this game.
const PATIENCE: u32 = 30;
const LEAST_PATIENCE: Duration = Duration::from_secs(10);
/// Reading the ranks may take this many more live nodes before the order is doubted.
const STRATEGY_NODES: usize = 4_000_000;

/// The states on which ranks are recorded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Domain {
    /// Those that the race has found winning.
    Solved,
    /// Those of them that play reaches.
    Reachable,
    /// All that win, reachable or not.
    Complete,
}

/// What is to be ranked.
#[derive(Clone, Copy)]
struct Subject<'a> {
    portfolio: &'a Portfolio<'a>,
    solution: &'a Solution,
    request: StrategyRequest<'a>,
    init: Init,
    started: Instant,
}

/// The ranks of one player in a solved game.
pub struct Ranking<'a> {
    subject: Subject<'a>,
    recorded: Recorded<'a>,
}

/// A game with the ranks of one run of its plan.
struct Recorded<'a> {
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
        let started = Instant::now();
        let subject = Subject { portfolio: self, solution, request, init: options.init, started };
        let bits = subject.bits(&solution.order, budget)?;
        let recorded = subject.record(&bits, Domain::Solved)?;
        Ok(recorded.map(|recorded| read(&Ranking { subject, recorded })))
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
            let recorded = Recorded::new(game.clone(), plan, request)?;
            recorded.map(|recorded| recorded.everywhere(TieBreak::Prompt, care_set)).transpose()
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

    fn record<'b>(&self, bits: &'b Bits, domain: Domain) -> Result<Option<Recorded<'b>>>
    where
        'a: 'b,
    {
        let Subject { portfolio: Portfolio { table, plan, .. }, solution, request, init, .. } =
            *self;
        let is_controller = request.player == Player::System && !request.partial;
        let winning = solution.winning.as_ref().filter(|_| is_controller);
        let tuning = Tuning {
            search: if domain == Domain::Solved {
                Restriction::Brief
            } else {
                Restriction::Complete
            },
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
        let (mut game, conjuncts) = match winning {
            Some(winning) if is_partly_known && domain != Domain::Complete => {
                new(Some(winning.states(bits)?))?
            }
            _ => new(None)?,
        };
        if let Some(winning) = winning.filter(|_| !is_partly_known) {
            game = game.among(&winning.states(bits)?)?;
        }
        if domain != Domain::Solved && scope == Scope::Controller {
            game = game.within_safe_states(&conjuncts, &Findings::default())?;
        }
        if domain == Domain::Reachable || !is_controller && table.tuning.search > Restriction::Safe
        {
            game = game.searched(&conjuncts)?;
        }
        drop(conjuncts);

        game.enter("ranks");
        let Some(assumptions) = request.cooperates_with else {
            return Recorded::new(game, *plan, request);
        };
        let cooperation = match winning.filter(|_| !is_partly_known || domain != Domain::Complete) {
            Some(winning) => Cooperation::known(&game, assumptions, winning)?,
            None => Cooperation::solve(&game, assumptions)?.expect("the race has found one"),
        };
        let (memory, progress) =
            (memory(game.arena, request), Progress::Cooperation(cooperation.into()));
        Ok(Some(Recorded { game, request, memory, progress, approach: Vec::new() }))
    }
}

impl Ranking<'_> {
    /// The strategy that breaks ties so, and is right at least on `care_set`. A limit of `budget`
    /// leaves the ranks as they are.
    pub fn strategy(
        &self,
        tie_break: TieBreak,
        care_set: CareSet,
        budget: &Budget,
    ) -> Result<Strategy> {
        let (subject, orders) = (&self.subject, &self.subject.portfolio.table.orders);
        self.recorded.game.bits.manager.renew(budget);
        let domain = match self.recorded.read(tie_break, care_set, Origin::Starts, orders)? {
            Outcome::Found(strategy) => return Ok(*strategy),
            Outcome::DepthLimit => Domain::Complete,
            Outcome::NodeLimit => Domain::Reachable,
        };

        let in_first_order = || {
            let time = subject.started.elapsed() * PATIENCE + LEAST_PATIENCE;
            let bits = subject.bits(&orders[0], &budget.with_time(time))?;
            let recorded = subject.record(&bits, domain)?.expect("the same player wins");
            if domain == Domain::Complete
                && let Outcome::Found(strategy) =
                    recorded.read(tie_break, care_set, Origin::Region, orders)?
            {
                return Ok(*strategy);
            }
            recorded.everywhere(tie_break, CareSet::Region)
        };
        match in_first_order() {
            Err(Error::Timeout | Error::OutOfMemory) => {
                self.recorded.everywhere(tie_break, CareSet::Region)
            }
            outcome => outcome,
        }
    }
}

impl<'a> Recorded<'a> {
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
        Ok(play.map(|approach| Recorded { game, request, memory, progress, approach }))
    }

    /// The strategy that is right in all the states that its player wins. `care_set` must be one for
    /// which no play is followed.
    fn everywhere(&self, tie_break: TieBreak, care_set: CareSet) -> Result<Strategy> {
        match self.read(tie_break, care_set, Origin::Starts, &[])? {
            Outcome::Found(strategy) => Ok(*strategy),
            Outcome::DepthLimit | Outcome::NodeLimit => unreachable!("no play is followed"),
        }
    }

    /// The size of the steps that a controller takes is measured in these `orders`.
    fn read(
        &self,
        tie_break: TieBreak,
        care_set: CareSet,
        origin: Origin,
        orders: &[Vec<Bit>],
    ) -> Result<Outcome> {
        let Recorded { game, request, memory, .. } = self;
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
        let orders: Vec<Vec<Bit>> = orders.iter().map(|order| below(memory, order)).collect();
        let extraction = Extraction {
            player: request.player,
            tie_break,
            care_set,
            origin,
            most_nodes: request.most_nodes,
            orders: &orders,
        };
        let mut outcome = functions(game, extraction, memory, policy)?;
        if let Outcome::Found(strategy) = &mut outcome {
            strategy.approach = self.approach.clone();
        }
        Ok(outcome)
    }
}
