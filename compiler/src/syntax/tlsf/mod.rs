//! Reads TLSF 1.1 in its full format: parses a file, evaluates it to formulas over signals, and
//! hands those to [`Problem`] for their sections.
//!
//! Follows Jacobs, Klein and Schirmer, "A High-Level LTL Synthesis Format: TLSF v1.1", and their
//! converter syfco, whose past operators it has too. Where the two disagree, it warns.

mod blocks;
mod buses;
mod code;
mod declarations;
mod evaluate;
mod expression;
mod forms;
mod guards;
mod lexer;
mod operators;
mod patterns;
mod ranges;
mod value;

use super::ltl::{Conjunct, Problem};
use super::{Reading, Tree, Wording};
use crate::source::{Diagnostic, Meter, SourceFile};
use code::{Part, span_of};
use evaluate::Evaluator;
use specc_runtime::internal::{Player, Timing};

const WORDING: Wording = Wording {
    env_init: "INITIALLY",
    sys_init: "PRESET",
    env_trans: "REQUIRE",
    prime: "`X`",
    invariant_advice: "put them under INITIALLY, and here with `X` in front",
    is_native: false,
};

/// Whether `source` starts with a block of TLSF.
pub fn has_block(source: &SourceFile, meter: &Meter) -> bool {
    let mut tokens =
        meter.watch(lexer::pieces(source)).flatten().filter(|piece| !lexer::is_comment(piece));
    matches!(tokens.next(), Some("INFO" | "GLOBAL" | "MAIN"))
}

pub fn parse(source: &SourceFile, reading: &Reading, meter: &Meter) -> Tree {
    let mut tree = Tree::default();
    let Some(file) = blocks::parse(source, &mut tree, meter) else { return tree };
    (tree.timing, tree.wording) = (file.semantics, WORDING);
    let mut evaluator = Evaluator::new(source, &file, tree, meter);

    // The semantics decides the verdict. A Moore machine is a Mealy machine as it stands, but a
    // Mealy machine becomes a Moore machine only by giving each output a step later.
    if let (Timing::Mealy, Some((Timing::Moore, span)), None) =
        (file.semantics, file.target, reading.timing)
        && !reading.ignores_target
    {
        (evaluator.tree.timing, evaluator.late) = (Timing::Moore, Some(Player::System));
        evaluator.warn(span, || {
            Diagnostic::warning("under Mealy semantics, this target gives each output a step late")
                .help("the verdict is that of `TARGET: Mealy`")
        });
    }

    // Every use of a name whose declaration failed would be another error.
    let mut problem = Problem { implication: file.implication, ..Problem::default() };
    let earlier_errors = evaluator.tree.errors.len();
    evaluator.declare_all(reading, &mut problem);
    if evaluator.tree.errors.len() > earlier_errors {
        return evaluator.tree;
    }

    for (part, code) in meter.watch(&file.formulas) {
        let conjuncts = match part {
            Part::Initially => &mut problem.initially,
            Part::Preset => &mut problem.preset,
            Part::Require => &mut problem.require,
            Part::Assert => &mut problem.assert,
            Part::Assume => &mut problem.assume,
            Part::Guarantee => &mut problem.guarantee,
        };
        evaluator.attempt(|evaluator| {
            let value = evaluator.evaluate(code)?;
            let whole = Conjunct::new(evaluator.formula(value)?, span_of(code));
            let parts = whole.split(&mut evaluator.terms);
            evaluator.terms.spend(parts.len(), span_of(code)).map(|()| conjuncts.extend(parts))
        });
    }
    let Evaluator { mut tree, mut terms, bound_names, .. } = evaluator;
    tree.bound_names.extend(bound_names);
    if tree.errors.is_empty() {
        let written = problem.write(&mut terms, &mut tree);
        tree.errors.extend(written.err());
    }
    tree
}
