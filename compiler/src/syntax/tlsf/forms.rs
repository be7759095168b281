//! How formulas are written, which is what patterns, sets and `==` go by.
//!
//! A term may differ from its text: `true && true` is folded, and `T` becomes `S`. The form of such
//! a term is kept beside it. As in syfco, a comparison of numbers is written `true` or `false`, a
//! big operator is one junction of all its operands, and bounds are short for nested `X`s or `Y`s.

use super::code::Infix;
use super::evaluate::{Evaluator, Result};
use super::value::Value;
use crate::source::Span;
use crate::syntax::terms::{Term, TermId};
use crate::syntax::{Binary, Bounds, Unary, VariableId};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The steps charged for each entry in a table of forms, so that the step limit bounds memory too.
const TABLE_STEPS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head {
    Constant(bool),
    Signal(VariableId),
    Unary(Unary),
    Bounded(Unary, Bounds),
    /// A big `&&` or `||` has any number of operands.
    Infix(Infix),
}

impl From<Binary> for Head {
    fn from(operator: Binary) -> Head {
        Head::Infix(Infix::Binary(operator))
    }
}

/// The outermost operator or atom of a formula, and its operands.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Form {
    pub head: Head,
    pub operands: Vec<Value>,
}

impl Form {
    pub fn new(head: impl Into<Head>, operands: impl Into<Vec<Value>>) -> Form {
        Form { head: head.into(), operands: operands.into() }
    }
}

/// An index among the forms that are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FormId(usize);

#[derive(Default)]
pub struct Forms {
    kept: IndexSet<Form, FxBuildHasher>,
    /// The terms that differ from their text.
    of_term: FxHashMap<TermId, FormId>,
    /// For each formula that has been compared, the first one that is written alike.
    representatives: FxHashMap<Value, Value>,
    /// The representative of each form whose operands are representatives.
    first_written: FxHashMap<Form, Value>,
}

impl Evaluator<'_> {
    pub fn keep(&mut self, form: Form) -> FormId {
        let (index, is_new) = self.forms.kept.insert_full(form);
        self.terms.steps.count(usize::from(is_new) * TABLE_STEPS);
        FormId(index)
    }

    /// A value that means what `meaning` does, and is written as `form`.
    pub fn written(&mut self, meaning: Value, form: Form) -> Value {
        let form = self.keep(form);
        match meaning {
            Value::Truth(truth, _) => Value::Truth(truth, Some(form)),
            Value::Formula(id) => Value::Formula(self.written_term(id, form)),
            _ => meaning,
        }
    }

    /// A copy of the term `id`, since the original may be an operand of `form`.
    pub fn written_term(&mut self, id: TermId, form: FormId) -> TermId {
        let copy = self.terms.duplicate(id);
        self.forms.of_term.insert(copy, form);
        copy
    }

    /// `value`, without the marks that say where a formula came from.
    fn plain(&self, value: &Value) -> Value {
        let Value::Formula(mut id) = *value else { return value.clone() };
        loop {
            match (self.terms.get(id), self.forms.of_term.get(&id).copied()) {
                (Term::Constant(truth), form) => return Value::Truth(truth, form),
                (Term::Instance(_, body) | Term::Use(body), None) => id = body,
                _ => return Value::Formula(id),
            }
        }
    }

    /// How `formula` is written. Its head has no bounds.
    pub fn form(&mut self, formula: &Value, span: Span) -> Form {
        let form = self.form_with_bounds(formula);
        let Head::Bounded(operator, Bounds { low, high }) = form.head else { return form };
        let span = if let Value::Formula(id) = *formula { self.terms.span(id) } else { span };
        let (body, bounds) = (&form.operands[0], Bounds { low: low.max(1) - 1, high: high - 1 });
        let term = self.formula((body.clone(), span)).expect("an operand of `F` is a formula");
        let rest = self.bounded(operator, bounds, term, span);
        let step = if operator.is_past() { Unary::Previously } else { Unary::Next };
        if low > 0 {
            return Form::new(Head::Unary(step), [Value::Formula(rest)]);
        }
        let is_any = matches!(operator, Unary::Finally | Unary::Once);
        let later = Value::Formula(self.terms.at(span).unary(step, rest));
        Form::new(if is_any { Binary::Or } else { Binary::And }, [body.clone(), later])
    }

    fn form_with_bounds(&self, formula: &Value) -> Form {
        let id = match self.plain(formula) {
            Value::Truth(truth, None) => return Form::new(Head::Constant(truth), []),
            Value::Truth(_, Some(form)) => return self.forms.kept[form.0].clone(),
            Value::Formula(id) => id,
            _ => unreachable!("only a formula has a form"),
        };
        if let Some(form) = self.forms.of_term.get(&id) {
            return self.forms.kept[form.0].clone();
        }
        if let Some(signal) = self.terms.signal_of(id) {
            return Form::new(Head::Signal(signal), []);
        }
        let term = self.terms.head(id);
        let head = match term {
            Term::Unary(operator, _) => Head::Unary(operator),
            Term::Binary(operator, ..) => operator.into(),
            Term::Bounded(operator, bounds, _) => Head::Bounded(operator, bounds),
            _ => unreachable!("TLSF has no other terms"),
        };
        Form { head, operands: term.operands().map(Value::Formula).collect() }
    }

    /// The representative of `value`, which is the same for all formulas that are written alike.
    pub fn comparable(&mut self, value: Value, span: Span) -> Result<Value> {
        if !value.is_logical() {
            return Ok(value);
        }
        // A formula comes up twice: to put its operands above it, and then with its form.
        let root = self.plain(&value);
        let mut pending: Vec<(Value, Option<Form>)> = vec![(root.clone(), None)];
        while let Some((formula, form)) = pending.pop() {
            if let Some(mut form) = form {
                for operand in &mut form.operands {
                    *operand = self.forms.representatives[&self.plain(operand)].clone();
                }
                let first = self.forms.first_written.entry(form).or_insert(formula.clone());
                self.forms.representatives.insert(formula, first.clone());
            } else if !self.forms.representatives.contains_key(&formula) {
                let form = self.form(&formula, span);
                self.terms.spend(2 * TABLE_STEPS + form.operands.len(), span)?;
                pending.push((formula, Some(form.clone())));
                pending.extend(form.operands.iter().map(|operand| (self.plain(operand), None)));
            }
        }
        Ok(self.forms.representatives[&root].clone())
    }
}
