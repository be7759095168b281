//! Compares what the sections say with the formula that they came from, play by play.

use crate::source::Sources;
use crate::syntax::{Binary, Expr, Reading, Role, Tree, Unary, parse};
use fastrand::Rng;
use specc_runtime::internal::Player;

const STATES: usize = 4;

/// A play of four signals that goes on from its last state to that at `stem`.
struct Lasso {
    states: [u8; STATES],
    stem: usize,
}

/// Where in a [`Lasso`] something holds.
type Truth = [bool; STATES];

fn both(a: Truth, b: Truth) -> Truth {
    std::array::from_fn(|k| a[k] && b[k])
}

fn not(a: Truth) -> Truth {
    a.map(|holds| !holds)
}

impl Lasso {
    fn next(&self, a: Truth) -> Truth {
        std::array::from_fn(|k| a[if k + 1 < STATES { k + 1 } else { self.stem }])
    }

    fn weak_until(&self, a: Truth, b: Truth) -> Truth {
        (0..STATES)
            .fold([true; STATES], |so_far, _| not(both(not(b), not(both(a, self.next(so_far))))))
    }

    fn always(&self, a: Truth) -> Truth {
        self.weak_until(a, [false; STATES])
    }

    /// Whether the system wins it, by the meaning of the sections.
    fn satisfies(&self, tree: &Tree) -> bool {
        let mut values: Vec<Truth> = Vec::new();
        for (_, expr) in tree.expressions.iter() {
            let operands: Vec<Truth> = expr.operands().map(|id| values[id.index()]).collect();
            values.push(match (expr, &operands[..]) {
                (Expr::Constant(value), _) => [value; STATES],
                (Expr::Variable(id), _) => self.states.map(|state| state >> id.index() & 1 == 1),
                (Expr::Unary(Unary::Not, _), &[a]) => not(a),
                (Expr::Unary(Unary::Next, _), &[a]) => self.next(a),
                (Expr::Unary(Unary::Globally, _), &[a]) => self.always(a),
                (Expr::Unary(Unary::Finally, _), &[a]) => not(self.always(not(a))),
                (Expr::Binary(Binary::And, ..), &[a, b]) => both(a, b),
                (Expr::Binary(Binary::Or, ..), &[a, b]) => not(both(not(a), not(b))),
                (Expr::Binary(Binary::Implies, ..), &[a, b]) => not(both(a, not(b))),
                (Expr::Binary(Binary::WeakUntil, ..), &[a, b]) => self.weak_until(a, b),
                _ => unreachable!("no test has {expr:?}"),
            });
        }
        let sides = |role: Role| {
            [Player::Environment, Player::System].map(|player| {
                let formulas = tree.formulas.iter().filter(|formula| {
                    formula.section.role == role && formula.section.player == player
                });
                formulas
                    .fold([true; STATES], |all, formula| both(all, values[formula.root.index()]))
            })
        };
        let ([env_init, sys_init], [env_trans, sys_trans], [env_spec, sys_spec]) =
            (sides(Role::Init), sides(Role::Trans), sides(Role::Ltl));
        let objective = !(self.always(env_trans)[0] && env_spec[0]) || sys_spec[0];
        !env_init[0] || (sys_init[0] && self.weak_until(sys_trans, not(env_trans))[0] && objective)
    }
}

fn read(semantics: &str, sections: &str) -> Tree {
    let text = format!(
        "INFO {{ SEMANTICS: {semantics} }} MAIN {{ INPUTS {{ a; b }} OUTPUTS {{ x; y }} {sections} }}"
    );
    let mut sources = Sources::default();
    sources.add("test", text.as_bytes()).unwrap();
    let tree = parse(&sources, &Reading::default(), &Default::default()).unwrap();
    assert!(tree.errors.is_empty(), "{text}: {:?}", tree.errors);
    tree
}

/// A formula of one of the kinds that the choice of a section tells apart.
fn formula(rng: &mut Rng, depth: u32) -> String {
    let (input, output) =
        (rng.choice(["a", "!a", "b"]).unwrap(), rng.choice(["x", "!x", "y"]).unwrap());
    match rng.u32(..if depth == 0 { 8 } else { 14 }) {
        0 | 1 => input.to_owned(),
        2 => output.to_owned(),
        3 => format!("({input} || {output})"),
        4 => format!("({output} || X {input})"),
        5 => format!("({input} || X {output})"),
        6 => format!("F {output}"),
        7 => format!("G F {input}"),
        8 => format!("G {}", formula(rng, depth - 1)),
        9 => format!("({} && {})", formula(rng, depth - 1), formula(rng, depth - 1)),
        10 | 11 => format!("({} -> {})", formula(rng, depth - 1), formula(rng, depth - 1)),
        _ => {
            let [beside, left, right] = [(); 3].map(|()| formula(rng, depth - 1));
            format!("({} {beside} && ({left} -> F {right}))", if rng.bool() { "G" } else { "" })
        }
    }
}

#[test]
fn the_sections_hold_of_the_same_plays_as_the_formula() {
    const NAMES: [&str; 6] = ["INITIALLY", "PRESET", "REQUIRE", "ASSERT", "ASSUME", "GUARANTEE"];
    let mut roles_in_use = Vec::new();
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let lists = NAMES.map(|name| match name {
            "GUARANTEE" => formula(&mut rng, 2),
            _ if rng.bool() => "true".to_owned(),
            _ => formula(&mut rng, 1),
        });
        let [initially, preset, require, assert, assume, guarantee] = &lists;
        let (semantics, owed, guaranteed) = match rng.bool() {
            true => ("Mealy,Strict", format!("({assert} W !{require})"), guarantee.clone()),
            false => ("Mealy", "true".to_owned(), format!("G {assert} && {guarantee}")),
        };
        let sections: String =
            NAMES.iter().zip(&lists).map(|(name, list)| format!("{name} {{ {list} }} ")).collect();
        let placed = read(semantics, &sections);
        roles_in_use.extend(placed.formulas.iter().map(|formula| formula.section.name()));

        // Nothing looks under a negation, so this is one requirement.
        let whole = format!(
            "{initially} -> {preset} && {owed} && (G {require} && {assume} -> {guaranteed})"
        );
        let whole = read("Mealy", &format!("GUARANTEE {{ !!({whole}) }}"));
        assert_eq!(whole.formulas.len(), 1);
        for _ in 0..24 {
            let lasso = Lasso { states: rng.u32(..).to_le_bytes(), stem: rng.usize(..STATES) };
            assert_eq!(lasso.satisfies(&placed), lasso.satisfies(&whole), "{semantics} {sections}");
        }
    }
    roles_in_use.sort_unstable();
    roles_in_use.dedup();
    assert_eq!(roles_in_use.len(), 6, "{roles_in_use:?}");
}
