//! Orders conjuncts so that variables can be quantified early: bucket elimination (Dechter, 1999).
//!
//! What a schedule works on grows with each variable that a part brings in, and shrinks with each
//! that is quantified. So the next to go is the variable whose conjuncts bring in the fewest.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};

/// The indices of the conjuncts with these `supports`, in the order in which to apply them to a set
/// that reads the `present` variables. Variables are levels, and ties go to the lowest in the BDD.
pub fn elimination_order(
    supports: &[Vec<u32>],
    quantified: &[u32],
    present: impl Fn(u32) -> bool,
) -> Vec<usize> {
    let count = supports.iter().flatten().chain(quantified).max().map_or(0, |&most| most + 1);
    let mut buckets = vec![Vec::new(); count as usize];
    for (index, support) in supports.iter().enumerate() {
        support.iter().for_each(|&variable| buckets[variable as usize].push(index));
    }

    // For each variable that is still absent, the quantified ones whose buckets would bring it in.
    let (mut dependents, mut costs) = (vec![Vec::new(); buckets.len()], vec![0; buckets.len()]);
    for &variable in quantified {
        let met = buckets[variable as usize].iter().flat_map(|&index| &supports[index]);
        let absent: HashSet<u32> = met.copied().filter(|&other| !present(other)).collect();
        costs[variable as usize] = absent.len();
        absent.into_iter().for_each(|other| dependents[other as usize].push(variable));
    }

    let key = |costs: &[usize], variable: u32| (costs[variable as usize], Reverse(variable));
    let mut waiting: BTreeSet<_> = quantified.iter().map(|&var| key(&costs, var)).collect();
    // A conjunct that brings in nothing, such as an invariant of the next state, goes before all.
    let mut is_placed: Vec<bool> =
        supports.iter().map(|support| support.iter().all(|&var| present(var))).collect();
    let mut order: Vec<usize> = (0..supports.len()).filter(|&index| is_placed[index]).collect();
    while let Some((_, Reverse(variable))) = waiting.pop_first() {
        for &index in &buckets[variable as usize] {
            if std::mem::replace(&mut is_placed[index], true) {
                continue;
            }
            order.push(index);
            for &brought in &supports[index] {
                for dependent in std::mem::take(&mut dependents[brought as usize]) {
                    if waiting.remove(&key(&costs, dependent)) {
                        costs[dependent as usize] -= 1;
                        waiting.insert(key(&costs, dependent));
                    }
                }
            }
        }
    }
    order.extend((0..supports.len()).filter(|&index| !is_placed[index]));
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cheapest_bucket_goes_first() {
        // Odd variables are present and quantified, and even ones are brought in.
        let supports = [vec![0, 2, 4, 5], vec![2], vec![0, 1], vec![0, 2, 3], vec![1, 3]];
        let order = elimination_order(&supports, &[1, 3, 5], |variable| variable % 2 == 1);
        assert_eq!(order, [4, 2, 3, 0, 1]);
    }
}
