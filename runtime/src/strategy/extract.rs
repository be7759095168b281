//! Turns what a player aims for in each state into a [`Strategy`].

use super::explore::Explorer;
use super::memory::Memory;
use super::moves::{Moves, Picker, choose, equations, preferring};
use super::on_demand::{Aim, Chooser};
use super::selection::{Selection, Selector};
use super::{CareSet, Strategy, StrategyRequest, TieBreak};
use crate::arena::{Bit, BitRange, Edge, Player, Time, Timing};
use crate::bdd::Bdd;
use crate::game::{Game, Schedule};
use crate::{Init, Result};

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

pub fn functions(
    game: &Game,
    StrategyRequest { player, most_nodes, .. }: StrategyRequest,
    (tie_break, care_set): (TieBreak, CareSet),
    memory: &Memory,
    policy: Policy,
) -> Result<Strategy> {
    let (arena, bits) = (game.arena, game.bits);
    let Policy { region, starts, moves, updates, good_starts, aims } = policy;
    let mut picker = Picker::new(game, player, tie_break)?;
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

    let is_on_demand = care_set == CareSet::OnDemand;
    let defined = if is_on_demand { Vec::new() } else { picker.set_defined_aside()? };
    let (defined, definitions): (Vec<Bit>, Vec<Bdd>) = defined.into_iter().unzip();

    // The functions of the free bits.
    let (mut aim, mut taken, mut closed, mut exported) = (None, None, region.clone(), Vec::new());
    let selection = match care_set {
        CareSet::OnDemand => {
            exported = game.rules.free_parts().to_vec();
            aim = Some(Aim::new(&moves, &mut exported));
            Selection::Unreached
        }
        CareSet::Region => {
            let mut selector = Selector::new(bits, &picker);
            let selection = selector.select(&moves)?;
            exported = selector.exported;
            selection
        }
        CareSet::OwnStarts | CareSet::AllStarts => {
            if care_set == CareSet::OwnStarts {
                let picked = equations(bits, starting.iter().copied(), &first_values, Time::Now)?;
                initial =
                    picked.iter().try_fold(initial, |initial, equation| initial.and(equation))?;
            }
            let set =
                |set: &[Bit], values| equations(bits, set.iter().copied(), values, Time::Next);
            let later = [set(&defined, &definitions)?, set(&after, &after_values)?].concat();
            let explorer =
                Explorer::new(game, &picker, &moves, [set(fixed, &fixed_values)?, later])?;
            let starts = initial.and(&bits.point(cleared(memory.bits), Time::Now)?)?;
            closed = explorer.reachable(&starts)?.unwrap_or(closed);
            taken = explorer.steps(&closed, most_nodes)?;
            let mut cases = Vec::new();
            for (condition, functions) in explorer.functions(&closed)? {
                cases.push((exported.len(), Selection::Functions(exported.len() + 1)));
                exported.extend([condition].into_iter().chain(functions));
            }
            Selection::Cases(cases)
        }
    };

    // Copy everything out at once, so that the functions share their nodes.
    let sets = [initial, region, closed].into_iter().chain(taken).collect();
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
    Ok(Strategy {
        layout: arena.layout.clone(),
        timing: arena.timing,
        order,
        chooser,
        goal: memory.goal,
        start: starting.into_iter().zip(first_values).collect(),
        initial: sets[0],
        region: sets[1],
        invariant: sets[2],
        taken: sets.get(3).copied(),
        approach: Vec::new(),
        player,
        diagram,
        step,
        env_trans,
        aims,
    })
}

fn cleared(bits: BitRange) -> impl Iterator<Item = (Bit, bool)> {
    bits.iter().map(|bit| (bit, false))
}

/// The one next value of each of the `fixed` bits.
fn fixed_values(game: &Game, fixed: &[Bit]) -> Result<Vec<Bdd>> {
    let bits = game.bits;
    let some_step =
        Schedule::new(&bits.manager, &game.rules.sys, &bits.indices(bits.all(), Time::Next))?;
    let latches = game.arena.latch_bits();
    let value = |&bit: &Bit| {
        if latches.contains(bit) {
            let next = bits.conjoin(
                &game.arena.gates,
                &[game.arena.latches[bit.index() - latches.start.index()]],
            )?;
            if next.support()?.into_iter().all(|index| bits.var_at(index).time() == Time::Now) {
                return Ok(next);
            }
        }
        some_step.apply(&bits.var(bit.next())?)?.simplify(&game.states())
    };
    fixed.iter().map(value).collect()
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
