//! Breaks the search for a play that meets a formula into fixpoints over the states of the play.
//!
//! Most formulas that break a line are a chain such as "some time, a request, and then no grant".
//! Such a chain is followed backwards, link by link (Maidl, FOCS 2000). Only what is left at its end
//! needs a tableau, and with it further bits.

use super::normal_form::{Formula, junction};
use super::{Constraints, Tableau};
use crate::circuit::Connective;
use specc_runtime::internal::{Bit, BitRange, Lit};
use std::rc::Rc;

/// A formula is split into at most this many cases. Beyond that, one tableau costs less.
const MOST_CASES: usize = 2000;
/// Each case is a fixpoint of its own, so the cases of several disjunctions are not multiplied further.
const MOST_COMBINATIONS: usize = 16;

/// A set of infinite paths.
pub enum Query {
    Any(Vec<Query>),
    /// The predicate holds in the first state.
    Now(Lit, Box<Query>),
    /// The predicate holds in so many steps, and the query after those.
    Steps(Lit, u64, Box<Query>),
    /// The predicate holds in each step before the query does.
    Until(Lit, Box<Query>),
    /// The constraints hold, for some values of the tableau's bits.
    Meeting(Constraints, BitRange),
    /// All paths.
    Always,
}

impl Query {
    /// The paths that meet `formula`.
    pub fn new(formula: Rc<Formula>, tableau: &mut Tableau) -> Query {
        Planner { tableau, cases_left: MOST_CASES }.plan(formula)
    }

    /// Whether it leaves the rest of some path open.
    pub fn has_open_end(&self) -> bool {
        match self {
            Query::Any(cases) => cases.iter().any(Query::has_open_end),
            Query::Now(_, rest) | Query::Steps(_, _, rest) | Query::Until(_, rest) => {
                rest.has_open_end()
            }
            Query::Meeting(..) => false,
            Query::Always => true,
        }
    }

    /// Adds the predicates that it reads to `lits`.
    pub fn collect(&self, lits: &mut Vec<Lit>) {
        match self {
            Query::Any(cases) => cases.iter().for_each(|case| case.collect(lits)),
            Query::Now(lit, rest) | Query::Steps(lit, _, rest) | Query::Until(lit, rest) => {
                lits.push(*lit);
                rest.collect(lits);
            }
            Query::Meeting(constraints, _) => lits.extend(constraints.predicates()),
            Query::Always => {}
        }
    }
}

struct Planner<'a, 'b> {
    tableau: &'a mut Tableau<'b>,
    cases_left: usize,
}

fn conjuncts(formula: &Rc<Formula>) -> &[Rc<Formula>] {
    match &**formula {
        Formula::Junction(Connective::And, operands) => operands,
        _ => std::slice::from_ref(formula),
    }
}

impl Planner<'_, '_> {
    fn plan(&mut self, formula: Rc<Formula>) -> Query {
        let (predicates, temporal): (Vec<_>, Vec<_>) =
            conjuncts(&formula).iter().cloned().partition(|it| it.predicate().is_some());
        let first = predicates.first().and_then(|it| it.predicate()).unwrap_or(Lit::TRUE);
        if let Some(cases) = self.cases(conjuncts(&formula)) {
            return Query::Any(cases.into_iter().map(|case| self.plan(case)).collect());
        }

        let is_on_state = !self.tableau.circuit.reads_next(first);
        let later = |it: &Rc<Formula>| {
            if let Formula::Next(_, later) = &**it { Some(later.clone()) } else { None }
        };
        let rest = match (temporal.iter().map(later).collect::<Option<Vec<_>>>(), &temporal[..]) {
            (_, []) => return Query::Steps(first, 1, Query::Always.into()),
            (Some(later), _) => {
                let later = junction(Connective::And, later, &mut self.tableau.circuit);
                return Query::Steps(first, 1, self.plan(later).into());
            }
            (_, [only]) if is_on_state => match &**only {
                Formula::Until(_, hold, goal) => {
                    Query::Until(*hold, self.plan(goal.clone()).into())
                }
                &Formula::Throughout(_, lit, steps) => {
                    Query::Steps(lit, steps, Query::Always.into())
                }
                _ => return self.meeting(&formula),
            },
            _ => return self.meeting(&formula),
        };
        Query::Now(first, rest.into())
    }

    /// The conjunction of `conjuncts` as one case for each operand of a disjunction, if that pays.
    fn cases(&mut self, conjuncts: &[Rc<Formula>]) -> Option<Vec<Rc<Formula>>> {
        let mut disjunctions = Vec::new();
        for (index, conjunct) in conjuncts.iter().enumerate() {
            if let Formula::Junction(Connective::Or, operands) = &**conjunct
                && streett_pair(operands).is_none()
            {
                disjunctions.push((index, operands));
            }
        }
        let (&(index, operands), others) = disjunctions.split_first()?;
        let combinations =
            others.iter().fold(operands.len(), |all, it| all.saturating_mul(it.1.len()));
        if !others.is_empty() && combinations > MOST_COMBINATIONS {
            return None;
        }
        self.cases_left = self.cases_left.checked_sub(operands.len())?;
        let case = |operand: &Rc<Formula>| {
            let mut all = conjuncts.to_vec();
            all[index] = operand.clone();
            junction(Connective::And, all, &mut self.tableau.circuit)
        };
        Some(operands.iter().map(case).collect())
    }

    fn meeting(&mut self, formula: &Rc<Formula>) -> Query {
        let start = Bit::new(self.tableau.order.len());
        let constraints = self.tableau.meeting(formula);
        Query::Meeting(constraints, BitRange { start, end: Bit::new(self.tableau.order.len()) })
    }
}

/// If these `operands` of a disjunction are `F G p` at most once, and otherwise `G F`: that `p`, and
/// the predicates of the others.
fn streett_pair(operands: &[Rc<Formula>]) -> Option<(Lit, Vec<Lit>)> {
    let (mut persisting, mut recurring) = (None, Vec::new());
    for operand in operands {
        match **operand {
            Formula::Recurring(_, lit) => recurring.push(lit),
            Formula::Persisting(_, lit) if persisting.is_none() => persisting = Some(lit),
            _ => return None,
        }
    }
    Some((persisting.unwrap_or(Lit::FALSE), recurring))
}

impl Tableau<'_> {
    /// Constraints that exactly the paths meet on which `formula` holds. Invariants and fairness need
    /// no bits.
    pub fn meeting(&mut self, formula: &Rc<Formula>) -> Constraints {
        let mut constraints = Constraints::default();
        for conjunct in conjuncts(formula) {
            match &**conjunct {
                &Formula::Recurring(_, lit) => constraints.recurring.push(lit),
                &Formula::Persisting(_, lit) => constraints.persisting.push(lit),
                Formula::Globally(_, always) => {
                    for invariant in conjuncts(always) {
                        match &**invariant {
                            Formula::Until(_, Lit::TRUE, goal) if goal.predicate().is_some() => {
                                constraints.recurring.extend(goal.predicate())
                            }
                            _ => constraints.step.push(self.value_of(invariant)),
                        }
                    }
                }
                Formula::Junction(_, operands) if streett_pair(operands).is_some() => {
                    let (persisting, recurring) = streett_pair(operands).expect("it is one");
                    constraints.pairs.push([!persisting, self.circuit.any(recurring)]);
                }
                _ => {
                    let value = self.value_of(conjunct);
                    constraints.start.push(self.on_state(value));
                }
            }
        }
        constraints.and(&self.take_definitions())
    }

    /// A predicate on a step that holds where `formula` does.
    fn value_of(&mut self, formula: &Formula) -> Lit {
        match *formula {
            Formula::Step(lit) => lit,
            Formula::Junction(connective, ref operands) => {
                let values: Vec<Lit> =
                    operands.iter().map(|operand| self.value_of(operand)).collect();
                self.circuit.join(connective, values)
            }
            Formula::Next((id, holds), _)
            | Formula::Until((id, holds), ..)
            | Formula::Globally((id, holds), _)
            | Formula::Throughout((id, holds), ..)
            | Formula::Recurring(Some((id, holds)), _)
            | Formula::Persisting(Some((id, holds)), _)
            | Formula::Nested((id, holds)) => self.value(id).negated_if(!holds),
            Formula::Recurring(None, _) | Formula::Persisting(None, _) => {
                unreachable!("a LIVENESS line is no operand")
            }
        }
    }
}
