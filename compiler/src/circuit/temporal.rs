//! Temporal formulas as they were written, over the predicates of a circuit.

use super::Connective;
use crate::model::ExprId;
use crate::source::index_type;
use specc_runtime::internal::Lit;

index_type! {
    /// The index of a formula in its [`Encoding`](super::Encoding).
    TemporalId
}

/// A formula of LTL as it was written, with the largest predicates as its atoms.
#[derive(Clone, Debug)]
pub enum Temporal {
    Step(Lit, ExprId),
    Not(TemporalId),
    Junction(Connective, Vec<TemporalId>),
    Xor([TemporalId; 2]),
    Next(TemporalId),
    Finally(TemporalId),
    Globally(TemporalId),
    /// The operand holds in all (`And`) or some (`Or`) of this step and the given number of further
    /// steps.
    Within(Connective, u32, TemporalId),
    Until([TemporalId; 2]),
    WeakUntil([TemporalId; 2]),
    Release([TemporalId; 2]),
}

impl Temporal {
    pub fn operands(&self) -> &[TemporalId] {
        use Temporal::*;
        match self {
            Step(..) => &[],
            Not(operand)
            | Next(operand)
            | Finally(operand)
            | Globally(operand)
            | Within(_, _, operand) => std::slice::from_ref(operand),
            Junction(_, operands) => operands,
            Xor(operands) | Until(operands) | WeakUntil(operands) | Release(operands) => operands,
        }
    }
}
