//! The variables and rules that a file expands to, and how they become a [`Tree`].

use super::Result;
use super::terms::{Term, TermId, Terms};
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::{
    Array, Declaration, Expr, ExprId, Formula, Notation, Section, Title, Tree, Unary, VariableId,
};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Domain, Player};

#[derive(Clone)]
pub struct Rule {
    pub section: Section,
    pub term: TermId,
    pub span: Span,
    pub title: Title,
}

pub struct Game {
    pub terms: Terms,
    /// In the order in which they were needed.
    pub variables: Vec<Declaration>,
    /// Each with its name, its dimensions and the place of its first variable.
    pub arrays: Vec<(String, Vec<Domain>, usize)>,
    pub rules: Vec<Rule>,
}

impl Game {
    pub fn write(self, tree: &mut Tree) -> Result<()> {
        let Game { terms, variables, arrays, mut rules } = self;

        // Inputs come first, and each side in the order of the text.
        let mut variables: Vec<_> = variables.into_iter().enumerate().collect();
        variables.sort_by_key(|(_, variable)| (variable.owner == Player::System, variable.span));
        let mut ids = vec![VariableId::new(0); variables.len()];
        for (place, variable) in variables {
            ids[place] = tree.declare(variable)?;
        }
        for (name, dimensions, first) in arrays {
            tree.arrays.push(Array { name, dimensions, first: ids[first] });
        }
        tree.arrays.sort_by_key(|array| array.first);

        // Each term is written once, however many rules read it.
        rules.sort_by_key(|rule| rule.span);
        let mut written: FxHashMap<TermId, ExprId> = FxHashMap::default();
        for Rule { section, term, span, title } in rules {
            if tree.formulas.len() == limits::FORMULAS {
                let message =
                    format!("the file expands to more than {} formulas", limits::FORMULAS);
                return Err(Diagnostic::error(message).at(span, "this is one too many"));
            }
            for id in terms.below(term, |id| written.contains_key(&id), |_| false) {
                terms.steps.meter.step()?;
                let expressions = &mut tree.expressions;
                let expr = match terms.get(id) {
                    Term::Constant(value) => Expr::Constant(value),
                    Term::Number(number @ 0..) => expressions.literal(number.unsigned_abs()),
                    Term::Number(negative) => {
                        let magnitude = expressions.literal(negative.unsigned_abs());
                        Expr::Unary(Unary::Negate, expressions.push(magnitude, terms.span(id))?)
                    }
                    Term::Value(place, key) => {
                        expressions.named_literal(place.into(), terms.name(key))
                    }
                    Term::Variable(place, _) => Expr::Variable(ids[place]),
                    Term::Unary(operator, a) => Expr::Unary(operator, written[&a]),
                    Term::Binary(operator, a, b) => {
                        Expr::Binary(operator, written[&a], written[&b])
                    }
                    Term::Conditional(a, b, c) => {
                        Expr::Conditional(written[&a], written[&b], written[&c])
                    }
                };
                written.insert(id, expressions.push(expr, terms.span(id))?);
            }
            terms.steps.meter.step()?;
            let title = (title.name.is_some() || !title.bindings.is_empty()).then(|| title.into());
            let (root, notation) = (written[&term], Notation::Infix);
            tree.formulas.push(Formula { section, span, root, notation, title });
        }
        Ok(())
    }
}
