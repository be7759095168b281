//! Settles a verdict by the parts of a specification that share no output.
//!
//! The system *steers* its outputs, and the inputs that assumptions tie to them. A part has the
//! requirements that read its steered variables, and the assumptions that read none. If each part is
//! realizable, their controllers run side by side, and an environment that keeps all assumptions
//! keeps those of each. This follows Finkbeiner, Geier and Passing (2021).

use super::probe::Probe;
use super::settings::Optimisation;
use crate::model::{Model, Player, RequirementId, Role};
use crate::plan::Solver;
use crate::source::Result;
use crate::source::graph::Components;
use specc_runtime::Init;
use specc_runtime::internal::Solution;
use std::time::Duration;

/// Each solve has a cost for all variables, so parts go in so many bundles, and a bundle is only
/// taken apart if it is slow.
const BUNDLES: usize = 8;

struct Parts {
    /// The assumptions that read nothing steered.
    common: Vec<RequirementId>,
    /// Each has a guarantee in the objective, and no two read the same steered variable.
    own: Vec<Vec<RequirementId>>,
}

/// The variables, and after them the expressions, in groups. An expression under `requirements` is
/// in one group with the variables that it reads and that `binds`. Also says which have any.
fn connected(
    model: &Model,
    requirements: &[RequirementId],
    binds: &[bool],
) -> (Components, Vec<bool>) {
    let roots = requirements.iter().map(|&id| model[id].root);
    let below: Vec<_> = model.expressions.descendants(roots).collect();
    let (mut links, mut is_bound) = (Vec::new(), binds.to_vec());
    is_bound.resize(binds.len() + model.expressions.len(), false);
    for &(id, _) in below.iter().rev() {
        let (expr, node) = (model.expressions.get(id), binds.len() + id.index());
        let operands = expr.operands().map(|operand| binds.len() + operand.index());
        for other in operands.chain(expr.variable().map(|own| own.index())) {
            if is_bound[other] {
                is_bound[node] = true;
                links.extend([(node, other), (other, node)]);
            }
        }
    }
    (Components::new(is_bound.len(), links), is_bound)
}

/// For each variable, whether the system steers it.
fn steered(model: &Model) -> Vec<bool> {
    let mut assumptions = model.requirements();
    assumptions.retain(|&id| model[id].section.player == Player::Environment);
    let (tied, _) = connected(model, &assumptions, &vec![true; model.variables.len()]);
    let mut has_output = vec![false; tied.count];
    for (variable, &group) in model.variables.iter().zip(&tied.of) {
        has_output[group] |= variable.owner == Player::System;
    }
    tied.of[..model.variables.len()].iter().map(|&group| has_output[group]).collect()
}

impl Parts {
    fn new(model: &Model) -> Parts {
        let requirements = model.requirements();
        let (components, is_steered) = connected(model, &requirements, &steered(model));
        let (mut common, mut groups) = (Vec::new(), vec![Vec::new(); components.count]);
        for id in requirements {
            let root = model.variables.len() + model[id].root.index();
            if model[id].section.player == Player::Environment && !is_steered[root] {
                common.push(id);
            } else {
                groups[components.of[root]].push(id);
            }
        }

        // Without a goal, a group adds little to another.
        let is_goal = |&id: &RequirementId| {
            let section = model[id].section;
            section.player == Player::System && Role::OBJECTIVE.contains(&section.role)
        };
        let (mut own, idle): (Vec<_>, Vec<_>) =
            groups.into_iter().partition(|group| group.iter().any(is_goal));
        own.sort_unstable();
        if let Some(smallest) = own.iter_mut().min_by_key(|group| group.len()) {
            smallest.extend(idle.concat());
        }
        Parts { common, own }
    }
}

impl Probe<'_> {
    /// The solution, if the specification has parts, and either it is easy as a whole or they settle
    /// it. `inspect` sees the solver of the whole, if one is made.
    pub fn split(&self, inspect: &dyn Fn(&Solver)) -> Result<Option<Solution>> {
        let model = &self.encoding.model;
        if !self.settings.uses(Optimisation::Split)
            || model.requirements_of(Player::System, &Role::OBJECTIVE).len() < 2
        {
            return Ok(None);
        }
        match Parts::new(model) {
            Parts { own, .. } if own.len() < 2 => Ok(None),
            Parts { common, own } => self.bundle(&common, &own, inspect),
        }
    }

    /// A realizable solution of the `parts` with the `common` assumptions, or an unrealizable one
    /// that holds for the whole specification.
    fn bundle(
        &self,
        common: &[RequirementId],
        parts: &[Vec<RequirementId>],
        inspect: &dyn Fn(&Solver),
    ) -> Result<Option<Solution>> {
        let mut requirements = [common, &parts.concat()].concat();
        requirements.sort_unstable();
        let time = Duration::from_millis(self.settings.thresholds.unsplit_millis as u64);
        let budget =
            &if parts.len() > 1 { self.budget.with_time(time) } else { self.budget.clone() };
        match self.unless_stopped(Probe { budget, ..*self }.solve(&requirements, inspect))? {
            Some(solution) if solution.verdict.is_realizable() => return Ok(Some(solution)),
            Some(solution) => return self.confirmed(&requirements, solution),
            None if parts.len() == 1 => return Ok(None),
            None => {}
        }

        let mut last = None;
        for bundle in parts.chunks(parts.len().div_ceil(BUNDLES)) {
            last = self.bundle(common, bundle, &|_| {})?;
            if last.as_ref().is_none_or(|solution| !solution.verdict.is_realizable()) {
                break;
            }
        }
        Ok(last)
    }

    /// An unrealizable solution like `lost`, if its `requirements` stay unrealizable beside all that
    /// could help the system: the other assumptions, and under robotics its other initial conditions.
    fn confirmed(
        &self,
        requirements: &[RequirementId],
        lost: Solution,
    ) -> Result<Option<Solution>> {
        let model = &self.encoding.model;
        let mut helped = model.requirements();
        helped.retain(|id| {
            let section = model[*id].section;
            requirements.binary_search(id).is_ok()
                || section.player == Player::Environment
                || (section.role == Role::Init && self.init == Init::Robotics)
        });
        if helped == requirements {
            return Ok(Some(lost));
        }
        let solution = self.unless_stopped(self.solve(&helped, &|_| {}))?;
        Ok(solution.filter(|own| !own.verdict.is_realizable()))
    }
}
