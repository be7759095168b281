//! Copies the terms of requirements into the tree. Each is copied once, however many read it.

use super::{Term, TermId, Terms};
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::{Expr, ExprId, Expressions, Formula, Notation, Section, Title, Tree, Unary};

type Result<T> = std::result::Result<T, Diagnostic>;

impl Terms {
    /// Adds the formula `root`, which is cited as `span`, to a section of `tree`.
    pub fn require(
        &mut self,
        section: Section,
        root: TermId,
        span: Span,
        title: Title,
        tree: &mut Tree,
    ) -> Result<()> {
        if tree.formulas.len() == limits::FORMULAS {
            let message = format!("the file expands to more than {} formulas", limits::FORMULAS);
            return Err(Diagnostic::error(message).at(span, "this is one too many"));
        }
        let root = self.lower(root, &mut tree.expressions)?;
        let title = (title.name.is_some() || !title.bindings.is_empty()).then(|| title.into());
        tree.formulas.push(Formula { section, span, root, notation: Notation::Infix, title });
        Ok(())
    }

    /// The expression of `id`, if it has been copied.
    pub fn lowered(&self, id: TermId) -> Option<ExprId> {
        *self.lowered.get(id.index())?
    }

    /// Copies `root` and the terms below it, depth first.
    pub fn lower(&mut self, root: TermId, expressions: &mut Expressions) -> Result<ExprId> {
        self.lowered.resize(self.nodes.len(), None);
        let (mut id, mut waiting) = (root, Vec::new());
        loop {
            self.steps.meter.step()?;
            if let Some(operand) = self.get(id).operands().find(|&id| self.lowered(id).is_none()) {
                waiting.push(std::mem::replace(&mut id, operand));
                continue;
            }
            let expression = self.lowered(id).map_or_else(|| self.push(id, expressions), Ok)?;
            self.lowered[id.index()] = Some(expression);
            let Some(operator) = waiting.pop() else { return Ok(expression) };
            id = operator;
        }
    }

    /// Copies the term `id`, whose operands have been copied.
    fn push(&self, id: TermId, expressions: &mut Expressions) -> Result<ExprId> {
        let lowered = |operand| self.lowered(operand).expect("operands are copied first");
        let expr = match self.get(id) {
            Term::Constant(value) => Expr::Constant(value),
            Term::Number(number @ 0..) => expressions.literal(number.unsigned_abs()),
            Term::Number(negative) => {
                let magnitude = expressions.literal(negative.unsigned_abs());
                Expr::Unary(Unary::Negate, expressions.push(magnitude, self.span(id))?)
            }
            Term::Value(ordinal, key) => {
                expressions.named_literal(ordinal.into(), &self.value_names[key as usize])
            }
            Term::Variable(variable) => Expr::Variable(variable),
            Term::Unary(operator, a) => Expr::Unary(operator, lowered(a)),
            Term::Binary(operator, a, b) => Expr::Binary(operator, lowered(a), lowered(b)),
            Term::Bounded(operator, bounds, a) => Expr::Bounded(operator, bounds, lowered(a)),
            Term::Conditional(a, b, c) => Expr::Conditional(lowered(a), lowered(b), lowered(c)),
            Term::Late(signal) => Expr::Unary(Unary::Next, lowered(signal)),
            Term::Instance(_, body) | Term::Use(body) => return Ok(lowered(body)),
        };
        expressions.push(expr, self.span(id))
    }
}
