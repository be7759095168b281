//! The runtime alone: BDDs, limits, threads and the list of its own files.

mod families;
mod limits;
mod patches;
mod sifting;
mod solving;
#[cfg(feature = "sources")]
mod sources;
mod truth_tables;

use specc_runtime::Result;
use specc_runtime::internal::{Bdd, Manager};

/// Two words of `bits` bits are equal. With one word before the other, its size is exponential.
fn equal_words(manager: &Manager, bits: u32) -> Result<Bdd> {
    (0..bits).try_fold(manager.constant(true), |equal, bit| {
        equal.without(&manager.variable(bit)?.xor(&manager.variable(bits + bit)?)?)
    })
}
