//! An order in which the *hubs*, which many rules read, go first, and the groups left without them stay together.

use super::graph::{Edge, Graph};
use crate::graph::Components;

const MOST_ROUNDS: usize = 64;
const SMALL_GROUP: usize = 4;
/// A rule with this many units for each bit that it remembers is cheap in any order, and binds nothing.
const LOOSE: f32 = 4.5;
const WIDEST_RULE: usize = 32;

struct Hubs<'a> {
    /// For each unit, the sets of units that rules bind it to.
    bonds: Vec<Vec<&'a [usize]>>,
    order: Vec<usize>,
}

pub fn hubs_first(graph: &Graph) -> Vec<usize> {
    let mut hubs = Hubs { bonds: vec![Vec::new(); graph.units.len()], order: Vec::new() };
    let is_clause_of_two = |edge: &Edge| edge.units.len() == 2 && edge.weight == 1.0;
    let mut clauses = vec![0; graph.units.len()];
    graph
        .edges
        .iter()
        .filter(|edge| is_clause_of_two(edge))
        .flat_map(|edge| &edge.units)
        .for_each(|&unit| clauses[unit] += 1);
    // "At most one of these" needs one bit in all, however many pairs it is written as.
    let is_exclusion =
        |edge: &Edge| is_clause_of_two(edge) && edge.units.iter().all(|&unit| clauses[unit] >= SMALL_GROUP);
    let binds = |edge: &&Edge| {
        edge.units.len() <= WIDEST_RULE && edge.units.len() as f32 <= LOOSE * edge.weight && !is_exclusion(edge)
    };
    for edge in graph.edges.iter().filter(binds) {
        edge.units.iter().for_each(|&unit| hubs.bonds[unit].push(&edge.units));
    }
    hubs.arrange((0..graph.units.len()).collect(), 0);
    hubs.order
}

impl Hubs<'_> {
    /// For each of `units`, which ascend, the places among them of those that it is bound to.
    fn neighbours(&self, units: &[usize]) -> Vec<Vec<usize>> {
        let of = |&unit: &usize| {
            let others = self.bonds[unit].iter().copied().flatten().filter(|&&other| other != unit);
            let mut places: Vec<usize> = others.filter_map(|other| units.binary_search(other).ok()).collect();
            places.sort_unstable();
            places.dedup();
            places
        };
        units.iter().map(of).collect()
    }

    /// The connected groups among `units`, by first use.
    fn groups(&self, units: &[usize]) -> Vec<Vec<usize>> {
        let neighbours = self.neighbours(units);
        let links =
            neighbours.iter().enumerate().flat_map(|(place, others)| others.iter().map(move |&other| (place, other)));
        let mut groups = Components::new(units.len(), links).members();
        groups.sort_unstable();
        groups.into_iter().map(|group| group.into_iter().map(|place| units[place]).collect()).collect()
    }

    /// Takes out hubs until no group holds most of what is left, or no unit stands out.
    fn arrange(&mut self, mut units: Vec<usize>, depth: usize) {
        let (mut hubs, mut groups) = (Vec::new(), self.groups(&units));
        for _ in depth..MOST_ROUNDS {
            let degrees: Vec<usize> = self.neighbours(&units).iter().map(Vec::len).collect();
            let mut sorted = degrees.clone();
            sorted.sort_unstable();
            let (Some(&highest), Some(&median)) = (sorted.last(), sorted.get(sorted.len() / 2)) else { break };
            let is_whole = groups.iter().any(|group| 5 * group.len() > 3 * units.len());
            if !is_whole || 2 * highest < 3 * median || units.len() <= SMALL_GROUP {
                break;
            }
            let mut degrees = degrees.into_iter();
            hubs.extend(units.extract_if(.., |_| degrees.next() == Some(highest)));
            groups = self.groups(&units);
        }
        if hubs.is_empty() && groups.len() <= 1 {
            return self.order.extend(units);
        }
        // One group may be a controller in its own right. Above the hubs it is built once, and not for each of their values.
        let mut sizes: Vec<usize> = groups.iter().map(Vec::len).collect();
        sizes.sort_unstable();
        if let [.., _, second, largest] = sizes[..]
            && largest >= 2 * second
            && !hubs.is_empty()
        {
            let group =
                groups.remove(groups.iter().position(|group| group.len() == largest).expect("it has that size"));
            self.arrange(group.clone(), depth + 1);
            hubs.sort_by_cached_key(|&hub| {
                !self.bonds[hub].iter().copied().flatten().any(|other| group.contains(other))
            });
        }
        self.order.extend(hubs);
        groups.into_iter().for_each(|group| self.arrange(group, depth + 1));
    }
}
