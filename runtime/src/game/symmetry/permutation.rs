//! Permutations of the variables and of their values.
//!
//! Clients may be Booleans, one for each, or the values of an integer that names one of them.

use crate::Result;
use crate::arena::{Arena, Bit, BitRange, Field, Player, Time};
use crate::bdd::Bdd;
use crate::game::Bits;
use std::collections::BTreeSet;
use std::ops::Range;

/// An integer with more bits is taken for a quantity, and each of its bits for a variable.
const MOST_BITS: usize = 5;

/// A Boolean, a small integer, or a bit of a wide one.
pub struct Variable {
    bits: BitRange,
    /// Who picks it. Nobody picks a latch.
    pub owner: Option<Player>,
    /// Its *literals*: one for each value, numbered across all variables.
    pub literals: Range<usize>,
}

pub struct Variables<'a> {
    bits: &'a Bits,
    pub list: Vec<Variable>,
    /// The index in `list` of each bit's variable, and of each literal's.
    of_bit: Vec<usize>,
    pub of_literal: Vec<usize>,
}

/// The replacement of each of the manager's variables.
#[derive(Clone)]
pub struct Substitution(Vec<Bdd>);

impl Substitution {
    pub fn apply(&self, set: &Bdd) -> Result<Bdd> {
        set.compose(&self.0)
    }
}

impl<'a> Variables<'a> {
    /// Neighbouring Booleans that several of the `predicates` read, nearly always together, are
    /// taken for the bits of a number.
    pub fn new(arena: &Arena, bits: &'a Bits, predicates: &[Bdd]) -> Result<Variables<'a>> {
        let mut readers = vec![BTreeSet::new(); bits.all().len()];
        for (reader, predicate) in predicates.iter().enumerate() {
            for index in predicate.support()? {
                readers[bits.var_at(index).bit().index()].insert(reader);
            }
        }
        let owner = |field: &Field| {
            let is_input = arena.layout.bits_of(Player::Environment).contains(field.bits.start);
            Some(if is_input { Player::Environment } else { Player::System })
        };
        let are_one_number = |a: &Field, b: &Field| {
            [a, b].iter().all(|field| field.bits.len() == 1) && owner(a) == owner(b) && {
                let [a, b] = [a, b].map(|field| &readers[field.bits.start.index()]);
                let (both, either) = (a.intersection(b).count(), a.union(b).count());
                both > 2 && 4 * both >= 3 * either
            }
        };

        let (list, of_bit, of_literal) = Default::default();
        let mut variables = Variables { bits, list, of_bit, of_literal };
        for fields in arena.layout.fields().chunk_by(are_one_number) {
            let (first, range) = (&fields[0], fields[0].bits.to(fields[fields.len() - 1].bits));
            if range.is_empty() || range.len() > MOST_BITS {
                range.iter().for_each(|bit| variables.add_bit(bit, owner(first)));
            } else if fields.len() > 1 {
                variables.add(range, 1 << range.len(), owner(first));
            } else {
                let values = first.domain.high.abs_diff(first.domain.low) as usize + 1;
                variables.add(range, values, owner(first));
            }
        }
        arena.latch_bits().iter().for_each(|bit| variables.add_bit(bit, None));
        Ok(variables)
    }

    fn add_bit(&mut self, bit: Bit, owner: Option<Player>) {
        self.add(BitRange::new(bit, 1), 2, owner);
    }

    fn add(&mut self, bits: BitRange, values: usize, owner: Option<Player>) {
        let literals = self.of_literal.len()..self.of_literal.len() + values;
        self.of_bit.resize(bits.end.index(), self.list.len());
        self.of_literal.resize(literals.end, self.list.len());
        self.list.push(Variable { bits, owner, literals });
    }

    /// The variables that `set` reads, and when, the topmost first.
    pub fn support(&self, set: &Bdd) -> Result<Vec<(usize, Time)>> {
        let read = set.support()?.into_iter().map(|index| self.bits.var_at(index));
        let mut read: Vec<_> =
            read.map(|var| (self.of_bit[var.bit().index()], var.time())).collect();
        read.sort_by_cached_key(|&(variable, time)| {
            let indices = self.bits.indices(self.list[variable].bits, time);
            indices.into_iter().map(|index| self.bits.manager.level(index)).min()
        });
        read.dedup();
        Ok(read)
    }

    /// For each of its values, that `variable` has it.
    pub fn values(&self, variable: usize, time: Time) -> Result<Vec<Bdd>> {
        let Variable { bits, literals, .. } = &self.list[variable];
        (0..literals.len() as u64).map(|code| self.bits.point(bits.holding(code), time)).collect()
    }

    /// `set` without the codes that are no values, as far as it reads them.
    pub fn in_range(&self, set: &Bdd) -> Result<Bdd> {
        let mut set = set.clone();
        for (variable, time) in self.support(&set)? {
            if !self.list[variable].literals.len().is_power_of_two() {
                set = set.and(&self.bits.manager.any(self.values(variable, time)?)?)?;
            }
        }
        Ok(set)
    }

    /// What takes each literal to the one in `images`, which lists each once. There is none unless
    /// whole variables go to those of the same owner.
    pub fn substitution(&self, images: &[usize]) -> Result<Option<Substitution>> {
        let manager = &self.bits.manager;
        let functions = (0..manager.variables()).map(|index| manager.variable(index));
        let mut functions = functions.collect::<Result<Vec<_>>>()?;
        for variable in &self.list {
            let images = &images[variable.literals.clone()];
            let image = &self.list[self.of_literal[images[0]]];
            if image.owner != variable.owner
                || image.literals.len() != images.len()
                || !images.iter().all(|literal| image.literals.contains(literal))
            {
                return Ok(None);
            }
            for time in [Time::Now, Time::Next] {
                for (bit, function) in variable.bits.iter().zip(self.digits(image, images, time)?) {
                    functions[self.bits.index(bit.at(time)) as usize] = function;
                }
            }
        }
        Ok(Some(Substitution(functions)))
    }

    /// The bits of the index in `literals` of the literal that `variable` has. Other codes stay as
    /// they are.
    fn digits(&self, variable: &Variable, literals: &[usize], time: Time) -> Result<Vec<Bdd>> {
        let digits = variable.bits.iter().map(|bit| self.bits.var(bit.at(time)));
        let mut digits = digits.collect::<Result<Vec<_>>>()?;
        for (new_code, literal) in literals.iter().enumerate() {
            let code = literal - variable.literals.start;
            if code != new_code {
                let has_code = self.bits.point(variable.bits.holding(code as u64), time)?;
                for (digit, (_, is_set)) in
                    digits.iter_mut().zip(variable.bits.holding(new_code as u64))
                {
                    *digit = has_code.ite(&self.bits.manager.constant(is_set), digit)?;
                }
            }
        }
        Ok(digits)
    }
}
