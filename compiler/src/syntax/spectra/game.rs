//! The variables and rules that a file expands to, and how they become a [`Tree`].

use super::Result;
use crate::source::{Meter, Span, limits};
use crate::syntax::steps::StepLimit;
use crate::syntax::terms::{Mode, TermId, Terms};
use crate::syntax::{Array, Declaration, Expr, Section, Title, Tree, VariableId};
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
    /// Each array's name, its dimensions and the index of its first variable.
    pub arrays: Vec<(String, Vec<Domain>, usize)>,
    pub rules: Vec<Rule>,
}

impl Game {
    pub fn new(meter: &Meter) -> Game {
        let help = "use narrower ranges, or fewer nested quantifiers and calls";
        let limit = StepLimit { steps: limits::SPECTRA_STEPS, help };
        let (variables, arrays, rules) = Default::default();
        Game { terms: Terms::new(Mode::Simplified, limit, meter), variables, arrays, rules }
    }

    pub fn write(self, tree: &mut Tree) -> Result<()> {
        let Game { mut terms, variables, arrays, mut rules } = self;

        // Inputs come first, and each side in the order of the text.
        let mut variables: Vec<_> = variables.into_iter().enumerate().collect();
        variables.sort_by_key(|(_, variable)| (variable.owner == Player::System, variable.span));
        let mut ids = vec![VariableId::new(0); variables.len()];
        for (index, variable) in variables {
            ids[index] = tree.declare(variable)?;
        }
        for (name, dimensions, first) in arrays {
            tree.arrays.push(Array { name, dimensions, first: ids[first] });
        }
        tree.arrays.sort_by_key(|array| array.first);

        rules.sort_by_key(|rule| rule.span);
        for Rule { section, term, span, title } in rules {
            // Shared terms keep the order in which the text first needed them.
            for id in terms.below(term, |id| terms.lowered(id).is_some(), |_| false) {
                terms.lower(id, &mut tree.expressions)?;
            }
            terms.require(section, term, span, title, tree)?;
        }
        for expr in terms.steps.meter.watch(tree.expressions.iter_mut()) {
            if let Expr::Variable(variable) = expr {
                *variable = ids[variable.index()];
            }
        }
        Ok(())
    }
}
