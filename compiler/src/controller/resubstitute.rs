//! Rebuilds gates from others that are there already (Mishchenko and Brayton, IWLS 2006).
//!
//! A gate may change wherever play never comes, and wherever no root would notice. Samples suggest
//! each change, and BDDs confirm it or give one more sample.

use super::gates::{Functions, cone, copy, count, replace};
use crate::circuit::Circuit;
use crate::source::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::{Bdd, Bits, Gate, Lit, Var};
use std::array::from_fn;

/// Enough samples that few suggestions are wrong, and few enough for a cache line or two.
const WORDS: usize = 16;
const SAMPLES: usize = 64 * WORDS;
/// The most new gates in place of one. The search is exponential in this.
const MOST_NEW_GATES: usize = 3;
/// In a circuit with more gates than this, a replacement has one gate fewer, which takes a sixth of
/// the time.
const MOST_GATES_FOR_LONG_CHAINS: usize = 100;
/// How many first operands are tried, where one more gate would do and where it takes several.
const LAST_OPERANDS: usize = 24;
const EARLIER_OPERANDS: usize = 3;
/// How often a gate is tried again after a wrong suggestion.
const ATTEMPTS: usize = 4;

/// A function's value on each sample.
type Signature = [u64; WORDS];

/// Where a gate may change its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    /// Outside the care set.
    Unreached,
    /// Also where the change is not observable at any root.
    Unobservable,
}

/// Gates, and where their roots must keep their values.
pub struct Network<'a> {
    pub bits: &'a Bits,
    pub care: Bdd,
    pub circuit: Circuit,
    pub roots: Vec<Lit>,
    /// The number of leading roots that must not read the `unseen` variables.
    pub moore_roots: usize,
    pub unseen: Vec<Var>,
    pub freedom: Freedom,
}

impl Network<'_> {
    /// Shrinks the circuit in at most `passes` passes. Stops once `most_idle` passes in a row have
    /// saved nothing.
    pub fn shrink(&mut self, passes: usize, most_idle: usize) -> Result<()> {
        let mut random = fastrand::Rng::with_seed(0);
        let mut samples = Samples { values: FxHashMap::default(), written: 0 };
        for lit in cone(&self.circuit, &self.roots) {
            if let Gate::Var(var) = self.circuit.gate(lit) {
                samples.values.insert(var, [0; WORDS]);
            }
        }
        if self.care.is_false() {
            return Ok(());
        }
        for _ in 0..SAMPLES {
            samples.add(self.bits, &self.care, &mut random);
        }
        let (mut best, mut idle) = (count(&self.circuit, &self.roots), 0);
        for pass in 0..passes {
            let mut fresh = Circuit::default();
            self.roots = copy(&self.circuit, &self.roots, &mut fresh, Circuit::var);
            self.circuit = fresh;
            // Changes that save nothing shake the circuit out of a local minimum.
            let saving = usize::from(pass % 2 == 0);
            Pass::new(self, &mut samples, &mut random).run(saving)?;
            let size = count(&self.circuit, &self.roots);
            (best, idle) = if size < best { (size, 0) } else { (best, idle + 1) };
            if idle == most_idle || size == 0 {
                break;
            }
        }
        Ok(())
    }
}

/// Sample points of the care set. New ones replace the oldest.
struct Samples {
    values: FxHashMap<Var, Signature>,
    written: usize,
}

impl Samples {
    /// Adds a random point of `set`, and returns the word that holds it.
    fn add(&mut self, bits: &Bits, set: &Bdd, random: &mut fastrand::Rng) -> usize {
        let (word, mask) = (self.written % SAMPLES / 64, 1 << (self.written % 64));
        self.written += 1;
        let write = |signature: &mut Signature, value: bool| {
            signature[word] = signature[word] & !mask | if value { mask } else { 0 };
        };
        self.values.values_mut().for_each(|signature| write(signature, random.bool()));
        let mut rest = set.clone();
        while let Some((index, high, low)) = rest.branches() {
            let value = low.is_false() || !high.is_false() && random.bool();
            self.values.entry(bits.var_at(index)).and_modify(|signature| write(signature, value));
            rest = if value { high } else { low };
        }
        word
    }
}

/// One visit to each gate, from the roots down.
struct Pass<'a, 'b> {
    network: &'a mut Network<'b>,
    samples: &'a mut Samples,
    random: &'a mut fastrand::Rng,
    /// Generalised cofactors by the care set, which are equal exactly if the gates agree on it.
    functions: Functions,
    cone: Vec<Lit>,
    /// These three are indexed by gate, and are valid within the cone.
    signatures: Vec<Signature>,
    readers: Vec<u32>,
    reads_unseen: Vec<bool>,
    /// The gates that the Moore roots depend on.
    moore: FxHashSet<Lit>,
}

/// A chain of conjunctions: `last`, and then for each link `(operand ∧ chain) ⊕ negated`.
struct Chain {
    last: Lit,
    links: Vec<(Lit, bool)>,
}

fn signed(signatures: &[Signature], lit: Lit) -> Signature {
    let flip = if lit.is_negated() { u64::MAX } else { 0 };
    signatures[lit.index()].map(|word| word ^ flip)
}

fn both(a: &Signature, b: &Signature) -> Signature {
    from_fn(|word| a[word] & b[word])
}

impl<'a, 'b> Pass<'a, 'b> {
    fn new(
        network: &'a mut Network<'b>,
        samples: &'a mut Samples,
        random: &'a mut fastrand::Rng,
    ) -> Self {
        let (functions, cone, signatures, readers, reads_unseen, moore) = Default::default();
        Pass { network, samples, random, functions, cone, signatures, readers, reads_unseen, moore }
    }

    /// Applies the changes that save at least `saving` gates.
    fn run(&mut self, saving: usize) -> Result<()> {
        self.survey();
        for gate in self.cone.clone().into_iter().rev() {
            self.network.bits.manager.check()?;
            if !matches!(self.network.circuit.gate(gate), Gate::And(..)) {
                continue;
            }
            for _ in 0..ATTEMPTS {
                let is_alive = self.readers[gate.index()] > 0;
                let Some(chain) = is_alive.then(|| self.suggest(gate, saving)).flatten() else {
                    break;
                };
                if self.adopt(gate, &chain)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Brings what is known of the cone up to date. Only new gates are simulated.
    fn survey(&mut self) {
        let Network { circuit, roots, moore_roots, unseen, .. } = &*self.network;
        let old = std::mem::replace(&mut self.cone, cone(circuit, roots));
        self.moore = cone(circuit, &roots[..*moore_roots]).into_iter().collect();
        self.signatures.resize(circuit.size(), [0; WORDS]);
        self.reads_unseen.resize(circuit.size(), false);
        self.readers.resize(circuit.size(), 0);
        let was_alive: Vec<bool> =
            self.cone.iter().map(|lit| self.readers[lit.index()] > 0).collect();
        old.iter().for_each(|lit| self.readers[lit.index()] = 0);
        roots.iter().for_each(|root| self.readers[root.index()] += 1);
        for (&lit, was_alive) in self.cone.iter().zip(was_alive) {
            match circuit.gate(lit) {
                Gate::Var(var) => {
                    self.signatures[lit.index()] = self.samples.values[&var];
                    self.reads_unseen[lit.index()] = unseen.contains(&var);
                }
                Gate::And(a, b) => {
                    self.readers[a.index()] += 1;
                    self.readers[b.index()] += 1;
                    if !was_alive {
                        self.signatures[lit.index()] =
                            both(&signed(&self.signatures, a), &signed(&self.signatures, b));
                        self.reads_unseen[lit.index()] =
                            self.reads_unseen[a.index()] || self.reads_unseen[b.index()];
                    }
                }
                Gate::False | Gate::Xor(..) => {}
            }
        }
    }

    /// Simulates one word of the samples again.
    fn resimulate(&mut self, word: usize) {
        for &lit in &self.cone {
            let value = |lit: Lit| {
                self.signatures[lit.index()][word] ^ if lit.is_negated() { u64::MAX } else { 0 }
            };
            self.signatures[lit.index()][word] = match self.network.circuit.gate(lit) {
                Gate::Var(var) => self.samples.values[&var][word],
                Gate::And(a, b) => value(a) & value(b),
                Gate::False | Gate::Xor(..) => 0,
            };
        }
    }

    /// Other gates for `gate`, which serve on all samples.
    fn suggest(&mut self, gate: Lit, saving: usize) -> Option<Chain> {
        let circuit = &self.network.circuit;
        // The samples on which a change is observable at a root, and the gates on the way there.
        let mut changed = FxHashMap::from_iter([(gate, signed(&self.signatures, !gate))]);
        let value = |changed: &FxHashMap<Lit, Signature>, lit: Lit| {
            let flip = if lit.is_negated() { u64::MAX } else { 0 };
            changed.get(&lit.positive()).map(|signature| signature.map(|word| word ^ flip))
        };
        for &lit in &self.cone[self.cone.partition_point(|&lit| lit <= gate)..] {
            let Gate::And(a, b) = circuit.gate(lit) else { continue };
            let (first, second) = (value(&changed, a), value(&changed, b));
            if first.is_some() || second.is_some() {
                let first = first.unwrap_or_else(|| signed(&self.signatures, a));
                let second = second.unwrap_or_else(|| signed(&self.signatures, b));
                changed.insert(lit, both(&first, &second));
            }
        }
        let is_free = self.network.freedom == Freedom::Unobservable;
        let mut observable = [if is_free { 0 } else { u64::MAX }; WORDS];
        for root in &self.network.roots {
            if let Some(new) = changed.get(&root.positive()) {
                let old = &self.signatures[root.index()];
                observable = from_fn(|word| observable[word] | new[word] ^ old[word]);
            }
        }

        // The gates that only `gate` reads, which replacing it would free.
        let (mut freed, mut lost) = (vec![gate], FxHashMap::<Lit, u32>::default());
        let mut visited = 0;
        while let Some(&lit) = freed.get(visited) {
            visited += 1;
            let Gate::And(a, b) = circuit.gate(lit) else { continue };
            for operand in [a.positive(), b.positive()] {
                let lost = lost.entry(operand).or_default();
                *lost += 1;
                if *lost == self.readers[operand.index()]
                    && matches!(circuit.gate(operand), Gate::And(..))
                {
                    freed.push(operand);
                }
            }
        }

        // Any other gate may be an operand. A freed gate may only replace `gate` outright.
        let is_moore = self.moore.contains(&gate);
        let is_usable =
            |lit: &Lit| !(changed.contains_key(lit) || is_moore && self.reads_unseen[lit.index()]);
        let mut operands: Vec<Lit> = self.cone.iter().copied().filter(is_usable).collect();
        let on = both(&signed(&self.signatures, gate), &observable);
        let off = both(&signed(&self.signatures, !gate), &observable);
        if let Some(chain) = self.chain(&operands, &on, &off, 0) {
            return Some(chain);
        }
        operands.retain(|lit| {
            lost.get(lit) != Some(&self.readers[lit.index()]) || !freed.contains(lit)
        });
        if saving == 0 {
            self.random.shuffle(&mut operands);
        }
        let most = MOST_NEW_GATES - usize::from(self.cone.len() > MOST_GATES_FOR_LONG_CHAINS);
        (1..=most.min(freed.len() - saving))
            .find_map(|gates| self.chain(&operands, &on, &off, gates))
    }

    /// A chain of at most `gates` gates that is true on the samples `on`, and false on `off`.
    fn chain(
        &self,
        operands: &[Lit],
        on: &Signature,
        off: &Signature,
        gates: usize,
    ) -> Option<Chain> {
        let covers = |lit: Lit, samples: &Signature| {
            let flip = if lit.is_negated() { 0 } else { u64::MAX };
            self.signatures[lit.index()]
                .iter()
                .zip(samples)
                .all(|(word, set)| (word ^ flip) & set == 0)
        };
        let signs = || operands.iter().flat_map(|&lit| [lit, !lit]);
        if gates == 0 {
            let mut all = [Lit::FALSE, Lit::TRUE].into_iter().chain(signs());
            let last = all.find(|&lit| covers(lit, on) && covers(!lit, off))?;
            return Some(Chain { last, links: Vec::new() });
        }
        for (on, off, negated) in [(on, off, false), (off, on, true)] {
            // An operand must hold wherever the conjunction does. Prefer those that rule out the
            // most samples of `off`.
            let is_useful = |&lit: &Lit| covers(lit, on) && !covers(lit, off);
            let mut firsts: Vec<Lit> = signs().filter(is_useful).collect();
            let left = |lit: Lit| both(&signed(&self.signatures, lit), off);
            firsts.sort_by_cached_key(|&lit| {
                left(lit).iter().map(|word| word.count_ones()).sum::<u32>()
            });
            let tried = if gates == 1 { LAST_OPERANDS } else { EARLIER_OPERANDS };
            for &first in firsts.iter().take(tried) {
                let left = left(first);
                let rest = if gates == 1 {
                    let last = firsts.iter().copied().find(|&lit| covers(!lit, &left));
                    last.map(|last| Chain { last, links: Vec::new() })
                } else {
                    self.chain(operands, on, &left, gates - 1)
                };
                if let Some(mut chain) = rest {
                    chain.links.push((first, negated));
                    return Some(chain);
                }
            }
        }
        None
    }

    /// Puts `chain` in place of `gate` if that changes no root, or else samples where it does.
    fn adopt(&mut self, gate: Lit, chain: &Chain) -> Result<bool> {
        let Network { bits, care, circuit, roots, freedom, .. } = &mut *self.network;
        let mut new = chain.last;
        for &(operand, negated) in &chain.links {
            new = circuit.and(operand, new).negated_if(negated);
        }
        if new == gate {
            return Ok(true);
        }
        let new_roots = replace(circuit, &self.cone, roots, gate, new);
        let value = |var: Var| Ok(bits.var(var)?.constrain(care)?);
        let mut function = |lit| self.functions.get(circuit, lit, &value, &bits.manager);
        if function(gate)? != function(new)? {
            let kept: Vec<(Lit, Lit)> = match freedom {
                Freedom::Unreached => vec![(gate, new)],
                Freedom::Unobservable => roots.iter().copied().zip(new_roots.clone()).collect(),
            };
            for (old, new) in kept.into_iter().filter(|(old, new)| old != new) {
                let (old, new) = (function(old)?, function(new)?);
                if old != new {
                    let word = self.samples.add(bits, &old.xor(&new)?.and(care)?, self.random);
                    self.resimulate(word);
                    return Ok(false);
                }
            }
        }
        *roots = new_roots;
        self.survey();
        self.functions.keep(&self.cone);
        Ok(true)
    }
}
