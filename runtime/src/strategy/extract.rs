//! Turns what a player aims for in each state into a [`Strategy`].

use super::explore::{Explored, Explorer};
use super::memory::Memory;
use super::moves::{Moves, Picker, choose, equations, preferring};
use super::on_demand::{Aim, Chooser};
use super::selection::{Selection, Selector};
use super::{CareSet, Strategy, TieBreak};
use crate::arena::{Bit, BitRange, Edge, Player, Time, Timing};
use crate::bdd::Bdd;
use crate::game::{Game, Schedule};
use crate::{Init, Result};

/// Following a controller's plays may take this many times the work of the solve.
const EXPLORING_FACTOR: u64 = 30;
/// And this much more, which is some ten seconds' worth.
const EXPLORING_WORK: u64 = 100_000_000;

/// What a player does in the states that it wins.
pub struct Policy {
    pub region: Bdd,
    /// Those of them that it may start in.
    pub starts: Bdd,
    pub moves: Moves,
    /// The next value of each bit of the memory.
    pub updates: Vec<Bdd>,
    /// The first states to prefer, the most wanted first.
    pub good_starts: Vec<Bdd>,
    /// See [`Strategy::aims`].
    pub aims: Vec<Bdd>,
}

/// Where the search for a controller's steps starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Starts,
    /// In the whole region, so that it takes one step.
    Region,
}

/// How a policy becomes functions.
#[derive(Clone, Copy)]
pub struct Extraction<'a> {
    pub player: Player,
    pub tie_break: TieBreak,
    pub care_set: CareSet,
    pub origin: Origin,
    /// The most nodes in one round of steps, in the best of these `orders`.
    pub most_nodes: usize,
    pub orders: &'a [Vec<Bit>],
}

pub enum Outcome {
    Found(Box<Strategy>),
    /// The plays from the starts are too long to follow.
    DepthLimit,
    /// Their steps make too large a BDD.
    NodeLimit,
}

pub fn functions(
    game: &Game,
    extraction: Extraction,
    memory: &Memory,
    policy: Policy,
) -> Result<Outcome> {
    let Extraction { player, tie_break, care_set, origin, .. } = extraction;
    let (arena, bits) = (game.arena, game.bits);
    let Policy { region, starts, moves, updates, good_starts, aims } = policy;
    let (manager, mut picker) = (&bits.manager, Picker::new(game, player, tie_break)?);
    let env_trans = game.rules.env.clone();

    // The bits that the current state fixes are set before the choice, which may read them, and the
    // others after it.
    let fixed: &[Bit] = if player == Player::System { &game.rules.fixed } else { &[] };
    let fixed_values = fixed_values(game, fixed)?;
    let mut after: Vec<(Bit, Bdd)> =
        arena.latch_bits().iter().zip(bits.build(&arena.gates, &arena.latches)?).collect();
    after.retain(|(bit, _)| fixed.binary_search(bit).is_err());
    after.extend(memory.bits.iter().zip(updates));
    let (after, after_values): (Vec<Bit>, Vec<Bdd>) = after.into_iter().unzip();
    let (starting, first_values) = first_move(game, player, &starts, &good_starts)?;
    let mut initial = game.initial_states()?.and(&starts)?;

    // Follow the plays, if that is wanted.
    let mut taken = None;
    if matches!(care_set, CareSet::OwnStarts | CareSet::AllStarts) {
        if care_set == CareSet::OwnStarts {
            let picked = equations(bits, starting.iter().copied(), &first_values, Time::Now)?;
            initial = picked.iter().try_fold(initial, |initial, equation| initial.and(equation))?;
        }
        let starts = match origin {
            Origin::Starts => initial.and(&bits.point(cleared(memory.bits), Time::Now)?)?,
            Origin::Region => region.clone(),
        };
        let before = equations(bits, fixed.iter().copied(), &fixed_values, Time::Next)?;
        let updates = equations(bits, after.iter().copied(), &after_values, Time::Next)?;
        let mut explorer = Explorer::new(game, &picker, extraction, &before, &updates);
        let work = manager.work().saturating_mul(EXPLORING_FACTOR).saturating_add(EXPLORING_WORK);
        match manager.try_within(work, || explorer.explore(&moves, starts))? {
            Some(Explored::Steps(steps)) => taken = Some(steps),
            Some(Explored::DepthLimit) => return Ok(Outcome::DepthLimit),
            Some(Explored::NodeLimit) | None => return Ok(Outcome::NodeLimit),
        }
    }
    let is_on_demand = care_set == CareSet::OnDemand;
    let defined =
        if taken.is_none() && !is_on_demand { picker.set_defined_aside()? } else { Vec::new() };
    let (defined, definitions): (Vec<Bit>, Vec<Bdd>) = defined.into_iter().unzip();

    // The functions of the free bits: one for each from the steps taken, or else one for each rank.
    let mut aim = None;
    let (selection, exported) = match &taken {
        None if is_on_demand => {
            let mut exported = game.rules.free_parts().to_vec();
            aim = Some(Aim::new(&moves, &mut exported));
            (Selection::Unreached, exported)
        }
        Some(taken) => {
            let mut unseen = bits.indices(after.iter().copied(), Time::Next);
            if arena.timing == Timing::Moore {
                unseen.extend(bits.indices(arena.layout.bits_of(Player::Environment), Time::Next));
            }
            let picked = taken.exists(&manager.cube(unseen)?)?;
            (Selection::Functions(0), choose(bits, picked, &picker.free, Time::Next)?.functions)
        }
        None => {
            let mut selector = Selector::new(bits, &picker);
            (selector.select(&moves)?, selector.exported)
        }
    };

    // Copy everything out at once, so that the functions share their nodes.
    let sets = [initial, region].into_iter().chain(taken).collect();
    let groups =
        [exported, fixed_values, definitions, after_values, first_values, sets, env_trans, aims];
    let (mut diagram, edges) = bits.export(&groups.concat())?;
    let mut edges = edges.into_iter();
    let [exported, fixed_values, definitions, after_values, first_values, sets, env_trans, aims] =
        groups.map(|group| edges.by_ref().take(group.len()).collect::<Vec<_>>());

    let mut picked: Vec<_> = defined.into_iter().zip(definitions).collect();
    for (k, &bit) in picker.free.iter().enumerate().filter(|_| !is_on_demand) {
        let function = selection.function(k, &mut diagram, &exported);
        picked.push((bit, function.unwrap_or(Edge::constant(false))));
    }
    picked.sort_by_key(|&(bit, _)| bit);
    let mut step: Vec<_> = fixed.iter().copied().zip(fixed_values).chain(picked).collect();
    step.extend(after.into_iter().zip(after_values));
    let order = bits.current_order();
    let chooser = aim.map(|aim| {
        let inputs = arena.layout.bits_of(Player::Environment);
        let mut levels = vec![None; order.len()];
        for (level, bit) in order.iter().enumerate() {
            levels[bit.index()] = (!inputs.contains(*bit) && !fixed.contains(bit)).then_some(level);
        }
        let (legal, free) =
            (exported[..game.rules.free_parts().len()].to_vec(), picker.free.clone());
        Chooser { aim, sets: exported, legal, free, functions_before: fixed.len(), levels }
    });
    Ok(Outcome::Found(Box::new(Strategy {
        layout: arena.layout.clone(),
        timing: arena.timing,
        order,
        chooser,
        goal: memory.goal,
        start: starting.into_iter().zip(first_values).collect(),
        initial: sets[0],
        region: sets[1],
        taken: sets.get(2).copied(),
        approach: Vec::new(),
        player,
        diagram,
        step,
        env_trans,
        aims,
    })))
}

fn cleared(bits: BitRange) -> impl Iterator<Item = (Bit, bool)> {
    bits.iter().map(|bit| (bit, false))
}

/// The one next value of each of the `fixed` bits.
fn fixed_values(game: &Game, fixed: &[Bit]) -> Result<Vec<Bdd>> {
    let bits = game.bits;
    let some_step =
        Schedule::new(&bits.manager, &game.rules.sys, &bits.indices(bits.all(), Time::Next))?;
    fixed
        .iter()
        .map(|bit| some_step.apply(&bits.var(bit.next())?)?.simplify(&game.states()))
        .collect()
}

/// The bits that `player` picks at the start so as to be in its `region`, and their values.
fn first_move(
    game: &Game,
    player: Player,
    region: &Bdd,
    good_starts: &[Bdd],
) -> Result<(Vec<Bit>, Vec<Bdd>)> {
    let layout = &game.arena.layout;
    let winning = game.without_history(&game.initial_states()?.and(region)?)?;
    let (picked, mut choices) = match (player, game.init, game.arena.timing) {
        (Player::System, _, Timing::Mealy) => (layout.bits_of(player), winning),
        (Player::System, _, Timing::Moore) => {
            // Under robotics, an initial condition may leave no choice but to look at the first
            // inputs.
            let blind =
                game.moore_starts(&game.env_init.and(&game.answerable_starts(region)?)?, region)?;
            (layout.bits_of(player), if blind.is_false() { winning } else { blind })
        }
        (Player::Environment, Init::Robotics, _) => (layout.bits(), winning),
        (Player::Environment, Init::Standard, Timing::Mealy) => (
            layout.bits_of(player),
            game.env_init.without(&game.answerable_starts(&region.not())?)?,
        ),
        (Player::Environment, Init::Standard, Timing::Moore) => {
            let answered = game.without_history(&game.sys_init.without(region)?)?;
            (layout.bits_of(player), game.env_init.without(&answered)?)
        }
    };
    for good in good_starts {
        let mut good = game.without_history(good)?;
        if game.arena.timing == Timing::Moore {
            good = game.moore_starts(&game.env_init, &good)?;
        }
        choices = preferring(&choices, &choices.and(&good)?, &game.bits.cube(picked, Time::Now)?)?;
    }
    let picked: Vec<Bit> = picked.iter().collect();
    let choice = choose(game.bits, choices, &picked, Time::Now)?;
    Ok((picked, choice.functions))
}
