//! A counted handle to a Boolean function, and the operations on it.

use super::Manager;
use super::ffi::*;
use crate::Result;
use std::fmt;
use std::hash::{Hash, Hasher};

/// A Boolean function, such as a set of states. Equal functions have equal handles.
pub struct Bdd {
    node: *mut DdNode,
    manager: Manager,
}

type Binary = unsafe extern "C" fn(*mut DdManager, *mut DdNode, *mut DdNode) -> *mut DdNode;

impl Bdd {
    /// Takes a reference to `node`, which must be a node of `manager`.
    pub(super) fn adopt(manager: &Manager, node: *mut DdNode) -> Bdd {
        // SAFETY: callers pass a node that CUDD has just returned or that another handle keeps
        // alive.
        unsafe { Cudd_Ref(node) };
        Bdd { node, manager: manager.clone() }
    }

    pub(super) fn node(&self) -> *mut DdNode {
        self.node
    }

    /// An address that no other live function has.
    pub(crate) fn address(&self) -> usize {
        self.node as usize
    }

    /// The node of `other`, once it is known to belong to the same manager.
    pub(super) fn operand(&self, other: &Bdd) -> *mut DdNode {
        assert!(self.manager.raw() == other.manager.raw(), "BDDs of different managers");
        other.node
    }

    fn binary(&self, operation: Binary, other: &Bdd) -> Result<Bdd> {
        // SAFETY: both operands are referenced nodes of this manager.
        self.manager.apply(|raw| unsafe { operation(raw, self.node, self.operand(other)) })
    }

    /// The manager that owns this function.
    pub fn manager(&self) -> &Manager {
        &self.manager
    }

    /// ¬self
    pub fn not(&self) -> Bdd {
        // SAFETY: flips the tag of a live node.
        Bdd::adopt(&self.manager, unsafe { Cudd_Not(self.node) })
    }

    /// ¬self if `negate` is set, and otherwise self.
    pub fn negated_if(self, negate: bool) -> Bdd {
        if negate { self.not() } else { self }
    }

    /// self ∧ other
    pub fn and(&self, other: &Bdd) -> Result<Bdd> {
        self.binary(Cudd_bddAnd, other)
    }

    /// self ∧ other, unless that takes many more than `nodes` new nodes.
    pub fn and_within(&self, other: &Bdd, nodes: usize) -> Result<Option<Bdd>> {
        let (nodes, mut is_too_large) =
            (u32::try_from(nodes).unwrap_or(u32::MAX).min(u32::MAX / 2), false);
        // SAFETY: both operands are referenced nodes of this manager, which stays sound when it
        // hits this limit.
        let both = self.manager.apply(|raw| unsafe {
            let both = Cudd_bddAndLimit(raw, self.node, self.operand(other), nodes);
            is_too_large = both.is_null()
                && matches!(Cudd_ReadErrorCode(raw), Cudd_ErrorType::CUDD_TOO_MANY_NODES);
            Cudd_ClearErrorCode(raw);
            if is_too_large { self.node } else { both }
        })?;
        Ok((!is_too_large).then_some(both))
    }

    /// self ∨ other
    pub fn or(&self, other: &Bdd) -> Result<Bdd> {
        self.binary(Cudd_bddOr, other)
    }

    /// self ⊕ other
    pub fn xor(&self, other: &Bdd) -> Result<Bdd> {
        self.binary(Cudd_bddXor, other)
    }

    /// self ∧ ¬other
    pub fn without(&self, other: &Bdd) -> Result<Bdd> {
        self.and(&other.not())
    }

    /// `then` where self holds, and `otherwise` elsewhere.
    pub fn ite(&self, then: &Bdd, otherwise: &Bdd) -> Result<Bdd> {
        // SAFETY: all operands are referenced nodes of this manager.
        self.manager.apply(|raw| unsafe {
            Cudd_bddIte(raw, self.node, self.operand(then), self.operand(otherwise))
        })
    }

    /// ∃ cube. self, for a [`Manager::cube`].
    pub fn exists(&self, cube: &Bdd) -> Result<Bdd> {
        self.binary(Cudd_bddExistAbstract, cube)
    }

    /// ∀ cube. self, for a [`Manager::cube`].
    pub fn for_all(&self, cube: &Bdd) -> Result<Bdd> {
        Ok(self.not().exists(cube)?.not())
    }

    /// ∃ cube. self ∧ other, without building the conjunction.
    pub fn and_exists(&self, other: &Bdd, cube: &Bdd) -> Result<Bdd> {
        assert!(cube.is_cube(), "not a conjunction of variables");
        // SAFETY: all operands are referenced nodes of this manager, and the last is a cube.
        self.manager.apply(|raw| unsafe {
            Cudd_bddAndAbstract(raw, self.node, self.operand(other), self.operand(cube))
        })
    }

    /// A function, usually smaller, that agrees with self wherever `care` holds.
    pub fn simplify(&self, care: &Bdd) -> Result<Bdd> {
        self.binary(Cudd_bddRestrict, care)
    }

    /// Self at the nearest point where `care` holds. For a conjunction of literals this is the
    /// cofactor.
    pub fn constrain(&self, care: &Bdd) -> Result<Bdd> {
        self.binary(Cudd_bddConstrain, care)
    }

    /// Self with the two variables of each pair exchanged; see [`Manager::pair_variables`].
    pub fn swap_pairs(&self) -> Result<Bdd> {
        if self.is_constant() {
            return Ok(self.clone());
        }
        // SAFETY: the operand is a referenced node; without a pairing CUDD returns null.
        self.manager.apply(|raw| unsafe { Cudd_bddVarMap(raw, self.node) })
    }

    /// Self with each variable replaced, all at once, by the one of `functions` at its index.
    pub fn compose(&self, functions: &[Bdd]) -> Result<Bdd> {
        assert_eq!(functions.len(), self.manager.variables() as usize, "one for each variable");
        let mut nodes: Vec<_> = functions.iter().map(|function| self.operand(function)).collect();
        // SAFETY: self and the nodes, one for each variable, are referenced nodes of this manager.
        self.manager
            .apply(|raw| unsafe { Cudd_bddVectorCompose(raw, self.node, nodes.as_mut_ptr()) })
    }

    /// Applies `step` to self until nothing changes. The limits are checked before each round.
    pub fn fixpoint(mut self, mut step: impl FnMut(&Bdd) -> Result<Bdd>) -> Result<Bdd> {
        loop {
            self.manager.check()?;
            let next = step(&self)?;
            if next == self {
                return Ok(self);
            }
            self = next;
        }
    }

    /// Whether `other` holds wherever self does.
    pub fn implies(&self, other: &Bdd) -> Result<bool> {
        if self.manager.is_poisoned() {
            return Err(self.manager.failure());
        }
        // SAFETY: both operands are referenced nodes of this sound manager. The call allocates no
        // node.
        let holds = unsafe { Cudd_bddLeq(self.manager.raw(), self.node, self.operand(other)) } != 0;
        self.manager.unless_stopped(holds)
    }

    /// Whether self and `other` hold together somewhere.
    pub fn meets(&self, other: &Bdd) -> Result<bool> {
        Ok(!self.implies(&other.not())?)
    }

    /// Whether this function holds everywhere.
    pub fn is_true(&self) -> bool {
        // SAFETY: reads a field of a live manager.
        self.node == unsafe { Cudd_ReadOne(self.manager.raw()) }
    }

    /// Whether this function holds nowhere.
    pub fn is_false(&self) -> bool {
        // SAFETY: reads a field of a live manager.
        self.node == unsafe { Cudd_ReadLogicZero(self.manager.raw()) }
    }

    /// Whether this function depends on no variable.
    pub fn is_constant(&self) -> bool {
        self.is_true() || self.is_false()
    }

    pub(super) fn is_cube(&self) -> bool {
        // SAFETY: reads the nodes below a referenced one. An untagged one other than `one` has
        // children.
        self.manager.is_poisoned()
            || unsafe {
                let (one, mut rest) = (Cudd_ReadOne(self.manager.raw()), self.node);
                let zero = Cudd_Not(one);
                while rest != one && Cudd_IsComplement(rest) == 0 && Cudd_E(rest) == zero {
                    rest = Cudd_T(rest);
                }
                rest == one
            }
    }

    /// The first variable that matters, and the function where it is true and where it is false.
    pub fn branches(&self) -> Option<(u32, Bdd, Bdd)> {
        if self.is_constant() || self.manager.is_poisoned() {
            return None;
        }
        // SAFETY: a referenced inner node has two live children, which take on its tag.
        unsafe {
            let child =
                |node| if Cudd_IsComplement(self.node) != 0 { Cudd_Not(node) } else { node };
            let high = Bdd::adopt(&self.manager, child(Cudd_T(self.node)));
            let low = Bdd::adopt(&self.manager, child(Cudd_E(self.node)));
            Some((Cudd_NodeReadIndex(self.node), high, low))
        }
    }

    /// Whether this handle is the tagged one of the two that share a node.
    pub(crate) fn is_negated(&self) -> bool {
        // SAFETY: reads the tag of a pointer.
        unsafe { Cudd_IsComplement(self.node) != 0 }
    }

    /// The variables that this function depends on, by index.
    pub fn support(&self) -> Result<Vec<u32>> {
        // SAFETY: the operand is a referenced node.
        let mut rest = self.manager.apply(|raw| unsafe { Cudd_Support(raw, self.node) })?;
        let mut indices = Vec::new();
        while let Some((index, high, _)) = rest.branches() {
            indices.push(index);
            rest = high;
        }
        indices.sort_unstable();
        Ok(indices)
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        // SAFETY: walks the nodes below a referenced one, in a sound manager.
        if self.manager.is_poisoned() { 0 } else { unsafe { Cudd_DagSize(self.node) as usize } }
    }
}

impl Clone for Bdd {
    fn clone(&self) -> Self {
        Bdd::adopt(&self.manager, self.node)
    }
}

impl Drop for Bdd {
    fn drop(&mut self) {
        if !self.manager.is_poisoned() {
            // Delayed, since the next iteration shares most of these nodes and would have to revive
            // them.
            // SAFETY: gives back the one reference that this handle took.
            unsafe { Cudd_DelayedDerefBdd(self.manager.raw(), self.node) };
        }
    }
}

impl PartialEq for Bdd {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

impl Eq for Bdd {}

impl Hash for Bdd {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.node.hash(state);
    }
}

impl fmt::Debug for Bdd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bdd({} nodes)", self.size())
    }
}
