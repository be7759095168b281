//! Derives orders of the bits from which variables the rules mention together.
//!
//! A BDD must remember what it has read until the last rule that needs it. So the *hubs*, which many
//! rules read, go first, and the groups that are left without them each stay together. Ties go by first
//! use in the rules, so the order of the declarations hardly matters.

use super::{Circuit, Lit};
use crate::failure::Result;
use crate::graph::{Components, Numbering};
use crate::spec::Spec;
use specc_runtime::internal::{Budget, x};

/// A rule over more variables is a long conjunction or disjunction as a rule, which is cheap in any order.
const WIDEST_RULE: usize = 8;
/// Integers with more bits are interleaved with those that they meet.
const NARROW_BITS: usize = 5;
/// The gates looked at for one rule, and for all of them.
const GATES_PER_RULE: usize = 20_000;
const GATES_IN_ALL: usize = 20_000_000;
const MOST_ROUNDS: usize = 64;

/// Two orders, the more promising first.
pub fn orders(
    spec: &Spec,
    circuit: &Circuit,
    bits: u32,
    rules: &[Lit],
    guards: &[Lit],
    budget: &Budget,
) -> Result<Vec<Vec<u32>>> {
    let roots = [rules, guards].concat();
    let mut graph = Graph::new(spec, circuit, bits, &roots, budget)?;
    graph.interleave_wide_integers();
    let all: Vec<usize> = (0..graph.units.len()).collect();
    let mut by_hubs = Vec::new();
    graph.arrange(all.clone(), 0, &mut by_hubs);
    let spell =
        |units: &[usize]| units.iter().flat_map(|&unit| graph.units[unit].iter().copied()).collect::<Vec<u32>>();
    if x("V", 0) > 0 {
        eprintln!(
            "{}",
            spell(&by_hubs)
                .iter()
                .map(|&b| spec.variable_with(b).map_or(format!("m{b}"), |v| v.bit_name(b - v.bits.start)))
                .collect::<Vec<_>>()
                .join(" ")
        );
    }
    Ok(vec![spell(&by_hubs), spell(&by_hubs), spell(&all), (0..bits).collect()])
}

struct Graph {
    /// The bits that stay together, most significant first. Units are numbered by first use.
    units: Vec<Vec<u32>>,
    /// The sets of units that rules read, each once.
    edges: Vec<Vec<usize>>,
    /// The edges of each unit.
    incident: Vec<Vec<usize>>,
}

/// For each bit, the first bit of its integer. Booleans named as slugs names an integer's bits count as one.
fn first_bits(spec: &Spec, bits: u32) -> Vec<u32> {
    let (mut firsts, mut stems): (Vec<u32>, _) = ((0..bits).collect(), rustc_hash::FxHashMap::default());
    for variable in spec.variables.iter().filter(|variable| !variable.bits.is_empty()) {
        let stem = variable.name.split_once('@').filter(|_| variable.range.is_none()).map(|(stem, _)| stem);
        let first = stem.map_or(variable.bits.start, |stem| *stems.entry(stem).or_insert(variable.bits.start));
        variable.bits.clone().for_each(|bit| firsts[bit as usize] = first);
    }
    firsts
}

impl Graph {
    fn new(spec: &Spec, circuit: &Circuit, bits: u32, roots: &[Lit], budget: &Budget) -> Result<Graph> {
        let firsts = first_bits(spec, bits);
        let (mut units, mut edges, mut gates_left) = (Numbering::default(), Numbering::default(), GATES_IN_ALL);
        for &root in roots {
            budget.check()?;
            let mut edge = Vec::new();
            for lit in circuit.walk(&[root]).take(GATES_PER_RULE.min(gates_left)) {
                gates_left -= 1;
                if let super::Node::Variable(variable) = circuit.node(lit) {
                    edge.push(units.number(firsts[variable as usize / 2]));
                }
            }
            edge.sort_unstable();
            edge.dedup();
            edges.number(edge);
        }
        let mut members = vec![Vec::new(); bits as usize];
        for bit in 0..bits {
            let unit = &mut members[units.number(firsts[bit as usize])];
            if x("LSB", 0) == 1 { unit.push(bit) } else { unit.insert(0, bit) }
        }
        members.truncate(units.count());
        Ok(Graph::of(members, edges.values))
    }

    fn of(units: Vec<Vec<u32>>, edges: Vec<Vec<usize>>) -> Graph {
        let mut incident = vec![Vec::new(); units.len()];
        for (index, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.len() <= x("WIDE", WIDEST_RULE)) {
            edge.iter().for_each(|&unit| incident[unit].push(index));
        }
        Graph { units, edges, incident }
    }

    /// Comparing two integers takes nodes linear in their width if their bits alternate, and exponential if not.
    fn interleave_wide_integers(&mut self) {
        let wide = |edge: &Vec<usize>| {
            edge.iter().copied().filter(|&unit| self.units[unit].len() > x("NARROW", NARROW_BITS)).collect::<Vec<_>>()
        };
        let links = self
            .edges
            .iter()
            .map(wide)
            .flat_map(|units| (1..units.len()).flat_map(move |k| [(units[0], units[k]), (units[k], units[0])]));
        let mut groups = Components::new(self.units.len(), links).members();
        groups.sort_unstable();
        let (mut places, mut units) = (vec![0; self.units.len()], Vec::new());
        for group in groups {
            group.iter().for_each(|&unit| places[unit] = units.len());
            let mut bits: Vec<(usize, u32)> =
                group.iter().flat_map(|&unit| self.units[unit].iter().rev().copied().enumerate()).collect();
            bits.sort_by_key(|&(significance, _)| std::cmp::Reverse(significance));
            units.push(bits.into_iter().map(|(_, bit)| bit).collect());
        }
        for edge in &mut self.edges {
            edge.iter_mut().for_each(|unit| *unit = places[*unit]);
            edge.sort_unstable();
            edge.dedup();
        }
        *self = Graph::of(units, std::mem::take(&mut self.edges));
    }

    /// For each of `units`, which ascend, the places among them of those that share a rule with it.
    fn neighbours(&self, units: &[usize]) -> Vec<Vec<usize>> {
        let of = |&unit: &usize| {
            let others = self.incident[unit].iter().flat_map(|&edge| &self.edges[edge]).filter(|&&other| other != unit);
            let mut places: Vec<usize> = others.filter_map(|other| units.binary_search(other).ok()).collect();
            places.sort_unstable();
            places.dedup();
            places
        };
        units.iter().map(of).collect()
    }

    /// Appends `units`, which ascend, to `order`.
    fn arrange(&self, units: Vec<usize>, round: usize, order: &mut Vec<usize>) {
        let neighbours = self.neighbours(&units);
        let links =
            neighbours.iter().enumerate().flat_map(|(place, others)| others.iter().map(move |&other| (place, other)));
        let mut groups = Components::new(units.len(), links).members();
        if groups.len() > 1 {
            groups.sort_unstable();
            return groups
                .into_iter()
                .for_each(|group| self.arrange(group.into_iter().map(|place| units[place]).collect(), round, order));
        }
        let mut degrees: Vec<usize> = neighbours.iter().map(Vec::len).collect();
        degrees.sort_unstable();
        let (Some(&highest), Some(&median)) = (degrees.last(), degrees.get(degrees.len() / 2)) else { return };
        if round == MOST_ROUNDS || highest * 10 < median * x("HUB", 15) || units.len() <= x("SMALL", 4) {
            return order.extend(units);
        }
        let (hubs, rest): (Vec<usize>, Vec<usize>) =
            (0..units.len()).partition(|&place| neighbours[place].len() == highest);
        order.extend(hubs.into_iter().map(|place| units[place]));
        self.arrange(rest.into_iter().map(|place| units[place]).collect(), round + 1, order);
    }
}
