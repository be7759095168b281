//! Brings the requirements of the objective into negation normal form.

use super::{Formulas, Id, Limit, Modality, Strength};
use crate::circuit::{Connective, Encoding, Meaning, Temporal, TemporalId};
use crate::model::{Expr, ExprId, Player, Primes, RequirementId, Unary};
use crate::objective::letters::Predicate;
use crate::source::{Failure, Result};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Gate, Lit};

/// The formulas of those `requirements` that belong to the objective.
/// The system wins if an assumption fails, so those are negated.
pub fn convert_all(
    encoding: &Encoding,
    formulas: &mut Formulas,
    requirements: &[RequirementId],
) -> Result<Vec<(RequirementId, Id)>> {
    let model = &encoding.model;
    let mut converted = Vec::new();
    for &requirement in
        requirements.iter().filter(|&&requirement| model[requirement].section.role.is_objective())
    {
        let blame = |failure: Failure| failure.blame(&model.spans(&[requirement]));
        let mut formula = convert(encoding, formulas, requirement).map_err(blame)?;
        if model[requirement].section.player == Player::Environment {
            formula = formulas.not(formula).map_err(blame)?;
        }
        converted.push((requirement, formula));
    }
    Ok(converted)
}

/// The formula that `requirement`, of a LIVENESS or SPEC section, stands for.
fn convert(encoding: &Encoding, formulas: &mut Formulas, requirement: RequirementId) -> Result<Id> {
    let mut conversion = Conversion {
        encoding,
        formulas,
        requirement,
        converted: FxHashMap::default(),
        long_predicates: 0,
        delay: 0,
    };
    match encoding.meaning(requirement) {
        Meaning::Predicate(lit) => {
            conversion.limit(Limit::GF, lit, encoding.model[requirement].root)
        }
        Meaning::Formula(formula) => conversion.convert(formula),
    }
}

struct Conversion<'a, 'b, 'c> {
    encoding: &'a Encoding,
    formulas: &'a mut Formulas<'b, 'c>,
    requirement: RequirementId,
    converted: FxHashMap<TemporalId, Id>,
    long_predicates: usize,
    /// The number of `X`s around the formula at hand.
    delay: usize,
}

impl Conversion<'_, '_, '_> {
    fn convert(&mut self, id: TemporalId) -> Result<Id> {
        if let Some(&converted) = self.converted.get(&id) {
            return Ok(converted);
        }
        let formula = self.encoding.formula(id);
        if let Some((limit, operand)) = self.as_limit(formula)
            && let Temporal::Step(lit, expr) = *self.encoding.formula(operand)
        {
            return self.limit(limit, lit, expr);
        }
        let is_next = usize::from(matches!(formula, Temporal::Next(_)));
        self.delay += is_next;
        let operands = formula
            .operands()
            .iter()
            .map(|&operand| self.convert(operand))
            .collect::<Result<Vec<_>>>()?;
        self.delay -= is_next;
        let formulas = &mut *self.formulas;
        let converted = match *formula {
            Temporal::Step(lit, _) if self.delay > 0 && formulas.letters.is_short_step(lit) => {
                self.unfold(lit)?
            }
            Temporal::Step(lit, expr) => self.letter(lit, expr, Primes::Kept)?,
            Temporal::Not(_) => formulas.not(operands[0])?,
            Temporal::Junction(Connective::And, _) => {
                formulas.junction(Connective::And, operands)?
            }
            Temporal::Junction(Connective::Or, _) => formulas.weakened_disjunction(operands)?,
            Temporal::Next(_) => formulas.next(operands[0])?,
            Temporal::Finally(_) => formulas.temporal(Modality::Finally, operands[0])?,
            Temporal::Globally(_) => formulas.temporal(Modality::Globally, operands[0])?,
            Temporal::Within(Connective::And, steps, _) => {
                formulas.within(Modality::Globally, steps, operands[0])?
            }
            Temporal::Within(Connective::Or, steps, _) => {
                formulas.within(Modality::Finally, steps, operands[0])?
            }
            Temporal::Until(_) => formulas.until(Strength::Strong, operands[0], operands[1])?,
            Temporal::WeakUntil(_) => formulas.until(Strength::Weak, operands[0], operands[1])?,
            Temporal::Release(_) => {
                let both = formulas.junction(Connective::And, [operands[0], operands[1]])?;
                formulas.until(Strength::Weak, operands[1], both)?
            }
            Temporal::Xor(_) => self.exclusive_or([operands[0], operands[1]])?,
        };
        self.converted.insert(id, converted);
        Ok(converted)
    }

    /// The limit that `formula` was written as, and its operand.
    fn as_limit(&self, formula: &Temporal) -> Option<(Limit, TemporalId)> {
        match (formula, self.encoding.formula(*formula.operands().first()?)) {
            (Temporal::Globally(_), &Temporal::Finally(operand)) => Some((Limit::GF, operand)),
            (Temporal::Finally(_), &Temporal::Globally(operand)) => Some((Limit::FG, operand)),
            _ => None,
        }
    }

    /// A predicate with its primes as `X` again. Under an `X`, the `b'` of `b | b'` must be the
    /// next step's `b`, or "`b` within k steps" would take 2^k states instead of k.
    fn unfold(&mut self, lit: Lit) -> Result<Id> {
        let letters = &mut *self.formulas.letters;
        let (is_now, is_next) = (letters.circuit.reads_now(lit), letters.circuit.reads_next(lit));
        let positive = match letters.circuit.gate(lit) {
            Gate::And(a, b) if is_now && is_next => {
                let operands = [self.unfold(a)?, self.unfold(b)?];
                self.formulas.junction(Connective::And, operands)?
            }
            Gate::Xor(a, b) if is_now && is_next => {
                let operands = [self.unfold(a)?, self.unfold(b)?];
                self.exclusive_or(operands)?
            }
            _ => {
                let lit = if is_next { letters.circuit.mirror(lit) } else { lit };
                let set = letters.spell_out(lit)?;
                let letter = self.formulas.letter(set)?;
                return if is_next { self.formulas.next(letter) } else { Ok(letter) };
            }
        };
        if lit.is_negated() { self.formulas.not(positive) } else { Ok(positive) }
    }

    fn exclusive_or(&mut self, [a, b]: [Id; 2]) -> Result<Id> {
        let (not_a, not_b) = (self.formulas.not(a)?, self.formulas.not(b)?);
        let cases = [
            self.formulas.junction(Connective::And, [a, not_b])?,
            self.formulas.junction(Connective::And, [not_a, b])?,
        ];
        self.formulas.junction(Connective::Or, cases)
    }

    /// A limit holds a step later too, and a predicate without primes is cheaper to solve for.
    fn limit(&mut self, limit: Limit, lit: Lit, expr: ExprId) -> Result<Id> {
        let circuit = &mut self.formulas.letters.circuit;
        let (lit, primes) = if circuit.reads_now(lit) {
            (lit, Primes::Kept)
        } else {
            (circuit.mirror(lit), Primes::Dropped)
        };
        let letter = self.letter(lit, expr, primes)?;
        self.formulas.limit(limit, letter)
    }

    fn letter(&mut self, mut lit: Lit, mut expr: ExprId, primes: Primes) -> Result<Id> {
        let model = &self.encoding.model;
        let mut is_negated = false;
        while let Expr::Unary(Unary::Not, operand) = model.expressions.get(expr) {
            (lit, expr, is_negated) = (!lit, operand, !is_negated);
        }
        let mut predicate = Predicate::written(lit, &model.words(expr, primes), || {
            self.long_predicates += 1;
            let part = if self.long_predicates > 1 {
                format!("_part_{}", self.long_predicates)
            } else {
                String::new()
            };
            model.label(self.requirement) + &part
        });
        predicate.add_requirements(&[self.requirement]);
        let set = self.formulas.letters.add(predicate.negated_if(is_negated))?;
        self.formulas.letter(set)
    }
}
