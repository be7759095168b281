//! The optimised fixpoint formula: one ν or μ for each block of the product, with a variable for
//! each node.
//!
//! A node's letters are split into what the current state decides and what only the whole step
//! does. The former never enter `cpre`.
//!
//! Ensures: a plan needs only the guards, which are gates of the arena. Sets of letters remain for
//! the text alone.

mod build;
mod like_goals;
mod names;
mod residuals;
mod spoken;
mod terms;
mod text;

pub use text::Equations;

use crate::cocoa::product::BlockId;
use crate::objective::automaton::Edge;
use crate::objective::letters::Predicate;
use specc_runtime::internal::{Bdd, Extremum};
use std::ops::Index;

#[derive(Clone, Copy)]
pub struct Options {
    /// Whether guards on the current state may stand outside `cpre`.
    pub hoists_guards: bool,
}

pub struct Guard {
    pub name: String,
    pub predicate: Predicate,
    /// Whether it must be tested inside `cpre`.
    pub is_primed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Constant(bool),
    /// That the guard with this index has this value.
    Guard(usize, bool),
}

impl Test {
    pub const ALWAYS: Test = Test::Constant(true);

    pub fn negated(self) -> Test {
        match self {
            Test::Constant(value) => Test::Constant(!value),
            Test::Guard(guard, value) => Test::Guard(guard, !value),
        }
    }
}

/// An edge of the product.
#[derive(Clone)]
pub struct Move {
    pub test: Test,
    /// A node of the same block, or a residual.
    pub target: usize,
    /// Exactly the steps that take it. There is at least one.
    letters: Bdd,
}

pub struct Node {
    /// What tells it from the other nodes of its block: the name of its residual, or its index.
    pub name: String,
    /// Their tests are right wherever the node's [`Entry::may_stay`] holds.
    pub moves: Vec<Move>,
    /// Whether only the whole step tells if play leaves the block, so that the steps that win by
    /// leaving are an argument.
    pub has_exits: bool,
}

/// How a node of an inner block refines a node of the outer one.
pub struct Entry {
    pub parent: usize,
    /// The states in which some step stays in the inner block.
    pub may_stay: Test,
    /// Which of the steps that stay in the outer block then do. A root has no outer block.
    pub stays: Test,
    /// The outer node's moves that can leave the inner block from those states. A root has
    /// [`Formula::leaving`] instead.
    pub leaving: Vec<Move>,
}

impl Entry {
    /// The test by which play stays in the inner block.
    fn staying(&self) -> Test {
        if self.stays == Test::ALWAYS { self.may_stay } else { self.stays }
    }
}

pub struct Child {
    pub block: BlockId,
    pub entries: Vec<Entry>,
}

pub struct Block {
    pub name: String,
    /// The letter of its variables.
    pub letter: String,
    /// ν for an accepting block, and μ for a rejecting one.
    pub extremum: Extremum,
    pub nodes: Vec<Node>,
    pub children: Vec<Child>,
}

pub struct Formula {
    pub guards: Vec<Guard>,
    /// Children come first.
    pub blocks: Vec<Block>,
    /// The blocks of the residuals, successors first. The winning region is that of residual 0.
    pub roots: Vec<Child>,
    /// For each residual, its moves to residuals of other blocks.
    pub leaving: Vec<Vec<Move>>,
    /// An identifier for each residual, which says what is owed in it.
    pub residual_names: Vec<String>,
    /// All moves of each residual.
    residuals: Vec<Vec<Edge>>,
}

impl Index<BlockId> for Formula {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }
}

impl Formula {
    /// All blocks, children first.
    pub fn block_ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId::new)
    }

    /// The one block that holds all residuals, if there is one.
    pub fn only_root(&self) -> Option<&Child> {
        if let [root] = &self.roots[..] { Some(root) } else { None }
    }

    /// The variable for the states that win a residual, as formulas write it.
    pub fn residual_variable(&self, residual: usize) -> String {
        let (initial, rest) = self.residual_names[residual].split_at(1);
        initial.to_uppercase() + rest
    }

    pub fn predicate(&self, test: Test) -> Option<Predicate> {
        let Test::Guard(guard, value) = test else { return None };
        Some(self.guards[guard].predicate.clone().negated_if(!value))
    }

    /// The system's aim in `child`: the test that ends a least fixpoint, or that keeps a greatest
    /// one going. There is none if the child's nodes differ in that.
    pub fn aim(&self, child: &Child) -> Option<Predicate> {
        let first = child.entries[0].staying();
        if child.entries.iter().any(|entry| entry.staying() != first) {
            return None;
        }
        match self[child.block].extremum {
            Extremum::Greatest => self.predicate(first),
            Extremum::Least => self.predicate(first.negated()),
        }
    }
}

impl Block {
    /// `name` with the name of `node`, if there are several nodes: `z_start` or `open_owing_reply`.
    pub fn indexed(&self, name: &str, node: usize) -> String {
        if self.nodes.len() == 1 {
            name.to_owned()
        } else {
            format!("{name}_{}", self.nodes[node].name)
        }
    }

    /// A node's variable, as formulas write it.
    pub fn variable(&self, node: usize) -> String {
        self.indexed(&self.letter.to_uppercase(), node)
    }
}
