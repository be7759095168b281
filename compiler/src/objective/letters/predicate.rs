//! A predicate on a step, as gates for the solver and as words and a name for a reader.

use super::{Rank, Words};
use crate::circuit::{Circuit, Connective};
use crate::model::{LONGEST_WORDS, RequirementId};
use specc_runtime::internal::Lit;
use std::sync::Arc;

/// Words up to this many characters fit in a term or on an edge, beside others.
const SHORT_WORDS: usize = 40;

#[derive(Clone, Debug)]
pub struct Predicate {
    pub lit: Lit,
    /// The requirements that it comes from, in order.
    pub requirements: Vec<RequirementId>,
    /// Whether it is the negation of a plainer predicate, which `words` and `label` then belong to.
    pub is_negated: bool,
    /// The predicate as a formula, unless that would fill pages.
    words: Option<Words>,
    /// What to call it where its words are too long.
    label: Option<Label>,
    /// The fold of the plainer predicate.
    fold: Option<Arc<Fold>>,
}

/// A goal joined with a predicate that changes finitely often, which then needs no loop of its own.
#[derive(Clone, Debug)]
pub struct Fold {
    pub connective: Connective,
    pub goal: Predicate,
    pub settling: Words,
}

impl Fold {
    fn negated_if(self, negate: bool) -> Fold {
        Fold {
            connective: if negate { self.connective.dual() } else { self.connective },
            goal: self.goal.negated_if(negate),
            settling: self.settling.negated_if(negate),
        }
    }

    /// The names of both parts, if they have any.
    pub fn name(&self) -> Option<String> {
        let word = if self.connective == Connective::And { "and" } else { "or" };
        Some(format!("{}_{word}_{}", self.goal.own_name()?, self.settling.identifier()?))
    }
}

#[derive(Clone, Debug)]
enum Label {
    /// The requirement in which it stands as it is.
    Written(String),
    /// Says only where its parts come from.
    Derived(String),
}

impl Predicate {
    pub(super) fn new(lit: Lit, words: Option<Words>) -> Predicate {
        let is_negated = words.as_ref().is_some_and(Words::is_negative);
        let words = words.map(|words| words.negated_if(is_negated));
        Predicate { lit, requirements: Vec::new(), is_negated, words, label: None, fold: None }
    }

    /// A predicate that is shown as `name` followed by `suffix`.
    pub fn word(lit: Lit, name: &str, suffix: &str) -> Predicate {
        Predicate::new(lit, Some(Words::name(&format!("{name}{suffix}"))))
    }

    /// A predicate that the model prints as `text`. If that makes no short name, it is called
    /// `label`.
    pub fn written(lit: Lit, text: &str, label: impl FnOnce() -> String) -> Predicate {
        let words = (text.len() <= LONGEST_WORDS).then(|| Words::printed(text));
        let label =
            words.as_ref().and_then(Words::identifier).is_none().then(|| Label::Written(label()));
        Predicate { lit, requirements: Vec::new(), is_negated: false, words, label, fold: None }
    }

    pub fn add_requirements(&mut self, requirements: &[RequirementId]) {
        for requirement in requirements {
            if let Err(position) = self.requirements.binary_search(requirement) {
                self.requirements.insert(position, *requirement);
            }
        }
    }

    pub fn negated_if(self, negate: bool) -> Predicate {
        Predicate {
            lit: self.lit.negated_if(negate),
            is_negated: self.is_negated != negate,
            ..self
        }
    }

    pub fn junction(
        circuit: &mut Circuit,
        connective: Connective,
        mut parts: Vec<Predicate>,
    ) -> Predicate {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let operands: Vec<Words> = parts.iter().map(Predicate::formula).collect();
        let length: usize = operands.iter().map(|operand| operand.text().len()).sum();
        let words = (length <= LONGEST_WORDS).then(|| Words::junction(connective, &operands));
        let mut junction =
            Predicate::new(circuit.join(connective, parts.iter().map(|part| part.lit)), words);
        for part in &parts {
            junction.add_requirements(&part.requirements);
        }
        junction
    }

    pub(super) fn ranked(self, rank: Rank) -> Predicate {
        Predicate { words: self.words.map(|words| words.ranked(rank)), ..self }
    }

    pub(super) fn set_fold(&mut self, fold: Fold) {
        self.fold = Some(Arc::new(fold.negated_if(self.is_negated)));
    }

    /// The parts of the predicate, if it is a goal with a condition folded into it.
    pub fn fold(&self) -> Option<Fold> {
        Some(Fold::clone(self.fold.as_ref()?).negated_if(self.is_negated))
    }

    /// The predicate without the condition that was folded into it.
    pub fn unfolded(self) -> Predicate {
        self.fold().map_or(self, |fold| fold.goal.unfolded())
    }

    /// Whether it has words. If not, its name stands in for them.
    pub fn is_spelt(&self) -> bool {
        self.words.is_some()
    }

    /// Gives it a label, unless it has one.
    pub(super) fn labelled(mut self, label: impl FnOnce() -> String) -> Predicate {
        self.label.get_or_insert_with(|| Label::Derived(label()));
        self
    }

    pub fn formula(&self) -> Words {
        self.words.clone().unwrap_or_else(|| Words::name(self.label())).negated_if(self.is_negated)
    }

    /// All its words. Give them once, where it is defined, unless it [is
    /// short](Predicate::is_short).
    pub fn words(&self) -> String {
        self.formula().text().to_owned()
    }

    /// Whether its words, rather than its name, may be shown wherever it is used.
    pub fn is_short(&self) -> bool {
        self.formula().text().chars().count() <= SHORT_WORDS
    }

    /// An identifier that says which predicate it is: its words, or the requirement in which it was
    /// written. Without one, its role makes a better name than [`Predicate::name`] does.
    pub fn own_name(&self) -> Option<String> {
        let spoken = self.words.as_ref().and_then(|_| self.formula().identifier());
        spoken
            .or_else(|| matches!(self.label, Some(Label::Written(_))).then(|| self.signed_label()))
    }

    /// A short identifier, which others may have too.
    pub fn name(&self) -> String {
        self.own_name().unwrap_or_else(|| self.signed_label())
    }

    fn label(&self) -> &str {
        match &self.label {
            Some(Label::Written(label) | Label::Derived(label)) => label,
            None => "condition",
        }
    }

    fn signed_label(&self) -> String {
        format!("{}{}", if self.is_negated { "not_" } else { "" }, self.label())
    }
}
