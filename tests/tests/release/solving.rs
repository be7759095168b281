//! What `specc check` and `specc run` print.

use crate::{Folder, array, assert_fields, assert_stats, assert_unknown, expect};
use serde_json::json;

const OPTIMISATIONS: &str = "order,sift,reachable,partition,memo,guards,attractors,early-exit";

/// The answers that both commands give. Every run has a time for each of `stages`.
fn answers(command: &str, stages: &[&str]) {
    let folder = Folder::new();
    let solve = |status: i32, arguments: &str| folder.specc(status, &format!("{command} {arguments}"));

    // As text
    assert_eq!(solve(0, "server.slugs").stdout, "REALIZABLE\n");
    assert_eq!(solve(0, "server.slugs --count").stdout, "REALIZABLE\nwinning states: 3\n");
    assert_eq!(solve(1, "server.slugs --init robotics").stdout, "UNREALIZABLE\n");
    let timed = solve(0, "server.slugs --stats --quiet");
    assert_eq!(timed.stdout, "REALIZABLE\n");
    assert!(timed.stderr.contains("iterations"), "{}", timed.stderr);

    // As JSON, where a field appears only with its flag
    let plain = solve(0, "server.slugs --json --init standard --threads 1").json();
    assert_eq!(plain["verdict"], "realizable");
    assert!(plain.get("winning_states").is_none() && plain.get("stats").is_none(), "{plain}");
    assert_stats(&solve(0, "server.slugs --json --stats").json(), stages);
    let full = solve(1, "server.slugs --json --stats --count --init robotics").json();
    assert_fields(&full, json!({"verdict": "unrealizable", "winning_states": "3"}));
    assert_stats(&full, stages);

    // From standard input, with every other flag
    let flags = "-q --timeout 600 --memory 4096 --monitors never --method parity --disable all";
    let mut piped = folder.command(&format!("{command} - --count --json {flags}"));
    assert_eq!(expect(0, &mut piped, &folder.read("server.slugs")).json()["winning_states"], "3");

    // At a limit
    assert_eq!(solve(3, "factors.slugs --timeout 0.1").stdout, "UNKNOWN\n");
    assert_unknown(&solve(3, "factors.slugs --json --timeout 0.1").json(), "time");
}

#[test]
fn the_answers_of_check() {
    answers("check", &["front_end", "arena", "fixpoint"]);
}

#[test]
fn the_answers_of_run() {
    answers("run", &["front_end", "rustc", "arena", "fixpoint"]);
}

#[test]
fn the_memory_limit_leaves_the_verdict_unknown() {
    let answer = Folder::new().specc(3, "check factors.slugs --json --memory 8 --timeout 600").json();
    assert_unknown(&answer, "memory");
}

#[test]
fn a_count_is_exact_beyond_every_integer_type() {
    let outputs: String = (0..130).map(|index| format!("o{index};")).collect();
    let folder = Folder::with_game(&format!("[OUTPUT]; {outputs} n:1...3"));
    let answer = folder.specc(0, "check game.slugs --count --json").json();
    // 3 * 2^130
    assert_eq!(answer["winning_states"], "4083388403051261561560495289181218537472");
}

#[test]
fn no_setting_changes_a_verdict_or_a_count() {
    let folder = Folder::new();
    let mut settings = vec![format!("--disable {OPTIMISATIONS}"), "--disable sift --disable memo".to_owned()];
    for name in OPTIMISATIONS.split(',').chain(["all"]) {
        settings.push(format!("--disable {name}"));
    }
    for monitors in ["auto", "never"] {
        for method in ["cocoa", "parity"] {
            settings.push(format!("--monitors {monitors} --method {method}"));
        }
    }
    for setting in settings {
        for (spec, status, count) in [("mirror", 0, "12"), ("server", 0, "3"), ("starved", 1, "0")] {
            let call = format!("check {spec}.slugs --json {setting}");
            folder.specc(status, &call);
            let answer = folder.specc(status, &format!("{call} --count")).json();
            assert_eq!(answer["winning_states"], count, "{call}");
        }
    }
}

#[test]
fn errors_have_their_places_in_json() {
    let folder = Folder::with_game("[OUTPUT]; größe; [SYS_TRANS]; größe & undeclared; unheard_of");
    for command in ["check", "run", "explain"] {
        let answer = folder.specc(2, &format!("{command} game.slugs --json")).json();
        assert_eq!(answer.get("verdict"), None);
        let [first, second] = array(&answer["errors"]) else { panic!("{answer}") };
        // Columns count characters, and an end lies just past the last.
        let place = json!({"line": 4, "column": 9, "end_line": 4, "end_column": 19});
        assert_fields(first, place.clone());
        assert_fields(&first["labels"][0], place);
        assert_fields(second, json!({"file": "game.slugs", "line": 5, "column": 1}));
        for text in [&first["message"], &first["help"], &first["labels"][0]["label"]] {
            assert!(text.is_string(), "{first}");
        }
    }
}

#[test]
fn an_error_without_a_place_has_none_in_json() {
    let answer = Folder::new().specc(2, "check absent.slugs --json").json();
    let error = &answer["errors"][0];
    assert!(error["message"].is_string() && error.get("help").is_some(), "{answer}");
    assert_fields(error, json!({"labels": []}));
    assert_eq!(error.get("line"), None);
}
