//! Controllers and counter-strategies as graphs, judged by the explicit-state checker.

use crate::{ask, example, seeds, spec, status};
use specc_tests::games::{Game, Graph, Init, corpus};
use std::collections::BTreeSet;

pub fn check(graph: &Graph, game: &Game, init: Init) -> Result<(), &'static str> {
    if graph.first_inputs.is_some() {
        graph.check_counter_strategy(game, init)
    } else {
        graph.check_controller(game, init)
    }
}

fn winners_graph(game: &Game, init: Init) -> Graph {
    let outcome = ask(&["synth", "--counter-strategy", "--verify", init.flag()], game);
    let is_realizable = game.solve().is_realizable(init);
    assert_eq!(outcome.status, status(is_realizable), "{init:?}\n{game}{}", outcome.stderr);
    assert!(outcome.stderr.contains("The model checker confirms"), "{}", outcome.stderr);
    let json = outcome.json();
    assert_eq!(json["kind"], if is_realizable { "controller" } else { "counter-strategy" });
    assert_eq!(
        json["variables"],
        game.variables.iter().map(|own| &own.name[..]).collect::<serde_json::Value>()
    );
    for node in json["nodes"].as_object().unwrap().values().filter(|_| !is_realizable) {
        assert_eq!(node["dead_end"], node["trans"].as_array().unwrap().is_empty());
    }
    Graph::from_json(&json)
}

#[test]
fn the_winners_strategy_wins() {
    for game in corpus(seeds(75)).chain(corpus(seeds(30)).map(Game::with_late_assumption)) {
        for init in Init::BOTH {
            assert_eq!(check(&winners_graph(&game, init), &game, init), Ok(()), "{init:?}\n{game}");
        }
    }
}

#[test]
fn the_checker_notices_each_kind_of_corruption() {
    let mut faults = BTreeSet::new();
    for game in corpus(0..45) {
        let graph = winners_graph(&game, Init::Standard);
        let mut rejects = |corrupted: &Graph, game: &Game| {
            let fault = check(corrupted, game, Init::Standard).expect_err(&game.to_string());
            faults.insert((graph.first_inputs.is_some(), fault));
        };
        if let Some(node) = graph.nodes.iter().position(|node| !node.successors.is_empty()) {
            let mut corrupted = graph.clone();
            corrupted.nodes[node].successors.pop();
            rejects(&corrupted, &game);
            corrupted = graph.clone();
            corrupted.nodes[node].state[0] = 99;
            corrupted.first_inputs.iter_mut().for_each(|inputs| inputs.push(99));
            rejects(&corrupted, &game);
        }
        // A strategy for the rules alone, or for an impossible goal, moves legally but cannot win a
        // game that its player loses.
        let is_realizable = graph.first_inputs.is_none();
        let other = match is_realizable {
            true => game.with_impossible_goal(),
            false => game.only(|line| !["SYS_LIVENESS", "SYS_SPEC"].contains(&&line.section()[..])),
        };
        if other.solve().is_realizable(Init::Standard) != is_realizable {
            rejects(&graph, &other);
        }
    }
    let expected = [
        (false, "a move is illegal"),
        (false, "a play breaks the objective"),
        (false, "an input lacks its one answer"),
        (true, "a move is illegal"),
        (true, "a play meets the objective"),
        (true, "the answers differ from the legal ones"),
    ];
    assert_eq!(faults, BTreeSet::from(expected));
}

#[test]
fn the_controller_does_not_depend_on_optimisations() {
    for game in corpus(seeds(15)) {
        let expected = status(game.solve().is_realizable(Init::Standard));
        let graph = |setting: &str| {
            let outcome = ask(&["synth", "--counter-strategy", setting], &game);
            assert_eq!(outcome.status, expected, "{setting}\n{game}{}", outcome.stderr);
            outcome.json()
        };
        assert_eq!(graph("--threads=2"), graph("--disable=order,sift,partition,memo"), "{game}");
    }
}

#[test]
fn an_unrealizable_specification_gets_no_controller() {
    let outcome = ask(&["synth"], example("crossing"));
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(1), ""));
    assert!(outcome.stderr.starts_with("UNREALIZABLE\n"), "{}", outcome.stderr);
    assert_eq!(
        ask(&["synth", "--counter-strategy", "--format", "rust"], example("crossing")).status,
        Some(2)
    );
}

#[test]
fn a_graph_past_the_limit_points_to_the_symbolic_formats() {
    let wide = spec("[INPUT]; i:0...1000000; [OUTPUT]; o; [SYS_TRANS]; o' <-> i' > 5");
    let outcome = ask(&["synth"], &wide);
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(3), ""));
    assert!(outcome.stderr.contains("--format aiger"), "{}", outcome.stderr);
    assert_eq!(ask(&["synth", "--format", "aiger"], &wide).status, Some(0));
}

#[test]
fn a_counter_strategy_past_the_limit_points_to_the_simulator() {
    let wide = spec("[OUTPUT]; n:0...1000000; [SYS_LIVENESS]; FALSE; [SYS_INIT]; n > 0");
    let told = ask(&["synth", "--counter-strategy"], wide).stderr;
    assert!(
        told.contains("200000 nodes") && told.contains("specc simulate") && !told.contains("aiger"),
        "{told}"
    );
}

#[test]
fn a_dead_end_at_the_start_is_marked() {
    for (rule, is_dead_end) in [("[SYS_INIT]; i & o", true), ("[SYS_TRANS]; i' & o'", false)] {
        let json = ask(
            &["synth", "--counter-strategy"],
            spec(&format!("[INPUT]; i; [OUTPUT]; o; {rule}")),
        )
        .json();
        assert_eq!(json["dead_end"], is_dead_end, "{json}");
    }
}

#[test]
fn a_controller_marks_where_the_environment_has_no_move() {
    let counter = spec(
        "[INPUT]; a; [OUTPUT]; n:0...3; [SYS_INIT]; n = 0; [SYS_TRANS]; n' = n + 1
         [ENV_TRANS]; n = 2 -> a' & !a'",
    );
    let json = ask(&["synth"], &counter).json();
    let nodes = json["nodes"].as_object().unwrap();
    assert_eq!((nodes.len(), json.get("dead_end")), (6, None));
    for node in nodes.values() {
        assert_eq!(node.get("dead_end"), (node["state"][1] == 2).then_some(&true.into()));
    }
    assert_eq!(ask(&["synth", "--format", "dot"], &counter).stdout.matches("dead end").count(), 2);
    assert_eq!(ask(&["synth"], counter + "[ENV_INIT]\nFALSE\n").json()["dead_end"], true);
}

#[test]
fn graphs_as_dot() {
    let copier =
        spec("[INPUT]; i; [OUTPUT]; o:3...4; [SYS_INIT]; o = 3; [SYS_TRANS]; o' = 4 <-> i'");
    insta::assert_snapshot!("controller_dot", ask(&["synth", "--format", "dot"], &copier).stdout);
    let stuck = ask(&["synth", "--format", "dot", "--counter-strategy"], copier + "o' = o\n");
    insta::assert_snapshot!("counter_strategy_dot", stuck.stdout);
}

#[test]
fn check_proves_the_verdict_of_either_winner() {
    let starts = [Init::Standard.flag(), Init::Robotics.flag(), "--moore"];
    for (game, start) in corpus(seeds(20)).zip(starts.into_iter().cycle()) {
        let (plain, proved) =
            (ask(&["check", start], &game), ask(&["check", start, "--verify", "--json"], &game));
        assert_eq!(proved.status, plain.status, "{start}\n{game}{}", proved.stderr);
        assert_eq!(proved.json()["verified"], true);
    }
}
