//! Formulas as a reader builds them, with what it takes to split them and to pick their sections.
//!
//! Only those that end up in a requirement are copied into the tree.

use crate::source::{Diagnostic, Meter, Span, limits};
use crate::syntax::steps::{StepLimit, Steps};
use crate::syntax::{Binary, Bounds, Expr, ExprId, Expressions, Unary, VariableId};
use specc_runtime::internal::Player;

/// Its ids are places among the [`Terms`], not among the tree's expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Expr(Expr),
    /// The body of a big conjunction for one value, with the key of that binding.
    Instance(u32, ExprId),
    /// What a definition stands for where it is used.
    Use(ExprId),
    /// The next value of a signal, where the text names the signal alone.
    Late(ExprId),
}

impl Term {
    fn map(self, new: impl Fn(ExprId) -> ExprId) -> Term {
        match self {
            Term::Expr(Expr::Unary(operator, a)) => Term::Expr(Expr::Unary(operator, new(a))),
            Term::Expr(Expr::Binary(operator, a, b)) => {
                Term::Expr(Expr::Binary(operator, new(a), new(b)))
            }
            Term::Expr(Expr::Bounded(operator, bounds, a)) => {
                Term::Expr(Expr::Bounded(operator, bounds, new(a)))
            }
            Term::Expr(_) => self,
            Term::Instance(binding, body) => Term::Instance(binding, new(body)),
            Term::Use(body) => Term::Use(new(body)),
            Term::Late(signal) => Term::Late(new(signal)),
        }
    }

    fn operands(self) -> impl DoubleEndedIterator<Item = ExprId> {
        match self {
            Term::Expr(expr) => expr.operands(),
            Term::Instance(_, body) | Term::Use(body) | Term::Late(body) => {
                Expr::Unary(Unary::Not, body).operands()
            }
        }
    }
}

/// How far a formula looks ahead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Horizon {
    #[default]
    State,
    Step,
    Play,
}

/// What a formula reads.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reads {
    pub horizon: Horizon,
    pub past: bool,
    pub output: bool,
    pub next_output: bool,
}

/// A directed acyclic graph of formulas, operands first.
pub struct Terms {
    pub steps: Steps,
    nodes: Vec<(Term, Span, Reads)>,
    bindings: Vec<(String, String)>,
    /// Where terms have been copied to.
    copies: Vec<Option<ExprId>>,
}

impl Terms {
    pub fn new(meter: &Meter) -> Terms {
        let limit = StepLimit { steps: limits::TLSF_STEPS, help: "use smaller parameters" };
        let (nodes, bindings, copies) = Default::default();
        Terms { steps: Steps::new(limit, meter), nodes, bindings, copies }
    }

    pub fn get(&self, id: ExprId) -> Term {
        self.nodes[id.index()].0
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.nodes[id.index()].1
    }

    pub fn reads(&self, id: ExprId) -> Reads {
        self.nodes[id.index()].2
    }

    /// A bound name and its value.
    pub fn binding(&self, key: u32) -> &(String, String) {
        &self.bindings[key as usize]
    }

    /// The outermost operator or atom of `id`, unless that is [late](Term::Late).
    pub fn expr(&self, mut id: ExprId) -> Option<Expr> {
        loop {
            match self.get(id) {
                Term::Expr(expr) => return Some(expr),
                Term::Instance(_, body) | Term::Use(body) => id = body,
                Term::Late(_) => return None,
            }
        }
    }

    /// The signal that `id` is, late or not.
    pub fn signal_of(&self, mut id: ExprId) -> Option<VariableId> {
        loop {
            match self.get(id) {
                Term::Expr(expr) => return expr.variable(),
                Term::Instance(_, body) | Term::Use(body) | Term::Late(body) => id = body,
            }
        }
    }

    /// Refuses to go on at `span` if there are too many terms.
    pub fn check_size(&self, span: Span) -> Result<(), Diagnostic> {
        if self.nodes.len() < limits::EXPRESSIONS {
            return Ok(());
        }
        let message =
            format!("the formulas have more than {} operators and operands", limits::EXPRESSIONS);
        Err(Diagnostic::error(message).at(span, "the limit is reached here"))
    }

    pub fn push(&mut self, term: Term, span: Span) -> ExprId {
        // What an operand reads, the whole reads.
        let mut reads = Reads::default();
        for operand in term.operands().map(|operand| self.reads(operand)) {
            reads.horizon = reads.horizon.max(operand.horizon);
            reads.past |= operand.past;
            reads.output |= operand.output;
            reads.next_output |= operand.next_output;
        }

        // The operator adds the rest.
        match term {
            Term::Late(_) | Term::Expr(Expr::Unary(Unary::Next, _)) => {
                let is_first = reads.horizon == Horizon::State;
                reads.horizon = if is_first { Horizon::Step } else { Horizon::Play };
                reads.next_output = reads.output;
            }
            Term::Expr(Expr::Unary(operator, _) | Expr::Bounded(operator, ..)) => {
                if operator.is_past() {
                    reads.past = true;
                } else if operator != Unary::Not {
                    reads.horizon = Horizon::Play;
                }
            }
            Term::Expr(Expr::Binary(Binary::Since, ..)) => reads.past = true,
            Term::Expr(Expr::Binary(operator, ..)) if operator.is_temporal() => {
                reads.horizon = Horizon::Play;
            }
            _ => {}
        }
        self.nodes.push((term, span, reads));
        ExprId::new(self.nodes.len() - 1)
    }

    pub fn constant(&mut self, value: bool, span: Span) -> ExprId {
        self.push(Term::Expr(Expr::Constant(value)), span)
    }

    pub fn signal(&mut self, variable: VariableId, owner: Player, span: Span) -> ExprId {
        let id = self.push(Term::Expr(Expr::Variable(variable)), span);
        self.nodes[id.index()].2.output = owner == Player::System;
        id
    }

    pub fn unary(&mut self, operator: Unary, operand: ExprId, span: Span) -> ExprId {
        self.push(Term::Expr(Expr::Unary(operator, operand)), span)
    }

    pub fn binary(&mut self, operator: Binary, left: ExprId, right: ExprId, span: Span) -> ExprId {
        self.push(Term::Expr(Expr::Binary(operator, left, right)), span)
    }

    /// `operator` within `bounds`, without them where they say no more than `X` does.
    pub fn bounded(&mut self, operator: Unary, bounds: Bounds, body: ExprId, span: Span) -> ExprId {
        match bounds {
            Bounds { high: 0, .. } => self.push(Term::Use(body), span),
            Bounds { low: 1, high: 1 } if !operator.is_past() => {
                self.unary(Unary::Next, body, span)
            }
            _ => self.push(Term::Expr(Expr::Bounded(operator, bounds, body)), span),
        }
    }

    /// `operands` joined by `operator`, which is `And` or `Or`.
    pub fn junction(&mut self, operator: Binary, operands: &[ExprId], span: Span) -> ExprId {
        let Some((&first, rest)) = operands.split_first() else {
            return self.constant(operator == Binary::And, span);
        };
        rest.iter().fold(first, |left, &right| self.binary(operator, left, right, span))
    }

    pub fn instance(&mut self, name: String, value: String, body: ExprId) -> ExprId {
        self.bindings.push((name, value));
        self.push(Term::Instance(self.bindings.len() as u32 - 1, body), self.span(body))
    }

    /// A term like `id`, with an id of its own.
    pub fn duplicate(&mut self, id: ExprId) -> ExprId {
        self.nodes.push(self.nodes[id.index()]);
        ExprId::new(self.nodes.len() - 1)
    }

    /// Adds `root` to `expressions`, sharing what has been added before.
    pub fn copy(
        &mut self,
        root: ExprId,
        expressions: &mut Expressions,
    ) -> Result<ExprId, Diagnostic> {
        self.copies.resize(self.nodes.len(), None);
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            self.steps.meter.step()?;
            let copy_of = |id: ExprId| self.copies[id.index()];
            if let Some(operand) = self.get(id).operands().find(|&id| copy_of(id).is_none()) {
                pending.push(operand);
                continue;
            }
            pending.pop();
            let mut push = |expr| expressions.push_past_limit(expr, self.span(id));
            let term = self.get(id).map(|operand| copy_of(operand).expect("none is missing"));
            self.copies[id.index()] = Some(copy_of(id).unwrap_or_else(|| match term {
                Term::Expr(expr) => push(expr),
                Term::Late(signal) => push(Expr::Unary(Unary::Next, signal)),
                Term::Instance(_, body) | Term::Use(body) => body,
            }));
        }
        Ok(self.copies[root.index()].expect("it was the last to be copied"))
    }
}
