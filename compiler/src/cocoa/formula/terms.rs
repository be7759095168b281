//! The terms under each `cpre` of the formula, in the specification's own words.
//!
//! A node has one term for each variable that a step can lead to: those of outer blocks for the
//! steps that leave its block, and then its block's own. Guards are spelt anew from the exact
//! letters, not put together from the tests on the way to the node, which would repeat and
//! contradict each other.
//!
//! Ensures: no term is empty, and each step is in exactly one term of a node.

use super::{Child, Formula, Move};
use crate::circuit::Connective;
use crate::cocoa::product::BlockId;
use crate::objective::letters::{Letters, Words};
use crate::source::Result;
use rustc_hash::FxHashMap;
use specc_runtime::internal::Bdd;
use std::collections::BTreeMap;

/// With more terms of outer blocks than these, a block says `exit` for them, so that deep nests do
/// not repeat them.
const MOST_OUTER_TERMS: usize = 8;

/// A disjunction, as the text of each term.
pub type Disjunction = Vec<String>;

/// The terms of a whole formula.
pub struct Terms {
    /// For each block and node, what stands under its `cpre`. Empty for a node that a child
    /// refines.
    pub of_nodes: Vec<Vec<Disjunction>>,
    /// For each block, whether its outer terms are parameters.
    pub takes_exits: Vec<bool>,
    /// For each block and child, the argument for each of the child's nodes, if it takes any.
    pub of_children: Vec<Vec<Vec<Disjunction>>>,
    /// For each root, the arguments of its nodes.
    pub of_roots: Vec<Vec<Disjunction>>,
}

#[derive(Clone)]
enum Term {
    /// The parameter with this name.
    Exit(String),
    /// The steps in `letters` that end in `variable`.
    Step { letters: Bdd, variable: String },
}

struct Builder<'a, 'b> {
    formula: &'a Formula,
    letters: &'a mut Letters<'b>,
    /// The words of the sets that have been spelt.
    guards: FxHashMap<Bdd, Words>,
    takes_exits: Vec<bool>,
    /// For each block and node, the terms for the steps that leave the block.
    outer: Vec<Vec<Vec<Term>>>,
}

impl Terms {
    /// The terms of a block that is not shown are left empty.
    pub fn new(formula: &Formula, is_shown: &[bool], letters: &mut Letters) -> Result<Terms> {
        // A shared block cannot show the variables of all its callers.
        let count = formula.blocks.len();
        let mut callers = vec![0; count];
        for child in formula.blocks.iter().flat_map(|block| &block.children).chain(&formula.roots) {
            callers[child.block.index()] += 1;
        }
        let takes_exits = callers.iter().map(|&callers| callers > 1).collect();
        let mut builder = Builder {
            formula,
            letters,
            guards: FxHashMap::default(),
            takes_exits,
            outer: vec![Vec::new(); count],
        };

        // The roots are left for other residuals.
        let mut of_roots = Vec::new();
        for root in &formula.roots {
            let mut exits = Vec::new();
            for entry in &root.entries {
                exits.push(steps(&formula.leaving[entry.parent], |target| {
                    formula.residual_variable(target)
                })?);
            }
            let arguments = builder.enter(root.block, exits);
            of_roots.push(builder.spell_each(&arguments)?);
        }

        // Outer blocks first, since each hands its terms down.
        let (mut of_nodes, mut of_children) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for id in formula.block_ids().rev() {
            let block = &formula[id];
            let mut is_refined = vec![false; block.nodes.len()];
            for child in &block.children {
                let exits = builder.exits(id, child)?;
                let arguments = builder.enter(child.block, exits);
                if is_shown[id.index()] {
                    of_children[id.index()].push(builder.spell_each(&arguments)?);
                }
                child.entries.iter().for_each(|entry| is_refined[entry.parent] = true);
            }
            for (node, is_refined) in
                is_refined.into_iter().enumerate().filter(|_| is_shown[id.index()])
            {
                let terms = if is_refined { Vec::new() } else { builder.terms(id, node)? };
                of_nodes[id.index()].push(builder.spell(&terms)?);
            }
        }
        Ok(Terms { of_nodes, takes_exits: builder.takes_exits, of_children, of_roots })
    }
}

/// One term for each target of `moves`.
fn steps(moves: &[Move], variable: impl Fn(usize) -> String) -> Result<Vec<Term>> {
    let mut by_target: BTreeMap<usize, Bdd> = BTreeMap::new();
    for Move { letters, target, .. } in moves {
        let all = by_target.entry(*target).or_insert_with(|| letters.clone());
        *all = all.or(letters)?;
    }
    Ok(by_target
        .into_iter()
        .map(|(target, letters)| Term::Step { letters, variable: variable(target) })
        .collect())
}

impl Builder<'_, '_> {
    /// The terms of a node, as if its block had no children.
    fn terms(&self, id: BlockId, node: usize) -> Result<Vec<Term>> {
        let block = &self.formula[id];
        let mut terms = self.outer[id.index()][node].clone();
        terms.extend(steps(&block.nodes[node].moves, |target| block.variable(target))?);
        Ok(terms)
    }

    /// For each node of `child`, what is left of its parent's terms without the steps that stay in
    /// the child.
    fn exits(&self, parent: BlockId, child: &Child) -> Result<Vec<Vec<Term>>> {
        let mut exits = Vec::new();
        for (entry, node) in child.entries.iter().zip(&self.formula[child.block].nodes) {
            let staying = self
                .letters
                .manager
                .any(node.moves.iter().map(|staying| staying.letters.clone()))?;
            let mut terms = self.terms(parent, entry.parent)?;
            for term in &mut terms {
                if let Term::Step { letters, .. } = term {
                    *letters = letters.without(&staying)?;
                }
            }
            terms.retain(|term| !matches!(term, Term::Step { letters, .. } if letters.is_false()));
            exits.push(terms);
        }
        Ok(exits)
    }

    /// Hands `exits` down to a block, and returns them as its arguments if it takes any.
    fn enter(&mut self, id: BlockId, exits: Vec<Vec<Term>>) -> Vec<Vec<Term>> {
        self.takes_exits[id.index()] |= exits.iter().any(|terms| terms.len() > MOST_OUTER_TERMS);
        if !self.takes_exits[id.index()] {
            self.outer[id.index()] = exits;
            return Vec::new();
        }
        let block = &self.formula[id];
        self.outer[id.index()] =
            (0..exits.len()).map(|node| vec![Term::Exit(block.indexed("exit", node))]).collect();
        exits
    }

    fn spell_each(&mut self, arguments: &[Vec<Term>]) -> Result<Vec<Disjunction>> {
        arguments.iter().map(|terms| self.spell(terms)).collect()
    }

    fn spell(&mut self, terms: &[Term]) -> Result<Disjunction> {
        let mut texts = Vec::new();
        for term in terms {
            texts.push(match term {
                Term::Exit(name) => name.clone(),
                Term::Step { letters, variable } if letters.is_true() => format!("{variable}'"),
                Term::Step { letters, variable } => {
                    if !self.guards.contains_key(letters) {
                        self.guards
                            .insert(letters.clone(), self.letters.predicate(letters)?.formula());
                    }
                    let factors =
                        [self.guards[letters].clone(), Words::name(&format!("{variable}'"))];
                    Words::junction(Connective::And, &factors).text().to_owned()
                }
            });
        }
        Ok(texts)
    }
}
