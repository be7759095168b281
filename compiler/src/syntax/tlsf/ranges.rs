//! Ranges of numbers: in sets, big operators, bounds and declarations of buses.
//!
//! [`check_range`] says which may be empty. A function's argument counts as a quantified name.

use super::code::{Code, End, Operation, Step, span_of};
use super::evaluate::{Evaluator, Locals, Result};
use super::value::{Operand, Set, Value, too_wide};
use crate::source::text::quote;
use crate::source::{Diagnostic, Span};
use crate::syntax::ranges::{self, Provenance, check_range};

fn provenance<'c, 'a: 'c>(
    code: impl IntoIterator<Item = &'c Step<'a>>,
    locals: &Locals,
) -> Provenance {
    let of_operation = |(operation, _): &Step| match operation {
        Operation::Name(name) if locals.iter().any(|(local, _)| local == name) => {
            Provenance::Quantified
        }
        Operation::Name(_) | Operation::Call(..) => Provenance::Constant,
        Operation::Big(big) => {
            big.codes().map(|it| provenance(it, locals)).fold(Provenance::Literal, Ord::max)
        }
        _ => Provenance::Literal,
    };
    code.into_iter().map(of_operation).fold(Provenance::Literal, Ord::max)
}

/// An evaluated end of a range, which the range includes.
#[derive(Clone, Copy)]
struct Bound<'c, 'a> {
    value: i64,
    span: Span,
    /// The code that has run, among which is that of `span`.
    code: &'c [Step<'a>],
}

impl Bound<'_, '_> {
    fn provenance(self, locals: &Locals) -> Provenance {
        let is_inside = |(_, span): &&Step| self.span.contains(*span);
        provenance(
            self.code.iter().rev().skip_while(|it| !is_inside(it)).take_while(is_inside),
            locals,
        )
    }
}

/// Refuses the range from `lower` to `upper` if it is empty by mistake. An upper end that reads a
/// constant may lie up to `slack` below the lower one.
fn check(
    [lower, upper]: [Bound; 2],
    slack: i128,
    locals: &Locals,
    help: impl FnOnce() -> String,
) -> Result<()> {
    let gap = i128::from(lower.value) - i128::from(upper.value);
    if gap <= 0 {
        return Ok(());
    }
    let end = |value, bound: Bound| ranges::End { value, provenance: bound.provenance(locals) };
    let high = end(if gap <= slack { lower.value - 1 } else { upper.value }, upper);
    let span = lower.span.to(upper.span);
    if check_range(end(lower.value, lower), high, span).is_ok() {
        return Ok(());
    }
    let help = match high.provenance {
        Provenance::Literal => help(),
        _ => "its size is negative; check the parameters, and the order of its ends".to_owned(),
    };
    let [first, last] = if lower.span < upper.span { [lower, upper] } else { [upper, lower] };
    Err(Diagnostic::error("this range is empty")
        .at(span, format!("it runs from {} to {}", first.value, last.value))
        .help(help))
}

fn lower_first(swapped: String) -> String {
    format!("the lower end comes first, as in `{swapped}`")
}

impl<'a> Evaluator<'a> {
    fn bound<'c>(&self, operand: &Operand, code: &'c [Step<'a>]) -> Result<Bound<'c, 'a>> {
        Ok(Bound { value: self.number(operand.clone())?, span: operand.1, code })
    }

    fn text(&self, bound: Bound) -> String {
        quote(self.source.slice(bound.span))
    }

    /// The set `{first, second .. last}`, whose operands `code` has left.
    pub fn set_range(
        &mut self,
        [first, second, last]: [Operand; 3],
        code: &[Step<'a>],
        locals: &Locals<'a>,
        span: Span,
    ) -> Result<Value> {
        let (first, last) = (self.bound(&first, code)?, self.bound(&last, code)?);
        let step = i128::from(self.number(second)?) - i128::from(first.value);
        let set = Set::range(first.value, step, last.value, span)?;
        let (lower, upper) = if step > 0 { (first, last) } else { (last, first) };
        check([lower, upper], step.abs(), locals, || {
            let (from, second, to) =
                (upper.value, i128::from(upper.value) + step.abs(), lower.value);
            format!("it must step towards its last element, as in `{{{from}, {second} .. {to}}}`")
        })?;
        self.set_value(set, span)
    }

    /// The values that a big operator gives to `name`, as in `0 <= name < n`.
    pub fn between(
        &mut self,
        name: &str,
        [low, high]: &'a [End<'a>; 2],
        locals: &mut Locals<'a>,
    ) -> Result<Operand> {
        let (lower, upper) = (self.included(low, 1, locals)?, self.included(high, -1, locals)?);
        // The ends of `0 < i < n` do not descend for n = 0, although both move inwards.
        let excluded = i128::from(low.is_excluded) + i128::from(high.is_excluded);
        check([lower, upper], excluded.max(1), locals, || {
            if i128::from(lower.value) - i128::from(upper.value) <= excluded {
                return "`<` leaves an end out, and `<=` includes it".to_owned();
            }
            let [after, before] = [low, high].map(|it| if it.is_excluded { "<" } else { "<=" });
            let (from, name, to) = (self.text(upper), quote(name), self.text(lower));
            lower_first(format!("{from} {before} {name} {after} {to}"))
        })?;
        let span = lower.span.to(upper.span);
        Ok((self.set_value(Set::range(lower.value, 1, upper.value, span)?, span)?, span))
    }

    /// The outermost number that `end` admits. If it is excluded, that lies one step `inwards`.
    fn included(
        &mut self,
        end: &'a End<'a>,
        inwards: i64,
        locals: &mut Locals<'a>,
    ) -> Result<Bound<'a, 'a>> {
        let operand = self.run(&end.code, locals)?;
        let bound = self.bound(&operand, &end.code)?;
        let value = bound.value.checked_add(inwards * i64::from(end.is_excluded));
        Ok(Bound { value: value.ok_or_else(|| too_wide(bound.span))?, ..bound })
    }

    /// Whether no step lies within bounds such as those of `F[low:high]`, which `code` has left.
    pub fn has_no_step(
        &self,
        [low, high]: [&Operand; 2],
        code: &[Step<'a>],
        locals: &Locals<'a>,
    ) -> Result<bool> {
        let (lower, upper) = (self.bound(low, code)?, self.bound(high, code)?);
        let swapped = || lower_first(format!("[{}:{}]", self.text(upper), self.text(lower)));
        check([lower, upper], 1, locals, swapped)?;
        Ok(lower.value > upper.value)
    }

    /// The width of the bus `name[low..high]`.
    pub fn bus_range(&mut self, name: &str, [low, high]: &'a [Code<'a>; 2]) -> Result<i64> {
        let (first, last) = (self.evaluate(low)?, self.evaluate(high)?);
        let (lower, upper, name) =
            (self.bound(&first, low)?, self.bound(&last, high)?, quote(name));
        let swapped = || lower_first(format!("{name}[{}..{}]", self.text(upper), self.text(lower)));
        check([lower, upper], 1, &Locals::new(), swapped)?;
        if lower.value != 0 {
            let last = i128::from(upper.value) - i128::from(lower.value);
            return Err(Diagnostic::error("the signals of a bus are counted from 0")
                .at(span_of(low), format!("this is {}", lower.value))
                .help(format!("declare `{name}[0..{last}]`, and shift each index to match")));
        }
        Ok(upper.value.saturating_add(1))
    }
}
