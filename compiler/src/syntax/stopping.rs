//! Tests that each stage of each reader stops by itself when its budget is spent.

use super::reading::parse_metered;
use super::{Reading, Signals, Tree, parse};
use crate::source::{Failure, Meter, Result, Sources};
use specc_runtime::internal::Budget;
use specc_runtime::{Cancel, Error, Options};
use std::time::Duration;

fn cancelled() -> Budget {
    let cancel = Cancel::new();
    cancel.cancel();
    Budget::start(&Options::default().cancel(&cancel))
}

/// The sources of `text`, and how to read them. The extension of `name` gives the language.
fn file(name: &str, text: &str) -> (Sources, Reading) {
    let mut sources = Sources::default();
    sources.add(name, text.as_bytes()).unwrap();
    let signals = name.ends_with(".ltl").then(|| Signals::new(Some("a"), None));
    (sources, Reading { signals, ..Reading::default() })
}

fn is_cancelled(outcome: Result<Tree>) -> bool {
    matches!(outcome, Err(Failure::Stopped(Error::Cancelled)))
}

fn tlsf(guarantee: &str) -> String {
    format!("INFO {{ SEMANTICS: Mealy }} MAIN {{ INPUTS {{ a; }} GUARANTEE {{ {guarantee} }} }}")
}

/// In each case only one stage takes enough steps for the budget to be checked at all.
#[test]
fn each_stage_notices_a_cancellation() {
    let many = |text: &str| text.repeat(3000);
    let listed = |item: fn(usize) -> String, count| (0..count).map(item).collect::<String>();
    let slugs = |formula: &str| format!("[INPUT]\na\n[SYS_TRANS]\n{formula}");
    let spectra = |rest: &str| format!("module M env boolean a; {rest}");
    let cases = [
        ("lines.slugs", slugs(&many("#\n"))),
        ("infix.slugs", slugs(&format!("{}a", "a&".repeat(1000)))),
        ("prefix.slugs", slugs(&format!("{}a", "& a ".repeat(500)))),
        ("expansion.slugs", slugs("exists i in 0..3000: FALSE")),
        ("spelling.slugs", "[INPUT]\na[0..600]\n[SYS_TRANS]\nb & b".to_owned()),
        ("lexer.tlsf", tlsf(&many("/**/"))),
        ("parser.tlsf", tlsf(&";".repeat(700))),
        ("expansion.tlsf", tlsf("+[0 <= i < 3000] 1 > 0")),
        ("lexer.spectra", spectra(&many("/**/"))),
        ("expansion.spectra", spectra("gar G exists i in Int(0..3000) . false;")),
        ("trigger.spectra", spectra("gar trig [a]{300} |=> [a];")),
        ("lexer.ltl", format!("{}a", many("("))),
        ("signals.ltl", format!("{}a", listed(|k| format!("b{k} & "), 20))),
    ];
    for (name, text) in cases {
        let (sources, reading) = file(name, &text);
        assert!(is_cancelled(parse(&sources, &reading, &cancelled())), "{name}");
    }
}

/// Without a limit, each of these takes seconds and ends in an error about its size.
#[test]
fn a_long_expansion_ends_at_the_time_limit() {
    let cases = [
        ("a.slugs", "[INPUT]\na\n[SYS_TRANS]\nexists i in 0..99999: exists j in 0..99999: a"),
        ("a.tlsf", &tlsf("&&[0 <= i < 99999, 0 <= j < 99999] X a")),
        (
            "a.spectra",
            "module M env boolean a; gar exists i in Int(0..99999). exists j in Int(0..99999). a;",
        ),
    ];
    for (name, text) in cases {
        let (sources, reading) = file(name, text);
        let budget = Budget::default().with_time(Duration::from_millis(10));
        let outcome = parse(&sources, &reading, &budget).map(drop);
        assert!(matches!(outcome, Err(Failure::Stopped(Error::Timeout))), "{name}");
    }
}

/// Loops end early when the meter stops, and nothing after them may panic on what they left.
#[test]
fn a_reader_can_stop_at_any_step() {
    let cases = [
        (
            "a.slugs",
            "[CONSTANTS]\nn = 1 + 1\n[PARAMETERS]\np:0...n = n - 1\n[INPUT]\na[0..n]\nb\n\
             [OUTPUT]\nk:0...n\nc:{red, green}\n[DEFINITIONS]\nd(x) := x & e\ne := !b\n\
             [SYS_TRANS]\nname: forall i in 0..n: d(a[i]) ->\n  a[k]'\n$ 2 | b ! b' ? 0\n\
             c = (if b then red else green) & k in {0, p}\n[SYS_SPEC]\nGF[1:2] b",
        ),
        (
            "a.tlsf",
            "INFO { TITLE: \"t\" SEMANTICS: Mealy,Strict TARGET: Moore TAGS: x, y } GLOBAL { \
             PARAMETERS { n = 2; } DEFINITIONS { enum E = U: 01 V: 1*; \
             f(x) = x ~ y U _ : y otherwise : x; } } \
             MAIN { INPUTS { a[n]; E e; } OUTPUTS { b; } REQUIRE { F a[0] } \
             ASSERT { &&[i IN {0, 1 .. n - 1}] f(a[i] U b); X[2] b } \
             GUARANTEE { e == V -> F[0:1] b && a[0] != a[1]; } }",
        ),
        (
            "a.spectra",
            "module M type E = {A, B}; env E t; env boolean[3] a; sys Int(0..2) k; \
             define n := 1 + 1; predicate p(boolean x): x & PREV(x); \
             monitor boolean m { !m; G next(m) = a[0]; } asm ini k = 1 & a[1]; gar ini ONCE(m); \
             gar g{Int(0..1) i}: G next(a[(k - k + 2) / n] | p(a[i])) -> t = A; \
             gar trig [a[0]]* [m] |=> [k = 0];",
        ),
        ("a.ltl", "(GFa & X[2] a) -> G(a -> F b) & (c M d)"),
    ];
    for (name, text) in cases {
        let (sources, reading) = file(name, text);
        let whole = parse(&sources, &reading, &Budget::default()).unwrap();
        assert!(whole.errors.is_empty(), "{name}: {:?}", whole.errors);
        for steps in 0.. {
            match parse_metered(&sources, &reading, &Meter::with_first_check(&cancelled(), steps)) {
                Ok(tree) => {
                    assert!(steps > 50, "{name}");
                    assert_eq!(format!("{:?}", tree.formulas), format!("{:?}", whole.formulas));
                    break;
                }
                stopped => assert!(is_cancelled(stopped), "{name}"),
            }
        }
    }
}
