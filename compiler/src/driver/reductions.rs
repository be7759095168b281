//! The sets of requirements whose games are easier than a specification's, and carry over to it.

use super::settings::{Optimisation, Settings};
use crate::circuit::Encoding;
use crate::model::{Model, Partition, Player, RequirementId, Role, Shapes};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bit, Var};

/// Two of each kind of line are enough to bring two clients together.
const LINES_OF_A_SHAPE: usize = 2;
/// Each game has a cost for all variables, so more parts than these are solved several at a time.
const MOST_PARTS: usize = 32;
/// A bit counts as so many operators towards the size of a specification.
const SIZE_OF_BIT: usize = 4;

/// A part of a specification that shares no output with the others.
pub struct Part {
    /// Its guarantees, with the assumptions that bear on them. If the system wins each part's, it
    /// wins the whole: an environment that keeps all assumptions keeps those of each.
    pub requirements: Vec<RequirementId>,
    /// Those with all that could help the system. If it loses even so, it loses the whole.
    pub helped: Vec<RequirementId>,
    /// The outputs and the history that its controller sets.
    pub controls: Vec<Bit>,
}

/// `requirements` with only a few guarantees of each shape, if that leaves out many.
///
/// Guarantees that are unrealizable stay so beside any others. Where a specification repeats each
/// line for many clients, two clients often conflict.
pub fn few_guarantees(
    model: &Model,
    requirements: &[RequirementId],
    settings: &Settings,
) -> Option<Vec<RequirementId>> {
    let has_role = |id: RequirementId, roles: &[Role]| {
        model[id].section.player == Player::System && roles.contains(&model[id].section.role)
    };
    let guarantees = requirements.iter().filter(|&&id| has_role(id, &Role::OBJECTIVE)).count();
    let least = settings.thresholds.probed_guarantees;
    // With rules, a game costs much the same whatever its goals are.
    if !settings.uses(Optimisation::Conflicts)
        || guarantees < least
        || requirements.iter().any(|&id| has_role(id, &[Role::Trans]))
    {
        return None;
    }

    // Nothing but goals may go. Without an assumption the system is worse off, and so it is
    // without an initial condition under robotics.
    let (shapes, mut seen) = (Shapes::new(model), FxHashMap::<u64, usize>::default());
    let mut kept = requirements.to_vec();
    kept.retain(|&id| {
        !has_role(id, &Role::OBJECTIVE) || {
            let count = seen.entry(shapes.of(id)).or_default();
            *count += 1;
            *count <= LINES_OF_A_SHAPE.min(least)
        }
    });
    (3 * (requirements.len() - kept.len()) >= guarantees).then_some(kept)
}

/// The parts of `requirements`, if each is easier than the whole. Under robotics, which `may_be`
/// the way that play starts, the system's initial conditions help it too.
pub fn parts(
    encoding: &Encoding,
    requirements: &[RequirementId],
    settings: &Settings,
    may_be_robotics: bool,
) -> Vec<Part> {
    let (model, least) = (&encoding.model, settings.thresholds.split_from);
    let operators = model.expressions.descendants(requirements.iter().map(|&id| model[id].root));
    let size = operators.take(least).count() + SIZE_OF_BIT * encoding.bits().len();
    if !settings.uses(Optimisation::Split) || size < least {
        return Vec::new();
    }
    let partition = Partition::new(model, requirements);
    if !partition.is_useful() {
        return Vec::new();
    }

    let mut parts = Vec::new();
    for bundle in partition.parts.chunks(partition.parts.len().div_ceil(MOST_PARTS)) {
        let needed = partition.with_assumptions(bundle.concat());
        let helps = |id: &RequirementId| {
            let section = model[*id].section;
            needed.binary_search(id).is_ok()
                || section.player == Player::Environment
                || (section.role == Role::Init && may_be_robotics)
        };
        let helped = requirements.iter().copied().filter(helps).collect();
        parts.push(Part { requirements: needed, helped, controls: Vec::new() });
    }
    for (bit, owner) in owners(encoding, &parts) {
        parts[owner].controls.push(bit);
    }
    parts
}

/// Each output and each bit of the history, with the part that reads it or an output that it depends
/// on. The first part has all others.
fn owners(encoding: &Encoding, parts: &[Part]) -> Vec<(Bit, usize)> {
    let mut owners = vec![0; encoding.bits().len()];
    for (index, part) in parts.iter().enumerate() {
        for (signal, is_read) in encoding.signals().zip(encoding.model.reads(&part.requirements)) {
            if is_read && signal.variable.owner == Player::System {
                owners[signal.field.bits.indices()].fill(index);
            }
        }
    }
    let read: Vec<Vec<Var>> = encoding
        .history
        .iter()
        .map(|latch| encoding.circuit.support(latch.next).collect())
        .collect();
    loop {
        let before = owners.clone();
        for (bit, read) in encoding.history_bits().iter().zip(&read) {
            let read = read.iter().map(|var| owners[var.bit().index()]);
            owners[bit.index()] = read.max().unwrap_or(0);
        }
        if owners == before {
            let bits =
                encoding.layout.bits_of(Player::System).iter().chain(encoding.history_bits());
            return bits.map(|bit| (bit, owners[bit.index()])).collect();
        }
    }
}
