//! Random changes to an order of the bits.

use fastrand::Rng;
use specc_runtime::internal::{Bit, Layout};

/// `order` with one run of bits moved or turned round. Half of all runs hold whole variables.
pub fn changed(order: &[Bit], layout: &Layout, random: &mut Rng) -> Vec<Bit> {
    let is_whole = random.bool();
    let stay_together = |a: &Bit, b: &Bit| {
        is_whole && layout.field_with(*a).is_some_and(|field| layout.field_with(*b) == Some(field))
    };
    let mut units: Vec<&[Bit]> = order.chunk_by(stay_together).collect();
    if units.len() < 2 {
        return order.iter().rev().copied().collect();
    }

    // Moving one run past the next is a rotation of both.
    let first = any_scale(units.len() - 1, random);
    let second = any_scale(units.len() - first, random);
    let start = match random.u8(..4) {
        0 => 0,
        1 => units.len() - first - second,
        _ => random.usize(..=units.len() - first - second),
    };
    let both = &mut units[start..start + first + second];
    match random.u8(..5) {
        0 => both.reverse(),
        1 | 2 => both.rotate_left(first),
        _ => both.rotate_right(first),
    }
    units.concat()
}

/// A number from 1 to `most`, as likely in one order of magnitude as in another.
pub fn any_scale(most: usize, random: &mut Rng) -> usize {
    (((most + 1) as f64).powf(random.f64()) as usize).clamp(1, most)
}
