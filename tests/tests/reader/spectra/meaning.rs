//! What each construct means. Every realizable case has an unrealizable neighbour.

use super::{is_realizable, verdict, with_variables};
use crate::{on, printed};

/// Each case follows the usual variables, and is realizable with the first of its two endings
/// only.
#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    for (common, wins, loses) in cases {
        for (ending, expected) in [(wins, true), (loses, false)] {
            let spec = with_variables(&format!("{common} {ending}"));
            assert_eq!(is_realizable(&spec), expected, "{common} {ending}");
        }
    }
}

/// Each formula on the inputs means the same as the second, and not as the third.
#[track_caller]
fn check_readings(declarations: &str, cases: &[[&str; 3]]) {
    let equivalence = |a: &str, b: &str| format!("gar alw ({a}) <-> ({b});\n");
    let mut all = with_variables(declarations);
    for [formula, meant, other] in cases {
        all += &equivalence(formula, meant);
        let wrong = with_variables(declarations) + &equivalence(formula, other);
        assert!(!verdict(&wrong), "{formula} is read as {other}");
    }
    assert!(is_realizable(&all), "{}", on("explain", &all).stdout);
}

#[test]
fn precedence() {
    check_readings(
        "env boolean c;",
        &[
            ["a -> b -> c", "a -> (b -> c)", "(a -> b) -> c"],
            ["a <-> b implies c", "(a iff b) -> c", "a <-> (b -> c)"],
            ["a | b xor c", "(a or b) xor c", "a | (b xor c)"],
            ["a xor b | c", "(a xor b) | c", "a xor (b | c)"],
            ["a | b and c", "a | (b & c)", "(a | b) & c"],
            ["a & b = c", "a & (b <-> c)", "(a & b) <-> c"],
            ["n mod 2 + 1 = 0", "n = 0 | n = 3", "false"],
            ["n - 1 - 1 = 1 + 0 * n", "n = 3", "n = 1"],
            ["a & b in {false}", "!(a & b)", "a & !b"],
            ["a & b S c", "a & (b SINCE c)", "(a & b) S c"],
            ["Y a S b", "(PREV a) S b", "Y (a S b)"],
            ["n--1\n = 2", "n = 2", "n = 1"],
        ],
    );
}

#[test]
fn arithmetic_and_sets() {
    check_readings(
        "env Int(1..2)[2] k; env boolean[2] f; define HALF := 7 / 2; DOWN := (0 - 7) / 2;",
        &[
            ["(n - 5) % 3 = 1", "n = 0 | n = 3", "false"],
            ["n + 1 = 0", "false", "n = 3"],
            ["n = HALF & -n = DOWN", "n = 3", "false"],
            ["n in {0, 2-3}", "n != 1", "n = 0 | n = 2"],
            ["wish not in {RED, GREEN}", "wish = AMBER", "true"],
            ["k.sum = 3", "k[0] != k[1]", "false"],
            ["k.prod = 4", "k[0] = 2 & k[1] = 2", "false"],
            ["f.all", "f[0] & f[1]", "f.any"],
            ["f.any", "f[0] | f[1]", "f.all"],
            ["a = TRUE", "a", "false"],
        ],
    );
}

#[test]
fn arrays_tables_and_quantifiers() {
    check_readings(
        "type Row = boolean[2]; env Row[3] grid; env Colour[2] lamps;
         define cost[2][2] := {{1, 2}, {n, 0}}; colours[4] := {GREEN, RED, wish, RED};
         predicate first(Row row) { row[0] }
         predicate some(): exists i in Int(0..2) . first(grid[i]);",
        &[
            ["some()", "grid[0][0] | grid[1][0] | grid[2][0]", "grid[0][0] | grid[1][0]"],
            ["grid[2][n / 2]", "n < 2 & grid[2][0] | n > 1 & grid[2][1]", "grid[2][0]"],
            ["grid[(n - 1) / 2][0]", "n < 3 & grid[0][0] | n = 3 & grid[1][0]", "grid[0][0]"],
            ["cost[n / 2][n % 2] = 2", "n = 1 | n = 2", "n = 1"],
            ["colours[n] = RED", "n = 1 | n = 3 | n = 2 & wish = RED", "n = 1 | n = 3"],
            ["lamps[n % 2] = lamps[0]", "n % 2 = 0 | lamps[1] = lamps[0]", "true"],
            ["forall c in Colour . c = RED | wish != c", "wish = RED", "true"],
            ["forall v in boolean . v | a", "a", "true"],
            ["exists i in Int(0..3) . forall j in Int(0..i) . n > j", "n > 0", "true"],
        ],
    );
}

#[test]
fn mod_has_the_sign_of_its_left_side_in_bounds_and_sizes_only() {
    let rest = "define REST := (0 - 1) mod 4; TOP := REST + 2;";
    check(&[
        ("sys Int(0..(((0 - 1) mod 4) + 2)) k;", "gar k > 0;", "gar k > 1;"),
        (&format!("{rest} sys Int(0..TOP) k; gar TOP = 5;"), "gar k > 0;", "gar k > 1;"),
        (&format!("{rest} sys boolean[TOP] f;"), "gar f.any;", "gar f.any & !f.all;"),
        (rest, "gar forall i in Int(0..TOP) . n + 2 > i;", "gar exists i in Int(0..TOP) . i > 1;"),
        (rest, "gar each{Int(0..TOP) i}: i < 2;", "gar each{Int(0..TOP) i}: i < 1;"),
        (&format!("{rest} counter c(0..TOP) {{ }}"), "gar c > 0;", "gar c > 1;"),
        (&format!("{rest} gar trig [true] |=> [x]{{TOP}};"), "gar G x -> next(!x);", "gar alw !x;"),
        ("sys Int(0..((7 mod (0 - 4)) + (0 - 5) / (0 - 2))) k;", "gar k > 4;", "gar k > 5;"),
    ]);
}

#[test]
fn indices_and_divisors_are_judged_by_their_values() {
    check_readings(
        "env boolean[2] f; env Int(4..5) k; define gaps[4] := {1, 0, 1, 0};",
        &[
            ["f[k mod 4]", "k = 4 & f[0] | k = 5 & f[1]", "f[0]"],
            ["f[n - n]", "f[0]", "f[1]"],
            ["f[n * (3 - n) / 2]", "n mod 3 = 0 & f[0] | n mod 3 != 0 & f[1]", "f[0]"],
            ["f[gaps[n] + n mod 2]", "f[1]", "f[0]"],
            ["f[(0 - 1) mod 2]", "f[1]", "f[0]"],
            ["f[(n mod (0 - 2)) + 1]", "n mod 2 = 0 & f[1] | n mod 2 = 1 & f[0]", "f[1]"],
            ["f[(0 - n) / (0 - 2)]", "n < 2 & f[0] | n > 1 & f[1]", "f[0]"],
            ["n mod (k mod 3) = 0", "k = 4 | n = 0 | n = 2", "n = 0 | n = 2"],
        ],
    );
}

#[test]
fn enumerations_are_compared_by_spelling_and_ordered_by_place() {
    check_readings(
        "env {GREEN, BLUE, RED} paint; env {4, 2, 1} size; env Colour other; env boolean BLUE;",
        &[
            ["wish = paint", "wish = RED & paint = RED | wish = GREEN & paint = GREEN", "false"],
            ["size = n", "size = 2 & n = 2 | size = 1 & n = 1", "size = 4 & n = 0"],
            ["size = 1", "size != 4 & size != 2", "size = 2"],
            ["wish < other", "wish = RED & other != RED | wish = AMBER & other = GREEN", "false"],
            ["paint = n + 1", "paint = BLUE & n = 0 | paint = RED & n = 1", "false"],
        ],
    );
}

#[test]
fn temporal_keywords() {
    check(&[
        ("gar x;", "gar G next(!x);", "gar ini !x;"),
        ("asm G a;", "gar G a;", "gar alw a;"),
        ("asm alw a;", "gar alw a;", "gar alw b;"),
        ("gar G x;", "gar !x; asm G x;", "gar !x;"),
        ("asm alw x -> a; gar alw x;", "gar G a;", "gar alw a;"),
        ("gar !x;", "gar alw next(x);", "gar alw x;"),
        ("gar GF a & next(a);", "asm GF a & next(a);", "asm GF a;"),
        ("gar G next(m) = m + 1", "| m = 3;", ";"),
        ("sys boolean[4] f; gar G next(f[n]);", "gar G next(f[0] -> n = 0);", "gar G !next(f[0]);"),
        ("", "gar each{Int(0..1) i}: GF m = i;", "gar GF forall i in Int(0..1) . m = i;"),
    ]);
}

#[test]
fn an_initial_assumption_does_not_choose_outputs() {
    check(&[
        ("gar a;", "asm x & a; gar !x;", "asm x <-> a; gar x;"),
        ("gar a;", "asm x | a; asm !x;", "asm x | a; asm !y;"),
        ("gar n < 3;", "asm m > n;", "asm m >= n;"),
        ("gar wish != RED;", "asm light = wish & light != RED;", "asm light = wish;"),
        ("gar a;", "asm a & next(!a);", "asm next(a);"),
        ("gar a;", "asm a & PREV b;", "asm ONCE a;"),
    ]);
}

#[test]
fn the_past() {
    check(&[
        ("", "gar !Y a;", "gar Y true;"),
        ("gar G next(x) = a; gar !x;", "gar alw x = PREV a;", "gar alw x = a;"),
        ("gar x = a; gar G next(x) = (x | next(a));", "gar alw x = O a;", "gar alw x = H a;"),
        ("gar x = a; gar G next(x) = (x & next(a));", "gar alw x = H a;", "gar alw x = O a;"),
        (
            "gar x = b; gar G next(x) = (next(b) | x & next(a));",
            "gar alw x = (a S b);",
            "gar alw x = (b S a);",
        ),
        ("gar !x; gar G next(x) = next(a);", "gar alw x = Y next(a);", "gar alw x = Y a;"),
    ]);
}

#[test]
fn monitors_bind_the_system_if_they_are_used() {
    let broken = "monitor boolean seen { !seen; G next(seen) = a; alw !seen; }";
    check(&[
        (broken, "define unused := seen;", "asm GF seen | !seen;"),
        (
            broken,
            "monitor boolean outer { seen; }",
            "monitor boolean o { o = seen; } gar o | true;",
        ),
        ("monitor boolean free { !free; }", "gar GF free;", "gar free;"),
    ]);
}

#[test]
fn counters() {
    let counter = |parts: &str| format!("counter c(1..3) {{ c = 2; {parts} }}");
    check(&[
        ("gar GF c > 0;", &counter("inc: x;"), &counter("inc: a;")),
        (
            "gar GF c = 3;",
            &counter("inc: true; overflow: keep;"),
            &counter("inc: a; overflow: keep;"),
        ),
        (&counter("inc: true; overflow: modulo;"), "gar G c = 3 -> next(c) = 1;", "gar G c > 1;"),
        (&counter("dec: true; underflow: keep;"), "gar G next(c) = 1;", "gar GF c = 3;"),
        (&counter("dec: true; underflow: modulo;"), "gar G c = 1 -> next(c) = 3;", "gar G c < 3;"),
        (&counter("reset: a;"), "gar G a -> next(c) = 1;", "gar G next(c) = 1;"),
        (
            "gar GF c > 0;",
            &counter("reset: a; dec: a; underflow: keep;"),
            &counter("reset: a; inc: a; overflow: keep;"),
        ),
        ("gar c = 3;", "counter c(1..3) { }", &counter("")),
    ]);
}

#[test]
fn patterns() {
    let responds = "pattern responds(p, q) {
        var {IDLE, OWED} state; state = IDLE;
        G next(state = OWED) <-> (state = OWED | p) & !q;
        GF state = IDLE; }";
    let never = "pattern never(p) { var boolean x; G !p; }";
    check(&[
        (responds, "gar responds(a, x); gar responds(b, !x);", "gar responds(a, b);"),
        (responds, "asm responds(x, a); gar GF a;", "asm responds(b, a); gar GF a;"),
        (responds, "asm responds(x, next(a)); gar GF a;", "asm responds(b, next(y)); gar GF a;"),
        (responds, "gar G responds(a, x);", "gar G responds(a, b);"),
        (never, "asm never(x);", "asm never(a);"),
        ("pattern p(q) { alw q; } gar p(x); gar !x;", "asm G x;", ""),
    ]);
}

#[test]
fn a_define_that_is_a_number_can_be_set() {
    let spec = "module M define N := 2; env Int(0..N) n; gar alw n < 3;";
    let status = |flags: &str| on(&format!("check{flags}"), spec).status;
    assert_eq!([status(""), status(" --set N=3"), status(" --set M=3")], [0, 1, 2].map(Some));
}

#[test]
fn names_that_specc_reserves_print_as_the_same_game() {
    let names = "module M env {X, F, if, U, x} ^next; sys boolean x; sys {^TRUE, ^G, in_} count;
        env boolean exists; sys boolean[2] ^FALSE; sys Int(0..1) then; env boolean ^Y;
        gar else: alw ^next = x <-> x; gar x: alw ^next = if <-> count = ^TRUE;
        gar alw ^FALSE[then] = (exists & PREV ^Y);";
    assert!(is_realizable(&format!("{names} asm GF ^next = x; gar GF x;")));
    assert!(!is_realizable(&format!("{names} asm GF ^next = X; gar GF x;")));
}

#[test]
fn what_is_shared_is_expanded_and_printed_once() {
    let mut spec = with_variables("define d0 := a; gar alw x = d80;");
    for k in 0..80 {
        spec += &format!("define d{} := (d{k} | b) & (d{k} xor n = 1);\n", k + 1);
    }
    assert!(printed(&spec).len() < 20_000);
    assert!(is_realizable(&spec));
}

#[test]
fn moore_timing_and_robotics_apply() {
    let status = |flags: &str, text: &str| {
        crate::on(&format!("check {flags}"), super::with_variables(text)).status
    };
    assert_eq!(status("--moore", "gar alw x <-> a;"), Some(1));
    assert_eq!(status("--moore", "gar alw x <-> PREV(a);"), Some(0));
    assert_eq!(status("--init standard", "gar G x;"), Some(0));
    assert_eq!(status("--init robotics", "gar G x;"), Some(1));
    assert_eq!(status("--init robotics", "gar alw x;"), Some(0));
}

#[test]
fn a_moore_machine_is_not_made_to_guess_the_past() {
    let spec = super::with_variables("gar GF PREV(next(a)) | x;");
    assert_eq!(crate::on("check", &spec).status, Some(0));
    let outcome = crate::on("check --moore", &spec);
    assert_eq!(outcome.status, Some(2), "{outcome:#?}");
    assert!(outcome.stderr.contains("`PREV` around a `next`"), "{outcome:#?}");
}

#[test]
fn a_moore_machine_is_not_made_to_guess_what_a_monitor_observes() {
    let outcome =
        |text: &str| on("check --moore", with_variables(&format!("{text} gar GF s | x;")));
    for text in [
        "monitor boolean s { s = a; }",
        "monitor boolean s { alw s = ONCE a; }",
        "monitor boolean s { G next(s) = next(a); }",
        "counter c(0..1) { c = 0; inc: next(a); overflow: keep; } define s := c = 1;",
        "pattern copy(p) { var boolean v; G v = p; } gar copy(a); define s := y;",
    ] {
        assert!(outcome(text).stderr.contains("an input of the same step"), "{text}");
    }
    for text in [
        "monitor boolean s { !s; G next(s) = a; }",
        "monitor boolean s { alw s = PREV a; }",
        "monitor boolean s { alw s = y; }",
    ] {
        assert_eq!(outcome(text).status, Some(0), "{text}");
    }
}
