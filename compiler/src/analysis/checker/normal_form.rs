//! Formulas with their negations pushed inwards, and with predicates as large as they can be.

use crate::circuit::{Circuit, Connective, Encoding, Meaning, Temporal, TemporalId};
use crate::model::RequirementId;
use rustc_hash::FxHashMap;
use specc_runtime::internal::Lit;
use std::rc::Rc;

/// A formula as it was written, and whether it is to hold.
pub type Signed = (TemporalId, bool);

/// Each temporal operator knows the formula that it stems from, whose tableau can stand in for it.
#[derive(Debug)]
pub enum Formula {
    /// A predicate on the first step.
    Step(Lit),
    /// At most one operand is a predicate, and none is a junction of the same kind.
    Junction(Connective, Vec<Rc<Formula>>),
    Next(Signed, Rc<Formula>),
    /// The predicate holds until the formula does, which it must.
    Until(Signed, Lit, Rc<Formula>),
    Globally(Signed, Rc<Formula>),
    /// The predicate holds in this many steps, from the first.
    Throughout(Signed, Lit, u64),
    /// `G F` of a predicate.
    Recurring(Option<Signed>, Lit),
    /// `F G` of a predicate.
    Persisting(Option<Signed>, Lit),
    /// Any other.
    Nested(Signed),
}

impl Formula {
    pub fn predicate(&self) -> Option<Lit> {
        if let Formula::Step(lit) = *self { Some(lit) } else { None }
    }
}

pub struct NormalForms<'a> {
    encoding: &'a Encoding,
    known: FxHashMap<Signed, Rc<Formula>>,
}

impl<'a> NormalForms<'a> {
    pub fn new(encoding: &'a Encoding) -> Self {
        NormalForms { encoding, known: FxHashMap::default() }
    }

    /// That a line of a LIVENESS or SPEC section `holds`, or that it does not.
    pub fn of_line(
        &mut self,
        line: RequirementId,
        holds: bool,
        circuit: &mut Circuit,
    ) -> Rc<Formula> {
        match self.encoding.meaning(line) {
            Meaning::Predicate(goal) if holds => Formula::Recurring(None, goal).into(),
            Meaning::Predicate(goal) => Formula::Persisting(None, !goal).into(),
            Meaning::Formula(formula) => self.of((formula, holds), circuit),
        }
    }

    fn of(&mut self, signed: Signed, circuit: &mut Circuit) -> Rc<Formula> {
        if !self.known.contains_key(&signed) {
            let formula = self.convert(signed, circuit);
            self.known.insert(signed, formula);
        }
        self.known[&signed].clone()
    }

    fn convert(&mut self, signed @ (id, holds): Signed, circuit: &mut Circuit) -> Rc<Formula> {
        let signed_connective =
            |connective: Connective| if holds { connective } else { connective.dual() };
        let formula = self.encoding.formula(id);
        let operands: Vec<Rc<Formula>> =
            formula.operands().iter().map(|&operand| self.of((operand, holds), circuit)).collect();
        Rc::new(match (formula, operands.first().map(|first| &**first)) {
            (&Temporal::Step(lit, _), _) => Formula::Step(lit.negated_if(!holds)),
            (&Temporal::Not(operand), _) => return self.of((operand, !holds), circuit),
            (&Temporal::Junction(connective, _), _) => {
                return junction(signed_connective(connective), operands, circuit);
            }
            (&Temporal::Xor([a, b]), _) => {
                let cases = [true, false].map(|first| {
                    let both =
                        vec![self.of((a, first), circuit), self.of((b, first != holds), circuit)];
                    junction(Connective::And, both, circuit)
                });
                return junction(Connective::Or, cases.into(), circuit);
            }
            (Temporal::Next(_), Some(&Formula::Step(lit))) if !circuit.reads_next(lit) => {
                Formula::Step(circuit.mirror(lit))
            }
            (Temporal::Next(_), _) => Formula::Next(signed, operands[0].clone()),
            (Temporal::Finally(_), _) if holds => finally(signed, &operands[0]),
            (Temporal::Globally(_), _) if !holds => finally(signed, &operands[0]),
            (Temporal::Finally(_) | Temporal::Globally(_), _) => globally(signed, &operands[0]),
            (&Temporal::Within(connective, steps, _), Some(&Formula::Step(lit)))
                if signed_connective(connective) == Connective::And =>
            {
                Formula::Throughout(signed, lit, u64::from(steps) + 1)
            }
            (Temporal::Until(_), Some(&Formula::Step(hold))) if holds => {
                Formula::Until(signed, hold, operands[1].clone())
            }
            (Temporal::Release(_), Some(&Formula::Step(hold))) if !holds => {
                Formula::Until(signed, hold, operands[1].clone())
            }
            // ¬(a W b) is ¬b U (¬a ∧ ¬b).
            (Temporal::WeakUntil(_), _) if !holds => match *operands[1] {
                Formula::Step(hold) => {
                    Formula::Until(signed, hold, junction(Connective::And, operands, circuit))
                }
                _ => Formula::Nested(signed),
            },
            _ => Formula::Nested(signed),
        })
    }
}

fn finally(signed: Signed, operand: &Rc<Formula>) -> Formula {
    match &**operand {
        &Formula::Recurring(_, lit) => Formula::Recurring(Some(signed), lit),
        Formula::Globally(_, inner) if inner.predicate().is_some() => {
            Formula::Persisting(Some(signed), inner.predicate().expect("it is one"))
        }
        _ => Formula::Until(signed, Lit::TRUE, operand.clone()),
    }
}

fn globally(signed: Signed, operand: &Rc<Formula>) -> Formula {
    match &**operand {
        &Formula::Persisting(_, lit) => Formula::Persisting(Some(signed), lit),
        Formula::Until(_, Lit::TRUE, inner) if inner.predicate().is_some() => {
            Formula::Recurring(Some(signed), inner.predicate().expect("it is one"))
        }
        _ => Formula::Globally(signed, operand.clone()),
    }
}

/// The conjunction or disjunction of `operands`.
pub fn junction(
    connective: Connective,
    operands: Vec<Rc<Formula>>,
    circuit: &mut Circuit,
) -> Rc<Formula> {
    let (mut pending, mut kept, neutral) =
        (operands, Vec::new(), Lit::constant(connective.neutral()));
    let mut predicate = neutral;
    while let Some(operand) = pending.pop() {
        match &*operand {
            &Formula::Step(lit) => predicate = circuit.join(connective, [predicate, lit]),
            Formula::Junction(inner, operands) if *inner == connective => {
                pending.extend(operands.iter().cloned())
            }
            _ => kept.push(operand),
        }
    }
    if predicate == !neutral {
        kept.clear();
    }
    kept.extend((predicate != neutral || kept.is_empty()).then(|| Formula::Step(predicate).into()));
    kept.reverse();
    if kept.len() == 1 { kept.remove(0) } else { Formula::Junction(connective, kept).into() }
}
