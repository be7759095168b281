//! Controllers are small, the same in every run, and move as the user prefers.

use crate::aiger::Aiger;
use crate::{ask, seeds, spec, with_clock};
use serde_json::Value;
use specc_tests::games::{Game, Graph, Init, Player, corpus, from_bits};
use std::fmt::Display;

/// Enough for a few rounds of the search on a random game.
const BRIEF_SEARCH: &str = "--thresholds=search-effort=100000";

/// What `synth --json` says of the file with this `extension`, and the file.
fn written(arguments: &[&str], extension: &str, text: impl Display) -> (Value, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("controller").with_extension(extension);
    let arguments = [&["synth", "--json", "-o", path.to_str().unwrap()], arguments].concat();
    let outcome = ask(&arguments, &text);
    assert_eq!(outcome.status, Some(0), "{arguments:?}\n{text}{}", outcome.stderr);
    (outcome.json(), std::fs::read(path).unwrap())
}

fn size(answer: &Value) -> u64 {
    answer["size"]["gates"].as_u64().unwrap() + answer["size"]["registers"].as_u64().unwrap()
}

fn graph(arguments: &[&str], text: impl Display) -> Graph {
    Graph::from_json(&serde_json::from_slice(&written(arguments, "json", text).1).unwrap())
}

/// Random games that the system wins and must react in, with the flag for their timing.
fn won_games(count: u64) -> impl Iterator<Item = (Game, Init, &'static str)> {
    let ways = [
        (Init::Standard, Player::Environment, "--quiet"),
        (Init::Standard, Player::System, "--moore"),
        (Init::Standard, Player::Environment, "--quiet"),
        (Init::Robotics, Player::Environment, "--quiet"),
        (Init::Robotics, Player::System, "--moore"),
    ];
    let mut games = corpus(0..u64::MAX).enumerate().map(|(place, game)| match place % 4 {
        0 => game.with_reaction(),
        1 => game.with_late_assumption(),
        _ => game,
    });
    ways.into_iter().cycle().take(seeds(count).count()).map(move |(init, first, timing)| {
        let game = games.find(|game| game.solve_with(first).is_realizable(init));
        (game.expect("there is no end of them"), init, timing)
    })
}

/// Asserts that all forms pass `--verify`, that the graph wins, and that the circuit answers as it
/// does. Returns the circuit's size.
fn assert_forms_agree(game: &Game, init: Init, arguments: &[&str]) -> u64 {
    let arguments = [arguments, &["--verify", init.flag()]].concat();
    let graph = graph(&arguments, game);
    assert_eq!(graph.check_controller(game, init), Ok(()), "{arguments:?}\n{game}");
    assert_eq!(written(&arguments, "py", game).0["verified"], true);
    let (answer, bytes) = written(&arguments, "aag", game);

    let (aiger, mut random) = (Aiger::read("aag", &bytes), fastrand::Rng::with_seed(2));
    let (inputs, outputs) = game.variables.split_at(game.inputs);
    // Under robotics the graph starts anywhere, and a circuit does not.
    for _ in (0..8).filter(|_| init == Init::Standard) {
        let mut latches = aiger.reset();
        for state in graph.random_play(30, &mut random) {
            let bits = inputs.iter().zip(&state).flat_map(|(own, value)| {
                (0..own.bit_names().len()).map(move |k| (value - own.bounds().0) >> k & 1)
            });
            let answer = from_bits(outputs, &aiger.step(&mut latches, bits));
            assert_eq!(answer, state[game.inputs..], "{arguments:?}\n{game}");
        }
    }
    size(&answer)
}

#[test]
fn every_preference_wins_alike_in_every_form() {
    let mut totals = [0; 3];
    for (game, init, timing) in won_games(20) {
        let preferences = ["--prefer=progress", "--prefer=steady", "--prefer=small"];
        let sizes =
            preferences.map(|own| assert_forms_agree(&game, init, &[own, timing, BRIEF_SEARCH]));
        assert!(sizes[2] <= sizes[0].min(sizes[1]), "{sizes:?}\n{game}");
        totals = [0, 1, 2].map(|place| totals[place] + sizes[place]);
    }
    assert!(totals[2] < totals[0], "the search gains nothing: {totals:?}");
}

#[test]
fn a_controller_that_is_too_large_to_simplify_makes_the_same_moves() {
    let (mut simplified, mut plain) = (0, 0);
    for (game, init, timing) in won_games(10) {
        let [(answer, _), (_, moves)] =
            ["aag", "json"].map(|extension| written(&[timing, init.flag()], extension, &game));
        for limit in ["--thresholds=explored-nodes=0", "--thresholds=simplified-nodes=0"] {
            simplified += size(&answer);
            plain += assert_forms_agree(&game, init, &[timing, limit]);
            assert!(written(&[timing, init.flag(), limit], "json", &game).1 == moves, "{game}");
        }
    }
    assert!(simplified < plain, "{simplified} against {plain}");
}

#[test]
fn the_bytes_do_not_depend_on_who_wins_the_race() {
    for (game, init, timing) in won_games(5) {
        for (extension, preference, limit) in [
            ("aag", "--prefer=progress", "explored-nodes=8000000"),
            ("py", "--prefer=progress", "explored-nodes=8000000"),
            ("aag", "--prefer=progress", "explored-nodes=0"),
            ("aag", "--prefer=small", "search-effort=50000"),
        ] {
            let bytes = ["1", "2,sift-work=0,sift-patience=0", "3"].map(|contender| {
                let thresholds = format!("--thresholds={limit},only-contender={contender}");
                written(&[timing, init.flag(), preference, &thresholds], extension, &game).1
            });
            assert!(bytes[0] == bytes[1] && bytes[0] == bytes[2], "{preference} {limit}\n{game}");
        }
    }
}

#[test]
fn ranks_that_decide_nothing_cost_nothing() {
    let counter = spec(
        "[INPUT]; pulse; [OUTPUT]; turns:0...300; [SYS_INIT]; turns = 0;
         [SYS_TRANS]; pulse' & turns < 300 -> turns' = turns + 1;
         pulse' & turns = 300 -> turns' = 0; !pulse' -> turns' = turns;
         [ENV_LIVENESS]; pulse; [SYS_LIVENESS]; turns = 300",
    );
    let (answer, _) = written(&["--verify"], "aag", &counter);
    assert!(size(&answer) <= 60, "{answer}");
    let (plain, _) = written(&["--thresholds=explored-nodes=0"], "aag", &counter);
    assert!(size(&plain) <= 300, "an output that the rules define has one function: {plain}");
}

#[test]
fn requests_are_answered_at_once() {
    let desk = spec(
        "[INPUT]; ring; knock; [OUTPUT]; talk; open;
                     [SYS_SPEC]; G (ring -> F talk); G (knock -> F open)",
    );
    for node in graph(&[], &desk).nodes {
        assert_eq!(node.state[..2], node.state[2..]);
    }
    assert_eq!(size(&written(&[], "aag", &desk).0), 0);
}

#[test]
fn the_move_that_leaves_a_goal_heads_for_the_next() {
    let shuttle = spec(
        "[OUTPUT]; at:0...2; [SYS_INIT]; at = 0;
                        [SYS_TRANS]; at' <= at + 1; at <= at' + 1; [SYS_LIVENESS]; at = 0; at = 2",
    );
    let play = graph(&[], shuttle).random_play(8, &mut fastrand::Rng::with_seed(0));
    assert_eq!(play.concat()[..7], [0, 1, 2, 1, 0, 1, 2]);
}

#[test]
fn a_steady_lamp_changes_only_when_it_must() {
    let lamp = spec("[INPUT]; dark; [OUTPUT]; lit; [SYS_INIT]; !lit; [SYS_TRANS]; dark' -> lit'");
    let goes_out = |preference: &str| {
        let Graph { nodes, .. } = graph(&[preference], &lamp);
        let mut lit = nodes.iter().filter(|node| node.state[1] == 1);
        lit.any(|node| node.successors.iter().any(|&next| nodes[next].state[1] == 0))
    };
    assert_eq!([goes_out("--prefer=progress"), goes_out("--prefer=steady")], [true, false]);
}

#[test]
fn a_small_arbiter_ignores_its_clients() {
    let arbiter = spec(
        "[INPUT]; ra; rb; rc; [OUTPUT]; a; b; c;
         [SYS_SPEC]; G !(a & b | a & c | b & c); G (ra -> F a); G (rb -> F b); G (rc -> F c)",
    );
    let (answer, _) = written(&["--prefer=small", "--verify"], "aag", &arbiter);
    assert!(size(&answer) <= 3, "{answer}");
}

#[test]
fn a_search_without_an_end_gives_its_best_at_the_timeout() {
    let clients = 0..7;
    let names = |prefix: &str| clients.clone().map(|k| format!("{prefix}{k};")).collect::<String>();
    let mut lines = format!("[INPUT]; {} [OUTPUT]; {} [SYS_SPEC]", names("r"), names("g"));
    for k in clients.clone() {
        lines += &format!("; G (r{k} -> F g{k}); !g{k} W r{k}");
        lines.extend((0..k).map(|other| format!("; G !(g{k} & g{other})")));
    }
    let endless = format!("--thresholds=search-effort={}", usize::MAX);
    let (answer, bytes) =
        written(&["--prefer=small", "--timeout=9", &endless], "aag", spec(&lines));
    assert!(size(&answer) > 0 && bytes.starts_with(b"aag "), "{answer}");
}

#[test]
fn a_clock_is_verified_without_following_it() {
    let game = with_clock(spec("[INPUT]; i; [OUTPUT]; o; [SYS_SPEC]; G (i -> X F o); G F !o"));
    for extension in ["aag", "py"] {
        let (answer, _) = written(&["--verify", "--timeout=120"], extension, &game);
        assert!(
            answer["verified"] == true && answer["size"]["gates"].as_u64() < Some(500),
            "{answer}"
        );
    }
}

/// The bell rings only while the pump runs.
const PUMP: &str = "[INPUT]; bell; [OUTPUT]; pump; [ENV_INIT]; !bell; [ENV_TRANS]; bell' -> pump;
                    [ENV_LIVENESS]; bell; [SYS_LIVENESS]; bell";

#[test]
fn a_controller_that_starves_its_environment_is_warned_of() {
    let rings = |graph: Graph| graph.nodes.iter().any(|node| node.state[0] == 1);
    let told = ask(&["synth"], spec(PUMP)).stderr;
    assert!(told.contains("never meets this goal") && told.contains("--cooperative"), "{told}");
    // Source code can also be started in states that no play reaches.
    assert!(ask(&["synth", "--format=c"], spec(PUMP)).stderr.contains("never meets this goal"));
    assert!(!rings(graph(&[], spec(PUMP))));
    for timing in ["--threads=1", "--moore"] {
        assert!(rings(graph(&["--cooperative", "--verify", timing], spec(PUMP))));
        assert!(!ask(&["synth", "--cooperative", timing], spec(PUMP)).stderr.contains("warning"));
    }
}

#[test]
fn cooperation_is_owed_only_while_the_environment_has_a_chance() {
    // Once it has quit, it can never be ready again.
    let quitting = spec(
        "[INPUT]; quit; [OUTPUT]; o; [ENV_TRANS]; quit -> quit';
                         [ENV_LIVENESS]; !quit; [SYS_LIVENESS]; o & !quit",
    );
    assert_eq!(written(&["--cooperative", "--verify"], "aag", quitting).0["cooperative"], true);

    // Rules that starve it from the start leave no such controller.
    let dry = spec(&format!("{PUMP}; [SYS_INIT]; !pump; [SYS_TRANS]; !pump'"));
    assert!(ask(&["synth", "--cooperative"], dry).stderr.contains("There is no cooperative"));

    // The system must not be the one to end that chance, even where it would win so.
    let fuse = "[INPUT]; ready; [OUTPUT]; intact; [SYS_TRANS]; intact' -> intact;
                [ENV_TRANS]; ready' -> intact; [ENV_LIVENESS]; ready";
    let nodes = graph(&["--cooperative", "--verify"], spec(fuse)).nodes;
    assert!(nodes.iter().all(|node| node.state[1] == 1));
    let outcome = ask(&["synth", "--cooperative"], spec(&format!("{fuse}; [SYS_LIVENESS]; FALSE")));
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(1), ""));
    assert!(outcome.stderr.contains("REALIZABLE\nThere is no cooperative"), "{}", outcome.stderr);
}

#[test]
fn cooperative_controllers_of_random_games_win() {
    let (mut cooperative, mut refused) = (0, 0);
    for (game, init, timing) in won_games(30) {
        let outcome = ask(&["synth", "--cooperative", timing, init.flag()], &game);
        match outcome.status {
            Some(0) => cooperative += 1,
            Some(1) => {
                assert!(outcome.stderr.contains("no cooperative"), "{game}{}", outcome.stderr)
            }
            _ => {
                assert!(
                    outcome.stderr.contains("`--cooperative` takes only"),
                    "{game}{}",
                    outcome.stderr
                );
                refused += 1;
            }
        }
        if outcome.status == Some(0) {
            assert_forms_agree(&game, init, &["--cooperative", timing]);
        }
    }
    assert!(cooperative >= 5 && refused > 0, "{cooperative} cooperate and {refused} are refused");
}

#[test]
fn sizes_and_stages_are_told() {
    let copier = spec("[INPUT]; i; [OUTPUT]; o; [SYS_INIT]; !o; [SYS_TRANS]; o' <-> i");
    let (answer, bytes) = written(&["--stats", "--verify"], "aag", &copier);
    assert_eq!(
        answer["size"],
        serde_json::json!({"gates": 0, "registers": 1, "bytes": bytes.len()})
    );
    for stage in ["front_end", "strategy", "simplifying", "verifying", "writing"] {
        assert!(answer["stats"]["seconds"][stage].is_number(), "{answer}");
    }
    let told = ask(&["synth", "--stats"], &copier).stderr;
    assert!(told.lines().any(|line| line.split_whitespace().eq(["nodes", "4"])), "{told}");

    let lost = ask(&["synth", "--json", "-o", "unwritten.aag"], copier.clone() + "o' <-> !i\n");
    assert_eq!(
        (lost.status, lost.json()),
        (Some(1), serde_json::json!({"verdict": "unrealizable"}))
    );
    assert_eq!(ask(&["synth", "--json", "-o", "-"], &copier).status, Some(2));
}
