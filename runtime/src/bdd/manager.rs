//! A CUDD manager: its life, its limits and its variable order.

use super::Bdd;
use super::ffi::*;
use crate::budget::Budget;
use crate::machine::memory_headroom;
use crate::{Error, Result};
use std::cell::{Cell, Ref, RefCell};
use std::ffi::{c_int, c_void};
use std::rc::Rc;
use std::sync::atomic::Ordering;

/// What CUDD plans its tables for when there is no memory limit. It may use more.
const DEFAULT_MEMORY_TARGET: usize = 1 << 30;
/// Tables start small, so that a small job stays small, and grow with it.
const INITIAL_CACHE_SLOTS: u32 = 1 << 11;
const INITIAL_SLOTS_PER_VARIABLE: u32 = 32;

/// With fewer nodes CUDD declines to sift, and then fails the operation that asked for it.
const FEWEST_SIFTED: u32 = 10;

/// Owns the nodes of a family of BDDs. Clones are handles to the same manager.
#[derive(Clone)]
pub struct Manager(Rc<Shared>);

struct Shared {
    raw: *mut DdManager,
    budget: RefCell<Budget>,
    /// The work of earlier jobs, which [`Manager::work`] leaves out.
    earlier_work: Cell<u64>,
    /// Why CUDD was told to stop. Every later operation fails likewise.
    stopped: Cell<Option<Error>>,
    /// An allocation failed, perhaps while reordering, so the tables may be inconsistent.
    poisoned: Cell<bool>,
    /// The number of variables when they were paired, if that was in the order of their indices.
    paired: Cell<Option<u32>>,
    /// The [`Manager::work`] beyond which operations are cancelled.
    last_work: Cell<u64>,
}

impl Shared {
    fn check(&self) -> Result<()> {
        if let Some(error) = self.stopped.get() {
            return Err(error);
        }
        // SAFETY: `raw` is live, and these calls only read counters.
        let (bytes, nodes, reorderings) = unsafe {
            (
                Cudd_ReadMemoryInUse(self.raw),
                Cudd_ReadKeys(self.raw) - Cudd_ReadDead(self.raw),
                Cudd_ReadReorderings(self.raw),
            )
        };
        let budget = self.budget.borrow();
        budget.counters.nodes.store(nodes as usize, Ordering::Relaxed);
        budget.counters.peak_nodes.fetch_max(nodes as usize, Ordering::Relaxed);
        budget.counters.reorderings.store(reorderings, Ordering::Relaxed);
        let is_full = budget.is_out_of_memory(bytes)
            || budget.nodes.is_some_and(|limit| nodes as usize > limit);
        let outcome = if is_full {
            Err(Error::OutOfMemory)
        } else if self.work() > self.last_work.get() {
            Err(Error::Cancelled)
        } else if budget
            .pace
            .as_ref()
            .is_some_and(|pace| !pace.is_kept(&budget.counters, self.work()))
        {
            Err(Error::Timeout)
        } else {
            budget.check()
        };
        self.stopped.set(outcome.err());
        outcome
    }

    fn work(&self) -> u64 {
        // SAFETY: reads counters of a live manager.
        let all = unsafe { Cudd_ReadCacheLookUps(self.raw) as u64 };
        all - self.earlier_work.get()
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        // SAFETY: every handle holds an `Rc` of this value, so none is left.
        unsafe { Cudd_Quit(self.raw) };
        if self.budget.get_mut().memory.is_some() || self.stopped.get() == Some(Error::OutOfMemory)
        {
            super::allocator::return_free_memory();
        }
    }
}

extern "C" fn should_stop(shared: *const c_void) -> c_int {
    // SAFETY: `Manager::new` registered a pointer to the `Shared` that owns the calling manager.
    let shared = unsafe { &*shared.cast::<Shared>() };
    c_int::from(shared.check().is_err())
}

impl Manager {
    /// A manager with `variables` variables, ordered by index, that does not reorder them.
    pub fn new(variables: u32, budget: &Budget) -> Result<Self> {
        budget.check()?;
        let target = budget.memory.or_else(memory_headroom).unwrap_or(usize::MAX);
        let target = target.clamp(1 << 20, DEFAULT_MEMORY_TARGET);
        // SAFETY: any sizes are valid, and failure is a null pointer.
        let raw = unsafe {
            Cudd_Init(variables, 0, INITIAL_SLOTS_PER_VARIABLE, INITIAL_CACHE_SLOTS, target)
        };
        if raw.is_null() {
            return Err(Error::OutOfMemory);
        }
        let shared = Rc::new(Shared {
            raw,
            budget: RefCell::new(budget.clone()),
            earlier_work: Cell::new(0),
            stopped: Cell::new(None),
            poisoned: Cell::new(false),
            paired: Cell::new(None),
            last_work: Cell::new(u64::MAX),
        });
        // SAFETY: `shared` stays at its address until `Cudd_Quit`, and the callback only reads
        // through it.
        unsafe {
            Cudd_RegisterTerminationCallback(
                raw,
                should_stop,
                Rc::as_ptr(&shared).cast_mut().cast(),
            )
        };
        Ok(Manager(shared))
    }

    pub(super) fn raw(&self) -> *mut DdManager {
        self.0.raw
    }

    pub(super) fn is_poisoned(&self) -> bool {
        self.0.poisoned.get()
    }

    /// Runs one CUDD operation and takes a reference to its result.
    pub(super) fn apply(
        &self,
        operation: impl FnOnce(*mut DdManager) -> *mut DdNode,
    ) -> Result<Bdd> {
        if let Some(error) = self.0.stopped.get() {
            return Err(error);
        }
        let node = operation(self.raw());
        if node.is_null() { Err(self.failure()) } else { Ok(Bdd::adopt(self, node)) }
    }

    /// `answer`, unless a limit has cut short the call that gave it.
    pub(super) fn unless_stopped<T>(&self, answer: T) -> Result<T> {
        self.0.stopped.get().map_or(Ok(answer), Err)
    }

    /// The cause of a failed call: a limit if one was hit, and otherwise a failed allocation.
    pub(super) fn failure(&self) -> Error {
        self.0.stopped.get().unwrap_or_else(|| {
            self.0.poisoned.set(true);
            self.0.stopped.set(Some(Error::OutOfMemory));
            Error::OutOfMemory
        })
    }

    /// Fails once a limit is reached. Loops call it, since cached operations never ask.
    pub fn check(&self) -> Result<()> {
        self.0.check()
    }

    /// The limits that this manager works under.
    pub fn budget(&self) -> Ref<'_, Budget> {
        self.0.budget.borrow()
    }

    /// Begins another job, with its own limits, and counts its work from zero. A limit that ended the
    /// last job is forgotten, unless an allocation has failed.
    pub fn renew(&self, budget: &Budget) {
        self.resume();
        self.0.budget.replace(budget.clone());
        self.0.earlier_work.set(self.0.earlier_work.get() + self.work());
    }

    /// The constant function `value`.
    pub fn constant(&self, value: bool) -> Bdd {
        // SAFETY: the manager is live, and its constants live as long as it does.
        let node = unsafe {
            if value { Cudd_ReadOne(self.raw()) } else { Cudd_ReadLogicZero(self.raw()) }
        };
        Bdd::adopt(self, node)
    }

    /// The function that is true where the variable `index` is. New variables go last in the order.
    pub fn variable(&self, index: u32) -> Result<Bdd> {
        let index = c_int::try_from(index).map_err(|_| Error::OutOfMemory)?;
        // SAFETY: CUDD makes room for any index that is not negative, or returns null.
        self.apply(|raw| unsafe { Cudd_bddIthVar(raw, index) })
    }

    /// The number of variables.
    pub fn variables(&self) -> u32 {
        // SAFETY: reads a counter of a live manager.
        unsafe { Cudd_ReadSize(self.raw()) as u32 }
    }

    /// The level of the variable `index` in the current order.
    pub fn level(&self, index: u32) -> u32 {
        // SAFETY: CUDD checks the index.
        unsafe { Cudd_ReadPerm(self.raw(), index as c_int) as u32 }
    }

    /// The conjunction of the given variables.
    pub fn cube(&self, indices: impl IntoIterator<Item = u32>) -> Result<Bdd> {
        let mut indices: Vec<u32> = indices.into_iter().collect();
        indices.sort_by_key(|&index| std::cmp::Reverse(self.level(index)));
        indices
            .into_iter()
            .try_fold(self.constant(true), |cube, index| cube.and(&self.variable(index)?))
    }

    /// The conjunction of `parts`, taken in pairs so that operands stay of like size.
    pub fn all(&self, parts: impl IntoIterator<Item = Bdd>) -> Result<Bdd> {
        let mut parts: Vec<Bdd> = parts.into_iter().collect();
        while parts.len() > 1 {
            self.check()?;
            let mut rest = std::mem::take(&mut parts).into_iter();
            while let Some(first) = rest.next() {
                parts.push(match rest.next() {
                    Some(second) => first.and(&second)?,
                    None => first,
                });
            }
        }
        Ok(parts.pop().unwrap_or_else(|| self.constant(true)))
    }

    /// The disjunction of `parts`.
    pub fn any(&self, parts: impl IntoIterator<Item = Bdd>) -> Result<Bdd> {
        Ok(self.all(parts.into_iter().map(|part| part.not()))?.not())
    }

    /// Pairs each even variable with the next: [`Bdd::swap_pairs`] exchanges them, and reordering
    /// keeps them together.
    pub fn pair_variables(&self) -> Result<()> {
        let pairs = self.variables() / 2;
        let nodes = |offset: u32| -> Result<Vec<*mut DdNode>> {
            (0..pairs).map(|pair| Ok(self.variable(2 * pair + offset)?.node())).collect()
        };
        let (mut even, mut odd) = (nodes(0)?, nodes(1)?);
        if pairs == 0 {
            self.0.paired.set(Some(0));
            return Ok(());
        }
        let (even, odd) = (even.as_mut_ptr(), odd.as_mut_ptr());
        // SAFETY: both arrays hold `pairs` variables, which the manager itself keeps alive.
        if unsafe { Cudd_SetVarMap(self.raw(), even, odd, pairs as c_int) } == 0 {
            return Err(self.failure());
        }
        self.0
            .paired
            .set((0..2 * pairs).all(|index| self.level(index) == index).then_some(2 * pairs));
        Ok(())
    }

    /// Whether each even variable is, and stays, just above the next.
    pub(super) fn is_paired(&self) -> bool {
        self.0.paired.get() == Some(self.variables())
    }

    /// Moves each [pair](Manager::pair_variables) to where the live BDDs are smallest.
    pub fn sift(&self) -> Result<()> {
        self.check()?;
        // SAFETY: the manager is live and sound, and reordering keeps every referenced node's
        // address.
        if unsafe { Cudd_ReduceHeap(self.raw(), Cudd_ReorderingType::CUDD_REORDER_SIFT, 0) } == 0 {
            return Err(self.failure());
        }
        self.check()
    }

    /// Sifts in the middle of an operation once `nodes` nodes are alive, or never.
    pub fn sift_at(&self, nodes: Option<usize>) {
        // SAFETY: these calls set fields of a live manager.
        unsafe {
            match nodes {
                Some(nodes) => {
                    Cudd_AutodynEnable(self.raw(), Cudd_ReorderingType::CUDD_REORDER_SIFT);
                    Cudd_SetNextReordering(
                        self.raw(),
                        u32::try_from(nodes).unwrap_or(u32::MAX).max(FEWEST_SIFTED),
                    );
                }
                None => {
                    Cudd_AutodynDisable(self.raw());
                }
            }
        }
    }

    /// Ends a sifting once variables have moved past `nodes` nodes without a gain. 0 means never.
    pub fn give_up_sifting_after(&self, nodes: usize) {
        // SAFETY: sets a field of a live manager.
        unsafe { specc_set_futile_sifting(self.raw(), nodes) };
    }

    /// Delays sifting within operations, if that is on, by `nodes` further nodes.
    pub fn postpone_sifting(&self, nodes: usize) {
        self.sift_at(self.sifts_at().map(|threshold| threshold.saturating_add(nodes)));
    }

    /// Runs `task` in the current order.
    pub fn without_sifting<T>(&self, task: impl FnOnce() -> T) -> T {
        let sifts_at = self.sifts_at();
        self.sift_at(None);
        let outcome = task();
        self.sift_at(sifts_at);
        outcome
    }

    fn sifts_at(&self) -> Option<usize> {
        let mut method = Cudd_ReorderingType::CUDD_REORDER_SIFT;
        // SAFETY: reads fields of a live manager.
        unsafe {
            (Cudd_ReorderingStatus(self.raw(), &mut method) != 0)
                .then(|| Cudd_ReadNextReordering(self.raw()) as usize)
        }
    }

    /// How often the variables were reordered.
    pub fn reorderings(&self) -> u32 {
        // SAFETY: reads a counter of a live manager.
        unsafe { Cudd_ReadReorderings(self.raw()) }
    }

    /// The nodes alive now. This carries out the delayed releases.
    pub fn live_nodes(&self) -> usize {
        // SAFETY: releases queued nodes of a sound manager, and reads its counters.
        if self.is_poisoned() { 0 } else { unsafe { Cudd_ReadNodeCount(self.raw()) as usize } }
    }

    /// The most nodes that there was ever room for.
    pub fn peak_nodes(&self) -> usize {
        // SAFETY: walks the list of node blocks of a live manager.
        unsafe { Cudd_ReadPeakNodeCount(self.raw()) as usize }
    }

    /// The recursive steps so far: a clock that does not depend on the machine's load.
    pub fn work(&self) -> u64 {
        self.0.work()
    }

    /// Runs `task`, but gives it up after this much [`Manager::work`]. Sifting, which that does not
    /// count, is off.
    pub fn try_within<T>(&self, work: u64, task: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        self.0.last_work.set(self.work().saturating_add(work));
        let outcome = self.without_sifting(task);
        self.0.last_work.set(u64::MAX);
        if self.0.stopped.get() != Some(Error::Cancelled) {
            return outcome.map(Some);
        }
        // If the caller cancelled, the next check of the budget reports that again.
        self.resume();
        drop(outcome);
        // Nodes that the task has released must not count towards the next sifting.
        self.live_nodes();
        self.check().map(|()| None)
    }

    fn resume(&self) {
        if !self.is_poisoned() {
            self.0.stopped.set(None);
            // SAFETY: sets a field of a live manager, whose interrupted operation released all
            // that it held.
            unsafe { Cudd_ClearErrorCode(self.raw()) };
        }
    }

    /// Whether [`Manager::try_within`] is running a task.
    pub fn is_trying(&self) -> bool {
        self.0.last_work.get() != u64::MAX
    }

    /// The nodes that still have references, other than the manager's own. Zero once all handles
    /// are dropped.
    pub fn referenced_nodes(&self) -> usize {
        assert!(!self.is_poisoned(), "a damaged manager does not count references");
        // SAFETY: walks the tables of a live and sound manager.
        unsafe { Cudd_CheckZeroRef(self.raw()) as usize }
    }
}
