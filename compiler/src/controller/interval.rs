//! Functions that are given only in part, and small BDDs that complete them.

use crate::source::Result;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Bits, Manager};

/// Sifting is skipped if nodes times variables exceeds this, which takes about half a second.
const MOST_SIFTING: usize = 3_000_000;
/// The most comparisons with earlier nodes, over all functions that are completed.
const COMPLETING_FUEL: usize = 4_000_000;

/// A function that must be true on one set and false on another, and is free elsewhere.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Interval {
    pub on: Bdd,
    pub off: Bdd,
}

impl Interval {
    /// The values that `relation` gives to `variable`, as a function of the others.
    pub fn of(relation: &Bdd, variable: &Bdd) -> Result<Interval> {
        Ok(Interval {
            on: relation.constrain(variable)?,
            off: relation.constrain(&variable.not())?,
        })
    }

    pub fn size(&self) -> usize {
        self.on.size() + self.off.size()
    }

    /// The variables that it reads, by index.
    pub fn support(&self) -> Result<Vec<u32>> {
        let mut support = [self.on.support()?, self.off.support()?].concat();
        support.sort_unstable();
        support.dedup();
        Ok(support)
    }

    /// The same function without the variables of `cube`, unless it needs them.
    pub fn without(&self, cube: &Bdd) -> Result<Option<Interval>> {
        let on = self.on.exists(cube)?;
        if on.meets(&self.off)? {
            return Ok(None);
        }
        Ok(Some(Interval { on, off: self.off.exists(cube)? }))
    }

    /// The same function without as many of `variables` as it can spare, the earlier ones first.
    /// Each attempt takes its size from `fuel`, and there is none once that is used up.
    pub fn with_least_support(&self, variables: &[u32], fuel: &mut usize) -> Result<Interval> {
        if variables.is_empty() || *fuel == 0 {
            return Ok(self.clone());
        }
        *fuel = fuel.saturating_sub(self.size());
        let cube = self.on.manager().cube(variables.iter().copied())?;
        match self.without(&cube)? {
            Some(smaller) => Ok(smaller),
            None if variables.len() == 1 => Ok(self.clone()),
            None => {
                let (earlier, later) = variables.split_at(variables.len() / 2);
                self.with_least_support(earlier, fuel)?.with_least_support(later, fuel)
            }
        }
    }

    /// A completion that is quick to find.
    pub fn estimate(&self) -> Result<Bdd> {
        Ok(self.on.simplify(&self.on.or(&self.off)?)?)
    }

    fn admits(&self, function: &Bdd) -> Result<bool> {
        Ok(self.on.implies(function)? && !self.off.meets(function)?)
    }
}

/// Small BDDs for `intervals`, in a manager of their own whose order suits them.
pub fn complete_all(bits: &Bits, intervals: &[Interval]) -> Result<(Bits, Vec<Bdd>)> {
    let sets: Vec<Bdd> =
        intervals.iter().flat_map(|interval| [interval.on.clone(), interval.off.clone()]).collect();
    let (diagram, edges) = bits.export(&sets)?;
    let reordered = Bits::new(&bits.current_order(), &bits.manager.budget())?;
    let sift = || {
        let is_cheap =
            reordered.manager.live_nodes() * reordered.manager.variables() as usize <= MOST_SIFTING;
        if is_cheap { reordered.manager.sift() } else { Ok(()) }
    };
    let sets = reordered.import_all(&diagram, &edges)?;
    sift()?;
    let mut completer =
        Completer::new(&reordered.manager, COMPLETING_FUEL / reordered.manager.live_nodes().max(1));
    let mut functions = Vec::new();
    for pair in sets.chunks(2) {
        functions.push(completer.complete(Interval { on: pair[0].clone(), off: pair[1].clone() })?);
    }
    drop((sets, completer));
    sift()?;
    Ok((reordered, functions))
}

/// Completes intervals so that they share nodes, after Shiple and others (DAC 1994): a variable is
/// skipped where its two branches can agree, and a node is reused wherever it fits.
struct Completer<'a> {
    manager: &'a Manager,
    /// How many of a level's latest nodes are tried.
    window: usize,
    /// The nodes so far, by their variables.
    nodes: FxHashMap<u32, Vec<Bdd>>,
    known: FxHashMap<Interval, Bdd>,
}

impl<'a> Completer<'a> {
    fn new(manager: &'a Manager, window: usize) -> Completer<'a> {
        Completer { manager, window, nodes: FxHashMap::default(), known: FxHashMap::default() }
    }

    fn complete(&mut self, interval: Interval) -> Result<Bdd> {
        if interval.on.is_false() || interval.off.is_false() {
            return Ok(self.manager.constant(!interval.on.is_false()));
        }
        if let Some(known) = self.known.get(&interval) {
            return Ok(known.clone());
        }
        self.manager.check()?;
        let function = self.decide(&interval)?;
        self.known.insert(interval, function.clone());
        Ok(function)
    }

    fn decide(&mut self, interval: &Interval) -> Result<Bdd> {
        // Branch on the first variable.
        let branches = [&interval.on, &interval.off].map(Bdd::branches);
        let tops = branches.iter().flatten().map(|&(index, ..)| index);
        let top = tops.min_by_key(|&index| self.manager.level(index)).expect("the sets differ");
        let split = |set: &Bdd, branches: &Option<(u32, Bdd, Bdd)>| match branches {
            Some((index, high, low)) if *index == top => (high.clone(), low.clone()),
            _ => (set.clone(), set.clone()),
        };
        let (on, off) = (split(&interval.on, &branches[0]), split(&interval.off, &branches[1]));
        let (high, low) = (Interval { on: on.0, off: off.0 }, Interval { on: on.1, off: off.1 });
        let (rises, falls) = (high.on.meets(&low.off)?, low.on.meets(&high.off)?);
        if !rises && !falls {
            return self
                .complete(Interval { on: high.on.or(&low.on)?, off: high.off.or(&low.off)? });
        }

        // Look for a node that fits, or else make one.
        for node in self.nodes.get(&top).into_iter().flatten().rev().take(self.window) {
            for function in [node.clone(), node.not()] {
                if interval.admits(&function)? {
                    return Ok(function);
                }
            }
        }
        let (high, low) = (self.complete(high)?, self.complete(low)?);
        let function = self.manager.variable(top)?.ite(&high, &low)?;
        self.nodes.entry(top).or_default().push(function.clone());
        Ok(function)
    }
}
