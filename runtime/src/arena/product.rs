//! The objective's optimised product (Ehlers and Khalimov, 2024), as far as a strategy must know
//! it.
//!
//! The plan has one function for each block, with one fixpoint variable for each of the block's
//! nodes.

use super::{Lit, Player};

/// Which fixpoint a block asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extremum {
    /// μ: a play that stays in the block, and in none of its children, is lost.
    Least,
    /// ν: such a play is won.
    Greatest,
}

impl Extremum {
    /// Who wins a play that stays in such a block, and in none of its children.
    pub fn winner(self) -> Player {
        match self {
            Extremum::Least => Player::Environment,
            Extremum::Greatest => Player::System,
        }
    }
}

/// A set of steps, and the node or residual that they lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// The steps. Those of one node's moves are disjoint.
    pub steps: Lit,
    /// An index among the block's nodes, or among the residuals.
    pub target: usize,
}

/// A state of the product within one block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// The states that the plan leaves open for this node. From the others, every step leaves the
    /// block.
    pub may_stay: Lit,
    /// Whether a step from one of those states can leave the block too.
    pub has_exits: bool,
    /// The steps that stay in the block.
    pub moves: Vec<Move>,
}

/// An inner block, and how it refines the one around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Child {
    /// Its index among the blocks.
    pub block: usize,
    /// For each of its nodes, the outer node or the residual that it refines.
    pub parents: Vec<usize>,
}

impl Child {
    /// Whether the outer node tells the inner one.
    pub fn is_one_to_one(&self) -> bool {
        self.parents.is_sorted_by(|a, b| a < b)
    }

    /// Its nodes that refine `parent`.
    pub fn nodes_under(&self, parent: usize) -> Vec<usize> {
        (0..self.parents.len()).filter(|&node| self.parents[node] == parent).collect()
    }
}

/// A strongly connected set of nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    /// Its fixpoint.
    pub extremum: Extremum,
    /// Its nodes.
    pub nodes: Vec<Node>,
    /// In the order in which the plan calls them, round after round.
    pub children: Vec<Child>,
}

/// Blocks within blocks. For a fairness objective this is its Zielonka tree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Product {
    /// Children come first.
    pub blocks: Vec<Block>,
    /// The blocks of the residuals, in the order in which the plan calls them. Play starts in
    /// residual 0.
    pub roots: Vec<Child>,
    /// For each residual, its moves to residuals of other blocks.
    pub leaving: Vec<Vec<Move>>,
}

impl Product {
    /// If the objective only asks for some goals again and again: for each, the steps that miss it.
    pub fn goals(&self) -> Option<Vec<Lit>> {
        let ([root], [_]) = (&self.roots[..], &self.leaving[..]) else { return None };
        let missing = |block: &Block| match (block.extremum, &block.nodes[..]) {
            (Extremum::Least, [node]) if block.children.is_empty() => match node.moves[..] {
                [only] => Some(only.steps),
                _ => None,
            },
            _ => None,
        };
        let root = &self.blocks[root.block];
        match root.extremum {
            Extremum::Least => Some(vec![missing(root)?]),
            Extremum::Greatest => {
                root.children.iter().map(|child| missing(&self.blocks[child.block])).collect()
            }
        }
    }

    /// The most fixpoint variables that one loop updates.
    pub fn width(&self) -> usize {
        self.blocks.iter().map(|block| block.nodes.len()).fold(1, usize::max)
    }
}
