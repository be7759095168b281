//! Compares the values of enumerations by their spelling.
//!
//! A value may be in several enumerations, with another number in each. So a value, or an `if`
//! between values, gets its numbers only when it is compared.

use super::values::{Operand, Value};
use super::{Expander, Result};
use crate::source::text::quote;
use crate::source::{Diagnostic, Span};
use crate::syntax::slugs::scope::{EnumerationId, ValueId};
use crate::syntax::{Binary, Expr, ExprId, Unary};

/// Which number each value gets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Coding {
    Of(EnumerationId),
    /// A value's index among the values of all enumerations. Variables must be translated to this.
    Common,
}

#[derive(Clone, Copy)]
pub struct Choice {
    pub form: Form,
    span: Span,
    /// The coding that its variables need, if it has any.
    coding: Option<Coding>,
}

#[derive(Clone, Copy)]
pub enum Form {
    Conditional(ExprId, [Operand; 2]),
    Primed(Operand),
}

impl Form {
    pub fn operands(&self) -> &[Operand] {
        match self {
            Form::Conditional(_, branches) => branches,
            Form::Primed(operand) => std::slice::from_ref(operand),
        }
    }
}

impl Expander<'_> {
    fn coding(&self, value: Value) -> Option<Coding> {
        match value {
            Value::Enumerated(_, enumeration) => Some(Coding::Of(enumeration)),
            Value::Choice(index) => self.memory.choices[index].coding,
            _ => None,
        }
    }

    /// The coding that suits both operands, which must be values of enumerations.
    fn joint_coding(&self, operands: [Operand; 2]) -> Result<Option<Coding>> {
        if let Some(odd) = operands.into_iter().find(|operand| !operand.value.is_enumerated()) {
            let help = "enumerations take `=`, `!=` and `in`, with their values by name";
            return Err(self.mistyped(odd, "the value of an enumeration").help(help));
        }
        Ok(match operands.map(|operand| self.coding(operand.value)) {
            [Some(first), Some(second)] if first != second => Some(Coding::Common),
            [first, second] => first.or(second),
        })
    }

    fn add_choice(&mut self, choice: Choice) -> Result<Value> {
        self.spend_bytes(size_of::<Choice>(), choice.span)?;
        self.memory.choices.push(choice);
        Ok(Value::Choice(self.memory.choices.len() - 1))
    }

    pub(super) fn choice(
        &mut self,
        condition: ExprId,
        branches: [Operand; 2],
        span: Span,
    ) -> Result<Value> {
        let coding = self.joint_coding(branches)?;
        self.add_choice(Choice { form: Form::Conditional(condition, branches), span, coding })
    }

    pub(super) fn primed_choice(&mut self, operand: Operand, span: Span) -> Result<Value> {
        let coding = self.coding(operand.value);
        self.add_choice(Choice { form: Form::Primed(operand), span, coding })
    }

    /// `=` or `!=`
    pub(super) fn compare_by_name(
        &mut self,
        operator: Binary,
        [left, right]: [Operand; 2],
        span: Span,
    ) -> Result<Value> {
        let coding = self.joint_coding([left, right])?.unwrap_or(Coding::Common);
        if let (Value::Name(first), Value::Name(second)) = (left.value, right.value) {
            return Ok(Value::Boolean((first == second) == (operator == Binary::Equal)));
        }
        if let [Some(Coding::Of(first)), Some(Coding::Of(second))] =
            [left, right].map(|operand| self.coding(operand.value))
            && !self
                .scope
                .values(first)
                .iter()
                .any(|&value| self.scope.ordinal(second, value).is_some())
        {
            return Err(Diagnostic::error("these enumerations have no value in common")
                .at(left.span, self.listing(first))
                .at(right.span, self.listing(second))
                .help("values are compared by their names"));
        }
        let expr = Expr::Binary(operator, self.encode(left, coding)?, self.encode(right, coding)?);
        Ok(Value::Formula(self.push(expr, span)?))
    }

    fn listing(&self, enumeration: EnumerationId) -> String {
        format!("one of {}", quote(&self.scope.enumeration(enumeration).values.join(", ")))
    }

    /// The integer that `root` is in this coding.
    fn encode(&mut self, root: Operand, coding: Coding) -> Result<ExprId> {
        let index = match root.value {
            Value::Choice(index) => index,
            Value::Name(value) => return self.literal(value, coding, root.span),
            Value::Enumerated(id, _) if coding != Coding::Common => return Ok(id),
            Value::Enumerated(id, enumeration) => {
                return self.translate(id, enumeration, root.span);
            }
            _ => unreachable!("only enumerations are encoded"),
        };

        // Choices nest deeply, so the inner ones are encoded first, and nothing recurses twice.
        let mut pending = vec![index];
        while let Some(&index) = pending.last() {
            let is_due = |index: &usize| !self.memory.encoded.contains_key(&(*index, coding));
            let Choice { form, span, .. } = self.memory.choices[index];
            let inner = form.operands().iter().filter_map(|operand| match operand.value {
                Value::Choice(inner) => Some(inner),
                _ => None,
            });
            if !is_due(&index) {
                pending.pop();
            } else if let Some(inner) = { inner }.find(is_due) {
                pending.push(inner);
            } else {
                let expr = match form {
                    Form::Primed(operand) => {
                        Expr::Unary(Unary::Prime, self.encode(operand, coding)?)
                    }
                    Form::Conditional(condition, [then, otherwise]) => Expr::Conditional(
                        condition,
                        self.encode(then, coding)?,
                        self.encode(otherwise, coding)?,
                    ),
                };
                let id = self.push(expr, span)?;
                self.memory.encoded.insert((index, coding), id);
            }
        }
        Ok(self.memory.encoded[&(index, coding)])
    }

    fn literal(&mut self, value: ValueId, coding: Coding, span: Span) -> Result<ExprId> {
        let name = self.scope.spelling(value);
        let number = match coding {
            Coding::Common => value.index(),
            Coding::Of(enumeration) => self.scope.ordinal(enumeration, value).ok_or_else(|| {
                let owner = &self.scope.enumeration(enumeration).name;
                Diagnostic::error(format!("`{}` is a value of another enumeration", quote(name)))
                    .at(span, "not one of its values")
                    .at(self.scope.span(owner), "the enumeration that is needed")
                    .help(format!("write {}", self.listing(enumeration)))
            })?,
        };
        if !self.memory.names.contains_key(&(value, number)) {
            self.spend_bytes(name.len(), span)?;
            let literal = self.tree.expressions.named_literal(number as u64, name);
            self.memory.names.insert((value, number), literal);
        }
        self.push(self.memory.names[&(value, number)], span)
    }

    /// The integer `id`, of the enumeration `enumeration`, in the common coding.
    fn translate(&mut self, id: ExprId, enumeration: EnumerationId, span: Span) -> Result<ExprId> {
        let (&last, others) = self.scope.values(enumeration).split_last().expect("it has a value");
        let mut translated = self.literal(last, Coding::Common, span)?;
        for &value in others.iter().rev() {
            let literal = self.literal(value, Coding::Of(enumeration), span)?;
            let has_value = self.push(Expr::Binary(Binary::Equal, id, literal), span)?;
            let common = self.literal(value, Coding::Common, span)?;
            translated = self.push(Expr::Conditional(has_value, common, translated), span)?;
        }
        Ok(translated)
    }
}
