//! Finds the implications whose condition never holds, which is known as antecedent failure.

use super::{Explainer, plays_meeting};
use crate::analysis::checker::{Paths, Tableau};
use crate::circuit::Meaning;
use crate::model::{Binary, Expr, ExprId, RequirementId, Role, Unary};
use crate::source::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::{Bit, Bits, Lit};

/// The work of a few seconds. This check follows all lines at once, which can cost far more than
/// solving.
const WORK: u64 = 20_000_000;

impl Explainer<'_> {
    /// Those of `requirements` whose condition holds in no play that meets them all.
    pub(super) fn dead_conditions(
        &self,
        requirements: &[RequirementId],
        order: Vec<Bit>,
    ) -> Result<Vec<RequirementId>> {
        let known: FxHashMap<ExprId, Meaning> = self.encoding.conditions.iter().copied().collect();
        let mut tableau = Tableau::new(self.encoding, order);
        let mut constraints = plays_meeting(self.encoding, requirements, &mut tableau);
        let (mut suspects, mut conditions) = (Vec::new(), Vec::new());
        for &requirement in requirements {
            let mut antecedents = Vec::new();
            for implication in self.implications(requirement).unwrap_or_default() {
                antecedents.push(match known.get(&implication) {
                    // A constant condition is intended: it selects among the values of a
                    // quantifier.
                    Some(&Meaning::Predicate(lit)) if !lit.is_constant() => lit,
                    Some(&Meaning::Formula(formula)) => {
                        let (bit, defining) = tableau.truth(formula);
                        constraints = constraints.and(&defining);
                        bit
                    }
                    _ => Lit::TRUE,
                });
            }
            let any = tableau.circuit.any(antecedents);
            if !any.is_constant() {
                suspects.push(requirement);
                conditions.push(any);
            }
        }
        if suspects.is_empty() {
            return Ok(suspects);
        }

        let bits = Bits::with_sifting(&tableau.order, self.budget)?;
        let search = || -> Result<Vec<RequirementId>> {
            let paths = Paths::new(&bits, &tableau.circuit, &constraints)?;
            let (fair, mut dead) = (paths.fair_states()?, Vec::new());
            if fair.is_false() {
                return Ok(dead);
            }
            for (&line, condition) in
                suspects.iter().zip(bits.build(tableau.circuit.gates(), &conditions)?)
            {
                if !paths.system().image(&fair.and(&condition)?)?.meets(&fair)? {
                    dead.push(line);
                }
            }
            Ok(dead)
        };
        bits.manager.try_within(WORK, || Ok(search()))?.unwrap_or(Ok(Vec::new()))
    }

    /// The implications that `requirement` conjoins, perhaps under `G`, if it says nothing else and
    /// none is a way to say "never".
    fn implications(&self, requirement: RequirementId) -> Option<Vec<ExprId>> {
        let model = &self.encoding.model;
        let (mut pending, mut seen) = (vec![model[requirement].root], FxHashSet::default());
        let mut implications = Vec::new();
        while let Some(id) = pending.pop() {
            match model.expressions.get(id) {
                _ if !seen.insert(id) => {}
                Expr::Unary(Unary::Globally, body) => pending.push(body),
                Expr::Binary(Binary::And, left, right) => pending.extend([left, right]),
                Expr::Binary(Binary::Implies, _, then)
                    if model.expressions.get(then) != Expr::Constant(false) =>
                {
                    implications.push(id)
                }
                _ => return None,
            }
        }
        (model[requirement].section.role != Role::Init).then_some(implications)
    }
}
