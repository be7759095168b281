//! Generated files work however deep they are, and those past a limit are refused in few words.

use crate::{answer, on, printed};

const DECLARATIONS: &str = "[INPUT]\na\n[OUTPUT]\nb\nc\n";
const DEPTH: usize = 30_000;

/// Takes `line`, in each of `sections`, through every stage. It must let the system win from all 8
/// states.
fn assert_every_stage_works(sections: &[&str], line: &str) {
    for section in sections {
        let spec = format!("{DECLARATIONS}[{section}]\n{line}\n");
        assert_eq!(answer(&spec), (true, 8), "{section}");
        let text = printed(&spec);
        assert!(text.len() < 2 * spec.len(), "{section}");
        assert_eq!(answer(text), (true, 8), "{section}");
        for stage in ["show code", "synth --format aiger"] {
            let outcome = on(stage, &spec);
            assert_eq!(outcome.status, Some(0), "{stage}, {section}: {}", outcome.stderr);
        }
    }
}

#[test]
fn deep_prefix_lines() {
    assert_every_stage_works(&["SYS_TRANS"], &format!("{}b'", "& | a b' ^ c' ".repeat(DEPTH / 2)));
    assert_every_stage_works(
        &["SYS_LIVENESS"],
        &format!("{}b{}", "& ".repeat(DEPTH), " | a c".repeat(DEPTH)),
    );
}

#[test]
fn long_infix_chains() {
    assert_every_stage_works(&["SYS_TRANS"], &format!("{}c'", "(a | b') & ".repeat(DEPTH)));
    assert_every_stage_works(&["SYS_SPEC"], &format!("{}G F c", "G F b & ".repeat(DEPTH)));
}

#[test]
fn deep_infix_nesting() {
    let line = format!("{}c'{}", "!(a & !(b' & ".repeat(DEPTH / 2), "))".repeat(DEPTH / 2));
    assert_every_stage_works(&["SYS_TRANS", "SYS_LIVENESS", "SYS_SPEC"], &line);
}

#[test]
fn buffer_entries_stay_shared() {
    // Each entry reads the one before twice, so written out the line would have 2^2000 operators.
    let entries: String =
        (0..2000).map(|entry| format!(" | & ? {entry} a & ? {entry} c'")).collect();
    assert_every_stage_works(&["SYS_TRANS", "SYS_LIVENESS"], &format!("$ 2001 b'{entries}"));
}

#[test]
fn wide_ranges_are_not_enumerated() {
    let spec = "[INPUT]\ni:0...1000000000\n[OUTPUT]\no:0...1000000000\n[SYS_TRANS]\no' = i'\n";
    assert_eq!(answer(spec), (true, 1_000_000_001 * 1_000_000_001));
    for stage in ["show code", "synth --format aiger"] {
        assert_eq!(on(stage, spec).status, Some(0), "{stage}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn refusals_within_two_gibibytes() {
    let capped = |path: &str, spec: String| {
        let outcome = specc_tests::command::run(
            crate::after_shell("ulimit -v 2097152").args(["check", path]),
            spec,
        );
        assert_eq!((outcome.status, &outcome.stdout[..]), (Some(2), ""), "{}", outcome.stderr);
        outcome.stderr
    };
    let refused = |spec: String| capped("-", spec);
    let formula = |line: &str| refused(format!("{DECLARATIONS}[SYS_SPEC]\n{line}\n"));
    let wide = "[OUTPUT]\nx:0...9999999999999\n[SYS_TRANS]\n";
    insta::assert_snapshot!(crate::gallery([
        ("an endless file", capped("/dev/zero", String::new())),
        ("a long buffer", formula("$ 99999999999 x")),
        (
            "infix nesting",
            formula(&format!("{}b{}", "X (".repeat(2_000_000), ")".repeat(2_000_000)))
        ),
        ("prefix nesting", formula(&format!("{}b", "& ".repeat(4_000_001)))),
        ("temporal nesting", formula(&format!("{}b", "X ".repeat(1102)))),
        ("formulas", formula(&"b\n".repeat(4_000_001))),
        (
            "bits",
            refused((0..20_001).fold("[INPUT]\n".to_owned(), |text, k| text + &format!("v{k}\n")))
        ),
        ("a long range", formula("forall i in 0..9223372036854775807: b")),
        ("nested ranges", formula("(forall i in 1..99999: forall j in 1..99999: b)")),
        ("bound names", formula(&format!("{}b", "exists i in 0..0: ".repeat(101)))),
        (
            "a large array",
            refused("[CONSTANTS]\n[INPUT]\na[0..999999999][0..999999999]\n".to_owned())
        ),
        ("a long name", refused(format!("[INPUT]\n{}:0...999\n", "n".repeat(4097)))),
        ("a wide bound", refused("[INPUT]\nx:0...9223372036854775808\n".to_owned())),
        ("a wide number", refused(format!("{wide}x < 18446744073709551616\n"))),
        ("a wide product", refused(format!("{wide}x * x * 9999999999999 > 1\n"))),
    ]));
}

#[test]
fn too_large_an_automaton_is_unknown() {
    let outcome = on(
        "check --monitors never",
        format!("{DECLARATIONS}[SYS_SPEC]\nG (a -> {}b)\n", "X ".repeat(20)),
    );
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(3), "UNKNOWN\n"));
    insta::assert_snapshot!(outcome.stderr);
}

#[test]
fn parameters_have_more_room_than_variables_unless_they_are_swept() {
    let with = |count: usize| {
        format!("[PARAMETERS]\np[1..{count}] = FALSE\n[OUTPUT]\no\n[SYS_TRANS]\no' | p[1]\n")
    };
    assert_eq!(on("check", with(21_000)).status, Some(0));
    for (command, count, words) in [
        ("sweep", 21_000, "the swept parameters need more than 20000 bits"),
        ("check", 300_001, "the parameters need more than 300000 bits"),
    ] {
        let outcome = on(command, with(count));
        assert!(outcome.status == Some(2) && outcome.stderr.contains(words), "{}", outcome.stderr);
    }
}
