//! LTL in negation normal form, shared and simplified as it is built.
//!
//! `GF` and `FG` are operators of their own, the *limits* of Esparza, Rubio and Sickert (2022).

mod convert;
mod node;
mod obligation;
mod replace;
mod skeleton;
mod split;
mod temporal;
mod words;

pub use convert::convert_all;
pub use node::{FALSE, Id, Limit, Ltl, Modality, Strength, TRUE, constant};
pub use obligation::{Obligation, ObligationId};
pub use skeleton::{Condition, Skeleton, Subformula};
pub use split::Target;

use crate::circuit::Connective;
use crate::objective::letters::Letters;
use crate::source::graph::IndexSet;
use crate::source::{Failure, Result, limits};
use obligation::Obligations;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::Bdd;

/// Which operators a formula holds outside its limits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub strong: bool,
    pub weak: bool,
    pub limit: bool,
    pub strong_under_weak: bool,
    /// No finite prefix matters: it is a Boolean combination of limits.
    is_prefix_free: bool,
    depth: usize,
    /// The last state that it reads if it is bounded, counted from the current one.
    lookahead: usize,
}

impl Shape {
    /// Whether its only temporal operator is `X`.
    pub fn is_bounded(self) -> bool {
        !(self.strong || self.weak || self.limit)
    }

    /// How many steps late a bounded formula can be evaluated. A step shows the next state as well
    /// as the current one.
    pub fn lag(self) -> usize {
        self.lookahead.saturating_sub(1)
    }
}

pub struct Formulas<'a, 'spec> {
    pub letters: &'a mut Letters<'spec>,
    nodes: IndexSet<Ltl>,
    shapes: Vec<Shape>,
    negations: FxHashMap<Id, Id>,
    obligations: Obligations,
}

impl<'a, 'spec> Formulas<'a, 'spec> {
    pub fn new(letters: &'a mut Letters<'spec>) -> Result<Self> {
        let (nodes, shapes, negations, obligations) = Default::default();
        let mut formulas = Formulas { letters, nodes, shapes, negations, obligations };
        for value in [false, true] {
            formulas.letter(formulas.letters.manager.constant(value))?;
        }
        Ok(formulas)
    }

    pub fn node(&self, id: Id) -> &Ltl {
        &self.nodes[id]
    }

    /// The letters of `id`, if it is a predicate.
    pub fn set_of(&self, id: Id) -> Option<Bdd> {
        if let Ltl::Letter(set) = self.node(id) { Some(set.clone()) } else { None }
    }

    pub fn shape(&self, id: Id) -> Shape {
        self.shapes[id]
    }

    /// The number of `X`s that `id` starts with, and what follows them.
    pub fn without_nexts(&self, mut id: Id) -> (usize, Id) {
        let mut steps = 0;
        while let Ltl::Next(operand) = *self.node(id) {
            (steps, id) = (steps + 1, operand);
        }
        (steps, id)
    }

    /// The number of distinct subformulas of `root` that start with `X`, `U` or `W`, with bounded
    /// operators written out.
    pub fn temporal_operators(&self, root: Id) -> usize {
        let (mut pending, mut seen, mut count) = (vec![root], FxHashSet::default(), 0);
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                count += match *self.node(id) {
                    Ltl::Next(_) | Ltl::Until { .. } => 1,
                    Ltl::Within { steps, .. } => steps as usize,
                    _ => 0,
                };
                pending.extend(self.node(id).operands());
            }
        }
        count
    }

    /// The number of `U`s under a `W` in `root`.
    pub fn untils_under_weak(&self, root: Id) -> usize {
        let (mut pending, mut seen, mut count) = (vec![(root, false)], FxHashSet::default(), 0);
        while let Some((id, is_under_weak)) = pending.pop() {
            if !seen.insert((id, is_under_weak)) {
                continue;
            }
            let node = self.node(id);
            count += usize::from(
                is_under_weak && matches!(node, Ltl::Until { strength: Strength::Strong, .. }),
            );
            let is_under_weak =
                is_under_weak || matches!(node, Ltl::Until { strength: Strength::Weak, .. });
            pending.extend(node.operands().into_iter().map(|operand| (operand, is_under_weak)));
        }
        count
    }

    fn intern(&mut self, node: Ltl) -> Result<Id> {
        if let Some(id) = self.nodes.get_index_of(&node) {
            return Ok(id);
        }
        self.letters.manager.check()?;
        if self.nodes.len() == limits::SUBFORMULAS {
            return Err(Failure::too_large(
                "the objective's normal form",
                limits::SUBFORMULAS,
                "subformulas",
            ));
        }
        let operands: Vec<Shape> =
            node.operands().into_iter().map(|operand| self.shapes[operand]).collect();
        let any = |has: fn(&Shape) -> bool| operands.iter().any(has);
        let mut shape = Shape {
            strong: any(|shape| shape.strong),
            weak: any(|shape| shape.weak),
            limit: any(|shape| shape.limit),
            strong_under_weak: any(|shape| shape.strong_under_weak),
            is_prefix_free: matches!(node, Ltl::Junction(..))
                && !any(|shape| !shape.is_prefix_free),
            depth: 0,
            lookahead: operands.iter().map(|operand| operand.lookahead).max().unwrap_or(0),
        };
        match node {
            Ltl::Letter(ref set) => {
                shape.lookahead = usize::from(self.letters.project(set)? != *set)
            }
            Ltl::Next(_) => shape.lookahead += 1,
            Ltl::Within { steps, .. } => shape.lookahead += steps as usize,
            Ltl::Limit(..) => {
                shape = Shape { limit: true, is_prefix_free: true, ..Shape::default() }
            }
            Ltl::Until { strength: Strength::Weak, .. } => {
                (shape.weak, shape.strong_under_weak) = (true, shape.strong)
            }
            Ltl::Until { strength: Strength::Strong, .. } => shape.strong = true,
            Ltl::Junction(..) => {}
        }
        shape.depth = operands.iter().map(|operand| operand.depth + 1).max().unwrap_or(0);
        if shape.depth > limits::NORMAL_FORM_NESTING {
            return Err(Failure::too_large(
                "the objective's normal form",
                limits::NORMAL_FORM_NESTING,
                "levels",
            ));
        }
        self.shapes.push(shape);
        Ok(self.nodes.insert_full(node).0)
    }

    pub fn letter(&mut self, set: Bdd) -> Result<Id> {
        self.intern(Ltl::Letter(set))
    }

    pub fn junction(
        &mut self,
        connective: Connective,
        operands: impl IntoIterator<Item = Id>,
    ) -> Result<Id> {
        let (neutral, absorbing) =
            (constant(connective.neutral()), constant(!connective.neutral()));

        // Flatten, and join the predicates into one.

        let mut flat: Vec<Id> =
            operands.into_iter().flat_map(|operand| self.parts(connective, operand)).collect();
        flat.retain(|&operand| operand != neutral);
        flat.sort_unstable();
        flat.dedup();
        let sets: Vec<Bdd> = flat.iter().filter_map(|&operand| self.set_of(operand)).collect();
        flat.retain(|&operand| self.set_of(operand).is_none());
        let joined = self.letters.join(connective, &sets)?;
        let letter = self.letter(joined)?;

        // A formula beside its negation decides the whole.
        let is_opposed = |operand: &Id| {
            self.negations.get(operand).is_some_and(|other| flat.binary_search(other).is_ok())
        };
        if letter == absorbing || flat.iter().any(is_opposed) {
            return Ok(absorbing);
        }
        // Absorption: a ∧ (a ∨ b) is a.
        let is_absorbed = |operand: Id| match self.node(operand) {
            Ltl::Junction(_, inner) => inner.iter().any(|part| flat.binary_search(part).is_ok()),
            _ => false,
        };
        let mut kept: Vec<Id> =
            flat.iter().copied().filter(|&operand| !is_absorbed(operand)).collect();
        if letter != neutral {
            kept.push(letter);
        }
        kept.sort_unstable();
        match kept[..] {
            [] => Ok(neutral),
            [only] => Ok(only),
            _ => self.intern(Ltl::Junction(connective, kept)),
        }
    }

    /// The disjunction of `operands`, with `G a ∨ a U b` as `a W b`. That is how `F b -> !b U ...`
    /// turns out to be safety. Splitting rewrites the other way, so [`Formulas::junction`] must not
    /// do this.
    pub fn weakened_disjunction(&mut self, operands: Vec<Id>) -> Result<Id> {
        let disjunction = self.junction(Connective::Or, operands)?;
        let mut parts = self.parts(Connective::Or, disjunction);
        let mut invariants: FxHashMap<Id, Id> = parts
            .iter()
            .filter_map(|&part| Some((self.operand_of(Modality::Globally, part)?, part)))
            .collect();
        let mut absorbed = Vec::new();
        for part in &mut parts {
            if let Ltl::Until { strength: Strength::Strong, hold, release } = *self.node(*part)
                && let Some(invariant) = invariants.remove(&hold)
            {
                absorbed.push(invariant);
                *part = self.until(Strength::Weak, hold, release)?;
            }
        }
        parts.retain(|part| !absorbed.contains(part));
        self.junction(Connective::Or, parts)
    }

    /// The conjuncts of `id`, or its disjuncts.
    fn parts(&self, connective: Connective, id: Id) -> Vec<Id> {
        match self.node(id) {
            Ltl::Junction(kind, operands) if *kind == connective => operands.clone(),
            _ => vec![id],
        }
    }

    fn distribute(
        &mut self,
        connective: Connective,
        operands: Vec<Id>,
        mut f: impl FnMut(&mut Self, Id) -> Result<Id>,
    ) -> Result<Id> {
        let mapped =
            operands.into_iter().map(|operand| f(self, operand)).collect::<Result<Vec<_>>>()?;
        self.junction(connective, mapped)
    }

    pub fn not(&mut self, id: Id) -> Result<Id> {
        if let Some(&negation) = self.negations.get(&id) {
            return Ok(negation);
        }
        let node = self.node(id).clone();
        let operands = node
            .operands()
            .into_iter()
            .map(|operand| self.not(operand))
            .collect::<Result<Vec<_>>>()?;
        let negation = match node {
            Ltl::Letter(set) => self.letter(set.not())?,
            Ltl::Junction(connective, _) => self.junction(connective.dual(), operands)?,
            Ltl::Next(_) => self.next(operands[0])?,
            Ltl::Within { modality, steps, .. } => {
                self.within(modality.dual(), steps, operands[0])?
            }
            Ltl::Limit(limit, _) => self.limit(limit.dual(), operands[0])?,
            Ltl::Until { strength, .. } => {
                let neither = self.junction(Connective::And, [operands[0], operands[1]])?;
                self.until(strength.dual(), operands[1], neither)?
            }
        };
        self.negations.insert(id, negation);
        // Negating twice gives the formula back, unless simplifying has found one with fewer kinds
        // of operator.
        let (shape, other) = (self.shapes[id], self.shapes[negation]);
        if !shape.limit && (shape.strong, shape.weak) == (other.weak, other.strong) {
            self.negations.entry(negation).or_insert(id);
        }
        Ok(negation)
    }
}
