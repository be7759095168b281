//! The modelling language, through every command.

use crate::{ask, example, spec, status};
use serde_json::json;
use specc_tests::command::run;
use specc_tests::specc;
use std::fs;

/// For each form, lines that a controller can meet, and then a line with which none can.
const GAMES: [(&str, &str); 12] = [
    ("G (o <-> Y i)", "G (o -> i)"),
    ("G (o <-> O i)", "G F !o"),
    ("G (o <-> H i)", "G F o"),
    ("G (o <-> !j S i)", "G (o -> !j)"),
    ("G (i -> X[2] o)", "G (o -> !j)"),
    ("G (i -> F[1:3] o); G (o -> X[1] !o & X[2] !o)", "G (o -> X[3] !o)"),
    ("G (i & !Y i -> G[1:2] o)", "G F !o"),
    ("G (o <-> O[1:2] i)", "G (o -> Y i)"),
    ("G (o <-> H[1:2] i)", "G (Y i -> o)"),
    ("G (n / 2 = (count k in {i, j}: k) & n % 2 = 1)", "G F n < 5"),
    ("G (mode = if i then fast else slow)", "G F mode in {slow, off}"),
    (
        "G (i -> a[n % 2]); forall k in 0..1: G F !a[k]",
        "G (sum k in 0..1: if a[k] then 1 else 0) = 0",
    ),
];

/// A game with `lines`, whose outputs have this `suffix`.
fn game(lines: &str, suffix: &str) -> String {
    let text = spec(&format!(
        "[OUTPUT]; o; n:0...5; mode:{{off, slow, fast}}; a[0..1]; [SYS_SPEC]; {lines}"
    ));
    let mut renamed = String::new();
    for piece in text.split_inclusive(|c: char| !c.is_alphanumeric()) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        let suffix = if ["o", "n", "mode", "a"].contains(&word) { suffix } else { "" };
        renamed += &format!("{word}{suffix}{}", &piece[word.len()..]);
    }
    renamed
}

const INPUTS: &str = "[INPUT]\ni\nj\n";

fn simulate(text: &str, arguments: &[&str]) -> specc_tests::command::Outcome {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("game.slugs"), text).unwrap();
    run(specc!("simulate", "game.slugs").args(arguments).current_dir(&folder), "")
}

#[test]
fn each_form_is_checked_synthesised_explained_and_played() {
    for (lines, spoiler) in GAMES {
        for (lines, is_realizable) in
            [(lines.to_owned(), true), (format!("{lines}; spoiler: {spoiler}"), false)]
        {
            let text = INPUTS.to_owned() + &game(&lines, "");
            let counts = [&["--monitors=auto"], &["--method=parity"]].map(|route| {
                ask(&[&["check", "--count", "--json"], &route[..]].concat(), &text).json()
            });
            assert_eq!(counts[0], counts[1], "{lines}");
            assert_eq!(counts[0]["winning_states"] != "0", is_realizable, "{lines}");

            let synthesised = ask(&["synth", "--verify", "--counter-strategy"], &text);
            assert_eq!(
                synthesised.status,
                status(is_realizable),
                "{lines}: {}",
                synthesised.stderr
            );
            assert!(synthesised.stderr.contains("confirms"), "{lines}: {}", synthesised.stderr);

            let core = ask(&["explain", "--json"], &text).json()["core"].clone();
            let is_blamed = core.as_array().unwrap().iter().any(|line| line["name"] == "spoiler");
            assert_eq!(is_blamed, !is_realizable, "{lines}: {core}");

            let played = simulate(&text, &["--random=12", "--seed=1"]);
            assert_eq!(played.status, status(is_realizable), "{lines}: {played:#?}");
            assert!(played.stdout.contains("Step 0 starts"), "{lines}: {played:#?}");
        }
    }
}

/// Compiling is slow, so the forms share one solver, each with outputs of its own. Only an included
/// file differs between the two runs, and the cache must notice that.
#[test]
fn a_compiled_solver_agrees_and_follows_its_included_files() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("main.slugs"), format!("{INPUTS}[INCLUDE]\nforms.slugs\n"))
        .unwrap();
    let mut forms: String =
        GAMES.iter().enumerate().map(|(k, (lines, _))| game(lines, &format!("_{k}"))).collect();
    for is_realizable in [true, false] {
        fs::write(folder.path().join("forms.slugs"), &forms).unwrap();
        let [checked, compiled] = ["check", "run"].map(|command| {
            run(specc!(command, "--count", "--json", "main.slugs").current_dir(&folder), "")
        });
        assert_eq!(compiled.status, status(is_realizable), "{compiled:#?}");
        assert_eq!(checked.json(), compiled.json());
        forms += "G (o_0 -> i)\n";
    }
}

#[test]
fn a_core_names_requirements_and_their_values() {
    let text = spec(
        "[INPUT]; r[0..2]; [OUTPUT]; g[0..2]; [SYS_TRANS]; !(g[0] & g[2])'; \
         at_once: forall i in 0..2: r[i]' -> g[i]'",
    );
    let core = ask(&["explain", "--json"], &text).json()["core"].clone();
    let titles: Vec<_> = core
        .as_array()
        .unwrap()
        .iter()
        .map(|line| json!([line.get("name"), line.get("bindings")]))
        .collect();
    assert_eq!(
        json!(titles),
        json!([[null, null], ["at_once", {"i": "0"}], ["at_once", {"i": "2"}]])
    );
    assert!(core[0].get("name").is_none() && core[0].get("bindings").is_none(), "{core}");
    insta::assert_snapshot!(ask(&["explain"], &text).stdout);
}

#[test]
fn generated_code_names_them_too() {
    let code = ask(&["show", "code", "--set=n=6"], example("deadlines")).stdout;
    assert!(code.contains("deadline, i = 5: G (request[5] -> F[0:patience] grant[5])"), "{code}");
    assert!(code.contains("deadline_i_5_"), "{code}");
}

#[test]
fn a_comparison_is_suspect_only_if_all_its_instances_are_constant() {
    let warnings = |line: &str| {
        ask(&["check"], spec(&format!("[OUTPUT]; x:0...3; [SYS_LIVENESS]; {line}"))).stderr
    };
    assert_eq!(warnings("forall i in 0..3: x >= i & x in 0..i"), "");
    assert!(warnings("forall i in 4..6: x != i").contains("make 1 comparison constant"));
}

#[test]
fn a_long_deadline_takes_few_latches() {
    let text = spec("[INPUT]; r; [OUTPUT]; g; [SYS_SPEC]; G (r -> F[0:1000] g)");
    let latches = ask(&["show", "stats"], text).json()["monitor_bits"].as_u64().unwrap();
    assert!((10..=12).contains(&latches), "{latches}");
}

#[test]
fn the_larger_examples_are_short_and_can_be_played_and_resized() {
    for (name, setting, is_realizable) in [
        ("deadlines", "n=5", true),
        ("deadlines", "slack=-1", false),
        ("junction", "shortest_green=9", true),
        ("warehouse", "width=8", true),
    ] {
        assert!(example(name).lines().count() < 40, "{name}");
        let played = simulate(&example(name), &["--random=20", "--seed=1", "--set", setting]);
        assert_eq!(played.status, status(is_realizable), "{name}: {played:#?}");
    }
}

/// Each block of the page is a whole specification, for which a controller exists.
#[test]
fn the_patterns_of_the_manual_work() {
    let page = fs::read_to_string(
        specc_tests::command::root().join("docs/guide/writing-specifications.md"),
    )
    .unwrap();
    let blocks: Vec<&str> = page.split("```").skip(1).step_by(2).collect();
    assert!(blocks.len() > 5);
    for block in blocks {
        let outcome = ask(&["explain", "--json"], block.strip_prefix("text\n").unwrap());
        assert_eq!((outcome.status, &outcome.stderr[..]), (Some(0), ""), "{block}");
        assert_eq!(outcome.json()["findings"], json!([]), "{block}");
    }
}

#[test]
fn a_header_names_the_constants_that_were_set_and_the_timing() {
    let text = "[CONSTANTS]\nn = 1\nm = 1\n[PARAMETERS]\np:0...3 = 0\n[OUTPUT]\nx:0...n + m\n\
                [SYS_TRANS]\nx' >= p\n";
    for (flags, end) in [
        ("", ")"),
        ("--set p=1", ")"),
        ("--moore", ") with Moore's timing"),
        ("--set n=2 --set m=4 --set n=3", ") with m = 4, n = 3"),
        ("--set n=2 --moore", ") with n = 2, Moore's timing"),
    ] {
        for format in ["code", "rust", "c", "python", "verilog", "mealy"] {
            let mut arguments = if format == "code" {
                vec!["show", format]
            } else {
                vec!["synth", "--format", format]
            };
            arguments.extend(flags.split_whitespace());
            let outcome = ask(&arguments, text);
            let header = outcome.stdout.lines().find(|line| line.contains("Generated by specc"));
            let expected = format!("{end}. Do not edit.");
            assert!(
                header.is_some_and(|line| line.contains(&expected)),
                "{arguments:?} {outcome:#?}"
            );
        }
    }
}
