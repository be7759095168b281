//! Splits a formula into a Boolean combination of parts that have deterministic co-Büchi automata.
//!
//! Follows the rewrite system of Esparza, Rubio and Sickert (2022), which is complete for LTL.
//! Departure: a formula that is simple enough already, or whose negation is, is left whole.
//!
//! Ensures: a part has no limit and no `U` under a `W`, or is `FG` of a formula without `U`.
//! For latches it may also be any deterministic formula.

use super::{FALSE, Formulas, Id, Limit, Ltl, Modality, Shape, Strength, TRUE};
use crate::circuit::Connective;
use crate::model::RequirementId;
use crate::source::graph::IndexSet;
use crate::source::{Failure, Result, index_type, limits};
use rustc_hash::{FxHashMap, FxHashSet};

index_type! {
    /// The index of a goal among [`Splitter::goals`].
    GoalId
}

/// A formula, or its negation.
#[derive(Clone, Copy)]
struct Signed {
    formula: Id,
    is_negated: bool,
}

impl Signed {
    fn plain(formula: Id) -> Signed {
        Signed { formula, is_negated: false }
    }

    fn negation_of(formula: Id) -> Signed {
        Signed { formula, is_negated: true }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Part { formula: Id, is_negated: bool },
    Junction(Connective, Vec<GoalId>),
}

/// What the parts are meant for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// Each becomes an automaton. Invariants are joined, so that they share its states.
    Automata,
    /// Deterministic formulas are left whole, and invariants apart.
    Latches,
}

pub struct Splitter<'a, 'b, 'c> {
    formulas: &'a mut Formulas<'b, 'c>,
    target: Target,
    /// Operands come first.
    pub goals: IndexSet<Goal>,
    /// The requirements that each part's formula comes from.
    pub requirements: FxHashMap<Id, Vec<RequirementId>>,
    split: FxHashMap<Id, GoalId>,
    negations: FxHashMap<GoalId, GoalId>,
    /// The one that is being split.
    requirement: Option<RequirementId>,
    /// The calls of `split` in progress.
    depth: usize,
}

impl<'a, 'b, 'c> Splitter<'a, 'b, 'c> {
    pub fn new(formulas: &'a mut Formulas<'b, 'c>, target: Target) -> Self {
        Splitter {
            formulas,
            target,
            goals: IndexSet::default(),
            requirements: FxHashMap::default(),
            split: FxHashMap::default(),
            negations: FxHashMap::default(),
            requirement: None,
            depth: 0,
        }
    }

    /// The goal that `formula`, of the given requirement, stands for.
    pub fn requirement(&mut self, requirement: RequirementId, formula: Id) -> Result<GoalId> {
        (self.requirement, self.split) = (Some(requirement), FxHashMap::default());
        self.split(formula)
    }

    fn split(&mut self, id: Id) -> Result<GoalId> {
        if let Some(&goal) = self.split.get(&id) {
            return Ok(goal);
        }
        self.formulas.letters.manager.check()?;
        self.depth += 1;
        if self.depth > limits::NORMAL_FORM_NESTING {
            return Err(Failure::too_large(
                "the objective's normal form",
                limits::NORMAL_FORM_NESTING,
                "levels",
            ));
        }
        let goal = if self.is_bounded_choice(id)? {
            self.part(id, false, self.requirement)
        } else if let Ltl::Junction(connective, operands) = self.formulas.node(id).clone() {
            let goals = operands
                .into_iter()
                .map(|operand| self.split(operand))
                .collect::<Result<Vec<_>>>()?;
            self.junction(connective, goals)?
        } else if let Some(Signed { formula, is_negated }) = self.as_deterministic(id)? {
            self.part(formula, is_negated, self.requirement)
        } else if let Some(distributed) = self.distributed(id)? {
            self.split(distributed)?
        } else if let Some(Signed { formula, is_negated }) = self.as_part(id)? {
            self.part(formula, is_negated, self.requirement)
        } else if self.is_negation_simpler(id)? {
            let negation = self.formulas.not(id)?;
            let goal = self.split(negation)?;
            self.negated(goal)
        } else {
            let rewritten = self.rewrite(id)?;
            self.split(rewritten)?
        };
        self.depth -= 1;
        self.split.insert(id, goal);
        Ok(goal)
    }

    /// Whether `id` is a disjunction that a few latches can follow, such as `a -> X (b -> X …)`.
    /// Taken apart, it would remember for good how each predicate has turned out.
    fn is_bounded_choice(&mut self, id: Id) -> Result<bool> {
        Ok(self.target == Target::Latches
            && matches!(self.formulas.node(id), Ltl::Junction(Connective::Or, _))
            && self.formulas.shape(id).is_bounded()
            && self.formulas.obligation(id)?.is_some())
    }

    /// The deterministic formula that `id` is or negates. Safety is preferred, since it adds no
    /// goal.
    fn as_deterministic(&mut self, id: Id) -> Result<Option<Signed>> {
        if self.target != Target::Latches || self.formulas.shape(id).limit {
            return Ok(None);
        }
        let mut candidates = [Signed::plain(id), Signed::negation_of(self.formulas.not(id)?)];
        candidates.sort_by_key(|candidate| self.formulas.shape(candidate.formula).strong);
        for candidate in candidates {
            if self.formulas.obligation(candidate.formula)?.is_some() {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// `G (a | b & c)` as `G (a | b) & G (a | c)`, or the dual, if `b` and `c` have memory. One
    /// automaton would track every subset of such conjuncts.
    fn distributed(&mut self, id: Id) -> Result<Option<Id>> {
        let formulas = &mut *self.formulas;
        for modality in [Modality::Globally, Modality::Finally] {
            let Some(operand) = formulas.operand_of(modality, id) else { continue };
            let (outer, inner) = (modality.connective(), modality.connective().dual());
            let lasting = |id: Id| {
                let parts = formulas.parts(outer, id).into_iter();
                parts.filter(|&part| !formulas.shape(part).is_bounded()).count()
            };
            let (wide, rest): (Vec<Id>, Vec<Id>) =
                formulas.parts(inner, operand).into_iter().partition(|&part| lasting(part) > 1);
            // With two such operands, distributing would multiply their conjuncts.
            let (&[wide], Target::Latches) = (&wide[..], self.target) else { continue };
            let mut parts = Vec::new();
            for part in formulas.parts(outer, wide) {
                let each = formulas.junction(inner, rest.iter().copied().chain([part]))?;
                parts.push(formulas.temporal(modality, each)?);
            }
            return formulas.junction(outer, parts).map(Some);
        }
        Ok(None)
    }

    /// Whether to split the negation of `id` instead. Each `U` under a `W` can double the parts.
    fn is_negation_simpler(&mut self, id: Id) -> Result<bool> {
        let negation = self.formulas.not(id)?;
        Ok(match *self.formulas.node(id) {
            // In this case the negation fails to be a part only because it splits into several
            // parts.
            Ltl::Limit(limit, operand) => {
                limit == Limit::GF
                    && matches!(
                        self.formulas.shape(operand),
                        Shape { weak: false, limit: false, .. }
                    )
            }
            _ => {
                !self.formulas.shape(id).limit
                    && !self.formulas.shape(negation).limit
                    && self.formulas.untils_under_weak(negation)
                        < self.formulas.untils_under_weak(id)
            }
        })
    }

    fn add(&mut self, goal: Goal) -> GoalId {
        GoalId::new(self.goals.insert_full(goal).0)
    }

    fn negated(&mut self, goal: GoalId) -> GoalId {
        if let Some(&negation) = self.negations.get(&goal) {
            return negation;
        }
        let negation = match self.goals[goal.index()].clone() {
            Goal::Part { formula, is_negated } => Goal::Part { formula, is_negated: !is_negated },
            Goal::Junction(connective, operands) => Goal::Junction(
                connective.dual(),
                operands.into_iter().map(|operand| self.negated(operand)).collect(),
            ),
        };
        let negation = self.add(negation);
        *self.negations.entry(goal).or_insert(negation)
    }

    fn part(
        &mut self,
        formula: Id,
        is_negated: bool,
        requirements: impl IntoIterator<Item = RequirementId>,
    ) -> GoalId {
        if formula <= TRUE {
            let constant =
                if (formula == TRUE) != is_negated { Connective::And } else { Connective::Or };
            return self.add(Goal::Junction(constant, Vec::new()));
        }
        let known = self.requirements.entry(formula).or_default();
        known.extend(requirements);
        known.sort_unstable();
        known.dedup();
        self.add(Goal::Part { formula, is_negated })
    }

    /// A conjunction or disjunction of `goals`. For automata, invariants are one part, as are
    /// conditions on the start.
    pub fn junction(&mut self, connective: Connective, goals: Vec<GoalId>) -> Result<GoalId> {
        // A disjunction is the negation of a conjunction, so there it is negated invariants that
        // are joined.
        let negates = connective == Connective::Or;

        // Flatten, and set the invariants and the conditions on the start aside.
        let (mut kept, mut invariants, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        let mut pending: Vec<GoalId> = goals.into_iter().rev().collect();
        let mut seen = FxHashSet::default();
        while let Some(goal) = pending.pop() {
            match self.goals[goal.index()] {
                _ if !seen.insert(goal) => {}
                Goal::Junction(kind, ref operands) if kind == connective => {
                    pending.extend(operands.iter().rev())
                }
                Goal::Junction(_, ref operands) if operands.is_empty() => return Ok(goal),
                Goal::Part { .. } if self.target == Target::Latches => kept.push(goal),
                Goal::Part { formula, is_negated } => match self
                    .formulas
                    .operand_of(Modality::Globally, formula)
                {
                    Some(held) if is_negated == negates && self.formulas.set_of(held).is_some() => {
                        invariants.push((formula, held))
                    }
                    _ if self.formulas.set_of(formula).is_some() => {
                        let letter = if is_negated == negates {
                            formula
                        } else {
                            self.formulas.not(formula)?
                        };
                        starts.push((formula, letter));
                    }
                    _ => kept.push(goal),
                },
                Goal::Junction(..) => kept.push(goal),
            }
        }

        // G a ∧ G b is G(a ∧ b).
        for (modality, group) in [(Some(Modality::Globally), invariants), (None, starts)] {
            if group.is_empty() {
                continue;
            }
            let letter =
                self.formulas.junction(Connective::And, group.iter().map(|&(_, letter)| letter))?;
            let formula = match modality {
                Some(modality) => self.formulas.temporal(modality, letter)?,
                None => letter,
            };
            let requirements: Vec<RequirementId> =
                group.iter().flat_map(|(part, _)| self.requirements[part].clone()).collect();
            kept.push(self.part(formula, negates, requirements));
        }
        Ok(if let [only] = kept[..] { only } else { self.add(Goal::Junction(connective, kept)) })
    }

    fn is_part(&self, id: Id) -> bool {
        match *self.formulas.node(id) {
            Ltl::Limit(Limit::FG, operand) => {
                !self.formulas.shape(operand).strong && !self.formulas.shape(operand).limit
            }
            _ => !self.formulas.shape(id).limit && !self.formulas.shape(id).strong_under_weak,
        }
    }

    /// The part that `id` is or negates. Safety is preferred, since invariants can be joined.
    fn as_part(&mut self, id: Id) -> Result<Option<Signed>> {
        let shape = self.formulas.shape(id);
        if !self.is_part(id) || (shape.strong && !shape.weak) {
            let negation = self.formulas.not(id)?;
            if self.is_part(negation) {
                return Ok(Some(Signed::negation_of(negation)));
            }
        }
        Ok(self.is_part(id).then_some(Signed::plain(id)))
    }

    /// The first formula within `id` that is `wanted`, looking only under operands that `hold` one.
    fn find(&self, mut id: Id, holds: fn(Shape) -> bool, wanted: impl Fn(&Ltl) -> bool) -> Id {
        while !wanted(self.formulas.node(id)) {
            let mut operands = self.formulas.node(id).operands().into_iter();
            id = operands
                .find(|&operand| holds(self.formulas.shape(operand)))
                .expect("the shape promises one");
        }
        id
    }

    /// The outermost `U` or `W` within `id`, and its operands.
    fn find_until(&self, id: Id, wanted: Strength) -> (Id, Id, Id) {
        let holds = match wanted {
            Strength::Weak => |shape: Shape| shape.weak,
            Strength::Strong => |shape: Shape| shape.strong,
        };
        let until = self.find(
            id,
            holds,
            |node| matches!(node, Ltl::Until { strength, .. } if *strength == wanted),
        );
        let operands = self.formulas.node(until).operands();
        (until, operands[0], operands[1])
    }

    /// (condition ∧ then) ∨ otherwise
    fn cases(&mut self, condition: Id, then: Id, otherwise: Id) -> Result<Id> {
        let first = self.formulas.junction(Connective::And, [condition, then])?;
        self.formulas.junction(Connective::Or, [first, otherwise])
    }

    /// One step towards the normal form.
    fn rewrite(&mut self, id: Id) -> Result<Id> {
        let node = self.formulas.node(id).clone();
        if let Some(operand) =
            node.operands().into_iter().find(|&operand| self.formulas.shape(operand).limit)
        {
            // A limit holds at every position or at none.
            let limit =
                self.find(operand, |shape| shape.limit, |node| matches!(node, Ltl::Limit(..)));
            let (then, otherwise) =
                (self.formulas.replace(id, limit, TRUE)?, self.formulas.replace(id, limit, FALSE)?);
            return self.cases(limit, then, otherwise);
        }
        match node {
            // In the end, a `W` under `GF` holds throughout, or it is a `U`.
            Ltl::Limit(Limit::GF, operand) => {
                let (until, hold, release) = self.find_until(operand, Strength::Weak);
                let strong = self.formulas.until(Strength::Strong, hold, release)?;
                let swapped = self.formulas.replace(id, until, strong)?;
                let decided = self.formulas.replace(id, until, TRUE)?;
                let condition = self.formulas.limit(Limit::FG, hold)?;
                return self.cases(condition, decided, swapped);
            }
            // Dually, a `U` under `FG` is a `W`, or in the end it never holds.
            Ltl::Limit(Limit::FG, operand) => {
                let (until, hold, release) = self.find_until(operand, Strength::Strong);
                let weak = self.formulas.until(Strength::Weak, hold, release)?;
                let swapped = self.formulas.replace(id, until, weak)?;
                let decided = self.formulas.replace(id, until, FALSE)?;
                let condition = self.formulas.limit(Limit::GF, release)?;
                return self.cases(condition, swapped, decided);
            }
            _ => {}
        }
        // Outermost first: lifting an inner `W` would put a new `U` under the outer one, without
        // end.
        let weak = self.find(
            id,
            |shape| shape.strong_under_weak,
            |node| matches!(node, Ltl::Until { strength: Strength::Weak, .. }),
        );
        let lifted = self.lift_until(weak)?;
        self.formulas.replace_outside_weak(id, weak, lifted)
    }

    /// Rewrites a `W` that has a `U` under it.
    fn lift_until(&mut self, weak: Id) -> Result<Id> {
        let Ltl::Until { hold, release, .. } = *self.formulas.node(weak) else {
            unreachable!("only a `W` offends")
        };
        if self.formulas.shape(release).strong {
            let parts = [
                self.formulas.until(Strength::Strong, hold, release)?,
                self.formulas.temporal(Modality::Globally, hold)?,
            ];
            return self.formulas.junction(Connective::Or, parts);
        }
        let (until, waiting, awaited) = self.find_until(hold, Strength::Strong);
        let recurring = self.formulas.limit(Limit::GF, awaited)?;
        let weakened = self.formulas.until(Strength::Weak, waiting, awaited)?;
        let weakened = self.formulas.replace(weak, until, weakened)?;
        let without = self.formulas.replace(hold, until, FALSE)?;
        let always_without = self.formulas.temporal(Modality::Globally, without)?;
        let end = self.formulas.junction(Connective::Or, [release, always_without])?;
        let ending = self.formulas.until(Strength::Strong, hold, end)?;
        self.cases(recurring, weakened, ending)
    }
}
