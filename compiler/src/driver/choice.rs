//! Chooses how much of the objective stays an explicit automaton, and how much becomes latches.
//!
//! Each attempt is bounded, and gives way to the next: all parts explicit, then only those that are
//! not deterministic, then none.

use super::settings::Thresholds;
use crate::circuit::{Encoding, Latch};
use crate::model::RequirementId;
use crate::objective::automaton::{
    Acceptance, Automaton, Combined, Decomposition, Objective, Side, too_many_states,
};
use crate::objective::letters::Letters;
use crate::objective::ltl::{
    Condition, Formulas, Id, Limit, Ltl, Modality, Skeleton, Target, convert_all,
};
use crate::objective::monitor::Monitored;
use crate::source::{Result, limits};
use rustc_hash::FxHashSet;

/// A part is given up at this many times the states of a small product. Reducing it seldom saves
/// more.
const UNREDUCED_STATES: usize = 16;
/// The cycles of a small parity automaton are far fewer than this many for each of its states.
const CYCLES_PER_STATE: usize = 32;
/// One state's edges can be exponential in the temporal operators of its part.
const MOST_OPERATORS: usize = 12;
/// The current and next bits that invariants may read. Their conjunction is in every guard of an
/// automaton, but only once in a monitor, which is up to ten times faster on SYNTCOMP's
/// specifications that read more.
const MOST_WATCHED: usize = 12;
/// Each `U` under a `W` can double the parts.
const MOST_UNTILS_UNDER_WEAK: usize = 2;
const JUNCTIONS_OF_GR1: usize = 3;

/// Where the objective's memory may go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Memory {
    /// Into one automaton, however large.
    Automaton,
    /// Into an automaton as far as that stays small.
    #[default]
    Either,
    /// Into latches, which leaves a fairness objective.
    Latches,
}

/// What is left of the objective beside its latches, as one automaton.
pub struct Automata {
    pub combined: Combined,
    pub decomposition: Decomposition,
    /// Absent for a fairness objective, which needs none.
    pub parity: Option<Automaton>,
    /// The requirements to name if something grows too large.
    pub costly_requirements: Vec<RequirementId>,
}

/// What the choice leaves of the objective.
pub enum Remainder {
    Automata(Automata),
    /// The last resort, whose parts are not yet combined.
    Parts(Objective),
}

/// The sizes at which an attempt is given up.
#[derive(Clone, Copy)]
struct Sizes {
    combined_states: usize,
    cycles: usize,
    parity_states: usize,
}

impl Automata {
    fn within(objective: &Objective, letters: &Letters, most: Sizes) -> Result<Option<Automata>> {
        let Some(combined) = Combined::within(objective, letters, most.combined_states)? else {
            return Ok(None);
        };
        let Some(decomposition) = Decomposition::within(&combined, most.cycles)? else {
            return Ok(None);
        };
        let parity = match combined.states.len() {
            1 => None,
            _ => match decomposition.parity_automaton(&combined, most.parity_states)? {
                None => return Ok(None),
                parity => parity,
            },
        };
        Ok(Some(Automata {
            combined,
            decomposition,
            parity,
            costly_requirements: objective.costly_requirements(),
        }))
    }

    /// The last resort, which only specc's own limits bound.
    pub fn new(encoding: &Encoding, objective: &Objective, letters: &Letters) -> Result<Automata> {
        let most = limits::AUTOMATON_STATES;
        let automata = Automata::within(
            objective,
            letters,
            Sizes { combined_states: most, cycles: most, parity_states: most },
        );
        let automata = automata.and_then(|automata| automata.ok_or_else(too_many_states));
        automata.map_err(|failure| {
            failure.blame(&encoding.model.spans(&objective.costly_requirements()))
        })
    }

    /// Whether `objective` is a fairness objective whose tree has over `most_cycles`, and may be
    /// deep.
    pub fn has_large_tree(
        objective: &Objective,
        letters: &Letters,
        most_cycles: usize,
    ) -> Result<bool> {
        // However wide the tree of GR(1) is, no cut makes it easier.
        let is_junction = |condition: &&Condition| matches!(condition, Condition::Junction(..));
        if objective.conditions.iter().filter(is_junction).count() <= JUNCTIONS_OF_GR1 {
            return Ok(false);
        }
        let Some(combined) = Combined::within(objective, letters, 1)? else { return Ok(false) };
        Ok(Decomposition::within(&combined, most_cycles)?.is_none())
    }

    /// The tree of the fairness `objective` down to `depth`, and the side on which that bounds it,
    /// unless that is still too large, or the whole tree is at most `least_gain` times as large.
    ///
    /// A cycle without its children gives its own verdict to all plays that end up in it, and a
    /// strategy for the other verdict only uses cycles that have all of theirs.
    pub fn cut(
        objective: &Objective,
        letters: &Letters,
        depth: usize,
        least_gain: usize,
    ) -> Result<Option<(Automata, Side)>> {
        let Some(combined) = Combined::within(objective, letters, 1)? else { return Ok(None) };
        let tree = Decomposition::cut(&combined, limits::AUTOMATON_STATES, Some(depth))?;
        let Some(decomposition) = tree.filter(|tree| tree.is_cut) else { return Ok(None) };
        if Decomposition::within(&combined, least_gain * decomposition.cycles.len())?.is_some() {
            return Ok(None);
        }
        let root = decomposition.cycles[decomposition.roots[0]].acceptance;
        let side = match Acceptance::of_colour(root.least_colour() + depth) {
            Acceptance::Accepting => Side::Weaker,
            Acceptance::Rejecting => Side::Stronger,
        };
        let costly_requirements = objective.costly_requirements();
        Ok(Some((Automata { combined, decomposition, parity: None, costly_requirements }, side)))
    }
}

/// The objective of these `requirements`, as an automaton over the game's bits and some latches.
pub fn choose(
    encoding: &Encoding,
    requirements: &[RequirementId],
    letters: &mut Letters,
    memory: Memory,
    thresholds: &Thresholds,
) -> Result<(Remainder, Vec<Latch>)> {
    let (model, mut formulas) = (&encoding.model, Formulas::new(letters)?);
    let converted = convert_all(encoding, &mut formulas, requirements)?;
    let target = if memory == Memory::Automaton { Target::Automata } else { Target::Latches };
    let skeleton = Skeleton::new(model, &mut formulas, &converted, target)?;

    // A fairness objective has no memory, and so leaves nothing to choose.
    if memory == Memory::Automaton
        || skeleton.parts.iter().all(|part| is_fairness(&formulas, part.formula))
    {
        let objective = Objective::new(model, &formulas, &skeleton)?;
        return Ok((Remainder::Parts(objective), Vec::new()));
    }

    // First, an automaton for every part.
    let Thresholds { combined_states, parity_states, .. } = *thresholds;
    let small = Sizes {
        combined_states,
        cycles: CYCLES_PER_STATE.saturating_mul(parity_states),
        parity_states,
    };
    if memory == Memory::Either && may_be_small(&mut formulas, &skeleton, thresholds)? {
        let skeleton = Skeleton::new(model, &mut formulas, &converted, Target::Automata)?;
        if let Some(objective) = Objective::within(
            &formulas,
            &skeleton,
            UNREDUCED_STATES.saturating_mul(combined_states),
        )? && let Some(automata) = Automata::within(&objective, formulas.letters, small)?
        {
            return Ok((Remainder::Automata(automata), Vec::new()));
        }
    }

    // Second, latches for the deterministic parts, and one automaton for the others.
    let mut monitored = Monitored::new(encoding, &mut formulas, &skeleton)?;
    if memory == Memory::Either
        && (1..=thresholds.parts_with_states).contains(&monitored.automata())
    {
        let objective = monitored.objective(formulas.letters)?;
        if let Some(automata) = Automata::within(&objective, formulas.letters, small)? {
            return Ok((Remainder::Automata(automata), monitored.into_latches()));
        }
    }

    // Third, latches for all.
    monitored.encode_automata(&mut formulas)?;
    let objective = monitored.objective(formulas.letters)?;
    Ok((Remainder::Parts(objective), monitored.into_latches()))
}

fn is_fairness(formulas: &Formulas, part: Id) -> bool {
    matches!(*formulas.node(part), Ltl::Limit(Limit::FG, operand) if formulas.set_of(operand).is_some())
}

/// Whether automata for all parts of `skeleton` are worth a try, and cheap to try.
fn may_be_small(
    formulas: &mut Formulas,
    skeleton: &Skeleton,
    thresholds: &Thresholds,
) -> Result<bool> {
    let (mut with_states, mut watched) = (0, FxHashSet::default());
    for formula in skeleton.parts.iter().map(|part| part.formula) {
        // Invariants are joined, however many they are, and so are conditions on the start.
        if let Some(set) =
            formulas.operand_of(Modality::Globally, formula).and_then(|held| formulas.set_of(held))
        {
            let lit = formulas.letters.predicate(&set)?.lit;
            watched.extend(formulas.letters.circuit.support(lit).take(MOST_WATCHED + 1));
            if watched.len() > MOST_WATCHED {
                return Ok(false);
            }
            continue;
        } else if is_fairness(formulas, formula) || formulas.set_of(formula).is_some() {
            continue;
        }
        with_states += 1;
        if with_states > thresholds.parts_with_states
            || formulas.temporal_operators(formula) > MOST_OPERATORS
        {
            return Ok(false);
        }
        let negation = formulas.not(formula)?;
        if formulas.untils_under_weak(formula).min(formulas.untils_under_weak(negation))
            > MOST_UNTILS_UNDER_WEAK
        {
            return Ok(false);
        }
    }
    Ok(true)
}
