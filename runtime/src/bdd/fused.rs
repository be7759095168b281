//! Two operations that `build/operations.c` does in one pass.

use super::Bdd;
use super::ffi::{specc_least_value, specc_preimage};
use crate::Result;

impl Bdd {
    /// ∃ cube. self ∧ target′, where `target` reads only the first variable of each pair.
    pub fn preimage(&self, target: &Bdd, cube: &Bdd) -> Result<Bdd> {
        assert!(cube.is_cube(), "not a conjunction of variables");
        assert!(self.manager().is_paired(), "the variables are not in pairs");
        // SAFETY: all operands are referenced nodes of this manager, the last is a cube, and pairs
        // are adjacent.
        self.manager().apply(|raw| unsafe {
            specc_preimage(raw, self.node(), self.operand(target), self.operand(cube))
        })
    }

    /// The least value of the variable `index` that self allows, as a function of the others,
    /// wherever it allows one.
    pub fn least_value(&self, index: u32) -> Result<Bdd> {
        let variable = self.manager().variable(index)?;
        // SAFETY: both operands are referenced nodes of this manager, and the second is a variable.
        self.manager().apply(|raw| unsafe { specc_least_value(raw, self.node(), variable.node()) })
    }
}
