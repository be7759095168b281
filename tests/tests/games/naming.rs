//! Generated text says what its names stand for, and says it truly.

use crate::readable::{ROUTES, games, shown};
use crate::{example, spec};

/// `text` on one line, without its comment marks.
fn flowing(text: &str) -> String {
    let words = text.split_whitespace().filter(|word| !["//", "///", "#"].contains(word));
    words.collect::<Vec<_>>().join(" ")
}

fn assert_says(text: &str, sentences: &[&str]) {
    for sentence in sentences {
        assert!(flowing(text).contains(sentence), "{sentence}\n{text}");
    }
}

/// Enough clients that each gets a monitor. Line 12 is the first of the objective.
pub fn arbiter() -> String {
    let each = |line: &str| [0, 1, 2, 3].map(|k| line.replace('#', &k.to_string())).join(";");
    spec(&format!(
        "[INPUT]; {}; [OUTPUT]; {}; [SYS_SPEC]; {}; {}",
        each("ask_#"),
        each("go_#"),
        each("G (ask_# -> F go_#)"),
        each("G (go_# -> X (!go_# W ask_#))"),
    ))
}

#[test]
fn each_guard_cites_a_requirement() {
    let mut checked = 0;
    for (index, game) in games().iter().enumerate() {
        let code = shown("code", ROUTES[index % ROUTES.len()], game);
        let Some((_, fields)) = code.split_once("struct Guards<'a> {") else { continue };
        for field in fields.split("}\n").next().unwrap().split_terminator(": &'a Set,\n") {
            assert!(field.contains("stdin:"), "{field}\n{game}");
            checked += 1;
        }
    }
    assert!(checked > 200, "only {checked} guards");
}

#[test]
fn a_body_has_the_terms_of_its_formula_and_guards_say_their_predicates() {
    assert_says(
        &shown("code", &[], &example("server")),
        &[
            "y |= open & game.cpre_steps( exit \
             | guards.not_reply_and_if_link_down_then_alarm_next & game.next(&y) );",
            "| guards.not_link_down_and_reply & game.next(&after_reply)",
            // A derived guard cites the lines that relate its variables.
            "!link_down & reply stdin:21, 25, 27-28, 31 not_link_down_and_reply: &'a Set",
            "fn stay_not_alarm_from_start(",
        ],
    );
}

#[test]
fn each_residual_is_named_after_what_it_owes_and_has_a_way_to_it() {
    let server = example("server");
    for stage in ["formula", "code"] {
        assert_says(
            &shown(stage, &[], &server),
            &[
                "Owing_lasting_link_down is residual 1. It follows Start after `link_down & (reply \
                 | !alarm')`. Play never leaves it, and all that remains is `F G link_down`.",
                "After_reply is residual 2. It follows Start after `!link_down & reply`.",
                "(After_reply, Owing_reply) = from_after_reply",
            ],
        );
    }
    assert_says(&shown("plan", &[], &server), &["z_owing_reply := reach_reply("]);
    assert_says(
        &shown("product", &[], &server),
        &["reach_reply_for_link_down.W, within Owing_reply, Z_owing_reply, Y_owing_reply"],
    );

    let formula = |objective: &str, flags: &[&str]| {
        shown(
            "formula",
            flags,
            &spec(&format!("[INPUT]; a; c; [OUTPUT]; b; d; [SYS_SPEC]; {objective}")),
        )
    };
    for flags in ROUTES {
        let sentences = ["after `b`. It is won outright.", "after `!a & !b`. It is lost outright"];
        assert_says(&formula("a U b", flags), &sentences);
    }
    for (objective, sentence) in [
        ("X X b", "Violated is residual 3. It follows Owing_b after `!b`."),
        ("G (a -> X (b U d))", "Owing_d is residual 1. It follows Start after `a`."),
        ("G (a -> F b) & G (c -> F d)", "Z_owing_b_and_d is residual 3."),
    ] {
        assert_says(&formula(objective, &[]), &[sentence]);
    }
}

#[test]
fn many_like_goals_share_a_function_and_few_keep_their_names() {
    let functions = |goals: usize| {
        let lines = format!("[OUTPUT]; n:0...99; [SYS_LIVENESS]; forall i in 1..{goals}: n = i");
        shown("code", &[], &spec(&lines)).matches("\nfn reach_").count()
    };
    assert_eq!([7, 8, 99].map(functions), [7, 1, 1]);
}

#[test]
fn a_goal_that_carries_the_safety_latch_says_so() {
    assert_says(
        &shown("code", &[], &arbiter()),
        &[
            "fn reach_not_line_12_owes_go_0(",
            "fn reach_not_line_13_owes_go_1(",
            "guards.line_12_owes_go_0_or_line_12_or_later_broken",
            "`!line_12_or_later_broken` changes only finitely often.",
            "(G F g) & (F G s) = G F (g & s)",
            "(stdin:12-19): one of the 8 formulas that it watches has been violated",
        ],
    );
}

#[test]
fn a_list_of_many_places_is_wrapped() {
    let lines: String = (0..60).map(|k| format!("G (n = {k} -> X X b)\n\n")).collect();
    let code = shown("code", &[], &format!("[INPUT]\nn:0...63\n[OUTPUT]\nb\n[SYS_SPEC]\n{lines}"));
    assert_says(&code, &["stdin:6, 8, 10,"]);
    assert_eq!(code.lines().find(|line| line.chars().count() > 120), None);
}

#[test]
fn drawings_define_the_latches_that_they_name() {
    for stage in ["automaton", "chain", "product"] {
        for format in ["--format=text", "--format=dot"] {
            let drawing = shown(stage, &[format], &arbiter());
            assert_says(&drawing, &["latch line_13_owes_go_1 (stdin:13): `F go_1` is owed"]);
        }
    }
}
