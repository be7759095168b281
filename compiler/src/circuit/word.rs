//! Integer terms as vectors of bits. Words grow as needed, so arithmetic never wraps.

use super::Circuit;
use crate::model::Domain;
use crate::source::limits;
use specc_runtime::internal::{Field, Lit};

/// The value `offset` plus the unsigned number in `bits`. Operations give `None` past the limit on
/// width.
#[derive(Clone, Debug)]
pub struct Word {
    /// Least significant first.
    bits: Vec<Lit>,
    offset: i128,
    /// No pattern of the variables, in range or not, makes `bits` greater.
    most: i128,
    /// Bounds on the value while the variables are in range.
    pub bounds: (i128, i128),
}

impl Word {
    pub fn constant(value: i128) -> Word {
        Word { bits: Vec::new(), offset: value, most: 0, bounds: (value, value) }
    }

    /// The current value of an integer in this `field`.
    pub fn variable(circuit: &mut Circuit, field: Field) -> Word {
        let Domain { low, high } = field.domain;
        let bits: Vec<Lit> = field.bits.iter().map(|bit| circuit.var(bit.now())).collect();
        Word {
            most: (1 << bits.len()) - 1,
            bits,
            offset: low.into(),
            bounds: (low.into(), high.into()),
        }
    }

    pub fn primed(self, circuit: &mut Circuit) -> Word {
        Word { bits: self.bits.iter().map(|&bit| circuit.mirror(bit)).collect(), ..self }
    }

    fn within_limit(self) -> Option<Word> {
        let fits = |value: i128| value.unsigned_abs() >> limits::INTEGER_BITS == 0;
        [self.offset, self.most, self.bounds.0, self.bounds.1].into_iter().all(fits).then_some(self)
    }

    fn bit(&self, k: usize) -> Lit {
        self.bits.get(k).copied().unwrap_or(Lit::FALSE)
    }

    pub fn negate(&self) -> Option<Word> {
        let most = (1 << self.bits.len()) - 1;
        let bits = self.bits.iter().map(|&bit| !bit).collect();
        Word { bits, offset: -self.offset - most, most, bounds: (-self.bounds.1, -self.bounds.0) }
            .within_limit()
    }

    pub fn add(&self, other: &Word, circuit: &mut Circuit) -> Option<Word> {
        let most = self.most + other.most;
        // A ripple-carry adder.
        let (mut bits, mut carry) = (Vec::new(), Lit::FALSE);
        for k in 0..width(most) {
            let (a, b) = (self.bit(k), other.bit(k));
            let differ = circuit.xor(a, b);
            let (sum, both, passed) =
                (circuit.xor(differ, carry), circuit.and(a, b), circuit.and(differ, carry));
            carry = circuit.or(both, passed);
            bits.push(sum);
        }
        let bounds = (self.bounds.0 + other.bounds.0, self.bounds.1 + other.bounds.1);
        Word { bits, offset: self.offset + other.offset, most, bounds }.within_limit()
    }

    pub fn multiply(&self, other: &Word, circuit: &mut Circuit) -> Option<Word> {
        let ((a, b), (c, d)) = (self.bounds, other.bounds);
        let corners = [a.checked_mul(c)?, a.checked_mul(d)?, b.checked_mul(c)?, b.checked_mul(d)?];
        // (offset + bits) times (offset + bits) has four terms.
        let mut product = Word::constant(self.offset.checked_mul(other.offset)?).within_limit()?;
        product = product.add(&self.multiply_bits(other, circuit)?, circuit)?;
        for (word, factor) in [(self, other.offset), (other, self.offset)] {
            let scaled = word.multiply_bits(&Word::pattern(factor.abs()), circuit)?;
            product = product.add(&if factor < 0 { scaled.negate()? } else { scaled }, circuit)?;
        }
        Word { bounds: (corners.into_iter().min()?, corners.into_iter().max()?), ..product }
            .within_limit()
    }

    /// The product of the two unsigned parts.
    fn multiply_bits(&self, other: &Word, circuit: &mut Circuit) -> Option<Word> {
        let mut sum = Word::constant(0);
        for (k, &factor) in
            other.bits.iter().enumerate().filter(|&(_, &factor)| factor != Lit::FALSE)
        {
            let bits = std::iter::repeat_n(Lit::FALSE, k)
                .chain(self.bits.iter().map(|&bit| circuit.and(bit, factor)));
            let row = Word {
                bits: bits.collect(),
                most: self.most.checked_mul(1 << k)?,
                ..Word::constant(0)
            };
            sum = sum.add(&row.within_limit()?, circuit)?;
        }
        Some(sum)
    }

    /// `then` where `condition` holds, and `otherwise` elsewhere.
    pub fn choose(
        condition: Lit,
        then: &Word,
        otherwise: &Word,
        circuit: &mut Circuit,
    ) -> Option<Word> {
        if condition.is_constant() {
            return Some(if condition == Lit::TRUE { then } else { otherwise }.clone());
        }
        let offset = then.offset.min(otherwise.offset);
        let pairs = then.align(otherwise, circuit)?;
        Some(Word {
            bits: pairs.into_iter().map(|(a, b)| circuit.ite(condition, a, b)).collect(),
            most: (then.most + then.offset).max(otherwise.most + otherwise.offset) - offset,
            bounds: (then.bounds.0.min(otherwise.bounds.0), then.bounds.1.max(otherwise.bounds.1)),
            offset,
        })
    }

    /// The quotient, rounded down, and the remainder. The bounds of `divisor` must be positive.
    pub fn divide(&self, divisor: &Word, circuit: &mut Circuit) -> Option<(Word, Word)> {
        let ((low, high), (least, greatest)) = (self.bounds, divisor.bounds);
        if low == high && least == greatest {
            return Some((
                Word::constant(low.div_euclid(least)),
                Word::constant(low.rem_euclid(least)),
            ));
        }

        // Adding a multiple of the divisor makes the dividend positive, and leaves the remainder as
        // it is.
        let multiple = -low.min(0).div_euclid(least);
        let dividend = self
            .add(&divisor.multiply(&Word::constant(multiple), circuit)?, circuit)?
            .unsigned(circuit)?;
        let divisor = divisor.unsigned(circuit)?;

        // Long division, from the most significant bit.
        let (mut quotient, mut remainder) = (Vec::new(), Vec::new());
        for &bit in dividend.bits.iter().rev() {
            remainder.insert(0, bit);
            let partial = Word::of_bits(remainder);
            let fits = !partial.is_less(&divisor, circuit)?;
            let difference =
                partial.add(&divisor.negate()?, circuit)?.modulo(divisor.bits.len(), circuit)?;
            remainder = (0..divisor.bits.len())
                .map(|k| circuit.ite(fits, difference.bit(k), partial.bit(k)))
                .collect();
            quotient.insert(0, fits);
        }
        let bounds = (
            low.div_euclid(least).min(low.div_euclid(greatest)),
            high.div_euclid(least).max(high.div_euclid(greatest)),
        );
        let most_left = if low < 0 { greatest - 1 } else { high.min(greatest - 1) };
        remainder.truncate(width(most_left));
        Some((
            Word { offset: -multiple, bounds, ..Word::of_bits(quotient) },
            Word { bounds: (0, most_left), ..Word::of_bits(remainder) },
        ))
    }

    /// The unsigned number in `bits`.
    pub fn of_bits(bits: Vec<Lit>) -> Word {
        let most = (1 << bits.len()) - 1;
        Word { bits, offset: 0, most, bounds: (0, most) }
    }

    /// The same value without an offset, wherever it is within its bounds and not negative.
    fn unsigned(&self, circuit: &mut Circuit) -> Option<Word> {
        self.modulo(width(self.bounds.1.max(0)), circuit)
    }

    /// The last `length` binary digits of its value.
    fn modulo(&self, length: usize, circuit: &mut Circuit) -> Option<Word> {
        let sum = self.add(&Word::pattern(self.offset.rem_euclid(1 << length)), circuit)?;
        Some(Word::of_bits((0..length).map(|k| sum.bit(k)).collect()))
    }

    /// A constant that is not negative, held in bits.
    fn pattern(value: i128) -> Word {
        let bits = (0..width(value)).map(|k| Lit::constant(value >> k & 1 == 1)).collect();
        Word { bits, offset: 0, most: value, bounds: (value, value) }
    }

    /// Pairs of bits, least significant first, that compare as the two words do.
    fn align(&self, other: &Word, circuit: &mut Circuit) -> Option<Vec<(Lit, Lit)>> {
        let lead = self.offset - other.offset;
        let a = self.add(&Word::pattern(lead.max(0)), circuit)?;
        let b = other.add(&Word::pattern((-lead).max(0)), circuit)?;
        Some((0..a.bits.len().max(b.bits.len())).map(|k| (a.bit(k), b.bit(k))).collect())
    }

    pub fn equals(&self, other: &Word, circuit: &mut Circuit) -> Option<Lit> {
        let same: Vec<Lit> =
            self.align(other, circuit)?.into_iter().map(|(a, b)| !circuit.xor(a, b)).collect();
        Some(circuit.all(same))
    }

    pub fn is_less(&self, other: &Word, circuit: &mut Circuit) -> Option<Lit> {
        // A higher bit decides the comparison unless it is equal in both words.
        let mut is_less = Lit::FALSE;
        for (a, b) in self.align(other, circuit)? {
            let (less, at_most) = (circuit.and(!a, b), circuit.or(!a, b));
            let kept = circuit.and(at_most, is_less);
            is_less = circuit.or(less, kept);
        }
        Some(is_less)
    }
}

/// The bits of an intermediate result, which may be too large for a [`Domain`].
fn width(value: i128) -> usize {
    (i128::BITS - value.leading_zeros()) as usize
}
