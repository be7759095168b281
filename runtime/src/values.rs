//! Values of variables as bits, and back.

/// A variable's least and greatest value. A Boolean is 0 or 1.
pub type Field = (i64, i64);

fn width((low, high): Field) -> u32 {
    u64::BITS - high.abs_diff(low).leading_zeros()
}

/// The bits of `values`, each least significant first and less its least value, if all are in range.
pub fn encode(fields: &[Field], values: &[i64]) -> Option<Vec<bool>> {
    let mut bits = Vec::new();
    for (&field, value) in fields.iter().zip(values) {
        let offset = (field.0..=field.1).contains(value).then(|| value.abs_diff(field.0))?;
        bits.extend((0..width(field)).map(|k| offset >> k & 1 == 1));
    }
    Some(bits)
}

/// The values that `bits` start with.
pub fn decode(fields: &[Field], bits: &[bool]) -> Vec<i64> {
    let mut bits = bits.iter();
    let offset = |(k, &bit): (u32, &bool)| u64::from(bit) << k;
    fields
        .iter()
        .map(|&field| field.0.wrapping_add_unsigned((0..width(field)).zip(&mut bits).map(offset).sum()))
        .collect()
}
