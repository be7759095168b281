//! An order in which the *hubs*, which many rules read, go first, and the groups left without them
//! stay together.

use super::graph::Graph;
use crate::source::graph::Components;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Each round reads the whole graph, so their number is bounded. It bounds the depth of the
/// recursion too.
const MOST_ROUNDS: usize = 64;
/// Each group is compared with only this many classes, which keeps the search linear.
const MOST_CLASSES: usize = 64;
/// This few units are cheap in any order.
const SMALL_GROUP: usize = 4;
/// An integer with fewer bits is cheap to remember, and may act as a selector, like a lift's floor.
const BITS_OF_DATA: usize = 8;
/// A BDD may have to remember every bit above a wide integer that goes last, so there may be at
/// most this many.
const BITS_OF_CONTROL: usize = 24;

struct Hubs<'a> {
    graph: &'a Graph,
    /// For each unit, the sets of units that rules bind it to.
    edges: Vec<Vec<&'a [usize]>>,
    order: Vec<usize>,
}

/// Groups that play the same part, such as the clients of a bus.
struct SymmetryClass {
    hubs: BTreeSet<usize>,
    groups: Vec<Vec<usize>>,
}

pub fn hubs_first(graph: &Graph) -> Vec<usize> {
    let mut hubs = Hubs { graph, edges: vec![Vec::new(); graph.units.len()], order: Vec::new() };
    for edge in graph.binding_edges() {
        for &unit in &edge.units {
            hubs.edges[unit].push(&edge.units);
        }
    }
    hubs.arrange((0..graph.units.len()).collect(), 0);
    hubs.order
}

impl Hubs<'_> {
    /// For each of `units`, which ascend, the indices in `units` of its neighbours.
    fn neighbours(&self, units: &[usize]) -> Vec<Vec<usize>> {
        let of = |&unit: &usize| {
            let others = self.edges[unit].iter().copied().flatten().filter(|&&other| other != unit);
            let mut indices: Vec<usize> =
                others.filter_map(|other| units.binary_search(other).ok()).collect();
            indices.sort_unstable();
            indices.dedup();
            indices
        };
        units.iter().map(of).collect()
    }

    /// The connected groups among `units`, by first use.
    fn groups(&self, units: &[usize]) -> Vec<Vec<usize>> {
        let neighbours = self.neighbours(units);
        let links = neighbours
            .iter()
            .enumerate()
            .flat_map(|(index, others)| others.iter().map(move |&other| (index, other)));
        let mut groups = Components::new(units.len(), links).members();
        groups.sort_unstable();
        groups
            .into_iter()
            .map(|group| group.into_iter().map(|index| units[index]).collect())
            .collect()
    }

    /// Takes out hubs until no group holds most of what is left, or no unit stands out.
    fn arrange(&mut self, mut units: Vec<usize>, depth: usize) {
        let (mut hubs, mut groups) = (Vec::new(), self.groups(&units));
        for _ in depth..MOST_ROUNDS {
            let degrees: Vec<usize> = self.neighbours(&units).iter().map(Vec::len).collect();
            let mut sorted = degrees.clone();
            sorted.sort_unstable();
            let (Some(&highest), Some(&median)) = (sorted.last(), sorted.get(sorted.len() / 2))
            else {
                break;
            };
            // "Most" is three fifths, and a unit stands out with half as many neighbours again as
            // the median.
            let is_whole = groups.iter().any(|group| 5 * group.len() > 3 * units.len());
            if !is_whole || 2 * highest < 3 * median || units.len() <= SMALL_GROUP {
                break;
            }
            let mut degrees = degrees.into_iter();
            hubs.extend(units.extract_if(.., |_| degrees.next() == Some(highest)));
            groups = self.groups(&units);
        }
        if !hubs.is_empty() {
            self.arrange_around(hubs, groups, depth);
        } else if groups.len() > 1 {
            for group in groups {
                self.arrange(group, depth + 1);
            }
        } else {
            self.sink_data(&mut units);
            self.order.extend(units);
        }
    }

    /// Puts an integer last if it is far wider than the other `units`. When the integer lies below
    /// the variables that select an operation on it, the BDD holds each operation once.
    fn sink_data(&self, units: &mut [usize]) {
        let bits = |unit: &usize| self.graph.units[*unit].len();
        let most = units.iter().map(bits).max().unwrap_or(0);
        let is_alone = units.iter().filter(|unit| 2 * bits(unit) > most).count() == 1;
        let control = units.iter().map(bits).sum::<usize>() - most;
        if is_alone && most >= BITS_OF_DATA && control <= BITS_OF_CONTROL {
            units.sort_by_key(|unit| bits(unit) == most);
        }
    }

    /// Gathers the `groups` that are of like size and read much the same `hubs`. The largest class
    /// is last.
    fn classes(&self, hubs: &[usize], groups: Vec<Vec<usize>>) -> Vec<SymmetryClass> {
        let mut read = vec![BTreeSet::new(); groups.len()];
        let group_of: FxHashMap<usize, usize> = groups
            .iter()
            .enumerate()
            .flat_map(|(index, group)| group.iter().map(move |&unit| (unit, index)))
            .collect();
        for &hub in hubs {
            for index in
                self.edges[hub].iter().copied().flatten().filter_map(|unit| group_of.get(unit))
            {
                read[*index].insert(hub);
            }
        }
        let mut classes: Vec<SymmetryClass> = Vec::new();
        for (group, mut hubs) in groups.into_iter().zip(read) {
            // Alike: two thirds of their hubs are shared on average, and neither has twice the size
            // of the other.
            let is_alike = |class: &&mut SymmetryClass| {
                let (size, shared) =
                    (class.groups[0].len(), class.hubs.intersection(&hubs).count());
                3 * shared >= class.hubs.len() + hubs.len()
                    && 2 * size.min(group.len()) > size.max(group.len())
            };
            match classes.iter_mut().take(MOST_CLASSES).find(is_alike) {
                Some(class) => {
                    class.hubs.append(&mut hubs);
                    class.groups.push(group);
                }
                None => classes.push(SymmetryClass { hubs, groups: vec![group] }),
            }
        }
        classes.sort_by_key(|class| class.groups.iter().map(Vec::len).sum::<usize>());
        classes
    }

    /// Puts the largest class below the hubs. Another may be a controller in its own right, with
    /// hubs of its own or much larger groups: it goes above them, so that the largest class need
    /// not remember what only it reads.
    fn arrange_around(&mut self, mut hubs: Vec<usize>, groups: Vec<Vec<usize>>, depth: usize) {
        let mut classes = self.classes(&hubs, groups);
        let Some(largest) = classes.pop() else { return self.order.extend(hubs) };
        let stands_apart = |class: &SymmetryClass| {
            !class.hubs.is_subset(&largest.hubs)
                || class.groups[0].len() >= 2 * largest.groups[0].len()
        };
        let (above, below): (Vec<SymmetryClass>, Vec<SymmetryClass>) =
            classes.into_iter().partition(stands_apart);
        hubs.sort_by_cached_key(|hub| {
            (largest.hubs.contains(hub), !above.iter().any(|class| class.hubs.contains(hub)))
        });
        for group in above.into_iter().flat_map(|class| class.groups) {
            self.arrange(group, depth + 1);
        }
        self.order.extend(hubs);
        for group in below.into_iter().chain([largest]).flat_map(|class| class.groups) {
            self.arrange(group, depth + 1);
        }
    }
}
