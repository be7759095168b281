//! The bits of a state, their two copies in a step, and the literals of a circuit over those.

use std::ops::Not;

/// One Boolean of a state, by its index in the [`Layout`](super::Layout).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(u32);

impl Bit {
    /// The bit at this index.
    pub const fn new(index: usize) -> Bit {
        Bit(index as u32)
    }

    /// Its index in a state.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Its value in one state of a step.
    pub const fn at(self, time: Time) -> Var {
        Var(2 * self.0 + time as u32)
    }

    /// Its current value.
    pub const fn now(self) -> Var {
        self.at(Time::Now)
    }

    /// Its next value.
    pub const fn next(self) -> Var {
        self.at(Time::Next)
    }
}

/// Consecutive bits. Those of an integer come least significant first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BitRange {
    /// The first bit.
    pub start: Bit,
    /// The bit after the last.
    pub end: Bit,
}

impl BitRange {
    /// The `length` bits from `start` on.
    pub const fn new(start: Bit, length: usize) -> BitRange {
        BitRange { start, end: Bit::new(start.index() + length) }
    }

    /// The first `length` bits of a state.
    pub const fn first(length: usize) -> BitRange {
        BitRange::new(Bit::new(0), length)
    }

    /// The bits from the start of this range to the end of `last`.
    pub const fn to(self, last: BitRange) -> BitRange {
        BitRange { start: self.start, end: last.end }
    }

    /// The `length` bits that follow these.
    pub const fn followed_by(self, length: usize) -> BitRange {
        BitRange::new(self.end, length)
    }

    /// The number of bits.
    pub const fn len(self) -> usize {
        self.end.index() - self.start.index()
    }

    /// Whether there is no bit.
    pub const fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Whether `bit` is one of them.
    pub fn contains(self, bit: Bit) -> bool {
        (self.start..self.end).contains(&bit)
    }

    /// Their indices in a state.
    pub const fn indices(self) -> std::ops::Range<usize> {
        self.start.index()..self.end.index()
    }

    /// Each of them, in order.
    pub fn iter(self) -> <BitRange as IntoIterator>::IntoIter {
        self.indices().map(Bit::new)
    }

    /// The unsigned number that they hold in `state`.
    pub fn number(self, state: &[bool]) -> u64 {
        state[self.indices()].iter().rev().fold(0, |number, &bit| number << 1 | u64::from(bit))
    }

    /// Each of them with the value that it has when they hold `number`.
    pub fn holding(self, number: u64) -> impl Iterator<Item = (Bit, bool)> {
        self.iter().enumerate().map(move |(k, bit)| (bit, number >> k & 1 == 1))
    }
}

impl IntoIterator for BitRange {
    type Item = Bit;
    type IntoIter = std::iter::Map<std::ops::Range<usize>, fn(usize) -> Bit>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// One of the two states of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Time {
    /// The state that the step leaves.
    Now,
    /// The state that it enters.
    Next,
}

/// A Boolean variable of a step: a bit in one of its two states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);

impl Var {
    /// The bit that it is a value of.
    pub const fn bit(self) -> Bit {
        Bit(self.0 / 2)
    }

    /// The state that it belongs to.
    pub const fn time(self) -> Time {
        if self.0.is_multiple_of(2) { Time::Now } else { Time::Next }
    }

    /// The same bit in the other state.
    pub const fn mirrored(self) -> Var {
        Var(self.0 ^ 1)
    }

    /// A dense number: `2b` for the current value of bit `b`, and `2b + 1` for the next.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Its value on the step from `now` to `next`.
    pub fn value(self, now: &[bool], next: &[bool]) -> bool {
        match self.time() {
            Time::Now => now[self.bit().index()],
            Time::Next => next[self.bit().index()],
        }
    }
}

/// A node of a circuit, or its negation. Node 0 is false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    /// Holds nowhere.
    pub const FALSE: Lit = Lit(0);
    /// Holds everywhere.
    pub const TRUE: Lit = Lit(1);

    /// The node at this index.
    pub const fn of_node(index: usize) -> Lit {
        Lit(2 * index as u32)
    }

    /// [`Lit::TRUE`] or [`Lit::FALSE`].
    pub const fn constant(value: bool) -> Lit {
        Lit(value as u32)
    }

    /// The index of its node. Operands come before their gates.
    pub const fn index(self) -> usize {
        self.0 as usize / 2
    }

    /// Whether it is the negation of its node.
    pub const fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its negation if `negate` holds, and otherwise itself.
    pub const fn negated_if(self, negate: bool) -> Lit {
        Lit(self.0 ^ negate as u32)
    }

    /// Its node, without the negation.
    pub const fn positive(self) -> Lit {
        Lit(self.0 & !1)
    }

    /// Whether it is [`Lit::TRUE`] or [`Lit::FALSE`].
    pub const fn is_constant(self) -> bool {
        self.index() == 0
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        self.negated_if(true)
    }
}
