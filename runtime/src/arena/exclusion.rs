//! Finds groups of Booleans of which at most one is ever true, such as one for each room.
//!
//! Ensures: each group belongs to one player, whose initial condition and whose rule for a step
//! both exclude any two of its members. The other player's rules would not do, since breaking
//! those is no illegal move of the owner.

use super::gates::{cone, variables};
use super::{Arena, Bit, Gate, Lit, Player, Time, Var};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The cases that are simulated at once, and so the most members of a group.
const LANES: usize = u64::BITS as usize;
/// The gates that all simulations may visit: some tens of milliseconds.
const WORK: usize = 1_000_000;

/// What is known of a predicate in each lane.
#[derive(Clone, Copy, Default)]
struct Known {
    is_true: u64,
    is_false: u64,
}

impl Known {
    fn negated_if(self, negate: bool) -> Known {
        if negate { Known { is_true: self.is_false, is_false: self.is_true } } else { self }
    }
}

struct GroupFinder<'a> {
    arena: &'a Arena,
    work_left: usize,
}

impl Arena {
    /// Disjoint groups of `least` or more members, each in ascending order.
    pub(crate) fn exclusive_groups(&self, least: usize) -> Vec<Vec<Bit>> {
        let reads_now = self.gates_reading(|var| var.time() == Time::Now);
        let (mut finder, mut groups) = (GroupFinder { arena: self, work_left: WORK }, Vec::new());
        for (player, init, trans) in [
            (Player::Environment, &self.env_init, &self.env_trans),
            (Player::System, &self.sys_init, &self.sys_trans),
        ] {
            let invariants = trans.iter().copied().filter(|rule| !reads_now[rule.index()]);
            let mut found = cliques(finder.conflicts(player, invariants));
            found.retain(|group| group.len() >= least && finder.start_apart(init, group));
            groups.extend(found);
        }
        groups
    }
}

impl GroupFinder<'_> {
    /// For each Boolean of `player`, those that one of the `rules` forbids beside it in the next
    /// state.
    fn conflicts(
        &mut self,
        player: Player,
        rules: impl Iterator<Item = Lit>,
    ) -> BTreeMap<Bit, BTreeSet<Bit>> {
        let layout = &self.arena.layout;
        let is_players_boolean = |var: &Var| {
            let field = layout.field_with(var.bit()).map(|field| layout.fields()[field]);
            layout.bits_of(player).contains(var.bit())
                && field.is_some_and(|field| field.bits.len() == 1)
        };
        let mut conflicts = BTreeMap::<Bit, BTreeSet<Bit>>::new();
        for rule in rules {
            let cone = cone(&self.arena.gates, &[rule], &mut self.work_left);
            let read = variables(&self.arena.gates, &cone);
            let vars: Vec<Var> = read.filter(is_players_boolean).take(LANES).collect();
            for (index, var) in vars.iter().enumerate() {
                let refuted = self.refuted(&[rule], &cone, &vars, index);
                let others = (0..vars.len()).filter(|&k| k != index && refuted >> k & 1 == 1);
                conflicts.entry(var.bit()).or_default().extend(others.map(|k| vars[k].bit()));
            }
        }
        conflicts
    }

    /// Whether the conjuncts of `init` exclude any two of `group`.
    fn start_apart(&mut self, init: &[Lit], group: &[Bit]) -> bool {
        let vars: Vec<Var> = group.iter().map(|bit| bit.now()).collect();
        let cone = cone(&self.arena.gates, init, &mut self.work_left);
        (0..vars.len()).all(|index| {
            let refuted = self.refuted(init, &cone, &vars, index);
            (0..index).all(|k| refuted >> k & 1 == 1)
        })
    }

    /// A mask of the `vars` that surely break one of the `roots` if they are true together with
    /// `vars[index]`. This is three-valued simulation, with a lane for each variable.
    fn refuted(&mut self, roots: &[Lit], cone: &[usize], vars: &[Var], index: usize) -> u64 {
        let Some(left) = self.work_left.checked_sub(cone.len()) else { return 0 };
        self.work_left = left;
        let mut nodes = HashMap::<usize, Known>::with_capacity(cone.len());
        let known = |nodes: &HashMap<usize, Known>, lit: Lit| {
            nodes.get(&lit.index()).copied().unwrap_or_default().negated_if(lit.is_negated())
        };
        for &node in cone {
            let (is_true, is_false) = match self.arena.gates[node] {
                Gate::False => (0, u64::MAX),
                Gate::Var(var) if var == vars[index] => (u64::MAX, 0),
                Gate::Var(var) => {
                    (vars.iter().position(|&other| other == var).map_or(0, |k| 1 << k), 0)
                }
                Gate::And(a, b) => {
                    let (a, b) = (known(&nodes, a), known(&nodes, b));
                    (a.is_true & b.is_true, a.is_false | b.is_false)
                }
                Gate::Xor(a, b) => {
                    let (a, b) = (known(&nodes, a), known(&nodes, b));
                    let differ = (a.is_true & b.is_false) | (a.is_false & b.is_true);
                    (differ, (a.is_true & b.is_true) | (a.is_false & b.is_false))
                }
            };
            nodes.insert(node, Known { is_true, is_false });
        }
        roots.iter().fold(0, |refuted, &root| refuted | known(&nodes, root).is_false)
    }
}

/// Greedily finds groups in which any two members conflict.
fn cliques(mut conflicts: BTreeMap<Bit, BTreeSet<Bit>>) -> Vec<Vec<Bit>> {
    let mut groups = Vec::new();
    while let Some((first, candidates)) = conflicts.pop_first() {
        let mut group = vec![first];
        for candidate in candidates {
            let fits = |others: &BTreeSet<Bit>| group.iter().all(|bit| others.contains(bit));
            if group.len() < LANES && conflicts.get(&candidate).is_some_and(fits) {
                conflicts.remove(&candidate);
                group.push(candidate);
            }
        }
        groups.push(group);
    }
    groups
}
