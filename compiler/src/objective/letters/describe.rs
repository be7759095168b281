//! Turns a set of letters back into gates and into the specification's own words.
//!
//! The first choice is a predicate that the user wrote, then a junction of such, then a cover over
//! whole variables.

use super::{Letters, Predicate, Spelling};
use crate::circuit::Connective;
use crate::model::{LONGEST_WORDS, Model, RequirementId};
use crate::source::Result;
use specc_runtime::internal::{Bdd, Lit};

/// The conjuncts that are tested for being needless. Each test takes a product of all the others.
const MOST_PRUNED: usize = 8;
/// A junction whose set has more nodes keeps its words: its cover is costly, and seldom shorter.
const MOST_RESPELT_NODES: usize = 16;
/// The requirements that a name lists. More would make it too long for generated code.
const MOST_LABELS: usize = 4;

/// Which predicates may describe a set.
#[derive(Clone, Copy)]
enum Reads {
    CurrentState,
    WholeStep,
}

/// A predicate with exactly the letters in which it holds.
pub(super) struct Description {
    pub set: Bdd,
    pub predicate: Predicate,
}

impl Letters<'_> {
    /// A predicate that holds of exactly the letters in `set`.
    pub fn predicate(&mut self, set: &Bdd) -> Result<Predicate> {
        self.describe(set, &self.manager.constant(true))
    }

    /// A predicate that agrees with `set` on the letters in `care`. It is primed only if `set` is.
    pub fn describe(&mut self, set: &Bdd, care: &Bdd) -> Result<Predicate> {
        self.manager.check()?;
        for connective in [Connective::And, Connective::Or] {
            if care.implies(&set.clone().negated_if(!connective.neutral()))? {
                return Ok(Predicate::junction(&mut self.circuit, connective, Vec::new()));
            }
        }
        let reads = if self.project(set)? == *set { Reads::CurrentState } else { Reads::WholeStep };
        if let Some(known) =
            self.known(set, reads).filter(|known| care.is_true() || known.is_short())
        {
            return Ok(known);
        }
        let simplified = set.simplify(care)?;
        let found = match self.named_junction(set, care, reads)? {
            Some(junction) => self.plainest(&simplified, care, junction)?,
            None => self.cover(&simplified, care)?,
        };

        // Equal sets, and complements, get the same gates and words, so that a solver computes each
        // once.
        if let Some(mut known) = self.known(&found.set, reads) {
            known.add_requirements(&found.predicate.requirements);
            return Ok(known);
        }
        let predicate = self.labelled(found.predicate);
        self.described.insert(found.set, predicate.clone());
        Ok(predicate)
    }

    fn fits(&self, predicate: &Predicate, reads: Reads) -> bool {
        matches!(reads, Reads::WholeStep) || !self.circuit.reads_next(predicate.lit)
    }

    /// The predicate that `set` or its complement already has.
    fn known(&self, set: &Bdd, reads: Reads) -> Option<Predicate> {
        let sides = [(set.clone(), false), (set.not(), true)];
        let named = sides.iter().map(|(side, negate)| (self.named.get(side), *negate));
        let described = sides.iter().map(|(side, negate)| (self.described.get(side), *negate));
        for (predicate, negate) in named.chain(described) {
            if let Some(predicate) = predicate.filter(|predicate| self.fits(predicate, reads)) {
                return Some(predicate.clone().negated_if(negate));
            }
        }
        None
    }

    /// A conjunction or disjunction of named predicates that is `set` within `care`.
    fn named_junction(
        &mut self,
        set: &Bdd,
        care: &Bdd,
        reads: Reads,
    ) -> Result<Option<Description>> {
        for connective in [Connective::And, Connective::Or] {
            // A disjunction is the negation of a conjunction.
            let negate = connective == Connective::Or;
            if let Some(conjuncts) =
                self.named_conjuncts(&set.clone().negated_if(negate), care, reads)?
            {
                let set =
                    self.manager.all(conjuncts.iter().map(|conjunct| conjunct.set.clone()))?;
                let parts = conjuncts
                    .into_iter()
                    .map(|conjunct| conjunct.predicate.negated_if(negate))
                    .collect();
                let predicate = Predicate::junction(&mut self.circuit, connective, parts);
                return Ok(Some(Description { set: set.negated_if(negate), predicate }));
            }
        }
        Ok(None)
    }

    /// Few named predicates, or their negations, whose conjunction is `set` within `care`.
    fn named_conjuncts(
        &self,
        set: &Bdd,
        care: &Bdd,
        reads: Reads,
    ) -> Result<Option<Vec<Description>>> {
        // Take each that holds of the whole set, and rules out something new.
        let wanted = set.and(care)?;
        let (mut chosen, mut reached) = (Vec::new(), care.clone());
        for (named, predicate) in
            self.named.iter().filter(|(_, predicate)| self.fits(predicate, reads))
        {
            for (negate, candidate) in [(false, named.clone()), (true, named.not())] {
                if reached != wanted
                    && wanted.implies(&candidate)?
                    && !reached.implies(&candidate)?
                {
                    reached = reached.and(&candidate)?;
                    chosen.push(Description {
                        set: candidate,
                        predicate: predicate.clone().negated_if(negate),
                    });
                }
            }
        }
        if reached != wanted {
            return Ok(None);
        }

        // A later conjunct may have made an earlier one redundant.
        for index in (0..chosen.len().min(MOST_PRUNED)).rev() {
            let others =
                chosen[..index].iter().chain(&chosen[index + 1..]).map(|other| other.set.clone());
            if self.manager.all(others)?.and(care)? == wanted {
                chosen.remove(index);
            }
        }
        Ok(Some(chosen))
    }

    /// `junction`, or a cover of `set` if that is shorter. The two must agree within `care`.
    pub(super) fn plainest(
        &mut self,
        set: &Bdd,
        care: &Bdd,
        junction: Description,
    ) -> Result<Description> {
        if set.size() > MOST_RESPELT_NODES {
            return Ok(junction);
        }
        let mut cover = self.cover(set, care)?;
        if !cover.predicate.is_spelt()
            || cover.predicate.formula().length() >= junction.predicate.formula().length()
        {
            return Ok(junction);
        }
        cover.predicate.add_requirements(&junction.predicate.requirements);
        Ok(cover)
    }

    /// `set` within `care` over whole variables, or without words if they would be too long.
    fn cover(&mut self, set: &Bdd, care: &Bdd) -> Result<Description> {
        let (set, words) = match self.vocabulary(set)?.spell(set, care)? {
            Some(Spelling { set, words }) => (self.nearest_in_range(set)?, Some(words)),
            None => (set.clone(), None),
        };
        let words = words.filter(|words| words.text().len() <= LONGEST_WORDS);
        let mut predicate = Predicate::new(self.literal(&set), words);
        for index in set.support()? {
            predicate.add_requirements(&self.atoms[&index].requirements);
        }
        Ok(Description { set, predicate })
    }

    /// `predicate` with a label that says where it comes from.
    pub(super) fn labelled(&mut self, predicate: Predicate) -> Predicate {
        let label = origin(&self.encoding.model, &predicate.requirements);
        // A label that stands in for words must tell its predicate from all others.
        if predicate.is_spelt() {
            predicate.labelled(|| label)
        } else {
            predicate.labelled(|| self.labels.fresh(&label))
        }
    }

    /// Gates for exactly the letters in `set`.
    pub fn literal(&mut self, set: &Bdd) -> Lit {
        let Some((index, high, low)) = set.branches() else { return Lit::constant(set.is_true()) };
        if let Some(&complement) = self.literals.get(&set.not()) {
            return !complement;
        }
        if !self.literals.contains_key(set) {
            let (high, low) = (self.literal(&high), self.literal(&low));
            self.literals.insert(set.clone(), self.circuit.ite(self.atoms[&index].lit, high, low));
        }
        self.literals[set]
    }
}

/// A name for a predicate that is made of parts of `requirements`, such as `condition_of_line_3_7`.
fn origin(model: &Model, requirements: &[RequirementId]) -> String {
    if requirements.is_empty() {
        return "condition".to_owned();
    }
    if requirements.len() > MOST_LABELS {
        return format!("condition_of_{}_requirements", requirements.len());
    }
    // A prefix that a label shares with the previous label is left out.
    let (mut parts, mut shared) = (Vec::new(), String::new());
    for &requirement in requirements {
        let label = model.label(requirement);
        let (stem, last) = label.rsplit_once('_').unwrap_or(("", &label));
        parts.push(if stem == shared { last.to_owned() } else { label.clone() });
        shared = stem.to_owned();
    }
    format!("condition_of_{}", parts.join("_"))
}
