//! Packs each group of exclusive Booleans into a number: the index of the one that is true.
//!
//! The number takes the group's first bits, and nothing reads the others. Any greater number says
//! that none is true, so the numbers stand for exactly the values that play can give the group.
//! Packing changes how states are encoded, so this arena gives a verdict but no count or strategy.

use super::instance::{Substitute, push};
use super::{Arena, Bit, Gate, Lit, Time, Var};
use std::collections::{HashMap, HashSet};

/// `order` with each of the `groups` gathered where its topmost member was.
pub fn gathered(order: &[Bit], groups: &[Vec<Bit>]) -> Vec<Bit> {
    let group_of: HashMap<Bit, &Vec<Bit>> =
        groups.iter().flat_map(|group| group.iter().map(move |&bit| (bit, group))).collect();
    let (mut placed, mut gathered) = (HashSet::new(), Vec::new());
    for bit in order {
        let together = group_of.get(bit).map_or(std::slice::from_ref(bit), |group| &group[..]);
        gathered.extend(together.iter().filter(|&&member| placed.insert(member)));
    }
    gathered
}

impl Arena {
    /// Requires that the `groups` are [exclusive](Arena::exclusive_groups).
    pub(crate) fn packed(&self, groups: &[Vec<Bit>]) -> Arena {
        let mut gates = vec![Gate::False];

        // Each member becomes a test of its group's number.
        let mut tests = HashMap::<Var, Lit>::new();
        for (group, time) in groups.iter().flat_map(|bits| [(bits, Time::Now), (bits, Time::Next)])
        {
            let width = group.len().ilog2() as usize + 1;
            let digits: Vec<Lit> = group[..width]
                .iter()
                .map(|bit| push(&mut gates, Gate::Var(bit.at(time))))
                .collect();
            for (number, member) in group.iter().enumerate() {
                let literals = (0..width).map(|k| digits[k].negated_if(number >> k & 1 == 0));
                let test =
                    literals.reduce(|all, literal| push(&mut gates, Gate::And(all, literal)));
                tests.insert(member.at(time), test.expect("a number has a digit"));
            }
        }

        // Copy the circuit on top of those.
        let images = self.copy_gates(&mut gates, |var| {
            tests.get(&var).map_or(Substitute::Var(var), |&test| Substitute::Lit(test))
        });
        self.translated(self.layout.clone(), gates, &images, &images)
    }
}
