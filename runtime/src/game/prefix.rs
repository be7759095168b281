//! The quantifiers of `cpre`, and other ways to arrange them.

use super::Schedule;
use super::conjuncts::{Conjuncts, simplified};
use super::fixed::defined_bits;
use super::relation::{join_neighbours, scheduled};
use super::rules::Rules;
use crate::Result;
use crate::arena::{Bit, Time};
use crate::bdd::Bdd;

/// Definitions save the most in one part with the environment's rule, so that may be this many times
/// as large as others.
const LARGER_PARTS: usize = 20;

/// `∃fixed′. S_fixed ∧ ∀i′. E → ∃free′. S_free ∧ T`, from the inside out.
pub struct Prefix {
    pub free: Schedule,
    /// It is applied to the negation.
    pub inputs: Schedule,
    pub fixed: Schedule,
}

impl Prefix {
    /// Others that give the same results as that of `rules`, from the states in `care`.
    pub fn spares(rules: &Rules, conjuncts: &Conjuncts, care: &Bdd) -> Result<Vec<Prefix>> {
        let spares = [in_one_piece(rules, conjuncts, care)?, substituting(rules, conjuncts, care)?];
        Ok(spares.into_iter().flatten().collect())
    }
}

/// With all outputs quantified at once, if the system's rule is small.
fn in_one_piece(rules: &Rules, conjuncts: &Conjuncts, care: &Bdd) -> Result<Option<Prefix>> {
    if conjuncts.sys_parts.len() != 1 || rules.fixed.is_empty() {
        return Ok(None);
    }
    let (manager, (early, free)) = (&conjuncts.bits.manager, conjuncts.picked(&[]));
    let whole = simplified(&conjuncts.sys_parts, care)?;
    Ok(Some(Prefix {
        free: Schedule::new(manager, &whole, &conjuncts.primed(free))?,
        inputs: Schedule::new(manager, &rules.pruned_env, &conjuncts.primed(conjuncts.env_bits))?,
        fixed: Schedule::new(manager, &[], &conjuncts.primed(early))?,
    }))
}

/// With the outputs that the inputs define quantified together with those, so that no set pairs
/// every state with every input.
///
/// Where `D` allows at most one `d′`, `∃d′. D ∧ T` is `(∃d′. D) ∧ ∀d′. D → T`. With two, the
/// environment would get the system's choice.
fn substituting(rules: &Rules, conjuncts: &Conjuncts, care: &Bdd) -> Result<Option<Prefix>> {
    let (manager, (early, mut free)) = (&conjuncts.bits.manager, conjuncts.picked(&rules.fixed));
    if !conjuncts.tuning.substitutes {
        return Ok(None);
    }
    let chosen = conjuncts.env_bits.iter().chain(free.iter().copied());
    let (choosing, _) = conjuncts.readers(&conjuncts.sys, chosen)?;
    let can_happen = |steps: &Bdd| rules.for_some_input(steps)?.meets(care);
    let defined = defined_bits(conjuncts, &choosing, &free, &can_happen)?;
    if defined.is_empty() {
        return Ok(None);
    }
    free.retain(|bit| defined.binary_search(bit).is_err());
    let (choosing, defining) = conjuncts.readers(&choosing, free.iter().copied())?;
    let choosing = conjuncts.joined(conjuncts.parts(&choosing, &free, care)?)?;

    // The system loses where some input leaves those outputs no value.
    let definitions = conjuncts.parts(&defining, &defined, care)?;
    let has_value = Schedule::new(manager, &definitions, &conjuncts.primed(defined.clone()))?;
    let is_total = rules.for_all_inputs(&has_value.apply(&manager.constant(true))?)?;
    let mut bookkeeping = rules.bookkeeping().to_vec();
    bookkeeping.extend(Some(is_total.simplify(care)?).filter(|own| !own.is_true()));

    let given: Vec<Bit> = conjuncts.env_bits.iter().chain(defined).collect();
    let (given, parts) = (conjuncts.primed(given), [&rules.pruned_env[..], &definitions].concat());
    let most_nodes = conjuncts.tuning.part_nodes.saturating_mul(LARGER_PARTS);
    let parts =
        join_neighbours(manager, scheduled(manager, &parts, &given, Time::Next)?, most_nodes)?;
    Ok(Some(Prefix {
        free: Schedule::new(manager, &choosing, &conjuncts.primed(free))?,
        inputs: Schedule::new(manager, &parts, &given)?,
        fixed: Schedule::new(manager, &bookkeeping, &conjuncts.primed(early))?,
    }))
}
