//! Bare formulas, with `-f`, `--ins` and `--outs`.

use crate::tlsf::{assert_sections, count_requirements};
use crate::{gallery, on};
use insta::assert_snapshot;
use specc_tests::command::{Outcome, run};
use specc_tests::specc;

fn with(arguments: &str, formula: &str) -> Outcome {
    run(specc!().args(arguments.split(' ')).args(["-f", formula]), "")
}

#[track_caller]
fn placed(formula: &str) -> String {
    let outcome = with("show spec --ins a,b", formula);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    outcome.stdout
}

#[test]
fn operators_are_spelt_and_bind_as_in_spot() {
    let cases = [
        ("a & x W y", "a & x W y"),
        ("a => b --> x <=> y", "a -> (b -> (x <-> y))"),
        ("a xor b + x * y ^ a", "(a ^ b) | ((x & y) ^ a)"),
        ("a U b W x V y", "a U (b W (x R y))"),
        ("a M b", "!(!a W !b)"),
        ("GFa /\\ []<>~b \\/ ()x", "G F a & G F !b | X x"),
        ("Ga U X!b", "G a U X !b"),
        (
            "X[2]a | X[!]b | F[1..2]x | G[:3]y | F[2:]a",
            "X[2] a | X b | F[1:2] x | G[0:3] y | X[2] F a",
        ),
        ("a=0 | 1 | False | \"x\" /* why */", "!a | TRUE | FALSE | x"),
        ("F1 | aUb | Fr[0]", "F1 | aUb | F r[0]"),
        ("Ⓧa ∨ b̅ ∨ ○x̄", "X a | !b | X !x"),
        ("F [1:2] a | X [2] b | G[3:1]x | XX[!]y", "F[1:2] a | X[2] b | G[1:3] x | X X y"),
        ("a Ub | (a)RXb | a=0Mx=1", "a U b | a R X b | !(!!a W !x)"),
        ("a /* /* nested */ */ & b", "a & b"),
    ];
    for (formula, expected) in cases {
        assert_sections(&placed(&format!("X({formula})")), &format!("[SYS_SPEC] X ({expected})"));
    }
}

#[test]
fn an_implication_becomes_assumptions_and_guarantees() {
    assert_sections(
        &placed("GFa & GFb -> G(Fx & Fy)"),
        "[ENV_SPEC] G F a; G F b; [SYS_SPEC] G F x; G F y",
    );
    assert_sections(
        &placed("!a -> x & (GFb -> GFy)"),
        "[ENV_INIT] !a; [SYS_INIT] x; [ENV_SPEC] G F b; [SYS_SPEC] G F y",
    );
    assert_sections(
        &placed("G!(x & y) & (GFb -> GFy)"),
        "[SYS_TRANS] !(x & y); [ENV_SPEC] G F b; [SYS_SPEC] G F y",
    );
    assert_sections(&placed("Fx & (GFb -> GFy)"), "[SYS_SPEC] F x; G F b -> G F y");
}

#[test]
fn either_list_tells_the_sides() {
    let status = |arguments, formula| with(arguments, formula).status;
    assert_eq!(status("check --ins r --outs g", "G(r -> F g)"), Some(0));
    assert_eq!(status("check --ins g", "G(r -> F g) & GFr"), Some(1));
    assert_eq!(status("check --outs r", "G(r -> F g) & GFr"), Some(1));
    assert_eq!(status("check --ins=", "G(r -> F g) & GFr"), Some(0));
    assert_eq!(status("check --ins r --moore", "G(r <-> g)"), Some(1));
    assert_eq!(status("check --ins Go", "F Go"), Some(1));
    assert_eq!(status("check --ins Go --outs o", "F Go"), Some(0));
    assert_eq!(on("check --ins r", "G(r ->\n  X r)\n").status, Some(1));
    let circuit = with("syntcomp --ins r,idle --outs g", "G(r <-> g)").stdout;
    assert!(circuit.contains("i0 r\ni1 idle\n") && circuit.contains("o0 g\n"), "{circuit}");
}

#[test]
fn a_word_is_split_only_where_that_is_clear() {
    let read = |arguments: &str, formula: &str| {
        let outcome = with(&format!("show spec {arguments}"), &format!("X({formula})"));
        let line = outcome.stdout.lines().last().map(str::to_owned);
        line.unwrap_or_else(|| outcome.stderr.lines().next().unwrap().to_owned())
    };
    for (arguments, formula, expected) in [
        ("--ins Fault", "Fault", "X Fault"),
        ("--ins Fault", "GFault", "X G Fault"),
        ("--ins ault", "GFault", "X G F ault"),
        ("--ins=", "Fault | ault", "X ((F ault) | ault)"),
        ("--ins=", "Gr12 | XF1 | Ffalse", "X ((G r12) | (X F1) | (F FALSE))"),
        ("--ins FX", "FX | FX(a)", "X (FX | (F X a))"),
        ("--ins=", "Fault", "error: `Fault` may be one name, or mean `F ault`"),
        ("--ins=", "GFault | Fault", "error: `GFault` may be one name, or mean `GF ault`"),
        ("--ins=", "a Ready", "error: `Ready` may be one name, or mean `R eady`"),
        ("--ins a --outs b", "Green", "error: `Green` may be one name, or mean `G reen`"),
    ] {
        assert_eq!(read(arguments, formula), expected);
    }
}

#[test]
fn each_listed_name_reaches_its_side() {
    let status = |inputs: &str, formula: &str| {
        run(&mut specc!("check", "--ins", inputs, "-f", formula), "").status
    };
    let clash = |a: &str, b: &str| format!("G({a} -> g) & G({b} -> !g)");
    for inputs in ["r1,r2", "r1 r2", " r1,\tr2, ", "\"r1\" \"r2\""] {
        assert_eq!(status(inputs, &clash("r1", "r2")), Some(1), "{inputs}");
    }
    assert_eq!(status("door open,r", &clash("\"door open\"", "r")), Some(1));
    assert_eq!(status("\"door open\",r", &clash("(\"door open\")", "r")), Some(1));
    assert_eq!(status("door open,U", &clash("(door open)", "(U)")), Some(1));
    assert_eq!(status("\"a,b\",/arm/up", &clash("\"a,b\"", "\"/arm/up\"")), Some(1));
    for (inputs, a, b) in
        [("r1;r2", "r1", "r2"), ("R1,R2", "r1", "r2"), ("r", "r[0]", "r[1]"), ("[a,b]", "a", "b")]
    {
        assert_eq!(status(inputs, &clash(a, b)), Some(2), "{inputs}");
    }
    // A signal may go unused.
    assert_eq!(status("req1,reset", &clash("req1", "req2")), Some(0));
}

#[test]
fn a_long_conjunction_in_brackets_is_read() {
    let formula = format!("{}Fx{}", "(".repeat(5000), " & Fx)".repeat(5000));
    assert_eq!(count_requirements(&on("show spec --outs x", formula).stdout), 5001);
}

#[test]
fn faulty_formulas_are_refused() {
    let refusal = |arguments: &str, formula: &str| {
        let outcome = with(&format!("check {arguments}"), formula);
        assert_eq!(outcome.status, Some(2), "{outcome:#?}");
        outcome.stderr
    };
    assert!(refusal("--moore", "a").contains("--ins"));
    assert!(refusal("--ins a file", "a").contains("cannot be used with"));
    assert_snapshot!(gallery([
        ("several", refusal("--ins request --outs grant", "G(reqest -> F other")),
        ("both sides", refusal("--ins a --outs a", "a")),
        ("a regular expression", refusal("--ins /^r/", "r")),
        ("empty", refusal("--ins a", "")),
        ("bounds", refusal("--ins a", "F[1:x] a")),
        ("a capital", refusal("--outs stop", "G(Fault <-> stop)")),
        ("a misspelt list", refusal("--ins reqest", "G(request -> grant)")),
        ("two formulas", refusal("--ins a", "G a\nG b")),
        ("PSL", refusal("--ins a", "{a;b}")),
        ("a stray bracket", refusal("--ins a", "a) & b")),
    ]));
}

#[test]
fn a_bus_that_is_listed_otherwise_than_it_is_spelt_is_refused() {
    for (names, lists) in [
        (["r[0]", "r[1]"], ["r[0..1]", "r[2]", "r_0,r_1"]),
        (["r_0", "r_1"], ["r", "r[0],r[1]", "r0,r1"]),
        (["r1", "r2"], ["r", "r*", "r1,r3"]),
    ] {
        let formula = format!("G({} -> g) & G({} -> !g)", names[0], names[1]);
        for list in lists {
            let told = run(&mut specc!("check", "--ins", list, "-f", &formula), "").stderr;
            assert!(told.contains("is listed but not in the formula"), "{list}: {told}");
        }
    }
}

#[test]
fn a_formula_that_syfco_left_without_brackets_draws_a_warning() {
    let warnings =
        |line: &str| on("check", format!("[OUTPUT]\na\nb\nc\n[SYS_SPEC]\n{line}")).stderr;
    for line in ["a && b W c", "a U b || c"] {
        assert!(warnings(line).contains("`syfco -f ltl -m fully`"), "{line}");
    }
    assert_eq!(warnings("(a && b) W c\na && (b W c)\na & b W c"), "");
}
