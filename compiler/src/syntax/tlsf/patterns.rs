//! Matches formulas against patterns, as in the guard `f ~ a U _`.

use super::code::{Code, Infix, Operation};
use super::evaluate::{Evaluator, Global, Locals, Result};
use super::forms::{Form, Head};
use super::value::Value;
use crate::source::text::quote;
use crate::source::{Diagnostic, Span};
use crate::syntax::Binary;

impl<'a> Evaluator<'a> {
    /// Whether `formula` is written like `pattern`, whose names are added to `locals`.
    pub fn matches(
        &mut self,
        formula: Value,
        pattern: &'a Code<'a>,
        locals: &mut Locals<'a>,
    ) -> Result<bool> {
        // Backwards, postfix code gives each operator before its operands, the last one first.
        let (mut pending, outer) = (vec![formula], locals.len());
        for &(ref operation, span) in pattern.iter().rev() {
            self.terms.spend(1 + (locals.len() - outer) / 16, span)?;
            let formula = pending.pop().expect("each part of the pattern has its formula");
            let wanted = match *operation {
                Operation::Name(name) => {
                    self.check_is_free(name, &locals[outer..], span)?;
                    locals.push((name, formula));
                    continue;
                }
                Operation::Truth(truth) => Head::Constant(truth),
                Operation::Unary(operator) => Head::Unary(operator),
                Operation::Infix(Infix::Triggered) => Head::Infix(Infix::Triggered),
                Operation::Infix(Infix::Binary(operator))
                    if !operator.is_arithmetic() && !operator.is_comparison() =>
                {
                    if operator == Binary::WeakUntil {
                        self.warn(span, || Diagnostic::warning("syfco never matches a `W`"));
                    }
                    operator.into()
                }
                _ => {
                    let help = "a pattern has names, `_`, `true`, `false`, and Boolean and \
                                temporal operators without bounds";
                    return Err(Diagnostic::error("this is no pattern").at(span, "").help(help));
                }
            };
            let Form { head, mut operands } = self.form(&formula, span);
            self.terms.spend(operands.len(), span)?;
            if head != wanted || operands.len() < operation.operands() {
                return Ok(false);
            }
            // A longer junction groups to the left, as `a && b && c` does.
            if let (Head::Infix(operator), 3..) = (head, operands.len()) {
                let others = operands.drain(..operands.len() - 1).map(|it| (it, span)).collect();
                operands.insert(0, self.fold(operator, others, span)?);
            }
            pending.extend(operands);
        }
        Ok(true)
    }

    /// Refuses a name of a pattern that looks as if it stood for one particular formula.
    fn check_is_free(&self, name: &str, bound: &[(&str, Value)], span: Span) -> Result<()> {
        let fault = if matches!(self.globals.get(name), Some(Global::Signal(_))) {
            "is a signal"
        } else if name != "_" && bound.iter().any(|&(other, _)| other == name) {
            "stands twice in this pattern"
        } else {
            return Ok(());
        };
        let help = "a name in a pattern matches any formula; choose a new one, or write `_`";
        Err(Diagnostic::error(format!("`{}` {fault}", quote(name))).at(span, "").help(help))
    }
}
