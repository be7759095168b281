//! Turns expressions into gates and, where they speak of many steps, into temporal formulas.
//!
//! Each expression is lowered once, after its operands, however many operators and requirements
//! read it.
//!
//! An `X` that meets a predicate in a Boolean operator becomes a prime, so that `G(a -> X b)` needs
//! no automaton state. A bare `X p` does so only right under `G` or `F`.

use super::past::{Origin, Past};
use super::word::Word;
use super::{Connective, Encoding, Meaning, Temporal, TemporalId};
use crate::model::{
    Binary, Bounds, Expr, ExprId, Model, Primes, Requirement, RequirementId, Role, Type, Unary,
    VariableId,
};
use crate::source::{Diagnostic, Failure, Result, Span, limits};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Budget, Lit};

pub fn lower(encoding: &mut Encoding, budget: &Budget) -> Result<()> {
    for (variable, &field) in encoding.model.variables.iter().zip(encoding.layout.fields()) {
        let circuit = &mut encoding.circuit;
        let now = match variable.kind {
            Type::Boolean => Lit::TRUE,
            _ => {
                let (value, high) =
                    (Word::variable(circuit, field), Word::constant(field.domain.high.into()));
                !high.is_less(&value, circuit).expect("a variable has at most 64 bits")
            }
        };
        encoding.ranges.push([now, circuit.mirror(now)]);
    }

    let (readers, values) =
        (count_readers(&encoding.model), Vec::with_capacity(encoding.model.expressions.len()));
    let mut lowering = Lowering {
        encoding,
        readers,
        values,
        words: FxHashMap::default(),
        depths: Vec::new(),
        past: Past::default(),
    };
    for requirement in lowering.encoding.model.requirements() {
        budget.check()?;
        let meaning = lowering.requirement(requirement).map_err(|failure| match failure {
            Failure::Input(errors) => {
                let with_use = |error| lowering.encoding.model.with_use(error, requirement);
                Failure::Input(errors.into_iter().map(with_use).collect())
            }
            other => other,
        })?;
        lowering.encoding.meanings.push(meaning);
    }
    Ok(())
}

/// A count of readers that has saturated, and so no longer falls.
const MANY: u8 = u8::MAX;

fn count_readers(model: &Model) -> Vec<u8> {
    let mut readers = vec![0u8; model.expressions.len()];
    let operands = model.expressions.iter().flat_map(|(_, expr)| expr.operands());
    let roots = model.requirements().into_iter().map(|requirement| model[requirement].root);
    for id in operands.chain(roots) {
        readers[id.index()] = readers[id.index()].saturating_add(1);
    }
    readers
}

#[derive(Clone, Copy)]
enum Value {
    Predicate(Lit),
    /// `X p`, for a predicate on one state.
    NextOf(Lit),
    /// Its word is in [`Lowering::words`].
    Integer,
    Temporal(TemporalId),
}

struct Lowering<'a> {
    encoding: &'a mut Encoding,
    /// How many operators and requirements read each expression. For an integer, those still to
    /// come.
    readers: Vec<u8>,
    /// The values of the expressions lowered so far. Expressions are lowered in order.
    values: Vec<Value>,
    /// Words are large, so each is dropped after its last reader.
    words: FxHashMap<ExprId, Word>,
    /// How deeply each temporal formula nests.
    depths: Vec<usize>,
    past: Past,
}

impl Lowering<'_> {
    fn requirement(&mut self, requirement: RequirementId) -> Result<Meaning> {
        let Requirement { section, root, .. } = self.encoding.model[requirement];
        // All that the root reads comes before it.
        for id in (self.values.len()..=root.index()).map(ExprId::new) {
            let value = self.expression(id, requirement)?;
            self.values.push(value);
            if self.encoding.circuit.size() > limits::GATES {
                let error = Diagnostic::error(format!(
                    "the specification needs more than {} gates",
                    limits::GATES
                ));
                let error = error.at(self.span(id), "the limit is reached here");
                return Err(error.help("use narrower ranges, or fewer products").into());
            }
        }
        Ok(match section.role {
            Role::Ltl => Meaning::Formula(self.temporal(root)?),
            _ => Meaning::Predicate(self.step(root).expect("the model is checked")),
        })
    }

    fn span(&self, id: ExprId) -> Span {
        self.encoding.model.expressions.span(id)
    }

    /// Lowers an expression whose first reader is `requirement`.
    fn expression(&mut self, id: ExprId, requirement: RequirementId) -> Result<Value> {
        let model = &self.encoding.model;
        match model.expressions.get(id) {
            Expr::Constant(value) => Ok(Value::Predicate(Lit::constant(value))),
            Expr::Number(key) => {
                self.integer(id, Some(Word::constant(model.expressions.number(key).into())))
            }
            Expr::Parameter(parameter) if model[parameter].kind == Type::Boolean => {
                Ok(Value::Predicate(self.encoding.boolean_parameter(parameter)))
            }
            Expr::Parameter(parameter) => {
                let word = self.encoding.integer_parameter(parameter);
                self.integer(id, Some(word))
            }
            Expr::Digit(variable, k) => Ok(self.digit(variable, k)),
            Expr::Variable(variable) if model[variable].kind == Type::Boolean => {
                Ok(self.digit(variable, 0))
            }
            Expr::Variable(variable) => {
                let field = self.encoding.field(variable);
                let word = Word::variable(&mut self.encoding.circuit, field);
                self.integer(id, Some(word))
            }
            Expr::Unary(operator, _) | Expr::Bounded(operator, ..) if operator.is_past() => {
                self.past(id, requirement)
            }
            Expr::Binary(Binary::Since, ..) => self.past(id, requirement),
            Expr::Bounded(operator, bounds, operand) => self.bounded(id, operator, bounds, operand),
            Expr::Conditional(condition, then, otherwise) => {
                self.conditional(id, condition, then, otherwise)
            }
            Expr::Unary(operator, operand) => self.unary(id, operator, operand),
            Expr::Binary(operator, left, right) => match self.values[left.index()] {
                Value::Integer => self.arithmetic(id, operator, left, right),
                _ => self.binary(id, operator, left, right),
            },
        }
    }

    fn digit(&mut self, variable: VariableId, k: u32) -> Value {
        let bit = self
            .encoding
            .field(variable)
            .bits
            .iter()
            .nth(k as usize)
            .expect("the variable has this digit");
        Value::Predicate(self.encoding.circuit.var(bit.now()))
    }

    fn too_wide(&self, id: ExprId) -> Diagnostic {
        Diagnostic::error(format!("this arithmetic needs more than {} bits", limits::INTEGER_BITS))
            .at(self.span(id), "")
            .help("use narrower ranges, or fewer factors")
    }

    fn integer(&mut self, id: ExprId, word: Option<Word>) -> Result<Value> {
        let word = word.ok_or_else(|| self.too_wide(id))?;
        if self.readers[id.index()] > 0 {
            self.words.insert(id, word);
        }
        Ok(Value::Integer)
    }

    /// The word of an integer, for one of its readers.
    fn word(&mut self, id: ExprId) -> Word {
        let readers = &mut self.readers[id.index()];
        if *readers != MANY {
            *readers -= 1;
        }
        let word =
            if *readers == 0 { self.words.remove(&id) } else { self.words.get(&id).cloned() };
        word.expect("the model is checked")
    }

    /// The expression as a predicate on one step, if it is one.
    fn step(&mut self, id: ExprId) -> Option<Lit> {
        match self.values[id.index()] {
            Value::Predicate(lit) => Some(lit),
            Value::NextOf(lit) => Some(self.encoding.circuit.mirror(lit)),
            _ => None,
        }
    }

    fn temporal(&mut self, id: ExprId) -> Result<TemporalId> {
        match (self.values[id.index()], self.encoding.model.expressions.get(id)) {
            (Value::Temporal(formula), _) => Ok(formula),
            (Value::Predicate(lit), _) => self.push(id, Temporal::Step(lit, id)),
            (Value::NextOf(lit), Expr::Unary(_, operand) | Expr::Bounded(_, _, operand)) => {
                let operand = self.push(id, Temporal::Step(lit, operand))?;
                self.push(id, Temporal::Next(operand))
            }
            _ => unreachable!("the model is checked"),
        }
    }

    fn push(&mut self, id: ExprId, formula: Temporal) -> Result<TemporalId> {
        let depth = formula
            .operands()
            .iter()
            .map(|operand| self.depths[operand.index()] + 1)
            .max()
            .unwrap_or(0);
        if depth > limits::TEMPORAL_NESTING {
            let message =
                format!("a temporal formula nests more than {} deep", limits::TEMPORAL_NESTING);
            let help = "count steps in an integer output, or split the formula into lines";
            return Err(Diagnostic::error(message).at(self.span(id), "").help(help).into());
        }
        self.depths.push(depth);
        self.encoding.formulas.push(formula);
        Ok(TemporalId::new(self.depths.len() - 1))
    }

    fn unary(&mut self, id: ExprId, operator: Unary, operand: ExprId) -> Result<Value> {
        let formula = match (operator, self.values[operand.index()]) {
            (Unary::Negate, _) => {
                let word = self.word(operand).negate();
                return self.integer(id, word);
            }
            (_, Value::Integer) => {
                let word = self.word(operand).primed(&mut self.encoding.circuit);
                return self.integer(id, Some(word));
            }
            (Unary::Not, Value::Predicate(lit)) => return Ok(Value::Predicate(!lit)),
            (Unary::Not, Value::NextOf(lit)) => {
                return Ok(Value::Predicate(!self.encoding.circuit.mirror(lit)));
            }
            (Unary::Not, _) => Temporal::Not(self.temporal(operand)?),
            (Unary::Prime | Unary::Next, Value::Predicate(lit))
                if !self.encoding.circuit.reads_next(lit) =>
            {
                return Ok(Value::NextOf(lit));
            }
            (Unary::Prime | Unary::Next, _) => Temporal::Next(self.temporal(operand)?),
            (Unary::Previously | Unary::Once | Unary::Historically, _) => {
                unreachable!("the past has latches")
            }
            (Unary::Globally | Unary::Finally, _) => {
                let operand = match self.step(operand) {
                    Some(lit) => self.push(id, Temporal::Step(lit, operand))?,
                    None => self.temporal(operand)?,
                };
                if operator == Unary::Globally {
                    Temporal::Globally(operand)
                } else {
                    Temporal::Finally(operand)
                }
            }
        };
        Ok(Value::Temporal(self.push(id, formula)?))
    }

    fn past(&mut self, id: ExprId, requirement: RequirementId) -> Result<Value> {
        let expr = self.encoding.model.expressions.get(id);
        let operands: Vec<Lit> = expr
            .operands()
            .map(|operand| self.step(operand).expect("the model is checked"))
            .collect();
        let delay = if let Expr::Bounded(_, bounds, _) = expr { bounds.low as usize } else { 0 };
        if self.encoding.bits().len() - self.encoding.bits_given_later().len() + delay
            >= limits::BITS
        {
            let error = Diagnostic::error(format!(
                "the variables and the past need more than {} bits",
                limits::BITS
            ));
            let help = "`O[a:b]` and `H[a:b]` take a bit for each of the first `a` steps, and few for the rest";
            return Err(error.at(self.span(id), "this no longer fits").help(help).into());
        }
        let words = self.encoding.model.words(id, Primes::Kept);
        let (past, encoding, origin) =
            (&mut self.past, &mut *self.encoding, &Origin { requirement, words: &words });
        Ok(Value::Predicate(match expr {
            Expr::Unary(Unary::Previously, _) => past.previously(encoding, operands[0], origin),
            Expr::Unary(Unary::Once, _) => past.since(encoding, Lit::TRUE, operands[0], origin),
            Expr::Unary(..) => !past.since(encoding, Lit::TRUE, !operands[0], origin),
            Expr::Bounded(Unary::Once, bounds, _) => {
                past.once_within(encoding, operands[0], bounds, origin)
            }
            Expr::Bounded(_, bounds, _) => {
                !past.once_within(encoding, !operands[0], bounds, origin)
            }
            _ => past.since(encoding, operands[0], operands[1], origin),
        }))
    }

    /// `F[low:high] p` is `X[low] F[0:high-low] p`, and likewise for `G`.
    fn bounded(
        &mut self,
        id: ExprId,
        operator: Unary,
        bounds: Bounds,
        operand: ExprId,
    ) -> Result<Value> {
        if bounds.high == 0 {
            return Ok(match self.step(operand) {
                Some(lit) => Value::Predicate(lit),
                None => Value::Temporal(self.temporal(operand)?),
            });
        }
        if bounds.low == 1 && bounds.high == 1 {
            return self.unary(id, Unary::Next, operand);
        }
        let connective = if operator == Unary::Finally { Connective::Or } else { Connective::And };
        let mut formula = self.temporal(operand)?;
        if bounds.high > bounds.low {
            formula =
                self.push(id, Temporal::Within(connective, bounds.high - bounds.low, formula))?;
        }
        for _ in 0..bounds.low {
            formula = self.push(id, Temporal::Next(formula))?;
        }
        Ok(Value::Temporal(formula))
    }

    fn conditional(
        &mut self,
        id: ExprId,
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    ) -> Result<Value> {
        if matches!(self.values[then.index()], Value::Integer) {
            let condition = self.step(condition).expect("the model is checked");
            let (then, otherwise) = (self.word(then), self.word(otherwise));
            let mut word = Word::choose(condition, &then, &otherwise, &mut self.encoding.circuit);
            // If a parameter has decided the condition, its other values still count for the bounds.
            if let Some(word) = &mut word
                && !self.encoding.parameter_fields.is_empty()
            {
                let ((a, b), (c, d)) = (then.bounds, otherwise.bounds);
                word.bounds = (a.min(c), b.max(d));
            }
            return self.integer(id, word);
        }
        if let (Some(condition), Some(then), Some(otherwise)) =
            (self.step(condition), self.step(then), self.step(otherwise))
        {
            return Ok(Value::Predicate(self.encoding.circuit.ite(condition, then, otherwise)));
        }

        // As two implications, since those stay deterministic if the condition is a predicate.
        let (condition, then, otherwise) =
            (self.temporal(condition)?, self.temporal(then)?, self.temporal(otherwise)?);
        let negation = self.push(id, Temporal::Not(condition))?;
        let first = self.push(id, Temporal::Junction(Connective::Or, vec![negation, then]))?;
        let second =
            self.push(id, Temporal::Junction(Connective::Or, vec![condition, otherwise]))?;
        Ok(Value::Temporal(
            self.push(id, Temporal::Junction(Connective::And, vec![first, second]))?,
        ))
    }

    fn binary(
        &mut self,
        id: ExprId,
        operator: Binary,
        left: ExprId,
        right: ExprId,
    ) -> Result<Value> {
        if !operator.is_temporal()
            && let (Some(a), Some(b)) = (self.step(left), self.step(right))
        {
            if operator == Binary::Implies {
                self.encoding.conditions.push((id, Meaning::Predicate(a)));
            }
            let circuit = &mut self.encoding.circuit;
            return Ok(Value::Predicate(match operator {
                Binary::And => circuit.and(a, b),
                Binary::Or => circuit.or(a, b),
                Binary::Implies => circuit.or(!a, b),
                _ => circuit.xor(a, b).negated_if(operator == Binary::Iff),
            }));
        }
        let (a, b) = (self.temporal(left)?, self.temporal(right)?);
        let formula = match operator {
            Binary::And => return self.junction(id, Connective::And, (left, a), (right, b)),
            Binary::Or => return self.junction(id, Connective::Or, (left, a), (right, b)),
            Binary::Implies => {
                let condition = self.step(left).map_or(Meaning::Formula(a), Meaning::Predicate);
                self.encoding.conditions.push((id, condition));
                Temporal::Junction(Connective::Or, vec![self.push(id, Temporal::Not(a))?, b])
            }
            Binary::Xor => Temporal::Xor([a, b]),
            Binary::Iff => Temporal::Xor([self.push(id, Temporal::Not(a))?, b]),
            Binary::Until => Temporal::Until([a, b]),
            Binary::WeakUntil => Temporal::WeakUntil([a, b]),
            _ => Temporal::Release([a, b]),
        };
        Ok(Value::Temporal(self.push(id, formula)?))
    }

    /// Keeps long chains flat: if one operand is a junction with the same connective and has no
    /// other reader, the other operand is appended to it.
    fn junction(
        &mut self,
        id: ExprId,
        connective: Connective,
        (left, a): (ExprId, TemporalId),
        (right, b): (ExprId, TemporalId),
    ) -> Result<Value> {
        for (expr, chain, appended) in [(left, a, b), (right, b, a)] {
            if let Temporal::Junction(chain_connective, operands) =
                &mut self.encoding.formulas[chain.index()]
                && *chain_connective == connective
                && self.readers[expr.index()] == 1
                && matches!(self.encoding.model.expressions.get(expr), Expr::Binary(..))
                && self.depths[appended.index()] < limits::TEMPORAL_NESTING
            {
                operands.push(appended);
                self.depths[chain.index()] =
                    self.depths[chain.index()].max(self.depths[appended.index()] + 1);
                return Ok(Value::Temporal(chain));
            }
        }
        Ok(Value::Temporal(self.push(id, Temporal::Junction(connective, vec![a, b]))?))
    }

    fn arithmetic(
        &mut self,
        id: ExprId,
        operator: Binary,
        left: ExprId,
        right: ExprId,
    ) -> Result<Value> {
        let (a, b) = (self.word(left), self.word(right));
        let circuit = &mut self.encoding.circuit;
        let word = match operator {
            Binary::Add => a.add(&b, circuit),
            Binary::Subtract => b.negate().and_then(|b| a.add(&b, circuit)),
            Binary::Multiply => a.multiply(&b, circuit),
            Binary::Divide | Binary::Remainder if b.bounds.0 <= 0 => {
                let error = Diagnostic::error("a divisor must be positive by its range");
                let error = error.at(self.span(right), format!("may be as low as {}", b.bounds.0));
                return Err(error
                    .help("declare a range that starts at 1, or add to the divisor")
                    .into());
            }
            Binary::Divide => a.divide(&b, circuit).map(|(quotient, _)| quotient),
            Binary::Remainder => a.divide(&b, circuit).map(|(_, remainder)| remainder),
            _ => return self.comparison(id, operator, &a, &b),
        };
        self.integer(id, word)
    }

    fn comparison(&mut self, id: ExprId, operator: Binary, a: &Word, b: &Word) -> Result<Value> {
        // Every comparison is `=` or `<`, perhaps swapped and negated.
        let (a, b) =
            if matches!(operator, Binary::Greater | Binary::LessOrEqual) { (b, a) } else { (a, b) };
        let negate =
            matches!(operator, Binary::NotEqual | Binary::LessOrEqual | Binary::GreaterOrEqual);
        let is_equality = matches!(operator, Binary::Equal | Binary::NotEqual);

        // The bounds may decide it, which is worth a warning unless both sides are numbers.
        let ((least_a, most_a), (least_b, most_b)) = (a.bounds, b.bounds);
        let are_numbers = least_a == most_a && least_b == most_b;
        let (never, always) = if is_equality {
            (most_a < least_b || most_b < least_a, are_numbers && least_a == least_b)
        } else {
            (least_a >= most_b, most_a < least_b)
        };
        if never || always {
            if !are_numbers {
                self.encoding.constant_comparisons.push((self.span(id), always != negate));
            }
            return Ok(Value::Predicate(Lit::constant(always != negate)));
        }

        let circuit = &mut self.encoding.circuit;
        let lit = if is_equality { a.equals(b, circuit) } else { a.is_less(b, circuit) };
        let lit = lit.ok_or_else(|| self.too_wide(id))?.negated_if(negate);
        self.encoding.comparisons.push((id, lit));
        Ok(Value::Predicate(lit))
    }
}
