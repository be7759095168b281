//! An explicit strategy as JSON and as dot.

use super::Explicit;
use crate::circuit::{Encoding, Signal};
use crate::emit::json;
use crate::model::Player;
use crate::source::text::quoted;
use serde::Serialize;
use std::collections::BTreeMap;

/// The version of the JSON layout. slugs' own is 0.
const JSON_VERSION: u32 = 1;

#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Controller,
    CounterStrategy,
}

/// Only a counter-strategy has the optional fields, here and in a [`Node`], except that a dead end
/// is marked in any strategy.
#[derive(Serialize)]
struct Graph<'a> {
    version: u32,
    kind: Kind,
    variables: Vec<&'a str>,
    inputs: usize,
    #[serde(flatten)]
    types: json::Types<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    first_inputs: Option<Vec<i64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dead_end: Option<bool>,
    initial: Vec<usize>,
    nodes: BTreeMap<usize, Node<'a>>,
}

#[derive(Serialize)]
struct Node<'a> {
    rank: usize,
    state: Vec<i64>,
    trans: &'a [usize],
    #[serde(skip_serializing_if = "Option::is_none")]
    next_inputs: Option<Vec<i64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dead_end: Option<bool>,
}

pub fn json(encoding: &Encoding, explicit: &Explicit) -> String {
    let is_counter = explicit.is_counter_strategy();
    let knows_inputs = is_counter && !explicit.strategy.responds_to_outputs();
    let inputs_after = |node: Option<usize>| {
        let state = explicit.inputs_after(node);
        encoding.signals_of(Player::Environment).map(|input| input.value(&state)).collect()
    };
    let dead_end = |is_dead_end: bool| (is_counter || is_dead_end).then_some(is_dead_end);
    let mut nodes = BTreeMap::new();
    for (index, successors) in explicit.successors.iter().enumerate() {
        let node = Node {
            rank: explicit.rank(index),
            state: encoding.layout.decode(&explicit.states[index]),
            trans: successors,
            next_inputs: knows_inputs.then(|| inputs_after(Some(index))),
            dead_end: dead_end(successors.is_empty()),
        };
        nodes.insert(index, node);
    }
    let graph = Graph {
        version: JSON_VERSION,
        kind: if is_counter { Kind::CounterStrategy } else { Kind::Controller },
        variables: encoding.model.variables.iter().map(|variable| &variable.name[..]).collect(),
        inputs: encoding.model.variables_of(Player::Environment).count(),
        types: json::Types::of(&encoding.model),
        first_inputs: knows_inputs.then(|| inputs_after(None)),
        dead_end: dead_end(explicit.initial == 0),
        initial: (0..explicit.initial).collect(),
        nodes,
    };
    // Two levels give each node a line.
    json::indented(&graph, 2)
}

pub fn dot(encoding: &Encoding, explicit: &Explicit) -> String {
    let side = |state: &[bool], owner: Player| {
        let assignment = |signal: Signal| signal.assignment(state);
        encoding.signals_of(owner).map(assignment).collect::<Vec<_>>().join(", ")
    };
    let mut lines = vec![
        "digraph {\n  node [shape=box, style=rounded, fontname=Helvetica]\n  start [shape=point]"
            .to_owned(),
    ];
    for (node, state) in explicit.states.iter().enumerate() {
        let label = format!(
            "in: {}\nout: {}\nrank {}",
            side(state, Player::Environment),
            side(state, Player::System),
            explicit.rank(node)
        );
        lines.push(format!("  {node} [label={}]", quoted(&label)));
    }
    let initial: Vec<usize> = (0..explicit.initial).collect();
    let sources =
        explicit.successors.iter().enumerate().map(|(node, successors)| (Some(node), successors));
    for (node, successors) in [(None, &initial)].into_iter().chain(sources) {
        let source = node.map_or("start".to_owned(), |node| node.to_string());
        lines.extend(successors.iter().map(|successor| format!("  {source} -> {successor}")));
        if successors.is_empty() {
            let label = quoted(&if !explicit.is_counter_strategy() {
                "no legal input\ndead end".to_owned()
            } else if explicit.strategy.responds_to_outputs() {
                "dead end".to_owned()
            } else {
                format!("in: {}\ndead end", side(&explicit.inputs_after(node), Player::Environment))
            });
            lines.push(format!(
                "  after_{source} [label={label}, shape=octagon, color=red]\n  {source} -> after_{source}"
            ));
        }
    }
    lines.join("\n") + "\n}\n"
}
