//! Lists the states that a strategy reaches against every legal opponent.

use super::{MoveValidator, Turn};
use crate::circuit::{Encoding, State};
use crate::emit::controller::Explicit;
use crate::model::Player;
use crate::source::graph::IndexSet;
use crate::source::limits::{CONTROLLER_EDGES, CONTROLLER_NODES};
use crate::source::{Diagnostic, Failure, Result};
use specc_runtime::Init;
use specc_runtime::internal::{Budget, Strategy};
use std::collections::VecDeque;

pub fn list<'a>(
    encoding: &Encoding,
    strategy: &'a Strategy,
    init: Init,
    budget: &Budget,
) -> Result<Explicit<'a>> {
    let validator =
        MoveValidator::against(strategy, encoding, &encoding.model.requirements(), init, budget)?;
    let mut states = initial_states(&validator, strategy, init)?;
    let (opponent, initial) = (strategy.player.opponent(), states.len());
    let (mut successors, mut unlisted, mut edges) = (Vec::new(), VecDeque::new(), 0.0);
    loop {
        // A state's edges are counted as soon as it is found, so that a refusal need not wait for
        // their listing.
        for state in &states[successors.len() + unlisted.len()..] {
            let inputs = strategy.after(state, &[]);
            let turn = Turn { player: opponent, previous: Some(state), inputs: &inputs };
            let moves = validator.moves(turn)?;
            edges += validator.count(turn, &moves);
            if states.len() > CONTROLLER_NODES {
                return Err(too_large(strategy, CONTROLLER_NODES, "nodes"));
            }
            if edges > CONTROLLER_EDGES as f64 {
                return Err(too_large(strategy, CONTROLLER_EDGES, "edges"));
            }
            unlisted.push_back((inputs, moves));
        }

        // List the edges of the oldest state that has none yet.
        let Some((inputs, moves)) = unlisted.pop_front() else { break };
        let state = states[successors.len()].clone();
        let turn = Turn { player: opponent, previous: Some(&state), inputs: &inputs };
        let replies = validator.list(turn, &moves, CONTROLLER_NODES + 1)?;
        successors.push(
            replies
                .iter()
                .map(|reply| states.insert_full(strategy.after(&state, reply)).0)
                .collect(),
        );
    }
    Ok(Explicit { strategy, states: states.into_iter().collect(), initial, successors })
}

fn initial_states(
    validator: &MoveValidator,
    strategy: &Strategy,
    init: Init,
) -> Result<IndexSet<State>> {
    let first_moves = |player: Player, inputs: &[bool]| {
        let turn = Turn { player, previous: None, inputs };
        validator.list(turn, &validator.moves(turn)?, CONTROLLER_NODES + 1)
    };
    let mut states = IndexSet::default();
    let mut add = |state: State| {
        states.insert(state);
        if states.len() > CONTROLLER_NODES {
            Err(too_large(strategy, CONTROLLER_NODES, "nodes"))
        } else {
            Ok(())
        }
    };
    match (strategy.player, init) {
        // Under robotics, the environment picks the whole first state.
        (Player::Environment, Init::Robotics) => add(strategy.first(&[]))?,
        (Player::System, Init::Robotics) => {
            for inputs in first_moves(Player::Environment, &[])? {
                for state in first_moves(Player::System, &inputs)? {
                    add(strategy.fresh(&state))?;
                }
            }
        }
        (player, _) => {
            for reply in first_moves(player.opponent(), &strategy.first(&[]))? {
                add(strategy.first(&reply))?;
            }
        }
    }
    Ok(states)
}

fn too_large(strategy: &Strategy, limit: usize, unit: &str) -> Failure {
    let (what, help) = match strategy.player {
        Player::System => (
            "controller",
            "`specc synth --format aiger`, `verilog`, `rust`, `c` or `python` writes one of any \
             size, and `--format mealy` does not list the inputs",
        ),
        Player::Environment => (
            "counter-strategy",
            "`specc simulate` plays one of any size, and `specc explain` sums it up",
        ),
    };
    Failure::TooLarge(
        Diagnostic::error(format!(
            "there is a {what}, but listing it needs more than {limit} {unit}"
        ))
        .help(help),
    )
}
