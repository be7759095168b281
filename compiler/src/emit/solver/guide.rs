//! The comment that opens the loops: the notation, and each identity by which a body differs from
//! its formula.

use super::rust::comment;
use crate::plan::{Condition, Function, Plan, Set, Statement};

const NOTATION: &str = "\
Each function solves one block of the objective's optimised product, with one variable for each of its nodes
(Ehlers and Khalimov, \"Fully Generalized Reactivity(1) Synthesis\", TACAS 2024). Formulas have the specification's
operators, and indentation for brackets. `Z'` is the steps that end in `Z`. `cpre(T)`, the paper's □◇T, is the
states from which the system can force a step in `T`: `game.cpre(&z)` for `cpre(Z')`, or else `game.cpre_steps`.

A fixpoint such as `nu_z` is shown its variables after each sweep over them and each call. It tells when all parts
of its loop have run without a change, and records the ranks from which `synthesize` makes a controller.

Bodies differ from their formulas by these identities.

Variables move one way, so each update may use the latest values of the others:
    νZ. f(Z) = νZ. Z & f(Z)        μY. f(Y) = μY. Y | f(Y)";

const GUARDS: &str = "\
A guard `g` that has no prime stands outside `cpre`:
    cpre(g & S | !g & T) = g & cpre(S) | !g & cpre(T)";

const WON_AND_OPEN: &str = "\
So the terms of outer variables are the caller's affair. It passes the states that it already counts as `won`, and
those that are still `open`, from which play may stay in the inner block. All others are lost:
    X = won | open & cpre(the terms of X)
The guards in a body need only be right in the open states, so they may be shorter than those of its formula.";

const EXITS: &str = "\
Where only the whole step tells whether play stays in the block, the caller also passes its terms, as `exit`:
    X = won | open & cpre(exit | the terms of X)";

const RESIDUALS: &str = "\
The block of a residual is solved after all those that play may leave it for, whose terms are its `exit`. It is
`open` in the states in which some step stays in it. In the others only an exit can win, and that is passed as `won`:
    cpre(exit | the terms of Z) = !open & cpre(exit) | open & cpre(exit | the terms of Z)";

const ITE: &str = "\
A greatest fixpoint `x` shrinks from `won | open` and never loses `won`, so its update takes one operation:
    won | x & forced = forced.ite(x, won)";

const OWN_STEPS: &str = "\
Before it calls inwards, a block applies `cpre` to its own variables, as if it had no inner ones. That is far
cheaper than an inner loop, and only anticipates its result:
    νZ. f(Z) = νZ. cpre(Z') & f(Z)        μY. f(Y) = μY. cpre(Y') | f(Y)";

const TURNS: &str = "\
Among several calls, `turn` goes round, and returns to those own steps after each call that has changed a variable.";

const EARLY_EXIT: &str = "\
The outermost variable bounds the result at all times: from above under ν, from below under μ. If only the start
matters, `is_lost` or `is_won` ends the loop as soon as that bound decides it.";

const SYMMETRY: &str = "\
A permutation π of the variables and their values that keeps the rules and the objective keeps the winning states.
If a long solve finds one that takes an earlier goal to this one, `game.mirror` replaces the call by `z & π(z)`.";

/// Gives only the identities that `plan` uses.
pub fn guide(plan: &Plan) -> String {
    let statements: Vec<&Statement> =
        plan.functions.iter().flat_map(|function| function.statements()).collect();
    let computes = |is_wanted: fn(&Set) -> bool| {
        let mut is_found = false;
        for set in statements.iter().flat_map(|statement| statement.sets()) {
            set.visit(&mut |part| is_found |= is_wanted(part));
        }
        is_found
    };
    let takes =
        |groups: usize| plan.functions.iter().any(|function| function.parameters.len() >= groups);
    let nests = |function: &Function| {
        !function.variables.is_empty()
            && function.statements().iter().any(|it| matches!(it, Statement::Call { .. }))
    };
    let exits_early = |statement: &&Statement| matches!(statement, Statement::BreakIf(all) if matches!(all[..], [_, Condition::Lost(_) | Condition::Won(_)]));
    let is_mirrored = |own: &&Statement| matches!(own, Statement::Call { mirrored: Some(_), .. });

    let paragraphs = [
        (NOTATION, true),
        (GUARDS, takes(2) || computes(|set| matches!(set, Set::Guard(_)))),
        (WON_AND_OPEN, takes(2)),
        (EXITS, takes(3)),
        (RESIDUALS, plan.functions.iter().any(|function| function.variables.is_empty())),
        (ITE, computes(|set| matches!(set, Set::Ite(_)))),
        (OWN_STEPS, plan.functions.iter().any(nests)),
        (TURNS, statements.iter().any(|own| matches!(own, Statement::Turn(_)))),
        (EARLY_EXIT, statements.iter().any(exits_early)),
        (SYMMETRY, statements.iter().any(is_mirrored)),
    ];
    let used: Vec<&str> =
        paragraphs.into_iter().filter(|&(_, is_used)| is_used).map(|(text, _)| text).collect();
    comment("//", &used.join("\n\n"))
}
