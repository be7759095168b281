//! A model as bits and gates, and from there the table that the runtime turns into BDDs.
//!
//! Requires: a checked model.
//! Ensures: integers are gone, and each requirement is a predicate on one step or a temporal
//! formula over such.

mod builder;
mod lower;
mod order;
mod parameters;
mod past;
mod strategy;
mod table;
mod temporal;
mod timer;
mod transitions;
mod trial;
mod word;

pub use builder::{Circuit, Connective, PART_NODES};
pub use strategy::{Import, functions};
pub use table::{Latch, Parts, TableOptions};
pub use temporal::{Temporal, TemporalId};
pub use timer::Timer;
pub use transitions::{FIRST_TURN, TransitionSystem};
pub use trial::Pattern;

use crate::model::{ExprId, Model, Player, RequirementId, Role, Section, Variable, VariableId};
use crate::source::text::quote;
use crate::source::{Result, Span};
use specc_runtime::internal::{Bit, BitRange, Budget, Field, Layout, Lit, Time};

/// The values of the model's bits, and perhaps of hidden ones after them.
pub type State = Vec<bool>;

/// What a requirement says.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Predicate(Lit),
    /// A line of a SPEC section.
    Formula(TemporalId),
}

/// A variable together with its bits.
#[derive(Clone, Copy)]
pub struct Signal<'a> {
    pub variable: &'a Variable,
    pub field: Field,
}

impl Signal<'_> {
    pub fn value(self, state: &[bool]) -> i64 {
        self.field.value(state)
    }

    /// `name=value` as plays and pictures show it.
    pub fn assignment(self, state: &[bool]) -> String {
        let Variable { name, kind, .. } = self.variable;
        format!("{}={}", quote(name), quote(&kind.spell(self.value(state))))
    }

    /// Its value, unless `state` is cut short before its bits.
    pub fn value_if_set(self, state: &[bool]) -> Option<i64> {
        (state.len() >= self.field.bits.end.index()).then(|| self.value(state))
    }
}

/// A model with its bits and gates.
#[derive(Debug)]
pub struct Encoding {
    pub model: Model,
    /// Has a field for each of the model's variables.
    pub layout: Layout,
    pub circuit: Circuit,
    /// The bits of the open parameters, which follow those of the variables.
    pub parameter_bits: BitRange,
    /// For each parameter, its field unless it is a constant.
    pub parameter_fields: Vec<Option<Field>>,
    /// The latches of the past operators, whose bits come last.
    pub history: Vec<Latch>,
    /// The comparisons that ranges decide, with their values.
    pub constant_comparisons: Vec<(Span, bool)>,
    /// What each of the other comparisons says.
    pub comparisons: Vec<(ExprId, Lit)>,
    /// What the left side of each implication says.
    pub conditions: Vec<(ExprId, Meaning)>,
    formulas: Vec<Temporal>,
    /// One for each requirement.
    meanings: Vec<Meaning>,
    /// For each variable, that its current and that its next value is in range.
    ranges: Vec<[Lit; 2]>,
}

impl Encoding {
    pub fn new(model: Model, budget: &Budget) -> Result<Encoding> {
        let domains = |owner| {
            model.variables_of(owner).map(|variable| variable.kind.domain()).collect::<Vec<_>>()
        };
        let layout = Layout::new(&domains(Player::Environment), &domains(Player::System));
        let (circuit, history, constant_comparisons, comparisons, formulas, meanings, ranges) =
            Default::default();
        let mut encoding = Encoding {
            model,
            layout,
            circuit,
            parameter_bits: BitRange::default(),
            parameter_fields: Vec::new(),
            history,
            constant_comparisons,
            comparisons,
            conditions: Vec::new(),
            formulas,
            meanings,
            ranges,
        };
        encoding.lay_out_parameters()?;
        lower::lower(&mut encoding, budget)?;
        Ok(encoding)
    }

    /// Adds the guarantee `GF FALSE`, which stands in no file.
    pub fn add_impossible_goal(&mut self) -> RequirementId {
        self.meanings.push(Meaning::Predicate(Lit::FALSE));
        self.model.add_impossible_goal()
    }

    /// The bits that requirements read: those of the variables, the parameters and the history.
    pub fn bits(&self) -> BitRange {
        self.layout.bits().to(self.history_bits())
    }

    pub fn history_bits(&self) -> BitRange {
        self.parameter_bits.followed_by(self.history.len())
    }

    pub fn meaning(&self, requirement: RequirementId) -> Meaning {
        self.meanings[requirement.index()]
    }

    /// What a requirement outside the SPEC sections says.
    pub fn predicate(&self, requirement: RequirementId) -> Lit {
        match self.meaning(requirement) {
            Meaning::Predicate(lit) => lit,
            Meaning::Formula(_) => unreachable!("only the SPEC sections hold formulas"),
        }
    }

    pub fn formula(&self, id: TemporalId) -> &Temporal {
        &self.formulas[id.index()]
    }

    /// That `variable` is in its range in this state of a step.
    pub fn in_range(&self, variable: VariableId, time: Time) -> Lit {
        self.ranges[variable.index()][time as usize]
    }

    /// What `player` must keep at the start or in a step: its ranges, then those of `requirements`
    /// in that section.
    pub fn rule(&self, requirements: &[RequirementId], player: Player, role: Role) -> Vec<Lit> {
        let time = if role == Role::Trans { Time::Next } else { Time::Now };
        let mut rule = Vec::new();
        for (index, variable) in self.model.variables.iter().enumerate() {
            if variable.owner == player {
                rule.push(self.in_range(VariableId::new(index), time));
            }
        }
        for &requirement in requirements {
            if self.model[requirement].section == (Section { player, role }) {
                rule.push(self.predicate(requirement));
            }
        }
        rule
    }

    pub fn field(&self, variable: VariableId) -> Field {
        self.layout.fields()[variable.index()]
    }

    /// Each variable with its bits, inputs first.
    pub fn signals(&self) -> impl Iterator<Item = Signal<'_>> + Clone {
        self.model
            .variables
            .iter()
            .zip(self.layout.fields())
            .map(|(variable, &field)| Signal { variable, field })
    }

    pub fn signals_of(&self, owner: Player) -> impl Iterator<Item = Signal<'_>> + Clone {
        self.signals().filter(move |signal| signal.variable.owner == owner)
    }

    /// The variable that `bit` belongs to, unless it is a hidden one.
    pub fn variable_with(&self, bit: Bit) -> Option<VariableId> {
        self.layout.field_with(bit).map(VariableId::new)
    }

    /// The name of `bit`, unless it is a hidden one.
    pub fn bit_name(&self, bit: Bit) -> Option<String> {
        let variable = self.variable_with(bit)?;
        let digit = self.field(variable).bits.iter().position(|other| other == bit)?;
        Some(self.model[variable].digit_name(digit as u32))
    }

    /// `order` without the bits that no requirement reads.
    pub fn visible(&self, order: &[Bit]) -> Vec<Bit> {
        order.iter().copied().filter(|&bit| self.bits().contains(bit)).collect()
    }
}
