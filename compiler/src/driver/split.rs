//! Settles a verdict by the parts of a specification that share no output.
//!
//! If each part is realizable, their controllers run side by side, and an environment that keeps
//! all assumptions keeps those of each. A part that is not realizable settles nothing by itself.

use super::probe::Probe;
use super::settings::Optimisation;
use crate::model::{Partition, Player, RequirementId, Role};
use crate::source::{Failure, Result};
use specc_runtime::internal::{Solution, Stats};
use specc_runtime::{Error, Init};
use std::collections::VecDeque;
use std::time::Duration;

/// Each solve has a cost for all variables, so parts go in so many bundles, and a bundle is only
/// taken apart if it is slow.
const BUNDLES: usize = 8;
/// Slow parts take turns, so that a hard one does not hide one that is soon lost. Each turn starts
/// afresh, with this many times as long.
const GROWTH_OF_TURNS: u32 = 6;

/// How a solve with a time of its own has ended.
enum Attempt {
    Solved(Solution),
    Slow,
    TooLarge,
}

fn bundles<T>(parts: &[T]) -> impl Iterator<Item = &[T]> {
    parts.chunks(parts.len().div_ceil(BUNDLES))
}

impl Probe<'_> {
    /// The solution, if the specification has parts, and either it is easy as a whole or they
    /// settle it.
    pub(super) fn split(&self) -> Result<Option<Solution>> {
        let model = &self.encoding.model;
        if !self.settings.uses(Optimisation::Split) {
            return Ok(None);
        }
        let partition = Partition::new(model);
        if !partition.is_useful() {
            return Ok(None);
        }
        let time = Duration::from_millis(self.settings.thresholds.unsplit_millis as u64);
        match self.attempt(&model.requirements(), time)? {
            Attempt::Solved(solution) => Ok(Some(solution)),
            Attempt::Slow | Attempt::TooLarge => self.in_parts(&partition, time),
        }
    }

    fn attempt(&self, requirements: &[RequirementId], time: Duration) -> Result<Attempt> {
        let budget = &self.budget.with_time(time);
        let outcome = Probe { budget, ..*self }.solve(requirements);
        let is_slow = matches!(outcome, Err(Failure::Stopped(Error::Timeout)));
        Ok(match self.unless_stopped(outcome)? {
            Some(solution) => Attempt::Solved(solution),
            None if is_slow => Attempt::Slow,
            None => Attempt::TooLarge,
        })
    }

    /// The solution that the parts give, each of which has this `time` at first.
    fn in_parts(&self, partition: &Partition, time: Duration) -> Result<Option<Solution>> {
        let mut turns: VecDeque<_> = bundles(&partition.parts).map(|own| (own, time)).collect();
        let (mut stats, mut won) = (Stats::default(), None);
        while let Some((bundle, time)) = turns.pop_front() {
            let requirements = partition.with_assumptions(bundle.concat());
            let is_last = turns.is_empty() && bundle.len() == 1;
            match self.attempt(&requirements, if is_last { Duration::MAX } else { time })? {
                Attempt::Solved(solution) => {
                    stats.add(&solution.stats);
                    if !solution.verdict.is_realizable() {
                        return self.confirmed(&requirements, Solution { stats, ..solution });
                    }
                    won = Some(solution);
                }
                _ if bundle.len() > 1 => turns.extend(bundles(bundle).map(|own| (own, time))),
                Attempt::Slow => {
                    turns.push_back((bundle, GROWTH_OF_TURNS * time.max(Duration::from_millis(1))))
                }
                Attempt::TooLarge => return Ok(None),
            }
        }
        Ok(won.map(|solution| Solution { stats, ..solution }))
    }

    /// The solution of the `lost` game of these `requirements` beside all that could help the
    /// system: the other assumptions, and under robotics its other initial conditions. Nothing if
    /// that is realizable only for lack of other guarantees.
    fn confirmed(
        &self,
        requirements: &[RequirementId],
        mut lost: Solution,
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
        let Some(solution) = self.unless_stopped(self.solve(&helped))? else { return Ok(None) };
        lost.stats.add(&solution.stats);
        let is_settled = !solution.verdict.is_realizable() || helped == model.requirements();
        Ok(is_settled.then_some(Solution { stats: lost.stats, ..solution }))
    }
}
