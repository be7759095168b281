//! The graph of terms that the readers of TLSF, Spectra and bare formulas build.
//!
//! Those readers look at a term before they choose its section, and drop many terms again. So only
//! the terms of requirements are copied into the tree. The reader of slugs knows each section from
//! its header, and writes into the tree directly.

mod folding;
mod lowering;
mod reads;
mod rewriting;

pub use reads::{Horizon, Reads};
pub use rewriting::Rewritten;

use super::interval::Interval;
use super::steps::{StepLimit, Steps};
use super::{Binary, Bounds, ExprId, Unary, VariableId};
use crate::source::graph::IndexSet;
use crate::source::{Diagnostic, Meter, Span, index_type, limits};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Domain, Player};

index_type! {
    /// The index of a term among the [`Terms`].
    TermId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(bool),
    Number(i64),
    /// A value of an enumeration: its ordinal, and the key of its name.
    Value(u32, u32),
    Variable(VariableId),
    Unary(Unary, TermId),
    Binary(Binary, TermId, TermId),
    Bounded(Unary, Bounds, TermId),
    Conditional(TermId, TermId, TermId),
    /// The body of a big conjunction for one value, with the key of that [binding](Terms::binding).
    Instance(u32, TermId),
    /// The body of a definition, where the definition is used.
    Use(TermId),
    /// The next value of a signal, where the text names the signal alone.
    Late(TermId),
}

impl Term {
    pub fn is_past(self) -> bool {
        match self {
            Term::Unary(operator, _) | Term::Bounded(operator, ..) => operator.is_past(),
            Term::Binary(operator, ..) => operator == Binary::Since,
            _ => false,
        }
    }

    pub fn operands(self) -> impl DoubleEndedIterator<Item = TermId> {
        let operands = match self {
            Term::Constant(_) | Term::Number(_) | Term::Value(..) | Term::Variable(_) => [None; 3],
            Term::Unary(_, a) | Term::Bounded(_, _, a) => [Some(a), None, None],
            Term::Instance(_, a) | Term::Use(a) | Term::Late(a) => [Some(a), None, None],
            Term::Binary(_, a, b) => [Some(a), Some(b), None],
            Term::Conditional(a, b, c) => [Some(a), Some(b), Some(c)],
        };
        operands.into_iter().flatten()
    }
}

/// What happens to a term that is added.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// It is stored as it is, with its own span. TLSF's patterns match formulas as written.
    AsWritten,
    /// Its constants are folded, and equal terms are stored once (hash-consing). Each term counts
    /// as a step.
    Simplified,
}

/// A directed acyclic graph of terms, operands first.
pub struct Terms {
    mode: Mode,
    pub steps: Steps,
    /// The span that new terms get.
    here: Span,
    nodes: Vec<(Term, Span, Reads)>,
    /// The intervals of the integer terms, other than numbers.
    intervals: FxHashMap<TermId, Interval>,
    /// Empty unless terms are [simplified](Mode::Simplified).
    ids: FxHashMap<Term, TermId>,
    value_names: IndexSet<String>,
    bindings: Vec<(String, String)>,
    primed: Rewritten,
    /// The expression of each term that has been copied into the tree.
    lowered: Vec<Option<ExprId>>,
}

impl Terms {
    pub fn new(mode: Mode, limit: StepLimit, meter: &Meter) -> Terms {
        let (here, nodes, intervals, ids, value_names, bindings, primed, lowered) =
            Default::default();
        let steps = Steps::new(limit, meter);
        Terms { mode, steps, here, nodes, intervals, ids, value_names, bindings, primed, lowered }
    }

    pub fn get(&self, id: TermId) -> Term {
        self.nodes[id.index()].0
    }

    /// Where the term was written. A shared term has the span of its first occurrence.
    pub fn span(&self, id: TermId) -> Span {
        self.nodes[id.index()].1
    }

    pub fn reads(&self, id: TermId) -> Reads {
        self.nodes[id.index()].2
    }

    /// A bound name and its value.
    pub fn binding(&self, key: u32) -> &(String, String) {
        &self.bindings[key as usize]
    }

    /// The outermost operator or atom of `id`, below any instances and uses.
    pub fn head(&self, mut id: TermId) -> Term {
        while let Term::Instance(_, body) | Term::Use(body) = self.get(id) {
            id = body;
        }
        self.get(id)
    }

    /// The signal that `id` is, late or not.
    pub fn signal_of(&self, id: TermId) -> Option<VariableId> {
        match self.head(id) {
            Term::Variable(variable) => Some(variable),
            Term::Late(signal) => self.signal_of(signal),
            _ => None,
        }
    }

    /// Whether `id` is a variable, or the next value of one.
    pub fn is_variable(&self, id: TermId) -> bool {
        matches!(self.get(id), Term::Variable(_) | Term::Unary(Unary::Prime, _))
    }

    /// Counts the steps that the text at `span` is about to take.
    pub fn spend(&mut self, steps: usize, span: Span) -> Result<(), Diagnostic> {
        self.steps.spend(steps, span)?;
        if self.nodes.len() < limits::EXPRESSIONS {
            return Ok(());
        }
        let message =
            format!("the formulas have more than {} operators and operands", limits::EXPRESSIONS);
        Err(Diagnostic::error(message).at(span, "the limit is reached here"))
    }

    /// Whether a limit has been reached, so that each further formula would draw the same error.
    pub fn is_exhausted(&self) -> bool {
        self.steps.is_exhausted() || self.nodes.len() >= limits::EXPRESSIONS
    }

    /// Gives `span` to the terms that are added from now on.
    pub fn at(&mut self, span: Span) -> &mut Terms {
        self.here = span;
        self
    }

    /// The span that was last given to [`Terms::at`].
    pub fn here(&self) -> Span {
        self.here
    }

    pub fn add(&mut self, term: Term) -> TermId {
        let id = TermId::new(self.nodes.len());
        if self.mode == Mode::Simplified {
            self.steps.count(1);
            if let Some(equal) = self.fold(term).or_else(|| self.ids.get(&term).copied()) {
                return equal;
            }
            self.ids.insert(term, id);
        }
        if let Some(interval) = self.interval_of_operator(term) {
            self.intervals.insert(id, interval);
        }
        let reads = Reads::of(term, |operand| self.reads(operand));
        self.nodes.push((term, self.here, reads));
        id
    }

    /// A copy of the formula `id`, with a new id.
    pub fn duplicate(&mut self, id: TermId) -> TermId {
        self.nodes.push(self.nodes[id.index()]);
        TermId::new(self.nodes.len() - 1)
    }

    pub fn constant(&mut self, value: bool) -> TermId {
        self.add(Term::Constant(value))
    }

    pub fn number(&mut self, number: i64) -> TermId {
        self.add(Term::Number(number))
    }

    /// The value of an enumeration.
    pub fn value(&mut self, ordinal: u32, name: &str) -> TermId {
        let (key, _) = self.value_names.insert_full(name.to_owned());
        self.add(Term::Value(ordinal, key as u32))
    }

    pub fn variable(&mut self, variable: VariableId, owner: Player, domain: Domain) -> TermId {
        let id = self.add(Term::Variable(variable));
        self.nodes[id.index()].2.output = owner == Player::System;
        if domain != Domain::BOOLEAN {
            self.intervals.insert(id, domain.into());
        }
        id
    }

    pub fn unary(&mut self, operator: Unary, operand: TermId) -> TermId {
        self.add(Term::Unary(operator, operand))
    }

    pub fn not(&mut self, operand: TermId) -> TermId {
        self.unary(Unary::Not, operand)
    }

    pub fn binary(&mut self, operator: Binary, left: TermId, right: TermId) -> TermId {
        self.add(Term::Binary(operator, left, right))
    }

    /// `left` compared with a number.
    pub fn compare(&mut self, operator: Binary, left: TermId, number: i64) -> TermId {
        let number = self.number(number);
        self.binary(operator, left, number)
    }

    /// `operator` within `bounds`. Bounds that mean "now" or a plain `X` are left out.
    pub fn bounded(&mut self, operator: Unary, bounds: Bounds, body: TermId) -> TermId {
        self.add(match bounds {
            Bounds { high: 0, .. } => Term::Use(body),
            Bounds { low: 1, high: 1 } if !operator.is_past() => Term::Unary(Unary::Next, body),
            _ => Term::Bounded(operator, bounds, body),
        })
    }

    /// The conjunction or the disjunction of `operands`.
    pub fn join(&mut self, operator: Binary, operands: impl IntoIterator<Item = TermId>) -> TermId {
        let meter = self.steps.meter.clone();
        let joined = meter.watch(operands).reduce(|left, right| self.binary(operator, left, right));
        joined.unwrap_or_else(|| self.constant(operator == Binary::And))
    }

    /// `body`, marked as the instance of a big conjunction in which `name` has this `value`.
    pub fn instance(&mut self, name: String, value: String, body: TermId) -> TermId {
        let (key, span) = (self.bindings.len() as u32, self.span(body));
        self.bindings.push((name, value));
        self.at(span).add(Term::Instance(key, body))
    }
}
