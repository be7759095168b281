//! Finds the values that an integer term really takes, by trying each value of its variables.
//!
//! Its [interval](Terms::interval) may hold more: that of `x - x` is not just 0. Spectra judges an index
//! and a divisor by their values.

use super::Result;
use crate::source::Span;
use crate::syntax::Unary;
use crate::syntax::constants::{calculate, compare, connect};
use crate::syntax::terms::{Term, TermId, Terms};
use std::collections::BTreeSet;

/// A value that a term must not have.
pub struct Counterexample {
    pub value: i128,
    /// The values of the term's variables, and of their next values, that give it.
    pub assignment: Vec<(TermId, i128)>,
}

impl Terms {
    /// The values of `root`, which stands at `span`, or else the first one that does not fit.
    pub fn values(
        &mut self,
        root: TermId,
        span: Span,
        fits: impl Fn(i128) -> bool,
    ) -> Result<std::result::Result<BTreeSet<i128>, Counterexample>> {
        let ids = self.below(root, |_| false, |term| matches!(term, Term::Unary(Unary::Prime, _)));
        let variables: Vec<usize> = (0..ids.len()).filter(|&k| self.is_variable(ids[k])).collect();
        let mut values: Vec<i128> = ids.iter().map(|&id| self.interval(id).low).collect();
        let mut found = BTreeSet::new();
        loop {
            self.spend(ids.len(), span)?;
            for (k, &id) in ids.iter().enumerate().filter(|&(_, &id)| !self.is_variable(id)) {
                let position = |operand| ids.binary_search(&operand).expect("it is below the root");
                values[k] = value_of(self.get(id), |operand| values[position(operand)]);
            }
            let value = values[ids.len() - 1];
            if !fits(value) {
                let assignment = variables.iter().map(|&k| (ids[k], values[k])).collect();
                return Ok(Err(Counterexample { value, assignment }));
            }
            found.insert(value);

            // The variables count up like the digits of a number.
            let can_rise = |&k: &usize| values[k] < self.interval(ids[k]).high;
            let Some(rising) = variables.iter().position(can_rise) else { return Ok(Ok(found)) };
            values[variables[rising]] += 1;
            for &k in &variables[..rising] {
                values[k] = self.interval(ids[k]).low;
            }
        }
    }
}

/// The value of `term`, given those of its operands. A Boolean counts as 0 or 1.
fn value_of(term: Term, value: impl Fn(TermId) -> i128) -> i128 {
    match term {
        Term::Constant(truth) => truth.into(),
        Term::Number(number) => number.into(),
        Term::Value(ordinal, _) => ordinal.into(),
        Term::Unary(Unary::Negate, a) => -value(a),
        Term::Conditional(condition, a, b) => value(if value(condition) == 1 { a } else { b }),
        Term::Binary(operator, a, b) => {
            let (a, b) = (value(a), value(b));
            let truth = compare(operator, a, b).or(connect(operator, a == 1, b == 1));
            truth.map(i128::from).or(calculate(operator, a, b)).expect("its interval is bounded")
        }
        _ => unreachable!("an integer holds no other term"),
    }
}
