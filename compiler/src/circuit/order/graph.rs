//! Which variables the rules mention together.

use super::constraints::{Constraint, Constraints};
use crate::circuit::{Circuit, Encoding, Signal};
use crate::model::VariableId;
use crate::source::Result;
use crate::source::graph::{Components, IndexSet};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bit, BitRange, Budget, Gate, Time};
use std::collections::BTreeMap;

/// Integers with more bits are interleaved with the integers that share a rule with them. A smaller
/// one costs at most 16 nodes a level.
const SMALL_BITS: usize = 4;
/// A BDD can afford to remember an integer of this many bits: about a thousand nodes a level.
const MODEST_BITS: usize = 10;
/// The gates looked at for one rule, and for all of them. Rules share gates, so without a bound the
/// walks would take quadratic time; the first gates of a rule already show most of what it reads.
const GATES_PER_RULE: usize = 20_000;
const GATES_IN_ALL: usize = 20_000_000;
/// A rule whose BDD remembers few bits for its size is cheap in any order, and is ignored. It must
/// have this many units for each remembered bit.
const LOOSE: f32 = 4.5;
/// A rule binds every pair of its units, so a wider one would cost much and tell little.
const WIDEST_RULE: usize = 32;
/// A comparison of this many modest integers is taken for a sum. Its BDD remembers the subtotal in
/// any order, so it binds nothing, and its terms go beside the other rules that read them.
const TERMS_OF_A_SUM: usize = 4;
/// A unit in this many clauses of two is taken for one of a group that exclude each other.
const EXCLUSIONS: usize = 4;

/// The rules that read one set of units.
#[derive(Clone)]
pub struct Edge {
    /// In ascending order.
    pub units: Vec<usize>,
    /// An estimate of the bits that a BDD of the rules must remember between two of the units.
    pub weight: f32,
    /// Whether one of them reads both states of a step, and so says how something moves.
    pub is_motion: bool,
}

/// Which integers have their bits alternate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interleaving {
    /// Wide ones that one rule reads, unless there are more of them than each has bits.
    Few,
    /// Any that one comparison reads or, in a file without comparisons, wide ones that one rule
    /// does.
    Compared,
}

#[derive(Default)]
pub struct Graph {
    /// The bits that stay together, mostly with the most significant first. Units are numbered by
    /// first use, except that a latch and what it reads follow each other. The latches on top of
    /// the order are in none.
    pub units: Vec<Vec<Bit>>,
    pub edges: Vec<Edge>,
    /// For each comparison of several integers, a bit of each.
    compared: Vec<Vec<Bit>>,
    /// For each index that several arrays have, a bit of each of their elements there.
    same_index: Vec<Vec<Bit>>,
}

/// For each bit, the first bit of its integer, or of the word that its Boolean seems to belong to.
fn first_bits(encoding: &Encoding, bits: BitRange) -> Vec<Bit> {
    let mut firsts: Vec<Bit> = bits.iter().collect();
    for Signal { variable, field } in encoding.signals() {
        let word = variable.word.map_or(field, |first| encoding.field(first));
        firsts[field.bits.indices()].fill(word.bits.start);
    }
    for field in encoding.parameter_fields.iter().flatten() {
        firsts[field.bits.indices()].fill(field.bits.start);
    }
    firsts
}

/// The first bits of the elements that have the same index in arrays of the same length.
fn same_index(encoding: &Encoding) -> Vec<Vec<Bit>> {
    let mut rows = BTreeMap::<_, Vec<Bit>>::new();
    for array in encoding.model.arrays.iter().filter(|array| array.dimensions.len() == 1) {
        for index in 0..array.size() {
            let field = encoding.field(VariableId::new(array.first.index() + index));
            rows.entry((array.size(), index)).or_default().extend(field.bits.iter().next());
        }
    }
    rows.into_values().collect()
}

/// The words that a comparison or a rule reads, each as its first bit, in ascending order.
fn words(read: impl Iterator<Item = Bit>) -> Vec<Bit> {
    let mut words: Vec<Bit> = read.collect();
    words.sort_unstable();
    words.dedup();
    words
}

/// The words of each comparison that has several: first those of sums, and then the others.
fn comparisons(
    encoding: &Encoding,
    circuit: &Circuit,
    firsts: &[Bit],
    budget: &Budget,
) -> Result<[IndexSet<Vec<Bit>>; 2]> {
    let mut widths = vec![0; firsts.len()];
    firsts.iter().for_each(|first| widths[first.index()] += 1);
    let (mut sums, mut others) = (IndexSet::default(), IndexSet::default());
    for &(_, comparison) in &encoding.comparisons {
        let read = circuit.support(comparison).take(GATES_PER_RULE);
        let read = read.filter(|var| encoding.layout.bits().contains(var.bit()));
        let words = words(read.map(|var| firsts[var.bit().index()]));
        let is_modest = |word: &Bit| (2..=MODEST_BITS).contains(&widths[word.index()]);
        if words.len() >= TERMS_OF_A_SUM && words.iter().all(is_modest) {
            sums.insert(words);
        } else if words.len() > 1 {
            others.insert(words);
        }
        budget.check()?;
    }
    Ok([sums, others])
}

impl Graph {
    pub fn new(
        encoding: &Encoding,
        circuit: &Circuit,
        bits: BitRange,
        constraints: &Constraints,
        budget: &Budget,
    ) -> Result<Graph> {
        let firsts = first_bits(encoding, bits);
        let [sums, compared] = comparisons(encoding, circuit, &firsts, budget)?;
        let (mut units, mut rules, mut gates_left) =
            (IndexSet::default(), Vec::new(), GATES_IN_ALL);
        let mut anchors: Vec<Option<usize>> = Vec::new();
        for &Constraint { lit: root, latch } in &constraints.list {
            budget.check()?;
            let (mut read, mut gates, mut times) = (Vec::new(), 0, [false; 2]);
            for lit in circuit.walk(&[root]).take(GATES_PER_RULE.min(gates_left)) {
                gates_left -= 1;
                match circuit.gate(lit) {
                    Gate::Var(var) if !constraints.binds(var.bit()) => {}
                    Gate::Var(var) => {
                        read.push(firsts[var.bit().index()]);
                        times[usize::from(var.time() == Time::Next)] = true;
                    }
                    // An exclusive or counts as three conjunctions.
                    Gate::Xor(..) => gates += 3,
                    _ => gates += 1,
                }
            }
            if latch.is_none() && sums.contains(&words(read.iter().copied())) {
                continue;
            }
            let mut read: Vec<usize> =
                read.into_iter().map(|word| units.insert_full(word).0).collect();
            // The definition of a latch is an equivalence.
            if let Some(latch) = latch {
                read.push(units.insert_full(latch).0);
                gates += 4;
            }

            // The units that first appear with a latch go beside the newest of the older units,
            // since that one is the least likely to be a hub.
            let has_latch = read.iter().any(|&unit| !encoding.layout.bits().contains(units[unit]));
            let anchor =
                read.iter().copied().filter(|&unit| has_latch && unit < anchors.len()).max();
            anchors.resize(units.len(), anchor);

            // A clause has fewer gates than variables, and needs one bit. Each gate beyond that may
            // need more.
            let weight = 1.0 + (1.0 + (gates + 1usize).saturating_sub(read.len()) as f32).log2();
            rules.push(Edge {
                units: read,
                weight,
                is_motion: latch.is_some() || times == [true; 2],
            });
        }
        let mut members = vec![Vec::new(); bits.len()];
        for bit in bits.iter().rev().filter(|&bit| constraints.binds(bit)) {
            members[units.insert_full(firsts[bit.index()]).0].push(bit);
        }
        members.truncate(units.len());
        anchors.resize(units.len(), None);
        let compared = compared.into_iter().collect();
        let same_index = same_index(encoding);
        Ok(Graph { units: members, edges: rules, compared, same_index }.anchored(&anchors))
    }

    /// The graph with each unit moved behind its anchor, which is an earlier unit.
    fn anchored(mut self, anchors: &[Option<usize>]) -> Graph {
        let (mut pending, mut followers) = (Vec::new(), vec![Vec::new(); anchors.len()]);
        for (unit, anchor) in anchors.iter().enumerate().rev() {
            anchor.map_or(&mut pending, |anchor| &mut followers[anchor]).push(unit);
        }
        let (mut new_indices, mut units) = (vec![0; anchors.len()], Vec::new());
        while let Some(unit) = pending.pop() {
            new_indices[unit] = units.len();
            units.push(std::mem::take(&mut self.units[unit]));
            pending.append(&mut followers[unit]);
        }
        for unit in self.edges.iter_mut().flat_map(|edge| &mut edge.units) {
            *unit = new_indices[*unit];
        }
        Graph { units, ..self }
    }

    /// The graph without its invariants, and with elements of the same index bound to each other.
    /// Each connected component of that graph is one agent.
    pub fn of_motions(&self) -> Graph {
        let mut edges: Vec<Edge> =
            self.edges.iter().filter(|edge| edge.is_motion).cloned().collect();
        let unit_of = self.units_of_bits();
        for row in &self.same_index {
            let mut units: Vec<usize> =
                row.iter().filter_map(|bit| unit_of.get(bit).copied()).collect();
            units.sort_unstable();
            units.dedup();
            edges.push(Edge { weight: units.len() as f32, units, is_motion: true });
        }
        Graph { units: self.units.clone(), edges, ..Graph::default() }
    }

    fn units_of_bits(&self) -> FxHashMap<Bit, usize> {
        let units = self.units.iter().enumerate();
        units.flat_map(|(unit, bits)| bits.iter().map(move |&bit| (bit, unit))).collect()
    }

    /// The edges that make it matter how far apart their units are.
    pub fn binding_edges(&self) -> Vec<&Edge> {
        let is_clause_of_two = |edge: &Edge| edge.units.len() == 2 && edge.weight == 1.0;
        let mut clauses = vec![0; self.units.len()];
        for edge in self.edges.iter().filter(|edge| is_clause_of_two(edge)) {
            for &unit in &edge.units {
                clauses[unit] += 1;
            }
        }
        // "At most one of these" needs one bit in all, however many pairs it is written as.
        let is_exclusion = |edge: &Edge| {
            is_clause_of_two(edge) && edge.units.iter().all(|&unit| clauses[unit] >= EXCLUSIONS)
        };
        let binds = |edge: &&Edge| {
            edge.units.len() <= WIDEST_RULE
                && edge.units.len() as f32 <= LOOSE * edge.weight
                && !is_exclusion(edge)
        };
        self.edges.iter().filter(binds).collect()
    }

    /// Comparing two integers takes nodes linear in their width if their bits alternate, and
    /// exponential if not. But a test of each of many integers is exponential in their number if
    /// they alternate.
    pub fn interleaved(&self, interleaving: Interleaving) -> Graph {
        let mut links = Vec::new();
        let mut link = |units: &[usize]| {
            links
                .extend(units.windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]));
        };
        let is_wide = |&unit: &usize| self.units[unit].len() > SMALL_BITS;
        if interleaving == Interleaving::Compared && !self.compared.is_empty() {
            let units = self.units_of_bits();
            for words in &self.compared {
                let integers = words.iter().filter_map(|first| units.get(first).copied());
                link(&integers.filter(|&unit| self.units[unit].len() > 1).collect::<Vec<_>>());
            }
        } else {
            for edge in &self.edges {
                link(&edge.units.iter().copied().filter(is_wide).collect::<Vec<_>>());
            }
        }
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for group in Components::new(self.units.len(), links).members() {
            let widest = group.iter().map(|&unit| self.units[unit].len()).max().unwrap_or(0);
            if interleaving == Interleaving::Few && widest <= MODEST_BITS && widest < group.len() {
                groups.extend(group.into_iter().map(|unit| vec![unit]));
            } else {
                groups.push(group);
            }
        }
        groups.sort_unstable();

        // Each group becomes one unit, with bits of equal significance side by side.
        let (mut new_indices, mut units) = (vec![0; self.units.len()], Vec::new());
        for group in groups {
            let (mut bits, is_alone) = (Vec::<(usize, Bit)>::new(), group.len() == 1);
            for unit in group {
                new_indices[unit] = units.len();
                bits.extend(self.units[unit].iter().rev().copied().enumerate());
            }
            bits.sort_by_key(|&(significance, _)| std::cmp::Reverse(significance));
            // A wide integer that is in no group is probably a counter. With its low digits on top,
            // consecutive values share most of their BDD nodes.
            if interleaving == Interleaving::Few && is_alone && bits.len() > MODEST_BITS {
                bits.reverse();
            }
            units.push(bits.into_iter().map(|(_, bit)| bit).collect());
        }

        // Rules that now read the same units become one edge.
        let (mut known, mut edges) = (IndexSet::default(), Vec::<Edge>::new());
        for edge in &self.edges {
            let mut units: Vec<usize> = edge.units.iter().map(|&unit| new_indices[unit]).collect();
            units.sort_unstable();
            units.dedup();
            match edges.get_mut(known.insert_full(units.clone()).0) {
                Some(same) => {
                    same.weight += edge.weight;
                    same.is_motion |= edge.is_motion;
                }
                None => edges.push(Edge { units, ..*edge }),
            }
        }
        edges.retain(|edge| edge.units.len() > 1);
        Graph { units, edges, compared: Vec::new(), same_index: self.same_index.clone() }
    }
}
