//! A BDD over bits, given a care set, as a short formula over whole variables.
//!
//! A multi-valued cover by Espresso's steps EXPAND and IRREDUNDANT, then factored algebraically.
//! Departure: besides sets of values, a term may hold the user's own comparisons, such as
//! `x' = x + 1`.
//!
//! Ensures: codes out of range are don't-cares. The limits below bound both the work and the
//! result.

use super::{Run, Spelling, WholeVariable, Words};
use crate::circuit::Connective;
use crate::source::Result;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Manager};

/// The most factors in all terms together. They fill half a page, and nobody reads more.
const MOST_FACTORS: usize = 256;
/// The most runs in one set of values: enough for any set of up to 64 values.
const MOST_RUNS: usize = 32;
/// Each factor costs a few operations on the set, and a larger one seldom has few enough factors.
const MOST_NODES: usize = 2_000;

/// What a formula may be made of.
#[derive(Clone, Default)]
pub struct Vocabulary {
    /// In the order in which a term lists them.
    pub variables: Vec<WholeVariable>,
    /// Predicates on several of the variables, which runs of values would spell badly.
    pub comparisons: Vec<Spelling>,
    /// Whether one term stays as it is, though the negation of a disjunction may be shorter. Cases
    /// that are listed together then look alike.
    pub keeps_single_terms: bool,
}

impl Vocabulary {
    /// A formula that agrees with `set` wherever `care` holds and all variables are in range,
    /// unless all that were found are too long. `set` must read only the vocabulary's variables,
    /// while `care` may read any.
    pub fn spell(&self, set: &Bdd, care: &Bdd) -> Result<Option<Spelling>> {
        if set.size() > MOST_NODES || self.variables.len() > MOST_FACTORS {
            return Ok(None);
        }
        let manager = set.manager();

        // A valuation of the variables matters if it is in range, and the other bits can complete
        // it within `care`.
        let bits: Vec<u32> =
            self.variables.iter().flat_map(|variable| variable.bits.iter().copied()).collect();
        let others = care.support()?.into_iter().filter(|bit| !bits.contains(bit));
        let mut care = care.exists(&manager.cube(others)?)?;
        for variable in &self.variables {
            care = care.and(&variable.in_range(manager)?)?;
        }
        let (inside, outside) = (care.and(set)?, care.without(set)?);

        // Cover the set and its complement, with the comparisons and without them, and keep the
        // shortest.
        let (mut best, mut most_factors) = (None::<Spelling>, MOST_FACTORS);
        let choices = if self.comparisons.is_empty() {
            &[&[][..]][..]
        } else {
            &[&self.comparisons[..], &[]]
        };
        for &comparisons in choices {
            for (on, off, is_complement) in [(&inside, &outside, false), (&outside, &inside, true)]
            {
                let search =
                    TermFinder { manager, variables: &self.variables, comparisons, on, off };
                let Some(terms) = search.cover(most_factors)? else { continue };
                // Factoring seldom saves more than half, so a cover with twice the factors is not
                // worth finishing.
                most_factors = most_factors.min(2 * terms.iter().map(Vec::len).sum::<usize>());
                let is_kept = self.keeps_single_terms && !is_complement && terms.len() == 1;
                let set = union(manager, &terms)?;
                let words = factored(with_equivalences(terms)?);
                let found = Spelling { set, words }.negated_if(is_complement);
                if best.as_ref().is_none_or(|best| found.words.length() < best.words.length()) {
                    best = Some(found);
                }
                if is_kept {
                    break;
                }
            }
        }
        Ok(best)
    }
}

/// A conjunction of factors.
type Term = Vec<Spelling>;

/// Looks for terms that hold all of `on` and none of `off`.
struct TermFinder<'a> {
    manager: &'a Manager,
    variables: &'a [WholeVariable],
    comparisons: &'a [Spelling],
    on: &'a Bdd,
    off: &'a Bdd,
}

impl TermFinder<'_> {
    fn cover(&self, most_factors: usize) -> Result<Option<Vec<Term>>> {
        // EXPAND: grow a term from a point that none holds yet.
        let (mut terms, mut sets, mut factors) = (Vec::new(), Vec::new(), 0);
        let mut uncovered = self.on.clone();
        while !uncovered.is_false() {
            let point = point_of(&uncovered);
            self.manager.check()?;
            let Some(term) = self.expand(|bit| point.contains(&bit))? else { return Ok(None) };
            factors += term.len();
            if factors > most_factors {
                return Ok(None);
            }
            let set = intersection(self.manager, &term)?;
            uncovered = uncovered.without(&set)?;
            terms.push(term);
            sets.push(set);
        }

        // IRREDUNDANT: drop each term that the others cover.
        let mut before = vec![self.on.clone()];
        for (index, set) in sets.iter().enumerate() {
            before.push(before[index].without(set)?);
        }
        let mut after = self.manager.constant(false);
        for index in (0..terms.len()).rev() {
            if before[index].implies(&after)? {
                terms.remove(index);
            } else {
                after = after.or(&sets[index])?;
            }
        }

        // A reader finds a term sooner in alphabetical order.
        let key = |factor: &Spelling| factor.words.text().trim_start_matches('!').to_owned();
        terms.sort_by_cached_key(|term| term.iter().map(key).collect::<Vec<_>>());
        Ok(Some(terms))
    }

    /// A term that holds the point with these bits, avoids `off`, and has no needless factor.
    fn expand(&self, is_set: impl Fn(u32) -> bool) -> Result<Option<Term>> {
        // Start from all that is true of the point: the comparisons, and then the value of each
        // variable.
        let code = |variable: &WholeVariable| {
            variable.bits.iter().rev().fold(0, |code: u64, &bit| code << 1 | u64::from(is_set(bit)))
        };
        let comparisons: Vec<Spelling> = self
            .comparisons
            .iter()
            .map(|comparison| comparison.clone().negated_if(!holds(&comparison.set, &is_set)))
            .collect();
        let mut sets: Vec<Bdd> =
            comparisons.iter().map(|comparison| comparison.set.clone()).collect();
        for variable in self.variables {
            sets.push(variable.within(self.manager, Run::only(code(variable)))?);
        }

        // Drop what the rest can do without. Values go first, so that comparisons stay.
        let mut before = vec![self.manager.constant(true)];
        for (index, set) in sets.iter().enumerate() {
            before.push(before[index].and(set)?);
        }
        let mut off_left = self.off.clone();
        for index in (0..sets.len()).rev() {
            if before[index].meets(&off_left)? {
                off_left = off_left.and(&sets[index])?;
            } else {
                sets[index] = self.manager.constant(true);
            }
        }

        // Give each remaining variable all the values that it can have.
        let mut term = Vec::new();
        for (index, variable) in (comparisons.len()..).zip(self.variables) {
            if sets[index].is_true() {
                continue;
            }
            let mut runs = vec![Run::only(code(variable))];
            if variable.bits.len() > 1 {
                sets[index] = self.manager.constant(true);
                let Some(widest) = self.runs(variable, &self.manager.all(sets.iter().cloned())?)?
                else {
                    return Ok(None);
                };
                runs = widest;
            }
            let factor = variable.among(self.manager, &runs)?;
            sets[index] = factor.set.clone();
            term.push(factor);
        }
        for (comparison, set) in comparisons.into_iter().zip(&sets) {
            if !set.is_true() {
                term.push(comparison);
            }
        }
        Ok(Some(term))
    }

    /// The codes of `variable` that, together with `rest`, hold some of `on` and none of `off`, and
    /// don't-cares where they make the runs simpler.
    fn runs(&self, variable: &WholeVariable, rest: &Bdd) -> Result<Option<Vec<Run>>> {
        let codes_in = |set: &Bdd| -> Result<Bdd> {
            let set = set.and(rest)?;
            let others = set.support()?.into_iter().filter(|bit| !variable.bits.contains(bit));
            Ok(set.exists(&self.manager.cube(others)?)?)
        };
        let forbidden = codes_in(self.off)?;
        let mut wanted = codes_in(self.on)?.without(&forbidden)?;
        let mut runs = Vec::new();
        while let Some(Run { first, .. }) = variable.hull(&wanted)? {
            if runs.len() == MOST_RUNS {
                return Ok(None);
            }
            // A run ends before the next forbidden code. Where none is in the way, it needs no
            // bound.
            let up_to_first = variable.at_most(self.manager, first)?;
            let obstacle = variable.hull(&forbidden.without(&up_to_first)?)?;
            let mut last = variable.last_code;
            if let Some(obstacle) = obstacle {
                let reachable = wanted.and(&variable.at_most(self.manager, obstacle.first)?)?;
                last = variable.hull(&reachable)?.map_or(first, |hull| hull.last);
            }
            runs.push(Run { first: if forbidden.meets(&up_to_first)? { first } else { 0 }, last });
            wanted = wanted.without(&variable.at_most(self.manager, last)?)?;
        }
        Ok(Some(runs))
    }
}

/// The bits that are set in one member of `set`.
fn point_of(set: &Bdd) -> Vec<u32> {
    let (mut rest, mut point) = (set.clone(), Vec::new());
    while let Some((bit, high, low)) = rest.branches() {
        point.extend((!high.is_false()).then_some(bit));
        rest = if high.is_false() { low } else { high };
    }
    point
}

fn holds(set: &Bdd, is_set: impl Fn(u32) -> bool) -> bool {
    let mut rest = set.clone();
    while let Some((bit, high, low)) = rest.branches() {
        rest = if is_set(bit) { high } else { low };
    }
    rest.is_true()
}

fn intersection(manager: &Manager, term: &Term) -> Result<Bdd> {
    Ok(manager.all(term.iter().map(|factor| factor.set.clone()))?)
}

fn union(manager: &Manager, terms: &[Term]) -> Result<Bdd> {
    let sets = terms.iter().map(|term| intersection(manager, term)).collect::<Result<Vec<_>>>()?;
    Ok(manager.any(sets)?)
}

/// `terms` with each pair `t & a & b` and `t & !a & !b` as one term, `t & (a <-> b)`.
fn with_equivalences(terms: Vec<Term>) -> Result<Vec<Term>> {
    let mut kept: Vec<Term> = Vec::new();
    'terms: for term in terms {
        for other in kept.iter_mut().filter(|other| other.len() == term.len()) {
            let has = |set: &Bdd| other.iter().any(|factor| factor.set == *set);
            let (mut shared, differing): (Term, Term) =
                term.iter().cloned().partition(|factor| has(&factor.set));
            if let [a, b] = &differing[..]
                && has(&a.set.not())
                && has(&b.set.not())
                && let Some(words) = Words::equivalence(&a.words, &b.words)
            {
                shared.push(Spelling { set: a.set.xor(&b.set)?.not(), words });
                *other = shared;
                continue 'terms;
            }
        }
        kept.push(term);
    }
    Ok(kept)
}

/// The disjunction of `terms`, with common factors taken out, the commonest first.
fn factored(mut terms: Vec<Term>) -> Words {
    let mut operands = Vec::new();
    while let Some(common) = commonest_factor(&terms) {
        let has_it = |term: &mut Term| term.iter().any(|factor| factor.set == common.set);
        let mut quotient: Vec<Term> = terms.extract_if(.., has_it).collect();
        for term in &mut quotient {
            term.retain(|factor| factor.set != common.set);
        }
        operands.push(Words::junction(Connective::And, &[common.words, factored(quotient)]));
    }
    for term in terms {
        let factors: Vec<Words> = term.into_iter().map(|factor| factor.words).collect();
        operands.push(Words::junction(Connective::And, &factors));
    }
    Words::junction(Connective::Or, &operands)
}

/// The factor that most terms have, if several have one.
fn commonest_factor(terms: &[Term]) -> Option<Spelling> {
    let mut counts: FxHashMap<&Bdd, usize> = FxHashMap::default();
    for factor in terms.iter().flatten() {
        *counts.entry(&factor.set).or_default() += 1;
    }
    let most = counts.values().copied().max().filter(|&most| most > 1)?;
    terms.iter().flatten().find(|factor| counts[&factor.set] == most).cloned()
}
