//! The optimised product of a chain, as a tree of blocks.
//!
//! Follows Ehlers and Khalimov (2024). A *node* is a residual with one state of each of the first
//! few levels, and a *block* is a strongly connected set of nodes under the moves that those levels
//! find safe. The product's states are the nodes without children. Departure: a level that cannot
//! change the verdict within a block is skipped, and equal blocks are shared.
//!
//! Ensures: a word that stays in a block forever, and has no suffix that stays in a child, has the
//! block's verdict.

mod levels;

use crate::cocoa::chain::Chain;
use crate::objective::automaton::{Acceptance, Automaton, Decomposition, Edge};
use crate::source::{Result, index_type};
use specc_runtime::internal::Manager;

index_type! {
    /// The index of a block in a product, which is also its index in the formula and in the plan.
    BlockId
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    /// The environment picks among the children of an accepting block, and the system among those
    /// of another.
    pub acceptance: Acceptance,
    /// The moves of each node that stay in the block. Their colours mean nothing.
    pub nodes: Vec<Vec<Edge>>,
    pub children: Vec<Child>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Child {
    pub block: BlockId,
    /// For each of its nodes, the node that it refines.
    pub parents: Vec<usize>,
}

#[derive(Debug, Default)]
pub struct Product {
    /// Children come first.
    pub blocks: Vec<Block>,
    /// The moves of each residual, which cover all letters. Play starts in residual 0.
    pub residuals: Vec<Vec<Edge>>,
    /// The blocks of the residuals, successors first.
    pub roots: Vec<Child>,
}

impl Product {
    pub fn new(chain: &Chain, manager: &Manager) -> Result<Product> {
        match chain {
            Chain::Tree(tree) => Ok(Product::of_tree(tree)),
            Chain::Listed(levels) => levels::product(levels, manager),
        }
    }

    /// Pruning a fairness objective's product leaves its Zielonka tree.
    fn of_tree(tree: &Decomposition) -> Product {
        let child = |&block: &usize| Child { block: BlockId::new(block), parents: vec![0] };
        let mut product =
            Product { roots: tree.roots.iter().map(child).collect(), ..Product::default() };
        for cycle in &tree.cycles {
            let nodes =
                vec![vec![Edge { letters: cycle.moves[0].1.clone(), target: 0, colour: 0 }]];
            product.blocks.push(Block {
                acceptance: cycle.acceptance,
                nodes,
                children: cycle.children.iter().map(child).collect(),
            });
        }
        product.residuals = product.blocks[tree.roots[0]].nodes.clone();
        product
    }

    /// The classical game on a parity automaton: every state in one block for each colour.
    pub fn of_parity(automaton: &Automaton) -> Result<Product> {
        let least = automaton.edges().map(|(_, edge)| edge.colour).min().unwrap_or(0);
        let mut product = Product::default();
        for colour in (least..automaton.colours()).rev() {
            product.residuals = automaton.at_least(colour)?;
            let root = Child {
                block: BlockId::new(product.blocks.len()),
                parents: (0..automaton.states.len()).collect(),
            };
            let children = std::mem::replace(&mut product.roots, vec![root]);
            product.blocks.push(Block {
                acceptance: Acceptance::of_colour(colour),
                nodes: product.residuals.clone(),
                children,
            });
        }
        Ok(product)
    }

    /// The number of nodes without children, counting shared blocks as often as they occur.
    pub fn states(&self) -> u64 {
        let mut leaves: Vec<u64> = Vec::new();
        for block in &self.blocks {
            let mut is_leaf = vec![true; block.nodes.len()];
            for &parent in block.children.iter().flat_map(|child| &child.parents) {
                is_leaf[parent] = false;
            }
            let leaf_nodes = is_leaf.into_iter().map(u64::from).sum();
            leaves.push(block.children.iter().fold(leaf_nodes, |sum: u64, child| {
                sum.saturating_add(leaves[child.block.index()])
            }));
        }
        self.roots.iter().fold(0, |sum, root| sum.saturating_add(leaves[root.block.index()]))
    }

    /// The colour of each block's moves: even if it accepts, and higher than any of its parents'.
    pub fn colours(&self) -> Vec<usize> {
        let mut colours: Vec<usize> =
            self.blocks.iter().map(|block| block.acceptance.least_colour()).collect();
        for (parent, block) in self.blocks.iter().enumerate().rev() {
            for child in &block.children {
                colours[child.block.index()] =
                    colours[child.block.index()].max(colours[parent] + 1);
            }
        }
        colours
    }
}
