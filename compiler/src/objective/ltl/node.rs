//! The operators of LTL in negation normal form. Each has a dual, so a rule and its dual can be
//! written once.

use crate::circuit::Connective;
use specc_runtime::internal::Bdd;

/// The index of a formula among the [`Formulas`](super::Formulas).
pub type Id = usize;

pub const FALSE: Id = 0;
pub const TRUE: Id = 1;

pub fn constant(value: bool) -> Id {
    if value { TRUE } else { FALSE }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ltl {
    Letter(Bdd),
    Junction(Connective, Vec<Id>),
    Next(Id),
    /// `G[0:steps]` or `F[0:steps]` of a bounded formula.
    Within {
        modality: Modality,
        steps: u32,
        operand: Id,
    },
    Until {
        strength: Strength,
        hold: Id,
        release: Id,
    },
    Limit(Limit, Id),
}

impl Ltl {
    pub fn operands(&self) -> Vec<Id> {
        match *self {
            Ltl::Letter(_) => Vec::new(),
            Ltl::Junction(_, ref operands) => operands.clone(),
            Ltl::Next(operand) | Ltl::Limit(_, operand) | Ltl::Within { operand, .. } => {
                vec![operand]
            }
            Ltl::Until { hold, release, .. } => vec![hold, release],
        }
    }
}

/// Whether the release of an until must come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Strength {
    /// `U`: it must.
    Strong,
    /// `W`: it need not.
    Weak,
}

impl Strength {
    pub fn dual(self) -> Strength {
        match self {
            Strength::Strong => Strength::Weak,
            Strength::Weak => Strength::Strong,
        }
    }
}

/// The operators that no finite prefix affects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Limit {
    /// Again and again.
    GF,
    /// From some time on.
    FG,
}

impl Limit {
    pub fn dual(self) -> Limit {
        match self {
            Limit::GF => Limit::FG,
            Limit::FG => Limit::GF,
        }
    }

    /// The connective that it distributes over.
    pub fn connective(self) -> Connective {
        match self {
            Limit::GF => Connective::Or,
            Limit::FG => Connective::And,
        }
    }
}

/// The two untils that have a name of their own: `G a` is `a W false`, and `F a` is `true U a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Modality {
    Globally,
    Finally,
}

impl Modality {
    pub fn dual(self) -> Modality {
        match self {
            Modality::Globally => Modality::Finally,
            Modality::Finally => Modality::Globally,
        }
    }

    /// The connective that it distributes over.
    pub fn connective(self) -> Connective {
        match self {
            Modality::Globally => Connective::And,
            Modality::Finally => Connective::Or,
        }
    }

    /// This modality applied to its dual: `GF` for `G`, and `FG` for `F`.
    pub fn limit(self) -> Limit {
        match self {
            Modality::Globally => Limit::GF,
            Modality::Finally => Limit::FG,
        }
    }
}
