//! Past and bounded operators, conditionals and division, against their definitions.

use super::chain::Word;
use super::monitors::with_latches;
use crate::analysis::checker::Lasso;
use crate::circuit::{Encoding, State};
use crate::driver::route::Translation;
use crate::driver::settings::Settings;
use crate::model::{Binary, Bounds, Expr, ExprId, Expressions, Model, Unary, VariableId};
use crate::source::{Result, Sources, Span};
use crate::syntax::slugs;
use fastrand::Rng;
use specc_runtime::internal::Budget;

/// After this many rounds of a word's loop, every past formula that is drawn here repeats with it.
const ROUNDS: usize = 30;

/// Runs `job` on the one guarantee that `build` makes, over these `declarations`.
fn with_guarantee<T: Send>(
    declarations: &str,
    build: impl FnOnce(&mut Expressions) -> ExprId + Send,
    job: impl FnOnce(&Encoding, ExprId) -> Result<T> + Send,
) -> T {
    let outcome = super::on_deep_stack(|| {
        let mut sources = Sources::default();
        sources.add("test", format!("[OUTPUT]\n{declarations}\n[SYS_SPEC]\nTRUE").as_bytes())?;
        let mut tree = slugs::parse(&sources, &Default::default(), &Default::default());
        let root = build(&mut tree.expressions);
        tree.formulas[0].root = root;
        job(
            &Encoding::new(Model::new(&sources, tree, &Budget::default())?, &Budget::default())?,
            root,
        )
    });
    outcome.unwrap()
}

fn push(expressions: &mut Expressions, expr: Expr) -> ExprId {
    expressions.push(expr, Span::default()).unwrap()
}

fn variable(expressions: &mut Expressions, index: usize) -> ExprId {
    push(expressions, Expr::Variable(VariableId::new(index)))
}

fn bounds(random: &mut Rng) -> Bounds {
    let low = [0, 0, 1, 2][random.usize(..4)];
    Bounds { low, high: low + random.u32(..6) }
}

fn past(expressions: &mut Expressions, depth: usize, random: &mut Rng) -> ExprId {
    let Some(depth) = depth.checked_sub(1) else { return variable(expressions, random.usize(..2)) };
    let (a, b) =
        (past(expressions, depth, random), past(expressions, random.usize(..=depth), random));
    let operator = random.choice([Unary::Once, Unary::Historically]).unwrap();
    let expr = match random.u8(..7) {
        0 => Expr::Unary(Unary::Not, a),
        1 => Expr::Unary(Unary::Previously, a),
        2 => Expr::Unary(operator, a),
        3 | 4 => Expr::Bounded(operator, bounds(random), a),
        _ => {
            Expr::Binary(random.choice([Binary::Since, Binary::Since, Binary::Xor]).unwrap(), a, b)
        }
    };
    push(expressions, expr)
}

fn future(expressions: &mut Expressions, depth: usize, random: &mut Rng) -> ExprId {
    let Some(depth) = depth.checked_sub(1) else {
        return past(expressions, random.usize(..3), random);
    };
    let (a, b) = (future(expressions, depth, random), past(expressions, random.usize(..2), random));
    let (operator, steps) =
        (random.choice([Unary::Finally, Unary::Globally]).unwrap(), random.u32(..3));
    let expr = match random.u8(..10) {
        0 => Expr::Unary(random.choice([Unary::Not, Unary::Prime]).unwrap(), a),
        1 | 2 => Expr::Unary(operator, a),
        3..=5 => Expr::Bounded(operator, bounds(random), a),
        6 => Expr::Bounded(Unary::Next, Bounds { low: steps, high: steps }, a),
        7 => Expr::Conditional(b, a, future(expressions, 0, random)),
        _ => Expr::Binary(Binary::Implies, b, a),
    };
    push(expressions, expr)
}

/// The value of `id` at each position of `word`.
fn values(expressions: &Expressions, id: ExprId, word: &Lasso) -> Vec<bool> {
    let expr = expressions.get(id);
    let operands: Vec<Vec<bool>> =
        expr.operands().map(|operand| values(expressions, operand, word)).collect();
    let ahead = |at: usize| std::iter::successors(Some(at), |&position| Some(word.after(position)));
    let within = |at: usize, operator: Unary, low: usize, high: usize| {
        let positions: Vec<usize> = if operator.is_past() {
            (low..=high).filter_map(|steps| at.checked_sub(steps)).collect()
        } else {
            ahead(at).take(high + 1).skip(low).collect()
        };
        let mut seen = positions.into_iter().map(|position| operands[0][position]);
        if matches!(operator, Unary::Globally | Unary::Historically) {
            seen.all(|holds| holds)
        } else {
            seen.any(|holds| holds)
        }
    };
    let value = |at: usize| match expr {
        Expr::Variable(variable) => word.states[at][variable.index()],
        Expr::Unary(Unary::Not, _) => !operands[0][at],
        Expr::Unary(operator @ (Unary::Previously | Unary::Prime), _) => within(at, operator, 1, 1),
        Expr::Unary(operator, _) => within(at, operator, 0, word.states.len()),
        Expr::Bounded(operator, Bounds { low, high }, _) => {
            within(at, operator, low as usize, high as usize)
        }
        Expr::Binary(Binary::Since, ..) => (0..=at)
            .any(|start| operands[1][start] && !operands[0][start + 1..=at].contains(&false)),
        Expr::Binary(Binary::Xor, ..) => operands[0][at] != operands[1][at],
        Expr::Binary(..) => !operands[0][at] || operands[1][at],
        _ => operands[if operands[0][at] { 1 } else { 2 }][at],
    };
    (0..word.states.len()).map(value).collect()
}

#[test]
fn past_and_bounded_operators_on_lasso_words() {
    let (mut telling, mut timed) = (0, 0);
    for seed in 0..250 {
        let build = |expressions: &mut Expressions| {
            let mut random = Rng::with_seed(seed);
            let formula = future(expressions, random.usize(..3), &mut random);
            if random.bool() {
                push(expressions, Expr::Unary(Unary::Globally, formula))
            } else {
                formula
            }
        };
        with_guarantee("a\nb", build, |encoding, root| {
            let (requirements, budget, mut random) =
                (encoding.model.requirements(), Budget::default(), Rng::with_seed(seed));
            let monitored = super::monitored(encoding, &requirements, &budget)?;
            timed +=
                usize::from(monitored.latches.iter().any(|latch| latch.name.contains("timer")));
            let mut verdicts = Vec::new();
            for translation in [
                monitored,
                Translation::new(encoding, &requirements, &Settings::default(), &budget)?,
            ] {
                let automaton = translation.automaton()?;
                for _ in 0..8 {
                    // Runs of one value are what tell bounds apart.
                    let (length, odds) = (random.usize(1..=9), random.u8(1..8));
                    let states: Vec<State> = (0..length)
                        .map(|_| vec![random.u8(..8) < odds, random.u8(..8) >= odds])
                        .collect();
                    let stem = random.usize(..length);
                    let unrolled =
                        [states.clone(), vec![states[stem..].to_vec(); ROUNDS].concat()].concat();
                    let long =
                        Lasso { states: &unrolled, repeats_from: unrolled.len() - (length - stem) };
                    let holds = values(&encoding.model.expressions, root, &long)[0];

                    let (run, repeats_from) =
                        with_latches(&translation, &Lasso { states: &states, repeats_from: stem });
                    let word = Word {
                        lasso: Lasso { states: &run, repeats_from },
                        letters: &translation.letters,
                    };
                    let judgements = [
                        word.lasso.satisfies(encoding, requirements[0]),
                        word.least_recurring_colour(&automaton).is_multiple_of(2),
                    ];
                    assert_eq!(
                        judgements,
                        [holds; 2],
                        "{}on {states:?} from {stem}",
                        encoding.model.listing(&Budget::default()).unwrap()
                    );
                    verdicts.push(holds);
                }
            }
            telling += usize::from(verdicts.contains(&true) && verdicts.contains(&false));
            Ok(())
        });
    }
    assert!(
        telling > 150 && timed > 15,
        "{telling} formulas both hold and fail, and {timed} have timers"
    );
}

#[test]
fn a_long_deadline_takes_few_latches() {
    for operator in [Unary::Finally, Unary::Globally, Unary::Once] {
        let build = |expressions: &mut Expressions| {
            let (request, grant) = (variable(expressions, 0), variable(expressions, 1));
            let soon =
                push(expressions, Expr::Bounded(operator, Bounds { low: 0, high: 1000 }, grant));
            let response = push(expressions, Expr::Binary(Binary::Implies, request, soon));
            push(expressions, Expr::Unary(Unary::Globally, response))
        };
        let latches = with_guarantee("r\ng", build, |encoding, _| {
            let requirements = encoding.model.requirements();
            Ok(Translation::new(encoding, &requirements, &Settings::default(), &Budget::default())?
                .latches
                .len())
        });
        assert!(latches <= 11, "{operator:?} takes {latches} latches");
    }
}

#[test]
fn quotients_remainders_and_choices_of_all_small_numbers() {
    type Meaning = fn(i64, i64) -> i64;
    let operators: [(Option<Binary>, Meaning); 3] = [
        (Some(Binary::Divide), i64::div_euclid),
        (Some(Binary::Remainder), i64::rem_euclid),
        (None, i64::max),
    ];
    for mut random in (0..40).map(Rng::with_seed) {
        let (low, least) = (random.i64(-9..6), random.i64(1..5));
        let (high, greatest) = (low + random.i64(0..10), least + random.i64(0..5));
        for (operator, meaning) in operators {
            let build = |expressions: &mut Expressions| {
                let [a, b, result] = [0, 1, 2].map(|index| variable(expressions, index));
                // `a + b - b` has an offset below its least value.
                let sum = push(expressions, Expr::Binary(Binary::Add, a, b));
                let a = if low % 2 == 0 {
                    a
                } else {
                    push(expressions, Expr::Binary(Binary::Subtract, sum, b))
                };
                let is_less = push(expressions, Expr::Binary(Binary::Less, a, b));
                let term = operator.map_or(Expr::Conditional(is_less, b, a), |operator| {
                    Expr::Binary(operator, a, b)
                });
                let term = push(expressions, term);
                push(expressions, Expr::Binary(Binary::Equal, term, result))
            };
            with_guarantee(
                &format!("a:{low}...{high}\nb:{least}...{greatest}\nc:-20...20"),
                build,
                |encoding, _| {
                    for (a, b) in (low..=high).flat_map(|a| (least..=greatest).map(move |b| (a, b)))
                    {
                        for c in [-1, 0, 1].map(|error| meaning(a, b) + error) {
                            let lasso = Lasso {
                                states: &[encoding.layout.encode(&[a, b, c]).unwrap()],
                                repeats_from: 0,
                            };
                            let holds = lasso.satisfies(encoding, encoding.model.requirements()[0]);
                            assert_eq!(
                                holds,
                                c == meaning(a, b),
                                "{}with {a}, {b} and {c}",
                                encoding.model.listing(&Budget::default()).unwrap()
                            );
                        }
                    }
                    Ok(())
                },
            );
        }
    }
}
