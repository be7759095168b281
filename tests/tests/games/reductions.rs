//! What `check` decides by a reduction, the other commands answer too.

use crate::split::{names, renamed};
use crate::{ask, seeds, spec, status};
use specc_tests::games::{Game, Init, Kind, corpus};

const LATCHES: &str = "parts-with-states=0,combined-states=1";

/// Asks each command about `text`. Returns the games that decide, if they are not the whole.
fn deciding_games(text: &str, flags: &[&str]) -> Option<String> {
    let run = |command: &[&str]| ask(&[command, flags].concat(), text);
    let whole = run(&["check", "--disable=split,conflicts,bounds"]).status;
    let checked = run(&["check", "--json", "--stats"]);
    assert!(matches!(whole, Some(0 | 1)) && checked.status == whole, "{flags:?}\n{text}");
    let games = checked.json()["stats"]["decided_by"].to_string();
    if games == r#"["whole"]"# {
        return None;
    }
    for command in [
        &["check", "--verify"][..],
        &["synth", "--verify", "--counter-strategy"],
        &["synth", "--verify", "--format=verilog"],
        &["synth", "--verify", "--format=python", "--prefer=steady"],
        &["simulate", "--random=6"],
        &["explain"],
    ] {
        let outcome = run(command);
        assert_eq!(outcome.status, whole, "{command:?} {flags:?}\n{text}{}", outcome.stderr);
    }
    Some(games)
}

/// Asserts that at least so many of `texts` are decided by a game whose name has this `word`.
fn assert_reduced(texts: impl Iterator<Item = String>, thresholds: &str, word: &str, least: usize) {
    let (thresholds, mut reduced) = (format!("--thresholds={thresholds}"), 0);
    let starts = [Init::Standard.flag(), Init::Robotics.flag(), "--moore"];
    for (text, start) in texts.zip(starts.into_iter().cycle()) {
        let games = deciding_games(&text, &[&thresholds, start]);
        if games.is_some_and(|games| games.contains(word)) {
            reduced += 1;
            // Compiling takes long. The second solver has only the games that decide.
            if let Some(millis) = [100_000, 0].get(reduced - 1) {
                let thresholds = format!("{thresholds},generation-millis={millis}");
                let [checked, run] = ["check", "run"]
                    .map(|command| ask(&[command, &thresholds, start, "--json", "--stats"], &text));
                let games = run.json()["stats"]["decided_by"].to_string();
                assert!(run.status == checked.status && games.contains(word), "{text}{run:#?}");
            }
        }
    }
    assert!(reduced >= least, "only {reduced} games are decided by `{word}`");
}

fn fairness(first_seed: u64) -> impl Iterator<Item = String> {
    seeds(30).map(move |seed| Game::random(Kind::Fairness, first_seed + seed).to_string())
}

#[test]
fn parts_run_side_by_side() {
    let games: Vec<Game> =
        corpus(seeds(70)).filter(|game| game.solve().is_realizable(Init::Robotics)).collect();
    let both =
        |pair: &[Game]| format!("{}{}", pair[0], renamed(&pair[1].to_string(), &names(&pair[1])));
    assert_reduced(games.windows(2).map(both), "unsplit-millis=0,split-from=0", "part_2", 2);
}

#[test]
fn a_conflict_has_a_strategy_and_a_core() {
    let doubled = |game: Game| {
        let text = game.only(|line| line.section() != "SYS_TRANS").to_string();
        let lines = text.find("[ENV").into_iter().chain(text.find("[SYS")).min();
        format!("{text}{}", &text[lines.unwrap_or(text.len())..])
    };
    assert_reduced(corpus(seeds(25)).map(doubled), "probed-guarantees=1", "conflict", 2);
}

#[test]
fn a_bound_has_a_strategy() {
    assert_reduced(fairness(5_000_000), &format!("bounded-pairs=1,{LATCHES}"), "er_", 3);
}

#[test]
fn a_cut_has_a_strategy() {
    let thresholds = format!("uncut-cycles=0,cut-gain=0,bounded-pairs=99,{LATCHES}");
    assert_reduced(fairness(6_000_000), &thresholds, "cut_", 2);
}

#[test]
fn a_whole_that_is_far_too_large_is_never_needed() {
    let pairs = spec(
        "[INPUT]; r[0..19]; [OUTPUT]; g[0..19]; [SYS_SPEC]; forall i in 0..19: G F r[i] -> G F g[i]",
    );
    for command in [&["synth", "--format=c"][..], &["simulate", "--random=3"], &["show", "code"]] {
        let outcome = ask(command, &pairs);
        assert_eq!(outcome.status, status(true), "{command:?}: {}", outcome.stderr);
    }
    let shown = ask(&["show", "reductions"], &pairs).stdout;
    assert!(shown.contains("part_20: 1 guarantee and 0 assumptions"), "{shown}");
}

#[test]
fn a_solver_with_only_the_deciding_games_is_not_asked_to_count() {
    let text = spec("[INPUT]; i; j; [OUTPUT]; a; b; [SYS_SPEC]; G F (i -> a); G F (j -> b)");
    let thresholds = "--thresholds=split-from=0,generation-millis=0";
    let verdict = ask(&["run", thresholds, "--json", "--stats"], &text).json();
    // With all its games, a solver would give the whole a head start.
    assert_eq!(verdict["stats"]["decided_by"], serde_json::json!(["part_1", "part_2"]));
    assert_eq!(
        ask(&["run", thresholds, "--count"], &text).stdout,
        "REALIZABLE\nwinning states: 16\n"
    );
}
