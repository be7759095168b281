//! The words of a set of letters, read back by the parser, are that set.

use crate::analysis::checker::Lasso;
use crate::circuit::{Circuit, Encoding, State};
use crate::model::{Model, Primes};
use crate::objective::letters::{Letters, Predicate};
use crate::source::Sources;
use crate::syntax::slugs;
use fastrand::Rng;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Budget, Lit};

/// `x` has codes out of range and a negative bound, and `y` has no spare code.
const VARIABLES: &str = "[INPUT]\na\nx:-1...3\n[OUTPUT]\ny:2...5\n";

fn with_encoding<T>(text: &str, task: impl FnOnce(&Encoding) -> T) -> T {
    let mut sources = Sources::default();
    sources.add("test", text.as_bytes()).unwrap();
    let model = Model::new(
        &sources,
        slugs::parse(&sources, &Default::default(), &Default::default()),
        &Budget::default(),
    )
    .unwrap_or_else(|error| panic!("{text}{error:?}"));
    task(&Encoding::new(model, &Budget::default()).unwrap())
}

/// Calls `task` with the set of each of `formulas`. None of them has words yet.
fn with_sets<T>(
    variables: &str,
    formulas: &[&str],
    task: impl FnOnce(&Encoding, &mut Letters, Vec<Bdd>) -> T,
) -> T {
    with_encoding(
        &format!("{variables}[SYS_LIVENESS]\n({})\n", formulas.join(")\n(")),
        |encoding| {
            let mut letters = Letters::new(encoding, &Budget::default()).unwrap();
            let requirements = encoding.model.requirements().into_iter();
            let sets =
                requirements.map(|id| letters.spell_out(encoding.predicate(id)).unwrap()).collect();
            task(encoding, &mut letters, sets)
        },
    )
}

/// The value of `lit` in each step between values in range. Only `x` and `a` are ever primed.
fn truth_table(encoding: &Encoding, circuit: &Circuit, lit: Lit) -> Vec<bool> {
    let mut states: Vec<State> = Vec::new();
    for code in 0..2 * 5 * 4 * 2 * 5 {
        let (now, next) = (code % 40, code / 40);
        states.push(encoding.layout.encode(&[now % 2, now / 2 % 5 - 1, now / 10 + 2]).unwrap());
        states.push(encoding.layout.encode(&[next % 2, next / 2 - 1, 2]).unwrap());
    }
    Lasso { states: &states, repeats_from: 0 }.steps(circuit, lit).into_iter().step_by(2).collect()
}

fn table_of(formula: &str) -> Vec<bool> {
    with_encoding(&format!("{VARIABLES}[SYS_LIVENESS]\n({formula})\n"), |encoding| {
        truth_table(
            encoding,
            &encoding.circuit,
            encoding.predicate(encoding.model.requirements()[0]),
        )
    })
}

fn random_formula(random: &mut Rng, depth: usize) -> String {
    if depth > 0 {
        let [left, right] = [(); 2].map(|()| random_formula(random, depth - 1));
        return format!("({left}) {} ({right})", random.choice(["&", "|", "^", "->"]).unwrap());
    }
    let comparison = random.choice(["=", "!=", "<", "<=", ">", ">="]).unwrap();
    match random.u8(..8) {
        0 => random.choice(["a", "a'", "x@1"]).unwrap().to_owned(),
        1 => format!("x' {comparison} x + {}", random.i8(0..2)),
        2 => format!("x + 2 {comparison} y"),
        3 | 4 => format!("y {comparison} {}", random.i8(2..=5)),
        _ => format!(
            "{} {comparison} {}",
            random.choice(["x", "x", "x'"]).unwrap(),
            random.i8(-1..=3)
        ),
    }
}

#[test]
fn words_read_back_as_their_set() {
    for mut random in (0..80).map(Rng::with_seed) {
        let formulas = [3, 1, 1, 0].map(|deepest| {
            let depth = random.usize(deepest / 2..=deepest);
            random_formula(&mut random, depth)
        });
        let formulas = formulas.each_ref().map(String::as_str);
        with_sets(VARIABLES, &formulas, |encoding, letters, sets| {
            // Half of the runs have predicates of the user's to build on.
            for &id in &encoding.model.requirements()[1..if random.bool() { 4 } else { 1 }] {
                let text = encoding.model.words(encoding.model[id].root, Primes::Kept);
                letters
                    .add(Predicate::written(encoding.predicate(id), &text, || {
                        encoding.model.label(id)
                    }))
                    .unwrap();
            }
            let junction = format!("({}) & !({})", formulas[2], formulas[3]);
            for (formula, set) in
                [(formulas[0], sets[0].clone()), (&junction, sets[2].without(&sets[3]).unwrap())]
            {
                let expected = table_of(formula);
                for (care_formula, care) in
                    [("TRUE", letters.manager.constant(true)), (formulas[1], sets[1].clone())]
                {
                    let predicate = letters.describe(&set, &care).unwrap();
                    let (words, cares) = (predicate.words(), table_of(care_formula));
                    let context = format!("`{words}` for `{formula}` within `{care_formula}`");
                    let read = table_of(&words);
                    assert!(
                        read == truth_table(encoding, &letters.circuit, predicate.lit),
                        "gates of {context}"
                    );
                    assert!(
                        (0..read.len()).all(|step| !cares[step] || read[step] == expected[step]),
                        "{context}"
                    );
                    let negation = table_of(&predicate.negated_if(true).words());
                    assert!(
                        negation.iter().zip(&read).all(|(a, b)| a != b),
                        "negation of {context}"
                    );
                    assert!(formula.contains('\'') || !words.contains('\''), "primes of {context}");
                    assert!(
                        formulas[1..].concat().contains('@') || !words.contains('@'),
                        "bits in {context}"
                    );
                }
            }
        });
    }
}

#[test]
fn propositions_read_back_as_their_sets() {
    for mut random in (0..40).map(Rng::with_seed) {
        let formulas = [2, 1].map(|depth| random_formula(&mut random, depth));
        with_sets(VARIABLES, &formulas.each_ref().map(String::as_str), |_, letters, sets| {
            let result = letters.over_propositions(sets).unwrap();
            for (formula, set) in formulas.iter().zip(&result.sets) {
                let mut tables = FxHashMap::default();
                for index in set.support().unwrap() {
                    let words = result.propositions[&index].text();
                    assert!(!words.contains('@'), "`{words}` in `{formula}`");
                    tables.insert(index, table_of(words));
                }
                for (step, expected) in table_of(formula).into_iter().enumerate() {
                    let mut rest = set.clone();
                    while let Some((index, high, low)) = rest.branches() {
                        rest = if tables[&index][step] { high } else { low };
                    }
                    assert_eq!(rest.is_true(), expected, "{formula}");
                }
            }
        });
    }
}

#[test]
fn sets_are_spelt_over_whole_variables() {
    let cases = [
        ("x < 1 | x > 1", "TRUE", "x != 1"),
        ("x > 1", "TRUE", "x >= 2"),
        ("x > -1 & x < 3", "TRUE", "x >= 0 & x <= 2"),
        ("x = 0 | x = 2", "x != 1 & x != 3 & x != -1", "TRUE"),
        ("x = 1 & a", "x >= 1 & a", "x <= 1"),
        ("x' = x + 1 & !(y > 3)", "TRUE", "y <= 3 & x' = x + 1"),
        ("(x' = x + 1 -> a) & (a -> !(x' = x + 1))", "TRUE", "x' != x + 1"),
        ("!(y = 3 | x = 1 | a | a')", "TRUE", "!a & x != 1 & y != 3 & !a'"),
        ("y = 3 & (a' | !a) & (a | !a')", "TRUE", "y = 3 & (a <-> a')"),
        ("a' & !a | a & !a'", "TRUE", "a ^ a'"),
        ("a & x = 1 | a & y = 3", "TRUE", "a & (x = 1 | y = 3)"),
    ];
    for (set, care, expected) in cases {
        let words = with_sets(VARIABLES, &[set, care], |_, letters, sets| {
            letters.describe(&sets[0], &sets[1])
        });
        assert_eq!(words.unwrap().words(), expected, "{set} within {care}");
    }
}

#[test]
fn next_values_are_primed_however_they_were_written() {
    let cases = [
        ("a -> X !a", "a -> !a'"),
        ("a & X (a | x + 1 = y)", "a & (a' | x' + 1 = y')"),
        ("(x - y)' < x", "x' - y' < x"),
        ("X (a U X a)", "X (a U a')"),
    ];
    for (written, expected) in cases {
        with_encoding(
            &format!("{VARIABLES}[SYS_SPEC]\n{written}\n"),
            |Encoding { model, .. }| {
                assert_eq!(
                    model.words(model[model.requirements()[0]].root, Primes::Kept),
                    expected
                );
            },
        );
    }
}

#[test]
fn the_widest_integer_is_spelt_too() {
    let variables = format!("[INPUT]\nx:{}...{}\n", i64::MIN, i64::MAX);
    let words = with_sets(&variables, &["x@63"], |_, letters, sets| {
        letters.predicate(&sets[0]).unwrap().words()
    });
    assert_eq!(words, "x >= 0");
}

#[test]
fn sets_without_short_words_get_names_of_their_own() {
    let names: Vec<String> = (0..12).map(|index| format!("b{index}")).collect();
    let parities = [names.join(" ^ "), names[1..].join(" ^ ")];
    with_sets(
        &format!("[INPUT]\n{}\n", names.join("\n")),
        &[&parities[0], &parities[1]],
        |_, letters, sets| {
            let words = [&sets[0], &sets[1], &sets[0].not()]
                .map(|set| letters.predicate(set).unwrap().words());
            assert_eq!(words, ["condition", "condition_2", "!condition"]);
        },
    );
}

#[test]
fn a_long_predicate_keeps_its_words_and_is_named_by_its_label() {
    let text = ["door_is_closed"; 8].join(" & ");
    let predicate = Predicate::written(Lit::TRUE, &text, || "line_7".to_owned());
    assert_eq!(
        (predicate.words(), predicate.name(), predicate.is_short()),
        (text, "line_7".to_owned(), false)
    );
    assert_eq!(predicate.negated_if(true).name(), "not_line_7");
}
