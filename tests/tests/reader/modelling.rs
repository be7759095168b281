//! Each form of the modelling language against its expansion by hand.

use crate::{answer, on, printed};

const MODELLED: &str = "\
a[0..n-1]
x:0...n-1
k:-3...4
load[0..1][-1..0]:0...n/2
light:{red, amber, green}
lamp:{green, off, red}
[CONSTANTS]
m = 2
n = m + 1
[DEFINITIONS]
either(p, q) := p | q
double(x) := x + x
idle := !some(a)
some(row) := exists i in 0..n-1: row[i]
answered(p, q) := G (p -> F q)
ends := {0, n - 1}
advice := if idle then red else green
";

/// The same variables as slugs declares them, with integers for the enumerations.
const BY_HAND: &str = "\
a[0]\na[1]\na[2]\nx:0...2\nk:-3...4\nl00:0...1\nl01:0...1\nl10:0...1\nl11:0...1\nl:0...2\nlp:0...2\n";

/// Joins the variables that the two spell differently.
const TIES: &str = "l00 = load[0][-1] & l01 = load[0][0] & l10 = load[1][-1] & l11 = load[1][0] \
    & (l@0.0.2 <-> light@0.0.2) & (l@1 <-> light@1) & (lp@0.0.2 <-> lamp@0.0.2) & (lp@1 <-> lamp@1)";

const PAIRS: &[(&str, &str)] = &[
    // Quantifiers
    ("forall i in 0..n-1: a[i]", "a[0] & a[1] & a[2]"),
    ("!forall i in 1...m: a[i] & x = 0", "!(a[1] & a[2] & x = 0)"),
    ("a[0] & exists i in {2, 1}: a[i] | x = i", "a[0] & (a[1] | a[2] | x > 0)"),
    ("(count i in 0..n-1: a[i]) = 2", "(a[0] | a[1] | a[2]) & !(a[0] ^ a[1] ^ a[2])"),
    ("k = sum i in 0..1: sum j in -1..0: (i + 1) * load[i][j]", "k = l00 + l01 + 2 * (l10 + l11)"),
    (
        "forall i in 0..2: forall j in i+1..2: !(a[i] & a[j])",
        "!(a[0] & a[1] | a[0] & a[2] | a[1] & a[2])",
    ),
    ("exists x in {a[0], !a[1]}: x", "a[0] | !a[1]"),
    (
        "(forall i in n..n-1: a[9]) & !(exists i in {}: TRUE) & x = (count i in n+1..n: TRUE) + sum i in {}: 7",
        "x = 0",
    ),
    ("forall i in 0..n-1: i > 0 & a[i] -> a[i - 1]", "(a[1] -> a[0]) & (a[2] -> a[1])"),
    ("forall i in 0..n-1: if i = m then x = 0 else a[i + 1]", "a[1] & a[2] & x = 0"),
    // Indices
    ("a[x]", "x = 0 & a[0] | x = 1 & a[1] | x = 2 & a[2]"),
    ("a[(x + 1) % n]", "x = 2 & a[0] | x = 0 & a[1] | x = 1 & a[2]"),
    ("load[x / 2][-(x % 2)] = 1", "x = 0 & l01 = 1 | x = 1 & l00 = 1 | x = 2 & l11 = 1"),
    (
        "G (a[x]' -> a[0]) & a[1]",
        "G (x' = 0 & a[0]' | x' = 1 & a[1]' | x' = 2 & a[2]' -> a[0]) & a[1]",
    ),
    (
        "G (a'[x] -> a[0]) & a[1]",
        "G (x = 0 & a[0]' | x = 1 & a[1]' | x = 2 & a[2]' -> a[0]) & a[1]",
    ),
    // Definitions
    ("either(a[0], a[1]) & a[2]", "(a[0] | a[1]) & a[2]"),
    ("double(x - 1) * 2 = k", "4 * (x - 1) = k"),
    ("idle ^ idle' & x = 0", "!(a[0] | a[1] | a[2]) ^ !(a[0] | a[1] | a[2])' & x = 0"),
    ("answered(a[0], G a[1]) & a[2]", "G (a[0] -> F G a[1]) & a[2]"),
    ("x in ends", "x != 1"),
    // Conditionals, membership and division
    ("k = if a[0] then x else -x - 1", "a[0] & k = x | !a[0] & k = -x - 1"),
    (
        "if a[0] then G a[1] else if a[1] then a[2] else x = 0 | x = 1",
        "a[0] & G a[1] | !a[0] & (a[1] & a[2] | !a[1] & x < 2)",
    ),
    ("k + 1 in -x..x & !k in {0, x}", "k + 1 >= -x & k + 1 <= x & k != 0 & k != x"),
    ("k / 2 = -2 | k % 3 = 1", "k = -3 | k = -2 | k = 1 | k = 4"),
    ("k / (x + 1) * 2 = -7 / 4", "x = 0 & k = -1 | x > 0 & k < 0 & k >= -x - 1"),
    // Enumerations
    ("light = green & lamp != green", "l = 2 & lp != 0"),
    ("light in {red, amber} & off = lamp", "l < 2 & lp = 1"),
    ("light = lamp", "l = 0 & lp = 2 | l = 2 & lp = 0"),
    (
        "light = advice & lamp != advice",
        "(a[0] | a[1] | a[2]) & l = 2 & lp != 0 | !(a[0] | a[1] | a[2]) & l = 0 & lp != 2",
    ),
    ("advice' = red & a[0]", "!(a[0] | a[1] | a[2])' & a[0]"),
    ("(if a[0] then light else lamp) = red", "a[0] & l = 0 | !a[0] & lp = 2"),
    ("exists c in {red, green}: light = c & (c = red -> a[0])", "l = 0 & a[0] | l = 2"),
    // Time
    ("X[m] a[0] & X[0] a[1]", "X X a[0] & a[1]"),
    ("F[1:m] a[0] & G[0:1] a[1]", "(X a[0] | X X a[0]) & a[1] & X a[1]"),
    ("a[2] & X X (Y a[0] & !Y Y a[1])", "a[2] & X a[0] & !a[1]"),
    ("X (O a[0] & H a[1])", "(a[0] | X a[0]) & a[1] & X a[1]"),
    ("X (a[0] S a[1]) & !Y TRUE & a[2]", "(X a[1] | X a[0] & a[1]) & a[2]"),
    ("X X (O[1:5] a[0] & H[m:n] a[1])", "(a[0] | X a[0]) & a[1]"),
];

#[test]
fn each_form_means_its_expansion() {
    let mirrors = BY_HAND.split_once("4\n").unwrap().1;
    for (modelled, by_hand) in PAIRS {
        // With inputs alone, the environment finds any play on which the two differ.
        let both = format!(
            "[INPUT]\n{mirrors}{MODELLED}[ENV_INIT]\n{TIES}\n[ENV_TRANS]\n({TIES})'\n\
             [SYS_SPEC]\n({modelled}) <-> ({by_hand})\n"
        );
        assert!(answer(&both).0, "{modelled}");

        let spec = format!("[OUTPUT]\n{MODELLED}[SYS_SPEC]\n{modelled}\n");
        let expected = answer(format!("[OUTPUT]\n{BY_HAND}[SYS_SPEC]\n{by_hand}\n"));
        assert!((1..8 * 3 * 8 * 16 * 9).contains(&expected.1), "{by_hand} says nothing");
        assert_eq!(answer(&spec), expected, "{modelled}");
        let text = printed(&spec);
        assert!(text.contains("light:{red, amber, green}"), "{text}");
        assert_eq!(answer(&text), expected, "{text}");
    }
}

#[test]
fn a_line_that_starts_with_forall_is_one_goal_for_each_value() {
    let goal = |line: &str| answer(format!("[OUTPUT]\nx:0...2\n[SYS_LIVENESS]\n{line}\n"));
    assert_eq!(goal("forall i in 0..2: x = i"), (true, 3));
    assert_eq!(goal("tour: forall i in 0..1:\n  forall j in 0..1:\n    x = i + j"), (true, 3));
    assert_eq!(goal("(forall i in 0..2: x = i)"), (false, 0));
}

#[test]
fn what_constants_rule_out_leaves_nothing_behind() {
    let spec = "[OUTPUT]\na\n[DEFINITIONS]\nfirst(p, q) := p\n[SYS_SPEC]\n\
                first(a, (if a'' then 1 else 0) = 1 & X[5000] a & O[9:9] a)\n";
    assert_eq!(answer(spec), (true, 1));
    assert_eq!(on("show stats", spec).json()["monitor_bits"], 0);
}

#[test]
fn constants_can_be_set() {
    let spec = "[CONSTANTS]\nn = 2\ntop = 2 * n\n[OUTPUT]\na[1..n]\nx:0...top\n";
    for (settings, count) in [
        ("-q", "20"),
        ("--set n=3", "56"),
        ("--set n=0", "1"),
        ("--set top=0", "4"),
        ("--set n=9 --set top=1 --set n=1", "4"),
    ] {
        let outcome = on(&format!("check --json --count {settings}"), spec);
        assert_eq!(outcome.json()["winning_states"], count, "{settings}");
    }
    for command in ["check", "run", "build", "show spec", "synth", "explain"] {
        for (setting, named) in [("tops=1", "`tops`"), ("n=two", "`two`"), ("n", "n=8")] {
            let outcome = on(&format!("{command} --set {setting}"), spec);
            assert_eq!(outcome.status, Some(2), "{command} {setting}");
            assert!(outcome.stderr.contains(named), "{}", outcome.stderr);
        }
    }
}

#[test]
fn a_file_can_state_its_timing() {
    let copier = "[INPUT]\ni\n[OUTPUT]\no\n[SYS_TRANS]\no' <-> i'\n";
    assert_eq!(answer(format!("[TIMING]\nmealy\n{copier}")), (true, 4));
    assert_eq!(answer(format!("[TIMING]\nMoore\n{copier}")), (false, 0));
    assert_eq!(on("check --moore", format!("[TIMING]\nmealy\n{copier}")).status, Some(1));
    assert_eq!(answer(on("show spec --moore", copier).stdout), (false, 0));
}

#[test]
fn a_compass_has_all_its_directions() {
    let spec = "[OUTPUT]\nd:{N, E, S, W}\n[SYS_SPEC]\nd in {W, S} W W = d\n";
    assert_eq!([answer(spec), answer(printed(spec))], [(true, 2); 2]);
}

#[test]
fn files_for_slugs_keep_their_meaning() {
    let words = "forall exists count sum if then else in Y O H S INCLUDE TIMING moore a..b .. X[2]";
    for word in words.split(' ') {
        let spec = format!("[OUTPUT]\n{word}\nb\n[SYS_TRANS]\n[{word}] -> !b & {word}'\n");
        assert_eq!([answer(&spec), answer(printed(&spec))], [(true, 3); 2], "{word}");
    }
    let count = |lines: &str| answer(format!("[OUTPUT]\n{lines}\n")).1;
    assert_eq!(count("arm:ready\n[SYS_TRANS]\narm:ready"), 1);
    assert_eq!(count("a\n[SYS_SPEC]\nG[a] & X[a] & F[a]"), 1);
    assert_eq!(count("x:0...3\n[SYS_SPEC]\nG (X[2] + x = 3) & G (X[1] < x)"), 0);
    assert_eq!(count("x:0...3\n[SYS_SPEC]\nG (X[2] + x = 4) & G (X[1] < x)"), 4);
}

#[test]
fn a_minus_after_a_bound_belongs_to_the_operand() {
    let text = printed("[OUTPUT]\nx:-3...3\n[SYS_SPEC]\nX[2] -x = 1\n");
    assert_eq!(text, printed("[OUTPUT]\nx:-3...3\n[SYS_SPEC]\nX[2] (-x = 1)\n"));
}

#[test]
fn a_range_in_a_declaration_always_makes_an_array() {
    for (lines, states) in [("", 8), ("[SYS_TRANS]\na[0]", 4), ("[CONSTANTS]", 8)] {
        let spec = format!("[OUTPUT]\na[0..2]\n{lines}\n");
        assert_eq!([answer(&spec).1, answer(printed(&spec)).1], [states; 2], "{lines}");
    }
    assert!(crate::refusal("[OUTPUT]\na[0..2]\n[SYS_TRANS]\n!a[0..2]").contains("is a range"));
    // A name of another language that looks so is renamed.
    let shown = on("show spec --ins=", "G \"a[0..2]\"").stdout;
    assert_eq!(answer(shown).1, 1);
}

#[test]
fn the_printed_file_shows_the_grouping() {
    let text =
        printed("[INPUT]\na\nb\nx\ny\n[SYS_SPEC]\nG a | b U x & !y ^ a\na -> b <-> x\na & b & x\n");
    assert!(text.ends_with("((G a) | ((b U x) & !y)) ^ a\n(a -> b) <-> x\na & b & x\n"), "{text}");
}

#[test]
fn the_printed_file_keeps_names_and_frees_the_words_that_it_needs() {
    let spec = "[OUTPUT]\nif\na[0..1]\nmode[0..1]:{on, else}\n[SYS_TRANS]\n\
                few: (count i in 0..1: a[i]) < 2 & if\nlit: forall i in 0..1: a[i] -> mode[i] = else\n";
    let expected = "[INPUT]\n\n[OUTPUT]\nif_  # if\na[0..1]\nmode[0..1]:{on, else_}\n\n[SYS_TRANS]\n\
                    few: (if a[0] then 1 else 0) + (if a[1] then 1 else 0) < 2 & if_\n\
                    lit: a[0] -> mode[0] = else_  # i = 0\nlit: a[1] -> mode[1] = else_  # i = 1\n";
    assert_eq!(printed(spec), expected);
    assert_eq!([answer(spec), answer(expected)], [(true, 8); 2]);
}

#[test]
fn other_languages_print_as_the_same_game() {
    for spec in [
        "spec Words\nenv {then, ^in, ^sum} pick;\nsys {^sum, else, then} Y_;\nsys boolean[2] X;\n\
         gar G (next(Y_) = ^sum <-> next(pick) = ^sum);\ngar G (pick = then -> Y_ != then & X[0]);\n",
        "INFO { TITLE: \"t\" DESCRIPTION: \"d\" SEMANTICS: Moore TARGET: Moore }\n\
         MAIN { INPUTS { next; if; } OUTPUTS { TRUE[2]; O; } \
         GUARANTEE { G (next -> X[2] TRUE[0]); if R (O && !TRUE[1]); } }\n",
    ] {
        assert_eq!(answer(printed(spec)), answer(spec), "{}", printed(spec));
    }
}

#[test]
fn nested_definitions_stay_shared() {
    // Written out, each would have 2^200 operators.
    for (first, step) in [
        ("d0(p) := p | b'", "d#(p) := d@(p) & a | d@(p) & c'"),
        ("d0(p) := p ^ b'", "d#(p) := d@(!p) & a | d@(!p) & c'"),
        (
            "d0(p) := light' in {on, p}",
            "d#(p) := d@(if a then p else on) & a | d@(if a then p else on) & c'",
        ),
    ] {
        let definitions =
            (1..=200).map(|k| step.replace('#', &k.to_string()).replace('@', &(k - 1).to_string()));
        let argument = if first.contains("light") { "off" } else { "a" };
        let spec = format!(
            "[INPUT]\na\n[OUTPUT]\nb\nc\nlight:{{on, off}}\n[DEFINITIONS]\n{first}\n{}\n[SYS_TRANS]\nd200({argument})\n",
            definitions.collect::<Vec<_>>().join("\n")
        );
        let text = printed(&spec);
        assert!(text.len() < 3 * spec.len(), "{text}");
        assert_eq!([answer(&spec), answer(&text)], [(true, 16); 2]);
    }
}

#[test]
fn deep_templates_need_no_recursion() {
    const DEPTH: usize = 20_000;
    let chain: String = (1..=DEPTH).map(|k| format!("d{k} := a[0] | d{}\n", k - 1)).collect();
    let choices = "if a[0] then on else ".repeat(DEPTH);
    let spec = format!(
        "[OUTPUT]\na[0..1]\nlight:{{on, off}}\n[DEFINITIONS]\nd0 := a[1]\n{chain}is(v) := light = v\n\
         [SYS_TRANS]\nd{DEPTH}\nis({choices}off)\n"
    );
    assert_eq!([answer(&spec), answer(printed(&spec))], [(true, 3); 2]);
}
