//! What latches are called, and what they mean to a reader.

use crate::model::{Model, RequirementId};
use crate::objective::ltl::{FALSE, Formulas, Id, Ltl};
use crate::source::Result;
use crate::source::text::{code_span, counted};

/// A longer formula is left out of a name, since the name must also hold a line and a verb.
const LONGEST_SUBJECT: usize = 24;

pub struct Description {
    pub name: String,
    /// What the latch says while it is true.
    pub meaning: String,
}

/// Describes the latches of one requirement.
pub struct Describer {
    label: String,
    /// Its file and line.
    location: String,
}

impl Describer {
    pub fn new(model: &Model, requirement: RequirementId) -> Describer {
        Describer { label: model.label(requirement), location: model.place(requirement) }
    }

    /// That `formula` was owed `lag` steps ago, and is still to be checked.
    pub fn owed(&self, formulas: &mut Formulas, formula: Id, lag: usize) -> Result<Description> {
        let (ahead, formula) = formulas.without_nexts(formula);
        let (suffix, when) = match (ahead.saturating_sub(lag), lag.saturating_sub(ahead)) {
            (0, 0) => (String::new(), "is owed".to_owned()),
            (steps, 0) => {
                (format!("_in_{steps}"), format!("is owed in {}", counted(steps, "step")))
            }
            (_, steps) => {
                (format!("_{steps}_ago"), format!("was owed {} ago", counted(steps, "step")))
            }
        };
        let subject = awaited(formulas, formula)?.unwrap_or("part".to_owned());
        let meaning = format!("{} {when}", self.quoted(formulas, formula)?);
        Ok(Description { name: format!("{}_owes_{subject}{suffix}", self.label), meaning })
    }

    /// That `formula`, which is owed at the start, is not owed now.
    pub fn paid(&self, formulas: &mut Formulas, formula: Id) -> Result<Description> {
        let subject = awaited(formulas, formula)?.unwrap_or("part".to_owned());
        let meaning = format!(
            "{}, which was owed at the start, is not owed now",
            self.quoted(formulas, formula)?
        );
        Ok(Description { name: format!("{}_paid_{subject}", self.label), meaning })
    }

    /// That the predicate `formula` held `steps` steps ago.
    pub fn held(&self, formulas: &mut Formulas, formula: Id, steps: usize) -> Result<Description> {
        let subject =
            subject(formulas, formula)?.unwrap_or_else(|| format!("{}_condition", self.label));
        let meaning =
            format!("{} held {} ago", self.quoted(formulas, formula)?, counted(steps, "step"));
        Ok(Description { name: format!("{subject}_{steps}_ago"), meaning })
    }

    /// One `digit` of the steps that are left for the bounded `formula`.
    pub fn timer(&self, formulas: &mut Formulas, formula: Id, digit: usize) -> Result<Description> {
        let meaning =
            format!("bit {digit} is set in the steps left for {}", self.quoted(formulas, formula)?);
        Ok(Description { name: format!("{}_timer_bit_{digit}", self.label), meaning })
    }

    /// That `formula` has been violated.
    pub fn broken(&self, formulas: &mut Formulas, formula: Id) -> Result<Description> {
        let meaning = format!("{} has been violated", self.quoted(formulas, formula)?);
        Ok(Description { name: format!("{}_broken", self.label), meaning })
    }

    /// That one of `count` formulas, of this requirement and `others`, has been violated.
    pub fn one_broken(&self, count: usize, others: usize) -> Description {
        let later = if others == 0 { "" } else { "_or_later" };
        Description {
            name: format!("{}{later}_broken", self.label),
            meaning: format!("one of the {count} formulas that it watches has been violated"),
        }
    }

    /// That `formula`, which is to hold in the end, has just been violated.
    pub fn failed(&self, formulas: &mut Formulas, formula: Id) -> Result<Description> {
        let meaning = format!("the last step violated {}", self.quoted(formulas, formula)?);
        Ok(Description { name: format!("{}_failed", self.label), meaning })
    }

    /// One `digit` of the state of the automaton for `formula`.
    pub fn state(&self, formulas: &mut Formulas, formula: Id, digit: usize) -> Result<Description> {
        let meaning = format!(
            "bit {digit} is set in the state of the automaton for {}",
            self.quoted(formulas, formula)?
        );
        Ok(Description { name: format!("{}_state_bit_{digit}", self.label), meaning })
    }

    fn quoted(&self, formulas: &mut Formulas, formula: Id) -> Result<String> {
        Ok(formulas
            .words(formula)?
            .map_or_else(|| format!("a part of {}", self.location), |words| code_span(&words)))
    }
}

/// That `steps` steps have been taken.
pub fn started(steps: usize) -> Description {
    let name = if steps == 1 { "started".to_owned() } else { format!("started_{steps}_ago") };
    Description { name, meaning: format!("play has lasted at least {}", counted(steps, "step")) }
}

/// A short name for what `formula` waits for, or else for itself.
fn awaited(formulas: &mut Formulas, formula: Id) -> Result<Option<String>> {
    match *formulas.node(formula) {
        Ltl::Until { hold, release: FALSE, .. } => {
            Ok(subject(formulas, hold)?.map(|name| format!("always_{name}")))
        }
        Ltl::Until { release, .. } => subject(formulas, release),
        _ => subject(formulas, formula),
    }
}

/// A short name for `formula`, if it is a predicate.
fn subject(formulas: &mut Formulas, formula: Id) -> Result<Option<String>> {
    let Some(set) = formulas.set_of(formula) else { return Ok(None) };
    Ok(formulas
        .letters
        .predicate(&set)?
        .formula()
        .identifier()
        .filter(|name| name.len() <= LONGEST_SUBJECT))
}
