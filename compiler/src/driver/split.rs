//! Settles a verdict by the parts of a specification that share no output.
//!
//! If each part is realizable, their controllers run side by side, and an environment that keeps all
//! assumptions keeps those of each. A part that is not realizable settles nothing by itself.

use super::probe::Probe;
use super::settings::Optimisation;
use crate::model::{Partition, Player, RequirementId, Role};
use crate::plan::Solver;
use crate::source::Result;
use specc_runtime::Init;
use specc_runtime::internal::Solution;
use std::time::Duration;

/// Each solve has a cost for all variables, so parts go in so many bundles, and a bundle is only
/// taken apart if it is slow.
const BUNDLES: usize = 8;

impl Probe<'_> {
    /// The solution, if the specification has parts, and either it is easy as a whole or they settle
    /// it. `inspect` sees the solver of the whole, if one is made.
    pub fn split(&self, inspect: &dyn Fn(&Solver)) -> Result<Option<Solution>> {
        let model = &self.encoding.model;
        if !self.settings.uses(Optimisation::Split) {
            return Ok(None);
        }
        let partition = Partition::new(model);
        if !partition.is_useful() {
            return Ok(None);
        }
        match self.briefly(&model.requirements(), inspect)? {
            None => self.in_bundles(&partition, &partition.parts),
            solution => Ok(solution),
        }
    }

    fn briefly(
        &self,
        requirements: &[RequirementId],
        inspect: &dyn Fn(&Solver),
    ) -> Result<Option<Solution>> {
        let time = Duration::from_millis(self.settings.thresholds.unsplit_millis as u64);
        let budget = &self.budget.with_time(time);
        self.unless_stopped(Probe { budget, ..*self }.solve(requirements, inspect))
    }

    /// A realizable solution if all `parts` are, or one that holds for the whole specification.
    fn in_bundles(
        &self,
        partition: &Partition,
        parts: &[Vec<RequirementId>],
    ) -> Result<Option<Solution>> {
        let mut last = None;
        for bundle in parts.chunks(parts.len().div_ceil(BUNDLES)) {
            let requirements = partition.with_assumptions(bundle.concat());
            let solution = match bundle {
                [_] => self.unless_stopped(self.solve(&requirements, &|_| {}))?,
                _ => self.briefly(&requirements, &|_| {})?,
            };
            last = match solution {
                Some(lost) if !lost.verdict.is_realizable() => {
                    self.confirmed(&requirements, lost)?
                }
                None if bundle.len() > 1 => self.in_bundles(partition, bundle)?,
                solution => solution,
            };
            if last.as_ref().is_none_or(|solution| !solution.verdict.is_realizable()) {
                break;
            }
        }
        Ok(last)
    }

    /// The solution of the `lost` game of these `requirements` beside all that could help the system:
    /// the other assumptions, and under robotics its other initial conditions. Nothing if that is
    /// realizable only for lack of other guarantees.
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
        let is_whole = helped == model.requirements();
        Ok(solution.filter(|own| is_whole || !own.verdict.is_realizable()))
    }
}
