//! Where the value of each variable lies among the bits of a state. Nothing else computes a width
//! or an offset.

use super::{Bit, BitRange};

/// One side of the game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Player {
    /// Picks the inputs.
    Environment,
    /// Picks the outputs.
    System,
}

impl Player {
    /// The other side.
    pub fn opponent(self) -> Player {
        match self {
            Player::Environment => Player::System,
            Player::System => Player::Environment,
        }
    }
}

/// Who moves first in a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Timing {
    /// The system sees the inputs of a step when it picks the outputs.
    #[default]
    Mealy,
    /// It picks the outputs first, in the first state too.
    Moore,
}

impl Timing {
    /// The player who does not see the other's move of the same step.
    pub fn first_mover(self) -> Player {
        match self {
            Timing::Mealy => Player::Environment,
            Timing::Moore => Player::System,
        }
    }
}

/// The values of a variable, both bounds included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Domain {
    /// The least value.
    pub low: i64,
    /// The greatest value.
    pub high: i64,
}

impl Domain {
    /// False is 0, and true is 1.
    pub const BOOLEAN: Domain = Domain { low: 0, high: 1 };

    /// The numbers below `count`, which must not be 0.
    pub const fn below(count: usize) -> Domain {
        Domain { low: 0, high: count as i64 - 1 }
    }

    /// The bits that it needs. A single value needs none.
    pub const fn width(self) -> usize {
        (u64::BITS - self.high.abs_diff(self.low).leading_zeros()) as usize
    }

    /// Whether `value` is one of its values.
    pub fn contains(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

/// A variable's position in a state. Its bits hold its value less the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// Its values.
    pub domain: Domain,
    /// Its bits.
    pub bits: BitRange,
}

impl Field {
    /// Its value in `state`.
    pub fn value(self, state: &[bool]) -> i64 {
        self.domain.low.wrapping_add_unsigned(self.bits.number(state))
    }

    /// The value of each of its bits when it is `value`, if that is in range.
    pub fn encode(self, value: i64) -> Option<impl Iterator<Item = (Bit, bool)>> {
        self.domain.contains(value).then(|| self.bits.holding(value.abs_diff(self.domain.low)))
    }
}

/// The fields of the inputs, and then those of the outputs. Latches and a strategy's memory follow
/// them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    fields: Vec<Field>,
    inputs: BitRange,
    outputs: BitRange,
}

impl Layout {
    /// Lays out variables with these domains, one after another.
    pub fn new(inputs: &[Domain], outputs: &[Domain]) -> Layout {
        let mut fields = Vec::new();
        let mut lay_out = |domains: &[Domain], start: Bit| {
            let mut end = start;
            for &domain in domains {
                let bits = BitRange::new(end, domain.width());
                fields.push(Field { domain, bits });
                end = bits.end;
            }
            BitRange { start, end }
        };
        let inputs = lay_out(inputs, Bit::new(0));
        let outputs = lay_out(outputs, inputs.end);
        Layout { fields, inputs, outputs }
    }

    /// Fields with these domains, one after another, beyond those of the variables.
    pub fn followed_by(&self, domains: impl IntoIterator<Item = Domain>) -> Vec<Field> {
        let (mut fields, mut bits) = (Vec::new(), self.bits());
        for domain in domains {
            bits = bits.followed_by(domain.width());
            fields.push(Field { domain, bits });
        }
        fields
    }

    /// One for each variable, inputs first.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The bits that `player` picks.
    pub fn bits_of(&self, player: Player) -> BitRange {
        match player {
            Player::Environment => self.inputs,
            Player::System => self.outputs,
        }
    }

    /// The bits of all variables.
    pub fn bits(&self) -> BitRange {
        self.inputs.to(self.outputs)
    }

    /// The index of the field that has `bit`, unless the bit lies beyond all fields.
    pub fn field_with(&self, bit: Bit) -> Option<usize> {
        let index = self.fields.partition_point(|field| field.bits.end <= bit);
        (index < self.fields.len()).then_some(index)
    }

    /// The bits of the first variables with these `values`, if all are in range.
    pub fn encode(&self, values: &[i64]) -> Option<Vec<bool>> {
        let mut state = Vec::new();
        for (field, &value) in self.fields.iter().zip(values) {
            state.extend(field.encode(value)?.map(|(_, is_set)| is_set));
        }
        Some(state)
    }

    /// The value of each variable in `state`.
    pub fn decode(&self, state: &[bool]) -> Vec<i64> {
        self.fields.iter().map(|field| field.value(state)).collect()
    }
}
