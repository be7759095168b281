//! Sets of steps in the user's own names: which can be written, and how.

use crate::circuit::{Circuit, Encoding, Pattern};
use crate::model::{Player, Primes, Type, VariableId};
use crate::objective::letters::{Run, Spelling, Vocabulary, WholeVariable, Words};
use crate::source::Result;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Bits, Lit, Time, Var};

/// A variable with more values is split at a few bounds, not at each value.
const FEW_VALUES: u64 = 8;
/// The most bits of a predicate of the user's that is borrowed. Its BDD is small in any order.
pub const SMALL_SUPPORT: usize = 16;
/// The most comparisons to take from the specification. Each adds a few operations to every
/// spelling.
const MOST_COMPARISONS: usize = 32;

/// A variable in one state of a step, as an assumption may read it.
pub struct Reading {
    pub id: VariableId,
    pub owner: Player,
    pub time: Time,
    pub whole: WholeVariable,
}

pub struct Phrasebook<'a> {
    pub bits: &'a Bits,
    /// Next inputs, current inputs and current outputs. A spelling does without the last if it can.
    pub readings: Vec<Reading>,
    /// For each input, that it keeps its value.
    pub stays: Vec<(VariableId, Bdd)>,
    comparisons: Vec<Spelling>,
    /// The bit and time of each variable of the manager.
    vars: FxHashMap<u32, Var>,
    /// For each variable of the manager that belongs to a reading, its position in `readings`.
    positions: FxHashMap<u32, usize>,
}

impl<'a> Phrasebook<'a> {
    pub fn new(encoding: &Encoding, bits: &'a Bits) -> Result<Self> {
        let model = &encoding.model;
        let (readings, stays, comparisons, vars, positions) = Default::default();
        let mut book = Phrasebook { bits, readings, stays, comparisons, vars, positions };
        for bit in encoding.bits() {
            book.vars.extend([bit.now(), bit.next()].map(|var| (bits.index(var), var)));
        }
        let (input, output) = (Player::Environment, Player::System);
        for (owner, time) in [(input, Time::Next), (input, Time::Now), (output, Time::Now)] {
            for id in (0..model.variables.len()).map(VariableId::new) {
                let has_bits = !encoding.field(id).bits.is_empty();
                if model[id].owner == owner && has_bits && model[id].is_writable() {
                    book.add_reading(encoding, id, time)?;
                }
            }
        }

        // Runs of values would spell a comparison of two variables badly.
        for &(id, lit) in &encoding.comparisons {
            let support: Vec<Var> = encoding.circuit.support(lit).take(SMALL_SUPPORT + 1).collect();
            let position_of = |&var: &Var| book.positions.get(&bits.index(var)).copied();
            let Some(positions) = support.iter().map(position_of).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            if support.len() > SMALL_SUPPORT
                || positions.iter().all(|&position| position == positions[0])
            {
                continue;
            }
            let set = bits.build(encoding.circuit.gates(), &[lit])?.remove(0);
            let words = |primes| Words::printed(&model.words(id, primes));
            if !encoding.circuit.reads_next(lit) || !encoding.circuit.reads_now(lit) {
                let primes =
                    if encoding.circuit.reads_now(lit) { Primes::Added } else { Primes::Dropped };
                book.comparisons.push(Spelling { set: set.swap_pairs()?, words: words(primes) });
            }
            book.comparisons.push(Spelling { set, words: words(Primes::Kept) });
            if book.comparisons.len() >= book.stays.len() + MOST_COMPARISONS {
                break;
            }
        }
        Ok(book)
    }

    fn add_reading(&mut self, encoding: &Encoding, id: VariableId, time: Time) -> Result<()> {
        let (variable, field, bits) = (&encoding.model[id], encoding.field(id), self.bits);
        let indices = bits.indices(field.bits, time);
        self.positions.extend(indices.iter().map(|&index| (index, self.readings.len())));
        let name = format!("{}{}", variable.name, if time == Time::Next { "'" } else { "" });
        if time == Time::Next {
            let mut set = bits.manager.constant(true);
            for bit in field.bits {
                let changes = bits.var(bit.now())?.xor(&bits.var(bit.next())?);
                set = set.without(&changes?)?;
            }
            if variable.kind != Type::Boolean {
                let words = Words::comparison(&name, "=", &variable.name);
                self.comparisons.push(Spelling { set: set.clone(), words });
            }
            self.stays.push((id, set));
        }
        let whole = WholeVariable::new(name, &variable.kind, indices);
        self.readings.push(Reading { id, owner: variable.owner, time, whole });
        Ok(())
    }

    pub fn with_code(&self, reading: &Reading, code: u64) -> Result<Bdd> {
        reading.whole.within(&self.bits.manager, Run::only(code))
    }

    /// The simplest things to say of one variable, the weaker ones first.
    pub fn literals(&self, reading: &Reading) -> Result<Vec<Bdd>> {
        let (last, mut sets) = (reading.whole.last_code, Vec::new());
        if last < FEW_VALUES {
            for code in 0..=last {
                sets.push(self.with_code(reading, code)?.not());
            }
        } else {
            sets.extend([self.with_code(reading, 0)?.not(), self.with_code(reading, last)?.not()]);
            for bound in [last / 4, last / 2, last - last / 4] {
                sets.push(reading.whole.at_most(&self.bits.manager, bound)?);
            }
        }
        if last > 1 {
            sets.extend(sets.clone().iter().map(Bdd::not));
        }
        Ok(sets)
    }

    /// What `set` reads, unless some of that cannot be written.
    pub fn read_by(&self, set: &Bdd) -> Result<Option<Vec<&Reading>>> {
        let positions = set.support()?.into_iter().map(|index| self.positions.get(&index).copied());
        let Some(mut positions) = positions.collect::<Option<Vec<_>>>() else { return Ok(None) };
        positions.sort_unstable();
        positions.dedup();
        Ok(Some(positions.into_iter().map(|position| &self.readings[position]).collect()))
    }

    /// `set` with all bits quantified but those of the readings that `is_kept` picks.
    pub fn projected(&self, set: &Bdd, is_kept: fn(&Reading) -> bool) -> Result<Bdd> {
        let mut others = set.support()?;
        others.retain(|index| {
            !self.positions.get(index).is_some_and(|&at| is_kept(&self.readings[at]))
        });
        Ok(set.exists(&self.bits.manager.cube(others)?)?)
    }

    /// `set` in the form that a line of this `pattern` needs, if it has one. A rule must constrain
    /// the next inputs. Other lines speak of a single state where that means the same.
    pub fn fitted(&self, pattern: Pattern, set: &Bdd) -> Result<Option<Bdd>> {
        let Some(read) = self.read_by(set)?.filter(|read| !read.is_empty()) else {
            return Ok(None);
        };
        let is_input_at = |time| {
            read.iter().all(|reading| reading.owner == Player::Environment && reading.time == time)
        };
        let (is_now, is_next) = (is_input_at(Time::Now), is_input_at(Time::Next));
        Ok(match pattern {
            Pattern::Step if is_now => Some(set.swap_pairs()?),
            Pattern::Step if is_next => Some(set.clone()),
            _ if is_now => Some(set.clone()),
            _ if is_next => Some(set.swap_pairs()?),
            Pattern::Initial | Pattern::Invariant => None,
            _ => (read[0].time == Time::Next).then(|| set.clone()),
        })
    }

    /// A formula that agrees with `set` on `care`, if there is a fairly short one.
    pub fn spell(&self, set: &Bdd, care: &Bdd) -> Result<Option<Spelling>> {
        let Some(read) = self.read_by(set)? else { return Ok(None) };
        let variables: Vec<WholeVariable> =
            read.iter().map(|reading| reading.whole.clone()).collect();
        let mut comparisons = Vec::new();
        for comparison in &self.comparisons {
            let is_read = |index: &u32| variables.iter().any(|whole| whole.bits.contains(index));
            if comparison.set.support()?.iter().all(is_read) {
                comparisons.push(comparison.clone());
            }
        }
        Vocabulary { variables, comparisons, ..Vocabulary::default() }.spell(set, care)
    }

    /// That the variables which `set` reads are in range.
    pub fn ranges(&self, set: &Bdd) -> Result<Bdd> {
        let mut ranges = self.bits.manager.constant(true);
        for reading in self.read_by(set)?.unwrap_or_default() {
            ranges = ranges.and(&reading.whole.in_range(&self.bits.manager)?)?;
        }
        Ok(ranges)
    }

    pub fn gates(&self, circuit: &mut Circuit, set: &Bdd, known: &mut FxHashMap<Bdd, Lit>) -> Lit {
        let Some((index, high, low)) = set.branches() else { return Lit::constant(set.is_true()) };
        known.get(set).copied().unwrap_or_else(|| {
            let (high, low) = (self.gates(circuit, &high, known), self.gates(circuit, &low, known));
            let condition = circuit.var(self.vars[&index]);
            *known.entry(set.clone()).or_insert(circuit.ite(condition, high, low))
        })
    }
}
