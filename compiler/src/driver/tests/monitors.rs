//! On random formulas and lasso words, monitors agree with direct evaluation.

use super::chain::{Word, formula, state};
use crate::analysis::checker::Lasso;
use crate::circuit::{Encoding, State};
use crate::driver::route::Translation;
use crate::driver::settings::Settings;
use crate::model::Player;
use crate::source::{Result, Sources};
use fastrand::Rng;
use specc_runtime::internal::Budget;

const OBJECTIVES: u64 = 200;
const WORDS: usize = 30;
const ATOMS: [&str; 7] = ["a", "b", "!a", "(n = 1)", "(n != 2)", "b'", "(n' > n)"];

fn with_encoding<T: Send>(objective: &str, job: impl FnOnce(&Encoding) -> Result<T> + Send) -> T {
    let result = super::on_deep_stack(|| {
        let mut sources = Sources::default();
        sources
            .add("test", format!("[INPUT]\na\nb\n[OUTPUT]\nn:0...2\n{objective}\n").as_bytes())?;
        job(&super::read(&sources, &Budget::default())?)
    });
    result.unwrap_or_else(|failure| panic!("{objective}: {failure:?}"))
}

/// The same play with the values of the latches, unrolled until those repeat too.
pub fn with_latches(translation: &Translation, lasso: &Lasso) -> (Vec<State>, usize) {
    let (mut run, mut positions): (Vec<State>, Vec<usize>) = Default::default();
    let (mut position, mut latches) = (0, vec![false; translation.latches.len()]);
    loop {
        let now = [&lasso.states[position][..], &latches].concat();
        if let Some(start) =
            (0..run.len()).find(|&step| positions[step] == position && run[step] == now)
        {
            return (run, start);
        }
        positions.push(position);
        run.push(now.clone());
        position = lasso.after(position);
        let states = [now, [&lasso.states[position][..], &latches].concat()];
        let step = Lasso { states: &states, repeats_from: 1 };
        latches = translation
            .latches
            .iter()
            .map(|latch| step.steps(&translation.letters.circuit, latch.next)[0])
            .collect();
    }
}

/// Asserts that `translation` judges random words as the lines of `encoding` do. Returns how many
/// it accepts.
fn compare(
    encoding: &Encoding,
    translation: &Translation,
    objective: &str,
    random: &mut Rng,
) -> Result<usize> {
    let (automaton, model, mut accepted) = (translation.automaton()?, &encoding.model, 0);
    for _ in 0..WORDS {
        let states: Vec<State> = (0..random.usize(1..=7)).map(|_| state(random)).collect();
        let lasso = Lasso { states: &states, repeats_from: random.usize(..states.len()) };
        let keeps = |player| {
            let mut lines = model
                .requirements()
                .into_iter()
                .filter(|&line| model[line].section.player == player);
            lines.all(|line| lasso.satisfies(encoding, line))
        };
        let holds = !keeps(Player::Environment) || keeps(Player::System);
        let (run, repeats_from) = with_latches(translation, &lasso);
        let word =
            Word { lasso: Lasso { states: &run, repeats_from }, letters: &translation.letters };
        let accepts = word.least_recurring_colour(&automaton).is_multiple_of(2);
        assert_eq!(accepts, holds, "{objective}\non {states:?} from {}", lasso.repeats_from);
        accepted += usize::from(accepts);
    }
    Ok(accepted)
}

/// Draws objectives, and compares their monitors. Returns how many needed no explicit automaton.
fn compare_all(draw: impl Fn(&mut Rng) -> String) -> u64 {
    let (mut direct, mut telling) = (0, 0);
    for mut random in (0..OBJECTIVES).map(Rng::with_seed) {
        let objective = draw(&mut random);
        with_encoding(&objective, |encoding| {
            let translation =
                super::monitored(encoding, &encoding.model.requirements(), &Budget::default())?;
            direct += u64::from(
                translation.latches.iter().all(|latch| !latch.name.contains("state_bit")),
            );
            telling += u64::from((1..WORDS).contains(&compare(
                encoding,
                &translation,
                &objective,
                &mut random,
            )?));
            Ok(())
        });
    }
    assert!(telling > OBJECTIVES / 2, "only {telling} objectives both accept and reject");
    direct
}

fn bounded(size: usize, random: &mut Rng) -> String {
    match size {
        0 => format!(
            "({}{})",
            "X ".repeat([0, 0, 1, 2, 3][random.usize(..5)]),
            random.choice(ATOMS).unwrap()
        ),
        _ => {
            let operator = random.choice(["&", "|", "->", "<->"]).unwrap();
            format!(
                "({} {operator} {})",
                bounded(size - 1, random),
                bounded(random.usize(..size), random)
            )
        }
    }
}

fn deterministic(depth: usize, random: &mut Rng) -> String {
    let condition = bounded(random.usize(..2), random);
    let Some(depth) = depth.checked_sub(1) else { return condition };
    let owed = deterministic(depth, random);
    match random.u8(..11) {
        0 => format!("({owed} & {})", deterministic(depth, random)),
        1 | 2 => format!("({condition} -> {owed})"),
        3 => format!("(X {owed})"),
        4 => format!("(G {owed})"),
        5 => format!("({owed} U {condition})"),
        6 => format!("({owed} W {condition})"),
        7 => format!("({condition} R {owed})"),
        8 => format!("(!a U (a & {owed}))"),
        9 => format!("(b & {owed} | !b & n > 0 & {})", deterministic(depth, random)),
        _ => format!("({} -> X F {condition})", bounded(0, random)),
    }
}

#[test]
fn deterministic_formulas_and_their_negations() {
    let direct = compare_all(|random| {
        let prefix = random.choice(["", "!", "G", "G", "! G"]).unwrap();
        format!("[SYS_SPEC]\n{prefix} {}", deterministic(random.usize(..4), random))
    });
    assert!(direct > OBJECTIVES * 9 / 10, "only {direct} need no automaton");
}

#[test]
fn limits_of_deterministic_formulas() {
    let direct = compare_all(|random| {
        let prefix = random.choice(["F G", "G F !"]).unwrap();
        format!(
            "[SYS_SPEC]\n{prefix} ({} -> {})",
            bounded(0, random),
            deterministic(random.usize(..3), random)
        )
    });
    assert!(direct > OBJECTIVES * 2 / 3, "only {direct} need no automaton");
}

#[test]
fn lines_that_share_their_obligations() {
    compare_all(|random| {
        let shared = deterministic(random.usize(1..3), random);
        let mut line = || match random.u8(..4) {
            0 => shared.clone(),
            1 => format!("G ({} -> X {shared})", bounded(0, random)),
            2 => format!("G ({} -> {shared})", bounded(1, random)),
            _ => format!("({shared} & G {}) <-> F {}", bounded(0, random), bounded(0, random)),
        };
        format!("[ENV_SPEC]\n{}\n{}\n[SYS_SPEC]\n{}\n{}", line(), line(), line(), line()).replacen(
            "ENV",
            "SYS",
            random.usize(..2),
        )
    });
}

#[test]
fn any_formulas() {
    let direct = compare_all(|random| {
        format!("[SYS_SPEC]\n{}", formula(random.usize(2..=8), &ATOMS, random))
    });
    assert!(direct < OBJECTIVES * 19 / 20, "{direct} need no automaton");
}

/// Each of these is judged wrongly if one side condition is dropped.
#[test]
fn formulas_at_the_edge_of_a_rule() {
    let formulas = [
        // A single position's debt must not fail for ever.
        "F G (a -> X G b)",
        // The latch is raised anew in every step, and is paid all the same.
        "G (a -> X F b)",
        "G (a -> X F (b & X X a))",
        // Some `G` must hold from just after the last event, and no sooner.
        "G (F a | G b | G n = 1)",
        "G (F (a & X a & n = 1) | F (n = 2 & b) | G (b & X !a) | G n < 2)",
        "F (G a & F b & F n = 1)",
        // Waiting can pay though the release has begun, and two cases can both apply.
        "G (n = 1 -> a U (b & X G a))",
        "G (a & X (b W n = 1) | b & X (a W n = 0))",
        // Nothing was owed before the start.
        "G (X X a | X X b | X X X X n > 0)",
    ];
    for formula in formulas {
        with_encoding(&format!("[SYS_SPEC]\n{formula}"), |encoding| {
            let translation =
                super::monitored(encoding, &encoding.model.requirements(), &Budget::default())?;
            let mut accepted = 0;
            for mut random in (0..20).map(Rng::with_seed) {
                accepted += compare(encoding, &translation, formula, &mut random)?;
            }
            assert!((1..20 * WORDS).contains(&accepted), "{formula} has only one verdict");
            Ok(())
        });
    }
}

#[test]
fn latches_beside_an_automaton() {
    // The first line has too many states for an automaton, and most of the second ones are not
    // deterministic.
    let (mut mixed, settings) = (0, Settings::default());
    for mut random in (0..OBJECTIVES / 3).map(Rng::with_seed) {
        let [p, q, r] = [(); 3].map(|()| formula(random.usize(..2), &ATOMS, &mut random));
        let connective = random.choice(["&", "|", "<->"]).unwrap();
        let objective =
            format!("[SYS_SPEC]\nG (a -> X X X X X X b) {connective} G ({p} W {q} | G {r})");
        with_encoding(&objective, |encoding| {
            let translation = Translation::new(
                encoding,
                &encoding.model.requirements(),
                &settings,
                &Budget::default(),
            )?;
            mixed += u64::from(
                !translation.latches.is_empty() && translation.automaton()?.states.len() > 2,
            );
            compare(encoding, &translation, &objective, &mut random)
        });
    }
    assert!(mixed > OBJECTIVES / 30, "only {mixed} have both");
}

/// Each latch of these guarantees as `name: meaning`.
fn latches(guarantees: &str) -> Vec<String> {
    with_encoding(&format!("[SYS_SPEC]\n{guarantees}"), |encoding| {
        let translation =
            super::monitored(encoding, &encoding.model.requirements(), &Budget::default())?;
        Ok(translation
            .latches
            .iter()
            .map(|latch| format!("{}: {}", latch.name, latch.meaning))
            .collect())
    })
}

#[test]
fn latches_are_few_and_say_what_they_mean() {
    let cases: [(&str, &[&str]); 5] = [
        ("G (a -> F b)", &["line_7_owes_b: `F b` is owed"]),
        (
            "G (a -> X X X b)",
            &[
                "line_7_owes_b_in_2: `b` is owed in 2 steps",
                "line_7_owes_b_in_1: `b` is owed in 1 step",
                "line_7_broken: `G (!a | X X X b)` has been violated",
            ],
        ),
        (
            "!b W a\nG (b -> X (!b W a))",
            &[
                "line_7_paid_a: `!b W a`, which was owed at the start, is not owed now",
                "line_7_or_later_broken: one of the 2 formulas that it watches has been violated",
            ],
        ),
        (
            "G (a <-> X X b)\nG (a <-> X X n = 1)",
            &[
                "started: play has lasted at least 1 step",
                "a_1_ago: `a` held 1 step ago",
                "line_7_or_later_broken: one of the 2 formulas that it watches has been violated",
            ],
        ),
        (
            "F G (a -> X X b)",
            &[
                "line_7_failed: the last step violated `!a | X X b`",
                "line_7_owes_b_in_1: `b` is owed in 1 step",
            ],
        ),
    ];
    for (guarantees, expected) in cases {
        assert_eq!(latches(guarantees), expected, "{guarantees}");
    }
}
