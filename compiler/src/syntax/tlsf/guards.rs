//! Makes a guard stop as soon as its value is known, as in `n > 0 && 6 / n == 2`.
//!
//! Only the connectives at the top of a guard stop early. Anywhere else they build a formula, which
//! needs both operands.

use super::code::{Code, Infix, Operation, Skip};
use crate::syntax::{Binary, Unary};

/// `guard` with a [`Skip`] after the left operand of each `&&`, `||` and `->` at its top.
pub fn short_circuited(guard: Code) -> Code {
    // Backwards, postfix code gives each operator before its operands, the last one first. Each
    // pending operand has whether it is at the top, and the operator that it may decide.
    let mut pending: Vec<(bool, Option<(Binary, usize)>)> = vec![(true, None)];
    let mut reversed = Vec::new();
    for (mut operation, span) in guard.into_iter().rev() {
        let (is_top, decides) = pending.pop().expect("each operation is an operand");
        if let Some((operator, position)) = decides {
            reversed
                .push((Operation::Skip(Skip::Decided(operator), reversed.len() - position), span));
        }
        match &mut operation {
            Operation::Infix(Infix::Binary(
                operator @ (Binary::And | Binary::Or | Binary::Implies),
            )) if is_top => {
                pending.extend([(true, Some((*operator, reversed.len()))), (true, None)]);
            }
            Operation::Infix(Infix::Binary(Binary::Iff)) | Operation::Unary(Unary::Not) => {
                pending.resize(pending.len() + operation.operands(), (is_top, None));
            }
            Operation::Big(big)
                if is_top && matches!(big.operator, Infix::Binary(Binary::And | Binary::Or)) =>
            {
                big.is_guard = true;
                big.body = short_circuited(std::mem::take(&mut big.body));
            }
            _ => pending.resize(pending.len() + operation.operands(), (false, None)),
        }
        reversed.push((operation, span));
    }
    reversed.reverse();
    reversed
}
