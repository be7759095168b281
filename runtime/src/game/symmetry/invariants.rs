//! What a symmetry must keep: each player's rule, and the objective's Zielonka tree.

use super::permutation::{Substitution, Variables};
use crate::Result;
use crate::arena::{Extremum, Product};
use crate::bdd::Bdd;
use crate::game::Game;
use crate::game::safety_monitors::{self, Steps};
use std::collections::{BTreeMap, HashMap, HashSet};

pub struct Invariants<'a> {
    pub variables: Variables<'a>,
    /// The conjuncts of each player's rule.
    pub rules: [Vec<Bdd>; 2],
    product: &'a Product,
    /// For each block, the steps that stay in it.
    staying: Vec<Bdd>,
    root: usize,
}

/// Numbers the subtrees of Zielonka trees, so that equal ones get the same number.
type Subtrees = HashMap<(Extremum, Bdd, Vec<usize>), usize>;

impl<'a> Invariants<'a> {
    /// There are none unless the objective is a tree, all of whose goals must be met.
    pub fn new(game: &Game<'a>) -> Result<Option<Invariants<'a>>> {
        let (arena, manager, product) = (game.arena, &game.bits.manager, &game.arena.product);
        let ([root], [_], 1) = (&product.roots[..], &product.leaving[..], product.width()) else {
            return Ok(None);
        };
        if product.blocks[root.block].extremum != Extremum::Greatest {
            return Ok(None);
        }
        let moves = || product.blocks.iter().map(|block| &block.nodes[0].moves);
        let lits: Vec<_> = moves().flatten().map(|edge| edge.steps).collect();
        let mut steps = game.bits.build(&arena.gates, &lits)?.into_iter();
        let staying = moves().map(|moves| manager.any(steps.by_ref().take(moves.len())));
        let staying = staying.collect::<Result<Vec<_>>>()?;
        let goals =
            product.blocks[root.block].children.iter().map(|child| staying[child.block].clone());
        let Steps { env, sys } = safety_monitors::steps(arena, game.bits, game.monitors)?;
        let predicates = [&env[..], &sys, &Vec::from_iter(goals)].concat();
        let variables = Variables::new(arena, game.bits, &predicates)?;
        let staying = staying.iter().map(|set| variables.in_range(set)).collect::<Result<_>>()?;
        let rules = [gathered(&variables, env)?, gathered(&variables, sys)?];
        Ok(Some(Invariants { variables, rules, product, staying, root: root.block }))
    }

    /// For each goal, the steps that miss it.
    pub fn goals(&self) -> impl Iterator<Item = &Bdd> {
        self.product.blocks[self.root].children.iter().map(|child| &self.staying[child.block])
    }

    /// The goal that `substitution` takes each goal to, if it keeps everything.
    pub fn permuted_goals(&self, substitution: &Substitution) -> Result<Option<Vec<usize>>> {
        for rule in &self.rules {
            let conjuncts: HashSet<&Bdd> = rule.iter().collect();
            for conjunct in rule {
                if !conjuncts.contains(&substitution.apply(conjunct)?) {
                    return Ok(None);
                }
            }
        }
        let moved = self.staying.iter().map(|steps| substitution.apply(steps));
        let (moved, mut subtrees) = (moved.collect::<Result<Vec<_>>>()?, Subtrees::new());
        let originals = self.numbered(&self.staying, &mut subtrees);
        let images = self.numbered(&moved, &mut subtrees);
        if originals[self.root] != images[self.root] {
            return Ok(None);
        }
        let goals = &self.product.blocks[self.root].children;
        let goal_with = |image: usize| goals.iter().position(|goal| originals[goal.block] == image);
        Ok(goals.iter().map(|goal| goal_with(images[goal.block])).collect())
    }

    /// The number of each block's subtree, if these are the steps `staying` in the blocks.
    fn numbered(&self, staying: &[Bdd], subtrees: &mut Subtrees) -> Vec<usize> {
        let mut numbers: Vec<usize> = Vec::new();
        for (block, steps) in self.product.blocks.iter().zip(staying) {
            let mut children: Vec<usize> =
                block.children.iter().map(|child| numbers[child.block]).collect();
            children.sort_unstable();
            let fresh = subtrees.len();
            numbers
                .push(*subtrees.entry((block.extremum, steps.clone(), children)).or_insert(fresh));
        }
        numbers
    }
}

/// Joins the `conjuncts` that read the same variables: `x = 0` may have come apart into its bits,
/// whose images are no conjuncts.
fn gathered(variables: &Variables, conjuncts: Vec<Bdd>) -> Result<Vec<Bdd>> {
    let mut groups = BTreeMap::<_, Bdd>::new();
    for conjunct in conjuncts {
        let support = variables.support(&conjunct)?;
        let joined = groups.get(&support).map_or(Ok(conjunct.clone()), |old| old.and(&conjunct))?;
        groups.insert(support, joined);
    }
    groups.values().map(|conjunct| variables.in_range(conjunct)).collect()
}
