//! The traps that `check`, `run` and `synth` warn of.

use crate::{ask, spec};

const DECLARATIONS: &str = "[INPUT]; i; [OUTPUT]; n:0...2; [SYS_LIVENESS]; i -> n = 1";

fn warnings(arguments: &[&str], lines: &str) -> Vec<String> {
    let outcome = ask(arguments, spec(&format!("{DECLARATIONS}; {lines}")));
    assert!(matches!(outcome.status, Some(0 | 1)), "{lines}: {outcome:#?}");
    outcome
        .stderr
        .lines()
        .filter_map(|line| line.strip_prefix("warning: "))
        .map(str::to_owned)
        .collect()
}

/// The lines that `fire` draw one warning, with these `words`, and each of the `harmless` ones
/// draws none.
fn assert_trap(words: &str, init: &str, fire: &str, harmless: &[&str]) {
    for command in ["check", "synth"] {
        let told = warnings(&[command, init], fire);
        assert!(
            matches!(&told[..], [only] if only.contains(words)),
            "{command} on {fire}: {told:?}"
        );
        assert_eq!(warnings(&[command, init, "--quiet"], fire), [""; 0], "{command} on {fire}");
        harmless.iter().for_each(|lines| {
            assert_eq!(warnings(&[command, init], lines), [""; 0], "{command} on {lines}")
        });
    }
}

#[test]
fn no_initial_input() {
    assert_trap(
        "no input satisfies [ENV_INIT]",
        "--init=standard",
        "[ENV_INIT]; i; !i",
        &["[ENV_INIT]; i"],
    );
}

#[test]
fn no_initial_state_under_robotics() {
    let clash = "[ENV_INIT]; i; [SYS_INIT]; !i";
    assert_trap("no state satisfies both", "--init=robotics", clash, &["[SYS_INIT]; !i"]);
    assert_eq!(warnings(&["check"], clash), [""; 0]);
}

#[test]
fn no_first_move_for_the_environment() {
    let stuck_at_two = "[ENV_TRANS]; n = 2 -> i'; n = 2 -> !i'";
    let harmless = ["n = 0", "n < 2"].map(|start| format!("{stuck_at_two}; [SYS_INIT]; {start}"));
    assert_trap(
        "no legal move in an initial state",
        "--init=standard",
        stuck_at_two,
        &[&harmless[0], &harmless[1]],
    );
}

#[test]
fn an_assumption_without_a_prime() {
    let harmless =
        ["[ENV_TRANS]; !i'", "[ENV_TRANS]; X !i", "[ENV_TRANS]; TRUE", "[SYS_TRANS]; n != 2"];
    assert_trap("has no prime", "--init=standard", "[ENV_INIT]; !i; [ENV_TRANS]; !i", &harmless);
}

#[test]
fn a_comparison_that_the_range_decides() {
    let harmless = ["[SYS_TRANS]; n' < 2", "[SYS_TRANS]; n' != n + 2"];
    for constant in ["n' < 3", "n' != n + 3", "n >= 0"] {
        assert_trap(
            "1 comparison constant",
            "--init=standard",
            &format!("[SYS_TRANS]; {constant}"),
            &harmless,
        );
    }
}

#[test]
fn an_unused_variable() {
    let harmless =
        ["[OUTPUT]; spare; [SYS_INIT]; spare", "[OUTPUT]; spare:0...3; [SYS_INIT]; spare@1"];
    assert_trap(
        "`spare` is declared but never used",
        "--init=standard",
        "[OUTPUT]; spare",
        &harmless,
    );
}

#[test]
fn repeats_share_one_warning_with_few_marks() {
    let spares: String = (0..50).map(|index| format!("; spare{index}")).collect();
    let told = ask(&["check"], spec(&format!("{DECLARATIONS}; [OUTPUT]{spares}"))).stderr;
    assert!(
        told.starts_with("warning: 50 variables are declared") && told.lines().count() < 20,
        "{told}"
    );
}

#[test]
fn a_vacuous_start_marks_only_the_lines_at_fault() {
    let rows = [
        ("--init=standard", "[ENV_INIT]; j & i; !!j; !i", ["j & i", "!i"]),
        (
            "--init=robotics",
            "[ENV_INIT]; !!j; i | i; [SYS_INIT]; n = 2 & !i",
            ["i | i", "n = 2 & !i"],
        ),
        (
            "--init=standard",
            "[ENV_TRANS]; !!j'; i' & i'; n = 2 -> !i'",
            ["i' & i'", "n = 2 -> !i'"],
        ),
    ];
    for (init, lines, marked) in rows {
        let told =
            ask(&["check", init], spec(&format!("{DECLARATIONS}; [INPUT]; j; {lines}"))).stderr;
        assert!(told.starts_with("warning: "), "{told}");
        assert!(marked.iter().all(|line| told.contains(line)) && !told.contains("!!j"), "{told}");
    }
}

#[test]
fn comparisons_that_are_not_marked_are_counted() {
    let told = ask(
        &["check"],
        spec(&format!("{DECLARATIONS}; [SYS_INIT]; n < 3; n < 4; n < 5; n < 6; n < 7")),
    )
    .stderr;
    assert!(told.contains("always true, and 2 more"), "{told}");
}
