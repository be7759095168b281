//! Builds the blocks of the product by running a block alongside the next level of the chain.

use super::{Block, BlockId, Child, Product};
use crate::cocoa::chain::{Levels, Safety, greatest, safe_letters};
use crate::objective::automaton::{Acceptance, Size};
use crate::source::Result;
use crate::source::graph::IndexSet;
use rustc_hash::FxHashMap;
use specc_runtime::internal::Manager;

pub fn product(chain: &Levels, manager: &Manager) -> Result<Product> {
    let mut builder = Builder {
        chain,
        manager,
        blocks: IndexSet::default(),
        built: FxHashMap::default(),
        nodes: 0,
    };
    let mut roots = Vec::new();
    for component in chain.residuals.components() {
        roots.push(Child { block: builder.block(&component, 0)?, parents: component.classes });
    }
    let residuals = chain.residuals.states.clone();
    Ok(without_unused_blocks(Product {
        blocks: builder.blocks.into_iter().collect(),
        residuals,
        roots,
    }))
}

struct Builder<'a> {
    chain: &'a Levels,
    manager: &'a Manager,
    blocks: IndexSet<Block>,
    built: FxHashMap<(Safety, usize), BlockId>,
    nodes: usize,
}

impl Builder<'_> {
    /// The block for `nodes`, whose classes are residuals and whose words all have at least the
    /// colour `level`.
    fn block(&mut self, nodes: &Safety, level: usize) -> Result<BlockId> {
        let key = (nodes.clone(), level);
        if let Some(&block) = self.built.get(&key) {
            return Ok(block);
        }
        self.nodes += nodes.states.len();
        Size::default().check(self.manager, self.nodes, 0)?;
        let refinements = self.refinements(nodes, level)?;
        let block = if self.is_covered(nodes, &refinements)? {
            self.block(nodes, level + 1)?
        } else {
            let children = self.children(nodes, refinements, level)?;
            let acceptance = Acceptance::of_colour(level);
            let block = Block { acceptance, nodes: nodes.states.clone(), children };
            BlockId::new(self.blocks.insert_full(block).0)
        };
        self.built.insert(key, block);
        Ok(block)
    }

    /// The greatest cycles of `nodes` alongside the level after `level`. Their classes are the
    /// nodes.
    fn refinements(&self, nodes: &Safety, level: usize) -> Result<Vec<Safety>> {
        let mut refinements = Vec::new();
        for component in self.chain.levels.get(level).into_iter().flatten() {
            let pairs = (0..nodes.states.len())
                .flat_map(|node| (0..component.states.len()).map(move |state| (node, state)));
            let starts =
                pairs.filter(|&(node, state)| nodes.classes[node] == component.classes[state]);
            let mut visited = 0;
            let count = |_, _| {
                visited += 1;
                Size::default().check(self.manager, visited, 0).map(|()| true)
            };
            let together = nodes.alongside(component, starts, count)?.expect("no pair is refused");
            for cycle in together.components().into_iter().filter(Safety::has_edges) {
                refinements.push(cycle.minimise()?);
            }
        }
        greatest(self.manager, refinements, |refinement| refinement)
    }

    /// Whether a refinement has every word of `nodes`, which then all have a higher colour.
    fn is_covered(&self, nodes: &Safety, refinements: &[Safety]) -> Result<bool> {
        let [only] = refinements else { return Ok(false) };
        for (edges, &node) in only.states.iter().zip(&only.classes) {
            if safe_letters(self.manager, edges)?
                != safe_letters(self.manager, &nodes.states[node])?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn children(
        &mut self,
        nodes: &Safety,
        refinements: Vec<Safety>,
        level: usize,
    ) -> Result<Vec<Child>> {
        let mut candidates: Vec<(Safety, BlockId)> = Vec::new();
        for refinement in refinements {
            let residuals = refinement.classes.iter().map(|&node| nodes.classes[node]).collect();
            let block = self.block(
                &Safety { states: refinement.states.clone(), classes: residuals },
                level + 1,
            )?;
            if self.blocks[block.index()].acceptance != Acceptance::of_colour(level) {
                candidates.push((refinement, block));
                continue;
            }
            // The refinement has the same verdict as this block, so only its children matter.
            for child in &self.blocks[block.index()].children {
                let classes =
                    child.parents.iter().map(|&parent| refinement.classes[parent]).collect();
                candidates.push((
                    Safety { states: self.blocks[child.block.index()].nodes.clone(), classes },
                    child.block,
                ));
            }
        }
        let kept = greatest(self.manager, candidates, |(safety, _)| safety)?;
        Ok(kept
            .into_iter()
            .map(|(safety, block)| Child { block, parents: safety.classes })
            .collect())
    }
}

fn without_unused_blocks(mut product: Product) -> Product {
    // Parents come last, so one pass backwards finds all that the roots need.
    let mut is_used = vec![false; product.blocks.len()];
    for root in &product.roots {
        is_used[root.block.index()] = true;
    }
    for (index, block) in product.blocks.iter().enumerate().rev() {
        for child in &block.children {
            is_used[child.block.index()] |= is_used[index];
        }
    }

    // Renumber the blocks that remain.
    let mut new_ids = Vec::new();
    for (mut block, is_used) in std::mem::take(&mut product.blocks).into_iter().zip(is_used) {
        new_ids.push(BlockId::new(product.blocks.len()));
        if is_used {
            for child in &mut block.children {
                child.block = new_ids[child.block.index()];
            }
            product.blocks.push(block);
        }
    }
    for root in &mut product.roots {
        root.block = new_ids[root.block.index()];
    }
    product
}
