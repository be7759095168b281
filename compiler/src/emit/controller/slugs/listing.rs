//! Lists the states and moves of the relations for each goal.

use super::explicit::{Listing, Node};
use crate::controller::Gr1;
use crate::model::Player;
use crate::source::graph::IndexSet;
use crate::source::limits::{CONTROLLER_EDGES, CONTROLLER_NODES};
use crate::source::{Failure, Result};
use specc_runtime::Init;
use specc_runtime::internal::{Bdd, BitRange, Time};

/// The inputs that a controller answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inputs {
    /// The inputs that the assumptions allow.
    #[default]
    Legal,
    /// Also all others that have a legal answer into a winning state.
    Recoverable,
}

/// A controller with one answer to each of the `inputs`.
pub fn controller(game: &Gr1, inputs: Inputs, init: Init) -> Result<Listing> {
    let mut starts = game.winning.and(&game.sys.init)?;
    let mut moves = game.best_moves()?;
    if inputs == Inputs::Legal {
        starts = starts.and(&game.env.init)?;
        for moves in &mut moves {
            *moves = moves.and(&game.env.trans)?;
        }
    }
    let input_bits = game.layout.bits_of(Player::Environment);
    let given = if init == Init::Robotics { game.layout.bits() } else { input_bits };
    let starts = states(game, &starts, given, Time::Now)?;
    let initial = starts.len();
    Ok(Listing::of_controller(explore(game, starts, &moves, input_bits)?, initial))
}

/// Every winning state, with every good answer to each legal input.
pub fn permissive(game: &Gr1) -> Result<Listing> {
    let (mut moves, all) = (game.good_moves()?, game.layout.bits());
    for moves in &mut moves {
        *moves = moves.and(&game.env.trans)?;
    }
    let nodes = explore(game, states(game, &game.winning, all, Time::Now)?, &moves, all)?;
    Ok(Listing { player: Player::System, nodes })
}

/// The nodes that the `moves` for each goal reach, with one edge for each value of the bits that
/// are `told_apart`.
fn explore(
    game: &Gr1,
    starts: Vec<Vec<bool>>,
    moves: &[Bdd],
    told_apart: BitRange,
) -> Result<Vec<Node>> {
    let mut found: IndexSet<_> = starts.into_iter().map(|state| (state, 0)).collect();
    let (mut nodes, mut edges) = (Vec::new(), 0);
    while let Some((state, goal)) = found.get_index(nodes.len()).cloned() {
        let (here, mut trans) = (game.point(&state, Time::Now)?, Vec::new());
        for next in states(game, &moves[goal].constrain(&here)?, told_apart, Time::Next)? {
            let goal = game.goal_after(goal, &here.and(&game.point(&next, Time::Next)?)?)?;
            trans.push(found.insert_full((next, goal)).0);
        }
        edges += trans.len();
        if found.len() > CONTROLLER_NODES {
            return Err(too_large(CONTROLLER_NODES, "nodes"));
        }
        if edges > CONTROLLER_EDGES {
            return Err(too_large(CONTROLLER_EDGES, "edges"));
        }
        nodes.push(Node { rank: goal, state: state.into_iter().map(u8::from).collect(), trans });
    }
    Ok(nodes)
}

/// For each value of the first bits, which are `told_apart`, the least state of `set` that has it.
fn states(game: &Gr1, set: &Bdd, told_apart: BitRange, time: Time) -> Result<Vec<Vec<bool>>> {
    let (mut states, mut pending) = (Vec::new(), vec![(set.clone(), Vec::new())]);
    while let Some((set, values)) = pending.pop() {
        if set.is_false() {
            continue;
        }
        let Some(bit) = game.layout.bits().iter().nth(values.len()) else {
            game.bits.manager.check()?;
            states.push(values);
            if states.len() > CONTROLLER_NODES {
                return Err(too_large(CONTROLLER_NODES, "nodes"));
            }
            continue;
        };
        let low = set.constrain(&game.bits.literal(bit.at(time), false)?)?;
        if told_apart.contains(bit) || low.is_false() {
            let high = set.constrain(&game.bits.var(bit.at(time))?)?;
            pending.push((high, [&values[..], &[true]].concat()));
        }
        pending.push((low, [&values[..], &[false]].concat()));
    }
    Ok(states)
}

fn too_large(limit: usize, unit: &str) -> Failure {
    Failure::too_large("there is a controller, but listing it", limit, unit)
}
