//! Names each block after what the system does in it, and each node after its residual.

use super::Formula;
use crate::objective::letters::Predicate;
use crate::source::text::Names;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::Extremum;

/// Longer names of blocks do not say which goal they serve, so that a call still fits in one line.
const LONGEST_NAME: usize = 60;

impl Formula {
    /// Nodes keep their indices as names if all have one residual, or if the callers of a shared
    /// block give them different ones.
    pub(super) fn name_nodes(&mut self) {
        // For each block, the residuals of its nodes on each way into it.
        let mut ways = vec![FxHashSet::default(); self.blocks.len()];
        for root in &self.roots {
            ways[root.block.index()]
                .insert(Vec::from_iter(root.entries.iter().map(|it| it.parent)));
        }
        for (index, block) in self.blocks.iter_mut().enumerate().rev() {
            let outer: Vec<Vec<usize>> = std::mem::take(&mut ways[index]).into_iter().collect();
            for child in &block.children {
                let inner =
                    |way: &Vec<usize>| child.entries.iter().map(|it| way[it.parent]).collect();
                ways[child.block.index()].extend(outer.iter().map(inner));
            }
            if let [residuals] = &outer[..]
                && residuals.iter().any(|&residual| residual != residuals[0])
            {
                let mut names = Names::default();
                for (node, &residual) in block.nodes.iter_mut().zip(residuals) {
                    node.name = names.fresh(&self.residual_names[residual]);
                }
            }
        }
    }

    pub(super) fn name_blocks(&mut self) {
        // For each block: its root's name, its own name alone and with its goal, and that goal.
        let mut roots = vec![""; self.blocks.len()];
        let mut stems: Vec<Option<[String; 2]>> = vec![None; self.blocks.len()];
        let mut goals: Vec<Option<String>> = vec![None; self.blocks.len()];
        for root in &self.roots {
            let names = root.entries.iter().map(|entry| &self.residual_names[entry.parent]);
            let name = names.min_by_key(|name| name.len()).expect("a block has a node");
            roots[root.block.index()] = name;
            stems[root.block.index()].get_or_insert([(); 2].map(|()| format!("from_{name}")));
        }

        // A block is named after its aim and, below a goal, after that goal too.
        for parent in (0..self.blocks.len()).rev() {
            for (number, child) in (1..).zip(&self.blocks[parent].children) {
                let block = &self[child.block];
                let aim =
                    self.aim(child).map(Predicate::unfolded).map(|aim| match block.extremum {
                        Extremum::Greatest => aim.name(),
                        Extremum::Least => {
                            aim.own_name().unwrap_or_else(|| format!("goal_{number}"))
                        }
                    });
                let mut stem = match (block.extremum, &aim) {
                    (Extremum::Greatest, Some(aim)) => format!("stay_{aim}"),
                    (Extremum::Least, Some(aim)) => format!("reach_{aim}"),
                    (Extremum::Greatest, None) => format!("stay_in_{}", block.letter),
                    (Extremum::Least, None) => format!("leave_{}", block.letter),
                };
                let plain = stem.clone();
                if let Some(goal) = &goals[parent]
                    && stem.len() + "_for_".len() + goal.len() <= LONGEST_NAME
                {
                    stem = format!("{stem}_for_{goal}");
                }
                roots[child.block.index()] = roots[parent];
                stems[child.block.index()].get_or_insert([plain, stem]);
                goals[child.block.index()] = goals[parent].clone().or(aim);
            }
        }

        // A name that occurs under several roots says its root, and then its goal only if it must.
        // Names that are still equal are numbered, outer ones first.
        let stems: Vec<[String; 2]> =
            stems.into_iter().map(|stem| stem.expect("every block is used")).collect();
        let (mut roots_of, mut counts) = (FxHashMap::default(), FxHashMap::default());
        for ([plain, full], &root) in stems.iter().zip(&roots) {
            roots_of.entry(full).or_insert_with(FxHashSet::default).insert(root);
            *counts.entry((plain, root)).or_insert(0) += 1;
        }
        let mut names = Names::reserving(&["winning_states", "solve"]);
        for ((block, [plain, full]), root) in self.blocks.iter_mut().zip(&stems).zip(roots).rev() {
            block.name = names.fresh(&match (roots_of[full].len(), counts[&(plain, root)]) {
                (1, _) => full.clone(),
                (_, 1) => format!("{plain}_from_{root}"),
                _ => format!("{full}_from_{root}"),
            });
        }
        if let Some(root) = self.only_root().map(|root| root.block) {
            self.blocks[root.index()].name = "winning_states".to_owned();
        }
    }
}
