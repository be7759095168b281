//! Compares a bus with another, or with a value of an enumeration.

use super::code::Infix;
use super::evaluate::{Evaluator, Result};
use super::value::{Bus, Operand, Value};
use crate::source::text::counted;
use crate::source::{Diagnostic, Span};
use crate::syntax::Binary;
use crate::syntax::terms::Term;

impl Evaluator<'_> {
    /// `operand` as a bus, if it is one or a single signal.
    fn as_bus(&self, operand: &Operand) -> Option<Bus> {
        match operand.0 {
            Value::Bus(bus) => Some(bus),
            Value::Formula(id) => {
                self.terms.signal_of(id).map(|signal| Bus { first: signal.index(), width: 1 })
            }
            _ => None,
        }
    }

    /// The formula `a == b` or `a != b`, if that compares the values of signals.
    pub fn compare_buses(
        &mut self,
        operator: Binary,
        a: &Operand,
        b: &Operand,
        span: Span,
    ) -> Result<Option<Value>> {
        let check_widths = |widths: [usize; 2]| match widths[0] == widths[1] {
            true => Ok(()),
            false => Err(Diagnostic::error("the two sides differ in width")
                .at(a.1, counted(widths[0], "bit"))
                .at(b.1, counted(widths[1], "bit"))),
        };
        let width = |enumeration: usize| self.file.enumerations[enumeration].width();
        let has_bus = matches!(a.0, Value::Bus(_)) || matches!(b.0, Value::Bus(_));
        let (bus, value) = match (&a.0, self.as_bus(a), &b.0, self.as_bus(b)) {
            (_, Some(bus), &Value::Named(enumeration, ordinal), _) => {
                check_widths([bus.width, width(enumeration)])?;
                (bus, (enumeration, ordinal))
            }
            (&Value::Named(enumeration, ordinal), _, _, Some(bus)) => {
                check_widths([width(enumeration), bus.width])?;
                (bus, (enumeration, ordinal))
            }
            (_, Some(left), _, Some(right)) if has_bus => {
                check_widths([left.width, right.width])?;
                if operator == Binary::NotEqual {
                    self.warn(span, || {
                        Diagnostic::warning("these buses differ, but syfco reads `==` here")
                            .help("both read `!(a == b)` alike")
                    });
                }
                let equal = self.are_equal(left, right, span)?;
                return self.in_one_piece(operator, equal, span).map(Some);
            }
            _ => return Ok(None),
        };
        let equal = self.compare_with_value(Binary::Equal, bus, value, span)?;
        let formula = self.in_one_piece(operator, equal, span)?;
        if operator == Binary::Equal {
            return Ok(Some(formula));
        }
        // To a pattern, syfco shows the negation pushed down to the signals.
        let unequal = self.compare_with_value(operator, bus, value, span)?;
        let form = self.form(&unequal, span);
        Ok(Some(self.written(formula, form)))
    }

    /// `equal`, or for `!=` its negation. It is not split, since the user wrote no conjunction.
    fn in_one_piece(&mut self, operator: Binary, equal: Value, span: Span) -> Result<Value> {
        let equal = self.formula((equal, span))?;
        Ok(Value::Formula(match operator {
            Binary::Equal => self.terms.at(span).add(Term::Use(equal)),
            _ => self.terms.at(span).not(equal),
        }))
    }

    fn are_equal(&mut self, left: Bus, right: Bus, span: Span) -> Result<Value> {
        self.terms.spend(left.width, span)?;
        let mut pairs = Vec::new();
        for index in 0..left.width {
            let [a, b] = [left, right].map(|bus| self.signal(bus.first + index, span));
            pairs.push((Value::Formula(self.terms.at(span).binary(Binary::Iff, a, b)), span));
        }
        self.fold(Infix::Binary(Binary::And), pairs, span)
    }

    /// That `bus` holds the value at `ordinal` in `enumeration`, or for `!=` that it does not. A
    /// pattern starts with signal 0.
    pub fn compare_with_value(
        &mut self,
        operator: Binary,
        bus: Bus,
        (enumeration, ordinal): (usize, usize),
        span: Span,
    ) -> Result<Value> {
        let (positive, [inner, outer]) = match operator {
            Binary::Equal => (b'1', [Binary::And, Binary::Or].map(Infix::Binary)),
            _ => (b'0', [Binary::Or, Binary::And].map(Infix::Binary)),
        };
        let mut cases = Vec::new();
        for pattern in &self.file.enumerations[enumeration].values[ordinal].1 {
            self.terms.spend(bus.width, span)?;
            let mut literals = Vec::new();
            for (index, bit) in pattern.bytes().enumerate().filter(|&(_, bit)| bit != b'*') {
                let mut literal = self.signal(bus.first + index, span);
                if bit != positive {
                    literal = self.terms.at(span).not(literal);
                }
                literals.push((Value::Formula(literal), span));
            }
            cases.push((self.fold(inner, literals, span)?, span));
        }
        self.fold(outer, cases, span)
    }
}
