//! Finds a least set of requirements with a monotone property, by divide and conquer, as in
//! Junker's QuickXplain.

use crate::model::RequirementId;
use crate::source::Result;
use rustc_hash::FxHashSet;

pub type Property<'a> = &'a mut dyn FnMut(&[RequirementId]) -> Result<bool>;

/// Removes `candidates` from `requirements` until `property` needs each one that is left.
/// `requirements` has the property throughout, so after a failure it is the best set so far.
pub fn shrink(
    requirements: &mut Vec<RequirementId>,
    candidates: &[RequirementId],
    property: Property,
) -> Result<()> {
    remove(requirements, candidates, Known::Nothing, property).map(drop)
}

/// What is known of some candidates.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    Nothing,
    /// At least one is needed, so removing them all need not be tried.
    OneIsNeeded,
}

/// Returns whether all of `candidates` were removed.
fn remove(
    requirements: &mut Vec<RequirementId>,
    candidates: &[RequirementId],
    known: Known,
    property: Property,
) -> Result<bool> {
    let leaving: FxHashSet<RequirementId> = candidates.iter().copied().collect();
    let rest: Vec<RequirementId> =
        requirements.iter().copied().filter(|requirement| !leaving.contains(requirement)).collect();
    if candidates.is_empty() || (known == Known::Nothing && property(&rest)?) {
        *requirements = rest;
        return Ok(true);
    }
    if candidates.len() > 1 {
        let (first, second) = candidates.split_at(candidates.len() / 2);
        let first_went = remove(requirements, first, Known::Nothing, property)?;
        remove(
            requirements,
            second,
            if first_went { Known::OneIsNeeded } else { Known::Nothing },
            property,
        )?;
    }
    Ok(false)
}
