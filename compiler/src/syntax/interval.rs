//! Interval arithmetic: bounds on an integer expression, from the ranges of its variables.

use super::Binary;
use super::constants::{calculate, compare};
use specc_runtime::internal::Domain;

/// The least and the greatest value that an integer may have.
#[derive(Clone, Copy)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl From<Domain> for Interval {
    fn from(Domain { low, high }: Domain) -> Interval {
        Interval { low: low.into(), high: high.into() }
    }
}

impl Interval {
    /// Stands for bounds that overflow. Every reader refuses arithmetic that is this wide.
    const OVERFLOW: Interval = Interval { low: i128::MIN, high: i128::MAX };

    pub fn point(value: impl Into<i128>) -> Interval {
        let value = value.into();
        Interval { low: value, high: value }
    }

    /// The same bounds in 64 bits, if they fit.
    pub fn to_domain(self) -> Option<Domain> {
        Some(Domain { low: self.low.try_into().ok()?, high: self.high.try_into().ok()? })
    }

    /// The least interval that holds both.
    pub fn hull(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The interval of an arithmetic `operator`. A divisor must be positive.
    pub fn apply(operator: Binary, a: Interval, b: Interval) -> Interval {
        if operator == Binary::Remainder {
            return Interval {
                low: 0,
                high: if a.low < 0 { b.high - 1 } else { a.high.min(b.high - 1) },
            };
        }
        // The other operators are monotone in each operand, so the extremes are at the corners.
        let corner = |a, b| calculate(operator, a, b).map_or(Interval::OVERFLOW, Interval::point);
        let side = |a| corner(a, b.low).hull(corner(a, b.high));
        side(a.low).hull(side(a.high))
    }

    /// The result of a comparison, if it is the same for all values in the two intervals.
    pub fn decide(operator: Binary, a: Interval, b: Interval) -> Option<bool> {
        let (least, most) = (compare(operator, a.low, b.high)?, compare(operator, a.high, b.low)?);
        // Between those two extremes of `a - b`, the sides may also be equal.
        let can_be_equal = a.low <= b.high && b.low <= a.high;
        (least == most && !(can_be_equal && compare(operator, 0, 0)? != least)).then_some(least)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Binary::*;

    #[test]
    fn intervals_agree_with_the_values_in_them() {
        let all = || (-3..=3).flat_map(|low| (low..=3).map(move |high| Interval { low, high }));
        for (a, b) in all().flat_map(|a| all().map(move |b| (a, b))) {
            let pairs = || (a.low..=a.high).flat_map(|x| (b.low..=b.high).map(move |y| (x, y)));
            for operator in [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual] {
                let always =
                    |&value: &bool| pairs().all(|(x, y)| compare(operator, x, y) == Some(value));
                assert_eq!(
                    Interval::decide(operator, a, b),
                    [false, true].into_iter().find(always)
                );
            }
            let divisions = [Divide, Remainder].into_iter().filter(|_| b.low > 0);
            for operator in [Add, Subtract, Multiply].into_iter().chain(divisions) {
                let Interval { low, high } = Interval::apply(operator, a, b);
                let values: Vec<_> =
                    pairs().map(|(x, y)| calculate(operator, x, y).unwrap()).collect();
                assert!(values.iter().all(|value| (low..=high).contains(value)));
                assert!(operator == Remainder || (values.contains(&low) && values.contains(&high)));
            }
        }
    }
}
