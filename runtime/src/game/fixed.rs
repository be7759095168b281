//! Finds the bits whose next values the current state fixes.
//!
//! A test against the whole rule walks over all of it for each bit. So most bits are settled before
//! that: as free by one state that leaves them open, or as fixed by the conjuncts that read them.

use super::{Bits, Conjuncts};
use crate::Result;
use crate::arena::{Bit, Time};
use crate::bdd::Bdd;

/// No more conjuncts than these define a bit, with no more nodes together.
const DEFINITION_CONJUNCTS: usize = 32;
const DEFINITION_NODES: usize = 2000;

/// The system's bits that have at most one legal next value from each state in `care`, whatever the
/// next inputs are. Its conjuncts have been joined into `parts`.
pub fn fixed_bits(conjuncts: &Conjuncts, parts: &[Bdd], care: &Bdd) -> Result<Vec<Bit>> {
    let bits = conjuncts.bits;
    if care.is_false() {
        return Ok(conjuncts.sys_bits.iter().collect());
    }
    let primed = &bits.cube(bits.all(), Time::Next)?;
    let state = some_state(bits, care)?;
    let from_state: Vec<Bdd> =
        parts.iter().map(|part| part.constrain(&state)).collect::<Result<_>>()?;
    let from_state = Parts::new(bits, &from_state, primed, care)?;
    let each = Parts::new(bits, &conjuncts.sys, primed, care)?;
    let whole = Parts::new(bits, parts, primed, care)?;
    let is_free = |bit: Bit| -> Result<bool> {
        if from_state.leave_open(bit)? {
            return Ok(true);
        }
        let definition = each.join(bits.manager.constant(true), &[bit])?;
        let open = each.open_states(std::slice::from_ref(&definition), bit)?;
        // Parts may each leave open what a definition fixes, so that is asked first.
        Ok(open.meets(care)?
            && each.widened_leaves_open(definition, bit)?
            && (whole.leave_open_in_one_of(&open, bit)? || whole.leave_open(bit)?))
    };
    let mut fixed = Vec::new();
    for bit in conjuncts.sys_bits {
        if !is_free(bit)? {
            fixed.push(bit);
        }
    }
    Ok(fixed)
}

/// One of the `states`, with as many false bits near the top as it can have.
fn some_state(bits: &Bits, states: &Bdd) -> Result<Bdd> {
    let (mut values, mut rest) = (vec![false; bits.all().len()], states.clone());
    while let Some((index, high, low)) = rest.branches() {
        values[bits.var_at(index).bit().index()] = low.is_false();
        rest = if low.is_false() { high } else { low };
    }
    bits.point(bits.all().iter().zip(values), Time::Now)
}

/// The bits whose next values `part` reads.
fn primed_bits(bits: &Bits, part: &Bdd) -> Result<Vec<Bit>> {
    let read = part.support()?.into_iter().map(|index| bits.var_at(index));
    Ok(read.filter(|var| var.time() == Time::Next).map(|var| var.bit()).collect())
}

/// The parts of a rule.
struct Parts<'a> {
    bits: &'a Bits,
    primed: &'a Bdd,
    /// The states that matter.
    care: &'a Bdd,
    /// For each bit, those that read its next value.
    readers: Vec<Vec<Bdd>>,
}

impl<'a> Parts<'a> {
    fn new(bits: &'a Bits, parts: &[Bdd], primed: &'a Bdd, care: &'a Bdd) -> Result<Self> {
        let mut readers = vec![Vec::new(); bits.all().len()];
        for part in parts {
            for bit in primed_bits(bits, part)? {
                readers[bit.index()].push(part.clone());
            }
        }
        Ok(Parts { bits, primed, care, readers })
    }

    /// Whether from one of those states each part allows both next values of `bit`.
    fn leave_open(&self, bit: Bit) -> Result<bool> {
        self.allow_both(&self.readers[bit.index()], bit)
    }

    /// Whether `bit` is left open in one of the `likely` states. Some of them must be in `care`.
    fn leave_open_in_one_of(&self, likely: &Bdd, bit: Bit) -> Result<bool> {
        let state = some_state(self.bits, &likely.and(self.care)?)?;
        let readers = self.readers[bit.index()].iter().map(|part| part.constrain(&state));
        self.allow_both(&readers.collect::<Result<Vec<_>>>()?, bit)
    }

    /// Whether `bit` is left open by a `definition` together with the readers of its other bits: a
    /// counter that stops at its end is fixed only by its step and its range together.
    fn widened_leaves_open(&self, definition: Bdd, bit: Bit) -> Result<bool> {
        let others = primed_bits(self.bits, &definition)?;
        self.allow_both(&[self.join(definition, &others)?], bit)
    }

    /// `joined` with as many readers of `bits` as are cheap to add.
    fn join(&self, mut joined: Bdd, bits: &[Bit]) -> Result<Bdd> {
        let readers = bits.iter().flat_map(|bit| &self.readers[bit.index()]);
        for part in readers.take(DEFINITION_CONJUNCTS) {
            match self.bits.manager.without_sifting(|| joined.and_within(part, DEFINITION_NODES))? {
                Some(both) if both.size() <= DEFINITION_NODES => joined = both,
                _ => break,
            }
        }
        Ok(joined)
    }

    fn allow_both(&self, parts: &[Bdd], bit: Bit) -> Result<bool> {
        self.open_states(parts, bit)?.meets(self.care)
    }

    /// The states from which each of `parts` allows both next values of `bit`.
    fn open_states(&self, parts: &[Bdd], bit: Bit) -> Result<Bdd> {
        let is_true = self.bits.var(bit.next())?;
        let mut open = self.bits.manager.constant(true);
        for part in parts {
            open = open.and(&part.and_exists(&is_true, self.primed)?)?;
            open = open.and(&part.and_exists(&is_true.not(), self.primed)?)?;
        }
        Ok(open)
    }
}
