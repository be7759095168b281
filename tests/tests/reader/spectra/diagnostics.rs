//! Errors, refusals, limits and warnings, whole.

use super::{verdict, with_variables};
use crate::{gallery, on, refusal};
use insta::assert_snapshot;

/// The refusal of each text, which follows the usual variables.
fn refusals(cases: &[&str]) -> String {
    gallery(cases.iter().map(|&text| (text, refusal(with_variables(text)))))
}

#[test]
fn syntax() {
    assert_snapshot!(refusals(&[
        "gar G a && b;\nasm GF (a | ;\nenv boolean T;\ngar x'\n;gar y\ngar 0 < n < 3;",
        "gar G a -> GF x;",
        "gar x; G y;",
        "gar x; /* open",
        "env boolean grün;",
        "gar n = 9223372036854775808;",
        "counter c(0..1) { inc: a; inc: b; }\ncounter d(0..1) { up: a; }",
        "monitor boolean s { GF s; }",
        "gar trig a = 1 |=> [x];",
        "gar (x",
        "gar n > 2.5;\nenv Int(0..1.5) k;",
    ]));
}

#[test]
fn names_and_types() {
    assert_snapshot!(refusals(&[
        "gar ligth = RED;\ngar responds(a, x);\nenv Color c;\nsys boolean a;",
        "gar G light = n;\ngar G !m = 1;\ngar G a + 1 = 2;\ngar m = 4;",
        "env {ON, OFF} power; gar light = ON; gar\nlight = power; gar\nlight < GREEN;",
        "define p := q; q := !p;\ngar p; gar q;",
        "predicate p(boolean v): p(v);\ngar p(a);\ngar p(a, b);\ngar p;",
        "pattern p(v) { G v -> x; }\ngar p(a);\ngar a -> p(a);",
        "sys boolean[3] f; gar f[3];\ngar n < 3 -> f[n];\ngar f;\ngar f[0][0];\ngar f.sum = 1;",
        "env Int(2..1) e;\nenv boolean[0] f;\nenv boolean[n] g;\nenv {A, A} h;",
        "define t[2] := {1, 2, 3}; u[2] := {1, a};\ngar t[0] = 1;\ngar u[n % 2];",
        "gar G m % n = 0;\ngar G next(next(x));\ngar G O next(x);\ngar trig [next(x)] |=> [x];",
    ]));
}

#[test]
fn ranges_indices_and_divisors() {
    assert_snapshot!(refusals(&[
        "define N := 3;\ngar forall i in Int(7..0) . x;\ngar each{Int((N - 1)..0) i}: x;",
        "gar n in {3-1};\nenv boolean[(0 - 2)] f;\nenv Int(0..(4 mod 0)) k;",
        "sys boolean[2] f;\ngar G f[next(n) - n];\ngar f[n * (3 - n)];",
        "gar m = n mod (0 - 2);",
    ]));
}

#[test]
fn what_is_refused_by_name() {
    assert_snapshot!(refusals(&[
        "weight cost: -1 x;\ngar GE x, y;\ngar GEF [x][y];",
        "define d := next(x);\nasm G d -> a;\nasm G next(PREV a);",
        "gar next(x);",
        "gar G x T y;\nsys Int(0..1)[3] k; gar k.max = 1;",
        "sys Int(2..3) k; gar k <= 1;\ngar 0 >= k;",
        "gar m = n / 2;",
        "env {1, 2, 5} k; gar k < 3;",
    ]));
}

#[test]
fn limits() {
    let calls: String =
        (0..60).map(|k| format!("predicate p{k}(): p{0}() xor p{0}();\n", k + 1)).collect();
    // The range counts at once, which leaves few steps for the test to wait for.
    let caller = "gar exists i in Int(0..9990000) . p0();";
    let chain: String = (0..3000).map(|k| format!("define d{k} := d{};\n", k + 1)).collect();
    let cases = [
        ("an array", "env boolean[1000000000][1000000000][1000] f;".to_owned()),
        ("a quantifier", "gar forall i in Int(0..1000000000) . m != i;".to_owned()),
        ("calls", format!("{calls}predicate p60(): a;\n{caller}")),
        ("defines", format!("{chain}define d3000 := a;\ngar d0;")),
        ("brackets", format!("gar {}x{};", "(".repeat(100_000), ")".repeat(100_000))),
        ("a product", format!("gar {}m = 0;", "m * ".repeat(80))),
        ("a trigger", "gar trig [a] |=> [x]{1000000000};".to_owned()),
    ];
    assert_snapshot!(gallery(cases.map(|(title, text)| (title, refusal(with_variables(&text))))));
}

#[test]
fn the_stack_holds_the_deepest_nesting_and_any_chain() {
    let nested = |open: &str, inside: &str, close: &str, depth: usize| {
        format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
    };
    let texts = [
        format!("gar {};", nested("(", "x", ")", 1999)),
        format!("gar {};", nested("forall i in Int(0..0) . ", "x", "", 990)),
        format!("gar GF {};", nested("exists i in Int(0..0) . ", "x", "", 990)),
        format!("define t[1] := {{0}}; gar m = {};", nested("t[", "0", "]", 1990)),
        format!("predicate p(boolean v): v; gar {};", nested("p(", "x", ")", 1990)),
        format!("gar trig [a] |=> {};", nested("(", "[x]", ")?[y]", 900)),
        format!("gar alw {}x;", "a -> b & ".repeat(10_000)),
    ];
    for text in texts {
        let outcome = on("show spec", with_variables(&text));
        assert_eq!(outcome.status, Some(0), "{}: {}", &text[..40], outcome.stderr);
    }
}

#[test]
fn warnings() {
    let cases = [
        "monitor boolean idle { false; }",
        "counter c(0..1) { }\ngar c = 0;",
        "pattern p(v) { alw v; }\ngar GF p(x);",
        "asm alw x -> a;",
        "asm G a;",
        "asm x;",
        "asm false;",
        "gar m = n mod 2 + 1;",
        "gar light <= wish;",
        "gar forall i in Int(0..(((0 - 1) mod 4) + 2)) . m >= i;",
    ];
    let used = "gar GF a = b | x = y | n = m | wish = light;";
    let warning = |text| on("check", with_variables(&format!("{text}\n{used}"))).stderr;
    assert_snapshot!(gallery(cases.map(|text| (text, warning(text)))));
}

#[test]
fn a_core_and_its_play_use_the_labels_and_names_of_the_file() {
    let spec = "module Gate
env boolean[2] car;
sys {UP, DOWN}[2] barrier;
pattern responds(p, q) { var boolean owed; !owed; G next(owed) = ((owed | p) & !q); GF !owed; }
gar served{Int(0..1) i}: responds(car[i], barrier[i] = UP);
gar oneLane: alw barrier[0] = DOWN | barrier[1] = DOWN;
gar closed: G barrier[1] = DOWN; // for repairs
";
    assert!(!verdict(spec));
    assert_snapshot!(on("explain", spec).stdout);
}
