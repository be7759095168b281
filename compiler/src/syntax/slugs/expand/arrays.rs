//! Finds the elements of arrays. An index that reads variables becomes a chain of `if`s.

use super::values::{Operand, Part, Value};
use super::{Expander, Result};
use crate::source::text::quote;
use crate::source::{Diagnostic, Span};
use crate::syntax::slugs::scope::Symbol;
use crate::syntax::{Binary, Expr, Unary, VariableId};
use specc_runtime::internal::Domain;

impl Expander<'_> {
    /// `array[index]`
    pub(super) fn index(&mut self, [array, index]: [Operand; 2], span: Span) -> Result<Value> {
        let Value::Array(part) = array.value else {
            let help = "an array is declared with a range for each index, as in `a[0..3]`";
            return Err(self.mistyped(array, "an array").help(help));
        };
        let mut indices = part.indices.map_or(Vec::new(), |list| self.memory.lists[list].clone());
        let dimensions = &self.scope.array(part.array).dimensions;
        self.check_index(part, dimensions[indices.len()], index)?;
        indices.push(index);
        if indices.len() < dimensions.len() {
            return Ok(Value::Array(Part { indices: Some(self.add_list(indices, span)?), ..part }));
        }
        self.element(part, &indices, 0, span)
    }

    fn check_index(&self, part: Part, range: Domain, index: Operand) -> Result<()> {
        let Some(Domain { low, high }) = index.value.range() else {
            return Err(self.mistyped(index, "an integer"));
        };
        if range.low <= low && high <= range.high {
            return Ok(());
        }
        let name = &self.scope.array(part.array).name;
        let (verb, label, help) = if low == high {
            let help =
                "narrow the quantifier's range, or guard the element, as in `i > 0 -> a[i - 1]`";
            ("is", format!("this is {low}"), help)
        } else {
            let help = "the declared ranges must keep it inside; `%` wraps an index around";
            ("may be", format!("this runs from {low} to {high}"), help)
        };
        Err(Diagnostic::error(format!("an index of `{}` {verb} out of range", quote(name)))
            .at(index.span, label)
            .at(self.scope.span(name), format!("indexed from {} to {}", range.low, range.high))
            .help(help))
    }

    /// The element at the remaining `indices` of the row `row_index`.
    fn element(
        &mut self,
        part: Part,
        indices: &[Operand],
        row_index: usize,
        span: Span,
    ) -> Result<Value> {
        let array = self.scope.array(part.array);
        let Some((&index, inner)) = indices.split_first() else {
            let variable = Expr::Variable(VariableId::new(array.first.index() + row_index));
            let mut value = self.symbol(Symbol::Atom(variable), span)?;
            for _ in 0..part.primes {
                value = self.unary(Unary::Prime, value.at(span), span)?;
            }
            return Ok(value);
        };
        self.spend(1, span)?;
        let range = array.dimensions[array.dimensions.len() - indices.len()];
        let width = range.high.abs_diff(range.low) as usize + 1;
        let row = |value: i64| row_index * width + value.abs_diff(range.low) as usize;
        let Domain { low, high } = index.value.range().expect("the index was checked");
        let mut chosen = self.element(part, inner, row(high), span)?;
        for value in (low..high).rev() {
            let number = Value::Integer(value).at(index.span);
            let is_this = self.binary(Binary::Equal, [index, number], index.span)?;
            let element = self.element(part, inner, row(value), span)?;
            chosen =
                self.conditional([is_this, element, chosen].map(|part| part.at(span)), span)?;
        }
        Ok(chosen)
    }
}
