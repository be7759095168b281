//! Brings the lines of the objective into negation normal form.

use super::ltl::{Formulas, Id};
use crate::arena::{Lit, Lowered, Meaning, Temporal, TemporalId};
use crate::failure::Result;
use crate::letters::Predicate;
use crate::spec::{Expr, ExprId, Spec, Unary};
use rustc_hash::FxHashMap;

/// The formula that `line`, of a LIVENESS or SPEC section, stands for.
pub fn convert(spec: &Spec, lowered: &Lowered, formulas: &mut Formulas, line: usize) -> Result<Id> {
    let mut conversion =
        Conversion { spec, lowered, formulas, line, converted: FxHashMap::default(), long_predicates: 0 };
    match lowered.lines[line] {
        Meaning::Predicate(lit) => conversion.limit(true, lit, spec.lines[line].root),
        Meaning::Formula(formula) => conversion.convert(formula),
    }
}

struct Conversion<'a, 'b, 'c> {
    spec: &'a Spec<'a>,
    lowered: &'a Lowered,
    formulas: &'a mut Formulas<'b, 'c>,
    line: usize,
    converted: FxHashMap<TemporalId, Id>,
    long_predicates: usize,
}

impl Conversion<'_, '_, '_> {
    fn convert(&mut self, id: TemporalId) -> Result<Id> {
        if let Some(&converted) = self.converted.get(&id) {
            return Ok(converted);
        }
        let formula = &self.lowered.formulas[id];
        if let Temporal::Globally(outer) | Temporal::Finally(outer) = *formula
            && let recurs = matches!(formula, Temporal::Globally(_))
            && let (true, Temporal::Finally(inner)) | (false, Temporal::Globally(inner)) =
                (recurs, &self.lowered.formulas[outer])
            && let Temporal::Step(lit, expr) = self.lowered.formulas[*inner]
        {
            return self.limit(recurs, lit, expr);
        }
        let operands = formula.operands().iter().map(|&operand| self.convert(operand)).collect::<Result<Vec<_>>>()?;
        let formulas = &mut *self.formulas;
        let converted = match *formula {
            Temporal::Step(lit, expr) => self.letter(lit, expr, false)?,
            Temporal::Not(_) => formulas.not(operands[0])?,
            Temporal::All(_) => formulas.junction(true, operands)?,
            Temporal::Any(_) => formulas.weakened_disjunction(operands)?,
            Temporal::Next(_) => formulas.next(operands[0])?,
            Temporal::Finally(_) => formulas.temporal(false, operands[0])?,
            Temporal::Globally(_) => formulas.temporal(true, operands[0])?,
            Temporal::Until(_) => formulas.until(false, operands[0], operands[1])?,
            Temporal::WeakUntil(_) => formulas.until(true, operands[0], operands[1])?,
            Temporal::Release(_) => {
                let both = formulas.junction(true, [operands[0], operands[1]])?;
                formulas.until(true, operands[1], both)?
            }
            Temporal::Xor(_) => {
                let negations = [formulas.not(operands[0])?, formulas.not(operands[1])?];
                let cases = [
                    formulas.junction(true, [operands[0], negations[1]])?,
                    formulas.junction(true, [negations[0], operands[1]])?,
                ];
                formulas.junction(false, cases)?
            }
        };
        self.converted.insert(id, converted);
        Ok(converted)
    }

    /// A limit holds a step later too, and a predicate without primes is cheaper to solve for.
    fn limit(&mut self, recurs: bool, lit: Lit, expr: ExprId) -> Result<Id> {
        let circuit = &mut self.formulas.letters.circuit;
        let is_late = !circuit.reads_now(lit);
        let lit = if is_late { circuit.mirror(lit) } else { lit };
        let letter = self.letter(lit, expr, is_late)?;
        self.formulas.limit(recurs, letter)
    }

    fn letter(&mut self, mut lit: Lit, mut expr: ExprId, without_primes: bool) -> Result<Id> {
        let mut is_negated = false;
        while let Expr::Unary(Unary::Not, operand) = self.spec.expr(expr) {
            (lit, expr, is_negated) = (!lit, operand, !is_negated);
        }
        let mut predicate = Predicate::written(lit, &self.spec.words(expr, without_primes), || {
            self.long_predicates += 1;
            let part = if self.long_predicates > 1 { format!("_part_{}", self.long_predicates) } else { String::new() };
            format!("line_{}{part}", self.spec.source.line(self.spec.lines[self.line].span))
        });
        predicate.add_lines(&[self.line]);
        let set = self.formulas.letters.add(predicate.negated_if(is_negated))?;
        self.formulas.letter(set)
    }
}
