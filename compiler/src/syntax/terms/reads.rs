//! Which states and players a term reads. That decides which sections can hold it.

use super::{Term, TermId};
use crate::syntax::Unary;

/// How far a formula looks ahead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Horizon {
    #[default]
    State,
    Step,
    Play,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Reads {
    pub horizon: Horizon,
    pub past: bool,
    pub output: bool,
    pub next_output: bool,
}

impl Reads {
    /// What `term` reads, given what each of its operands does.
    pub(super) fn of(term: Term, of_operand: impl Fn(TermId) -> Reads) -> Reads {
        let mut reads = Reads { past: term.is_past(), ..Reads::default() };
        for operand in term.operands().map(of_operand) {
            reads.horizon = reads.horizon.max(operand.horizon);
            reads.past |= operand.past;
            reads.output |= operand.output;
            reads.next_output |= operand.next_output;
        }
        match term {
            Term::Late(_) | Term::Unary(Unary::Next | Unary::Prime, _) => {
                let is_first = reads.horizon == Horizon::State;
                reads.horizon = if is_first { Horizon::Step } else { Horizon::Play };
                reads.next_output = reads.output;
            }
            Term::Unary(Unary::Finally | Unary::Globally, _) => reads.horizon = Horizon::Play,
            Term::Bounded(..) if !term.is_past() => reads.horizon = Horizon::Play,
            Term::Binary(operator, ..) if operator.is_temporal() => reads.horizon = Horizon::Play,
            _ => {}
        }
        reads
    }
}
