//! A game as data: bits, a circuit over them, and the circuit's outputs that matter.

mod conditions;
mod definitions;
mod diagram;
mod exclusion;
mod gates;
mod instance;
mod layout;
mod literal;
mod packing;
mod parameter;
mod product;

pub use diagram::{Decision, Diagram, Edge, Test};
pub use gates::{Gate, build_bdds};
pub use layout::{Domain, Field, Layout, Player, Timing};
pub use literal::{Bit, BitRange, Lit, Time, Var};
pub(crate) use packing::gathered;
pub use parameter::{Assignment, Kind, Parameter, Refusal};
pub use product::{Block, Child, Extremum, Move, Node, Product};

/// A safety monitor: a latch that becomes true once one of its checks fails, and then stays so. No
/// other latch and no rule reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SafetyMonitor {
    /// Its index among the latches.
    pub latch: usize,
    /// The system, if a violation can only harm it. The environment, if a violation wins the
    /// objective, and nothing but their ranges binds the outputs in a step.
    pub culprit: Player,
}

/// The game that a specification describes. Its literals are those of [`Arena::gates`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Arena {
    /// The bits that the players pick.
    pub layout: Layout,
    /// Who moves first.
    pub timing: Timing,
    /// Their bits follow those of the variables, and no literal reads their next values. Only an
    /// arena without any is solved: `instance.rs` makes one.
    pub parameters: Vec<Parameter>,
    /// The next value of each latch: a hidden bit that starts as false, and that no player picks.
    /// No literal reads a latch's next value, but for the names of `conditions.rs`.
    pub latches: Vec<Lit>,
    /// The latches that are safety monitors.
    pub monitors: Vec<SafetyMonitor>,
    /// The circuit. Gates that no literal here depends on are never built.
    pub gates: Vec<Gate>,
    /// Conjuncts that say that each variable is in its range.
    pub in_range: Vec<Lit>,
    /// Conjuncts of the environment's initial condition.
    pub env_init: Vec<Lit>,
    /// Conjuncts of the system's initial condition.
    pub sys_init: Vec<Lit>,
    /// Conjuncts of the environment's rule for a step.
    pub env_trans: Vec<Lit>,
    /// Conjuncts of the system's rule for a step.
    pub sys_trans: Vec<Lit>,
    /// The predicates that the plan mentions.
    pub guards: Vec<Lit>,
    /// The shape of the plan, by which a strategy reads its ranks.
    pub product: Product,
}

impl Arena {
    /// The field of each parameter.
    pub fn parameter_fields(&self) -> Vec<Field> {
        self.layout.followed_by(self.parameters.iter().map(Parameter::domain))
    }

    /// The bits of the parameters.
    pub fn parameter_bits(&self) -> BitRange {
        let widths = self.parameters.iter().map(|parameter| parameter.domain().width());
        self.layout.bits().followed_by(widths.sum())
    }

    /// The bits of the latches, which follow those of the variables and the parameters.
    pub fn latch_bits(&self) -> BitRange {
        self.parameter_bits().followed_by(self.latches.len())
    }

    /// The conjuncts that keep this `latch` false. A safety monitor's own negation is among them.
    pub(crate) fn checks(&self, latch: usize) -> Vec<Lit> {
        instance::conjuncts(&self.gates, vec![!self.latches[latch]])
    }

    /// All bits of a state.
    pub fn bits(&self) -> BitRange {
        self.layout.bits().to(self.latch_bits())
    }
}
