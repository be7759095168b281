//! Expressions of every type may be shared between operators and requirements, at no cost and with
//! no effect.

use crate::analysis::checker::Lasso;
use crate::circuit::{Encoding, State};
use crate::model::{Binary, Expr, ExprId, Expressions, Model, Unary};
use crate::source::{Failure, Result, Sources};
use crate::syntax::{Formula, Tree, slugs};
use fastrand::Rng;
use rustc_hash::FxHashMap;
use specc_runtime::internal::Budget;

fn sources(sections: &str) -> Sources {
    let mut sources = Sources::default();
    sources
        .add("test", format!("[INPUT]\na\nb\n[OUTPUT]\nn:0...2\n{sections}\n").as_bytes())
        .unwrap();
    sources
}

fn encode(sources: &Sources, tree: Tree) -> Result<Encoding> {
    Encoding::new(Model::new(sources, tree, &Budget::default())?, &Budget::default())
}

/// The tree of `sources`, with one expression for all that are equal.
fn shared(sources: &Sources) -> Tree {
    let mut tree = slugs::parse(sources, &Default::default(), &Default::default());
    let old = std::mem::take(&mut tree.expressions);
    let (mut known, mut numbers) = (FxHashMap::default(), FxHashMap::default());
    let mut images: Vec<ExprId> = Vec::new();
    for (id, expr) in old.iter() {
        let expr = match expr {
            Expr::Number(key) => {
                let number = old.number(key);
                *numbers.entry(number).or_insert_with(|| tree.expressions.literal(number))
            }
            Expr::Unary(operator, operand) => Expr::Unary(operator, images[operand.index()]),
            Expr::Binary(operator, left, right) => {
                Expr::Binary(operator, images[left.index()], images[right.index()])
            }
            atom => atom,
        };
        images.push(
            *known
                .entry(expr)
                .or_insert_with(|| tree.expressions.push(expr, old.span(id)).unwrap()),
        );
    }
    for formula in &mut tree.formulas {
        formula.root = images[formula.root.index()];
    }
    assert!(tree.expressions.len() < old.len(), "nothing is shared");
    tree
}

fn messages(outcome: Result<Encoding>) -> Vec<String> {
    let Err(Failure::Input(errors)) = outcome else { panic!("the input is at fault") };
    errors.into_iter().map(|error| error.message).collect()
}

#[test]
fn sharing_keeps_the_meaning() {
    for mut random in (0..200).map(Rng::with_seed) {
        // Each formula is made of earlier ones, and is a requirement itself.
        let mut formulas =
            ["F a", "X b", "n + 1 > n'", "G (n + 1) * (n + 1) = 4"].map(String::from).to_vec();
        for _ in 0..8 {
            let [left, right] = [(); 2].map(|()| random.choice(&formulas).unwrap().clone());
            let operator = random.choice(["&", "&", "|", "|", "->", "U", "^"]).unwrap();
            formulas.push(format!("({left}) {operator} ({right})"));
        }
        let sources = sources(&format!("[SYS_SPEC]\n{}", formulas.join("\n")));
        let encodings =
            [slugs::parse(&sources, &Default::default(), &Default::default()), shared(&sources)]
                .map(|tree| encode(&sources, tree).unwrap());
        for _ in 0..10 {
            let length = random.usize(1..=4);
            let state = |_| {
                encodings[0]
                    .layout
                    .encode(&[random.i64(0..2), random.i64(0..2), random.i64(0..3)])
                    .unwrap()
            };
            let states: Vec<State> = (0..length).map(state).collect();
            let lasso = Lasso { states: &states, repeats_from: random.usize(..length) };
            for (id, formula) in encodings[0].model.requirements().into_iter().zip(&formulas) {
                assert_eq!(
                    lasso.satisfies(&encodings[0], id),
                    lasso.satisfies(&encodings[1], id),
                    "{formula}"
                );
            }
        }
    }
}

#[test]
fn a_shared_expression_is_judged_at_each_use() {
    let cases = [
        (
            "[ENV_TRANS]\nn = 1\nX n = 1\nn = 1",
            "an environment assumption reads the next value of output `n`",
        ),
        ("[SYS_TRANS]\na' & b\na' & X a'", "this looks two steps ahead"),
        ("[SYS_SPEC]\nF a\n[SYS_TRANS]\nF a", "[SYS_TRANS] cannot hold a temporal operator"),
        // A type does not depend on the use, so it draws one error.
        ("[SYS_TRANS]\na & n\nb | a & n", "`n` is an integer, but a Boolean is needed here"),
    ];
    for (sections, message) in cases {
        let sources = sources(sections);
        assert_eq!(messages(encode(&sources, shared(&sources))), [message]);
    }
}

#[test]
fn shared_expressions_are_not_written_out() {
    let sources = sources("[SYS_SPEC]\nF a\nn = 0");
    let mut tree = slugs::parse(&sources, &Default::default(), &Default::default());
    let [eventually, is_zero] = &tree.formulas.clone()[..] else {
        panic!("there are two formulas")
    };
    let Expr::Binary(_, mut sum, zero) = tree.expressions.get(is_zero.root) else {
        panic!("it is a comparison")
    };
    let push = |expressions: &mut Expressions, expr| expressions.push(expr, is_zero.span).unwrap();

    // Each level reads the one below twice, so written out these would have 2^100 operators.
    let mut formula = eventually.root;
    for _ in 0..100 {
        sum = push(&mut tree.expressions, Expr::Binary(Binary::Add, sum, sum));
        formula = push(&mut tree.expressions, Expr::Binary(Binary::And, formula, formula));
    }
    let comparison = push(&mut tree.expressions, Expr::Binary(Binary::Equal, sum, zero));
    let negation = push(&mut tree.expressions, Expr::Unary(Unary::Not, formula));
    tree.formulas =
        [comparison, formula, negation].map(|root| Formula { root, ..is_zero.clone() }).to_vec();

    let encoding = encode(&sources, tree).unwrap();
    let requirements = encoding.model.requirements();
    assert_eq!(encoding.model.reads(&requirements), [true, false, true]);
    for (values, expected) in [([1, 0, 0], [true, true, false]), ([0, 0, 2], [false, false, true])]
    {
        let lasso = Lasso { states: &[encoding.layout.encode(&values).unwrap()], repeats_from: 0 };
        assert_eq!(
            [0, 1, 2].map(|index| lasso.satisfies(&encoding, requirements[index])),
            expected
        );
    }
}
