//! Divides the requirements into parts that share no output.
//!
//! Follows Finkbeiner, Geier and Passing (2021). The system *steers* its outputs, and the inputs that
//! assumptions tie to them. The assumptions that read nothing steered are *free*. Those in the
//! objective go with each part whose inputs they bear on, and the others with all.
//!
//! Ensures: every guarantee is in one part, and no two parts read the same output, with their free
//! assumptions or without.

use super::{ExprId, Model, Player, RequirementId, Role};
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

pub struct Partition<'a> {
    model: &'a Model,
    /// The variables and then the expressions, in the groups that assumptions tie together.
    tied: Vec<usize>,
    free: Vec<RequirementId>,
    /// The parts, each of which has a guarantee in the objective.
    pub parts: Vec<Vec<RequirementId>>,
}

impl<'a> Partition<'a> {
    /// Divides `all` these requirements.
    pub fn new(model: &'a Model, all: &[RequirementId]) -> Partition<'a> {
        let variables = model.variables.len();
        let is_assumption = |id: &RequirementId| model[*id].section.player == Player::Environment;
        let assumptions: Vec<RequirementId> = all.iter().copied().filter(is_assumption).collect();
        let (tied, _) = connected(model, &assumptions, &vec![true; variables]);
        let mut has_output = vec![false; tied.len()];
        for (variable, &group) in model.variables.iter().zip(&tied) {
            has_output[group] |= variable.owner == Player::System;
        }
        let steered: Vec<bool> = tied[..variables].iter().map(|&group| has_output[group]).collect();

        let (components, is_steered) = connected(model, all, &steered);
        let (mut free, mut groups) = (Vec::new(), BTreeMap::<usize, Vec<_>>::new());
        for &id in all {
            let root = variables + model[id].root.index();
            if is_assumption(&id) && !is_steered[root] {
                free.push(id);
            } else {
                groups.entry(components[root]).or_default().push(id);
            }
        }

        // Without a goal, a group adds little to another.
        let is_goal = |id: &RequirementId| !is_assumption(id) && is_in_objective(model, *id);
        let (mut parts, idle): (Vec<_>, Vec<_>) =
            groups.into_values().partition(|group| group.iter().any(is_goal));
        parts.sort_unstable();
        if let Some(smallest) = parts.iter_mut().min_by_key(|group| group.len()) {
            smallest.extend(idle.concat());
        }
        Partition { model, tied, free, parts }
    }

    /// Whether each part has a smaller objective than the whole.
    pub fn is_useful(&self) -> bool {
        let [only] = &self.parts[..] else { return !self.parts.is_empty() };
        let kept = self.with_assumptions(only.clone());
        self.free.iter().any(|id| kept.binary_search(id).is_err())
    }

    /// `requirements` and the free assumptions that go with them, in ascending order.
    pub fn with_assumptions(&self, mut requirements: Vec<RequirementId>) -> Vec<RequirementId> {
        let mut is_relevant = vec![false; self.tied.len()];
        for (is_read, &group) in self.model.reads(&requirements).into_iter().zip(&self.tied) {
            is_relevant[group] |= is_read;
        }
        let root = |id: RequirementId| self.model.variables.len() + self.model[id].root.index();
        // Rules cost little, and one that cannot be kept wins every part at once.
        let is_kept = |&&id: &&RequirementId| {
            is_relevant[self.tied[root(id)]] || !is_in_objective(self.model, id)
        };
        requirements.extend(self.free.iter().filter(is_kept));
        requirements.sort_unstable();
        requirements
    }
}

fn is_in_objective(model: &Model, id: RequirementId) -> bool {
    Role::OBJECTIVE.contains(&model[id].section.role)
}

/// For each variable, and after them each expression, one that stands for its group. An expression
/// under `requirements` is in one group with the variables that it reads and that `binds`. Also
/// says which have any.
fn connected(
    model: &Model,
    requirements: &[RequirementId],
    binds: &[bool],
) -> (Vec<usize>, Vec<bool>) {
    let mut is_used = vec![false; model.expressions.len()];
    requirements.iter().for_each(|&id| is_used[model[id].root.index()] = true);
    for index in (0..is_used.len()).rev() {
        if is_used[index] {
            let operands = model.expressions.get(ExprId::new(index)).operands();
            operands.for_each(|operand| is_used[operand.index()] = true);
        }
    }

    let mut is_bound = binds.to_vec();
    is_bound.resize(binds.len() + is_used.len(), false);
    let mut groups = UnionFind::new(is_bound.len());
    for (id, expr) in model.expressions.iter().filter(|(id, _)| is_used[id.index()]) {
        let node = binds.len() + id.index();
        let operands = expr.operands().map(|operand| binds.len() + operand.index());
        for other in operands.chain(expr.variable().map(|variable| variable.index())) {
            if is_bound[other] {
                is_bound[node] = true;
                groups.union(other, node);
            }
        }
    }
    (groups.into_labeling(), is_bound)
}
