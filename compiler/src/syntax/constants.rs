//! What the operators make of constants. All languages fold with these functions.

use super::Binary;

/// The result of an arithmetic operator, unless it overflows or divides by zero. A quotient rounds
/// down, so a remainder has the sign of the divisor.
pub fn calculate(operator: Binary, a: i128, b: i128) -> Option<i128> {
    let quotient = || a.checked_mul(b.signum())?.checked_div_euclid(b.checked_abs()?);
    match operator {
        Binary::Add => a.checked_add(b),
        Binary::Subtract => a.checked_sub(b),
        Binary::Multiply => a.checked_mul(b),
        Binary::Divide => quotient(),
        Binary::Remainder => a.checked_sub(b.checked_mul(quotient()?)?),
        _ => None,
    }
}

/// Like [`calculate`], for the 64 bits that a number in a specification has.
pub fn calculate_i64(operator: Binary, a: i64, b: i64) -> Option<i64> {
    calculate(operator, a.into(), b.into())?.try_into().ok()
}

/// The result of `operator`, if that is a comparison.
pub fn compare<T: Ord>(operator: Binary, a: T, b: T) -> Option<bool> {
    Some(match operator {
        Binary::Equal => a == b,
        Binary::NotEqual => a != b,
        Binary::Less => a < b,
        Binary::LessOrEqual => a <= b,
        Binary::Greater => a > b,
        Binary::GreaterOrEqual => a >= b,
        _ => return None,
    })
}

/// The result of `operator`, if that is a Boolean connective.
pub fn connect(operator: Binary, a: bool, b: bool) -> Option<bool> {
    Some(match operator {
        Binary::And => a && b,
        Binary::Or => a || b,
        Binary::Implies => !a || b,
        Binary::Iff => a == b,
        Binary::Xor => a != b,
        _ => return None,
    })
}

/// What is left of a connective that has a constant operand.
#[derive(Clone, Copy)]
pub enum Cofactor {
    Constant(bool),
    /// The operand that is not constant.
    Operand,
    NegatedOperand,
}

/// The cofactor of `operator`, if that is a connective and the value of an operand is known.
pub fn cofactor(operator: Binary, left: Option<bool>, right: Option<bool>) -> Option<Cofactor> {
    left.or(right)?;
    let with = |unknown| connect(operator, left.unwrap_or(unknown), right.unwrap_or(unknown));
    Some(match (with(false)?, with(true)?) {
        (false, true) => Cofactor::Operand,
        (true, false) => Cofactor::NegatedOperand,
        (value, _) => Cofactor::Constant(value),
    })
}

/// The result of `left operator ...`, if the right operand does not matter.
pub fn short_circuit(operator: Binary, left: bool) -> Option<bool> {
    match cofactor(operator, Some(left), None)? {
        Cofactor::Constant(value) => Some(value),
        _ => None,
    }
}
