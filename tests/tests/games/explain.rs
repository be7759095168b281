//! `specc explain`: its cores, findings and plays, against the explicit-state solver and on small
//! stories.

use crate::{ask, example, seeds, spec, status, with_clock};
use serde_json::{Value, json};
use specc_tests::games::{Game, Init, Line, Player, State, corpus};
use std::collections::BTreeSet;

fn numbers(lines: &Value) -> Vec<usize> {
    lines.as_array().unwrap().iter().map(|line| line["line"].as_u64().unwrap() as usize).collect()
}

fn is_assumption(line: &Line) -> bool {
    line.owner == Player::Environment
}

/// `game`, in which `owner` keeps only the lines with these `numbers`.
fn keeping(game: &Game, owner: Player, numbers: &[usize]) -> Game {
    game.only(|line| line.owner != owner || numbers.contains(&line.number))
}

fn without(game: &Game, number: usize) -> Game {
    game.only(|line| line.number != number)
}

/// The lines of `game` that `keep` picks, as guarantees.
fn as_guarantees(game: &Game, keep: impl Fn(&Line) -> bool) -> Game {
    let mut game = game.only(keep);
    game.lines.iter_mut().for_each(|line| line.owner = Player::System);
    game
}

fn assumptions_can_be_met(game: &Game) -> bool {
    Game { inputs: 0, ..as_guarantees(game, is_assumption) }.solve().is_realizable(Init::Standard)
}

/// Checks that `play` is legal, and that `loser` loses it by the lines that it names.
fn assert_loses(game: &Game, loser: Player, play: &Value, context: &str) {
    let values = |step: &Value| {
        step.as_object().unwrap().values().map(|value| value.as_i64().unwrap()).collect()
    };
    let mut states: Vec<State> = play["steps"].as_array().unwrap().iter().map(values).collect();
    let broken = numbers(&play["broken"]);
    assert!(!broken.is_empty(), "{context}");
    let last = match play["loop_start"].as_u64() {
        Some(start) => states[start as usize].clone(),
        None => states.pop().unwrap(),
    };
    let previous = |step: usize| step.checked_sub(1).map(|before| &states[before][..]);
    assert!(
        states.iter().enumerate().all(|(step, state)| game.is_legal(previous(step), state)),
        "{context}"
    );
    let (previous, blamed) = (previous(states.len()), keeping(game, loser, &broken));
    match (play["ending"].as_str().unwrap(), loser) {
        ("loop", _) => {
            let start = play["loop_start"].as_u64().unwrap() as usize;
            assert!(game.is_legal(previous, &last), "{context}");
            assert_eq!(game.accepts(&states, start), loser == Player::Environment, "{context}");
            for number in broken {
                assert!(
                    !as_guarantees(game, |line| line.number == number).accepts(&states, start),
                    "{context}"
                );
            }
        }
        ("dead_end", Player::Environment) => {
            assert!(blamed.legal_inputs(previous).is_empty(), "{context}")
        }
        ("dead_end", Player::System) => {
            let inputs = last[..game.inputs].to_vec();
            assert!(game.legal_inputs(previous).contains(&inputs), "{context}");
            assert!(blamed.legal_answers(previous, &inputs).is_empty(), "{context}");
        }
        _ => panic!("a small game's play ends: {context}"),
    }
}

/// The games with this verdict, each with its explanation and a text for failures.
fn explained(is_realizable: bool) -> impl Iterator<Item = (Game, Init, Value, String)> {
    let games = corpus(seeds(75)).flat_map(|game| Init::BOTH.map(|init| (game.clone(), init)));
    games.filter(move |(game, init)| game.solve().is_realizable(*init) == is_realizable).map(
        move |(game, init)| {
            let outcome = ask(&["explain", "--json", "--quiet", init.flag()], &game);
            let context = format!("{init:?}\n{game}{}{}", outcome.stdout, outcome.stderr);
            assert_eq!(outcome.status, status(is_realizable), "{context}");
            assert_eq!(outcome.json()["incomplete"], Value::Null, "{context}");
            (game, init, outcome.json(), context)
        },
    )
}

#[test]
fn cores_are_minimal_and_their_plays_are_lost() {
    let mut endings = BTreeSet::new();
    for (game, init, json, context) in explained(false) {
        let core = keeping(&game, Player::System, &numbers(&json["core"]));
        assert!(json["minimal"] == true && !core.solve().is_realizable(init), "{context}");
        for line in game.lines.iter().filter(|line| !is_assumption(line)) {
            let is_listed = numbers(&json["core"]).contains(&line.number);
            if init == Init::Robotics && line.section() == "SYS_INIT" {
                assert!(is_listed, "{context}");
            } else if is_listed {
                assert!(
                    without(&core, line.number).solve().is_realizable(init),
                    "line {}: {context}",
                    line.number
                );
            }
        }
        assert_loses(&core, Player::System, &json["play"], &context);
        endings.insert(json["play"]["ending"].to_string());
    }
    assert_eq!(endings.len(), 2, "{endings:?}");
}

#[test]
fn findings_are_true_and_none_is_missed() {
    let mut kinds = BTreeSet::new();
    for (game, init, json, context) in explained(true) {
        let findings = json["findings"].as_array().unwrap();
        kinds.extend(findings.iter().map(|finding| finding["kind"].to_string()));
        let find = |kind: &str| findings.iter().find(|finding| finding["kind"] == kind);
        let lines =
            |kind: &str| find(kind).map(|finding| numbers(&finding["lines"])).unwrap_or_default();

        let clashing = lines("unsatisfiable_assumptions");
        assert_eq!(clashing.is_empty(), assumptions_can_be_met(&game), "{context}");
        if !clashing.is_empty() {
            let least = keeping(&game, Player::Environment, &clashing);
            assert!(!assumptions_can_be_met(&least), "{context}");
            assert!(
                clashing.iter().all(|&line| assumptions_can_be_met(&without(&least, line))),
                "{context}"
            );
            continue;
        }

        let can_start = game
            .legal_inputs(None)
            .iter()
            .any(|inputs| !game.legal_answers(None, inputs).is_empty());
        assert_eq!(find("no_initial_state").is_none(), can_start, "{context}");
        if !can_start {
            continue;
        }

        let hopeless = game.with_impossible_goal();
        let is_forced = hopeless.solve().is_realizable(init);
        assert_eq!(find("forced_violation").is_some(), is_forced, "{context}");
        let breakable = keeping(&hopeless, Player::Environment, &lines("forced_violation"));
        assert!(!is_forced || breakable.solve().is_realizable(init), "{context}");
        for finding in
            find("forced_violation").into_iter().chain(find("reachable_forced_violation"))
        {
            assert_loses(&hopeless, Player::Environment, &finding["play"], &context);
        }

        let lean = game.only(|line| !lines("unneeded_assumptions").contains(&line.number));
        assert!(lean.solve().is_realizable(init), "{context}");
        for line in lean.lines.iter().filter(|line| is_assumption(line)) {
            assert!(
                !without(&lean, line.number).solve().is_realizable(init),
                "line {}: {context}",
                line.number
            );
        }

        for line in game.lines.iter().filter(|line| !is_assumption(line)) {
            let powerless = Game {
                inputs: game.variables.len(),
                ..keeping(&game, Player::System, &[line.number])
            };
            let is_trivial = powerless.solve().is_realizable(Init::Standard);
            assert_eq!(
                lines("trivial_guarantees").contains(&line.number),
                is_trivial,
                "line {}: {context}",
                line.number
            );
        }
    }
    kinds.insert(json!("dead_conditions").to_string());
    assert_eq!(kinds.len(), 7, "{kinds:?}");
}

/// The texts of the lines that a finding of this `kind` names, if there is one.
fn finding(kind: &str, lines: &str) -> Value {
    let outcome = ask(&["explain", "--json"], spec(&format!("[INPUT]; i; [OUTPUT]; o; {lines}")));
    assert_eq!(outcome.status, Some(0), "{lines}: {outcome:#?}");
    let json = outcome.json();
    let found = json["findings"].as_array().unwrap().iter().find(|finding| finding["kind"] == kind);
    found.map_or(Value::Null, |found| {
        found["lines"].as_array().unwrap().iter().map(|line| line["text"].clone()).collect()
    })
}

#[test]
fn each_finding_fires_where_it_should_and_not_next_door() {
    let rows = [
        (
            "unsatisfiable_assumptions",
            ["[ENV_TRANS]; !i'; [ENV_LIVENESS]; o; i", "[ENV_TRANS]; !i'; [ENV_LIVENESS]; o; !i"],
            json!(["!i'", "i"]),
        ),
        (
            "forced_violation",
            [
                "[ENV_TRANS]; o -> !i'; [ENV_LIVENESS]; i",
                "[ENV_TRANS]; o & i -> !i'; [ENV_LIVENESS]; i",
            ],
            json!(["o -> !i'", "i"]),
        ),
        (
            "reachable_forced_violation",
            [
                "[ENV_TRANS]; i -> i'; [ENV_LIVENESS]; !i",
                "[ENV_TRANS]; i -> !i'; [ENV_LIVENESS]; !i",
            ],
            json!(["!i"]),
        ),
        (
            "unneeded_assumptions",
            ["[ENV_LIVENESS]; i; [SYS_LIVENESS]; o", "[ENV_LIVENESS]; i; [SYS_LIVENESS]; o & i"],
            json!(["i"]),
        ),
        (
            "dead_conditions",
            ["[SYS_SPEC]; G(o -> i); G(o -> !i)", "[SYS_SPEC]; G(o -> i); G(!o -> !i)"],
            json!(["G(o -> i)", "G(o -> !i)"]),
        ),
        (
            "dead_conditions",
            ["[SYS_SPEC]; G((o -> i) & (o -> !i))", "[SYS_SPEC]; G(o -> i) & G(!o -> !i)"],
            json!(["G((o -> i) & (o -> !i))"]),
        ),
        (
            "dead_conditions",
            ["[SYS_TRANS]; o -> o'; [SYS_LIVENESS]; !o", "[SYS_TRANS]; o -> o'; [SYS_LIVENESS]; o"],
            json!(["o -> o'"]),
        ),
        (
            "dead_conditions",
            ["[SYS_SPEC]; G F !o; G(G o -> F i)", "[SYS_SPEC]; G(o -> FALSE)"],
            json!(["G(G o -> F i)"]),
        ),
        (
            "reachable_forced_violation",
            ["[ENV_TRANS]; !(i & o)", "[ENV_TRANS]; !i"],
            json!(["!(i & o)"]),
        ),
        (
            "trivial_guarantees",
            ["[ENV_TRANS]; !i'; [SYS_TRANS]; i' -> o'", "[ENV_TRANS]; !i'; [SYS_TRANS]; !i' -> o'"],
            json!(["i' -> o'"]),
        ),
    ];
    for (kind, [fires, quiet], lines) in rows {
        assert_eq!([finding(kind, fires), finding(kind, quiet)], [lines, Value::Null], "{kind}");
    }
}

#[test]
fn a_violation_must_be_reachable_even_if_the_reachable_states_are_not_known() {
    let kinds = |rule: &str| {
        let lines = format!(
            "[INPUT]; i; [OUTPUT]; o; [ENV_INIT]; !i; [ENV_TRANS]; {rule}; [ENV_LIVENESS]; !i"
        );
        let json = ask(&["explain", "--json", "--timeout=600"], with_clock(spec(&lines))).json();
        assert_eq!(json["incomplete"], Value::Null);
        json["findings"]
            .as_array()
            .unwrap()
            .iter()
            .map(|finding| finding["kind"].clone())
            .collect::<Value>()
    };
    assert_eq!(kinds("i -> i'"), json!(["reachable_forced_violation", "unneeded_assumptions"]));
    assert_eq!(kinds("i <-> i'"), json!(["unneeded_assumptions"]));
}

#[test]
fn an_assumption_that_the_environment_breaks_by_itself_is_not_forced() {
    let reachable = |lines: &str| finding("reachable_forced_violation", lines);
    for unforced in ["G !i", "G(i -> X !i)", "G(i -> i'); G(o -> F i)", "!i; G(o -> X i)"] {
        assert_eq!(reachable(&format!("[ENV_SPEC]; {unforced}")), Value::Null, "{unforced}");
    }
    assert_eq!(reachable("[ENV_SPEC]; G !(i & o)"), json!(["G !(i & o)"]));
    let behind_a_broken_line = "[ENV_SPEC]; G(i & o -> F !i); !i; [SYS_INIT]; o; [ENV_TRANS]; i & !o -> i'; [ENV_LIVENESS]; !i";
    let json = ask(
        &["explain", "--json"],
        spec(&format!("[INPUT]; i; [OUTPUT]; o; {behind_a_broken_line}")),
    )
    .json();
    assert_eq!(json["findings"][0]["kind"], "reachable_forced_violation", "{json}");
    assert_eq!(json["findings"][0]["play"]["steps"][0]["i"], 0, "{json}");
}

#[test]
fn a_corner_that_no_output_bears_on_is_not_blamed_on_the_system() {
    let lines = "[INPUT]; i; j; [OUTPUT]; o; [ENV_LIVENESS]; !i; [ENV_TRANS]; i -> i'";
    for (more, is_by_itself) in [("", true), ("o -> j'", true), ("o & j -> i'", false)] {
        let told = ask(&["explain"], spec(&format!("{lines}; {more}"))).stdout;
        assert_eq!(told.contains("the environment can, by itself"), is_by_itself, "{told}");
    }
}

#[test]
fn the_system_keeps_trying_for_a_state_that_it_cannot_stay_in() {
    let game = spec("[INPUT]; r; [OUTPUT]; g; [SYS_SPEC]; F G g; G (r -> !g)");
    let play = &ask(&["explain", "--json"], game).json()["play"];
    let looping =
        &play["steps"].as_array().unwrap()[play["loop_start"].as_u64().unwrap() as usize..];
    for name in ["g", "r"] {
        assert!(looping.iter().any(|step| step[name] == 1), "{play}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_what_has_been_found() {
    use rustix::process::{Pid, Signal, kill_process};
    use std::io::Write;
    use std::process::Stdio;

    // The search for the plays that meet the assumptions counts to 2^40.
    let lines = "[INPUT]; n:0...1099511627775; [ENV_INIT]; n = 0; [ENV_TRANS]; n' = n + 1";
    let mut command = specc_tests::specc!("explain", "--json", "--timeout=120", "-");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(spec(lines).as_bytes()).unwrap();
    let pid = Pid::from_child(&child);
    // The verdict takes far less than half a second of CPU.
    let ticks = || {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", pid.as_raw_nonzero())).unwrap();
        stat.rsplit_once(')').unwrap().1.split_whitespace().nth(11).unwrap().parse::<u64>().unwrap()
    };
    while ticks() < 50 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    kill_process(pid, Signal::INT).unwrap();
    let output = child.wait_with_output().unwrap();
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), status(true));
    assert_eq!([&json["verdict"], &json["incomplete"]], ["realizable", "the work was interrupted"]);
}

#[test]
fn a_late_assumption_is_named_beside_the_core() {
    let outcome = ask(
        &["explain"],
        spec("[INPUT]; i; [OUTPUT]; o; [ENV_TRANS]; !i; [SYS_TRANS]; o'; i' -> !o'"),
    );
    assert_eq!(outcome.status, Some(1));
    assert!(outcome.stderr.contains("has no prime"), "{outcome:#?}");
}

#[test]
fn a_play_says_when_it_leaves_the_lines_outside_the_core() {
    let told = |rules: &str| {
        let lines = format!("[OUTPUT]; n:0...5; [SYS_INIT]; n = 0; [SYS_TRANS]; {rules}");
        ask(&["explain"], spec(&lines)).stdout
    };
    let (straying, keeping) = (told("n' < 3; n' = n + 1"), told("n' = n + 1"));
    assert!(straying.contains("the system has no move in step 3."), "{straying}");
    assert!(
        keeping.contains("no move in range") && !keeping.contains("Only the core"),
        "{keeping}"
    );
}

#[test]
fn a_quoted_line_leaves_out_the_comments_inside_it() {
    let told = ask(&["explain"], "[OUTPUT]\no\n[SYS_TRANS]\n(o' & # Why not?\n !o')\n").stdout;
    assert!(told.contains("line 4: (o' & !o')"), "{told}");
}

#[test]
fn a_play_keeps_the_lines_outside_the_core_where_it_can() {
    let json = ask(&["explain", "--json"], example("crossing")).json();
    let (core, steps) =
        (json["core"].as_array().unwrap(), json["play"]["steps"].as_array().unwrap());
    assert!(!core.is_empty() && !steps.is_empty(), "{json}");
    assert!(core.iter().all(|line| !line["text"].as_str().unwrap().contains("lamp")), "{json}");
    for step in steps {
        assert_ne!(step["lamp"].as_u64().unwrap(), step["gate"].as_u64().unwrap(), "{json}");
    }
}

#[test]
fn under_robotics_a_play_starts_in_an_initial_state() {
    let lines = "[INPUT]; i; [OUTPUT]; o; [SYS_INIT]; i; [ENV_LIVENESS]; o";
    let json = ask(&["explain", "--json", "--init=robotics"], spec(lines)).json();
    assert_eq!(json["findings"][0]["play"]["steps"][0]["i"], 1, "{json}");
}

#[test]
fn under_robotics_the_start_alone_can_force_a_violation() {
    let lines = "[INPUT]; i; [OUTPUT]; o; [SYS_INIT]; i; [ENV_SPEC]; !i";
    let json = ask(&["explain", "--json", "--init=robotics"], spec(lines)).json();
    assert_eq!(json["findings"][0]["kind"], "forced_violation", "{json}");
}

#[test]
fn under_robotics_a_lack_of_initial_states_is_vacuous() {
    let lines = "[INPUT]; i; [OUTPUT]; o; [ENV_INIT]; i; [SYS_INIT]; o; !i";
    let json = ask(&["explain", "--json", "--init=robotics"], spec(lines)).json();
    assert_eq!(json["findings"][0]["kind"], "no_initial_state");
    assert_eq!(numbers(&json["findings"][0]["lines"]), [6, 9]);
}

#[test]
fn explanations_as_text() {
    let dead_end = "[INPUT]; push; [OUTPUT]; n:0...2; [SYS_INIT]; n = 0; [SYS_TRANS]; push' -> n' = n + 1; n' >= n";
    let forced =
        "[INPUT]; i; [OUTPUT]; o; [ENV_TRANS]; o -> !i'; [ENV_LIVENESS]; i; [SYS_LIVENESS]; o | !o";
    let texts = [
        ("loop", example("crossing")),
        ("dead_end", spec(dead_end)),
        ("vacuous", spec(forced)),
        ("sound", example("lift")),
    ];
    for (name, text) in texts {
        insta::assert_snapshot!(format!("explain_{name}"), ask(&["explain"], text).stdout);
    }
}

#[test]
fn a_play_breaks_a_formula_and_does_not_starve_it() {
    let text =
        ask(&["explain"], spec("[INPUT]; i; [OUTPUT]; o; [SYS_SPEC]; F G(o <-> X i)")).stdout;
    assert!(text.contains(" forever, and the play breaks\n  line 6: F G(o <-> X i)\n"), "{text}");
}
